use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use multizero::scalar::{Complex, DoubleDouble};
use multizero::{
    Analyzer, Auto, Branches, Certificate, Deflation, Degree, Error, LocalRing, Progress, Root,
    Structure, System,
};

use crate::support::*;

#[test]
fn results_cross_threads() {
    fn share<T: Send + Sync + 'static>(value: T) -> T {
        std::thread::spawn(|| value).join().unwrap()
    }
    type Others = (
        Structure<Complex<DoubleDouble>>,
        LocalRing<f32>,
        Certificate,
        Deflation,
        Degree,
        Branches,
        Error,
        Analyzer<Auto, Fast>,
    );
    assert!(share(None::<Others>).is_none());
    let root: Root<f64> = share(floats().certify(&system("x^2"), &[1e-3]).unwrap());
    assert_eq!(root.multiplicity(), 2);
}

#[test]
fn results_serialise_and_compare_approximately() {
    let system = system("(x^2 - 2)^2; y - x");
    let [a, b] = [1.414, 1.4143].map(|x| floats().structure(&system, &[x, x]).unwrap());
    approx::assert_relative_eq!(a, b, max_relative = 1e-14);
    approx::assert_abs_diff_ne!(
        a,
        floats().structure(&system, &[-1.414, -1.414]).unwrap(),
        epsilon = 1e-3
    );
    assert_eq!(serde_json::to_value(&a).unwrap()["hilbert"], serde_json::json!([1, 1]));
    assert_eq!(
        serde_json::from_str::<System>(&serde_json::to_string(&system).unwrap()).unwrap(),
        system
    );
}

#[test]
fn an_observer_sees_progress_and_can_cancel() {
    let (system, root) = example("cmbs1");
    let (near, seen) = (Random(1).near(&root, -4), Arc::new(Mutex::new(Vec::new())));
    let log = seen.clone();
    let watcher = move |progress| {
        log.lock().unwrap().push(progress);
        ControlFlow::Continue(())
    };
    floats().observer(watcher).certify(&system, &near).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.iter().any(|progress| matches!(
        progress,
        Progress::Integrated { order: 4, multiplicity: 11, .. }
    )));
    assert!(
        seen.iter().any(|progress| matches!(progress, Progress::Refined { .. }))
            && seen.contains(&Progress::Proving)
    );
    let cancelled =
        Analyzer::<Auto, Fast>::new().observer(|_| ControlFlow::Break(())).certify(&system, &near);
    assert_eq!(cancelled.unwrap_err(), Error::Cancelled);
}

#[test]
fn a_wrong_call_is_an_error() {
    let message = |result: multizero::Result<Structure<f64>>| result.unwrap_err().to_string();
    assert!(message(floats().structure(&system("x; y"), &[0.0])).contains("1 coordinate,"));
    assert!(message(floats().structure(&system("x - i"), &[0.0])).contains("is complex"));
    assert!(message(floats().structure(&system("x - 1e400"), &[0.0])).contains("too large"));
    assert!(message(floats().tolerance(-1.0).structure(&system("x"), &[0.0])).contains("positive"));
    assert!(
        exact()
            .structure(&system("x - sqrt(2)"), &[1.414])
            .unwrap_err()
            .to_string()
            .contains("not rational")
    );
    assert!(matches!(
        exact().structure(&system("x^2 - 2"), &[1.414]),
        Err(Error::Undecided { .. })
    ));
}

#[cfg(feature = "nalgebra")]
#[test]
fn nalgebra_types_go_in_and_come_out() {
    let structure =
        floats().structure(&system("x^2; y"), &nalgebra::Vector2::new(1e-4, 0.0)).unwrap();
    let matrix = nalgebra::DMatrix::from(
        &structure.try_ring().unwrap().multiplication_matrices().next().unwrap(),
    );
    assert_eq!(matrix, nalgebra::DMatrix::from_row_slice(2, 2, &[0.0, 0.0, 1.0, 0.0]));
    assert_eq!(multizero::linalg::Matrix::from(&matrix).as_slice(), [0.0, 0.0, 1.0, 0.0]);
}

#[cfg(feature = "faer")]
#[test]
fn faer_types_go_in_and_come_out() {
    let structure = floats().structure(&system("x^2; y"), &faer::col![1e-4, 0.0]).unwrap();
    let matrix =
        faer::Mat::from(&structure.try_ring().unwrap().multiplication_matrices().next().unwrap());
    assert_eq!(matrix, faer::mat![[0.0, 0.0], [1.0, 0.0]]);
    assert_eq!(multizero::linalg::Matrix::from(&matrix).as_slice(), [0.0, 0.0, 1.0, 0.0]);
}
