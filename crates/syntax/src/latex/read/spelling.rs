//! How letters, fonts and subscripts spell a name.

use super::cursor::{Cursor, is_prose};
use super::{Context, Read, Reader, ambiguous};
use crate::builtin::forms;
use crate::latex::typeset::{Font, Gap, Kind, Node, span_of};
use crate::plain::characters::greek_names;
use crate::{Problem, Span, Symbol};

/// A subscript as part of a name: `_{ij}` is `ij`, `_{W,X}` is `W_X` and `_-` is `minus`.
pub(super) fn spell(script: &[Node]) -> Option<String> {
    match script {
        [] => None,
        [only] if only.is('+') => Some("plus".into()),
        [only] if only.is('-') => Some("minus".into()),
        [only] if only.is('*') => Some("star".into()),
        _ => script
            .iter()
            .map(|node| match &node.kind {
                Kind::Letter(name, _) => Some(name.to_string()),
                Kind::Digit(digit) => Some(digit.to_string()),
                Kind::Sign('∞') => Some("inf".into()),
                Kind::Sign(',') => Some("_".into()),
                Kind::Sign('\'') => Some("_prime".into()),
                Kind::Sub(inner) => Some(format!("_{}", spell(inner)?)),
                _ => None,
            })
            .collect(),
    }
}

/// Takes the variable of a sum, integral or derivative: a letter, perhaps with a prime or a subscript.
pub(super) fn variable(cursor: &mut Cursor<'_>) -> Option<Symbol> {
    let is_name =
        |node: &Node| !is_prose(node) && node.letter().is_some_and(|name| name.starts_with(char::is_alphabetic));
    let mut name = cursor.next_if(is_name)?.letter()?.to_owned();
    while let Some(mark) = cursor.next_if(|node| node.is('\'') || matches!(node.kind, Kind::Sub(_))) {
        name += &spell(std::slice::from_ref(mark))?;
    }
    Some(name.into())
}

/// The `x` of `\mathrm{dx}`, which is set as one word.
pub(super) fn joined_differential(node: &Node) -> Option<Symbol> {
    let name = node.letter()?.strip_prefix('d')?;
    (name.len() == 1 && name.starts_with(char::is_alphabetic)).then(|| name.into())
}

/// The variable that is all of `nodes`.
pub(super) fn only_variable(nodes: &[Node]) -> Option<Symbol> {
    let mut cursor = Cursor::new(nodes, Span::default());
    variable(&mut cursor).filter(|_| cursor.peek().is_none())
}

/// Reads `\varphi` as `phi`, where only that is declared and the formula does not use both.
pub(super) fn merge_variants(nodes: &mut [Node], context: Context<'_>) {
    let mut letters = Vec::new();
    collect_letters(nodes, &mut letters);
    for plain in greek_names() {
        let variant = format!("var{plain}");
        let has = |name: &str, letter: &str| name.split('_').any(|part| part == letter);
        let declared =
            |letter: &str| context.scope.has_letter(letter) || context.arguments.iter().any(|name| has(name, letter));
        let written = |letter: &str| letters.iter().any(|name| has(name, letter));
        if written(&variant) && !written(plain) && declared(plain) && !declared(&variant) {
            letters.iter_mut().for_each(|name| **name = name.replace(&variant, plain).into());
        }
    }
}

fn collect_letters<'n>(nodes: &'n mut [Node], letters: &mut Vec<&'n mut Symbol>) {
    for node in nodes {
        match &mut node.kind {
            Kind::Letter(name, _) => letters.push(name),
            Kind::Sub(inside)
            | Kind::Sup(inside)
            | Kind::Group(_, inside, _)
            | Kind::Table(_, inside)
            | Kind::Root(None, inside) => {
                collect_letters(inside, letters);
            }
            Kind::Fraction(first, second) | Kind::Binomial(first, second) | Kind::Root(Some(first), second) => {
                collect_letters(first, letters);
                collect_letters(second, letters);
            }
            _ => {}
        }
    }
}

/// No declared name is taken to be longer, when it is typed as bare letters.
const LONGEST_WORD: usize = 40;

impl Reader<'_> {
    /// Takes the letter at hand, or the letters that spell a known name where they cannot be a product.
    pub(super) fn head(&self, letter: &Symbol, font: Font, cursor: &mut Cursor<'_>) -> Read<(Symbol, Font)> {
        let joins = |node: &&Node| {
            node.is_digit() || matches!(&node.kind, Kind::Letter(name, it) if name.len() == 1 && *it == font)
        };
        let more =
            cursor.rest[1..].iter().take_while(|node| node.gap == Gap::None).take_while(joins).take(LONGEST_WORD);
        let run = &cursor.rest[..=if letter.len() == 1 && font != Font::Upright { more.count() } else { 0 }];
        let after = cursor.rest.get(run.len());
        if let Some(word) = spell(run).filter(|word| run.len() > 1 && self.is_word(word, after)) {
            let span = span_of(run, cursor.last);
            let is_factor = |node: &Node| node.letter().is_none_or(|name| name == "e" || self.is_known(name));
            let raised = after.is_some_and(|next| matches!(next.kind, Kind::Sup(_)));
            if !run.iter().all(is_factor) {
                if raised && run.last().and_then(Node::letter).is_some_and(|last| self.is_declared(last)) {
                    return Err(ambiguous("the power may be of the name or of its last letter", span, "use brackets"));
                }
                cursor.take(run.len());
                return Ok((word.into(), if font == Font::Italic { Font::Upright } else { font }));
            } else if greek_names().all(|name| name != word) {
                let help = format!("write `\\mathrm{{{word}}}` for the name, or put spaces between the factors");
                return Err(ambiguous(&format!("`{word}` is a name and a product"), span, help));
            }
        }
        cursor.take(1);
        Ok((letter.clone(), font))
    }

    /// Whether bare letters, with the node `after` them, spell something that is declared or standard.
    fn is_word(&self, word: &str, after: Option<&Node>) -> bool {
        let is_builtin = word.len() > 2 && forms().iter().any(|form| form.name == word);
        let is_standard = is_builtin || word == "ln" || word == "Var";
        self.is_declared(word)
            || match after {
                Some(sub @ Node { kind: Kind::Sub(_), .. }) => {
                    spell(std::slice::from_ref(sub)).is_some_and(|sub| self.is_known(&format!("{word}{sub}")))
                }
                Some(next) => next.bracketed().is_some() && (self.is_function(word) || is_standard),
                None => false,
            }
    }

    /// `\mathbf{t}` is `t_bold` if a declared name starts so, and otherwise just `t`.
    pub(super) fn in_font(&self, letter: Symbol, font: Font) -> Symbol {
        let Some(suffix) = font_suffix(font) else { return letter };
        let marked = format!("{letter}_{suffix}");
        if self.context.scope.has_name_starting(&marked) { marked.into() } else { letter }
    }

    /// Refuses to take letters of two fonts for one name.
    pub(super) fn note_font(&mut self, name: &str, font: Font, span: Span) -> Read<()> {
        let first = *self.fonts.entry(name.into()).or_insert(font);
        match (font_suffix(first), font_suffix(font)) {
            (one, other) if one == other => Ok(()),
            (one, other) => {
                let suffix = one.or(other).unwrap_or_default();
                let help = format!("if they differ, declare the marked one as `{name}_{suffix}`");
                Err(Problem::new(format!("`{name}` is written in two fonts"), span).with_help(help))
            }
        }
    }
}

fn font_suffix(font: Font) -> Option<&'static str> {
    match font {
        Font::Italic | Font::Upright => None,
        Font::Bold => Some("bold"),
        Font::Blackboard => Some("bb"),
        Font::Calligraphic => Some("cal"),
    }
}
