//! A list of roots in a few lines.

use std::fmt;

use crate::kernel::{Claim, ProofRoute};
use crate::scalar::Scalar;
use crate::solve::Solution;

/// The digits of a coordinate, unless the format gives a precision.
const DIGITS: usize = 12;

/// One line for each root, and one that says whether they are all. A precision, as in `{:.5}`, sets the digits.
///
/// ```
/// use multizero::{Analyzer, System};
/// let system: System = "x^2*(x^2 - 2); x >= 0".parse()?;
/// let solution = Analyzer::auto().solve(&system, &[-9..=9])?;
/// assert_eq!(format!("{solution:.5}"), "x = 0 (multiplicity 2)\nx = 1.4142\n2 roots; the list is complete");
/// # Ok::<(), multizero::Error>(())
/// ```
impl<T: Scalar> fmt::Display for Solution<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = out.precision().unwrap_or(DIGITS).max(1);
        for (index, root) in self.iter().enumerate() {
            let certificate = root.certificate();
            let named = self.system().variables().iter().zip(certificate.point());
            write!(
                out,
                "{}",
                Vec::from_iter(named.map(|(name, x)| format!("{name} = {x:.digits$}"))).join(", ")
            )?;
            let notes = [
                (root.multiplicity() > 1).then(|| format!("multiplicity {}", root.multiplicity())),
                (certificate.claim() != Claim::Exact)
                    .then(|| format!("claim `{}`", certificate.claim())),
                (certificate.route() == ProofRoute::BranchPoint)
                    .then(|| "at a branch point".into()),
                self.may_be_outside(index).then(|| "on the edge".into()),
                self.same_pose_as(index).map(|other| format!("same pose as line {}", other + 1)),
            ];
            match Vec::from_iter(notes.into_iter().flatten()).join(", ") {
                notes if notes.is_empty() => writeln!(out),
                notes => writeln!(out, " ({notes})"),
            }?;
        }
        write!(
            out,
            "{} root{}; ",
            self.roots().len(),
            if self.roots().len() == 1 { "" } else { "s" }
        )?;
        match self.unresolved().first() {
            _ if self.is_complete() => write!(out, "the list is complete"),
            rest => {
                write!(out, "the list is NOT complete: {}", rest.map_or("", |rest| &rest.reason))
            }
        }
    }
}
