//! What a certificate stores so that its claim can be proved again. This is file format 1.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::deflate::Deflation;
use crate::dual::{Staircase, Table};
use crate::gather::Gather;
use crate::linalg::SparseRow;
use crate::poly::{Monomial, System};
use crate::scalar::Number;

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
}

impl<N> Witness<N> {
    pub fn point(&self) -> &[N] {
        let (Self::Root { point } | Self::Ring { point, .. } | Self::Rump { point, .. }) = self;
        point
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

/// The forms of `monomials`: members of the basis are their own, whatever `values` says.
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

pub(super) fn border_monomials(staircase: &Staircase) -> impl Iterator<Item = &Monomial> {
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
        let (basis, monomials) = (deflation.basis(), system.expansion()?.monomials());
        let dual = listed(basis, monomials.iter().zip(&deflation.forms));
        Ok(Self::Rump {
            point: deflation.center.clone(),
            basis: basis.to_vec(),
            dual,
            rows: deflation.rows.clone(),
            radii: radii.to_vec(),
        })
    }

    /// Every number that it stores.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let values = match self {
            Self::Root { .. } => &[][..],
            Self::Ring { border: values, .. } | Self::Rump { dual: values, .. } => values,
        };
        self.point().iter().chain(values.iter().flat_map(|(_, form)| form).map(|entry| &entry.1))
    }
}
