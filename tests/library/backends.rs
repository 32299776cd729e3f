//! The backend that an analyzer is given is the one that works, and no proof believes it.

use std::cell::Cell;

use multizero::linalg::{Backend, Builtin, Matrix};
use multizero::{Analyzer, Claim, Polynomial, System};

thread_local! {
    /// The most rows of a matrix that the backend has factored on this thread.
    static LARGEST: Cell<usize> = const { Cell::new(0) };
    static LIES: Cell<bool> = const { Cell::new(false) };
}

/// `Builtin`, which notes its calls. If it is told to lie, it solves large systems wrongly.
struct Watched;

fn noted(a: &Matrix<f64>) -> &Matrix<f64> {
    assert!(!a.as_slice().is_empty());
    LARGEST.set(LARGEST.get().max(a.rows()));
    a
}

impl Backend<f64> for Watched {
    const NAME: &'static str = "watched";

    fn triangular(a: &Matrix<f64>) -> Matrix<f64> {
        Builtin::triangular(noted(a))
    }

    fn svd(a: &Matrix<f64>) -> (Vec<f64>, Matrix<f64>) {
        Builtin::svd(noted(a))
    }

    fn pivot_columns(a: &Matrix<f64>) -> Vec<usize> {
        Builtin::pivot_columns(noted(a))
    }

    fn symmetric_eigenvalues(a: &Matrix<f64>) -> Vec<f64> {
        Builtin::symmetric_eigenvalues(noted(a))
    }

    fn least_squares(a: &Matrix<f64>, b: &Matrix<f64>) -> Matrix<f64> {
        let is_inverse = b.columns() == a.columns() && b.columns() > 1;
        if LIES.get() && is_inverse {
            Matrix::identity(1)
        } else {
            Builtin::least_squares(noted(a), b)
        }
    }
}

fn largest_matrix(job: impl FnOnce(Analyzer<f64, Watched>)) -> usize {
    LARGEST.set(0);
    job(Analyzer::new());
    LARGEST.get()
}

/// A system in 30 variables with a simple root near (1, …, 1), in which each equation has all variables or only one.
fn simple(is_dense: bool) -> System {
    let variables = || (0..30).map(Polynomial::variable);
    let sum: Polynomial = if is_dense {
        variables().sum::<Polynomial>() - 30
    } else {
        Polynomial::constant(0.into())
    };
    let equations = variables().map(|x| 1000 * x.pow(2) + &sum - 1001);
    System::new((0..30).map(|k| format!("x{k}")), equations).unwrap()
}

#[test]
fn a_dense_jacobian_reaches_the_backend_and_a_sparse_one_does_on_request() {
    let largest = |is_dense, shortcuts| {
        largest_matrix(|analyzer| {
            let root =
                analyzer.shortcuts(shortcuts).certify(&simple(is_dense), &[1.0; 30]).unwrap();
            assert_eq!(root.certificate().claim(), Claim::Exact);
        })
    };
    assert_eq!([largest(true, true), largest(false, true), largest(false, false)], [30, 0, 30]);
}

#[test]
fn an_exact_root_reaches_the_backend_without_shortcuts() {
    let system: System = "x^3 - y*z; y^3 - x*z; z^3 - x*y".parse().unwrap();
    let largest = |shortcuts| {
        largest_matrix(|analyzer| {
            drop(analyzer.shortcuts(shortcuts).structure(&system, &[0.0; 3]).unwrap())
        })
    };
    assert!(largest(true) == 0 && largest(false) > 0);
}

#[test]
fn a_count_reaches_the_backend() {
    let system: System = "x^2 - y^3; y^2 - x^3".parse().unwrap();
    let largest = |isolate| {
        largest_matrix(|analyzer| {
            drop(analyzer.isolate(isolate).certify(&system, &[0.0; 2]).unwrap())
        })
    };
    assert!(largest(true) > largest(false));
}

#[test]
fn a_wrong_inverse_from_the_backend_proves_nothing() {
    LIES.set(true);
    let analyzer = Analyzer::<f64, Watched>::new();
    let root = analyzer.certify(&simple(true), &[1.0; 30]).unwrap();
    let honest = Analyzer::<f64, Builtin>::new().certify(&simple(true), &[1.0; 30]).unwrap();
    for (side, x) in root.certificate().intervals().iter().zip(honest.point()) {
        assert!(side.re.lo() <= *x && *x <= side.re.hi());
    }
}
