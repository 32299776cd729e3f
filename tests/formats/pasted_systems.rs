//! Systems as other programs print them, or as their users type them.

use multizero::Limits;
use multizero::formats::{Problem, read_problem};

use crate::{assert_refused, equations, problem, system};

/// Each text is the system `x^2*y - 5; y^3/4 + 7*x`.
#[track_caller]
fn assert_all_same(texts: &[&str]) {
    let expected = system("x^2*y - 5; y^3/4 + 7*x");
    let differs =
        |text: &&&str| text.parse::<Problem>().ok().is_none_or(|read| *read.system() != expected);
    let faults = Vec::from_iter(texts.iter().filter(differs).map(|text| {
        format!("{text}\n  => {:?}", text.parse::<Problem>().map(|read| read.system().to_string()))
    }));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn singular() {
    assert_all_same(&[
        "x2y-5,\n1/4y3+7x",
        "x2y-5,1/4y3+7x",
        "x^2*y-5,1/4*y^3+7*x",
        "i[1]=x2y-5\ni[2]=1/4y3+7x",
        "> _;\n_[1]=x^2*y-5\n_[2]=1/4*y^3+7*x",
        "// k ideal\nk[1]=x2y-5\nk[2]=1/4y3+7x",
        "m[1,1]=x2y-5\nm[1,2]=1/4y3+7x",
        "[1]:\n   x2y-5\n[2]:\n   1/4y3+7x",
        "i[1]=x2y-(5.000e+00)\ni[2]=(2.500e-01)*y3+(7.000e+00)*x",
        "variables: x, y\nx2y - 5; 1/4y3 + 7x",
        "LIB \"solve.lib\";\nring r = 0,(x,y),dp; // a ring\nideal i = x2y-5, 1/4*y^3+7x;",
        "ring r=(real,30),(x,y),ds;\npoly f=x2y-5;\npoly g=1/4y3+7x;\nideal j=f,g;",
        "poly a = x2y-5; poly b = 1/4y3+7x;",
    ]);
    let indexed = system("ring r=0,(x(1..2)),dp; ideal i=x(2)^2,x(1)-1;");
    assert_eq!(indexed, system("x[2]^2; x[1] - 1"));
    assert_eq!(system("a(1)(2)^2+a(2)(1)").variables(), ["a[1][2]", "a[2][1]"]);
}

#[test]
fn the_short_form_is_never_taken_for_names_in_silence() {
    assert_eq!(equations("x2y+y4"), "x^2*y + y^4");
    assert_eq!(equations("x2y+y4\npoint: 0, 0"), "x^2*y + y^4");
    assert_eq!(equations("x2,xy,y2"), "x^2; x*y; y^2");
    assert_eq!(equations("x3-x2"), "-x^2 + x^3");
    assert_refused(&[
        ("x2-y5", (1, 1), "Singular's short form of `x^2`: add the line `variables: x, y`"),
        ("variables: x, y\nx2y + y^4", (2, 1), "write `x^2*y` if it is Singular's short form"),
        ("x2y + y^4", (1, 1), "`x^2*y` if it is Singular's short form"),
    ]);
}

#[test]
fn numbered_variables_are_no_short_form() {
    for (text, names) in [
        ("x2 + x3; x2 - x3", &["x2", "x3"][..]),
        ("x1 + y2; x1 - y2", &["x1", "y2"]),
        ("x2*y3; x2 - y3", &["x2", "y3"]),
        ("2*x2 + y3; x2 - y3", &["x2", "y3"]),
        ("x2 + y3; x2 - y3\npoint: 0, 0", &["x2", "y3"]),
        ("x2^2 + y3", &["x2", "y3"]),
        ("x2 + x3\npoint: 0, 0", &["x2", "x3"]),
        ("variables: x2, y3\nx2 + y3", &["x2", "y3"]),
        ("_[1]=x2^2+x3", &["x2", "x3"]),
    ] {
        assert_eq!(system(text).variables(), names, "{text}");
    }
}

#[test]
fn macaulay2() {
    assert_all_same(&[
        "ideal(x^2*y-5,(1/4)*y^3+7*x)",
        "i3 : toString I\n\no3 = ideal(x^2*y-5,(1/4)*y^3+7*x)\n\ni4 : ",
        "matrix {{x^2*y-5, (1/4)*y^3+7*x}}",
        "ideal map(R^1,R^{{-3}, {-3}},{{x^2*y-5, (1/4)*y^3+7*x}})",
        "{x^2*y-.5p53e1,.25p53*y^3+.7p53e1*x+0p53}",
        "o5 = | x2y-5 1/4y3+7x |\n\n             1       2\no5 : Matrix R  <--- R",
        "o9 = {-3} | x2y-5    |\n     {-3} | .25y3+7x |\n\no9 : PolySystem",
        "R = QQ[x,y]\nI = ideal(x^2*y-5, y^3/4+7*x)",
        "-- two curves\nR = CC_53[x,y,MonomialOrder=>Lex];\nf = x^2*y-5;\ng = y^3/4+7*x;\nF = {f,g}",
        "{toCC(1,0)*x^2*y-5, y^3/4+7*x}",
    ]);
    assert_eq!(system("v_(1,2)^2+v_(3)").variables(), ["v[1][2]", "v_3"]);
    assert_eq!(system("R = QQ[x_1..x_3]\nx_1*x_{3}").variables(), ["x_1", "x_2", "x_3"]);
}

#[test]
fn python() {
    assert_all_same(&[
        "[Eq(x**2*y, 5), Eq(y**3/4, -7*x)]",
        "Eq(x**2*y, 5)\nEq(y**3*Rational(1, 4) + 7*x, 0)",
        "Matrix([[x**2*y - 5], [7*x + y**3/4]])",
        "Out[4]: \nMatrix([\n[  x**2*y - 5],\n[7*x + y**3/4]])",
        "[Poly(x**2*y - 5, x, y, domain='ZZ'), Poly(7*x + 1/4*y**3, x, y, domain='QQ')]",
        "GroebnerBasis([x**2*y - 5, 7*x + y**3/4], x, y, domain='QQ', order='lex')",
        "np.array([x**2*y - 5, 7*x + S(1)/4*y**3], dtype=object)",
        ">>> print(F)\n(x**2*y - 5, 7*x + y**3/sp.sqrt(16))",
        "import sympy as sp\nx, y = sp.symbols('x y', real=True)\nc = 7\neq1 = sp.Eq(x**2*y, 5)\neq2 = c*x + \\\n y**3/4\nF = [eq1, eq2]",
        "['x**2*y - 5;', '7*x + y**3/4;']",
        r#"{"variables": ["x", "y"], "equations": ["x^2*y - 5", "7*x + y^3/4"]}"#,
        "{'f1': x**2*y - 5, 'f2': 7*x + y**3/4}",
    ]);
}

#[test]
fn julia() {
    assert_all_same(&[
        "System of length 2\n 2 variables: x, y\n\n -5 + x^2*y\n 7*x + (1/4)*y^3",
        "2-element Vector{Expression}:\n      -5 + x^2*y\n 7*x + (1//4)*y^3",
        "Expression[-5 + x^2*y, 7*x + (1/4)*y^3]",
        "using HomotopyContinuation\n@var x y\nF = System([x^2*y - 5, y^3/4 + 7x]; variables = [x, y])",
        "julia> @polyvar x y;\njulia> F = [x²*y - 5; y³/4 + 7x]",
        "f₁ = x^2*y - 5\nf₂ = y^3/4 + 7x",
    ]);
    assert_eq!(system("@var z[1:2] a\nz[1]*a").variables(), ["z[1]", "z[2]", "a"]);
}

#[test]
fn mathematica() {
    assert_all_same(&[
        "x^2 y == 5 && y^3/4 == -7 x",
        "(x^2 y == 5) && (y^3/4 + 7 x == 0)",
        "Out[3]//InputForm= {-5 + x^2*y, 7.`20.*x + 2.5*^-1*y^3}",
        "(* two curves *)\neqs = {x^2 y == 5,\n  Rational[1, 4] y^3 + Complex[7, 0] x == 0};",
        "NSolve[{x^2 y == 5, y^3/4 + 7 x == 0}, {x, y}]",
        "f[x_, y_] := x^2 y - 5\ng[x_, y_] := y^3/4 + 7 x",
    ]);
    assert_eq!(system("E^(-2 x) + E^y^2"), system("exp(-2*x) + exp(y^2)"));
    assert_eq!(system("E^2 - E^(3)*x").variables(), ["E", "x"]);
}

#[test]
fn maple() {
    assert_all_same(&[
        "sys := {x^2*y = 5, 1/4*y^3+7*x = 0}:",
        "> restart:\n> eq1 := x^2*y = 5:\n> eq2 := .25*y^3+7*x = 0:",
        "with(LinearAlgebra):\nf := x^2*y-5;\ng := y^3/4+7*x;\nF := [f, g];\nvars := [x, y];",
        "Vector(2, [x^2*y-5, 1/4*y^3+7*x])",
        "f := (x, y) -> x^2*y-5; g := (x, y) -> y^3/4+7*x;",
    ]);
}

#[test]
fn matlab() {
    assert_all_same(&[
        "x.^2.*y - 5\ny.^3./4 + 7*x",
        "syms x y real\n% two curves\nF = [x^2*y - 5; ... \n y^3/4 ...\n + 7*x]; % done",
        "F =\n \n x^2*y - 5\n y^3/4 + 7*x",
        "ans =\n[x^2*y == 5, y^3/4 + 7*x == 0]",
        "eqn1 = x^2*y == 5;\neqn2 = y^3/4 + 7*x == 0;",
        "F = @(x, y) [x^2*y - 5\n y^3/4 + 7*x];",
    ]);
    assert_eq!(system("f = @(x) [x(1)^2; x(2) - 1];"), system("x[1]^2; x[2] - 1"));
    assert_eq!(equations("F =\n\n x\n- y + x"), "x; x - y");
}

#[test]
fn labels_and_numbers_before_equations() {
    assert_all_same(&[
        "f1 = x^2*y - 5\nf2 = y^3/4 + 7*x",
        "first = x^2*y - 5; second = y^3/4 + 7*x",
        "f(x, y) = x^2*y - 5 = 0\ng(x, y) = y^3/4 + 7*x = 0",
        "eq1: x^2*y = 5\neq2: y^3/4 = -7*x",
        "variables: x, y\nk = 5\nu = x^2*y - k\nv = y^3/4 + 7*x",
        "(1) x^2*y = 5\n(2) y^3/4 + 7*x",
        "1. x^2*y = 5\n2. y^3/4 + 7*x",
        "x^2*y = 5   (1)\ny^3/4 = -7*x   (2)",
    ]);
    assert_eq!(equations("f = x^2 + y^3"), "x^2 + y^3");
}

#[test]
fn a_name_stays_a_variable_where_that_gives_a_problem() {
    for (text, names) in [
        ("y = x^2", &["x", "y"][..]),
        ("y = x^2; z = x^3", &["x", "y", "z"]),
        ("f = x + y; x^2; y^2", &["f", "x", "y"]),
        ("p = q^2; q = r^3", &["p", "q", "r"]),
        ("f = x^2\npoint: 0, 0", &["f", "x"]),
        ("{a = 2, x^2 = a}", &["a", "x"]),
        ("y = [x + 1]; x = [1, 2]", &["x", "y"]),
        ("variables: end\nend;", &["end"]),
        ("syms + x", &["syms", "x"]),
        ("0.5p1 + .5p2", &["p1", "p2"]),
    ] {
        assert_eq!(system(text).variables(), names, "{text}");
    }
}

#[test]
fn a_program_s_order_of_variables_is_kept() {
    for text in [
        " 2 variables: y, x\nx; y",
        "System([x, y], variables = [y, x])",
        "Solve[{x == 0, y == 0}, {y, x}]",
        "[Poly(x, x), Poly(y, y, x)]",
        "F := [x, y]; vars := [y, x];",
        "f(y, x) = x; g(y, x) = y",
        "F = @(y, x) [x; y]",
        "syms y x\n[x; y]",
        "@var x y\nSystem([x, y]; variables = [y, x])",
        "// coefficients: QQ\n//     : names    y x\ni[1]=x\ni[2]=y",
    ] {
        assert_eq!(system(text).variables(), ["y", "x"], "{text}");
    }
    assert_eq!(problem("x; y\npoint: {y -> 1, x -> 2}").points(), [[2.into(), 1.into()]]);
}

#[test]
fn what_cannot_be_read_whole_is_refused_for_its_true_cause() {
    assert_refused(&[
        ("             2        3\no2 = ideal (x y - 5, y  + x)", (1, 14), "`toString`"),
        (" 2\nx  + y", (1, 2), "above their line"),
        ("System of length 3\n 2 variables: x, y\n x\n y", (1, 1), "announces 3 equations"),
        ("3 variables: x, y\nx; y", (1, 1), "announces 3 variables"),
        (" 1 variables: x\n 1 parameters: a\n x - a", (3, 6), "--set a=VALUE"),
        ("ring r = 32003,(x,y),dp;\nideal i = x,y;", (1, 10), "characteristic"),
        ("R = ZZ/101[x]\nx", (1, 5), "characteristic"),
        ("Poly(x + 1, x, modulus=5)", (1, 16), "characteristic"),
        ("F = [x, y]\nG = [x, 2*y]", (2, 1), "second list"),
        ("x == 1 || y == 2", (1, 8), "hold at once"),
        ("[x, y, ..., z]", (1, 8), "left out"),
        ("variables: x\ntol = 1e-8\nx", (2, 1), "no equation uses"),
        ("x(2) + x", (1, 1), "index or a product"),
        ("x + gamma(3)", (1, 5), "may be a function"),
        ("sin x - y", (1, 1), "write `sin(x)`"),
        ("sin^2(x)", (1, 1), "`sin(x)^2`"),
    ]);
}

#[test]
fn a_decimal_comma_is_blamed_only_where_there_is_one() {
    for text in [
        "f(x, y) + 1",
        "log(x, 2)",
        "x; y\npoint: 1,2,3",
        "x; y\npoint: 1.5,2,3,4",
        "x\ntolerance: 1, 2",
    ] {
        let message = text.parse::<Problem>().unwrap_err().to_string();
        assert!(!message.contains("decimal"), "{message}");
    }
    assert_refused(&[
        ("x-1,5*y, y", (1, 4), "decimal comma"),
        ("x-1,5*y\ny", (1, 4), "decimal comma"),
        ("x-0,5*y", (1, 4), "decimal comma"),
        ("x-1,05*y", (1, 4), "decimal comma"),
        ("x^2 = 2,25", (1, 8), "decimal comma"),
    ]);
}

#[test]
fn ranges_of_variables_and_deep_lists_stay_within_the_limits() {
    let deep = format!("{}x{}", "[".repeat(5000), "]".repeat(5000));
    for text in ["@var x[1:99999999999]\nx[1]", &deep] {
        let read = read_problem(text.as_bytes(), &Limits::default());
        assert!(matches!(read, Err(multizero::Error::Limit(_))), "{text:.30}");
    }
}

#[test]
fn whole_scripts_and_transcripts() {
    assert_all_same(&[
        "o3 = ideal(x^2*y-\n     ---------------\n     5,(1/4)*y^3+7*x)",
        "i1 : R=QQ[x..y]\n\no1 = R\n\no1 : PolynomialRing\n\ni2 : f = x^2*y-5 -- first\n\ni3 : g = y^3/4+7*x",
        "ring r=0,(x,y),dp;\nideal i=x2y-5 // 2\n,1/4y3+7x;",
        "x^2*y-5 // first\ny^3/4+7*x % second",
        "eqs = {x^2 y == 5, y^3/4 == -7 x};\nNSolve[eqs, {x, y}]",
        "clc; clear all\nsyms y x\neqns = [x^2*y == 5, y^3/4 == -7*x];\nS = solve(eqns, [x y])",
        "F = lambda x, y: [x**2*y - 5, y**3/4 + 7*x]",
        "F =\n\n@(x, y) [x ^ 2 * y - 5; y ^ 3 / 4 + 7 * x]",
        "F = @(x,y) [x^2*y - 5  y^3/4 + 7*x]",
        "F = [x^2*y-5 y^3/4+7*x]",
        "restart; with(Groebner): f := x^2*y-5: g := y^3/4+7*x:",
        "#Reduced Groebner basis\n[1*x^2*y^1-5,\n1/4*y^3+7*x^1]:",
    ]);
    assert_eq!(
        system("function F = f(x)\nF(1) = x(1)^2;\nF(2) = x(2);\nend"),
        system("x[1]^2; x[2]")
    );
    assert_eq!(system("Subscript[x, 1]*x₁₋₂").variables(), ["x1_2", "x_1"]);
    assert_eq!(equations("[2 x y+1]"), "1 + 2*x*y");
    assert_refused(&[
        ("x + y\n-----\n 2*y", (2, 1), "fraction bar"),
        ("// coefficients: ZZ/32003\n_[1]=x", (1, 18), "characteristic"),
        ("ring r=0,(x,y),ds;\nideal j=jacob(x2);", (2, 9), "`jacob` is unknown"),
        ("FindRoot[x == 1, {x, 0}]", (1, 1), "no known function"),
    ]);
}

#[test]
fn in_the_short_form_e_is_a_letter() {
    for text in ["ring r=0,(d,e),dp; ideal k=d2+3e2,2e-3;", "k[1]=d2+3e2\nk[2]=2e-3+0de"] {
        assert_eq!(equations(text), "d^2 + 3*e^2; -3 + 2*e", "{text}");
    }
    assert_eq!(equations("ring r=real,(x),dp; poly f=x2-2e2;"), "-200 + x^2");
}
