//! A repair in words, and as a `correction` table.

use ruincheck_numeric::decimal::exact_text;
use ruincheck_syntax::{Expr, ExprKind, Relation};
use serde_json::{Map, Value, json};

use super::edit::{Action, Edit, Place, Rewriting};
use super::manuscript::{Draft, Manuscript, Origin};
use super::{reading, shape, tidy};
use crate::finding::Repair;
use crate::subject::{Body, Figures, Reading};

/// A small part is shown with what stands around it, up to so many parts.
const CONTEXT_PARTS: usize = 9;
/// A larger one that is kept whole is shown by so many of its first characters.
const QUOTED_PARTS: usize = 40;
const OPENING_CHARACTERS: usize = 32;

pub(super) fn describe(manuscript: &Manuscript, edits: &[&Edit], draft: &Draft) -> Repair {
    let mut repair = Repair { change: String::new(), becomes: Map::new(), spans: Vec::new() };
    let mut changes = Vec::new();
    for edit in edits {
        changes.push(match (&edit.action, &draft.claim.body) {
            (Action::Rewrite(places, rewriting), _) => {
                repair
                    .spans
                    .extend(places.iter().filter_map(|place| Some(place.find(manuscript.trees[place.tree].1)?.span)));
                rewriting_in_words(manuscript, edit.slip, places, rewriting).unwrap_or_else(|| edit.slip.into())
            }
            (action, Body::Figures(figures)) => other_reading(action, figures, &mut repair.becomes),
            _ => edit.slip.into(),
        });
    }
    repair.change = changes.join(", and ");
    if let (Body::Derivation(steps), Body::Derivation(written)) = (&draft.claim.body, &manuscript.claim.body) {
        let step = |(relation, reading): &(Relation, Reading)| match relation {
            Relation::Equal => reading.expr.to_string(),
            _ => format!("{} {}", relation.symbol(), reading.expr),
        };
        repair.becomes.insert("steps".into(), steps.iter().map(step).collect());
        if steps.len() < written.len() {
            repair.change += &format!("; the steps after step {} must then be redone", steps.len());
        }
    }
    for (index, tree) in &draft.trees {
        match (&manuscript.trees[*index].0, &draft.claim.body) {
            (Origin::Definition(definition), _) => {
                insert(&mut repair.becomes, "define", definition.written_key(), tree.to_string())
            }
            (_, Body::Statement(_)) => _ = repair.becomes.insert("states".into(), json!(tree.to_string())),
            (_, Body::Figures(_)) => _ = repair.becomes.insert("of".into(), json!(tree.to_string())),
            (_, Body::Derivation(_)) => {}
        }
    }
    repair
}

fn insert(becomes: &mut Map<String, Value>, table: &str, key: String, text: String) {
    becomes.entry(table).or_insert_with(|| json!({}))[key] = json!(text);
}

fn other_reading(action: &Action, figures: &Figures, becomes: &mut Map<String, Value>) -> String {
    let table = &figures.table;
    match action {
        Action::Values { values, .. } => {
            values.iter().for_each(|(name, value)| insert(becomes, "params", name.to_string(), exact_text(value)));
            match &values[..] {
                [(one, _), (other, _)] => format!("exchange {one} and {other}"),
                _ => values.iter().map(|(name, value)| format!("take {name} = {}", exact_text(value))).collect(),
            }
        }
        Action::ExchangeLists([(one, one_value), (other, other_value)]) => {
            insert(becomes, "params", one.to_string(), other_value.clone());
            insert(becomes, "params", other.to_string(), one_value.clone());
            format!("exchange {one} and {other}")
        }
        Action::ExchangeAxes => {
            let [rows, columns] = [0, 1].map(|axis| &*table.parameters[axis]);
            becomes.extend([("rows".into(), json!(rows)), ("columns".into(), json!(columns))]);
            format!("transpose the grid: read its rows as {rows} and its columns as {columns}")
        }
        _ => {
            let order = reading::square_order(table).unwrap_or(1);
            let headers = table.cells[..order].iter().map(|cell| format!("\t{}", cell.at[1]));
            let mut text = format!("{}\\{}{}\n", table.parameters[0], table.parameters[1], headers.collect::<String>());
            for row in table.cells.chunks(order) {
                let numbers =
                    row.iter().map(|cell| format!("\t{}", cell.printed.as_ref().map_or("-", |printed| &printed.text)));
                text += &format!("{}{}\n", row[0].at[0], numbers.collect::<String>());
            }
            becomes.insert("table".into(), json!(text));
            "transpose the numbers of the grid, and keep its headers".into()
        }
    }
}

fn rewriting_in_words(manuscript: &Manuscript, slip: &str, places: &[Place], rewriting: &Rewriting) -> Option<String> {
    let (origin, root) = &manuscript.trees[places[0].tree];
    let old = places[0].find(root)?;
    let new = rewriting(old)?;
    let parent = places[0].parent().and_then(|parent| parent.find(root));
    let words = if places.iter().any(|place| place.find(root) != Some(old)) {
        format!("exchange {old} and {new}")
    } else if let Some(words) =
        parent.zip(places[0].path.last()).and_then(|(parent, &index)| limit_in_words(parent, index, &new))
    {
        words
    } else if places.len() > 1 {
        format!("write `{}` for each `{old}` ({slip})", tidied(new))
    } else if old.size() > QUOTED_PARTS && shape::all_parts(&new).contains(&old) {
        let opening: String = old.to_string().chars().take(OPENING_CHARACTERS).collect();
        format!("write `{}` around `{opening}…` ({slip})", elided(tidied(new), &tidied(old.clone())))
    } else {
        let shown = context(&places[0], root)?;
        let mut after = shown.find(root)?.clone();
        *Place { tree: 0, path: places[0].path[shown.path.len()..].to_vec() }.find_mut(&mut after)? = new;
        format!("write `{}` for `{}` ({slip})", tidied(after), shown.find(root)?)
    };
    Some(match (origin, &manuscript.claim.body) {
        (Origin::Definition(definition), _) => format!("in the definition of {}, {words}", definition.name),
        (Origin::Formula(index), Body::Derivation(_)) => format!("in step {}, {words}", index + 1),
        _ => words,
    })
}

fn elided(mut expr: Expr, part: &Expr) -> Expr {
    if expr == *part {
        return Expr::name("(…)", expr.span);
    }
    expr.children_mut().into_iter().for_each(|child| *child = elided(child.clone(), part));
    expr
}

fn tidied(mut expr: Expr) -> Expr {
    tidy::tidy(&mut expr);
    expr
}

/// The place itself, or the one around it if it is too small to be found by its text.
fn context(place: &Place, root: &Expr) -> Option<Place> {
    let is_short = |place: &Place| {
        place.find(root).is_some_and(|expr| expr.size() <= CONTEXT_PARTS && !matches!(expr.kind, ExprKind::Chain(..)))
    };
    let is_tiny = place.find(root)?.size() < 3;
    Some(place.parent().filter(|parent| is_tiny && is_short(parent)).unwrap_or_else(|| place.clone()))
}

/// "start the sum at k = 0".
fn limit_in_words(parent: &Expr, index: usize, new: &Expr) -> Option<String> {
    let ExprKind::Call(name, arguments) = &parent.kind else { return None };
    let noun =
        [("sum", "sum"), ("prod", "product"), ("integral", "integral")].into_iter().find(|noun| noun.0 == &**name)?.1;
    let verb = ["start", "end"].get(index.checked_sub(2)?)?;
    Some(format!("{verb} the {noun} at {} = {}", arguments[1].value, tidied(new.clone())))
}
