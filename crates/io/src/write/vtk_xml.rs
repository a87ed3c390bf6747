//! What VTK's XML formats share: the envelope, array declarations and appended raw data.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quick_xml::escape::escape;

use super::array::{Array, Location};
use crate::data_type::ByteOrder;

/// Where a piece of a `.pvti` or `.pvtu` index goes: piece 3 of `out/u.pvti` is `out/u_3.vti`.
pub fn piece_path(index: impl AsRef<Path>, piece: usize) -> PathBuf {
    let index = index.as_ref();
    let is_image = index.extension().is_some_and(|end| end.eq_ignore_ascii_case("pvti"));
    let mut name = OsString::from(index.file_stem().unwrap_or_default());
    name.push(format!("_{piece}.{}", if is_image { "vti" } else { "vtu" }));
    index.with_file_name(name)
}

/// The attribute by which an index names a piece.
pub(super) fn source_attribute(index: &Path, piece: usize) -> String {
    let path = piece_path(index, piece);
    format!(r#"Source="{}""#, escape(path.file_name().unwrap_or_default().to_string_lossy()))
}

type Producer<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// An array whose bytes are produced as they are written.
pub(super) struct Block<'a> {
    attributes: String,
    size: usize,
    produce: Producer<'a>,
}

impl<'a> Block<'a> {
    pub fn stored(array: Array<'a>) -> Self {
        let produce = Box::new(move |sink: &mut dyn Write| array.write(sink));
        Self { attributes: attributes(&array), size: array.size(), produce }
    }

    /// The `count` items of `items`, under the name and type of the empty array `like`.
    pub fn generated<T: bytemuck::Pod>(
        like: Array<'_>,
        count: usize,
        mut items: impl Iterator<Item = T> + 'a,
    ) -> Self {
        let produce = Box::new(move |sink: &mut dyn Write| {
            items.try_for_each(|item| sink.write_all(bytemuck::bytes_of(&item)))
        });
        Self { attributes: attributes(&like), size: count * size_of::<T>(), produce }
    }
}

fn attributes(array: &Array<'_>) -> String {
    let (vtk_type, name) = (array.vtk_type, escape(array.name));
    match array.components {
        1 => format!(r#"type="{vtk_type}" Name="{name}""#),
        count => format!(r#"type="{vtk_type}" Name="{name}" NumberOfComponents="{count}""#),
    }
}

const SECTIONS: [(&str, Location); 2] =
    [("PointData", Location::Points), ("CellData", Location::Cells)];

/// A file being put together.
pub(super) struct Document<'a> {
    lines: Vec<String>,
    open_tags: Vec<String>,
    blocks: Vec<Block<'a>>,
}

impl<'a> Document<'a> {
    /// Starts a file with one data set of the type `data_set`.
    pub fn new(data_set: &str, attributes: &str) -> Self {
        let order = if ByteOrder::NATIVE == ByteOrder::Big { "BigEndian" } else { "LittleEndian" };
        let root = format!(
            r#"<VTKFile type="{data_set}" version="1.0" byte_order="{order}" header_type="UInt64">"#
        );
        let lines = vec![r#"<?xml version="1.0"?>"#.to_owned(), root];
        let mut document = Self { lines, open_tags: Vec::new(), blocks: Vec::new() };
        document.open(data_set, attributes);
        document
    }

    pub fn open(&mut self, tag: &str, attributes: &str) {
        self.line(&format!("<{}>", format!("{tag} {attributes}").trim_end()));
        self.open_tags.push(tag.to_owned());
    }

    pub fn empty(&mut self, tag: &str, attributes: &str) {
        self.line(&format!("<{tag} {attributes}/>"));
    }

    fn close(&mut self) {
        if let Some(tag) = self.open_tags.pop() {
            self.line(&format!("</{tag}>"));
        }
    }

    fn line(&mut self, text: &str) {
        self.lines.push("  ".repeat(self.open_tags.len() + 1) + text);
    }

    /// Adds an element that holds these arrays.
    pub fn section(&mut self, tag: &str, blocks: impl IntoIterator<Item = Block<'a>>) {
        self.open(tag, "");
        for block in blocks {
            let offset: usize = self.blocks.iter().map(|block| size_of::<u64>() + block.size).sum();
            let attributes = format!(r#"{} format="appended" offset="{offset}""#, block.attributes);
            self.empty("DataArray", &attributes);
            self.blocks.push(block);
        }
        self.close();
    }

    /// Adds a piece's point and cell data.
    pub fn data(&mut self, arrays: &[Array<'a>]) {
        for (tag, location) in SECTIONS {
            self.section(tag, arrays_on(location, arrays).map(Block::stored));
        }
    }

    /// Adds an index's element that declares these arrays.
    pub fn declare<'b>(&mut self, tag: &str, arrays: impl IntoIterator<Item = Array<'b>>) {
        self.open(&format!("P{tag}"), "");
        arrays.into_iter().for_each(|array| self.empty("PDataArray", &attributes(&array)));
        self.close();
    }

    /// Declares the point and cell data of an index's pieces.
    pub fn declare_data(&mut self, arrays: &[Array<'_>]) {
        for (tag, location) in SECTIONS {
            self.declare(tag, arrays_on(location, arrays));
        }
    }

    pub fn write(mut self, sink: &mut dyn Write) -> io::Result<()> {
        while !self.open_tags.is_empty() {
            self.close();
        }
        writeln!(sink, "{}", self.lines.join("\n"))?;
        if !self.blocks.is_empty() {
            write!(sink, "  <AppendedData encoding=\"raw\">\n_")?;
            for block in self.blocks {
                sink.write_all(&(block.size as u64).to_ne_bytes())?;
                (block.produce)(sink)?;
            }
            writeln!(sink, "\n  </AppendedData>")?;
        }
        writeln!(sink, "</VTKFile>")
    }
}

fn arrays_on<'a>(location: Location, arrays: &[Array<'a>]) -> impl Iterator<Item = Array<'a>> {
    arrays.iter().copied().filter(move |array| array.location == location)
}
