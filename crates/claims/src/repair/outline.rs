//! The parts of a manuscript, and the edits that they invite.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use ruincheck_syntax::{Expr, ExprKind, Symbol};

use super::edit::{Edit, Place};
use super::manuscript::{Manuscript, Origin};
use super::shape::{SUM, binds, describes_model, is_a};
use super::slips::{Binding, EXCHANGED, Site, Slips};
use super::tidy;
use crate::domain::Parameter;
use crate::subject::Body;

/// Parts of a formula past so many are not searched.
const MOST_PARTS: usize = 1500;
const MOST_SYMBOLS: usize = 14;
const MOST_PHRASES: usize = 10;
const PHRASE_PARTS: usize = 7;

pub(super) struct Part<'a> {
    pub(super) place: Place,
    expr: &'a Expr,
    parent: Option<(&'a Expr, usize)>,
    binding: Option<Binding<'a>>,
    /// Whether it describes a model, where a paper's slip is seldom found.
    pub(super) is_setting: bool,
}

pub(super) struct Outline<'a> {
    manuscript: &'a Manuscript<'a>,
    /// In written order, but a statement's last side first: that is where the printed formula is.
    pub(super) parts: Vec<Part<'a>>,
    /// For each tree.
    symbols: Vec<Vec<Symbol>>,
    phrases: Vec<Expr>,
}

impl<'a> Part<'a> {
    fn name(&self) -> Option<&'a Symbol> {
        if let ExprKind::Name(name) = &self.expr.kind { Some(name) } else { None }
    }

    /// Without the variables that it declares, if it is a binder.
    fn children(&self) -> Vec<Self> {
        let inner = self.expr.children();
        let binder = match &self.expr.kind {
            ExprKind::Call(name, _) if binds(name) => Some(&**name),
            _ => None,
        };
        let own = binder.zip(inner.get(1)).map(|(name, variable)| Binding {
            variable,
            end: inner.get(3).copied().filter(|end| name != "matrix" && **end != Expr::name("inf", end.span)),
            counts: matches!(name, "sum" | "prod"),
        });
        let is_declared = |index| binder.is_some_and(|name| index == 1 || index == 3 && name == "matrix");
        let child = |(index, expr): (usize, &&'a Expr)| Self {
            place: self.place.child(index),
            expr,
            parent: Some((self.expr, index)),
            binding: own.filter(|_| index == 0).or(self.binding),
            is_setting: self.is_setting || describes_model(self.expr),
        };
        inner.iter().enumerate().filter(|child| !is_declared(child.0)).map(child).collect()
    }
}

fn parts<'a>(manuscript: &Manuscript<'a>) -> Vec<Part<'a>> {
    let root = |(tree, entry): (usize, &(Origin, &'a Expr))| Part {
        place: Place::root(tree),
        expr: entry.1,
        parent: None,
        binding: None,
        is_setting: false,
    };
    let mut pending: Vec<_> = manuscript.trees.iter().enumerate().rev().map(root).collect();
    let mut parts = Vec::new();
    while let Some(part) = pending.pop().filter(|_| parts.len() < MOST_PARTS) {
        let mut children = part.children();
        if !matches!(part.expr.kind, ExprKind::Chain(..)) {
            children.reverse();
        }
        pending.extend(children);
        parts.push(part);
    }
    parts
}

/// The names of the tree itself come first, then the claim's other names. A free parameter that the
/// claim does not use can mend nothing.
fn symbols(manuscript: &Manuscript, parts: &[Part], tree: usize) -> Vec<Symbol> {
    let own = || parts.iter().filter(|part| part.place.tree == tree);
    let bound = own().filter_map(|part| match &part.binding?.variable.kind {
        ExprKind::Name(name) => Some(name),
        _ => None,
    });
    let arguments = match &manuscript.trees[tree].0 {
        Origin::Definition(definition) => definition.arguments.as_deref().unwrap_or_default(),
        Origin::Formula(_) => &[],
    };
    let claim = manuscript.claim;
    let used: BTreeSet<_> = claim.terms().into_iter().flat_map(|term| term.free_variables()).collect();
    let may_mend = |parameter: &&Parameter| parameter.range.is_fixed() || used.contains(&parameter.name);
    let declared = claim.declarations.parameters().filter(may_mend).map(|parameter| &parameter.name);
    let is_model = |name: &Symbol| {
        let defines = |origin: &Origin| matches!(origin, Origin::Definition(definition) if definition.name == *name);
        manuscript.trees.iter().any(|tree| defines(&tree.0) && describes_model(tree.1))
    };
    let names = own().filter_map(Part::name).chain(bound).chain(arguments).chain(parts.iter().filter_map(Part::name));
    let mut seen = BTreeSet::new();
    let is_new = |name: &&Symbol| &***name != "inf" && seen.insert(Symbol::clone(name)) && !is_model(name);
    names.chain(declared).filter(is_new).take(MOST_SYMBOLS).cloned().collect()
}

/// Sums come first. A whole side is none, as it would only be copied across.
fn phrases(parts: &[Part], sides: &[&Expr]) -> Vec<Expr> {
    let mut seen = HashSet::new();
    let is_phrase = |part: &&Part| {
        (2..=PHRASE_PARTS).contains(&part.expr.size())
            && !part.is_setting
            && !sides.contains(&part.expr)
            && !matches!(part.expr.kind, ExprKind::Chain(..))
    };
    let mut phrases: Vec<_> =
        parts.iter().filter(is_phrase).map(|part| part.expr).filter(|it| seen.insert(*it)).collect();
    phrases.sort_by_key(|phrase| !is_a(SUM, phrase));
    phrases.into_iter().take(MOST_PHRASES).cloned().collect()
}

/// The last operand before and after, which is the same for `a/mu` and `2*a/mu` turned to products.
fn gist(old: &Expr, new: &Expr) -> Vec<String> {
    let top = |expr: &Expr| expr.children().last().map_or_else(|| expr.to_string(), ToString::to_string);
    vec![top(old), top(new)]
}

impl<'a> Outline<'a> {
    pub(super) fn new(manuscript: &'a Manuscript<'a>) -> Self {
        let parts = parts(manuscript);
        let symbols = (0..manuscript.trees.len()).map(|tree| symbols(manuscript, &parts, tree)).collect();
        Self { manuscript, symbols, phrases: phrases(&parts, &manuscript.sides()), parts }
    }

    pub(super) fn site(&self, part: &Part<'a>) -> Site<'_> {
        let Part { expr, parent, binding, .. } = *part;
        Site { expr, parent, binding, symbols: &self.symbols[part.place.tree], phrases: &self.phrases }
    }

    /// Every single edit of the trees.
    pub(super) fn edits(&self) -> Vec<Edit> {
        let mut copies: HashMap<_, Vec<Place>> = HashMap::new();
        for part in &self.parts {
            copies.entry((self.side(part), part.expr)).or_default().push(part.place.clone());
        }
        let edits = self.parts.iter().flat_map(|part| self.edits_at(part, &copies[&(self.side(part), part.expr)]));
        edits.chain(self.exchanges()).collect()
    }

    /// The first of a part's `copies` in one side also gets the edits of them all.
    fn edits_at(&self, part: &Part<'a>, copies: &[Place]) -> Vec<Edit> {
        let is_statement = !matches!(self.manuscript.claim.body, Body::Figures(_));
        let unlikeliness = if part.is_setting { 1 + u32::from(is_statement) } else { 0 };
        // Nobody means to write `a/a`, so the slip is most likely there.
        let suspicion = if part.parent.is_some_and(|parent| tidy::is_trivial(parent.0)) { 3 } else { 0 };
        let mut edits = Vec::new();
        for (size, slip, rewriting) in Slips::at(&self.site(part)).0 {
            let size = (size + unlikeliness).saturating_sub(suspicion);
            let gist = (size <= 2).then(|| rewriting(part.expr)).flatten().map(|new| gist(part.expr, &new));
            if copies.len() > 1 && copies[0] == part.place {
                edits.push(Edit::rewrite(size + 1, slip, copies.to_vec(), rewriting.clone()));
            }
            edits.push(Edit { gist, ..Edit::rewrite(size, slip, vec![part.place.clone()], rewriting) });
        }
        edits
    }

    /// Its tree, and which side of that it is in if the tree is a relation.
    fn side(&self, part: &Part) -> (usize, Option<usize>) {
        let is_relation = matches!(self.manuscript.trees[part.place.tree].1.kind, ExprKind::Chain(..));
        (part.place.tree, part.place.path.first().copied().filter(|_| is_relation))
    }

    /// Two symbols exchanged throughout one side.
    fn exchanges(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for side in self.parts.chunk_by(|a, b| self.side(a) == self.side(b)) {
            let mut uses: BTreeMap<&Symbol, Vec<Place>> = BTreeMap::new();
            for (name, part) in side.iter().filter_map(|part| Some((part.name()?, part))) {
                uses.entry(name).or_default().push(part.place.clone());
            }
            let uses: Vec<_> = uses.into_iter().take(MOST_SYMBOLS).collect();
            for (index, one) in uses.iter().enumerate() {
                edits.extend(
                    uses[..index].iter().map(|other| exchange(one.0, other.0, [&other.1[..], &one.1].concat())),
                );
            }
        }
        edits
    }
}

fn exchange(one: &Symbol, other: &Symbol, places: Vec<Place>) -> Edit {
    let (one, other) = (one.clone(), other.clone());
    let swap = move |old: &Expr| {
        let is_one = matches!(&old.kind, ExprKind::Name(name) if *name == one);
        Some(Expr::name(if is_one { &other } else { &one }.clone(), old.span))
    };
    Edit::rewrite(3, EXCHANGED, places, Arc::new(swap))
}
