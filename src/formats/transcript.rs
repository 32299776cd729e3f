//! What programs print around their data: prompts, headings, types and frames.
//!
//! It is overwritten with spaces, so that every other character keeps its line and column.

use std::borrow::Cow;

use super::lexer::{Kind, Lexer};
use super::short_form::Origin;
use super::span::{Span, wrong_count};
use crate::Result;

const INPUT_PROMPTS: [&str; 5] = [">>>", ">>", "> ", "julia>", "sage:"];

#[derive(Default)]
pub(super) struct Transcript<'a> {
    /// Each piece that is overwritten, with the character that its first one becomes.
    edits: Vec<(Span<'a>, char)>,
    /// What is left of each line that is not empty, and whether it was typed at a prompt.
    pub lines: Vec<(Span<'a>, bool)>,
    /// A heading that counts the entries below it, with the sum of all such counts.
    pub announced: Option<(Span<'a>, usize)>,
    pub origin: Origin,
}

impl<'a> Transcript<'a> {
    pub fn of(text: Span<'a>) -> Self {
        let (mut transcript, lines) = (Self::default(), Vec::from_iter(text.lines()));
        let is_type = |at: usize| lines.get(at).copied().is_some_and(is_type);
        for (at, &line) in lines.iter().enumerate() {
            // Macaulay2 writes the exponents and indices of a type above and below it.
            let is_script = line.words().all(|word| word.count().is_some())
                && line.indent() > "o1 : ".len()
                && (is_type(at + 1) || is_type(at.wrapping_sub(1)));
            let is_fence = line.text().starts_with("```");
            if is_type(at) || is_script || is_fence {
                transcript.erase(line);
                continue;
            }
            let input = after_input_prompt(line);
            let rest = input.or(after_output_label(line)).unwrap_or(line);
            transcript.erase(line.before(rest));
            if transcript.take_heading(rest) {
                transcript.erase(rest);
            } else if !rest.is_empty() {
                transcript.take_frame(rest);
                transcript.lines.push((rest, input.is_some()));
            }
        }
        transcript
    }

    pub fn erase(&mut self, piece: Span<'a>) {
        self.overwrite(piece, ' ');
    }

    pub fn overwrite(&mut self, piece: Span<'a>, first: char) {
        if !piece.is_empty() {
            self.edits.push((piece, first));
        }
    }

    /// Erases the commands that `is_query` picks, if there is an answer to them.
    pub fn erase_queries(&mut self, is_query: impl Fn(Span) -> bool) {
        if self.lines.iter().any(|&(_, is_input)| !is_input) {
            let lines = std::mem::take(&mut self.lines).into_iter();
            let (queries, rest): (Vec<_>, _) =
                lines.partition(|&(line, is_input)| is_input && is_query(line));
            self.lines = rest;
            queries.into_iter().for_each(|(line, _)| self.erase(line));
        }
    }

    /// The whole `file` with the edits made. Of two that overlap, the earlier counts.
    pub fn applied(&mut self, file: Span<'a>) -> Cow<'a, str> {
        if self.edits.is_empty() {
            return file.text().into();
        }
        self.edits.sort_by_key(|(piece, _)| (piece.range().start, usize::MAX - piece.range().end));
        let (mut text, mut rest) = (String::new(), file);
        for &(piece, first) in &self.edits {
            if piece.range().start >= rest.range().start {
                text.push_str(rest.before(piece).text());
                text.push(first);
                text.extend(piece.text().chars().skip(1).map(|_| ' '));
                rest = rest.after(piece);
            }
        }
        (text + rest.text()).into()
    }

    /// Refuses a list that was pasted in part. `fits` says whether an announced count is right.
    pub fn check_count(
        &self,
        noun: &str,
        found: usize,
        fits: impl Fn(usize) -> bool,
    ) -> Result<()> {
        match self.announced.filter(|&(_, count)| !fits(count)) {
            Some((heading, count)) => Err(wrong_count(heading, count, noun, found)),
            None => Ok(()),
        }
    }

    /// Whether the line is one of Julia's headings, such as `2-element Vector{Float64}:`.
    fn take_heading(&mut self, line: Span<'a>) -> bool {
        let text = line.text();
        let count = match text.split_once("-element ").filter(|_| text.ends_with(':')) {
            Some((count, _)) => line.part(count).count(),
            None => line.strip_prefix("System of length ").and_then(Span::count),
        };
        if let Some(count) = count {
            let (_, sum) = self.announced.get_or_insert((line, 0));
            *sum = sum.saturating_add(count);
        }
        let is_matrix = after_numbered(line, "", "×").is_some() && text.contains('{');
        let is_dictionary = text.starts_with("Dict{");
        count.is_some() || (text.ends_with(':') && (is_matrix || is_dictionary))
    }

    /// Makes a list of a row of Macaulay2's matrices, such as `o5 = {-2} | x2+y 3xy |`.
    fn take_frame(&mut self, line: Span<'a>) {
        let Some((before, row)) = line.split_once('|') else { return };
        let degrees = after_numbered(before, "o", " =").unwrap_or(before).text();
        let is_row = degrees.is_empty() || (degrees.starts_with('{') && degrees.ends_with('}'));
        let Some(entries) =
            row.text().strip_suffix(" |").filter(|entries| is_row && !entries.contains('|'))
        else {
            return;
        };
        let entries = row.part(entries).trim();
        // An entry has no spaces, so `| x - 1 |` is no row.
        if entries.words().any(|word| ["+", "-"].contains(&word.text())) {
            return;
        }
        self.origin = self.origin.max(Origin::Printed);
        self.overwrite(line.before(entries), '[');
        for (left, right) in entries.words().zip(entries.words().skip(1)) {
            self.overwrite(entries.after(left).before(right), ';');
        }
        self.overwrite(line.after(entries), ']');
    }
}

/// What follows `prefix`, a number and `suffix`.
pub(super) fn after_numbered<'a>(line: Span<'a>, prefix: &str, suffix: &str) -> Option<Span<'a>> {
    let number = line.text().strip_prefix(prefix)?;
    let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
    line.part(rest).strip_prefix(suffix).filter(|_| rest.len() < number.len())
}

fn after_input_prompt(line: Span<'_>) -> Option<Span<'_>> {
    let numbered = [("In[", "]:="), ("In [", "]:"), ("i", " :")];
    let rest = (INPUT_PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt)))
        .or(numbered.iter().find_map(|(prefix, suffix)| after_numbered(line, prefix, suffix)));
    rest.filter(|rest| !rest.text().starts_with('='))
}

fn after_output_label(line: Span<'_>) -> Option<Span<'_>> {
    let rest = after_numbered(line, "Out[", "]")?;
    let form = Lexer::new(rest)
        .tokens()
        .take(3)
        .find(|token| matches!(token.kind, Kind::Equals | Kind::Colon))?;
    let is_form = rest.before(form.span).is_empty() || rest.text().starts_with("//");
    is_form.then(|| rest.after(form.span).trim())
}

/// Whether the line is only drawn: Macaulay2's mark of a broken line, or the underline of a header.
pub(super) fn is_rule(line: Span) -> bool {
    let text = line.text();
    (text.starts_with("---") || text.starts_with("__")) && text.chars().all(|c| "-_ ".contains(c))
}

/// Macaulay2's `o3 : Ideal of R`.
fn is_type(line: Span) -> bool {
    after_numbered(line, "o", " : ").is_some()
}

/// The first exponent or numerator that stands on a line above its formula.
pub(super) fn raised_digits(text: Span<'_>) -> Option<Span<'_>> {
    let lines = || text.text().lines().map(|line| text.part(line));
    lines().zip(lines().skip(1)).find_map(|(upper, lower)| {
        let first =
            upper.words().next().filter(|word| word.count().is_some() && !is_type(lower))?;
        let is_raised = |word: Span| word.text().chars().all(char::is_alphanumeric);
        let mut below = lower.text().chars().skip(first.indent().checked_sub(1)?);
        let is_placed = match (below.next()?, below.next().unwrap_or(' ')) {
            (base, ' ') => base.is_alphanumeric() || base == ')',
            (_, bar) => bar == '─' || (bar == '-' && upper.words().count() > 1),
        };
        (is_placed && upper.words().all(is_raised) && lower.text().contains(char::is_alphabetic))
            .then_some(first)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_left_keeps_its_place() {
        let file = Span::new(
            "julia> α\n2×1 Matrix{Int64}:\nOut[7]//InputForm= b\no2 = | c d |\n\no2 : Matrix",
        );
        let text = Transcript::of(file).applied(file).into_owned();
        let lines = Vec::from_iter(text.lines().map(str::trim_end));
        assert_eq!(lines, ["       α", "", "                   b", "[      c;d]", "", ""]);
    }
}
