//! Points as other programs print them.

use multizero::formats::{read_point_of, read_points};
use multizero::{Limits, Number, Result};

use crate::{assert_syntax_error, point, system};

fn read(text: &str, variables: &str) -> Result<Vec<Vec<Number>>> {
    read_points(text.as_bytes(), &system(variables), &Limits::default())
}

#[track_caller]
fn assert_all_give(variables: &str, points: &[&str], texts: &[&str]) {
    let expected = Ok(Vec::from_iter(points.iter().map(|text| point(text))));
    let faults = texts
        .iter()
        .map(|text| (text, read(text, variables)))
        .filter(|(_, read)| *read != expected);
    let faults = Vec::from_iter(faults.map(|(text, read)| format!("{text}\n  => {read:?}")));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn real_points() {
    assert_all_give(
        "x; y",
        &["1/2, -7", "40, 3"],
        &[
            "[(1/2, -7), (40, 3)]",
            "{(1/2, -7), (40, 3)}",
            "(1/2, -7), (40, 3)",
            "```csv\nx,y\n0.5,-7\n40,3\n```",
            "[{y: -7, x: 1/2}, {x: 40, y: 3}]",
            "[Matrix([\n[0.5],\n[ -7]]), Matrix([[40], [3]])]",
            "[[ 0.5 -7. ]\n [40.   3. ]]",
            "array([[ 0.5, -7. ],\n       [40. ,  3. ]], dtype=float32)",
            "[array([0.5, -7.]), array([40., 3.])]",
            "[(np.float64(0.5), np.float64(-7.0)), (Fraction(80, 2), mpf('3.0'))]",
            "      y     x\n0  -7.0   0.5\n1   3.0  40.0",
            r#"{"x":{"0":0.5,"1":40},"y":{"0":-7,"1":3}}"#,
            r#"{"x":{"0":0.5,"1":40},"y":{"1":3,"0":-7}}"#,
            r#"{"0":{"x":0.5,"y":-7},"1":{"x":40,"y":3}}"#,
            r#"{"columns":["y","x"],"index":[0,1],"data":[[-7,0.5],[3,40]]}"#,
            "{\"x\":0.5,\"y\":-7}\n{\"x\":40,\"y\":3}",
            "Out[2]= {{x -> 0.5, y -> -7.}, {x -> 4.*^1, y -> 3.`20.}}",
            "(x == 1/2 && y == -7) || (x == 40 && y == 3)",
            "sol := {x = .5, y = -7}, {x = 40, y = 3}:",
            "[[x = .5, y = -7], [x = 40, y = 3]];",
            "x = 0.5, y = -7\nx = 40, y = 3",
            "i5 : s\n\no5 = {{.5, -7}, {40, 3}}\n\no5 : List",
            "{point { {.5p53,-.7p53e1} }, point {{40, 3}}}",
            "{new Point from {Coordinates => {.5, -7}, cache => CacheTable{...5...}}, new Point from {Coordinates => {40, 3}}}",
            "o2 = | .5 -7 |\n     | 40 3  |\n\n                2\no2 : Matrix RR",
            "[1]:\n   [1]:\n0.5\n   [2]:\n-7\n[2]:\n   [1]:\n40\n   [2]:\n3",
            "[1]:\n   [1]:\n      [1]:\n         [1]:\n0.5\n         [2]:\n-7\n      [2]:\n         [1]:\n40\n         [2]:\n3\n   [2]:\n      2",
            "julia> real_solutions(result)\n2-element Vector{Vector{Float64}}:\n [0.5, -7.0]\n [40.0, 3.0]",
            "2×2 Matrix{Float64}:\n  0.5  -7.0\n 40.0   3.0",
            "[0.5 -7.0; 40.0 3.0]",
            "X = [0.5, -7\n 40, 3];",
            "[(x = 0.5, y = -7), (x = 40, y = 3)]",
            "Dict{Symbol, Real}[Dict(:y => -7, :x => 1//2), Dict(:x => 40, :y => 3)]",
            "PathResult:\n • return_code → :success\n • solution → Float64[0.5, -7.0]\n\nPathResult:\n • solution → Float64[40, 3]",
            "ans =\n\n   1.0e+02 *\n\n    0.0050   -0.0700\n    0.4000    0.0300",
            "x =\n\n 1/2\n  40\n\ny =\n\n   1.0e+02 *\n\n -0.07\n  0.03",
            " Column 1:\n\n 0.5\n 40\n\n Column 2:\n\n -7\n 3",
            "% y x residual\n-7 0.5 1e-9\n3 40 0",
            "# run 3\n# index y x\n1,-7,0.5\n2,3,40",
            "# columns: y, x\n-7 0.5\n3 40",
            "# roots (y, x)\n-7 0.5\n3 40",
            "  y    x\n ___  ___\n\n -7  0.5\n  3   40",
            "([y, x], {(-7, 1/2), (3, 40)})",
            "o5 = {{.5,\n     -----\n     -7},\n     ----\n     {40, 3}}",
            "y x residual norm\n-7 0.5 1e-9\n3 40 0",
            "[0, [1,\n[[[3 / 2^3, 5 / 2^3], [-7, -7]], [[40, 40], [2, 4]]]\n]]:",
            "[0, [0, 3, 2, ['y', 'x', 'A'], [1,1,1], [1, []]],[1,\n[[[-7, -7], [0, 1]], [[3, 3], [40, 40]]]\n]]:",
        ],
    );
}

#[test]
fn complex_points() {
    assert_all_give(
        "x; y",
        &["2 + 3i, -i/4", "5, 6 - 7i"],
        &[
            "[[(2+3j), -0.25j], [(5+0j), (6-7j)]]",
            "[[2.+3.j   0.  -0.25j]\n [5.  +0.j 6.-7.j  ]]",
            "[[mpc(real='2.0', imag='3.0'), complex(0, -0.25)], [5, np.complex128(6-7j)]]",
            r#"[[{"re": 2, "im": 3}, {"im": -0.25, "re": 0}], [5, [6, -7]]]"#,
            r#"{"x": ["2+3i", 5], "y": [[0, -0.25], [6, -7]]}"#,
            r#"{"x_re": [2, 5], "x_im": [3, 0], "y_re": [0, 6], "y_im": [-0.25, -7]}"#,
            "[{'time': 1.0 + 0*1j, 'multiplicity': 2, 'x': 2 + 3*1j, 'y': -0.25*1j}, {'x': 5, 'y': 6 - 7*1j}]",
            "{{x -> 2. + 3. I, y -> 0. -\n 0.25 I}, {x -> 5., y -> 6.\n - 7. I}}",
            "{{toCC(.2p53e1,.3p53e1),-.25*ii},{5,6-7*ii}}",
            "ComplexF64[2.0 + 3.0im 0.0 - 0.25im; 5.0 + 0.0im 6.0 - 7.0im]",
            "   2.0000 + 3.0000i        0 - 0.2500i\n   5.0000 +      0i   6.0000 - 7.0000i",
            " (2.0e+00+3.0e+00j)  (0.0e+00-2.5e-01j)\n (5.0e+00+0.0e+00j)  (6.0e+00-7.0e+00j)",
            "x_re,x_im,y_re,y_im\n2,3,0,-0.25\n5,0,6,-7",
            "Re(x);Re(y);Im(x);Im(y);residual\n2;0;3;-0.25;1e-9\n5;6;0;-7;0",
            "# x.real x.imag y.real y.imag\n2 3 0 -0.25\n5 0 6 -7",
            "x,x_imag,y,y_imag\n2,3,0,-0.25\n5,0,6,-7",
        ],
    );
}

#[test]
fn one_point() {
    let texts = [
        "5.0e-01\n-7.0e+00",
        "[ 0.5 -7. ]",
        "[0.5; -7]",
        "[0.5\n -7]",
        "array([0.5, -7.])",
        "Matrix([[0.5], [-7]])",
        "matrix(\n[['0.5'],\n ['-7.0']])",
        "matrix {{.5, -7}}",
        "2-element Vector{Float64}:\n  0.5\n -7.0",
        "Dict{Symbol, Real} with 2 entries:\n  :y => -7\n  :x => 0.5",
        "x =\n\n    0.5000   -7.0000",
        "x = [0.5, -7]",
        "y = -7\nx = 0.5",
        "y: -7, x: 0.5",
    ];
    assert_all_give("x; y", &["1/2, -7"], &texts);
    for text in texts {
        assert_eq!(read_point_of(text, &system("x; y"), &Limits::default()), Ok(point("1/2, -7")));
    }
    assert_all_give("x; y", &["1, 2"], &["1\n2"]);
    assert_all_give(
        "a; b; c",
        &["1, 2, 3"],
        &["[1. 2.\n 3.]", "Columns 1 through 2\n1 2\nColumn 3\n3"],
    );
    assert_all_give("x[1]; x[2]", &["1, 2"], &["{x(2) = 2, x(1) = 1}", "x_2,x_1\n2,1"]);
}

#[test]
fn roots_in_one_variable() {
    assert_all_give(
        "x",
        &["2", "-3", "4i"],
        &[
            "[2, -3, 4*I]",
            "2, -3, 4*I",
            "[1]:\n2\n[2]:\n-3\n[3]:\n(i*4)\n\n// 'solve' created a ring\n        setring R; SOL;",
            "array([ 2.+0.j, -3.+0.j,  0.+4.j])",
            "[ 2.+0.j -3.  +0.j\n  0.+4.j]",
            "{2: 1, -3: 2, 4*I: 1}",
            "{{x -> 2}, {x -> -3}, {x -> 4 I}}",
            "x == 2 || x == -3 || x == 4 I",
            "x =\n\n   2.0 + 0.0i\n  -3.0 + 0.0i\n   0.0 + 4.0i",
            "re,im\n2,0\n-3,0\n0,4",
            "[1]:\n   2\n[2]:\n   -3\n[3]:\n   (i*4)",
        ],
    );
}

#[test]
fn columns_are_told_from_complex_pairs() {
    assert_all_give("x; y", &["1, 4", "2, 5", "3, 6"], &[r#"{"x": [1, 2, 3], "y": [4, 5, 6]}"#]);
    assert_all_give("x; y", &["1 + 2i, 4 + 5i"], &[r#"[{"x": [1, 2], "y": [4, 5]}]"#]);
    assert_syntax_error(read(r#"{"x": [1, 2], "y": [4, 5]}"#, "x; y"), (1, 1), "ambiguous");
}

#[test]
fn what_cannot_be_read_whole_is_refused_for_its_true_cause() {
    for (text, place, cause) in [
        ("[[0. 0.]\n ...\n [1. 1.]]", (2, 2), "left out"),
        ("array([[0., 0.],\n ...,\n [1., 1.]], shape=(2000, 2))", (2, 2), "left out"),
        ("9-element Vector{Vector{Int64}}:\n [1, 2]\n ⋮\n [3, 4]", (3, 2), "left out"),
        ("3-element Vector{Vector{Int64}}:\n [1, 2]\n [3, 4]", (1, 1), "announces 3 points"),
        ("{{1, 2}, <<7>>, {3, 4}}", (1, 10), "left out"),
        ("[(1, 2, 3)]", (1, 2), "3 coordinates, but the system has 2 variables: x, y"),
        ("1 2 3 4", (1, 1), "without a header such as `x_re, x_im"),
        ("x_re,y_re\n1,2", (1, 1), "no imaginary one"),
        ("id x y residual\n1 2 1e-9", (2, 1), "3 values, but the header has 4"),
        ("# values of y and x\n1 2", (2, 1), "2 values, but the header has 5"),
        ("x y\n1 2 3\n2 3 4", (2, 1), "3 values, but the header has 2"),
        (r#"{"x": [1, 2, 3], "y": [4, 5]}"#, (1, 18), "this column has 2 values"),
        (r#"{"x":{"0":1,"1":2},"y":{"0":3,"2":4}}"#, (1, 20), "other rows than `x`"),
        ("x = 1, y = 2\nx = 3", (2, 1), "`y` is missing"),
        ("{{{1, 2}, {3, 4}}}", (1, 3), "a coordinate is a number"),
        ("(0,5; 1,5)", (1, 3), "decimal comma"),
        ("# values of y, x\n1 2", (2, 1), "the header has 4"),
        ("[[x = [1, 1], y = [2, 2]]]", (1, 7), "ambiguous"),
        ("y == 2 && (x == 0 || x == 1)", (1, 19), "LogicalExpand"),
        ("[-1]:", (1, 1), "no root"),
        ("[1, 2, -1, []]:", (1, 1), "infinitely many"),
        ("[0, [0, 2, 2, ['x', 'y'], [0, 1], [1, []]]]:", (1, 1), "`-P 2`"),
        ("[0, [1,\n[]\n]]:", (1, 1), "no point"),
    ] {
        assert_syntax_error(read(text, "x; y"), place, cause);
    }
    for text in ["1.5,2.5,3.5", "1,2,3", "x,y\n1,2,3"] {
        assert!(!read(text, "x; y").unwrap_err().to_string().contains("decimal"), "{text}");
    }
}
