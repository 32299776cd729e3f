//! Whether the roots of a certificate meet an inequality.

use num_traits::Zero;

use super::propagation::{Enclosures, Graph, GraphOptions, Resolution};
use super::subdivision::around;
use super::{Certificate, Claim};
use crate::runtime::Gather;
use crate::scalar::{Interval, Number, Rational};
use crate::system::{Condition, Relation};

/// What is proved of an inequality at some roots. Of several, the least verdict counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Fails,
    Undecided,
    Holds,
}

impl Verdict {
    fn of_value(value: &Number, relation: Relation) -> Self {
        let ([range, _], zero) = (value.ranges(), Rational::default());
        let (holds, fails) = match relation {
            Relation::NonZero => (!value.contains(&Number::zero()), value.is_zero()),
            _ if !value.is_real() => (false, false),
            Relation::Positive => (range.lo > zero, range.hi <= zero),
            Relation::NonNegative => (range.lo >= zero, range.hi < zero),
        };
        match (holds, fails) {
            (true, _) => Self::Holds,
            (_, true) => Self::Fails,
            _ => Self::Undecided,
        }
    }
}

impl Certificate {
    /// By evaluation on the enclosure of its roots. An ordering is judged for the real ones among them.
    pub(crate) fn verdict_on(&self, condition: &Condition) -> Verdict {
        let Some(enclosure) = self.root_enclosure() else { return Verdict::Undecided };
        let real_part =
            |x: Number| if condition.is_ordering() && !x.is_real() { real_range(&x) } else { x };
        match condition
            .formula
            .evaluate(&enclosure.iter().cloned().map(real_part).gather::<Vec<_>>())
        {
            Ok(values) => Verdict::of_value(&values[0], condition.relation),
            Err(_) if self.leaves_undefined(condition, &enclosure) => Verdict::Fails,
            Err(_) => Verdict::Undecided,
        }
    }

    /// Whether the condition's formula is proved to have a pole at the roots or, in an ordering, no real value that meets it.
    fn leaves_undefined(&self, condition: &Condition, enclosure: &[Number]) -> bool {
        let sides: Vec<Interval> = enclosure.iter().map(|x| around(&x.ranges()[0])).gather();
        let is_refuted = || {
            let options = GraphOptions {
                conditions: std::slice::from_ref(condition),
                ..GraphOptions::default()
            };
            let (graph, resolution) =
                (Graph::new(self.system(), options), Resolution::none(sides.len()));
            Enclosures::new(&graph, &sides, &resolution)
                .and_then(|mut values| values.impose_constraints())
                .is_err()
        };
        condition.formula.divides_by_zero_at(enclosure)
            || (condition.is_ordering() && self.system().is_real() && is_refuted())
    }

    /// By another certificate, if that is proved to be of the same root. Its system must be this one's, or that with the
    /// condition's formula as one more equation.
    pub(crate) fn verdict_by(&self, other: &Self, condition: &Condition) -> Verdict {
        let is_inside = self.is_unique_in_box()
            && other.claim() == Claim::Exact
            && self.encloses_roots_of(other);
        if !is_inside && !self.has_root_of(other) {
            Verdict::Undecided
        } else if other.system() == self.system() {
            other.verdict_on(condition)
        } else if self
            .system()
            .joined_with(&condition.formula)
            .is_ok_and(|joined| joined == *other.system())
        {
            Verdict::of_value(&Number::zero(), condition.relation)
        } else {
            Verdict::Undecided
        }
    }
}

pub(super) fn real_range(x: &Number) -> Number {
    let [re, _] = x.ranges();
    Number::from_ranges([re, Default::default()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_meets_only_a_weak_inequality_and_a_range_around_it_decides_none() {
        let verdicts = |text: &str| {
            let relations = [Relation::Positive, Relation::NonNegative, Relation::NonZero];
            relations.map(|relation| Verdict::of_value(&text.parse().unwrap(), relation))
        };
        assert_eq!(verdicts("0"), [Verdict::Fails, Verdict::Holds, Verdict::Fails]);
        assert_eq!(verdicts("[-1, 1]"), [Verdict::Undecided; 3]);
        assert_eq!(verdicts("1 - sqrt(2)"), [Verdict::Fails, Verdict::Fails, Verdict::Holds]);
        assert_eq!(verdicts("i"), [Verdict::Undecided, Verdict::Undecided, Verdict::Holds]);
    }
}
