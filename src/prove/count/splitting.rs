//! The simple roots into which a multiple root splits when the truncated equations are set to tiny values.
//!
//! They are the eigenvalues of the multiplication matrices of the equations minus those values. The matrices come from
//! normal forms, which are refined iteratively with the inverse of the square part of Macaulay's matrix.

use num_traits::{One, Zero};

use crate::deflate::{Step, converged};
use crate::kernel::{Cofactors, Count, Estimate, GridSystem, Splitting, from_float, to_float};
use crate::linalg::{Backends, Dense, Matrix, SparseRow, common_eigenvalues};
use crate::runtime::{Control, Gather, work};
use crate::scalar::{
    Bound, BoundedError, Complex, Disc, DoubleDouble, Number, Precision, Rational, Scalar,
    add_multiple, digits, distance, in_decimals, max_magnitude, times_power_of_two,
};
use crate::system::Grid;
use crate::{Error, Result};

type Value = Complex<DoubleDouble>;

/// The values are this many bits below the largest that keeps roots off the polydisc's boundary. Larger ones spread the
/// points better, and with smaller ones the normal forms converge faster.
const BITS_BELOW_LARGEST: [i64; 3] = [16, 28, 4];
/// Values further below 1 than this many bits would underflow the low word of a double-double.
const MOST_BITS: i64 = 900;
/// The normal forms gain about a digit a step on average. The gains come in bursts, whose period is the root's depth.
const MOST_STEPS: usize = 40;
/// The normal forms have converged once they change by this little. The error of the eigenvalues is at worst an n-th
/// root of this, which Newton's method corrects.
const SETTLED: f64 = 1e-20;
/// From eigenvalues, Newton's method takes few steps.
const NEWTON_STEPS: usize = 24;
/// What a product of complex double-doubles costs.
const OPERATIONS_PER_PRODUCT: usize = 25;

/// Numbers of size about 1 with no relation among them.
fn generic(index: usize) -> Value {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    let turn = GOLDEN_ANGLE * (index + 1) as f64;
    let z = Complex::from_polar(0.55 + 0.15 * (turn * turn).sin(), turn);
    Value::new(z.re.into(), z.im.into())
}

#[inline(never)]
pub(super) fn find<R: BoundedError>(
    count: &Count<R>,
    estimate: &Estimate,
    backends: &Backends,
    control: &Control,
) -> Result<Splitting<Number>> {
    let truncation = count.truncation();
    let narrowed = |value: &Disc<R>| {
        let high = to_float(value);
        let low = to_float(&(value.clone() - from_float(high)));
        Value::new([high.re, low.re].into(), [high.im, low.im].into())
    };
    let row =
        |row: &SparseRow<Disc<R>>| row.iter().map(|(m, value)| (*m, narrowed(value))).gather();
    let equations: Vec<SparseRow<Value>> = truncation.equations().iter().map(row).gather();
    let majorants = truncation.majorants();
    let units: Vec<i64> =
        majorants.grid().variables().iter().map(|&k| majorants.units()[k].into()).gather();
    let exponents: Vec<i64> = truncation.others().iter().map(|other| other.1).gather();
    let depth = truncation.certificate().hilbert().len() - 1;
    let finder = Finder {
        grid: majorants.grid(),
        cofactors: count.cofactors(),
        estimate,
        depth,
        backend: backends.complex,
        control,
    };
    let (values, points) = finder.run(&equations)?;
    let points = points.iter().map(|point| in_user_units(point, &units)).gather();
    Ok(Splitting { values: in_user_units(&values, &exponents), points })
}

fn in_user_units(values: &[Value], units: &[i64]) -> Vec<Number> {
    let number = |(value, &unit): (&Value, &i64)| {
        value.to_number().unwrap_or_else(Number::zero)
            * Rational::power_of_two(unit as isize).into()
    };
    in_decimals(&values.iter().zip(units).map(number).gather::<Vec<_>>(), digits::<Value>())
}

pub(crate) struct Finder<'a> {
    grid: &'a Grid,
    cofactors: &'a Cofactors,
    estimate: &'a Estimate,
    depth: usize,
    backend: Dense<Complex<f64>>,
    control: &'a Control<'a>,
}

impl Finder<'_> {
    fn run(&self, equations: &[SparseRow<Value>]) -> Result<(Vec<Value>, Vec<Vec<Value>>)> {
        let largest: Vec<i64> = (0..equations.len()).map(|j| self.largest_value(j)).gather();
        for below in BITS_BELOW_LARGEST {
            let value =
                |(j, exponent): (usize, &i64)| times_power_of_two(generic(j), exponent - below);
            let values: Vec<Value> = largest.iter().enumerate().map(value).gather();
            let moved =
                |(row, value): (&SparseRow<Value>, &Value)| [&[(0, -*value)], &row[..]].concat();
            let moved: Vec<SparseRow<Value>> = equations.iter().zip(&values).map(moved).gather();
            if let Some(points) = self.roots(&moved)? {
                return Ok((values, points));
            }
        }
        Err(Error::Rejected("the roots that bound the count from below are not found".into()))
    }

    /// The base-2 logarithm of the largest value of one equation that keeps roots off the boundary.
    fn largest_value(&self, j: usize) -> i64 {
        let fails = |&bits: &i64| {
            let mut moved = self.estimate.clone();
            moved.errors[j] = moved.errors[j] + Bound::ONE.shifted(-bits);
            !self.cofactors.exclude_boundary(&moved)
        };
        -(Vec::from_iter(0..MOST_BITS).partition_point(fails) as i64)
    }

    /// As many distinct roots as the basis has members; `None` if they are not all found.
    fn roots(&self, equations: &[SparseRow<Value>]) -> Result<Option<Vec<Vec<Value>>>> {
        let matrices = self.multiplication_matrices(&self.normal_forms(equations)?);
        let size = self.cofactors.square().basis.len();
        let mut pencil = Matrix::zeros(size, size);
        for (k, matrix) in matrices.iter().enumerate() {
            let factor =
                times_power_of_two(generic(k + size), -self.estimate.weights[1 + k].log2() as i64);
            for i in 0..size {
                add_multiple(pencil.row_mut(i), &factor, matrix.row(i));
            }
        }
        /// The QR steps take about this many products for each entry and eigenvalue.
        const SWEEPS: usize = 30;
        work::charge(OPERATIONS_PER_PRODUCT * SWEEPS * size.pow(3));
        self.control.check_time()?;
        let starts = common_eigenvalues(pencil, &matrices);
        let (model, mut roots) =
            (GridSystem::new(self.grid, equations.to_vec()), Vec::<Vec<Value>>::new());
        for start in starts {
            self.control.check_time()?;
            let Some(root) = refined(&model, start)? else { return Ok(None) };
            if roots.iter().any(|other| is_near(other, &root)) {
                return Ok(None);
            }
            roots.push(root);
        }
        Ok(Some(roots))
    }

    /// For each variable, row i is the normal form of its product with member i of the basis.
    fn multiplication_matrices(&self, forms: &Matrix<Value>) -> Vec<Matrix<Value>> {
        let matrix = |k: usize| {
            let product =
                |&b: &usize| self.grid.product(1 + k, b).expect("the order is above the depth");
            forms.select_rows(&self.cofactors.square().basis.iter().map(product).gather::<Vec<_>>())
        };
        (0..self.grid.variables().len()).map(matrix).gather()
    }

    /// A row for each monomial of the grid.
    ///
    /// Only the monomials up to one degree above the basis are solved for; the others are their multiples. The proof
    /// that the basis spans shows that this iteration contracts.
    fn normal_forms(&self, equations: &[SparseRow<Value>]) -> Result<Matrix<Value>> {
        let (grid, square) = (self.grid, self.cofactors.square());
        let mut forms = Matrix::zeros(grid.monomials().len(), square.basis.len());
        for (i, &member) in square.basis.iter().enumerate() {
            forms[(member, i)] = Value::one();
        }
        let end = grid.of_degree(self.depth + 1).end;
        let inverse =
            self.cofactors.inverse().select_rows(&Vec::from_iter(0..end - square.basis.len()));
        let (mut least, mut stalled) = (f64::INFINITY, 0);
        for _ in 0..MOST_STEPS {
            let step = self.backend.product(&inverse, &self.defects(equations, &forms)?);
            let mut change: f64 = 0.0;
            for (row, &monomial) in square.outside[..step.rows()].iter().enumerate() {
                for (i, z) in step.row(row).iter().enumerate() {
                    forms[(monomial, i)] -= Value::new(z.re.into(), z.im.into());
                    let scale = self.estimate.weights[square.basis[i]]
                        * self.estimate.inverse_weights[monomial];
                    change = change.max(z.magnitude() * scale.log2().exp2());
                }
            }
            (least, stalled) = if change < least { (change, 0) } else { (least, stalled + 1) };
            if change <= SETTLED || stalled > self.depth {
                break;
            }
            let matrices = self.multiplication_matrices(&forms);
            for monomial in end..forms.rows() {
                let (k, parent) = grid.parent(monomial);
                let product = matrices[k].combination_of_rows(forms.row(parent));
                forms.row_mut(monomial).copy_from_slice(&product);
            }
        }
        Ok(forms)
    }

    /// The normal form of each multiple, which should be zero.
    fn defects(
        &self,
        equations: &[SparseRow<Value>],
        forms: &Matrix<Value>,
    ) -> Result<Matrix<Complex<f64>>> {
        let (grid, multiples, size) =
            (self.grid, &self.cofactors.square().multiples, forms.columns());
        let (matrices, top) = (self.multiplication_matrices(forms), grid.of_degree(grid.order()));
        // For each equation and multiplier, the normal form of the terms of the grid's highest degree and above.
        let mut at_edge = vec![Matrix::<Value>::zeros(top.start, size); equations.len()];
        let mut defects = Matrix::zeros(multiples.len(), size);
        for monomial in 0..=multiples.iter().map(|multiple| multiple.0).max().unwrap_or(0) {
            self.control.check_time()?;
            for (j, equation) in equations.iter().enumerate() {
                let mut form = match (monomial, grid.parent(monomial)) {
                    (0, _) => vec![Value::zero(); size],
                    (_, (k, parent)) => matrices[k].combination_of_rows(at_edge[j].row(parent)),
                };
                for (m, factor) in
                    grid.multiple(monomial, equation).filter(|term| top.contains(&term.0))
                {
                    add_multiple(&mut form, factor, forms.row(m));
                }
                at_edge[j].row_mut(monomial).copy_from_slice(&form);
                work::charge(
                    OPERATIONS_PER_PRODUCT
                        * size
                        * (size + grid.multiple(monomial, equation).count()),
                );
                let Ok(row) = multiples.binary_search(&(monomial, j)) else { continue };
                for (m, factor) in
                    grid.multiple(monomial, equation).filter(|term| term.0 < top.start)
                {
                    add_multiple(&mut form, factor, forms.row(m));
                }
                for (defect, z) in defects.row_mut(row).iter_mut().zip(form) {
                    *defect = Complex::new(z.re.real_f64(), z.im.real_f64());
                }
            }
        }
        Ok(defects)
    }
}

/// Whether two points agree to a third of their digits.
fn is_near(a: &[Value], b: &[Value]) -> bool {
    distance(a, b) <= Value::EPSILON.cbrt() * max_magnitude(a)
}

/// The root that Newton's method converges to.
fn refined(model: &GridSystem<Value>, start: Vec<Value>) -> Result<Option<Vec<Value>>> {
    /// Once a third of the digits are correct, this many steps give all of them.
    const LAST_STEPS: usize = 2;
    let mut near_steps = 0;
    converged(model, start, NEWTON_STEPS + LAST_STEPS, &mut |last, next| {
        near_steps += usize::from(near_steps > 0 || is_near(last, next));
        Ok(if near_steps > LAST_STEPS {
            Step::Last
        } else {
            Step::of_length(distance(last, next).log2())
        })
    })
}
