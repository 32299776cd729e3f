//! The results of `structure`, `certify` and `deflate`.

use std::sync::Arc;

use num_rational::BigRational;
use pyo3::prelude::*;

use super::call::detached;
use super::numbers::{Array, Coordinates, down, rounded, up};
use super::views::Views;
use crate::formats::{Entry, Format, Report, SystemText, write_problem};
use crate::frontend::choices::Choices;
use crate::frontend::deflation;
use crate::frontend::text::location::{Location, radius_around, size};
use crate::frontend::text::point as text;
use crate::runtime::Control;
use crate::scalar::{Complex, Precision};
use crate::{
    Certificate, Deflation, Limits, Monomial, Number, Polynomial, ProofRoute, Result, Root,
    Structure,
};

#[derive(IntoPyObject)]
pub struct RootFacts {
    point: Array,
    multiplicity: usize,
    hilbert: Vec<usize>,
    depth: usize,
    breadth: usize,
    precision: &'static str,
    proof: Option<ProofFacts>,
    _coordinates: Coordinates,
    _handle: Handle,
    _views: Views,
}

#[derive(IntoPyObject)]
struct ProofFacts {
    claim: String,
    real: Option<bool>,
    perturbation: f64,
    count: Option<usize>,
    at_branch_point: bool,
    isolation_failure: Option<String>,
}

fn as_floats(coordinates: &[Number]) -> Vec<Number> {
    coordinates.iter().map(|x| rounded(x).into()).collect()
}

/// The distance from these coordinates, once they are rounded to floats, within which the input's roots are proved to lie.
pub fn radius(coordinates: &[Number], roots: &Certificate) -> f64 {
    let point = as_floats(coordinates);
    let radius = point.iter().all(Number::is_finite).then(|| radius_around(&point, roots));
    radius.flatten().as_ref().map_or(f64::INFINITY, up)
}

impl RootFacts {
    pub fn of_structure<T: Precision>(structure: Structure<T>, choices: &Choices) -> Self {
        let structure = Arc::new(structure);
        let coordinates = Coordinates {
            names: structure.system().variables().to_vec(),
            reported: structure.reported_point(),
            exact: structure.exact_point().map(<[Number]>::to_vec),
            digits: choices.digits,
        };
        let report = |structure: &Structure<T>| {
            Report::new(structure.system(), [Entry::from(structure).with_dual_basis(structure)])
        };
        let views = Views::new(&structure, |structure| text::structure(structure).into(), report);
        let handle = Handle { root: Arc::clone(&structure) as _, limits: choices.limits.clone() };
        Self::new(&structure, None, coordinates, handle, views)
    }

    pub fn of_root<T: Precision>(root: Root<T>, choices: &Choices) -> Self {
        let root = Arc::new(root);
        let certificate = root.certificate();
        let coordinates = Coordinates::of(certificate, root.system().variables(), choices.digits);
        let report = |root: &Root<T>| Report::new(root.system(), [Entry::from(root)]);
        let views = Views::new(&root, |root| text::root(root).into(), report);
        let handle = Handle { root: Arc::clone(&root) as _, limits: choices.limits.clone() };
        let proof = ProofFacts::of(certificate, root.isolation_failure());
        Self::new(&root, Some(proof), coordinates, handle, views)
    }

    fn new<T: Precision>(
        structure: &Structure<T>,
        proof: Option<ProofFacts>,
        coordinates: Coordinates,
        handle: Handle,
        views: Views,
    ) -> Self {
        Self {
            point: Array::of_point(&coordinates.reported),
            multiplicity: structure.multiplicity(),
            hilbert: structure.hilbert(),
            depth: structure.depth(),
            breadth: structure.breadth(),
            precision: structure.precision(),
            proof,
            _coordinates: coordinates,
            _handle: handle,
            _views: views,
        }
    }
}

impl ProofFacts {
    fn of(root: &Certificate, isolation_failure: Option<&str>) -> Self {
        Self {
            claim: root.claim().to_string(),
            real: if root.is_real() { Some(true) } else { Location::of(root).is_real() },
            perturbation: up(root.perturbation()),
            count: root.isolation().map(|isolation| isolation.count()),
            at_branch_point: root.route() == ProofRoute::BranchPoint,
            isolation_failure: isolation_failure.map(String::from),
        }
    }
}

/// A monomial by its exponents, with a coefficient.
type Term = (Vec<u32>, Complex<f64>);

/// A structure or a root without its scalar type.
trait AnyRoot: Send + Sync {
    fn certificate(&self) -> Option<&Certificate>;
    fn ring(&self) -> &dyn AnyRing;
}

/// Each method computes the multiplication table, if that is not ready.
trait AnyRing {
    fn primal_basis(&self) -> Result<Vec<Vec<u32>>>;
    fn dual_basis(&self, limits: &Limits) -> Result<Vec<Vec<Term>>>;
    fn multiplication_matrices(&self, limits: &Limits) -> Result<Array>;
}

impl<T: Precision> AnyRoot for Structure<T> {
    fn certificate(&self) -> Option<&Certificate> {
        None
    }

    fn ring(&self) -> &dyn AnyRing {
        self
    }
}

impl<T: Precision> AnyRoot for Root<T> {
    fn certificate(&self) -> Option<&Certificate> {
        Some(Root::certificate(self))
    }

    fn ring(&self) -> &dyn AnyRing {
        &**self
    }
}

fn exponents(monomial: &Monomial, variables: usize) -> Vec<u32> {
    (0..variables).map(|k| monomial.exponent(k)).collect()
}

fn in_floats<T: Precision>(value: &T) -> Complex<f64> {
    match value.is_zero() {
        true => Complex::default(),
        false => value.to_number().as_ref().map_or(f64::NAN.into(), rounded),
    }
}

impl<T: Precision> AnyRing for Structure<T> {
    fn primal_basis(&self) -> Result<Vec<Vec<u32>>> {
        let basis = self.try_ring()?.basis().iter();
        Ok(basis.map(|member| exponents(member, self.point().len())).collect())
    }

    fn dual_basis(&self, limits: &Limits) -> Result<Vec<Vec<Term>>> {
        let term = |(monomial, value)| (exponents(monomial, self.point().len()), in_floats(value));
        let elements = self.try_ring()?.dual_basis(limits.terms)?;
        Ok(elements.iter().map(|element| element.terms().map(term).collect()).collect())
    }

    fn multiplication_matrices(&self, limits: &Limits) -> Result<Array> {
        let (count, size) = (self.point().len(), self.multiplicity());
        Control::new(limits).check_matrix::<Complex<f64>>(count * size, size)?;
        let mut entries = Vec::new();
        for matrix in self.try_ring()?.multiplication_matrices() {
            entries.extend(matrix.as_slice().iter().map(in_floats));
        }
        Ok(Array { entries, shape: vec![count, size, size] })
    }
}

/// What a root tells only on request.
#[pyclass(frozen, module = "multizero._core")]
pub struct Handle {
    root: Arc<dyn AnyRoot>,
    limits: Limits,
}

#[derive(IntoPyObject)]
struct AlgebraicFacts {
    polynomial: Vec<BigRational>,
    generator: Complex<f64>,
    coordinates: Vec<Vec<BigRational>>,
}

/// Those of a polynomial in one variable, from the constant term up.
fn coefficients(polynomial: &Polynomial) -> Option<Vec<BigRational>> {
    let coefficient = |power: usize| {
        let value = polynomial.coefficient(&Monomial::from_exponents(&[power as u32]));
        value.as_rational().map(BigRational::from)
    };
    (0..=polynomial.degree()).map(coefficient).collect()
}

#[pymethods]
impl Handle {
    fn primal_basis(&self, py: Python) -> PyResult<Vec<Vec<u32>>> {
        detached(py, || self.root.ring().primal_basis())
    }

    fn dual_basis(&self, py: Python) -> PyResult<Vec<Vec<Term>>> {
        detached(py, || self.root.ring().dual_basis(&self.limits))
    }

    fn multiplication_matrices(&self, py: Python) -> PyResult<Array> {
        detached(py, || self.root.ring().multiplication_matrices(&self.limits))
    }

    fn radius(&self) -> f64 {
        self.root.certificate().map_or(f64::INFINITY, |root| radius(root.point(), root))
    }

    /// Around the point in floats, which is not the centre of the count. `None` if it does not hold the counted roots.
    fn isolation_radius(&self) -> Option<f64> {
        let root = self.root.certificate()?;
        let (count, inner) = (root.isolation()?, Some(self.radius()).filter(|r| r.is_finite())?);
        let point = as_floats(root.point());
        let shift =
            point.iter().zip(count.center()).map(|(x, center)| size(&(x - center))).max()?;
        Some(down(&(count.largest_radius() - &shift))).filter(|&outer| outer >= inner)
    }

    /// `[re_lo, re_hi, im_lo, im_hi]` for each variable.
    fn bounds(&self) -> Option<Vec<[BigRational; 4]>> {
        let sides = self.root.certificate()?.root_bounds()?;
        Some(sides.into_iter().map(|side| side.map(BigRational::from)).collect())
    }

    fn algebraic_point(&self) -> Option<AlgebraicFacts> {
        let point = self.root.certificate()?.algebraic_point()?;
        Some(AlgebraicFacts {
            polynomial: coefficients(point.polynomial())?,
            generator: rounded(point.generator()),
            coordinates: point.coordinates().iter().map(coefficients).collect::<Option<_>>()?,
        })
    }
}

#[derive(IntoPyObject)]
pub struct DeflationFacts {
    equations: Vec<String>,
    point: Array,
    _coordinates: Coordinates,
    _views: Views,
}

impl DeflationFacts {
    pub fn of(deflation: &Deflation, is_perturbed: bool, choices: &Choices) -> Result<Self> {
        let problem = deflation::problem(deflation, is_perturbed)?;
        let SystemText { variables: names, equations, definitions, .. } =
            SystemText::of(problem.system());
        let point = problem.points()[0].clone();
        let file = write_problem(&problem, Format::Native)?;
        let report =
            Report::new(&deflation.system, [Entry::from(deflation).with_system(file.clone())]);
        Ok(Self {
            equations: [definitions, equations].concat(),
            point: Array::of_point(&point),
            _coordinates: Coordinates {
                names,
                reported: point,
                exact: None,
                digits: choices.digits,
            },
            _views: Views::new(&Arc::new(report), move |_| file.clone().into(), Report::clone),
        })
    }
}
