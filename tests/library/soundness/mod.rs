//! Every claim, from the prover or from an altered report, is compared with roots known by construction.

mod composed;
mod forge;
mod known;

use std::collections::BTreeMap;

use multizero::formats::{Entry, Report, verify};
use multizero::scalar::{Complex, DoubleDouble, Scalar};
use multizero::{Analyzer, Claim, Limits, Number};
use serde_json::Value;

use crate::support::*;
use composed::composed;
use forge::{alter, change_field, restate, stretch};
use known::{Known, assert_true, known};

/// A range to 40 digits, or an exact number as it is.
fn middle(x: &Number) -> Number {
    let [re, im] = x.parts().map(|part| Number::from(part.real_midpoint().unwrap().into_owned()));
    if x.is_exact() { x.clone() } else { Number::complex(re, im).rounded(40) }
}

#[test]
fn no_claim_about_polynomials_is_false() {
    let (cases, tally) = run(120, known);
    assert!(tally["algebraic"] * 100 > cases);
}

#[test]
fn no_claim_about_analytic_equations_is_false() {
    let (cases, tally) = run(40, |random| composed(known(random), random));
    assert!(tally.get("no claim").is_none_or(|&count| count * 5 < cases));
}

/// The number of cases, and how often each thing happened in them.
fn run(usual: u64, known: fn(&mut Random) -> Known) -> (usize, BTreeMap<String, usize>) {
    let cases = crate::support::cases("MULTIZERO_SOUNDNESS_CASES", usual);
    let mut tally: BTreeMap<String, usize> = BTreeMap::new();
    let mut count = |what: String| *tally.entry(what).or_default() += 1;
    // Counts that cannot pass would use up a larger budget.
    let mut limits = Limits::default();
    limits.proof_seconds = 1;
    let first = std::env::var("MULTIZERO_SOUNDNESS_FIRST").map_or(0, |case| case.parse().unwrap());
    for case in first..first + cases {
        let mut random = Random(case);
        let known = known(&mut random);
        // Of a periodic system, the outermost roots are listed only for the count.
        let is_inner = |root: &&(Vec<Number>, usize)| {
            known.system.is_polynomial() || root.0.iter().all(|x| x.magnitude() < 10.0)
        };
        let inner: Vec<_> = known.roots.iter().filter(is_inner).collect();
        let (root, exponent) = (&inner[random.index(inner.len())].0, random.between(-17, -3));
        let near = match random.index(5) == 0 && root.iter().all(Number::is_exact) {
            true => root.clone(),
            false => random.near(&root.iter().map(middle).collect::<Vec<_>>(), exponent),
        };
        let tolerance = (random.index(3) == 0).then(|| 10f64.powi(random.between(-12, -4) as i32));
        let claim = [Claim::Exact, Claim::Exact, Claim::Nearby, Claim::Deflated][random.index(4)];
        macro_rules! certify_in {
            ($scalar:ty) => {{
                let analyzer = Analyzer::<$scalar, Fast>::new()
                    .limits(limits.clone())
                    .tolerance(tolerance)
                    .strongest_claim(claim)
                    .isolate(true);
                analyzer
                    .certify(&known.system, &near)
                    .map(|root| (Entry::from(&root), root.certificate().clone()))
            }};
        }
        let found = if random.index(3) == 0 {
            certify_in!(Complex<DoubleDouble>)
        } else {
            certify_in!(multizero::Auto)
        };
        let Ok((entry, certificate)) = found else {
            count("no claim".into());
            continue;
        };
        assert_true(&certificate, &known, case);
        count(certificate.claim().to_string());
        if certificate.isolation().is_some() {
            count(format!("count under {}", certificate.claim()));
        }
        if certificate.algebraic_point().is_some() {
            count("algebraic".into());
        }

        let report = serde_json::to_value(Report::new(&known.system, [entry])).unwrap();
        let check = |report: &Value| {
            verify(report.to_string().as_bytes(), &Limits::default())
                .and_then(|mut verdicts| verdicts.remove(0))
        };
        assert!(
            matches!(check(&report), Ok(Some(_))),
            "case {case}: {:?} of {report}",
            check(&report).err()
        );
        for change in [alter, alter, restate, stretch, change_field, change_field] {
            let mut forged = report.clone();
            change(&mut forged["roots"][0], &mut random);
            if forged == report {
                continue;
            }
            match check(&forged) {
                Ok(Some(certificate)) => {
                    (
                        assert_true(&certificate, &known, case),
                        count("altered and still true".into()),
                    )
                        .0
                }
                _ => count("altered and refused".into()),
            }
        }
    }
    println!("{tally:?}");
    let common =
        ["count under exact", "count under nearby", "count under deflated", "altered and refused"];
    assert!(common.iter().all(|what| tally[*what] * 20 > cases as usize));
    (cases as usize, tally)
}
