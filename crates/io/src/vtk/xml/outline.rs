//! The XML of a VTK file: which arrays there are, and where their values lie.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::binary::Packing;
use super::element::{Element, broken_xml};
use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::vtk::{components, refuse_data_set};
use crate::{DataType, Note, text};

#[derive(Default)]
pub(crate) struct Outline {
    pub packing: Packing,
    /// The element that holds the pieces.
    pub data_set: Option<Element>,
    pub pieces: Vec<PieceOutline>,
    pub appends_base64: bool,
    /// Where each appended array starts, needed or not.
    pub appended_offsets: Vec<usize>,
}

pub(crate) struct PieceOutline {
    pub element: Element,
    arrays: Vec<DataArray>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Section {
    Points,
    Cells,
    CellData,
    PointData,
}

pub(crate) struct DataArray {
    pub section: Section,
    /// Whether VTK takes it for the data set's scalars.
    pub is_scalars: bool,
    pub position: usize,
    pub name: String,
    pub type_name: String,
    pub components: usize,
    pub component_names: Vec<String>,
    /// Whether it holds only some of the file's time steps.
    pub is_one_step: bool,
    pub storage: Storage,
    /// The text inside the element.
    pub content: Range<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Storage {
    Ascii,
    Base64,
    Appended { offset: usize },
}

/// Where the start tag of the appended data ends. What follows it is not XML.
pub(crate) fn xml_length(bytes: &[u8]) -> Option<usize> {
    let start = text::find(bytes, b"<AppendedData")?;
    Some(start + text::find(&bytes[start..], b">")? + 1)
}

impl DataArray {
    /// Whether its binary form has eight numbers to a byte.
    pub fn is_of_bits(&self) -> bool {
        self.type_name.eq_ignore_ascii_case("bit")
    }

    /// What a user who reads this array should be warned of.
    pub fn doubts(&self) -> Vec<Note> {
        let effect = format!("only one step of {:?} is read", self.name);
        let steps = self.is_one_step.then(|| Note::ignored("the series of time steps", effect));
        steps
            .into_iter()
            .chain(components::check_order(&self.name, &self.component_names))
            .collect()
    }

    pub fn data_type(&self, packing: &Packing) -> Result<DataType> {
        let name = if self.is_of_bits() { "u8" } else { &self.type_name };
        DataType::named(name, packing.order).ok_or_else(|| {
            let cause = format!("the array {:?} has the type {:?}", self.name, self.type_name);
            IoError::unsupported(cause, "use an array of numbers")
        })
    }
}

impl PieceOutline {
    pub fn arrays_in(&self, section: Section) -> impl Iterator<Item = &DataArray> {
        self.arrays.iter().filter(move |array| array.section == section)
    }
}

impl Outline {
    /// Parses a whole file, or one that ends with the start tag of its appended data.
    /// Its data set must be of one of these `kinds`.
    pub fn parse(xml: &str, kinds: &[&str]) -> Result<Self> {
        let mut reader = Reader::from_str(xml);
        let mut outline = Self::default();
        let mut parents: Vec<Element> = Vec::new();
        loop {
            let start = reader.buffer_position() as usize;
            let locate = |error| Cursor::at(xml.as_bytes(), start).locate(error);
            let event = reader.read_event().map_err(|error| locate(broken_xml(error)))?;
            match &event {
                Event::Start(tag) | Event::Empty(tag) => {
                    let element = Element::new(tag, start).map_err(locate)?;
                    outline.add(&element, parents.last(), kinds).map_err(locate)?;
                    if element.name == "AppendedData" {
                        return Ok(outline);
                    }
                    parents.extend(matches!(event, Event::Start(_)).then_some(element));
                }
                Event::Text(text) if !text.trim_ascii().is_empty() => {
                    outline.add_text(&parents, start..reader.buffer_position() as usize);
                }
                Event::End(_) => drop(parents.pop()),
                Event::Eof if parents.is_empty() && !outline.pieces.is_empty() => {
                    return Ok(outline);
                }
                Event::Eof => {
                    return Err(locate(IoError::truncated("the XML ends before its grid does")));
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, element: &Element, parent: Option<&Element>, kinds: &[&str]) -> Result<()> {
        match element.name.as_str() {
            "VTKFile" => {
                let kind = element.required("type")?;
                if !kinds.contains(&kind) {
                    return Err(refuse_data_set(kind.as_bytes()));
                }
                let [order, header, compressor] =
                    ["byte_order", "header_type", "compressor"].map(|name| element.get(name));
                self.packing = Packing::new(order, header, compressor)?;
            }
            "Piece" => {
                self.pieces.push(PieceOutline { element: element.clone(), arrays: Vec::new() })
            }
            "DataArray" | "Array" => self.add_array(element, parent)?,
            name if kinds.contains(&name) => self.data_set = Some(element.clone()),
            "AppendedData" => self.appends_base64 = element.required("encoding")? == "base64",
            _ => {}
        }
        Ok(())
    }

    fn add_array(&mut self, element: &Element, parent: Option<&Element>) -> Result<()> {
        let storage = match element.get("format").unwrap_or("ascii").to_ascii_lowercase().as_str() {
            "ascii" => Storage::Ascii,
            "binary" => Storage::Base64,
            "appended" => {
                let offset = element.count("offset")?;
                self.appended_offsets.push(offset);
                Storage::Appended { offset }
            }
            other => return Err(IoError::malformed(format!("the format {other:?} is unknown"))),
        };
        let section = parent.and_then(|parent| section_named(&parent.name));
        let (Some(section), Some(piece)) = (section, self.pieces.last_mut()) else { return Ok(()) };
        let name = element.get("Name").unwrap_or_default();
        piece.arrays.push(DataArray {
            section,
            is_scalars: parent.and_then(|parent| parent.get("Scalars")) == Some(name),
            position: element.position,
            name: name.to_owned(),
            type_name: element.required("type")?.to_owned(),
            components: match element.get("NumberOfComponents") {
                None | Some("") => 1,
                Some(_) => element.count("NumberOfComponents")?,
            },
            component_names: (0..)
                .map_while(|place| element.get(&format!("ComponentName{place}")).map(str::to_owned))
                .collect(),
            is_one_step: element.get("TimeStep").is_some(),
            storage,
            content: element.position..element.position,
        });
        Ok(())
    }

    fn add_text(&mut self, parents: &[Element], text: Range<usize>) {
        let [.., section, element] = parents else { return };
        let array = self.pieces.last_mut().and_then(|piece| piece.arrays.last_mut());
        if let (Some(array), Some(_), "DataArray" | "Array") =
            (array, section_named(&section.name), &*element.name)
        {
            let start = if array.content.is_empty() { text.start } else { array.content.start };
            array.content = start..text.end;
        }
    }
}

fn section_named(name: &str) -> Option<Section> {
    match name {
        "Points" => Some(Section::Points),
        "Cells" => Some(Section::Cells),
        "CellData" => Some(Section::CellData),
        "PointData" => Some(Section::PointData),
        _ => None,
    }
}
