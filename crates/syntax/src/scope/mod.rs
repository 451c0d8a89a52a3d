//! The names that an expression may use, and the reading of text against them.

mod arguments;
mod declare;
#[cfg(any(test, feature = "testing"))]
pub mod fixture;
mod hiding;
mod indicator;
mod rank;
mod resolve;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Arc, OnceLock};

pub(super) use self::rank::Rank;
use self::resolve::{Resolver, Unknown};
use super::ambiguity::{Ambiguity, Choices};
use super::latex::{Context, Macros};
use super::plain::{self, Line};
use super::{Expr, ExprKind, Problem, Relation, SourceText, Span, Symbol, Term};

/// What LaTeX must know of a parameter to read `x_k` and `A^T`.
#[derive(Clone, Debug)]
pub enum Shape {
    Scalar,
    List,
    Matrix,
    /// The shape of this expression.
    Like(SourceText),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Symbol,
    /// `None` for a value, and the names of the arguments for a function.
    pub arguments: Option<Vec<Symbol>>,
    pub body: Expr,
    pub key_span: Span,
}

/// One line of a derivation.
#[derive(Clone, Debug)]
pub struct Step {
    /// How the step before stands to this one, if that is written.
    pub relation: Option<Relation>,
    pub expr: Expr,
}

/// A defined name, with the number of arguments if it is a function. `f`, `f(x)` and `f(x, y)` are three.
type Key = (Symbol, Option<usize>);

impl Definition {
    /// `g(x, y)`, as a key of `[define]`.
    pub fn written_key(&self) -> String {
        let arguments = self.arguments.as_ref().map(|names| format!("({})", names.join(", ")));
        format!("{}{}", self.name, arguments.unwrap_or_default())
    }

    fn key(&self) -> Key {
        (self.name.clone(), self.arguments.as_ref().map(Vec::len))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scope {
    parameters: Arc<BTreeSet<Symbol>>,
    ranks: Arc<BTreeMap<Key, Rank>>,
    macros: Arc<Macros>,
    choices: Arc<Choices>,
    /// Gathered when they are first asked for.
    letters: Arc<OnceLock<BTreeSet<Symbol>>>,
    definitions: BTreeMap<Key, Arc<Definition>>,
    in_latex: Arc<BTreeSet<Key>>,
    /// The definitions that have no reading among these names. Using one is an error.
    faults: Arc<BTreeMap<Key, Problem>>,
}

impl Scope {
    /// The name in a key of `[define]` or `[params]`, and a function's arguments. `λ` is `lambda`.
    pub fn parse_key(key: &SourceText) -> Result<(Symbol, Option<Vec<Symbol>>), Problem> {
        Self::default().read_key(key)
    }

    fn read_key(&self, key: &SourceText) -> Result<(Symbol, Option<Vec<Symbol>>), Problem> {
        plain::parse_key(&Context { is_key: true, ..self.context() }.parse(key)?)
    }

    pub fn parse(&self, source: &SourceText) -> Result<Expr, Problem> {
        self.context().parse(source)
    }

    /// A statement, and the conditions that its LaTeX ends in.
    pub fn parse_statement(&self, source: &SourceText) -> Result<(Expr, Vec<Expr>), Problem> {
        let mut line = self.context().parse_line(source)?;
        let conditions = std::mem::take(&mut line.conditions);
        Ok((line.alone()?, conditions))
    }

    /// One entry of `steps`, which is several steps when it holds a chain or an `aligned`, and its conditions.
    pub fn parse_steps(&self, source: &SourceText) -> Result<(Vec<Step>, Vec<Expr>), Problem> {
        let Line { lead, expr, conditions } = self.context().parse_line(source)?;
        let (first, links) = match expr.kind {
            ExprKind::Chain(first, links) => (*first, links),
            _ => (expr, Vec::new()),
        };
        let rest = links.into_iter().map(|(relation, expr)| Step { relation: Some(relation), expr });
        Ok(([Step { relation: lead.map(|lead| lead.0), expr: first }].into_iter().chain(rest).collect(), conditions))
    }

    /// The ambiguities in `sources`, and in the definitions that they use. `bodies` are the texts of
    /// the definitions, each with the place of its key.
    pub fn ambiguities<'t>(
        &self,
        sources: impl IntoIterator<Item = &'t SourceText>,
        bodies: impl IntoIterator<Item = (Span, &'t SourceText)>,
    ) -> Vec<Ambiguity> {
        let (mut found, mut used) = (Vec::new(), HashMap::new());
        for (line, ambiguities) in sources.into_iter().filter_map(|source| self.context().read(source).ok()) {
            found.extend(ambiguities);
            let definitions = line.conditions.iter().chain([&line.expr]).flat_map(|expr| self.definitions_used(expr));
            used.extend(definitions.map(|definition| (definition.key_span, definition)));
        }
        for (definition, body) in bodies.into_iter().filter_map(|(key, body)| Some((used.get(&key)?, body))) {
            let context = Context { arguments: definition.arguments.as_deref().unwrap_or_default(), ..self.context() };
            found.extend(context.read(body).into_iter().flat_map(|read| read.1));
        }
        found
    }

    /// The meaning that is chosen for `notation`, if it is not the usual one.
    pub(super) fn choice(&self, notation: &str) -> Option<&str> {
        self.choices.get(notation).map(String::as_str)
    }

    fn context(&self) -> Context<'_> {
        Context { scope: self, arguments: &[], is_key: false }
    }

    /// Refuses unknown names, wrong arguments, circular definitions and terms past the size limit.
    pub fn resolve(&self, expr: &Expr) -> Result<Term, Problem> {
        Resolver::new(self, Unknown::Refuse).term(expr)
    }

    /// Why `expr` cannot be resolved: each unknown name, and the first error of any other kind.
    pub fn problems(&self, expr: &Expr) -> Vec<Problem> {
        Resolver::new(self, Unknown::List).problems(expr)
    }

    /// Those of the definitions without LaTeX, which are errors whether or not a definition is used.
    pub fn syntax_errors(&self) -> impl Iterator<Item = &Problem> {
        self.faults.iter().filter(|(key, _)| !self.in_latex.contains(key)).map(|(_, fault)| fault)
    }

    /// The names, declared or not, that a point must give values to before `expr` has one.
    pub fn names_used(&self, expr: &Expr) -> Result<BTreeSet<Symbol>, Problem> {
        Ok(Resolver::new(self, Unknown::Admit).term(expr)?.free_variables())
    }

    /// The definitions that `expr` uses, directly or through others, in the order of their first use.
    pub fn definitions_used(&self, expr: &Expr) -> Vec<&Definition> {
        Resolver::new(self, Unknown::Admit).definitions_used(expr)
    }

    /// Whether the body of this definition was written with LaTeX.
    pub fn is_latex(&self, definition: &Definition) -> bool {
        self.in_latex.contains(&definition.key())
    }

    /// The key of each definition that was written with LaTeX, and why it cannot be read here, if it cannot.
    pub fn latex_readings(&self) -> impl Iterator<Item = (Span, Option<&Problem>)> {
        self.in_latex.iter().map(|key| (self.definitions[key].key_span, self.faults.get(key)))
    }

    /// Why the defined value of this name cannot be read, if it cannot.
    pub(super) fn fault(&self, name: &str) -> Option<Problem> {
        self.faults.get(&(name.into(), None)).cloned()
    }

    /// This scope with the definition of the same name and kind replaced. Cheap.
    pub fn with_definition(&self, definition: Definition) -> Self {
        let mut scope = self.clone();
        scope.definitions.insert(definition.key(), Arc::new(definition));
        scope
    }

    /// The free names of `expr` under the variables `bound`, and the work of finding them. A faulty `expr` has none.
    pub(super) fn free_names(&self, expr: &Expr, bound: Vec<Symbol>) -> (BTreeSet<Symbol>, usize) {
        Resolver::new(self, Unknown::Admit).free_names(expr, bound)
    }

    pub(super) fn macros(&self) -> &Macros {
        &self.macros
    }

    pub(super) fn is_parameter(&self, name: &str) -> bool {
        self.parameters.contains(name)
    }

    /// Whether `name` is a parameter or a defined value.
    pub(super) fn declares(&self, name: &str) -> bool {
        self.is_parameter(name) || self.value(&name.into()).is_some()
    }

    /// Whether a declared name has `letter` as one of the parts between its underscores.
    pub(super) fn has_letter(&self, letter: &str) -> bool {
        let names = self.parameters.iter().chain(self.definitions.keys().map(|key| &key.0));
        self.letters.get_or_init(|| names.flat_map(|name| name.split('_')).map(Symbol::from).collect()).contains(letter)
    }

    pub(super) fn has_name_starting(&self, start: &str) -> bool {
        let parameter = self.parameters.range(Symbol::from(start)..).next();
        let defined = self.definitions.range((Symbol::from(start), None)..).next().map(|entry| &entry.0.0);
        parameter.into_iter().chain(defined).any(|name| name.starts_with(start))
    }

    pub(super) fn value(&self, name: &Symbol) -> Option<&Definition> {
        self.definitions.get(&(name.clone(), None)).map(Arc::as_ref)
    }

    /// The defined functions of one name, those with fewer arguments first.
    pub(super) fn functions(&self, name: &Symbol) -> impl Iterator<Item = &Definition> + use<'_> {
        let arities = (name.clone(), Some(0))..=(name.clone(), Some(usize::MAX));
        self.definitions.range(arities).map(|(_, definition)| definition.as_ref())
    }
}
