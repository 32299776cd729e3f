//! The grammar of nested lists that equations and points share: brackets, wrappers, separators and labels.
//!
//! It cuts text into pieces, a level at a time, and leaves their meaning to the readers.

use super::lexer::{Kind, Lexer, Token};
use super::span::Span;

/// Readers go no deeper into lists, so they need little stack and read each byte a few times only.
pub(super) const MOST_DEPTH: usize = 12;

/// Where a wrapper has its entries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapper {
    /// `ideal(f, g)`, `array([f, g], dtype=object)`.
    Entries,
    /// `Poly(f, x, y)`: variables and options follow.
    First,
    /// `map(R^1, R^2, {{f, g}})`.
    Last,
}

/// In any letter case.
const WRAPPERS: [(Wrapper, &str); 3] = [
    (
        Wrapper::Entries,
        "and array asarray dict finiteset from gens ideal immutablematrix list matrix matrixform \
         mutabledensematrix new point polysystem set tuple vector",
    ),
    (
        Wrapper::First,
        "fsolve groebner groebnerbasis nonlinsolve nsolve poly solve solvesystem system",
    ),
    (Wrapper::Last, "map"),
];

/// What Julia writes before the `[` of an array. So it does any type with parameters in braces.
const ELEMENT_TYPES: &str =
    "Any BigFloat BigInt ComplexF32 ComplexF64 Expression Float32 Float64 Int64 Num Number Real";

/// A text that is one bracket, perhaps after the names of wrappers.
#[derive(Clone, Copy)]
pub(super) struct List<'a> {
    pub wrapper: Option<Wrapper>,
    pub closer: char,
    pub inside: Span<'a>,
}

impl<'a> List<'a> {
    /// Semicolons may follow the bracket.
    pub fn of(text: Span<'a>) -> Option<Self> {
        let mut lexer = Lexer::new(text);
        let wrapper = take_wrappers(&mut lexer)?;
        let (closer, inside) = take_bracket(&mut lexer)?;
        let is_all = lexer.tokens().all(|token| token.kind == Kind::Semicolon);
        is_all.then_some(Self { wrapper, closer, inside })
    }

    /// Whether the brackets are round ones about a single expression.
    pub fn only_groups(&self) -> bool {
        let is_structure = |kind| {
            is_separator(kind) || is_sign(kind) || matches!(kind, Kind::Or | Kind::Compares(..))
        };
        self.wrapper.is_none()
            && self.closer == ')'
            && !outermost(self.inside).any(|token| is_structure(token.kind))
    }

    /// The text of the entries, and the wrapper's other arguments.
    pub fn arguments(&self) -> (Span<'a>, Vec<Span<'a>>) {
        let Some(wrapper) = self.wrapper else { return (self.inside, Vec::new()) };
        let mut all = split(self.inside, is_separator);
        let is_list = |&argument: &Span| List::of(argument).is_some_and(|list| !list.only_groups());
        let is_option = |&argument: &Span| {
            argument.count().is_some()
                || Label::of(argument).is_some_and(|label| label.name().is_some())
        };
        let entries = match wrapper {
            Wrapper::First => (!all.is_empty()).then_some(0),
            Wrapper::Last => all.len().checked_sub(1),
            Wrapper::Entries => all
                .iter()
                .position(is_list)
                .filter(|&at| all[..at].iter().chain(&all[at + 1..]).all(is_option)),
        };
        match entries {
            Some(at) => (all.remove(at), all),
            None => (self.inside, Vec::new()),
        }
    }
}

/// Whether a bracket comes first, perhaps after the names of wrappers.
pub(super) fn starts_with_list(text: Span) -> bool {
    let mut lexer = Lexer::new(text);
    take_wrappers(&mut lexer).is_some() && matches!(lexer.peek().kind, Kind::Open(_))
}

/// Moves past names such as `ideal matrix`, and gives the last. `None` if one is no wrapper.
fn take_wrappers(lexer: &mut Lexer) -> Option<Option<Wrapper>> {
    let mut last = None;
    while lexer.peek().kind == Kind::Name {
        let name = lexer.take_stem();
        let mut ahead = *lexer;
        let has_parameters = !lexer.peek().follows_space
            && take_bracket_if(&mut ahead, '}').is_some()
            && matches!(ahead.peek().kind, Kind::Open(']' | ')'))
            && name.starts_with(char::is_uppercase)
            && name.len() > 2;
        let is_type = lexer.peek().kind == Kind::Open(']')
            && ELEMENT_TYPES.split(' ').any(|other| other == name);
        if has_parameters {
            *lexer = ahead;
        }
        let is_named = |(_, names): &&(Wrapper, &str)| {
            names.split(' ').any(|other| other.eq_ignore_ascii_case(name))
        };
        last = Some(match has_parameters || is_type {
            true => Wrapper::Entries,
            false => WRAPPERS.iter().find(is_named)?.0,
        });
    }
    Some(last)
}

pub(super) fn take_bracket_if<'a>(lexer: &mut Lexer<'a>, closer: char) -> Option<Span<'a>> {
    (lexer.peek().kind == Kind::Open(closer))
        .then(|| take_bracket(lexer))?
        .map(|(_, inside)| inside)
}

/// Moves past a bracket, and gives its closer and what it holds.
pub(super) fn take_bracket<'a>(lexer: &mut Lexer<'a>) -> Option<(char, Span<'a>)> {
    let open = lexer.advance();
    let Kind::Open(closer) = open.kind else { return None };
    let mut depth = 1;
    loop {
        let token = lexer.advance();
        depth = depth_after(token, depth);
        if depth == 0 || token.kind == Kind::End {
            let inside = || open.span.through(token.span).after(open.span).before(token.span);
            return (token.kind == Kind::Close(closer)).then(|| (closer, inside()));
        }
    }
}

/// What stands between the brackets, if `text` is one list without a wrapper.
pub(super) fn inside_list(text: Span<'_>) -> Option<Span<'_>> {
    let list = List::of(text).filter(|list| list.wrapper.is_none())?;
    (list.closer != ')' || has_separator(list.inside)).then_some(list.inside)
}

/// `key = value`, with any sign that programs have for it.
#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    pub key: Span<'a>,
    pub sign: Token<'a>,
    pub value: Span<'a>,
}

impl<'a> Label<'a> {
    pub fn of(text: Span<'a>) -> Option<Self> {
        if !may_have_label(text) {
            return None;
        }
        // Julia's symbols start with a colon.
        let text = text.strip_prefix(":").unwrap_or(text);
        let sign = outermost(text).find(|token| is_sign(token.kind))?;
        Some(Self { key: text.before(sign.span).trim(), sign, value: text.after(sign.span).trim() })
    }

    /// The key, if it is one name.
    pub fn name(&self) -> Option<Token<'a>> {
        sole_token(unquoted(self.key)).filter(|token| token.kind == Kind::Name)
    }
}

/// A quick test that spares most texts a search for a label.
pub(super) fn may_have_label(text: Span) -> bool {
    text.text().contains(['=', ':', '>', '→'])
}

pub(super) fn sole_token(text: Span<'_>) -> Option<Token<'_>> {
    let mut lexer = Lexer::new(text);
    Some(lexer.advance()).filter(|_| lexer.peek().kind == Kind::End)
}

pub(super) fn is_quoted(text: Span) -> bool {
    unquoted(text).range() != text.range()
}

/// The text without the quotes round it, if it has them.
pub(super) fn unquoted(text: Span<'_>) -> Span<'_> {
    match sole_token(text).filter(|token| token.kind == Kind::Text) {
        Some(string) => string.span.skip(1).take(string.text().len() - 2).trim(),
        None => text,
    }
}

pub(super) fn is_separator(kind: Kind) -> bool {
    matches!(kind, Kind::Comma | Kind::Semicolon | Kind::And)
}

fn is_sign(kind: Kind) -> bool {
    matches!(kind, Kind::Equals | Kind::Defines | Kind::Arrow | Kind::Colon)
}

pub(super) fn has_separator(text: Span) -> bool {
    outermost(text).any(|token| is_separator(token.kind))
}

/// Whether an expression can end with this.
pub(super) fn ends_operand(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Number | Name | Superscript | Close(_) | Text | Ellipsis | Unknown)
}

/// Whether this starts an expression and cannot continue one on a new line.
pub(super) fn starts_operand(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Number | Name | Root | Open(_) | Text | Ellipsis | Unknown)
}

/// The tokens outside all brackets, and the outermost brackets themselves.
pub(super) fn outermost(text: Span<'_>) -> impl Iterator<Item = Token<'_>> {
    let mut depth = 0_usize;
    Lexer::new(text).tokens().filter(move |token| {
        let before = depth;
        depth = depth_after(*token, depth);
        before.min(depth) == 0
    })
}

/// The number of open brackets after `token`.
pub(super) fn depth_after(token: Token, depth: usize) -> usize {
    match token.kind {
        Kind::Open(_) => depth + 1,
        Kind::Close(_) => depth.saturating_sub(1),
        _ => depth,
    }
}

/// Cuts the text outside brackets: at each separator, which is dropped, and where `is_border` says.
/// That gets the last token of a piece so far, and the lexer before the next.
/// An empty piece is kept only before a comma, where it is a fault.
pub(super) fn pieces<'a>(
    mut lexer: Lexer<'a>,
    separates: impl Fn(Kind) -> bool,
    mut is_border: impl FnMut(Token<'a>, Lexer<'a>) -> bool,
) -> Vec<Span<'a>> {
    let (mut pieces, mut depth) = (Vec::new(), 0);
    let mut open: Option<(Span, Token)> = None;
    while lexer.peek().kind != Kind::End {
        let token = lexer.peek();
        let is_dropped = depth == 0 && separates(token.kind);
        if let Some((piece, last)) = open {
            if is_dropped || (depth == 0 && is_border(last, lexer)) {
                pieces.push(piece);
                open = None;
            }
        } else if is_dropped && token.kind == Kind::Comma {
            pieces.push(token.span.take(0));
        }
        if !is_dropped {
            open = Some((open.map_or(token.span, |(piece, _)| piece.through(token.span)), token));
        }
        depth = depth_after(lexer.advance(), depth);
    }
    pieces.extend(open.map(|(piece, _)| piece));
    pieces
}

pub(super) fn split(text: Span<'_>, separates: impl Fn(Kind) -> bool) -> Vec<Span<'_>> {
    pieces(Lexer::new(text), separates, |_, _| false)
}

/// Whether the next token starts an expression of its own: `-2` does, but not `- 2`.
pub(super) fn starts_value(last: Token, mut ahead: Lexer) -> bool {
    let next = ahead.advance().kind;
    let is_sign = matches!(next, Kind::Plus | Kind::Minus) && !ahead.peek().follows_space;
    ends_operand(last.kind) && (starts_operand(next) || is_sign)
}

/// The values between spaces. `1 + 2i` is one, and so is `1 +2j` if `joins_parts`, as NumPy aligns it.
pub(super) fn words(row: Span<'_>, joins_parts: bool) -> Vec<Span<'_>> {
    let is_imaginary_part = |last: Token, mut ahead: Lexer| {
        let [sign, size, unit] = [(); 3].map(|()| ahead.advance());
        last.kind == Kind::Number
            && matches!(sign.kind, Kind::Plus | Kind::Minus)
            && size.kind == Kind::Number
            && (unit.text() == "j" && !unit.follows_space)
    };
    // A `#` in a row starts no comment: it may be a spreadsheet's `#N/A`.
    pieces(
        Lexer::with_comments(row, '\0'),
        |_| false,
        |last, ahead| {
            ahead.peek().follows_space
                && starts_value(last, ahead)
                && !(joins_parts && is_imaginary_part(last, ahead))
        },
    )
}

/// The entries of a list as Singular prints it: each below a line such as `[2]:`, and deeper lists indented.
pub(super) fn partial_basis(text: Span<'_>) -> Option<Vec<Span<'_>>> {
    let is_heading = |line: &Span| {
        let number = line.text().strip_prefix('[').and_then(|rest| rest.strip_suffix("]:"));
        number.is_some_and(|number| line.part(number).count().is_some())
    };
    let first = text.lines().next().filter(is_heading)?;
    let indent = first.indent();
    let headings =
        Vec::from_iter(text.lines().filter(|line| is_heading(line) && line.indent() <= indent));
    let entries = headings.iter().enumerate().map(|(at, &heading)| {
        let rest = text.after(heading);
        headings.get(at + 1).map_or(rest, |&next| rest.before(next)).trim()
    });
    Some(entries.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(pieces: Vec<Span<'_>>) -> Vec<&str> {
        pieces.into_iter().map(Span::text).collect()
    }

    #[test]
    fn separators_count_outside_brackets_and_strings() {
        let pieces = split(Span::new("f(a, b), 'c, d';; e # f, g\n,, h,"), is_separator);
        assert_eq!(texts(pieces), ["f(a, b)", "'c, d'", "e", "", "h"]);
    }

    #[test]
    fn a_sign_with_a_space_after_it_joins_two_words() {
        let row = Span::new("1 -2 - 3i 4. +5.j (6 7) 8 / 9");
        assert_eq!(texts(words(row, true)), ["1", "-2 - 3i", "4. +5.j", "(6 7)", "8 / 9"]);
        assert_eq!(words(row, false).len(), 6);
    }

    #[test]
    fn a_wrapper_knows_its_entries() {
        for (text, entries) in [
            ("np.array([a, b], dtype=object)", "[a, b]"),
            ("ideal(a, b);", "a, b"),
            ("Vector(2, [a, b])", "[a, b]"),
            ("Poly(a, x, y, domain='QQ')", "a"),
            ("ideal map(R^1, R^{{-2}}, {{a}})", "{{a}}"),
            ("Complex{BigFloat}[1, 2]", "1, 2"),
            ("Float64[1, 2]", "1, 2"),
        ] {
            assert_eq!(List::of(Span::new(text)).unwrap().arguments().0.text(), entries);
        }
        for text in ["sin(a)", "float64(1.5)", "(a)*(b)", "[a, b", "x[1]"] {
            assert!(List::of(Span::new(text)).is_none(), "{text}");
        }
    }
}
