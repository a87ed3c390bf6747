//! An `*ORIENTATION`: the axes in which a section's material is given.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use wirebasket_mesh::Point;

use super::deck::{Block, Line};
use super::distribution::Distribution;
use super::model::{Element, Model, blocks_named};
use crate::error::{IoError, Result};
use crate::frame::{Frame, cross, difference};
use crate::text;

const SYSTEMS: [&str; 5] = ["rectangular", "zrectangular", "cylindrical", "spherical", "user"];

pub(super) struct Orientation<'a> {
    block: Block<'a>,
    scope: usize,
    system: &'static str,
    points: Points,
    /// The local axis about which it is turned further.
    pivot: usize,
    degrees: Degrees,
    /// It serves for all later ones, since finding a line's number reads the file up to it.
    first_fault: OnceCell<IoError>,
}

/// The points that Abaqus calls a, b and c.
enum Points {
    Fixed([Point; 3]),
    /// Places among each element's nodes.
    Corners([usize; 3]),
    Distributed(Distribution),
}

enum Degrees {
    Fixed(f64),
    Distributed(Distribution),
}

/// All of a deck's, by their scopes and names. Each is read once, however many sections use it.
pub(super) struct Orientations<'a> {
    blocks: FxHashMap<(usize, String), Block<'a>>,
    read: FxHashMap<(usize, String), Result<Rc<Orientation<'a>>>>,
}

impl<'a> Orientations<'a> {
    pub fn new(model: &Model<'a>) -> Self {
        let named = |(scope, block): (usize, Block<'a>)| {
            Some(((scope, block.get("name")?.to_lowercase()), block))
        };
        let blocks = blocks_named(model.scopes, "orientation").filter_map(named).collect();
        Self { blocks, read: FxHashMap::default() }
    }

    /// The one that a section of this scope means by `name`: its part's, or else the assembly's.
    pub fn get(
        &mut self,
        model: &Model<'a>,
        scope: usize,
        name: &str,
        section: Line<'_>,
    ) -> Result<Rc<Orientation<'a>>> {
        let read = || {
            let keys = [scope, model.scopes.len() - 1].map(|scope| (scope, name.to_lowercase()));
            let (&(scope, _), &block) = (keys
                .iter()
                .find_map(|key| self.blocks.get_key_value(key)))
            .ok_or_else(|| section.malformed(format!("the orientation {name:?} is not defined")))?;
            Orientation::read(model, scope, name, block).map(Rc::new)
        };
        self.read.entry((scope, name.to_lowercase())).or_insert_with(read).clone()
    }
}

impl<'a> Orientation<'a> {
    fn read(model: &Model<'a>, scope: usize, name: &str, block: Block<'a>) -> Result<Self> {
        let system = block.choice("system", &SYSTEMS).filter(|&system| system != "user");
        let mut lines = block.data();
        let (Some(system), Some(first)) = (system, lines.next()) else {
            let cause = format!("the axes of the orientation {name:?} are not in the deck");
            let remedy = "define it by points, or give α for its region";
            return Err(block.line().locate(IoError::unsupported(cause, remedy)));
        };
        let points = Points::read(model, scope, block, first)?;
        let (mut pivot, mut degrees) = (0, Degrees::Fixed(0.0));
        if let Some(line) = lines.next() {
            let mut fields = line.fields();
            pivot = match fields.next().unwrap_or_default() {
                "" => 0,
                field => match line.integer(field)? {
                    axis @ 1..=3 => axis as usize - 1,
                    _ => return Err(line.unexpected("the axis 1, 2 or 3", field)),
                },
            };
            if let Some(field) = fields.next().filter(|field| !field.is_empty()) {
                degrees = match text::parse_float(field.as_bytes()) {
                    Some(degrees) => Degrees::Fixed(degrees),
                    None => Degrees::Distributed(distribution(model, field, 1, line)?),
                };
            }
        }
        Ok(Self { block, scope, system, points, pivot, degrees, first_fault: OnceCell::new() })
    }

    /// The axes at the centre of the element with this index.
    pub fn frame(&self, model: &Model<'_>, index: usize) -> Result<Frame> {
        let element = &model.elements[index];
        let frame = || {
            let degrees = match &self.degrees {
                Degrees::Fixed(degrees) => *degrees,
                Degrees::Distributed(all) => all.get(index)?[0],
            };
            Some(self.unturned(model, index, element)?.turned(self.pivot, degrees).snapped())
        };
        let cause = || format!("the orientation gives element {} no axes", element.number);
        frame().ok_or_else(|| {
            self.first_fault.get_or_init(|| self.block.line().malformed(cause())).clone()
        })
    }

    fn unturned(&self, model: &Model<'_>, index: usize, element: &Element) -> Option<Frame> {
        let corners = &element.corners[..element.shape.kept_nodes()];
        let corner = |place: usize| Some(model.mesh.points[corners.get(place)?.index()]);
        let [a, b, c] = match &self.points {
            Points::Fixed(points) => *points,
            Points::Corners([a, b, c]) => [corner(*a)?, corner(*b)?, corner(*c)?],
            Points::Distributed(all) => placed(model, self.scope, all.get(index)?),
        };
        let sum =
            |axis: usize| (0..corners.len()).filter_map(corner).map(|at| at[axis]).sum::<f64>();
        let centre = [0, 1, 2].map(|axis| sum(axis) / corners.len() as f64);
        let (pole, arm) = (difference(b, a), difference(centre, a));
        // On the pole any direction around it will do.
        let around = [arm, Frame::GLOBAL.0[0], Frame::GLOBAL.0[1]].map(|arm| cross(pole, arm));
        let with_first = |first: &dyn Fn(Point) -> Point| {
            around.into_iter().find_map(|second| Frame::spanned_by(first(second), second))
        };
        match self.system {
            "cylindrical" => with_first(&|second| cross(second, pole)),
            "spherical" => with_first(&|_| arm),
            "zrectangular" => {
                let Frame([z, x, y]) = Frame::spanned_by(difference(a, c), difference(b, c))?;
                Some(Frame([x, y, z]))
            }
            _ => Frame::spanned_by(difference(a, c), difference(b, c)),
        }
    }
}

impl Points {
    fn read(model: &Model<'_>, scope: usize, block: Block<'_>, line: Line<'_>) -> Result<Self> {
        let fields: Vec<_> = line.fields().collect();
        let definition = block.choice("definition", &["coordinates", "nodes", "offsettonodes"]);
        Ok(match (definition, &fields[..]) {
            (Some("coordinates"), [name]) => Self::Distributed(distribution(model, name, 6, line)?),
            (Some("coordinates"), _) => Self::Fixed(placed(model, scope, &line.floats(0)?)),
            (Some("nodes"), [_, _] | [_, _, _]) => {
                let mut points = placed(model, scope, &[]);
                for (point, field) in points.iter_mut().zip(fields) {
                    let nodes = model.node_labels.resolve(scope, field, line)?;
                    let node = nodes.first().ok_or_else(|| line.unexpected("a node", field))?;
                    *point = model.mesh.points[*node];
                }
                Self::Fixed(points)
            }
            (Some(_), [_, _] | [_, _, _]) => {
                let mut places = [0; 3];
                for (place, field) in places.iter_mut().zip(fields) {
                    *place = (line.integer(field)? as usize).wrapping_sub(1);
                }
                Self::Corners(places)
            }
            _ => return Err(line.malformed("expected the points a and b of an orientation")),
        })
    }
}

/// Three points of a part, where its instance puts them. Missing coordinates are zero.
fn placed(model: &Model<'_>, scope: usize, numbers: &[f64]) -> [Point; 3] {
    let point =
        |first: usize| [0, 1, 2].map(|axis| numbers.get(first + axis).copied().unwrap_or(0.0));
    [0, 3, 6].map(|first| model.scopes[scope].place(point(first)))
}

fn distribution(
    model: &Model<'_>,
    name: &str,
    width: usize,
    line: Line<'_>,
) -> Result<Distribution> {
    let found = Distribution::read(model, name)?.filter(|found| found.width() == width);
    found.ok_or_else(|| line.unexpected(&format!("numbers, or a distribution of {width}"), name))
}
