//! The syntax of the options' values.

use wirebasket_solver::{InstructionSet, Modes, Point, Subdomains, Tensor};

/// An error ends the sentence "invalid value for this option:".
pub type Parsed<T> = Result<T, String>;

/// `NAME=VALUE`.
#[derive(Clone)]
pub struct Named<T> {
    pub name: String,
    pub value: T,
}

/// Splits at the last `=`, since a name may hold one too.
fn named<T>(text: &str, form: &str, value: fn(&str) -> Parsed<T>) -> Parsed<Named<T>> {
    match text.rsplit_once('=') {
        Some((name, rest)) if !name.is_empty() => {
            Ok(Named { name: name.to_owned(), value: value(rest)? })
        }
        _ => Err(format!("give a name and a value, as in {form}")),
    }
}

fn separated<T>(text: &str, marks: &[char], item: fn(&str) -> Parsed<T>) -> Parsed<Vec<T>> {
    text.split(marks).map(item).collect()
}

pub fn number(text: &str) -> Parsed<f64> {
    let finite = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    finite.ok_or_else(|| format!("{text:?} is not a finite number, such as -2.5 or 1e6"))
}

pub fn not_negative(text: &str) -> Parsed<f64> {
    Some(number(text)?).filter(|&number| number >= 0.0).ok_or("it must not be negative".into())
}

pub fn tolerance(text: &str) -> Parsed<f64> {
    let is_fraction = |&number: &f64| number > 0.0 && number < 1.0;
    Some(number(text)?).filter(is_fraction).ok_or("it must lie between 0 and 1".into())
}

pub fn count(text: &str) -> Parsed<usize> {
    let positive = text.trim().parse().ok().filter(|&count| count > 0);
    positive.ok_or_else(|| format!("{text:?} is not a whole number above 0"))
}

pub fn threads(text: &str) -> Parsed<usize> {
    const MOST: usize = wirebasket_study::Settings::MOST_THREADS;
    Some(count(text)?).filter(|&threads| threads <= MOST).ok_or(format!("the limit is {MOST}"))
}

pub fn shape(text: &str) -> Parsed<[usize; 3]> {
    let counts = separated(text, &[',', 'x', 'X', '×'], count)?;
    counts.try_into().map_err(|_| "give three numbers, for x, y and z".into())
}

#[derive(Clone, Copy)]
pub enum Spacing {
    FromTheFile,
    Given([f64; 3]),
}

pub fn spacing(text: &str) -> Parsed<Spacing> {
    if text == "file" {
        return Ok(Spacing::FromTheFile);
    }
    match separated(text, &[','], number)?[..] {
        [x, y, z] if x.min(y).min(z) > 0.0 => Ok(Spacing::Given([x, y, z])),
        [size] if size > 0.0 => Ok(Spacing::Given([size; 3])),
        _ => Err("give three positive sizes, for x, y and z, or one for a cube, or `file`".into()),
    }
}

pub fn subdomains(text: &str) -> Parsed<Subdomains> {
    if text.contains([',', 'x', 'X', '×']) {
        shape(text).map(Subdomains::Boxes)
    } else {
        count(text).map(Subdomains::Count)
    }
}

pub fn threshold(text: &str) -> Parsed<Modes> {
    if text == "auto" { Ok(Modes::Automatic) } else { not_negative(text).map(Modes::Below) }
}

fn tensor(text: &str) -> Parsed<Tensor> {
    let alpha = match separated(text, &[','], number)?[..] {
        [scalar] => Tensor::from(scalar),
        [x, y, z] => [x, y, z].into(),
        [xx, yy, zz, xy, yz, xz] => [xx, yy, zz, xy, yz, xz].into(),
        _ => return Err("α is one number, three (x,y,z) or six (xx,yy,zz,xy,yz,xz)".into()),
    };
    alpha.check().map(|()| alpha).map_err(|cause| format!("α = {alpha} {cause}"))
}

#[derive(Clone)]
pub enum Material {
    FromTheFile,
    Given(Named<Tensor>),
}

pub fn material(text: &str) -> Parsed<Material> {
    match text {
        "file" => Ok(Material::FromTheFile),
        _ => named(text, "2=0.5 or default=1", tensor).map(Material::Given),
    }
}

pub fn contact(text: &str) -> Parsed<Named<f64>> {
    named(text, "1,2=0.5 or joint=0.5", |text| match text.trim().parse::<f64>() {
        Ok(resistance) if resistance >= 0.0 => Ok(resistance),
        Ok(..0.0) => {
            Err("R must not be negative: give R above 0, 0 for none, or inf to insulate".into())
        }
        _ => Err(format!("{text:?} is not a resistance, such as 0.5 or inf")),
    })
}

/// A boundary condition without its side.
#[derive(Clone, Copy)]
pub enum Law {
    Dirichlet(f64),
    Flux(f64),
    Robin { transfer: f64, ambient: f64 },
}

pub fn dirichlet(text: &str) -> Parsed<Named<Law>> {
    named(text, "xmin=1", |u| number(u).map(Law::Dirichlet))
}

pub fn flux(text: &str) -> Parsed<Named<Law>> {
    named(text, "xmin=1", |inflow| number(inflow).map(Law::Flux))
}

pub fn robin(text: &str) -> Parsed<Named<Law>> {
    named(text, "xmin=25,20", |values| match separated(values, &[','], number)?[..] {
        [transfer, ambient] if transfer >= 0.0 => Ok(Law::Robin { transfer, ambient }),
        [_, _] => Err("H must not be negative: the inflow is H (U − u), so give H above 0, \
                       or 0 to insulate the side"
            .into()),
        _ => Err("give the transfer coefficient H and the ambient U, as in xmin=25,20".into()),
    })
}

pub fn region_value(text: &str) -> Parsed<Named<f64>> {
    named(text, "2=100", number)
}

/// A number alone holds by default.
pub fn reaction(text: &str) -> Parsed<Named<f64>> {
    let rate = |text: &str| {
        let rate = Some(number(text)?).filter(|&rate| rate >= 0.0);
        rate.ok_or("C must not be negative: give C above 0, or 0 for no reaction".into())
    };
    match text.contains('=') {
        true => named(text, "2=0.5", rate),
        false => Ok(Named { name: "default".into(), value: rate(text)? }),
    }
}

pub fn point(text: &str) -> Parsed<Point> {
    let coordinates = separated(text, &[','], number)?;
    coordinates.try_into().map_err(|_| "give three coordinates, as in 0.5,0.5,1".into())
}

#[derive(Clone, Copy)]
pub struct PointSource {
    pub position: Point,
    pub inflow: f64,
}

pub fn point_source(text: &str) -> Parsed<PointSource> {
    let (position, inflow) =
        text.split_once('=').ok_or("give a point and its inflow, as in 0.5,0.5,1=100")?;
    Ok(PointSource { position: point(position)?, inflow: number(inflow)? })
}

pub fn instruction_set(text: &str) -> Parsed<InstructionSet> {
    let available = InstructionSet::available();
    available.iter().copied().find(|set| set.name() == text).ok_or_else(|| {
        let names = wirebasket_study::text::list(available.iter().map(|set| set.name()));
        format!("this processor has {names}")
    })
}
