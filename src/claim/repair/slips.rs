//! The slips that people make in a formula, each as the edit that undoes it.

use std::sync::Arc;

use rug::Rational;

use super::edit::{Rewriting, Size};
use super::site::Site;
use super::{analogies, brackets};
use crate::expr::builtin::Binder;
use crate::expr::{Expr, ExprKind, Operator, Relation, Symbol};

/// Functions that are taken for one another.
const TWINS: &[(&str, &str, &str)] = &[
    ("cdf", "survival", OTHER_TAIL),
    ("gamma_p", "gamma_q", OTHER_TAIL),
    ("gamma_p_inv", "gamma_q_inv", OTHER_TAIL),
    ("erf", "erfc", OTHER_TAIL),
    ("default_probability", "repayment_probability", OTHER_TAIL),
    ("cdf", "density", OTHER_FUNCTION),
    ("ruin_probability", "shortfall_probability", OTHER_FUNCTION),
    ("lower_constant", "upper_constant", OTHER_FUNCTION),
    ("sin", "cos", OTHER_FUNCTION),
    ("sinh", "cosh", OTHER_FUNCTION),
    ("sin", "sinh", OTHER_FUNCTION),
    ("cos", "cosh", OTHER_FUNCTION),
    ("min", "max", OTHER_FUNCTION),
    ("minimum", "maximum", OTHER_FUNCTION),
    ("sum", "prod", OTHER_FUNCTION),
    ("transpose", "inv", OTHER_FUNCTION),
    ("gamma", "factorial", OTHER_FUNCTION),
];
pub(super) const OTHER_TAIL: &str = "the other tail";
const OTHER_FUNCTION: &str = "another function";
pub(super) const OFF_BY_ONE: &str = "off by one";
const SIGN: &str = "a sign";
pub(super) const LOST_FACTOR: &str = "a lost factor";

#[derive(Default)]
pub(super) struct Slips(pub(super) Vec<(Size, &'static str, Rewriting)>);

pub(super) fn negated(expr: &Expr) -> Expr {
    Expr::new(ExprKind::Negate(Box::new(expr.clone())), expr.span)
}

fn number(value: Rational, like: &Expr) -> Expr {
    let size = Expr::number(value.clone().abs(), like.span);
    if value < 0 { negated(&size) } else { size }
}

pub(super) fn operands(expr: &Expr) -> Option<(Operator, &Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Binary(operator, left, right) => Some((*operator, left, right)),
        _ => None,
    }
}

fn is_number(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Number(_))
}

impl Slips {
    pub(super) fn at(site: &Site) -> Self {
        let mut slips = Self::default();
        match &site.expr.kind {
            ExprKind::Chain(_, links) => {
                links.iter().enumerate().for_each(|(index, link)| slips.relation(index, link.0));
                return slips;
            }
            ExprKind::Not(_) | ExprKind::Binary(Operator::And | Operator::Or, ..) => return slips,
            ExprKind::List(entries) => {
                slips.exchanges(entries.len());
                return slips;
            }
            ExprKind::Number(value) => slips.literal(value, site),
            ExprKind::Name(name) => slips.symbol(name, site),
            ExprKind::Negate(_) => slips.keep(2, SIGN, 0),
            ExprKind::Factorial(_) => slips.keep(2, "an extra factorial", 0),
            ExprKind::Binary(operator, left, right) => slips.operation(*operator, left, right),
            ExprKind::Call(name, arguments) => slips.call(name, arguments.len()),
            ExprKind::Index(_, indices) => {
                slips.lost_terms(site);
                (2..=indices.len()).for_each(|last| slips.exchange(2, last - 1, last));
            }
        }
        slips.omissions(site);
        brackets::misplaced(site.expr, &mut slips);
        slips
    }

    pub(super) fn add(
        &mut self,
        size: Size,
        slip: &'static str,
        rewriting: impl Fn(&Expr) -> Option<Expr> + Send + Sync + 'static,
    ) {
        self.0.push((size, slip, Arc::new(rewriting)));
    }

    pub(super) fn replace(&mut self, size: Size, slip: &'static str, with: Expr) {
        self.add(size, slip, move |old| Some(Expr::new(with.kind.clone(), old.span)));
    }

    fn keep(&mut self, size: Size, slip: &'static str, child: usize) {
        self.add(size, slip, move |old| old.children().get(child).copied().cloned());
    }

    pub(super) fn append(&mut self, size: Size, slip: &'static str, operator: Operator, operand: Expr) {
        self.add(size, slip, move |old| {
            Some(Expr::binary(operator, old.clone(), Expr::new(operand.kind.clone(), old.span)))
        });
    }

    fn operator(&mut self, size: Size, slip: &'static str, operator: Operator) {
        self.add(size, slip, move |old| {
            operands(old).map(|(_, left, right)| Expr::binary(operator, left.clone(), right.clone()))
        });
    }

    fn exchange(&mut self, size: Size, one: usize, other: usize) {
        self.add(size, "two exchanged", move |old| {
            let mut new = old.clone();
            let mut children = new.children_mut();
            let [a, b] = children.get_disjoint_mut([one, other]).ok()?;
            std::mem::swap(&mut **a, &mut **b);
            Some(new)
        });
    }

    fn exchanges(&mut self, count: usize) {
        for other in 1..count.min(6) {
            (0..other).for_each(|one| self.exchange(if count == 2 { 2 } else { 3 }, one, other));
        }
    }

    fn relation(&mut self, index: usize, relation: Relation) {
        use Relation::{AtLeast, AtMost, Greater, Less};
        let (weak, reversed): (&[_], &[_]) = match relation {
            Less => (&[AtMost], &[Greater, AtLeast]),
            Greater => (&[AtLeast], &[Less, AtMost]),
            AtMost => (&[], &[AtLeast]),
            AtLeast => (&[], &[AtMost]),
            _ => return,
        };
        let changes = weak.iter().map(|new| (0, "equality can occur", *new));
        for (size, slip, relation) in changes.chain(reversed.iter().map(|new| (1, "a reversed inequality", *new))) {
            self.add(size, slip, move |old| {
                let mut new = old.clone();
                let ExprKind::Chain(_, links) = &mut new.kind else { return None };
                links.get_mut(index)?.0 = relation;
                Some(new)
            });
        }
    }

    fn literal(&mut self, value: &Rational, site: &Site) {
        let mut to = |size, slip, new: Rational| self.replace(size, slip, number(new, site.expr));
        if value.is_integer() {
            let slip = if site.is_exponent() { "a wrong exponent" } else { OFF_BY_ONE };
            let is_limit =
                matches!(site.parent, Some((Expr { kind: ExprKind::Call(name, _), .. }, 2 | 3)) if binds(name));
            [-1, 1].into_iter().for_each(|step| to(u32::from(!is_limit), slip, value.clone() + step));
            [-2, 2].into_iter().for_each(|step| to(4, "a wrong number", value.clone() + step));
        }
        if !value.is_zero() {
            let size = if value.is_integer() { 4 } else { 1 };
            [(10, 1), (1, 10)]
                .into_iter()
                .for_each(|factor| to(size, "a wrong power of ten", value * Rational::from(factor)));
            [(2, 1), (1, 2)].into_iter().for_each(|factor| to(3, "a wrong number", value * Rational::from(factor)));
            to(4, "a wrong number", value.clone().recip());
        }
        site.symbols.iter().for_each(|symbol| self.replace(4, "a number for a symbol", site.name(symbol)));
    }

    fn symbol(&mut self, name: &Symbol, site: &Site) {
        for other in site.symbols.iter().filter(|other| *other != name) {
            self.replace(2, "one symbol for another", site.name(other));
        }
        self.lost_terms(site);
        [0, 1]
            .into_iter()
            .for_each(|value| self.replace(4, "a symbol for a number", Expr::number(value, site.expr.span)));
    }

    /// Around a symbol, or an entry of a list.
    fn lost_terms(&mut self, site: &Site) {
        for other in site.symbols.iter().map(|other| site.name(other)).filter(|other| other != site.expr) {
            self.append(4, "a lost term", Operator::Add, other.clone());
            self.append(5, "a lost term", Operator::Subtract, other);
        }
        let contains_it = |phrase: &&Expr| phrase.children().contains(&site.expr);
        site.phrases.iter().filter(contains_it).for_each(|phrase| self.replace(3, "a lost part", phrase.clone()));
    }

    fn operation(&mut self, operator: Operator, left: &Expr, right: &Expr) {
        use Operator::{Add, Divide, Multiply, Power, Subtract};
        let dropping = |dropped: &Expr| match operator {
            Add | Subtract if is_number(dropped) => 1,
            _ if dropped.children().is_empty() => 2,
            _ => 3,
        };
        let extra = match operator {
            Add | Subtract => "an extra term",
            Power => "a wrong exponent",
            _ => "an extra factor",
        };
        self.keep(if operator == Power { 2 } else { dropping(right) }, extra, 0);
        match operator {
            Add | Multiply => self.keep(dropping(left), extra, 1),
            Subtract if is_number(left) => self.keep(2, OTHER_TAIL, 1),
            Divide if !is_number(left) => self
                .add(3, extra, |old| Some(Expr::binary(Divide, Expr::number(1, old.span), operands(old)?.2.clone()))),
            Divide => self.keep(3, "a reciprocal", 1),
            _ => {}
        }
        match operator {
            Add => self.operator(1, SIGN, Subtract),
            Subtract => self.operator(1, SIGN, Add),
            Multiply => self.operator(2, "a product for a quotient", Divide),
            Divide => self.operator(2, "a quotient for a product", Multiply),
            _ => self.operator(4, "a power for a product", Multiply),
        }
        match operator {
            Add => self.operator(4, "a sum for a product", Multiply),
            Multiply => self.operator(4, "a product for a sum", Add),
            Subtract => self.add(3, extra, |old| Some(negated(operands(old)?.2))),
            _ => {}
        }
        if matches!(operator, Subtract | Divide | Power) {
            self.exchange(2, 0, 1);
        }
    }

    fn call(&mut self, name: &str, count: usize) {
        let twins = TWINS.iter().flat_map(|&(one, other, slip)| [(one, other, slip), (other, one, slip)]);
        for (_, twin, slip) in twins.filter(|twin| twin.0 == name) {
            self.add(if slip == OTHER_TAIL { 1 } else { 2 }, slip, move |old| match &old.kind {
                ExprKind::Call(_, arguments) => {
                    Some(Expr::new(ExprKind::Call(twin.into(), arguments.clone()), old.span))
                }
                _ => None,
            });
        }
        match count {
            1 => self.keep(3, "an extra function", 0),
            4 if binds(name) => self.exchange(2, 2, 3),
            _ if binds(name) => {}
            _ => self.exchanges(count),
        }
    }

    /// What may have been left out around a part.
    fn omissions(&mut self, site: &Site) {
        let (expr, one) = (site.expr, Expr::number(1, site.expr.span));
        let is_signed = matches!(expr.kind, ExprKind::Negate(_));
        let starts_sum = matches!(site.operator_above(), Some(Operator::Add | Operator::Subtract | Operator::Power))
            && site.parent.is_some_and(|parent| parent.1 == 0);
        if (site.stands_alone() || starts_sum) && !is_signed {
            self.add(if site.stands_alone() { 1 } else { 2 }, SIGN, |old| Some(with_leading_minus(old)));
        }
        if is_number(expr) {
            if matches!(&expr.kind, ExprKind::Number(value) if *value > 0 && *value < 1) {
                self.complement(2);
            }
        } else {
            let ends_in_number =
                matches!(operands(expr), Some((Operator::Add | Operator::Subtract, _, last)) if is_number(last));
            if !ends_in_number && (site.stands_alone() || site.is_leaf()) {
                let size = if site.stands_alone() { 2 } else { 3 };
                [Operator::Add, Operator::Subtract]
                    .into_iter()
                    .for_each(|step| self.append(size, OFF_BY_ONE, step, one.clone()));
            }
            self.complement(if site.stands_alone() || matches!(expr.kind, ExprKind::Call(..)) { 2 } else { 4 });
            if site.operator_above() != Some(Operator::Power) {
                self.append(3, "a lost exponent", Operator::Power, Expr::number(2, expr.span));
                site.symbols
                    .iter()
                    .for_each(|symbol| self.append(5, "a lost exponent", Operator::Power, site.name(symbol)));
                self.add(5, "a lost root", |old| Some(Expr::call("sqrt", [old.clone()], old.span)));
            }
            if site.is_leaf() || matches!(operands(expr), Some((Operator::Add | Operator::Subtract, ..))) {
                self.add(3, "a lost factorial", |old| {
                    Some(Expr::new(ExprKind::Factorial(Box::new(old.clone())), old.span))
                });
            }
        }
        if site.is_whole_product() {
            self.lost_factors(site);
        }
        analogies::lost(site, self);
    }

    fn complement(&mut self, size: Size) {
        self.add(size, OTHER_TAIL, |old| {
            Some(Expr::binary(Operator::Subtract, Expr::number(1, old.span), old.clone()))
        });
    }

    fn lost_factors(&mut self, site: &Site) {
        let span = site.expr.span;
        self.add(4, "a reciprocal", |old| Some(Expr::binary(Operator::Divide, Expr::number(1, old.span), old.clone())));
        for operator in [Operator::Multiply, Operator::Divide] {
            for (size, factor) in [(3, 2), (4, 100), (5, 3), (5, 10)] {
                self.append(size, LOST_FACTOR, operator, Expr::number(factor, span));
            }
            for symbol in site.symbols {
                self.append(3, LOST_FACTOR, operator, site.name(symbol));
                self.append(
                    4,
                    "a lost factorial",
                    operator,
                    Expr::new(ExprKind::Factorial(Box::new(site.name(symbol))), span),
                );
            }
            site.phrases.iter().for_each(|phrase| self.append(5, LOST_FACTOR, operator, phrase.clone()));
        }
    }
}

/// Whether the second argument of this function is a variable that it binds.
pub(super) fn binds(name: &str) -> bool {
    name == "at" || Binder::ALL.iter().any(|binder| binder.signature().name == name)
}

/// `-a*b` rather than `-(a*b)`.
pub(super) fn with_leading_minus(expr: &Expr) -> Expr {
    match (operands(expr), &expr.kind) {
        (Some((operator @ (Operator::Multiply | Operator::Divide), left, right)), _) => {
            Expr::binary(operator, with_leading_minus(left), right.clone())
        }
        (_, ExprKind::Negate(inner)) => (**inner).clone(),
        _ => negated(expr),
    }
}
