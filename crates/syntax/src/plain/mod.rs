//! The plain syntax: its parser and its printer.

pub mod characters;
pub(super) mod depth;
pub(super) mod number;
mod parser;
mod printer;
#[cfg(test)]
mod tests;
mod token;

pub(super) use parser::{Line, parse_key, parse_line};
