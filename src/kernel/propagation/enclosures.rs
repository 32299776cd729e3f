//! An interval for each node of a graph, which holds its value at every root in a box.
//!
//! A node is narrowed to the image of its operands, and they are narrowed to its preimage. This is the algorithm HC4 on a
//! graph with shared nodes. Only nodes with a changed operand are visited, so the cost follows the nonzero entries.

use super::graph::{Constraint, Graph, Node, Term};
use super::univariate::quotients;
use crate::runtime::{Gather, is_stopped};
use crate::scalar::{Interval, QuickInterval};

/// An end that moves by less than this share of the width, or of its own size, is not propagated to other constraints.
const NOTABLE_SHARE: f64 = 0.1;
/// A side is resolved once its relative width is below this. Newton's method then still sees a cell around its root.
const RESOLVED: f64 = 1.0 / (1u64 << 26) as f64;
/// The slack of a sum counts a little less than it is, since its rounding errors may hide a term that can be narrowed.
const SLACK_SHARE: f64 = 0.99;
/// One propagation ends after the work of this many evaluations, since it may converge slowly.
const MOST_EVALUATIONS: usize = 500;

/// It is proved that the box holds no root. Only the tests here can make one.
#[derive(Debug)]
pub(crate) struct NoRoot(());

pub(super) const NO_ROOT: NoRoot = NoRoot(());

/// For each variable, the size below which widths are measured absolutely. Any sizes are sound.
pub(crate) struct Resolution(pub Vec<f64>);

impl Resolution {
    /// Every side counts as resolved, so that each constraint is used just once.
    pub fn none(variables: usize) -> Self {
        Self(vec![f64::INFINITY; variables])
    }

    /// The width from which on propagation has no more to say about side k.
    #[inline]
    pub fn least_width(&self, k: usize, side: QuickInterval) -> f64 {
        RESOLVED * side.magnitude().max(self.0[k])
    }
}

/// The nodes that wait for a visit. They are taken in turn, so each constraint sees what the earlier ones have gained.
struct Agenda {
    words: Vec<u64>,
    /// The word in hand, and its bits that are yet to come in this turn.
    place: (usize, u64),
    count: usize,
}

impl Agenda {
    #[inline]
    fn insert(&mut self, node: usize) {
        let (word, bit) = (&mut self.words[node / 64], 1 << (node % 64));
        self.count += usize::from(*word & bit == 0);
        *word |= bit;
    }

    #[inline]
    fn take(&mut self) -> Option<usize> {
        self.count = self.count.checked_sub(1)?;
        let (mut word, mut ahead) = self.place;
        while self.words[word] & ahead == 0 {
            (word, ahead) = (if word + 1 < self.words.len() { word + 1 } else { 0 }, u64::MAX);
        }
        let bit = (self.words[word] & ahead).trailing_zeros();
        self.words[word] &= !(1 << bit);
        self.place = (word, u64::MAX << bit);
        Some(64 * word + bit as usize)
    }
}

pub(crate) struct Enclosures<'a> {
    pub(super) graph: &'a Graph,
    resolution: &'a Resolution,
    pub(super) values: Vec<QuickInterval>,
    /// The nodes that may have no real value at a root. Nothing is known of them, and nothing follows from them.
    pub(super) may_be_complex: Vec<bool>,
    agenda: Agenda,
    /// The nodes whose operands are yet to be narrowed.
    narrowed: Vec<usize>,
    /// While a slice is tried, each change with the value before it.
    pub(super) trail: Option<Vec<(usize, QuickInterval)>>,
    /// The room of the last trail, for the next one.
    pub(super) spare_trail: Vec<(usize, QuickInterval)>,
    /// For each term of the sum in hand, the sum of those before it, and its own values.
    partial_sums: Vec<[QuickInterval; 2]>,
    pub(super) work: usize,
}

#[inline]
fn is_notable(old: QuickInterval, new: QuickInterval) -> bool {
    let width = old.width();
    let has_moved = |old: f64, new: f64| {
        let (distance, size) = ((new - old).abs(), 0.5 * (old.abs() + new.abs()));
        // An end that only creeps towards zero does not count for ever.
        let is_visible = distance > RESOLVED * width || width == f64::INFINITY;
        distance >= NOTABLE_SHARE * width || (distance > NOTABLE_SHARE * size && is_visible)
    };
    has_moved(old.lo, new.lo) || has_moved(old.hi, new.hi)
}

impl<'a> Enclosures<'a> {
    /// The ranges of the nodes on a box, whose sides may be unbounded. No constraint has been used yet.
    pub fn new(
        graph: &'a Graph,
        sides: &[Interval],
        resolution: &'a Resolution,
    ) -> Result<Self, NoRoot> {
        let mut values: Vec<QuickInterval> = sides.iter().map(|&side| side.into()).gather();
        values.resize(graph.nodes.len(), QuickInterval::ENTIRE);
        let mut enclosures = Self {
            graph,
            resolution,
            values,
            may_be_complex: vec![false; graph.nodes.len()],
            agenda: Agenda {
                words: vec![0; graph.nodes.len().div_ceil(64)],
                place: (0, u64::MAX),
                count: 0,
            },
            narrowed: Vec::new(),
            trail: None,
            spare_trail: Vec::new(),
            partial_sums: Vec::new(),
            work: 0,
        };
        enclosures.evaluate()?;
        Ok(enclosures)
    }

    /// Narrows the nodes by all constraints, until little changes.
    pub fn impose_constraints(&mut self) -> Result<(), NoRoot> {
        for &Constraint { node, target, .. } in &self.graph.constraints {
            if !self.may_be_complex[node] {
                self.values[node] = self.values[node].intersection(target).ok_or(NO_ROOT)?;
                self.agenda.insert(node);
            }
        }
        self.propagate()
    }

    /// The box, as far as it is narrowed.
    pub fn sides(&self) -> &[QuickInterval] {
        &self.values[..self.graph.variables]
    }

    /// The estimated work that has been done on it.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Whether side k is as narrow as propagation makes it.
    pub fn is_resolved(&self, k: usize) -> bool {
        /// A cell's side is widened to the least width, which rounding may exceed.
        const ALLOWANCE: f64 = 2.0;
        self.values[k].width() <= ALLOWANCE * self.resolution.least_width(k, self.values[k])
    }

    /// The width of side k, as a multiple of its least width.
    pub fn excess(&self, k: usize) -> f64 {
        self.values[k].width() / self.resolution.least_width(k, self.values[k])
    }

    /// The box, with each side widened to its least width.
    pub(in crate::kernel) fn padded_sides(&self) -> Vec<Interval> {
        let padded = |(k, &side): (usize, &QuickInterval)| {
            let lacking = self.resolution.least_width(k, side) - side.width();
            Interval::from(if lacking > 0.0 {
                side + QuickInterval::symmetric(0.5 * lacking)
            } else {
                side
            })
        };
        self.sides().iter().enumerate().map(padded).gather()
    }

    /// Narrows the variables to another box that holds all roots, and propagates.
    pub(in crate::kernel) fn restrict(&mut self, sides: &[QuickInterval]) -> Result<(), NoRoot> {
        for (k, side) in sides.iter().enumerate() {
            self.narrow(k, side.intersection(self.values[k]), None)?;
        }
        self.propagate()
    }

    pub(super) fn propagate(&mut self) -> Result<(), NoRoot> {
        let (start, limit) = (self.work, self.work + MOST_EVALUATIONS * self.graph.work);
        let mut outcome = Ok(());
        while outcome.is_ok() && self.work <= limit {
            outcome = match self.narrowed.pop() {
                Some(node) => self.narrow_operands(node),
                None => match self.agenda.take() {
                    Some(node) => self.revise(node),
                    None => break,
                },
            };
        }
        self.narrowed.clear();
        while self.agenda.take().is_some() {}
        // This only counts the work towards the next look at the clock. The caller ends its own loop.
        is_stopped(self.work - start);
        outcome
    }

    /// Has the next propagation narrow the operands of a node.
    pub(super) fn schedule_operands(&mut self, node: usize) {
        self.narrowed.push(node);
    }

    #[inline]
    fn store(&mut self, node: usize, value: QuickInterval) {
        let old = std::mem::replace(&mut self.values[node], value);
        if let Some(trail) = &mut self.trail {
            trail.push((node, old));
        }
    }

    /// Narrows a node to the image of its operands.
    #[inline]
    fn revise(&mut self, node: usize) -> Result<(), NoRoot> {
        if self.may_be_complex[node] {
            return Ok(());
        }
        let (operation, old) = (&self.graph.nodes[node], self.values[node]);
        let (new, is_narrower_than_image) = match *operation {
            // A constraint's own value serves no other node, and its terms are summed when they are narrowed.
            Node::Sum { .. } if self.graph.users[node].is_empty() => {
                return self.narrow_operands(node);
            }
            Node::Product(a, b) => {
                let image = self.values[a] * self.values[b];
                (image.intersection(old), !old.contains(image))
            }
            _ => {
                let image = operation.image(&self.values);
                (image.within(old), !old.contains(image.hull()))
            }
        };
        self.work += operation.work();
        let new = new.ok_or(NO_ROOT)?;
        if new != old {
            self.store(node, new);
            self.graph.users[node].iter().for_each(|&user| self.agenda.insert(user));
        }
        if is_narrower_than_image {
            self.narrowed.push(node);
        }
        Ok(())
    }

    /// Narrows a node to a part of its interval, which `user` or the caller has shown to hold its values at the roots.
    #[inline]
    pub(super) fn narrow(
        &mut self,
        node: usize,
        part: Option<QuickInterval>,
        user: Option<usize>,
    ) -> Result<(), NoRoot> {
        let (old, new) = (self.values[node], part.ok_or(NO_ROOT)?);
        if new == old {
            return Ok(());
        }
        let is_variable = node < self.graph.variables;
        let is_notable = is_notable(old, new) && !(is_variable && self.is_resolved(node));
        self.store(node, new);
        if !is_variable {
            self.narrowed.push(node);
        }
        if is_notable {
            let others = self.graph.users[node].iter().filter(|&&other| Some(other) != user);
            others.for_each(|&other| self.agenda.insert(other));
        }
        Ok(())
    }

    fn narrow_operands(&mut self, node: usize) -> Result<(), NoRoot> {
        let (operation, value, user) = (&self.graph.nodes[node], self.values[node], Some(node));
        self.work += 2 * operation.work();
        match *operation {
            Node::Variable => Ok(()),
            Node::Sum { constant, ref terms } => self.narrow_terms(node, constant, terms),
            Node::Product(a, b) => {
                self.narrow(a, quotients(value, self.values[b], self.values[a]), user)?;
                self.narrow(b, quotients(value, self.values[a], self.values[b]), user)
            }
            Node::Univariate(ref operation, a) => {
                self.narrow(a, operation.preimage(value, self.values[a]), user)
            }
        }
    }

    /// Each term is the sum less the terms before it and those after it.
    #[inline]
    fn narrow_terms(
        &mut self,
        node: usize,
        constant: QuickInterval,
        terms: &[Term],
    ) -> Result<(), NoRoot> {
        let (mut sum, mut widest) = (constant, 0.0f64);
        self.partial_sums.clear();
        for term in terms {
            let own = term.at(self.values[term.node]);
            self.partial_sums.push([sum, own]);
            (sum, widest) = (sum + own, widest.max(own.width()));
        }
        // Only a term that is wider than this slack can be narrowed.
        let mut rest = self.values[node].intersection(sum).ok_or(NO_ROOT)?;
        let slack = SLACK_SHARE * (sum.hi - rest.lo).min(rest.hi - sum.lo);
        if widest < slack {
            return Ok(());
        }
        for (i, term) in terms.iter().enumerate().rev() {
            let [before, own] = self.partial_sums[i];
            if own.width() >= slack {
                let part = term.solved(rest - before).intersection(self.values[term.node]);
                self.narrow(term.node, part, Some(node))?;
            }
            rest = rest - own;
        }
        Ok(())
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::kernel::GraphOptions;

    /// The sides after propagation and a further test; `None` if the box holds no root.
    pub fn narrowed(
        text: &str,
        sides: &[(f64, f64)],
        test: impl FnOnce(&mut Enclosures) -> Result<(), NoRoot>,
    ) -> Option<Vec<QuickInterval>> {
        let system: crate::System = text.parse().unwrap();
        let options = GraphOptions { conditions: system.conditions(), ..GraphOptions::default() };
        let graph = Graph::new(&system.as_typed().with_collected_terms(), options);
        let resolution = Resolution(vec![1e-6; sides.len()]);
        let sides = Vec::from_iter(sides.iter().map(|&(lo, hi)| Interval::new(lo, hi)));
        let mut enclosures = Enclosures::new(&graph, &sides, &resolution).ok()?;
        enclosures.impose_constraints().and_then(|()| test(&mut enclosures)).ok()?;
        Some(enclosures.sides().to_vec())
    }

    pub fn propagated(text: &str, sides: &[(f64, f64)]) -> Option<Vec<QuickInterval>> {
        narrowed(text, sides, |_| Ok(()))
    }

    pub fn is_close(side: QuickInterval, lo: f64, hi: f64) -> bool {
        side.lo <= lo && hi <= side.hi && side.width() < hi - lo + 1e-6
    }

    #[test]
    fn a_chain_is_solved_from_a_vast_box() {
        let sides =
            propagated("x*(2 + 5*x^2) = 7; exp(y) = x; (y - z)^2 = 4; z >= x", &[(-1e8, 1e8); 3])
                .unwrap();
        assert!(
            is_close(sides[0], 1.0, 1.0)
                && is_close(sides[1], 0.0, 0.0)
                && is_close(sides[2], 2.0, 2.0)
        );
    }

    #[test]
    fn a_product_with_a_zero_factor_says_nothing_of_the_other() {
        let sides = propagated("x*y; [-1, 1]*z", &[(0.0, 1.0), (-1.0, 2.0), (3.0, 4.0)]).unwrap();
        assert!(
            is_close(sides[0], 0.0, 1.0)
                && is_close(sides[1], -1.0, 2.0)
                && is_close(sides[2], 3.0, 4.0)
        );
        assert_eq!(propagated("x*y - 1", &[(0.0, 1.0), (-1.0, 0.9)]), None);
    }

    #[test]
    fn a_pole_is_no_root() {
        assert_eq!(propagated("tan(x) = x", &[(1.4, 4.0)]), None);
        assert_eq!(propagated("1/(x - 1) + x - 1", &[(0.5, 1.5)]), None);
        assert!(is_close(
            propagated("log(x) + 2", &[(0.0, 1.0)]).unwrap()[0],
            (-2f64).exp(),
            (-2f64).exp()
        ));
    }
}
