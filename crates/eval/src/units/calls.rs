//! The units that functions, laws, models and their quantities take and give.

use ruincheck_syntax::Span;
use ruincheck_syntax::builtin::{Builtin, Callee, Function, LawName, LawQuantity, MatrixFunction, ModelName, forms};

use super::{Inference, Measure, Unit};

type Arguments<'a> = &'a [(Measure, Span)];

impl Inference {
    pub(super) fn call(&mut self, builtin: Builtin, arguments: Arguments) -> Measure {
        let (Some((first, _)), Some(form)) = (
            arguments.first(),
            forms().iter().rfind(|form| {
                form.callee == Callee::Builtin(builtin)
                    && (form.parameters.len() == arguments.len() || matches!(builtin, Builtin::Function(_)))
            }),
        ) else {
            return Measure::Free;
        };
        let (wanted, result) = match builtin {
            Builtin::Function(function) => self.function(function, arguments),
            Builtin::Algebra(function) => self.matrix_function(function, first),
            Builtin::Law(name) => self.law(name),
            Builtin::OfLaw(quantity) => of_law(quantity, self.unit_of(first)),
            Builtin::Model(name) => self.model(name, arguments),
            Builtin::Quantity(name) => quantity(name, &form.parameters, first),
        };
        for (((measure, span), parameter), unit) in arguments.iter().zip(&form.parameters).zip(wanted) {
            self.require(measure, &unit, *span, &format!("`{parameter}` of `{}` needs", form.name));
        }
        result
    }

    /// Like those below, gives the units that the arguments need, in order, and the result.
    fn function(&mut self, function: Function, arguments: Arguments) -> (Vec<Unit>, Measure) {
        let (first, span) = &arguments[0];
        let pure = if arguments.iter().all(|it| it.0.is_literal()) { Measure::CONSTANT } else { Measure::PURE };
        let result = match function {
            Function::Sqrt => self.raised(first, Some((1, 2).into())),
            Function::Abs => self.raised(first, Some(1.into())),
            Function::Min | Function::Max => {
                let each = |(list, span): &(Measure, Span)| {
                    list.entries().iter().map(|it| (it.clone(), *span)).collect::<Vec<_>>()
                };
                self.agree(&arguments.iter().flat_map(each).collect::<Vec<_>>(), "it is compared with a term that has")
            }
            // A number of whole years is as often a count as a time.
            Function::Floor => self.raised(first, None),
            Function::Log => {
                if let Measure::Has(unit) = first {
                    self.logarithms.push((unit.clone(), *span));
                }
                pure
            }
            _ => return (vec![Unit::ONE; arguments.len()], pure),
        };
        (Vec::new(), result)
    }

    fn matrix_function(&self, function: MatrixFunction, argument: &Measure) -> (Vec<Unit>, Measure) {
        let order = if let Measure::List(rows) = argument { Some(rows.len().into()) } else { None };
        let result = match function {
            MatrixFunction::Expm => return (vec![Unit::ONE], Measure::PURE),
            MatrixFunction::Inv => self.raised(argument, Some((-1).into())),
            MatrixFunction::Det => self.raised(argument, order),
            MatrixFunction::Transpose => self.shared(argument),
            MatrixFunction::Eye | MatrixFunction::Ones | MatrixFunction::Length => Measure::CONSTANT,
        };
        (Vec::new(), result)
    }

    fn law(&mut self, name: LawName) -> (Vec<Unit>, Measure) {
        let variable = self.unknown();
        let powers: &[i32] = match name {
            LawName::Exponential | LawName::MixedPoisson => &[-1],
            LawName::Erlang | LawName::Gamma | LawName::Hyperexponential | LawName::PhaseType => &[0, -1],
            LawName::Coxian => &[-1, -1],
            LawName::Deterministic | LawName::Uniform => &[1, 1],
            LawName::Weibull | LawName::Lomax | LawName::Mixture => &[0, 1],
            LawName::Lognormal => &[0, 0],
        };
        (powers.iter().map(|power| variable.pow(*power)).collect(), Measure::Has(variable))
    }

    fn model(&mut self, name: ModelName, arguments: Arguments) -> (Vec<Unit>, Measure) {
        let (money, time) = (self.unknown(), self.unknown());
        if let (ModelName::MixedLoans | ModelName::RegimeLoans, Some((books, span))) = (name, arguments.get(1)) {
            for book in books.entries() {
                if let Measure::Model { money: own, .. } = book {
                    self.equate(own, &money, *span, "the other books have");
                }
            }
        }
        let wanted = match name {
            // Without an arrival rate, time may count deals, and need not have the unit of the maturity.
            ModelName::Loans => {
                let term = if arguments.len() > 4 { time.clone() } else { self.unknown() };
                vec![money.clone(), term.clone(), term.pow(-1), term, time.pow(-1)]
            }
            ModelName::MixedLoans => vec![Unit::ONE, self.unknown(), time.pow(-1)],
            ModelName::RegimeLoans => vec![time.pow(-1)],
            // The laws go first, so that a premium that does not fit them is the one reported.
            ModelName::Insurer | ModelName::Cohort => {
                let last = if name == ModelName::Insurer { money.clone() } else { Unit::ONE };
                let wanted = vec![money.over(&time), time.clone(), last];
                for ((law, _), unit) in arguments.iter().zip(&wanted).skip(1) {
                    let found = self.unit_of(law);
                    self.unknowns.solve(&found.over(unit));
                }
                wanted
            }
        };
        (wanted, Measure::Model { money, time })
    }
}

fn of_law(quantity: LawQuantity, variable: Unit) -> (Vec<Unit>, Measure) {
    let (argument, result) = match quantity {
        LawQuantity::Cdf | LawQuantity::Survival => (1, 0),
        LawQuantity::Density => (1, -1),
        LawQuantity::Mean => (0, 1),
        LawQuantity::Variance => (0, 2),
        LawQuantity::Mgf => (-1, 0),
    };
    (vec![variable.clone(), variable.pow(argument)], Measure::Has(variable.pow(result)))
}

/// The register names arguments and quantities by what they are, which gives their units.
fn quantity(name: &str, parameters: &[&str], model: &Measure) -> (Vec<Unit>, Measure) {
    let Measure::Model { money, time } = model else { return (Vec::new(), Measure::Free) };
    let argument = |parameter: &&str| match *parameter {
        "m" | "p" => Some(Unit::ONE),
        "u" | "x" => Some(money.clone()),
        "s" => Some(money.pow(-1)),
        "t" => Some(time.clone()),
        _ => None,
    };
    let result = match name.rsplit('_').next() {
        Some("probability" | "ratio" | "constant" | "mgf") => Measure::PURE,
        Some("mean" | "capital" | "transform") => Measure::Has(money.clone()),
        Some("variance") => Measure::Has(money.pow(2)),
        Some("coefficient") => Measure::Has(money.pow(-1)),
        Some("rate") => Measure::Has(money.over(time)),
        _ => Measure::Free,
    };
    (parameters.iter().map_while(argument).collect(), result)
}
