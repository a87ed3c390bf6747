//! ITK's MetaImage format: `.mha`, or `.mhd` with its data beside it.

use std::path::Path;

use super::data::{self, Encoding, Preamble};
use super::fields::{Field, Fields, HeaderText, Lines, key_of};
use crate::compression::Compression;
use crate::data_type::ByteOrder;
use crate::error::Result;
use crate::volume::channels::{Channels, doubt_of_order, unscaled};
use crate::volume::geometry::Geometry;
use crate::volume::layout::{Layout, spatial_shape};
use crate::volume::opened::Volume;
use crate::{DataType, Note, text};

/// The fields that are read.
const USED: &str = "ObjectType NDims DimSize ElementNumberOfChannels ElementType BinaryData \
    BinaryDataByteOrderMSB ElementByteOrderMSB CompressedData HeaderSize ElementDataFile \
    ElementSpacing ElementSize DistanceUnits Offset Origin Position ImagePosition ElementOrigin \
    TransformMatrix Rotation Orientation ElementDirection ElementToIntensityFunctionSlope \
    ElementToIntensityFunctionOffset";
/// The format's other fields of one line. They change neither a voxel nor its size.
const HARMLESS: &str = "ObjectSubType FileFormatVersion AcquisitionDate ID ParentID Color Modality \
    CompressedDataSize CenterOfRotation AnatomicalOrientation SequenceID ElementMin ElementMax \
    ElementNBits";

pub(in crate::volume) fn open(path: &Path) -> Result<Volume> {
    let text = HeaderText::read(path)?;
    let mut lines = text.lines();
    let (fields, notes) = read_fields(&mut lines)?;
    if let Some(kind) = fields.get("ObjectType") {
        kind.choose("Image", &[(&["image"], ())])?;
    }
    let dimensions = fields.required("NDims")?.count()?;
    let sizes = fields.required("DimSize")?;
    let shape = spatial_shape(&sizes.counts(dimensions)?).map_err(|error| sizes.locate(error))?;
    let components = fields.get("ElementNumberOfChannels").map_or(Ok(1), Field::count)?;
    let layout = Layout::new(shape, components, data_type(&fields)?)?;
    let channels = Channels::implied_by(&layout)?;

    let encoding = match (flag(&fields, &["BinaryData"])?, flag(&fields, &["CompressedData"])?) {
        (_, Some(true)) => Encoding::Binary(Some(Compression::Zlib)),
        (Some(false), _) => Encoding::Decimal,
        _ => Encoding::Binary(None),
    };
    let name = fields.required("ElementDataFile")?;
    let mut parts = match is_local(name) {
        true => data::attached(path, &lines, encoding),
        false => data::files_named(name, lines, path, &layout)?,
    };
    let mut preamble = Preamble::new(0, fields.get("HeaderSize"))?;
    // It counts stored bytes from the file's start, even if the header is in that file.
    if let Some(bytes @ 1..) = &mut preamble.bytes {
        parts.iter_mut().for_each(|part| part.offset = *bytes);
        *bytes = 0;
    }
    let (storage, note) = data::storage(parts, encoding, preamble, &layout)?;
    let volume = Volume::new(path, layout, channels, storage).with_notes(note);
    let volume = volume.with_notes(notes).with_notes(doubt_of_order(&layout, channels));
    let volume = volume.with_notes(check_scale(&fields));
    Ok(volume.with_geometry(&geometry(&fields, dimensions)?))
}

fn is_local(name: &Field) -> bool {
    name.value.eq_ignore_ascii_case("local")
}

/// Reads up to the data or the list of its files, if either follows.
///
/// The format lets a user add fields. ITK keeps another format's description in one, with all its
/// lines, so what follows such a field is free text unless it is evidently a field of the format.
fn read_fields(lines: &mut Lines<'_>) -> Result<(Fields, Vec<Note>)> {
    let (mut fields, mut notes) = (Fields::default(), Vec::new());
    let mut is_in_free_text = false;
    while let Some(line) = lines.next() {
        if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
            continue;
        }
        let Some((name, value)) = line.split_once('=').or_else(|| line.split_once(':')) else {
            let first_word = line.split_whitespace().next().unwrap_or_default();
            if is_in_free_text
                && !(first_word.starts_with("Element")
                    && USED.split(' ').any(|it| it == first_word))
            {
                continue;
            }
            return Err(lines.unexpected("a line such as \"NDims = 3\"", &line));
        };
        let (name, key) = (name.trim(), key_of(name));
        let among = |list: &'static str| list.split(' ').find(|it| it.eq_ignore_ascii_case(&key));
        match among(USED) {
            Some(known) if is_in_free_text && is_prose(known, &line, &fields) => continue,
            Some(_) => fields.insert(name, value, lines)?,
            None if among(HARMLESS).is_none()
                && key.starts_with("element")
                && line.contains('=') =>
            {
                let what = format!("the unknown field {}", text::excerpt(name.as_bytes()));
                notes.push(Note::ignored(what, "check its spelling"));
            }
            None => {}
        }
        is_in_free_text = among(USED).or(among(HARMLESS)).is_none();
        if fields.get("ElementDataFile").is_some_and(|name| is_local(name) || data::is_list(name)) {
            break;
        }
    }
    Ok((fields, notes))
}

/// Whether a line that starts like this field is rather a part of a description. Some fields'
/// names are plain words.
fn is_prose(field: &str, line: &str, earlier: &Fields) -> bool {
    let is_plain_word = field[1..].chars().all(char::is_lowercase);
    let is_as_written = line.strip_prefix(field).is_some_and(|rest| rest.starts_with(" = "));
    is_plain_word && (!is_as_written || earlier.get(field).is_some())
}

fn check_scale(fields: &Fields) -> Option<Note> {
    let neutral =
        [("ElementToIntensityFunctionSlope", 1.0), ("ElementToIntensityFunctionOffset", 0.0)];
    let scales = |&(name, value): &(&str, f64)| {
        fields
            .get(name)
            .is_some_and(|field| text::parse_float(field.value.as_bytes()) != Some(value))
    };
    neutral.into_iter().find(scales).map(|(name, _)| unscaled(name))
}

fn flag(fields: &Fields, names: &[&str]) -> Result<Option<bool>> {
    let choices: [(&[&str], _); 2] = [(&["true", "t", "1"], true), (&["false", "f", "0"], false)];
    fields.any_of(names).map(|field| field.choose("True or False", &choices)).transpose()
}

fn data_type(fields: &Fields) -> Result<DataType> {
    let is_big = flag(fields, &["BinaryDataByteOrderMSB", "ElementByteOrderMSB"])? == Some(true);
    let field = fields.required("ElementType")?;
    let name = match field.value.to_ascii_uppercase().trim_end_matches("_ARRAY") {
        "MET_CHAR" => "i8",
        "MET_UCHAR" => "u8",
        "MET_SHORT" => "i16",
        "MET_USHORT" => "u16",
        // The format's long has four bytes on every machine.
        "MET_INT" | "MET_LONG" => "i32",
        "MET_UINT" | "MET_ULONG" => "u32",
        "MET_LONG_LONG" => "i64",
        "MET_ULONG_LONG" => "u64",
        "MET_FLOAT" => "f32",
        "MET_DOUBLE" => "f64",
        _ => "",
    };
    DataType::named(name, if is_big { ByteOrder::Big } else { ByteOrder::Little })
        .ok_or_else(|| field.unexpected("a type of numbers, such as MET_UCHAR"))
}

fn geometry(fields: &Fields, dimensions: usize) -> Result<Geometry> {
    let mut geometry = Geometry::default();
    if let Some(field) = fields.any_of(&["ElementSpacing", "ElementSize"]) {
        geometry.set_lengths(&field.floats(dimensions)?);
    }
    if let Some(field) =
        fields.any_of(&["ElementOrigin", "Offset", "Origin", "Position", "ImagePosition"])
    {
        geometry.is_shifted = field.floats(dimensions)?.iter().any(|&x| x != 0.0);
    }
    if let Some(field) =
        fields.any_of(&["ElementDirection", "TransformMatrix", "Rotation", "Orientation"])
    {
        let matrix = field.floats(dimensions.saturating_mul(dimensions))?;
        let directions: Vec<_> = matrix.chunks(dimensions).take(3).collect();
        geometry.set_directions(&directions).map_err(|error| field.locate(error))?;
    }
    geometry.units[0] = fields.get("DistanceUnits").map(|field| field.value.clone());
    Ok(geometry)
}
