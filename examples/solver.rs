//! A small solver: Newton's method from a grid of starts, and multizero at each point where it stalls.

use multizero::linalg::Builtin;
use multizero::{Analyzer, Evaluator, Root, System, newton};

fn main() -> multizero::Result<()> {
    // A circle and a parabola that touch in one point and cross in two.
    let system: System = "x^2 + y^2 - 1; y - x^2 + 1".parse()?;
    let (evaluator, analyzer) =
        (Evaluator::<f64>::new(&system)?, Analyzer::<f64, Builtin>::new().isolate(true));
    let mut roots: Vec<Root<f64>> = Vec::new();
    for start in (0..25).map(|k| [f64::from(k % 5) * 0.7 - 1.5, f64::from(k / 5) * 0.7 - 1.6]) {
        let Some(rough) = newton(&evaluator, &start).take(12).last() else { continue };
        // Inside a known root's polydisc there is no other root to find.
        let is_known = |root: &Root<f64>| {
            let radius = root
                .certificate()
                .isolation()
                .map_or(0.0, |isolation| isolation.largest_radius().to_f64());
            root.point().iter().zip(&rough).all(|(x, near)| (x - near).abs() <= radius)
        };
        if !roots.iter().any(is_known) {
            roots.extend(analyzer.certify(&system, &rough).ok());
        }
    }
    for root in &roots {
        println!(
            "{:?}: multiplicity {}, {}",
            root.point(),
            root.multiplicity(),
            root.certificate().claim()
        );
    }
    let total: usize = roots.iter().map(|root| root.multiplicity()).sum();
    println!("{total} of at most 4 roots are accounted for");
    Ok(())
}
