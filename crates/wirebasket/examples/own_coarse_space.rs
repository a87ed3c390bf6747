//! A new coarse space, beside the paper's two and the default.

use std::sync::Arc;

use wirebasket::{
    Coarse, CoarseSpace, Component, Error, Options, PaperCase, SchwarzError, Setting, Solver,
    Traces,
};

/// No eigenproblem: on each component, a function that is one on each cluster of strongly linked
/// unknowns. It suits two materials far apart, and has no bound for others.
struct Clusters {
    /// A link is strong if it has this share of the larger diagonal entry at its ends.
    strength: f64,
}

impl CoarseSpace for Clusters {
    fn traces(
        &self,
        setting: &Setting<'_>,
        component: Component<'_>,
    ) -> Result<Traces, SchwarzError> {
        let block = setting.block(component);
        let diagonal = block.diagonal();
        let mut clusters: Vec<usize> = (0..block.size()).collect();
        for link in block.links() {
            let [a, b] = link.ends();
            if link.weight() > self.strength * diagonal[a].max(diagonal[b]) {
                let (kept, merged) = (clusters[a], clusters[b]);
                clusters
                    .iter_mut()
                    .filter(|label| **label == merged)
                    .for_each(|label| *label = kept);
            }
        }

        let mut traces = Traces::on(component);
        for (place, cluster) in clusters.into_iter().enumerate() {
            traces.function(setting.function_on(component, cluster))[place] = 1.0;
        }
        Ok(traces)
    }
}

fn main() -> Result<(), Error> {
    let problem = PaperCase::FacesAndEdge.problem(32, PaperCase::CONTRAST).build()?;
    println!("space        dimension  iterations     κ");
    for (name, coarse) in [
        ("wire basket", Coarse::WireBasket),
        ("vertex", Coarse::Vertex),
        ("energy", Coarse::Energy),
        ("clusters", Coarse::Custom(Arc::new(Clusters { strength: 0.01 }))),
    ] {
        let solver = Solver::with_options(&problem, Options::paper(coarse))?;
        let solution = solver.solve()?;
        println!(
            "{name:11}  {:9}  {:10}  {:4.1}",
            solver.coarse_dimension(),
            solution.iterations(),
            solution.condition_estimate()
        );
    }
    Ok(())
}
