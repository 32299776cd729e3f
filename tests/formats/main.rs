//! The readers and writers, through the public interface.

mod assumptions;
mod bertini;
mod encodings;
mod equations;
mod limits;
mod msolve;
mod native;
mod parameters;
mod pasted_points;
mod pasted_systems;
mod phcpack;
mod points;
mod round_trip;
mod writers;

use std::fmt::Debug;

use multizero::formats::{Problem, read_point};
use multizero::{Error, Limits, Number, Result, System};

#[track_caller]
fn problem(text: &str) -> Problem {
    text.parse().unwrap_or_else(|error| panic!("{text:.200}: {error}"))
}

#[track_caller]
fn system(text: &str) -> System {
    problem(text).system().clone()
}

/// The equations as the library prints them, between semicolons.
#[track_caller]
fn equations(text: &str) -> String {
    let system = system(text);
    let texts = system.equations().iter().map(|equation| equation.to_text(system.variables()));
    texts.collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn point(text: &str) -> Vec<Number> {
    read_point(text, &Limits::default()).unwrap()
}

#[track_caller]
fn assert_syntax_error<T: Debug>(result: Result<T>, place: (usize, usize), cause: &str) {
    match result {
        Err(Error::Syntax { line, column, message, .. }) => {
            assert!(message.contains(cause), "wanted {cause:?} in {message:?}");
            assert_eq!((line, column), place, "{message}");
        }
        other => panic!("wanted {cause:?}, got {other:?}"),
    }
}

/// Each text is refused at this line and column, with these words.
#[track_caller]
fn assert_refused(cases: &[(&str, (usize, usize), &str)]) {
    for &(text, place, cause) in cases {
        assert_syntax_error(text.parse::<Problem>(), place, cause);
    }
}
