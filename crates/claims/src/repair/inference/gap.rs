//! A place where something may be missing, and how it is filled.

use std::sync::Arc;

use ruincheck_syntax::{Expr, ExprKind, Operator};

use super::lexicon::Length;
use crate::repair::edit::{Edit, Place, Size};
use crate::repair::outline::Outline;
use crate::repair::shape::{PRODUCT, SUM, equals, extended, is_leaf, operands};
use crate::repair::slips::{LOST_EXPONENT, LOST_FACTOR, LOST_TERM, Site};

/// A larger part is not taken to be wrong as a whole.
const REPLACED_PARTS: usize = 5;

/// What the missing thing is to the part that is written.
#[derive(Clone, Copy)]
enum Role {
    Factor,
    Term,
    Exponent,
    Replacement,
}

pub(super) struct Gap {
    pub(super) place: Place,
    role: Role,
    /// Of an edit that fills it with next to nothing.
    size: Size,
}

fn roles(site: &Site) -> impl Iterator<Item = (Role, Size)> {
    let is_term = site.operator_above().is_some_and(|above| SUM.contains(&above));
    let is_power = match &site.expr.kind {
        ExprKind::Call(name, _) => &**name == "exp",
        kind => matches!(kind, ExprKind::Binary(Operator::Power, ..)),
    };
    let takes_exponent = !is_power && site.operator_above() != Some(Operator::Power) && !equals(site.expr, 1);
    let roles = [
        (site.is_whole_product(), Role::Factor, 3),
        (!is_term, Role::Term, 3),
        (takes_exponent, Role::Exponent, 3),
        (site.expr.size() <= REPLACED_PARTS, Role::Replacement, if is_leaf(site.expr) { 4 } else { 5 }),
    ];
    roles.into_iter().filter(|role| role.0).map(|role| (role.1, role.2))
}

fn raised(old: &Expr, exponent: &Expr) -> Expr {
    match operands(exponent) {
        Some((Operator::Divide, one, two)) if equals(one, 1) && equals(two, 2) => {
            Expr::call("sqrt", [old.clone()], old.span)
        }
        _ => Expr::binary(Operator::Power, old.clone(), exponent.clone()),
    }
}

impl Gap {
    /// The likeliest first.
    pub(super) fn all(outline: &Outline) -> Vec<Self> {
        let mut gaps = Vec::new();
        for part in outline.parts.iter().filter(|part| !part.is_setting) {
            let site = outline.site(part);
            if site.is_value() {
                gaps.extend(roles(&site).map(|(role, size)| Self { place: part.place.clone(), role, size }));
            }
        }
        gaps.sort_by_key(|gap| gap.size);
        gaps
    }

    /// Where the search for its value starts: at the formula as written, if there is such a value.
    pub(super) fn start(&self) -> f64 {
        match self.role {
            Role::Factor | Role::Exponent => 1.0,
            Role::Term => 0.0,
            Role::Replacement => 0.8125,
        }
    }

    pub(super) fn filled(&self, filling: Expr, length: Length) -> Edit {
        let (slip, fill): (_, fn(&Expr, &Expr) -> Expr) = match self.role {
            Role::Factor => (LOST_FACTOR, |old, new| extended(PRODUCT, old, new)),
            Role::Term => (LOST_TERM, |old, new| extended(SUM, old, new)),
            Role::Exponent => (LOST_EXPONENT, raised),
            Role::Replacement => ("a wrong part", |_, new| new.clone()),
        };
        let rewriting = move |old: &Expr| Some(Expr::new(fill(old, &filling).kind, old.span));
        Edit::rewrite(self.size + length / 2, slip, vec![self.place.clone()], Arc::new(rewriting))
    }
}
