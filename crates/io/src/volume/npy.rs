//! A NumPy array as a volume.

use std::path::Path;

use wirebasket_mesh::Window;

use super::array::ArrayFile;
use super::channels::Channels;
use super::layout::Layout;
use super::opened::Volume;
use super::storage::Storage;
use crate::error::{IoError, Result};
use crate::npy::Header;
use crate::{DataType, Note, disk};

pub(super) fn open(path: &Path) -> Result<Volume> {
    let header = Header::read(&mut disk::open_at(path, 0)?)?;
    let array = ArrayFile { path: path.to_owned(), offset: header.offset, order: header.order };
    let layout = checked_layout(&header)?;
    let doubt = may_be_a_picture(&header, &layout, &array)?.then(|| {
        let [channels, width, height] = layout.shape;
        Note::Assumed(format!(
            "the array of shape ({height}, {width}, {channels}) is taken as a volume {channels} \
             voxels wide, but may be one picture in colour: if so, save one channel of it"
        ))
    });
    Ok(Volume::new(path, layout, Channels::implied_by(&layout)?, Box::new(array)).with_notes(doubt))
}

/// Whether the last of three axes may be red, green, blue and perhaps an opacity.
fn may_be_a_picture(header: &Header, layout: &Layout, array: &ArrayFile) -> Result<bool> {
    /// A volume this long and high is unlikely to be only 3 or 4 voxels wide.
    const LARGE: usize = 16;
    const LOOKED_AT: usize = 512;
    let [height, width, channels @ (3 | 4)] = header.axes[..] else { return Ok(false) };
    let middle = |length: usize| length.saturating_sub(LOOKED_AT) / 2;
    let start = [0, middle(width), middle(height)];
    let window = Window::new(start, [channels, width - start[1], height - start[2]]);
    let numbers = layout.data_type.floats(&array.read(layout, &window)?)?;
    let all = |test: fn(f64) -> bool| numbers.iter().copied().all(test);
    let are_levels = all(|x| x.fract() == 0.0 && (0.0..65536.0).contains(&x));
    let are_shares = all(|x| (0.0..=1.0).contains(&x) && (255.0 * x + 1e-3).fract() < 2e-3);
    let is_uniform = numbers.iter().all(|&x| x == numbers[0]);
    let is_bright = layout.data_type.size() <= 2 && !all(|x| x < 128.0) || numbers.contains(&255.0);
    Ok((are_levels || are_shares) && !is_uniform && (is_bright || width.min(height) >= LARGE))
}

/// The voxels that the header describes, which must be exactly what follows it.
pub(crate) fn checked_layout(header: &Header) -> Result<Layout> {
    let layout = layout_of(&header.axes, header.data_type)?;
    let contents = match Channels::implied_by(&layout)? {
        Channels::Colour => format!("{layout} (only one label each)"),
        _ => layout.to_string(),
    };
    header.check_size(layout.total_bytes(), &contents)?;
    Ok(layout)
}

fn layout_of(axes: &[usize], data_type: DataType) -> Result<Layout> {
    match *axes {
        [ny, nx] => Layout::new([nx, ny, 1], 1, data_type),
        [nz, ny, nx] | [nz, ny, nx, 1] => Layout::new([nx, ny, nz], 1, data_type),
        [nz, ny, nx, components @ (3 | 6)] => Layout::new([nx, ny, nz], components, data_type),
        [nz, ny, nx, 4] if !data_type.is_float() => Layout::new([nx, ny, nz], 4, data_type),
        _ => Err(IoError::unsupported(
            format!("the array has the shape {axes:?}"),
            "save it as (y, x), (z, y, x), (z, y, x, 3) or (z, y, x, 6)",
        )),
    }
}
