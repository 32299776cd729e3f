//! The names that a file defines, and the domains that they bring to the formulas that use them.

use super::lexer::Token;
use super::span::quoted;

/// What a formula holds that may restrict its domain.
#[derive(Default)]
pub(super) struct Dependencies {
    /// Its calls with poles or cuts.
    pub calls: Vec<usize>,
    /// The definitions that it names, by their numbers.
    pub definitions: Vec<usize>,
}

struct Definition<'a> {
    name: Token<'a>,
    dependencies: Dependencies,
    has_variable: bool,
    is_used: bool,
}

#[derive(Default)]
pub(super) struct Definitions<'a>(Vec<Definition<'a>>);

impl<'a> Definitions<'a> {
    /// Gives the number of the new definition.
    pub fn add(
        &mut self,
        name: Token<'a>,
        dependencies: Dependencies,
        has_variable: bool,
    ) -> usize {
        self.0.push(Definition { name, dependencies, has_variable, is_used: false });
        self.0.len() - 1
    }

    pub fn has_variable(&self, number: usize) -> bool {
        self.0[number].has_variable
    }

    /// The calls with poles or cuts in a formula of the system, and in each definition that it is the first to reach.
    /// All formulas hold at a root, so it is enough that one of them has a definition's calls.
    pub fn restrictions(&mut self, formula: &Dependencies) -> Vec<usize> {
        let (mut calls, mut waiting) = (formula.calls.clone(), formula.definitions.clone());
        while let Some(number) = waiting.pop() {
            let definition = &mut self.0[number];
            if !definition.is_used {
                definition.is_used = true;
                calls.extend(&definition.dependencies.calls);
                waiting.extend(&definition.dependencies.definitions);
            }
        }
        calls
    }

    pub fn note_unused(&self) {
        for Definition { name, .. } in self.0.iter().filter(|definition| !definition.is_used) {
            name.span.note(format!("{} is defined, and no equation uses it", quoted(name.text())));
        }
    }
}
