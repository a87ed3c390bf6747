//! The report. What the first rank collects for it has a fixed size, whatever the problem's.

mod enrichment;
mod page;
mod slice;

pub use self::enrichment::Enrichment;
pub use self::page::Page;
pub use self::slice::Slice;
