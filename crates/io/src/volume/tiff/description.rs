//! What ImageJ, tifffile and OME say about a stack in its first page's description.

use crate::error::{IoError, Result};

/// The number of slices that the description promises. Stacks of more than one axis are refused.
pub(super) fn declared_slices(description: &str) -> Result<Option<usize>> {
    let number_after = |key: &str| description.split_once(key).and_then(|(_, rest)| number(rest));
    if description.starts_with("ImageJ=") {
        only_axis(["\nchannels=", "\nslices=", "\nframes="].into_iter().filter_map(number_after))?;
        Ok(number_after("\nimages="))
    } else if let Some(rest) = description.strip_prefix("{\"shape\": [") {
        let lengths = rest.split(']').next().unwrap_or_default().split(',');
        let long_axes: Vec<_> = lengths.filter_map(number).filter(|&length| length > 1).collect();
        only_axis(long_axes.into_iter().rev().skip(2))
    } else {
        // An OME stack may be spread over several files, so its size promises nothing.
        only_axis([" SizeC=\"", " SizeZ=\"", " SizeT=\""].into_iter().filter_map(number_after))?;
        Ok(None)
    }
}

fn number(text: &str) -> Option<usize> {
    text.trim_start().split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}

/// The one length above 1. Its name does not matter: writers often call z a channel or a time.
fn only_axis(lengths: impl Iterator<Item = usize>) -> Result<Option<usize>> {
    let mut long = lengths.filter(|&length| length > 1);
    match (long.next(), long.next()) {
        (Some(first), Some(second)) => Err(IoError::unsupported(
            format!("the pages form a hyperstack of {first} × {second} slices, channels or times"),
            "save one channel at one time as a plain stack",
        )),
        (only, _) => Ok(only),
    }
}
