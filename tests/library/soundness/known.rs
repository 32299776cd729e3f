//! Systems whose roots are known by construction, and the comparison of a certificate with them.

use multizero::scalar::{Complex, Rational};
use multizero::{Analyzer, Certificate, Claim, Method, Number, Polynomial, System, linalg::Exact};

use crate::support::*;

pub struct Known {
    pub system: System,
    /// All roots, with their multiplicities.
    pub roots: Vec<(Vec<Number>, usize)>,
}

/// All roots of `u^degree = value`, for a degree up to 4, to 300 digits.
fn radicals(degree: u32, value: i64) -> Vec<Number> {
    let square_root = Number::from(value).sqrt().unwrap();
    let (root, turn) = match degree {
        1 => return vec![value.into()],
        2 => (square_root, "-1"),
        3 => {
            let step = |x: Number, _| {
                ((&x + &x + Number::from(value) / (&x * &x)) / 3.into()).rounded(320)
            };
            let (root, error) = ((0..12).fold(Number::from(1), step), power_of_ten(-300));
            (Number::interval(&(&root - &error), &(&root + &error)).unwrap(), "(sqrt(-3) - 1)/2")
        }
        _ => (square_root.sqrt().unwrap(), "i"),
    };
    let turn: Number = turn.parse().unwrap();
    std::iter::successors(Some(root), |root| Some(root * &turn)).take(degree as usize).collect()
}

/// Equation k is `Π ((u_k − r)^d − c)^m` in sheared coordinates u, with the r in one cluster; then all are mixed.
pub fn known(random: &mut Random) -> Known {
    let n = random.between(1, 3) as usize;
    let width = power_of_ten(-random.between(3, 14));
    let (mut equations, mut roots) = (Vec::new(), vec![(Vec::new(), 1)]);
    for k in 0..n {
        let shear: Vec<Number> = (0..k).map(|_| fraction(random.between(-2, 2), 3)).collect();
        let u = shear.iter().enumerate().fold(Polynomial::variable(k), |sum, (j, c)| {
            sum + Polynomial::variable(j) * Polynomial::constant(c.clone())
        });
        let mut center = random.fraction();
        if k == 0 && random.index(3) == 0 {
            center += Number::from([2, -1][random.index(2)]).sqrt().unwrap();
        }
        let patterns: [&[u32]; 7] = [&[1], &[2], &[1, 1], &[1], &[3], &[2, 1], &[1, 1, 1]];
        let pattern = patterns[random.index(if k == 0 { 7 } else { 4 })];
        let factors: Vec<(Number, u32)> =
            pattern.iter().zip(0..).map(|(&m, j)| (&center + &(&width * &j.into()), m)).collect();
        let degree = if k == 0 && random.index(3) == 0 { random.between(2, 4) as u32 } else { 1 };
        let value = if degree == 1 { 0 } else { [2, 3, 5][random.index(3)] };
        equations.push(factors.iter().fold(Polynomial::constant(1.into()), |f, (r, m)| {
            f * ((&u - &Polynomial::constant(r.clone())).pow(degree) - value).pow(*m)
        }));
        let moved =
            |(r, m): (Number, u32)| radicals(degree, value).into_iter().map(move |x| (&r + &x, m));
        let factors: Vec<(Number, u32)> = factors.into_iter().flat_map(moved).collect();
        let extend = |(root, multiplicity): &(Vec<Number>, usize), (r, m): &(Number, u32)| {
            let x = shear.iter().zip(root).fold(r.clone(), |x, (c, earlier)| x - c * earlier);
            ([&root[..], &[x]].concat(), multiplicity * *m as usize)
        };
        roots = roots
            .iter()
            .flat_map(|root| factors.iter().map(move |factor| extend(root, factor)))
            .collect();
    }
    Known { system: System::new(names(n), random.mixed(&equations)).unwrap(), roots }
}

fn is_within(value: &Number, radius: &Rational) -> bool {
    let [re, im] = value.parts();
    (&re * &re + &im * &im).bounds()[0] <= radius * radius
}

fn is_in_box(certificate: &Certificate, root: &[Number]) -> bool {
    // A radical is known to 300 digits only, so a part that is zero may seem to leave a side that is.
    certificate.bounds().iter().zip(root).all(|(side, x)| {
        let x = x.bounds();
        side[0] <= x[1] && x[0] <= side[1] && side[2] <= x[3] && x[2] <= side[3]
    })
}

pub fn assert_true(certificate: &Certificate, known: &Known, case: u64) {
    match certificate.claim() {
        Claim::Exact => {
            let is_there = |(root, multiplicity): &(Vec<Number>, usize)| {
                let is_named = certificate.algebraic_point().is_none_or(|point| {
                    let value =
                        |v: &Polynomial| v.evaluate(std::slice::from_ref(point.generator()));
                    point
                        .coordinates()
                        .iter()
                        .zip(root)
                        .all(|(v, x)| (&value(v) - x).contains(&0.into()))
                });
                *multiplicity == certificate.multiplicity()
                    && is_in_box(certificate, root)
                    && is_named
            };
            assert!(known.roots.iter().any(is_there), "case {case}: {certificate}");
        }
        Claim::Nearby if !known.system.is_polynomial() => {
            let (nearby, root) = certificate.perturbed_system().unwrap();
            let [given, changed] =
                [&known.system, &nearby].map(|system| system.evaluate(&root).unwrap());
            assert!(
                given.iter().all(|value| is_within(value, certificate.perturbation())),
                "case {case}"
            );
            assert!(changed.iter().all(|value| value.contains(&0.into())), "case {case}");
        }
        Claim::Nearby => {
            let (nearby, root) = certificate.perturbed_system().unwrap();
            let back: Vec<Number> = root.iter().map(|x| -x.clone()).collect();
            for (f, g) in known.system.equations().iter().zip(nearby.equations()) {
                assert!(
                    (f - g)
                        .substitute(&offsets(&back))
                        .terms()
                        .all(|term| is_within(term.1, certificate.perturbation())),
                    "case {case}"
                );
            }
            // Macaulay's method shares no matrix with the proof, but takes minutes on deep roots.
            // It needs fractions; square roots go by integration in floats.
            let method =
                if certificate.hilbert().len() <= 4 { Method::Macaulay } else { Method::Pair };
            let in_fractions = Analyzer::<Complex<Rational>, Exact>::new().method(method);
            let hilbert = match in_fractions.structure_at(&nearby, &root, 0.0) {
                Err(multizero::Error::Invalid(_)) => {
                    Analyzer::auto().structure(&nearby, &root).map(|found| found.hilbert())
                }
                structure => structure.map(|found| found.hilbert()),
            };
            let hilbert = hilbert.unwrap_or_else(|error| panic!("case {case}: {error}"));
            assert!(
                hilbert == certificate.hilbert() && is_in_box(certificate, &root),
                "case {case}: {certificate}"
            );
        }
        // This claim says nothing of the input's roots, and `rump.rs` tests what it rests on.
        _ => {}
    }
    let Some(isolation) = certificate.isolation() else { return };
    for radii in [isolation.smallest_radii(), isolation.radii()] {
        let inside = known.roots.iter().filter(|(root, _)| {
            root.iter().zip(isolation.center()).zip(radii).all(|((x, c), r)| is_within(&(x - c), r))
        });
        assert_eq!(
            inside.map(|root| root.1).sum::<usize>(),
            isolation.count(),
            "case {case}: {isolation}"
        );
    }
}
