//! Tries a statement all over its domain.

use std::collections::HashSet;

use rayon::prelude::*;
use ruincheck_crosscheck::Coverage;
use ruincheck_numeric::Failure;
use ruincheck_syntax::{Problem, Term};

use super::breakpoints::Breakpoints;
use super::cost::{Budget, Cost};
use super::counterexample::Objection;
use super::lines::Lines;
use super::point_verdict::PointVerdict;
use super::sampler::{Exclusion, Sampler, Trial};
use super::tally::Tally;
use super::{counterexample, crossing, dip, edges, existence, jumps, peaks, scan, search};
use crate::finding::{Assignment, Judgement};
use crate::sample::{Background, Choice, Pick, Recipe, Sample, design};
use crate::wording::counted;

/// Points are tried so many at a time, whatever the number of threads.
const BATCH: usize = 8;
/// The draws that are spent on each wanted point before `assume` is found to leave too few.
const DRAWS: usize = 40;
/// After so many undecided points, more are unlikely to bring a counterexample.
const PATIENCE: usize = 24;
/// A domain of nothing but whole numbers is tried in full if it has so many times the usual cases.
const WHOLE_DOMAIN_FACTOR: usize = 4;
/// The shares of each range by which a point is moved, to see that a gap is only at that point.
const NEARBY: [f64; 2] = [1e-2, 1e-6];

/// A trial that ends the search: a counterexample, a dispute or a timeout.
type Step = Result<(), Box<Trial>>;

struct DomainSearch<'a> {
    sampler: Sampler<'a>,
    tally: Tally,
    seen: HashSet<Assignment>,
    next_fill: usize,
    /// Whether every method has run at some point.
    scrutinised: bool,
}

pub(super) fn judge(sampler: Sampler, first_fill: usize) -> Result<Judgement, Problem> {
    let mut domain_search = DomainSearch {
        sampler,
        tally: Tally::default(),
        seen: HashSet::new(),
        next_fill: first_fill,
        scrutinised: false,
    };
    let (shortage, objection) = match domain_search.run() {
        Ok(shortage) => (shortage, domain_search.objection()),
        Err(trial) => (None, Some(Objection::Decisive(trial))),
    };
    let DomainSearch { sampler, tally, .. } = &domain_search;
    match objection {
        None => tally.conclude(shortage, None),
        Some(Objection::Doubt(doubt)) => tally.conclude(shortage, Some(doubt)),
        Some(Objection::Refuted(judgement)) => Ok(*judgement),
        Some(Objection::Decisive(trial)) if trial.checked.verdict.fails() => {
            Ok(counterexample::judge(sampler, *trial, tally))
        }
        Some(Objection::Decisive(trial)) => Ok(tally.cut_short(&trial)),
    }
}

impl DomainSearch<'_> {
    fn budget(&self) -> Budget {
        self.sampler.checker.cost.budget()
    }

    /// What the points show together, where no single one is a counterexample.
    fn objection(&self) -> Option<Objection> {
        let (sampler, tally) = (&self.sampler, &self.tally);
        let objection = match existence::objection(sampler, tally) {
            doubt @ (None | Some(Objection::Doubt(_))) => crossing::objection(sampler, tally).or(doubt),
            decisive => decisive,
        };
        // The searches step over points without a value, and so over the end of their time.
        objection
            .or_else(|| sampler.checker.effort.deadline.check().err().map(|late| Objection::Doubt(late.to_string())))
    }

    /// Says how the points fall short of a fair sample, if they do.
    fn run(&mut self) -> Result<Option<String>, Box<Trial>> {
        let (domain, effort) = (self.sampler.domain, self.sampler.checker.effort);
        let whole_domain = design::cases(domain, WHOLE_DOMAIN_FACTOR * self.budget().cases, &effort);
        if let Some(cases) = whole_domain.filter(|cases| cases.are_all) {
            self.visit(cases.recipes, 1, false)?;
            return Ok(
                (self.tally.points() == 0).then(|| "no point of the domain meets its ranges and `assume`".into())
            );
        }
        let first_fill = self.next_fill;
        self.fill(1)?;
        self.fill(self.budget().fill - 1)?;
        let (filled, drawn) = (self.tally.points(), self.next_fill - first_fill);
        let is_mostly_defined = !self.tally.has_too_many_undefined();
        let slots = design::widest(domain, &effort);
        self.visit_special_points(&slots)?;
        self.visit(existence::corners(&self.sampler, slots.len()), 1, true)?;
        self.visit_breakpoints()?;
        self.scan(&slots)?;
        self.close_in()?;
        // Corners, coincidences and the ends of searches are undefined far more often than the domain as a whole.
        for _ in 0..8 {
            if is_mostly_defined == self.tally.has_too_many_undefined() {
                self.fill(self.budget().fill)?;
            }
        }
        let is_short = 2 * filled < self.budget().fill && self.tally.undecided < PATIENCE;
        Ok(is_short.then(|| {
            format!("the ranges and `assume` leave only {} of {drawn} drawn", counted(filled, "point", "points"))
        }))
    }

    fn fill(&mut self, wanted: usize) -> Step {
        let (goal, last) = (self.tally.points() + wanted, self.next_fill + DRAWS * wanted);
        while self.tally.points() < goal && self.next_fill < last && self.tally.undecided < PATIENCE {
            let batch = self.next_fill..self.next_fill + BATCH.min(goal - self.tally.points());
            self.next_fill = batch.end;
            self.visit(batch.map(Recipe::fill).collect(), 1, false)?;
        }
        Ok(())
    }

    fn visit_special_points(&mut self, slots: &[Pick]) -> Step {
        let (domain, effort, budget) = (self.sampler.domain, self.sampler.checker.effort, self.budget());
        let wholes = match design::cases(domain, budget.cases, &effort) {
            Some(cases) if slots.iter().all(|pick| pick.stretch.count().is_some() == pick.stretch.is_whole()) => {
                let few = |count: usize| count <= budget.cases;
                let are_covered = slots.iter().all(|pick| pick.stretch.count().is_none_or(few));
                if are_covered { cases.recipes } else { [cases.recipes, design::whole_values(slots)].concat() }
            }
            _ => design::whole_values(slots),
        };
        self.visit(wholes, DRAWS / 4, false)?;
        self.visit(design::corners(slots.len(), budget.corners, effort.session.seed), 1, true)?;
        let terms = self.sampler.proposition.terms();
        for recipes in [design::coincidences(slots), design::faces(slots), design::written_numbers(slots, &terms)] {
            self.visit(design::thinned(recipes, budget.special), 4, true)?;
        }
        Ok(())
    }

    fn visit_breakpoints(&mut self) -> Step {
        let (sampler, most) = (self.sampler.clone(), self.budget().special);
        let Some(lines) = Lines::of(&sampler) else { return Ok(()) };
        let breakpoints = Breakpoints::of(&lines);
        let zeros = breakpoints.zeros();
        for recipes in [breakpoints.other_cases(), breakpoints.recipes(&zeros), breakpoints.borders()] {
            self.visit(design::thinned(recipes, most), 1, true)?;
        }
        self.probe(design::thinned(breakpoints.junctions(&zeros), most))?;
        let touch = zeros.iter().take(most).find_map(|zero| breakpoints.touch(zero));
        touch.into_iter().for_each(|trial| self.tally.record(trial));
        if sampler.is_sparing {
            return Ok(());
        }
        self.probe(design::thinned(peaks::recipes(&lines), most))?;
        // Jumps do most harm where an inequality has least to spare.
        let closest = self.tally.margins.iter().min_by(|a, b| a.0.relative.total_cmp(&b.0.relative));
        let closest =
            closest.filter(|closest| closest.1.picks.len() > 1).map(|closest| Lines::through(&sampler, &closest.1));
        for lines in closest.iter().chain([&lines]) {
            self.probe_within(jumps::recipes(lines), jumps::MOST_WORK)?;
        }
        Ok(())
    }

    fn scan(&mut self, slots: &[Pick]) -> Step {
        let is_cheap = self.sampler.checker.cost == Cost::Light && !self.sampler.is_sparing;
        if !is_cheap || design::count_of_cases(slots) <= self.budget().cases || self.tally.undecided > 0 {
            return Ok(());
        }
        self.probe_within(scan::recipes(&self.sampler, slots), scan::MOST_WORK)
    }

    /// Probes for as long as a budget of work lasts.
    fn probe_within(&mut self, recipes: Vec<Recipe>, work: u64) -> Step {
        let mut trials = scan::trials(&self.sampler, &recipes, work);
        trials.retain(|trial| self.seen.insert(trial.sample.at.clone()));
        self.record_probes(trials)
    }

    /// Searches for the smallest margin of an inequality, and looks closely at where the searches end.
    fn close_in(&mut self) -> Step {
        let (sampler, cost) = (self.sampler.clone(), self.sampler.checker.cost);
        let ends = search::closest(&sampler, &self.tally.margins, &self.budget());
        for recipe in ends.iter().flat_map(|end| search::recipes(end, cost)) {
            self.visit(vec![recipe], 1, true)?;
        }
        if cost == Cost::Heavy || self.tally.undecided > 0 {
            return Ok(());
        }
        self.probe(edges::approaches(&ends, cost, self.scrutinised))?;
        let mut touch = ends.first().and_then(|end| edges::touch(&sampler, end));
        let dips = if cost == Cost::Light { &ends[..] } else { &[] };
        for bottom in dips.par_iter().map(|end| dip::bottom(&sampler, end)).collect::<Vec<_>>() {
            self.probe(bottom.recipes)?;
            touch = touch.or(bottom.touch);
        }
        touch.into_iter().for_each(|trial| self.tally.record(trial));
        Ok(())
    }

    /// Tries points at which only a counterexample counts, since many are past what can be computed.
    fn probe(&mut self, recipes: Vec<Recipe>) -> Step {
        let sampler = self.sampler.probing();
        for batch in recipes.chunks(BATCH) {
            let mut samples: Vec<_> = batch.par_iter().filter_map(|recipe| sampler.admit(recipe).ok()).collect();
            samples.retain(|sample| self.seen.insert(sample.at.clone()));
            self.record_probes(samples.into_par_iter().map(|sample| sampler.check(sample)).collect())?;
        }
        Ok(())
    }

    fn record_probes(&mut self, trials: Vec<Trial>) -> Step {
        if let Some(decisive) = trials.iter().find(|trial| trial.checked.verdict.is_decisive()) {
            return Err(Box::new(decisive.clone()));
        }
        trials.into_iter().for_each(|trial| self.tally.record_probe(trial));
        Ok(())
    }

    /// Tries each recipe, on up to `draws` backgrounds until one meets the assumptions.
    fn visit(&mut self, recipes: Vec<Recipe>, draws: usize, are_special: bool) -> Step {
        for batch in recipes.chunks(BATCH) {
            if self.tally.undecided >= PATIENCE {
                break;
            }
            let samples = self.admit(batch, draws)?;
            let trials: Vec<_> = samples.into_par_iter().map(|sample| self.sampler.check(sample)).collect();
            if let Some(decisive) = counterexample::most_decisive(&trials) {
                return Err(Box::new(decisive.clone()));
            }
            for trial in trials {
                self.record(trial, are_special)?;
            }
        }
        Ok(())
    }

    fn admit(&mut self, batch: &[Recipe], draws: usize) -> Result<Vec<Sample>, Box<Trial>> {
        let first = self.next_fill;
        let admit = |(index, recipe): (usize, &Recipe)| -> Result<Sample, Exclusion> {
            if draws == 1 {
                return self.sampler.admit(recipe);
            }
            let on = |draw| Recipe { background: Background::Fill(first + index * draws + draw), ..recipe.clone() };
            (0..draws).find_map(|draw| self.sampler.admit(&on(draw)).ok()).ok_or(None)
        };
        let outcomes: Vec<_> = batch.par_iter().enumerate().map(admit).collect();
        self.next_fill += if draws == 1 { 0 } else { batch.len() * draws };
        let mut samples = Vec::new();
        for outcome in outcomes {
            match outcome {
                Ok(sample) => samples.extend(self.seen.insert(sample.at.clone()).then_some(sample)),
                Err(Some(checked)) if checked.verdict.is_fatal() => {
                    return Err(Box::new(Trial { sample: Sample::default(), checked }));
                }
                Err(cause) => self.tally.first_exclusion = self.tally.first_exclusion.take().or(cause),
            }
        }
        Ok(samples)
    }

    fn record(&mut self, mut trial: Trial, is_special: bool) -> Step {
        let checker = &mut self.sampler.checker;
        if self.tally.held == 0 && !is_special && checker.cost > Cost::Light {
            checker.cost = checker.cost.seeing(&trial.checked.quantities);
        }
        if !self.scrutinised && trial.checked.verdict.holds() && !trial.checked.quantities.is_empty() {
            self.scrutinised = true;
            trial = self.sampler.scrutinise(trial.sample, 1);
            if trial.checked.verdict.is_decisive() {
                return Err(Box::new(trial));
            }
            self.tally.quantities = trial.checked.quantities.clone();
        }
        if is_special && self.is_lone_gap(&trial) {
            self.tally.record_undefined(trial);
        } else {
            self.tally.record(trial);
        }
        Ok(())
    }

    /// Whether a side has no value just at this point, while the statement holds close by. A divisor
    /// that cancels to zero, or an integral that diverges at the end of a range, cannot be proven undefined.
    fn is_lone_gap(&self, trial: &Trial) -> bool {
        let lacks_methods = trial.checked.quantities.iter().any(|quantity| quantity.value().is_err());
        if lacks_methods
            || !matches!(trial.checked.verdict, PointVerdict::NoValue(Failure::Imprecise(_) | Failure::Unreached(_), _))
        {
            return false;
        }
        // A side that is finite here may well face one that diverges on a sliver of the domain.
        let effort = self.sampler.checker.effort.with_coverage(Coverage::OneMethod).with_digits(6);
        let has_value =
            |side: &&Term| trial.sample.evaluate(side, &effort).is_ok() && !side.free_variables().is_empty();
        let is_one_sided = self.sampler.proposition.terms().iter().any(has_value);
        let holds_at = |&distance: &f64| {
            let mut nearby = trial.sample.recipe();
            for (index, pick) in trial.sample.picks.iter().enumerate().filter(|(_, pick)| !pick.stretch.is_whole()) {
                let (share, step) = (pick.stretch.share_of(&pick.value), distance * (1.0 + 0.1 * (index % 16) as f64));
                nearby = nearby.with(pick.slot, Choice::Share(if share < 0.5 { share + step } else { share - step }));
            }
            self.sampler.attempt(&nearby).is_some_and(|trial| trial.checked.verdict.holds())
        };
        NEARBY[..if is_one_sided { NEARBY.len() } else { 1 }].iter().all(holds_at)
    }
}
