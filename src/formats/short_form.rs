//! Singular's short form of a monomial, in which `x2y` is `x^2*y`. Macaulay2 prints matrices in it too.

use std::collections::{BTreeMap, BTreeSet};

use super::lexer::{Kind, Lexer, Token};
use super::scope::Scope;
use super::span::{Span, quoted};
use crate::Result;

/// What the text around the equations says of their origin.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    #[default]
    Unknown,
    /// Printed by a program that has the short form, and does not mix it with the long one.
    Printed,
    /// Singular's input, which may mix them.
    Singular,
}

/// Each letter with its exponent, if the name is a short monomial. No exponent is written as 0 or 1.
pub(super) fn powers(name: &str) -> Option<Vec<(&str, &str)>> {
    let (mut powers, mut rest): (Vec<(&str, &str)>, _) = (Vec::new(), name);
    while !rest.is_empty() {
        let after = rest.strip_prefix(|c: char| c.is_ascii_alphabetic())?;
        let (letter, digits) = (&rest[..1], after.bytes().take_while(u8::is_ascii_digit).count());
        let exponent = &after[..digits];
        if exponent == "1"
            || exponent.starts_with('0')
            || powers.iter().any(|power| power.0 == letter)
        {
            return None;
        }
        powers.push((letter, if exponent.is_empty() { "1" } else { exponent }));
        rest = &after[digits..];
    }
    Some(powers)
}

pub(super) fn in_long_form(powers: &[(&str, &str)]) -> String {
    let power = |&(letter, exponent): &(&str, &str)| match exponent {
        "1" => letter.to_owned(),
        _ => format!("{letter}^{exponent}"),
    };
    Vec::from_iter(powers.iter().map(power)).join("*")
}

/// How the short form is read in a file that has it.
#[derive(Clone, Copy)]
pub(super) struct ShortForm {
    /// Whether `e` is known to be a variable.
    has_e: bool,
    may_have_e: bool,
}

impl ShortForm {
    /// The coefficient in `3e2`, where that is 3·e². A printed float has a point or is `1e10`,
    /// and a printed coefficient is never 1.
    pub fn coefficient_of_e(self, number: &str) -> Option<&str> {
        let (coefficient, exponent) = number.split_once('e')?;
        let is_monomial = self.has_e || (self.may_have_e && !exponent.starts_with(['+', '-']));
        (is_monomial && coefficient != "1" && coefficient.bytes().all(|byte| byte.is_ascii_digit()))
            .then_some(coefficient)
    }
}

/// The equations, and what else is known of them.
pub(super) struct Evidence<'a, 'b> {
    pub equations: &'b [Span<'a>],
    /// The names that have a definition.
    pub defined: BTreeSet<&'a str>,
    pub origin: Origin,
    /// The number of coordinates of the file's point.
    pub coordinates: Option<usize>,
}

impl<'a> Evidence<'a, '_> {
    /// `None` unless the equations are in short form. `scope` has the variables, if they are declared.
    pub fn short_form(&self, scope: &Scope) -> Result<Option<ShortForm>> {
        let Some(names) = self.names(scope) else { return Ok(None) };
        let has_e = scope.knows("e") || names.keys().any(|name| name.contains('e'));
        let form = ShortForm { has_e, may_have_e: scope.variables.is_empty() };
        Ok(self.is_short(&names, scope)?.then_some(form))
    }

    /// Read as plain names, a short form gives a linear system. The two readings mostly differ in
    /// their number of variables, so that a point shows a wrong one. Where they do not, it is refused.
    fn is_short(&self, names: &BTreeMap<&str, Token>, scope: &Scope) -> Result<bool> {
        let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
        for letter in names.keys().flat_map(|name| letters(name)) {
            *uses.entry(letter).or_default() += 1;
        }
        let with_exponent =
            names.iter().find(|(name, _)| name.contains(|c: char| c.is_ascii_digit()));
        let is_product = |name: &&str| {
            let goes_on =
                name.trim_start_matches(char::is_alphabetic).contains(char::is_alphabetic);
            goes_on || (letters(name).count() > 1 && letters(name).any(|letter| uses[letter] > 1))
        };
        let (is_marked, has_product) =
            (self.origin != Origin::Unknown, names.keys().any(is_product));
        if !scope.variables.is_empty() {
            let has_letters = scope.variables.iter().all(|name| name.len() == 1);
            return Ok(has_letters && (is_marked || with_exponent.is_some()));
        }
        let Some((name, token)) = with_exponent else { return Ok(is_marked && has_product) };
        let (plain, short) = (names.len(), uses.len());
        if is_marked {
            return Ok(true);
        }
        if plain != short {
            let fits = |count| {
                self.coordinates.map_or(count == self.equations.len(), |given| given == count)
            };
            let is_plain = fits(plain) && (self.coordinates.is_some() || !has_product);
            return Ok(!is_plain && (has_product || !self.contains(&[' ']) || fits(short)));
        }
        // What Singular never prints shows that a linear system was typed as such.
        let is_typed =
            self.contains(&['*', '=']) || (self.contains(&[' ']) && self.coordinates.is_some());
        if has_product || (is_typed && plain == self.equations.len()) {
            return Ok(has_product);
        }
        let [as_short, as_plain] =
            [Vec::from_iter(uses.into_keys()), Vec::from_iter(names.keys().copied())]
                .map(|names| quoted(&format!("variables: {}", names.join(", "))));
        let long = quoted(&in_long_form(&powers(name).unwrap_or_default()));
        Err(token.span.error(format!(
            "{} may be Singular's short form of {long}: add the line {as_short} if it is, and {as_plain} if it is not",
            quoted(name)
        )))
    }

    fn contains(&self, marks: &[char]) -> bool {
        self.equations.iter().any(|equation| equation.text().contains(marks))
    }

    /// Each name where it first stands; `None` if the equations cannot be in short form.
    fn names(&self, scope: &Scope) -> Option<BTreeMap<&'a str, Token<'a>>> {
        let (mut names, may_mix) = (BTreeMap::new(), self.origin == Origin::Singular);
        for &equation in self.equations {
            let mut lexer = Lexer::new(equation);
            while lexer.peek().kind != Kind::End {
                let (token, next) = (lexer.advance(), lexer.peek().kind);
                let (name, is_raised) =
                    (token.text(), matches!(next, Kind::Power | Kind::Superscript));
                if is_raised && !may_mix {
                    return None;
                }
                if token.kind != Kind::Name
                    || scope.is_built_in(name)
                    || self.defined.contains(name)
                {
                    continue;
                }
                // Singular's own functions are refused where they are read.
                if may_mix && matches!(next, Kind::Open(_)) {
                    continue;
                }
                let is_factor = matches!(next, Kind::Times | Kind::Open(_) | Kind::Name);
                if powers(name).is_none()
                    || (is_raised && name.len() > 1)
                    || (is_factor && !may_mix && scope.variables.is_empty())
                {
                    return None;
                }
                names.entry(name).or_insert(token);
            }
        }
        Some(names)
    }
}

/// The letters of a short monomial.
fn letters(name: &str) -> impl Iterator<Item = &str> {
    name.matches(char::is_alphabetic)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_monomial_has_each_letter_once_and_no_exponent_below_two() {
        assert_eq!(in_long_form(&powers("x2yz10").unwrap()), "x^2*y*z^10");
        for name in ["x1", "x0", "x02", "xyx", "x_2", "α2", "x[2]"] {
            assert_eq!(powers(name), None, "{name}");
        }
    }
}
