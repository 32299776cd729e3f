//! The first evaluation of a graph on a box, and the calls that may have a pole there or no real value.
//!
//! A pole is no root. But a logarithm or a fractional power of a negative number has a complex principal value, and an
//! equation with several such values may still vanish. So a negative argument is excluded only where the call must be real.

use super::enclosures::{Enclosures, NO_ROOT, NoRoot};
use super::graph::Node;
use super::univariate::{Univariate, has_pole};
use crate::scalar::{Function, QuickInterval};

/// A function call that may not be analytic on the box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct UndefinedCall {
    pub atom: usize,
    /// Whether its argument is negative on all of the box.
    pub is_everywhere: bool,
    /// Whether it is a positive fractional power, which is continuous where its argument is zero.
    pub is_radical: bool,
}

/// The search for the calls that must be real looks at no more nodes than this, since shared ones are met again and again.
const MOST_VISITS: usize = 256;

/// 1 or −1 if all members have that sign, and else 0.
fn sign(values: QuickInterval) -> i8 {
    i8::from(values.lo > 0.0) - i8::from(values.hi < 0.0)
}

/// The sign of the imaginary part of the function's values at negative numbers; 0 if they may be real.
fn sign_on_cut(function: Function) -> i8 {
    match function {
        Function::Log => 1,
        Function::Power(p, q @ 1..) => match i64::from(p).rem_euclid(2 * i64::from(q)) {
            0 => 0,
            half_turns => (i64::from(q) - half_turns).signum() as i8,
        },
        _ => 0,
    }
}

impl Enclosures<'_> {
    /// The function and the argument of a node that is a call.
    fn call(&self, node: usize) -> Option<(Function, usize)> {
        match self.graph.nodes[node] {
            Node::Univariate(Univariate::Call(function), argument) => Some((function, argument)),
            _ => None,
        }
    }

    /// Gives each node its range, with the arguments of the calls that must be real cut off at zero.
    pub(super) fn evaluate(&mut self) -> Result<(), NoRoot> {
        while self.evaluate_once()? {
            let of_each = self
                .graph
                .constraints
                .iter()
                .filter_map(|constraint| self.arguments_of_real_calls(constraint.node));
            let arguments = Vec::from_iter(of_each.flatten());
            if arguments.is_empty() {
                break;
            }
            for argument in arguments {
                let value = &mut self.values[argument];
                *value = value.intersection(QuickInterval::NON_NEGATIVE).ok_or(NO_ROOT)?;
                self.schedule_operands(argument);
            }
        }
        Ok(())
    }

    /// Returns whether any node may be complex.
    fn evaluate_once(&mut self) -> Result<bool, NoRoot> {
        let (graph, mut has_complex) = (self.graph, false);
        self.work += graph.work;
        for (node, operation) in graph.nodes.iter().enumerate().skip(graph.variables) {
            let is_doubtful = self.call(node).is_some_and(|(function, argument)| match function {
                Function::Reciprocal | Function::Tan => {
                    graph.keeps_poles && has_pole(function, self.values[argument])
                }
                _ => function.has_cut() && self.values[argument].lo < 0.0,
            });
            self.may_be_complex[node] = is_doubtful
                || (has_complex
                    && operation
                        .operands()
                        .into_iter()
                        .any(|operand| self.may_be_complex[operand]));
            if self.may_be_complex[node] {
                has_complex = true;
            } else {
                self.values[node] =
                    operation.image(&self.values).within(self.values[node]).ok_or(NO_ROOT)?;
            }
        }
        Ok(has_complex)
    }

    /// The arguments of calls that must be real if this node is. That is so if its imaginary part is a sum of theirs, each
    /// with a real factor, and no two of these terms can have opposite signs.
    fn arguments_of_real_calls(&self, top: usize) -> Option<Vec<usize>> {
        let (mut waiting, mut calls) = (vec![(top, 1)], Vec::new());
        for _ in 0..MOST_VISITS {
            let Some((node, factor)) = waiting.pop() else { break };
            match self.graph.nodes[node] {
                _ if !self.may_be_complex[node] => {}
                Node::Sum { ref terms, .. } => {
                    let doubtful = terms.iter().filter(|term| self.may_be_complex[term.node]);
                    waiting
                        .extend(doubtful.map(|term| (term.node, factor * sign(term.coefficient))));
                }
                // A doubtful factor has the whole line as its interval, and so no sign.
                Node::Product(a, b) => waiting.extend([
                    (a, factor * sign(self.values[b])),
                    (b, factor * sign(self.values[a])),
                ]),
                _ => {
                    let (function, argument) =
                        self.call(node).filter(|call| !self.may_be_complex[call.1])?;
                    calls.push((argument, factor * sign_on_cut(function)));
                }
            }
        }
        let common = calls.first().filter(|call| call.1 != 0 && waiting.is_empty())?.1;
        calls.into_iter().map(|(argument, own)| (own == common).then_some(argument)).collect()
    }

    /// Propagates through the calls that were in doubt on the box, and whose arguments have since been narrowed away from
    /// their poles and cuts. The next cell would not do that, since its padded sides may reach them again.
    pub fn use_cleared_calls(&mut self) -> Result<(), NoRoot> {
        if !self.may_be_complex.contains(&true) {
            return Ok(());
        }
        self.evaluate()?;
        self.impose_constraints()
    }

    /// A call of the equations whose argument may be at a pole, a branch point or a cut. One that is so on all of the box
    /// is preferred.
    pub fn undefined_call(&self) -> Option<UndefinedCall> {
        let undefined = |&(node, atom): &(usize, Option<usize>)| {
            let (function, argument) =
                self.call(node).filter(|call| !self.may_be_complex[call.1])?;
            let x = self.values[argument];
            let is_at_pole = has_pole(function, x) && !self.values[node].is_bounded();
            (is_at_pole || (function.has_cut() && x.lo <= 0.0)).then_some(UndefinedCall {
                atom: atom?,
                is_everywhere: function.has_cut() && x.hi < 0.0,
                is_radical: matches!(function, Function::Power(1.., _)),
            })
        };
        self.graph
            .partial_calls
            .iter()
            .rev()
            .filter_map(undefined)
            .max_by_key(|call| call.is_everywhere)
    }
}

#[cfg(test)]
mod tests {
    use crate::kernel::propagation::enclosures::tests::{is_close, narrowed, propagated};

    #[test]
    fn a_call_that_must_be_real_has_no_negative_argument() {
        assert_eq!(propagated("2*sqrt(x)*exp(x) + x", &[(-5.0, -1.0)]), None);
        assert_eq!(propagated("log(x) + 2*sqrt(x - 1) - x^(3/2) - 1", &[(-5.0, 0.9)]), None);
        assert!(is_close(propagated("log(x - 1)", &[(-5.0, 5.0)]).unwrap()[0], 2.0, 2.0));
    }

    #[test]
    fn a_call_takes_part_once_its_argument_is_narrowed_away_from_the_cut() {
        let after =
            |text| narrowed(text, &[(-2.0, 2.0)], |enclosures| enclosures.use_cleared_calls());
        assert!(propagated("x^3 - 1; sqrt(x)^2 + 1", &[(-2.0, 2.0)]).is_some());
        assert_eq!(after("x^3 - 1; sqrt(x)^2 + 1"), None);
        assert!(is_close(after("x^3 + 1; sqrt(x)^2 + 1").unwrap()[0], -1.0, -1.0));
    }

    #[test]
    fn complex_values_that_may_cancel_exclude_nothing() {
        for text in [
            "sqrt(x)^2 + 1",
            "log(x) - log(2*x + 1)",
            "(x + 1)*sqrt(x)",
            "x^x + 1",
            "sqrt(x) + x^(3/2)",
        ] {
            let sides = narrowed(text, &[(-2.0, -0.75)], |enclosures| {
                assert!(enclosures.undefined_call().unwrap().is_everywhere);
                Ok(())
            });
            assert!(is_close(sides.unwrap()[0], -2.0, -0.75), "{text}");
        }
    }
}
