//! The main constants that tune the search, each with its reason.
//!
//! Correctness depends on none of them. If one is too strict, the precision is raised. If one is too lax, a higher
//! precision or a proof rejects the candidate. Sizes are in scaled units.

use crate::precision::LONG_BITS;

// What counts as zero.

/// A change of the coefficients by this many rounding errors still counts as rounding.
pub const ROUNDINGS: f64 = 64.0;
/// Errors below `ε` to this power are not tracked, since entries well above that are dropped from
/// tables as rounding noise.
pub const NOISE_FLOOR_POWER: f64 = 1.5;
/// One value is clearly above another at this ratio, which exceeds the constant factors in the error estimates.
pub const GAP: f64 = 30.0;
/// At a rough point a true gap between singular values may have this small a ratio. With a smaller
/// one, refinement does not converge.
pub const NARROW_GAP: f64 = 2.0;
/// A singular value this many times its estimated error counts as non-zero without a second, perturbed run.
pub const WIDE_GAP: f64 = 1e4;
/// A singular value is steady if its relative change between two runs is below this. One that is due to an error, or to
/// another root that refinement passes, changes by about its own size.
pub const STEADY: f64 = 0.2;
/// A second run perturbs the coefficients by this many times their errors, so that it does not agree by chance.
pub const JITTER: f64 = 4.0;
/// The pivot equations are solved exactly, which moves their perturbations into the other equations. So one equation is
/// allowed up to this many times the tolerance.
pub const SHARED_TOLERANCES: usize = 3;
/// If the scaled tolerance is this large, any system would seem to have a curve of roots.
pub const LARGEST_TOLERANCE: f64 = 0.1;

// Which root is the answer.

/// A root counts as near within this fraction of each coordinate, or of its unit if that is larger.
pub const NEAR: f64 = 0.1;
/// The distance to other roots is about the smallest singular value, and is taken to be at least this fraction of it.
pub const ALONE: f64 = 0.01;
/// A point this many cluster radii away from a cluster does not single out one of its roots.
pub const FAR: f64 = 4.0;
/// Where a nearer root is looked for, as fractions of the way from the point to the root found.
pub const PROBES: [f64; 3] = [0.5, -0.5, -1.0];
/// A root that needs a larger relative change of the coefficients than this is not reported.
pub const SLIGHT: f64 = 1e-3;

// How candidates are listed and refined.

/// The least and the greatest ratio of the next rank threshold to the smallest singular value that was kept. Near 1 a
/// true gap may be narrow. Far below 1 the values come in clusters, which are skipped in one step.
pub const THRESHOLD_STEPS: [f64; 2] = [1.5, 8.0];
/// A candidate is given up after this many slow steps in a row.
pub const PATIENCE: usize = 2;
/// The same limit for a structure that is known to hold at a nearby point.
pub const MORE_PATIENCE: usize = 8;
/// The same limit for plain Newton iteration, which may take a step for each bit of `f64` before it
/// singles out one root of a cluster.
pub const LAST_PATIENCE: usize = 60;
/// Newton's method has found a root once a step is this fraction of the distance that the point may move. On a function
/// that only tends to zero, such as `exp(-x)`, the steps stay longer.
pub const CONVERGED: f64 = 1e-6;
/// Quadratic convergence gains a billion digits in this many steps.
pub const FAST_STEPS: usize = 30;
/// Errors grow from order to order, but the growth is negligible over this many orders.
pub const QUIET_ORDERS: usize = 5;
/// The most rounds of a search. Each restart resolves one more length scale of the root, and roots have few scales.
pub const ROUNDS: usize = 6;

// Large dual spaces.

/// A rank threshold that is too high makes the dual space grow very fast, so runs first stop at this multiplicity. Up
/// to it, exact ranks and long floats cost little, and are used freely.
pub const SMALL: usize = 48;
/// If a run reaches its bound on the multiplicity with a clear gap, the bound is multiplied by this.
pub const GROWTH: usize = 16;
/// A run that ends within one of this many parts of an attempt's work costs no more than slicing with planes would.
pub const PARTS_FOR_QUICK_RUN: u64 = 64;
/// Runs with a large multiplicity are expensive, so a search makes no more once this many have failed.
pub const FAILED_RUNS: usize = 4;
/// The high orders of a large structure carry errors far above rounding: up to `ε` to this power.
pub const LARGE_ERROR_POWER: f64 = 0.2;

/// Up to this multiplicity a table in floats and the numerical search cost little more than a standard basis. Above it, a proof
/// leaves the table for later, and the root is first sought at fractions beside a rough point.
pub const QUICK_SEARCH: usize = SMALL / 2;

/// A root of high multiplicity is sought at the simplest fractions within 2^−k of a rough point, for each k here. The
/// widest radius allows an error of a thousandth, and the narrowest finds denominators of six digits.
pub const GUESS_BITS: [isize; 4] = [9, 18, 28, 42];

/// A standard basis that is not quick may be that of a set of roots. So the search for a set and the basis take turns, each
/// with one of this many parts of an attempt's work. Most sets show at once, and most bases that end do so in the first turn.
pub const PARTS_FOR_SET_AND_BASIS: [[u64; 2]; 2] = [[128, 6], [16, 2]];

/// The test that no other root is as near to the point gets one of this many parts of an attempt's work. The table is the
/// other way to tell, and may take all of it.
pub const PARTS_FOR_SEPARATION: u64 = 2;

/// A table that is not confirmed is recomputed in this many higher precisions. Each costs some ten times the last.
pub const FINER_TABLES: usize = 2;

/// Smaller units may leave the highest-order entries of a table this many bits below 1. Smaller entries would be
/// mistaken for rounding noise.
pub const SHRUNK_BITS: f64 = 12.0;

// Scaling.

/// Units shrink until no Taylor coefficient is this many bits above the one that decides a rank. That one then exceeds
/// the lower limit on the Jacobian's pivots.
pub const DOMINANCE_BITS: f64 = 3.0;
/// A cluster gets a search in its own scaling if that shrinks the units by at least this many bits.
pub const LEAST_RESCALING_BITS: f64 = 4.0;
/// Nested clusters are rescaled to this depth.
pub const MOST_RESCALINGS: usize = 3;

// Precision levels.

/// A root with a larger error than this is refined at the next precision level.
pub const ROUGH: f64 = 1e-12;
/// A root is confirmed in at most this many bits.
pub const MOST_CHECKING_BITS: usize = 8192;
/// Bits to spare where a precision is computed from an estimate.
pub const GUARD_BITS: usize = 64;
/// An accuracy is only an estimate, so fractions are also sought within radii this many times larger and smaller.
pub const SLACK: f64 = 100.0;

// Algebraic roots.

/// The precisions in which a number field is sought. Finding one of degree d whose integers have h
/// bits takes about d·h bits of the root.
pub const FIELD_BITS: [usize; 5] =
    [LONG_BITS, 2 * LONG_BITS, 4 * LONG_BITS, 8 * LONG_BITS, 16 * LONG_BITS];
/// The highest degree of a number field: twice 16, so that the imaginary unit can be adjoined to one of degree 16.
pub const LARGEST_FIELD: usize = 32;
/// How many combinations x + j·α are tried as the generator of a larger field. Few of them fail.
pub const TRIES_FOR_A_GENERATOR: usize = 4;
/// The powers of a refined coordinate may be wrong in this many more bits than its error says.
pub const DOUBTFUL_LAST_BITS: usize = 24;
/// An integer combination counts as zero only if it is this many bits smaller than it would be by chance.
pub const RELATION_GAP_BITS: usize = 40;
/// Each lattice reduction in `f64` takes in this many new bits, which leaves the rest of the 53 for rounding errors.
pub const FED_BITS: usize = 20;
/// The usual constant of Lovász's condition. Nearer to 1, bases are shorter and take longer.
pub const LOVASZ: f64 = 0.9;
/// The highest degree of a rough coordinate. The 53 bits of a float show little beyond that.
pub const ROUGH_FIELD: usize = 4;
/// The accuracy of a rough coordinate is not known, so its bits are taken in this many at a time.
pub const ROUGH_FED_BITS: usize = 7;
/// A polynomial must explain this many more bits of a rough coordinate than its own coefficients have. One that does so by
/// chance costs only a test in floats.
pub const UNEXPLAINED_BITS: f64 = 8.0;

// Curves and surfaces. The `_SLICE` constants are base-2 logarithms of the distance from the point to the planes.

/// Far enough for the equations to be measurably non-zero near a flat isolated root, and near
/// enough for a curve to be almost straight.
pub const FAR_SLICE: isize = -6;
/// If the point is exactly a root, a set of roots that comes this near is taken to run through it.
pub const CLOSE_SLICE: isize = -40;
/// With rounded coefficients no precision tells a flat root from a curve, so the planes must pass this far away.
pub const ROUNDED_SLICE: isize = -2;
/// A plane may be nearly tangent to the set, or a search from afar may miss it, so this many are tried.
pub const SLICE_TRIES: usize = 4;
/// The same for a system that is not polynomial. It has no Bézout bound to stop the integration, so missing a set costs
/// far more than these tries.
pub const SLICE_TRIES_FOR_A_SERIES: usize = 16;
/// An answer of "not isolated" should be prompt, so each step to it gets one of this many parts of an attempt's work.
/// So does the check of a large structure in long floats.
pub const PARTS_FOR_BRIEF_WORK: u64 = 8;
/// An isolated root near a set of roots that misses the point is sought with one of this many parts of that work.
pub const PARTS_NEAR_COMPONENT: u64 = 3;
/// A root on a slice is checked in ever higher precision, until one of this many parts of an attempt's work is spent.
pub const CHECKING_SHARE: u64 = 256;
/// The first step of the planes towards the point shortens their distance by this many bits. A step
/// that fails is not cut below that.
pub const FIRST_STRIDE: f64 = 0.25;
/// Near a singular point branches touch to a high order, so the next root on a path is extrapolated from this many.
pub const NODES: usize = 6;

// Boxes.

/// A point that is moved into a box stays this fraction of the radius inside, so that it is still
/// inside after rounding.
pub const INWARD: f64 = 1e-3;
