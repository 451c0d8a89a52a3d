//! How a mended table or number is tested, and whether its digits can tell a repair from chance.

use std::collections::BTreeSet;

use rug::Rational;
use ruincheck_crosscheck::{Effort, Session};
use ruincheck_numeric::{Estimate, work};
use ruincheck_syntax::Term;

use super::allowance::{Allowance, first_look, measured};
use super::edit::{Action, Edit, Size};
use super::manuscript::{Draft, Manuscript};
use super::reading;
use super::search::Test;
use crate::finding::{CellStatus, Judgement};
use crate::subject::{Body, Claim, Figures};
use crate::table::Cell;
use crate::verdict::{self, Cost, Examiner};

/// A repair must be 10^so many times less likely to fit by chance than all its rivals together.
const SURETY: f64 = 1.5;
/// The wrong cells that the quick test looks at.
const QUICK_CELLS: usize = 3;
/// Other values are sought for so many fixed parameters, within this share of the allowance.
const MOST_FITTED: usize = 16;
const FITTING: f64 = 0.4;

pub(super) struct FiguresTest<'a> {
    /// The indices of the wrong cells, those with the most digits first.
    wrong: Vec<usize>,
    /// The powers of ten by which a random edit is unlikely to mend them all.
    evidence: f64,
    cost: Cost,
    /// The limit on the work of one cell.
    look: u64,
    one_method: Effort<'a>,
    effort: Effort<'a>,
}

/// The powers of ten by which it is unlikely that an edit hits this cell by chance. An edit moves
/// a value by about its size, or, if it is a slight one, by no less than the cell is wrong.
fn cell_evidence(examiner: &Examiner, cell: &Cell, value: Option<&Estimate>) -> f64 {
    let Some(printed) = &cell.printed else { return 0.0 };
    let size = |number: &Estimate| number.ball(64).magnitude().log10();
    let number = Estimate::Exact(printed.value.clone());
    let miss = value.map_or(f64::INFINITY, |value| verdict::distance(value, &number).ball(64).magnitude().log10());
    let window = match examiner.figures.simulated {
        Some(paths) => (8.0 * (number.to_f64() * (1.0 - number.to_f64())).max(1.0 / f64::from(paths)).sqrt()
            / f64::from(paths).sqrt())
        .log10(),
        None => size(&examiner.rounding.allowance(printed)) + 2_f64.log10(),
    };
    (size(&number).min(miss + 1.5) - window).clamp(0.0, 30.0)
}

impl<'a> FiguresTest<'a> {
    /// `None` when the printed digits are too few for any repair.
    pub(super) fn new(
        claim: &Claim,
        figures: &Figures,
        judgement: &Judgement,
        one_method: Effort<'a>,
        effort: Effort<'a>,
    ) -> Option<Self> {
        let domain = claim.domain().ok()?;
        let examiner = Examiner::new(claim, figures, &domain);
        let findings = judgement.cells.iter().enumerate().filter(|cell| cell.1.status == CellStatus::Disagrees);
        let mut wrong: Vec<_> = findings
            .map(|(index, finding)| {
                (index, cell_evidence(&examiner, &figures.table.cells[index], finding.value.as_ref()))
            })
            .collect();
        wrong.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut seen = BTreeSet::new();
        let evidence: f64 =
            wrong.iter().filter(|cell| seen.insert(&judgement.cells[cell.0].printed)).map(|cell| cell.1).sum();
        let cost = Cost::of(&[&figures.of.term]).seeing(&judgement.quantities);
        let wrong: Vec<_> = wrong.into_iter().map(|cell| cell.0).take(QUICK_CELLS).collect();
        // An edit of the model shares no solution with the claim as written.
        let session = Session::with_seed(one_method.session.seed);
        let afresh = Effort { session: &session, ..one_method };
        let cell = (evidence > SURETY).then(|| &figures.table.cells[wrong[0]])?;
        let look = first_look(measured(|| examiner.examine(cell, &afresh)).1);
        Some(Self { wrong, evidence, cost, look, one_method, effort })
    }

    /// The edits of the reading, with the values of each fixed parameter that fit the first wrong cell.
    pub(super) fn readings(
        &self,
        manuscript: &Manuscript,
        figures: &Figures,
        allowance: &Allowance,
    ) -> Option<Vec<Edit>> {
        let (domain, cell) = (manuscript.claim.domain().ok()?, &figures.table.cells[self.wrong[0]]);
        let sample = Examiner::new(manuscript.claim, figures, &domain).sample(cell, &self.one_method).ok()?;
        let fixed = reading::fixed_numbers(&domain, &sample, &self.one_method);
        let mut edits = [reading::list_exchanges(&domain, &sample), reading::edits(figures, &fixed)].concat();
        let printed = cell.printed.as_ref()?.value.to_f64();
        let end = work::done() + allowance.share(FITTING);
        for (name, start) in fixed.iter().take(MOST_FITTED).take_while(|_| work::done() < end) {
            edits.extend(reading::fitted(name, start, |value: &Rational| {
                let draft = manuscript.draft(&[&reading::set(name, value.clone(), 0, 0)])?;
                let ratio = self.examine(&draft.claim, self.wrong[0])?.1.to_f64() / printed;
                Some(if ratio > 0.0 { ratio.ln() } else { ratio - 1.0 })
            }));
        }
        Some(edits)
    }

    /// Whether a cell may pass, and its value.
    fn examine(&self, claim: &Claim, index: usize) -> Option<(bool, Estimate)> {
        let (Body::Figures(figures), domain) = (&claim.body, claim.domain().ok()?) else { return None };
        if domain.parameters.iter().any(|parameter| !parameter.range.is_fixed()) {
            return None;
        }
        let examiner = Examiner::new(claim, figures, &domain);
        let examined = work::within(self.look, || examiner.examine(&figures.table.cells[index], &self.one_method))?;
        Some((examined.may_pass(), examined.finding.value?))
    }
}

impl Test for FiguresTest<'_> {
    fn shortened(&self, draft: &Draft) -> Option<Term> {
        draft.claim.terms().first().copied().cloned()
    }

    fn fit(&self, draft: &Draft, _: &Term, _: Size) -> Option<f64> {
        self.wrong.iter().all(|&index| self.examine(&draft.claim, index).is_some_and(|cell| cell.0)).then_some(0.0)
    }

    fn confirm(&self, draft: Draft, edits: &[&Edit], rivals: usize) -> Option<Draft> {
        let fitted = edits.iter().map(|edit| match edit.action {
            Action::Values { fitted_digits, .. } => f64::from(fitted_digits),
            _ => 0.0,
        });
        let spare = self.evidence - fitted.sum::<f64>() - (rivals as f64).log10() - SURETY;
        let judgement = (spare >= 0.0).then(|| verdict::judge(&draft.claim, &self.effort).ok()).flatten()?;
        // A cell that is off in its last digit was hit in a window three times as wide.
        let widened = judgement.cells.iter().filter(|cell| cell.status == CellStatus::LastDigit).count();
        (judgement.holds() && spare >= widened as f64 * 3_f64.log10()).then_some(draft)
    }

    fn can_tell_from_chance(&self, rivals: usize) -> bool {
        self.evidence - (rivals as f64).log10() >= SURETY
    }

    fn cost(&self) -> Cost {
        self.cost
    }
}
