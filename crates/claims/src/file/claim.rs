//! One `[[claim]]`, and its correction.

use std::path::Path;
use std::sync::Arc;

use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::limits;
use ruincheck_syntax::{Expr, Problem, Relation, Scope, SourceText, Span, TermKind};

use super::names::Names;
use super::node::{Content, Node};
use super::{Fault, Readings, figures};
use crate::finding::Verdict;
use crate::input::Warning;
use crate::subject::{Body, Claim, Reading, Tolerance, Within};
use crate::units;

const ABOUT_KEYS: &[&str] = &["id", "cite", "note", "expect", "correction"];
const SHARED_KEYS: &[&str] = &["params", "define", "macros", "assume", "digits", "within"];
/// Each kind of claim has just one of these.
const KIND_KEYS: &[&str] = &["states", "steps", "printed", "table", "table_file"];
const TABLE_KEYS: &[&str] = &["of", "rows", "columns", "column", "sheet", "simulated"];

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
}

/// `folder` is where the claim file lies, if it lies anywhere.
pub(super) fn entry(node: &Node, file_names: &Names, folder: Option<&Path>) -> Result<Entry, Fault> {
    node.with_keys(&[ABOUT_KEYS, SHARED_KEYS, KIND_KEYS, TABLE_KEYS].concat(), "a claim")?;
    let id = node.get("id").ok_or_else(|| Problem::new("this claim has no `id`", node.span))?;
    if id.text()?.text.trim().is_empty() {
        return Err(Problem::new("an `id` may not be empty", id.span).into());
    }
    let names = file_names.under(node)?;
    let (claim, provisos) = claim(node, &names, folder, &[])?;
    let correction = match node.get("correction") {
        Some(written) => {
            let changes = changes(written, node)?;
            let inherited = if changes.get("assume").is_some() { &[] } else { provisos.as_slice() };
            Some(self::claim(&mended(node, &changes)?, &names.under(&changes)?, folder, inherited)?.0)
        }
        None => None,
    };
    let with_units = claim.declarations.domain(&claim.terms(), &[], &[]).or_else(|_| claim.domain())?;
    Ok(Entry {
        id: id.text()?.text.clone(),
        span: id.span,
        cite: node.string("cite")?,
        note: node.string("note")?,
        expect: node.read("expect", expectation)?.unwrap_or(Verdict::Confirmed),
        unit_mismatches: units::mismatches(&claim.terms(), &with_units)?,
        warnings: Vec::new(),
        claim,
        correction,
    })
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
fn changes(correction: &Node, claim: &Node) -> Result<Node, Problem> {
    if let Content::Text(_) = correction.content {
        let key = SourceText::at(if claim.get("of").is_some() { "of" } else { "states" }, correction.span.start);
        return Ok(Node { content: Content::Table(vec![(key, correction.clone())]), span: correction.span });
    }
    correction.with_keys(&[SHARED_KEYS, KIND_KEYS, TABLE_KEYS].concat(), "a correction").cloned()
}

fn mended(claim: &Node, changes: &Node) -> Result<Node, Problem> {
    let changes_any = |keys: &[&str]| keys.iter().any(|key| changes.get(key).is_some());
    let is_replaced = |key: &str| {
        changes.get(key).is_some()
            || KIND_KEYS.contains(&key) && changes_any(KIND_KEYS)
            || TABLE_KEYS.contains(&key) && changes_any(&["states", "steps"])
    };
    let kept = claim.entries()?.iter().filter(|entry| !is_replaced(&entry.0.text));
    Ok(Node { content: Content::Table(kept.chain(changes.entries()?).cloned().collect()), span: changes.span })
}

/// The claim, and the conditions that its formulas end in. Where they have none, the `inherited` ones apply.
pub(super) fn claim(
    node: &Node,
    names: &Names,
    folder: Option<&Path>,
    inherited: &[Expr],
) -> Result<(Claim, Vec<Expr>), Fault> {
    let (kind, content) = kind(node)?;
    let (scope, body, provisos) = if ["states", "steps"].contains(&kind) {
        node.with_keys(&[ABOUT_KEYS, SHARED_KEYS, &[kind]].concat(), &format!("a claim with `{kind}`"))?;
        let scope = names.scope(&[])?;
        let (body, provisos) =
            if kind == "states" { statement(content, &scope)? } else { derivation(content, &scope)? };
        (scope, body, if provisos.is_empty() { inherited.to_vec() } else { provisos })
    } else {
        let (scope, body) = figures::read(node, names, folder)?;
        (scope, body, Vec::new())
    };
    let conditions = node.read("assume", Node::texts)?.unwrap_or_default();
    let trailing = provisos.iter().map(|proviso| Reading::new(proviso.clone(), true, &scope));
    let assumptions = conditions.iter().map(|source| reading(source, &scope)).chain(trailing);
    let assumptions = assumptions.collect::<Result<_, Problem>>()?;
    let digits = node.read("digits", |digits| digits.count(limits::MAX_DIGITS))?;
    let tolerance = Tolerance { digits, within: node.read("within", within)? };
    let claim =
        Claim { declarations: names.declarations(&scope)?, scope, assumptions, tolerance, body, other_readings: None };
    claim.domain()?;
    match claim.body {
        Body::Figures(_) => figures::validate(&claim, node)?,
        _ => validate_approximation(&claim, node, content.span)?,
    }
    let other_readings = Readings::of(&claim, node, names, folder, inherited).map(Arc::new);
    Ok((Claim { other_readings, ..claim }, provisos))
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

pub(super) fn reading(source: &SourceText, scope: &Scope) -> Result<Reading, Problem> {
    Reading::new(scope.parse(source)?, source.has_latex(), scope)
}

fn statement(states: &Node, scope: &Scope) -> Result<(Body, Vec<Expr>), Problem> {
    let source = states.text()?;
    let (expr, provisos) = scope.parse_statement(source)?;
    Ok((Body::Statement(Reading::new(expr, source.has_latex(), scope)?), provisos))
}

fn derivation(written: &Node, scope: &Scope) -> Result<(Body, Vec<Expr>), Problem> {
    let mut provisos = Vec::new();
    let (mut steps, mut follows_chain) = (Vec::<(Relation, Reading)>::new(), false);
    for source in written.texts()? {
        let (line, conditions) = scope.parse_steps(&source)?;
        provisos.extend(conditions);
        let (is_chain, first) = (line.len() > 1, &line[0]);
        match first.relation {
            Some(relation) if steps.is_empty() && relation != Relation::Equal => {
                return Err(Problem::new(
                    "the first step has none before it to stand in a relation to",
                    source.whole(),
                ));
            }
            None if is_chain && follows_chain && steps.iter().all(|step| step.1.expr != first.expr) => {
                return Err(Problem::new(
                    "this starts a new equation, and steps are one chain of values",
                    source.whole(),
                )
                .with_help("start it with `==` if it goes on from the last step, or else make it a claim of its own"));
            }
            _ => follows_chain = is_chain,
        }
        for step in line {
            let relation = step.relation.unwrap_or(Relation::Equal);
            steps.push((relation, Reading::new(step.expr, source.has_latex(), scope)?));
        }
    }
    if steps.len() < 2 {
        return Err(Problem::new("a derivation needs at least two steps", written.span));
    }
    Ok((Body::Derivation(steps), provisos))
}

fn within(node: &Node) -> Result<Within, Problem> {
    let text = node.text_or_number()?.text;
    let percentage = text.trim().strip_suffix('%');
    match parse_decimal(percentage.unwrap_or(&text).trim()).filter(|size| *size >= 0) {
        Some(size) if percentage.is_some() => Ok(Within::Relative(size / 100)),
        Some(size) => Ok(Within::Absolute(size)),
        None => Err(Problem::new(format!("`{text}` is not a tolerance"), node.span)
            .with_help("\"1%\" is relative, and \"0.001\" is absolute")),
    }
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
