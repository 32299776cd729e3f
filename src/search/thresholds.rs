//! Every number that the search is tuned by, with its reason.
//!
//! None of them makes an answer true. Where one is too strict the precision rises, and where one
//! is too lax a finer precision or a proof turns the candidate down. Sizes are in scaled units.

// What counts as zero.

/// A change of the coefficients by this many rounding errors still counts as rounding.
pub const ROUNDINGS: f64 = 64.0;
/// Errors below `ε` to this power are not tracked: dust is swept out of tables well above it.
pub const NOISE_FLOOR_POWER: f64 = 1.5;
/// One value is clearly above another at this ratio, which no constant of an estimate reaches.
pub const GAP: f64 = 30.0;
/// At a rough point a true gap may be this narrow. Refinement gets nowhere from a narrower one.
pub const NARROW_GAP: f64 = 2.0;
/// A singular value this far above its estimated error needs no second run to be believed.
pub const WIDE_GAP: f64 = 1e4;
/// A value is steady if it changes by less than this share. One that belongs to an error, or to a
/// root that is passed on the way, changes by about its own size.
pub const STEADY: f64 = 0.2;
/// A second run moves the coefficients by this many errors, so that it is not the same by chance.
pub const JITTER: f64 = 4.0;
/// Pivot equations are met exactly, so a tolerance's share of up to this many falls on another.
pub const SHARED_TOLERANCES: usize = 3;
/// In units where a tolerance is this large, anything would pass for a curve of roots.
pub const LARGEST_TOLERANCE: f64 = 0.1;

// Which root is the answer.

/// A root counts as near within this share of each coordinate, or of its unit if that is larger.
pub const NEAR: f64 = 0.1;
/// Other roots are about the smallest singular value away, and surely not within this share of it.
pub const ALONE: f64 = 0.01;
/// From this many of its radii away, a point no longer tells the members of a cluster apart.
pub const FAR: f64 = 4.0;
/// Where a nearer root is looked for, as shares of the way from the point to the root found.
pub const PROBES: [f64; 3] = [0.5, -0.5, -1.0];
/// A root that needs a larger relative change of the coefficients is not worth a mention.
pub const SLIGHT: f64 = 1e-3;

// How candidates are listed and refined.

/// Each rank threshold is this many times the last singular value that was kept, at least and at
/// most. Near 1 a true gap may be narrow; far below, values come in crowds that are passed at once.
pub const THRESHOLD_STEPS: [f64; 2] = [1.5, 8.0];
/// A candidate is given up after this many slow steps in a row.
pub const PATIENCE: usize = 2;
/// A structure that is known to hold nearby is given up only after this many.
pub const MORE_PATIENCE: usize = 8;
/// Newton's method may take a step for each bit of `f64` before it picks one root of a crowd.
pub const LAST_PATIENCE: usize = 60;
/// Newton's method has found a root once a step is this share of the reach.
/// On a function that only tends to zero, such as `exp(-x)`, the steps stay longer.
pub const CONVERGED: f64 = 1e-6;
/// Quadratic convergence gains a billion digits in this many steps.
pub const FAST_STEPS: usize = 30;
/// Errors grow from order to order, but not yet in this many.
pub const QUIET_ORDERS: usize = 5;
/// Each restart sharpens one more scale of the point, and roots have few scales.
pub const ROUNDS: usize = 6;

// Large dual spaces.

/// A threshold that is too high makes the dual space explode, so runs stop at this multiplicity.
/// Up to it, exact ranks and long floats cost little, and are used freely.
pub const SMALL: usize = 48;
/// A run that stopped with a clear gap gets this many times the room.
pub const GROWTH: usize = 16;
/// A run that ends within this part of an attempt's work costs no more than slices would.
pub const QUICK: u64 = 64;
/// Large runs are dear, so a search makes no more once this many have failed.
pub const FAILED_RUNS: usize = 4;
/// The high orders of a large structure carry errors far above rounding: up to `ε` to this power.
pub const LARGE_ERROR_POWER: f64 = 0.2;

/// A large root is guessed at the simplest fractions within 2 to the minus these powers of a rough point.
/// The widest goes with a thousandth's error, and the narrowest finds denominators of six digits.
pub const GUESS_BITS: [isize; 4] = [9, 18, 28, 42];

/// A table that fails is tried in this many finer precisions. Each costs some ten times the last.
pub const FINER_TABLES: usize = 2;

/// Smaller units may leave the highest entries of a table this many bits below 1. Further down they would pass for dust.
pub const SHRUNK_BITS: f64 = 12.0;

// Units.

/// Units shrink until no Taylor coefficient is this many bits above the one that decides a rank,
/// which then passes the floor on the Jacobian's pivots.
pub const DWARFING_BITS: f64 = 3.0;
/// A closer look at a crowd is worth a search if it magnifies by this many bits.
pub const CLOSER_BITS: f64 = 4.0;
/// Crowds within crowds are followed this deep.
pub const CLOSER_LOOKS: usize = 3;

// The ladder.

/// With a larger error than this, a root is refined in the next precision.
pub const ROUGH: f64 = 1e-12;
/// A root is confirmed in at most this many bits.
pub const MOST_CHECKING_BITS: usize = 8192;
/// Bits to spare where a precision is computed from an estimate.
pub const GUARD_BITS: usize = 64;
/// An accuracy is an estimate, so fractions are sought this many times wider and narrower too.
pub const SLACK: f64 = 100.0;

// Algebraic roots.

/// A field of degree d whose integers have h bits shows in about d·h bits of the root.
pub const FIELD_BITS: [usize; 5] = [224, 448, 896, 1792, 3584];
/// Twice 16, so that a field of that degree may be joined by the imaginary unit.
pub const LARGEST_FIELD: usize = 32;
/// Few of the combinations x + j·α fail to generate a larger field.
pub const TRIES_FOR_A_GENERATOR: usize = 4;
/// The powers of a refined coordinate may be wrong in this many more bits than its error says.
pub const DOUBTFUL_LAST_BITS: usize = 24;
/// A combination counts as zero only if it is this many bits smaller than chance makes it.
pub const RELATION_GAP_BITS: usize = 40;
/// A reduction in floats has this many new bits to work on, and the rest of its 53 for its errors.
pub const FED_BITS: usize = 20;
/// The usual constant of Lovász's condition. Nearer to 1, bases are shorter and take longer.
pub const LOVASZ: f64 = 0.9;

// Curves and surfaces. A slice passes the point at 2 to this power.

/// Far enough for the equations to show beside a flat root, and near enough for a curve to be straight.
pub const FAR_SLICE: isize = -6;
/// From an exact root, a set of roots that comes this near is taken to run through it.
pub const CLOSE_SLICE: isize = -40;
/// With rounded coefficients no precision tells a flat root from a curve; only distance does.
pub const ROUNDED_SLICE: isize = -2;
/// A plane may be nearly tangent to the set, or a search from afar may miss it, so this many are tried.
pub const SLICE_TRIES: usize = 4;
/// With no Bézout bound, a set that is missed costs far more than these.
pub const SLICE_TRIES_FOR_A_SERIES: usize = 16;
/// An answer of "not isolated" should be prompt, so each step to it gets this part of an attempt's work.
/// So does the check of a large structure in long floats.
pub const BRIEF: u64 = 8;
/// An isolated root beside a set that passes by is sought with this part.
pub const BESIDE_A_SET: u64 = 3;
/// A root on a slice is checked in ever more bits, until this part of an attempt's work is spent.
pub const CHECKING_SHARE: u64 = 256;
/// The planes close in by this many bits at first, and by no fewer when a step fails.
pub const FIRST_STRIDE: f64 = 0.25;
/// Near a singular point branches touch to a high order, so the next root is guessed from this many.
pub const NODES: usize = 6;

// Boxes.

/// A point that is moved into a box stays this share of a radius inside, so that rounding does too.
pub const INWARD: f64 = 1e-3;
