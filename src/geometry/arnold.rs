//! The names of the simple singularities.

use std::fmt;

/// Arnold's name of a simple singularity, over the complex numbers. Its number is the Milnor number.
///
/// Each normal form stands beside a sum of squares of the other variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ArnoldType {
    /// xᵏ⁺¹. A1 is a node or a regular critical point, A2 a cusp, and A3 a tacnode.
    A(usize),
    /// x²y + yᵏ⁻¹, from k = 4 on. D4 is an ordinary triple point.
    D(usize),
    /// x³ + y⁴, x³ + xy³ and x³ + y⁵, for k = 6, 7 and 8.
    E(usize),
}

impl ArnoldType {
    /// The type of a critical point whose gradient has this Hilbert function; `None` unless it is simple.
    ///
    /// The value at order 1 is the corank of the Hessian. At corank 2, the value at order 2 is 3 minus the number of
    /// independent derivatives of the cubic terms on its kernel: 1 if they have two or three distinct factors, and 2 for a cube.
    pub(super) fn of_gradient(hilbert: &[usize]) -> Option<Self> {
        let milnor = hilbert.iter().sum();
        match hilbert {
            [1] | [1, 1, ..] => Some(Self::A(milnor)),
            [1, 2, 1, ..] => Some(Self::D(milnor)),
            [1, 2, 2, ..] if milnor <= 8 => Some(Self::E(milnor)),
            _ => None,
        }
    }
}

/// Such as `A3` or `E6`.
impl fmt::Display for ArnoldType {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&match self {
            Self::A(number) => format!("A{number}"),
            Self::D(number) => format!("D{number}"),
            Self::E(number) => format!("E{number}"),
        })
    }
}
