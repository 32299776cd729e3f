//! A brief subdivision, for a box that is expected to hold no root.

use super::strategy::{SearchCell, Strategy, equations_of};
use crate::kernel::{GraphOptions, RemainingCells};
use crate::scalar::Range;
use crate::system::System;

/// Whether this many steps prove that the real system has no root in the bounded box.
pub(crate) fn is_free_of_roots(system: &System, sides: &[Range], steps: usize) -> bool {
    if system.expansion(1).is_err() {
        return false;
    }
    let equations = equations_of(system, GraphOptions::default());
    let strategy = Strategy::new(&equations, sides);
    let step = |cell: &SearchCell, rest: &mut RemainingCells| strategy.step(cell, rest);
    let mut paving = strategy.paving(sides);
    for _ in 0..steps {
        if paving.is_complete() || paving.advance_oldest(&step).is_err() {
            break;
        }
    }
    paving.is_complete()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_miss_is_excluded_only_beyond_the_tolerance() {
        let system: System = "y - x^2; y + 1e-6".parse().unwrap();
        let sides = vec![Range::around(&0.into(), &1.into()); 2];
        assert!(is_free_of_roots(&system.within(1e-7), &sides, 100));
        assert!(!is_free_of_roots(&system.within(1e-6), &sides, 100));
    }
}
