//! One change to a claim.

use std::sync::Arc;

use rug::Rational;
use ruincheck_syntax::{Expr, Symbol};

/// How unlikely a slip is. Repairs are tried and shown in this order.
pub(super) type Size = u32;

#[derive(Clone)]
pub(super) struct Edit {
    pub(super) size: Size,
    /// The slip that it undoes: "a sign".
    pub(super) slip: &'static str,
    pub(super) action: Action,
    /// What it adds to a formula and takes from it, which is the same for the same slip in two places.
    pub(super) gist: Option<Vec<String>>,
}

#[derive(Clone)]
pub(super) enum Action {
    /// Rewrites the same way at each place.
    Rewrite(Vec<Place>, Rewriting),
    /// Gives fixed parameters other values. So many digits of them were fitted to a cell.
    Values { values: Vec<(Symbol, Rational)>, fitted_digits: u32 },
    /// Two fixed lists, each with its value as text, take each other's values.
    ExchangeLists([(Symbol, String); 2]),
    /// A grid's rows are its columns.
    ExchangeAxes,
    /// A square grid's numbers are mirrored, and its headers stay.
    Transpose,
}

/// It takes what it finds at the place, so that it also works after an edit further inside.
pub(super) type Rewriting = Arc<dyn Fn(&Expr) -> Option<Expr> + Send + Sync>;

/// A part of one of the trees that a claim is written in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) tree: usize,
    /// The number of the child at each level.
    pub(super) path: Vec<usize>,
}

impl Place {
    pub(super) fn find<'a>(&self, root: &'a Expr) -> Option<&'a Expr> {
        self.path.iter().try_fold(root, |expr, &child| expr.children().get(child).copied())
    }

    pub(super) fn find_mut<'a>(&self, root: &'a mut Expr) -> Option<&'a mut Expr> {
        self.path.iter().try_fold(root, |expr, &child| expr.children_mut().into_iter().nth(child))
    }

    pub(super) fn root(tree: usize) -> Self {
        Self { tree, path: Vec::new() }
    }

    pub(super) fn child(&self, index: usize) -> Self {
        Self { tree: self.tree, path: [&self.path[..], &[index]].concat() }
    }

    pub(super) fn is_within(&self, outer: &Self) -> bool {
        self.tree == outer.tree && self.path.starts_with(&outer.path)
    }

    pub(super) fn parent(&self) -> Option<Self> {
        Some(Self { tree: self.tree, path: self.path.split_last()?.1.to_vec() })
    }
}

impl Edit {
    pub(super) fn rewrite(size: Size, slip: &'static str, places: Vec<Place>, rewriting: Rewriting) -> Self {
        Self { size, slip, action: Action::Rewrite(places, rewriting), gist: None }
    }

    pub(super) fn places(&self) -> &[Place] {
        if let Action::Rewrite(places, _) = &self.action { places } else { &[] }
    }

    /// Edits further inside a tree go first, since outer ones move what is inside them.
    pub(super) fn depth(&self) -> usize {
        self.places().iter().map(|place| place.path.len()).max().unwrap_or(0)
    }

    /// Whether the two change one and the same thing, which a single edit would do.
    pub(super) fn excludes(&self, other: &Self) -> bool {
        match (&self.action, &other.action) {
            (Action::Values { values: a, .. }, Action::Values { values: b, .. }) => {
                a.iter().any(|a| b.iter().any(|b| a.0 == b.0))
            }
            (Action::Rewrite(a, _), Action::Rewrite(b, _)) => {
                self.slip == other.slip && a.iter().any(|place| b.contains(place))
            }
            _ => false,
        }
    }

    /// Whether the other makes the same change to the formula in another place.
    pub(super) fn is_repeated_by(&self, other: &Self) -> bool {
        matches!(self.action, Action::Rewrite(..))
            && self.slip == other.slip
            && self.gist.is_some()
            && self.gist == other.gist
    }
}
