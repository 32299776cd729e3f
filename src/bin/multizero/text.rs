//! Reports in words.

use multizero::scalar::{Precision, Rational};
use multizero::{
    AlgebraicPoint, Branches, Certificate, Claim, Degree, Error, Isolation, MilnorNumbers,
    Monomial, Number, Order, Polynomial, Site, Structure, System,
};

/// Longer lists are cut short; `--json` has them whole.
const MOST_LINES: usize = 40;
const MOST_DUAL_TERMS: usize = 400;

/// A label with its lines beside it.
fn field(label: &str, lines: impl IntoIterator<Item = String>) -> String {
    labelled(label, lines.into_iter().collect())
}

fn labelled(label: &str, mut lines: Vec<String>) -> String {
    if lines.len() > MOST_LINES {
        let more = format!("… and {} more (see --json)", lines.len() - MOST_LINES / 2);
        lines.splice(MOST_LINES / 2.., [more]);
    }
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("{label:<18}{line}\n")).collect()
}

/// Breaks text into lines of about 80 characters.
fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + word.len() < 80) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.into()),
        }
    }
    lines
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    wrapped(&items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

fn digits_of(precision: &str) -> Option<usize> {
    match precision {
        "f64" => Some(17),
        "dd" => Some(33),
        _ => None,
    }
}

fn coordinates(label: &str, system: &System, point: &[Number], digits: Option<usize>) -> String {
    let value = |x: &Number| digits.map_or_else(|| x.clone(), |digits| x.rounded(digits));
    field(
        label,
        system.variables().iter().zip(point).map(|(name, x)| format!("{name} = {}", value(x))),
    )
}

pub fn structure<T: Precision>(structure: &Structure<T>) -> String {
    let (precision, point) = (structure.precision(), structure.reported_point());
    let digits = (precision != Rational::NAME).then_some(6);
    let is_multiple = structure.multiplicity() > 1;
    let dual = is_multiple.then(|| structure.dual_basis_text(digits, MOST_DUAL_TERMS)).flatten();
    root_and_bases(
        structure.system(),
        &point,
        precision,
        &structure.hilbert(),
        structure.ring().basis(),
        dual,
    )
}

fn root_and_bases(
    system: &System,
    point: &[Number],
    precision: &str,
    hilbert: &[usize],
    basis: &[Monomial],
    dual: Option<Vec<String>>,
) -> String {
    let (multiplicity, depth, breadth) =
        (basis.len(), hilbert.len() - 1, hilbert.get(1).unwrap_or(&0));
    let mut report = coordinates("root", system, point, None);
    report += &field("precision", [precision.into()]);
    if multiplicity == 1 {
        return report + &field("multiplicity", ["1 (a simple root)".into()]);
    }
    report +=
        &field("multiplicity", [format!("{multiplicity} (depth {depth}, breadth {breadth})")]);
    report += &field("Hilbert function", list(hilbert));
    let mut basis = list(basis.iter().map(|b| b.to_text(system.variables())));
    if point.iter().any(|x| *x != 0.into()) {
        basis.push("(each variable stands for its offset from the root)".into());
    }
    let too_long =
        || vec![format!("more than {MOST_DUAL_TERMS} terms; `structure --json` lists up to 20000")];
    report + &field("primal basis", basis) + &field("dual basis", dual.unwrap_or_else(too_long))
}

pub fn orders(orders: &[Order], precision: &str) -> String {
    let is_exact = precision == Rational::NAME;
    let value = |value: Option<f64>| {
        value.filter(|_| !is_exact).map_or_else(|| "-".into(), |value| format!("{value:.1e}"))
    };
    let row = |[order, size, kept, dropped]: [String; 4]| {
        format!("{order:<7}{size:<12}{kept:<16}{dropped}")
    };
    let rows = (1..).zip(orders).map(|(t, order): (usize, _)| {
        row([
            t.to_string(),
            format!("{}×{}", order.rows, order.columns),
            value(order.kept),
            value(order.dropped),
        ])
    });
    field(
        "matrices",
        [row(["order", "size", "smallest kept", "largest dropped"].map(String::from))]
            .into_iter()
            .chain(rows),
    )
}

/// Each variable with its range.
pub fn sides(
    system: &System,
    bounds: &[[Rational; 4]],
    show: fn(&Rational) -> String,
) -> Vec<String> {
    let side = |(name, ends): (&String, &[Rational; 4])| match ends.each_ref().map(show) {
        [a, b, c, d] if c == "0" && d == "0" => format!("{name} ∈ [{a}, {b}]"),
        [a, b, c, d] => format!("{name} ∈ [{a}, {b}] + [{c}, {d}]*i"),
    };
    system.variables().iter().zip(bounds).map(side).collect()
}

pub fn certificate(certificate: &Certificate, isolation_failure: Option<&str>) -> String {
    let (names, is_exact) = (certificate.system().variables(), certificate.claim() == Claim::Exact);
    let mut report =
        certificate.algebraic_point().map(|point| exact_root(names, point)).unwrap_or_default();
    report +=
        &field("box", sides(certificate.system(), &certificate.bounds(), Rational::to_string));
    if !is_exact {
        report += &field("perturbation", [format!("at most {:.2}", certificate.perturbation())]);
    }
    report += &field("claim", wrapped(&format!("{}. {certificate}", certificate.claim())));
    match (certificate.isolation(), isolation_failure) {
        (Some(count), _) => report + &isolation(names, count),
        (None, Some(reason)) => report + &field("isolation", [format!("not proved: {reason}")]),
        (None, None) if is_exact || names.len() != certificate.system().equation_count() => report,
        (None, None) => {
            report
                + &field(
                    "isolation",
                    ["not proved; `certify --isolate` works longer, and says why".into()],
                )
        }
    }
}

fn exact_root(names: &[String], point: &AlgebraicPoint) -> String {
    /// Enough to tell the roots of most polynomials apart; the box does so for all.
    const DIGITS: usize = 10;
    let mut name = String::from("t");
    while names.contains(&name) {
        name.push('_');
    }
    let text = |polynomial: &Polynomial| polynomial.to_text(&[&name]);
    let [re, im] = point.generator().parts().map(|part| {
        Number::from(part.real_midpoint().unwrap_or_default().into_owned()).rounded(DIGITS)
    });
    let generator =
        format!("where {} = 0 and {name} ≈ {}", text(point.polynomial()), Number::complex(re, im));
    let lines =
        names.iter().zip(point.coordinates()).map(|(x, value)| format!("{x} = {}", text(value)));
    field("exactly", lines.chain([generator]).flat_map(|line| wrapped(&line)))
}

fn isolation(names: &[String], isolation: &Isolation) -> String {
    let radii = isolation.smallest_radii().iter().zip(isolation.radii());
    let line = |(name, (inner, outer)): (&String, (&Rational, &Rational))| {
        format!("{name}: {inner} to {outer}")
    };
    let is_uniform =
        radii.clone().all(|pair| pair == (isolation.smallest_radius(), isolation.largest_radius()));
    field("isolation", wrapped(&isolation.to_string()))
        + &field("radii", names.iter().zip(radii).filter(|_| !is_uniform).map(line))
}

fn at_site(system: &System, site: &Site, digits: Option<usize>, fields: &str) -> String {
    let evidence = if site.is_proved() {
        "proved in exact arithmetic".into()
    } else {
        format!("numerical, in {}", site.precision())
    };
    coordinates(
        "point",
        system,
        site.point(),
        digits_of(site.precision()).filter(|_| digits.is_none()),
    ) + fields
        + &field("evidence", [evidence])
}

pub fn degree(system: &System, degree: &Degree, digits: Option<usize>) -> String {
    let Degree { positive, negative, .. } = degree;
    let signature =
        format!("{} ({positive} positive and {negative} negative eigenvalues)", degree.degree);
    at_site(
        system,
        &degree.site,
        digits,
        &(field("multiplicity", [(positive + negative).to_string()])
            + &field("degree", [signature])),
    )
}

pub fn branches(system: &System, branches: &Branches, digits: Option<usize>) -> String {
    at_site(
        system,
        &branches.site,
        digits,
        &field("half-branches", [branches.half_branches.to_string()]),
    )
}

pub fn milnor(system: &System, numbers: &MilnorNumbers, digits: Option<usize>) -> String {
    let fields = field("Milnor number", [numbers.milnor.to_string()])
        + &field("Tjurina number", [numbers.tjurina.to_string()]);
    at_site(system, &numbers.site, digits, &fields)
}

/// Where a root that is not isolated lies, as far as that is known.
pub fn set_of_roots(system: &System, error: &Error) -> String {
    let Error::NotIsolated { point, dimension, .. } = error else { return String::new() };
    let point = point.as_ref().map(|point| coordinates("point", system, point, None));
    point.unwrap_or_default()
        + &field("dimension", dimension.map(|dimension| dimension.to_string()))
}

/// What `verify` proved of one entry.
pub fn verified(proof: &Certificate) -> String {
    coordinates("point", proof.system(), proof.point(), None) + &certificate(proof, None)
}
