//! Comments and prompts that say more about the coordinates than the data does.

use super::names::{Part, parts};
use super::rows::comment;
use crate::Result;
use crate::formats::span::{Span, quoted};

/// Refuses a comment at the top that is no header, yet names all variables in another order than the system's.
pub(super) fn check_comments(text: Span, variables: &[String]) -> Result<()> {
    for line in text.lines().take_while(|&line| comment(line).is_some()) {
        let is_formula = line.text().contains(['^', '+', '*']);
        if !is_formula && has_other_order(line, variables, true) {
            return Err(line.error(format!(
                "this comment may give the order of the coordinates, or be a remark on the order {}: \
                 make it a header of bare names, or remove it",
                quoted(&variables.join(", "))
            )));
        }
        note_remark(line, variables);
    }
    Ok(())
}

/// Notes a line that is not read, if it hints at another order of the coordinates or at complex ones.
pub(super) fn note_remark(line: Span, variables: &[String]) {
    if has_other_order(line, variables, false) {
        line.note("this line is passed over, and does not change the order of the coordinates");
    }
    let has = |part: Part| {
        let mut words =
            line.text().split(|c: char| !c.is_alphanumeric()).filter(|word| word.len() > 1);
        words.any(|word| parts(word).contains(&("", part)))
    };
    if has(Part::Imaginary) && has(Part::Real) {
        line.note(
            "this line is passed over, so no two columns are read as a real and an imaginary part",
        );
    }
}

/// Whether the line mentions all variables out of order: as whole words, or else at the start of words such as `y0`.
pub(super) fn has_other_order(line: Span, variables: &[String], as_whole_words: bool) -> bool {
    // A short line cannot name many variables, so a long file of them is not searched for each.
    if line.text().len() <= variables.len() {
        return false;
    }
    let lower = line.text().to_lowercase();
    let first_mention = |variable: &String| {
        let name = variable.to_lowercase();
        let is_word = |&at: &usize| {
            let goes_on = lower[at + name.len()..].starts_with(char::is_alphanumeric);
            !(lower[..at].ends_with(char::is_alphanumeric) || (as_whole_words && goes_on))
        };
        lower.match_indices(&name).map(|(at, _)| at).find(is_word)
    };
    variables
        .iter()
        .map(first_mention)
        .collect::<Option<Vec<_>>>()
        .is_some_and(|at| !at.is_sorted())
}
