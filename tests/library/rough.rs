//! From rough points, and the ends that are no root.

use multizero::scalar::{Complex, DoubleDouble, Precision, Scalar};
use multizero::{Analyzer, Auto, Claim, Error, Limits, Method, Number, Polynomial, System};

use crate::support::*;

const SINGULARITIES: [(&str, &[usize]); 8] = [
    ("x^3; y", &[1, 1, 1]),
    ("x^5; y - x^2", &[1, 1, 1, 1, 1]),
    ("x*y; x^2 - y^2", &[1, 2, 1]),
    ("x*y; x^2 + y^3", &[1, 2, 1, 1]),
    ("x^2; y^4", &[1, 2, 2, 2, 1]),
    ("3*x^2*y; x^3 + 5*y^4", &[1, 2, 3, 2, 2, 1]),
    ("x^2; y^2; z", &[1, 2, 1]),
    ("x^3 - y*z; y^3 - x*z; z^3 - x*y", &[1, 3, 3, 3, 1]),
];

/// The singularity moved, in curved coordinates, with its equations mixed.
fn disguised(equations: &str, random: &mut Random) -> (System, Vec<Number>) {
    let plain = system(equations);
    let root: Vec<Number> = plain.variables().iter().map(|_| random.fraction()).collect();
    let mut coordinates = random.mixed(&offsets(&root));
    let bend = fraction(random.between(-2, 2), 5);
    coordinates[1] = &coordinates[1] + &coordinates[0].pow(2).map(|c| c * &bend);
    let moved: Vec<Polynomial> =
        plain.equations().iter().map(|f| f.substitute(&coordinates)).collect();
    (System::new(plain.variables(), random.mixed(&moved)).unwrap(), root)
}

fn error<T: Precision>(found: &[T], truth: &[Number]) -> f64 {
    found
        .iter()
        .zip(truth)
        .map(|(x, truth)| (&x.to_number().unwrap() - truth).magnitude())
        .fold(0.0, f64::max)
}

#[test]
fn the_hilbert_function_survives_disguise_scaling_and_noise() {
    for seed in 0..64 {
        let (mut random, (equations, hilbert)) = (Random(seed), SINGULARITIES[seed as usize % 8]);
        let (system, root) = disguised(equations, &mut random);
        let exponent = random.between(-9, -4);
        let (near, units): (_, Vec<Number>) = (
            random.near(&root, exponent),
            root.iter().map(|_| power_of_ten(3 * random.between(-1, 1))).collect(),
        );
        let scaled: Vec<Polynomial> = units
            .iter()
            .enumerate()
            .map(|(k, unit)| Polynomial::variable(k).map(|c: &Number| c / unit))
            .collect();
        let rescale = |f: &Polynomial| {
            f.substitute(&scaled) * Polynomial::constant(power_of_ten(random.between(-9, 9)))
        };
        let system =
            System::new(system.variables(), system.equations().iter().map(rescale)).unwrap();
        let near: Vec<Number> = near.iter().zip(&units).map(|(x, unit)| x * unit).collect();
        let found = Analyzer::<Auto, Fast>::new().certify(&system, &near).unwrap_or_else(|error| {
            panic!(
                "seed {seed}: {error}\n{system}\n{}",
                near.iter().map(Number::to_string).collect::<Vec<_>>().join(", ")
            )
        });
        assert_eq!(
            (&found.hilbert()[..], found.certificate().claim()),
            (hilbert, Claim::Exact),
            "seed {seed}"
        );
    }
}

#[test]
fn the_three_methods_agree_on_the_local_ring() {
    for seed in 0..16 {
        let mut random = Random(seed);
        let (system, root) = disguised(SINGULARITIES[seed as usize % 8].0, &mut random);
        let pair = exact().structure(&system, &root).unwrap();
        for method in [Method::Integration, Method::Macaulay] {
            let other = exact().method(method).structure(&system, &root).unwrap();
            let relations = other
                .try_ring()
                .unwrap()
                .border_relations()
                .into_iter()
                .map(|relation| relation.map(|c| c.clone().into()).substitute(&offsets(&root)));
            assert!(
                relations.into_iter().all(|relation| pair
                    .try_ring()
                    .unwrap()
                    .contains(&relation)
                    .unwrap()),
                "seed {seed}"
            );
            let numerical =
                floats().method(method).structure(&system, &random.near(&root, -6)).unwrap();
            assert_eq!(
                (other.hilbert(), numerical.hilbert()),
                (pair.hilbert(), pair.hilbert()),
                "seed {seed}"
            );
            assert!(
                system.equations().iter().all(|f| numerical
                    .try_ring()
                    .unwrap()
                    .contains(f)
                    .unwrap())
            );
        }
    }
}

#[test]
fn convergence_is_quadratic_down_to_full_precision() {
    for name in ["griewank-osborne", "ojika1", "mth191", "caprasse", "dz3"] {
        let (system, root) = example(name);
        let structure = Analyzer::<Complex<DoubleDouble>, Fast>::new()
            .structure(&system, &Random(7).near(&root, -4))
            .unwrap();
        let steps = structure.steps();
        assert!(
            (2..=5).contains(&steps.len())
                && steps.windows(2).all(|pair| pair[1] <= 30.0 * pair[0].powi(2) + 1e-29),
            "{name}: {steps:?}"
        );
        assert!(error(structure.point(), &root) < 1e-28, "{name}");
    }
}

#[test]
fn an_exact_root_is_that_root_however_near_the_next() {
    for gap in ["1e-6", "1e-12", "1e-40"] {
        let system = system(&format!("(x - 1)^2*(x - 1 - {gap}) + y - x; y - x"));
        assert_eq!(floats().structure(&system, &[1.0, 1.0]).unwrap().multiplicity(), 2, "{gap}");
    }
    assert_eq!(
        floats()
            .structure(&system("(x - sqrt(2))*(x - sqrt(2) - 1e-12)"), &point("sqrt(2)"))
            .unwrap()
            .multiplicity(),
        1
    );
}

#[test]
fn a_perturbation_above_rounding_needs_a_tolerance() {
    let system = system("(x - 1)^2 + 1e-8; y - x");
    let Err(Error::Undecided { message, candidates, .. }) =
        floats().structure(&system, &[1.001, 1.0])
    else {
        panic!()
    };
    assert!(message.contains("tolerance") && candidates.contains(&vec![1, 1]));
    assert_eq!(
        floats().tolerance(1e-7).structure(&system, &[1.001, 1.0]).unwrap().multiplicity(),
        2
    );
    assert!(floats().tolerance(1e-11).structure(&system, &[1.001, 1.0]).is_err());
}

#[test]
fn a_tolerance_gives_the_highest_multiplicity_in_any_units() {
    for exponent in 3..9 {
        let system = system(&format!("x^2 - 1e-{exponent}*x; y^2 - 1e-{exponent}*y"));
        assert_eq!(
            floats().tolerance(2e-3).structure(&system, &[0.0, 0.0]).unwrap().multiplicity(),
            4,
            "{exponent}"
        );
    }
    let cusp =
        floats().tolerance(1e-3).branches(&system("y^2 - x^3 - 0.0001*x^2"), &[0.0, 0.0]).unwrap();
    assert_eq!(cusp.half_branches, 2);
}

#[test]
fn auto_goes_on_where_f64_blurs_two_roots() {
    let auto = Analyzer::<Auto, Fast>::new();
    for (equation, near) in
        [("(x - 100)^3*(x - 101)^4", 100.000_001), ("(x - 1)^3*(x - 1.01)^4", 1.000_000_01)]
    {
        assert_eq!(
            auto.certify(&system(equation), &[near]).unwrap().multiplicity(),
            3,
            "{equation}"
        );
        assert_eq!(auto.degree(&system(equation), &[near]).unwrap().degree, 1, "{equation}");
    }
    assert_eq!(auto.structure(&system("(x - 1)^20"), &[1.000_000_01]).unwrap().multiplicity(), 20);
}

#[test]
fn a_flat_root_is_not_taken_for_a_curve() {
    let found = floats()
        .structure(&system("y - x^10; y^10"), &[0.001, 0.001])
        .map(|structure| structure.multiplicity());
    assert!(matches!(found, Ok(100) | Err(Error::Undecided { .. })), "{found:?}");
}

#[test]
fn a_simple_root_beside_a_multiple_one_stays_simple() {
    let structure =
        floats().structure(&system("x^3*(x - 0.01); y - x"), &[0.010_000_01, 0.01]).unwrap();
    assert_eq!(structure.multiplicity(), 1);
}

#[test]
fn ill_conditioned_and_far_roots_stay_simple() {
    let nearly_parallel = system("x + y - 2; x + (1 + 1e-9)*y - 2 - 1e-9/3 + 1e-12*x^2");
    assert_eq!(floats().certify(&nearly_parallel, &[1.668, 0.332]).unwrap().multiplicity(), 1);
    let near_infinity = system("x*y - 1; x^3*y^2 + y^2 - 30000*x*y + 1");
    assert_eq!(floats().certify(&near_infinity, &[29_999.0, 3.3334e-5]).unwrap().multiplicity(), 1);
}

#[test]
fn a_surface_of_roots_is_seen_long_before_bezouts_bound() {
    let sphere = "(x^2 + y^2 + z^2 - 3)";
    let surface = system(&format!("{sphere}*(x^30 + 2); {sphere}*(y^30 + 2); {sphere}*(z^30 + 2)"));
    assert!(matches!(
        floats().structure(&surface, &[1.000_001, 0.999_998, 1.0]),
        Err(Error::NotIsolated { proved: false, .. })
    ));
}

#[test]
fn a_deep_root_is_found_past_its_many_shallower_candidates() {
    let chain = (1..9).map(|k| format!("x{k}^2 - x{};", k + 1)).collect::<String>() + "x9^2";
    let near = Random(4).near(&vec![0.into(); 9], -6);
    assert_eq!(floats().structure(&system(&chain), &near).unwrap().multiplicity(), 512);
}

#[test]
fn high_degrees_are_scaled() {
    assert_eq!(floats().certify(&system("x^200 - 2"), &[1.0035]).unwrap().multiplicity(), 1);
    assert_eq!(floats().certify(&system("(x^60 - 1)^2"), &[1.000_001]).unwrap().multiplicity(), 2);
}

#[test]
fn refinement_does_not_wander_to_a_far_root() {
    for (equations, at) in [
        ("x^2 + y^2 - 1; x - y", [30.0, -40.0]),
        ("x - 1; y^2", [2.0, 0.0]),
        ("x^2 + 1; y", [0.0, 0.0]),
    ] {
        assert!(
            matches!(floats().structure(&system(equations), &at), Err(Error::NotARoot(_))),
            "{equations}"
        );
    }
}

#[test]
fn a_curve_of_roots_is_not_isolated_and_says_how_surely() {
    let is_proved = |equations, at: &[f64]| match floats().structure(&system(equations), at) {
        Err(Error::NotIsolated { proved, .. }) => proved,
        other => panic!("{equations}: {other:?}"),
    };
    assert!(is_proved("x*y; x*(y - x^2)", &[0.0, 0.0]) && is_proved("x^2 - y; z^2", &[0.0; 3]));
    assert!(!is_proved("(x^2 + y^2 - 1)*x; (x^2 + y^2 - 1)*(y + 2)", &[0.600_01, 0.800_02]));
}

#[test]
fn limits_end_the_work() {
    let (system, root) = example("dz1");
    let limited = |change: fn(&mut Limits)| {
        let mut limits = Limits::default();
        change(&mut limits);
        let analyzer = floats().limits(limits);
        match analyzer.structure(&system, &root).and_then(|root| analyzer.ring(&root).map(drop)) {
            Err(Error::Limit(message)) => message,
            other => panic!("{other:?}"),
        }
    };
    assert!(limited(|limits| limits.multiplicity = 100).contains("multiplicity limit of 100"));
    assert!(limited(|limits| limits.memory_bytes = 10_000).contains("memory limit"));
    assert!(limited(|limits| limits.seconds = 0).contains("time limit"));
}

#[test]
fn irrational_roots_of_special_structure_are_proved_nearby() {
    for (seed, equations) in (0..).zip([
        "x^4; x^2*y + y^4; z - x*y",
        "x*y; x^2 + y^5",
        "3*x^2*y; x^3 + 5*y^4",
        "x^2; y^2; z^3",
    ]) {
        let (plain, mut root) = disguised(equations, &mut Random(seed));
        let shift = offsets(&point("sqrt(2)/4"));
        let system =
            System::new(plain.variables(), plain.equations().iter().map(|f| f.substitute(&shift)))
                .unwrap();
        let hilbert = exact().structure(&plain, &root).unwrap().hilbert();
        root[0] += "sqrt(2)/4".parse().unwrap();
        let analyzer = Analyzer::<Auto, Fast>::new().strongest_claim(Claim::Nearby);
        let found = analyzer.certify(&system, &Random(seed).near(&root, -6)).unwrap();
        assert_eq!(
            (found.certificate().claim(), found.certificate().hilbert()),
            (Claim::Nearby, hilbert),
            "{equations}"
        );
        assert!(found.certificate().perturbation().to_f64() < 1e-9, "{equations}");
    }
}

#[test]
fn long_fractions_and_gaussian_roots_are_reconstructed() {
    for root in ["1234567890123456789012345/9876543210987654321098767, 1/3", "2/7 - 3/5*i, 1 + i"] {
        let root = point(root);
        let [x, y] = &offsets(&root)[..] else { unreachable!() };
        let system = System::new(["x", "y"], [x.pow(2) - y.clone(), y * x]).unwrap();
        let found =
            Analyzer::<Auto, Fast>::new().certify(&system, &Random(3).near(&root, -5)).unwrap();
        assert_eq!((found.multiplicity(), found.certificate().claim()), (3, Claim::Exact));
        assert_eq!(found.certificate().perturbed_system().unwrap().1, root);
    }
}

#[test]
fn dense_tables_lift_from_primes_and_floats_agree_with_them() {
    let mut random = Random(5);
    let mut form = |degree| {
        let linear = |_| {
            (0..3)
                .map(|k| (multizero::Monomial::variable(k), Number::from(random.between(-9, 9))))
                .collect::<Polynomial>()
                .pow(degree)
        };
        (0..6).map(linear).fold(Polynomial::zero(), |sum, power| sum + power)
    };
    let system = System::new(names(3), [0; 3].map(|_| form(3) + form(4))).unwrap();
    let (lifted, direct) = (
        exact().structure(&system, &[0.0; 3]).unwrap(),
        exact().structure_at(&system, &[0.0; 3], 0.0).unwrap(),
    );
    assert_eq!(lifted.hilbert(), [1, 3, 6, 7, 6, 3, 1]);
    assert_eq!(
        lifted.try_ring().unwrap().border_relations(),
        direct.try_ring().unwrap().border_relations()
    );
    let numerical = floats().structure(&system, &[1e-6, -2e-6, 1e-6]).unwrap();
    let basis = numerical.try_ring().unwrap().basis();
    assert!(
        basis.iter().all(|b| b.powers().all(
            |(k, _)| basis.contains(&b.divided_by(&multizero::Monomial::variable(k)).unwrap())
        ))
    );
    assert!(
        system.equations().iter().all(|f| numerical.try_ring().unwrap().contains(f).unwrap())
            && numerical.hilbert() == lifted.hilbert()
    );
}

/// Each equation is a combination of the `parts`, by one row of `mix`.
fn multiplicity_of_mix<const N: usize>(
    parts: [&str; N],
    mix: [[&str; N]; N],
    point: [f64; N],
) -> usize {
    let equation = |row: [&str; N]| {
        Vec::from_iter(row.iter().zip(parts).map(|(c, part)| format!("({c})*({part})"))).join(" + ")
    };
    let system = system(&mix.map(equation).join("; "));
    Analyzer::<Auto, Fast>::new().structure(&system, &point).unwrap().multiplicity()
}

#[test]
fn a_high_power_does_not_hide_the_linear_equations_mixed_with_it() {
    let parts =
        ["(x + y - 4*(z + 4/5))^7*(7/5 + z/2)", "-4*y - 2/3*(z + 4/5)", "x - 2/3*y + z + 4/5"];
    let mix = [["-1", "1/2", "-3/2"], ["0", "-4/3", "-3"], ["2", "3", "-1/2"]];
    assert_eq!(multiplicity_of_mix(parts, mix, [0.00086, 0.00078, -0.79907]), 7);

    let parts = ["(x + 3 + 2*(y - 4/7))^12*(5/7 + y/2)", "-2*(x + 3) - (y - 4/7)"];
    assert_eq!(
        multiplicity_of_mix(parts, [["-2", "-1"], ["0", "-2"]], [-3.0000073, 0.5714365]),
        12
    );
}

#[test]
fn a_lower_structure_in_the_blur_of_a_root_is_not_reported() {
    let parts = [
        "(-4*(x + 7/3) - 2/3*(y + 9/5) - (z - 1)/2)^3*(1 + z)/2",
        "(4*(y + 9/5) - 2/3*(z - 1))^3",
        "((x + 7/3)/2 - 3/2*(y + 9/5) + z - 1)^3",
    ];
    let mix = [["0", "0", "-1"], ["-1", "4/3", "-2"], ["-1", "-1", "-1"]];
    assert_eq!(multiplicity_of_mix(parts, mix, [-2.33677765, -1.79328057, 0.99142635]), 27);
}

#[test]
fn errors_stay_small_through_the_orders_of_a_large_structure() {
    let system =
        system("(x + y/3 - z/5)^7 + y^8; (y + z/3 - x/5)^7 + z^8; (z + x/3 - y/5)^7 + x^8");
    let found = Analyzer::<f64, Fast>::new().structure(&system, &[1e-6, 2e-6, -1e-6]).unwrap();
    assert_eq!(found.multiplicity(), 343);
}
