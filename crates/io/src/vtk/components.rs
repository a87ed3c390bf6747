//! The names that an array gives its components.

use crate::Note;

/// A warning if the names are those of a tensor's components, but in another order than is read.
pub(crate) fn check_order(array: &str, names: &[String]) -> Option<Note> {
    let usual: &[&str] = match names.len() {
        3 => &["xx", "yy", "zz"],
        6 => &["xx", "yy", "zz", "xy", "yz", "xz"],
        9 => &["xx", "xy", "xz", "xy", "yy", "yz", "xz", "yz", "zz"],
        _ => return None,
    };
    let given: Vec<_> = names.iter().map(|name| axes_in(name)).collect::<Option<_>>()?;
    (given != usual).then(|| {
        let what = format!("the order {names:?} of the components of {array:?}");
        Note::ignored(what, format!("they are read as {}", usual.join(", ")))
    })
}

/// The two axes that a name such as `Kzx`, `k_13` or `Y` ends with, in ascending order.
fn axes_in(name: &str) -> Option<String> {
    let axis = |letter: char| match letter.to_ascii_lowercase() {
        'x' | '1' => Some('x'),
        'y' | '2' => Some('y'),
        'z' | '3' => Some('z'),
        _ => None,
    };
    let mut axes = name.trim().chars().rev().map_while(axis);
    let last = axes.next()?;
    let first = axes.next().unwrap_or(last);
    Some([first.min(last), first.max(last)].into_iter().collect())
}
