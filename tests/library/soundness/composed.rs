//! Analytic systems with known roots: a polynomial one, after a change of one variable with a known inverse.

use multizero::Number;
use multizero::scalar::{Function::*, Scalar};

use super::known::Known;
use crate::support::*;

/// All solutions x of `call(x) = w`, as far as a polydisc can reach.
fn preimages(call: &str, w: &Number) -> Vec<Number> {
    let (pi, i, one): (Number, _, _) = ("pi".parse().unwrap(), Number::i(), Number::from(1));
    let (two_pi, half_pi) = (&pi + &pi, &pi / &2.into());
    let periodic = |x: Option<Number>, period: Number| {
        (-3..=3).filter_map(|k| Some(x.as_ref()? + &(&period * &k.into()))).collect::<Vec<_>>()
    };
    let log =
        |w: &Number| w.elementary(Log).or_else(|| Some((-w.clone()).elementary(Log)? + &pi * &i));
    let is_below = |x: &Number, bound: &Number| x.bounds()[1].abs() < bound.bounds()[0];
    let ([re, im], single) = (w.parts(), |x: Option<Number>| Vec::from_iter(x));
    match call {
        "1/" => single(w.elementary(Reciprocal)),
        "log" => single(w.elementary(Exp).filter(|_| is_below(&im, &pi))),
        "sqrt" => single((re.bounds()[0] > 0.into()).then(|| w * w)),
        "atan" => single(w.elementary(Tan).filter(|_| is_below(&re, &half_pi))),
        "exp" => periodic(log(w), two_pi * i.clone()),
        "tanh" => {
            let logarithm = (&one + w).checked_div(&(&one - w)).as_ref().and_then(log);
            periodic(logarithm.map(|x| x / 2.into()), &pi * &i)
        }
        _ => {
            let first = (&one - &(w * w))
                .sqrt()
                .and_then(|cosine| log(&(cosine + w * &i)))
                .map(|x| -x * i.clone());
            [periodic(first.as_ref().map(|x| &pi - x), two_pi.clone()), periodic(first, two_pi)]
                .concat()
        }
    }
}

/// Variable k becomes `shift + call(x_k + tilt·x_j)`, and the first equation gains a factor without zeros.
pub fn composed(known: Known, random: &mut Random) -> Known {
    let n = known.system.variables().len();
    let (k, call) =
        (random.index(n), ["1/", "log", "sqrt", "atan", "exp", "tanh", "sin"][random.index(7)]);
    let (j, tilt) =
        ((k + 1) % n, if n > 1 { fraction(random.between(-1, 1), 2) } else { 0.into() });
    // With the first of these, the call has an exact value at a root that is exact.
    let special = i64::from(["1/", "sqrt", "exp"].contains(&call));
    let value = [special.into(), fraction(random.between(2, 9), 13)][random.index(2)].clone();
    let shift = &super::middle(&known.roots[0].0[k]).rounded(6) - &value;
    let shift = if known.roots[0].0[k].is_exact() { &known.roots[0].0[k] - &value } else { shift };
    let mut names = names(n);
    let declaration = format!("variables: {}\n", names.join(", "));
    names[k] = format!("({shift} + {call}({} + ({tilt})*{}))", names[k], names[j]);
    let equations: Vec<String> =
        known.system.equations().iter().map(|f| f.to_text(&names)).collect();
    let factor = ["1", "exp(x1/3)", "1/(x1 - 40)"][random.index(3)];
    let text = format!("{declaration}{factor}*({}); {}", equations[0], equations[1..].join("; "));
    let mut roots = Vec::new();
    for (root, multiplicity) in &known.roots {
        for x in preimages(call, &(&root[k] - &shift)) {
            let mut root = root.clone();
            root[k] = x - &tilt * &root[j];
            roots.push((root, *multiplicity));
        }
    }
    Known { system: system(&text), roots }
}
