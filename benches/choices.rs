//! Scalar × backend × method on the paper's twelve systems. Filter as in `-- f64/faer/pair`.

mod support;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use multizero::linalg::{Backend, Builtin, Exact, Faer, Nalgebra};
use multizero::scalar::{Complex, DoubleDouble, Precision, Rational};
use multizero::{Analyzer, Method};
use support::Case;

fn methods<T: Precision, B: Backend<T>>(criterion: &mut Criterion, case: &Case) {
    // `structure_at` runs the method alone, with no refinement by the pair method before it.
    let threshold = 4.0 * T::EPSILON.sqrt();
    for (label, method) in [
        ("pair", Method::Pair),
        ("integration", Method::Integration),
        ("macaulay", Method::Macaulay),
    ] {
        // Ten runs of one of these take minutes.
        let is_too_slow =
            case.name == "dz1" && method != Method::Pair && (T::NAME, B::NAME) != ("f64", "faer");
        let analyzer = Analyzer::<T, B>::new().method(method);
        if !is_too_slow
            && (T::EPSILON > 0.0
                || Analyzer::<T, B>::new().structure_at(&case.system, &case.root, 0.0).is_ok())
        {
            criterion.bench_function(
                &format!("{}/{}/{label}/{}", T::NAME, B::NAME, case.name),
                |bencher| {
                    bencher.iter(|| {
                        analyzer.structure_at(&case.system, &case.root, threshold).unwrap()
                    });
                },
            );
        }
    }
}

macro_rules! floats {
    ($criterion:ident, $case:ident, $($scalar:ty),*) => {{$(
        methods::<$scalar, Faer>($criterion, $case);
        methods::<$scalar, Nalgebra>($criterion, $case);
        methods::<$scalar, Builtin>($criterion, $case);
    )*}};
}

fn choices(criterion: &mut Criterion) {
    for case in &support::examples(support::TWELVE) {
        if case.is_real() {
            floats!(criterion, case, f32, f64, DoubleDouble);
            methods::<Rational, Exact>(criterion, case);
        } else {
            floats!(criterion, case, Complex<f32>, Complex<f64>, Complex<DoubleDouble>);
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(50)).measurement_time(Duration::from_millis(200));
    targets = choices
}
criterion_main!(benches);
