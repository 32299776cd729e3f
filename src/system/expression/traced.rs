//! A user's function, run once on symbols.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::analytic::Analytic;
use super::budget::Budget;
use super::builder::{Builder, Mode, in_either_mode};
use crate::runtime::{Gather, Limits};
use crate::scalar::{Function, Number};
use crate::system::equations::System;
use crate::system::polynomial::Polynomial;
use crate::{Error, Result};

/// A formula in the variables, as [`System::from_function`] hands it to your code.
///
/// The functions come with [`Analytic`]. `+`, `-`, `*` and `/` take expressions by value or by
/// reference, and on either side an `i64` or an `f64`. A clone is cheap, and is computed once.
#[derive(Clone)]
pub struct Expression(Arc<Node>);

struct Node {
    operation: Operation,
    operands: Vec<Expression>,
}

enum Operation {
    Variable(usize),
    Constant(Number),
    Pi,
    Negate,
    Add,
    Multiply,
    Divide,
    Power,
    Call(Function),
}

/// A user's loop of a million steps makes an equally long chain of nodes, so dropping must not be recursive.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(Expression(operand)) = self.operands.pop() {
            if let Some(mut node) = Arc::into_inner(operand) {
                self.operands.append(&mut node.operands);
            }
        }
    }
}

impl Expression {
    fn new<const N: usize>(operation: Operation, operands: [Self; N]) -> Self {
        Self(Arc::new(Node { operation, operands: operands.into() }))
    }

    pub(crate) fn variable(k: usize) -> Self {
        Self::new(Operation::Variable(k), [])
    }

    fn address(&self) -> *const Node {
        Arc::as_ptr(&self.0)
    }
}

/// For the trees of another language.
#[cfg(feature = "python")]
impl Expression {
    /// The principal power with any exponent.
    pub(crate) fn pow(self, exponent: Self) -> Self {
        Self::new(Operation::Power, [self, exponent])
    }

    pub(crate) fn as_number(&self) -> Option<&Number> {
        if let Operation::Constant(value) = &self.0.operation { Some(value) } else { None }
    }

    /// Its formula, with these in the places of its variables.
    pub(crate) fn formula(
        &self,
        variables: &[Polynomial],
        builder: &mut Builder,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let graph = Graph::new(std::slice::from_ref(self));
        Ok(graph.formulas(&|k| variables[k].clone(), builder, budget)?.remove(0))
    }
}

impl std::fmt::Debug for Expression {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Expression").finish_non_exhaustive()
    }
}

impl Analytic for Expression {
    fn constant(value: impl Into<Number>) -> Self {
        Self::new(Operation::Constant(value.into()), [])
    }

    fn apply(&self, function: Function) -> Self {
        Self::new(Operation::Call(function), [self.clone()])
    }

    fn pi() -> Self {
        Self::new(Operation::Pi, [])
    }

    fn powi(&self, exponent: i32) -> Self {
        Self::new(Operation::Power, [self.clone(), Self::constant(i64::from(exponent))])
    }

    fn pow_ratio(&self, numerator: i32, denominator: u32) -> Self {
        let exponent = Self::constant(i64::from(numerator)) / i64::from(denominator);
        Self::new(Operation::Power, [self.clone(), exponent])
    }
}

impl Neg for Expression {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(Operation::Negate, [self])
    }
}

impl Neg for &Expression {
    type Output = Expression;
    fn neg(self) -> Expression {
        -self.clone()
    }
}

/// What may stand on either side of an operator.
trait Operand {
    fn expression(self) -> Expression;
}

macro_rules! operands {
    ($($type:ty: $convert:expr;)*) => {$(
        impl Operand for $type {
            fn expression(self) -> Expression {
                $convert(self)
            }
        }
    )*};
}

operands! {
    Expression: std::convert::identity;
    &Expression: Expression::clone;
    i64: Expression::constant;
    f64: Expression::constant;
}

macro_rules! operators {
    ($($left:ty, $right:ty;)*) => {$(
        operators!(@one $left, $right, Add add, Add, std::convert::identity);
        operators!(@one $left, $right, Sub sub, Add, Expression::neg);
        operators!(@one $left, $right, Mul mul, Multiply, std::convert::identity);
        operators!(@one $left, $right, Div div, Divide, std::convert::identity);
    )*};
    (@one $left:ty, $right:ty, $Op:ident $op:ident, $operation:ident, $prepare:expr) => {
        impl $Op<$right> for $left {
            type Output = Expression;
            fn $op(self, other: $right) -> Expression {
                let operands = [self.expression(), $prepare(other.expression())];
                Expression::new(Operation::$operation, operands)
            }
        }
    };
}

operators! {
    Expression, Expression; Expression, &Expression; &Expression, Expression; &Expression, &Expression;
    Expression, i64; &Expression, i64; i64, Expression; i64, &Expression;
    Expression, f64; &Expression, f64; f64, Expression; f64, &Expression;
}

impl System {
    /// The system `equations(x) = 0`. The function is called once, on symbols for the variables,
    /// and needs no derivatives. A polynomial of modest size is multiplied out.
    ///
    /// ```
    /// use multizero::{Analyzer, System, expression::Analytic};
    ///
    /// fn tangency<N: Analytic>(x: &[N]) -> Vec<N> {
    ///     vec![x[0].exp() - x[1].clone(), x[0].clone() + N::constant(1) - x[1].clone()]
    /// }
    ///
    /// let system = System::from_function(["x", "y"], tangency)?;
    /// assert_eq!(Analyzer::auto().certify(&system, &[0.001, 0.999])?.multiplicity(), 2);
    ///
    /// let written_here = System::from_function(["x"], |x| [&x[0] - x[0].sin()])?;
    /// assert_eq!(written_here, "x - sin(x)".parse()?);
    /// # Ok::<(), multizero::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new); also for a constant such as 1/0, and past the default limits on terms and digits.
    pub fn from_function<Equations: IntoIterator<Item = Expression>>(
        variables: impl IntoIterator<Item = impl Into<String>>,
        equations: impl FnOnce(&[Expression]) -> Equations,
    ) -> Result<Self> {
        let variables: Vec<String> = variables.into_iter().map(Into::into).gather();
        let symbols: Vec<Expression> = (0..variables.len()).map(Expression::variable).gather();
        system_of(variables, &equations(&symbols).into_iter().gather::<Vec<_>>())
    }
}

fn system_of(variables: Vec<String>, equations: &[Expression]) -> Result<System> {
    // A loop may square its state many times, which costs nothing as written.
    let limits = Limits { degree: u32::MAX as usize, ..Limits::default() };
    let modest = Builder::modest(&Limits::default());
    let graph = Graph::new(equations);
    let build = |mode: Mode, budget: &mut Budget| {
        let mut builder = Builder::new(mode);
        let formulas = graph.formulas(&Polynomial::variable, &mut builder, budget)?;
        builder.finish(variables.clone(), formulas, None)
    };
    in_either_mode(&modest, &limits, &build, |system| system)
}

struct Graph<'a> {
    equations: &'a [Expression],
    /// In topological order: each node comes after its operands.
    nodes: Vec<&'a Expression>,
    uses: FxHashMap<*const Node, usize>,
}

impl<'a> Graph<'a> {
    fn new(equations: &'a [Expression]) -> Self {
        let mut graph = Self { equations, nodes: Vec::new(), uses: FxHashMap::default() };
        let mut waiting: Vec<(&Expression, bool)> = equations.iter().map(|e| (e, false)).gather();
        while let Some((node, is_ready)) = waiting.pop() {
            if is_ready {
                graph.nodes.push(node);
                continue;
            }
            let uses = graph.uses.entry(node.address()).or_default();
            *uses += 1;
            if *uses == 1 {
                waiting.push((node, true));
                waiting.extend(node.0.operands.iter().map(|operand| (operand, false)));
            }
        }
        graph
    }

    fn formulas(
        &self,
        variable: &dyn Fn(usize) -> Polynomial,
        builder: &mut Builder,
        budget: &mut Budget,
    ) -> Result<Vec<Polynomial>> {
        /// Each node adds as much to the work budget as reading this many bytes of text.
        const BYTES_PER_NODE: usize = 4;
        let mut values = Values::default();
        for node in &self.nodes {
            budget.earn(BYTES_PER_NODE);
            let (mut value, uses) =
                (values.evaluate(&node.0, variable, builder, budget)?, self.uses[&node.address()]);
            if uses > 1 {
                value = builder.shared(value, budget)?;
            }
            budget.hold(&value)?;
            values.0.insert(node.address(), (value, uses));
        }
        self.equations.iter().map(|e| values.take(e, budget)).gather()
    }
}

/// The formula of each node that is still needed, and how often it is.
#[derive(Default)]
struct Values(FxHashMap<*const Node, (Polynomial, usize)>);

impl Values {
    fn take(&mut self, node: &Expression, budget: &mut Budget) -> Result<Polynomial> {
        let (value, uses) = self.0.remove(&node.address()).expect("operands come first");
        if uses == 1 {
            budget.release(&value);
            return Ok(value);
        }
        let copy = budget.copy(&value);
        self.0.insert(node.address(), (value, uses - 1));
        copy
    }

    fn evaluate(
        &mut self,
        node: &Node,
        variable: &dyn Fn(usize) -> Polynomial,
        builder: &mut Builder,
        budget: &mut Budget,
    ) -> Result<Polynomial> {
        let mut operand = |at: usize| match node.operands.get(at) {
            Some(operand) => self.take(operand, budget),
            None => Ok(Polynomial::zero()),
        };
        let (a, b) = (operand(0)?, operand(1)?);
        match &node.operation {
            Operation::Variable(k) => Ok(variable(*k)),
            Operation::Constant(value) if value.is_finite() => {
                Ok(Polynomial::constant(value.clone()))
            }
            Operation::Constant(_) => Err(Error::Invalid("a constant is not finite".into())),
            Operation::Pi => builder.pi(budget),
            Operation::Negate => budget.negate(a),
            Operation::Add => budget.add(a, b),
            Operation::Multiply => builder.multiply(a, b, budget),
            Operation::Divide => builder.divide(a, b, budget),
            Operation::Power => builder.power(a, b, budget),
            Operation::Call(function) => builder.call(*function, a, budget),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_loop_is_traced_and_dropped_without_recursion() {
        let system =
            System::from_function(
                ["x"],
                |x| [(0..50_000).fold(x[0].clone(), |state, _| state + 1)],
            );
        assert_eq!(system.unwrap(), "x + 50000".parse().unwrap());
    }

    #[test]
    fn a_state_that_is_used_twice_is_computed_once() {
        let logistic = |x: &[Expression]| [(0..30).fold(x[0].clone(), |s, _| 2 * &s * (1 - &s))];
        let system = System::from_function(["x"], logistic).unwrap();
        assert_eq!(system.evaluate(&[0.5]).unwrap(), [0.5]);
    }
}
