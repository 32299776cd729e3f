//! A four-bar linkage at its dead point, from equations that are written once as Rust code.

use multizero::expression::Analytic;
use multizero::scalar::Interval;
use multizero::{Analyzer, System};

/// How far the loop is from closing, for the angles of crank, coupler and rocker. The ground link has length 5.
fn gap<N: Analytic + Copy>(angles: [N; 3]) -> [N; 2] {
    let [crank, coupler, rocker] = angles;
    let [two, three, five] = [2, 3, 5].map(N::constant);
    [
        two * crank.cos() + three * coupler.cos() - five - three * rocker.cos(),
        two * crank.sin() + three * coupler.sin() - three * rocker.sin(),
    ]
}

/// The rocker is driven to where crank and coupler lie in one line, of length 5.
fn at_dead_point<N: Analytic + Copy>(angles: &[N]) -> [N; 2] {
    let rocker = N::pi() - (N::constant(91).sqrt() / N::constant(3)).atan();
    gap([angles[0], angles[1], rocker])
}

fn main() -> multizero::Result<()> {
    let system = System::from_model(["crank", "coupler"], at_dead_point)?;
    let root = Analyzer::auto().certify(&system, &[0.61, 0.60])?;
    let pose = root.real_point().expect("a real system and a real point give a real root");
    println!("crank and coupler at {pose:?}: multiplicity {}", root.multiplicity());
    if let Some(isolation) = root.certificate().isolation() {
        println!("{isolation}");
    }

    // The same function runs on floats and on intervals.
    println!("gap in floats: {:?}", at_dead_point(&pose));
    let [across, up] = at_dead_point(&[Interval::new(0.60, 0.62); 2]);
    println!("gap within 0.01 of the pose: {across:.3}, {up:.3}");
    Ok(())
}
