//! The part of a report that is about one point.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::deflate::Deflation;
use crate::geometry::{Branches, Degree, MilnorNumbers, Site};
use crate::kernel::{Certificate, Claim, CountWitness, Isolation, Witness};
use crate::local::{MOST_DUAL_TERMS, Order, Structure, StructureRoute};
use crate::prove::Root;
use crate::scalar::{
    DoubleDouble, Number, Precision, Rational, digits, in_decimals, times_power_of_two,
};
use crate::system::{Monomial, Polynomial, System, Units};

pub(super) const NO_ISOLATION: &str = "no isolation: ";

/// One result or one failure, as JSON keys. Each result type serialises with the keys of its entry.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Entry {
    pub(super) status: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) kind: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) parameters: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) multiplicity: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) real: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) may_be_outside: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) hilbert: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) depth: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) breadth: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) degree: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) branches: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) milnor: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) tjurina: Option<usize>,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub(super) arnold_type: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) value_bounds: Option<[String; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) proved: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) dimension: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) candidates: Vec<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) precision: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) route: Option<StructureRoute>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) proof_route: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) same_as: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) same_pose_as: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) point: Vec<[String; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) basis: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) dual_basis: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) orders: Vec<Order>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) system: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) isolation: Option<SavedIsolation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) certificate: Option<SavedCertificate>,
    /// In a list of singular points, critical points or bifurcations, the entry of the auxiliary system's root.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) singular_point: Option<Box<Entry>>,
    /// In a list under a tolerance, the entry that holds for all systems within it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) within_tolerance: Option<Box<Entry>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedCertificate {
    pub claim: Claim,
    #[serde(default)]
    statement: String,
    pub perturbation: String,
    #[serde(rename = "box")]
    pub sides: Vec<[String; 4]>,
    pub witness: Witness<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedIsolation {
    pub count: usize,
    pub radius: String,
    pub smallest_radius: String,
    /// One for each variable. Where they are left out, each is the single one above.
    pub radii: Option<Vec<String>>,
    pub smallest_radii: Option<Vec<String>>,
    #[serde(flatten)]
    pub recipe: CountWitness<String>,
}

pub(super) fn parts(point: &[Number]) -> Vec<[String; 2]> {
    point.iter().map(|x| x.parts().map(|part| part.to_string())).collect()
}

impl Entry {
    fn ok(point: &[Number], precision: &str, digits: Option<usize>) -> Self {
        let point = parts(&in_decimals(point, digits));
        Self { status: "ok".into(), point, precision: Some(precision.into()), ..Self::default() }
    }

    /// With only the keys that its verification needs.
    pub(super) fn of_certificate(certificate: &Certificate) -> Self {
        Self {
            status: "ok".into(),
            multiplicity: Some(certificate.multiplicity()),
            hilbert: Some(certificate.hilbert()),
            point: parts(certificate.point()),
            isolation: certificate.isolation().map(Into::into),
            certificate: Some(certificate.into()),
            ..Self::default()
        }
    }

    fn at(site: &Site) -> Self {
        Self {
            proved: Some(site.is_proved()),
            ..Self::ok(&site.point, site.precision, site.digits)
        }
    }

    /// The word under `status`: `ok`, `not_a_root`, `not_isolated`, `undecided` or `limit`;
    /// `invalid` for input that does not fit, and `rejected` for a certificate that fails its check.
    pub fn status(&self) -> &str {
        &self.status
    }

    /// With the time that the point took.
    #[must_use]
    pub fn with_seconds(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), ..self }
    }

    /// Marked as the same root as an earlier entry, counted from 0.
    #[must_use]
    pub fn with_same_as(self, entry: usize) -> Self {
        Self { same_as: Some(entry), ..self }
    }

    /// With the text of a system that was made for the point.
    #[must_use]
    pub fn with_system(self, text: String) -> Self {
        Self { system: Some(text), ..self }
    }

    /// With the dual basis written out in `d_x`, `d_y`, …, where [`Structure::dual_basis_text`] gives it in 20,000 terms.
    #[must_use]
    pub fn with_dual_basis<T: Precision>(self, structure: &Structure<T>) -> Self {
        let digits = structure.digits.min(digits::<T>());
        let Some((dual_basis, whole)) =
            structure.dual_basis_text(digits, MOST_DUAL_TERMS).zip(structure.ready())
        else {
            return Self { dual_basis: Vec::new(), ..self };
        };
        // The table may be newer than this entry, and have another primal basis.
        let basis = texts(whole.basis(), &whole.system);
        Self { dual_basis, basis, orders: whole.orders.clone(), ..self }
    }
}

impl<T: Precision> Structure<T> {
    /// The dual basis as text in `d_x`, `d_y`, …, with coefficients cut to `digits` and those at
    /// noise level left out; `None` if it has more than `max_terms` terms.
    ///
    /// Above multiplicity 256, with `max_terms` up to 20,000, a table that is not [ready](Self::is_ring_ready)
    /// gets half of [`Limits::proof_seconds`](crate::Limits::proof_seconds), and the result is `None` past that too.
    pub fn dual_basis_text(&self, digits: Option<usize>, max_terms: usize) -> Option<Vec<String>> {
        let Self { ring, units, accuracy, .. } = self.whole_for_report(max_terms)?;
        let elements = ring.dual_basis(max_terms).ok()?;
        let style = DualStyle {
            names: self.system.variables().iter().map(|name| format!("d_{name}")).collect(),
            units,
            noise: NOISE_MARGIN * accuracy.max(T::EPSILON),
            digits,
        };
        let mut texts = Vec::new();
        for (element, member) in elements.iter().zip(ring.basis()) {
            texts.push(
                style.text(&element.map(|value| value.to_number().unwrap_or(0.into())), member),
            );
        }
        Some(texts)
    }
}

/// An accuracy is an estimate, so coefficients this many times above it are still left out.
const NOISE_MARGIN: f64 = 10.0;

/// How the elements of a dual basis are written.
struct DualStyle<'a> {
    names: Vec<String>,
    units: &'a Units,
    /// In scaled units.
    noise: f64,
    digits: Option<usize>,
}

impl DualStyle<'_> {
    fn text(&self, element: &Polynomial, member: &Monomial) -> String {
        let Some(digits) = self.digits else { return element.to_text(&self.names) };
        let term = |(monomial, value): (&Monomial, &Number)| {
            let noise =
                times_power_of_two(self.noise, self.units.of(monomial) - self.units.of(member));
            let clean = |part: Rational| {
                if part.to_f64().abs() < noise { Rational::default() } else { part }
            };
            (monomial.clone(), value.map_parts(clean).rounded(digits))
        };
        element.terms().map(term).collect::<Polynomial>().to_text(&self.names)
    }
}

fn texts(basis: &[Monomial], system: &System) -> Vec<String> {
    basis.iter().map(|member| member.to_text(system.variables())).collect()
}

impl<T: Precision> From<&Structure<T>> for Entry {
    fn from(structure: &Structure<T>) -> Self {
        Self::of_structure(structure.whole_for_report(0).unwrap_or(structure))
    }
}

impl Entry {
    /// With the basis and the orders of the table if that is ready, and else those of the standard basis.
    fn of_structure<T: Precision>(structure: &Structure<T>) -> Self {
        let structure = structure.ready().unwrap_or(structure);
        Self {
            multiplicity: Some(structure.multiplicity()),
            hilbert: Some(structure.hilbert()),
            depth: Some(structure.depth()),
            breadth: Some(structure.breadth()),
            basis: texts(structure.basis(), &structure.system),
            orders: structure.orders.clone(),
            route: Some(structure.route).filter(|&route| route != StructureRoute::Unknown),
            ..Self::ok(&structure.reported_point(), structure.precision, None)
        }
    }
}

impl From<&Certificate> for SavedCertificate {
    fn from(certificate: &Certificate) -> Self {
        Self {
            claim: certificate.claim(),
            statement: certificate.to_string(),
            perturbation: format!("{:.2}", certificate.perturbation()),
            sides: certificate
                .bounds()
                .iter()
                .map(|side| side.each_ref().map(Rational::to_exact_decimal))
                .collect(),
            witness: certificate
                .witness()
                .try_map(|value| Ok(value.to_string()))
                .expect("printing does not fail"),
        }
    }
}

impl From<&Isolation> for SavedIsolation {
    fn from(isolation: &Isolation) -> Self {
        let [smallest_radius, radius] = [isolation.smallest_radius(), isolation.largest_radius()]
            .map(Rational::to_exact_decimal);
        let [radii, smallest_radii] = [isolation.radii(), isolation.smallest_radii()]
            .map(|radii| Some(radii.iter().map(Rational::to_exact_decimal).collect()));
        let recipe = isolation.recipe().try_map(&|value| Ok(value.to_string()));
        Self {
            count: isolation.count(),
            radius,
            smallest_radius,
            radii,
            smallest_radii,
            recipe: recipe.expect("printing does not fail"),
        }
    }
}

impl<T: Precision> From<&Root<T>> for Entry {
    fn from(root: &Root<T>) -> Self {
        Self {
            message: root.isolation_failure().map(|reason| format!("{NO_ISOLATION}{reason}")),
            isolation: root.certificate.isolation().map(Into::into),
            certificate: Some((&root.certificate).into()),
            proof_route: Some(root.certificate.route().key().into()),
            ..Self::of_structure(&root.structure)
        }
    }
}

impl From<&Deflation> for Entry {
    fn from(deflation: &Deflation) -> Self {
        let basis = texts(deflation.basis(), &deflation.system);
        let whole = Some(deflation.staircase.hilbert()).filter(|_| !deflation.is_partial);
        let multiplicity = whole.as_ref().map(|hilbert| hilbert.iter().sum());
        Self {
            basis,
            multiplicity,
            hilbert: whole,
            ..Self::ok(&deflation.center, deflation.precision, deflation.digits)
        }
    }
}

impl From<&Degree> for Entry {
    fn from(degree: &Degree) -> Self {
        Self {
            degree: Some(degree.degree),
            multiplicity: Some(degree.positive + degree.negative),
            ..Self::at(&degree.site)
        }
    }
}

impl From<&Branches> for Entry {
    fn from(branches: &Branches) -> Self {
        Self { branches: Some(branches.half_branches), ..Self::at(&branches.site) }
    }
}

impl From<&MilnorNumbers> for Entry {
    fn from(numbers: &MilnorNumbers) -> Self {
        Self {
            milnor: Some(numbers.milnor),
            tjurina: Some(numbers.tjurina),
            arnold_type: numbers.arnold_type.map(|name| name.to_string()),
            ..Self::at(&numbers.site)
        }
    }
}

impl From<&Error> for Entry {
    fn from(error: &Error) -> Self {
        let (status, proved, candidates) = match error {
            Error::NotARoot(_) => ("not_a_root", None, Vec::new()),
            Error::NotIsolated { proved, .. } => ("not_isolated", Some(*proved), Vec::new()),
            Error::Limit(_) | Error::Cancelled => ("limit", None, Vec::new()),
            Error::Undecided { candidates, .. } => ("undecided", None, candidates.clone()),
            Error::Syntax { .. } | Error::Invalid(_) => ("invalid", None, Vec::new()),
            Error::Rejected(_) => ("rejected", None, Vec::new()),
        };
        let (point, dimension) = match error {
            Error::NotIsolated { point, dimension, .. } => {
                (point.as_deref().unwrap_or_default(), *dimension)
            }
            _ => (&[][..], None),
        };
        // Readers take each part as a decimal or a fraction, so square roots are rounded.
        let digits = digits::<DoubleDouble>().filter(|_| !point.iter().all(Number::is_gaussian));
        Self {
            point: parts(&in_decimals(point, digits)),
            dimension,
            status: status.into(),
            message: Some(error.to_string()),
            proved,
            candidates,
            ..Self::default()
        }
    }
}
