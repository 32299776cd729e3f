//! The command `verify`.

use std::path::Path;

use multizero::formats::{Verification, verify_report};
use multizero::scalar::Rational;
use multizero::{Certificate, Claim, Isolation, Number};
use serde_json::{Value, json};

use crate::arguments::Common;
use crate::{explain, files, output, text};

type Verdict = multizero::Result<Option<Certificate>>;

/// Whether there is a claim, and every claim is proved again.
pub fn verify(path: &Path, common: &Common) -> Result<bool, String> {
    let limits = common.limits()?;
    output::check(common.output.as_deref(), [path])?;
    let Verification { roots, geometry, completeness, is_partial, unchecked, .. } =
        verify_report(&files::read(path, &limits)?, &limits)
            .map_err(|error| explain(path, &error))?;
    let numbers = geometry.iter().flatten().count();
    let claims = roots.iter().filter(|verdict| !matches!(verdict, Ok(None))).count()
        + numbers
        + usize::from(completeness.is_some());
    let proved = roots.iter().filter(|verdict| matches!(verdict, Ok(Some(_)))).count()
        + numbers
        + usize::from(matches!(completeness, Some(Ok(_))));
    let is_verified = proved > 0 && proved == claims;
    let report = if common.json {
        let entries: Vec<Value> = roots.iter().zip(&geometry).map(entry).collect();
        let mut report =
            json!({"format": 1, "verified": is_verified, "roots": entries, "unchecked": unchecked});
        if let Some(verdict) = &completeness {
            report["complete"] = verdict.is_ok().into();
        }
        match &completeness {
            Some(Ok(statement)) => report["statement"] = statement.as_str().into(),
            Some(Err(error)) => report["message"] = error.to_string().into(),
            None => {}
        }
        format!("{report:#}\n")
    } else {
        let lines: String =
            (0..roots.len()).map(|i| lines(i + 1, &roots[i], geometry[i].as_deref())).collect();
        let unchecked: String =
            unchecked.iter().map(|what| format!("not checked: {what}\n")).collect();
        let list = match &completeness {
            None if is_partial => "complete: not claimed\n".into(),
            None => String::new(),
            Some(Ok(statement)) => format!("complete: verified. {statement}\n"),
            Some(Err(error)) => format!("complete: NOT verified: {error}\n"),
        };
        format!("{lines}{list}{unchecked}{proved} of {claims} claim(s) verified\n")
    };
    output::write(common.output.as_deref(), &report).map(|()| is_verified)
}

fn lines(number: usize, verdict: &Verdict, geometry: Option<&str>) -> String {
    match (verdict, geometry) {
        (Ok(Some(certificate)), _) => {
            let numbers = geometry.map_or(String::new(), |statement| format!("{statement}\n"));
            format!("point {number}: verified\n{}{numbers}", text::verified(certificate))
        }
        (Ok(None), Some(statement)) => format!("point {number}: verified. {statement}\n"),
        (Ok(None), None) => format!("point {number}: no claim to verify\n"),
        (Err(error), _) => format!("point {number}: NOT verified: {error}\n"),
    }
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
