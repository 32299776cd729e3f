//! Systems of any size, as text with a root.

fn system(variables: usize, coordinate: &str, equation: impl FnMut(usize) -> String) -> String {
    let names: Vec<String> = (1..=variables).map(|k| format!("x{k}")).collect();
    let equations: Vec<String> = (1..=variables).map(equation).collect();
    let point = vec![coordinate; variables].join(", ");
    format!("variables: {}\n{};\npoint: {point}\n", names.join(", "), equations.join(";\n"))
}

/// Kobayashi, Suzuki and Sakai: breadth n − 1 at (1, …, 1).
pub fn kss(n: usize) -> String {
    let sum = (1..=n).map(|k| format!("x{k}")).collect::<Vec<_>>().join(" + ");
    system(n, "1", |k| format!("x{k}^2 + {sum} - 2*x{k} - {}", n - 1))
}

/// The monomials of one degree in the first n variables.
fn monomials(n: usize, degree: usize) -> Vec<String> {
    if n == 1 {
        return vec![format!("x1^{degree}")];
    }
    let times_last =
        |e| monomials(n - 1, degree - e).into_iter().map(move |m| format!("{m}*x{n}^{e}"));
    (0..=degree).flat_map(times_last).collect()
}

/// Seeded integers from `-largest` to `largest`.
pub struct Coefficients {
    largest: i64,
    state: u64,
}

impl Coefficients {
    pub fn new(largest: i64) -> Self {
        Self { largest, state: 1 }
    }

    pub fn draw(&mut self) -> i64 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as i64 % (2 * self.largest + 1) - self.largest
    }
}

/// Forms of degrees d and d + 1 with seeded coefficients from −9 to 9: multiplicity dⁿ at the origin.
pub fn dense(n: usize, d: usize) -> String {
    let (terms, mut random) =
        ([monomials(n, d), monomials(n, d + 1)].concat(), Coefficients::new(9));
    system(n, "0", |_| terms.iter().map(|term| format!("{:+}*{term} ", random.draw())).collect())
}

/// Breadth one and multiplicity 2ⁿ.
pub fn deep(n: usize) -> String {
    system(n, "0", |k| if k < n { format!("x{k}^2 - x{}", k + 1) } else { format!("x{k}^2") })
}

/// Li and Zhi: a triple root in n variables.
pub fn wide(n: usize) -> String {
    system(
        n,
        "0",
        |k| if k < n { format!("x{k}^2 + x{k} - x{}", k + 1) } else { format!("x{k}^3") },
    )
}

/// A simple root at (√2, …, √2), given to nine digits.
pub fn banded(n: usize) -> String {
    let equation =
        |k| if k > 1 { format!("x{k}^2 + x{k} - x{} - 2", k - 1) } else { "x1^2 - 2".into() };
    system(n, "1.41421356", equation)
}

/// A double root at (1, …, 1) of a tridiagonal system: the second difference with free ends, plus a square.
pub fn banded_double(n: usize) -> String {
    system(n, "1", |k| format!("x{} - 2*x{k} + x{} + (x{k} - 1)^2", (k - 1).max(1), n.min(k + 1)))
}

/// A double root at (√2, …, √2).
pub fn banded_double_at_square_root(n: usize) -> String {
    banded(n).replace("x1^2 - 2;", "(x1^2 - 2)^2;").replace("1.41421356", "sqrt(2)")
}

/// Katsura's equations in n variables, which have 2ⁿ⁻¹ roots.
pub fn katsura(n: i32) -> Vec<String> {
    let u = |k: i32| if k.abs() < n { format!("u{}", k.abs()) } else { "0".into() };
    let sum = |term: &dyn Fn(i32) -> String| (1 - n..n).map(term).collect::<Vec<_>>().join(" + ");
    let convolution = |m: i32| format!("{} = {}", sum(&|k| format!("{}*{}", u(k), u(m - k))), u(m));
    (0..n - 1).map(convolution).chain([sum(&u) + " = 1"]).collect()
}

/// The equations of the cyclic n-roots. They have a curve or a surface of roots if a square divides n.
pub fn cyclic(n: usize) -> Vec<String> {
    let product = |first: usize, length: usize| {
        (first..first + length).map(|k| format!("x{}", k % n)).collect::<Vec<_>>().join("*")
    };
    let sum =
        |length: usize| (0..n).map(|first| product(first, length)).collect::<Vec<_>>().join(" + ");
    (1..n).map(sum).chain([product(0, n) + " = 1"]).collect()
}
