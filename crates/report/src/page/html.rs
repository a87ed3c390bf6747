//! The one place that writes HTML elements.

use colorous::Gradient;

use super::modes::Modes;
use super::{Fact, Phase, Report, Share, solver_plots};
use crate::chart::canvas::Canvas;
use crate::text::Escaped;
use crate::{HeatMap, Plot, Scale, number};

const STYLE: &str = include_str!("style.css");
/// Has the browser itself hold the page to running nothing and loading nothing.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub(super) fn page(report: &Report) -> String {
    let title = Escaped(&report.title);
    let body = [
        paragraphs("warning", &report.warnings),
        section("Summary", summary(&report.summary) + &paragraphs("note", &report.notes)),
        section("Shares of the energy", shares(&report.shares)),
        section("Coefficient α", slices(&report.coefficient, Scale::Log, colorous::VIRIDIS)),
        section("Solution u", slices(&report.solution, Scale::Linear, colorous::PLASMA)),
        section("Flux magnitude |α∇u|", slices(&report.flux, Scale::Linear, colorous::INFERNO)),
        section("Solver", solver(report)),
        section("Added modes", report.modes.as_ref().map(modes).unwrap_or_default()),
    ]
    .concat();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<header><p>Wirebasket report</p><h1>{title}</h1></header>
{body}</body>
</html>
"#
    )
}

/// Nothing, if there is no content.
fn enclosed(opening: &str, content: String, closing: &str) -> String {
    if content.is_empty() { content } else { format!("{opening}\n{content}{closing}\n") }
}

fn section(heading: &str, content: String) -> String {
    enclosed(&format!("<section><h2>{heading}</h2>"), content, "</section>")
}

fn panels(content: String) -> String {
    enclosed(r#"<div class="panels">"#, content, "</div>")
}

fn paragraphs(class: &str, texts: &[String]) -> String {
    texts.iter().map(|text| format!("<p class=\"{class}\">{}</p>\n", Escaped(text))).collect()
}

fn summary(facts: &[Fact]) -> String {
    let row = |Fact { name, value }: &Fact| {
        format!("<div><dt>{}</dt><dd>{}</dd></div>\n", Escaped(name), Escaped(value))
    };
    enclosed("<dl>", facts.iter().map(row).collect(), "</dl>")
}

fn slices(maps: &[HeatMap], scale: Scale, gradient: Gradient) -> String {
    let colours = HeatMap::shared_colours(maps, scale, gradient);
    panels(maps.iter().map(|map| map.draw_in(colours.as_ref()).to_svg()).collect())
}

fn solver(report: &Report) -> String {
    let convergence = solver_plots::convergence(&report.convergence, report.tolerance);
    let plots: String = convergence.iter().chain(&report.spectrum).map(Plot::to_svg).collect();
    panels(plots + &phases(&report.phases))
}

/// A row of a table of bars. The `length` is a share of the room.
fn bar(name: &str, length: f64, value: &str) -> String {
    let bar = format!(r#"<div style="width:{:.1}%"></div>"#, 100.0 * length);
    format!("<tr><th>{}</th><td class=\"bar\">{bar}</td><td>{value}</td></tr>\n", Escaped(name))
}

fn shares(shares: &[Share]) -> String {
    const MEANING: &str = "<p>Raising a material's α by 1%, or lowering a contact's resistance by 1%, \
                           raises the conductivity by its share of 1%.</p>";
    let row = |Share { name, fraction }: &Share| {
        bar(name, *fraction, &format!("{}%", number::rounded(100.0 * fraction, 3)))
    };
    enclosed(
        &format!(r#"{MEANING}<table class="bars">"#),
        shares.iter().map(row).collect(),
        "</table>",
    )
}

fn phases(phases: &[Phase]) -> String {
    let total: f64 = phases.iter().map(|phase| phase.seconds).sum();
    let longest = phases.iter().map(|phase| phase.seconds).fold(f64::MIN_POSITIVE, f64::max);
    let row =
        |Phase { name, seconds }: &Phase| bar(name, seconds / longest, &number::duration(*seconds));
    enclosed(
        r#"<table class="bars"><caption>Time by phase</caption>"#,
        phases.iter().map(row).collect(),
        &format!(
            r#"<tfoot><tr><th>total</th><td colspan="2">{}</td></tr></tfoot></table>"#,
            number::duration(total)
        ),
    )
}

fn modes(modes: &Modes) -> String {
    if modes.count() == 0 {
        return "<p>No modes were added.</p>\n".to_owned();
    }
    let caption = format!(
        "<p>{} in all. A disc's size and colour count the modes along its line of sight.</p>\n",
        modes.count()
    );
    caption + &panels(modes.projections().iter().map(Canvas::to_svg).collect())
}
