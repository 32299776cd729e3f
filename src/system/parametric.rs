//! Systems with parameters.

use super::equations::System;
use super::expression::{Expression, Symbol};
use super::polynomial::Polynomial;
use super::rounding;
use crate::runtime::{Gather, Limits};
use crate::scalar::Number;
use crate::scalar::point::{Point, finite};
use crate::{Error, Result};

/// Equations f(x; p) = 0 in variables x and parameters p.
///
/// [`at`](Self::at) gives the [`System`] at some values. [`Analyzer::sweep`](crate::Analyzer::sweep) and
/// [`Analyzer::bifurcations`](crate::Analyzer::bifurcations) take ranges of them.
///
/// ```
/// use multizero::{ParametricSystem, expression::Analytic};
/// let ignition = ParametricSystem::from_model(["x"], ["k"], |x, p| [x[0] - p[0] * x[0].exp()])?;
/// assert_eq!(ignition, ParametricSystem::new(&"x - k*exp(x)".parse()?, ["k"])?);
/// assert_eq!(ignition.at(&[0.25])?, "x - exp(x)/4".parse()?);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct ParametricSystem {
    /// Its variables are the parameters, and then the true variables.
    whole: System,
    parameters: usize,
}

fn owned(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).gather()
}

impl ParametricSystem {
    /// The system with some of its variables as parameters, in the order given.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a name is unknown or repeated, or no variable is left.
    pub fn new(
        system: &System,
        parameters: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self> {
        let (parameters, own) = (owned(parameters), system.variables());
        if let Some(name) = parameters.iter().find(|name| !own.contains(name)) {
            let known = own.join(", ");
            return Err(Error::Invalid(format!(
                "the system has no `{name}`, but only {known:.200}"
            )));
        }
        let variables = own.iter().filter(|name| !parameters.contains(name));
        let names: Vec<String> = parameters.iter().chain(variables).cloned().gather();
        Self::of_whole(system.reordered(&names)?, parameters.len())
    }

    /// [`System::from_function`] for a function of the variables and the parameters.
    ///
    /// # Errors
    /// As for that function.
    pub fn from_function<Equations: IntoIterator<Item = Expression>>(
        variables: impl IntoIterator<Item = impl Into<String>>,
        parameters: impl IntoIterator<Item = impl Into<String>>,
        equations: impl FnOnce(&[Expression], &[Expression]) -> Equations,
    ) -> Result<Self> {
        let parameters = owned(parameters);
        let (count, names) = (parameters.len(), [parameters, owned(variables)].concat());
        Self::of_whole(
            System::from_function(names, |all| equations(&all[count..], &all[..count]))?,
            count,
        )
    }

    /// [`System::from_model`] for a model of the variables and the parameters.
    ///
    /// # Errors
    /// As for that function.
    pub fn from_model<Equations: IntoIterator<Item = Symbol>>(
        variables: impl IntoIterator<Item = impl Into<String>>,
        parameters: impl IntoIterator<Item = impl Into<String>>,
        equations: impl FnOnce(&[Symbol], &[Symbol]) -> Equations,
    ) -> Result<Self> {
        let parameters = owned(parameters);
        let (count, names) = (parameters.len(), [parameters, owned(variables)].concat());
        Self::of_whole(
            System::from_model(names, |all| equations(&all[count..], &all[..count]))?,
            count,
        )
    }

    /// The system whose first variables are so many parameters.
    pub(crate) fn of_whole(whole: System, parameters: usize) -> Result<Self> {
        match parameters < whole.variables().len() {
            true => Ok(Self { whole, parameters }),
            false => Err(Error::Invalid("a system needs a variable beside its parameters".into())),
        }
    }

    /// The system in the parameters and then the variables.
    pub(crate) fn whole(&self) -> &System {
        &self.whole
    }

    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.whole.variables()[self.parameters..]
    }

    /// The names of the parameters.
    pub fn parameters(&self) -> &[String] {
        &self.whole.variables()[..self.parameters]
    }

    /// The number of its [inequalities](System::inequality_count), which may hold parameters too.
    pub fn inequality_count(&self) -> usize {
        self.whole.inequality_count()
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        self.whole.is_real()
    }

    /// The system at these values of the parameters. An interval gives interval coefficients.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there is one value for each parameter, or if a part without variables has no value there.
    pub fn at(&self, values: &(impl Point + ?Sized)) -> Result<System> {
        let values = finite(values.coordinates()?)?;
        self.check_count(values.len(), "value")?;
        let system = self.at_values(&values, &Limits::default())?;
        let constants: Vec<Polynomial> = values.into_iter().map(Polynomial::constant).gather();
        let rounding = system.rounding().max(rounding::of_floats(constants.iter()));
        Ok(system.with_rounding(rounding))
    }

    /// The same for one value each, none of which counts as rounded.
    pub(crate) fn at_values(&self, values: &[Number], limits: &Limits) -> Result<System> {
        self.whole.substituted(&values.iter().cloned().map(Some).gather::<Vec<_>>(), limits)
    }

    /// The system in the one or two parameters whose range is more than one value, and those ranges.
    pub(crate) fn over(&self, ranges: &[Number], limits: &Limits) -> Result<(Self, Vec<Number>)> {
        self.check_count(ranges.len(), "range")?;
        let (mut values, mut names, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        for (range, name) in ranges.iter().zip(self.parameters()) {
            values.push((!range.is_wide()).then(|| range.clone()));
            if range.is_wide() {
                names.push(name.as_str());
                kept.push(range.clone());
            }
        }
        let flaw = match names.len() {
            0 => "none has".into(),
            1 | 2 if kept.len() == self.parameters => return Ok((self.clone(), kept)),
            1 | 2 => {
                return Ok((
                    Self::of_whole(self.whole.substituted(&values, limits)?, kept.len())?,
                    kept,
                ));
            }
            count => format!("{count} have: {:.200}", names.join(", ")),
        };
        Err(Error::Invalid(format!(
            "one or two parameters must have a range such as [0, 1], and {flaw}"
        )))
    }

    /// The error for a job that `needs` another number of equations. Most often a parameter has been taken for a variable.
    pub(crate) fn misfit(&self, needs: &str) -> Error {
        let (equations, variables) = (self.whole.equation_count(), self.variables());
        let hint = if equations < variables.len() {
            ". If one of these is a parameter, give it a value"
        } else {
            ""
        };
        Error::Invalid(format!(
            "{needs}, but there are {equations} equation(s) in {} variable(s): {:.200}{hint}",
            variables.len(),
            variables.join(", ")
        ))
    }

    fn check_count(&self, given: usize, noun: &str) -> Result<()> {
        let (count, names) = (self.parameters, self.parameters().join(", "));
        match given == count {
            true => Ok(()),
            false => Err(Error::Invalid(format!(
                "{given} {noun}(s) are given, and the system has {count} parameter(s): {names:.200}"
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parametric(text: &str, parameters: &[&str]) -> Result<ParametricSystem> {
        ParametricSystem::new(&text.parse().unwrap(), parameters.iter().copied())
    }

    #[test]
    fn parameters_are_taken_by_name_with_the_inequalities() {
        let system = parametric("(a - z)^2*x - m; x > z", &["z", "a", "m"]).unwrap();
        assert_eq!(system.at(&[1, 3, 5]).unwrap(), "4*x - 5; x > 1".parse().unwrap());
        assert!(system.at(&[1, 3]).is_err());
        for names in [&["q"][..], &["a", "a"], &["a", "x"]] {
            assert!(parametric("a*x - 1", names).is_err(), "{names:?}");
        }
    }

    #[test]
    fn a_range_of_one_value_fixes_its_parameter() {
        let system = parametric("a*x - b", &["a", "b"]).unwrap();
        let over = |ranges: [[i64; 2]; 2]| system.over(&ranges.box_sides()?, &Limits::default());
        assert_eq!(over([[2, 2], [0, 1]]).unwrap().0, parametric("2*x - b", &["b"]).unwrap());
        assert!(over([[2, 2], [1, 1]]).is_err());
    }
}
