//! The binders that search a range: for a root, or for the least or greatest value.

mod branching;
mod extremum;
mod grid;
mod polish;
mod root;
mod signs;
#[cfg(test)]
mod tests;

pub(super) use extremum::extremum;
pub(super) use root::root;
