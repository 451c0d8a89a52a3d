//! What a nested binder hides, seen through sections of its body.
//!
//! A feature of ∫ g(x, y) dy in x is one of g that does not depend on y, or one that crosses an end
//! of the inner range. So g goes on the tape with y held at those ends. Nothing uses these nodes,
//! but the partition watches them like any others.

use ruincheck_syntax::builtin::Binder;
use ruincheck_syntax::{Symbol, Term};

use super::compile::{Compiler, Context};
use super::opaque::Cost;
use super::partition::tolerate;
use super::tape::{Node, Op, Shape};
use crate::numerical::{Evaluated, Number};

/// The first terms of a sum or product that are watched, and the most kinks of a law.
const MOST_SECTIONS: usize = 4;

impl<'a> Compiler<'_, 'a> {
    pub(super) fn watch_sections(
        &mut self,
        binder: Binder,
        body: &'a Term,
        variable: &Symbol,
        arguments: &'a [Term],
        context: &Context<'a>,
    ) -> Evaluated<()> {
        let places = self.sections(binder, arguments, context)?;
        let first_node = self.tape.ops.len();
        if binder == Binder::Diff {
            tolerate(self.compile(body, context))?;
        }
        for place in places {
            let inner = match self.tape.as_constant(place) {
                Some(constant) => context.clone().with_constant(variable, constant.clone().into()),
                None => context.clone().with_varying(variable, Shape::Number(place)),
            };
            tolerate(self.compile(body, &inner))?;
        }
        self.replace_slow_parts(first_node);
        Ok(())
    }

    /// The values at which the inner variable is held.
    fn sections(&mut self, binder: Binder, arguments: &'a [Term], context: &Context<'a>) -> Evaluated<Vec<Node>> {
        let numbers = arguments.iter().filter_map(|argument| self.number(argument, context).transpose());
        let mut places: Vec<Node> = numbers.collect::<Evaluated<_>>()?;
        match binder {
            Binder::Diff => return Ok(Vec::new()),
            Binder::Laplace | Binder::InverseLaplace => places.clear(),
            Binder::Expectation => {
                let law = context.constant(&arguments[0]).map(|law| law.to_value());
                let kinks = law.iter().filter_map(|law| law.law().ok()).flat_map(|law| law.kinks());
                places.extend(kinks.take(MOST_SECTIONS).map(|kink| self.tape.exact(kink)));
            }
            _ => {}
        }
        if places.len() < 2 && !matches!(binder, Binder::Sum | Binder::Prod) {
            // A body is often trivial at its one finite end, as exp(−x·y) is at y = 0.
            places.extend(places.is_empty().then(|| self.tape.exact(0)));
            places.push(self.stepped(places[0], 1));
        } else if let (Binder::Sum | Binder::Prod, Some(&first)) = (binder, places.first()) {
            places.extend((1..MOST_SECTIONS).map(|step| self.stepped(first, step)));
        }
        Ok(places)
    }

    fn stepped(&mut self, place: Node, step: usize) -> Node {
        let step = self.tape.exact(step);
        self.tape.add(place, step)
    }

    /// Puts a constant in place of each model quantity and binder from `first_node` on, for nodes
    /// that are only watched.
    pub(super) fn replace_slow_parts(&mut self, first_node: Node) {
        for node in first_node..self.tape.ops.len() {
            if let Op::Entry(group) = self.tape.ops[node]
                && matches!(&self.tape.ops[group], Op::Opaque(opaque) if opaque.cost != Cost::Light)
            {
                let stand_in = Number::exact((node % 7 + 9, 17));
                self.tape.ops[node] = Op::Constant(stand_in.clone(), stand_in.ball(self.tape.body.bits()));
            }
        }
    }
}
