//! The multipliers that bound each variable best on a linear relaxation, by the simplex method with bounded unknowns.
//!
//! The kernel computes each bound again from the multipliers, so rounding errors here cost only sharpness.

use crate::kernel::{NoRoot, Relaxation};
use crate::runtime::{Gather, is_stopped};

/// An end is not worth a search once a feasible point lies within this distance of it. Each side has the width 2.
const LEAST_GAIN: f64 = 0.08;
/// A search ends when its bound is this near to the optimum, as a share of the width that is known to be feasible.
const GAP: f64 = 0.02;
/// An unknown may pass its bound by this much, which leaves a choice among pivots (Harris).
const TOLERANCE: f64 = 1e-10;
/// The relaxation is taken to have a solution if the factor of its constants reaches this.
const FEASIBLE: f64 = 1.0 - 1e-6;
/// A smaller entry is taken for zero.
const LEAST_PIVOT: f64 = 1e-11;

/// An update of a row takes a few operations to start, and then handles several entries in each.
pub(super) fn work_of_pivot(rows: usize, columns: usize) -> usize {
    rows * (8 + columns / 3)
}

/// Tests whether the relaxation has a solution, and narrows the variables that are `wanted`.
pub(super) fn narrow(relaxation: &mut Relaxation, wanted: &[bool]) -> Result<(), NoRoot> {
    let mut tableau = Tableau::new(relaxation);
    let outcome = tableau.narrow(relaxation, wanted);
    relaxation.charge(tableau.work);
    outcome
}

#[derive(Clone, Copy)]
struct Unknown {
    number: usize,
    value: f64,
    lo: f64,
    hi: f64,
}

impl Unknown {
    /// How far it can move in the direction of this sign.
    #[inline]
    fn room(&self, direction: f64) -> f64 {
        (if direction > 0.0 { self.hi - self.value } else { self.value - self.lo }).max(0.0)
    }
}

/// Each basic unknown as a linear function of the others, at a feasible point.
///
/// The unknowns are numbered: those of the relaxation, then a factor of all constant terms, then the value of each row.
/// All are feasible at zero, and the relaxation has a solution if that factor can reach 1.
struct Tableau {
    entries: Vec<f64>,
    basic: Vec<Unknown>,
    nonbasic: Vec<Unknown>,
    /// What each row was multiplied by.
    scales: Vec<f64>,
    /// The slopes of the objective by the nonbasic unknowns.
    slopes: Vec<f64>,
    pivot_row: Vec<f64>,
    work: usize,
}

impl Tableau {
    fn new(relaxation: &Relaxation) -> Self {
        let (rows, width) = (relaxation.rows(), relaxation.columns() + 1);
        let within =
            |number: usize, bound: f64| Unknown { number, value: 0.0, lo: -bound, hi: bound };
        let mut tableau = Self {
            entries: vec![0.0; rows.len() * width],
            basic: Vec::new(),
            nonbasic: (0..width).map(|number| within(number, 1.0)).gather(),
            scales: Vec::new(),
            slopes: vec![0.0; width],
            pivot_row: vec![0.0; width],
            work: work_of_pivot(rows.len(), width),
        };
        for (i, (row, entries)) in rows.iter().zip(tableau.entries.chunks_mut(width)).enumerate() {
            let scale = (row.norm + row.rest.magnitude()).max(f64::MIN_POSITIVE).recip();
            row.terms.iter().for_each(|&(column, value)| entries[column] = scale * value);
            entries[width - 1] = scale * row.rest.middle();
            tableau.basic.push(within(width + i, 0.5 * scale * row.rest.width()));
            tableau.scales.push(scale);
        }
        tableau
    }

    fn narrow(&mut self, relaxation: &mut Relaxation, wanted: &[bool]) -> Result<(), NoRoot> {
        let factor = self.nonbasic.len() - 1;
        let reached =
            self.maximise(factor, 1.0, &|value, gap| value + gap < FEASIBLE || value >= 1.0);
        if reached < FEASIBLE {
            return relaxation.combine(&self.multipliers(), None);
        }
        for unknown in self
            .basic
            .iter_mut()
            .chain(&mut self.nonbasic)
            .filter(|unknown| unknown.number == factor)
        {
            (unknown.lo, unknown.hi) = (reached, reached);
        }
        // The least and the greatest value that each variable has had at a feasible point.
        let mut seen = vec![[f64::INFINITY, -f64::INFINITY]; wanted.len()];
        self.note_point(&mut seen);
        for (k, sign) in
            (0..wanted.len()).filter(|&k| wanted[k]).flat_map(|k| [(k, -1.0), (k, 1.0)])
        {
            let [near, far] =
                if sign > 0.0 { [seen[k][1], seen[k][0]] } else { [-seen[k][0], -seen[k][1]] };
            let is_at_end = |value: f64| value >= 1.0 - LEAST_GAIN;
            if is_at_end(near) {
                continue;
            }
            let best = self.maximise(k, sign, &|value, gap| {
                is_at_end(value) || gap <= GAP * (value - far) + TOLERANCE
            });
            if !is_at_end(best) {
                relaxation.combine(&self.multipliers(), Some(k))?;
            }
            self.note_point(&mut seen);
        }
        Ok(())
    }

    fn note_point(&self, seen: &mut [[f64; 2]]) {
        for unknown in self.basic.iter().chain(&self.nonbasic) {
            if let Some([least, most]) = seen.get_mut(unknown.number) {
                (*least, *most) = (least.min(unknown.value), most.max(unknown.value));
            }
        }
    }

    /// The multipliers of the rows in the last objective.
    fn multipliers(&self) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.basic.len()];
        for (unknown, slope) in self.nonbasic.iter().zip(&self.slopes) {
            if let Some(i) = unknown.number.checked_sub(self.nonbasic.len()) {
                multipliers[i] = slope * self.scales[i];
            }
        }
        multipliers
    }

    /// Raises `sign·unknown` until `is_done` with its value and the most that it may still gain. Returns the value.
    fn maximise(&mut self, number: usize, sign: f64, is_done: &dyn Fn(f64, f64) -> bool) -> f64 {
        // The method may cycle, so the steps are limited.
        let mut steps = 2 * (self.basic.len() + self.nonbasic.len());
        loop {
            let value = sign * self.load_objective(number, sign);
            let (mut gap, mut best) = (0.0, (0, 0.0));
            for (j, (unknown, slope)) in self.nonbasic.iter().zip(&self.slopes).enumerate() {
                let gain = slope.abs() * unknown.room(*slope);
                gap += gain;
                if gain > best.1 {
                    best = (j, gain);
                }
            }
            self.work += 20 + 2 * self.nonbasic.len() + 5 * self.basic.len();
            if is_done(value, gap) || best.1 == 0.0 || steps == 0 || is_stopped(self.entries.len())
            {
                return value;
            }
            self.advance(best.0, self.slopes[best.0].signum());
            steps -= 1;
        }
    }

    /// Sets the slopes to those of `sign·unknown`, and returns the unknown's value.
    fn load_objective(&mut self, number: usize, sign: f64) -> f64 {
        if let Some(i) = self.basic.iter().position(|unknown| unknown.number == number) {
            let row = &self.entries[i * self.nonbasic.len()..];
            self.slopes.iter_mut().zip(row).for_each(|(slope, entry)| *slope = sign * entry);
            return self.basic[i].value;
        }
        let j = self
            .nonbasic
            .iter()
            .position(|unknown| unknown.number == number)
            .expect("it is not basic");
        self.slopes.fill(0.0);
        self.slopes[j] = sign;
        self.nonbasic[j].value
    }

    /// Moves a nonbasic unknown until it or a basic one meets a bound. The latter then leaves the basis.
    fn advance(&mut self, j: usize, direction: f64) {
        let width = self.nonbasic.len();
        let rates = || self.entries.iter().skip(j).step_by(width).map(|entry| direction * entry);
        let mut length = self.nonbasic[j].room(direction);
        let mut allowed = length;
        for (unknown, rate) in self.basic.iter().zip(rates()) {
            if rate.abs() > LEAST_PIVOT && unknown.room(rate) + TOLERANCE < allowed * rate.abs() {
                allowed = (unknown.room(rate) + TOLERANCE) / rate.abs();
            }
        }
        let (mut leaving, mut largest) = (None, LEAST_PIVOT);
        if allowed < length {
            for (i, (unknown, rate)) in self.basic.iter().zip(rates()).enumerate() {
                if rate.abs() > largest && unknown.room(rate) <= allowed * rate.abs() {
                    (leaving, largest, length) =
                        (Some(i), rate.abs(), unknown.room(rate) / rate.abs());
                }
            }
        }
        self.nonbasic[j].value += direction * length;
        for (unknown, row) in self.basic.iter_mut().zip(self.entries.chunks_exact(width)) {
            unknown.value += direction * length * row[j];
        }
        if let Some(i) = leaving {
            self.pivot(i, j);
        }
    }

    /// Exchanges basic unknown i and nonbasic unknown j.
    fn pivot(&mut self, i: usize, j: usize) {
        let width = self.nonbasic.len();
        let inverse = self.entries[i * width + j].recip();
        self.pivot_row
            .iter_mut()
            .zip(&self.entries[i * width..])
            .for_each(|(new, old)| *new = -inverse * old);
        self.pivot_row[j] = inverse;
        for row in self.entries.chunks_exact_mut(width) {
            let factor = std::mem::take(&mut row[j]);
            if factor != 0.0 {
                row.iter_mut()
                    .zip(&self.pivot_row)
                    .for_each(|(entry, pivot)| *entry += factor * pivot);
            }
        }
        self.entries[i * width..][..width].copy_from_slice(&self.pivot_row);
        std::mem::swap(&mut self.basic[i], &mut self.nonbasic[j]);
        self.work += work_of_pivot(self.basic.len(), width);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{Enclosures, Graph, GraphOptions, Resolution};
    use crate::scalar::{Interval, QuickInterval};

    fn hull(text: &str) -> Option<Vec<QuickInterval>> {
        let system: crate::System = text.parse().unwrap();
        let options = GraphOptions { conditions: system.conditions(), ..GraphOptions::default() };
        let (graph, resolution) = (Graph::new(&system, options), Resolution::none(3));
        let mut enclosures =
            Enclosures::new(&graph, &[Interval::new(-10.0, 10.0); 3], &resolution).ok()?;
        enclosures.impose_constraints().unwrap();
        enclosures.relax(&mut |relaxation| narrow(relaxation, &[true; 3])).ok()?;
        Some(enclosures.sides().to_vec())
    }

    #[test]
    fn the_bounds_are_those_of_the_polytope() {
        let sides = hull("x + y + z = 3; x - y >= 0; y - z >= 0; x - z <= 3").unwrap();
        for (side, (lo, hi)) in sides.iter().zip([(1.0, 3.0), (0.0, 2.0), (-1.0, 1.0)]) {
            assert!(side.lo <= lo && hi <= side.hi && side.width() < 1.1 * (hi - lo), "{side:?}");
        }
        assert_eq!(hull("x + y + z = 3; x - y >= 1; y - z >= 0; x - z <= 0.9"), None);
    }
}
