//! Points in tables and in JSON.

use multizero::formats::read_points;
use multizero::{Limits, Number, Result};

use crate::{assert_syntax_error, point, system};

fn read(text: &str) -> Result<Vec<Vec<Number>>> {
    read_points(text.as_bytes(), &system("x; y"), &Limits::default())
}

#[test]
fn tables_in_every_layout_give_the_same_points() {
    for text in [
        "0.1,-2\n3,4i",
        "0.1; -2;\n;;\n3; 4i;\n",
        "0.1\t−2\n3\t0 + 4*I",
        "  1e-1   -2.0\n  3 (0+4j)",
        "(0.1, -2)\n(3, 4im)",
        "y,x\n-2,0.1\n4i,3",
        "\"X\",\"Y\"\n\"0.1\",\"-2\"\n\"3\",\"4i\"",
        "sep=;\nRoots of run 7\n\n;y;note;x\n0;-2;\"a; b\";0.1\n1;4i;;3",
        "# y x\n-2 0.1\n# a remark\n4i 3",
        "# x and y of each root\n0.1,-2\n3,4i",
    ] {
        assert_eq!(read(text), Ok(vec![point("1/10, -2"), point("3, 4i")]), "{text}");
    }
}

#[test]
fn one_variable_has_one_value_a_line() {
    let read = read_points(b"2\n1 + i\n", &system("x"), &Limits::default());
    assert_eq!(read, Ok(vec![point("2"), point("1 + i")]));
}

#[test]
fn doubtful_tables_name_their_cause() {
    for (text, place, cause) in [
        ("", (1, 1), "no point"),
        ("x,y\n", (1, 1), "no point"),
        ("x,z\n1,2", (1, 1), "`y` is missing"),
        ("x,x,y\n1,2,3", (1, 1), "`x` is given twice"),
        ("0,5;1,5", (1, 2), "decimal comma"),
        ("0,5,1,5", (1, 1), "decimal comma"),
        ("x,y\n0,5,1,5", (2, 1), "decimal comma"),
        ("\"1,234.5\",1", (1, 3), "group digits"),
        ("1,(0.002)", (1, 3), "negative number"),
        ("1,2 -3", (1, 3), "several numbers"),
        ("1,2\n3", (2, 1), "1 coordinate"),
        ("1,2\n,4", (2, 1), "empty"),
        ("1,2\n#N/A,4", (2, 1), "`#N/A`"),
        ("n/a,2\n3,4", (1, 1), "`n/a`"),
        ("1,2\ny,x\n3,4", (2, 1), "`y`"),
    ] {
        assert_syntax_error(read(text), place, cause);
    }
}

#[test]
fn json_in_every_shape_gives_the_same_point() {
    let long = "0.100000000000000000000000000001";
    for text in [
        r#"[LONG, "2 - i"]"#,
        r#"[["LONG", [2, -1]]]"#,
        r#"[[[LONG, 0], ["2", "-1"]]]"#,
        r#"{"y": "2 \u2212 i", "x": LONG}"#,
        r#"[{"y": [2, -1e0], "x": LONG, "residual": null}]"#,
        r#"{"points": [[LONG, [2, -1]]]}"#,
        r#"{"format": 1, "variables": ["y", "x"], "roots": [{"status": "limit"},
            {"status": "ok", "point": [["2", "-1"], ["LONG", "0"]]}]}"#,
    ] {
        let expected = vec![point(&format!("{long}, 2 - i"))];
        assert_eq!(read(&text.replace("LONG", long)), Ok(expected), "{text}");
    }
    assert_eq!(read("[[1, 2], [3, 4]]"), Ok(vec![point("1, 2"), point("3, 4")]));
}

#[test]
fn bad_json_is_shown_where_it_is() {
    for (text, place, cause) in [
        ("[]", (1, 1), "no point"),
        ("\n[[1, 2],\n [3, 4]", (2, 1), "never closed"),
        ("[[1, 2],\n [3]]", (2, 2), "1 coordinate"),
        ("[1, null]", (1, 5), "`null`"),
        ("[1, [1, 2, 3]]", (1, 5), "pair"),
        ("[1, [\"i\", 2]]", (1, 5), "must be real"),
        ("[1, \"2 + z\"]", (1, 10), "`z`"),
        ("[{\"x\": 1}]", (1, 2), "`y` is missing"),
    ] {
        assert_syntax_error(read(text), place, cause);
    }
}
