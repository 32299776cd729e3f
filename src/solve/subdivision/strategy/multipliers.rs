//! Good combinations of a model's rows, by least squares. Any multipliers are sound.
//!
//! Each row is extended by a coordinate of its own, whose value is the width of its coefficients. This penalises
//! combinations that magnify errors, and the multipliers can be read from those coordinates afterwards.

use crate::kernel::{CellEnclosure, Model, Multipliers};
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Precision, add_multiple, inner};

/// The least width of a row, in units of roundoff. With it, Gram–Schmidt keeps the rows nearly orthogonal.
const ROUNDINGS: f64 = 16.0;
/// A combination is dominated by errors once its relative error reaches this.
const LARGEST_ERROR_SHARE: f64 = 1.0 / 16.0;

/// Narrowing keeps a side this many times as wide as its error, so that errors do not dominate the next model.
const CLEARANCE: f64 = 256.0;

/// The kernel's source of multipliers.
pub(super) struct LeastSquares;

impl Multipliers for LeastSquares {
    type Prepared<E: CellEnclosure> = Orthogonal<E::Point>;
    type Diagnosis = Diagnosis;

    fn prepare<E: CellEnclosure>(model: &Model<E>) -> Self::Prepared<E> {
        Orthogonal::new(model)
    }

    fn towards<E: CellEnclosure>(prepared: &Self::Prepared<E>, monomial: usize) -> Vec<E::Point> {
        prepared.towards(monomial)
    }

    fn margin<E: CellEnclosure>(prepared: &Self::Prepared<E>, multipliers: &[E::Point]) -> f64 {
        CLEARANCE * prepared.error_of(multipliers)
    }

    fn diagnosis<E: CellEnclosure>(prepared: &Self::Prepared<E>, model: &Model<E>) -> Diagnosis {
        prepared.diagnosis(model)
    }
}

/// Combinations of the rows that are orthogonal if their constant terms are ignored.
pub(crate) struct Orthogonal<R> {
    /// The coefficients, and then the multipliers times the widths.
    rows: Vec<Vec<R>>,
    squares: Vec<R>,
    widths: Vec<R>,
    /// For each row of the model, the part of its width that more precision would remove.
    errors: Vec<f64>,
    /// For each row of the model and each variable, how much of the remainder has that variable.
    remainders: Vec<Vec<f64>>,
    monomials: usize,
}

/// What the combinations say of a cell.
pub(crate) struct Diagnosis {
    /// For each variable, the share of the combinations that is of higher degree in it.
    pub curvatures: Vec<f64>,
    /// Whether errors dominate: fewer combinations than variables are clearly larger than their errors.
    pub is_dominated_by_errors: bool,
}

impl<R: Precision> Orthogonal<R> {
    pub fn new<E: CellEnclosure<Point = R>>(model: &Model<E>) -> Self {
        let monomials = model.monomials.len();
        let mut all = Self {
            rows: Vec::new(),
            squares: Vec::new(),
            widths: Vec::new(),
            errors: Vec::new(),
            remainders: Vec::new(),
            monomials,
        };
        for terms in model.rows.iter().take_while(|_| !is_stopped(monomials * model.rows.len())) {
            let mut row = all.middle_of(terms, model);
            for (earlier, square) in all.rows.iter().zip(&all.squares) {
                let overlap = inner(&earlier[1..], &row[1..earlier.len()]);
                if !overlap.is_zero() {
                    add_multiple(&mut row, &(-overlap / square.clone()), earlier);
                }
            }
            all.squares.push(inner(&row[1..], &row[1..]));
            all.rows.push(row);
        }
        all
    }

    /// The midpoints of the next row, with its width as the last entry.
    fn middle_of<E: CellEnclosure<Point = R>>(
        &mut self,
        terms: &[(usize, E)],
        model: &Model<E>,
    ) -> Vec<R> {
        let mut row = vec![R::zero(); self.monomials + self.rows.len()];
        let (mut error, mut width) = (ROUNDINGS * model.arithmetic.epsilon(), 0.0);
        let mut remainder =
            vec![0.0; if model.remainder < self.monomials { model.variables } else { 0 }];
        for (monomial, value) in terms {
            let middle = value.midpoint();
            let radius = (value.clone() - E::from_point(&middle)).upper_bound();
            row[*monomial] += middle;
            if *monomial < model.remainder {
                error += radius;
                continue;
            }
            width += radius;
            for (k, exponent) in model.monomials[*monomial].powers() {
                remainder[k] += radius * f64::from(exponent);
            }
        }
        let width = model.arithmetic.cast().adopt(R::from_f64(error + width));
        self.widths.push(width.clone());
        row.push(width);
        self.errors.push(error);
        self.remainders.push(remainder);
        row
    }

    /// The multipliers whose combination best approximates a variable or, for monomial 0, a constant.
    pub fn towards(&self, monomial: usize) -> Vec<R> {
        let mut sum = vec![R::zero(); self.rows.len()];
        for (row, square) in
            self.rows.iter().zip(&self.squares).filter(|pair| !pair.0[monomial].is_zero())
        {
            add_multiple(
                &mut sum,
                &(row[monomial].clone() / square.clone()),
                &row[self.monomials..],
            );
        }
        sum.into_iter().zip(&self.widths).map(|(entry, width)| entry / width.clone()).gather()
    }

    /// The error that these multipliers bring into their combination.
    pub fn error_of(&self, multipliers: &[R]) -> f64 {
        multipliers.iter().zip(&self.errors).map(|(factor, error)| factor.magnitude() * error).sum()
    }

    pub fn diagnosis<E>(&self, model: &Model<E>) -> Diagnosis {
        let (mut curvatures, mut sharp) = (vec![0.0; model.variables], 0);
        for (row, square) in self.rows.iter().zip(&self.squares) {
            let (size, mut error) = (square.magnitude().sqrt(), 0.0);
            for (j, entry) in row[self.monomials..].iter().enumerate() {
                let share = entry.magnitude() / self.widths[j].magnitude() / size;
                error += share * self.errors[j];
                add_multiple(&mut curvatures, &share, &self.remainders[j]);
            }
            sharp += usize::from(error < LARGEST_ERROR_SHARE);
            let higher = model.monomials.iter().zip(row).skip(1 + model.variables);
            for (monomial, value) in higher.filter(|term| !term.1.is_zero()) {
                let share = value.magnitude() / size;
                monomial.powers().for_each(|(k, power)| curvatures[k] += share * f64::from(power));
            }
        }
        Diagnosis { curvatures, is_dominated_by_errors: sharp < model.variables }
    }
}
