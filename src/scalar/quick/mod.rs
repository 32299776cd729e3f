//! Enclosures in plain floats, for the inner loops of a search. None changes the rounding mode.
//!
//! | file | holds |
//! | --- | --- |
//! | `interval` | intervals that round outward by a relative margin |
//! | `compensated` | a sum of two floats with a bound on its error |
//! | `values` | the elementary functions at a float, from tables |
//! | `images` | the elementary functions on an interval |

mod compensated;
mod images;
mod interval;
mod values;

pub(crate) use images::Image;
pub(super) use images::tight_image;
pub(crate) use interval::QuickInterval;
