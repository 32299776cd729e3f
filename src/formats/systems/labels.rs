//! What the name before an `=` is: a variable, the label of an equation, or a name that gets a value.

use std::borrow::Cow;
use std::collections::HashMap;

use super::assignments::has_only;
use super::statements::{Statement, Statements};
use crate::Result;
use crate::formats::lexer::{Kind, Lexer, Token, stem};
use crate::formats::nested::{Label, inside_list, take_bracket};
use crate::formats::scope::Scope;
use crate::formats::short_form::Origin;
use crate::formats::span::{Span, quoted};

/// What people and programs call equations, apart from numbers and letter case.
const EQUATION_NAMES: &str = "f g h p eq eqn eqs eqns equation expr pol poly polys sys system ans";
/// Singular's types that hold one value.
const VALUE_TYPES: [&str; 3] = ["poly", "number", "int"];

/// An equation, or the value of a name.
pub(super) struct Formula<'a> {
    pub defines: Option<Token<'a>>,
    pub text: Span<'a>,
}

#[derive(Clone, Copy)]
enum Role<'a> {
    /// All of the statement is an equation.
    Equation,
    /// The equation follows a label.
    Labelled,
    /// `u := …`.
    Definition(Token<'a>),
    /// `u = …`, where `u` is no variable.
    Assignment(Token<'a>),
    /// `f = …`, where `f` stands nowhere else and may be a variable.
    Doubtful(Token<'a>),
}

/// Whether the name is one such as `f1`, `eq[2]`, Singular's `_[1]` or Macaulay2's `o3`.
pub(super) fn is_equation_name(name: &str) -> bool {
    let bare = stem(name).trim_end_matches(|c: char| c.is_numeric() || c == '_');
    let is_output = ["", "i", "I", "j", "J", "m"].contains(&bare) && name.ends_with(']');
    is_output
        || (bare == "o" && name != "o")
        || EQUATION_NAMES.split(' ').any(|other| other.eq_ignore_ascii_case(bare))
}

/// The parameters in a key such as `f(x, y)`.
pub(super) fn parameters(key: Span<'_>) -> Option<Span<'_>> {
    let mut lexer = Lexer::new(key);
    let name = lexer.advance();
    if name.kind != Kind::Name || !is_equation_name(name.text()) {
        return None;
    }
    let (_, inside) = take_bracket(&mut lexer).filter(|_| lexer.peek().kind == Kind::End)?;
    let is_names =
        Lexer::new(inside).tokens().all(|token| matches!(token.kind, Kind::Name | Kind::Comma));
    is_names.then_some(inside)
}

/// The formulas of the statements, and what their labels say of their origin.
/// `coordinates` is the length of the file's point.
pub(super) fn formulas<'a>(
    statements: &Statements<'a>,
    scope: &Scope,
    coordinates: Option<usize>,
    is_expression: bool,
) -> Result<(Vec<Formula<'a>>, Origin)> {
    let statements = &statements.all[..];
    let census = Census::of(statements, scope, coordinates);
    let mut roles = Vec::from_iter(statements.iter().map(|statement| census.role(statement)));
    if is_expression {
        as_expression(statements, scope, &mut roles);
    }
    census.settle(&mut roles, coordinates);
    let has_equation = roles.iter().any(|role| matches!(role, Role::Equation | Role::Labelled));
    let (mut formulas, mut origin) = (Vec::new(), Origin::Unknown);
    for (statement, role) in statements.iter().zip(roles) {
        let (Some(label), false) = (statement.label, matches!(role, Role::Equation)) else {
            formulas.push(Formula { defines: None, text: statement.text });
            continue;
        };
        let defines = match role {
            Role::Definition(name) => {
                Some(name).filter(|name| has_equation || census.is_used(name))
            }
            Role::Assignment(name) => {
                Some(name).filter(|name| census.has_list || census.is_used(name))
            }
            _ => None,
        };
        if defines.is_none() && !mentions_a_name(label.value) && !matches!(role, Role::Labelled) {
            let name = quoted(label.key.text());
            return Err(label
                .key
                .error(format!("{name} is no variable, and no equation uses its value")));
        }
        if let (Role::Assignment(name), None) = (role, defines)
            && !is_equation_name(name.text())
        {
            name.span
                .note(format!("{} is no variable, so it is read as a label", quoted(name.text())));
        }
        origin = origin.max(origin_of(label));
        formulas.push(Formula { defines, text: label.value });
    }
    Ok((formulas, origin))
}

/// A text that is one expression has no equation. So a name before `=` labels the last statement, and gets a value in any other.
fn as_expression<'a>(statements: &[Statement<'a>], scope: &Scope, roles: &mut [Role<'a>]) {
    for (k, (statement, role)) in statements.iter().zip(roles).enumerate() {
        let Some(label) = statement.label.filter(|label| label.sign.kind == Kind::Equals) else {
            continue;
        };
        let new_name = label.name().filter(|name| !scope.knows(&name.plain()));
        match (*role, new_name) {
            (Role::Doubtful(_), _) => *role = Role::Labelled,
            (Role::Equation, Some(name)) if k + 1 < statements.len() => {
                *role = Role::Definition(name)
            }
            (Role::Equation, _) => {
                label.sign.span.note("the expression is read as the left side minus the right")
            }
            _ => {}
        }
    }
}

pub(super) fn mentions_a_name(text: Span) -> bool {
    Lexer::new(text).tokens().any(|token| token.kind == Kind::Name)
}

fn origin_of(label: Label) -> Origin {
    let is_tight = label.key.text().ends_with(']') && !label.sign.follows_space;
    match typed_name(label) {
        Some(_) => Origin::Singular,
        None if is_tight => Origin::Printed,
        None => Origin::Unknown,
    }
}

/// The name in `poly f = …`.
fn typed_name(label: Label<'_>) -> Option<Token<'_>> {
    let mut lexer = Lexer::new(label.key);
    let [kind, name, end] = [(); 3].map(|()| lexer.advance());
    (VALUE_TYPES.contains(&kind.text()) && name.kind == Kind::Name && end.kind == Kind::End)
        .then_some(name)
}

/// How the names of a file are used.
struct Census<'a, 'b> {
    scope: &'b Scope<'b>,
    /// How often each name stands in the statements. It is empty if none has a label.
    counts: HashMap<Cow<'a, str>, usize>,
    /// Whether a list says what the system is, so that the statements outside it only give values.
    has_list: bool,
}

impl<'a, 'b> Census<'a, 'b> {
    fn of(statements: &[Statement<'a>], scope: &'b Scope, coordinates: Option<usize>) -> Self {
        let mut counts = HashMap::new();
        if statements.iter().any(|statement| statement.label.is_some()) {
            let tokens =
                statements.iter().flat_map(|statement| Lexer::new(statement.text).tokens());
            for name in tokens.filter(|token| token.kind == Kind::Name) {
                *counts.entry(name.plain()).or_default() += 1;
            }
        }
        let is_value = |statement: &Statement| statement.is_listed || statement.label.is_some();
        let mut census = Self { scope, counts, has_list: false };
        // A point with a coordinate for each name shows that the brackets only group.
        let may_have_list_of_one = coordinates != Some(census.names());
        let is_list = |statement: &Statement| {
            statement.is_listed || (may_have_list_of_one && census.is_list_of_one(statement))
        };
        census.has_list = statements.iter().any(is_list) && statements.iter().all(is_value);
        census
    }

    fn names(&self) -> usize {
        self.counts
            .keys()
            .filter(|name| !self.scope.is_built_in(name) && self.scope.parameter(name).is_none())
            .count()
    }

    /// `F = [f]`, where `F` stands nowhere else.
    fn is_list_of_one(&self, statement: &Statement) -> bool {
        let Some(label) = statement.label.filter(|label| label.sign.text() == "=") else {
            return false;
        };
        let is_label = |name: Token| {
            is_equation_name(name.text())
                && !self.is_used(&name)
                && !self.scope.knows(&name.plain())
        };
        label.name().is_some_and(is_label) && inside_list(label.value).is_some_and(mentions_a_name)
    }

    fn is_used(&self, name: &Token) -> bool {
        self.counts.get(&name.plain()).is_some_and(|&count| count > 1)
    }

    fn role(&self, statement: &Statement<'a>) -> Role<'a> {
        let Some(label) = statement.label.filter(|label| label.sign.text() != "==") else {
            return Role::Equation;
        };
        if let Some(name) = typed_name(label) {
            return Role::Definition(name);
        }
        let head = Lexer::new(label.key).peek();
        let is_function = parameters(label.key).is_some()
            && !self.is_used(&head)
            && !self.scope.knows(head.text());
        if is_function
            || (head.kind == Kind::Text
                && label.name().is_some_and(|name| is_equation_name(name.text())))
        {
            return Role::Labelled;
        }
        let Some(name) = label.name().filter(|_| head.kind == Kind::Name) else {
            return Role::Equation;
        };
        let is_label = is_equation_name(name.text());
        let is_variable =
            self.scope.knows(&name.plain()) || (self.scope.is_built_in(name.text()) && !is_label);
        match label.sign.kind {
            Kind::Defines => Role::Definition(name),
            // `k = 2` is the file's own value of a parameter, and no equation between two numbers.
            _ if self.scope.parameter(&name.plain()).is_some()
                && has_only(label.value, self.scope, &|_| false) =>
            {
                Role::Definition(name)
            }
            _ if is_variable => Role::Equation,
            Kind::Colon | Kind::Arrow if is_label => Role::Labelled,
            Kind::Colon | Kind::Arrow => Role::Equation,
            _ if self.has_list && self.is_list_of_one(statement) => Role::Labelled,
            _ if self.has_list && !statement.is_listed => Role::Assignment(name),
            _ if !self.scope.variables.is_empty() && (is_label || !statement.is_listed) => {
                Role::Assignment(name)
            }
            _ if self.scope.variables.is_empty() && !self.is_used(&name) => Role::Doubtful(name),
            _ => Role::Equation,
        }
    }

    /// A doubtful name stays a variable, as in `y = x^2`, wherever that gives a problem to solve.
    fn settle(&self, roles: &mut [Role], coordinates: Option<usize>) {
        let count = |is: fn(&&Role) -> bool| roles.iter().filter(is).count();
        let values = count(|role| matches!(role, Role::Definition(_) | Role::Assignment(_)));
        let equations = roles.len() - values;
        // The name of an overridden definition is a parameter, which `names` has left out already.
        let is_overridden = |role: &&Role| match role {
            Role::Definition(name) => self.scope.parameter(&name.plain()).is_some(),
            _ => false,
        };
        let variables =
            self.names().saturating_sub(values - roles.iter().filter(is_overridden).count());
        let are_all = count(|role| matches!(role, Role::Doubtful(_))) == equations;
        let is_curve = equations > 1 && variables == equations + 1;
        let has_labels =
            variables > equations && coordinates != Some(variables) && (are_all || !is_curve);
        let is_no_problem = are_all && equations > 1 && !is_curve;
        for role in roles {
            if let Role::Doubtful(name) = *role {
                let is_label = has_labels && (is_no_problem || is_equation_name(name.text()));
                if is_label {
                    name.span.note("a name before `=` that stands nowhere else is read as a label, not as a variable");
                } else if is_equation_name(name.text()) {
                    name.span.note(format!(
                        "{} is read as a variable, not as a label",
                        quoted(name.text())
                    ));
                }
                *role = if is_label { Role::Labelled } else { Role::Equation };
            }
        }
    }
}
