//! What may have been left out around a part.

use ruincheck_syntax::{Expr, ExprKind, Operator};

use super::{LOST_EXPONENT, LOST_FACTOR, LOST_TERM, OFF_BY_ONE, OTHER_TAIL, SIGN, Site, Slips};
use crate::repair::edit::Size;
use crate::repair::shape::{PRODUCT, SUM, factorial, is_a, is_leaf, is_number, one, operands, with_leading_minus};

const LOST_FACTORIAL: &str = "a lost factorial";

impl Slips {
    pub(super) fn omissions(&mut self, site: &Site) {
        self.lost_sign(site);
        match &site.expr.kind {
            ExprKind::Number(value) if *value > 0 && *value < 1 => self.complement(2),
            ExprKind::Number(_) => {}
            _ => {
                self.lost_one(site);
                self.lost_operations(site);
            }
        }
        if matches!(site.expr.kind, ExprKind::Name(_) | ExprKind::Index(..)) {
            self.lost_terms(site);
        }
        if site.is_whole_product() {
            self.lost_factors(site);
        }
    }

    fn lost_sign(&mut self, site: &Site) {
        let is_signed = matches!(site.expr.kind, ExprKind::Negate(_));
        let comes_first = matches!(site.operator_above(), Some(Operator::Add | Operator::Subtract | Operator::Power))
            && site.parent.is_some_and(|parent| parent.1 == 0);
        if (site.stands_alone() || comes_first) && !is_signed {
            self.add(if site.stands_alone() { 1 } else { 2 }, SIGN, |old| Some(with_leading_minus(old)));
        }
    }

    fn complement(&mut self, size: Size) {
        self.add(size, OTHER_TAIL, |old| Some(one(Operator::Subtract, old)));
    }

    fn lost_one(&mut self, site: &Site) {
        let expr = site.expr;
        let ends_in_number = is_a(SUM, expr) && operands(expr).is_some_and(|parts| is_number(parts.2));
        if !ends_in_number && (site.stands_alone() || is_leaf(expr)) {
            for step in SUM {
                self.append(if site.stands_alone() { 2 } else { 3 }, OFF_BY_ONE, step, Expr::number(1, expr.span));
            }
        }
        self.complement(if site.stands_alone() || matches!(expr.kind, ExprKind::Call(..)) { 2 } else { 4 });
    }

    fn lost_operations(&mut self, site: &Site) {
        if site.operator_above() != Some(Operator::Power) {
            self.append(3, LOST_EXPONENT, Operator::Power, Expr::number(2, site.expr.span));
            site.names().for_each(|name| self.append(5, LOST_EXPONENT, Operator::Power, name));
            self.add(4, "a lost root", |old| Some(Expr::call("sqrt", [old.clone()], old.span)));
        }
        if is_leaf(site.expr) || is_a(SUM, site.expr) {
            self.add(3, LOST_FACTORIAL, |old| Some(factorial(old)));
        }
        for function in ["exp", "log", "abs"] {
            self.add(5, "a lost function", move |old| Some(Expr::call(function, [old.clone()], old.span)));
        }
    }

    fn lost_terms(&mut self, site: &Site) {
        for other in site.names() {
            self.lost(site, 4, LOST_TERM, Operator::Add, other.clone());
            self.lost(site, 5, LOST_TERM, Operator::Subtract, other);
        }
        let contains_it = |phrase: &&Expr| phrase.children().contains(&site.expr);
        site.phrases.iter().filter(contains_it).for_each(|phrase| self.replace(3, "a lost part", phrase.clone()));
    }

    fn lost_factors(&mut self, site: &Site) {
        self.add(4, "a reciprocal", |old| Some(one(Operator::Divide, old)));
        for operator in PRODUCT {
            for (size, factor) in [(3, 2), (4, 100), (5, 3), (5, 10)] {
                self.lost(site, size, LOST_FACTOR, operator, Expr::number(factor, site.expr.span));
            }
            for name in site.names() {
                self.lost(site, 4, LOST_FACTORIAL, operator, factorial(&name));
                self.lost(site, 3, LOST_FACTOR, operator, name);
            }
            site.phrases.iter().for_each(|phrase| self.lost(site, 5, LOST_FACTOR, operator, phrase.clone()));
        }
    }
}
