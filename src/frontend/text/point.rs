//! The answer at one point, in words.

use super::fields::{field, fits, list, one_each, start_of, wrapped, wrapped_sum};
use super::location::is_only_point;
use super::notation::{as_decimal, in_decimals, in_one_style};
use crate::local::MOST_DUAL_TERMS;
use crate::scalar::{Precision, Rational};
use crate::{
    AlgebraicPoint, Branches, Certificate, Claim, Degree, Error, Isolation, MilnorNumbers, Number,
    Order, Polynomial, ProofRoute, Root, Site, Structure, System,
};

/// A dual basis with more terms is not written out even in part.
const MOST_TERMS_SHOWN: usize = 2000;

fn digits_of(precision: &str) -> Option<usize> {
    match precision {
        "f64" => Some(17),
        "dd" => Some(33),
        _ => None,
    }
}

/// Each coordinate with `=` if it is the root's own, and with `≈` if it may be rounded.
fn coordinates(label: &str, system: &System, point: &[Number], is_exact: bool) -> String {
    let sign = if is_exact { '=' } else { '≈' };
    let line = |(name, x): (&String, &Number)| format!("{name} {sign} {x}");
    field(label, in_one_style(one_each(system.variables().iter().zip(point).map(line)), None))
}

fn is_reported_exactly(root: &Certificate) -> bool {
    root.claim() == Claim::Exact && is_only_point(root.root_bounds().as_deref(), root.point())
}

fn refined_root<T: Precision>(structure: &Structure<T>, proof: Option<&Certificate>) -> String {
    let system = structure.system();
    let remark = if system.has_intervals() {
        wrapped("(for one choice of the interval coefficients; others move the root)")
    } else if structure.shown_digits() == Some(system.most_digits()) {
        wrapped("(the constants among the coefficients are not held to more digits)")
    } else {
        Vec::new()
    };
    let point = structure.reported_point();
    let is_exact = structure.exact_point() == Some(&point)
        && proof.is_none_or(|proof| proof.claim() == Claim::Exact);
    coordinates("root", system, &point, is_exact) + &field("", remark)
}

/// The multiplicity, the root, the bases, and the matrix of each order.
pub fn structure<T: Precision>(structure: &Structure<T>) -> String {
    let text = multiplicity(&structure.hilbert())
        + &refined_root(structure, None)
        + &details(structure, true);
    match structure.is_ring_ready() {
        true => text + &orders(structure.orders(), structure.precision()),
        false => text,
    }
}

/// The answer and what is proved of it, before the bases.
pub fn root<T: Precision>(root: &Root<T>) -> String {
    let first = match root.certificate().route() {
        ProofRoute::BranchPoint => field("multiplicity", ["none (a branch point)".into()]),
        _ => multiplicity(&root.hilbert()),
    };
    first
        + &claim(root.certificate())
        + &refined_root(root, Some(root.certificate()))
        + &enclosures(root.certificate(), root.isolation_failure())
        + &details(root, false)
}

fn multiplicity(hilbert: &[usize]) -> String {
    let Some(breadth) = hilbert.get(1) else {
        return field("multiplicity", ["1 (a simple root)".into()]);
    };
    let (sum, depth) = (hilbert.iter().sum::<usize>(), hilbert.len() - 1);
    field("multiplicity", [format!("{sum} (depth {depth}, breadth {breadth})")])
        + &field("Hilbert function", list(hilbert))
}

/// The precision and the bases. Unless it `may_compute` the multiplication table, it shows a dual basis only if that is ready.
fn details<T: Precision>(structure: &Structure<T>, may_compute: bool) -> String {
    let precision = field("precision", [structure.precision().into()]);
    if structure.multiplicity() == 1 {
        return precision;
    }
    let names = structure.system().variables();
    let dual = match may_compute || structure.is_ring_ready() {
        true => dual_basis(structure),
        false => vec!["not needed for the proof: `structure` computes it".into()],
    };
    let ring = structure.is_ring_ready().then(|| structure.try_ring().ok()).flatten();
    let basis = ring.map_or(structure.basis(), |ring| ring.basis());
    let mut primal = list(basis.iter().map(|member| member.to_text(names)));
    if structure.reported_point().iter().any(|x| *x != 0.into()) {
        primal.push("(each variable stands for its offset from the root)".into());
    }
    precision + &field("primal basis", primal) + &field("dual basis", dual)
}

fn dual_basis<T: Precision>(structure: &Structure<T>) -> Vec<String> {
    const WHOLE_IN: &str = "the JSON report of `structure`";
    let digits = (structure.precision() != Rational::NAME).then_some(6);
    let Some(elements) = structure.dual_basis_text(digits, MOST_TERMS_SHOWN) else {
        return vec![format!(
            "over {MOST_TERMS_SHOWN} terms: {WHOLE_IN} has up to {MOST_DUAL_TERMS}"
        )];
    };
    let elements = in_one_style(elements, digits);
    let lines = Vec::from_iter(elements.iter().flat_map(|element| wrapped_sum(element)));
    if fits(&lines) { lines } else { start_of(&elements, WHOLE_IN) }
}

fn orders(orders: &[Order], precision: &str) -> String {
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
            .chain(one_each(rows)),
    )
}

/// Each variable with its range.
pub(super) fn sides(names: &[String], bounds: &[[Rational; 4]]) -> Vec<String> {
    let show = |end: &Rational| match is_infinite(end) {
        true => end.to_f64().to_string(),
        false => as_decimal(end).unwrap_or_else(|| end.to_string()),
    };
    let side = |(name, ends): (&String, &[Rational; 4])| match ends.each_ref().map(show) {
        [a, b, c, d] if c == "0" && d == "0" => format!("{name} ∈ [{a}, {b}]"),
        [a, b, c, d] => format!("{name} ∈ [{a}, {b}] + [{c}, {d}]*i"),
    };
    names.iter().zip(bounds).map(side).collect()
}

/// Whether the end of a side is ±2¹⁰²⁴, which stands for infinity.
pub(super) fn is_infinite(end: &Rational) -> bool {
    Rational::from_float(2f64.powi(f64::MAX_EXP - 1)) == Some(end.abs() / Rational::from(2))
}

fn claim(certificate: &Certificate) -> String {
    field("claim", wrapped(&format!("{}. {certificate}", certificate.claim())))
}

/// Where the root is proved to lie, and how many roots lie there.
fn enclosures(certificate: &Certificate, isolation_failure: Option<&str>) -> String {
    let (names, is_exact) = (certificate.system().variables(), certificate.claim() == Claim::Exact);
    let mut report =
        certificate.algebraic_point().map(|point| exact_root(names, point)).unwrap_or_default();
    let bounds = certificate.bounds();
    report += &match is_only_point(Some(&bounds), certificate.point()) {
        true => field("box", ["this point alone".into()]),
        false => field("box", one_each(sides(names, &bounds))),
    };
    if !is_exact {
        report += &field("perturbation", [format!("at most {:.2}", certificate.perturbation())]);
    }
    let unproved = match (certificate.isolation(), isolation_failure) {
        (Some(count), _) => return report + &isolation(names, count),
        (None, Some(reason)) => format!("not proved: {reason}"),
        _ if is_exact || names.len() != certificate.system().equation_count() => return report,
        _ => "not proved; `certify --isolate` works longer, and says why".into(),
    };
    report + &field("isolation", wrapped(&unproved))
}

fn exact_root(names: &[String], point: &AlgebraicPoint) -> String {
    /// Enough to tell the roots of most polynomials apart; the box does so for all.
    const DIGITS: usize = 10;
    let mut name = String::from("t");
    while names.contains(&name) {
        name.push('_');
    }
    let text = |polynomial: &Polynomial| polynomial.to_text(&[&name]);
    let values = names.iter().zip(point.coordinates());
    let mut lines = one_each(values.map(|(x, value)| format!("{x} = {}", text(value))));
    lines.push(format!("where {} = 0", text(point.polynomial())));
    let mut lines =
        Vec::from_iter(in_one_style(lines, None).iter().flat_map(|line| wrapped_sum(line)));
    if !fits(&lines) {
        let degree = point.polynomial().degree();
        lines = vec![format!(
            "polynomials in an algebraic number {name} of degree {degree} (see the JSON report)"
        )];
    }
    lines.push(format!("and {name} ≈ {:.DIGITS$}", in_decimals(point.generator(), DIGITS)));
    field("exactly", lines)
}

fn isolation(names: &[String], isolation: &Isolation) -> String {
    let radii = isolation.smallest_radii().iter().zip(isolation.radii());
    let line = |(name, (inner, outer)): (&String, (&Rational, &Rational))| {
        format!("{name}: {inner} to {outer}")
    };
    let is_uniform =
        radii.clone().all(|pair| pair == (isolation.smallest_radius(), isolation.largest_radius()));
    field("isolation", wrapped(&isolation.to_string()))
        + &field(
            "radii",
            in_one_style(one_each(names.iter().zip(radii).filter(|_| !is_uniform).map(line)), None),
        )
}

fn at_site(system: &System, site: &Site, digits: Option<usize>, fields: &str) -> String {
    let evidence = if site.is_proved() {
        "proved in exact arithmetic".into()
    } else {
        format!("numerical, in {}", site.precision())
    };
    let digits = digits_of(site.precision()).filter(|_| digits.is_none());
    let shown = |x: &Number| digits.map_or_else(|| x.clone(), |digits| in_decimals(x, digits));
    let point = Vec::from_iter(site.point().iter().map(shown));
    let is_exact = is_only_point(site.bounds().as_deref(), &point);
    fields.to_owned()
        + &field("evidence", [evidence])
        + &coordinates("point", system, &point, is_exact)
}

pub fn degree(system: &System, degree: &Degree, digits: Option<usize>) -> String {
    let Degree { positive, negative, .. } = degree;
    let signature =
        format!("{} ({positive} positive and {negative} negative eigenvalues)", degree.degree);
    at_site(
        system,
        &degree.site,
        digits,
        &(field("degree", [signature])
            + &field("multiplicity", [(positive + negative).to_string()])),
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

/// `None` at a smooth point.
pub(super) fn arnold_type(numbers: &MilnorNumbers) -> Option<String> {
    (numbers.milnor > 0)
        .then(|| numbers.arnold_type.map_or("not simple".into(), |name| name.to_string()))
}

pub fn milnor(system: &System, numbers: &MilnorNumbers, digits: Option<usize>) -> String {
    let fields = field("Milnor number", [numbers.milnor.to_string()])
        + &field("Tjurina number", [numbers.tjurina.to_string()])
        + &field("type", arnold_type(numbers));
    at_site(system, &numbers.site, digits, &fields)
}

/// Where a root that is not isolated lies, as far as that is known.
pub fn set_of_roots(system: &System, error: &Error) -> String {
    let Error::NotIsolated { point, dimension, .. } = error else { return String::new() };
    let point = point.as_ref().map(|point| coordinates("point", system, point, false));
    point.unwrap_or_default()
        + &field("dimension", dimension.map(|dimension| dimension.to_string()))
}

/// What `verify` proved of one entry.
pub(super) fn verified(proof: &Certificate) -> String {
    claim(proof)
        + &coordinates("point", proof.system(), proof.point(), is_reported_exactly(proof))
        + &enclosures(proof, None)
}
