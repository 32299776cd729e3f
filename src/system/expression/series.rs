//! The Taylor coefficients of a program, compiled once to an order and run in any scalar.
//!
//! Let E multiply each term of a series by its degree. A call v = f(u) with f′ = w/q has
//! q·Ev = w·Eu, which gives each degree of v from lower ones of v, w and q.

use rustc_hash::FxHashMap;

use super::program::{Atom, FIRST_ATOM, Program, place_of};
use crate::runtime::{Gather, interrupt, is_stopped, work};
use crate::scalar::{Arithmetic, Function, Scalar};
use crate::system::monomial::Monomial;
use crate::system::polynomial::Polynomial;
use crate::{Error, Result};

/// This many products take 64 MB, and about a second to compile.
const MOST_PRODUCTS: usize = 8_000_000;
/// Listing a product costs a hash of its monomial.
const OPERATIONS_TO_COMPILE: usize = 100;
/// A monomial takes as much memory as this many products.
const PRODUCTS_PER_TERM: usize = 8;

/// The first registers hold the system's coefficients and the lifted point. Each step fills the next.
type Register = u32;

#[derive(Debug)]
enum Step {
    Integer(i64),
    /// The sum of the next so many products.
    Sum(u32),
    Quotient(Register, Register),
}

#[derive(Debug, Default)]
pub(crate) struct Series {
    steps: Vec<Step>,
    products: Vec<(Register, Register)>,
}

/// The terms of one degree.
type Terms = Vec<(Monomial, Register)>;

/// An equation's terms, each with its register.
type Row = Vec<(Monomial, usize)>;

impl Series {
    /// With the terms of each equation up to this order, and the registers that hold them.
    pub fn new(
        program: &Program,
        equations: &[Polynomial],
        variables: usize,
        order: usize,
    ) -> Result<(Self, Vec<Row>)> {
        let mut compiler = Compiler::new(program, equations, variables);
        for degree in 0..=order {
            for at in 0..compiler.sequence.len() {
                compiler.extend(compiler.sequence[at], degree)?;
            }
        }
        let terms = |&node: &usize| {
            let all = compiler.terms[node].iter().flatten();
            all.map(|(monomial, register)| (monomial.clone(), *register as usize)).gather()
        };
        let rows = compiler.equations.iter().map(terms).gather();
        Ok((compiler.series, rows))
    }

    pub fn products(&self) -> usize {
        self.products.len()
    }

    /// All registers. `lifted` is the point with the values of the atoms.
    #[inline(never)]
    pub fn run<T: Scalar>(&self, coefficients: &[T], lifted: &[T]) -> Vec<T> {
        work::charge_operations::<T>(4 * self.products.len());
        let (mut registers, mut products) = ([coefficients, lifted].concat(), &self.products[..]);
        // The integers must take their prime or their precision from the system's numbers.
        let zero = Arithmetic::of(coefficients).adopt(lifted[0].clone() * T::zero());
        for step in &self.steps {
            let at = |register: Register| &registers[register as usize];
            let value = match *step {
                Step::Integer(value) => {
                    (T::from_integer(value) + zero.clone()).with_carried_bits(zero.carried_bits())
                }
                Step::Quotient(a, _) if at(a).is_zero() => T::zero(),
                Step::Quotient(a, b) => at(a).clone() / at(b).clone(),
                Step::Sum(count) => {
                    let (own, rest) = products.split_at(count as usize);
                    let mut sum = T::zero();
                    for &(a, b) in if is_stopped(own.len()) { &[] } else { own } {
                        if !at(a).is_zero() && !at(b).is_zero() {
                            sum.add_product(at(a), at(b));
                        }
                    }
                    products = rest;
                    sum
                }
            };
            registers.push(value);
        }
        registers
    }
}

/// A series, defined in terms of other nodes by their indices. The variables come first, then the atoms.
enum Node {
    /// The value in this register, plus the variable if there is one.
    Leaf(Register, Option<usize>),
    Combination(Vec<(Register, usize)>),
    Product(usize, usize),
    Call(Call),
}

/// v = f(u), where f′ is `numerator / (denominator·q)`.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    value: Register,
    argument: usize,
    /// Eu.
    weighted_argument: usize,
    numerator: usize,
    denominator: i64,
    /// q and the register of its reciprocal at the point, unless q is 1.
    divisor: Option<(usize, Register)>,
    /// −denominator·Ev.
    weighted_value: usize,
}

/// The products that make up each term of one degree.
#[derive(Default)]
struct Sums {
    places: FxHashMap<Monomial, usize>,
    products: Vec<(Monomial, Vec<(Register, Register)>)>,
}

impl Sums {
    fn add(&mut self, monomial: Monomial, product: (Register, Register)) {
        let place = *self.places.entry(monomial).or_insert_with_key(|monomial| {
            self.products.push((monomial.clone(), Vec::new()));
            self.products.len() - 1
        });
        self.products[place].1.push(product);
    }
}

struct Compiler {
    variables: usize,
    /// The number of the system's coefficients, and that of all registers before the steps.
    coefficients: usize,
    inputs: usize,
    nodes: Vec<Node>,
    /// The nodes, each after those whose terms of the same degree it reads.
    sequence: Vec<usize>,
    equations: Vec<usize>,
    monomials: FxHashMap<Monomial, usize>,
    integers: FxHashMap<i64, Register>,
    /// The terms of each node, by degree. A polynomial's list ends at its degree.
    terms: Vec<Vec<Terms>>,
    series: Series,
}

impl Compiler {
    fn new(program: &Program, equations: &[Polynomial], variables: usize) -> Self {
        let count = |polynomial: &Polynomial| polynomial.terms().len();
        let of_equations: usize = equations.iter().map(count).sum();
        let coefficients = of_equations + program.sums().map(count).sum::<usize>();
        let lifted = variables + program.atoms().len();
        let leaf =
            |k: usize| Node::Leaf((coefficients + k) as Register, (k < variables).then_some(k));
        let mut compiler = Self {
            variables,
            coefficients,
            inputs: coefficients + lifted,
            nodes: (0..lifted).map(leaf).gather(),
            sequence: (0..variables).gather(),
            equations: Vec::new(),
            monomials: FxHashMap::default(),
            integers: FxHashMap::default(),
            terms: Vec::new(),
            series: Series::default(),
        };
        let mut next = of_equations;
        for (j, atom) in program.atoms().iter().enumerate() {
            if let Atom::Sum(sum) = atom {
                compiler.nodes[variables + j] = compiler.combination(sum, &mut next);
            }
            compiler.sequence.push(variables + j);
        }
        // A slope may be made of later atoms, whose terms it needs to a lower degree only.
        for (j, _, argument) in needed_calls(program) {
            compiler.nodes[variables + j] = compiler.call(program, j, argument);
        }
        next = 0;
        for equation in equations {
            let combination = compiler.combination(equation, &mut next);
            let node = compiler.push(combination);
            compiler.equations.push(node);
        }
        compiler.terms = vec![Vec::new(); compiler.nodes.len()];
        compiler
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.sequence.push(self.nodes.len() - 1);
        self.nodes.len() - 1
    }

    /// A polynomial whose coefficients are in the registers from `next` on.
    fn combination(&mut self, polynomial: &Polynomial, next: &mut usize) -> Node {
        let registers = *next as Register..;
        *next += polynomial.terms().len();
        Node::Combination(registers.zip(polynomial.terms().map(|t| self.monomial(t.0))).gather())
    }

    fn monomial(&mut self, monomial: &Monomial) -> usize {
        let (mut product, mut node) = (Monomial::one(), None);
        for (k, exponent) in monomial.powers() {
            let power = self.power(k, exponent);
            product = product.with_exponent(k, exponent);
            node =
                Some(node.map_or(power, |node| self.shared(&product, Node::Product(node, power))));
        }
        node.unwrap_or_else(|| {
            let one = self.integer(1);
            self.shared(&product, Node::Leaf(one, None))
        })
    }

    fn power(&mut self, variable: usize, exponent: u32) -> usize {
        if exponent == 1 {
            return place_of(variable, self.variables);
        }
        let product = if exponent.is_multiple_of(2) {
            let half = self.power(variable, exponent / 2);
            Node::Product(half, half)
        } else {
            Node::Product(self.power(variable, exponent - 1), self.power(variable, 1))
        };
        self.shared(&Monomial::one().with_exponent(variable, exponent), product)
    }

    /// The node of a monomial: the existing one if there is one, and otherwise `node`.
    fn shared(&mut self, monomial: &Monomial, node: Node) -> usize {
        if let Some(&known) = self.monomials.get(monomial) {
            return known;
        }
        let number = self.push(node);
        self.monomials.insert(monomial.clone(), number);
        number
    }

    fn call(&mut self, program: &Program, atom: usize, argument: usize) -> Node {
        let (slope, n) = (program.slope(atom).expect("each call has a slope"), self.variables);
        let term =
            |(monomial, factor): &(Monomial, i64)| (self.integer(*factor), self.monomial(monomial));
        let numerator = Node::Combination(slope.numerator.iter().map(term).gather());
        let numerator = self.push(numerator);
        // The call fills these two itself.
        let (weighted_argument, weighted_value) = (self.nodes.len(), self.nodes.len() + 1);
        self.nodes.extend([Node::Combination(Vec::new()), Node::Combination(Vec::new())]);
        let value = |k: usize| (self.coefficients + place_of(k, n)) as Register;
        Node::Call(Call {
            value: value(FIRST_ATOM + atom),
            argument: place_of(argument, n),
            weighted_argument,
            numerator,
            denominator: slope.denominator,
            divisor: slope.divisor.map(|(q, inverse)| (place_of(q, n), value(inverse))),
            weighted_value,
        })
    }

    fn step(&mut self, step: Step) -> Register {
        self.series.steps.push(step);
        (self.inputs + self.series.steps.len() - 1) as Register
    }

    fn integer(&mut self, value: i64) -> Register {
        if let Some(&register) = self.integers.get(&value) {
            return register;
        }
        let register = self.step(Step::Integer(value));
        self.integers.insert(value, register);
        register
    }

    fn sum(&mut self, products: &[(Register, Register)]) -> Register {
        self.series.products.extend(products);
        self.step(Step::Sum(products.len() as u32))
    }

    fn times(&mut self, terms: &Terms, factor: Register) -> Terms {
        terms.iter().map(|(m, register)| (m.clone(), self.sum(&[(*register, factor)]))).gather()
    }

    fn totals(&mut self, sums: Sums) -> Terms {
        sums.products
            .into_iter()
            .map(|(monomial, products)| (monomial, self.sum(&products)))
            .gather()
    }

    fn of_degree(&self, node: usize, degree: usize) -> &[(Monomial, Register)] {
        self.terms[node].get(degree).map_or(&[], Vec::as_slice)
    }

    /// Lists the products of one degree in `a·b`, from the terms that these have so far.
    fn multiply(&self, a: usize, b: usize, degree: usize, sums: &mut Sums) -> Result<()> {
        let lows =
            (degree + 1).saturating_sub(self.terms[b].len())..self.terms[a].len().min(degree + 1);
        let pairs = |low: usize| self.terms[a][low].len() * self.terms[b][degree - low].len();
        self.afford(lows.clone().map(pairs).sum())?;
        for low in lows {
            for (left, x) in &self.terms[a][low] {
                if is_stopped(OPERATIONS_TO_COMPILE * self.terms[b][degree - low].len()) {
                    return interrupt::check();
                }
                for (right, y) in &self.terms[b][degree - low] {
                    sums.add(left.times(right), (*x, *y));
                }
            }
        }
        Ok(())
    }

    fn afford(&self, more: usize) -> Result<()> {
        let Series { steps, products } = &self.series;
        match products.len() + more + PRODUCTS_PER_TERM * steps.len() > MOST_PRODUCTS {
            true => Err(Error::Limit("the Taylor expansion passes the limit on terms".into())),
            false => Ok(()),
        }
    }

    /// Adds a node's terms of the next degree.
    fn extend(&mut self, node: usize, degree: usize) -> Result<()> {
        if self.terms[node].len() < degree {
            return Ok(());
        }
        let mut sums = Sums::default();
        let terms = match &self.nodes[node] {
            Node::Leaf(value, _) | Node::Call(Call { value, .. }) if degree == 0 => {
                vec![(Monomial::one(), *value)]
            }
            &Node::Leaf(_, Some(k)) if degree == 1 => {
                vec![(Monomial::variable(k), self.integer(1))]
            }
            Node::Leaf(..) => Vec::new(),
            &Node::Call(call) => self.of_call(call, degree)?,
            &Node::Product(a, b) => {
                self.multiply(a, b, degree, &mut sums)?;
                self.totals(sums)
            }
            Node::Combination(parts) => {
                self.afford(parts.iter().map(|part| self.of_degree(part.1, degree).len()).sum())?;
                for &(factor, part) in parts {
                    for (monomial, register) in self.of_degree(part, degree) {
                        sums.add(monomial.clone(), (factor, *register));
                    }
                }
                self.totals(sums)
            }
        };
        if !terms.is_empty() {
            self.terms[node].push(terms);
        }
        Ok(())
    }

    fn of_call(&mut self, call: Call, degree: usize) -> Result<Terms> {
        let (weight, mut sums) = (self.integer(degree as i64), Sums::default());
        let weighted = self.times(&self.of_degree(call.argument, degree).to_vec(), weight);
        self.set(call.weighted_argument, degree, weighted);
        self.multiply(call.weighted_argument, call.numerator, degree, &mut sums)?;
        if let Some((divisor, _)) = call.divisor {
            self.multiply(divisor, call.weighted_value, degree, &mut sums)?;
        }
        let mut terms = self.totals(sums);
        if let Some((_, inverse)) = call.divisor {
            terms = self.times(&terms, inverse);
            let minus_one = self.integer(-1);
            let negated = self.times(&terms, minus_one);
            self.set(call.weighted_value, degree, negated);
        }
        let weight = self.integer(call.denominator * degree as i64);
        Ok(terms.into_iter().map(|(m, sum)| (m, self.step(Step::Quotient(sum, weight)))).gather())
    }

    /// Sets one degree of a series that has no constant term.
    fn set(&mut self, node: usize, degree: usize, terms: Terms) {
        if !terms.is_empty() {
            self.terms[node].resize(degree, Vec::new());
            self.terms[node].push(terms);
        }
    }
}

/// The calls whose series are needed. A reciprocal that occurs only as the divisor of a slope needs just its value.
fn needed_calls(program: &Program) -> impl Iterator<Item = (usize, Function, usize)> {
    let written = program.written().len();
    program.calls().filter(move |&(j, function, _)| j < written || function != Function::Reciprocal)
}

#[cfg(test)]
mod tests {
    use crate::runtime::{Control, Limits};
    use crate::scalar::Number;
    use crate::system::equations::System;

    /// The Taylor polynomial of order 4.
    fn series(text: &str, at: &[i64]) -> String {
        let (system, limits) = (text.parse::<System>().unwrap(), Limits::default());
        let point: Vec<Number> = at.iter().map(|&x| x.into()).collect();
        let taylor = system.exact_taylor(&point, 4, &Control::new(&limits)).unwrap();
        taylor.polynomials()[0].to_text(system.variables())
    }

    #[test]
    fn each_function_has_its_series() {
        for (text, at, expected) in [
            ("exp(x)", 0, "1 + x + 1/2*x^2 + 1/6*x^3 + 1/24*x^4"),
            ("log(x)", 1, "x - 1/2*x^2 + 1/3*x^3 - 1/4*x^4"),
            ("sin(x) + cos(x)", 0, "1 + x - 1/2*x^2 - 1/6*x^3 + 1/24*x^4"),
            ("sinh(x) + 2*cosh(x)", 0, "2 + x + x^2 + 1/6*x^3 + 1/12*x^4"),
            ("tan(x)", 0, "x + 1/3*x^3"),
            ("tanh(x) + atan(x)", 0, "2*x - 2/3*x^3"),
            ("1/x", 2, "1/2 - 1/4*x + 1/8*x^2 - 1/16*x^3 + 1/32*x^4"),
            ("x^(3/2)", 4, "8 + 3*x + 3/16*x^2 - 1/128*x^3 + 3/4096*x^4"),
        ] {
            assert_eq!(series(text, &[at]), expected, "{text}");
        }
    }

    #[test]
    fn inverse_functions_undo_each_other_in_two_variables() {
        for text in ["log(exp(x*y + x^3))", "tan(atan(x*y + x^3))", "sqrt(1 + x*y + x^3)^2 - 1"] {
            assert_eq!(series(text, &[0, 0]), "x*y + x^3", "{text}");
        }
    }
}
