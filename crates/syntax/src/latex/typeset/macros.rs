//! A manuscript's own macros, expanded as text, as TeX does.

use std::borrow::Cow;
use std::collections::BTreeMap;

use ruincheck_numeric::limits::{MAX_MACRO_GROWTH, MAX_TERM_SIZE};

use super::token::{Input, Place, Text, Token, tokenize};
use super::vocabulary::effect;
use crate::{Problem, SourceText, Span, Symbol};

#[derive(Clone, Debug, Default)]
struct Macro {
    arguments: usize,
    /// The first argument, where it is left out.
    default: Option<Vec<Token>>,
    body: Vec<Token>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Macros(BTreeMap<Symbol, Macro>);

const DEFINERS: &[&str] =
    &["newcommand", "renewcommand", "providecommand", "def", "let", "DeclareMathOperator", "DeclarePairedDelimiter"];

impl Macros {
    pub(crate) fn new(preambles: &[SourceText]) -> Result<Self, Problem> {
        let mut macros = Self::default();
        for source in preambles {
            let mut input = Input::new(tokenize(source, 0..source.text.len(), Place::Preamble)?);
            while let Some(token) = input.next() {
                match &token.text {
                    Text::Command(name) if DEFINERS.contains(&&**name) => {
                        macros.define(name, token.span, &mut input)?
                    }
                    Text::Command(name) if &**name == "usepackage" => {
                        input.option()?;
                        input.argument(token.span)?;
                    }
                    Text::Character('$') => {}
                    _ => {
                        let problem = Problem::new("this is not the definition of a macro", token.span);
                        return Err(problem.with_help("use `\\newcommand`, `\\def` or `\\DeclareMathOperator`"));
                    }
                }
            }
        }
        Ok(macros)
    }

    /// Definitions among the `tokens` hold for the rest of them.
    pub(super) fn expand(&self, tokens: Vec<Token>) -> Result<Vec<Token>, Problem> {
        let mut allowance = (tokens.len() * MAX_MACRO_GROWTH).min(MAX_TERM_SIZE);
        let (mut macros, mut input, mut output) = (Cow::Borrowed(self), Input::new(tokens), Vec::new());
        let mut owed = Owed::default();
        while let Some(token) = input.next() {
            match &token.text {
                Text::Command(name) if DEFINERS.contains(&&**name) => {
                    macros.to_mut().define(name, token.span, &mut input)?;
                }
                Text::Command(name) if macros.0.contains_key(name) => {
                    let mut expansion = macros.0[name].apply(&token, &mut input, &mut allowance)?;
                    if owed.here > 0 {
                        let brace = |shown| vec![Token { text: Text::Character(shown), ..token.clone() }];
                        expansion = [brace('{'), expansion, brace('}')].concat();
                    }
                    input.put_back(expansion);
                }
                _ => {
                    owed.pass(&token);
                    output.push(token);
                }
            }
        }
        Ok(output)
    }

    fn define(&mut self, definer: &str, span: Span, input: &mut Input) -> Result<(), Problem> {
        input.eat('*');
        let name = match input.argument(span)?.as_slice() {
            [Token { text: Text::Command(name), .. }] => name.clone(),
            _ => return Err(Problem::new("the name of the macro must follow", span)),
        };
        let made = |text: Text| Token { text, span, spaced: false };
        let command = |name: &str| vec![made(Text::Command(name.into()))];
        let literal = |text: &str| text.chars().map(|c| made(Text::Character(c))).collect::<Vec<_>>();
        let mut definition = Macro::default();
        match definer {
            "def" => definition.arguments = parameter_text(span, input)?,
            "let" => drop(input.eat('=')),
            "DeclareMathOperator" | "DeclarePairedDelimiter" => {}
            _ => (definition.arguments, definition.default) = (argument_count(span, input)?, input.option()?),
        }
        let body = input.argument(span)?;
        definition.body = match definer {
            "DeclareMathOperator" => [command("operatorname"), literal("{"), body, literal("}")].concat(),
            "DeclarePairedDelimiter" => {
                definition.arguments = 1;
                [command("left"), body, literal("#1"), command("right"), input.argument(span)?].concat()
            }
            _ => body,
        };
        if definer != "providecommand" || !(self.0.contains_key(&name) || effect(&name).is_some()) {
            self.0.insert(name, definition);
        }
        Ok(())
    }
}

/// The arguments that a fraction or a root still waits for. TeX takes those before it expands them,
/// so in `\frac\a\b` each macro is a whole argument.
#[derive(Default)]
struct Owed {
    here: usize,
    /// In each group around.
    outside: Vec<usize>,
    in_degree: bool,
}

impl Owed {
    fn pass(&mut self, token: &Token) {
        let was_owed = self.here > 0;
        self.here = self.here.saturating_sub(1);
        match &token.text {
            Text::Character('{') => self.outside.push(std::mem::take(&mut self.here)),
            Text::Character('}') => self.here = self.outside.pop().unwrap_or(0),
            Text::Character('[') if was_owed => self.in_degree = true,
            Text::Character(']') if self.in_degree => (self.here, self.in_degree) = (1, false),
            Text::Command(name) if &**name == "sqrt" => self.here = 1,
            Text::Command(name) if name.ends_with("frac") || name.ends_with("binom") => self.here = 2,
            _ => {}
        }
    }
}

/// The `[2]` of a `\newcommand`.
fn argument_count(span: Span, input: &mut Input) -> Result<usize, Problem> {
    match input.option()?.as_deref() {
        None => Some(0),
        Some([count]) => digit(count),
        Some(_) => None,
    }
    .ok_or_else(|| Problem::new("a macro takes 0 to 9 arguments", span))
}

/// The `#1#2` of a `\def`.
fn parameter_text(span: Span, input: &mut Input) -> Result<usize, Problem> {
    let mut count = 0;
    while input.eat('#').is_some() && input.next().as_ref().and_then(digit) == Some(count + 1) {
        count += 1;
    }
    match input.ahead().next() {
        Some(open) if open.is('{') => Ok(count),
        _ => Err(Problem::new("only a `\\def` with plain arguments, such as `#1#2`, can be read", span)),
    }
}

fn digit(token: &Token) -> Option<usize> {
    token.character()?.to_digit(10).map(|digit| digit as usize)
}

impl Macro {
    /// The body takes the place of the use, arguments included; the arguments keep their own places.
    fn apply(&self, usage: &Token, input: &mut Input, allowance: &mut usize) -> Result<Vec<Token>, Problem> {
        let mut span = usage.span;
        let mut arguments = Vec::new();
        if let Some(default) = &self.default {
            let placed = || default.iter().map(|token| Token { span, ..token.clone() }).collect();
            arguments.push(input.option()?.unwrap_or_else(placed));
        } else if self.arguments > 0 {
            input.eat('*');
        }
        while arguments.len() < self.arguments {
            let (argument, place) = input.placed_argument(usage.span)?;
            span = span.through(place);
            arguments.push(argument);
        }
        let runaway = || Problem::new("this macro expands without end, or to too long a formula", usage.span);
        let mut spend = |count: usize| allowance.checked_sub(count).map(|left| *allowance = left).ok_or_else(runaway);
        spend(1 + self.body.len() + arguments.iter().map(Vec::len).sum::<usize>())?;
        let (mut expansion, mut body) = (Vec::new(), self.body.iter());
        while let Some(token) = body.next() {
            if token.is('#') {
                let argument = body.next().and_then(digit).and_then(|number| arguments.get(number.checked_sub(1)?));
                let argument = argument.ok_or_else(|| Problem::new("this macro uses an argument it lacks", span))?;
                spend(argument.len())?;
                expansion.extend_from_slice(argument);
            } else {
                expansion.push(Token { span, ..token.clone() });
            }
        }
        if let Some(first) = expansion.first_mut() {
            first.spaced |= usage.spaced;
        }
        Ok(expansion)
    }
}
