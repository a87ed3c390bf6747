//! The links from a batch's rows to the unknowns around it.

use wirebasket_graph::UnknownId;

use super::block::{Block, Coupling};

/// How many distant parts of a list take turns.
const STRIPS: usize = 8;

/// Which of the values around a block are read. The others count as zero.
#[derive(Clone, Copy)]
pub(crate) enum Known {
    /// Those that a first sweep has reached before the block.
    Earlier,
    All,
}

pub(super) struct Couplings {
    /// Those to earlier unknowns come first.
    list: Box<[Coupling]>,
    earlier: usize,
}

impl Couplings {
    /// Rows are counted by row of a block and then by lane.
    pub(super) fn new(
        blocks: &[Block],
        lanes: usize,
        is_earlier: impl Fn(UnknownId) -> bool,
    ) -> Self {
        let count = blocks.iter().map(|block| block.couplings.len()).sum();
        let (mut earlier, mut later) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (block, lane) in blocks.iter().zip(0..) {
            for coupling in &block.couplings {
                let part = if is_earlier(coupling.outside) { &mut earlier } else { &mut later };
                part.push(Coupling { row: coupling.row * lanes as u32 + lane, ..*coupling });
            }
        }
        let mut list = Vec::with_capacity(count);
        let rows = lanes * blocks[0].unknowns.len();
        for part in [&earlier, &later] {
            if count > 2 * rows { interleave(part, &mut list) } else { list.extend(part) }
        }
        Self { list: list.into(), earlier: earlier.len() }
    }

    #[inline]
    pub(super) fn to(&self, known: Known) -> &[Coupling] {
        match known {
            Known::Earlier => &self.list[..self.earlier],
            Known::All => &self.list,
        }
    }
}

/// Where a row has many couplings, neighbours in the list would wait for each other to add to it.
fn interleave(couplings: &[Coupling], list: &mut Vec<Coupling>) {
    let length = couplings.len() / STRIPS;
    for step in 0..length {
        list.extend((0..STRIPS).map(|strip| couplings[strip * length + step]));
    }
    list.extend(&couplings[STRIPS * length..]);
}
