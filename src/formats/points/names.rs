//! Coordinates that are given by name.

use std::collections::HashMap;

use crate::formats::lexer::Kind;
use crate::formats::nested::sole_token;
use crate::formats::numbers::from_parts;
use crate::formats::span::{Span, quoted};
use crate::scalar::Number;
use crate::{Error, Result};

/// Where a coordinate stands among the named values.
#[derive(Clone, Copy)]
pub(in crate::formats) enum Place {
    Whole(usize),
    /// The real and the imaginary part.
    Parts(usize, usize),
}

impl Place {
    pub fn positions(self) -> Vec<usize> {
        match self {
            Self::Whole(at) => vec![at],
            Self::Parts(re, im) => vec![re, im],
        }
    }
}

/// The point whose coordinates stand at `places`. `value` reads one, and an error is shown at `text`.
pub(in crate::formats) fn point_at(
    places: &[Place],
    text: Span,
    mut value: impl FnMut(usize) -> Result<Number>,
) -> Result<Vec<Number>> {
    let coordinate = |place: &Place| match *place {
        Place::Whole(at) => value(at),
        Place::Parts(re, im) => from_parts(value(re)?, value(im)?, text),
    };
    places.iter().map(coordinate).collect()
}

/// The place of each variable among `names`. Other names are passed over.
/// Letter case and the spelling of an index count only if the names match with them.
pub(in crate::formats) fn places(variables: &[String], names: &[&str]) -> Result<Vec<Place>> {
    let loosely = |name: &str| plain(name).to_lowercase().replace(['_', '[', ']'], "");
    places_by(variables, names, plain).or_else(|error| {
        places_by(variables, names, |name| plain(name).to_lowercase())
            .or_else(|_| places_by(variables, names, loosely))
            .map_err(|_| error)
    })
}

/// Notes the names that are passed over, and those that match a variable only loosely.
pub(super) fn note_reading(at: Span, variables: &[String], names: &[&str], places: &[Place]) {
    let mut is_read = vec![false; names.len()];
    for (variable, place) in variables.iter().zip(places) {
        place.positions().into_iter().for_each(|position| is_read[position] = true);
        if let &Place::Whole(position) = place
            && names[position] != variable
            && plain(names[position]) != *variable
        {
            at.note(format!(
                "{} is read as the variable {}",
                quoted(names[position]),
                quoted(variable)
            ));
        }
    }
    // A first column without a name numbers the rows.
    let others = (0..names.len()).filter(|&k| !is_read[k] && (k > 0 || !names[k].is_empty()));
    note_passed_over(at, others.map(|k| if names[k].is_empty() { "(no name)" } else { names[k] }));
}

pub(super) fn note_passed_over<'a>(at: Span, mut names: impl Iterator<Item = &'a str>) {
    const NAMED: usize = 6;
    let shown = Vec::from_iter(names.by_ref().take(NAMED).map(quoted));
    let verb = match (shown.len(), names.next()) {
        (0, _) => return,
        (1, _) => "is",
        (_, None) => "are",
        _ => "and others are",
    };
    at.note(format!("{} {verb} passed over", shown.join(", ")));
}

fn plain(name: &str) -> String {
    let token = sole_token(Span::new(name))
        .filter(|token| token.kind == Kind::Name && token.text() == name);
    token.map_or_else(|| name.into(), |token| token.plain().into_owned())
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Whole,
    Real,
    Imaginary,
    /// As in `xi` or `dim`, which count as such only beside a real part.
    MaybeImaginary,
}

fn places_by(variables: &[String], names: &[&str], key: fn(&str) -> String) -> Result<Vec<Place>> {
    let keys = Vec::from_iter(variables.iter().map(|variable| key(variable)));
    let mut found: HashMap<(String, Part), Vec<usize>> =
        keys.iter().map(|key| ((key.clone(), Part::Whole), Vec::new())).collect();
    for (at, &name) in names.iter().enumerate() {
        if let Some(positions) = found.get_mut(&(key(name), Part::Whole)) {
            positions.push(at);
            continue;
        }
        for (rest, part) in parts(name) {
            // With one variable, `re` and `im` need not name it.
            let owner = if let ("", [only]) = (rest, &keys[..]) { only.clone() } else { key(rest) };
            found.entry((owner, part)).or_default().push(at);
        }
    }
    let has = |key: &String, part| found.get(&(key.clone(), part)).is_some_and(|at| !at.is_empty());
    let may_be_split = |key: &String| has(key, Part::Whole) && has(key, Part::MaybeImaginary);
    if let Some(key) = keys.first().filter(|_| keys.iter().all(may_be_split)) {
        let (name, x) =
            (quoted(names[found[&(key.clone(), Part::MaybeImaginary)][0]]), &variables[0]);
        return Err(Error::Invalid(format!(
            "{name} may be an imaginary part or another quantity: call it `{x}_im` if it is one, and rename it if not"
        )));
    }
    let place = |(variable, key): (&String, String)| {
        let [whole, re, im, maybe] =
            [Part::Whole, Part::Real, Part::Imaginary, Part::MaybeImaginary]
                .map(|part| found.remove(&(key.clone(), part)).unwrap_or_default());
        let flaw = match (&whole[..], &re[..], &im[..], &maybe[..]) {
            (&[re], [], &[im], _) | ([], &[re], &[im], _) | ([], &[re], [], &[im]) => {
                return Ok(Place::Parts(re, im));
            }
            (&[at], ..) => return Ok(Place::Whole(at)),
            ([], [], ..) => "is missing here",
            ([], [_], [], []) => "has a real part here, but no imaginary one",
            _ => "is given twice",
        };
        Err(Error::Invalid(format!("the variable {} {flaw}", quoted(variable))))
    };
    variables.iter().zip(keys).map(place).collect()
}

/// The ways to read a name as a part of another: `x_re`, `Im(x)`, `x.real`, `xi`.
pub(super) fn parts(name: &str) -> Vec<(&str, Part)> {
    const WORDS: [(&str, bool); 7] = [
        ("real", true),
        ("re", true),
        ("r", true),
        ("imaginary", false),
        ("imag", false),
        ("im", false),
        ("i", false),
    ];
    const JOINTS: [char; 5] = ['_', '.', ' ', '-', ':'];
    let mut parts = Vec::new();
    for (word, is_real) in WORDS {
        let is_word = |text: &str| text.eq_ignore_ascii_case(word);
        let after =
            name.split_at_checked(word.len()).filter(|(start, _)| is_word(start) && word.len() > 1);
        let before = name.len().checked_sub(word.len()).and_then(|at| name.split_at_checked(at));
        let before =
            before.filter(|(rest, end)| is_word(end) && !(rest.is_empty() && word.len() > 1));
        for (rest, mark) in after.map(|(mark, rest)| (rest, mark)).into_iter().chain(before) {
            let bare = rest.trim_matches(JOINTS);
            let bare = [('(', ')'), ('[', ']')]
                .iter()
                .find_map(|&(open, close)| bare.strip_prefix(open)?.strip_suffix(close))
                .unwrap_or(bare);
            let is_clear = word.len() > 2
                || (word.len() > 1 && (bare != rest || bare.is_empty() || mark != word));
            parts.push((
                bare,
                if is_real {
                    Part::Real
                } else if is_clear {
                    Part::Imaginary
                } else {
                    Part::MaybeImaginary
                },
            ));
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn positions(variables: &str, names: &str) -> Option<Vec<Vec<usize>>> {
        let variables = Vec::from_iter(variables.split(',').map(String::from));
        let places = places(&variables, &Vec::from_iter(names.split(','))).ok()?;
        Some(places.into_iter().map(Place::positions).collect())
    }

    #[test]
    fn parts_have_many_spellings() {
        for names in [
            "x_im,x_re",
            "Im(x),Re(x)",
            "x.imag,x.real",
            "imag x,real x",
            "xi,xr",
            "x_im,x",
            "im,re",
        ] {
            assert_eq!(positions("x", names), Some(vec![vec![1, 0]]), "{names}");
        }
    }

    #[test]
    fn a_word_that_only_ends_like_a_part_is_none() {
        assert_eq!(positions("d,x", "dim,d,x"), Some(vec![vec![1], vec![2]]));
        assert_eq!(positions("x,y", "x,xi,y,yi"), None);
        assert_eq!(positions("x,x_im", "x_im,x"), Some(vec![vec![1], vec![0]]));
        assert_eq!(positions("x", "x_re"), None);
    }
}
