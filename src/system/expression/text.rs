//! Equations as text that reads back as the same system.

use super::program::{Atom, atom_of};
use crate::runtime::Gather;
use crate::scalar::Function;
use crate::system::equations::System;
use crate::system::monomial::Monomial;
use crate::system::polynomial::Polynomial;
use crate::system::text::imaginary_unit;

/// A subexpression that is used twice gets a name from this length on. Otherwise the text could double
/// with each level of nesting.
const LONGEST_REPEAT: usize = 120;
/// A subexpression nested this deep also gets a name, to stay well within the reader's limit on nesting.
const DEEPEST: usize = 40;

/// The texts of a system's atoms.
pub(crate) struct Writer<'a> {
    system: &'a System,
    unit: &'static str,
    /// Each atom alone, and whether it needs brackets as a factor.
    atoms: Vec<(String, bool)>,
    /// Lines `name := text`, in order.
    pub definitions: Vec<String>,
}

impl<'a> Writer<'a> {
    pub fn new(system: &'a System) -> Self {
        Self::after(system, 0)
    }

    /// For a text that has this many definitions already.
    pub fn after(system: &'a System, earlier: usize) -> Self {
        let (atoms, unit) = (system.program().written(), imaginary_unit(system.variables()));
        let mut writer = Self { system, unit, atoms: Vec::new(), definitions: Vec::new() };
        let mut stem = String::from("part");
        while system.variables().iter().any(|name| name.starts_with(&stem)) {
            stem.insert(0, '_');
        }
        let (uses, mut depths) = (system.uses_of_atoms(), Vec::new());
        for (atom, uses) in atoms.iter().zip(uses) {
            let below = atom.operands().into_iter().filter_map(atom_of).map(|j| depths[j] + 1);
            let (mut depth, mut text) = (below.max().unwrap_or(0), writer.of_atom(atom));
            if depth >= DEEPEST || (uses > 1 && text.0.len() > LONGEST_REPEAT) {
                let name = format!("{stem}{}", earlier + writer.definitions.len() + 1);
                writer.definitions.push(format!("{name} := {}", text.0));
                (depth, text) = (0, (name, false));
            }
            writer.atoms.push(text);
            depths.push(depth);
        }
        writer
    }

    /// The text of each equation. The first also has the calls that have cancelled, each multiplied by zero.
    pub fn equations(&self) -> Vec<String> {
        let mut texts: Vec<String> =
            self.system.formulas().iter().map(|formula| self.polynomial(formula)).gather();
        for &call in self.system.program().cancelled() {
            texts[0] += &format!(" + 0*{}", self.factor(call, 1));
        }
        texts
    }

    /// A variable or a written atom, alone.
    fn operand(&self, k: usize) -> &str {
        atom_of(k).map_or_else(|| &self.system.variables()[k], |j| &self.atoms[j].0)
    }

    fn of_atom(&self, atom: &Atom) -> (String, bool) {
        match *atom {
            Atom::Sum(ref sum) => (self.polynomial(sum), true),
            Atom::Pi => ("pi".into(), false),
            Atom::Call(function, k) => match (function.name(), function) {
                (Some(name), _) => (format!("{name}({})", self.operand(k)), false),
                (_, Function::Power(p, q)) => (format!("{}^({p}/{q})", self.factor(k, 1)), true),
                _ => (format!("1/{}", self.factor(k, 1)), true),
            },
        }
    }

    fn factor(&self, k: usize, exponent: u32) -> String {
        let text = match atom_of(k).is_some_and(|j| self.atoms[j].1) {
            true => format!("({})", self.operand(k)),
            false => self.operand(k).into(),
        };
        if exponent == 1 { text } else { format!("{text}^{exponent}") }
    }

    /// What an atom is the reciprocal of, unless it has a name.
    fn divisor(&self, k: usize) -> Option<usize> {
        let j = atom_of(k).filter(|&j| self.atoms[j].1)?;
        match self.system.program().atoms()[j] {
            Atom::Call(Function::Reciprocal, argument) => Some(argument),
            _ => None,
        }
    }

    fn monomial(&self, monomial: &Monomial) -> String {
        let (mut factors, mut divisors) = (Vec::new(), String::new());
        // A bracket that stands alone would be read as a part of the sum around it.
        let is_sum = |(k, _)| {
            atom_of(k).is_some_and(|j| matches!(self.system.program().atoms()[j], Atom::Sum(_)))
        };
        if monomial.degree() == 1 && monomial.powers().all(is_sum) {
            factors.push("1".into());
        }
        for (k, exponent) in monomial.powers() {
            match self.divisor(k) {
                Some(divisor) => divisors += &format!("/{}", self.factor(divisor, exponent)),
                None => factors.push(self.factor(k, exponent)),
            }
        }
        (if factors.is_empty() { "1".into() } else { factors.join("*") }) + &divisors
    }

    fn polynomial(&self, polynomial: &Polynomial) -> String {
        let text = polynomial.write_terms(&|monomial| self.monomial(monomial), self.unit, None);
        // A minus sign directly before a bracket would be read back as part of the bracketed sum.
        match text.strip_prefix("-(") {
            Some(rest) if !self.system.is_polynomial() => format!("-1*({rest}"),
            _ => text,
        }
    }
}

impl System {
    /// How often each written atom occurs in the text.
    pub(super) fn uses_of_atoms(&self) -> Vec<usize> {
        let (program, atoms) = (self.program(), self.program().written());
        let mut uses = vec![0; atoms.len()];
        let sums = atoms
            .iter()
            .filter_map(|atom| if let Atom::Sum(sum) = atom { Some(sum) } else { None });
        let terms = self.formulas().iter().chain(sums).flat_map(Polynomial::terms);
        let factors = terms.flat_map(|term| term.0.powers()).map(|power| power.0);
        let arguments = program.calls().take_while(|call| call.0 < atoms.len()).map(|call| call.2);
        for j in
            factors.chain(arguments).chain(program.cancelled().iter().copied()).filter_map(atom_of)
        {
            uses[j] += 1;
        }
        uses
    }

    /// An atom, short enough for a message.
    pub(crate) fn atom_text(&self, atom: usize) -> String {
        const SHOWN: usize = 60;
        let Some(atom) = self.program().written().get(atom) else {
            return "a power or a derivative".into();
        };
        let text = Writer::new(self).of_atom(atom).0;
        format!("`{text:.SHOWN$}{}`", if text.chars().count() > SHOWN { "…" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use crate::system::equations::System;

    #[test]
    fn text_reads_back_as_the_same_system() {
        for text in [
            "-1 + 8/(-1 + 3*v) - 3/v^2",
            "exp(-1) + x*exp(x)",
            "1/2/x + (x^(2/3))^2*sqrt(1 + x)/pi",
            "(1 + i)/x - 1/(1/x) + 1/(x^(-1/3))",
            "(1 + x)^3*(x + sin(x)) + cos([1, 2]*x)",
        ] {
            let system: System = text.parse().unwrap();
            assert_eq!(system.to_string().parse::<System>().unwrap(), system, "{system}");
        }
        let system: System = "8/(3*v - 1) - 3/v^2 - 1".parse().unwrap();
        assert_eq!(system.to_string(), "variables: v\n-1 + 8/(-1 + 3*v) - 3/v^2;");
    }

    #[test]
    fn shared_parts_get_names() {
        let step = |k: usize| format!("s{} := sin(s{k}) + cos(s{k});", k + 1);
        let text = format!("s0 := x; {} s300 - 1", (0..300).map(step).collect::<String>());
        let system: System = text.parse().unwrap();
        assert!(system.to_string().len() < 30_000);
        assert_eq!(system.to_string().parse::<System>().unwrap(), system);
    }
}
