//! Limits, cancellation, the work counter, and worker threads.

mod control;
mod gather;
pub(crate) mod interrupt;
mod limits;
mod random;
pub(crate) mod work;
mod workers;

pub(crate) use control::Control;
pub(crate) use gather::{Gather, sorted_set};
pub use interrupt::Progress;
pub(crate) use interrupt::{Observer, is_stopped, run_detachable};
pub use limits::Limits;
pub(crate) use random::Random;
pub(crate) use work::{charge, charge_limbs, charge_product, product_cost};
pub(crate) use workers::Workers;
