//! The lines between the roots of a bifurcation diagram. Nothing here is proved.

/// The number of a sample, and of a root in it.
pub(super) type Node = (usize, usize);

type Points = Vec<Vec<f64>>;

/// The lines along the branches and around their folds. A sample whose roots are unknown gets none.
pub(super) fn lines(samples: &[Option<Points>]) -> Vec<[Node; 2]> {
    let mut lines = Vec::new();
    for (i, own) in samples.iter().enumerate() {
        let Some(own) = own else { continue };
        let [before, after] =
            [i.wrapping_sub(1), i + 1].map(|j| samples.get(j).and_then(Option::as_ref));
        for (k, partner) in
            after.map_or(Vec::new(), |after| partners(own, after)).into_iter().enumerate()
        {
            lines.extend(partner.map(|partner| [(i, k), (i + 1, partner)]));
        }
        if let (Some(before), Some(after)) = (before, after) {
            let folds = folds(before, own, after).into_iter().chain(folds(after, own, before));
            lines.extend(folds.map(|pair| pair.map(|k| (i, k))));
        }
    }
    lines
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum()
}

fn nearest(point: &[f64], others: &Points, except: Option<usize>) -> Option<usize> {
    let candidates = (0..others.len()).filter(|&k| Some(k) != except);
    candidates.min_by(|&i, &j| distance(point, &others[i]).total_cmp(&distance(point, &others[j])))
}

/// For each point, the one of the others that is nearest to it and has it as its own nearest.
fn partners(own: &Points, others: &Points) -> Vec<Option<usize>> {
    let partner = |k: usize| {
        nearest(&own[k], others, None)
            .filter(|&other| nearest(&others[other], own, None) == Some(k))
    };
    (0..own.len()).map(partner).collect()
}

/// The pairs of neighbours that have drawn together since the last sample, and that the next one lacks.
fn folds(last: &Points, own: &Points, next: &Points) -> Vec<[usize; 2]> {
    let (earlier, later) = (partners(own, last), partners(own, next));
    let pair = |a: usize| {
        let b = nearest(&own[a], own, Some(a))
            .filter(|&b| a < b && nearest(&own[b], own, Some(b)) == Some(a))?;
        let has_drawn_together =
            distance(&own[a], &own[b]) < distance(&last[earlier[a]?], &last[earlier[b]?]);
        (has_drawn_together && later[a].or(later[b]).is_none()).then_some([a, b])
    };
    (0..own.len()).filter_map(pair).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(samples: [&[f64]; 3]) -> Vec<[Node; 2]> {
        lines(&samples.map(|roots| Some(roots.iter().map(|&x| vec![x]).collect())))
    }

    #[test]
    fn a_fold_is_closed_and_branches_that_leave_the_box_are_not() {
        assert!(of([&[-2.0, 0.7, 1.3], &[-2.0, 0.9, 1.1], &[-2.0]]).contains(&[(1, 1), (1, 2)]));
        assert_eq!(of([&[-0.8, 0.8], &[-0.9, 0.9], &[]]), [[(0, 0), (1, 0)], [(0, 1), (1, 1)]]);
    }
}
