//! The octets of a small grid with holes, against a plain list of its links.

use std::array::from_fn;

use wirebasket_graph::{DisjointSets, UnknownId};
use wirebasket_linalg::{InstructionSet, Operator};

use crate::{Colour, Lane, Lanes, Octet, Octets};

/// The octets along each axis.
const SIDE: usize = 3;
const COUNT: usize = SIDE.pow(3);

type Point = [usize; 3];

/// From 0 to 1.
fn noise(seed: usize) -> f64 {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / (1_u64 << 53) as f64
}

fn row_of(point: Point) -> usize {
    let [x, y, z] = point.map(|place| place / 2);
    Lane::at(point.map(|place| place % 2)).row(x + SIDE * (y + SIDE * z), COUNT)
}

fn points() -> impl Iterator<Item = Point> {
    (0..8 * COUNT).map(|index| from_fn(|axis| index / (2 * SIDE).pow(axis as u32) % (2 * SIDE)))
}

fn moved(mut point: Point, axis: usize, steps: isize) -> Point {
    point[axis] = point[axis].wrapping_add_signed(steps);
    point
}

/// Two fifths are holes, so there are several components.
fn is_unknown(point: Point) -> bool {
    point.iter().all(|&place| place < 2 * SIDE) && noise(row_of(point)) > 0.4
}

fn weight_after(point: Point, axis: usize) -> f64 {
    let is_linked = is_unknown(point) && is_unknown(moved(point, axis, 1));
    if is_linked { 0.1 + noise(1000 + 3 * row_of(point) + axis) } else { 0.0 }
}

/// Each link's rows and weight.
fn links() -> Vec<([usize; 2], f64)> {
    let all = points().flat_map(|point| (0..3).map(move |axis| (point, axis)));
    all.filter(|&(point, axis)| weight_after(point, axis) > 0.0)
        .map(|(at, axis)| ([at, moved(at, axis, 1)].map(row_of), weight_after(at, axis)))
        .collect()
}

fn octets(set: InstructionSet) -> Octets {
    Octets::new(&[0..10, 10..11, 11..COUNT], set, |octet| {
        let site: Point = from_fn(|axis| octet / SIDE.pow(axis as u32) % SIDE);
        let point = |corner: Point| from_fn(|axis| 2 * site[axis] + corner[axis]);
        let neighbours = from_fn(|side| {
            let [x, y, z] = moved(site, side / 2, [-1, 1][side % 2]).map(|it| it.min(SIDE));
            (if [x, y, z].contains(&SIDE) { octet } else { x + SIDE * (y + SIDE * z) }) as u32
        });
        let weight = |axis: usize, layer: usize, link: usize| {
            let (a, b) = (link % 2, link / 2);
            let start = point([[0, a, b], [a, 0, b], [a, b, 0]][axis]);
            weight_after(moved(start, axis, layer as isize - 1), axis)
        };
        let weights = from_fn(|axis| from_fn(|layer| from_fn(|link| weight(axis, layer, link))));
        Octet::new(Lanes::passing(|lane| is_unknown(point(lane.corner()))), neighbours, weights)
    })
}

fn product_of(links: &[([usize; 2], f64)], x: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; x.len()];
    for &([a, b], weight) in links {
        product[a] += weight * (x[a] - x[b]);
        product[b] += weight * (x[b] - x[a]);
    }
    product
}

fn applied(octets: &Octets, x: &[f64]) -> Vec<f64> {
    let mut product = vec![f64::NAN; x.len()];
    octets.apply(x, &mut product);
    product
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
}

#[test]
fn the_product_and_the_energy_are_those_of_the_links_with_the_same_bits_everywhere() {
    let (x, mut links) = (Vec::from_iter((0..8 * COUNT).map(|row| noise(5000 + row))), links());
    let seam = [links[0].0[0], links[links.len() - 1].0[1]];
    links.push((seam, 0.7));
    let mut expected = product_of(&links, &x);
    expected[seam[0]] += 3.0 * x[seam[0]];
    let energy: f64 = links.iter().map(|&([a, b], weight)| weight * (x[a] - x[b]).powi(2)).sum();

    let product_by = |set| {
        let mut octets = octets(set);
        octets.add_links([(seam.map(UnknownId::new), 0.7)].into_iter());
        octets.add_grounds([(UnknownId::new(seam[0]), 3.0)].into_iter());
        let sums = octets.link_sums(0..x.len(), &x, &x);
        let in_two = octets.link_energy(0..44, &x) + octets.link_energy(44..x.len(), &x);
        assert_close(&[in_two, sums.product, sums.energy], &[energy; 3]);
        applied(&octets, &x)
    };
    let products: Vec<_> = InstructionSet::available().into_iter().map(product_by).collect();
    assert_close(&products[0], &expected);
    assert!(products.iter().all(|product| *product == products[0]));
}

#[test]
fn a_half_sweep_solves_the_rows_of_its_colour() {
    let mut octets = octets(InstructionSet::default());
    let rows = || points().filter(|&point| is_unknown(point)).map(row_of);
    octets.add_grounds(rows().map(|row| (UnknownId::new(row), 0.5)));
    let mut b = vec![0.0; octets.size()];
    rows().for_each(|row| b[row] = noise(7000 + row));
    for colour in Colour::BOTH {
        let mut x: Vec<f64> = (0..b.len()).map(noise).collect();
        let (red, black) = x.split_at_mut(4 * COUNT);
        let (own, other) = if colour == Colour::Red { (red, black) } else { (black, red) };
        for (tile, part) in octets.tiles().iter().zip(octets.split(own)) {
            octets.relax(tile, colour, &b, Some(other), part);
        }
        let half = 4 * COUNT * colour as usize..4 * COUNT * (colour as usize + 1);
        assert_close(&applied(&octets, &x)[half.clone()], &b[half]);
    }
}

#[test]
fn rows_share_a_component_only_if_free_rows_join_them() {
    let free: Vec<bool> = (0..8 * COUNT).map(|row| noise(9000 + row) > 0.2).collect();
    let mut sets = DisjointSets::new(free.len());
    let joining = links().into_iter().filter(|(ends, _)| ends.iter().all(|&row| free[row]));
    joining.for_each(|([a, b], _)| sets.join(a, b));
    let (_, expected) = sets.into_labels();
    let (_, found) = octets(InstructionSet::default()).components(&free, |_| true);
    let rows: Vec<usize> = points().filter(|&point| is_unknown(point)).map(row_of).collect();
    for (&a, &b) in rows.iter().flat_map(|a| rows.iter().map(move |b| (a, b))) {
        assert!(!free[a] || (found[a] == found[b]) == (expected[a] == expected[b]), "{a}, {b}");
    }
}

#[test]
fn a_restriction_drops_rows_with_their_links_and_empty_octets() {
    let is_kept =
        |row: usize| !Lane::of_row(row, COUNT).0.is_multiple_of(5) && noise(9000 + row) > 0.2;
    let mut marks = vec![false; 8 * COUNT];
    points()
        .filter(|&point| is_unknown(point))
        .map(row_of)
        .for_each(|row| marks[row] = is_kept(row));
    let mut octets = octets(InstructionSet::default());
    octets.restrict(&marks);

    let left: Vec<usize> = (0..COUNT).filter(|&it| !Lanes::marked(&marks, it).is_empty()).collect();
    let new_row = |row: usize| {
        let (octet, lane) = Lane::of_row(row, COUNT);
        lane.row(left.binary_search(&octet).unwrap(), left.len())
    };
    let kept = links().into_iter().filter(|(ends, _)| ends.iter().all(|&row| marks[row]));
    let kept: Vec<_> = kept.map(|(ends, weight)| (ends.map(new_row), weight)).collect();
    let x: Vec<f64> = (0..8 * left.len()).map(noise).collect();
    assert_close(&applied(&octets, &x), &product_of(&kept, &x));
}
