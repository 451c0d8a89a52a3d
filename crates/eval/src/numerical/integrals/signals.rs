//! What to watch on a tape, so that nothing narrow can hide in its value.
//!
//! A narrow feature comes about in few ways: the argument of a function meets, or comes close to,
//! a level where that function changes (a pole, a kink, the step of `erf`); an exponent has a
//! summit; one term of a sum outgrows the other; or one of the `summands` peaks. Each of these shows
//! from afar in an intermediate value, even where the integrand shows nothing.

use ruincheck_numeric::{Ball, Magnitude};
use ruincheck_syntax::builtin::Function;

use super::opaque::Cost;
use super::real::Values;
use super::summands::{Summand, may_peak, summands};
use super::tape::{Level, Node, Op, Tape};
use crate::numerical::{Evaluated, Number};

/// A whole power up to this one is as harmless as a product.
const MILD_POWER: i64 = 8;
/// How many poles of the Gamma function are watched.
const GAMMA_POLES: i32 = 16;
/// Makes the approach to a level so steep that no three samples around a crossing look flat.
const APPROACH_GAIN: f64 = 16.0;
/// Beyond this an exponent is read on a log scale, so that it cannot overflow.
pub(super) const LARGE_EXPONENT: f64 = 1e12;
/// A ball this small is what remains of an underflow.
pub(super) const UNDERFLOW: Magnitude = Magnitude::power_of_two(-(1 << 29));

/// A function of the variable, on a log scale, whose local maxima are features.
#[derive(Clone)]
pub(super) enum Signal {
    /// How close a node is to a level.
    Approach(Level),
    /// An exponent.
    Summit(Node),
    /// The share of the first term in the sizes of both.
    Share(Node, Node),
    /// How close two terms are in size.
    Balance(Node, Node),
    /// The size of an entry of the integrand.
    Size(Node),
    /// The size of one summand, such as a component of a mixture.
    Summand(Summand),
}

/// A node at each of whose multiples of a period there is a feature.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) node: Node,
    /// The period is π/2 for an angle, and otherwise 1.
    pub(super) is_angle: bool,
}

#[derive(Default)]
pub(super) struct Watchlist {
    /// Those of linear nodes, whose places need no search.
    pub(super) linear_levels: Vec<Level>,
    pub(super) signals: Vec<Signal>,
    pub(super) periods: Vec<Period>,
    /// Sines that are only added and multiplied. They hide nothing, and a coarse grid cannot follow them.
    pub(super) waves: Vec<Node>,
    /// Results of slow parts that are only added and multiplied.
    pub(super) slow: Vec<Node>,
}

impl Watchlist {
    pub(super) fn of(tape: &Tape, outputs: &[Node]) -> Self {
        let exposed = tape.goes_into(|op| match *op {
            Op::Negate(_) | Op::Add(..) | Op::Multiply(..) | Op::Select(_) | Op::Entry(_) => Vec::new(),
            Op::WholePower(_, 0..=MILD_POWER) => Vec::new(),
            Op::Divide(_, divisor) => vec![divisor],
            _ => op.operands(),
        });
        let mut watcher = Watcher { tape, list: Self::default() };
        tape.levels.iter().for_each(|level| watcher.level(level.node, level.at.clone(), level.width));
        exposed.into_iter().enumerate().for_each(|(node, is_exposed)| watcher.visit(node, is_exposed));
        let summands = summands(tape).into_iter().flatten().filter(|summand| may_peak(tape, summand));
        watcher.list.signals.extend(summands.map(Signal::Summand));
        watcher.list.signals.extend(outputs.iter().map(|&output| Signal::Size(output)));
        watcher.list
    }

    /// The values at `x`, with unrelated constants in place of waves and slow parts.
    pub(super) fn envelope<'t, 'a>(&self, tape: &'t Tape<'a>, x: Ball, digits: u32) -> Values<'t, 'a> {
        let bits = x.bits();
        let mut values = Values::new(tape, x, digits);
        for (k, &node) in self.waves.iter().chain(&self.slow).enumerate() {
            values.set(node, Ball::new(0.4 + 0.5 * (k as f64 + 2.0).sqrt().fract(), bits));
        }
        values
    }
}

struct Watcher<'t, 'a> {
    tape: &'t Tape<'a>,
    list: Watchlist,
}

impl Watcher<'_, '_> {
    /// An exposed node goes into a function that can magnify its details.
    fn visit(&mut self, node: Node, is_exposed: bool) {
        match self.tape.ops[node] {
            Op::Add(a, b) if self.tape.lines[node].is_none() => {
                self.list.signals.extend([Signal::Share(a, b), Signal::Share(b, a)]);
                self.list.signals.extend(is_exposed.then_some(Signal::Balance(a, b)));
            }
            Op::Divide(_, a) | Op::Test(_, a) | Op::WholePower(a, ..0) => self.zeros(a),
            Op::WholePower(base, exponent) if is_exposed => self.power(base, exponent as f64),
            Op::Power(base, exponent) => {
                let steepness = self.tape.as_constant(exponent).filter(|_| is_exposed);
                self.power(base, steepness.map_or(0.0, |exponent| exponent.estimate.to_f64()));
            }
            Op::Function(function, ref arguments) => self.function(node, function, arguments, is_exposed),
            Op::Entry(group) if !is_exposed => {
                let is_slow = matches!(&self.tape.ops[group], Op::Opaque(opaque) if opaque.cost != Cost::Light);
                self.list.slow.extend(is_slow.then_some(node));
            }
            _ => {}
        }
    }

    fn power(&mut self, base: Node, exponent: f64) {
        self.zeros(base);
        if exponent.abs() > MILD_POWER as f64 {
            [-1, 1].into_iter().for_each(|unit| self.level(base, Number::exact(unit), exponent.abs().recip()));
        }
    }

    fn function(&mut self, node: Node, function: Function, arguments: &[Node], is_exposed: bool) {
        use Function::*;
        let x = arguments[arguments.len() - 1];
        let (precision, is_linear) = (self.tape.precision(), self.tape.lines[x].is_some());
        let parameter = |place: usize| self.tape.as_constant(arguments[place]).cloned();
        match function {
            Exp if !is_linear && !is_exposed => self.list.signals.push(Signal::Summit(x)),
            Exp => {
                self.list.signals.extend((!is_linear).then_some(Signal::Summit(x)));
                self.level(x, Number::exact(0), 1.0);
            }
            Arcsin | Arccos => [-1, 1].into_iter().for_each(|end| self.level(x, Number::exact(end), 0.0)),
            Arctan | Sinh | Cosh | Tanh | Erf | Erfc | NormalCdf => self.level(x, Number::exact(0), 1.0),
            Sin | Cos if !is_exposed => self.list.waves.push(node),
            Sin | Cos | Tan | Floor => self.list.periods.push(Period { node: x, is_angle: function != Floor }),
            Log | Sqrt | Abs | BesselI => self.zeros(x),
            Gamma | Factorial if is_linear => {
                let poles = (0..GAMMA_POLES).map(|k| -k - i32::from(function == Factorial));
                poles.for_each(|pole| self.level(x, Number::exact(pole), 0.0));
            }
            Gamma => self.zeros(x),
            GammaP | GammaQ | GammaLower | GammaUpper => {
                let shape = parameter(0);
                self.zeros(x);
                shape.into_iter().for_each(|a| self.level(x, a.clone(), a.estimate.to_f64().abs().sqrt()));
            }
            BetaI | BetaLower | NormalQuantile | GammaPInv | GammaQInv | BetaIInv => {
                let shapes = matches!(function, BetaI | BetaLower).then(|| parameter(0).zip(parameter(1))).flatten();
                [0, 1].into_iter().for_each(|end| self.level(x, Number::exact(end), 0.0));
                if let Some((a, b)) = shapes
                    && [&a, &b].iter().all(|shape| shape.estimate.to_f64() > 0.0)
                    && let Ok(mean) = a.over(&a.plus(&b, precision), precision)
                {
                    let (a, b) = (a.estimate.to_f64(), b.estimate.to_f64());
                    self.level(x, mean, (a * b / (a + b).powi(3)).sqrt());
                }
            }
            Binomial => {
                // It vanishes at the whole numbers outside the range from 0 to n.
                self.level(x, Number::exact(0), 0.0);
                parameter(0).into_iter().for_each(|n| self.level(x, n, 0.0));
                parameter(1).into_iter().for_each(|k| self.level(arguments[0], k, 0.0));
            }
            Min | Max | Factorial | Beta => {}
        }
    }

    /// Watches each factor, whose zeros are easier to find than those of the product.
    fn zeros(&mut self, node: Node) {
        use Function::{Abs, Cos, Exp, Factorial, Floor, Gamma, Sin, Sqrt, Tan};
        let mut factors = std::collections::BTreeSet::from([node]);
        while let Some(node) = factors.pop_last() {
            match self.tape.ops[node] {
                Op::Multiply(a, b) => factors.extend([a, b]),
                Op::Negate(a) | Op::Divide(a, _) | Op::WholePower(a, _) | Op::Power(a, _) => factors.extend([a]),
                // These have no zeros, or have them watched through their arguments.
                Op::Function(Exp | Sqrt | Abs | Sin | Cos | Tan | Floor | Gamma | Factorial, _) | Op::Test(..) => {}
                _ => self.level(node, Number::exact(0), 0.0),
            }
        }
    }

    fn level(&mut self, node: Node, at: Number, width: f64) {
        let level = Level { node, at, width };
        match &self.tape.lines[node] {
            Some(line) if line.slope.is_zero() => {}
            Some(_) => self.list.linear_levels.push(level),
            None => self.list.signals.push(Signal::Approach(level)),
        }
    }
}

/// ln |x|; −∞ for zero or an underflow, and NaN where x has too few digits to tell.
fn log_size(x: &Ball) -> f64 {
    match x.magnitude() {
        size if size < UNDERFLOW => f64::NEG_INFINITY,
        size if x.radius().times_power_of_two(20) < size => size.log2() * std::f64::consts::LN_2,
        _ => f64::NAN,
    }
}

/// ln(1 + eˣ).
fn soft_plus(x: f64) -> f64 {
    if x > 40.0 { x } else { x.exp().ln_1p() }
}

impl Level {
    /// Where a linear node reaches it.
    pub(super) fn place(&self, tape: &Tape) -> Option<Number> {
        let (line, precision) = (tape.lines[self.node].as_ref()?, tape.precision());
        self.at.minus(&line.intercept, precision).over(&line.slope, precision).ok()
    }

    /// The node less the level.
    pub(super) fn excess(&self, values: &mut Values) -> Evaluated<Ball> {
        let value = values.get(self.node)?;
        Ok(value - self.at.ball(value.bits()))
    }
}

impl Signal {
    /// NaN where it cannot be told.
    pub(super) fn read(&self, values: &mut Values) -> Evaluated<f64> {
        let near = |log_distance: f64| -APPROACH_GAIN * soft_plus(log_distance - APPROACH_GAIN.ln());
        Ok(match *self {
            Self::Approach(ref level) => match (level.excess(values)?, level.width) {
                (excess, 0.0) => Some(-APPROACH_GAIN * log_size(&excess)).filter(|r| r.is_finite()).unwrap_or(f64::NAN),
                (excess, width) if excess.magnitude() < Magnitude::of(width * 1e-6) => 0.0,
                (excess, width) => near(log_size(&excess) - width.ln()),
            },
            Self::Summit(node) => {
                let exponent = values.get(node)?;
                let is_clear = exponent.radius() < Magnitude::of(1e-6) || exponent.digits() > 15.0;
                match exponent.to_f64() {
                    _ if !is_clear => f64::NAN,
                    plain if plain.abs() < LARGE_EXPONENT => plain,
                    large => (LARGE_EXPONENT * (1.0 + log_size(exponent) - LARGE_EXPONENT.ln())).copysign(large),
                }
            }
            Self::Share(a, b) => {
                let other = values.get(b)?.clone();
                let own = log_size(values.get(a)?);
                let is_minor = other.magnitude().log2() * std::f64::consts::LN_2 < own - 14.0;
                if is_minor { 0.0 } else { -soft_plus(log_size(&other) - own) }
            }
            Self::Balance(a, b) => near((log_size(values.get(a)?) - log_size(values.get(b)?)).abs().ln()),
            Self::Size(node) => log_size(values.get(node)?),
            Self::Summand(ref factors) => {
                factors.iter().map(|&(node, power)| Ok(power * log_size(values.get(node)?))).sum::<Evaluated<_>>()?
            }
        })
    }

    /// What is left of it without the nodes that are `excluded`.
    pub(super) fn without(self, excluded: &[bool]) -> Option<Self> {
        match self {
            Self::Approach(Level { node, .. }) | Self::Summit(node) | Self::Size(node) if excluded[node] => None,
            Self::Share(a, b) | Self::Balance(a, b) if excluded[a] || excluded[b] => None,
            Self::Summand(factors) => Some(Self::Summand(factors.into_iter().filter(|it| !excluded[it.0]).collect())),
            signal => Some(signal),
        }
    }
}
