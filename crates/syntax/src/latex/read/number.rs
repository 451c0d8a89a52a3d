//! Numerals, with their thousands and their per cent sign.

use rug::Rational;

use super::cursor::Cursor;
use super::{Read, ambiguous};
use crate::Expr;
use crate::latex::typeset::{Gap, Kind, Node, span_of};
use crate::plain::number::read_decimal;

pub(super) fn number(cursor: &mut Cursor<'_>) -> Read {
    let (nodes, mut text) = (cursor.rest, String::new());
    let touches = |at: usize, test: fn(&Node) -> bool| nodes.get(at).is_some_and(|it| test(it) && it.gap == Gap::None);
    let digit_at = |at| touches(at, Node::is_digit);
    for (at, node) in nodes.iter().enumerate() {
        let thousands = node.gap == Gap::Thin && digit_at(at + 1) && digit_at(at + 2) && !digit_at(at + 3);
        match node.kind {
            Kind::Digit(digit) if at == 0 || node.gap == Gap::None || thousands => text.push(digit),
            Kind::Sign('.') if digit_at(at + 1) && (at == 0 || node.gap == Gap::None) => text.push('.'),
            _ => break,
        }
    }
    let end = text.len();
    let span = span_of(cursor.take(end), cursor.last);
    let value = read_decimal(&text, span)?;
    let signed = usize::from(touches(end + 1, |node| node.is_any("+-")));
    if touches(end, |node| matches!(node.letter(), Some("e" | "E"))) && digit_at(end + 1 + signed) {
        return Err(ambiguous("the `e` may be a factor or an exponent", span, "write `\\times 10^{…}`, or add spaces"));
    }
    let before_comma = touches(end, |node| node.is(',')) && (1..=3).all(|ahead| digit_at(end + ahead));
    if before_comma || (text.starts_with('0') && digit_at(1)) {
        return Err(ambiguous(
            "a comma may set off thousands or decimals",
            span,
            "write numbers without commas or leading zeros",
        ));
    }
    let whole = |part: &[Node]| part.iter().all(Node::is_digit);
    match cursor.peek().filter(|next| next.gap < Gap::Wide).map(|next| &next.kind) {
        Some(Kind::Digit(_)) => {
            Err(ambiguous("the digits may be one number or two", span, "write `\\cdot` between two"))
        }
        Some(Kind::Fraction(upper, lower)) if whole(upper) && whole(lower) => {
            Err(ambiguous("it may be a mixed number or a product", span, "write `+` or `\\cdot` before the fraction"))
        }
        _ => Ok(match cursor.eat('%') {
            Some(sign) => Expr::number(value / Rational::from(100), span.through(sign)),
            None => Expr::number(value, span),
        }),
    }
}
