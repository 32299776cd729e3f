//! The layout of a report in words: labels, with lines beside them that fit a screen.

const LABEL_WIDTH: usize = 18;
/// The width of the text beside a label, in characters.
const WIDTH: usize = 80;
/// A longer field is cut to half of this.
const MOST_LINES: usize = 12;
/// Where to find what is cut, in words that hold for the command and for Python.
const JSON: &str = "the JSON report";

/// A label with its lines beside it.
pub fn field(label: &str, lines: impl IntoIterator<Item = String>) -> String {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("{label:<LABEL_WIDTH$}{line}\n")).collect()
}

/// Whether the lines are few and short enough to be shown as they are.
pub fn fits(lines: &[String]) -> bool {
    lines.len() <= MOST_LINES && lines.iter().all(|line| line.chars().count() <= WIDTH)
}

/// The first few of these short lines, and a note on where to find the rest.
pub fn start_of(lines: &[String], whole_in: &str) -> Vec<String> {
    let shown = lines.iter().take(MOST_LINES / 2).take_while(|line| line.chars().count() <= WIDTH);
    shown.cloned().chain([pointer(lines.len(), whole_in)]).collect()
}

fn pointer(count: usize, whole_in: &str) -> String {
    format!("… {count} in all: {whole_in} has them whole")
}

/// The last line of an indented list that shows at most `shown` of its items; empty if it shows all.
pub fn left_out(count: usize, shown: usize) -> String {
    match count.saturating_sub(shown) {
        0 => String::new(),
        rest => format!("  and {rest} more, which {JSON} lists\n"),
    }
}

/// A line for each item. If there are very many, only the first ones are shown.
pub fn one_each(lines: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut lines = Vec::from_iter(lines);
    if lines.len() > MOST_LINES {
        let pointer = pointer(lines.len(), JSON);
        lines.splice(MOST_LINES / 2.., [pointer]);
    }
    lines
}

/// The items, separated by commas. If there are very many, only the first ones are shown.
pub fn list(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    /// A list is denser than other text, so fewer of its lines are shown.
    const MOST: usize = 3;
    let items = Vec::from_iter(items.into_iter().map(|item| item.to_string()));
    let mut lines = wrapped(&items.join(", "));
    if lines.len() > MOST {
        lines.splice(MOST - 1.., [pointer(items.len(), JSON)]);
    }
    lines
}

/// Breaks text into lines at its spaces.
pub fn wrapped(text: &str) -> Vec<String> {
    packed(text.split(' '), "")
}

/// Breaks a sum between its terms, and indents all lines but the first.
pub fn wrapped_sum(text: &str) -> Vec<String> {
    let terms = text.replace(" + ", "\n+ ").replace(" - ", "\n- ");
    packed(terms.lines(), "  ")
}

fn packed<'a>(words: impl Iterator<Item = &'a str>, indent: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.len() < WIDTH => line.extend([" ", word]),
            Some(_) => lines.push(format!("{indent}{word}")),
            None => lines.push(word.into()),
        }
    }
    lines
}
