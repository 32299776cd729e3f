//! `collect` for code that is compiled once for each scalar.
//!
//! `Iterator::collect` passes each closure through eight layers of generic functions, and the
//! optimiser works on the closure again in each. A plain loop is as fast here.

pub(crate) trait Gather: Iterator + Sized {
    /// As `collect`, into a `Vec`, or an `Option` or a `Result` of one.
    #[inline]
    fn gather<List: FromLoop<Self::Item>>(self) -> List {
        List::from_loop(self)
    }
}

impl<I: Iterator> Gather for I {}

pub(crate) trait FromLoop<Item> {
    fn from_loop(items: impl Iterator<Item = Item>) -> Self;
}

impl<T> FromLoop<T> for Vec<T> {
    fn from_loop(items: impl Iterator<Item = T>) -> Self {
        let mut list = Vec::with_capacity(items.size_hint().0);
        for item in items {
            list.push(item);
        }
        list
    }
}

impl<T> FromLoop<Option<T>> for Option<Vec<T>> {
    fn from_loop(items: impl Iterator<Item = Option<T>>) -> Self {
        let mut list = Vec::with_capacity(items.size_hint().0);
        for item in items {
            list.push(item?);
        }
        Some(list)
    }
}

impl<T, E> FromLoop<Result<T, E>> for Result<Vec<T>, E> {
    fn from_loop(items: impl Iterator<Item = Result<T, E>>) -> Self {
        let mut list = Vec::with_capacity(items.size_hint().0);
        for item in items {
            list.push(item?);
        }
        Ok(list)
    }
}

/// The indices in ascending order, each once.
pub(crate) fn sorted_set(mut indices: Vec<usize>) -> Vec<usize> {
    indices.sort_unstable();
    indices.dedup();
    indices
}
