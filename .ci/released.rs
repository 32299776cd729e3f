//! A program written against the first release, commit 934b6e3. It must compile and pass unchanged.
//!
//! It names each public item that needs no feature, and leans on type inference as users do.

use std::ops::ControlFlow;

use multizero::conformance::*;
use multizero::formats::*;
use multizero::linalg::*;
use multizero::scalar::*;
use multizero::*;

fn read<T: std::str::FromStr<Err = Error>>(text: &str) -> T {
    text.parse().unwrap()
}

fn numbers() -> Result<()> {
    let half: Number = Number::from(1) / 2.into();
    let range = Number::interval(&half, &(half.clone() * 3.into() + 1.into())).unwrap();
    assert!(range.contains(&Number::from(2).sqrt().unwrap()) && !range.is_exact());
    assert_eq!(
        Number::complex(half.clone(), 1.into()).parts()[0].as_rational(),
        Some(&read("1/2"))
    );
    assert_eq!(Number::from_float(0.5).map(|x| x.rounded(3)), half.checked_div(&1.into()));
    assert!(
        !Number::i().is_real() && half.real_midpoint().is_some() && half.bounds()[0] > 0.into()
    );
    let third = Rational::from(1) / 3.into();
    assert_eq!(
        (third.abs().to_digits().1, Rational::from_float(2.0).unwrap().to_f64()),
        ("3".into(), 2.0)
    );
    let words: [f64; 2] = (DoubleDouble::from([1.0, 0.0]) / 3.0.into()).into();
    let side = Interval::new(1.0, 2.0) * 2.0.into();
    assert!(
        words[1] != 0.0
            && side.lo() <= 2.0
            && side.hi() >= 4.0
            && Interval::USES_INARI == (side.lo() == 2.0)
    );
    assert!(
        Ball::<DoubleDouble>::symmetric(0.5).radius() >= 0.5
            && <Rational as BoundedError>::ERROR == 0.0
    );
    check_scalar::<Complex<f64>>()
        .and(check_enclosure::<Interval>())
        .and(check_backend::<f64, Borrowed>())
}

/// A backend with the required items alone.
struct Borrowed;

impl<T: Inexact> Backend<T> for Borrowed {
    const NAME: &'static str = "borrowed";
    fn triangular(a: &Matrix<T>) -> Matrix<T> {
        Builtin::triangular(a)
    }
    fn svd(a: &Matrix<T>) -> (Vec<f64>, Matrix<T>) {
        Builtin::svd(a)
    }
    fn pivot_columns(a: &Matrix<T>) -> Vec<usize> {
        Builtin::pivot_columns(a)
    }
    fn symmetric_eigenvalues(a: &Matrix<T>) -> Vec<f64> {
        Builtin::symmetric_eigenvalues(a)
    }
}

/// x² = 4.
struct Four;

impl<S: Real> SquareSystem<S> for Four {
    fn dimension(&self) -> usize {
        1
    }
    fn values(&self, x: &[S]) -> Vec<S> {
        vec![x[0].clone() * x[0].clone() - S::from_integer(4)]
    }
    fn jacobian(&self, x: &[S]) -> Vec<SparseRow<S>> {
        vec![vec![(0, x[0].clone() + x[0].clone())]]
    }
}

struct Origin;

impl Point for Origin {
    fn coordinates(&self) -> Result<Vec<Number>> {
        Ok(vec![0.into(); 2])
    }
}

fn triple_root() -> Result<System> {
    let [x, y] = [0, 1].map(Polynomial::variable);
    let square: Polynomial = [(Monomial::from_exponents(&[0, 2]), 1.into())].into_iter().collect();
    let system = System::new(["x", "y"], [&x - &y + x.pow(2), x.clone() - y.clone() + square])?;
    let f = &system.equations()[0];
    assert_eq!(f.derivative(1).evaluate(&[]), f.coefficient(&Monomial::variable(1)));
    assert_eq!((f.substitute(&[y.clone()]), f.degree(), f.terms().len()), (&y * &y, 2, 3));
    assert!((-f.clone() + f.map(Clone::clone) * Polynomial::constant(1.into())).is_zero());
    let monomial = Monomial::one().times(&vec![(1, 2)].into());
    assert_eq!(
        monomial.divided_by(&Monomial::variable(1)).unwrap().to_text(system.variables()),
        "y"
    );
    assert_eq!((monomial.exponent(1), monomial.degree(), monomial.powers().count()), (2, 2, 1));
    assert!(system.is_real() && f.to_text(&["u", "v"]) == "u - v + u^2");
    Ok(system)
}

fn in_any_precision<T: Precision, B: Backend<T>>(system: &System) -> Result<Root<T>> {
    let analyzer =
        Analyzer::<T, B>::default().tolerance(None).method(Method::Pair).limits(Limits::default());
    let found: Structure<T> = analyzer.structure(system, &[1e-3, -1e-3])?;
    assert_eq!((found.multiplicity(), found.depth(), found.breadth()), (3, 2, 1));
    assert_eq!(found.hilbert(), analyzer.structure_at(found.system(), &Origin, 1e-8)?.hilbert());
    assert_eq!(
        (found.precision(), found.point().len(), found.reported_point().len()),
        (T::NAME, 2, 2)
    );
    let Order { rows: _, columns: _, kept, dropped: _, .. } = found.orders()[2];
    assert!(
        kept.is_some() && found.steps().len() < 99 && found.dual_basis_text(Some(5), 99).is_some()
    );
    let ring: &LocalRing<T> = found.ring();
    let one = ring.normal_form(&Polynomial::constant(1.into()))?;
    assert!(ring.multiply(&one, &one) == one && ring.contains(&system.equations()[0])?);
    let sizes = [ring.basis().len(), ring.dual_basis(99)?.len(), ring.multiplication_table().len()];
    assert!(sizes == [3; 3] && ring.socle().len() == 1 && !ring.border_relations().is_empty());
    assert_eq!(ring.multiplication_matrices().next().unwrap().transposed().row(0).len(), 3);

    let Degree { degree, positive, negative, site, .. } = analyzer.degree(system, &Origin)?;
    assert!(degree == positive as i64 - negative as i64 && Site::precision(&site) == T::NAME);
    let MilnorNumbers { milnor, tjurina, site, .. } =
        analyzer.milnor(&read("x^2 - y^3"), &Origin)?;
    assert_eq!(
        (milnor, tjurina, site.point().len(), site.is_proved()),
        (2, 2, 2, T::EPSILON == 0.0)
    );
    assert_eq!(analyzer.deflate_early(system, &Origin)?.rows().len(), 2);
    let observer = |news| match news {
        Progress::Integrated { order: 99, .. } => ControlFlow::Break(()),
        Progress::Refined { step, .. } if step < 0.0 => ControlFlow::Break(()),
        Progress::Proving => ControlFlow::Continue(()),
        _ => ControlFlow::Continue(()),
    };
    analyzer.observer(observer).strongest_claim(Claim::Exact).isolate(true).certify(system, &Origin)
}

fn deflations(system: &System) -> Result<()> {
    let deflation: Deflation =
        Analyzer::<Auto, Borrowed>::new().deflate(system, &vec![1e-3, 0.0])?;
    assert_eq!(
        (deflation.basis().len(), deflation.system()?.equations().len()),
        (3, deflation.point().len())
    );
    let perturbed: Evaluator<Interval> = deflation.perturbed_evaluator()?;
    assert_eq!(perturbed.dimension(), deflation.perturbed_system()?.variables().len());
    assert!(newton(&deflation.evaluator::<f64>()?, &[0.01, 0.01]).nth(5).unwrap()[0].abs() < 1e-12);
    assert!(
        Evaluator::<f64>::new(system).is_ok()
            && rump_test(&Four, &[Interval::new(1.9, 2.1)]).is_some()
    );
    let Inclusion { unique_in, root, .. } = rump_search::<Interval>(&Four, &[2.0]).unwrap();
    assert!(
        root[0].is_interior_to(&unique_in[0])
            && verified_rank(&Matrix::<Interval>::identity(2)) == 2
    );
    Ok(())
}

fn files(system: &System, root: &Root<f64>) -> Result<()> {
    let limits = Limits::default();
    let problem = Problem::new(system.clone(), vec![read_point("0, 0", &limits)?], Some(0.1))?;
    assert_eq!(read_points(b"0,0", problem.system(), &limits)?, problem.points());
    for format in [Format::Native, Format::Phcpack, Format::Bertini] {
        assert_eq!(
            read_problem(write_problem(&problem, format)?.as_bytes(), &limits)?.system(),
            system
        );
    }
    let node = read("x^2 - y^2");
    let branches: Branches = Analyzer::<Rational, Exact>::new().branches(&node, &Origin)?;
    assert!(branches.half_branches == 4 && draw_branches(&node, &branches)?.contains("svg"));
    assert_eq!(polar_equation(&node, &Origin)?.degree(), 2);

    let entry = Entry::from(root)
        .with_seconds(1.0)
        .with_dual_basis(root)
        .with_same_as(0)
        .with_system("x".into());
    assert_eq!(
        (entry.status(), problem.tolerance(), root.isolation_failure()),
        ("ok", Some(0.1), None)
    );
    let saved = Report::new(system, [entry, Entry::from(&Error::Cancelled)]).to_json();
    let proof: Certificate = verify(saved.as_bytes(), &limits)?.remove(0)?.unwrap();
    assert_eq!(
        (proof.claim(), proof.multiplicity(), proof.hilbert()),
        (Claim::Exact, 3, vec![1; 3])
    );
    assert_eq!(
        (proof.bounds()[0][0].clone(), &proof.perturbed_system()?.0),
        (proof.perturbation().clone(), proof.system())
    );
    let count: &Isolation = proof.isolation().unwrap();
    assert!(
        count.count() == 3
            && count.center().len() == 2
            && count.smallest_radius() < count.largest_radius()
    );
    Ok(())
}

fn main() -> Result<()> {
    numbers()?;
    let system = triple_root()?;
    in_any_precision::<Rational, Exact>(&system)?;
    files(&system, &in_any_precision::<f64, Borrowed>(&system)?)?;
    deflations(&system)?;

    // The precision follows from the result, where the backend does not serve `Auto`.
    let inferred: Structure<Rational> = Analyzer::<_, Exact>::new().structure(&system, &Origin)?;
    let automatic: Root<Complex<DoubleDouble>> =
        Analyzer::<Auto, Builtin>::new().certify(&system, &Origin)?;
    let by_default: Analyzer<f64, Builtin> = Analyzer::default();
    assert_eq!(inferred.hilbert(), automatic.hilbert());
    match by_default.structure(&read("x*y"), &Origin) {
        Err(Error::NotIsolated { proved: true, message: _, .. }) => {}
        other => panic!("{other:?}"),
    }
    println!("the released interface holds");
    Ok(())
}
