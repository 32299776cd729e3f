//! The times as dots on a logarithmic axis, one system a line.

use std::fmt::Write;

use crate::Row;
use crate::programs::Timing;

const SERIES: [(&str, &str); 3] =
    [("multizero", "#1f4e9c"), ("Singular", "#e08a00"), ("Macaulay2", "#c1121f")];

fn across(milliseconds: f64) -> f64 {
    130.0 + 75.0 * (milliseconds.log10() + 3.0)
}

pub fn draw(rows: &[Row]) -> String {
    let bottom = 45 + 14 * rows.len();
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"700\" height=\"{}\" font-family=\"sans-serif\" font-size=\"11\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<text x=\"470\" y=\"19\">hollow: stopped unfinished</text>\n",
        bottom + 25
    );
    for (label, exponent) in
        ["10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s"].into_iter().zip(-2..)
    {
        let x = across(10f64.powi(exponent));
        _ = writeln!(
            svg,
            "<path d=\"M{x:.0} 32V{bottom}\" stroke=\"#ccc\"/><text x=\"{x:.0}\" y=\"{}\" text-anchor=\"middle\">{label}</text>",
            bottom + 14
        );
    }
    for ((name, colour), x) in SERIES.into_iter().zip((140..).step_by(110)) {
        _ = writeln!(
            svg,
            "<circle cx=\"{x}\" cy=\"15\" r=\"4\" fill=\"{colour}\"/><text x=\"{}\" y=\"19\">{name}</text>",
            x + 9
        );
    }
    for (row, y) in rows.iter().zip((45..).step_by(14)) {
        _ = writeln!(
            svg,
            "<path d=\"M125 {y}H690\" stroke=\"#eee\"/><text x=\"120\" y=\"{}\" text-anchor=\"end\">{}</text>",
            y + 4,
            row.name
        );
        for (timing, (_, colour)) in
            [&Timing::Milliseconds(row.ours), &row.singular, &row.macaulay2].into_iter().zip(SERIES)
        {
            let Some(time) = timing.at_least() else { continue };
            let (fill, radius) = if matches!(timing, Timing::Stopped) {
                ("none", if colour == SERIES[1].1 { 6 } else { 3 })
            } else {
                (colour, 3)
            };
            _ = writeln!(
                svg,
                "<circle cx=\"{:.0}\" cy=\"{y}\" r=\"{radius}\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.5\"/>",
                across(time)
            );
        }
    }
    svg + "</svg>\n"
}
