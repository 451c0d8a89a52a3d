//! Parts that are lost without a trace. They are guessed from the likes of them elsewhere in the claim,
//! and from what the terms of sums and integrals usually hold.

use std::collections::BTreeSet;

use ruincheck_syntax::{Expr, ExprKind, Operator};

use super::{Binding, LOST_EXPONENT, LOST_FACTOR, LOST_TERM, Site, Slips};
use crate::repair::shape::{PRODUCT, SUM, factorial, is_a, negated, one};

impl Slips {
    pub(super) fn analogies(&mut self, site: &Site) {
        self.like_exponents(site);
        if !site.is_whole_product() {
            return;
        }
        for part in factors(site) {
            PRODUCT.into_iter().for_each(|operator| self.lost(site, 6, LOST_FACTOR, operator, part.clone()));
        }
        for part in site.phrases.iter().cloned().chain(calls(site)) {
            SUM.into_iter().for_each(|operator| self.lost(site, 6, LOST_TERM, operator, part.clone()));
        }
        for (operator, weight) in site.binding.iter().flat_map(|binding| weights(site, binding)) {
            self.lost(site, 6, LOST_FACTOR, operator, weight);
        }
    }

    fn like_exponents(&mut self, site: &Site) {
        let exponents: Vec<_> = match &site.expr.kind {
            _ if site.operator_above() == Some(Operator::Power) => return,
            ExprKind::Number(value) if *value > 1 => site.names().chain(sums(site)).collect(),
            ExprKind::Call(..) => vec![Expr::number(3, site.expr.span)],
            ExprKind::Number(_) => return,
            _ => site.binding.iter().flat_map(rest).collect(),
        };
        exponents.into_iter().for_each(|exponent| self.append(5, LOST_EXPONENT, Operator::Power, exponent));
    }
}

fn sums(site: &Site) -> Vec<Expr> {
    site.phrases.iter().filter(|phrase| is_a(SUM, phrase)).cloned().collect()
}

/// Each function of one argument that the claim calls, of each symbol and of each sum.
fn calls(site: &Site) -> Vec<Expr> {
    let function = |phrase: &Expr| match &phrase.kind {
        ExprKind::Call(name, arguments) if arguments.len() == 1 => Some(name.clone()),
        _ => None,
    };
    let functions: BTreeSet<_> = site.phrases.iter().filter_map(function).collect();
    let arguments: Vec<_> = site.names().chain(sums(site)).collect();
    let calls = functions
        .iter()
        .flat_map(|name| arguments.iter().map(|argument| Expr::call(name, [argument.clone()], site.expr.span)));
    calls.filter(|call| !site.phrases.contains(call)).collect()
}

/// Those calls, and each symbol plus 1 and taken from 1.
fn factors(site: &Site) -> Vec<Expr> {
    let beside_one = |name: Expr| {
        [Expr::binary(Operator::Add, name.clone(), Expr::number(1, name.span)), one(Operator::Subtract, &name)]
    };
    site.names().flat_map(beside_one).chain(calls(site)).collect()
}

/// `n - k`, where k runs up to n.
fn rest(binding: &Binding) -> Option<Expr> {
    Some(Expr::binary(Operator::Subtract, binding.end?.clone(), binding.variable.clone()))
}

/// Powers, binomial coefficients and factorials in a sum, and exponentials in an integral.
fn weights(site: &Site, binding: &Binding) -> Vec<(Operator, Expr)> {
    use Operator::{Divide, Multiply, Power};
    let span = site.expr.span;
    let bases: Vec<_> = site.names().chain(sums(site)).filter(|base| base != binding.variable).collect();
    let mut weights: Vec<_> = rest(binding).map(|rest| (Multiply, rest)).into_iter().collect();
    for place in [binding.variable.clone()].into_iter().chain(rest(binding)) {
        let each =
            |weight: &dyn Fn(&Expr) -> Expr| bases.iter().map(|base| (Multiply, weight(base))).collect::<Vec<_>>();
        if binding.counts {
            let power = |base: &Expr| Expr::binary(Power, base.clone(), place.clone());
            weights.extend([(Multiply, power(&negated(&Expr::number(1, span)))), (Divide, factorial(&place))]);
            weights.extend(each(&power));
            weights.extend(each(&|top| Expr::call("binomial", [top.clone(), place.clone()], span)));
        } else {
            weights
                .extend(each(&|rate| Expr::call("exp", [Expr::binary(Multiply, negated(rate), place.clone())], span)));
        }
    }
    weights
}
