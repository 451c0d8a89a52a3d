//! A first bracket for the root of a function that is negative between 0 and its root, and positive after.

use std::cmp::Ordering;

use rug::Float;
use ruincheck_numeric::{Ball, Failure, Outcome};

const MOST_STEPS: u32 = 200;
/// Steps at which the function may have no value, or no clear sign.
const MOST_SETBACKS: u32 = 8;

pub(super) enum Bracket {
    /// The function is negative at the first and positive at the second.
    Between(Float, Float),
    /// The root is as close to the ceiling as the function can tell.
    AtCeiling(Ball),
}

pub(super) struct Search<'f> {
    pub(super) f: &'f dyn Fn(&Ball) -> Outcome<Ball>,
    /// The function grows without bound towards this.
    pub(super) ceiling: Option<Ball>,
    pub(super) bits: u32,
    /// No point has more bits in common with the ceiling.
    pub(super) closest: u32,
}

fn unclear() -> Failure {
    Failure::imprecise("the sign of Lundberg's equation is not clear around its root")
}

impl Search<'_> {
    /// `None` where the value is too close to 0.
    fn sign(&self, s: &Float) -> Outcome<Option<Ordering>> {
        let value = (self.f)(&Ball::point(s.clone()))?;
        if value.is_bounded() { Ok(value.sign().filter(|sign| sign.is_ne())) } else { Err(unclear()) }
    }

    /// Four times as far, or with twice as many bits in common with the ceiling. `None` if no more can be.
    fn above(&self, s: &Float) -> Option<Float> {
        let further = s.clone() << 2u32;
        let Some(ceiling) = self.ceiling.as_ref().map(Ball::lower) else { return Some(further) };
        let gap = Float::with_val(64, &ceiling - s) / &ceiling;
        let least = Float::with_val(64, 1) >> self.closest;
        let closer = gap.clone().square().min(&(gap.clone() >> 1u32)).max(&least);
        (gap > least << 1u32).then(|| further.min(&(ceiling.clone() - ceiling * closer)))
    }

    pub(super) fn from(&self, start: Float) -> Outcome<Bracket> {
        let mut s =
            self.ceiling.iter().fold(Float::with_val(self.bits, start), |s, ceiling| s.min(&(ceiling.lower() >> 1u32)));
        // The wall is the least point at which there was no value.
        let (mut low, mut wall, mut setbacks) = (None::<Float>, None::<Float>, 0);
        for _ in 0..MOST_STEPS {
            match self.sign(&s) {
                Ok(Some(Ordering::Greater)) => {
                    return low.map_or_else(|| self.descend(s.clone()), |low| Ok(Bracket::Between(low, s.clone())));
                }
                Ok(Some(_)) => low = Some(s.clone()),
                Ok(None) if setbacks < MOST_SETBACKS => setbacks += 1,
                Ok(None) => break,
                Err(Failure::Imprecise(_) | Failure::Unreached(_)) if setbacks < MOST_SETBACKS => {
                    (wall, setbacks) = (Some(s.clone()), setbacks + 1)
                }
                Err(failure @ (Failure::Imprecise(_) | Failure::Unreached(_))) => {
                    return low.as_ref().and_then(|low| self.up_to_ceiling(low)).ok_or(failure);
                }
                Err(failure) => return Err(failure),
            }
            s = match (&low, &wall) {
                (Some(low), Some(wall)) => (low.clone() + wall) >> 1u32,
                (None, Some(_)) => s >> 2u32,
                (_, None) => match (self.above(&s), low.as_ref().zip(self.ceiling.as_ref())) {
                    (Some(next), _) => next,
                    (None, Some((low, ceiling))) => {
                        return Ok(Bracket::AtCeiling(ceiling.hull(&Ball::point(low.clone()))));
                    }
                    (None, None) => break,
                },
            };
        }
        Err(unclear())
    }

    /// All that is known when there is no value beyond `low`, if that is close to the ceiling.
    fn up_to_ceiling(&self, low: &Float) -> Option<Bracket> {
        let root = self.ceiling.as_ref()?.hull(&Ball::point(low.clone()));
        (root.digits() > 3.0).then_some(Bracket::AtCeiling(root))
    }

    fn descend(&self, mut high: Float) -> Outcome<Bracket> {
        let (mut s, mut setbacks) = (high.clone(), 0);
        for step in 1..MOST_STEPS {
            s >>= (2 * step).min(16);
            match self.sign(&s)? {
                Some(Ordering::Less) => return Ok(Bracket::Between(s, high)),
                Some(_) => high = s.clone(),
                None if setbacks == 0 => setbacks += 1,
                None => break,
            }
        }
        Err(unclear())
    }
}
