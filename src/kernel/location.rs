//! What a certificate shows of where the input's roots are, and of where no others are.

use num_traits::Zero;

use super::claim::Claim;
use super::field::Embedding;
use super::witness::Witness;
use super::{Certificate, Side, holds};
use crate::Result;
use crate::runtime::Gather;
use crate::scalar::{Number, Range, Rational};
use crate::system::System;

fn is_symmetric(part: &Range) -> bool {
    part.midpoint().is_zero()
}

impl Certificate {
    fn has_exact_point(&self) -> bool {
        matches!(self.witness(), Witness::Root { .. } | Witness::Algebraic(_))
    }

    /// Whether the box holds one root of the input and no other, by Rump's test.
    pub(crate) fn is_unique_in_box(&self) -> bool {
        self.claim() == Claim::Exact && matches!(self.witness(), Witness::Rump { .. })
    }

    /// Where the root is proved to be: at an exact point, or else in the box.
    pub(crate) fn place(&self) -> Vec<Number> {
        if self.has_exact_point() { self.findings.root.clone() } else { self.sides() }
    }

    /// The best point that the proof has, whatever digits are reported. It is real if the root is proved to be.
    pub(crate) fn best_point(&self) -> Vec<Number> {
        let is_real = self.is_real();
        let real_part = |x: Number| if is_real { x.parts()[0].clone() } else { x };
        self.findings.center.iter().map(Number::exact_middle).map(real_part).gather()
    }

    /// The narrowest box that is proved to hold the input's own roots here, in the form of [`bounds`](Self::bounds):
    /// the one root under [`Claim::Exact`], and otherwise those that the isolation counts. `None` if there is no such count.
    ///
    /// Two certificates whose enclosures do not meet are about different roots.
    pub fn root_bounds(&self) -> Option<Vec<[Rational; 4]>> {
        Some(self.root_enclosure()?.iter().map(Number::bounds).gather())
    }

    /// The same as numbers, which are exact where the root is.
    pub(crate) fn root_enclosure(&self) -> Option<Vec<Number>> {
        match self.claim() {
            Claim::Exact => Some(self.findings.root.clone()),
            _ => Some(self.enclosure()?.into_iter().map(Number::from_ranges).gather()),
        }
    }

    /// Whether the algebraic point is this certificate's root: a root of the system, in a box that holds no other.
    pub(crate) fn is_at(&self, point: &Embedding) -> Result<bool> {
        Ok(self.is_unique_in_box()
            && holds(&self.statement.sides, &point.enclosure(self.statement.bits())?)
            && point.is_root_of(self.system())?)
    }

    /// Whether it is proved that this certificate's one real root is the other's `exact` root. Each root of the other's
    /// system must be one of this system.
    pub(crate) fn has_root_of(&self, other: &Self) -> bool {
        let (Claim::Exact, Claim::Exact) = (self.claim(), other.claim()) else { return false };
        let (own, root) = (&self.findings.root, &other.findings.root);
        let holds_root = |sides: Vec<Range>| {
            sides.iter().zip(root).all(|(side, x)| side.contains(&x.ranges()[0]))
        };
        (own == root && root.iter().all(Number::is_exact))
            || (other.is_real() && self.exclusion_box().is_some_and(holds_root))
    }

    /// A box that holds at least as many roots of the input as the multiplicity says; `None` if none is proved.
    pub(crate) fn enclosure(&self) -> Option<Vec<Side>> {
        if self.claim() == Claim::Exact {
            return Some(self.place().iter().map(Number::ranges).gather());
        }
        let count = self.isolation()?;
        let square = |(x, radius): (&Number, &Rational)| {
            x.ranges().map(|part| Range { lo: &part.lo - radius, hi: &part.hi + radius })
        };
        Some(count.center().iter().zip(count.smallest_radii()).map(square).gather())
    }

    /// Whether the roots that the other proves lie in this enclosure.
    pub(crate) fn encloses_roots_of(&self, other: &Self) -> bool {
        self.enclosure()
            .zip(other.root_enclosure())
            .is_some_and(|(sides, roots)| holds(&sides, &roots))
    }

    /// Whether the other's point lies in this enclosure, widened in each direction by its own width. A list under a
    /// tolerance shows that point for the roots of a family, so it must be no other place.
    pub(crate) fn surrounds(&self, other: &Self) -> bool {
        let widened = |[re, im]: Side| {
            let width = (&re.hi - &re.lo).max(&im.hi - &im.lo);
            [re, im].map(|Range { lo, hi }| Range { lo: &lo - &width, hi: &hi + &width })
        };
        self.enclosure().is_some_and(|sides| {
            holds(&sides.into_iter().map(widened).gather::<Vec<_>>(), &other.best_point())
        })
    }

    /// A real box in which the input has no roots but those that this certificate is about.
    pub(crate) fn exclusion_box(&self) -> Option<Vec<Range>> {
        let Some(count) = self.isolation() else {
            let real = |[re, im]: &Side| im.contains(&Range::default()).then(|| re.clone());
            self.is_unique_in_box().then_some(())?;
            return self.statement.sides.iter().map(real).gather();
        };
        let chord = |(x, radius): (&Number, &Rational)| {
            let [re, im] = x.ranges();
            let half = radius - &im.lo.abs().max(im.hi.abs());
            Some(Range { lo: &re.hi - &half, hi: &re.lo + &half }).filter(|c| c.lo <= c.hi)
        };
        count.center().iter().zip(count.radii()).map(chord).gather()
    }

    /// Whether the input itself is proved to have a real root here. `false` proves nothing.
    ///
    /// ```
    /// use multizero::{Analyzer, System};
    /// let system: System = "(x^2 - 2)^2*(x^2 + 1)".parse()?;
    /// assert!(Analyzer::auto().certify(&system, &[1.414])?.certificate().is_real());
    /// # Ok::<(), multizero::Error>(())
    /// ```
    pub fn is_real(&self) -> bool {
        let is_exact = self.claim() == Claim::Exact;
        if is_exact && self.place().iter().all(Number::is_real) {
            return true;
        }
        // A real system's roots come in conjugate pairs, so a symmetric set has a real one if it has an odd number.
        let is_alone_in_mirror = self.is_unique_in_box()
            && self.statement.sides.iter().all(|side| is_symmetric(&side[1]));
        let has_odd_count = self.isolation().is_some_and(|count| {
            (is_exact || count.count() % 2 == 1) && count.center().iter().all(Number::is_real)
        });
        self.system().is_real() && (is_alone_in_mirror || has_odd_count)
    }
}

impl System {
    /// Whether interval arithmetic shows that some equation has no zero in the box.
    pub(crate) fn has_no_root_in(&self, sides: &[Number]) -> bool {
        let values = self.evaluate(sides);
        values.is_ok_and(|values| values.iter().any(|value| !value.contains(&Number::zero())))
    }
}
