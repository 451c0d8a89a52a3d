//! Any `a == b` is mended by the factor `a/b` or the term `a - b`. Such fillings say nothing.

use std::iter::successors;

use ruincheck_syntax::Expr;

use crate::repair::edit::{Edit, Place};
use crate::repair::manuscript::Manuscript;
use crate::repair::shape::{PRODUCT, SUM, all_parts, is_a, is_leaf, is_number, members};

/// Whether these parts include every term or factor of `side`.
fn include(parts: &[&Expr], side: &Expr) -> bool {
    let members = members(if is_a(SUM, side) { SUM } else { PRODUCT }, side);
    !members.iter().all(|member| is_leaf(member.1))
        && members.iter().all(|member| is_number(member.1) || parts.contains(&member.1))
}

/// How many sums and products have two members that cancel, as in `a*(b/a)`.
fn cancelling_parts(expr: &Expr) -> usize {
    let cancels = |members: Vec<(bool, &Expr)>| members.iter().any(|&(sign, it)| members.contains(&(!sign, it)));
    all_parts(expr).into_iter().filter(|part| cancels(members(SUM, part)) || cancels(members(PRODUCT, part))).count()
}

/// Whether the `filling` that an edit brings in copies a side, or takes back what is written.
pub(super) fn is_circular(manuscript: &Manuscript, edit: &Edit, filling: &Expr) -> bool {
    let (parts, Some(place), Some(draft)) = (all_parts(filling), edit.places().first(), manuscript.draft(&[edit]))
    else {
        return true;
    };
    let written = manuscript.trees[place.tree].1;
    // A formula may well have lost a second copy of its own parts, and a topic hardly.
    let is_barred = |side: &&Expr| Some(*side) == manuscript.topic || manuscript.is_in_topic(place);
    let mut around = successors(place.parent(), Place::parent).filter_map(|outer| outer.find(written));
    manuscript.sides().into_iter().filter(is_barred).any(|side| include(&parts, side))
        || around.any(|outer| parts.contains(&outer))
        || draft.trees.iter().any(|tree| cancelling_parts(&tree.1) > cancelling_parts(written))
}
