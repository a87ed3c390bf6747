//! `.vti` files, and the `.pvti` index of several.

use std::path::{Path, PathBuf};

use wirebasket_mesh::Window;

use super::appended::Appended;
use super::choice::{Candidate, choose};
use super::marks;
use super::pieces::{self, Piece};
use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::numbers::Numbers;
use crate::volume::geometry::Geometry;
use crate::volume::layout::Layout;
use crate::volume::opened::Volume;
use crate::volume::storage::{InMemory, Storage};
use crate::vtk::xml::{
    self, DataArray, Element, Outline, PieceOutline, Section, Values, xml_length,
};
use crate::{ReadOptions, disk, text};

/// The first and the last point along each axis.
type Extent = [[i32; 2]; 3];

/// A file whose XML has been read.
struct Document {
    path: PathBuf,
    xml: String,
    outline: Outline,
    rest: Rest,
}

/// What follows the XML.
enum Rest {
    /// The appended data starts at this byte.
    InFile(u64),
    Read(Vec<u8>),
}

/// One array of the image, as far as its pieces have been found.
struct Gathered {
    array: Candidate,
    /// The first piece decides it.
    layout: Option<Layout>,
    pieces: Vec<Piece>,
}

struct Image<'a> {
    options: &'a ReadOptions,
    extent: Extent,
    /// The array of the voxels, and then any that mark some as blanked.
    arrays: Vec<Gathered>,
}

pub(in crate::volume) fn open(path: &Path, options: &ReadOptions) -> Result<Volume> {
    let document = Document::read(path, &["ImageData", "PImageData"])?;
    let data_set = document.outline.data_set.as_ref();
    let data_set = data_set.ok_or_else(|| IoError::malformed("the file has no <ImageData>"))?;
    let extent = document.about(data_set, extent_of(data_set, "WholeExtent"))?;
    let mut image = Image { options, extent, arrays: Vec::new() };
    if data_set.name == "ImageData" {
        image.add_pieces_of(&document)?;
    } else {
        for source in document.outline.pieces.iter().filter_map(|piece| piece.element.get("Source"))
        {
            let path = path.with_file_name("").join(source);
            let added =
                Document::read(&path, &["ImageData"]).and_then(|piece| image.add_pieces_of(&piece));
            added.map_err(|error| error.in_file(&path))?;
        }
    }
    let candidates: Vec<_> = image.arrays.iter().map(|it| it.array.clone()).collect();
    let mut open = |place: usize| {
        let gathered =
            image.arrays.get_mut(place).and_then(|it| Some((it.layout?, &mut it.pieces)));
        let no_piece = || IoError::unsupported("the image is empty", "give at least one voxel");
        let (layout, pieces) = gathered.ok_or_else(no_piece)?;
        Ok((layout, pieces::join(std::mem::take(pieces), layout.shape)?))
    };
    let (layout, storage) = open(0)?;
    let volume = candidates[0].volume(path, layout, storage, options)?;
    let volume = marks::blank(volume, &candidates[0], &candidates, open)?;
    Ok(volume.with_geometry(&document.about(data_set, geometry(data_set, extent))?))
}

impl Document {
    /// Reads no more than the XML, unless the file has to be turned into UTF-8.
    fn read(path: &Path, kinds: &[&str]) -> Result<Self> {
        const START: u64 = 1 << 18;
        let start = disk::read_start(path, START)?;
        let in_place = xml_length(&start).and_then(|length| {
            let data = start[length..].trim_ascii_start().strip_prefix(b"_")?;
            Some((length, start.len() - data.len()))
        });
        let (xml, rest) = match in_place {
            Some((length, offset)) => (
                text::without_unicode_wrapping(start[..length].to_vec()),
                Rest::InFile(offset as u64),
            ),
            None => {
                let mut xml = text::without_unicode_wrapping(disk::read(path)?);
                let rest = xml.split_off(xml_length(&xml).unwrap_or(xml.len()));
                (xml, Rest::Read(rest))
            }
        };
        let xml =
            String::from_utf8(xml).unwrap_or_else(|other| text::decode(other.as_bytes()).into());
        Ok(Self { path: path.to_owned(), outline: Outline::parse(&xml, kinds)?, xml, rest })
    }

    /// Has an error point to this element.
    fn about<T>(&self, element: &Element, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| Cursor::at(self.xml.as_bytes(), element.position).locate(error))
    }

    fn storage(&self, array: &DataArray, layout: &Layout) -> Result<Box<dyn Storage>> {
        let size = layout.total_bytes() as usize;
        let after_xml = match (&self.rest, array.storage) {
            (Rest::InFile(start), xml::Storage::Appended { offset }) => {
                let Outline { appends_base64, packing, .. } = &self.outline;
                let start = start.saturating_add(offset as u64);
                let open = |size| Appended::open(&self.path, start, *appends_base64, packing, size);
                if !array.is_of_bits() {
                    return Ok(Box::new(open(size)?));
                }
                let packed = Layout::new([size.div_ceil(8), 1, 1], 1, layout.data_type)?;
                let bytes = open(packed.shape[0])?.read(&packed, &Window::whole(packed.shape))?;
                return Ok(Box::new(InMemory(
                    Numbers::from_bits(&bytes, size)?.into_declared_bytes()?,
                )));
            }
            (Rest::InFile(_), _) => &[][..],
            (Rest::Read(bytes), _) => bytes,
        };
        let values = Values::new(&self.outline, self.xml.as_bytes(), after_xml);
        let numbers = values.read(array, size / layout.data_type.size())?;
        Ok(Box::new(InMemory(numbers.into_declared_bytes()?)))
    }
}

impl Image<'_> {
    fn add_pieces_of(&mut self, document: &Document) -> Result<()> {
        let mut pieces = document.outline.pieces.iter();
        pieces.try_for_each(|piece| document.about(&piece.element, self.add(document, piece)))
    }

    fn add(&mut self, document: &Document, piece: &PieceOutline) -> Result<()> {
        let extent = extent_of(&piece.element, "Extent")?;
        if extent.iter().any(|[first, last]| last < first) {
            return Ok(());
        }
        let arrays = piece.arrays_in(Section::CellData).chain(piece.arrays_in(Section::PointData));
        let arrays: Vec<_> = arrays.collect();
        let candidates: Vec<_> = arrays.iter().map(|array| candidate(array)).collect();
        if self.arrays.is_empty() {
            let chosen = &candidates[choose(&candidates, self.options)?];
            let marks = candidates.iter().filter(|array| array.blanking_rule().is_some());
            let empty = |array: &Candidate| Gathered {
                array: array.clone(),
                layout: None,
                pieces: Vec::new(),
            };
            self.arrays = [chosen].into_iter().chain(marks).map(empty).collect();
        }
        for gathered in &mut self.arrays {
            let Candidate { name, is_on_cells, .. } = &gathered.array;
            let is_it = |it: &Candidate| (&it.name, it.is_on_cells) == (name, *is_on_cells);
            let array = candidates.iter().rposition(is_it).map(|place| arrays[place]);
            let array = array
                .ok_or_else(|| IoError::malformed(format!("the piece has no array {name:?}")))?;
            gathered.add(document, array, self.extent, extent)?;
        }
        Ok(())
    }
}

impl Gathered {
    fn add(
        &mut self,
        document: &Document,
        array: &DataArray,
        image: Extent,
        piece: Extent,
    ) -> Result<()> {
        let data_type = array.data_type(&document.outline.packing)?;
        let layout_of = |extent: Extent| {
            let points =
                extent.map(|[first, last]| (i64::from(last) - i64::from(first) + 1).max(0));
            let shape = points.map(|points| self.array.length(points as usize));
            Layout::new(shape, array.components, data_type)
        };
        let (whole, own) = (layout_of(image)?, layout_of(piece)?);
        let start = [0, 1, 2].map(|axis| piece[axis][0].abs_diff(image[axis][0]) as usize);
        let voxels = Window::new(start, [0, 1, 2].map(|axis| start[axis] + own.shape[axis]));
        let is_inside = |axis: usize| {
            image[axis][0] <= piece[axis][0] && voxels.end()[axis] <= whole.shape[axis]
        };
        let first = self.layout.get_or_insert(whole);
        if *first != whole || !(0..3).all(is_inside) {
            return Err(IoError::malformed(format!("a piece of {own} does not fit in {first}")));
        }
        self.pieces.push(Piece { voxels, storage: document.storage(array, &own)? });
        Ok(())
    }
}

fn candidate(array: &DataArray) -> Candidate {
    let is_on_cells = array.section == Section::CellData;
    let (name, doubts) = (array.name.clone(), array.doubts());
    Candidate { name, is_on_cells, is_scalars: array.is_scalars, doubts }
}

fn extent_of(element: &Element, attribute: &str) -> Result<Extent> {
    let parse = |word: &[u8]| i32::try_from(text::parse_integer(word)?).ok();
    let [x0, x1, y0, y1, z0, z1] = element.numbers(attribute, parse)?;
    Ok([[x0, x1], [y0, y1], [z0, z1]])
}

fn geometry(data_set: &Element, extent: Extent) -> Result<Geometry> {
    let triple = |name| {
        data_set.get(name).map_or(Ok([0.0; 3]), |_| data_set.numbers(name, text::parse_float))
    };
    let is_shifted = triple("Origin")? != [0.0; 3] || extent.iter().any(|&[first, _]| first != 0);
    let mut geometry = Geometry { lengths: triple("Spacing")?, is_shifted, ..Geometry::default() };
    if data_set.get("Direction").is_some() {
        let rows: [f64; 9] = data_set.numbers("Direction", text::parse_float)?;
        geometry.set_directions(&rows.chunks(3).collect::<Vec<_>>())?;
    }
    Ok(geometry)
}
