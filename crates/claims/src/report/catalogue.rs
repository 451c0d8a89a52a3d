//! What `list` prints: the names of the language, and which methods cover what.

use ruincheck_crosscheck::{ANY_DIGITS, MethodAbout, Pace};
use ruincheck_syntax::builtin::{AT, Binder, Function, IF, LawName, LawQuantity, MatrixFunction, ModelName, Signature};
use ruincheck_syntax::source::suggestion;

use super::terminal::{Palette, Tone, aligned, joined, wrapped};
use crate::input::InputError;

const SUMMARY_WIDTH: usize = 80;

struct Item {
    name: &'static str,
    call: String,
    meaning: &'static str,
    /// For a quantity of models.
    models: &'static [&'static str],
    methods: Vec<MethodAbout>,
}

impl From<Signature> for Item {
    fn from(Signature { name, parameters, meaning }: Signature) -> Self {
        Self { name, call: format!("{name}({})", parameters.join(", ")), meaning, models: &[], methods: Vec::new() }
    }
}

fn sections() -> [(&'static str, Vec<Item>); 8] {
    fn items<T: Copy>(all: &[T], signature: fn(T) -> Signature) -> Vec<Item> {
        all.iter().map(|&one| signature(one).into()).collect()
    }
    let quantities = ruincheck_models::quantities().map(|quantity| {
        let about = quantity.about();
        let call = format!("{}({})", about.name, [&["m"], about.parameters].concat().join(", "));
        Item { name: about.name, call, meaning: about.meaning, models: about.models, methods: quantity.methods() }
    });
    [
        ("Laws", items(LawName::ALL, LawName::signature)),
        ("Quantities of laws", items(LawQuantity::ALL, LawQuantity::signature)),
        ("Models", items(ModelName::ALL, ModelName::signature)),
        ("Quantities of models", quantities.collect()),
        ("Functions", items(Function::ALL, Function::signature)),
        ("Lists and matrices", items(MatrixFunction::ALL, MatrixFunction::signature)),
        ("Binders", items(Binder::ALL, Binder::signature)),
        ("Choice and substitution", vec![IF.into(), AT.into()]),
    ]
}

/// Everything in brief, or all that is known of one name.
pub fn catalogue(name: Option<&str>, palette: Palette) -> Result<String, InputError> {
    let sections = sections();
    let Some(name) = name else { return Ok(overview(&sections, palette)) };
    let items = || sections.iter().flat_map(|section| &section.1);
    let described: Vec<_> =
        items().filter(|item| item.name == name).map(|item| joined(description(item, items(), palette))).collect();
    if !described.is_empty() {
        return Ok(described.join("\n"));
    }
    let help =
        suggestion(name, items().map(|item| item.name)).unwrap_or_else(|| "`ruincheck list` shows them all".into());
    Err(InputError::General(format!("no law, model, quantity or function is named `{name}`; {help}")))
}

fn overview(sections: &[(&str, Vec<Item>)], palette: Palette) -> String {
    let mut lines = Vec::new();
    for (heading, items) in sections {
        lines.push(palette.paint(Tone::Strong, heading));
        let mut rows = Vec::new();
        for item in items {
            rows.push(vec![item.call.clone(), item.meaning.into()]);
            if !item.methods.is_empty() {
                let methods: Vec<_> = item.methods.iter().map(|method| method.name).collect();
                let summary = format!("of {}, by: {}", item.models.join(", "), methods.join("; "));
                rows.extend(
                    wrapped(&summary, SUMMARY_WIDTH).into_iter().map(|line| vec![String::new(), format!("  {line}")]),
                );
            }
        }
        lines.extend(indented(&rows));
        lines.push(String::new());
    }
    lines.push("`ruincheck list NAME` shows what each method of a quantity covers.".into());
    joined(lines)
}

fn description<'a>(item: &Item, all: impl Iterator<Item = &'a Item>, palette: Palette) -> Vec<String> {
    let mut lines = vec![palette.paint(Tone::Strong, &item.call), format!("  {}", item.meaning)];
    if !item.methods.is_empty() {
        lines.push(format!("  Of {}. Methods on one derivation count as one witness.", item.models.join(", ")));
        lines.extend(item.methods.iter().flat_map(|method| method_lines(method, palette)));
    }
    let quantities: Vec<_> = all
        .filter(|quantity| quantity.models.contains(&item.name))
        .map(|quantity| vec![quantity.call.clone(), quantity.meaning.into()])
        .collect();
    if !quantities.is_empty() {
        lines.extend([String::new(), "Its quantities:".into()]);
        lines.extend(indented(&quantities));
    }
    lines
}

fn method_lines(method: &MethodAbout, palette: Palette) -> [String; 3] {
    let reach = match method.reach {
        ANY_DIGITS => "any number of digits".into(),
        digits => format!("up to {digits} digits"),
    };
    let pace = match method.pace {
        Pace::Fast => "runs at every point",
        Pace::Slow => "runs at a few points, and as a second witness",
    };
    [
        format!("  - {} (derivation: {})", palette.paint(Tone::Strong, method.name), method.derivation),
        format!("      covers {}", method.covers),
        format!("      {reach}; {pace}"),
    ]
}

fn indented(rows: &[Vec<String>]) -> impl Iterator<Item = String> {
    aligned(rows).into_iter().map(|line| format!("  {line}"))
}
