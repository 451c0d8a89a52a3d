//! Nodes and weights, which do not depend on the transform and so are kept.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::{bromwich, talbot};
use crate::ComplexBall;

/// When the kept rules pass this many bytes, all are dropped.
const CAPACITY: usize = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Contour {
    Talbot,
    Bromwich,
}

/// What tells one rule from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) contour: Contour,
    /// About the digits that it gives of a smooth function.
    pub(super) order: u32,
    /// A factor on the number of nodes along the Bromwich line.
    pub(super) stretch: u32,
    /// How far the function may turn.
    pub(super) radians: u32,
}

impl Shape {
    /// The next finer rule. Convergence that is `lagging` behind the order points to a delay or a
    /// kink, which needs more nodes on much the same line.
    pub(super) fn next(self, lagging: bool) -> Self {
        if lagging && self.contour == Contour::Bromwich {
            Self { order: self.order + 3, stretch: 2 * self.stretch, ..self }
        } else {
            Self { order: self.order + self.order / 2, ..self }
        }
    }

    pub(super) fn exhausts(self, most_order: u32) -> bool {
        self.order >= most_order || self.order * self.stretch >= 4 * most_order
    }
}

/// f(1) ≈ Σ Re(weight · F(node)).
pub(super) struct Rule {
    pub(super) bits: u32,
    /// Nodes and their weights.
    pub(super) terms: Vec<(ComplexBall, ComplexBall)>,
}

type Rules = HashMap<Shape, Arc<Rule>>;

static KEPT: LazyLock<Mutex<Rules>> = LazyLock::new(Mutex::default);

impl Rule {
    pub(super) fn shared(shape: Shape) -> Arc<Self> {
        let lock = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(rule) = lock().get(&shape) {
            return Arc::clone(rule);
        }
        let rule = Arc::new(crate::work::uncounted(|| match shape.contour {
            Contour::Talbot => talbot::rule(shape),
            Contour::Bromwich => bromwich::rule(shape),
        }));
        let mut kept = lock();
        if kept.values().map(|rule| rule.bytes()).sum::<usize>() > CAPACITY {
            kept.clear();
        }
        kept.insert(shape, Arc::clone(&rule));
        rule
    }

    fn bytes(&self) -> usize {
        self.terms.len() * (2 * size_of::<ComplexBall>() + self.bits as usize / 2)
    }
}
