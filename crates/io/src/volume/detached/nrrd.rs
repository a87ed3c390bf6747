//! The NRRD format: `.nrrd`, or `.nhdr` with its data beside it.

use std::path::Path;

use super::data::{self, Encoding, Preamble};
use super::fields::{Field, Fields, HeaderText, Lines, key_of};
use crate::compression::Compression;
use crate::data_type::ByteOrder;
use crate::error::{IoError, Result};
use crate::frame::{self, Frame};
use crate::volume::channels::{Channels, doubt_of_order, unscaled};
use crate::volume::geometry::Geometry;
use crate::volume::layout::{Layout, spatial_shape};
use crate::volume::opened::Volume;
use crate::{DataType, Note, text};

/// Each type's names, without their blanks.
const TYPES: [(&[&str], &str); 10] = [
    (&["signedchar", "int8", "int8_t"], "i8"),
    (&["uchar", "unsignedchar", "uint8", "uint8_t"], "u8"),
    (&["short", "shortint", "signedshort", "signedshortint", "int16", "int16_t"], "i16"),
    (&["ushort", "unsignedshort", "unsignedshortint", "uint16", "uint16_t"], "u16"),
    (&["int", "signedint", "int32", "int32_t"], "i32"),
    (&["uint", "unsignedint", "uint32", "uint32_t"], "u32"),
    (
        &["longlong", "longlongint", "signedlonglong", "signedlonglongint", "int64", "int64_t"],
        "i64",
    ),
    (&["ulonglong", "unsignedlonglong", "unsignedlonglongint", "uint64", "uint64_t"], "u64"),
    (&["float"], "f32"),
    (&["double"], "f64"),
];

const ENCODINGS: [(&[&str], Encoding); 5] = [
    (&["raw"], Encoding::Binary(None)),
    (&["gz", "gzip"], Encoding::Binary(Some(Compression::Gzip))),
    (&["bz2", "bzip2"], Encoding::Binary(Some(Compression::Bzip2))),
    (&["txt", "text", "ascii"], Encoding::Decimal),
    (&["hex"], Encoding::Hexadecimal),
];

/// The format's fields, without their blanks. Those from `content` on change neither a voxel nor
/// its size.
const KNOWN_FIELDS: &str = "dimension sizes type endian encoding datafile lineskip byteskip kinds \
    spacings thicknesses axismins axismaxs centers centerings units spacedirections spaceunits \
    spaceorigin measurementframe oldmin oldmax \
    content number labels min max sampleunits space spacedimension blocksize";

/// What the header says of one axis of the array.
#[derive(Clone, Default)]
struct Axis {
    size: usize,
    /// In lower case, and empty if it is not stated.
    kind: String,
    length: f64,
    direction: Option<Vec<f64>>,
    unit: Option<String>,
    /// Whether it runs through a voxel's components, rather than through space.
    is_of_components: bool,
}

pub(in crate::volume) fn open(path: &Path) -> Result<Volume> {
    let text = HeaderText::read(path)?;
    let mut lines = text.lines();
    let fields = read_fields(&mut lines)?;
    let encoding =
        fields.required("encoding")?.choose("raw, gzip, bzip2, text or hex", &ENCODINGS)?;
    let (components, axes) = split_off_components(read_axes(&fields)?)?;
    let shape = spatial_shape(&axes.iter().map(|axis| axis.size).collect::<Vec<_>>())?;
    let layout = Layout::new(shape, components.size, data_type(&fields, encoding)?)?;
    let channels = match (components.kind.as_str(), components.size) {
        ("rgb-color" | "rgba-color" | "3-color" | "4-color", 3 | 4) => Channels::Colour,
        ("3d-symmetric-matrix", 6) if layout.data_type.is_float() => Channels::UpperRows,
        (kind, _)
            if kind.starts_with("2d-") && kind.ends_with("matrix") || kind.ends_with("-color") =>
        {
            let cause = format!("a voxel's components are of the kind {kind:?}");
            return Err(IoError::unsupported(cause, "save one label, or α in three dimensions"));
        }
        _ => Channels::implied_by(&layout)?,
    };

    let parts = match fields.get("data file") {
        Some(name) => data::files_named(name, lines, path, &layout)?,
        None => data::attached(path, &lines, encoding),
    };
    let skipped_lines = fields.get("line skip").map_or(Ok(0), Field::count)?;
    let preamble = Preamble::new(skipped_lines, fields.get("byte skip"))?;
    let (storage, note) = data::storage(parts, encoding, preamble, &layout)?;
    let volume = Volume::new(path, layout, channels, storage).with_notes(note);
    let volume = volume.with_notes(check_fields(&fields, &axes));
    let volume = volume.with_notes(doubt_of_order(&layout, channels));
    let frame = (volume.components() > 1).then(|| measurement_frame(&fields, &axes)).transpose()?;
    Ok(volume.with_frame(frame.flatten()).with_geometry(&geometry(&fields, &axes)?))
}

/// Warns of what the header states and is not used.
fn check_fields(fields: &Fields, axes: &[Axis]) -> Vec<Note> {
    let is_unknown = |field: &&Field| KNOWN_FIELDS.split(' ').all(|it| it != key_of(&field.name));
    let unknown = fields.iter().filter(is_unknown).map(|field| {
        let what = format!("the unknown field {}", text::excerpt(field.name.as_bytes()));
        Note::ignored(what, "check its spelling")
    });
    let mut notes: Vec<_> = unknown.collect();
    let has_number = |name| {
        let mut words = fields.get(name).into_iter().flat_map(|it| it.value.split_whitespace());
        words.any(|word| text::parse_float(word.as_bytes()).is_some_and(f64::is_finite))
    };
    if has_number("old min") || has_number("old max") {
        notes.push(unscaled("old min to old max"));
    }
    if has_number("thicknesses") && axes.iter().any(|axis| !axis.length.is_normal()) {
        let reason = "the file's thicknesses are not taken for the size of a voxel";
        notes.push(Note::DoubtfulVoxelSize(reason.into()));
    }
    if axes.iter().any(|axis| axis.kind == "time" && axis.size > 1) {
        notes.push(Note::ignored("the kind \"time\"", "that axis is taken as one of space"));
    }
    notes
}

/// The axes in which a voxel's components are given, as seen from the array's own.
fn measurement_frame(fields: &Fields, axes: &[Axis]) -> Result<Option<Frame>> {
    let Some(field) = fields.get("measurement frame") else { return Ok(None) };
    let in_space =
        |vector: &Vec<f64>| [0, 1, 2].map(|axis| vector.get(axis).copied().unwrap_or(0.0));
    let given = vectors(&field.value).and_then(|all| all.into_iter().collect::<Option<Vec<_>>>());
    let given = given.filter(|all| all.len() >= 2 && all.concat().iter().all(|x| x.is_finite()));
    let given = given.ok_or_else(|| field.unexpected("a vector for each axis of space"))?;
    let (mut measured, mut array) = (Frame::GLOBAL, Frame::GLOBAL);
    measured.0.iter_mut().zip(&given).for_each(|(axis, vector)| *axis = in_space(vector));
    for (own, axis) in array.0.iter_mut().zip(axes) {
        *own = axis.direction.as_ref().map(in_space).and_then(frame::unit).unwrap_or(*own);
    }
    if axes.get(2).is_none_or(|axis| axis.direction.is_none()) {
        array.0[2] = frame::cross(array.0[0], array.0[1]);
    }
    Ok(Some(measured.within(array).snapped()))
}

/// Reads up to the data or the list of its files, if either follows.
fn read_fields(lines: &mut Lines<'_>) -> Result<Fields> {
    let first = lines.next().unwrap_or_default();
    if !first.to_ascii_uppercase().starts_with("NRRD00") {
        return Err(lines.unexpected("NRRD and a version", &first));
    }
    let mut fields = Fields::default();
    while let Some(line) = lines.next() {
        // An empty line ends a header only if data may follow it.
        if line.is_empty() && fields.get("data file").is_none() {
            break;
        }
        match line.split_once(':') {
            _ if line.is_empty() || line.starts_with('#') => {}
            // What has := in it is the user's own, and means nothing here.
            Some((_, value)) if value.starts_with('=') => {}
            Some((_, value)) if value.contains(":=") && !value.starts_with(' ') => {}
            Some((name, value)) => fields.insert(name, value, lines)?,
            None => return Err(lines.unexpected("a line such as \"dimension: 3\"", &line)),
        }
        if fields.get("data file").is_some_and(data::is_list) {
            break;
        }
    }
    Ok(fields)
}

fn data_type(fields: &Fields, encoding: Encoding) -> Result<DataType> {
    let field = fields.required("type")?;
    let name = field.choose("a type of numbers, such as uint8", &TYPES)?;
    let order = match name.ends_with('8') || encoding == Encoding::Decimal {
        true => ByteOrder::Little,
        false => (fields.required("endian")?).choose(
            "little or big",
            &[(&["little"], ByteOrder::Little), (&["big"], ByteOrder::Big)],
        )?,
    };
    DataType::named(name, order).ok_or_else(|| field.unexpected("a type of numbers"))
}

fn read_axes(fields: &Fields) -> Result<Vec<Axis>> {
    let count = fields.required("dimension")?.count()?;
    let sizes = fields.required("sizes")?.counts(count)?;
    let mut axes: Vec<_> = sizes.into_iter().map(|size| Axis { size, ..Axis::default() }).collect();
    let words =
        |name| fields.get(name).into_iter().flat_map(|field| field.value.split_whitespace());
    for (axis, kind) in axes.iter_mut().zip(words("kinds")) {
        axis.kind = kind.to_ascii_lowercase();
        axis.is_of_components =
            !matches!(&*axis.kind, "domain" | "space" | "time" | "none" | "???");
    }
    for (axis, unit) in axes.iter_mut().zip(quoted(fields.get("units"))) {
        axis.unit = unit;
    }
    if let (Some(least), Some(most)) = (fields.get("axis mins"), fields.get("axis maxs")) {
        let mut centring = words("centers").chain(words("centerings"));
        for ((axis, least), most) in
            axes.iter_mut().zip(least.floats(count)?).zip(most.floats(count)?)
        {
            let is_on_nodes = centring.next().is_some_and(|word| word.eq_ignore_ascii_case("node"));
            axis.length = (most - least) / (axis.size as f64 - f64::from(is_on_nodes));
        }
    }
    if let Some(field) = fields.get("spacings") {
        for (axis, length) in axes.iter_mut().zip(field.floats(count)?) {
            axis.length = if length.is_nan() { axis.length } else { length };
        }
    }
    if let Some(field) = fields.get("space directions") {
        let directions = vectors(&field.value).filter(|directions| directions.len() == count);
        let directions = directions.ok_or_else(|| field.unexpected(&format!("{count} vectors")))?;
        for (axis, direction) in axes.iter_mut().zip(directions) {
            axis.is_of_components |= direction.is_none();
            if let Some(direction) = &direction {
                axis.length = direction.iter().copied().fold(0.0, f64::hypot);
            }
            axis.direction = direction;
        }
    }
    Ok(axes)
}

/// The axis of a voxel's components, which has size 1 if there is none, and those of space.
fn split_off_components(mut axes: Vec<Axis>) -> Result<(Axis, Vec<Axis>)> {
    axes.retain(|axis| !(axis.is_of_components && axis.size == 1));
    let is_unnamed = |axes: &[Axis]| axes[0].kind.is_empty() && axes[0].direction.is_none();
    let components = match axes.first() {
        Some(first) if first.is_of_components => axes.remove(0),
        Some(_)
            if axes.len() == 4 && axes[3].size > 1 && axes[0].size <= 9 && is_unnamed(&axes) =>
        {
            axes.remove(0)
        }
        _ => Axis { size: 1, ..Axis::default() },
    };
    // A stack of flat images may call its third axis a list.
    let is_stack = |place: usize| place == 2 && matches!(&*axes[place].kind, "" | "list");
    if (0..axes.len()).any(|place| axes[place].is_of_components && !is_stack(place)) {
        let cause = "a voxel's components are not on the first, fastest axis";
        return Err(IoError::unsupported(cause, "save them first, or save only one of them"));
    }
    Ok((components, axes))
}

fn geometry(fields: &Fields, axes: &[Axis]) -> Result<Geometry> {
    let mut geometry = Geometry::default();
    let space_units: Vec<_> = quoted(fields.get("space units")).collect();
    for (place, axis) in axes.iter().enumerate().take(3) {
        geometry.lengths[place] = axis.length;
        // Those units belong to the axes of space, which the array's need not follow.
        let parts = axis.direction.iter().flatten().map(|x| x.abs()).enumerate();
        let along = parts.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(place, |(along, _)| along);
        geometry.units[place] = space_units.get(along).cloned().flatten().or(axis.unit.clone());
    }
    let directions: Vec<_> = axes.iter().filter_map(|axis| axis.direction.as_deref()).collect();
    geometry.set_directions(&directions)?;
    let origin = fields.get("space origin").and_then(|field| vectors(&field.value)?.pop()?);
    geometry.is_shifted = origin.is_some_and(|origin| origin.iter().any(|&x| x != 0.0));
    Ok(geometry)
}

/// The strings of a list such as `"mm" "" "mm"`.
fn quoted(field: Option<&Field>) -> impl Iterator<Item = Option<String>> {
    let strings = field.into_iter().flat_map(|field| field.value.split('"').skip(1).step_by(2));
    strings.map(|string| (!string.is_empty()).then(|| string.to_owned()))
}

/// The vectors of a list such as `none (1,0) (0,2)`.
fn vectors(mut list: &str) -> Option<Vec<Option<Vec<f64>>>> {
    let mut vectors = Vec::new();
    while !list.is_empty() {
        if list.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("none")) {
            vectors.push(None);
            list = list[4..].trim_start();
            continue;
        }
        let (inside, rest) = list.strip_prefix('(')?.split_once(')')?;
        let numbers = inside.split(',').map(|word| text::parse_float(word.trim().as_bytes()));
        let vector: Vec<_> = numbers.collect::<Option<_>>()?;
        // More than four hint at decimal commas, and pynrrd may write none as NaN.
        if vector.len() > 4 {
            return None;
        }
        vectors.push(Some(vector).filter(|vector| !vector.iter().all(|x| x.is_nan())));
        list = rest.trim_start();
    }
    Some(vectors)
}
