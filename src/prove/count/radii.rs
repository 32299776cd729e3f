//! The largest and the smallest polydisc in which a count can be proved.
//!
//! Radii are searched by their base-2 logarithms, in the user's units. The bounds are about convex
//! in these, so simple steps along a few directions find the boundary of the set of radii that pass.

use crate::kernel::{Certificate, Cofactors, Estimate, Majorants, Polydiscs};
use crate::runtime::{Control, Gather};
use crate::scalar::{Bound, Rational, Rounding};
use crate::{Error, Result};

/// Radii have this many significant digits.
const DIGITS: usize = 3;
/// The search leaves a margin of this many bits for the rounding errors of the check.
const MARGIN: f64 = 0.002;
/// A radius that is moved by this many bits rounds back to itself.
const TIE: f64 = 1e-8;
/// The smallest step in bits, about the last digit of a radius.
const FINEST_STEP: f64 = 1.0 / 64.0;
/// A radius that nothing else bounds stops this many bits above the larger of 1 and its variable's unit.
const LARGEST: f64 = 20.0;
/// No radius is tried more than this many bits below the unit.
const SMALLEST: f64 = -4000.0;
/// A search for a polydisc that passes ends after this many rounds of steps.
const ROUNDS: usize = 60;
/// The discs of the regular variables grow by this many bits more than they must, and at most this many times.
const GROWTH: (f64, usize) = (0.02, 24);

/// A radius in decimal, as it is reported.
#[derive(Clone, Copy)]
struct Decimal {
    digits: i64,
    exponent: i64,
}

impl Decimal {
    fn near(log2: f64, round: fn(f64) -> f64) -> Self {
        let log10 = log2 * std::f64::consts::LOG10_2;
        let exponent = log10.floor() + 1.0 - DIGITS as f64;
        Self { digits: round(10f64.powf(log10 - exponent)) as i64, exponent: exponent as i64 }
    }

    fn log2(self) -> f64 {
        (self.digits as f64).log2() + self.exponent as f64 * std::f64::consts::LOG2_10
    }

    fn exact(self) -> Rational {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or_default()
    }
}

/// The logarithm of `2^a ± 2^b`; NaN if that is negative.
fn log2_sum(a: f64, sign: f64, b: f64) -> f64 {
    let top = a.max(b);
    top + ((a - top).exp2() + sign * (b - top).exp2()).log2()
}

/// An outer polydisc. `excess` is how many bits its largest remainder is above the most that passes.
struct Trial {
    radii: Vec<Decimal>,
    estimate: Estimate,
    excess: f64,
}

pub(super) struct Search<'a> {
    majorants: &'a Majorants,
    cofactors: &'a Cofactors,
    certificate: &'a Certificate,
    offsets: Vec<f64>,
    control: &'a Control<'a>,
}

impl<'a> Search<'a> {
    pub fn new(
        certificate: &'a Certificate,
        majorants: &'a Majorants,
        cofactors: &'a Cofactors,
        control: &'a Control<'a>,
    ) -> Self {
        let offsets = certificate.offsets().iter().map(|x| Bound::above(x).log2()).gather();
        Self { majorants, cofactors, certificate, offsets, control }
    }

    /// The polydiscs, and the bounds on the outer one.
    pub fn run(&self) -> Result<(Polydiscs, Estimate)> {
        let passes = |wanted: &[f64]| self.excess(wanted) < 0.0;
        let widest = |start: Vec<f64>| {
            let start =
                self.outer(&start)?.radii.into_iter().map(|radius| radius.log2() + TIE).gather();
            self.outer(&self.pushed(start, 1.0, &passes))
        };
        let found = self.any_that_passes().and_then(widest);
        self.control.check_time()?;
        let no_radius = || {
            Error::Rejected(
                "no radius is both above the perturbation and below the remainder".into(),
            )
        };
        let Trial { radii, estimate, .. } = found.ok_or_else(no_radius)?;
        let inner = if self.certificate.is_centered() {
            self.certificate.offsets().iter().map(|x| x.rounded(DIGITS, Rounding::Up)).gather()
        } else {
            let start = radii.iter().map(|radius| radius.log2() - TIE).gather();
            let smallest = self.pushed(start, -1.0, &|wanted| self.inner(wanted).is_some());
            self.inner(&smallest).ok_or_else(no_radius)?.into_iter().map(Decimal::exact).gather()
        };
        Ok((Polydiscs { inner, outer: radii.into_iter().map(Decimal::exact).gather() }, estimate))
    }

    fn unit(&self, k: usize) -> f64 {
        self.majorants.units()[k].into()
    }

    /// In scaled units, the polydisc around the proof's centre that holds this one (`sign` 1) or lies in it (−1).
    fn scaled(&self, radii: &[Decimal], sign: f64) -> Vec<Bound> {
        let radius = |(k, radius): (usize, &Decimal)| {
            let log2 = log2_sum(radius.log2(), sign, self.offsets[k]) - self.unit(k);
            match log2.is_finite() {
                true => Bound::of((log2 - log2.floor()).exp2()).shifted(log2.floor() as i64),
                false => Bound::ZERO,
            }
        };
        radii.iter().enumerate().map(radius).gather()
    }

    /// The reported radius of a regular variable whose disc must contain this scaled size.
    fn holding(&self, k: usize, size: Bound) -> Decimal {
        let log2 = size.log2().max(SMALLEST) + self.unit(k);
        Decimal::near(log2_sum(log2, 1.0, self.offsets[k]) + GROWTH.0, f64::ceil)
    }

    /// The outer polydisc with these radii, enlarged in the regular variables that need it.
    fn outer(&self, wanted: &[f64]) -> Option<Trial> {
        self.control.check_time().ok()?;
        let mut radii: Vec<Decimal> = wanted.iter().map(|&x| Decimal::near(x, f64::floor)).gather();
        let estimate = self.majorants.estimate(&self.scaled(&radii, 1.0))?;
        let mut needs = estimate.reach.clone();
        for step in 0..GROWTH.1 {
            let mut is_settled = step > 0;
            for (&k, &need) in self.majorants.regular().iter().zip(&needs) {
                (need.log2() + self.unit(k).min(0.0) < 2.0 * LARGEST).then_some(())?;
                let least =
                    log2_sum(need.log2().max(SMALLEST) + self.unit(k), 1.0, self.offsets[k]);
                if radii[k].log2() < least + MARGIN {
                    (radii[k], is_settled) = (self.holding(k, need), false);
                }
            }
            if is_settled {
                let excess = self.cofactors.share_in_all(&estimate).log2() + MARGIN;
                return Some(Trial { radii, estimate, excess });
            }
            needs = self.majorants.image(&self.scaled(&radii, 1.0));
        }
        None
    }

    fn excess(&self, wanted: &[f64]) -> f64 {
        self.outer(wanted).map_or(f64::INFINITY, |trial| trial.excess)
    }

    /// The inner polydisc with these radii for the variables that are not regular, if it contains all the roots.
    fn inner(&self, wanted: &[f64]) -> Option<Vec<Decimal>> {
        self.control.check_time().ok()?;
        let mut radii: Vec<Decimal> = wanted.iter().map(|&x| Decimal::near(x, f64::ceil)).gather();
        let estimate = self.majorants.estimate(&self.scaled(&radii, -1.0))?;
        for (&k, &reach) in self.majorants.regular().iter().zip(&estimate.reach) {
            radii[k] = self.holding(k, reach);
        }
        (self.cofactors.share_in_powers(&estimate).log2() + MARGIN < 0.0).then_some(radii)
    }

    /// Minimises the excess until a polydisc passes. The regular variables get the least radii that they need.
    fn any_that_passes(&self) -> Option<Vec<f64>> {
        let free = self.majorants.grid().variables();
        let mut wanted: Vec<f64> = (0..self.offsets.len()).map(|k| self.unit(k)).gather();
        wanted = moved(&wanted, self.majorants.regular(), SMALLEST);
        let (mut excess, mut step) = (self.excess(&wanted), 1.0);
        while excess == f64::INFINITY {
            (!free.is_empty() && step < -SMALLEST / 2.0).then_some(())?;
            wanted = moved(&wanted, free, -step);
            (excess, step) = (self.excess(&wanted), 2.0 * step);
        }
        let axes = free.chunks(1).filter(|_| free.len() > 1);
        let directions: Vec<&[usize]> = [free].into_iter().chain(axes).gather();
        let mut steps = vec![-1.0; directions.len()];
        for round in 0..ROUNDS {
            // Most polydiscs pass once all radii are small, so single ones move only when that stalls.
            let is_stalled = round > 0 && f64::abs(steps[0]) < 1.0;
            for (variables, step) in
                directions.iter().zip(&mut steps).take(if is_stalled { usize::MAX } else { 1 })
            {
                if excess < 0.0 {
                    return Some(wanted);
                }
                let tried = moved(&wanted, variables, *step);
                match self.excess(&tried) {
                    lower if lower < excess && step.abs() < -SMALLEST / 4.0 => {
                        (wanted, excess, *step) = (tried, lower, 2.0 * *step);
                    }
                    _ => *step = -step.signum() * FINEST_STEP.max(step.abs() / 2.0),
                }
            }
        }
        (excess < 0.0).then_some(wanted)
    }

    /// Moves radii that pass outward (`sign` 1) or inward (−1) as far as they still pass: first the smallest (inward,
    /// the largest), then all together, then each alone.
    fn pushed(&self, mut wanted: Vec<f64>, sign: f64, passes: &dyn Fn(&[f64]) -> bool) -> Vec<f64> {
        let (free, all) = (self.majorants.grid().variables(), Vec::from_iter(0..wanted.len()));
        let is_outward = sign > 0.0;
        let mut push = |change: &dyn Fn(&[f64], f64) -> Vec<f64>| {
            let (mut step, mut is_growing) = (0.25, true);
            while step >= FINEST_STEP {
                let bounded = |(k, x): (usize, f64)| {
                    x.clamp(self.unit(k) + SMALLEST, self.unit(k).max(0.0) + LARGEST)
                };
                let tried: Vec<f64> =
                    change(&wanted, step).into_iter().enumerate().map(bounded).gather();
                let is_better = tried != wanted && passes(&tried);
                is_growing &= is_better;
                step *= if is_growing {
                    4.0
                } else if is_better {
                    1.0
                } else {
                    0.25
                };
                if is_better {
                    wanted = tried;
                }
            }
        };
        push(&|wanted, step| {
            let level = wanted.iter().map(|&x| sign * x).fold(f64::INFINITY, f64::min) + step;
            wanted.iter().map(|&x| sign * level.max(sign * x)).gather()
        });
        push(&|wanted, step| moved(wanted, &all, sign * step));
        if all.len() > 1 {
            let regular =
                Some(self.majorants.regular()).filter(|list| is_outward && !list.is_empty());
            for variables in free.chunks(1).chain(regular) {
                push(&|wanted, step| moved(wanted, variables, sign * step));
            }
        }
        wanted
    }
}

fn moved(wanted: &[f64], variables: &[usize], step: f64) -> Vec<f64> {
    let mut moved = wanted.to_vec();
    for &k in variables {
        moved[k] += step;
    }
    moved
}
