//! Results as JSON and as pictures, and the verifier of saved reports.

mod crossings;
mod entry;
mod saved;
mod stored;
mod svg;

pub use entry::Entry;
pub use saved::verify;
pub use svg::draw_branches;

use serde::{Deserialize, Serialize};

use super::system_text::SystemText;
use crate::System;

/// The version of the report's layout. Every later release reads it.
const FORMAT: u32 = 1;

/// The JSON report: a system and one [`Entry`] for each point. With entries made from
/// [`Root`](crate::Root)s it is a self-contained certificate for [`verify`].
///
/// ```
/// use multizero::formats::{Entry, Report, verify};
/// use multizero::{Analyzer, Claim, Limits, System, linalg::Builtin};
/// let system: System = "(x^2 - 2)^3".parse()?;
/// let root = Analyzer::<f64, Builtin>::new().certify(&system, &[1.414])?;
/// let saved = Report::new(&system, [Entry::from(&root)]).to_json();
/// let certificate = verify(saved.as_bytes(), &Limits::default())?.remove(0)?.unwrap();
/// assert_eq!((certificate.claim(), certificate.multiplicity()), (Claim::Exact, 3));
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    format: u32,
    variables: Vec<String>,
    equations: Vec<String>,
    roots: Vec<Entry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    definitions: Vec<String>,
}

impl Report {
    /// The report on a system, with the entries in the order of the points.
    pub fn new(system: &System, entries: impl IntoIterator<Item = Entry>) -> Self {
        let SystemText { variables, equations, definitions } = SystemText::of(system);
        Self {
            format: FORMAT,
            variables,
            equations,
            definitions,
            roots: entries.into_iter().collect(),
        }
    }

    /// The report as text, with one line for each entry.
    pub fn to_json(&self) -> String {
        fn json(value: &impl Serialize) -> String {
            serde_json::to_string(value).expect("a report holds no map with keys that JSON lacks")
        }
        let (variables, equations) = (json(&self.variables), json(&self.equations));
        let definitions = match &self.definitions[..] {
            [] => String::new(),
            lines => format!("\n \"definitions\": {},", json(&lines)),
        };
        let roots = self.roots.iter().map(json).collect::<Vec<_>>().join(",\n  ");
        format!(
            "{{\"format\": {},\n \"variables\": {variables},{definitions}\n \"equations\": {equations},\n \"roots\": [\n  {roots}\n ]}}\n",
            self.format
        )
    }
}
