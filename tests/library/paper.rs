//! The examples of Mantzaflaris and Mourrain (2011), with their values.

use multizero::scalar::{Complex, Interval, Rational, Scalar};
use multizero::{
    Analyzer, Claim, Evaluator, Method, Monomial, Number, Polynomial, SquareSystem, Structure,
    System, newton, rump_test,
};

use crate::support::*;

/// Whether a differential, written in the system's variables for the dᵢ, is in the dual space.
/// By duality it must be the combination of the basis that its values on the primal basis give.
fn is_dual(structure: &Structure<Rational>, differential: &str) -> bool {
    let differential = polynomial(structure.system(), differential);
    let pairs = structure
        .try_ring()
        .unwrap()
        .dual_basis(10_000)
        .unwrap()
        .into_iter()
        .zip(structure.try_ring().unwrap().basis());
    let combination = pairs
        .map(|(element, b)| element.map(|c| Number::from(c.clone()) * differential.coefficient(b)));
    combination.fold(Polynomial::zero(), |sum, term| sum + term) == differential
}

fn assert_dual_basis(name: &str, elements: &[&str]) {
    let (system, root) = example(name);
    let structure = exact().structure(&system, &root).unwrap();
    assert_eq!(structure.multiplicity(), elements.len());
    assert!(elements.iter().all(|element| is_dual(&structure, element)));
    assert!(!is_dual(
        &structure,
        &format!("{} + {}^{}", elements[1], system.variables()[0], structure.depth())
    ));
}

fn last_size<T: Scalar>(structure: &Structure<T>) -> (usize, usize) {
    structure.orders().last().map(|order| (order.rows, order.columns)).unwrap()
}

fn assert_simple_root(system: &System, root: &[Number]) {
    assert_eq!(exact().structure_at(system, root, 0.0).unwrap().multiplicity(), 1);
}

#[test]
fn running_example() {
    assert_dual_basis("running", &["1", "x1 + x2", "-x1 + x1^2 + x1*x2 + x2^2"]);
    let (system, root) = example("running");
    let size = |method| last_size(&exact().method(method).structure(&system, &root).unwrap());
    assert_eq!((size(Method::Macaulay), size(Method::Integration)), ((12, 10), (4, 6)));
    assert!(size(Method::Pair).0 <= 4 && size(Method::Pair).1 <= 4);
    assert_simple_root(&self::system("x1 - x2 + x1^2; 2*x1"), &root);
}

#[test]
fn overdetermined_system() {
    assert_dual_basis(
        "overdetermined",
        &["1", "x1", "x2", "x1^2", "x1*x2", "x2^2", "x2^3 + x1^3 + x1^2*x2 - x1*x2^2"],
    );
    let (system, root) = example("overdetermined");
    assert_eq!(
        last_size(&exact().method(Method::Macaulay).structure(&system, &root).unwrap()),
        (30, 15)
    );
    let size = last_size(&exact().structure(&system, &root).unwrap());
    assert!(size.0 <= 9 && size.1 <= 8);
    let deflation = exact().deflate(&system, &root).unwrap();
    assert_eq!(deflation.system().unwrap(), self::system("3*x1; 2*x2"));
    assert_eq!(deflation.perturbed_system().unwrap().equations().len(), 21);
}

#[test]
fn lecerf_and_its_early_stop() {
    let (system, root) = example("lecerf");
    let structure = floats().structure(&system, &root).unwrap();
    assert_eq!((structure.multiplicity(), structure.depth()), (18, 7));
    assert!(last_size(&structure).0 <= 206 && last_size(&structure).1 <= 45);
    assert_eq!(
        last_size(&floats().method(Method::Macaulay).structure(&system, &root).unwrap()),
        (360, 165)
    );
    let structure = exact().structure(&system, &root).unwrap();
    assert!(is_dual(&structure, "x2 - x1") && is_dual(&structure, "x1 + x3"));

    let early = exact().deflate_early(&system, &root).unwrap();
    assert_eq!((early.basis().len(), early.rows()), (3, &[(0, 0), (1, 0), (2, 0)][..]));
    // The two first-order functionals may differ from the paper's by a matrix of determinant ±1.
    let rows = early.evaluator::<Rational>().unwrap().jacobian(&[0, 0, -1].map(Rational::from));
    let entry = |i: usize, j: usize| {
        rows[i].iter().find(|entry| entry.0 == j % 3).map_or(0.0, |entry| entry.1.to_f64())
    };
    let determinant: f64 = (0..3)
        .map(|j| {
            entry(0, j) * (entry(1, j + 1) * entry(2, j + 2) - entry(1, j + 2) * entry(2, j + 1))
        })
        .sum();
    assert_eq!(determinant.abs(), 64.0);
    assert_simple_root(&floats().deflate_early(&system, &root).unwrap().system().unwrap(), &root);
}

#[test]
fn inexact_system() {
    let (system, near) = example("inexact");
    assert_eq!(floats().structure_at(&system, &near, 0.15).unwrap().hilbert(), [1, 1, 1]);
    let structure = floats().tolerance(0.04).structure(&system, &near).unwrap();
    // The paper's element that is 1 on x2 and 0 on x1, to the accuracy that the tolerance leaves.
    let basis = structure.try_ring().unwrap().dual_basis(100).unwrap();
    let value =
        |i: usize, exponents: [u32; 2]| basis[i].coefficient(&Monomial::from_exponents(&exponents));
    let determinant = value(1, [0, 1]) * value(2, [1, 0]) - value(2, [0, 1]) * value(1, [1, 0]);
    for (exponents, expected) in [([0, 2], 1.00016), ([1, 1], 0.99542), ([2, 0], 1.03023)] {
        assert!((-value(1, [1, 0]) * value(2, exponents) / determinant - expected).abs() < 0.04);
    }

    let perturbed = self::system(
        "variables: x1, x2, e12, e21, e22, e23
         1.018*x1^2 + 1.071*x1 + (e12 - 1.069)*x2; e12 - 0.02023; 0.01723 + 2.036*x1;
         1.058*x2^2 + (1.024 + e23)*x1 + (e22 - 1.016)*x2 + e21; 0.04217 + 2.116*x2 + e22; e23 - 0.03921",
    );
    let mut sides = vec![Interval::new(-0.01, 0.03), Interval::new(-0.03, 0.01)];
    sides.resize(6, Interval::new(-0.04, 0.04));
    let root = rump_test(&Evaluator::new(&perturbed).unwrap(), &sides).unwrap();
    assert!((root[0].lo() + 0.00846).abs() < 1e-5 && (root[5].hi() - 0.03921).abs() < 1e-9);

    for claim in [Claim::Deflated, Claim::Nearby] {
        let root = floats().tolerance(0.04).strongest_claim(claim).certify(&system, &near).unwrap();
        assert_eq!((root.hilbert(), root.certificate().claim()), (vec![1, 1, 1], claim));
        assert!(root.certificate().perturbation().to_f64() < 0.04);
    }
}

#[test]
fn appendix() {
    assert_dual_basis("appendix", &["1", "x2", "x1 + x2^2", "x1*x2 + x2^3"]);
    let perturbed = system(
        "variables: x1, x2, e11, e12, e21, e22, e23, e24
         x1^2*x2 - x1*x2^2 + e11 + e12*x2; x1^2 - 2*x1*x2 + e12; 2*x1*x2 - x2^2 - x1; 2*x1 - 2*x2;
         x1 - x2^2 + e21 + e22*x2 + e23*x1 + e24*x1*x2; -2*x2 + e22 + x1*e24; e23 + x2*e24; e24",
    );
    let test = |radius: f64| {
        let mut sides = vec![Interval::new(-0.03, 0.05), Interval::new(-radius, radius)];
        sides.resize(8, Interval::new(-0.01, 0.01));
        rump_test(&Evaluator::new(&perturbed).unwrap(), &sides)
    };
    assert!(test(0.04).is_none());
    assert!(test(0.02).unwrap().iter().all(|side| side.lo() <= 0.0 && 0.0 <= side.hi()));

    let (system, _) = example("appendix");
    let root = floats().strongest_claim(Claim::Deflated).certify(&system, &[0.01, 0.002]).unwrap();
    assert_eq!((root.multiplicity(), root.point()), (4, &[0.0, 0.0][..]));
}

#[test]
fn both_theorems_give_a_simple_root_as_polynomials_and_as_evaluators() {
    let mut random = Random(1);
    for name in
        ["running", "overdetermined", "appendix", "mth191", "ojika3", "univariate", "trefoil-polar"]
    {
        let (system, root) = example(name);
        let deflation = exact().deflate(&system, &root).unwrap();
        let pairs = [
            (deflation.system(), deflation.evaluator()),
            (deflation.perturbed_system(), deflation.perturbed_evaluator()),
        ];
        for (polynomials, evaluator) in pairs {
            let (polynomials, evaluator): (_, Evaluator<Number>) =
                (polynomials.unwrap(), evaluator.unwrap());
            let mut solution = root.clone();
            solution.resize(evaluator.dimension(), 0.into());
            assert_simple_root(&polynomials, &solution);
            let at: Vec<Number> = solution.iter().map(|_| random.fraction()).collect();
            for ((equation, value), row) in polynomials
                .equations()
                .iter()
                .zip(evaluator.values(&at))
                .zip(evaluator.jacobian(&at))
            {
                assert_eq!(equation.evaluate(&at), value, "{name}");
                let slope = |k| {
                    row.iter().find(|entry| entry.0 == k).map_or(0.into(), |entry| entry.1.clone())
                };
                assert!(
                    (0..at.len()).all(|k| equation.derivative(k).evaluate(&at) == slope(k)),
                    "{name}"
                );
            }
        }
        let start: Vec<f64> =
            random.near(&root, -4).iter().map(|x| f64::from_number(x).unwrap()).collect();
        let end = newton(&deflation.evaluator().unwrap(), &start).nth(3).unwrap();
        assert!(
            end.iter()
                .zip(&root)
                .all(|(x, truth)| (x - f64::from_number(truth).unwrap()).abs() < 1e-12),
            "{name}"
        );
    }
}

type Size = (usize, usize);

/// Name, multiplicity, the paper's integration matrix and Macaulay's. DZ2's multiplicity and
/// Cyclic 9's Macaulay matrix are misprinted there.
const TABLE: [(&str, usize, Size, Size); 12] = [
    ("cmbs1", 11, (33, 23), (105, 56)),
    ("cmbs2", 8, (21, 17), (60, 35)),
    ("mth191", 4, (10, 9), (30, 20)),
    ("decker2", 4, (5, 5), (20, 15)),
    ("ojika2", 2, (6, 5), (12, 10)),
    ("ojika3", 4, (24, 9), (60, 35)),
    ("kss5", 16, (569, 69), (630, 252)),
    ("caprasse", 4, (34, 13), (60, 35)),
    ("cyclic9", 4, (369, 33), (495, 220)),
    ("dz1", 131, (1450, 524), (4004, 1365)),
    ("dz2", 16, (73, 33), (360, 165)),
    ("dz3", 5, (14, 8), (30, 21)),
];

#[test]
fn table_of_sizes_and_agreement_of_the_methods() {
    for (name, multiplicity, integration, macaulay) in TABLE {
        let (system, root) = example(name);
        let run = |method| {
            // Sparse exact elimination gets through the largest matrices sooner than an SVD.
            match exact().method(method).structure_at(&system, &root, 0.0) {
                Ok(structure) => (structure.hilbert(), last_size(&structure)),
                Err(_) => {
                    let structure = Analyzer::<Complex<f64>, Fast>::new()
                        .method(method)
                        .structure(&system, &root)
                        .unwrap();
                    (structure.hilbert(), last_size(&structure))
                }
            }
        };
        let (hilbert, size) = run(Method::Pair);
        assert_eq!(hilbert.iter().sum::<usize>(), multiplicity, "{name}");
        assert!(size.0 <= integration.0 && size.1 <= integration.1, "{name}: {size:?}");
        assert_eq!(run(Method::Integration).0, hilbert, "{name}");
        assert_eq!(run(Method::Macaulay), (hilbert, macaulay), "{name}");
    }
}

#[test]
fn trefoil() {
    let (curve, origin) = example("trefoil");
    let g = multizero::polar_equation(&curve, &origin).unwrap();
    assert_eq!(g, polynomial(&curve, "18*x*y^2 - 6*x^3"));
    let f = curve.equations()[0].clone();
    let jacobian = f.derivative(0) * g.derivative(1) - f.derivative(1) * g.derivative(0);
    let system = System::new(["x", "y"], [f, g]).unwrap();
    let structure = exact().structure(&system, &origin).unwrap();
    let phi = "y^3 + 3/8*y^4 + 1/8*x^2*y^2 + 3/8*x^4";
    assert!(structure.multiplicity() == 9 && is_dual(&structure, phi));
    let form = structure.try_ring().unwrap().normal_form(&jacobian).unwrap();
    let terms = form
        .into_iter()
        .zip(structure.try_ring().unwrap().basis())
        .map(|(c, b)| Number::from(c) * polynomial(&system, phi).coefficient(b));
    assert_eq!(terms.fold(Number::from(0), |sum, term| sum + term), 54.into());
    for degree in
        [exact().degree(&system, &origin).unwrap(), floats().degree(&system, &origin).unwrap()]
    {
        assert_eq!((degree.positive, degree.negative, degree.degree), (6, 3, 3));
    }
    assert_eq!(exact().branches(&curve, &origin).unwrap().half_branches, 6);
    let numbers = exact().milnor(&curve, &origin).unwrap();
    assert_eq!((numbers.milnor, numbers.tjurina), (4, 4));
}
