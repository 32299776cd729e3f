//! Large roots that are not generic: their multiplicity is more than the product of the orders.

use multizero::{Number, Polynomial, System};

use super::Case;
use super::families::Coefficients;

fn at_origin(name: String, equations: Vec<Polynomial>) -> Case {
    let n = equations.len();
    let system = System::new((1..=n).map(|k| format!("x{k}")), equations).unwrap();
    Case { name, system, root: vec![0.into(); n] }
}

fn nonzero(random: &mut Coefficients) -> i64 {
    std::iter::repeat_with(|| random.draw()).find(|&value| value != 0).unwrap()
}

fn joined(numbers: &[u32]) -> String {
    Vec::from_iter(numbers.iter().map(u32::to_string)).join("-")
}

/// A linear change of coordinates with small integers.
#[derive(Clone, Copy)]
pub enum Change {
    /// Each variable gains multiples of the later ones.
    Shear,
    /// That is followed by a shear in the other direction.
    General,
}

impl Change {
    fn coordinates(self, n: usize) -> Vec<Polynomial> {
        let (mut random, mut u) =
            (Coefficients::new(3), Vec::from_iter((0..n).map(Polynomial::variable)));
        let mut shear = |u: &mut [Polynomial]| {
            for k in 0..n {
                for later in k + 1..n {
                    u[k] = &u[k] + &(&u[later] * nonzero(&mut random));
                }
            }
        };
        shear(&mut u);
        if let Self::General = self {
            u.reverse();
            shear(&mut u);
        }
        u
    }

    fn name(self) -> &'static str {
        match self {
            Self::Shear => "sheared",
            Self::General => "general",
        }
    }
}

fn gradient(function: &Polynomial, n: usize) -> Vec<Polynomial> {
    (0..n).map(|k| function.derivative(k)).collect()
}

fn sum_of_powers(u: &[Polynomial], exponents: &[u32]) -> Polynomial {
    u.iter().zip(exponents).fold(Polynomial::zero(), |sum, (u, &exponent)| sum + u.pow(exponent))
}

/// Brieskorn's Σ uₖ^aₖ, with terms of a slightly higher weight.
fn semiquasihomogeneous(u: &[Polynomial], exponents: &[u32]) -> Polynomial {
    let mixed = |k: usize| {
        let (a, b) = (exponents[k - 1], exponents[k]);
        let i = 2 * a / 3;
        u[k - 1].pow(i) * u[k].pow((a - i) * b / a + 1)
    };
    (1..u.len()).fold(sum_of_powers(u, exponents), |sum, k| sum + mixed(k))
}

/// The gradient of that function, whose multiplicity is Π (aₖ − 1).
pub fn brieskorn(exponents: &[u32], change: Change) -> Case {
    let n = exponents.len();
    let function = semiquasihomogeneous(&change.coordinates(n), exponents);
    at_origin(format!("Brieskorn {}, {}", joined(exponents), change.name()), gradient(&function, n))
}

/// The same in two variables, bent so that the root is (√2, 0).
pub fn brieskorn_at_square_root(exponents: [u32; 2]) -> Case {
    let [x, y] = [0, 1].map(Polynomial::variable);
    let equations = gradient(&semiquasihomogeneous(&[x.clone(), y.clone()], &exponents), 2);
    let bent = equations.iter().map(|f| f.substitute(&[x.pow(2) - 2 + &y * 2, y.clone()]));
    let root: Vec<Number> = vec!["sqrt(2)".parse().unwrap(), 0.into()];
    Case { root, ..at_origin(format!("Brieskorn {} at √2", joined(&exponents)), bent.collect()) }
}

/// The gradient of the cusp singularity u^p + v^q + w^r + uvw, whose multiplicity is p + q + r − 1.
pub fn cusp(exponents: [u32; 3], change: Change) -> Case {
    let u = change.coordinates(3);
    let function = sum_of_powers(&u, &exponents) + &u[0] * &u[1] * &u[2];
    at_origin(format!("cusp {}, {}", joined(&exponents), change.name()), gradient(&function, 3))
}

/// Two plane curves of this many smooth branches each. All agree to half of `degree`, and part at random orders up to it.
pub fn tangent_branches(branches: usize, degree: u32) -> Case {
    let ([x, y], mut random) = ([0, 1].map(Polynomial::variable), Coefficients::new(3));
    let common = Vec::from_iter((0..=degree).map(|_| nonzero(&mut random)));
    let mut branch = || {
        let parting = degree - (random.draw() + 3) as u32 * degree / 12;
        let mut coefficient = |j: u32| if j < parting { common[j as usize] } else { random.draw() };
        (1..=degree).fold(y.clone(), |sum, j| sum - x.pow(j) * coefficient(j))
    };
    let mut curve = |parting: i64| {
        // The last term keeps the branches of the two curves apart.
        let branches = (0..branches).map(|_| branch() + x.pow(degree + 1) * parting);
        branches.fold(Polynomial::constant(1.into()), |product, branch| product * branch)
    };
    at_origin(format!("{branches} tangent branches"), vec![curve(0), curve(1)])
}

/// Powers of sheared cubes, with a square in the first: the multiplicity is 2·3ⁿ⁻¹·dⁿ.
pub fn composed(n: usize, d: u32) -> Case {
    let cubes = Vec::from_iter((0..n).map(|k| Polynomial::variable(k).pow(3)));
    let mut inner =
        Vec::from_iter(Change::Shear.coordinates(n).iter().map(|u| u.substitute(&cubes)));
    inner[0] = &inner[0] + &Polynomial::variable(0).pow(2);
    at_origin(format!("composed {n}x{d}"), inner.iter().map(|f| f.pow(d)).collect())
}

/// The systems of the comparison with Singular.
pub fn all() -> Vec<Case> {
    let exponents: [&[u32]; 6] =
        [&[9, 14], &[20, 31], &[40, 61], &[5, 7, 9], &[8, 11, 13], &[4, 5, 6, 7]];
    let mut cases = Vec::new();
    for change in [Change::Shear, Change::General] {
        cases.extend(exponents.map(|exponents| brieskorn(exponents, change)));
        cases.extend([[9, 14, 20], [20, 25, 30]].map(|exponents| cusp(exponents, change)));
    }
    cases.extend([(4, 12), (8, 10), (10, 16), (16, 20)].map(|(k, d)| tangent_branches(k, d)));
    cases.extend([(2, 6), (2, 14), (3, 3)].map(|(n, d)| composed(n, d)));
    cases
}
