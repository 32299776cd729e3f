//! The text of a run on many points, in which each root stands once.

use std::collections::BTreeMap;
use std::fmt::Write;

use multizero::frontend::text::location::{Bounds, Location, telling_digits};
use multizero::scalar::{Complex, Rational, Scalar};

use crate::answer::Answer;

/// Refined points are one root if each coordinate agrees to this share of its size.
const SAME: f64 = 1e-10;
/// That size is raised by this share of the point's norm, so that rounding noise in a zero coordinate does not count.
const NOISE: f64 = 1e-4;
/// The digits of a coordinate, unless two roots would look alike.
const DIGITS: usize = 6;
/// The coordinates that are shown.
const SHOWN: usize = 8;

/// Answers at one root.
struct Group {
    key: f64,
    members: Vec<usize>,
    /// What the proved boxes of all members have in common.
    common: Option<Bounds>,
}

impl Group {
    /// Adds the answer, unless its root is proved to differ from that of a member. Returns whether it was added.
    fn try_add(&mut self, answer: usize, bounds: Option<&Bounds>) -> bool {
        let common = match (&self.common, bounds) {
            (Some(common), Some(own)) => common.iter().zip(own).map(intersection).collect(),
            (common, own) => common.as_ref().or(own).cloned(),
        };
        let is_apart = self.common.is_some() && common.is_none();
        if !is_apart {
            self.common = common;
            self.members.push(answer);
        }
        !is_apart
    }
}

fn intersection((one, other): (&[Rational; 4], &[Rational; 4])) -> Option<[Rational; 4]> {
    let [re_lo, im_lo] = [0, 2].map(|k| (&one[k]).max(&other[k]).clone());
    let [re_hi, im_hi] = [1, 3].map(|k| (&one[k]).min(&other[k]).clone());
    (re_lo <= re_hi && im_lo <= im_hi).then_some([re_lo, re_hi, im_lo, im_hi])
}

/// For each answer, the first one with the same result at the same root. Roots that are proved to differ stay apart.
pub fn first_of_each_root(answers: &[Answer]) -> Vec<usize> {
    let round = |answer: &Answer| {
        answer
            .location
            .point
            .iter()
            .map(|x| Complex::<f64>::from_number(x).unwrap_or_default())
            .collect()
    };
    let points: Vec<Vec<Complex<f64>>> = answers.iter().map(round).collect();
    let size = |point: &[Complex<f64>]| point.iter().map(|x| x.norm()).sum::<f64>();
    // The claim, after the comma, depends on how a point was given.
    let result = |i: usize| answers[i].summary.split(',').next();
    let is_same = |i: usize, j: usize| {
        let floor = NOISE * size(&points[i]);
        result(i) == result(j)
            && points[i]
                .iter()
                .zip(&points[j])
                .all(|(a, b)| (a - b).norm() <= SAME * (a.norm() + floor))
    };
    // Equal roots have nearly equal keys, so each is compared with its neighbours only.
    let key = |point: &[Complex<f64>]| {
        point
            .iter()
            .zip(1..)
            .map(|(x, k)| x.re * f64::from(k).sin() + x.im * f64::from(k).cos())
            .sum::<f64>()
    };
    let mut sorted: Vec<(f64, usize)> = (0..answers.len())
        .filter(|&i| !points[i].is_empty())
        .map(|i| (key(&points[i]), i))
        .collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut groups: Vec<Group> = Vec::new();
    for (key, i) in sorted {
        let reach = 4.0 * SAME * size(&points[i]);
        let bounds = answers[i].location.bounds.as_ref();
        let mut near = groups.iter_mut().rev().take_while(|group| key - group.key <= reach);
        if !near.any(|group| is_same(i, group.members[0]) && group.try_add(i, bounds)) {
            groups.push(Group { key, members: vec![i], common: bounds.cloned() });
        }
    }
    let mut firsts: Vec<usize> = (0..answers.len()).collect();
    for Group { members, .. } in groups {
        let first = members.iter().copied().min().unwrap_or_default();
        members.into_iter().for_each(|i| firsts[i] = first);
    }
    firsts
}

/// For each first answer, the numbers of the points that it stands for.
fn numbers_by_first(firsts: impl Iterator<Item = usize>) -> BTreeMap<usize, Vec<String>> {
    let mut groups: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for (first, number) in firsts.zip(1usize..) {
        groups.entry(first).or_default().push(number.to_string());
    }
    groups
}

/// The report on each distinct root or failed point. A root is repeated only if another point gives it another claim.
pub fn details(answers: &[Answer], firsts: &[usize]) -> String {
    let first_alike = |(i, &first): (usize, &usize)| {
        if answers[i].summary == answers[first].summary { first } else { i }
    };
    let report = |(first, numbers): (usize, Vec<String>)| {
        let noun = if numbers.len() == 1 { "point" } else { "points" };
        format!("{noun} {}\n{}", numbers.join(", "), answers[first].text)
    };
    let groups = numbers_by_first(firsts.iter().enumerate().map(first_alike));
    Vec::from_iter(groups.into_iter().map(report)).join("\n")
}

/// A line for each distinct root or failed point, and then the counts by result, unless these only repeat the lines.
pub fn table(answers: &[Answer], firsts: &[usize]) -> String {
    let groups = numbers_by_first(firsts.iter().copied());
    let width = answers.iter().map(|answer| answer.summary.len()).max().unwrap_or(0).max(6) + 2;
    let distinct = groups.keys().map(|&first| &answers[first].location);
    let distinct: Vec<&Location> = distinct.filter(|at| !at.point.is_empty()).collect();
    let digits = telling_digits(&distinct, DIGITS);
    let mut table = format!("{:<16}{:<width$}root, rounded\n", "points", "result");
    let mut counts: BTreeMap<(bool, usize, &str), (usize, usize)> = BTreeMap::new();
    for (&first, numbers) in &groups {
        let Answer { summary, location, error, .. } = &answers[first];
        let rest = location.point.get(SHOWN).map(|_| "…".into());
        let coordinates = location.coordinates(digits).into_iter().take(SHOWN).chain(rest);
        let detail = error
            .as_ref()
            .map_or_else(|| coordinates.collect::<Vec<_>>().join(", "), ToString::to_string);
        _ = writeln!(table, "{:<15} {summary:<width$}{detail}", numbers.join(","));
        let leading_number =
            summary.split([' ', ',']).find_map(|word| word.parse().ok()).unwrap_or(0);
        let (roots, points) = counts.entry((error.is_some(), leading_number, summary)).or_default();
        (*roots, *points) = (*roots + 1, *points + numbers.len());
    }
    if counts.len() == groups.len() {
        return table;
    }
    _ = writeln!(table, "\n{:<width$}{:>8}{:>16}", "result", "points", "distinct roots");
    for ((has_failed, _, summary), (roots, points)) in counts {
        _ = writeln!(
            table,
            "{summary:<width$}{points:>8}{:>16}",
            if has_failed { "-".into() } else { roots.to_string() }
        );
    }
    table
}
