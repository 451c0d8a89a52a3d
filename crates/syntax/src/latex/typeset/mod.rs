//! From the text of a formula to what stands on the page.

mod group;
mod macros;
mod node;
mod rows;
mod style;
mod token;
mod vocabulary;

use std::ops::Range;

pub(crate) use macros::Macros;
pub(super) use node::{Bracket, Font, Gap, Kind, Node, span_of};

use crate::{Problem, SourceText};

pub(super) fn formula(source: &SourceText, range: Range<usize>, macros: &Macros) -> Result<Vec<Node>, Problem> {
    let tokens = macros.expand(token::tokenize(source, range, token::Place::Formula)?)?;
    group::nest(rows::join(style::apply(tokens)?)?)
}
