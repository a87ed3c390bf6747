//! Tables of text, apart from the format that they are written in.

mod latex;
mod markdown;

pub(crate) use latex::latex;
pub(crate) use markdown::markdown;

const TITLE: &str = "Wirebasket beside the paper";

/// Tables that share a caption.
#[derive(Clone, Debug)]
pub struct Section {
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(crate) tables: Vec<Table>,
}

/// The first column names the rows, and the others hold figures.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) heading: String,
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    text: String,
    is_bold: bool,
}

impl Cell {
    pub(crate) fn new(text: impl ToString) -> Self {
        Self { text: text.to_string(), is_bold: false }
    }

    pub(crate) fn bold_if(self, is_bold: bool) -> Self {
        Self { is_bold, ..self }
    }
}
