//! The expression parser that all formats share.
//!
//! It computes as it reads, and keeps its own stacks so that no input can overflow the call stack.

use super::commas::is_between_digits;
use super::functions::{Constructor, KNOWN_FUNCTIONS, constructor_named, function_named};
use super::lexer::{Kind, Lexer, Token, stem};
use super::nested::outermost;
use super::scope::{Follower, Scope, index_or_product};
use super::span::{Span, quoted};
use super::spellings;
use crate::scalar::{Function, Number};
use crate::system::{Budget, Polynomial};
use crate::{Error, Result};

/// Reads an expression, and stops before the first token that cannot continue it.
pub(super) fn expression<'a>(
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<Polynomial> {
    Parser::new(lexer, scope, budget).run(false)
}

/// Reads an expression, or `left = right` as `left - right`.
pub(super) fn equation<'a>(
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<Polynomial> {
    Parser::new(lexer, scope, budget).run(true)
}

/// Reads an equation, or an inequality such as `x >= y` or `0 < x < 1`. The latter is added to the scope's conditions.
pub(super) fn equation_or_condition<'a>(
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<Option<Polynomial>> {
    if !outermost(lexer.rest()).any(|token| matches!(token.kind, Kind::Compares(..))) {
        return equation(lexer, scope, budget).map(Some);
    }
    let start = scope.mark();
    let (mut left, mut formulas) = (expression(lexer, scope, budget)?, Vec::new());
    while let Kind::Compares(relation, is_reversed) = lexer.peek().kind {
        let (sign, right) = (lexer.advance().span, expression(lexer, scope, budget)?);
        let (greater, less) =
            if is_reversed { (right.clone(), left) } else { (left, right.clone()) };
        let difference = budget.negate(less).and_then(|less| budget.add(greater, less));
        formulas.push((difference.map_err(|error| sign.locate(error))?, relation, sign));
        left = right;
    }
    if lexer.peek().kind == Kind::Equals {
        return Err(lexer
            .peek()
            .span
            .error("write an equation and an inequality apart, with `;` between them"));
    }
    scope.add_conditions(formulas, start);
    Ok(None)
}

/// Reads the value of `name`, which may be an equation.
pub(super) fn definition<'a>(
    name: Token<'a>,
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
) -> Result<()> {
    if scope.is_built_in(name.text()) && scope.parameter(&name.plain()).is_none() {
        return Err(name
            .span
            .error("this is the name of a function or a constant: choose another"));
    }
    scope.define(name, |scope| {
        let value = equation(lexer, scope, budget)?;
        scope.builder.shared(value, budget)
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    /// An open bracket, with the bracket that closes it.
    Bracket(char),
    /// A `[` whose comma has been read.
    Interval,
    /// The bracket of a constructor's arguments, and whether their comma has been read.
    Arguments(Constructor, char, bool),
    Equate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    /// `√`, which binds like a sign.
    Radical,
    /// `E^`, which binds like a power.
    Exponential,
    /// A function before its bracket, which binds tighter than a power.
    Call(Function),
}

impl Operator {
    fn precedence(self) -> u8 {
        match self {
            Self::Bracket(_) | Self::Interval | Self::Arguments(..) => 0,
            Self::Equate => 1,
            Self::Add | Self::Subtract => 2,
            Self::Multiply | Self::Divide => 3,
            Self::Negate | Self::Radical => 4,
            Self::Power | Self::Exponential => 5,
            Self::Call(_) => 6,
        }
    }

    /// Whether such operators can pile up without a bracket between them.
    fn chains(self) -> bool {
        matches!(self, Self::Negate | Self::Radical | Self::Power | Self::Exponential)
    }
}

struct Parser<'a, 'b, 'c> {
    lexer: &'b mut Lexer<'a>,
    scope: &'b mut Scope<'a>,
    budget: &'b mut Budget<'c>,
    operands: Vec<Polynomial>,
    operators: Vec<(Operator, Span<'a>)>,
    open_brackets: usize,
    chained: usize,
    /// The token that was read last.
    last: Token<'a>,
}

impl<'a, 'b, 'c> Parser<'a, 'b, 'c> {
    fn new(lexer: &'b mut Lexer<'a>, scope: &'b mut Scope<'a>, budget: &'b mut Budget<'c>) -> Self {
        let (operands, operators) = (Vec::new(), Vec::new());
        Self {
            last: lexer.peek(),
            lexer,
            scope,
            budget,
            operands,
            operators,
            open_brackets: 0,
            chained: 0,
        }
    }

    /// The result stays counted in the budget.
    fn run(mut self, mut may_equate: bool) -> Result<Polynomial> {
        loop {
            self.operand()?;
            self.suffixes()?;
            let token = self.lexer.peek();
            let is_outermost = self.open_brackets == 0;
            let operator = match token.kind {
                Kind::Plus => {
                    spellings::note_plus_or_minus(*self.lexer);
                    Operator::Add
                }
                Kind::Minus => Operator::Subtract,
                Kind::Times => {
                    spellings::note_lost_superscript(*self.lexer);
                    Operator::Multiply
                }
                Kind::Over => Operator::Divide,
                Kind::Power => Operator::Power,
                Kind::Equals if may_equate && is_outermost => Operator::Equate,
                Kind::Comma if !is_outermost => {
                    self.comma()?;
                    continue;
                }
                Kind::Name | Kind::Root | Kind::Open(')') if !token.starts_line => {
                    let follows_quotient =
                        matches!(self.operators.last(), Some((Operator::Divide, _)));
                    spellings::check_product(self.last, *self.lexer, follows_quotient, self.scope)?;
                    self.infix(Operator::Multiply, token.span)?;
                    continue;
                }
                Kind::Number | Kind::Name | Kind::Root | Kind::Open(_) => {
                    return Err(token.unexpected("an operator such as `*`, or a separator"));
                }
                _ if is_outermost => break,
                _ => return Err(self.unclosed(token)),
            };
            may_equate &= operator != Operator::Equate;
            self.advance();
            self.infix(operator, token.span)?;
        }
        self.reduce(1)?;
        Ok(self.operands.pop().unwrap_or_else(Polynomial::zero))
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.lexer.advance();
        self.budget.earn(token.text().len());
        self.last = token;
        token
    }

    /// Reads signs and opening brackets, up to a number or a name.
    fn operand(&mut self) -> Result<()> {
        loop {
            let token = self.advance();
            let prefix = match token.kind {
                Kind::Plus => continue,
                Kind::Minus => Operator::Negate,
                Kind::Root => Operator::Radical,
                Kind::Open(closer) => {
                    spellings::note_item_number(token, *self.lexer);
                    Operator::Bracket(closer)
                }
                Kind::Name => match self.prefix(token)? {
                    Some(prefix) => prefix,
                    None => {
                        let value = self.name(token);
                        return self.push(value, token.span);
                    }
                },
                // mpmath quotes its digits: `mpf('1.5')`.
                Kind::Text
                    if matches!(self.operators.last(), Some((Operator::Arguments(..), _))) =>
                {
                    let value = self.budget.literal(&token.text()[1..token.text().len() - 1]);
                    return self.push(value.map(Polynomial::constant), token.span);
                }
                Kind::Number => {
                    let coefficient =
                        self.scope.short_form.and_then(|form| form.coefficient_of_e(token.text()));
                    if let Some(digits) = coefficient {
                        self.lexer.resume_within(token, digits.len());
                    } else {
                        spellings::note_exponent(token, self.scope);
                    }
                    let value = self.budget.literal(coefficient.unwrap_or(&token.plain()));
                    return self.push(value.map(Polynomial::constant), token.span);
                }
                _ => return Err(token.unexpected("a number, a name or `(`")),
            };
            self.postpone(prefix, token.span)?;
        }
    }

    /// The operator that a name stands for. Apart from `sqrt`, any such name may also be a variable.
    fn prefix(&mut self, token: Token<'a>) -> Result<Option<Operator>> {
        let (name, next) = (stem(token.text()), self.lexer.peek());
        let is_indexed = name != token.text();
        let is_called = is_indexed || (matches!(next.kind, Kind::Open(_)) && !next.starts_line);
        let is_raised = matches!(name, "E" | "ℯ") && next.kind == Kind::Power;
        if name != "sqrt"
            && (!(is_called || is_raised)
                || self.scope.knows(&token.plain())
                || (self.scope.knows(name) && function_named(name).is_none()))
        {
            return Ok(None);
        }
        if is_raised && !is_indexed {
            return Ok(self.exponent_has_name().then(|| {
                self.advance();
                Operator::Exponential
            }));
        }
        if let Some(function) = function_named(name) {
            self.lexer.resume_within(token, name.len());
            return match self.lexer.peek().kind {
                Kind::Open(_) => Ok(Some(Operator::Call(function))),
                _ => Err(self.lexer.peek().unexpected("`(` after `sqrt`")),
            };
        }
        let Some(constructor) = constructor_named(token, next) else { return Ok(None) };
        self.lexer.resume_within(token, name.len());
        Ok(match self.advance().kind {
            Kind::Open(closer) => Some(Operator::Arguments(constructor, closer, false)),
            _ => None,
        })
    }

    /// Whether the power that comes next has a name at the start of its exponent, as in `^(-2*x)`.
    fn exponent_has_name(&self) -> bool {
        /// Enough for `(-1/2*`.
        const BEFORE_THE_NAME: usize = 8;
        let mut depth = 0;
        for token in self.lexer.tokens().skip(1).take(BEFORE_THE_NAME) {
            match token.kind {
                Kind::Name => return true,
                Kind::Open(_) => depth += 1,
                Kind::Minus => {}
                Kind::Close(_) if depth > 1 => depth -= 1,
                kind if depth == 0 || matches!(kind, Kind::Close(_)) => break,
                _ => {}
            }
        }
        false
    }

    fn name(&mut self, token: Token<'a>) -> Result<Polynomial> {
        let next = self.lexer.peek();
        let is_called = matches!(next.kind, Kind::Open(_)) && !next.starts_line;
        let mut ahead = *self.lexer;
        if function_named(token.text()).is_some()
            && !ahead.accept(Kind::Superscript)
            && ahead.accept(Kind::Power)
        {
            ahead.advance();
        }
        let follower = match ahead.peek().kind {
            _ if is_called => Follower::Bracket,
            Kind::Name | Kind::Open(_) => Follower::Argument,
            _ => Follower::Other,
        };
        let value = self.scope.resolve(token, follower, self.budget)?;
        if is_called && !next.follows_space && next.kind != Kind::Open(')') {
            return Err(
                match token.text().len() > 2 && token.text().starts_with(char::is_uppercase) {
                    true => token.span.error(format!(
                        "{} is no known function: {KNOWN_FUNCTIONS}",
                        quoted(token.text())
                    )),
                    false => index_or_product(next.span),
                },
            );
        }
        Ok(value)
    }

    /// Reads superscripts and closing brackets.
    fn suffixes(&mut self) -> Result<()> {
        loop {
            let token = self.lexer.peek();
            match token.kind {
                Kind::Superscript => {
                    self.infix(Operator::Power, token.span)?;
                    let exponent = self.budget.literal(&token.plain());
                    self.push(exponent.map(Polynomial::constant), token.span)?;
                    self.apply_last()?;
                }
                Kind::Close(closer) if self.open_brackets > 0 => {
                    self.reduce(1)?;
                    if self.innermost_bracket().is_none_or(|(wanted, _)| wanted != closer) {
                        return Err(self.unclosed(token));
                    }
                    self.apply_last()?;
                }
                _ => return Ok(()),
            }
            self.advance();
        }
    }

    /// Reads the comma of an interval or between two arguments.
    fn comma(&mut self) -> Result<()> {
        let comma = self.advance();
        self.reduce(1)?;
        if let [.., (Operator::Call(_), _), (Operator::Bracket(']'), opener)] = self.operators[..] {
            return Err(opener.error(
                "this may be two arguments or an interval: write `log(z)/log(b)` for a logarithm to the base b, \
                 `atan(y/x)` for an angle with x > 0, and an interval as in `log([1, 2])`",
            ));
        }
        match self.operators.last_mut() {
            Some((bracket @ Operator::Bracket(']'), _)) => *bracket = Operator::Interval,
            Some((Operator::Arguments(kind, _, has_comma @ false), _))
                if *kind != Constructor::Same =>
            {
                *has_comma = true;
            }
            bracket => {
                let inside = bracket
                    .map_or(comma.span, |(_, opener)| opener.through(self.lexer.peek().span));
                let advice = match self.lexer.peek().kind == Kind::Number
                    && is_between_digits(inside, comma.span)
                {
                    true => "write a decimal point for a decimal comma",
                    false => "close the bracket, or give a function one argument",
                };
                return Err(comma.span.error(format!("a comma cannot stand here: {advice}")));
            }
        }
        Ok(())
    }

    fn innermost_bracket(&self) -> Option<(char, Span<'a>)> {
        self.operators.iter().rev().find_map(|&(operator, at)| match operator {
            Operator::Bracket(closer) | Operator::Arguments(_, closer, _) => Some((closer, at)),
            Operator::Interval => Some((']', at)),
            _ => None,
        })
    }

    fn unclosed(&self, found: Token) -> Error {
        let (closer, opener) = self.innermost_bracket().unwrap_or((')', found.span));
        match found.kind {
            Kind::End | Kind::Semicolon => {
                opener.error(format!("this bracket is never closed: add `{closer}`"))
            }
            _ => found.unexpected(&format!("an operator or `{closer}`")),
        }
    }

    fn infix(&mut self, operator: Operator, at: Span<'a>) -> Result<()> {
        // Powers group from the right, so an earlier one waits.
        self.reduce(operator.precedence() + u8::from(operator == Operator::Power))?;
        self.postpone(operator, at)
    }

    fn postpone(&mut self, operator: Operator, at: Span<'a>) -> Result<()> {
        self.open_brackets += usize::from(operator.precedence() == 0);
        self.chained += usize::from(operator.chains());
        self.operators.push((operator, at));
        let limit = self.budget.limits.nesting;
        if self.open_brackets.max(self.chained) > limit {
            return Err(at.locate(Error::Limit(format!("the nesting passes the limit of {limit}"))));
        }
        Ok(())
    }

    /// Applies the waiting operators of at least this precedence.
    fn reduce(&mut self, precedence: u8) -> Result<()> {
        while self.operators.last().is_some_and(|(last, _)| last.precedence() >= precedence) {
            self.apply_last()?;
        }
        Ok(())
    }

    fn apply_last(&mut self) -> Result<()> {
        let Some((operator, at)) = self.operators.pop() else { return Ok(()) };
        self.open_brackets -= usize::from(operator.precedence() == 0);
        self.chained -= usize::from(operator.chains());
        let value = self.evaluate(operator);
        self.push(value, at)
    }

    fn evaluate(&mut self, operator: Operator) -> Result<Polynomial> {
        let right = self.pop();
        let left = match operator {
            Operator::Bracket(_) | Operator::Arguments(_, _, false) => return Ok(right),
            Operator::Exponential => {
                return self.scope.builder.call(Function::Exp, right, self.budget);
            }
            Operator::Negate => return self.budget.negate(right),
            Operator::Radical => {
                return self.scope.builder.call(Function::SQRT, right, self.budget);
            }
            Operator::Call(function) => {
                return self.scope.builder.call(function, right, self.budget);
            }
            _ => self.pop(),
        };
        let (builder, budget) = (&mut self.scope.builder, &mut *self.budget);
        match operator {
            Operator::Interval => {
                let cause = "an interval has numbers as ends, and a list must hold all equations";
                let (lo, hi) = (
                    builder.constant(&left, cause, budget)?,
                    builder.constant(&right, cause, budget)?,
                );
                budget.interval(&lo, &hi).map(Polynomial::constant)
            }
            Operator::Arguments(Constructor::Complex, ..) => {
                let imaginary = budget.multiply(&right, &Polynomial::constant(Number::i()))?;
                budget.add(left, imaginary)
            }
            Operator::Subtract
            | Operator::Equate
            | Operator::Arguments(Constructor::Equation, ..) => {
                let right = budget.negate(right)?;
                budget.add(left, right)
            }
            Operator::Multiply => builder.multiply(left, right, budget),
            Operator::Divide | Operator::Arguments(Constructor::Quotient, ..) => {
                builder.divide(left, right, budget)
            }
            Operator::Power => builder.power(left, right, budget),
            _ => budget.add(left, right),
        }
    }

    fn push(&mut self, value: Result<Polynomial>, at: Span) -> Result<()> {
        let held = value.and_then(|value| self.budget.hold(&value).map(|()| value));
        self.operands.push(held.map_err(|error| at.locate(error))?);
        Ok(())
    }

    fn pop(&mut self) -> Polynomial {
        let value = self.operands.pop().expect("an operator is applied after its operands");
        self.budget.release(&value);
        value
    }
}
