//! Whether a value rounds to a printed number.

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_numeric::decimal::power_of_ten;
use ruincheck_numeric::{Estimate, Magnitude};

use super::comparison::{distance, sure_order};
use crate::finding::CellStatus;
use crate::subject::Within;
use crate::table::{Printed, Table};

/// A number with fewer significant digits gets no allowance for its last one.
const LAST_DIGIT_FROM: u32 = 3;
/// A value that is seen to lie on a boundary to so many digits is on it.
pub(super) const TIE_DIGITS: u32 = 30;

/// What a printed number says about the true value.
pub(crate) struct Rounding<'a> {
    within: Option<&'a Within>,
    /// The last place of the coarsest cell that is not a bare 0.
    coarsest: Option<i32>,
    /// The same among the cells that have decimals.
    coarsest_decimal: Option<i32>,
}

impl<'a> Rounding<'a> {
    pub(crate) fn new(table: &Table, within: Option<&'a Within>) -> Self {
        let printed = table.cells.iter().filter_map(|cell| cell.printed.as_ref());
        let places = printed.filter(|printed| !printed.is_bare_zero).map(|printed| printed.last_place);
        Self { within, coarsest: places.clone().max(), coarsest_decimal: places.filter(|&place| place < 0).max() }
    }

    /// By how much a simulated frequency may have been rounded. Nobody rounds one to a whole number:
    /// `0` and `1` take the last place of the other cells, and are exact where those have none.
    pub(super) fn slack_of_frequency(&self, printed: &Printed) -> Rational {
        let own = Some(printed.last_place).filter(|&place| place < 0);
        let place = if printed.is_bare_zero { self.coarsest_decimal.or(own) } else { own.or(self.coarsest_decimal) };
        place.map(|place| power_of_ten(place) / 2).unwrap_or_default()
    }

    /// The power of ten to which the cell is taken to be rounded.
    pub(crate) fn last_place(&self, printed: &Printed) -> i32 {
        self.coarsest.filter(|_| printed.is_bare_zero).unwrap_or(printed.last_place)
    }

    fn half_unit(&self, printed: &Printed) -> Rational {
        power_of_ten(self.last_place(printed)) / 2
    }

    /// How far from `printed` the true value may be.
    pub(crate) fn allowance(&self, printed: &Printed) -> Estimate {
        match self.within {
            Some(within) => within.allowance(&Estimate::Exact(printed.value.clone())),
            None => Estimate::Exact(self.half_unit(printed)),
        }
    }

    /// The digits of `printed` that a value must match.
    pub(crate) fn digits(&self, printed: &Printed) -> f64 {
        let value = Estimate::Exact(printed.value.clone());
        let size = |number: &Estimate| number.ball(64).magnitude().log10();
        (size(&value) - size(&self.allowance(printed)))
            .max(0.0)
            .min(f64::from(printed.significant_digits.max(TIE_DIGITS)))
    }

    /// `None` while the error of `value` leaves it open whether the cell passes.
    pub(crate) fn status(&self, printed: &Printed, value: &Estimate) -> Option<CellStatus> {
        let gap = distance(value, &Estimate::Exact(printed.value.clone()));
        let is_within = |allowance: &Estimate| match sure_order(&gap, allowance) {
            Some(order) => Some(order != Ordering::Greater),
            None => {
                let size = allowance.ball(64).least_magnitude().max(value.ball(64).least_magnitude());
                (value.error()
                    < size * Magnitude::power_of_ten(-(TIE_DIGITS.max(printed.significant_digits + 10) as i32)))
                .then_some(true)
            }
        };
        let passes = |within: bool| if within { CellStatus::Agrees } else { CellStatus::Disagrees };
        if let Some(within) = self.within {
            return is_within(&within.allowance(value)).map(passes);
        }
        let half = self.half_unit(printed);
        match is_within(&Estimate::Exact(half.clone())) {
            Some(false) if printed.significant_digits >= LAST_DIGIT_FROM => is_within(&Estimate::Exact(half * 3))
                .map(|within| if within { CellStatus::LastDigit } else { CellStatus::Disagrees }),
            decided => decided.map(passes),
        }
    }

    /// Whether a cell passes, although it is open whether its last digit is right.
    pub(super) fn passes_either_way(&self, printed: &Printed, value: &Estimate) -> bool {
        let gap = distance(value, &Estimate::Exact(printed.value.clone()));
        self.within.is_none()
            && printed.significant_digits >= LAST_DIGIT_FROM
            && sure_order(&gap, &Estimate::Exact(self.half_unit(printed) * 3)) == Some(Ordering::Less)
    }
}
