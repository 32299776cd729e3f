use multizero::formats::{Entry, Problem, Report, read_point, verify};
use multizero::linalg::Exact;
use multizero::scalar::{Precision, Rational};
use multizero::{Analyzer, Certificate, Limits, Number, Polynomial, Root, System};
use serde_json::Value;

pub use multizero::Auto as Fast;

pub fn floats() -> Analyzer<f64, Fast> {
    Analyzer::new()
}

pub fn exact() -> Analyzer<Rational, Exact> {
    Analyzer::new()
}

pub fn system(text: &str) -> System {
    text.parse().unwrap()
}

pub fn point(text: &str) -> Vec<Number> {
    read_point(text, &Limits::default()).unwrap()
}

/// A polynomial in the variables of `system`.
pub fn polynomial(system: &System, text: &str) -> Polynomial {
    self::system(&format!("variables: {}\n{text}", system.variables().join(", "))).equations()[0]
        .clone()
}

/// A system of `examples/systems`, with its point.
pub fn example(name: &str) -> (System, Vec<Number>) {
    let path = format!("{}/examples/systems/{name}.poly", env!("CARGO_MANIFEST_DIR"));
    let problem: Problem = std::fs::read_to_string(path).unwrap().parse().unwrap();
    (problem.system().clone(), problem.points()[0].clone())
}

pub fn report_of<T: Precision>(root: &Root<T>) -> Value {
    serde_json::to_value(Report::new(root.system(), [Entry::from(root)])).unwrap()
}

pub fn verified(report: &Value) -> multizero::Result<Certificate> {
    verify(report.to_string().as_bytes(), &Limits::default())?.remove(0).map(Option::unwrap)
}

pub fn fraction(numerator: i64, denominator: i64) -> Number {
    Number::from(numerator) / denominator.into()
}

pub fn power_of_ten(exponent: i64) -> Number {
    format!("1e{exponent}").parse().unwrap()
}

pub fn names(count: usize) -> Vec<String> {
    (1..=count).map(|k| format!("x{k}")).collect()
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    /// From `lo` to `hi`, both included.
    pub fn between(&mut self, lo: i64, hi: i64) -> i64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        lo + ((z ^ (z >> 31)) % (hi - lo + 1) as u64) as i64
    }

    pub fn index(&mut self, count: usize) -> usize {
        self.between(0, count as i64 - 1) as usize
    }

    pub fn fraction(&mut self) -> Number {
        fraction(self.between(-9, 9), [3, 7, 11][self.index(3)])
    }

    /// The point, with each coordinate moved by about `10^exponent`.
    pub fn near(&mut self, point: &[Number], exponent: i64) -> Vec<Number> {
        let mut offset = || {
            fraction(self.between(300, 999) * [1, -1][self.index(2)], 1009) * power_of_ten(exponent)
        };
        point.iter().map(|x| x + &offset()).collect()
    }

    /// Combinations of the polynomials by a matrix with a dominant diagonal, so an invertible one.
    pub fn mixed(&mut self, polynomials: &[Polynomial]) -> Vec<Polynomial> {
        let size = polynomials.len();
        let combination = |i| {
            (0..size).fold(Polynomial::zero(), |sum, j| {
                let weight = if i == j {
                    1.into()
                } else {
                    fraction(self.between(-6, 6), 7 * size as i64 - 7)
                };
                sum + polynomials[j].map(|c| c * &weight)
            })
        };
        (0..size).map(combination).collect()
    }

    pub fn polynomial(&mut self, variables: usize) -> Polynomial {
        let mut term = |_| {
            (
                multizero::Monomial::from_exponents(
                    &(0..variables).map(|_| self.between(0, 2) as u32).collect::<Vec<_>>(),
                ),
                self.fraction(),
            )
        };
        (0..5).map(&mut term).collect()
    }
}

/// The variables minus the coordinates.
pub fn offsets(point: &[Number]) -> Vec<Polynomial> {
    point
        .iter()
        .enumerate()
        .map(|(k, x)| Polynomial::variable(k) - Polynomial::constant(x.clone()))
        .collect()
}

/// New coordinates that vanish together just where these do: a dense linear map, and then a bend of the first by the last.
pub fn disguise(random: &mut Random, coordinates: &[Polynomial]) -> Vec<Polynomial> {
    let factor = Polynomial::constant(fraction(random.between(1, 3) * [1, -1][random.index(2)], 2));
    if let [only] = coordinates {
        return vec![only * &factor];
    }
    let mut new = random.mixed(coordinates);
    new[0] = &new[0] + &(new[new.len() - 1].pow(2) * factor / 2);
    new
}

/// The number of cases of a seeded test, which this environment variable may raise.
pub fn cases(variable: &str, default: u64) -> u64 {
    std::env::var(variable).map_or(default, |count| count.parse().unwrap())
}
