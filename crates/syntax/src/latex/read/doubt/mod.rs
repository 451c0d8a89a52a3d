//! The notation that has more than one meaning in the field.
//!
//! Each rule takes the usual reading and gives it back, after noting the others. Only in a scope
//! that has chosen another meaning is that built, from a template in plain syntax.

mod convention;
mod index;
mod superscript;
mod symbol;

use super::{Read, Reader, placed};
use crate::ambiguity::{Alternative, Ambiguity, Notice};
use crate::{Expr, ExprKind, SourceText, Span, Symbol};

struct Doubt<'e> {
    ambiguity: Ambiguity,
    /// One for each of the other meanings.
    templates: Vec<String>,
    /// What the names in the templates stand for. Their other names are variables of their own.
    parts: Vec<(&'static str, &'e Expr)>,
}

impl<'e> Doubt<'e> {
    fn new(notation: impl Into<String>, meaning: &'static str, span: Span) -> Self {
        let ambiguity =
            Ambiguity { span, notation: notation.into(), meaning, others: Vec::new(), notice: Notice::Always };
        Self { ambiguity, templates: Vec::new(), parts: Vec::new() }
    }

    fn noticed(mut self, notice: Notice) -> Self {
        self.ambiguity.notice = notice;
        self
    }

    fn with(mut self, name: &'static str, part: &'e Expr) -> Self {
        self.parts.push((name, part));
        self
    }

    fn or(self, meaning: impl Into<String>, template: impl Into<String>) -> Self {
        self.or_else(Alternative { meaning: meaning.into(), is_remote: false }, template.into())
    }

    fn or_remotely(self, meaning: impl Into<String>, template: impl Into<String>) -> Self {
        self.or_else(Alternative { meaning: meaning.into(), is_remote: true }, template.into())
    }

    fn or_else(mut self, other: Alternative, template: String) -> Self {
        self.ambiguity.others.push(other);
        self.templates.push(template);
        self
    }
}

/// The variable `name` of a template, which no user can write.
fn own_variable(name: &str) -> Symbol {
    format!("{name} of a reading").into()
}

impl Reader<'_> {
    /// Notes `doubt`, and gives its other reading if one is chosen.
    fn chosen(&mut self, doubt: Doubt<'_>) -> Read<Option<Expr>> {
        let Doubt { ambiguity, templates, parts } = doubt;
        let (span, choice) = (ambiguity.span, self.context.scope.choice(&ambiguity.notation));
        let template = ambiguity.others.iter().position(|other| Some(&*other.meaning) == choice);
        self.ambiguities.extend(Some(ambiguity).filter(|it| !it.others.is_empty()));
        let Some(template) = template else { return Ok(None) };
        let source = SourceText::at(&templates[template], 0);
        let line = crate::plain::parse_line(&source, &|_| unreachable!("a template holds no LaTeX"))?;
        let mut expr = line.alone()?;
        self.fill(&mut expr, &parts, span)?;
        Ok(Some(placed(expr, span)))
    }

    fn fill(&mut self, expr: &mut Expr, parts: &[(&str, &Expr)], span: Span) -> Read<()> {
        expr.span = span;
        match &mut expr.kind {
            ExprKind::Name(name) if &**name == "inf" => *expr = self.infinity(span)?,
            ExprKind::Name(name) => {
                *expr = match parts.iter().find(|part| part.0 == &**name) {
                    Some((_, part)) => self.copy(part)?,
                    None => Expr::name(own_variable(name), span),
                };
            }
            kind => {
                if let ExprKind::Call(name, arguments) = kind {
                    *name = self.context.scope.name_of_builtin(name, arguments.len(), span)?;
                }
                expr.children_mut().into_iter().try_for_each(|child| self.fill(child, parts, span))?;
            }
        }
        Ok(())
    }
}
