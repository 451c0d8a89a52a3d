//! The trees that a claim is written in, the edits that they invite, and the claim after some.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::edit::{Action, Edit, Place};
use super::site::Site;
use super::slips::{Slips, binds, operands};
use super::{reading, tidy};
use crate::claim::subject::{Body, Claim, Reading};
use crate::expr::scope::Definition;
use crate::expr::{Expr, ExprKind, Operator, Symbol};

/// Parts of a formula past so many are not searched.
const MOST_PARTS: usize = 1500;
const MOST_SYMBOLS: usize = 14;
const MOST_PHRASES: usize = 10;
const PHRASE_PARTS: usize = 7;

#[derive(Clone)]
pub(super) enum Origin<'a> {
    /// The statement, the `of`, or the step with this index.
    Formula(usize),
    Definition(&'a Definition),
}

pub(super) struct Manuscript<'a> {
    pub(super) claim: &'a Claim,
    pub(super) trees: Vec<(Origin<'a>, &'a Expr)>,
}

/// A claim after edits.
pub(super) struct Draft {
    pub(super) claim: Claim,
    /// The trees of the manuscript that have changed.
    pub(super) trees: Vec<(usize, Expr)>,
}

struct Part<'a> {
    place: Place,
    expr: &'a Expr,
    parent: Option<(&'a Expr, usize)>,
    /// Whether it describes a model or a law, where a paper's slip is seldom found.
    is_setting: bool,
}

pub(super) fn size_of(expr: &Expr) -> usize {
    1 + expr.children().into_iter().map(size_of).sum::<usize>()
}

/// The last operand before and after, which is the same for `a/mu` and `2*a/mu` turned to products.
fn gist(old: &Expr, new: &Expr) -> Vec<String> {
    let top = |expr: &Expr| expr.children().last().map_or_else(|| expr.to_string(), ToString::to_string);
    vec![top(old), top(new)]
}

fn is_bound_variable(parent: &Expr, index: usize) -> bool {
    matches!(&parent.kind, ExprKind::Call(name, _) if binds(name) && (index == 1 || index == 3 && &**name == "matrix"))
}

fn describes_model(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Call(name, _) if crate::expr::builtin::ModelName::ALL.iter().any(|model| model.signature().name == &**name))
}

impl<'a> Manuscript<'a> {
    /// The formulas with these indices, and the definitions that they use.
    pub(super) fn new(claim: &'a Claim, formulas: &[usize]) -> Self {
        let readings = claim.readings();
        let mut trees: Vec<_> = formulas.iter().map(|&index| (Origin::Formula(index), &readings[index].expr)).collect();
        for definition in formulas.iter().flat_map(|&index| claim.scope.definitions_used(&readings[index].expr)) {
            if !trees.iter().any(|tree| std::ptr::eq(tree.1, &definition.body)) {
                trees.push((Origin::Definition(definition), &definition.body));
            }
        }
        Self { claim, trees }
    }

    /// In written order, but a statement's last side first: that is where the printed formula is.
    fn parts(&self) -> Vec<Part<'a>> {
        let root = |(tree, entry): (usize, &(Origin, &'a Expr))| Part {
            place: Place { tree, path: Vec::new() },
            expr: entry.1,
            parent: None,
            is_setting: false,
        };
        let mut pending: Vec<_> = self.trees.iter().enumerate().rev().map(root).collect();
        let mut parts = Vec::new();
        while let Some(part) = pending.pop().filter(|_| parts.len() < MOST_PARTS) {
            let mut children: Vec<_> = part.expr.children().into_iter().enumerate().collect();
            if !matches!(part.expr.kind, ExprKind::Chain(..)) {
                children.reverse();
            }
            for (index, expr) in children.into_iter().filter(|child| !is_bound_variable(part.expr, child.0)) {
                let place = Place { tree: part.place.tree, path: [&part.place.path[..], &[index]].concat() };
                let is_setting = part.is_setting || describes_model(part.expr);
                pending.push(Part { place, expr, parent: Some((part.expr, index)), is_setting });
            }
            parts.push(part);
        }
        parts
    }

    /// The names of the tree itself come first, then the claim's other names.
    fn symbols(&self, parts: &[Part], tree: usize) -> Vec<Symbol> {
        let name = |part: &Part| match &part.expr.kind {
            ExprKind::Name(name) if &**name != "inf" => Some(name.clone()),
            _ => None,
        };
        let own = parts.iter().filter(|part| part.place.tree == tree).filter_map(name);
        let arguments = match &self.trees[tree].0 {
            Origin::Definition(definition) => definition.arguments.clone().unwrap_or_default(),
            Origin::Formula(_) => Vec::new(),
        };
        let declared = self.claim.declarations.parameters().map(|parameter| parameter.name.clone());
        let is_model = |name: &Symbol| {
            self.trees
                .iter()
                .any(|tree| matches!(&tree.0, Origin::Definition(d) if d.name == *name && describes_model(tree.1)))
        };
        let mut seen = BTreeSet::new();
        let names = own.chain(arguments).chain(parts.iter().filter_map(name)).chain(declared);
        names.filter(|name| !is_model(name) && seen.insert(name.clone())).take(MOST_SYMBOLS).collect()
    }

    /// Every single edit of the trees.
    pub(super) fn edits(&self) -> Vec<Edit> {
        let parts = self.parts();
        let mut twins: HashMap<&Expr, Vec<&Part>> = HashMap::new();
        parts.iter().for_each(|part| twins.entry(part.expr).or_default().push(part));
        let is_first = |part: &Part| twins[part.expr][0].place == part.place;
        let is_phrase = |part: &&Part| {
            (2..=PHRASE_PARTS).contains(&size_of(part.expr))
                && !part.is_setting
                && !matches!(part.expr.kind, ExprKind::Chain(..))
        };
        let mut phrases: Vec<_> =
            parts.iter().filter(is_phrase).filter(|part| is_first(part)).map(|part| part.expr.clone()).collect();
        phrases.sort_by_key(|phrase| !matches!(operands(phrase), Some((Operator::Add | Operator::Subtract, ..))));
        phrases.truncate(MOST_PHRASES);
        let symbols: Vec<_> = (0..self.trees.len()).map(|tree| self.symbols(&parts, tree)).collect();
        let is_statement = !matches!(self.claim.body, Body::Figures(_));
        let mut edits = Vec::new();
        for part in &parts {
            let site =
                Site { expr: part.expr, parent: part.parent, symbols: &symbols[part.place.tree], phrases: &phrases };
            let in_same_side = |twin: &&&Part| self.side(twin) == self.side(part);
            let copies: Vec<_> = twins[part.expr].iter().filter(in_same_side).map(|twin| twin.place.clone()).collect();
            for (size, slip, rewriting) in Slips::at(&site).0 {
                let size = size + if part.is_setting { 1 + u32::from(is_statement) } else { 0 };
                // Nobody means to write `a/a`, so the slip is most likely there.
                let is_suspect = part.parent.is_some_and(|parent| tidy::is_trivial(parent.0));
                let size = if is_suspect { size.saturating_sub(3) } else { size };
                let gist = rewriting(part.expr).filter(|_| size <= 2).map(|new| gist(part.expr, &new));
                if copies.len() > 1 && copies[0] == part.place {
                    edits.push(Edit {
                        size: size + 1,
                        slip,
                        action: Action::Rewrite(copies.clone(), rewriting.clone()),
                        gist: None,
                    });
                }
                edits.push(Edit { size, slip, action: Action::Rewrite(vec![part.place.clone()], rewriting), gist });
            }
        }
        edits.extend(self.exchanges(&parts));
        edits
    }

    /// A tree, or one side of it if it is a relation.
    fn side(&self, part: &Part) -> Place {
        let is_relation = matches!(self.trees[part.place.tree].1.kind, ExprKind::Chain(..));
        Place { tree: part.place.tree, path: part.place.path.iter().copied().take(usize::from(is_relation)).collect() }
    }

    /// Two symbols exchanged throughout one side.
    fn exchanges(&self, parts: &[Part]) -> Vec<Edit> {
        let mut sides: Vec<(Place, Vec<(&Symbol, &Place)>)> = Vec::new();
        for part in parts {
            let ExprKind::Name(name) = &part.expr.kind else { continue };
            match sides.iter_mut().find(|side| side.0 == self.side(part)) {
                Some(side) => side.1.push((name, &part.place)),
                None => sides.push((self.side(part), vec![(name, &part.place)])),
            }
        }
        let mut edits = Vec::new();
        for (_, uses) in sides {
            let names: Vec<_> =
                uses.iter().map(|used| used.0).collect::<BTreeSet<_>>().into_iter().take(MOST_SYMBOLS).collect();
            for (one, other) in
                names.iter().enumerate().flat_map(|(index, one)| names[..index].iter().map(move |other| (*one, *other)))
            {
                let places =
                    uses.iter().filter(|used| used.0 == one || used.0 == other).map(|used| used.1.clone()).collect();
                let (one, other) = (one.clone(), other.clone());
                let swap = move |old: &Expr| {
                    Some(Expr::name(
                        if *old == Expr::name(one.clone(), old.span) { other.clone() } else { one.clone() },
                        old.span,
                    ))
                };
                edits.push(Edit {
                    size: 3,
                    slip: "two exchanged",
                    action: Action::Rewrite(places, Arc::new(swap)),
                    gist: None,
                });
            }
        }
        edits
    }

    /// `None` if the edits do not fit together, or leave something senseless or trivial.
    pub(super) fn draft(&self, edits: &[&Edit]) -> Option<Draft> {
        let mut edits = edits.to_vec();
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.depth()));
        let mut draft = Draft { claim: self.claim.clone(), trees: Vec::new() };
        for edit in edits {
            let Action::Rewrite(places, rewriting) = &edit.action else {
                reading::apply(&edit.action, &mut draft.claim)?;
                continue;
            };
            for place in places {
                if draft.trees.iter().all(|tree| tree.0 != place.tree) {
                    draft.trees.push((place.tree, self.trees[place.tree].1.clone()));
                }
                let part = place.find_mut(&mut draft.trees.iter_mut().find(|tree| tree.0 == place.tree)?.1)?;
                *part = rewriting(part).filter(|new| new != part)?;
            }
        }
        for (index, tree) in &mut draft.trees {
            tidy::tidy(tree);
            if tidy::trivial_parts(tree) > tidy::trivial_parts(self.trees[*index].1) {
                return None;
            }
        }
        self.resolve(&mut draft)?;
        Some(draft)
    }

    fn resolve(&self, draft: &mut Draft) -> Option<()> {
        let (claim, mut redefines) = (&mut draft.claim, false);
        for (index, tree) in &draft.trees {
            if let Origin::Definition(definition) = self.trees[*index].0 {
                claim.scope = claim.scope.with_definition(Definition { body: tree.clone(), ..definition.clone() });
                redefines = true;
            }
        }
        let scope = claim.scope.clone();
        for (index, reading) in claim.readings_mut().into_iter().enumerate() {
            let edited =
                draft.trees.iter().find(|tree| matches!(self.trees[tree.0].0, Origin::Formula(own) if own == index));
            if edited.is_some() || redefines {
                *reading = Reading::new(edited.map_or(&reading.expr, |tree| &tree.1).clone(), false, &scope).ok()?;
            }
        }
        if redefines {
            for assumption in &mut claim.assumptions {
                *assumption = Reading::new(assumption.expr.clone(), false, &scope).ok()?;
            }
        }
        Some(())
    }
}
