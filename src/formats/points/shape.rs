//! The shape of a value in a file of points: a number, a list, or fields with names.

use crate::formats::lexer::{Kind, Lexer, Token};
use crate::formats::nested::{
    Label, List, MOST_DEPTH, ends_operand, is_separator, may_have_label, partial_basis, pieces,
    split, starts_value, words,
};
use crate::formats::span::Span;

#[derive(Clone, Copy)]
pub(in crate::formats) struct Value<'a> {
    pub text: Span<'a>,
    pub depth: usize,
    /// Whether it may be a list without brackets, as a whole file and the rows of `[1 2; 3 4]` are.
    pub is_bare: bool,
}

/// How a list is written, where that bears on its meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Form {
    /// `[a, b]`, the one form that can be a complex number.
    Array,
    /// Lines in square brackets, which may be one long row.
    Lines,
    Other,
}

pub(in crate::formats) enum Shape<'a> {
    Leaf,
    List(Form, Vec<Value<'a>>),
    /// Each key with its value.
    Fields(Vec<(Span<'a>, Value<'a>)>),
}

impl<'a> Value<'a> {
    pub fn bare(text: Span<'a>, depth: usize) -> Self {
        Self { text, depth, is_bare: true }
    }

    pub fn shape(self) -> Shape<'a> {
        let Self { text, depth, is_bare } = self;
        let within = Self { depth: depth + 1, ..self };
        // Most values are plain decimals, which are told without a lexer.
        let is_decimal = |byte: u8| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-');
        if depth > MOST_DEPTH || (!is_bare && text.text().bytes().all(is_decimal)) {
            return Shape::Leaf;
        }
        if let Some(entries) = partial_basis(text) {
            return within.list(Form::Other, entries, false);
        }
        match List::of(text) {
            Some(list) if list.only_groups() => Shape::Leaf,
            Some(list) => {
                let (entries, _) = list.arguments();
                let inside = Self { text: entries, is_bare: false, ..within };
                // `array([1, 2])` is the list that it wraps.
                if list.wrapper.is_some()
                    && List::of(entries).is_some_and(|list| !list.only_groups())
                {
                    // It counts as several levels, since it takes as long to read.
                    return match (Self { depth: depth + 3, ..inside }).shape() {
                        Shape::List(Form::Array, items) => Shape::List(Form::Other, items),
                        shape => shape,
                    };
                }
                let is_array = list.closer == ']' && list.wrapper.is_none();
                inside.cut(list.closer == ']', if is_array { Form::Array } else { Form::Other })
            }
            None if is_bare => match within.cut(true, Form::Other) {
                Shape::List(_, items) if items.len() == 1 => items[0].shape(),
                Shape::List(Form::Lines, items) => Shape::List(Form::Other, items),
                shape => shape,
            },
            None => within.fields(false).unwrap_or(Shape::Leaf),
        }
    }

    /// The entries of a list that is this text, cut at its coarsest separator.
    /// With `has_rows`, semicolons and line breaks end rows, and spaces separate.
    fn cut(self, has_rows: bool, form: Form) -> Shape<'a> {
        if let Some(fields) = self.fields(has_rows) {
            return fields;
        }
        let is_line = |last: Token, ahead: Lexer| {
            has_rows && ahead.peek().starts_line && starts_value(last, ahead)
        };
        let ends_row = |kind| kind == Kind::Or || (has_rows && kind == Kind::Semicolon);
        let may_have_rows = self.text.text().contains([';', '|', '\n']);
        let rows = if may_have_rows {
            pieces(Lexer::new(self.text), ends_row, is_line)
        } else {
            Vec::new()
        };
        if rows.len() > 1 {
            return self.list(
                if self.text.text().contains(';') { Form::Other } else { Form::Lines },
                rows,
                true,
            );
        }
        let row = rows.first().copied().unwrap_or(self.text);
        // Where there are no rows, `(0,5; 1,5)` has decimal commas.
        let has_semicolons = may_have_rows && split(row, |kind| kind == Kind::Semicolon).len() > 1;
        let entries =
            split(
                row,
                |kind| if has_semicolons { kind == Kind::Semicolon } else { is_separator(kind) },
            );
        match entries[..] {
            [entry] if has_rows => self.list(Form::Other, words(entry, true), false),
            _ => self.list(form, entries, false),
        }
    }

    /// `None` unless the text starts with a label. A value runs up to the next label.
    fn fields(self, has_rows: bool) -> Option<Shape<'a>> {
        if !may_have_label(self.text) {
            return None;
        }
        let is_line = |last: Token, ahead: Lexer| {
            let starts_key = matches!(ahead.peek().kind, Kind::Name | Kind::Text | Kind::Colon);
            has_rows && ahead.peek().starts_line && ends_operand(last.kind) && starts_key
        };
        let mut fields: Vec<(Span, Self)> = Vec::new();
        for piece in
            pieces(Lexer::new(self.text), |kind| is_separator(kind) || kind == Kind::Or, is_line)
        {
            match Label::of(piece) {
                Some(Label { key, value, .. }) => {
                    fields.push((key, Self { text: value, is_bare: false, ..self }))
                }
                None => {
                    let (_, value) = fields.last_mut()?;
                    *value = Self::bare(value.text.through(piece), self.depth);
                }
            }
        }
        (!fields.is_empty()).then_some(Shape::Fields(fields))
    }

    fn list(self, form: Form, entries: Vec<Span<'a>>, is_bare: bool) -> Shape<'a> {
        Shape::List(form, entries.into_iter().map(|text| Self { text, is_bare, ..self }).collect())
    }

    /// The entries, if this is a list.
    pub fn entries(self) -> Option<Vec<Self>> {
        if let Shape::List(_, entries) = self.shape() { Some(entries) } else { None }
    }
}
