//! The marks on a line of another program that are no part of a formula: comments, numbers, rules and line ends.

use crate::Result;
use crate::formats::short_form::Origin;
use crate::formats::span::Span;
use crate::formats::transcript::{Transcript, after_numbered, is_rule};

/// The comment of MATLAB, Singular, Macaulay2 or Mathematica in a line.
///
/// Their signs are operators too. So one starts a comment only where no operator can stand, or
/// between spaces before a word, or in Singular's input, which has no such operator.
pub(super) fn comment(line: Span<'_>, origin: Origin) -> Option<Span<'_>> {
    let starts = line.text().match_indices(['%', '/', '-', '(']).map(|(at, _)| at);
    starts.map(|at| (line.take(at).text(), line.skip(at))).find_map(|(before, rest)| {
        let mark =
            ["%", "//", "-- ", "(* "].into_iter().find(|mark| rest.text().starts_with(mark))?;
        let after = rest.text()[mark.trim_end().len()..].chars();
        let is_spaced = before.ends_with(' ') && after.clone().next() == Some(' ');
        let first = after.clone().find(|&c| c != ' ').unwrap_or(' ');
        let is_comment = match mark {
            "(* " => rest.text().split_once("*)").is_some_and(|(_, after)| after.is_empty()),
            "//" if origin == Origin::Singular => true,
            "//" if after.clone().next().is_some_and(|c| c.is_ascii_digit()) => false,
            _ => {
                let follows_no_operand =
                    before.is_empty() || before.trim_end().ends_with([';', ',']);
                let precedes_word = is_spaced && first.is_alphabetic();
                if precedes_word && !follows_no_operand && mark != "%" {
                    rest.note(format!(
                        "`{}` is read as the start of a comment, not as an operator",
                        mark.trim_end()
                    ));
                }
                follows_no_operand || precedes_word
            }
        };
        let word =
            rest.text()[1..].split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        if is_comment
            && mark == "%"
            && (["pi", "i", "e"].contains(&word) || word.parse::<u32>().is_ok())
        {
            rest.note(format!("`%{word}` is read as the start of a comment, not as a name"));
        }
        is_comment.then_some(rest)
    })
}

/// Rewrites what the lexer knows by other signs: MATLAB's `...`, Maple's `:` after a statement and Python's `lambda`.
pub(super) fn respell<'a>(transcript: &mut Transcript<'a>, line: Span<'a>, is_maple: bool) {
    let text = line.text();
    if text.ends_with("...") && text != "..." {
        if text[..text.len() - 3].ends_with(|c: char| c.is_ascii_digit()) {
            line.skip(text.len() - 3)
                .note("`...` is read as joining two lines, not as more digits");
        }
        transcript.overwrite(line.skip(text.len() - 3), '\\');
    }
    if let Some(at) = text.find("= lambda ") {
        let (word, rest) = (line.skip(at + 2).take(6), line.skip(at + 8));
        if let Some(colon) = rest.text().find(':') {
            transcript.overwrite(word, '@');
            transcript.overwrite(rest.take(1), '(');
            transcript.overwrite(rest.skip(colon).take(1), ')');
        }
        return;
    }
    let assigned = text.find(":=");
    for (at, _) in text.match_indices(':').filter(|&(at, _)| !text[at..].starts_with(":=")) {
        let is_last = at + 1 == text.len();
        let closes_list =
            is_last && text.ends_with("]:") && after_numbered(line, "[", "]:").is_none();
        if closes_list
            || (is_maple && is_last)
            || assigned.is_some_and(|start| {
                start < at
                    && !text[at + 1..].starts_with(char::is_numeric)
                    && !ends_with_keyword(&text[..at])
            })
        {
            transcript.overwrite(line.skip(at).take(1), ';');
        }
    }
}

fn ends_with_keyword(text: &str) -> bool {
    let word = &text[text.trim_end_matches(char::is_alphabetic).len()..];
    super::sections::Keyword::parse(word).is_some()
}

/// Erases the dashes with which Macaulay2 breaks a long list. Outside brackets they may be a fraction bar.
pub(super) fn erase_rules<'a>(transcript: &mut Transcript<'a>, lines: &[Span<'a>]) -> Result<()> {
    let mut depth = 0;
    for &line in lines {
        match (is_rule(line), depth > 0) {
            (true, true) => transcript.erase(line),
            (true, false) => return Err(line.error(
                "these dashes may be a fraction bar or a line break: put each equation on one line",
            )),
            _ => {
                depth += line.text().matches(['(', '[', '{']).count() as isize
                    - line.text().matches([')', ']', '}']).count() as isize
            }
        }
    }
    Ok(())
}

/// Erases `(1)`, `1)`, `1.` or `1:` before, or `(1)` after, lines that are numbered so throughout.
pub(super) fn erase_numbering<'a>(transcript: &mut Transcript<'a>, lines: &[Span<'a>]) {
    /// Numbers in an excerpt are looked for up to here.
    const LAST_START: usize = 99;
    let from = |start: usize| {
        let marks = |mark: fn(Span<'a>, usize) -> Option<Span<'a>>| {
            lines
                .iter()
                .zip(start..)
                .map(|(&line, number)| mark(line, number))
                .collect::<Option<Vec<_>>>()
        };
        marks(number_before).or_else(|| marks(number_after)).filter(|marks| marks.len() > 1)
    };
    if let Some(marks) = from(1) {
        marks[0].note("the lines are read as numbered, so their numbers are no factors");
        marks.into_iter().for_each(|mark| transcript.erase(mark));
    } else if let Some(marks) = (0..=LAST_START).find_map(from) {
        marks[0].note("these numbers are read as factors, since a numbering would start at 1");
    }
}

fn number_before(line: Span<'_>, number: usize) -> Option<Span<'_>> {
    let forms = [("(", ") "), ("", ") "), ("", ". "), ("", ": ")];
    let rest = forms.iter().find_map(|(prefix, suffix)| after_numbered(line, prefix, suffix))?;
    let mark = line.before(rest);
    let is_operator =
        rest.text().starts_with(['*', '/', '^', '+']) || rest.text().starts_with("- ");
    (!is_operator && mark.text().trim_matches(|c: char| !c.is_ascii_digit()).parse() == Ok(number))
        .then_some(mark)
}

fn number_after(line: Span<'_>, number: usize) -> Option<Span<'_>> {
    let before = line.text().strip_suffix(&format!(" ({number})"))?;
    let is_operand =
        before.trim_end().ends_with(|c: char| c.is_alphanumeric() || ");,".contains(c));
    is_operand.then(|| line.skip(before.len()))
}
