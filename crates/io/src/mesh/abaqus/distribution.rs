//! A `*DISTRIBUTION`: numbers that vary from element to element.

use super::deck::Block;
use super::model::{Model, blocks_named};
use crate::error::Result;
use crate::frame::Tensor;

pub(super) struct Distribution {
    rows: Vec<Vec<f64>>,
    /// The row of each element.
    row_of: Vec<Option<usize>>,
}

fn over_elements<'a>(model: &Model<'a>) -> impl Iterator<Item = (usize, Block<'a>)> + use<'a> {
    let is_wanted = |block: Block<'_>| {
        block.choice("location", &["element", "node", "none"]) == Some("element")
    };
    blocks_named(model.scopes, "distribution").filter(move |&(_, block)| is_wanted(block))
}

pub(super) fn names(model: &Model<'_>) -> Vec<String> {
    over_elements(model).filter_map(|(_, block)| block.get("name")).map(str::to_owned).collect()
}

impl Distribution {
    /// The one of this name, in all instances. A line with no element gives the default.
    pub fn read(model: &Model<'_>, name: &str) -> Result<Option<Self>> {
        let mut rows: Vec<Vec<f64>> = Vec::new();
        let mut row_of = vec![None; model.elements.len()];
        let (mut defaults, mut last_default) = (vec![None; model.scopes.len()], None);
        for (scope, block) in over_elements(model) {
            let is_wanted = block.required("name")?.eq_ignore_ascii_case(name);
            for line in block.data().filter(|_| is_wanted) {
                let (row, values) = (Some(rows.len()), line.floats(1)?);
                if let Some(first) = rows.first().filter(|first| first.len() != values.len()) {
                    return Err(line.malformed(format!("expected {} values", first.len())));
                }
                rows.push(values);
                match line.fields().next().unwrap_or_default() {
                    "" => (defaults[scope], last_default) = (row, row),
                    field => (model.element_labels.resolve(scope, field, line)?.into_iter())
                        .for_each(|index| row_of[index] = row),
                }
            }
        }
        for (row, element) in row_of.iter_mut().zip(&model.elements) {
            *row = row.or(defaults[element.scope]).or(last_default);
        }
        Ok((!rows.is_empty()).then_some(Self { rows, row_of }))
    }

    /// The numbers in each row.
    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    pub fn get(&self, element: usize) -> Option<&[f64]> {
        Some(&self.rows[self.row_of[element]?])
    }
}

/// From 1, 3 or 6 numbers in Abaqus's order.
pub(super) fn tensor_of(numbers: &[f64]) -> Tensor {
    match *numbers {
        [xx, xy, yy, xz, yz, zz] => [xx, yy, zz, xy, yz, xz],
        _ => crate::frame::tensor_of(numbers),
    }
}
