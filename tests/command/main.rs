//! The command, run as a user runs it.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn roots(&self) -> Value {
        serde_json::from_str::<Value>(&self.out).unwrap()["roots"].clone()
    }
}

fn command(words: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_multizero"));
    command.args(words).current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/systems"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run(words: &[&str], input: &str) -> Run {
    let mut child = command(words).spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

#[test]
fn the_main_job_prints_structure_root_and_box() {
    let done = run(&["certify", "cmbs1.poly"], "");
    assert_eq!(done.status, 0);
    for part in [
        "11 (depth 4, breadth 3)",
        "1, 3, 3, 3, 1",
        "d_y*d_z + d_x^3",
        "x = 0",
        "this point alone",
        "exact.",
    ] {
        assert!(done.out.contains(part), "{part} in {}", done.out);
    }
}

#[test]
fn every_precision_backend_and_method_agrees() {
    for precision in ["auto", "f64", "dd", "rational"] {
        for (backend, method) in
            [("faer", "pair"), ("nalgebra", "integration"), ("nalgebra", "macaulay")]
        {
            for point in ["--point=1e-5, 1.00002, -1e-5", "--point=1e-5*i, 1.00002, -1e-5"] {
                let root = &run(
                    &[
                        "certify",
                        "mth191.poly",
                        "--json",
                        point,
                        "--precision",
                        precision,
                        "--backend",
                        backend,
                        "--method",
                        method,
                    ],
                    "",
                )
                .roots()[0];
                assert_eq!(
                    (&root["hilbert"], &root["certificate"]["claim"]),
                    (&json!([1, 2, 1]), &json!("exact"))
                );
                assert_eq!(root["precision"], precision.replace("auto", "f64"));
                assert_eq!(root["point"], json!([["0", "0"], ["1", "0"], ["0", "0"]]));
            }
        }
    }
}

#[test]
fn a_saved_report_verifies_until_it_is_changed() {
    let saved = run(&["certify", "inexact.poly", "--isolate", "--json"], "").out;
    assert_eq!(run(&["verify", "-"], &saved).status, 0);
    let changed = run(&["verify", "-"], &saved.replace("\"multiplicity\":3", "\"multiplicity\":4"));
    assert!(changed.status == 1 && changed.out.contains("NOT verified"));
    assert_eq!(
        run(&["verify", "-"], &run(&["structure", "running.poly", "--json"], "").out).status,
        1
    );
    assert_eq!(run(&["verify", "running.poly"], "").status, 2);
}

#[test]
fn deflated_systems_read_back_with_a_simple_root() {
    for flags in [
        &[][..],
        &["--perturbed"],
        &["--early"],
        &["--format=phcpack"],
        &["--precision=f64", "--perturbed"],
    ] {
        for name in ["ojika3.poly", "caprasse.poly"] {
            let file = run(&[&["deflate", name], flags].concat(), "").out;
            assert_eq!(
                run(&["certify", "-", "--json"], &file).roots()[0]["multiplicity"],
                1,
                "{name} {flags:?}"
            );
        }
    }
}

#[test]
fn the_nearby_system_has_the_root_exactly() {
    let nearby =
        run(&["certify", "inexact.poly", "--perturbed", "--json"], "").roots()[0]["system"].clone();
    let root = &run(&["certify", "-", "--json"], nearby.as_str().unwrap()).roots()[0];
    assert_eq!(
        (&root["multiplicity"], &root["certificate"]["claim"]),
        (&json!(3), &json!("exact"))
    );
}

#[test]
fn many_points_keep_their_order_and_are_grouped() {
    let file = "x^2*(x - 1); y\npoint: 1e-5, 0\npoint: 7, 7\npoint: 1.001, 0\npoint: -1e-5, 1e-5\npoint: 1e-6*i, 0";
    let done = run(&["certify", "-", "--json"], file);
    let column = |key: &str| {
        done.roots().as_array().unwrap().iter().map(|root| root[key].clone()).collect::<Value>()
    };
    assert_eq!(
        (done.status, column("multiplicity"), column("same_as")),
        (1, json!([2, null, 1, 2, 2]), json!([null, null, null, 0, 0]))
    );
    assert_eq!(column("status")[1], "not_a_root");
    let table = run(&["certify", "-"], file).out;
    assert!(
        table
            .lines()
            .any(|line| line.starts_with("1,4,5") && line.contains("multiplicity 2, proved root")),
        "{table}"
    );
}

#[test]
fn geometry_commands() {
    assert_eq!(run(&["degree", "trefoil-polar.poly", "--json"], "").roots()[0]["degree"], 3);
    assert_eq!(run(&["branches", "viviani.poly", "--json"], "").roots()[0]["branches"], 4);
    assert!(run(&["milnor", "cusp.poly"], "").out.contains("proved in exact arithmetic"));
    assert!(run(&["degree", "dz3.poly"], "").out.contains("proved"));
    assert!(run(&["degree", "dz3.poly", "--precision=f64"], "").out.contains("numerical"));
}

#[test]
fn wrong_calls_and_files_end_with_status_2_and_a_cause() {
    for (words, input, cause) in [
        (&["certify", "-"][..], "x^2;\ny +* 1;\npoint: 0, 0", "line 2, column 4"),
        (&["certify", "-"], "x^2", "there is no point"),
        (&["certify", "-"], "(x+y+z)^100000", "limit"),
        (&["certify", "missing.poly"], "", "missing.poly"),
        (&["certify", "cmbs1.poly", "--point=1, 2"], "", "coordinates"),
        (&["certify", "cmbs1.poly", "--tolerance=-1"], "", "tolerance"),
        (&["certify", "cmbs1.poly", "--limit", "speed=3"], "", "no limit called"),
        (&["certify", "cmbs1.poly", "--limit", "file-bytes=10"], "", "file size"),
        (&["degree", "caprasse.poly"], "", "complex"),
        (&["branches", "cmbs1.poly"], "", "one equation fewer"),
    ] {
        let done = run(words, input);
        assert!(
            done.status == 2 && done.err.contains(cause) && done.out.is_empty(),
            "{words:?}: {}",
            done.err
        );
    }
}

#[test]
fn outputs_are_whole_or_untouched_and_never_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["curve.poly", "curve.svg"]
        .map(|name| folder.path().join(name).to_str().unwrap().to_string());
    let curve = "y^2 - x^3\npoint: 0, 0";
    [(&input, curve), (&output, "old")]
        .into_iter()
        .for_each(|(path, text)| std::fs::write(path, text).unwrap());
    let content = |path: &str| std::fs::read_to_string(path).unwrap();
    assert_eq!(
        (run(&["branches", &input, "--svg", &input], "").status, content(&input)),
        (2, curve.into())
    );
    assert_eq!(
        (
            run(&["branches", &input, "--svg", &output, "--point=9, -9"], "").status,
            content(&output)
        ),
        (1, "old".into())
    );
    assert_eq!(run(&["branches", &input, "--svg", &output], "").status, 0);
    assert!(
        content(&output).ends_with("</svg>\n") && folder.path().read_dir().unwrap().count() == 2
    );
}

#[test]
fn a_closed_pipe_is_quiet() {
    let mut child = command(&["structure", "-", "--json"]).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"x^2\npoint: 0").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn help_has_examples_and_shells_get_completions() {
    assert!(run(&["--help"], "").out.contains("Examples:"));
    assert!(run(&["completions", "bash"], "").out.contains("--isolate"));
}

#[test]
fn digits_are_printed_and_verified() {
    let digits = "1.414213562373095048801688724209698078569671875376948073176680";
    let input = "(x^2 - 2)^2\npoint: 1.414";
    assert!(run(&["certify", "-", "--digits=61"], input).out.contains(&digits[..60]));
    let saved = run(&["certify", "-", "--digits=400", "--json"], input);
    let printed = saved.roots()[0]["point"][0][0].as_str().unwrap().to_owned();
    assert!(printed.starts_with(&digits[..58]) && printed.len() > 395, "{printed}");
    assert_eq!(run(&["verify", "-"], &saved.out).status, 0);
    assert_eq!(run(&["certify", "-", "--digits=0"], input).status, 2);
}

#[test]
fn verbose_tells_why_a_candidate_fell_and_leaves_the_report_alone() {
    let input = "(x - 1)^2*(x - 1.0001)^2\npoint: 1.0000001";
    let [quiet, verbose] =
        [&["structure", "-"][..], &["structure", "-", "--verbose"]].map(|words| run(words, input));
    assert!(quiet.err.is_empty() && quiet.out == verbose.out);
    assert!(verbose.err.contains("candidate [1, 1] is confirmed"), "{}", verbose.err);
    let cluster = run(&["structure", "-", "-v"], "x^2 - 1/10^8\npoint: 0.003");
    assert!(cluster.err.contains("its defects stall"), "{}", cluster.err);
}

#[test]
fn a_curve_of_roots_reports_its_point_and_dimension() {
    let input = "(x^2 - y)*(x + 3); (x^2 - y)*y\npoint: 2, 4.000001";
    let done = run(&["certify", "-", "--json"], input);
    let root = &done.roots()[0];
    assert_eq!((done.status, &root["status"]), (1, &json!("not_isolated")));
    assert_eq!((&root["dimension"], &root["proved"]), (&json!(1), &json!(false)));
    let [x, y] = [0, 1].map(|k| root["point"][k][0].as_str().unwrap().parse::<f64>().unwrap());
    assert!((x * x - y).abs() < 1e-13);
}

#[test]
fn solve_prints_a_line_for_each_root() {
    let done = run(&["solve", "-"], "(x^2 + 1)^3*(x - 1)*(x - 1 - 1/10^20)");
    let lines = Vec::from_iter(
        done.out.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")),
    );
    let table = [
        "x multiplicity Hilbert real evidence",
        "-i 3 1 1 1 no proved root",
        "i 3 1 1 1 no proved root",
    ];
    assert_eq!((done.status, &lines[..3]), (0, &table.map(String::from)[..]));
    assert_eq!(
        lines[3..5],
        ["1 1 1 yes proved root", "1.00000000000000000001 1 1 yes proved root"]
    );
    assert!(lines[6].starts_with("4 roots found, 8 with multiplicity. Complete"));
}

#[test]
fn solve_succeeds_just_when_the_list_is_complete() {
    let none = run(&["solve", "-", "--json", "--box=[0, 1]"], "x^2 + 1\nbox: [5, 6]");
    let verified = run(&["verify", "-"], &none.out);
    assert_eq!((none.status, none.roots(), verified.status), (0, json!([]), 0));
    assert!(verified.out.contains("no other real root with x ∈ [0, 1]"));

    let pole = run(&["solve", "-", "--box=[-2, 2]"], "(1 - cos(x))/x^2 - x");
    assert!(
        pole.status == 1
            && pole.out.contains("NOT complete")
            && pole.out.contains("`1/x` has a pole")
            && pole.out.contains("of the box's volume is settled")
    );
    let saved = run(&["solve", "-", "--json", "--box=[-2, 2]"], "(1 - cos(x))/x^2 - x").out;
    assert!(
        run(&["verify", "-"], &saved)
            .out
            .contains("not checked: that all other roots lie in the unresolved")
    );
}

#[test]
fn solve_takes_inequalities_and_named_sides_and_marks_poses() {
    let done =
        run(&["solve", "-", "--box=t = [0, 2*pi], p = [-2, 2]"], "sin(t); p = cos(t); p > 0");
    assert!(done.status == 0 && done.out.contains("2 roots found"), "{}", done.out);
    assert!(
        done.out.contains("same pose as row 1") && done.out.contains("that meets the inequalities")
    );
    assert!(run(&["solve", "-", "--box=[0, 2]"], "sqrt(x) - x").out.contains("none"));
}

#[test]
fn a_missing_point_or_box_gets_a_hint() {
    for (job, hint) in
        [("certify", "`multizero solve`"), ("solve", "--box=\"[-10, 10], [-10, 10]\" for x, y")]
    {
        let done = run(&[job, "-"], "x - y; x*sin(y)");
        assert!(done.status == 2 && done.err.contains(hint), "{}", done.err);
    }
}

#[test]
fn solve_draws_curves_roots_and_what_is_unresolved() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("roots.svg");
    let words = ["solve", "-", "--box=[-3, 3], [-3, 3]", "--svg", file.to_str().unwrap()];
    assert_eq!(run(&words, "x*(x - 2); x*(y^2 - 1)^2").status, 1);
    let svg = std::fs::read_to_string(&file).unwrap();
    let count = |class: &str| svg.matches(&format!("class=\"{class}\"")).count();
    assert!([count("curve"), count("root")] == [2, 2] && (1..=16).contains(&count("unresolved")));
    assert_eq!(run(&["solve", "-", "--svg", file.to_str().unwrap()], "x^2").status, 2);
}

#[test]
fn solve_needs_no_box_for_polynomials() {
    let system = "x^2 + y^2 = 1; y = x^2 + x*y - 3";
    let [all, real] = [&[][..], &["--real"]]
        .map(|flags| run(&[&["solve", "-", "--json"], flags].concat(), system));
    let count = |done: &Run, is_counted: fn(&Value) -> bool| {
        done.roots().as_array().unwrap().iter().filter(|root| is_counted(root)).count()
    };
    assert_eq!((all.status, count(&all, |_| true)), (0, 4));
    assert_eq!(
        (real.status, count(&real, |_| true)),
        (0, count(&all, |root| root["real"] == true))
    );
    assert_eq!([all, real].map(|done| run(&["verify", "-"], &done.out).status), [0, 0]);

    let curve = run(&["solve", "-"], "x*y; x*(y - 1)");
    assert!(
        curve.status == 1 && curve.out.contains("dimension 1 passes through x = 0,"),
        "{}",
        curve.out
    );
    let refused = run(&["solve", "-"], "x^1000 - y; y^1000 - x");
    assert!(refused.status == 2 && refused.err.contains("1000000 paths"), "{}", refused.err);
}

#[test]
fn milnor_takes_complex_points_and_branches_real_ones_with_no_box() {
    for (job, points) in [("milnor", 4), ("branches", 2)] {
        let done = run(&[job, "-", "--json"], "y*(x^2 + 1)*(x^2 - 2)");
        assert_eq!((done.status, done.roots().as_array().unwrap().len()), (0, points));
        assert_eq!(run(&["verify", "-"], &done.out).status, 0);
    }
}

#[test]
fn a_critical_point_does_not_pass_for_the_singular_one() {
    let curve = "variables: x, y\ny^2 + log(x) - (x - 1) + (x - 1)^2";
    let saved = run(&["milnor", "-", "--json", "--box=[0.1, inf], [-1, 1]"], curve).out;
    let mut report: Value = serde_json::from_str(&saved).unwrap();
    let critical =
        run(&["solve", "-", "--json", "--box=[0.4, 0.6], [-1, 1]"], "1/x - 3 + 2*x; 2*y");
    report["roots"][0] = json!({"status": "not_a_root", "singular_point": critical.roots()[0]});
    (report["complete"], report["unresolved"]) = (json!(true), json!([]));
    let verdict = run(&["verify", "-"], &report.to_string());
    assert!(verdict.out.contains("lacks a root near (1, 0)"), "{}", verdict.out);
}

#[test]
fn milnor_and_branches_find_their_points_in_a_box() {
    let curve = "y^2 - x^2*(x - 1)^3\nbox: [-2, 2], [-2, 2]";
    for (job, key, expected) in [("milnor", "milnor", [1, 2]), ("branches", "branches", [0, 2])] {
        let done = run(&[job, "-", "--json"], curve);
        let answers =
            Vec::from_iter(done.roots().as_array().unwrap().iter().map(|root| root[key].clone()));
        assert_eq!((done.status, answers), (0, expected.map(Value::from).to_vec()));
    }
    let smooth = run(&["milnor", "-", "--box=[2, 3], [-9, 9]"], curve);
    assert!(smooth.status == 0 && smooth.out.contains("no real singular point"));
    assert_eq!(run(&["milnor", "-", "--box=[-1, 1], [-1, 1]"], "(x - y)^2").status, 1);
}

#[test]
fn a_report_starts_with_its_answer_and_fits_a_screen() {
    let report = run(&["certify", "lecerf.poly"], "").out;
    let labels = Vec::from_iter(report.lines().take(3).map(|line| line[..18].trim()));
    assert_eq!(labels, ["multiplicity", "Hilbert function", "claim"]);
    assert!(report.lines().count() <= 24 && report.lines().all(|line| line.chars().count() < 100));
    assert!(
        report.contains("18 in all: the JSON report of `structure`") && !report.contains('/'),
        "{report}"
    );
}

#[test]
fn numbers_that_stand_together_have_one_style() {
    for (input, shown) in [
        ("2*x - 11; 4*y - 11", ["x = 5.5", "y = 2.75"]),
        ("2*x - 11; 3*y - 8", ["x = 11/2", "y = 8/3"]),
    ] {
        let report = run(&["certify", "-", "--point=5.5, 2.7", "--precision=rational"], input).out;
        assert!(shown.iter().all(|line| report.contains(line)), "{report}");
    }
}

#[test]
fn messages_say_each_thing_once_and_exactly() {
    for (job, input) in [("certify", "x*y; x^2*y"), ("milnor", "x^2*y^2"), ("certify", "x*y")] {
        let report = run(&[job, "-", "--point=0, 0"], input).out;
        assert_eq!(report.matches("isolated").count(), 1, "{report}");
    }
    let small = run(&["structure", "lecerf.poly", "--limit", "memory-bytes=100"], "").out;
    assert!(small.contains("memory limit of 100 bytes"), "{small}");
    assert!(run(&["certify", "-", "--point=0"], "a; b2^2").err.contains("2 variables: a, b2"));
}

#[test]
fn the_point_decides_between_a_label_and_a_variable() {
    let milnor =
        |point| run(&["milnor", "-", "--json", point], "p = q^3").roots()[0]["milnor"].clone();
    assert_eq!([milnor("--point=0"), milnor("--point=0, 0")], [2, 0]);
}

#[cfg(unix)]
mod manual;
#[cfg(unix)]
mod outputs;
mod parameters;
mod statements;
