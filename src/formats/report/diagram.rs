//! The pictures of a sweep: a bifurcation diagram, or the regions of two parameters by their number of roots.

use std::fmt::Write;

use super::branch_lines::{Node, lines};
use super::plot::{LEGEND_ROWS, Plot, SIDE, UNRESOLVED, shown_part};
use crate::kernel::Certificate;
use crate::runtime::sorted_set;
use crate::scalar::{Number, Precision, Range, Rational};
use crate::solve::{ParameterGrid, Sample, Sweep};
use crate::{Error, Result};

const BRANCH: &str = "#1f6fb4";
/// The radius of a simple root, in pixels.
const DOT: f64 = 1.8;
/// For the regions, from the fewest roots to the most. Neighbours differ in lightness too, and the list repeats if need be.
const REGIONS: [&str; 8] =
    ["#f6f1df", "#b7dcc8", "#5fb2c0", "#2f74b0", "#253a80", "#f0b04a", "#d1603d", "#7d2a5a"];
/// The margin of an unbounded diagram is one of this many parts of its half height.
const PARTS_OF_A_MARGIN: i64 = 10;
/// The keys in one row of the legend.
const KEYS_IN_A_ROW: usize = 5;

/// An SVG picture of the real roots of a sweep. For one range it is the bifurcation diagram of the variable with this number.
/// For two it shows the regions by their number of roots, and `variable` is not used. Incomplete samples are grey.
///
/// Only the samples are proved. The lines between them join nearest neighbours, and only guide the eye.
///
/// # Errors
/// [`Error::Invalid`] if there is no such variable, or its side of the box has no length.
pub fn draw_sweep<T: Precision>(sweep: &Sweep<T>, variable: usize) -> Result<String> {
    let has_box = sweep.grid.sides.is_some();
    let is_drawn = |root: &&Certificate| has_box || root.point().iter().all(Number::is_real);
    let mut columns = Vec::new();
    for sample @ Sample { parameter_values: parameters, solution } in sweep.samples() {
        let roots =
            solution.iter().flatten().map(|root| root.certificate()).filter(is_drawn).collect();
        columns.push(Drawn { parameters, roots, is_complete: sample.is_complete() });
    }
    match &sweep.grid.ranges[..] {
        [across, up] => Ok(regions(&sweep.grid, Plot::new([across.clone(), up.clone()]), &columns)),
        _ => diagram(&sweep.grid, &columns, variable),
    }
}

/// What is drawn of a sample.
struct Drawn<'a> {
    parameters: &'a [Rational],
    roots: Vec<&'a Certificate>,
    is_complete: bool,
}

fn title(samples: &[Drawn]) -> String {
    match samples.iter().filter(|sample| !sample.is_complete).count() {
        0 if samples.iter().all(|sample| sample.roots.is_empty()) => {
            format!("{} samples, none with a real root", samples.len())
        }
        0 => format!("{} samples, each proved complete", samples.len()),
        open => format!("{} samples, {open} not complete", samples.len()),
    }
}

fn coordinate(root: &Certificate, k: usize) -> Range {
    root.point()[k].ranges()[0].clone()
}

fn diagram(grid: &ParameterGrid, samples: &[Drawn], variable: usize) -> Result<String> {
    let name =
        grid.system.variables().get(variable).ok_or_else(|| {
            Error::Invalid(format!("the system has no variable number {variable}"))
        })?;
    let side = grid.sides.as_ref().map_or_else(Range::whole_line, |sides| sides[variable].clone());
    if side.lo == side.hi {
        return Err(Error::Invalid(format!(
            "the side of `{name}` has no length, and cannot be drawn"
        )));
    }
    let values =
        samples.iter().flat_map(|sample| &sample.roots).map(|root| coordinate(root, variable));
    let side = shown_part(&side, values, PARTS_OF_A_MARGIN);
    let mut plot = Plot::new([grid.ranges[0].clone(), side.clone()]);
    plot.axes();
    plot.frame([&grid.system.parameters()[0], name]);
    for sample in samples.iter().filter(|sample| !sample.is_complete) {
        plot.unresolved([[&sample.parameters[0]; 2], [&side.lo, &side.hi]]);
    }

    let place = |plot: &Plot, (sample, root): Node| {
        let Drawn { parameters, roots, .. } = &samples[sample];
        [plot.pixel(0, &parameters[0]), plot.pixel(1, &coordinate(roots[root], variable).lo)]
    };
    let mut path = String::new();
    for [from, to] in lines(&Vec::from_iter(samples.iter().map(points_of))) {
        let ([a, b], [c, d]) = (place(&plot, from), place(&plot, to));
        _ = write!(path, "M{a:.1} {b:.1}L{c:.1} {d:.1}");
    }
    _ = writeln!(
        plot.svg,
        "<path class=\"curve\" d=\"{path}\" fill=\"none\" stroke=\"{BRANCH}\" stroke-opacity=\"0.5\" stroke-width=\"1.5\"/>"
    );
    // The discs come last, so that no dot covers their labels.
    for is_simple in [true, false] {
        for (i, sample) in samples.iter().enumerate() {
            for (k, root) in sample.roots.iter().enumerate() {
                match (root.multiplicity(), is_simple) {
                    (1, true) => plot.dot("root", place(&plot, (i, k)), DOT, BRANCH),
                    (multiplicity @ 2.., false) => {
                        plot.disc("root", place(&plot, (i, k)), &multiplicity.to_string())
                    }
                    _ => {}
                }
            }
        }
    }

    plot.legend_of_roots(15.0, DOT, BRANCH);
    if samples.iter().any(|sample| !sample.is_complete) {
        plot.swatch([215.0, LEGEND_ROWS[0]], UNRESOLVED, "not complete");
    }
    Ok(plot.finish(&title(samples)))
}

/// The roots in floats; `None` unless they are all.
fn points_of(sample: &Drawn) -> Option<Vec<Vec<f64>>> {
    let point = |root: &&Certificate| {
        (0..root.point().len()).map(|k| coordinate(root, k).lo.to_f64()).collect()
    };
    sample.is_complete.then(|| sample.roots.iter().map(point).collect())
}

/// Each sample colours the cell around it.
fn regions(grid: &ParameterGrid, mut plot: Plot, samples: &[Drawn]) -> String {
    let count = |sample: &Drawn| sample.is_complete.then_some(sample.roots.len());
    let counts = sorted_set(samples.iter().filter_map(count).collect());
    let style =
        |count: Option<usize>| match count.and_then(|count| counts.binary_search(&count).ok()) {
            Some(rank) => format!("fill=\"{}\"", REGIONS[rank % REGIONS.len()]),
            None => UNRESOLVED.into(),
        };
    let cell = SIDE / (grid.steps - 1) as f64;
    plot.svg += "<g clip-path=\"url(#box)\" shape-rendering=\"crispEdges\">\n";
    // A column has one value of the first parameter, and one rectangle serves for each run of equal counts in it.
    for run in
        samples.chunks(grid.steps).flat_map(|column| column.chunk_by(|a, b| count(a) == count(b)))
    {
        let [x, y] =
            [0, 1].map(|axis| plot.pixel(axis, &run[run.len() - 1].parameters[axis]) - cell / 2.0);
        let (height, style) = (cell * run.len() as f64, style(count(&run[0])));
        _ = writeln!(
            plot.svg,
            "<rect class=\"region\" x=\"{x:.2}\" y=\"{y:.2}\" width=\"{cell:.2}\" height=\"{height:.2}\" {style}/>"
        );
    }
    plot.svg += "</g>\n";
    plot.frame([0, 1].map(|axis| grid.system.parameters()[axis].as_str()));

    let open = samples.iter().any(|sample| !sample.is_complete).then_some(None);
    let keys = counts.iter().copied().map(Some).chain(open);
    for (key, k) in keys.zip(0..KEYS_IN_A_ROW * LEGEND_ROWS.len()) {
        let words = key.map_or("unknown".into(), |count| {
            format!("{count} root{}", if count == 1 { "" } else { "s" })
        });
        let x = SIDE * (k % KEYS_IN_A_ROW) as f64 / KEYS_IN_A_ROW as f64 + 7.0;
        plot.swatch([x, LEGEND_ROWS[k / KEYS_IN_A_ROW]], &style(key), &words);
    }
    plot.finish(&title(samples))
}
