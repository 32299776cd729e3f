//! Changes to an entry of a report, most of which make it false.

use multizero::{Monomial, Number, Polynomial};
use serde_json::{Value, json};

use crate::support::*;

fn paths(value: &Value, prefix: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(i, item)| paths(item, format!("{prefix}/{i}"), found)),
        Value::Object(fields) => {
            fields.iter().for_each(|(key, field)| paths(field, format!("{prefix}/{key}"), found))
        }
        _ => {}
    }
    found.push(prefix);
}

/// Changes one value of the certificate or the isolation, by little or by much.
pub fn alter(entry: &mut Value, random: &mut Random) {
    let mut found = Vec::new();
    ["/certificate", "/isolation"].into_iter().for_each(|key| {
        entry.pointer(key).into_iter().for_each(|part| paths(part, key.into(), &mut found))
    });
    match entry.pointer_mut(&found[random.index(found.len())]).unwrap() {
        Value::String(text) if text.parse::<Number>().is_ok() => {
            let (value, change) = (
                text.parse::<Number>().unwrap(),
                power_of_ten(random.between(-18, 1)) * random.fraction(),
            );
            *text =
                if random.index(2) == 0 { value + change } else { &value * &(change + 1.into()) }
                    .to_string();
        }
        Value::Array(items) if !items.is_empty() => drop(items.remove(random.index(items.len()))),
        other => *other = json!(random.index(4)),
    }
}

/// States another structure, consistently, on a witness of the kind that proves one.
pub fn restate(entry: &mut Value, random: &mut Random) {
    let (variable, depth) =
        (random.index(entry["point"].as_array().unwrap().len()), random.index(4));
    let basis: Vec<Value> = (0..=depth).map(|exponent| json!([[variable, exponent]])).collect();
    let (kind, claim) = [("ring", "nearby"), ("root", "exact"), ("rump", "exact")][random.index(3)];
    let witness = &mut entry["certificate"]["witness"];
    (witness["kind"], witness["basis"], witness["border"]) = (json!(kind), json!(basis), json!([]));
    (entry["certificate"]["claim"], entry["certificate"]["perturbation"]) =
        (json!(claim), json!(["0", "1e-9", "10"][random.index(3)]));
    (entry["multiplicity"], entry["hilbert"], entry["depth"], entry["breadth"]) =
        (json!(depth + 1), json!(vec![1; depth + 1]), json!(null), json!(null));
    if let Some(isolation) = entry.get_mut("isolation") {
        isolation["count"] = json!(depth + 1);
    }
}

fn number(value: &Value) -> Number {
    value.as_str().unwrap().parse().unwrap()
}

/// States a larger outer or a smaller inner polydisc, consistently, in one variable or in all.
pub fn stretch(entry: &mut Value, random: &mut Random) {
    let Some(isolation) = entry.get_mut("isolation") else { return };
    let factor = [fraction(11, 10), 2.into(), 10.into(), 10_000.into()][random.index(4)].clone();
    let (key, factor) = match random.index(2) {
        0 => ("radii", factor),
        _ => ("smallest_radii", Number::from(1) / factor),
    };
    let radii = isolation[key].as_array_mut().unwrap();
    let chosen = random.index(2 * radii.len());
    let is_for_all = chosen >= radii.len();
    for (_, radius) in radii.iter_mut().enumerate().filter(|(k, _)| is_for_all || *k == chosen) {
        *radius = json!((&number(radius) * &factor).to_string());
    }
}

/// Puts the root in another field, at another root of its polynomial, or in a ring that is no field.
pub fn change_field(entry: &mut Value, random: &mut Random) {
    let witness = &mut entry["certificate"]["witness"];
    let Some(coefficients) = witness["polynomial"].as_array() else { return };
    let term = |(j, value): (u32, &Value)| (Monomial::from_exponents(&[j]), number(value));
    let (m, t): (Polynomial, Polynomial) =
        ((0..).zip(coefficients).map(term).collect(), Polynomial::variable(0));
    let [a, b, c, d] = [0, 1, 2, 3].map(|end| number(&witness["generator"][end]));
    let other = match random.index(6) {
        0 => &m * &m,
        1 => &m * &(&t - 1),
        2 => &m * &(&t - &Polynomial::constant(a.clone())),
        3 => &m + &Polynomial::constant(power_of_ten(-random.between(1, 40))),
        _ => m,
    };
    let coefficient = |j| other.coefficient(&Monomial::from_exponents(&[j])).to_string();
    witness["polynomial"] = (0..=other.degree() as u32).map(coefficient).collect();
    let ends = match random.index(4) {
        0 => [-b, -a, -d, -c],
        1 => [a, b, -d, -c],
        2 => [a - 9.into(), b + 9.into(), c, d],
        _ => [a, b, c, d],
    };
    witness["generator"] = ends.iter().map(Number::to_string).collect();
    if random.index(2) == 0 {
        entry["certificate"]["box"].as_array_mut().unwrap().fill(json!(["-99", "99", "-99", "99"]));
    }
}
