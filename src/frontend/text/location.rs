//! Coordinates for a table, with no more digits than are proved.

use std::collections::HashSet;

use super::notation::{in_decimals, to_digits};
use crate::scalar::{Rational, Scalar};
use crate::{Certificate, Claim, Number};

/// A part is shown without a radius if it is right to this many units in its last place.
const LAST_PLACES: i64 = 2;
/// A radius has this many digits.
const RADIUS_DIGITS: usize = 2;
/// A part of a cluster's centre is shown as 0 if the cluster is this many times wider than that part.
const WIDTH_OVER_NOISE: i64 = 1000;

pub type Bounds = Vec<[Rational; 4]>;

/// Where a root is.
#[derive(Default)]
pub struct Location {
    /// Empty if there is no root.
    pub point: Vec<Number>,
    /// A box that is proved to hold the root, or the cluster.
    pub bounds: Option<Bounds>,
    /// Whether the point only stands for a cluster, or for the root of a nearby system.
    is_centre: bool,
    is_proved_real: bool,
}

impl Location {
    /// The location of a numerical result, which has no proved box.
    pub fn near(point: Vec<Number>) -> Self {
        Self { point, ..Self::default() }
    }

    /// The location of a root in a narrow box. The point's own digits may be too few to tell it from others.
    pub fn within(bounds: Bounds) -> Self {
        let middle = |lo: &Rational, hi: &Rational| ((lo + hi) / Rational::from(2)).into();
        let point = bounds.iter().map(|[re_lo, re_hi, im_lo, im_hi]| {
            Number::complex(middle(re_lo, re_hi), middle(im_lo, im_hi))
        });
        Self { point: point.collect(), bounds: Some(bounds), ..Self::default() }
    }

    pub fn of(root: &Certificate) -> Self {
        let location = match (root.claim(), root.root_bounds()) {
            (Claim::Exact, Some(bounds)) => Self::within(bounds),
            (_, bounds) => Self { bounds, is_centre: true, ..Self::near(root.point().to_vec()) },
        };
        Self { is_proved_real: root.is_real(), ..location }
    }

    /// Whether the root is real, if that is proved either way. A cluster is real if one of its roots is.
    pub fn is_real(&self) -> Option<bool> {
        let is_off_the_axis = |[.., lo, hi]: &[Rational; 4]| !holds_zero(lo, hi);
        match self.bounds.iter().flatten().any(is_off_the_axis) {
            true => Some(false),
            false => self.is_proved_real.then_some(true),
        }
    }

    /// Each coordinate to these digits. Where the box is too wide to prove them, a part is shown as `middle ± radius`.
    pub fn coordinates(&self, digits: usize) -> Vec<String> {
        match self.bounds.as_ref().filter(|_| !self.is_centre) {
            Some(bounds) => bounds.iter().map(|side| self.enclosed(side, digits)).collect(),
            None => self.rounded(digits).iter().map(|x| format!("{x:.digits$}")).collect(),
        }
    }

    /// The point as it is shown. A part of a cluster's centre that is far below its radius is rounding noise.
    fn rounded(&self, digits: usize) -> Vec<Number> {
        let Some(bounds) = &self.bounds else {
            return self.point.iter().map(|x| in_decimals(x, digits)).collect();
        };
        let coordinate = |(x, [re_lo, re_hi, im_lo, im_hi]): (&Number, &[Rational; 4])| {
            let shown = |part: Number, lo: &Rational, hi: &Rational| {
                let is_noise = size(&part) * Rational::from(WIDTH_OVER_NOISE) <= hi - lo;
                if holds_zero(lo, hi) && (is_noise || !self.is_centre) { 0.into() } else { part }
            };
            let [re, im] = x.parts();
            in_decimals(&Number::complex(shown(re, re_lo, re_hi), shown(im, im_lo, im_hi)), digits)
        };
        self.point.iter().zip(bounds).map(coordinate).collect()
    }

    /// Whether the coordinates, with these digits, are proved to be those of the root.
    pub fn is_shown_exactly(&self, digits: usize) -> bool {
        !self.is_centre && is_only_point(self.bounds.as_deref(), &self.rounded(digits))
    }

    /// A radius around the coordinates as they are shown that holds the roots of a certificate.
    pub fn radius_of(&self, roots: &Certificate, digits: usize) -> Option<String> {
        radius_around(&self.rounded(digits), roots).as_ref().map(rounded_up)
    }

    /// One coordinate, from the bounds on its real and its imaginary part.
    fn enclosed(&self, [re_lo, re_hi, im_lo, im_hi]: &[Rational; 4], digits: usize) -> String {
        let size =
            [re_lo, re_hi, im_lo, im_hi].map(Rational::abs).into_iter().max().unwrap_or_default();
        let is_negligible = |lo: &Rational, hi: &Rational| {
            holds_zero(lo, hi) && lo.abs().max(hi.abs()) <= last_places(&size, digits)
        };
        // Leaving out an imaginary part must not make the root look real when that is unknown.
        let has_imaginary = match self.is_real() {
            Some(true) => false,
            Some(false) if holds_zero(im_lo, im_hi) => {
                !is_negligible(im_lo, im_hi) && !holds_zero(re_lo, re_hi)
            }
            _ => im_lo != im_hi || !holds_zero(im_lo, im_hi),
        };
        if !has_imaginary {
            // A coordinate that cannot be told from zero is shown by one bound.
            let imaginary = if self.is_proved_real || !holds_zero(re_lo, re_hi) {
                Rational::default()
            } else {
                im_lo.abs().max(im_hi.abs())
            };
            return part(&(re_lo - &imaginary), &(re_hi + &imaginary), digits);
        }
        let imaginary = match part(im_lo, im_hi, digits) {
            text if text.contains('±') => format!("({text})*i"),
            text if text.trim_start_matches('-') == "1" => text.replace('1', "i"),
            text => text + "*i",
        };
        match (is_negligible(re_lo, re_hi), imaginary.strip_prefix('-')) {
            (true, _) => imaginary,
            (false, Some(rest)) => format!("{} - {rest}", bracketed(part(re_lo, re_hi, digits))),
            (false, None) => format!("{} + {imaginary}", bracketed(part(re_lo, re_hi, digits))),
        }
    }
}

/// A bound on the distance, in each coordinate, from the point to the input's roots that a certificate encloses.
pub fn radius_around(point: &[Number], roots: &Certificate) -> Option<Rational> {
    if let Some(count) = roots.isolation().filter(|_| roots.claim() != Claim::Exact) {
        let discs = point.iter().zip(count.center()).zip(count.smallest_radii());
        return discs.map(|((x, center), radius)| radius + &size(&(x - center))).max();
    }
    let farthest = |(x, [re_lo, re_hi, im_lo, im_hi]): (&Number, [Rational; 4])| {
        let [a, b, c, d] = x.bounds();
        (b - re_lo).max(re_hi - a) + (d - im_lo).max(im_hi - c)
    };
    point.iter().zip(roots.root_bounds()?).map(farthest).max()
}

/// Whether the box has no other point than this one.
pub fn is_only_point(bounds: Option<&[[Rational; 4]]>, point: &[Number]) -> bool {
    let is_only = |(side, x): (&[Rational; 4], &Number)| x.is_gaussian() && *side == x.bounds();
    bounds.is_some_and(|bounds| bounds.iter().zip(point).all(is_only))
}

/// The fewest digits from `least` on at which all locations look different.
pub fn telling_digits(locations: &[&Location], least: usize) -> usize {
    /// More than the longest floats of the search have.
    const MOST: usize = 150;
    let distinct = |digits: usize| {
        HashSet::<Vec<String>>::from_iter(locations.iter().map(|at| at.coordinates(digits))).len()
    };
    if distinct(least) == locations.len() {
        return least;
    }
    let most = distinct(MOST);
    (least..MOST).find(|&digits| distinct(digits) >= most).unwrap_or(least)
}

/// A bound on the absolute value.
pub fn size(value: &Number) -> Rational {
    let [re_lo, re_hi, im_lo, im_hi] = value.bounds().map(|end| end.abs());
    re_lo.max(re_hi) + im_lo.max(im_hi)
}

fn holds_zero(lo: &Rational, hi: &Rational) -> bool {
    *lo <= Rational::default() && Rational::default() <= *hi
}

fn bracketed(text: String) -> String {
    if text.contains('±') { format!("({text})") } else { text }
}

/// The place of a number's first digit: 0 from 1 to below 10.
fn decimal_exponent(value: &Rational) -> i64 {
    (value.log2_magnitude() * std::f64::consts::LOG10_2).floor() as i64
}

/// The error that a value may have if it is shown with these digits.
fn last_places(value: &Rational, digits: usize) -> Rational {
    let exponent = decimal_exponent(value).saturating_add(1).saturating_sub(digits as i64);
    format!("{LAST_PLACES}e{exponent}").parse().unwrap_or_default()
}

/// Rounding to two digits loses at most a twentieth.
fn rounded_up(radius: &Rational) -> String {
    let nearest = to_digits(radius, RADIUS_DIGITS);
    let above = if nearest >= *radius {
        nearest
    } else {
        radius * &(Rational::from(20) / Rational::from(19))
    };
    format!("{above:.RADIUS_DIGITS$}")
}

/// A real number between these ends.
fn part(lo: &Rational, hi: &Rational, digits: usize) -> String {
    let middle = (lo + hi) / Rational::from(2);
    let distance = |shown: &Rational| (shown - lo).max(hi - shown);
    let shown = to_digits(&middle, digits);
    if lo == hi || (!holds_zero(lo, hi) && distance(&shown) <= last_places(&shown, digits)) {
        return format!("{shown:.digits$}");
    }
    // The middle ends at the last digit of the radius.
    let exponents = [&middle, &distance(&middle)].map(decimal_exponent);
    let known = exponents[0].saturating_sub(exponents[1]).saturating_add(RADIUS_DIGITS as i64);
    let is_noise = known < 1 || (holds_zero(lo, hi) && hi - lo < last_places(&1.into(), digits));
    let digits = known.clamp(1, digits as i64) as usize;
    let shown = if is_noise { Rational::default() } else { to_digits(&middle, digits) };
    format!("{shown:.digits$} ± {}", rounded_up(&distance(&shown)))
}
