//! Seeded questions for any plan, with ordinary or extreme parameters.

use rand::RngExt;
use ruincheck_crosscheck::About;
use ruincheck_numeric::random::{Stream, stream};

use super::notation;
use crate::Model;

/// Few digits test an error estimate on a coarse grid, and many test it against rounding.
const DIGITS: [u32; 6] = [3, 4, 5, 6, 9, 25];

/// A model, and the scales on which its arguments are drawn.
struct Scaled {
    text: String,
    /// An amount of money that matters.
    money: f64,
    /// About the time between two events.
    pause: f64,
}

pub(super) struct Draws {
    stream: Stream,
    /// Whether parameters come from the wider of their two ranges.
    is_extreme: bool,
}

fn short(x: f64) -> String {
    format!("{x:.2e}")
}

fn mean(law: &str) -> f64 {
    notation::law(law).mean(64).unwrap().to_f64()
}

impl Draws {
    /// Every third is extreme.
    pub(super) fn new(seed: u64, round: u64) -> Self {
        Self { stream: stream(seed, round), is_extreme: round % 3 == 2 }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.stream.random_range(0..choices.len())]
    }

    /// On a log scale.
    fn within(&mut self, ordinary: [f64; 2], extreme: [f64; 2]) -> f64 {
        let [low, high] = if self.is_extreme { extreme } else { ordinary };
        low * (high / low).powf(self.stream.random())
    }

    fn unit(&mut self) -> f64 {
        self.within([0.1, 100.0], [1e-9, 1e12])
    }

    /// A law whose mean is of the order of `size`. Only the last two families have a heavy tail.
    fn law(&mut self, size: f64, is_light: bool) -> String {
        let (shape, spread) = (self.within([0.6, 4.0], [0.15, 60.0]), self.within([1.5, 8.0], [10.0, 1e5]));
        let rate = |factor: f64| short(factor / size);
        match self.stream.random_range(0..if is_light { 12 } else { 14 }) {
            0..3 => format!("Exponential({})", rate(1.0)),
            3 => format!("Erlang({}, {})", shape.sqrt() as u32 + 2, rate(shape.sqrt() + 2.0)),
            4 => format!("Hyperexponential([0.3, 0.7], [{}, {}])", rate(0.5), rate(spread)),
            5 => format!("Coxian([{0}, {1}], [{0}, {2}, {0}])", rate(1.0), rate(spread), rate(0.5)),
            6 => {
                format!("PhaseType([0.6, 0.4], [[-{}, {}], [{}, -{}]])", rate(2.0), rate(1.0), rate(0.7), rate(spread))
            }
            7 => format!("Gamma({}, {})", short(shape), rate(shape)),
            8 => format!("Deterministic({})", short(size)),
            9 => format!("Uniform({}, {})", short(size / spread), short(size * 1.9)),
            10 => format!("Weibull({}, {})", short(shape.sqrt() + if is_light { 0.8 } else { 0.0 }), short(size)),
            11 => format!("Mixture([0.4, 0.6], [Deterministic({}), {}])", short(size), self.law(size, is_light)),
            12 => format!("Lognormal({}, {})", short(size.ln()), short(shape.powf(-0.5))),
            _ => format!("Lomax({}, {})", short(shape + 2.1), short(size * (shape + 1.1))),
        }
    }

    /// The premium is above the one at which the deal breaks even.
    fn deal(&mut self, size: f64) -> String {
        let maturity = short(self.within([0.5, 10.0], [0.01, 100.0]));
        let (term, life) = (maturity.parse::<f64>().unwrap(), self.within([0.8, 8.0], [0.1, 1e3]));
        let default = self.law(term * life, false);
        let fast = notation::law(&default).fast();
        let paying: f64 = (0..1000).map(|k| fast.survival(term * (f64::from(k) + 0.5) / 1000.0) * term / 1000.0).sum();
        let premium = (paying.recip() - term.recip()).max(1e-4 / term) * (1.0 + self.within([0.1, 2.0], [0.01, 30.0]));
        format!("{}, {maturity}, {}, {default}", short(size), short(premium))
    }

    fn loans(&mut self, name: &str) -> Scaled {
        let (money, rate) = (self.unit(), self.within([0.5, 5.0], [1e-3, 1e4]));
        let (other_size, switch) = (money * self.within([0.3, 1.0], [0.01, 1.0]), self.within([0.1, 1.0], [1e-3, 1e2]));
        let (first, second, arrivals) = (self.deal(money), self.deal(other_size), short(rate));
        let text = match name {
            "Loans" => format!("Loans({first}, {arrivals})"),
            "MixedLoans" => format!("MixedLoans([0.3, 0.7], [Loans({first}), Loans({second})], {arrivals})"),
            _ => {
                let (out, back) = (short(rate * switch), short(rate * switch * 2.3));
                let books = format!("[Loans({first}, {arrivals}), Loans({second}, {})]", short(1.7 * rate));
                format!("RegimeLoans([[-{out}, {out}], [{back}, -{back}]], {books})")
            }
        };
        Scaled { text, money, pause: rate.recip() }
    }

    fn waits(&mut self, pause: f64) -> String {
        if self.stream.random_bool(0.3) {
            format!("Exponential({})", short(1.0 / pause))
        } else {
            self.law(pause, false)
        }
    }

    fn insurer(&mut self, is_light: bool) -> Scaled {
        let (money, pause) = (self.unit(), self.unit());
        let (waits, claims) = (self.waits(pause), self.law(money, is_light));
        let premium = mean(&claims) / mean(&waits) * (1.0 + self.within([0.1, 1.0], [1e-3, 10.0]));
        Scaled { text: format!("Insurer({premium:.4e}, {waits}, {claims})"), money, pause }
    }

    fn cohort(&mut self) -> Scaled {
        let (rate, pause, loss) = (self.unit(), self.unit(), self.within([0.1, 1.0], [0.01, 10.0]));
        let waits = match self.stream.random_range(0..8) {
            0 => {
                format!("MixedPoisson(Gamma({}, {}))", short(self.within([2.5, 6.0], [0.5, 50.0])), short(4.0 * pause))
            }
            1 => format!("MixedPoisson({})", self.law(pause.recip(), false)),
            2 => format!("Erlang(2, {})", short(2.0 / pause)),
            _ => self.waits(pause),
        };
        let losses = self.waits(loss);
        Scaled {
            text: format!("Cohort({}, {waits}, {losses})", short(rate)),
            money: rate * pause / loss.min(0.5),
            pause,
        }
    }

    fn model(&mut self, about: &About) -> Scaled {
        match self.pick(about.models) {
            "Insurer" => self.insurer(about.models.len() > 1),
            "Cohort" => self.cohort(),
            name => self.loans(name),
        }
    }

    /// A cohort's horizon is a little more than the loan takes without disasters.
    fn arguments(&mut self, about: &About, model: &Scaled) -> Vec<f64> {
        let amount = model.money * self.within([0.3, 3.0], [0.01, 20.0]);
        let least_time = match notation::model(&model.text).unwrap() {
            Model::Cohort(cohort) => Some(amount / cohort.rate.to_f64()),
            _ => None,
        };
        let argument = |name: &&str| match (*name, least_time) {
            ("u", _) => amount,
            ("x", _) => amount / 4.0,
            ("s", _) => self.pick(&[0.3, 0.3, -0.1]) / amount,
            ("p", _) => self.within([1e-3, 0.1], [1e-12, 0.5]),
            ("t", Some(least)) => least * (1.0 + self.within([0.3, 3.0], [0.01, 20.0])),
            ("t", None) => model.pause * self.within([1.0, 20.0], [0.01, 200.0]),
            (other, _) => panic!("nothing is known of the argument {other}"),
        };
        about.parameters.iter().map(argument).collect()
    }

    /// A question for the plan, after the digits to ask for.
    pub(super) fn line(&mut self, about: &About) -> String {
        let model = self.model(about);
        let arguments: String = self.arguments(about, &model).into_iter().map(|x| format!(", {}", short(x))).collect();
        format!("{} {}({}{arguments})", self.pick(&DIGITS), about.name, model.text)
    }
}
