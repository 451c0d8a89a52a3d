//! Laws and their quantities, from their definitions. A quantity that has no expansion becomes an atom.

use ruincheck_syntax::builtin::{Builtin, Function, LawName, LawQuantity};
use ruincheck_syntax::{Operator, Relation};

use super::matrix::{Formulas, tabulated};
use super::signs::Signs;
use super::value::{Body, Head};
use super::{Algebra, Formula, Symbolic};

/// A law that is not a mixture.
pub(super) enum Pure {
    Gamma { shape: Formula, rate: Formula },
    Phases { initial: Vec<Formula>, generator: Formulas },
    Deterministic(Formula),
    Uniform { low: Formula, high: Formula },
    Weibull { shape: Formula, scale: Formula },
    Lomax { shape: Formula, scale: Formula },
}

/// Laws with their weights.
type Parts = Vec<(Formula, Pure)>;

impl Algebra<'_> {
    fn parts(&self, law: &Symbolic) -> Option<Parts> {
        let Symbolic::Object(Head::Call(Builtin::Law(name)), arguments) = law else { return None };
        let number = |place: usize| arguments.get(place)?.number().cloned();
        let exponential = |rate| Pure::Gamma { shape: Formula::constant(1), rate };
        let weights = || arguments[0].numbers().filter(|all| Some(all.len()) == arguments[1].entries().map(<[_]>::len));
        let pure = match name {
            LawName::Exponential => exponential(number(0)?),
            LawName::Erlang | LawName::Gamma => Pure::Gamma { shape: number(0)?, rate: number(1)? },
            LawName::Coxian => self.coxian(&arguments[0].numbers()?, &arguments[1].numbers()?)?,
            LawName::PhaseType => {
                let (initial, generator) = (weights()?, arguments[1].square_matrix()?);
                self.complement(&self.sum(initial.iter().cloned().map(Some))?).filter(Formula::is_zero)?;
                Pure::Phases { initial, generator }
            }
            LawName::Deterministic => Pure::Deterministic(number(0)?),
            LawName::Uniform => Pure::Uniform { low: number(0)?, high: number(1)? },
            LawName::Weibull => Pure::Weibull { shape: number(0)?, scale: number(1)? },
            LawName::Lomax => Pure::Lomax { shape: number(0)?, scale: number(1)? },
            LawName::Hyperexponential => {
                return Some(
                    weights()?.into_iter().zip(arguments[1].numbers()?.into_iter().map(exponential)).collect(),
                );
            }
            LawName::Mixture => return self.mixture(&weights()?, arguments[1].entries()?),
            LawName::Lognormal | LawName::MixedPoisson => return None,
        };
        Some(vec![(Formula::constant(1), pure)])
    }

    fn mixture(&self, weights: &[Formula], laws: &[Symbolic]) -> Option<Parts> {
        let mut parts = Vec::new();
        for (weight, law) in weights.iter().zip(laws) {
            for (share, pure) in self.parts(law)? {
                parts.push((self.multiply(weight, &share)?, pure));
            }
        }
        Some(parts)
    }

    fn coxian(&self, advance: &[Formula], exit: &[Formula]) -> Option<Pure> {
        let order = exit.len();
        self.budget.spend(order * order).filter(|()| advance.len() + 1 == order)?;
        let onward = |phase: usize| advance.get(phase).cloned().unwrap_or_default();
        let generator = tabulated(order, order, |i, j| match j.checked_sub(i) {
            Some(0) => Some(self.add(&onward(i), &exit[i])?.negated()),
            Some(1) => Some(onward(i)),
            _ => Some(Formula::default()),
        })?;
        Some(Pure::Phases { initial: (0..order).map(|i| Formula::constant(u8::from(i == 0))).collect(), generator })
    }

    /// The weighted sum of a value over the parts of a law.
    fn mixed(&self, law: &Symbolic, value: impl Fn(&Pure) -> Option<Symbolic>) -> Option<Symbolic> {
        self.parts(law)?.iter().try_fold(Formula::default().into(), |total, (weight, pure)| {
            self.operate(Operator::Add, &total, &value(pure)?.map(&|value| self.multiply(weight, value))?)
        })
    }

    pub(super) fn mixed_number(&self, law: &Symbolic, value: impl Fn(&Pure) -> Option<Formula>) -> Option<Formula> {
        self.mixed(law, |pure| value(pure).map(Symbolic::Number))?.number().cloned()
    }

    pub(super) fn law_quantity(&self, quantity: LawQuantity, arguments: &[Symbolic]) -> Option<Formula> {
        let (law, x) = (arguments.first()?, arguments.get(1).and_then(Symbolic::number));
        let moment = |order| self.mixed_number(law, |pure| self.moment(pure, order));
        let expanded = match quantity {
            LawQuantity::Cdf => return self.complement(&self.law_quantity(LawQuantity::Survival, arguments)?),
            LawQuantity::Survival => self.mixed_number(law, |pure| self.survival(pure, x?)),
            LawQuantity::Density => self.mixed_number(law, |pure| self.density(pure, x?)),
            LawQuantity::Mean => moment(1),
            LawQuantity::Variance => self.variance(moment),
            LawQuantity::Mgf => self.mixed_number(law, |pure| self.mgf(pure, x?)),
        };
        expanded.or_else(|| self.opaque(Head::Call(Builtin::OfLaw(quantity)), arguments.to_vec()))
    }

    pub(super) fn variance(&self, moment: impl Fn(i32) -> Option<Formula>) -> Option<Formula> {
        self.subtract(&moment(2)?, &self.integer_power(&moment(1)?, 2)?)
    }

    /// P(X > x).
    pub(super) fn survival(&self, law: &Pure, x: &Formula) -> Option<Formula> {
        let (zero, one) = (Formula::default(), Formula::constant(1));
        match law {
            Pure::Deterministic(value) => {
                let is_above = self.relate(Relation::Greater, &value.clone().into(), &x.clone().into())?;
                self.either(is_above, one.into(), zero.into())?.number().cloned()
            }
            Pure::Uniform { low, high } => {
                let inside = self.extreme(&self.extreme(x, low, true)?, high, false)?;
                self.divide(&self.subtract(high, &inside)?, &self.subtract(high, low)?)
            }
            _ if !self.side(x)? => Some(one),
            Pure::Gamma { shape, rate } => self.function(Function::GammaQ, &[shape.clone(), self.multiply(rate, x)?]),
            Pure::Phases { initial, generator } => {
                self.sum(self.phases_at(initial, generator, x)?.into_iter().map(Some))
            }
            Pure::Weibull { shape, scale } => self.exp(&self.power(&self.divide(x, scale)?, shape)?.negated()),
            Pure::Lomax { shape, scale } => self.power(&self.shifted(&self.divide(x, scale)?, 1)?, &shape.negated()),
        }
    }

    fn density(&self, law: &Pure, x: &Formula) -> Option<Formula> {
        let with_hazard = |hazard: Option<Formula>| self.multiply(&hazard?, &self.survival(law, x)?);
        match law {
            Pure::Deterministic(_) => None,
            Pure::Uniform { low, high } => {
                let is_between =
                    |a: &Formula, b: &Formula| self.relate(Relation::Less, &a.clone().into(), &b.clone().into());
                let inside = Symbolic::connected(Operator::And, [is_between(low, x), is_between(x, high)].into_iter());
                matches!(inside?, Symbolic::Truth(true)).then(|| self.integer_power(&self.subtract(high, low)?, -1))?
            }
            _ if self.is(x, Signs::NEGATIVE) => Some(Formula::default()),
            _ if !self.side(x)? => None,
            Pure::Gamma { shape, rate } => {
                self.multiply(rate, &self.poisson_term(&self.shifted(shape, -1)?, &self.multiply(rate, x)?)?)
            }
            Pure::Phases { initial, generator } => {
                self.dot(self.phases_at(initial, generator, x)?.iter().zip(&self.exit_rates(generator)?))
            }
            Pure::Weibull { shape, scale } => {
                let growth = self.power(&self.divide(x, scale)?, &self.shifted(shape, -1)?)?;
                with_hazard(self.divide(&self.multiply(shape, &growth)?, scale))
            }
            Pure::Lomax { shape, scale } => with_hazard(self.divide(shape, &self.add(scale, x)?)),
        }
    }

    fn after_row(&self, row: &[Formula], matrix: &Formulas) -> Option<Vec<Formula>> {
        Some(self.matrix_product(&Formulas::from_rows(vec![row.to_vec()])?, matrix)?.entries().to_vec())
    }

    /// The probability of each phase at time x.
    fn phases_at(&self, initial: &[Formula], generator: &Formulas, x: &Formula) -> Option<Vec<Formula>> {
        let scaled = tabulated(initial.len(), initial.len(), |i, j| self.multiply(&generator[(i, j)], x))?;
        self.after_row(initial, &self.matrix_exponential(&scaled)?)
    }

    fn exit_rates(&self, generator: &Formulas) -> Option<Vec<Formula>> {
        (0..generator.rows()).map(|i| self.sum(generator.row(i).iter().map(|rate| Some(rate.negated())))).collect()
    }

    /// (−generator − s·I)⁻¹.
    fn resolvent(&self, generator: &Formulas, s: &Formula) -> Option<Formulas> {
        let entry = |i, j| if i == j { self.add(&generator[(i, j)], s) } else { Some(generator[(i, j)].clone()) };
        self.inverse(&tabulated(generator.rows(), generator.rows(), |i, j| Some(entry(i, j)?.negated()))?)
    }

    /// E Xᵏ. For phases it is k!·initial·(−generator)⁻ᵏ·1, which needs no eigenvalues.
    fn moment(&self, law: &Pure, order: i32) -> Option<Formula> {
        let Pure::Phases { initial, generator } = law else {
            return self.mean_of(law, &|x| self.integer_power(&x, order).map(Symbolic::Number))?.number().cloned();
        };
        let times = self.resolvent(generator, &Formula::default())?;
        let row = (0..order).try_fold(initial.clone(), |row, _| self.after_row(&row, &times))?;
        self.scaled(&self.sum(row.into_iter().map(Some))?, (1..=order).product::<i32>())
    }

    fn mgf(&self, law: &Pure, s: &Formula) -> Option<Formula> {
        let Pure::Phases { initial, generator } = law else {
            return self.mean_of(law, &|x| self.exp(&self.multiply(s, &x)?).map(Symbolic::Number))?.number().cloned();
        };
        let exits = self.exit_rates(generator)?;
        let is_below = |rate: &Formula| self.subtract(rate, s).is_some_and(|gap| self.is(&gap, Signs::POSITIVE));
        let never_returns = (0..exits.len()).all(|i| generator.row(i)[..i].iter().all(Formula::is_zero));
        let converges = self.is(s, Signs::NOT_POSITIVE)
            || (never_returns && (0..exits.len()).all(|i| is_below(&generator[(i, i)].negated())))
            || exits.iter().all(is_below);
        converges.then(|| self.dot(self.after_row(initial, &self.resolvent(generator, s)?)?.iter().zip(&exits)))?
    }

    pub(super) fn expectation(&self, body: Body, law: &Symbolic) -> Option<Symbolic> {
        self.mixed(law, |pure| self.mean_of(pure, body))
    }

    pub(super) fn mean_of(&self, law: &Pure, body: Body) -> Option<Symbolic> {
        match law {
            Pure::Deterministic(value) => body(value.clone()),
            Pure::Uniform { low, high } => {
                let width = self.subtract(high, low)?;
                self.integral(body, &low.clone().into(), &high.clone().into())?.map(&|area| self.divide(area, &width))
            }
            _ => self.mean_below(law, body, &Symbolic::Infinite { negative: false }),
        }
    }

    /// E[body(X); X ≤ top], for a law with a density on the positive numbers.
    pub(super) fn mean_below(&self, law: &Pure, body: Body, top: &Symbolic) -> Option<Symbolic> {
        let weighted = |x: Formula| {
            let density = self.density(law, &x)?;
            body(x)?.map(&|value| self.multiply(value, &density))
        };
        self.integral(&weighted, &Formula::default().into(), top)
    }
}
