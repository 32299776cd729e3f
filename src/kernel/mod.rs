//! The proof kernel. It holds every test whose "yes" is a proof: other modules propose, and these files check.
//! Only this file makes a [`Certificate`] for a claim, and only `count/mod.rs` adds a count to one.
//!
//! | file | holds |
//! | --- | --- |
//! | `claim`, `witness` | what a certificate states, and what it stores so that it can be proved again |
//! | `exact`, `bounds/` | the claim `exact`, from a multiplication table or from two bounds on the multiplicity |
//! | `exact_values` | exact values at a branch point or a pole |
//! | `field` | algebraic points, and exact arithmetic at them |
//! | `nearby` | the claim `nearby` |
//! | `rump`, `deflated` | Rump's test, and the claims that it proves: `deflated`, and `exact` for a simple root |
//! | `reported_point` | the test that the reported point is a rounding of the proved root |
//! | `count/` | the count of roots in a polydisc |
//! | `location`, `list` | where a certificate's roots lie, and lists of distinct roots |
//! | `conditions` | whether they meet an inequality |
//! | `subdivision/` | the proof that a box holds no other roots |
//! | `propagation/` | the tests on its cells that cost about as much as an evaluation |
//! | `far_field` | the proof that an unbounded box holds no root far out |
//! | `root_count/` | upper bounds on the number of complex roots, which prove that a list holds them all |
//! | `non_isolation` | the proofs that a root is not isolated |
//! | `signature`, `singular_locus` | the topological degree, and the equations of singular points |
//! | `locus`, `derivatives` | the equations of critical points and bifurcations, and what derivatives prove at these |
//! | `matrices/`, `balanced` | verified inverses and ranks, and exact scaling by powers of two |

mod balanced;
mod bounds;
mod claim;
mod conditions;
mod count;
mod deflated;
mod derivatives;
mod exact;
mod exact_values;
mod far_field;
mod field;
mod list;
mod location;
mod locus;
mod matrices;
mod nearby;
mod non_isolation;
mod propagation;
mod reported_point;
mod root_count;
mod rump;
mod signature;
mod singular_locus;
mod subdivision;
mod witness;

use crate::linalg::Backends;
use crate::local::{Facts, Staircase, Table};
use crate::runtime::{Control, Gather, Limits, interrupt};
use crate::scalar::{
    Algebraic, Arithmetic, Complex, Enclosure, Interval, Number, Range, Rational, Rounding, Scalar,
};
use crate::system::System;
use crate::{Error, Result};
use rump::Inverses;

pub(crate) use balanced::{Balanced, times_unit};
pub(crate) use conditions::Verdict;
pub(crate) use count::{
    Cofactors, Count, CountWitness, Estimate, GridSystem, Majorants, Polydiscs, Splitting,
    Truncation, check_count,
};
pub(crate) use deflated::stated_deflation;
pub(crate) use exact::{CheckedRing, ExactRing, hilbert_of_regular_cone};
pub(crate) use far_field::{chart_at_infinity, fails_far_out, has_no_root_far_out};
pub(crate) use field::Embedding;
pub(crate) use list::{ProvedRoot, RootList};
pub(crate) use locus::{Locus, SingularityTest};
pub(crate) use matrices::{from_float, to_float};
pub(crate) use non_isolation::{by_bezout, by_krull};
pub(crate) use propagation::{
    Enclosures, Graph, GraphOptions, NoRoot, Relaxation, Resolution, UndefinedCall,
};
pub(crate) use reported_point::{FEW_DIGITS, RELATIVE_ROUNDING};
pub(crate) use root_count::{
    Frame, Ideal, Members, MixedCells, ProvedBound, RootCounter, Source, Standard, Terms,
    support_with_origin,
};
pub(crate) use rump::{Outcome, attempt_on_box};
pub(crate) use signature::{
    algebraic_signature, form_of_products, jacobian_determinant, rational_signature,
};
pub(crate) use singular_locus::singular_locus;
pub(crate) use subdivision::{
    Calls, Cell, CellEnclosure, CofactorSizes, Contraction, Domain, Equations, ExclusionRegion,
    Model, Multipliers, OpenCell, Paving, Position, RemainingCells, around, exactly, hull, meet,
    simplest_point, tripled, width,
};
pub(crate) use witness::{FieldWitness, Witness, stated_table};

pub use claim::{Claim, ProofRoute};
pub use count::Isolation;
pub use field::AlgebraicPoint;
pub use matrices::verified_rank;
pub use root_count::{CountBound, CountBoundKind};
pub use rump::{rump_test, try_rump_test};

/// The real and the imaginary range of one coordinate of a box.
pub(crate) type Side = [Range; 2];

/// What is to be proved: that the witness shows a root in the box, and that the point is this root, rounded.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub witness: Witness<Number>,
    pub sides: Vec<Side>,
    pub point: Vec<Number>,
}

/// What a witness shows.
#[derive(Clone, Debug)]
struct Findings {
    route: ProofRoute,
    staircase: Staircase,
    /// An exact point, or an enclosure of one. Monomials are taken in the offsets from it.
    center: Vec<Number>,
    /// The input minus `Σ Λᵢ(f)·bᵢ` has this dual space at the centre. `None` if the input itself has a root there.
    change: Option<Table<Number>>,
    /// An enclosure of the root.
    root: Vec<Number>,
    perturbation: Rational,
    algebraic: Option<AlgebraicPoint>,
}

impl Findings {
    /// The findings for an input that has a root at the centre, with this basis.
    fn exact(route: ProofRoute, staircase: Staircase, center: Vec<Number>) -> Self {
        let (root, perturbation) = (center.clone(), Rational::default());
        Self { route, staircase, center, change: None, root, perturbation, algebraic: None }
    }
}

/// A proved statement about a root. The only way to get one is a proof that passed:
/// [`Analyzer::certify`](crate::Analyzer::certify) or [`verify`](crate::formats::verify).
#[derive(Clone, Debug)]
pub struct Certificate {
    system: System,
    statement: Statement,
    findings: Findings,
    isolation: Option<Isolation>,
    /// The limits of the call that made the certificate. They also apply to computing its perturbed system.
    pub(super) limits: Limits,
}

fn require(condition: bool, otherwise: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(rejected(otherwise)) }
}

fn rejected(reason: &str) -> Error {
    Error::Rejected(reason.into())
}

/// A function that has no enclosure fails the proof.
fn as_rejection(error: Error) -> Error {
    if let Error::Undecided { message, .. } = error { Error::Rejected(message) } else { error }
}

/// Proves a statement whose witness is a ring or a deflation.
pub(crate) fn check<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    system: &System,
    statement: Statement,
    control: &Control,
) -> Result<Certificate> {
    proved(check_with(arithmetic, system, statement, Inverses::Both, control)?)
}

pub(crate) fn proved(outcome: Outcome<Certificate>) -> Result<Certificate> {
    match outcome {
        Outcome::Proved(certificate) => Ok(certificate),
        _ => Err(rejected("Rump's test fails on the box")),
    }
}

/// Like [`check`], but where Rump's test fails, returns the radii that the box would need.
#[inline(never)]
pub(crate) fn check_box<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    system: &System,
    statement: Statement,
    backends: &Backends,
    control: &Control,
) -> Result<Outcome<Certificate>> {
    check_with(arithmetic, system, statement, Inverses::Quickest(Some(backends)), control)
}

#[inline(never)]
fn check_with<E: Enclosure>(
    arithmetic: Arithmetic<E>,
    system: &System,
    statement: Statement,
    inverses: Inverses,
    control: &Control,
) -> Result<Outcome<Certificate>> {
    statement.require_shape(system)?;
    let findings = match &statement.witness {
        Witness::Ring { point, basis, border } => {
            nearby::check(arithmetic, system, point, basis, border, control)?
        }
        _ => match deflated::check(arithmetic, system, &statement, inverses, control)? {
            Outcome::Proved(findings) => findings,
            Outcome::Needs(radii) => return Ok(Outcome::Needs(radii)),
            Outcome::Hopeless => return Ok(Outcome::Hopeless),
        },
    };
    conclude(system, statement, findings, control).map(Outcome::Proved)
}

/// Proves a statement whose witness is an exact point, given a proposal for the local ring there.
pub(crate) fn check_exact(
    system: &System,
    statement: Statement,
    ring: &ExactRing,
    facts: &Facts,
    control: &Control,
) -> Result<Certificate> {
    statement.require_shape(system)?;
    let point = statement.witness.point().to_vec();
    let staircase = ring.check(system, &point, facts, control)?;
    conclude(
        system,
        statement,
        Findings::exact(ProofRoute::RationalRing, staircase, point),
        control,
    )
}

/// Proves such a statement without a ring, if two bounds on the multiplicity meet at `most` or below; otherwise returns `None`.
pub(crate) fn check_without_table(
    system: &System,
    statement: &Statement,
    most: usize,
    facts: &Facts,
    control: &Control,
) -> Result<Option<Certificate>> {
    statement.require_shape(system)?;
    let Witness::Root { point } = &statement.witness else { return Ok(None) };
    let findings = bounds::basis_at_point(system, point, most, facts, control)?
        .map(|basis| Findings::exact(ProofRoute::Bounds, basis, point.clone()));
    findings.map(|findings| conclude(system, statement.clone(), findings, control)).transpose()
}

/// Proves such a statement if its point is a root at a branch point; otherwise returns `None`. That root counts once.
pub(crate) fn check_at_branch_point(
    system: &System,
    statement: &Statement,
    control: &Control,
) -> Result<Option<Certificate>> {
    statement.require_shape(system)?;
    match &statement.witness {
        Witness::Root { point } if system.has_root_at_branch_point(point) => {
            let findings = Findings::exact(
                ProofRoute::BranchPoint,
                Table::<Number>::new(point.len()).staircase,
                point.clone(),
            );
            conclude(system, statement.clone(), findings, control).map(Some)
        }
        _ => Ok(None),
    }
}

/// Proves a statement whose witness is that of an algebraic point, given a proposal for the local ring there.
pub(crate) fn check_algebraic(
    system: &System,
    statement: Statement,
    embedding: &Embedding,
    proposed: &Table<Algebraic>,
    control: &Control,
) -> Result<Certificate> {
    statement.require_shape(system)?;
    let staircase = embedding.check_ring(system, proposed, control)?.into_staircase();
    conclude_in_field(system, statement, embedding, ProofRoute::AlgebraicRing, staircase, control)
}

/// Proves such a statement without a ring, if two bounds on the multiplicity meet at `most` or below; otherwise returns `None`.
pub(crate) fn check_algebraic_without_table(
    system: &System,
    statement: &Statement,
    embedding: &Embedding,
    most: usize,
    control: &Control,
) -> Result<Option<Certificate>> {
    statement.require_shape(system)?;
    let conclude = |staircase| {
        conclude_in_field(
            system,
            statement.clone(),
            embedding,
            ProofRoute::Bounds,
            staircase,
            control,
        )
    };
    bounds::basis_in_field(system, embedding, most, control)?.map(conclude).transpose()
}

/// The certificate for a root at the embedding's point, whose local ring is proved to have this basis.
fn conclude_in_field(
    system: &System,
    statement: Statement,
    embedding: &Embedding,
    route: ProofRoute,
    staircase: Staircase,
    control: &Control,
) -> Result<Certificate> {
    let is_stated =
        matches!(&statement.witness, Witness::Algebraic(witness) if witness == embedding.witness());
    require(is_stated, "the witness names another field")?;
    let center = embedding.enclosure(statement.bits())?;
    let algebraic = Some(AlgebraicPoint::of(embedding)?);
    let findings = Findings { algebraic, ..Findings::exact(route, staircase, center) };
    conclude(system, statement, findings, control)
}

impl Statement {
    /// The bit length of the longest endpoint of the box.
    fn bits(&self) -> usize {
        self.sides.iter().map(bits_of).max().unwrap_or(0)
    }

    pub(super) fn require_shape(&self, system: &System) -> Result<()> {
        let lengths = [self.witness.dimension(), self.sides.len(), self.point.len()];
        let fits = lengths == [system.variables().len(); 3];
        require(fits, "the point or the box has the wrong dimension")?;
        let mut numbers = self.witness.numbers().into_iter().chain(&self.point);
        require(numbers.all(Number::is_exact), "the witness holds an interval")
    }
}

fn bits_of(side: &Side) -> usize {
    side.iter().map(|part| part.lo.bits().max(part.hi.bits())).max().unwrap_or(0)
}

/// Whether two complex boxes share a point.
pub(crate) fn sides_meet(a: &[Side], b: &[Side]) -> bool {
    a.iter().flatten().zip(b.iter().flatten()).all(|(a, b)| a.meets(b))
}

fn holds(sides: &[Side], point: &[Number]) -> bool {
    sides.iter().zip(point).all(|(side, x)| match x.as_rational() {
        Some(x) => (&side[0].lo..=&side[0].hi).contains(&x) && side[1].contains(&Range::default()),
        None => side
            .iter()
            .zip(&*x.as_ranges(bits_of(side)))
            .all(|(outer, inner)| outer.contains(inner)),
    })
}

fn conclude(
    system: &System,
    statement: Statement,
    mut findings: Findings,
    control: &Control,
) -> Result<Certificate> {
    require(holds(&statement.sides, &findings.root), "the box does not hold the root")?;
    require(holds(&statement.sides, &statement.point), "the box does not hold the point")?;
    let is_root = reported_point::is_rounding(system, &statement, &findings);
    require(is_root, "the point is not the root that the witness shows")?;
    findings.perturbation = findings.perturbation.rounded(2, Rounding::Up);
    // Loops end early once the call is stopped, and then nothing is proved.
    interrupt::check()?;
    Ok(Certificate {
        system: system.clone(),
        statement,
        findings,
        isolation: None,
        limits: control.limits.clone(),
    })
}

impl Certificate {
    /// The input system.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// What is proved.
    pub fn claim(&self) -> Claim {
        self.findings.route.claim()
    }

    /// The test that proved it.
    pub fn route(&self) -> ProofRoute {
        self.findings.route
    }

    /// The multiplicity. Under [`Claim::Deflated`] it is not proved.
    pub fn multiplicity(&self) -> usize {
        self.findings.staircase.basis().len()
    }

    /// The Hilbert function. Under [`Claim::Deflated`] it is not proved.
    pub fn hilbert(&self) -> Vec<usize> {
        self.findings.staircase.hilbert()
    }

    /// The root as it is reported: a point of the box, and a rounding of the root that is proved.
    pub fn point(&self) -> &[Number] {
        &self.statement.point
    }

    /// The root exactly, where the claim is proved at algebraic numbers.
    pub fn algebraic_point(&self) -> Option<&AlgebraicPoint> {
        self.findings.algebraic.as_ref()
    }

    /// The box: `[re_lo, re_hi, im_lo, im_hi]` for each variable.
    pub fn bounds(&self) -> Vec<[Rational; 4]> {
        self.statement.sides.iter().cloned().map(|[re, im]| [re.lo, re.hi, im.lo, im.hi]).gather()
    }

    /// The box in `f64` intervals, rounded outward. For a real box the imaginary parts are zero.
    pub fn intervals(&self) -> Vec<Complex<Interval>> {
        let part = |part: &Range| Interval::new(part.lo.float_bounds().0, part.hi.float_bounds().1);
        self.statement.sides.iter().map(|[re, im]| Complex::new(part(re), part(im))).gather()
    }

    pub(crate) fn sides(&self) -> Vec<Number> {
        self.statement.sides.iter().cloned().map(Number::from_ranges).gather()
    }

    /// A bound on the absolute change of each Taylor coefficient; 0 under [`Claim::Exact`].
    pub fn perturbation(&self) -> &Rational {
        &self.findings.perturbation
    }

    /// The count of the input's roots in a polydisc, if it is proved.
    pub fn isolation(&self) -> Option<&Isolation> {
        self.isolation.as_ref()
    }

    /// For a simple root of a real system that Rump's test has proved, the same proof of the conjugate root.
    pub(crate) fn conjugated(&self) -> Option<Self> {
        let is_plain = self.statement.witness.is_of_input(&self.system) && self.isolation.is_none();
        (is_plain && self.system.is_real()).then_some(())?;
        let conjugate = |point: &[Number]| point.iter().map(Scalar::conjugate).gather::<Vec<_>>();
        let mirror =
            |[re, im]: &Side| [re.clone(), Range { lo: -im.hi.clone(), hi: -im.lo.clone() }];
        let statement = Statement {
            witness: Witness::of_input(conjugate(self.statement.witness.point())),
            sides: self.statement.sides.iter().map(mirror).gather(),
            point: conjugate(&self.statement.point),
        };
        let (center, root) = (conjugate(&self.findings.center), conjugate(&self.findings.root));
        let findings = Findings { center, root, ..self.findings.clone() };
        Some(Self {
            system: self.system.clone(),
            statement,
            findings,
            isolation: None,
            limits: self.limits.clone(),
        })
    }

    pub(crate) fn witness(&self) -> &Witness<Number> {
        &self.statement.witness
    }

    /// The dual space of the system that has the root, under [`Claim::Nearby`].
    pub(super) fn nearby_table(&self) -> Option<&Table<Number>> {
        self.findings.change.as_ref().filter(|_| self.claim() == Claim::Nearby)
    }
}
