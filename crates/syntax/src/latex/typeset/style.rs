//! Turns tokens into a flat row of nodes: applies fonts and spacing, and takes labels away.

use super::token::{Input, Text, Token};
use super::vocabulary::{Effect, character, commands, effect};
use super::{Bracket, Font, Gap, Kind, Node};
use crate::plain::characters::accent;
use crate::plain::depth::check_nesting;
use crate::{Problem, Relation, Span};

pub(super) fn apply(tokens: Vec<Token>) -> Result<Vec<Node>, Problem> {
    let mut page = Page::default();
    page.set(tokens, Font::Italic)?;
    Ok(page.nodes)
}

#[derive(Default)]
struct Page {
    nodes: Vec<Node>,
    /// The space since the last node.
    gap: Gap,
    /// The thin spaces in it. Three are as wide as a quad.
    thin_spaces: usize,
    /// Whether the last node is a word that more letters may join.
    in_word: bool,
    nesting: usize,
}

impl Page {
    fn set(&mut self, tokens: Vec<Token>, outer: Font) -> Result<(), Problem> {
        let mut input = Input::new(tokens);
        let (mut font, mut enclosing) = (outer, Vec::new());
        while let Some(token) = input.next() {
            self.space(if token.spaced { Gap::Typed } else { Gap::None });
            match token.text {
                Text::Character('~') => self.space(Gap::Thin),
                Text::Character('$') if outer == Font::Upright => {
                    font = if font == outer { Font::Italic } else { outer };
                }
                Text::Character(shown) => {
                    match shown {
                        '{' => enclosing.push(font),
                        '}' => font = enclosing.pop().unwrap_or(outer),
                        _ => {}
                    }
                    self.character(shown, font, token.span);
                }
                Text::Command(name) => self.command(&name, token.span, &mut font, &mut input)?,
            }
        }
        self.in_word = false;
        Ok(())
    }

    fn space(&mut self, gap: Gap) {
        self.thin_spaces += usize::from(gap == Gap::Thin);
        self.gap = self.gap.max(if self.thin_spaces < 3 { gap } else { Gap::Wide });
    }

    fn push(&mut self, kind: Kind, span: Span) {
        (self.in_word, self.thin_spaces) = (false, 0);
        self.nodes.push(Node { kind, span, gap: std::mem::take(&mut self.gap) });
    }

    fn character(&mut self, shown: char, font: Font, span: Span) {
        let joins_word = self.in_word && font == Font::Upright && (shown.is_ascii_alphanumeric() || shown == '‿');
        if let Some(last) = self.nodes.last_mut().filter(|_| self.gap == Gap::None)
            && let Some(kind) = fuse(&last.kind, shown, joins_word)
        {
            (last.kind, last.span) = (kind, last.span.through(span));
            return;
        }
        self.show(character(shown), font, span);
        self.in_word = font == Font::Upright && shown.is_ascii_alphabetic();
    }

    fn show(&mut self, kind: Kind, font: Font, span: Span) {
        let marked = !matches!(font, Font::Italic | Font::Upright);
        let kind = match kind {
            Kind::Letter(name, Font::Italic) if marked || name.len() == 1 => Kind::Letter(name, font),
            Kind::Digit('1') if marked && !self.nodes.last().is_some_and(|last| last.is_any("^_")) => {
                Kind::Letter("1".into(), font)
            }
            other => other,
        };
        self.push(kind, span);
    }

    fn command(&mut self, name: &str, span: Span, font: &mut Font, input: &mut Input) -> Result<(), Problem> {
        match effect(name).ok_or_else(|| unknown_command(name, span))? {
            Effect::Shows(Kind::Sign('‿')) => self.character('‿', *font, span),
            Effect::Shows(Kind::Sign('\n')) => {
                skip_row_height(input)?;
                self.push(Kind::Sign('\n'), span);
            }
            Effect::Shows(kind) => self.show(kind, *font, span),
            Effect::Space(gap) => self.space(gap),
            Effect::Nothing => {}
            Effect::Annotates(gap) => {
                input.eat('*');
                input.argument(span)?;
                self.space(gap);
            }
            Effect::Wraps => self.wrapped(name, span, *font, input)?,
            Effect::Font(inner) => {
                input.eat('*');
                self.wrapped(name, span, inner, input)?;
            }
            Effect::Switch(rest) => *font = rest,
            Effect::Structure => self.structure(name, span, *font, input)?,
        }
        Ok(())
    }

    /// Sets a command's argument in line. As the argument of another command, it keeps its braces.
    fn wrapped(&mut self, name: &str, span: Span, font: Font, input: &mut Input) -> Result<(), Problem> {
        let (mut tokens, place) = input.placed_argument(span)?;
        if name == "substack" {
            let breaks = tokens.iter_mut().filter(|token| token.text == Text::Command("\\".into()));
            breaks.for_each(|token| token.text = Text::Character(','));
        }
        let braced = self.nodes.last().is_some_and(|last| last.is_any("^_") || matches!(last.kind, Kind::Command(_)));
        if braced {
            self.push(Kind::Open(Bracket::Brace), span);
        }
        let first = self.nodes.len();
        (self.nesting, self.in_word) = (self.nesting + 1, false);
        check_nesting(self.nesting, span)?;
        self.set(tokens, font)?;
        self.nesting -= 1;
        if let [only] = &mut self.nodes[first..] {
            only.span = span.through(place);
        }
        if braced {
            self.push(Kind::Close(Bracket::Brace), place);
        }
        Ok(())
    }

    fn structure(&mut self, name: &str, span: Span, font: Font, input: &mut Input) -> Result<(), Problem> {
        match name {
            "left" | "right" => self.delimiter(name == "left", span, input)?,
            "begin" | "end" => {
                let (tokens, place) = input.placed_argument(span)?;
                let environment: String = tokens.iter().filter_map(Token::character).filter(|&c| c != '*').collect();
                if name == "begin" && matches!(environment.as_str(), "array" | "alignat" | "alignedat") {
                    input.argument(span)?;
                }
                let kind = if name == "begin" { Kind::Begin } else { Kind::End };
                self.push(kind(environment.into()), span.through(place));
            }
            "not" => {
                let equals = input.eat('=').ok_or_else(|| Problem::new("`\\not` is read only before `=`", span))?;
                self.push(Kind::Relation(Relation::NotEqual), span.through(equals.span));
            }
            "textcolor" => {
                input.argument(span)?;
                self.wrapped(name, span, font, input)?;
            }
            "stackrel" | "overset" => {
                if !is_reference(&input.argument(span)?) {
                    return Err(Problem::new("what stands over this sign may change its meaning", span));
                }
                self.wrapped(name, span, font, input)?;
            }
            "land" | "lor" => self.push(Kind::Letter(name[1..].into(), Font::Upright), span),
            "iint" | "iiint" => {
                let problem = Problem::new("an integral over a region cannot be read", span);
                return Err(problem.with_help("give each `\\int` its own limits"));
            }
            "limsup" | "liminf" => {
                let problem = Problem::new("an upper or lower limit cannot be computed", span);
                return Err(problem.with_help("if the limit itself exists, write `\\lim`"));
            }
            _ => self.push(Kind::Command(name.into()), span),
        }
        Ok(())
    }

    fn delimiter(&mut self, left: bool, span: Span, input: &mut Input) -> Result<(), Problem> {
        let token = input.next().ok_or_else(|| Problem::new("a bracket must follow", span))?;
        let span = span.through(token.span);
        let shown = match &token.text {
            Text::Character(shown) => Some(Effect::Shows(character(*shown))),
            Text::Command(name) => effect(name),
        };
        let bracket = match shown {
            Some(Effect::Shows(Kind::Open(bracket))) if left && bracket != Bracket::Brace => bracket,
            Some(Effect::Shows(Kind::Close(bracket))) if !left && bracket != Bracket::Brace => bracket,
            Some(Effect::Shows(Kind::Sign('|'))) => Bracket::Bar,
            Some(Effect::Shows(Kind::Sign('.'))) => Bracket::Blank,
            _ => return Err(Problem::new("this bracket cannot be read", span)),
        };
        self.push(if left { Kind::Open(bracket) } else { Kind::Close(bracket) }, span);
        Ok(())
    }
}

/// The one node that `last` makes with the character after it, if it does.
fn fuse(last: &Kind, next: char, joins_word: bool) -> Option<Kind> {
    Some(match (last, next) {
        (Kind::Letter(word, font), '‿') if joins_word => Kind::Letter(format!("{word}_").into(), *font),
        (Kind::Letter(word, font), _) if joins_word => Kind::Letter(format!("{word}{next}").into(), *font),
        (Kind::Letter(name, font), _) => Kind::Letter(format!("{name}_{}", accent(next)?).into(), *font),
        (Kind::Sign(':'), '=') | (Kind::Relation(Relation::Equal), ':' | '=') => Kind::Relation(Relation::Equal),
        (Kind::Relation(Relation::Less), '=') => Kind::Relation(Relation::AtMost),
        (Kind::Relation(Relation::Greater), '=') => Kind::Relation(Relation::AtLeast),
        _ => return None,
    })
}

/// Takes away the `[2pt]` of `\\[2pt]`.
fn skip_row_height(input: &mut Input) -> Result<(), Problem> {
    let ahead: String = input.ahead().take(12).map_while(Token::character).collect();
    let length = ahead.strip_prefix('[').and_then(|inside| inside.split_once(']')).map_or("", |split| split.0);
    let unit = length.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-');
    if unit.len() < length.len() && ["pt", "mm", "cm", "ex", "em", "in"].contains(&unit) {
        input.option()?;
    }
    Ok(())
}

/// Whether the note over a relation only says why it holds, as `(3)` and `def` do and `d` does not.
fn is_reference(note: &[Token]) -> bool {
    let cites = note.iter().any(|token| matches!(&token.text, Text::Command(name) if name.ends_with("ref")));
    let text: String = note.iter().filter_map(Token::character).filter(|c| !"{}".contains(*c)).collect();
    cites || text.starts_with("def") || (text.starts_with('(') && text.contains(|c: char| c.is_ascii_digit()))
}

fn unknown_command(name: &str, span: Span) -> Problem {
    let known: Vec<_> = commands().map(|command| format!("\\{command}")).collect();
    let problem = Problem::new(format!("the command `\\{name}` cannot be read"), span)
        .with_help("if it is a macro of the manuscript, give its `\\newcommand`");
    if name.len() < 4 { problem } else { problem.suggesting(&format!("\\{name}"), known.iter().map(String::as_str)) }
}
