//! What a certificate stores so that its claim can be proved again. This is file format 1.

use serde::{Deserialize, Serialize};

use super::rejected;
use crate::deflate::Deflation;
use crate::linalg::{SparseRow, convert_rows};
use crate::local::{Staircase, Table};
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Number, Scalar};
use crate::system::{Monomial, System};
use crate::{Error, Result};

/// Monomials outside the basis, each with its pairs `(i, Λᵢ(monomial))`. Others have no non-zero value.
pub(crate) type Values<N> = Vec<(Monomial, SparseRow<N>)>;

/// `N` is [`Number`], or its text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Witness<N> {
    /// The point is exactly a root.
    Root { point: Vec<N> },
    /// The values on the border define exactly commuting multiplication matrices.
    Ring { point: Vec<N>, basis: Vec<Monomial>, border: Values<N> },
    /// Rump's test passes on the system of Deflation Theorem 2, with each ε within its radius.
    Rump {
        point: Vec<N>,
        basis: Vec<Monomial>,
        dual: Values<N>,
        rows: Vec<(usize, usize)>,
        radii: Vec<f64>,
    },
    /// The point is exactly a root, and its coordinates are algebraic numbers.
    Algebraic(FieldWitness<N>),
}

/// A point over ℚ(α). Polynomials in α are lists of fractions, from degree 0 up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FieldWitness<N> {
    pub polynomial: Vec<N>,
    /// `[re_lo, re_hi, im_lo, im_hi]`: a box in which α is the one root of the polynomial.
    pub generator: Vec<N>,
    pub coordinates: Vec<Vec<N>>,
    /// Each square root in the system's coefficients, by radicand.
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    pub square_roots: Vec<(i64, Vec<N>)>,
}

impl<N> FieldWitness<N> {
    fn try_map<M>(&self, convert: &mut dyn FnMut(&N) -> Result<M>) -> Result<FieldWitness<M>> {
        let mut list =
            |values: &Vec<N>| values.iter().map(&mut *convert).gather::<Result<Vec<M>>>();
        let (polynomial, generator) = (list(&self.polynomial)?, list(&self.generator)?);
        let coordinates = self.coordinates.iter().map(&mut list).gather::<Result<_>>()?;
        let roots = self.square_roots.iter().map(|(radicand, root)| Ok((*radicand, list(root)?)));
        let square_roots = roots.gather::<Result<_>>()?;
        Ok(FieldWitness { polynomial, generator, coordinates, square_roots })
    }
}

impl<N> Witness<N> {
    /// Empty for an algebraic point.
    pub fn point(&self) -> &[N] {
        match self {
            Self::Root { point } | Self::Ring { point, .. } | Self::Rump { point, .. } => point,
            Self::Algebraic(_) => &[],
        }
    }

    pub fn dimension(&self) -> usize {
        match self {
            Self::Algebraic(field) => field.coordinates.len(),
            _ => self.point().len(),
        }
    }

    #[inline(never)]
    pub fn try_map<M>(&self, mut convert: impl FnMut(&N) -> Result<M>) -> Result<Witness<M>> {
        let point = self.point().iter().map(&mut convert).gather::<Result<_>>()?;
        let mut convert_all = |values: &Values<N>| -> Result<Values<M>> {
            let mut convert_form = |form: &SparseRow<N>| {
                form.iter().map(|(i, value)| Ok((*i, convert(value)?))).gather::<Result<_>>()
            };
            values
                .iter()
                .map(|(monomial, form)| Ok((monomial.clone(), convert_form(form)?)))
                .gather()
        };
        Ok(match self {
            Self::Root { .. } => Witness::Root { point },
            Self::Algebraic(field) => Witness::Algebraic(field.try_map(&mut convert)?),
            Self::Ring { basis, border, .. } => {
                Witness::Ring { point, basis: basis.clone(), border: convert_all(border)? }
            }
            Self::Rump { basis, dual, rows, radii, .. } => Witness::Rump {
                point,
                basis: basis.clone(),
                dual: convert_all(dual)?,
                rows: rows.clone(),
                radii: radii.clone(),
            },
        })
    }
}

fn listed<'a>(
    basis: &[Monomial],
    pairs: impl Iterator<Item = (&'a Monomial, &'a SparseRow<Number>)>,
) -> Values<Number> {
    let outside =
        pairs.filter(|(monomial, form)| !form.is_empty() && basis.binary_search(monomial).is_err());
    outside.map(|(monomial, form)| (monomial.clone(), form.clone())).gather()
}

/// The normal forms of `monomials`. A member of the basis is its own normal form, whatever `values` says.
pub(super) fn forms_of<'a>(
    monomials: impl Iterator<Item = &'a Monomial>,
    basis: &[Monomial],
    values: &Values<Number>,
) -> Vec<SparseRow<Number>> {
    let stored: std::collections::HashMap<&Monomial, &SparseRow<Number>> =
        values.iter().map(|(monomial, form)| (monomial, form)).collect();
    let form = |monomial: &Monomial| match basis.binary_search(monomial) {
        Ok(member) => vec![(member, 1.into())],
        Err(_) => stored.get(monomial).map_or_else(Vec::new, |&form| form.clone()),
    };
    monomials.map(form).gather()
}

fn border_monomials(staircase: &Staircase) -> impl Iterator<Item = &Monomial> {
    staircase.unknowns().into_iter().map(|slot| &staircase.slots()[slot].monomial)
}

impl Witness<Number> {
    pub(crate) fn ring(point: Vec<Number>, table: &Table<Number>) -> Self {
        let basis = table.staircase.basis();
        Self::Ring {
            point,
            basis: basis.to_vec(),
            border: listed(basis, border_monomials(&table.staircase).zip(&table.border())),
        }
    }

    pub(crate) fn rump(system: &System, deflation: &Deflation, radii: &[f64]) -> Result<Self> {
        let (basis, monomials) =
            (deflation.basis(), system.expansion(deflation.staircase.depth())?.monomials());
        let dual = listed(basis, monomials.iter().zip(&deflation.forms));
        Ok(Self::Rump {
            point: deflation.center.clone(),
            basis: basis.to_vec(),
            dual,
            rows: deflation.rows.clone(),
            radii: radii.to_vec(),
        })
    }

    /// Rump's test on a square system itself.
    pub(crate) fn of_input(point: Vec<Number>) -> Self {
        let rows = (0..point.len()).map(|e| (0, e)).gather();
        Self::Rump {
            point,
            basis: vec![Monomial::one()],
            dual: Vec::new(),
            rows,
            radii: Vec::new(),
        }
    }

    /// Whether this is Rump's test on the square input itself.
    pub(super) fn is_of_input(&self, system: &System) -> bool {
        let Self::Rump { point, basis, dual, rows, radii } = self else { return false };
        basis[..] == [Monomial::one()]
            && dual.is_empty()
            && radii.is_empty()
            && rows.iter().copied().eq((0..point.len()).map(|e| (0, e)))
            && system.is_square()
    }

    /// Fails unless a report that holds it can be read again within the limit on digits.
    pub fn require_readable(&self, control: &Control) -> Result<()> {
        match self.numbers().iter().all(|value| value.bits() / 3 <= control.limits.digits) {
            true => Ok(()),
            false => Err(rejected("a number of the witness passes the limit on digits")),
        }
    }

    /// Every number that it stores.
    pub fn numbers(&self) -> Vec<&Number> {
        match self {
            Self::Root { point } => point.iter().gather(),
            Self::Ring { point, border: values, .. } | Self::Rump { point, dual: values, .. } => {
                let entries = values.iter().flat_map(|(_, form)| form);
                point.iter().chain(entries.map(|entry| &entry.1)).gather()
            }
            Self::Algebraic(field) => {
                let elements =
                    field.coordinates.iter().chain(field.square_roots.iter().map(|r| &r.1));
                elements.chain([&field.polynomial, &field.generator]).flatten().gather()
            }
        }
    }
}

pub(super) fn stated_staircase(
    variables: usize,
    basis: &[Monomial],
    control: &Control,
) -> Result<Staircase> {
    if basis.len() > control.limits.multiplicity {
        return Err(Error::Limit(format!(
            "the basis passes the multiplicity limit of {}",
            control.limits.multiplicity
        )));
    }
    control.check_matrix::<[usize; 16]>(variables, basis.len())?;
    Staircase::from_basis(variables, basis)
        .ok_or_else(|| rejected("the basis is not sorted and closed under division"))
}

/// The table with this basis and these values on its border, rounded to `T`.
pub(crate) fn stated_table<T: Scalar>(
    variables: usize,
    basis: &[Monomial],
    border: &Values<Number>,
    control: &Control,
) -> Result<Table<T>> {
    let staircase = stated_staircase(variables, basis, control)?;
    let forms = forms_of(border_monomials(&staircase), basis, border);
    Table::from_border(staircase, convert_rows(Arithmetic::fixed(), &forms)?, control)?
        .ok_or_else(|| rejected("the multiplication table lowers a degree"))
}
