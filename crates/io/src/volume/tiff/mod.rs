//! TIFF stacks: the pages of one file, or a folder with a file for each slice.

mod as_stored;
mod calibration;
mod description;
mod failure;
mod file;
mod ome;
mod order;
mod page;
mod tags;

use std::mem;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use wirebasket_mesh::Window;

use self::description::Description;
use self::file::{Contents, TiffFile};
use self::page::Page;
use super::array::ArrayFile;
use super::channels::Channels;
use super::folder::Slices;
use super::geometry::Geometry;
use super::layout::Layout;
use super::opened::Volume;
use super::storage::{Reordered, Storage};
use super::tones::{self, Tones};
use crate::error::{ErrorKind, IoError, Result};
use crate::npy::MemoryOrder;
use crate::{DataType, Note, Place, memory};

/// Where each slice of a stack is, in the order of z.
#[derive(Debug)]
enum Stack {
    Pages { path: PathBuf, pages: Vec<usize> },
    Files(Vec<PathBuf>),
}

pub(super) fn open_file(path: &Path) -> Result<Volume> {
    let mut file = TiffFile::open(path)?;
    let contents = file.contents()?;
    let declared = declared_slices(&contents)?;
    let Contents { mut pages, mut tones, mut description, .. } = contents;
    let (first, mut notes) = (pages[0], mem::take(&mut description.notes));
    if let Some(order) = order::of_pages(&pages, &description, &mut notes) {
        (pages, tones) = (rearranged(&pages, &order), rearranged(&tones, &order));
    }
    pages.iter().try_for_each(|page| page.check_fits(&first.layout(1)?))?;

    // ImageJ describes only the first slice of a large stack. The others follow its pixels.
    let slice_count =
        if pages.len() == 1 && description.may_lack_headers { declared } else { pages.len() };
    let offset = contiguous_offset(&pages, first.layout(1)?.total_bytes());
    if declared > offset.map_or(pages.len(), |_| slice_count) {
        let cause = format!("the stack declares {declared} slices, but has {}", pages.len());
        let remedy = "copy or export it again; if it has a file for each slice, give their folder";
        return Err(IoError::new(ErrorKind::Truncated, cause, remedy));
    }
    let mut layout = first.layout(slice_count)?;
    let mut storage: Box<dyn Storage> = if let Some(offset) = offset {
        layout = first.stored_layout(slice_count, file.byte_order())?;
        layout.check_room(offset, file.size())?;
        Box::new(ArrayFile { path: path.to_owned(), offset, order: MemoryOrder::C })
    } else {
        let pages = pages.iter().map(|page| page.index).collect();
        Box::new(Stack::Pages { path: path.to_owned(), pages })
    };
    storage = reconcile(storage, &layout, &pages, tones, &mut notes);
    let pixels: Vec<_> =
        pages.iter().map(|it| Geometry::of_print(it.resolution, it.unit)).collect();
    // Some programs give only the first page its resolution.
    let is_each_stated = pages.iter().all(|page| page.resolution != [1.0; 2]);
    notes.extend(Geometry::check_slices(&pixels).filter(|_| is_each_stated));
    if description.is_one_wide && slice_count == 1 {
        layout.shape = [1, first.width, first.height];
        storage = Box::new(Reordered { stored: storage, axes: [1, 2, 0] });
    }
    let volume = Volume::new(path, layout, Channels::of_pixels(&layout), storage);
    Ok(volume.with_notes(notes).with_geometry(&geometry(&first, &description)))
}

fn rearranged<T: Clone>(items: &[T], order: &[usize]) -> Vec<T> {
    order.iter().map(|&place| items[place].clone()).collect()
}

/// Has a number mean the same in all slices, or warns that it may not.
fn reconcile(
    storage: Box<dyn Storage>,
    layout: &Layout,
    pages: &[Page],
    tones: Vec<Tones>,
    notes: &mut Vec<Note>,
) -> Box<dyn Storage> {
    if pages.iter().any(|page| page.is_turned != pages[0].is_turned) {
        notes.push(Note::ignored("the Orientation of some slices", "all are stacked as stored"));
    }
    let are_bytes = (layout.data_type, layout.components) == (DataType::U8, 1);
    if tones.iter().all(|it| *it == tones[0]) && !are_bytes {
        return storage;
    }
    if are_bytes && !Tones::differ_in_colour(&tones) {
        return tones::reconcile(storage, tones, notes);
    }
    let what = "a difference between the slices' palettes, or their WhiteIsZero,";
    notes.push(Note::ignored(what, "the numbers are taken as stored"));
    storage
}

/// The slices that the file promises, unless it holds several stacks. Images of one page each
/// are the slices of one stack, which was saved slice by slice.
fn declared_slices(Contents { pages, description, longest_image, .. }: &Contents) -> Result<usize> {
    let declared = description.images.first().map_or(1, |&slices| slices.max(1));
    let has_more_pages = pages.len() > if description.has_one_header { 1 } else { declared };
    if has_more_pages && *longest_image > 1 {
        let cause = format!(
            "the file holds several images or series: its first has {declared} of the slices"
        );
        return Err(IoError::unsupported(cause, "save each stack to a file of its own"));
    }
    Ok(declared)
}

fn geometry(page: &Page, description: &Description) -> Geometry {
    let geometry = description.geometry.clone().filter(|geometry| geometry.lengths != [0.0; 3]);
    let geometry = geometry.unwrap_or_else(|| Geometry::of_print(page.resolution, page.unit));
    Geometry { is_turned: page.is_turned, ..geometry }
}

/// Where the pixels start, if all the pages' form one uncompressed array.
fn contiguous_offset(pages: &[Page], page_bytes: u64) -> Option<u64> {
    let follows = |pair: &[Page]| {
        pair[0]
            .contiguous_offset
            .is_some_and(|at| pair[1].contiguous_offset == Some(at + page_bytes))
    };
    pages[0].contiguous_offset.filter(|_| pages.windows(2).all(follows))
}

pub(super) fn open_folder(path: &Path, Slices { mut files, mut notes }: Slices) -> Result<Volume> {
    let (mut pages, mut tones, mut geometries) = (Vec::<Page>::new(), Vec::new(), Vec::new());
    let mut first_description = None;
    for path in &files {
        let slice = only_page(&mut TiffFile::open(path)?).and_then(|slice| {
            slice.pages[0].check_fits(&pages.first().unwrap_or(&slice.pages[0]).layout(1)?)?;
            Ok(slice)
        });
        let slice = slice.map_err(|error| error.in_file(path))?;
        geometries.push(geometry(&slice.pages[0], &slice.description));
        pages.extend(slice.pages);
        tones.extend(slice.tones);
        first_description.get_or_insert(slice.description);
    }
    let description = first_description.unwrap_or_default();
    if let Some(order) = order::of_files(&files, &description) {
        (files, tones) = (rearranged(&files, &order), rearranged(&tones, &order));
        notes.retain(|note| !note.is_warning());
    } else if description.sources.windows(2).any(|pair| pair[0].file != pair[1].file) {
        let what = "OME's TiffData, which names other files than the folder has,";
        notes.push(Note::ignored(what, "the slices are stacked by their names"));
    }
    notes.extend(description.notes);
    notes.extend(Geometry::check_slices(&geometries));
    let layout = pages[0].layout(files.len())?;
    let storage = reconcile(Box::new(Stack::Files(files)), &layout, &pages, tones, &mut notes);
    let volume = Volume::new(path, layout, Channels::of_pixels(&layout), storage);
    Ok(volume.with_notes(notes).with_geometry(&geometries[0]))
}

fn only_page(file: &mut TiffFile) -> Result<Contents> {
    let contents = file.contents()?;
    let Contents { pages, description, .. } = &contents;
    let remedy = "give this file alone, or move it out of the folder";
    if let Some(second) = pages.get(1) {
        let cause = format!("this slice of a folder has {} pages", pages.len());
        return Err(IoError::unsupported(cause, remedy).at(Place::Page(second.index + 1)));
    }
    // A slice that was split off a stack may still describe all of it, but has no room for it.
    if let (Some(&slices @ 2..), Some(offset)) =
        (description.images.first(), pages[0].contiguous_offset)
        && description.may_lack_headers
        && pages[0].layout(slices).and_then(|stack| stack.check_room(offset, file.size())).is_ok()
    {
        let cause = format!("this slice of a folder is a stack of {slices} slices");
        return Err(IoError::unsupported(cause, remedy));
    }
    Ok(contents)
}

impl Stack {
    /// Fills `layers` from slice `first` on.
    fn fill(
        &self,
        first: usize,
        layout: &Layout,
        window: &Window,
        layers: &mut [u8],
    ) -> Result<()> {
        let layer_bytes = window.layer(0).len() * layout.voxel_bytes();
        let mut layers = (first..).zip(layers.chunks_exact_mut(layer_bytes));
        match self {
            Self::Pages { path, pages } => {
                let mut file = TiffFile::open(path)?;
                layers.try_for_each(|(z, layer)| file.read_layer(pages[z], layout, window, layer))
            }
            Self::Files(paths) => layers.try_for_each(|(z, layer)| {
                let mut file = TiffFile::open(&paths[z])?;
                only_page(&mut file)
                    .and_then(|slice| file.read_layer(slice.pages[0].index, layout, window, layer))
                    .map_err(|error| error.in_file(&paths[z]))
            }),
        }
    }
}

impl Storage for Stack {
    /// The bytes are in this machine's order.
    fn read(&self, layout: &Layout, window: &Window) -> Result<Vec<u8>> {
        let mut bytes = memory::zeroed_bytes(window.len() * layout.voxel_bytes())?;
        // Each thread walks the chain of pages from its start, so it takes one long share.
        let depth = window.shape()[2];
        let share = depth.div_ceil(rayon::current_num_threads());
        let share_bytes = bytes.len() / depth * share;
        let failure =
            bytes.par_chunks_mut(share_bytes).enumerate().find_map_first(|(index, layers)| {
                self.fill(window.start()[2] + index * share, layout, window, layers).err()
            });
        failure.map_or(Ok(bytes), Err)
    }
}
