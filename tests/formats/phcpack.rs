//! PHCpack's files.

use multizero::Limits;
use multizero::formats::read_points;

use crate::{assert_refused, point, problem, system};

/// A solution list that announces `count` solutions.
fn list(count: usize, solutions: &[&str]) -> String {
    let solution = |coordinates| {
        format!(
            "solution 1 :    start residual :  1.0E-16\nt :  1.00E+00   0.00E+00\nm : 2\n\
            the solution for t :\n{coordinates}\n== err :  1.0E-15 = rco :  1.0E-01 = res : 0 ==\n"
        )
    };
    let solutions: String = solutions.iter().map(solution).collect();
    format!("\nTHE SOLUTIONS :\n\n{count} 2\n==========\n{solutions}")
}

#[test]
fn variables_come_in_order_of_appearance() {
    let read = system(" 2\n y**2\n - 1.5E+00*x;\n(1 + 2*I)*xy*i;\n\nTITLE : it's [free] text");
    assert_eq!(read, system("variables: y, x, xy\ny^2 - 1.5x; (i - 2)*xy"));
}

#[test]
fn only_the_announced_equations_count() {
    assert_eq!(system("1 2\nx - y;\n\nz - 1;"), system("x - y"));
}

#[test]
fn coordinates_are_named_and_may_be_called_t_or_m() {
    let solutions = list(2, &[" m : 1.0E+00 0.0\n t : -2.5E-01 3.0", " t : 4 0\n m : 5 0"]);
    let read = problem(&format!("2\nt^2;\nm;\n{solutions}"));
    assert_eq!(read.points(), [point("-1/4 + 3i, 1"), point("4, 5")]);
}

#[test]
fn the_last_list_counts_as_far_as_it_announces() {
    let lists = list(1, &["x : 1 0\ny : 1 0"]) + &list(1, &["y : 3 0\nx : 2 0", "remark : none"]);
    assert_eq!(problem(&format!("2\nx;y;{lists}")).points(), [point("2, 3")]);
    let alone = read_points(lists.as_bytes(), &system("x; y"), &Limits::default());
    assert_eq!(alone, Ok(vec![point("2, 3")]));
}

#[test]
fn the_blackbox_solver_s_final_lists_are_joined() {
    let at = |x: usize| list(1, &[&format!("x : {x} 0\ny : 0 0")]);
    let timing = |stage: &str| format!("\nTIMING INFORMATION for {stage}\n");
    let start =
        [at(9), timing("Construction of Start System"), at(0), timing("stable continuation")];
    let one_task = [at(8), timing("continuation"), at(1), timing("Solving the polynomial system")];
    let many_tasks = [timing("continuation"), at(1), at(2), timing("root refinement")];
    let higher_precision =
        [timing("continuation"), at(1), at(2), timing("Solving the polynomial system")];
    for (rest, count) in [(&one_task[..], 2), (&many_tasks, 3), (&higher_precision, 3), (&[], 1)] {
        let read = problem(&format!("2\nx;y;{}{}", start.concat(), rest.concat()));
        assert_eq!(read.points(), Vec::from_iter((0..count).map(|x| [x.into(), 0.into()])));
    }
}

#[test]
fn damaged_files_are_refused() {
    let with = |count, solution| format!("2\nx;y;{}", list(count, &[solution]));
    assert_refused(&[
        ("3\nx;y;", (1, 1), "announces 3 equations, but the file has 2"),
        ("1 3\nx + y;", (1, 1), "announces 3 variables, but the file has 2"),
        ("1\nx + y", (2, 6), "`;`"),
        ("1\nx;\nthe solution for t :\nx : 1 0", (3, 1), "heading"),
        (&with(usize::MAX, "x : 1 0\ny : 1 0"), (5, 1), "but the file has 1"),
        (&with(1, "x : 1 0"), (10, 1), "`y` is missing"),
        (&with(1, "x : 1 0\nx : 1 0"), (10, 1), "`x` is given twice"),
        (&with(1, "x : 1 0\ny : 1 0\nz : 1 0"), (13, 1), "more variables"),
        (&with(1, "x : 1 0\ny : NaN 0"), (12, 5), "`NaN`"),
        (&with(1, "x : 1 0\ny : 1"), (12, 5), "imaginary part"),
    ]);
}
