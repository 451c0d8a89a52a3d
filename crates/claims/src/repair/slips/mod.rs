//! The slips that people make in a formula, each as the edit that undoes it.

mod analogies;
mod brackets;
mod miswritings;
mod omissions;
mod site;

use std::sync::Arc;

use ruincheck_syntax::{Expr, ExprKind, Operator};
pub(super) use site::{Binding, Site};

use super::edit::{Rewriting, Size};
use super::shape::{PRODUCT, SUM, members};

pub(super) const EXCHANGED: &str = "two exchanged";
pub(super) const LOST_EXPONENT: &str = "a lost exponent";
pub(super) const LOST_FACTOR: &str = "a lost factor";
pub(super) const LOST_TERM: &str = "a lost term";
const OFF_BY_ONE: &str = "off by one";
const OTHER_TAIL: &str = "the other tail";
const SIGN: &str = "a sign";

#[derive(Default)]
pub(super) struct Slips(pub(super) Vec<(Size, &'static str, Rewriting)>);

impl Slips {
    pub(super) fn at(site: &Site) -> Self {
        let mut slips = Self::default();
        slips.miswritings(site);
        if site.is_value() && !matches!(site.expr.kind, ExprKind::List(_)) {
            slips.omissions(site);
            slips.analogies(site);
            slips.brackets(site.expr);
        }
        slips
    }

    fn add(
        &mut self,
        size: Size,
        slip: &'static str,
        rewriting: impl Fn(&Expr) -> Option<Expr> + Send + Sync + 'static,
    ) {
        self.0.push((size, slip, Arc::new(rewriting)));
    }

    fn replace(&mut self, size: Size, slip: &'static str, with: Expr) {
        self.add(size, slip, move |old| Some(Expr::new(with.kind.clone(), old.span)));
    }

    /// A term or factor that is there already is left to the edits that drop it or double it.
    fn lost(&mut self, site: &Site, size: Size, slip: &'static str, operator: Operator, member: Expr) {
        let family = if SUM.contains(&operator) { SUM } else { PRODUCT };
        if members(family, site.expr).iter().all(|written| *written.1 != member) {
            self.append(size, slip, operator, member);
        }
    }

    fn append(&mut self, size: Size, slip: &'static str, operator: Operator, operand: Expr) {
        self.add(size, slip, move |old| {
            Some(Expr::binary(operator, old.clone(), Expr::new(operand.kind.clone(), old.span)))
        });
    }
}
