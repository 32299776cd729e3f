//! A line of output says no more than is proved.

use serde_json::json;

use crate::run;

/// The cells of the table's first row.
fn first_row(system: &str, flags: &[&str]) -> Vec<String> {
    let done = run(&[&["solve", "-"], flags].concat(), system);
    let row = done.out.lines().nth(1).unwrap_or_else(|| panic!("{}", done.err));
    row.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(String::from).collect()
}

#[test]
fn interval_coefficients_show_their_width() {
    let row = first_row("x^2 - [1.9, 2.1]", &["--box=[0, 2]"]);
    let (middle, radius) = row[0].split_once(" ± ").unwrap();
    let [middle, radius] = [middle, radius].map(|text| text.parse::<f64>().unwrap());
    assert!(middle - radius <= 1.9f64.sqrt() && 2.1f64.sqrt() <= middle + radius && radius < 0.05);
}

#[test]
fn a_radius_holds_around_the_printed_digits() {
    for digits in ["--digits=3", "--digits=12"] {
        let row = first_row("sin(x)^2", &["--box=[3, 4]", digits]);
        let radius: f64 = row[4].rsplit(' ').next().unwrap().parse().unwrap();
        assert!((row[0].parse::<f64>().unwrap() - std::f64::consts::PI).abs() <= radius, "{row:?}");
    }
}

#[test]
fn a_root_is_not_shown_as_real_when_it_is_not() {
    for size in ["1e-14", "1e-40"] {
        let row = first_row(&format!("x^2 - 2 - {size}*i"), &[]);
        assert!(row[0].ends_with("*i") && row[2] != "yes", "{row:?}");
    }
    assert!(run(&["solve", "-", "--box=[3, 4]"], "sin(x)^2").out.contains("`?` means"));
}

#[test]
fn roots_that_are_proved_distinct_are_never_merged() {
    let close = "(x - 1)^2*(x - 1 - 1/10^13)^2";
    for job in ["certify", "structure", "degree"] {
        let words = [job, "-", "--json", "--point=1", "--point=1 + 1/10^13", "--point=1"];
        let roots = run(&words, close).roots();
        assert_eq!(json!([roots[1]["same_as"], roots[2]["same_as"]]), json!([null, 0]), "{job}");
    }
}

#[test]
fn singular_points_keep_their_identity_with_few_digits() {
    let words = ["milnor", "-", "--box=[0, 3], [-1, 1]", "--digits=3", "--json"];
    let saved = run(&words, "y^2 - (x^2 - 2)^2*(x - 1.41)^3");
    let roots = saved.roots();
    assert_eq!(
        json!([roots[0]["milnor"], roots[1]["milnor"], roots[1]["same_as"]]),
        json!([2, 1, null])
    );
    let verdict = run(&["verify", "-"], &saved.out);
    assert!(verdict.status == 0 && verdict.out.contains("3 of 3"), "{}", verdict.out);
}

#[test]
fn singular_points_that_count_as_one_are_called_a_cluster() {
    let done = run(
        &["milnor", "-", "--box=[0, 4], [-1, 1]", "--tolerance=1e-6"],
        "((x - 1)*(x - 1.0001))^2 - y^2",
    );
    assert!(
        done.out.contains("outside these radii")
            && done.out.contains("A radius holds all such points"),
        "{}",
        done.out
    );
}

#[test]
fn rounded_digits_do_not_pass_for_exact_ones() {
    for (system, is_rounded) in [("x^2 - 2", true), ("3*x - 1", true), ("(2*x - 3)^2", false)] {
        let table = run(&["solve", "-"], system).out;
        assert!(
            table.contains("Coordinates are rounded") == is_rounded && !table.contains("exact"),
            "{table}"
        );
    }
    assert!(run(&["certify", "-", "--point=1.4"], "(x^2 - 2)^2").out.contains("x ≈ 1.414"));
    assert!(run(&["milnor", "-", "--point=1.414"], "(x^2 - 2)^2").out.contains("x ≈ 1.414"));
}

#[test]
fn a_table_has_only_the_columns_that_tell_something() {
    assert_eq!(first_row("x^2 - 4", &[]), ["-2", "1", "yes", "proved root"]);
    assert_eq!(first_row("x^2 - 4", &["--real"]), ["-2", "1", "proved root"]);
}

#[test]
fn a_tolerance_that_is_relative_is_called_so() {
    for (system, is_relative) in [("0.02*x^2 - 0.04*x + 0.02004", true), ("x^2 + 1", false)] {
        let words = ["solve", "-", "--box=[0, 2]", "--tolerance=5e-5"];
        let saved = run(&[&words[..], &["--json"]].concat(), system).out;
        for text in [run(&words, system).out, run(&["verify", "-"], &saved).out] {
            assert_eq!(text.contains("relative to the largest"), is_relative, "{text}");
        }
    }
}

#[test]
fn no_result_is_printed_twice() {
    let few = run(&["certify", "-", "--point=1e-4", "--point=1", "--point=0"], "x^2*(x - 1)").out;
    assert!(few.starts_with("points 1, 3\n") && few.matches("claim").count() == 2, "{few}");
    assert!(!few.contains("result"), "{few}");
    assert_eq!(run(&["milnor", "-"], "y^2 - x^3").out.matches("A2").count(), 1);
}

#[test]
fn verify_names_what_it_does_not_check() {
    let saved = run(&["certify", "-", "--json", "--point=0", "--point=5"], "x^2");
    let verdict = run(&["verify", "-"], &saved.out).out;
    assert!(verdict.contains("not checked: the status `not_a_root`, in entry 2"), "{verdict}");
}

#[test]
fn an_assumption_goes_to_standard_error() {
    let done = run(&["solve", "-"], "1/2x - 1");
    assert!(
        done.status == 0 && done.err.contains("note: standard input: line 1, column 4"),
        "{}",
        done.err
    );
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let report =
        r#"{"format": 1, "variables": ["\u001b[2J"], "equations": ["\u009b"], "roots": []}"#;
    for (words, input) in [
        (&["certify", "\u{1b}[2J.poly"][..], ""),
        (&["certify", "-", "\u{9b}2J"], ""),
        (&["certify", "-", "--limit", "\u{7}=1"], ""),
        (&["verify", "-"], report),
    ] {
        let done = run(words, input);
        assert_eq!(done.status, 2);
        assert!(!done.err.contains(|c: char| c.is_control() && c != '\n'), "{:?}", done.err);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_cannot_be_written_is_noticed_before_the_input_is_read() {
    let done = run(&["solve", "missing.poly", "-o", "/proc/roots.txt"], "");
    assert!(done.status == 2 && done.err.contains("/proc/roots.txt"), "{}", done.err);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_search_with_its_roots_so_far() {
    use std::io::{BufRead, BufReader, Write};
    let mut child =
        crate::command(&["solve", "-", "--box=[1, 170]", "--json", "-v"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"sin(x^2)").unwrap();
    // The log fills its pipe, so the search cannot end while this waits.
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    log.find(|line| line.starts_with("a root of multiplicity")).unwrap();
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let drain = std::thread::spawn(|| log.count());
    let output = child.wait_with_output().unwrap();
    drain.join().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &report["causes"][0]), (Some(1), &json!("cancelled")));
    assert_eq!(report["roots"][0]["status"], "ok");
}

#[test]
fn a_near_miss_names_the_tolerance_that_finds_it() {
    let (text, region) = ("x^2 + y^2 = 1; x + y = 1.4142135623730951", "--box=[0, 1], [0, 1]");
    let as_written = run(&["solve", "-", region], text);
    assert!(as_written.status == 0 && as_written.out.starts_with("0 roots"), "{}", as_written.out);
    assert!(as_written.out.contains("a near miss at (0.707107, 0.707107)"), "{}", as_written.out);
    let flag = as_written.out.split([' ', ',']).find(|word| word.starts_with("--")).unwrap();
    let measured = run(&["solve", "-", region, flag], text);
    assert!(
        measured.status == 0 && measured.out.contains("proved cluster, radius"),
        "{}",
        measured.out
    );
    assert!(measured.out.contains("no system within 1e-14 has a real root"), "{}", measured.out);
}

#[test]
fn a_message_under_a_tolerance_shows_the_call_as_it_was_written() {
    let done = run(&["solve", "-", "--box=[0, 2]", "--tolerance=1e-6"], "sqrt(2*x - 1)^2 - 1");
    assert!(done.status == 1 && !done.out.contains("sqrt(["), "{}", done.out);
}
