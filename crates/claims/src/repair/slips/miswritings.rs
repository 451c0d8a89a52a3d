//! Parts that are written wrongly, in the wrong order, or where nothing should stand.

use rug::Rational;
use ruincheck_syntax::{Expr, ExprKind, Operator, Relation, Symbol};

use super::{EXCHANGED, OFF_BY_ONE, OTHER_TAIL, SIGN, Site, Slips};
use crate::repair::edit::Size;
use crate::repair::shape::{PRODUCT, binds, is_a, is_number, negated, one, operands};

/// Functions that are taken for one another.
const TWINS: &[(&str, &str, &str)] = &[
    ("cdf", "survival", OTHER_TAIL),
    ("gamma_p", "gamma_q", OTHER_TAIL),
    ("gamma_lower", "gamma_upper", OTHER_TAIL),
    ("gamma_lower", "gamma_p", OTHER_FUNCTION),
    ("gamma_upper", "gamma_q", OTHER_FUNCTION),
    ("beta_lower", "beta_i", OTHER_FUNCTION),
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
const OTHER_FUNCTION: &str = "another function";
const EXTRA_CASE: &str = "an extra case";
const SUNK_EXPONENT: &str = "a product for a power";

fn number(value: Rational, like: &Expr) -> Expr {
    let size = Expr::number(value.clone().abs(), like.span);
    if value < 0 { negated(&size) } else { size }
}

/// Whether a run of cases ends in a value. One that ends in 0/0 has a gap once a case is dropped.
fn covers_all(cases: &Expr) -> bool {
    match (&cases.kind, &cases.children()[..]) {
        (ExprKind::Call(name, _), [_, _, rest]) if name.as_ref() == "if" => covers_all(rest),
        _ => cases.to_string() != "0 / 0",
    }
}

/// `a*b*c` becomes `a*b^c`.
fn raise_last_factor(expr: &Expr) -> Option<Expr> {
    let (_, product, c) = operands(expr)?;
    let (operator, a, b) = operands(product)?;
    Some(Expr::binary(operator, a.clone(), Expr::binary(Operator::Power, b.clone(), c.clone())))
}

impl Slips {
    pub(super) fn miswritings(&mut self, site: &Site) {
        match &site.expr.kind {
            ExprKind::Chain(_, links) => {
                links.iter().enumerate().for_each(|(index, link)| self.relation(index, link.0))
            }
            ExprKind::Not(_) | ExprKind::Binary(Operator::And | Operator::Or, ..) => {}
            ExprKind::List(entries) => self.exchanges(entries.len()),
            ExprKind::Number(value) => self.literal(value, site),
            ExprKind::Name(name) => self.symbol(name, site),
            ExprKind::Negate(_) => self.keep(if site.stands_alone() { 1 } else { 2 }, SIGN, 0),
            ExprKind::Factorial(_) => self.keep(2, "an extra factorial", 0),
            ExprKind::Binary(operator, left, right) => self.operation(*operator, left, right),
            ExprKind::Call(name, arguments) => self.call(name, arguments.len()),
            ExprKind::Index(_, indices) => (2..=indices.len()).for_each(|last| self.exchange(2, last - 1, last)),
        }
    }

    fn keep(&mut self, size: Size, slip: &'static str, child: usize) {
        self.add(size, slip, move |old| old.children().get(child).copied().cloned());
    }

    fn operator(&mut self, size: Size, slip: &'static str, operator: Operator) {
        self.add(size, slip, move |old| {
            operands(old).map(|(_, left, right)| Expr::binary(operator, left.clone(), right.clone()))
        });
    }

    fn exchange(&mut self, size: Size, one: usize, other: usize) {
        self.add(size, EXCHANGED, move |old| {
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
            let slip = match site.operator_above() {
                _ if site.is_exponent() => "a wrong exponent",
                Some(Operator::Multiply | Operator::Divide) => "a wrong factor",
                _ => OFF_BY_ONE,
            };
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
        let span = site.expr.span;
        [Expr::number(0, span), Expr::number(1, span), Expr::name("pi", span)]
            .into_iter()
            .for_each(|number| self.replace(4, "a symbol for a number", number));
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
            Divide if !is_number(left) => self.add(3, extra, |old| Some(one(Divide, operands(old)?.2))),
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
        if operator == Multiply && !is_number(left) {
            self.operator(3, SUNK_EXPONENT, Power);
            if is_a(PRODUCT, left) {
                self.add(3, SUNK_EXPONENT, raise_last_factor);
            }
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
            3 if name == "if" => {
                self.add(1, EXTRA_CASE, |old| old.children().get(2).copied().filter(|rest| covers_all(rest)).cloned());
                self.keep(3, EXTRA_CASE, 1);
                self.exchange(3, 1, 2);
            }
            4 if binds(name) => self.exchange(2, 2, 3),
            _ if binds(name) => {}
            _ => self.exchanges(count),
        }
    }
}
