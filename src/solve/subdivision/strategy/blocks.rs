//! The block triangular form of a square system, after Dulmage and Mendelsohn.
//!
//! The equations of a block have only its own variables and those of earlier blocks. If the blocks are resolved one after
//! another, their numbers of cells add up, and do not multiply.

use crate::runtime::{Gather, is_stopped};

/// The block of each variable, given the variables of each equation. All are in one block unless each variable can be
/// matched with an equation of its own.
pub(super) fn blocks_of_variables(equations: &[Vec<usize>], variables: usize) -> Vec<usize> {
    match matching(equations, variables).filter(|_| equations.len() == variables) {
        Some(own) => components(&own.into_iter().map(|e| &equations[e][..]).gather::<Vec<_>>()),
        None => vec![0; variables],
    }
}

/// An equation for each variable, by augmenting paths.
fn matching(equations: &[Vec<usize>], variables: usize) -> Option<Vec<usize>> {
    let (mut equation_of, mut variable_of) = (vec![None; variables], vec![None; equations.len()]);
    // For each variable, the last search that has reached it, and from which equation.
    let mut reached = vec![(usize::MAX, 0); variables];
    for start in 0..equations.len() {
        let (mut waiting, mut free) = (vec![start], None);
        while let Some(e) =
            waiting.pop().filter(|&e| free.is_none() && !is_stopped(equations[e].len()))
        {
            for &k in &equations[e] {
                if reached[k].0 != start {
                    reached[k] = (start, e);
                    waiting.extend(equation_of[k]);
                    free = free.or(equation_of[k].is_none().then_some(k));
                }
            }
        }
        while let Some(k) = free {
            equation_of[k] = Some(reached[k].1);
            free = variable_of[reached[k].1].replace(k);
        }
    }
    equation_of.into_iter().gather()
}

/// The strongly connected components of a directed graph, numbered so that no edge leads to a later one (Kosaraju).
fn components(edges: &[&[usize]]) -> Vec<usize> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&to| reversed[to].push(from));
    }
    let (mut finished, mut is_seen) = (Vec::new(), vec![false; edges.len()]);
    let mut waiting: Vec<(usize, bool)> = (0..edges.len()).map(|node| (node, false)).gather();
    while let Some((node, is_done)) = waiting.pop() {
        if is_done {
            finished.push(node);
        } else if !std::mem::replace(&mut is_seen[node], true) {
            waiting.push((node, true));
            waiting.extend(reversed[node].iter().map(|&next| (next, false)));
        }
    }
    let mut component = vec![None; edges.len()];
    for (number, &first) in finished.iter().rev().enumerate() {
        let mut waiting = vec![first];
        while let Some(node) = waiting.pop() {
            if component[node].is_none() {
                component[node] = Some(number);
                waiting.extend(edges[node]);
            }
        }
    }
    component.into_iter().flatten().gather()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_comes_after_those_that_it_depends_on() {
        let blocks = blocks_of_variables(
            &[vec![4, 0, 1], vec![2, 3, 4], vec![1, 0], vec![2, 3], vec![3, 2]],
            5,
        );
        assert!(
            blocks[2] == blocks[3]
                && blocks[3] < blocks[4]
                && blocks[4] < blocks[0]
                && blocks[0] == blocks[1]
        );
        assert_eq!(blocks_of_variables(&[vec![0], vec![0], vec![1, 2]], 3), [0; 3]);
    }
}
