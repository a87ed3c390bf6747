//! The sizes of a preconditioner's levels, and what they cost.

use std::fmt;

/// How large a level is, on all ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LevelSize {
    pub(crate) unknowns: usize,
    pub(crate) links: usize,
}

impl LevelSize {
    /// A link is a pair of entries off the diagonal.
    pub fn new(unknowns: usize, links: usize) -> Self {
        Self { unknowns, links }
    }

    /// The rows of its matrix.
    pub fn unknowns(self) -> usize {
        self.unknowns
    }

    /// The pairs of entries off its diagonal.
    pub fn links(self) -> usize {
        self.links
    }

    /// The nonzeros of its matrix.
    pub fn nonzeros(self) -> usize {
        self.unknowns + 2 * self.links
    }
}

#[derive(Clone, Copy, Debug)]
struct Listed {
    size: LevelSize,
    visits: usize,
    solver: &'static str,
}

/// The levels of a preconditioner, the finest first. It prints as a table.
#[derive(Clone, Debug, Default)]
pub struct Hierarchy(Vec<Listed>);

impl Hierarchy {
    /// Adds a coarser level, which `solver` treats `visits` times in one application.
    pub fn push(&mut self, size: LevelSize, visits: usize, solver: &'static str) {
        self.0.push(Listed { size, visits, solver });
    }

    /// Adds levels that are applied `visits` times as a whole.
    pub(crate) fn append(&mut self, coarser: Self, visits: usize) {
        let visited = |level: Listed| Listed { visits: visits * level.visits, ..level };
        self.0.extend(coarser.0.into_iter().map(visited));
    }

    /// The size of each level.
    pub fn sizes(&self) -> impl Iterator<Item = LevelSize> {
        self.0.iter().map(|level| level.size)
    }

    /// The nonzeros of all levels, over those of the finest. It measures the memory.
    pub fn operator_complexity(&self) -> f64 {
        self.complexity(|_| 1)
    }

    /// The same with each level counted once for each visit. It measures the work of one cycle.
    pub fn cycle_complexity(&self) -> f64 {
        self.complexity(|level| level.visits)
    }

    fn complexity(&self, count: fn(&Listed) -> usize) -> f64 {
        let all: usize = self.0.iter().map(|level| count(level) * level.size.nonzeros()).sum();
        all as f64 / self.sizes().next().map_or(1, |finest| finest.nonzeros().max(1)) as f64
    }
}

impl fmt::Display for Hierarchy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "level     unknowns      nonzeros  visits  solver")?;
        for (number, Listed { size, visits, solver }) in self.0.iter().enumerate() {
            let (unknowns, nonzeros) = (size.unknowns, size.nonzeros());
            writeln!(out, "{number:5} {unknowns:12} {nonzeros:13} {visits:7}  {solver}")?;
        }
        let (operator, cycle) = (self.operator_complexity(), self.cycle_complexity());
        write!(out, "operator complexity {operator:.2}, cycle complexity {cycle:.2}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_cycle_complexity_counts_visits() {
        let (mut hierarchy, mut coarsest) = (Hierarchy::default(), Hierarchy::default());
        hierarchy.push(LevelSize::new(40, 80), 1, "Gauss–Seidel");
        coarsest.push(LevelSize::new(10, 20), 1, "Cholesky");
        hierarchy.append(coarsest, 2);
        let printed = hierarchy.to_string();
        assert!(
            printed.contains("    1           10            50       2  Cholesky"),
            "{printed}"
        );
        assert!(printed.ends_with("operator complexity 1.25, cycle complexity 1.50"), "{printed}");
    }
}
