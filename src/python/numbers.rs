//! Numbers for Python: NumPy arrays, fractions and long decimals.

use num_rational::BigRational;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyByteArray;

use crate::frontend::text::location::is_only_point;
use crate::scalar::{Complex, DoubleDouble, Rational, digits};
use crate::{Certificate, Claim, Number};

/// Becomes an array of `float64`, or of `complex128` if an entry has an imaginary part.
pub struct Array {
    pub entries: Vec<Complex<f64>>,
    pub shape: Vec<usize>,
}

pub fn rounded(x: &Number) -> Complex<f64> {
    match x.to_f64() {
        Some(real) => real.into(),
        None => {
            let [re, im] = x.parts().map(|part| part.to_f64().unwrap_or(f64::NAN));
            Complex::new(re, im)
        }
    }
}

impl Array {
    pub fn of_point(point: &[Number]) -> Self {
        Self { entries: point.iter().map(rounded).collect(), shape: vec![point.len()] }
    }

    pub fn of_rows(rows: &[&[Number]], width: usize) -> Self {
        let entries = rows.iter().copied().flatten().map(rounded).collect();
        Self { entries, shape: vec![rows.len(), width] }
    }

    /// The lower and the upper corner, with a row for each variable.
    pub fn of_box(sides: &[[Rational; 4]]) -> Self {
        let corners = |[re_lo, re_hi, im_lo, im_hi]: &[Rational; 4]| {
            [Complex::new(down(re_lo), down(im_lo)), Complex::new(up(re_hi), up(im_hi))]
        };
        Self { entries: sides.iter().flat_map(corners).collect(), shape: vec![sides.len(), 2] }
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        static NDARRAY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let is_real = self.entries.iter().all(|x| x.im == 0.0);
        let (parts, kind) = if is_real { (1, "float64") } else { (2, "complex128") };
        let floats = self.entries.iter().flat_map(|x| [x.re, x.im].into_iter().take(parts));
        let bytes = PyByteArray::new(py, &Vec::from_iter(floats.flat_map(f64::to_ne_bytes)));
        NDARRAY.import(py, "numpy", "ndarray")?.call1((self.shape, kind, bytes))
    }
}

/// The largest float that is not above the value. The end of an unbounded side becomes infinite.
pub fn down(value: &Rational) -> f64 {
    match value.to_f64() {
        end @ f64::NEG_INFINITY => end,
        _ => value.float_bounds().0,
    }
}

/// The least float that is not below the value.
pub fn up(value: &Rational) -> f64 {
    // Adding zero turns −0 into 0.
    -down(&-value.clone()) + 0.0
}

/// The coordinates of a result, for what floats cannot hold of them.
#[pyclass(frozen, module = "multizero._core")]
pub struct Coordinates {
    #[pyo3(get)]
    pub names: Vec<String>,
    /// As a report has them.
    pub reported: Vec<Number>,
    /// The point itself, if that is known.
    pub exact: Option<Vec<Number>>,
    /// The digits that were asked for.
    pub digits: Option<usize>,
}

impl Coordinates {
    /// The first coordinates of a proved root, one for each name.
    pub fn of(root: &Certificate, names: &[String], digits: Option<usize>) -> Self {
        let exact = (root.claim() == Claim::Exact).then(|| root.place());
        let first = |point: &[Number]| point[..names.len()].to_vec();
        let (reported, exact) = (first(root.point()), exact.as_deref().map(first));
        Self { names: names.to_vec(), reported, exact, digits }
    }

    /// The point of a box that has no other.
    pub fn only_point(bounds: &[[Rational; 4]]) -> Option<Vec<Number>> {
        let corner = |[re, _, im, _]: &[Rational; 4]| Number::complex(re.into(), im.into());
        Some(Vec::from_iter(bounds.iter().map(corner)))
            .filter(|corner| is_only_point(Some(bounds), corner))
    }
}

#[pymethods]
impl Coordinates {
    /// The real and the imaginary part of each, unless one is no fraction.
    fn fractions(&self) -> Option<Vec<[BigRational; 2]>> {
        let parts = |x: &Number| {
            let [re, im] = x.parts();
            Some([re.as_rational()?.into(), im.as_rational()?.into()])
        };
        self.exact.as_ref()?.iter().map(parts).collect()
    }

    /// The real and the imaginary part of each, in decimals.
    fn decimals(&self) -> Vec<[String; 2]> {
        let digits = self.digits.or(digits::<DoubleDouble>()).unwrap_or_default();
        let decimal = |part: Number| part.exact_middle().to_decimal(digits);
        self.reported.iter().map(|x| x.parts().map(decimal)).collect()
    }
}
