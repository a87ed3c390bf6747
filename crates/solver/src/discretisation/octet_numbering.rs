//! Which of a grid's octets are stored, and which node is in which lane.

use std::array::from_fn;
use std::ops::Range;

use rayon::prelude::*;
use wirebasket_linalg::large_vector;
use wirebasket_octets::{Lane, Lanes};

use crate::layout::Boxes;
use crate::{NodeId, SubdomainId, UnknownId, Window};

/// Octets are numbered box by box, and with x fastest in each. A *site* is a place for an octet.
pub(crate) struct OctetNumbering {
    points: Window,
    sites: Window,
    /// What is added to a point's coordinates before they are halved, so that no octet is in two boxes.
    shift: [usize; 3],
    /// One more than the octet at each site, or zero.
    marks: Vec<u32>,
    /// These two are by octet.
    site_of: Vec<u32>,
    lanes: Vec<Lanes>,
}

/// Consecutive octets of one box.
pub(crate) struct BoxTile {
    pub(crate) octets: Range<usize>,
    pub(crate) subdomain: SubdomainId,
}

impl OctetNumbering {
    /// For the `active` ones of some points. A box with more than `most` octets gives several tiles.
    pub(crate) fn new(
        points: Window,
        active: &[bool],
        boxes: &Boxes,
        most: usize,
    ) -> (Self, Vec<BoxTile>) {
        let shift = boxes.cuts.parities();
        let sites_of = |points: &Window| match points.is_empty() {
            true => Window::default(),
            false => Window::new(
                from_fn(|axis| (points.start()[axis] + shift[axis]) / 2),
                from_fn(|axis| (points.end()[axis] + shift[axis]).div_ceil(2)),
            ),
        };
        let (marks, site_of, lanes) = Default::default();
        let mut numbering = Self { points, sites: sites_of(&points), shift, marks, site_of, lanes };
        let (lanes, sites) = (numbering.lanes_by_site(active), numbering.sites);

        let owners = boxes.cuts.owners_of(&points);
        let occupied = |(_, owned): &(SubdomainId, Window)| {
            let own = sites_of(owned);
            let lines = own.first_of_lines().map(|first| sites.index_of(first));
            let all = lines.flat_map(|first| first..first + own.shape()[0]);
            all.filter(|&site| !lanes[site].is_empty()).map(|site| site as u32).collect()
        };
        let by_box: Vec<Vec<u32>> = owners.par_iter().map(occupied).collect();
        let (mut tiles, mut first) = (Vec::new(), 0);
        for (&(subdomain, _), count) in owners.iter().zip(by_box.iter().map(Vec::len)) {
            let parts = count.div_ceil(most);
            let end = |part: usize| first + part * count / parts;
            tiles.extend((0..parts).map(|at| BoxTile { octets: end(at)..end(at + 1), subdomain }));
            first += count;
        }
        numbering.site_of = by_box.concat();
        numbering.lanes = numbering.site_of.par_iter().map(|&site| lanes[site as usize]).collect();
        numbering.mark_sites();
        (numbering, tiles)
    }

    fn lanes_by_site(&self, active: &[bool]) -> Vec<Lanes> {
        let (mut lanes, length) = (vec![Lanes::default(); self.sites.len()], self.sites.shape()[0]);
        lanes.par_chunks_mut(length.max(1)).enumerate().for_each(|(line, lanes)| {
            let first = self.first_point(self.sites.place_of(line * length));
            let skipped = self.points.start()[0].wrapping_sub(first[0]);
            for [y, z] in [[0, 0], [1, 0], [0, 1], [1, 1]] {
                let start =
                    [self.points.start()[0], first[1].wrapping_add(y), first[2].wrapping_add(z)];
                if !self.points.contains(start) {
                    continue;
                }
                let line = &active[self.points.index_of(start)..][..self.points.shape()[0]];
                let one = |x: usize, is_active: bool| Lanes::one_if(Lane::at([x, y, z]), is_active);
                let (odd, (pairs, last)) = (&line[..skipped], line[skipped..].as_chunks::<2>());
                odd.iter().for_each(|&is_active| lanes[0] = lanes[0] | one(1, is_active));
                last.iter().for_each(|&it| lanes[length - 1] = lanes[length - 1] | one(0, it));
                for (lanes, pair) in lanes[skipped..].iter_mut().zip(pairs) {
                    *lanes = *lanes | one(0, pair[0]) | one(1, pair[1]);
                }
            }
        });
        lanes
    }

    fn mark_sites(&mut self) {
        self.marks = large_vector(self.sites.len());
        self.site_of.iter().zip(1..).for_each(|(&site, mark)| self.marks[site as usize] = mark);
    }

    /// The number of octets.
    pub(crate) fn count(&self) -> usize {
        self.lanes.len()
    }

    /// Those of an octet that hold a node.
    #[inline]
    pub(crate) fn lanes(&self, octet: usize) -> Lanes {
        self.lanes[octet]
    }

    /// An octet's first point, which may lie before the grid's, and its six neighbours. It stands in
    /// for those that are missing.
    #[inline]
    pub(crate) fn surroundings(&self, octet: usize) -> ([usize; 3], [u32; 6]) {
        let (site, [nx, ny, _]) = (self.site_of[octet] as usize, self.sites.shape());
        let (place, strides) = (self.sites.place_of(site), [1, nx, nx * ny]);
        let neighbour = |side: usize| {
            let (axis, range) = (side / 2, self.sites.range(side / 2));
            let mark = match side % 2 {
                0 if place[axis] > range.start => self.marks[site - strides[axis]],
                1 if place[axis] + 1 < range.end => self.marks[site + strides[axis]],
                _ => 0,
            };
            mark.checked_sub(1).unwrap_or(octet as u32)
        };
        (self.first_point(place), from_fn(neighbour))
    }

    #[inline]
    fn first_point(&self, site: [usize; 3]) -> [usize; 3] {
        from_fn(|axis| (2 * site[axis]).wrapping_sub(self.shift[axis]))
    }

    #[inline]
    pub(crate) fn row_at(&self, node: NodeId) -> Option<UnknownId> {
        let point = self.points.place_of(node.index());
        let point: [usize; 3] = from_fn(|axis| point[axis] + self.shift[axis]);
        let octet =
            self.marks[self.sites.index_of(point.map(|it| it / 2))].checked_sub(1)? as usize;
        let lane = Lane::at(point.map(|it| it % 2));
        self.lanes[octet].contains(lane).then(|| UnknownId::new(lane.row(octet, self.count())))
    }

    #[inline]
    pub(crate) fn is_hole(&self, row: UnknownId) -> bool {
        let (octet, lane) = Lane::of_row(row.index(), self.count());
        !self.lanes[octet].contains(lane)
    }

    /// For a row that is no hole.
    #[inline]
    pub(crate) fn node_of(&self, row: UnknownId) -> NodeId {
        let (octet, lane) = Lane::of_row(row.index(), self.count());
        let first = self.first_point(self.sites.place_of(self.site_of[octet] as usize));
        NodeId::new(
            self.points.index_of(from_fn(|axis| first[axis].wrapping_add(lane.corner()[axis]))),
        )
    }

    /// The rows that are no holes, in the order of their nodes.
    pub(crate) fn by_node(&self) -> Vec<UnknownId> {
        NodeId::range(self.points.len()).filter_map(|node| self.row_at(node)).collect()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.points.len()
    }

    /// Without the rows that are not marked, and the octets that become empty.
    pub(crate) fn narrowed(&self, is_kept: &[bool]) -> Self {
        let kept = |octet: usize| {
            let lanes = self.lanes[octet] & Lanes::marked(is_kept, octet);
            (!lanes.is_empty()).then_some((self.site_of[octet], lanes))
        };
        let (site_of, lanes) = (0..self.count()).filter_map(kept).unzip();
        let mut narrowed = Self { marks: Vec::new(), site_of, lanes, ..*self };
        narrowed.mark_sites();
        narrowed
    }
}
