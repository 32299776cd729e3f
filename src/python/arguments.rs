//! Arguments, from the plain forms into which `multizero/_input.py` has put them.

use num_rational::BigRational;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyFloat, PyString};

use super::call::invalid;
use crate::expression::{Analytic, Expression};
use crate::formats::formulas::{Formula, ParameterValue, Source, Tree};
use crate::frontend::choices::{Backend, Choices, Precision, limit_named};
use crate::scalar::Function;
use crate::system::{FLOAT_DIGITS, Relation, may_be_rounded};
use crate::{Limits, Method, Number};

/// The choice with this name.
pub fn chosen<C: Copy>(what: &str, name: &Bound<PyAny>, all: &[(&str, C)]) -> PyResult<C> {
    let own = name.extract::<&str>().ok();
    all.iter().find(|choice| Some(choice.0) == own).map(|choice| choice.1).ok_or_else(|| {
        let names = Vec::from_iter(all.iter().map(|choice| format!("'{}'", choice.0))).join(", ");
        invalid(name.py(), format!("{what} must be one of {names}, and not {name:?}"))
    })
}

/// A positive whole number. It may be written as a float, such as `1e6`.
pub fn count(what: &str, value: &Bound<PyAny>) -> PyResult<usize> {
    let whole = value.extract::<f64>().ok().filter(|count| count.fract() == 0.0 && *count > 0.0);
    whole.map(|count| count as usize).ok_or_else(|| {
        invalid(value.py(), format!("{what} must be a positive whole number, and not {value:?}"))
    })
}

/// An option that is `None` keeps its default.
pub fn choices(options: &Bound<PyDict>) -> PyResult<Choices> {
    use Precision::{Auto, Dd, F64, Rational};
    const PRECISIONS: [(&str, Precision); 4] =
        [("auto", Auto), ("f64", F64), ("dd", Dd), ("rational", Rational)];
    const BACKENDS: [(&str, Backend); 2] =
        [("faer", Backend::Faer), ("nalgebra", Backend::Nalgebra)];
    let mut choices = Choices {
        precision: Auto,
        backend: Backend::Faer,
        tolerance: None,
        digits: None,
        method: Method::default(),
        takes_shortcuts: true,
        threads: None,
        limits: Limits::default(),
    };
    for (key, value) in options.iter().filter(|(_, value)| !value.is_none()) {
        match key.extract()? {
            "precision" => choices.precision = chosen("precision", &value, &PRECISIONS)?,
            "backend" => choices.backend = chosen("backend", &value, &BACKENDS)?,
            "tolerance" => choices.tolerance = Some(tolerance(&value)?),
            "digits" => choices.digits = Some(count("digits", &value)?),
            "threads" => choices.threads = Some(count("threads", &value)?),
            "shortcuts" => choices.takes_shortcuts = value.is_truthy()?,
            "limits" => choices.limits = limits(&value)?,
            _ => return Err(invalid(key.py(), format!("there is no option {key:?}"))),
        }
    }
    Ok(choices)
}

fn tolerance(value: &Bound<PyAny>) -> PyResult<f64> {
    let complaint =
        |_| invalid(value.py(), format!("tolerance must be a number, and not {value:?}"));
    value.extract().map_err(complaint)
}

pub fn limits(settings: &Bound<PyAny>) -> PyResult<Limits> {
    let (py, mut limits) = (settings.py(), Limits::default());
    let form = |_| invalid(py, "limits must be a dict, such as {'seconds': 600}".into());
    for (name, value) in settings.cast::<PyDict>().map_err(form)? {
        let unknown =
            || invalid(py, format!("there is no limit {name:?}: `multizero.Limits` lists them"));
        let limit = limit_named(&mut limits, &name.to_string()).ok_or_else(unknown)?;
        *limit = count(&format!("the limit {name:?}"), &value)?;
    }
    Ok(limits)
}

/// The bytes of a file, or a list of formulas.
pub fn source(equations: &Bound<PyAny>) -> PyResult<Source> {
    match equations.cast::<PyBytes>() {
        Ok(bytes) => Ok(Source::File(bytes.as_bytes().to_vec())),
        Err(_) => formulas(equations).map(Source::List),
    }
}

pub fn formulas(list: &Bound<PyAny>) -> PyResult<Vec<Formula>> {
    list.try_iter()?.map(|item| formula(&item?)).collect()
}

pub fn ends(pair: &Bound<PyAny>) -> PyResult<[Formula; 2]> {
    Ok([formula(&pair.get_item(0)?)?, formula(&pair.get_item(1)?)?])
}

/// A list of one value, or of the two ends of a range.
pub fn parameter_value(list: &Bound<PyAny>) -> PyResult<ParameterValue> {
    match list.len()? {
        1 => formula(&list.get_item(0)?).map(ParameterValue::One),
        _ => ends(list).map(ParameterValue::Range),
    }
}

/// A string, a float, or a relation with a list of nodes. A node is a kind with its value or with the places of its
/// operands, which come before it. The last node is the whole expression.
fn formula(value: &Bound<PyAny>) -> PyResult<Formula> {
    const RELATIONS: [(&str, Option<Relation>); 4] = [
        ("=", None),
        (">", Some(Relation::Positive)),
        (">=", Some(Relation::NonNegative)),
        ("!=", Some(Relation::NonZero)),
    ];
    if let Ok(text) = value.cast::<PyString>() {
        return Ok(Formula::Text(text.to_str()?.into()));
    }
    let (mut nodes, mut relation) = (Nodes::default(), None);
    let expression = if let Ok(float) = value.cast::<PyFloat>() {
        nodes.float(float.value().into(), FLOAT_DIGITS)
    } else {
        relation = chosen("a relation", &value.get_item(0)?, &RELATIONS)?;
        for node in value.get_item(1)?.try_iter()? {
            let (kind, content): (Bound<PyString>, Bound<PyAny>) = node?.extract()?;
            let node = nodes.read(kind.to_str()?, &content)?;
            nodes.all.push(node);
        }
        nodes.all.pop().ok_or_else(|| invalid(value.py(), "an expression is empty".into()))?
    };
    let Nodes { symbols, rounded_digits, .. } = nodes;
    Ok(Formula::Tree(Tree { expression, symbols, relation, rounded_digits }))
}

#[derive(Default)]
struct Nodes {
    all: Vec<Expression>,
    symbols: Vec<String>,
    rounded_digits: usize,
}

impl Nodes {
    fn float(&mut self, value: Number, digits: usize) -> Expression {
        if value.as_rational().is_some_and(may_be_rounded) {
            self.rounded_digits = self.rounded_digits.max(digits);
        }
        Expression::constant(value)
    }

    fn read(&mut self, kind: &str, content: &Bound<PyAny>) -> PyResult<Expression> {
        Ok(match kind {
            "symbol" => {
                self.symbols.push(content.extract()?);
                Expression::variable(self.symbols.len() - 1)
            }
            "integer" => Expression::constant(content.extract::<i64>()?),
            "fraction" => Expression::constant(content.extract::<BigRational>()?),
            "float" => self.float(content.extract::<f64>()?.into(), FLOAT_DIGITS),
            "long float" => {
                let (value, digits): (BigRational, usize) = content.extract()?;
                self.float(value.into(), digits.max(FLOAT_DIGITS))
            }
            "pi" => Expression::pi(),
            "i" => Expression::constant(Number::i()),
            _ => self.operation(kind, &content.extract::<Vec<usize>>()?).ok_or_else(|| {
                invalid(content.py(), format!("the operation `{kind}` is malformed"))
            })?,
        })
    }

    fn operation(&self, kind: &str, places: &[usize]) -> Option<Expression> {
        let operands = places.iter().map(|&place| self.all.get(place).cloned());
        let mut operands = operands.collect::<Option<Vec<_>>>()?.into_iter();
        match kind {
            "add" => operands.reduce(|a, b| a + b),
            "multiply" => operands.reduce(|a, b| a * b),
            "power" => operands.reduce(Expression::pow),
            _ => {
                let (_, function) = Function::NAMED.iter().find(|named| named.0 == kind)?;
                Some(operands.next()?.apply(*function))
            }
        }
    }
}
