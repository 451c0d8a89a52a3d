//! A letter with its scripts: a name, an entry of a list, or the start of a call.

use super::cursor::{Cursor, Scripts};
use super::spelling::{only_variable, spell};
use super::{Read, Reader, ambiguous};
use crate::latex::typeset::{Bracket, Font, Gap, Kind, Node};
use crate::scope::Rank;
use crate::{Expr, ExprKind, Problem, Span, Symbol};

/// A letter as it is written. Scripts that have become part of `stem` are gone from `scripts`.
#[derive(Clone)]
pub(super) struct Written<'n> {
    pub(super) stem: Symbol,
    pub(super) font: Font,
    pub(super) scripts: Scripts<'n>,
    pub(super) span: Span,
}

impl Written<'_> {
    /// The name with the subscript in it, if that can be spelt.
    pub(super) fn whole_name(&self) -> Option<Symbol> {
        self.scripts.sub.map_or(Some(self.stem.clone()), |sub| Some(format!("{}_{}", self.stem, spell(sub)?).into()))
    }

    /// Moves a mark into the name: `x'` is `x_prime`.
    fn marked(&self, mark: &str) -> Self {
        Self { stem: format!("{}{mark}", self.stem).into(), ..self.clone() }
    }
}

impl Reader<'_> {
    pub(super) fn named(&mut self, letter: &Symbol, font: Font, cursor: &mut Cursor<'_>) -> Read {
        let start = cursor.rest[0].span;
        let (head, font) = self.head(letter, font, cursor)?;
        let scripts = cursor.scripts()?;
        let written = Written { stem: self.in_font(head, font), font, scripts, span: cursor.since(start) };
        let written = self.absorb_marks(written);
        if let Some(call) = self.defined_call(&written, cursor)? {
            return Ok(call);
        }
        if written.scripts.primes == 0
            && let Some(standard) = self.standard(&written, cursor)?
        {
            return Ok(standard);
        }
        let written = self.absorb_primes(written)?;
        let value = self.named_value(&written)?;
        self.refuse_square_index(&value, &written, cursor)?;
        self.refuse_call_of_value(&value, &written, cursor)?;
        match written.scripts.sup {
            Some([Node { kind: Kind::Group(Bracket::Round, label, _), span, .. }]) if label.len() == 1 => Err(
                ambiguous("a superscript in brackets may be a power or a label", *span, "drop the brackets of a power"),
            ),
            Some(script) => self.raised(value, script, written.span),
            None => Ok(self.value_as_function(&value, cursor)?.unwrap_or(value)),
        }
    }

    fn is_known_as(&self, written: &Written<'_>) -> bool {
        self.is_known(&written.stem) || written.whole_name().is_some_and(|name| self.is_known(&name))
    }

    /// Primes are part of a name that is declared with them. `^*`, `^+`, `^-` and `^\infty` always are.
    fn absorb_marks<'n>(&self, mut written: Written<'n>) -> Written<'n> {
        if let Some(script @ [mark]) = written.scripts.sup
            && mark.is_any("*+-∞")
        {
            written.scripts.sup = None;
            written = self.with_mark(&written, &format!("_{}", spell(script).unwrap_or_default()));
        }
        let mut primed = self.with_mark(&written, &"_prime".repeat(written.scripts.primes));
        primed.scripts.primes = 0;
        if self.is_known_as(&primed) { primed } else { written }
    }

    /// A mark goes before the subscript, unless the name is declared the other way round.
    fn with_mark<'n>(&self, written: &Written<'n>, mark: &str) -> Written<'n> {
        match written.whole_name().map(|name| format!("{name}{mark}")) {
            Some(name) if !mark.is_empty() && self.is_known(&name) => {
                Written { stem: name.into(), scripts: Scripts { sub: None, ..written.scripts }, ..*written }
            }
            _ => written.marked(mark),
        }
    }

    fn absorb_primes<'n>(&self, written: Written<'n>) -> Read<Written<'n>> {
        if written.scripts.primes > 0 && self.rank(&Expr::name(written.stem.clone(), written.span)).is_array() {
            let help = format!("write `^T` to transpose, or declare `{}_prime`", written.stem);
            return Err(ambiguous("the prime may transpose, or make another name", written.span, help));
        }
        Ok(written.marked(&"_prime".repeat(written.scripts.primes)))
    }

    fn named_value(&mut self, written: &Written<'_>) -> Read {
        let (span, whole) = (written.span, written.whole_name());
        let stem = Expr::name(written.stem.clone(), span);
        if let Some(sub) = written.scripts.sub {
            let rank = self.rank(&stem);
            let is_name = whole.as_ref().is_some_and(|name| self.is_declared(name));
            if (rank.is_array() && !(is_name && self.cannot_index(sub)))
                || (self.is_argument(&written.stem) && !is_name)
            {
                self.note_font(&written.stem, written.font, span)?;
                let indices = self.indices(sub, rank, span)?;
                if let ([Node { kind: Kind::Group(Bracket::Round, ..), .. }], [index], Rank::List) =
                    (sub, &indices[..], rank)
                    && let Some(other) = self.order_statistic(&stem, index, span)?
                {
                    return Ok(other);
                }
                return Ok(Expr::new(ExprKind::Index(Box::new(stem), indices), span));
            }
        }
        let name = whole.filter(|name| !name.starts_with('1')).ok_or_else(|| {
            let message = format!("this subscript would be an index, but `{}` is not a list", written.stem);
            self.context.scope.fault(&written.stem).unwrap_or_else(|| Problem::new(message, span))
        })?;
        self.note_font(&name, written.font, span)?;
        Ok(Expr::name(name, span))
    }

    /// Whether a subscript is no possible index: 0, a sign, or a letter without a value.
    fn cannot_index(&self, sub: &[Node]) -> bool {
        let unknown = |node: &Node| node.letter().is_some_and(|name| !self.is_declared(name));
        sub.iter().any(unknown) || matches!(sub, [only] if matches!(only.kind, Kind::Digit('0') | Kind::Sign(_)))
    }

    /// `A_{ij}` and `A_{12}` are two indices of a matrix; `x_{2k}` and `x_{12}` are one of a list.
    fn indices(&mut self, sub: &[Node], rank: Rank, span: Span) -> Read<Vec<Expr>> {
        if rank != Rank::Matrix || sub.len() == 1 || sub.iter().any(|node| node.is(',')) {
            return self.values(sub, span);
        }
        match sub {
            [row, column] => {
                [row, column].map(|index| self.value(std::slice::from_ref(index), span)).into_iter().collect()
            }
            _ => Err(ambiguous("it is unclear where the row ends", span, "put a comma between row and column")),
        }
    }

    /// A lone letter or whole number needs no brackets as a factor, so `\psi(u)` was likely meant as a call.
    fn refuse_call_of_value(&self, value: &Expr, written: &Written<'_>, cursor: &Cursor<'_>) -> Read<()> {
        let (ExprKind::Name(name), [Node { kind: Kind::Group(Bracket::Round, inside, _), span, gap }, after @ ..]) =
            (&value.kind, cursor.rest)
        else {
            return Ok(());
        };
        let is_base = after.first().is_some_and(|next| next.is_script() || next.is('!'));
        let is_lone = only_variable(inside).is_some() || inside.iter().all(Node::is_digit);
        if is_lone && !is_base && *gap < Gap::Wide && written.scripts.sup.is_none() && self.is_declared(name) {
            let help = format!("`{name}` is a value: define a function as `\"{name}(x)\" = …`, or drop the brackets");
            return Err(ambiguous("the bracket may hold an argument or a factor", *span, help));
        }
        Ok(())
    }

    fn refuse_square_index(&self, value: &Expr, written: &Written<'_>, cursor: &Cursor<'_>) -> Read<()> {
        match cursor.peek() {
            Some(Node { kind: Kind::Group(Bracket::Square, inside, _), span, .. })
                if inside.len() == 1 && written.scripts.sup.is_none() && self.rank(value).is_array() =>
            {
                Err(ambiguous("it may be an index or a factor", *span, "write an index as a subscript"))
            }
            _ => Ok(()),
        }
    }
}
