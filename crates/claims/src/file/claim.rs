//! One `[[claim]]`, and its correction.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use ruincheck_numeric::limits;
use ruincheck_syntax::{Expr, Problem, Relation, Scope, SourceText, Span, TermKind};

use super::errors::{Errors, all};
use super::names::Names;
use super::node::{Content, Node};
use super::setting::Setting;
use super::{Readings, advice, figures};
use crate::domain::Declarations;
use crate::finding::Verdict;
use crate::input::Warning;
use crate::subject::{Body, Claim, Reading, Tolerance, Within};
use crate::units;

const ABOUT_KEYS: &[&str] = &["id", "cite", "note", "expect", "correction"];
const SHARED_KEYS: &[&str] = &["params", "define", "macros", "assume", "digits", "within"];
/// Each kind of claim has just one of these.
const KIND_KEYS: &[&str] = &["states", "steps", "printed", "table", "table_file"];
const TABLE_KEYS: &[&str] = &["of", "rows", "columns", "column", "sheet", "simulated", "missing"];

/// A claim with what the file says about it.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub id: String,
    pub span: Span,
    pub cite: Option<String>,
    pub note: Option<String>,
    pub expect: Verdict,
    pub claim: Claim,
    pub correction: Option<Claim>,
    pub unit_mismatches: Vec<Problem>,
    pub warnings: Vec<Warning>,
    /// Measured only under a time limit.
    pub reading_time: Duration,
}

/// The scopes of all claims and corrections so far, unless one of them is not known in full.
pub(super) type Scopes = Option<Vec<Scope>>;

/// The id, and the entry if enough of it can be read to evaluate it. `folder` is where the claim file
/// lies, if it lies anywhere.
pub(super) fn entry(
    node: &Node,
    file_names: &Names,
    folder: Option<&Path>,
    scopes: &mut Scopes,
    errors: &mut Errors,
) -> (Option<(String, Span)>, Option<Entry>) {
    let keys = [ABOUT_KEYS, SHARED_KEYS, KIND_KEYS, TABLE_KEYS].concat();
    let Some((node, strays)) = node.with_keys(&keys, "a claim", errors) else { return (None, None) };
    let id = errors.note(id(&node));
    let [cite, note] = ["cite", "note"].map(|key| errors.note(node.string(key)).flatten());
    let expect = errors.note(node.read("expect", expectation)).flatten().unwrap_or(Verdict::Confirmed);
    let names = file_names.under(&node, &strays, errors);
    let reader = Reader { folder, has_strays: !strays.is_empty() };
    let (claim, provisos) = reader.claim(&node, &names, &[], scopes, errors);
    let correction = node.get("correction").and_then(|written| {
        let (changes, strays) = changes(written, &node, errors)?;
        let inherited = if changes.get("assume").is_some() { &[] } else { provisos.as_slice() };
        let (mended, names) = (
            mended(&node, &changes).filter(|mended| claim.is_some() || kind(mended).is_ok())?,
            names.under(&changes, &strays, errors),
        );
        let claim = Reader { has_strays: reader.has_strays || !strays.is_empty(), ..reader }
            .claim(&mended, &names, inherited, scopes, errors)
            .0?;
        Some((advice::warnings(&claim, figures::content(&mended).span), claim))
    });
    let entry = claim.map(|claim| {
        let with_units = claim.declarations.domain(&claim.terms(), &[], &[]).or_else(|_| claim.domain());
        let unit_mismatches = errors.note(with_units.and_then(|domain| units::mismatches(&claim.terms(), &domain)));
        let (mut warnings, (more, correction)) =
            (advice::warnings(&claim, figures::content(&node).span), correction.unzip());
        let more: Vec<_> = more.into_iter().flatten().filter(|warning| !warnings.contains(warning)).collect();
        warnings.extend(more);
        let (id, span) = id.clone().unwrap_or((String::new(), node.span));
        Entry {
            id,
            span,
            cite,
            note,
            expect,
            unit_mismatches: unit_mismatches.unwrap_or_default(),
            warnings,
            reading_time: Duration::ZERO,
            claim,
            correction,
        }
    });
    (id, entry)
}

/// The entry of a claim that took too long to read. It asserts nothing, and has no time left to be judged in.
pub(super) fn unread(node: &Node, errors: &mut Errors) -> Option<Entry> {
    let (id, span) = errors.note(id(node))?;
    let claim = Claim {
        scope: Scope::default(),
        declarations: Declarations::new(Vec::new()),
        assumptions: Vec::new(),
        tolerance: Tolerance::default(),
        body: Body::Derivation(Vec::new()),
        other_readings: None,
    };
    Some(Entry {
        id,
        span,
        cite: None,
        note: None,
        expect: errors.note(node.read("expect", expectation))?.unwrap_or(Verdict::Confirmed),
        claim,
        correction: None,
        unit_mismatches: Vec::new(),
        warnings: Vec::new(),
        reading_time: Duration::MAX,
    })
}

fn id(claim: &Node) -> Result<(String, Span), Problem> {
    let id = claim.get("id").ok_or_else(|| Problem::new("this claim has no `id`", claim.span))?;
    match &id.text()?.text {
        text if text.trim().is_empty() => Err(Problem::new("an `id` may not be empty", id.span)),
        text => Ok((text.clone(), id.span)),
    }
}

fn expectation(node: &Node) -> Result<Verdict, Problem> {
    let allowed = [Verdict::Confirmed, Verdict::Proved, Verdict::Refuted];
    let word = &node.text()?.text;
    allowed.into_iter().find(|verdict| verdict.word() == word).ok_or_else(|| {
        Problem::new(format!("`expect` is \"confirmed\", \"proved\" or \"refuted\", not \"{word}\""), node.span)
            .suggesting(word, allowed.map(Verdict::word))
    })
}

/// A correction as a table of the keys that it replaces.
fn changes(correction: &Node, claim: &Node, errors: &mut Errors) -> Option<(Node, Vec<Node>)> {
    if let Content::Text(_) = correction.content {
        let key = SourceText::at(if claim.get("of").is_some() { "of" } else { "states" }, correction.span.start);
        return Some((
            Node { content: Content::Table(vec![(key, correction.clone())]), span: correction.span },
            Vec::new(),
        ));
    }
    correction.with_keys(&[SHARED_KEYS, KIND_KEYS, TABLE_KEYS].concat(), "a correction", errors)
}

fn mended(claim: &Node, changes: &Node) -> Option<Node> {
    let changes_any = |keys: &[&str]| keys.iter().any(|key| changes.get(key).is_some());
    let is_replaced = |key: &str| {
        changes.get(key).is_some()
            || KIND_KEYS.contains(&key) && changes_any(KIND_KEYS)
            || TABLE_KEYS.contains(&key) && changes_any(&["states", "steps"])
    };
    let kept = claim.entries().ok()?.iter().filter(|entry| !is_replaced(&entry.0.text));
    Some(Node { content: Content::Table(kept.chain(changes.entries().ok()?).cloned().collect()), span: changes.span })
}

/// A claim that was read before, under other `names`. `None` if it has an error there.
pub(super) fn again(node: &Node, names: &Names, folder: Option<&Path>, inherited: &[Expr]) -> Option<Claim> {
    Reader { folder, has_strays: false }.claim(node, names, inherited, &mut None, &mut Errors::new(Arc::default())).0
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    folder: Option<&'a Path>,
    /// An unknown key may stand for one that the claim lacks, which is then no second error.
    has_strays: bool,
}

impl Reader<'_> {
    /// The claim, and the conditions that its formulas end in. Where they have none, the `inherited` ones apply.
    fn claim(
        self,
        node: &Node,
        names: &Names,
        inherited: &[Expr],
        scopes: &mut Scopes,
        errors: &mut Errors,
    ) -> (Option<Claim>, Vec<Expr>) {
        let digits = errors.note(node.read("digits", |digits| digits.count(limits::MAX_DIGITS))).flatten();
        let within = errors.note(node.read("within", within));
        let conditions = errors.note(node.read("assume", Node::texts));
        let mut provisos = Vec::new();
        let read = self.body(node, names, &mut provisos, errors);
        match read.as_ref().filter(|read| !read.0.is_incomplete).zip(scopes.as_mut()) {
            Some(((setting, _), scopes)) => scopes.push(setting.scope.clone()),
            None => *scopes = None,
        }
        let Some((setting, body)) = read else { return (None, provisos) };
        if provisos.is_empty() && !matches!(body, Some(Body::Figures(_))) {
            provisos = inherited.to_vec();
        }
        let mut assumptions: Vec<_> =
            conditions.iter().flatten().flatten().map(|source| setting.reading(source, errors)).collect();
        assumptions.extend(provisos.iter().map(|proviso| setting.resolved(proviso.clone(), true, errors)));
        let claim = body.zip(all(assumptions)).and_then(|(body, assumptions)| {
            let tolerance = Tolerance { digits, within: within.clone().flatten() };
            let declarations = Declarations::new(Vec::new());
            let claim = Claim {
                scope: setting.scope.clone(),
                declarations,
                assumptions,
                tolerance,
                body,
                other_readings: None,
            };
            let claim = self.completed(claim, &setting, node, errors)?;
            Some(Claim {
                other_readings: Readings::of(&claim, node, names, self.folder, inherited).map(Arc::new),
                ..claim
            })
        });
        (claim.filter(|_| within.is_some() && conditions.is_some()), provisos)
    }

    fn body(
        self,
        node: &Node,
        names: &Names,
        provisos: &mut Vec<Expr>,
        errors: &mut Errors,
    ) -> Option<(Setting, Option<Body>)> {
        let (kind, content) = match kind(node) {
            Ok(found) => found,
            Err(problem) => {
                let is_lacking = KIND_KEYS.iter().all(|key| node.get(key).is_none());
                errors.note_all(Some(problem).filter(|_| !(is_lacking && self.has_strays)));
                return Some((Setting { is_incomplete: true, ..names.setting(&[], errors)? }, None));
            }
        };
        if !["states", "steps"].contains(&kind) {
            return figures::read(node, names, self.folder, errors);
        }
        errors.note_all(
            node.unknown_keys(&[ABOUT_KEYS, SHARED_KEYS, &[kind]].concat(), &format!("a claim with `{kind}`")),
        );
        let setting = names.setting(&[], errors)?;
        let read = if kind == "states" { statement } else { derivation };
        let body = read(content, &setting, provisos, errors);
        Some((setting, body))
    }

    /// The claim with its parameters, if those fit it.
    fn completed(self, mut claim: Claim, setting: &Setting, node: &Node, errors: &mut Errors) -> Option<Claim> {
        let terms = claim.terms().into_iter().chain(claim.assumptions.iter().map(|assumption| &assumption.term));
        claim.declarations = setting.declarations(terms, claim.bound(), errors)?;
        let domain = errors.note(claim.domain())?;
        let problems = match &claim.body {
            Body::Figures(figures) => figures::validate(&claim, figures, &domain, node),
            _ => Vec::from_iter(validate_approximation(&claim, node, kind(node).ok()?.1.span).err()),
        };
        if (self.has_strays || setting.is_incomplete) && !problems.is_empty() {
            return None;
        }
        errors.note_all(problems).filter(|()| !setting.is_incomplete).map(|()| claim)
    }
}

fn kind(node: &Node) -> Result<(&'static str, &Node), Problem> {
    let mut present = KIND_KEYS.iter().filter_map(|&key| Some((key, node.get(key)?)));
    match (present.next(), present.next()) {
        (Some(only), None) => Ok(only),
        (Some((one, _)), Some((other, second))) => {
            Err(Problem::new(format!("a claim has `{one}` or `{other}`, not both"), second.span))
        }
        (None, _) => Err(Problem::new("this claim says nothing to check", node.get("id").unwrap_or(node).span)
            .with_help("give it `states`, or `steps`, or `of` with one of `printed`, `table` and `table_file`")),
    }
}

fn statement(states: &Node, setting: &Setting, provisos: &mut Vec<Expr>, errors: &mut Errors) -> Option<Body> {
    let source = errors.note(states.text())?;
    let (expr, conditions) = setting.parsed(setting.scope.parse_statement(source), source, errors)?;
    provisos.extend(conditions);
    setting.resolved(expr, source.has_latex(), errors).map(Body::Statement)
}

fn derivation(written: &Node, setting: &Setting, provisos: &mut Vec<Expr>, errors: &mut Errors) -> Option<Body> {
    let (mut steps, mut follows_chain) = (Vec::<Option<(Relation, Reading)>>::new(), false);
    for source in errors.note(written.texts())? {
        let Some((line, conditions)) = setting.parsed(setting.scope.parse_steps(&source), &source, errors) else {
            // It may have held any number of steps.
            steps.extend([None, None]);
            continue;
        };
        provisos.extend(conditions);
        let (is_chain, first) = (line.len() > 1, &line[0]);
        let is_new = || steps.iter().all(|step| step.as_ref().is_some_and(|step| step.1.expr != first.expr));
        let problem = match first.relation {
            Some(relation) if steps.is_empty() && relation != Relation::Equal => {
                Some(Problem::new("the first step has none before it to stand in a relation to", source.whole()))
            }
            None if is_chain && follows_chain && is_new() => Some(
                Problem::new("this starts a new equation, and steps are one chain of values", source.whole())
                    .with_help(
                        "start it with `==` if it goes on from the last step, or else make it a claim of its own",
                    ),
            ),
            _ => None,
        };
        steps.extend(errors.note_all(problem).is_none().then_some(None));
        follows_chain = is_chain;
        for step in line {
            let relation = step.relation.unwrap_or(Relation::Equal);
            steps.push(setting.resolved(step.expr, source.has_latex(), errors).map(|reading| (relation, reading)));
        }
    }
    errors.note_all((steps.len() < 2).then(|| Problem::new("a derivation needs at least two steps", written.span)))?;
    all(steps).map(Body::Derivation)
}

fn within(node: &Node) -> Result<Within, Problem> {
    let text = node.text_or_number()?.text;
    Within::read(&text).ok_or_else(|| {
        Problem::new(format!("`{text}` is not a tolerance"), node.span)
            .with_help("\"1%\" is relative, and \"0.001\" is absolute")
    })
}

/// `~=` and `within` come together, so that no tolerance is assumed or ignored.
fn validate_approximation(claim: &Claim, node: &Node, content: Span) -> Result<(), Problem> {
    let has_about = |kind: &TermKind| matches!(kind, TermKind::Chain(_, links) if links.iter().any(|link| link.0 == Relation::About));
    let approximates = claim
        .terms()
        .into_iter()
        .chain(claim.assumptions.iter().map(|assumption| &assumption.term))
        .any(|term| term.any(&|part| has_about(&part.kind)))
        || claim.formulas().iter().any(|formula| formula.relation == Some(Relation::About));
    match (approximates, node.get("within")) {
        (true, None) => Err(Problem::new("`~=` needs a tolerance", content)
            .with_help("add `within = \"1%\"` for a relative one, or `within = \"0.001\"` for an absolute one")),
        // A correction may make an approximation exact, and has no way to take the key away.
        (false, Some(within)) if node.get("correction").is_none() => {
            Err(Problem::new("`within` applies to `~=`, which this claim does not use", within.span))
        }
        _ => Ok(()),
    }
}
