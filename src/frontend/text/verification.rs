//! What `verify` has proved again.

use super::point;
use crate::formats::Verification;
use crate::{Certificate, Result};

/// The claims of a report, counted.
pub struct Tally {
    pub claims: usize,
    pub proved: usize,
}

impl Tally {
    pub fn of(Verification { roots, geometry, completeness, .. }: &Verification) -> Self {
        let numbers = geometry.iter().flatten().count();
        Self {
            claims: roots.iter().filter(|verdict| !matches!(verdict, Ok(None))).count()
                + numbers
                + usize::from(completeness.is_some()),
            proved: roots.iter().filter(|verdict| matches!(verdict, Ok(Some(_)))).count()
                + numbers
                + usize::from(matches!(completeness, Some(Ok(_)))),
        }
    }

    /// Whether there is a claim, and every claim is proved again.
    pub fn is_verified(&self) -> bool {
        self.proved > 0 && self.proved == self.claims
    }
}

pub fn in_words(verification: &Verification) -> String {
    let Verification { roots, geometry, completeness, is_partial, unchecked } = verification;
    let lines: String =
        (0..roots.len()).map(|i| lines(i + 1, &roots[i], geometry[i].as_deref())).collect();
    let unchecked: String = unchecked.iter().map(|what| format!("not checked: {what}\n")).collect();
    let list = match completeness {
        None if *is_partial => "complete: not claimed\n".into(),
        None => String::new(),
        Some(Ok(statement)) => format!("complete: verified. {statement}\n"),
        Some(Err(error)) => format!("complete: NOT verified: {error}\n"),
    };
    let Tally { claims, proved } = Tally::of(verification);
    format!("{lines}{list}{unchecked}{proved} of {claims} claim(s) verified\n")
}

fn lines(number: usize, verdict: &Result<Option<Certificate>>, geometry: Option<&str>) -> String {
    match (verdict, geometry) {
        (Ok(Some(certificate)), _) => {
            let numbers = geometry.map_or(String::new(), |statement| format!("{statement}\n"));
            format!("point {number}: verified\n{}{numbers}", point::verified(certificate))
        }
        (Ok(None), Some(statement)) => format!("point {number}: verified. {statement}\n"),
        (Ok(None), None) => format!("point {number}: no claim to verify\n"),
        (Err(error), _) => format!("point {number}: NOT verified: {error}\n"),
    }
}
