//! Builds a scope from its declarations.
//!
//! How LaTeX is read depends on the ranks of other names, and definitions come in any order. So the
//! bodies are read in rounds, until a round changes nothing.

use std::collections::BTreeMap;
use std::sync::Arc;

use ruincheck_numeric::limits::MAX_NESTING;

use super::{Definition, Key, Rank, Scope, Shape};
use crate::ambiguity::Choices;
use crate::latex::{Context, Macros};
use crate::{Expr, Problem, SourceText, Symbol};

impl Scope {
    /// `definitions` are keys such as `g(x)` with their bodies, in any order. `macros` is LaTeX
    /// that holds `\newcommand`s. A name in a body is looked up only where the definition is used,
    /// and only there is it an error that its LaTeX has no reading, since that depends on the other names.
    pub fn new(
        parameters: &[(Symbol, Shape)],
        definitions: &[(SourceText, SourceText)],
        macros: &[SourceText],
    ) -> Result<Self, Problem> {
        Self::choosing(parameters, definitions, macros, Choices::new())
    }

    /// As [`Self::new`], but with some ambiguous notation read in another way than usual.
    pub fn choosing(
        parameters: &[(Symbol, Shape)],
        definitions: &[(SourceText, SourceText)],
        macros: &[SourceText],
        choices: Choices,
    ) -> Result<Self, Problem> {
        let names = parameters.iter().map(|parameter| parameter.0.clone()).collect();
        let mut scope = Self { parameters: Arc::new(names), macros: Arc::new(Macros::new(macros)?), ..Self::default() };
        scope.choices = Arc::new(choices);
        let (mut bodies, mut unparsed) = (Vec::new(), BTreeMap::new());
        for (key, source) in definitions {
            let (key, fault) = scope.declare(key, source)?;
            unparsed.extend(fault.map(|fault| (key.clone(), fault)));
            bodies.push((key, source));
        }
        // A key in LaTeX may have asked for them before all names were declared.
        scope.letters = Arc::default();
        for _ in 0..MAX_NESTING {
            let mut changed = scope.rank_parameters(parameters);
            let mut faults = unparsed.clone();
            for (key, source) in &bodies {
                match scope.reread(key, source) {
                    Ok(news) => changed |= news,
                    Err(problem) => drop(faults.insert(key.clone(), problem)),
                }
            }
            if !changed {
                return Ok(Self { faults: Arc::new(faults), ..scope });
            }
        }
        let message =
            format!("the shapes of the definitions depend on each other in a circle, or over {MAX_NESTING} deep");
        Err(Problem::new(message, definitions.first().map(|first| first.0.whole()).unwrap_or_default()))
    }

    /// A body with LaTeX in it is left for later. Any other comes with its syntax error, if it has one.
    fn declare(&mut self, key: &SourceText, source: &SourceText) -> Result<(Key, Option<Problem>), Problem> {
        let (name, arguments) = self.read_key(key)?;
        let key_span = key.whole();
        if arguments.is_none() && self.parameters.contains(&name) {
            return Err(Problem::new(format!("`{name}` is both a parameter and a definition"), key_span));
        }
        let (body, fault) = match (!source.has_latex()).then(|| self.parse(source)) {
            Some(Ok(body)) => (body, None),
            unread => (Expr::number(0, source.whole()), unread.and_then(Result::err)),
        };
        let definition = Definition { name, arguments, body, key_span };
        let key = definition.key();
        if source.has_latex() {
            Arc::make_mut(&mut self.in_latex).insert(key.clone());
        }
        match self.definitions.insert(key.clone(), Arc::new(definition)) {
            Some(first) => Err(Problem::new(format!("`{}` is defined twice", first.name), key_span)),
            None => Ok((key, fault)),
        }
    }

    /// Whether a rank has changed.
    fn rank_parameters(&mut self, parameters: &[(Symbol, Shape)]) -> bool {
        let mut changed = false;
        for (name, shape) in parameters {
            let rank = match shape {
                Shape::Scalar => Rank::Number,
                Shape::List => Rank::List,
                Shape::Matrix => Rank::Matrix,
                // A fault in the expression is reported where it is read for its value.
                Shape::Like(source) => self.parse(source).map_or(Rank::Number, |it| self.rank(&it, &mut Vec::new())),
            };
            changed |= self.set_rank((name.clone(), None), rank);
        }
        changed
    }

    /// Whether the body or its rank has changed.
    fn reread(&mut self, key: &Key, source: &SourceText) -> Result<bool, Problem> {
        let old = Arc::clone(&self.definitions[key]);
        let mut arguments = old.arguments.clone().unwrap_or_default();
        if !source.has_latex() {
            return Ok(self.set_rank(key.clone(), self.rank(&old.body, &mut arguments)));
        }
        let body = Context { scope: self, arguments: &arguments, is_key: false }.parse(source)?;
        let changed = self.set_rank(key.clone(), self.rank(&body, &mut arguments)) || body != old.body;
        let definition = Definition { body, name: old.name.clone(), arguments: old.arguments.clone(), ..*old };
        self.definitions.insert(key.clone(), Arc::new(definition));
        Ok(changed)
    }

    fn set_rank(&mut self, key: Key, rank: Rank) -> bool {
        Arc::make_mut(&mut self.ranks).insert(key, rank).unwrap_or_default() != rank
    }
}
