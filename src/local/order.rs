//! The matrix size and singular value gap recorded at each order of a dual space computation.

/// The matrix of one order and the gap in its singular values, with equations scaled to size 1.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Order {
    /// The rows of the matrix.
    pub rows: usize,
    /// Its columns.
    pub columns: usize,
    /// The smallest singular value that counted as non-zero, if any did; 1 in exact arithmetic.
    pub kept: Option<f64>,
    /// The largest one that counted as zero, if any did.
    pub dropped: Option<f64>,
}

impl Order {
    /// An exact elimination of this size.
    pub(crate) fn exact(rows: usize, columns: usize, has_pivot: bool) -> Self {
        Self { rows, columns, kept: has_pivot.then_some(1.0), dropped: None }
    }
}
