//! A few lines for a person, on their own and at the top of the report.

use std::fmt;

use wirebasket_solver::{Axis, Method};

use crate::figures::{
    ContactFigures, Figures, Probe, Share, SolverFigures, TensorFigures, Transport,
};
use crate::text::{self, count, counted, duration, point, result, significant};

/// As a share of the gross flow.
const FLOW_ACCURACY: f64 = 1e-5;

/// A title and a table of names and values, which displays as aligned text.
#[derive(Clone, Debug)]
pub struct Summary {
    pub(crate) title: String,
    pub(crate) rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub name: String,
    pub value: String,
}

impl Summary {
    pub(crate) fn new(title: String) -> Self {
        Self { title, rows: Vec::new() }
    }

    pub(crate) fn row(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.rows.push(Row { name: name.into(), value: value.into() });
    }

    pub(crate) fn with_run(mut self, figures: &Figures) -> Self {
        match &figures.transport {
            Some(transport) => self.add_transport(transport),
            None => self.add_balance(figures),
        }
        self.add_materials(figures, "");
        self.add_solver(&figures.solver);
        self
    }

    /// The contacts and shares. `part` tells those of several solves apart.
    pub(crate) fn add_materials(&mut self, figures: &Figures, part: &str) {
        let short = |value: f64| if value.is_nan() { "none".into() } else { significant(value, 5) };
        for &ContactFigures { ref name, flow, gross_flow, jump, area } in &figures.contacts {
            // What is left where the two ways cancel is the iteration's error.
            let net = if flow.abs() < FLOW_ACCURACY * gross_flow { [0.0; 2] } else { [flow, jump] };
            let ([flow, jump], [gross, area]) = (net.map(short), [gross_flow, area].map(short));
            let passage =
                format!("flow {flow} (gross {gross}), mean jump {jump} over an area of {area}");
            self.row(format!("Contact {name}{part}"), passage);
        }
        for Share { name, share } in &figures.shares {
            self.row(format!("Share of {name}{part}"), short(*share));
        }
    }

    pub(crate) fn add_tensor(&mut self, figures: &TensorFigures) {
        let name = if figures.upper_tensor.is_some() { "Lower bound" } else { "Tensor" };
        self.add_matrix(name, figures.tensor);
        figures.upper_tensor.into_iter().for_each(|upper| self.add_matrix("Upper bound", upper));
        let principal = figures.principal_values.iter().zip(figures.principal_directions);
        for (number, (&value, direction)) in (1..).zip(principal) {
            let direction = direction.map(|part| (part * 1e4).round() / 1e4);
            let axis = format!("{} along {}", result(value), point(direction));
            self.row(format!("Principal value {number}"), axis);
        }
    }

    /// An entry has the decimals of the geometric mean of its two diagonal entries, whose error it shares.
    fn add_matrix(&mut self, name: &str, rows: [[f64; 3]; 3]) {
        let rounded = |i: usize, j: usize| {
            let last_digit = 10_f64.powf((rows[i][i] * rows[j][j]).sqrt().log10().floor() - 7.0);
            if last_digit > 0.0 {
                (rows[i][j] / last_digit).round() * last_digit
            } else {
                rows[i][j]
            }
        };
        let rows = [0, 1, 2].map(|i| [0, 1, 2].map(|j| result(rounded(i, j))));
        let width = rows.as_flattened().iter().map(String::len).max().unwrap_or(0);
        for (axis, row) in Axis::ALL.into_iter().zip(rows) {
            let row = row.map(|entry| format!("{entry:width$}")).join("  ");
            self.row(format!("{name}, row {axis}"), row.trim_end());
        }
    }

    pub(crate) fn add_solver(&mut self, figures: &SolverFigures) {
        self.add_method(figures);
        self.add_cost(figures);
    }

    fn add_transport(&mut self, transport: &Transport) {
        match transport.conductivity {
            0.0 => self.row("Conductivity", "0 (no path)"),
            conductivity => self.row("Conductivity", result(conductivity)),
        }
        if let Some(bounds) = &transport.bounds {
            let [lower, upper] = [bounds.lower_bound, bounds.upper_bound].map(result);
            self.row("Bounds", format!("{lower} to {upper}"));
        }
        if let Some(pores) = &transport.pores {
            self.row("Porosity", result(pores.porosity));
            self.row("Connected porosity", result(pores.connected_porosity));
            self.row("Formation factor", pores.formation_factor.map_or("none".into(), result));
            self.row("Tortuosity", pores.tortuosity.map_or("none".into(), result));
        }
    }

    fn add_balance(&mut self, figures: &Figures) {
        self.row("Energy", result(figures.energy));
        // A value at a side has only the solution's own accuracy, and the energy its square.
        let short = |value| significant(value, 5);
        for side in &figures.sides {
            self.row(format!("Inflow at {}", side.name), short(side.inflow));
        }
        figures.absorbed.into_iter().for_each(|absorbed| self.row("Absorbed", short(absorbed)));
        for side in &figures.sides {
            let ([min, max, mean], area) =
                ([side.min, side.max, side.mean].map(short), short(side.area));
            let values = match side.mean {
                mean if mean.is_nan() => "none".into(),
                _ if min == max => format!("{mean} over an area of {area}"),
                _ => format!("{min} to {max}, mean {mean} over an area of {area}"),
            };
            self.row(format!("u on {}", side.name), values);
        }
        for &Probe { position, u } in &figures.probes {
            let value = if u.is_nan() { "none: its piece is left out".into() } else { short(u) };
            self.row(format!("u at {}", point(position)), value);
        }
    }

    fn add_method(&mut self, figures: &SolverFigures) {
        let left_out = match figures.left_out {
            0 => String::new(),
            left_out => format!(", and {} left out", count(left_out)),
        };
        self.row("Unknowns", count(figures.unknowns) + &left_out);
        let coarse: Vec<_> = figures.levels.iter().skip(1).copied().map(count).collect();
        if figures.method == Method::Schwarz {
            self.row("Subdomains", count(figures.subdomains));
            if figures.coarse_dimension > 0 {
                self.row("Coarse dimension", coarse.join(", then "));
            }
        } else if !coarse.is_empty() {
            self.row("Coarser levels", coarse.join(", then "));
        }
        let verdict = if figures.converged { "" } else { ", not converged" };
        self.row("Iterations", count(figures.iterations) + verdict);
        self.row("Residual", significant(figures.residual, 2));
        if let Some(kappa) = figures.condition_estimate {
            self.row("Condition estimate", significant(kappa, 4));
        }
    }

    fn add_cost(&mut self, figures: &SolverFigures) {
        let [setup, solve] = [figures.setup_seconds, figures.solve_seconds].map(duration);
        let total = duration(figures.phases.iter().map(|phase| phase.seconds).sum());
        self.row("Time", format!("{total} (set-up {setup}, solve {solve})"));
        let threads = counted(figures.threads, "thread");
        let (workers, whose) = match figures.ranks {
            1 => (threads, ""),
            ranks => (format!("{ranks} ranks of {threads}"), " on the largest rank"),
        };
        self.row("Run on", format!("{workers}, {}", figures.instruction_set));
        if let Some(bytes) = figures.peak_memory_bytes {
            self.row("Peak memory", text::memory(bytes as f64) + whose);
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0);
        writeln!(formatter, "{}", self.title)?;
        self.rows.iter().try_for_each(|Row { name, value }| {
            // Padded by hand, since a width in the format may not exceed 16 bits.
            let gap = " ".repeat(width - name.chars().count());
            writeln!(formatter, "  {name}{gap}  {value}")
        })
    }
}
