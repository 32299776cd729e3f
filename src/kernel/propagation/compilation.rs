//! From the formulas of a system to its graph.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Constraint, Graph, Node, Term};
use super::piecewise::Piecewise;
use super::univariate::Univariate;
use crate::kernel::subdivision::around;
use crate::runtime::Gather;
use crate::scalar::{Function, Number, QuickInterval};
use crate::system::{
    Atom, Condition, MOST_COLLECTED_DEGREE, Monomial, Polynomial, System, atom_of,
};

/// What tells nodes apart. Coefficients are compared exactly, since different numbers may have the same enclosure.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Product(usize, usize),
    Power(usize, u32),
    Call(usize, Function),
    Polynomial(usize, Vec<(u32, Number)>),
}

struct Compiler {
    graph: Graph,
    known: FxHashMap<Key, usize>,
    rounding_error: f64,
    /// The node of each atom of the system in hand, once it has one.
    atoms: Vec<Option<usize>>,
}

/// What a graph knows besides its equations.
#[derive(Clone, Copy, Default)]
pub(crate) struct GraphOptions<'a> {
    /// The inequalities that roots must meet. A strict one counts as a weak one, and `!=` not at all.
    pub conditions: &'a [Condition],
    /// Each coefficient is widened by this share of itself.
    pub rounding_error: f64,
    /// Whether a pole counts as a possible root, so that an equation says nothing of a box that holds one of its poles.
    pub keeps_poles: bool,
}

impl Graph {
    /// The coefficients must be real.
    pub fn new(system: &System, options: GraphOptions) -> Self {
        let GraphOptions { conditions, rounding_error, keeps_poles } = options;
        let graph = Self { variables: system.variables().len(), keeps_poles, ..Self::default() };
        let mut compiler =
            Compiler { graph, known: FxHashMap::default(), rounding_error, atoms: Vec::new() };
        system.variables().iter().for_each(|_| _ = compiler.add(Node::Variable));
        compiler.constrain(system, QuickInterval::ZERO);
        for condition in conditions.iter().filter(|condition| condition.is_ordering()) {
            compiler.constrain(
                &condition.formula.as_typed().with_collected_terms(),
                QuickInterval::NON_NEGATIVE,
            );
        }
        compiler.finish()
    }
}

impl Compiler {
    fn constrain(&mut self, system: &System, target: QuickInterval) {
        let (atoms, is_equation) = (system.program().written(), target == QuickInterval::ZERO);
        self.atoms = vec![None; atoms.len()];
        for formula in system.formulas() {
            self.add_atoms(formula.variables(), atoms, is_equation);
            let node = self.sum(formula);
            self.graph.constraints.push(Constraint { node, target, nodes: self.nodes_below(node) });
        }
        // A call whose terms have cancelled still has no root at its poles.
        self.add_atoms(system.program().cancelled().to_vec(), atoms, is_equation);
    }

    /// Gives a node to each atom among these operands, and first to all that it is made of.
    fn add_atoms(&mut self, mut operands: Vec<usize>, atoms: &[Atom], is_equation: bool) {
        let mut missing = BTreeSet::new();
        while let Some(k) = operands.pop() {
            if let Some(j) = atom_of(k).filter(|&j| self.atoms[j].is_none() && missing.insert(j)) {
                operands.extend(atoms[j].operands());
            }
        }
        for j in missing {
            let node = match atoms[j] {
                Atom::Sum(ref sum) => self.sum(sum),
                Atom::Pi => self.sum(&Polynomial::constant(Number::pi())),
                Atom::Call(function, k) => {
                    let operand = self.node_of(k);
                    let node = self.shared(
                        Key::Call(operand, function),
                        Node::Univariate(Univariate::Call(function), operand),
                    );
                    if !function.is_entire() && !matches!(function, Function::Tanh | Function::Atan)
                    {
                        self.graph.partial_calls.push((node, is_equation.then_some(j)));
                    }
                    node
                }
            };
            self.atoms[j] = Some(node);
        }
    }

    fn node_of(&self, k: usize) -> usize {
        atom_of(k).map_or(k, |j| self.atoms[j].expect("operands come first"))
    }

    /// A new node. The low powers of one operand become one polynomial, whose range has no overestimate.
    fn sum(&mut self, formula: &Polynomial) -> usize {
        let (mut constant, mut terms) = (QuickInterval::ZERO, Vec::new());
        let mut low_powers = BTreeMap::<usize, Vec<(u32, Number)>>::new();
        for (monomial, value) in formula.terms() {
            match monomial.powers().gather::<Vec<_>>()[..] {
                [] => constant = self.enclosed(value),
                [(k, exponent)] if exponent as usize <= MOST_COLLECTED_DEGREE => {
                    low_powers.entry(self.node_of(k)).or_default().push((exponent, value.clone()));
                }
                _ => terms.push(Term::new(self.product(monomial), self.enclosed(value))),
            }
        }
        for (operand, powers) in low_powers {
            terms.push(match &powers[..] {
                [(exponent, value)] => {
                    Term::new(self.power(operand, *exponent), self.enclosed(value))
                }
                _ => Term::new(self.polynomial(operand, powers), QuickInterval::ONE),
            });
        }
        self.add(Node::Sum { constant, terms })
    }

    fn product(&mut self, monomial: &Monomial) -> usize {
        let factors: Vec<usize> =
            monomial.powers().map(|(k, exponent)| self.power(self.node_of(k), exponent)).gather();
        let product =
            factors.into_iter().reduce(|a, b| self.shared(Key::Product(a, b), Node::Product(a, b)));
        product.expect("the monomial is not constant")
    }

    fn power(&mut self, operand: usize, exponent: u32) -> usize {
        match exponent {
            1 => operand,
            _ => self.shared(
                Key::Power(operand, exponent),
                Node::Univariate(Univariate::Power(exponent), operand),
            ),
        }
    }

    fn polynomial(&mut self, operand: usize, powers: Vec<(u32, Number)>) -> usize {
        let mut coefficients = Vec::new();
        for (exponent, value) in &powers {
            coefficients
                .resize(coefficients.len().max(*exponent as usize + 1), QuickInterval::ZERO);
            coefficients[*exponent as usize] += self.enclosed(value);
        }
        // Two intervals with the same ends are not the same number.
        let is_exact = powers.iter().all(|power| power.1.is_exact());
        let key = Key::Polynomial(operand, powers);
        if let Some(&node) = self.known.get(&key).filter(|_| is_exact) {
            return node;
        }
        let node = self
            .add(Node::Univariate(Univariate::Polynomial(Piecewise::new(coefficients)), operand));
        self.known.insert(key, node);
        node
    }

    fn enclosed(&self, value: &Number) -> QuickInterval {
        let enclosure = QuickInterval::from(around(&value.as_ranges(0)[0]));
        match self.rounding_error > 0.0 {
            true => {
                enclosure + QuickInterval::symmetric(self.rounding_error * enclosure.magnitude())
            }
            false => enclosure,
        }
    }

    fn shared(&mut self, key: Key, node: Node) -> usize {
        let number = self.known.get(&key).copied().unwrap_or_else(|| self.add(node));
        self.known.insert(key, number);
        number
    }

    fn add(&mut self, node: Node) -> usize {
        let (number, graph) = (self.graph.nodes.len(), &mut self.graph);
        node.operands().into_iter().for_each(|operand| graph.users[operand].push(number));
        graph.work += node.work();
        graph.nodes.push(node);
        graph.users.push(Vec::new());
        number
    }

    fn nodes_below(&self, top: usize) -> Vec<usize> {
        let (mut found, mut waiting) = (FxHashSet::default(), vec![top]);
        while let Some(node) = waiting.pop() {
            if found.insert(node) {
                waiting.extend(self.graph.nodes[node].operands());
            }
        }
        let mut nodes: Vec<usize> = found.into_iter().gather();
        nodes.sort_unstable_by(|a, b| b.cmp(a));
        nodes
    }

    fn finish(self) -> Graph {
        let mut graph = self.graph;
        let mut constraints_of = vec![0; graph.nodes.len()];
        graph
            .constraints
            .iter()
            .flat_map(|constraint| &constraint.nodes)
            .for_each(|&node| constraints_of[node] += 1);
        let mut next = 0..;
        let column = |(node, constraints): (&Node, usize)| match node {
            Node::Variable => next.next(),
            Node::Product(..) | Node::Univariate(..) if constraints > 1 => next.next(),
            _ => None,
        };
        graph.columns = graph.nodes.iter().zip(constraints_of).map(column).gather();
        graph
    }
}
