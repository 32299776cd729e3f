//! `verify`.

use pyo3::prelude::*;

use super::arguments;
use super::call::detached;
use crate::formats::verify_report;
use crate::frontend::text::verification::{Tally, in_words};

#[derive(IntoPyObject)]
pub struct VerificationFacts {
    verified: bool,
    complete: Option<bool>,
    failures: Vec<String>,
    unchecked: Vec<String>,
    _text: String,
}

#[pyfunction]
pub fn verify(py: Python, report: &[u8], limits: &Bound<PyAny>) -> PyResult<VerificationFacts> {
    let limits = arguments::limits(limits)?;
    detached(py, || {
        let verdicts = verify_report(report, &limits)?;
        let of_points = verdicts.roots.iter().zip(1usize..).filter_map(|(verdict, number)| {
            verdict.as_ref().err().map(|error| format!("point {number}: {error}"))
        });
        let of_list = verdicts.completeness.iter().filter_map(|verdict| verdict.as_ref().err());
        Ok(VerificationFacts {
            verified: Tally::of(&verdicts).is_verified(),
            complete: verdicts.completeness.as_ref().map(Result::is_ok),
            failures: of_points.chain(of_list.map(|error| format!("complete: {error}"))).collect(),
            unchecked: verdicts.unchecked.clone(),
            _text: in_words(&verdicts),
        })
    })
}
