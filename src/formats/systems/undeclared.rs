//! Variables that no line declares.

use std::collections::HashMap;

use super::sections::Keyword;
use crate::Result;
use crate::formats::functions::{KNOWN_FUNCTIONS, function_named};
use crate::formats::lexer::stem;
use crate::formats::scope::{Scope, factors, index_or_product};
use crate::formats::short_form::{in_long_form, powers};
use crate::formats::span::quoted;
use crate::system::{Budget, Polynomial, System};

/// The system with the variables of `first` in that order, and the others in alphabetical order.
pub(in crate::formats) fn system(
    scope: &mut Scope,
    equations: Vec<Polynomial>,
    first: &[String],
    is_expression: bool,
    budget: &Budget,
) -> Result<System> {
    check(scope)?;
    let is_doubtful = is_expression || equations.len() > scope.variables.len();
    let has_parameters = !scope.parameters.is_empty();
    if let Some(unit) = scope.imaginary_unit.filter(|_| is_doubtful || has_parameters) {
        let (name, advice) =
            (quoted(unit.text()), "list it after `variables:` if it is a variable");
        // Files of earlier releases must still be read, but none of them has parameters.
        if is_expression || (is_doubtful && has_parameters) {
            return Err(unit.span.error(format!(
                "{name} may be the imaginary unit: write `sqrt(-1)` for that, or {advice}"
            )));
        }
        unit.span.note(format!("{name} is read as the imaginary unit: {advice}"));
    }
    let ranks: HashMap<&String, usize> = first.iter().zip(0..).collect();
    let mut order: Vec<usize> = (0..scope.variables.len()).collect();
    order.sort_by_cached_key(|&old| {
        let name = &scope.variables[old];
        (ranks.get(name).copied().unwrap_or(usize::MAX), sort_key(name), name)
    });
    scope.system(equations, Some(&order), budget)
}

/// Ignores letter case and compares runs of digits by value, so that `x2` comes before `x10`.
pub(in crate::formats) fn sort_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let name = name.to_lowercase();
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}

/// Refuses names that were probably not meant as variables.
fn check(scope: &Scope) -> Result<()> {
    let has_calls = scope.builder.has_calls();
    let mut sharing: HashMap<&str, usize> = HashMap::new();
    scope.variables.iter().for_each(|name| *sharing.entry(stem(name)).or_default() += 1);
    for (name, sighting) in scope.variables.iter().zip(&scope.sightings) {
        let factors = factors(name);
        let known = factors.iter().filter(|&&factor| scope.knows(factor)).count();
        let is_product = match factors.len() {
            1 => false,
            2 => known > 0,
            count => known == count,
        };
        let stem = stem(name);
        if sighting.first.has_round_index() && scope.knows(stem) {
            return Err(index_or_product(sighting.first.span));
        }
        let is_lone_call =
            sighting.first.has_round_index() && stem.chars().count() > 1 && sharing[stem] == 1;
        // Files of earlier releases may have a variable called `box` or `parameters`.
        let doubt =
            if !matches!(Keyword::parse(name), None | Some(Keyword::Box | Keyword::Parameters)) {
                format!("a keyword: write `{name}:`")
            } else if let Some(powers) =
                powers(name).filter(|_| is_product && name.contains(char::is_numeric))
            {
                let [product, short] =
                    [factors.join("*"), in_long_form(&powers)].map(|text| quoted(&text));
                format!("a product: write {product}, or {short} if it is Singular's short form")
            } else if is_product {
                format!("a product: write {}", quoted(&factors.join("*")))
            } else if sighting.is_always_called || is_lone_call {
                format!("a function, and {KNOWN_FUNCTIONS}: write `*` before the bracket")
            } else if has_calls && name.eq_ignore_ascii_case("e") {
                "Euler's number: write `exp(1)` or `exp(x)`".into()
            } else if function_named(name).is_some() && (has_calls || sighting.is_always_applied) {
                format!("a function: write `{name}(x)` and `{name}(x)^2`")
            } else {
                if name == "E" {
                    sighting
                        .first
                        .span
                        .note("`E` is read as a variable: write `exp(1)` for Euler's number");
                }
                continue;
            };
        let message = format!(
            "{} may be {doubt}, or list it after `variables:`",
            quoted(sighting.first.text())
        );
        return Err(sighting.first.span.error(message));
    }
    Ok(())
}
