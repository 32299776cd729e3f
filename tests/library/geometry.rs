use std::f64::consts::TAU;

use multizero::formats::draw_branches;
use multizero::linalg::{Backend, Exact};
use multizero::scalar::{Complex, Rational, Scalar};
use multizero::{Analyzer, Auto, Error, Polynomial, System};

use crate::support::*;

const ROOTS: [&str; 6] = ["cmbs1", "mth191", "ojika3", "dz2", "kss5", "overdetermined"];

#[test]
fn multiplication_matrices_commute() {
    for name in ROOTS {
        let (system, root) = example(name);
        let matrices: Vec<_> = exact()
            .structure(&system, &root)
            .unwrap()
            .try_ring()
            .unwrap()
            .multiplication_matrices()
            .collect();
        for (a, b) in matrices.iter().flat_map(|a| matrices.iter().map(move |b| (a, b))) {
            assert_eq!(Exact::product(a, b), Exact::product(b, a), "{name}");
        }
    }
}

#[test]
fn the_normal_form_respects_products() {
    let mut random = Random(11);
    for name in ROOTS {
        let (system, root) = example(name);
        let (structure, numerical) = (
            exact().structure(&system, &root).unwrap(),
            floats().structure(&system, &root).unwrap(),
        );
        let [p, q] = [0; 2].map(|_| random.polynomial(root.len()));
        let form = |p: &Polynomial| structure.try_ring().unwrap().normal_form(p).unwrap();
        assert_eq!(
            form(&(&p * &q)),
            structure.try_ring().unwrap().multiply(&form(&p), &form(&q)),
            "{name}"
        );
        let member = &p * &system.equations()[0];
        assert!(
            structure.try_ring().unwrap().contains(&member).unwrap()
                && numerical.try_ring().unwrap().contains(&member).unwrap()
        );
        let outsider = member + offsets(&root)[0].clone();
        assert!(
            !structure.try_ring().unwrap().contains(&outsider).unwrap()
                && !numerical.try_ring().unwrap().contains(&outsider).unwrap()
        );
    }
}

#[test]
fn socle_table_and_border() {
    let system = system("x^2; x*y; y^3");
    let structure = exact().structure(&system, &[0.0, 0.0]).unwrap();
    let text = |list: &[Polynomial<Rational>]| {
        list.iter().map(|p| p.map(|c| c.clone().into()).to_text(&["x", "y"])).collect::<Vec<_>>()
    };
    assert_eq!(text(&structure.try_ring().unwrap().socle()), ["x", "y^2"]);
    assert_eq!(
        text(&structure.try_ring().unwrap().multiplication_table()[2]),
        ["y", "0", "y^2", "0"]
    );
    assert_eq!(
        text(&structure.try_ring().unwrap().border_relations()),
        ["x^2", "x*y", "x*y^2", "y^3"]
    );
}

fn winding_number(system: &System, radius: f64) -> i64 {
    let [f, g] = [0, 1].map(|e| system.equations()[e].map(|c| f64::from_number(c).unwrap()));
    let at = |turn: f64| {
        let point = [radius * (TAU * turn).cos(), radius * (TAU * turn).sin()];
        Complex::new(f.evaluate(&point), g.evaluate(&point))
    };
    ((0..4000)
        .map(|k| (at(f64::from(k + 1) / 4000.0) / at(f64::from(k) / 4000.0)).arg())
        .sum::<f64>()
        / TAU)
        .round() as i64
}

#[test]
fn in_the_plane_the_degree_is_a_winding_number() {
    let mut degrees = std::collections::BTreeSet::new();
    for seed in 0..40 {
        // Products of lines with distinct slopes, so the root is isolated and the circle may be any.
        let mut random = Random(seed);
        let mut slopes: Vec<i64> = (-5..=5).collect();
        let mut form = |_| {
            let lines: Vec<i64> = (0..random.between(1, 4))
                .map(|_| slopes.swap_remove(random.index(slopes.len())))
                .collect();
            let line = |slope: i64| {
                Polynomial::variable(1)
                    - Polynomial::variable(0).map(|c: &multizero::Number| c * &fraction(slope, 2))
            };
            let product = lines
                .iter()
                .map(|&slope| line(slope))
                .fold(Polynomial::constant(1.into()), |a, b| a * b);
            product + Polynomial::variable(random.index(2)).pow(lines.len() as u32 + 1)
        };
        let system = System::new(["x", "y"], [form(0), form(1)]).unwrap();
        let (proved, numerical) = (
            exact().degree(&system, &[0.0, 0.0]).unwrap(),
            Analyzer::<multizero::scalar::DoubleDouble, Fast>::new()
                .degree(&system, &[1e-9, 2e-9])
                .unwrap(),
        );
        assert_eq!(
            [proved.degree, numerical.degree],
            [winding_number(&system, 1e-4); 2],
            "seed {seed}"
        );
        assert!(proved.site.is_proved() && !numerical.site.is_proved());
        degrees.insert(proved.degree);
    }
    assert!(degrees.len() >= 4);
}

const CURVES: [(&str, usize); 8] = [
    ("y^2 - x^2*(x + 1)", 4),
    ("y^2 - x^3", 2),
    ("y^2 - x^2*(x - 1)", 0),
    ("x^2 + y^2", 0),
    ("y^2 - x^4 + y^4", 4),
    ("(x^2 + y^2)^3 - 4*x^2*y^2", 8),
    ("y - x^2", 2),
    ("x^2 + y^2 + z^2 + 4*x; x^2 + 2*x + y^2", 4),
];

#[test]
fn half_branches_at_exact_rough_and_irrational_points() {
    for (equations, count) in CURVES {
        let curve = system(equations);
        for root in ["1/3, -2/7, 1", "sqrt(2)/2, 1/3, 0"] {
            let root = &point(root)[..curve.variables().len()];
            let moved = System::new(
                curve.variables(),
                curve.equations().iter().map(|f| f.substitute(&offsets(root))),
            )
            .unwrap();
            for near in [root.to_vec(), Random(2).near(root, -5)] {
                let found = Analyzer::<Auto, Fast>::new()
                    .branches(&moved, &near)
                    .unwrap_or_else(|error| panic!("{equations} at {near:?}: {error}"));
                assert_eq!(found.half_branches, count, "{equations}");
            }
        }
    }
}

#[test]
fn a_critical_point_off_the_curve_leaves_it_smooth() {
    let circle = system("(x - 100)^2 + (y - 100)^2 - 1");
    assert_eq!(
        Analyzer::<Auto, Fast>::new()
            .branches(&circle, &[100.7071, 100.7071])
            .unwrap()
            .half_branches,
        2
    );
}

#[test]
fn a_picture_marks_each_half_branch() {
    for (equations, count) in &CURVES[..7] {
        let curve = system(equations);
        let svg = draw_branches(&curve, &exact().branches(&curve, &[0.0, 0.0]).unwrap()).unwrap();
        assert_eq!(
            (svg.matches("class=\"branch\"").count(), svg.matches("class=\"point\"").count()),
            (*count, 1),
            "{equations}"
        );
    }
}

#[test]
fn milnor_and_tjurina_numbers() {
    for (equation, expected) in
        [("x^2 + y^3", (2, 2)), ("x^5 + y^5 + x^2*y^2", (11, 10)), ("y - x^2", (0, 0))]
    {
        for near in [[0.0, 0.0], [1e-6, -2e-6]] {
            let numbers = Analyzer::<Auto, Fast>::new().milnor(&system(equation), &near).unwrap();
            assert_eq!((numbers.milnor, numbers.tjurina), expected, "{equation}");
        }
    }
}

#[test]
fn input_that_does_not_fit_is_named() {
    let auto = Analyzer::<Auto, Fast>::new();
    assert!(
        auto.degree(&system("x^2 + i*y; y^2"), &[0.0, 0.0])
            .unwrap_err()
            .to_string()
            .contains("a coefficient is complex")
    );
    assert!(
        auto.degree(&system("x^2 + y"), &[0.0, 0.0])
            .unwrap_err()
            .to_string()
            .contains("as many equations as variables")
    );
    assert!(
        auto.branches(&system("x; y"), &[0.0, 0.0])
            .unwrap_err()
            .to_string()
            .contains("one equation fewer")
    );
    assert!(
        auto.degree(&system("[-1, 2]*x; y"), &[0.0, 0.0])
            .unwrap_err()
            .to_string()
            .contains("interval")
    );
    for near in [[0.0, 0.0], [0.5, 0.250_001]] {
        let error = auto.branches(&system("(y - x^2)^2*(x + y)"), &near).unwrap_err();
        assert!(
            matches!(error, Error::NotIsolated { .. }) && error.to_string().contains("not reduced"),
            "{error}"
        );
    }
}
