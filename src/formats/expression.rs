//! The expression parser that all formats share.
//!
//! It computes as it reads, and keeps its own stacks so that no input can overflow the call stack.

use super::lexer::{Kind, Lexer, Token};
use super::scope::{Dialect, Scope, function_named, stem};
use super::span::Span;
use crate::expression::{Budget, Mode};
use crate::scalar::Function;
use crate::{Error, Monomial, Number, Polynomial, Result};

/// What a line break means where an expression could end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineBreak {
    Ends,
    Continues,
}

/// Reads an expression, and stops before the first token that cannot continue it.
pub(super) fn expression<'a>(
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
    line_break: LineBreak,
) -> Result<Polynomial> {
    Parser::new(lexer, scope, budget, line_break).run(false)
}

/// Reads an expression, or `left = right` as `left - right`.
pub(super) fn equation<'a>(
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
    line_break: LineBreak,
) -> Result<Polynomial> {
    Parser::new(lexer, scope, budget, line_break).run(true)
}

/// Reads `name := expression`, if that comes next.
pub(super) fn definition<'a>(
    lexer: &mut Lexer<'a>,
    scope: &mut Scope<'a>,
    budget: &mut Budget,
    line_break: LineBreak,
) -> Result<bool> {
    let (name, mut ahead) = (lexer.peek(), *lexer);
    if !(ahead.accept(Kind::Name) && ahead.accept(Kind::Defines)) {
        return Ok(false);
    }
    if scope.is_built_in(name.text()) {
        return Err(name
            .span
            .error("this is the name of a function or a constant: choose another"));
    }
    *lexer = ahead;
    let value = expression(lexer, scope, budget, line_break)?;
    let value = scope.builder.shared(value, budget);
    value
        .and_then(|value| scope.define(&name.plain(), value))
        .map_err(|error| name.span.locate(error))?;
    Ok(true)
}

/// Reads an expression without variables.
pub(super) fn constant(lexer: &mut Lexer, budget: &mut Budget) -> Result<Number> {
    let scope = &mut Scope::new(Dialect::CONSTANT, Mode::Expanded);
    let value = expression(lexer, scope, budget, LineBreak::Continues)?;
    budget.release(&value);
    Ok(value.coefficient(&Monomial::one()))
}

/// Reads all of `text` as one number.
pub(super) fn number(text: Span, budget: &mut Budget) -> Result<Number> {
    let mut lexer = Lexer::new(text);
    let value = constant(&mut lexer, budget)?;
    if lexer.peek().kind == Kind::Comma {
        let message = "write a decimal point for a decimal comma, and do not group digits";
        return Err(lexer.peek().span.error(format!("a number has no comma: {message}")));
    }
    lexer.expect(Kind::End, "the end of the number")?;
    Ok(value)
}

/// Reads a real and an imaginary part with white space between them.
pub(super) fn complex_pair(text: Span, budget: &mut Budget) -> Result<Number> {
    match text.words().take(3).collect::<Vec<_>>()[..] {
        [re, im] => from_parts(number(re, budget)?, number(im, budget)?, text),
        _ => Err(text.error("expected two numbers: the real and the imaginary part")),
    }
}

pub(super) fn from_parts(re: Number, im: Number, at: Span) -> Result<Number> {
    match re.is_real() && im.is_real() {
        true => Ok(Number::complex(re, im)),
        false => Err(at.error("the real and the imaginary part must be real numbers")),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    /// An open bracket, with the bracket that closes it.
    Bracket(char),
    /// A `[` whose comma has been read.
    Interval,
    Equate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    /// `√`, which binds like a sign.
    Radical,
    /// A function before its bracket, which binds tighter than a power.
    Call(Function),
}

impl Operator {
    fn precedence(self) -> u8 {
        match self {
            Self::Bracket(_) | Self::Interval => 0,
            Self::Equate => 1,
            Self::Add | Self::Subtract => 2,
            Self::Multiply | Self::Divide => 3,
            Self::Negate | Self::Radical => 4,
            Self::Power => 5,
            Self::Call(_) => 6,
        }
    }

    /// Whether such operators can pile up without a bracket between them.
    fn chains(self) -> bool {
        matches!(self, Self::Negate | Self::Radical | Self::Power)
    }
}

struct Parser<'a, 'b, 'c> {
    lexer: &'b mut Lexer<'a>,
    scope: &'b mut Scope<'a>,
    budget: &'b mut Budget<'c>,
    line_break: LineBreak,
    operands: Vec<Polynomial>,
    operators: Vec<(Operator, Span<'a>)>,
    open_brackets: usize,
    chained: usize,
}

impl<'a, 'b, 'c> Parser<'a, 'b, 'c> {
    fn new(
        lexer: &'b mut Lexer<'a>,
        scope: &'b mut Scope<'a>,
        budget: &'b mut Budget<'c>,
        line_break: LineBreak,
    ) -> Self {
        let (operands, operators) = (Vec::new(), Vec::new());
        Self { lexer, scope, budget, line_break, operands, operators, open_brackets: 0, chained: 0 }
    }

    /// The result stays counted in the budget.
    fn run(mut self, mut may_equate: bool) -> Result<Polynomial> {
        loop {
            self.operand()?;
            self.suffixes()?;
            let token = self.lexer.peek();
            let is_outermost = self.open_brackets == 0;
            if is_outermost && token.starts_line && self.line_break == LineBreak::Ends {
                break;
            }
            let operator = match token.kind {
                Kind::Plus => Operator::Add,
                Kind::Minus => Operator::Subtract,
                Kind::Times => Operator::Multiply,
                Kind::Over => Operator::Divide,
                Kind::Power => Operator::Power,
                Kind::Equals if may_equate && is_outermost => Operator::Equate,
                Kind::Comma if !is_outermost => {
                    self.interval_comma()?;
                    continue;
                }
                Kind::Name | Kind::Root | Kind::Open(')') if !token.starts_line => {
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
                Kind::Open(closer) => Operator::Bracket(closer),
                Kind::Name => {
                    let Some(function) = self.function(token) else {
                        let value = self.name(token);
                        return self.push(value, token.span);
                    };
                    self.lexer.resume_within(token, stem(token.text()).len());
                    if !matches!(self.lexer.peek().kind, Kind::Open(_)) {
                        return Err(self.lexer.peek().unexpected("`(` after `sqrt`"));
                    }
                    Operator::Call(function)
                }
                Kind::Number => {
                    let value = self.budget.literal(&token.plain());
                    return self.push(value.map(Polynomial::constant), token.span);
                }
                _ => return Err(token.unexpected("a number, a name or `(`")),
            };
            self.postpone(prefix, token.span)?;
        }
    }

    /// The function that a name calls. Apart from `sqrt`, any may also be a variable.
    fn function(&self, token: Token) -> Option<Function> {
        let (name, next) = (stem(token.text()), self.lexer.peek());
        let has_bracket = token.text().ends_with(']')
            || (matches!(next.kind, Kind::Open(_)) && !next.starts_line);
        function_named(name)
            .filter(|_| name == "sqrt" || (has_bracket && !self.scope.knows(&token.plain())))
    }

    fn name(&mut self, token: Token<'a>) -> Result<Polynomial> {
        let next = self.lexer.peek();
        let is_called = matches!(next.kind, Kind::Open(_)) && !next.starts_line;
        let value = self.scope.resolve(token, is_called, self.budget)?;
        if is_called && !next.follows_space {
            let inside: Vec<Token> = self.lexer.tokens().skip(1).take(2).collect();
            let is_numbered = matches!(inside[..], [index, Token { kind: Kind::Close(_), .. }]
                if index.span.count().is_some());
            if is_numbered || next.kind != Kind::Open(')') {
                let message = "this may be an index or a product: \
                    write an index as in `x[1]` or `x_1`, and a product with `*`";
                return Err(next.span.error(message));
            }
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

    fn interval_comma(&mut self) -> Result<()> {
        let comma = self.advance();
        self.reduce(1)?;
        let Some((bracket @ Operator::Bracket(']'), _)) = self.operators.last_mut() else {
            return Err(comma.span.error(
                "a comma cannot stand here: close the bracket, give a function one argument, \
                or write a decimal point for a decimal comma",
            ));
        };
        *bracket = Operator::Interval;
        Ok(())
    }

    fn innermost_bracket(&self) -> Option<(char, Span<'a>)> {
        self.operators.iter().rev().find_map(|&(operator, at)| match operator {
            Operator::Bracket(closer) => Some((closer, at)),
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
            Operator::Bracket(_) => return Ok(right),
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
            Operator::Subtract | Operator::Equate => {
                let right = budget.negate(right)?;
                budget.add(left, right)
            }
            Operator::Multiply => builder.multiply(left, right, budget),
            Operator::Divide => builder.divide(left, right, budget),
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
