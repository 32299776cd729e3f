//! The answer is the root nearest to the point, or there is none. Roots are known by construction.

use multizero::scalar::Scalar;
use multizero::{Analyzer, Auto, Error, Number, Polynomial, System};

use crate::support::*;

struct Case {
    system: System,
    root: Vec<Number>,
    multiplicity: usize,
    point: Vec<Number>,
}

fn constant(value: &Number) -> Polynomial {
    Polynomial::constant(value.clone())
}

/// Equations in sheared offsets from the root, mixed, and a point `10^exponent` off.
fn case(
    random: &mut Random,
    root: Vec<Number>,
    powers: &[u32],
    exponent: i64,
    mut cofactor: impl FnMut(&mut Random, usize, &[Polynomial]) -> Polynomial,
) -> Case {
    let u = random.mixed(&offsets(&root));
    let equations: Vec<Polynomial> =
        (0..root.len()).map(|k| u[k].pow(powers[k]) * cofactor(random, k, &u)).collect();
    Case {
        system: System::new(names(root.len()), random.mixed(&equations)).unwrap(),
        multiplicity: powers.iter().product::<u32>() as usize,
        point: random.near(&root, exponent),
        root,
    }
}

fn root_and_powers(random: &mut Random, least: i64, most: i64) -> (Vec<Number>, Vec<u32>) {
    (0..random.between(least, most))
        .map(|_| (random.fraction(), random.between(1, 3) as u32))
        .unzip()
}

/// No answer may be wrong, and so that silence cannot pass, nine in ten must be given.
fn assert_nearest(kind: fn(&mut Random) -> Case) {
    let count = crate::support::cases("MULTIZERO_SEARCH_CASES", 20);
    let mut answers = 0;
    for seed in 0..count {
        let Case { system, root, multiplicity, point } = kind(&mut Random(seed));
        let found = match Analyzer::<Auto, Fast>::new().structure(&system, &point) {
            Ok(found) => found,
            Err(Error::Undecided { .. } | Error::Limit(_)) => continue,
            Err(error) => panic!("seed {seed}: {error}\n{system}"),
        };
        assert_eq!(found.multiplicity(), multiplicity, "seed {seed}\n{system}");
        for ((found, truth), start) in found.reported_point().iter().zip(&root).zip(&point) {
            let allowed = (start - truth).magnitude() / 100.0 + 1e-15 * truth.magnitude();
            assert!((found - truth).magnitude() <= allowed, "seed {seed}: {found} for {truth}");
        }
        answers += 1;
    }
    assert!(10 * answers >= 9 * count, "{answers} answers to {count} cases");
}

fn clustered(random: &mut Random) -> Case {
    let (root, powers) = root_and_powers(random, 1, 2);
    let (spacing, closer) = (-random.between(2, 7), random.between(2, 5));
    case(random, root, &powers, spacing - closer, |random, k, u| {
        let places: &[i64] = [&[1][..], &[-1, 2], &[1, 1], &[]][random.index(3 + k)];
        places.iter().fold(constant(&1.into()), |product, &place| {
            product * (&u[k] - &constant(&(power_of_ten(spacing) * place.into())))
        })
    })
}

#[test]
fn among_clustered_roots() {
    assert_nearest(clustered);
}

#[test]
fn far_from_the_origin() {
    assert_nearest(|random| {
        let (root, powers) = root_and_powers(random, 1, 2);
        let root = root.iter().map(|x| x + &power_of_ten(random.between(2, 6))).collect();
        let exponent = -random.between(4, 8);
        case(random, root, &powers, exponent, |random, k, u| {
            u[k].pow(random.between(1, 8) as u32) - constant(&1.into())
        })
    });
}

#[test]
fn beside_a_curve() {
    assert_nearest(|random| {
        let (root, powers) = root_and_powers(random, 2, 2);
        let (spacing, closer) = (-random.between(2, 6), random.between(3, 6));
        let bend = constant(&random.between(-1, 1).into());
        case(random, root, &powers, spacing - closer, |_, _, u| {
            &u[0] + &(&bend * &u[1].pow(2)) - constant(&power_of_ten(spacing))
        })
    });
}

#[test]
fn with_high_powers() {
    assert_nearest(|random| {
        let (root, power) = (vec![random.fraction()], random.between(8, 30) as u32);
        let exponent = -random.between(3, 9);
        case(random, root, &[power], exponent, |random, _, u| {
            (&u[0] - &constant(&1.into())).pow(random.between(5, 20) as u32)
        })
    });
}

#[test]
fn after_shifting_and_rescaling() {
    assert_nearest(|random| {
        let Case { system, root, multiplicity, point } = clustered(random);
        // The old variable x is y/scale − shift.
        let changes: Vec<(Number, Number)> = (0..root.len())
            .map(|_| (power_of_ten(random.between(-8, 8)), random.between(-50, 50).into()))
            .collect();
        let old: Vec<Polynomial> = (changes.iter().enumerate())
            .map(|(k, (scale, shift))| Polynomial::variable(k).map(|c| c / scale) - constant(shift))
            .collect();
        let equations: Vec<_> = (system.equations().iter())
            .map(|f| f.substitute(&old) * constant(&power_of_ten(random.between(-20, 20))))
            .collect();
        let [root, point] = [root, point].map(|point| {
            point.iter().zip(&changes).map(|(x, (scale, shift))| &(x + shift) * scale).collect()
        });
        let system = System::new(system.variables(), equations).unwrap();
        Case { system, root, multiplicity, point }
    });
}

#[test]
fn typed_systems_get_their_own_nearest_root() {
    for (equations, at, root, multiplicity) in [
        ("(x - 100)^10 - 1", "101.00001", "101", 1),
        ("(x - 3)*(x - 3.001)*(x - 3.002)*(x - 3.003)", "3.00199", "3.002", 1),
        ("(x - 1)^2*(x - 1 - 1/10^9)", "1.00000000001", "1", 2),
        ("(x + y^2 - 1e-5)*x; (x + y^2 - 1e-5)*y^2", "1e-7, 3e-7", "0, 0", 2),
        ("(x - 1)*(x - 1.000001); (x - 1)*(y - 2)^3", "1.0000010000001, 2", "1.000001, 2", 3),
    ] {
        let found = Analyzer::<Auto, Fast>::new().certify(&system(equations), &point(at)).unwrap();
        assert_eq!(found.multiplicity(), multiplicity, "{equations}");
        for (found, truth) in found.reported_point().iter().zip(point(root)) {
            assert!((found - &truth).magnitude() < 1e-12, "{equations}: {found}");
        }
    }
}

#[test]
fn f64_does_not_round_exact_input_into_a_farther_multiple_root() {
    for (equation, at, root) in [
        ("(x - 100)^10 - 1", 101.00001, 101.0),
        ("(x - 3)*(x - 3.001)*(x - 3.002)*(x - 3.003)", 3.00199, 3.002),
    ] {
        let found = floats().structure(&system(equation), &[at]).unwrap();
        assert_eq!(found.multiplicity(), 1, "{equation}");
        assert!((found.point()[0] - root).abs() < 1e-9, "{equation}: {:?}", found.point());
    }
}

#[test]
fn long_decimals_count_as_rounded_and_fractions_as_exact() {
    let multiplicity = |equation| {
        let at = point("0.333333336");
        Analyzer::<Auto, Fast>::new().structure(&system(equation), &at).unwrap().multiplicity()
    };
    assert_eq!(multiplicity("x^2 - 0.6666666666666667*x + 0.1111111111111111"), 2);
    assert_eq!(multiplicity("(x - 1/3)^2 - 1/10^17"), 1);
}

#[test]
fn an_unlucky_prime_changes_no_answer() {
    // The two largest primes below 2^62.
    for prime in ["4611686018427387847", "4611686018427387817"] {
        for (equations, multiplicity) in
            [(format!("{prime}*x; y"), 1), (format!("{prime}*x^2 + x^5; y^2/{prime}"), 4)]
        {
            let (system, auto) = (system(&equations), Analyzer::<Auto, Fast>::new());
            assert_eq!(auto.certify(&system, &[0.0; 2]).unwrap().multiplicity(), multiplicity);
            assert_eq!(exact().certify(&system, &[0.0; 2]).unwrap().multiplicity(), multiplicity);
        }
    }
}

#[test]
fn a_slow_machine_gives_the_same_answer() {
    let (system, at) =
        (system("(x^2 - 2)^3*(x - 1.41422); (y - x)^2"), point("1.4142135, 1.4142136"));
    let mut limits = multizero::Limits::default();
    limits.proof_seconds = 1;
    let analyzer = || Analyzer::<Auto, Fast>::new().limits(limits.clone());
    let has_stalled = std::sync::atomic::AtomicBool::new(false);
    // The stall outlasts an attempt, were attempts timed.
    let stalling = analyzer().observer(move |progress| {
        if progress == multizero::Progress::Proving
            && !has_stalled.swap(true, std::sync::atomic::Ordering::Relaxed)
        {
            std::thread::sleep(std::time::Duration::from_millis(1100));
        }
        std::ops::ControlFlow::Continue(())
    });
    let [quick, slow] = [analyzer(), stalling].map(|analyzer| {
        let root = analyzer.certify(&system, &at).unwrap();
        (root.multiplicity(), root.certificate().claim(), root.reported_point())
    });
    assert_eq!(quick, slow);
    assert_eq!(quick.0, 6);
}
