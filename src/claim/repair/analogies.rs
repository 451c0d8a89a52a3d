//! Parts that are lost without a trace. They are guessed from the likes of them elsewhere in the claim.

use std::collections::BTreeSet;

use super::site::Site;
use super::slips::{LOST_FACTOR, Slips, operands};
use crate::expr::{Expr, ExprKind, Operator};

pub(super) fn lost(site: &Site, slips: &mut Slips) {
    let span = site.expr.span;
    match &site.expr.kind {
        ExprKind::Name(_) => slips.replace(4, "a symbol for a number", Expr::name("pi", span)),
        ExprKind::Number(value) if *value > 1 && !site.is_exponent() => {
            let exponents = site.symbols.iter().map(|symbol| site.name(symbol)).chain(sums(site).cloned());
            exponents.for_each(|exponent| slips.append(5, "a lost exponent", Operator::Power, exponent));
        }
        ExprKind::Call(..) => slips.append(5, "a lost exponent", Operator::Power, Expr::number(3, span)),
        _ => {}
    }
    if !site.is_whole_product() {
        return;
    }
    for part in factors(site) {
        for operator in [Operator::Multiply, Operator::Divide] {
            slips.append(6, LOST_FACTOR, operator, part.clone());
        }
    }
    for part in site.phrases.iter().cloned().chain(calls(site)) {
        for operator in [Operator::Add, Operator::Subtract] {
            slips.append(6, "a lost term", operator, part.clone());
        }
    }
}

fn sums<'s>(site: &Site<'s>) -> impl Iterator<Item = &'s Expr> {
    site.phrases.iter().filter(|phrase| matches!(operands(phrase), Some((Operator::Add | Operator::Subtract, ..))))
}

/// Each function of one argument that the claim calls, of each symbol and of each sum.
fn calls(site: &Site) -> Vec<Expr> {
    let function = |phrase: &Expr| match &phrase.kind {
        ExprKind::Call(name, arguments) if arguments.len() == 1 => Some(name.clone()),
        _ => None,
    };
    let functions: BTreeSet<_> = site.phrases.iter().filter_map(function).collect();
    let arguments: Vec<_> = site.symbols.iter().map(|symbol| site.name(symbol)).chain(sums(site).cloned()).collect();
    let calls = functions
        .iter()
        .flat_map(|name| arguments.iter().map(|argument| Expr::call(name, [argument.clone()], site.expr.span)));
    calls.filter(|call| !site.phrases.contains(call)).collect()
}

/// Those calls, and each symbol plus 1 and taken from 1.
fn factors(site: &Site) -> Vec<Expr> {
    let one = || Expr::number(1, site.expr.span);
    let beside_one =
        |name: Expr| [Expr::binary(Operator::Add, name.clone(), one()), Expr::binary(Operator::Subtract, one(), name)];
    site.symbols.iter().flat_map(|symbol| beside_one(site.name(symbol))).chain(calls(site)).collect()
}
