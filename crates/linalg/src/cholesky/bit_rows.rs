//! A small square pattern, as a set of bits for each row.

pub(super) struct BitRows {
    words: usize,
    bits: Vec<u64>,
}

impl BitRows {
    pub(super) fn new(size: usize) -> Self {
        Self { words: size.div_ceil(64), bits: vec![0; size * size.div_ceil(64)] }
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[u64] {
        &self.bits[row * self.words..][..self.words]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.bits[row * self.words..][..self.words]
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, row: usize, bit: usize) {
        self.bits[row * self.words + bit / 64] |= 1 << (bit % 64);
    }

    #[inline(always)]
    pub(super) fn count(&self, row: usize) -> usize {
        self.row(row).iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The lowest bit of a row that has none below its own number.
    pub(super) fn first(&self, row: usize) -> Option<usize> {
        let words = self.row(row);
        let word = (row / 64..self.words).find(|&word| words[word] != 0)?;
        Some(64 * word + words[word].trailing_zeros() as usize)
    }

    /// Adds a row's bits to a later row, but for that row's own.
    pub(super) fn pass_on(&mut self, row: usize, later: usize) {
        let (before, after) = self.bits.split_at_mut(later * self.words);
        after
            .iter_mut()
            .zip(&before[row * self.words..][..self.words])
            .for_each(|(sum, word)| *sum |= word);
        after[later / 64] &= !(1 << (later % 64));
    }
}

#[inline(always)]
pub(super) fn for_each_bit(words: &[u64], mut visit: impl FnMut(usize)) {
    for (index, &(mut word)) in words.iter().enumerate() {
        while word != 0 {
            visit(64 * index + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}
