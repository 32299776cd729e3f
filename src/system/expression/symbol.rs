//! An expression that is `Copy`, so that a model reads as it does in floats.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::atomic::{AtomicU64, Ordering};

use super::analytic::Analytic;
use super::traced::Expression;
use crate::runtime::Gather;
use crate::scalar::{Function, Number};
use crate::system::equations::System;
use crate::{Error, Result};

/// A formula in the variables, as [`System::from_model`] hands it to your code.
///
/// It is an [`Expression`] that is `Copy`. In return it has a meaning only within that call, and on its thread.
#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    /// The number of its recording, or 0 if it was made outside any.
    recording: u64,
    place: usize,
}

/// The expressions that the symbols of one call stand for.
struct Recording {
    number: u64,
    expressions: Vec<Expression>,
}

thread_local! {
    static CURRENT: RefCell<Option<Recording>> = const { RefCell::new(None) };
}

/// Puts the recording of an outer call back when it is dropped, even if the model panics.
struct Outer(Option<Recording>);

impl Outer {
    fn start_recording() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self(CURRENT.replace(Some(Recording {
            number: NEXT.fetch_add(1, Ordering::Relaxed),
            expressions: Vec::new(),
        })))
    }
}

impl Drop for Outer {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

impl Symbol {
    /// A symbol with no meaning if an operand had none.
    fn of(expression: Option<Expression>) -> Self {
        CURRENT.with_borrow_mut(|current| match current.as_mut().zip(expression) {
            Some((Recording { number, expressions }, expression)) => {
                expressions.push(expression);
                Self { recording: *number, place: expressions.len() - 1 }
            }
            None => Self { recording: 0, place: 0 },
        })
    }

    fn expression(self) -> Option<Expression> {
        CURRENT.with_borrow(|current| {
            let own = current.as_ref().filter(|current| current.number == self.recording)?;
            Some(own.expressions[self.place].clone())
        })
    }

    fn map(self, change: impl FnOnce(Expression) -> Expression) -> Self {
        Self::of(self.expression().map(change))
    }
}

impl Analytic for Symbol {
    fn constant(value: impl Into<Number>) -> Self {
        Self::of(Some(Expression::constant(value)))
    }

    fn apply(&self, function: Function) -> Self {
        self.map(|x| x.apply(function))
    }

    fn pi() -> Self {
        Self::of(Some(Expression::pi()))
    }

    fn powi(&self, exponent: i32) -> Self {
        self.map(|x| x.powi(exponent))
    }

    fn pow_ratio(&self, numerator: i32, denominator: u32) -> Self {
        self.map(|x| x.pow_ratio(numerator, denominator))
    }
}

impl Neg for Symbol {
    type Output = Self;
    fn neg(self) -> Self {
        self.map(Expression::neg)
    }
}

macro_rules! operators {
    ($($Op:ident $op:ident),*) => {$(
        impl $Op for Symbol {
            type Output = Self;
            fn $op(self, other: Self) -> Self {
                Self::of(self.expression().zip(other.expression()).map(|(a, b)| a.$op(b)))
            }
        }
        operators!(@constant $Op $op i64);
        operators!(@constant $Op $op f64);
    )*};
    (@constant $Op:ident $op:ident $constant:ty) => {
        impl $Op<$constant> for Symbol {
            type Output = Self;
            fn $op(self, other: $constant) -> Self {
                self.map(|x| x.$op(other))
            }
        }

        impl $Op<Symbol> for $constant {
            type Output = Symbol;
            fn $op(self, other: Symbol) -> Symbol {
                other.map(|x| self.$op(x))
            }
        }
    };
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl System {
    /// [`from_function`](Self::from_function) for a model over `Analytic + Copy`, which needs no `clone` and no `&`.
    /// The same model runs on floats, double-doubles and intervals.
    ///
    /// ```
    /// use multizero::{System, expression::Analytic};
    ///
    /// fn pendulum<N: Analytic + Copy>(x: &[N]) -> Vec<N> {
    ///     vec![x[1], x[0].sin() + x[1] * x[1] / N::constant(4)]
    /// }
    ///
    /// assert_eq!(System::from_model(["t", "v"], pendulum)?, "v; sin(t) + v^2/4".parse()?);
    /// assert_eq!(pendulum(&[0.0, 2.0]), [2.0, 1.0]);
    /// assert_eq!(System::from_model(["x"], |x| [x[0] * x[0] - 2])?, "x^2 - 2".parse()?);
    /// # Ok::<(), multizero::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `from_function`; also if an equation has a [`Symbol`] from outside this call.
    pub fn from_model<Equations: IntoIterator<Item = Symbol>>(
        variables: impl IntoIterator<Item = impl Into<String>>,
        equations: impl FnOnce(&[Symbol]) -> Equations,
    ) -> Result<Self> {
        let mut has_stranger = false;
        let system = Self::from_function(variables, |variables| {
            let _outer = Outer::start_recording();
            let symbols: Vec<Symbol> =
                variables.iter().map(|x| Symbol::of(Some(x.clone()))).gather();
            let expressions: Option<Vec<_>> =
                equations(&symbols).into_iter().map(Symbol::expression).gather();
            has_stranger = expressions.is_none();
            expressions.unwrap_or_default()
        });
        let message = "an equation has a symbol that was made outside this call of `from_model`, or on another thread";
        if has_stranger { Err(Error::Invalid(message.into())) } else { system }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symbol_from_outside_the_call_is_refused_and_calls_may_nest() {
        let (early, mut kept) = (Symbol::constant(2), None);
        let outer = System::from_model(["x"], |x| {
            assert!(System::from_model(["y"], |y| [y[0] - x[0]]).is_err());
            [*kept.insert(1.5 * x[0].exp()) - Symbol::pi()]
        });
        assert_eq!(outer.unwrap(), "1.5*exp(x) - pi".parse().unwrap());
        for stranger in [early, kept.unwrap()] {
            let error = System::from_model(["x"], |x| [x[0] * stranger]).unwrap_err();
            assert!(error.to_string().contains("outside this call"));
        }
    }
}
