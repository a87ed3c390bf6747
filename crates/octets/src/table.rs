//! Vectors of four weights, as places in a table of the distinct ones.

#![allow(unsafe_code)]

use bytemuck::{Pod, Zeroable};

/// One SIMD vector, which never straddles two cache lines.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(32))]
struct Aligned([f64; 4]);

/// N vectors for each octet of a tile. The first value is zero.
#[derive(Clone)]
pub(crate) struct Table<const N: usize> {
    places: Vec<[u16; N]>,
    values: Vec<Aligned>,
}

/// The same, borrowed. A kernel keeps it in registers, and knows its length.
#[derive(Clone, Copy)]
pub(crate) struct View<'a, const N: usize> {
    places: &'a [[u16; N]],
    values: &'a [Aligned],
}

impl<'a, const N: usize> View<'a, N> {
    #[inline(always)]
    pub(crate) fn get(&self, octet: usize, entry: usize) -> &'a [f64; 4] {
        let place = usize::from(self.places[octet][entry]);
        debug_assert!(place < self.values.len());
        // SAFETY: this module stores no place but that of a value, and removes no value.
        &unsafe { self.values.get_unchecked(place) }.0
    }
}

impl<const N: usize> Table<N> {
    pub(crate) fn zeros(octets: usize) -> Self {
        Self { places: vec![[0; N]; octets], values: vec![Aligned::default()] }
    }

    #[inline(always)]
    pub(crate) fn view(&self, octets: usize) -> View<'_, N> {
        View { places: &self.places[..octets], values: &self.values }
    }

    #[inline(always)]
    pub(crate) fn get(&self, octet: usize, entry: usize) -> &[f64; 4] {
        self.view(self.places.len()).get(octet, entry)
    }

    pub(crate) fn bytes(&self) -> [&[u8]; 2] {
        [bytemuck::cast_slice(&self.places), bytemuck::cast_slice(&self.values)]
    }

    /// How many of all octets' weights are not zero.
    pub(crate) fn nonzeros(&self) -> usize {
        let count = |value: &Aligned| value.0.iter().map(|&weight| u8::from(weight != 0.0)).sum();
        let counts: Vec<u8> = self.values.iter().map(count).collect();
        self.places.as_flattened().iter().map(|&at| usize::from(counts[usize::from(at)])).sum()
    }

    /// The table of the `kept` octets. `is_cut` says of an octet, an entry and a place in it whether
    /// that weight becomes zero. It is asked only for those that are `touched`.
    pub(crate) fn restricted(
        &self,
        kept: impl ExactSizeIterator<Item = (usize, bool)>,
        is_cut: impl Fn(usize, usize, usize) -> bool,
    ) -> Self {
        let mut filling = Filling::new(kept.len());
        let mut moved = vec![None; self.values.len()];
        for (octet, is_touched) in kept {
            let places = std::array::from_fn(|entry| {
                let (old, value) = (self.places[octet][entry], self.get(octet, entry));
                if !is_touched {
                    return *moved[usize::from(old)].get_or_insert_with(|| filling.place_of(value));
                }
                let weight = |place| if is_cut(octet, entry, place) { 0.0 } else { value[place] };
                filling.place_of(&std::array::from_fn(weight))
            });
            filling.table.places.push(places);
        }
        filling.finish()
    }
}

impl Table<1> {
    #[inline(always)]
    pub(crate) fn is_set(&self, octet: usize) -> bool {
        self.places[octet] != [0]
    }

    /// For a table that began as [zeros](Self::zeros), in which no two octets share another value.
    pub(crate) fn add(&mut self, octet: usize, place: usize, weight: f64) {
        let [own] = &mut self.places[octet];
        if *own == 0 {
            *own = self.values.len() as u16;
            self.values.push(Aligned::default());
        }
        self.values[usize::from(*own)].0[place] += weight;
    }
}

/// A table in the making.
pub(crate) struct Filling<const N: usize> {
    table: Table<N>,
    /// The last place for each hash. A value that has lost its hash to another is just listed again.
    recent: Box<[u16; 1 << HASH_BITS]>,
}

/// The hashes then stay in the first cache, and three materials have few clashes.
const HASH_BITS: u32 = 12;

impl<const N: usize> Filling<N> {
    pub(crate) fn new(octets: usize) -> Self {
        let mut values = Vec::with_capacity(1 + N * octets);
        values.push(Aligned::default());
        let table = Table { places: Vec::with_capacity(octets), values };
        Self { table, recent: Box::new([0; _]) }
    }

    /// Adds the next octet.
    #[inline(always)]
    pub(crate) fn push(&mut self, values: &[[f64; 4]; N]) {
        let mut places = [0; N];
        for (place, value) in places.iter_mut().zip(values) {
            *place = self.place_of(value);
        }
        self.table.places.push(places);
    }

    #[inline(always)]
    fn place_of(&mut self, value: &[f64; 4]) -> u16 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let bits = |value: &[f64; 4], lane: usize| value[lane].to_bits();
        let mixed =
            (0..4).fold(0, |sum, lane| sum ^ bits(value, lane).rotate_right(15 * lane as u32));
        let recent = &mut self.recent[(mixed.wrapping_mul(ODD) >> (64 - HASH_BITS)) as usize];
        let known = &self.table.values[usize::from(*recent)].0;
        if (0..4).fold(0, |sum, lane| sum | bits(value, lane) ^ bits(known, lane)) != 0 {
            *recent = self.table.values.len() as u16;
            self.table.values.push(Aligned(*value));
        }
        *recent
    }

    pub(crate) fn finish(mut self) -> Table<N> {
        self.table.values.shrink_to_fit();
        self.table
    }
}
