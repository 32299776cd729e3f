//! Proving saved degrees, branch counts and Milnor numbers again. They have no witness, so they are computed anew.

use std::slice::from_ref;

use super::Entry;
use super::saved::Reader;
use crate::analyzer::Analyzer;
use crate::geometry::Site;
use crate::kernel::{Certificate, FEW_DIGITS, RELATIVE_ROUNDING};
use crate::runtime::Limits;
use crate::scalar::{Number, Scalar, in_decimals};
use crate::system::System;
use crate::{Error, Result};

impl Entry {
    pub(super) fn has_geometry(&self) -> bool {
        self.degree.is_some()
            || self.branches.or(self.milnor).or(self.tjurina).is_some()
            || self.arnold_type.is_some()
            || self.is_classified()
    }

    pub(super) fn has_proved_geometry(&self) -> bool {
        self.has_geometry() && self.proved == Some(true)
    }
}

/// What is proved of the entry's numbers, in words: at the `root`, or else at the stated point.
#[inline]
pub(super) fn prove(
    entry: &Entry,
    system: &System,
    root: Option<&Certificate>,
    limits: &Limits,
) -> Result<String> {
    let analyzer = Analyzer::auto().limits(limits.clone());
    let point = Reader::new(limits).point(&entry.point)?;
    let (found, site, words) = if entry.degree.is_some() {
        if entry.singular_point.is_some() {
            return Err(Error::Rejected("a list of singular points states no degree".into()));
        }
        let degree = root.map_or_else(
            || analyzer.degree(system, &point),
            |root| analyzer.degree_at_root(root),
        )?;
        let words = format!("The topological degree is {}", degree.degree);
        (Entry::from(&degree), degree.site, words)
    } else if entry.branches.is_some() {
        let branches = match root {
            Some(root) => analyzer.branches_at_root(system, root),
            None => analyzer.branches(system, &point),
        }?;
        let words = format!("The curve has {} real half-branches", branches.half_branches);
        (Entry::from(&branches), branches.site, words)
    } else {
        let numbers = match root {
            Some(root) => analyzer.milnor_at_root(system, root),
            None => analyzer.milnor(system, &point),
        }?;
        let name =
            numbers.arnold_type.map_or(String::new(), |name| format!(", of the type {name},"));
        let words = format!(
            "The Milnor number is {} and the Tjurina number {}{name}",
            numbers.milnor, numbers.tjurina
        );
        (Entry::from(&numbers), numbers.site, words)
    };
    let place: Vec<String> = site.point().iter().map(Number::to_string).collect();
    let statement = format!("{words} at ({}).", place.join(", "));
    let numbers =
        |e: &Entry| (e.status == "ok", e.degree, e.multiplicity, e.branches, e.milnor, e.tjurina);
    // Reports of earlier releases name no type.
    let has_its_type = entry.arnold_type.is_none() || entry.arnold_type == found.arnold_type;
    let is_borne_out = numbers(entry) == numbers(&found)
        && has_its_type
        && !entry.is_classified()
        && is_rounding(&point, &site);
    if !site.is_proved() {
        Err(Error::Rejected("exact arithmetic does not reach the point".into()))
    } else if !is_borne_out {
        Err(Error::Rejected(format!(
            "the entry says more or other than what is proved. {statement}"
        )))
    } else {
        Ok(statement)
    }
}

/// As for a certificate, a coordinate must be near the proved one, or a correct rounding of it to few digits.
fn is_rounding(stated: &[Number], site: &Site) -> bool {
    let agrees = |(stated, x): (&Number, &Number)| {
        (stated - x).log2_magnitude() <= RELATIVE_ROUNDING.log2() + x.log2_magnitude()
            || (1..=FEW_DIGITS)
                .any(|digits| in_decimals(from_ref(x), Some(digits)) == from_ref(stated))
    };
    stated.len() == site.point().len() && stated.iter().zip(site.point()).all(agrees)
}
