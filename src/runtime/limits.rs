//! Bounds on what one input may cost.

/// Bounds on input and work. A call that exceeds one ends with an error that names it.
///
/// ```
/// let mut limits = multizero::Limits::default();
/// limits.multiplicity = 50;
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one input file.
    pub file_bytes: usize,
    /// Depth of brackets in an expression.
    pub nesting: usize,
    /// Total degree of an equation.
    pub degree: usize,
    /// Terms in a system once it is multiplied out.
    pub terms: usize,
    /// Decimal digits in one number, its exponent included.
    pub digits: usize,
    /// Multiplicity of a root.
    pub multiplicity: usize,
    /// Bytes in one working matrix.
    pub memory_bytes: usize,
    /// Roots that one search lists.
    pub roots: usize,
    /// Paths that one search for all complex roots tracks.
    pub paths: usize,
    /// Samples of the parameters in one sweep.
    pub samples: usize,
    /// Seconds for one point, for one box, or for one sample of a sweep.
    pub seconds: usize,
    /// The work of each attempt that may be given up: an `exact` claim, a `nearby` claim, an
    /// isolation, a precision above double-double, a multiplicity above 768 from a rough point.
    /// It is measured by counting operations, not by the clock: one unit is about a second's worth of them.
    pub proof_seconds: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_bytes: 64 << 20,
            nesting: 200,
            degree: 10_000,
            terms: 1_000_000,
            digits: 10_000,
            multiplicity: 10_000,
            memory_bytes: 1 << 30,
            roots: 10_000,
            paths: 100_000,
            samples: 50_000,
            seconds: 120,
            proof_seconds: 10,
        }
    }
}
