//! The trees that a claim is written in, and the claim after edits of them.

use ruincheck_syntax::builtin::Builtin;
use ruincheck_syntax::scope::Definition;
use ruincheck_syntax::{Expr, ExprKind, Term, TermKind};

use super::edit::{Action, Edit, Place};
use super::shape::is_quantity;
use super::{reading, tidy};
use crate::subject::{Body, Claim, Reading};

#[derive(Clone)]
pub(super) enum Origin<'a> {
    /// The statement, the `of`, or the step with this index.
    Formula(usize),
    Definition(&'a Definition),
}

pub(super) struct Manuscript<'a> {
    pub(super) claim: &'a Claim,
    pub(super) trees: Vec<(Origin<'a>, &'a Expr)>,
    /// The side that says what is computed. An edit of it gives a true claim, but about something else.
    pub(super) topic: Option<&'a Expr>,
    /// Where the topic is written, with the definitions that it uses.
    topic_places: Vec<Place>,
}

/// A claim after edits.
pub(super) struct Draft {
    pub(super) claim: Claim,
    /// The trees of the manuscript that have changed.
    pub(super) trees: Vec<(usize, Expr)>,
}

/// The step before, or the first side, unless only the last one speaks of a law or a model.
fn topic(claim: &Claim, step: usize) -> Option<&Expr> {
    let is_modelled = |part: &Term| is_quantity(part) || matches!(part.kind, TermKind::Call(Builtin::OfLaw(_), _));
    match &claim.body {
        Body::Statement(Reading { expr, term, .. }) if matches!(expr.kind, ExprKind::Chain(..)) => {
            let sides = term.children();
            let is_last = sides.last()?.any(&is_modelled) && !sides.first()?.any(&is_modelled);
            expr.children().get(if is_last { sides.len() - 1 } else { 0 }).copied()
        }
        Body::Derivation(steps) => Some(&steps.get(step.checked_sub(1)?)?.1.expr),
        _ => None,
    }
}

impl<'a> Manuscript<'a> {
    /// The formula with this index, and the definitions that it uses.
    pub(super) fn new(claim: &'a Claim, step: usize) -> Self {
        // Any later step has the one before it to vouch for it, and the first has none.
        let formulas = &[step, 0][..if step == 1 { 2 } else { 1 }];
        let readings = claim.readings();
        let mut trees: Vec<_> = formulas.iter().map(|&index| (Origin::Formula(index), &readings[index].expr)).collect();
        for definition in formulas.iter().flat_map(|&index| claim.scope.definitions_used(&readings[index].expr)) {
            if !trees.iter().any(|tree| std::ptr::eq(tree.1, &definition.body)) {
                trees.push((Origin::Definition(definition), &definition.body));
            }
        }
        let topic = topic(claim, step);
        let definitions = topic.iter().flat_map(|topic| claim.scope.definitions_used(topic));
        let written: Vec<_> = definitions.map(|definition| &definition.body).chain(topic).collect();
        let roots = trees.iter().enumerate().map(|(index, tree)| (Place::root(index), tree.1));
        let sides =
            trees[0].1.children().into_iter().enumerate().map(|(index, side)| (Place::root(0).child(index), side));
        let is_written = |found: &(Place, &Expr)| written.iter().any(|expr| std::ptr::eq(*expr, found.1));
        let topic_places = roots.chain(sides).filter(is_written).map(|found| found.0).collect();
        Self { claim, trees, topic, topic_places }
    }

    pub(super) fn is_in_topic(&self, place: &Place) -> bool {
        self.topic_places.iter().any(|outer| place.is_within(outer))
    }

    /// The sides of the relation that fails.
    pub(super) fn sides(&self) -> Vec<&'a Expr> {
        let formula = self.trees[0].1;
        if matches!(formula.kind, ExprKind::Chain(..)) {
            formula.children()
        } else {
            self.topic.into_iter().chain([formula]).collect()
        }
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
