//! The command `verify`.

use std::path::Path;

use multizero::formats::{Verification, verify_report};
use multizero::frontend::text::verification::{Tally, in_words};
use multizero::scalar::Rational;
use multizero::{Certificate, Claim, Isolation, Number};
use serde_json::{Value, json};

use crate::arguments::Common;
use crate::{explain, files, output};

type Verdict = multizero::Result<Option<Certificate>>;

/// Whether there is a claim, and every claim is proved again.
pub fn verify(path: &Path, common: &Common) -> Result<bool, String> {
    let limits = common.limits()?;
    output::check(common.output.as_deref(), [path])?;
    let verification = verify_report(&files::read(path, &limits)?, &limits)
        .map_err(|error| explain(path, &error))?;
    let Verification { roots, geometry, completeness, unchecked, .. } = &verification;
    let is_verified = Tally::of(&verification).is_verified();
    let report = if common.json {
        let entries: Vec<Value> = roots.iter().zip(geometry).map(entry).collect();
        let mut report =
            json!({"format": 1, "verified": is_verified, "roots": entries, "unchecked": unchecked});
        if let Some(verdict) = completeness {
            report["complete"] = verdict.is_ok().into();
        }
        match completeness {
            Some(Ok(statement)) => report["statement"] = statement.as_str().into(),
            Some(Err(error)) => report["message"] = error.to_string().into(),
            None => {}
        }
        format!("{report:#}\n")
    } else {
        in_words(&verification)
    };
    output::write(common.output.as_deref(), &report).map(|()| is_verified)
}

fn entry((verdict, geometry): (&Verdict, &Option<String>)) -> Value {
    let proof = match verdict {
        Ok(Some(proof)) => proof,
        Ok(None) if geometry.is_some() => return json!({"status": "ok", "statement": geometry}),
        Ok(None) => return json!({"status": "no_claim"}),
        Err(error) => return json!({"status": "rejected", "message": error.to_string()}),
    };
    let parts = |x: &Number| x.parts().map(|part| part.to_string());
    let ends = |side: &[Rational; 4]| side.each_ref().map(ToString::to_string);
    json!({
        "status": "ok",
        "claim": proof.claim(),
        "multiplicity": (proof.claim() > Claim::Deflated).then(|| proof.multiplicity()),
        "statement": proof.to_string(),
        "point": proof.point().iter().map(parts).collect::<Vec<_>>(),
        "box": proof.bounds().iter().map(ends).collect::<Vec<_>>(),
        "count": proof.isolation().map(Isolation::count),
    })
}
