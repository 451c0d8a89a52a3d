//! The three models of a loan book, and what their parameters must satisfy.

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::{Failure, Matrix, Outcome};

/// Y = size − (size/maturity + size·premium)·min(maturity, D), where D has the law `default`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Deal {
    pub size: Rational,
    pub maturity: Rational,
    pub premium: Rational,
    pub default: Law,
}

/// `Loans`, which has one kind of deal, or `MixedLoans`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Book {
    /// Each kind with its probability.
    pub deals: Vec<(Rational, Deal)>,
    pub arrival_rate: Rational,
    /// Whether the user wrote the arrival rate, which the books of a mixture may not.
    pub states_arrival_rate: bool,
}

/// An irreducible Markov chain that starts in its first state, with a book for each state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RegimeLoans {
    pub generator: Matrix<Rational>,
    pub books: Vec<Book>,
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Outcome<()> {
    if holds { Ok(()) } else { Err(Failure::Invalid(cause())) }
}

fn require_positive(name: &str, value: &Rational) -> Outcome<()> {
    require(*value > 0, || format!("the {name} must be positive, and is {}", exact_text(value)))
}

impl Deal {
    /// What the borrower pays in a unit of time.
    pub fn payment_rate(&self) -> Rational {
        (self.maturity.clone().recip() + &self.premium) * &self.size
    }

    /// Y, when the borrower defaults at `time`.
    pub fn loss_at(&self, time: &Rational) -> Rational {
        &self.size - self.payment_rate() * time.min(&self.maturity)
    }
}

impl Book {
    /// The premium may be negative, as long as the borrower pays something.
    pub fn plain(deal: Deal, arrival_rate: Option<Rational>) -> Outcome<Self> {
        require_positive("size of a loan", &deal.size)?;
        require_positive("maturity of a loan", &deal.maturity)?;
        require(deal.payment_rate() > 0, || {
            format!("the premium of a loan must be above -1/maturity, and is {}", exact_text(&deal.premium))
        })?;
        Self::arriving(vec![(1.into(), deal)], arrival_rate)
    }

    /// Kinds of deal with no weight are left out.
    pub fn mixed(weights: Vec<Rational>, books: Vec<Self>, arrival_rate: Option<Rational>) -> Outcome<Self> {
        require(weights.len() == books.len(), || {
            format!("a mixture needs one weight for each book, and has {} for {}", weights.len(), books.len())
        })?;
        require(weights.iter().all(|weight| *weight >= 0), || "the weights of the books may not be negative".into())?;
        let total: Rational = weights.iter().sum();
        require(total == 1, || format!("the weights of the books must sum to 1, and sum to {}", exact_text(&total)))?;
        let mut deals = Vec::new();
        for (place, (weight, book)) in (1..).zip(weights.into_iter().zip(books)) {
            require(!book.states_arrival_rate, || {
                format!("book {place} of the mixture states an arrival_rate, which only the mixture may")
            })?;
            deals.extend(book.deals.into_iter().map(|(share, deal)| (share * &weight, deal)));
        }
        deals.retain(|(weight, _)| *weight > 0);
        Self::arriving(deals, arrival_rate)
    }

    fn arriving(deals: Vec<(Rational, Deal)>, arrival_rate: Option<Rational>) -> Outcome<Self> {
        let states_arrival_rate = arrival_rate.is_some();
        let arrival_rate = arrival_rate.unwrap_or_else(|| 1.into());
        require_positive("arrival_rate", &arrival_rate)?;
        Ok(Self { deals, arrival_rate, states_arrival_rate })
    }
}

impl RegimeLoans {
    pub fn new(generator: Matrix<Rational>, books: Vec<Book>) -> Outcome<Self> {
        let (states, columns) = (generator.rows(), generator.columns());
        require(states == columns, || format!("the generator must be square, and is {states} by {columns}"))?;
        require(books.len() == states, || {
            format!("the generator has {states} states and needs one book for each, not {}", books.len())
        })?;
        for i in 0..states {
            let row = generator.row(i);
            require((0..states).all(|j| j == i || row[j] >= 0), || {
                format!("row {} of the generator has a negative rate off the diagonal", i + 1)
            })?;
            let total: Rational = row.iter().sum();
            require(total == 0, || {
                format!("row {} of the generator must sum to 0, and sums to {}", i + 1, exact_text(&total))
            })?;
        }
        let not_irreducible = |from: usize, to: usize| {
            Failure::invalid(format!("the generator must be irreducible, but state {from} never leads to state {to}"))
        };
        match (first_unreachable(&generator), first_unreachable(&generator.transpose())) {
            (Some(state), _) => Err(not_irreducible(1, state + 1)),
            (_, Some(state)) => Err(not_irreducible(state + 1, 1)),
            (None, None) => Ok(Self { generator, books }),
        }
    }

    pub(super) fn deals(&self) -> impl Iterator<Item = &Deal> {
        self.books.iter().flat_map(|book| &book.deals).map(|(_, deal)| deal)
    }

    /// A positive bound on the loss or gain of any deal.
    pub(super) fn greatest_step(&self) -> Rational {
        self.deals().flat_map(|deal| [deal.size.clone(), -deal.loss_at(&deal.maturity)]).max().unwrap_or_default()
    }

    pub(super) fn greatest_rate(&self) -> Rational {
        self.books.iter().map(|book| book.arrival_rate.clone()).max().unwrap_or_default()
    }
}

/// A state that the first one never leads to.
fn first_unreachable(generator: &Matrix<Rational>) -> Option<usize> {
    let mut reached = vec![false; generator.rows()];
    let mut frontier = vec![0];
    while let Some(state) = frontier.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            frontier.extend((0..generator.rows()).filter(|&next| generator[(state, next)] > 0));
        }
    }
    reached.iter().position(|reached| !reached)
}
