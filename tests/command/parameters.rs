//! `--set`, `sweep`, `bifurcations` and `critical`.

use super::run;

#[test]
fn every_command_takes_values() {
    for (command, answer) in [
        ("solve", "2 with multiplicity"),
        ("certify", "2 (depth 1"),
        ("degree", "0 (1 positive"),
        ("milnor", "A1"),
    ] {
        let done = run(&[command, "-", "--set", "k=3"], "(x - k)^2\npoint: 3");
        assert!(
            done.status == 0 && done.out.contains(answer),
            "{command}: {}{}",
            done.out,
            done.err
        );
    }
    let done = run(&["solve", "-"], "x^2 - k");
    assert!(done.err.contains("--set NAME=VALUE"), "{}", done.err);
    assert_eq!(run(&["sweep", "-"], "x^2 - k").status, 2);
}

#[test]
fn a_sweep_prints_a_table_or_csv_and_draws() {
    let words = ["sweep", "-", "--set=k=[-1, 1]", "--steps=3", "--real"];
    let table = "k   roots  x   multiplicity  evidence\n-1  0\n0   1      0   2             proved root\n1   2      -1  1";
    assert!(run(&words, "x^2 - k").out.starts_with(table));
    let csv = "k,x,multiplicity,claim,may_be_outside,roots,complete\n-1,,,,,0,true\n0,0,2,exact,false,1,true\n1,-1,1,exact,false,2,true\n1,1,1,exact,false,2,true\n";
    assert_eq!(run(&[&words[..], &["--csv"]].concat(), "x^2 - k").out, csv);
    let undefined = run(&words, "x - 1/k");
    assert!(undefined.status == 1 && undefined.out.contains("k = 0: this divides by zero"));

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("diagram.svg");
    let drawing = ["sweep", "reactor.poly", "--steps=4", "--svg", file.to_str().unwrap()];
    assert_eq!(run(&[&drawing[..], &["--plot=D"]].concat(), "").status, 2);
    assert_eq!(run(&drawing, "").status, 0);
    assert_eq!(std::fs::read_to_string(&file).unwrap().matches("class=\"root\"").count(), 6);
}

#[test]
fn the_examples_have_their_folds_and_cusps_and_verify() {
    for (words, kind, count) in [
        (&["reactor.poly"][..], "fold", 2),
        (&["reactor.poly", "--set=B=[1, 9]"], "cusp", 1),
        (&["platform.poly", "--set=r2=17"], "fold", 5),
    ] {
        let saved = run(&[&["bifurcations", "--json"], words].concat(), "");
        let kinds = Vec::from_iter(
            saved.roots().as_array().unwrap().iter().map(|root| root["kind"].clone()),
        );
        assert_eq!((saved.status, kinds), (0, vec![kind.into(); count]));
        assert_eq!(run(&["verify", "-"], &saved.out).status, 0);
    }
    assert!(
        run(&["bifurcations", "reactor.poly"], "")
            .out
            .contains("Hopf points are no multiple roots")
    );
}

#[test]
fn critical_marks_what_is_not_proved() {
    let table = "x  y  value  kind     Milnor  type  evidence\n0  0  1      minimum  3       A3    proved\n";
    assert!(run(&["critical", "-"], "V = 1 + x^4 + y^2").out.starts_with(table));
    let done = run(&["critical", "-", "--box=[0, 1]"], "(exp(x) - 2)^3");
    assert!(done.out.contains("saddle  2       A2    numerical, radius"), "{}", done.out);
    assert_eq!(run(&["critical", "-"], "x^2; y^2").status, 2);
}
