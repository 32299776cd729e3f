//! Buchberger's algorithm modulo a prime. It finds the steps that the kernel repeats in integers.
//!
//! Most S-polynomials reduce to zero, and the kernel is spared those.

use crate::Result;
use crate::kernel::{Ideal, Members, Source, Standard, Terms};
use crate::local::standard_basis::{Key, Packing};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Rational, Residue};

/// What a run modulo a prime has found. For all but a few primes it holds over the fractions too.
pub(crate) struct ModularRun {
    /// The reductions that gave a new member.
    pub steps: Vec<Source>,
    /// The number of roots with their multiplicities, or the dimension of their set.
    pub roots: Standard,
}

/// A reduction that is still to be done.
struct Task {
    source: Source,
    /// The leading monomial of a generator, or the least common multiple of a pair's.
    key: Key,
}

/// Runs until the basis is complete, or until it leaves room for no more than the `known` roots.
pub(crate) fn modular_run(ideal: &Ideal, known: usize, control: &Control) -> Result<ModularRun> {
    let (packing, generators) = (ideal.packing, residues(ideal, ideal.prime()));
    let mut members = Members::new(ideal, &generators);
    let of_generator = |(i, terms): (usize, &Terms<Residue>)| {
        let key = terms.first()?.0;
        Some(Task { source: Source::Generator(i), key })
    };
    let mut tasks: Vec<Task> = generators.iter().enumerate().filter_map(of_generator).gather();
    let mut steps = Vec::new();
    while let Some(next) =
        (0..tasks.len()).min_by_key(|&i| packing.reverse_lexicographic(tasks[i].key))
    {
        control.spend(tasks.len() as u64)?;
        let (task, earlier) = (tasks.swap_remove(next), members.minimal().to_vec());
        if !members.add(task.source, control)? {
            continue;
        }
        steps.push(task.source);
        update_pairs(&mut tasks, &members, &earlier, packing);
        if has_each_pure_power(&members, packing)
            && members.standard(control)? == Standard::Finite(known * ideal.conjugates)
        {
            break;
        }
    }
    let roots = match members.standard(control)? {
        Standard::Finite(count) => Standard::Finite(count / ideal.conjugates),
        infinite => infinite,
    };
    Ok(ModularRun { steps, roots })
}

fn residues(ideal: &Ideal, prime: u64) -> Vec<Terms<Residue>> {
    let reduced = |terms: &Terms<_>| {
        let integers: Vec<Number> = terms
            .iter()
            .map(|term: &(Key, dashu_int::IBig)| Rational(term.1.clone().into()).into())
            .gather();
        let images = Residue::images(&integers, prime).expect("integers have residues");
        let pairs = terms.iter().map(|term| term.0).zip(images);
        pairs.filter(|term| !num_traits::Zero::is_zero(&term.1)).gather()
    };
    ideal.generators.iter().map(reduced).gather()
}

/// Whether the standard monomials are finitely many.
fn has_each_pure_power(members: &Members<Residue>, packing: Packing) -> bool {
    let is_power_of =
        |k: usize, lead: Key| lead == packing.variable(k) * packing.degree(lead) as Key;
    let leads = members.leads();
    (0..packing.variables).all(|k| leads.iter().any(|&lead| is_power_of(k, lead)))
}

/// Adds the pairs of the newest member with the `earlier` minimal ones, and drops those that the criteria of Gebauer and
/// Möller (1988) show to reduce to zero.
fn update_pairs(
    tasks: &mut Vec<Task>,
    members: &Members<Residue>,
    earlier: &[usize],
    packing: Packing,
) {
    let new = members.len() - 1;
    let lead = members.lead(new);
    let lcm = |i: usize| packing.lcm(members.lead(i), lead);
    tasks.retain(|task| match task.source {
        Source::Pair(i, j) => {
            !packing.divides(lead, task.key) || lcm(i) == task.key || lcm(j) == task.key
        }
        Source::Generator(_) => true,
    });
    let is_coprime = |i: usize| lcm(i) == members.lead(i) + lead;
    // A proper divisor has a lower key. Of equal multiples, one from coprime monomials comes first and ends the others.
    let mut partners = earlier.to_vec();
    partners.sort_by_key(|&i| (lcm(i), !is_coprime(i)));
    let mut kept: Vec<Key> = Vec::new();
    for i in partners {
        let key = lcm(i);
        if kept.iter().any(|&other| packing.divides(other, key)) {
            continue;
        }
        kept.push(key);
        if !is_coprime(i) {
            tasks.push(Task { source: Source::Pair(i, new), key });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::RootCounter;

    #[test]
    fn the_kernel_proves_the_count_that_a_prime_gives() {
        let limits = Default::default();
        let control = &Control::new(&limits);
        for (text, expected) in [
            ("x*y - 1; x*y - 2", Standard::Finite(0)),
            ("x^2 + y^2 - 1; (x - 1)^2 + y^2 - 1/3", Standard::Finite(2)),
            ("x^2 + i*y^2 - sqrt(2); x^2 + i*y^2 + x", Standard::Finite(2)),
            ("x^3 - y*z; y^3 - x*z; z^3 - x*y", Standard::Finite(27)),
            ("x*y; x*z; y*z", Standard::Dimension(1)),
        ] {
            let counter = RootCounter::new(&text.parse().unwrap(), control).unwrap();
            for ideal in [false, true]
                .map(|is_homogenized| Ideal::of(counter.form(), is_homogenized).unwrap())
            {
                let run = modular_run(&ideal, 0, control).unwrap();
                let proved = counter.standard_monomials(&ideal, &run.steps, control).unwrap();
                assert_eq!(run.roots, expected, "{text}");
                assert_eq!(
                    proved.map_or(Standard::Dimension(1), |bound| Standard::Finite(
                        bound.get().value
                    )),
                    expected
                );
            }
        }
    }
}
