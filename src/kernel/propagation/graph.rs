//! The equations as a graph of operations.

use super::univariate::Univariate;
use crate::scalar::{Image, QuickInterval};

/// The estimated work of a product and a sum of intervals.
pub(super) const WORK_OF_A_TERM: usize = 6;

/// A multiple of a node, in a sum.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub node: usize,
    pub coefficient: QuickInterval,
    /// The whole line if the coefficient may be zero.
    inverse: QuickInterval,
    /// ±1 if that is the coefficient, and else 0.
    sign: i8,
}

impl Term {
    pub fn new(node: usize, coefficient: QuickInterval) -> Self {
        let inverse =
            if coefficient.has_zero() { QuickInterval::ENTIRE } else { coefficient.reciprocal() };
        let sign = i8::from(coefficient == QuickInterval::ONE)
            - i8::from(coefficient == -QuickInterval::ONE);
        Self { node, coefficient, inverse, sign }
    }

    /// The term, for these values of its node.
    #[inline]
    pub fn at(&self, value: QuickInterval) -> QuickInterval {
        match self.sign {
            0 => value * self.coefficient,
            1 => value,
            _ => -value,
        }
    }

    /// The values of its node at which the term may have these.
    #[inline]
    pub fn solved(&self, term: QuickInterval) -> QuickInterval {
        match self.sign {
            0 if self.coefficient.has_zero() => QuickInterval::ENTIRE,
            0 => term * self.inverse,
            _ => self.at(term),
        }
    }
}

/// An operation on earlier nodes.
#[derive(Debug)]
pub(super) enum Node {
    Variable,
    Sum { constant: QuickInterval, terms: Vec<Term> },
    Product(usize, usize),
    Univariate(Univariate, usize),
}

impl Node {
    pub fn operands(&self) -> Vec<usize> {
        match self {
            Self::Variable => Vec::new(),
            Self::Sum { terms, .. } => terms.iter().map(|term| term.node).collect(),
            Self::Product(a, b) => vec![*a, *b],
            Self::Univariate(_, a) => vec![*a],
        }
    }

    /// Its values, given those of the earlier nodes.
    #[inline]
    pub fn image(&self, values: &[QuickInterval]) -> Image {
        match self {
            Self::Variable => QuickInterval::ENTIRE.into(),
            Self::Sum { constant, terms } => {
                terms.iter().fold(*constant, |sum, term| sum + term.at(values[term.node])).into()
            }
            Self::Product(a, b) => (values[*a] * values[*b]).into(),
            Self::Univariate(operation, a) => operation.image(values[*a]),
        }
    }

    /// The estimated work of its image.
    #[inline]
    pub fn work(&self) -> usize {
        match self {
            Self::Variable => 0,
            Self::Sum { terms, .. } => WORK_OF_A_TERM * (1 + terms.len()),
            Self::Product(..) => 2 * WORK_OF_A_TERM,
            Self::Univariate(operation, _) => operation.work(),
        }
    }
}

/// An equation or an inequality: at a root, the value of a node lies in a target.
#[derive(Debug)]
pub(super) struct Constraint {
    pub node: usize,
    pub target: QuickInterval,
    /// That node and all that it is computed from, the latest first.
    pub nodes: Vec<usize>,
}

/// The first nodes are the variables. Equal operations on equal operands are one node.
#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub(super) variables: usize,
    pub(super) nodes: Vec<Node>,
    /// For each node, those that have it as an operand.
    pub(super) users: Vec<Vec<usize>>,
    pub(super) constraints: Vec<Constraint>,
    /// Each call that has a pole or a cut, with its atom unless only an inequality has it.
    pub(super) partial_calls: Vec<(usize, Option<usize>)>,
    /// For each node, its column in a relaxation: the variables, and then the nonlinear nodes of several constraints.
    pub(super) columns: Vec<Option<usize>>,
    pub(super) work: usize,
    /// See [`GraphOptions`](super::GraphOptions).
    pub(in crate::kernel) keeps_poles: bool,
}

impl Graph {
    /// The estimated work of evaluating all nodes.
    pub fn work(&self) -> usize {
        self.work
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The numbers of rows and columns of its relaxations.
    pub fn shape(&self) -> (usize, usize) {
        (self.constraints.len(), self.columns.iter().flatten().count())
    }

    /// For each equation, the variables that it has.
    pub fn incidence(&self) -> Vec<Vec<usize>> {
        let variables = |constraint: &Constraint| {
            constraint.nodes.iter().copied().filter(|&node| node < self.variables).collect()
        };
        self.equations().map(variables).collect()
    }

    pub(super) fn equations(&self) -> impl Iterator<Item = &Constraint> {
        self.constraints.iter().filter(|constraint| constraint.target == QuickInterval::ZERO)
    }

    /// The chain rule from a constraint down. `slopes` has those of each nonlinear node by its operands, and `visit` gets
    /// each node with the constraint's slope by it. The `workspace` has a zero for each node, before and after.
    #[inline]
    pub(super) fn differentiate(
        &self,
        constraint: &Constraint,
        slopes: &[[QuickInterval; 2]],
        workspace: &mut [QuickInterval],
        mut visit: impl FnMut(usize, QuickInterval),
    ) {
        workspace[constraint.node] = QuickInterval::ONE;
        for &node in &constraint.nodes {
            let slope = std::mem::replace(&mut workspace[node], QuickInterval::ZERO);
            match &self.nodes[node] {
                Node::Variable => {}
                Node::Sum { terms, .. } => {
                    terms.iter().for_each(|term| workspace[term.node] += term.at(slope))
                }
                Node::Product(a, b) => {
                    workspace[*a] += slope * slopes[node][0];
                    workspace[*b] += slope * slopes[node][1];
                }
                Node::Univariate(_, a) => workspace[*a] += slope * slopes[node][0],
            }
            visit(node, slope);
        }
    }
}
