//! How a sheet shows its cells: number formats, conditional formats, raised text, merged cells, and
//! formulas that were never calculated.

use std::collections::{HashMap, HashSet};

use super::format::{self, Condition};
use super::package::{Node, Package};
use super::{Position, damaged};

/// The first and the last cell of a rectangle.
pub(super) type Area = (Position, Position);

#[derive(Default)]
pub(super) struct Display {
    /// The number format of each style.
    codes: Vec<String>,
    styles: HashMap<Position, usize>,
    /// The conditional formats that set a number format, in the order of their priority.
    rules: Vec<Rule>,
    uncalculated: HashSet<Position>,
    /// The texts that have a raised part, with that part written as a power.
    raised: HashMap<Position, String>,
    pub(super) merged: Vec<Area>,
}

#[derive(Default)]
struct Rule {
    areas: Vec<Area>,
    priority: u32,
    code: String,
    /// Empty unless the rule compares the cell itself.
    operator: String,
    operands: Vec<String>,
}

impl Rule {
    /// `None` if that takes a formula to tell.
    fn holds(&self, number: f64) -> Option<bool> {
        let test = |signs: &str, operand: usize| {
            Some(Condition::read(&format!("{signs}{}", self.operands.get(operand)?))?.holds(number))
        };
        match self.operator.as_str() {
            "lessThan" => test("<", 0),
            "lessThanOrEqual" => test("<=", 0),
            "greaterThan" => test(">", 0),
            "greaterThanOrEqual" => test(">=", 0),
            "equal" => test("=", 0),
            "notEqual" => test("<>", 0),
            "between" => Some(test(">=", 0)? && test("<=", 1)?),
            "notBetween" => Some(test("<", 0)? || test(">", 1)?),
            _ => None,
        }
    }
}

/// Gathers the runs of one text.
#[derive(Default)]
struct Runs {
    text: String,
    is_raised: bool,
    has_raised: bool,
    is_inside: bool,
    is_phonetic: bool,
}

impl Runs {
    fn take_in(&mut self, node: &Node) {
        match node.name {
            Some("vertAlign") if node.get("val") == Some("superscript") && !self.text.is_empty() => {
                (self.is_raised, self.has_raised) = (true, true);
                // Two raised runs in a row are one power.
                self.text = self.text.strip_suffix('\0').map_or_else(|| format!("{}^(", self.text), str::to_owned);
            }
            Some("/r") if std::mem::take(&mut self.is_raised) => self.text.push('\0'),
            Some(mark @ ("rPh" | "/rPh")) => self.is_phonetic = mark == "rPh",
            None if self.is_inside && !self.is_phonetic => self.text += node.text,
            _ => {}
        }
        self.is_inside = node.name.map_or(self.is_inside, |name| name == "t");
    }

    /// The text, if some of it is raised.
    fn finish(&mut self) -> Option<String> {
        let Self { text, has_raised, .. } = std::mem::take(self);
        has_raised.then(|| text.replace('\0', ")"))
    }
}

/// The cell that is being read.
#[derive(Default)]
struct Current {
    /// Counted from 1; a row or cell that gives no number follows the last.
    row: u32,
    column: u32,
    kind: String,
    has_formula: bool,
    value: String,
    runs: Runs,
}

impl Display {
    pub(super) fn read(package: &mut Package, sheet: &str) -> Result<Self, String> {
        let (codes, conditional) = number_formats(package)?;
        let (shared, mut is_stale) = (shared_texts(package)?, false);
        package.scan("xl/workbook.xml", |node| is_stale |= matches!(node.get("fullCalcOnLoad"), Some("1" | "true")))?;
        let (mut display, mut cell) = (Self { codes, ..Self::default() }, Current::default());
        let (mut areas, mut rule, mut open, mut is_sound) = (Vec::new(), None, String::new(), true);
        let part = package.sheet_part(sheet)?;
        package.scan(&part, |node| {
            cell.runs.take_in(node);
            match node.name {
                Some("row") => {
                    let row = node.get("r").and_then(|r| r.parse().ok()).unwrap_or(cell.row.saturating_add(1));
                    cell = Current { row, ..Current::default() };
                }
                Some("c") => {
                    let (row, column) =
                        node.get("r").and_then(reference).unwrap_or((cell.row, cell.column.saturating_add(1)));
                    cell = Current { row, column, kind: node.get("t").unwrap_or("n").into(), ..Current::default() };
                    display
                        .styles
                        .extend(node.get("s").and_then(|style| Some((from_zero((row, column)), style.parse().ok()?))));
                }
                Some("f") => cell.has_formula = true,
                Some("/c") => is_sound &= display.take_in(&mut cell, &shared, is_stale).is_some(),
                Some("mergeCell") => display.merged.extend(node.get("ref").and_then(area)),
                Some("conditionalFormatting") => {
                    areas = node.get("sqref").unwrap_or_default().split(' ').filter_map(area).collect()
                }
                Some("cfRule") => {
                    let code = node.get("dxfId").and_then(|id| conditional.get(id.parse::<usize>().ok()?)?.clone());
                    rule = code.map(|code| Rule {
                        areas: areas.clone(),
                        priority: node.get("priority").and_then(|priority| priority.parse().ok()).unwrap_or(0),
                        code,
                        operator: node
                            .get("operator")
                            .filter(|_| node.get("type") == Some("cellIs"))
                            .unwrap_or_default()
                            .into(),
                        operands: Vec::new(),
                    });
                }
                Some("/cfRule") => display.rules.extend(rule.take()),
                None if open == "formula" => rule.iter_mut().for_each(|rule| rule.operands.push(node.text.into())),
                None if open == "v" => cell.value += node.text,
                _ => {}
            }
            if let Some(name) = node.name {
                name.clone_into(&mut open);
            }
        })?;
        display.rules.sort_by_key(|rule| rule.priority);
        if is_sound { Ok(display) } else { Err(damaged("a cell names a text that it lacks")) }
    }

    /// A library that cannot calculate saves a formula with no result or with 0, and then marks the
    /// workbook as stale. An empty text is a result.
    fn take_in(&mut self, cell: &mut Current, shared: &[Option<String>], is_stale: bool) -> Option<()> {
        let position = from_zero((cell.row, cell.column));
        let is_absent =
            if cell.value.is_empty() { cell.kind != "str" } else { is_stale && cell.kind == "n" && cell.value == "0" };
        self.uncalculated.extend((cell.has_formula && is_absent).then_some(position));
        let raised = match cell.kind.as_str() {
            "s" if !cell.value.is_empty() => shared.get(cell.value.parse::<usize>().ok()?)?.clone(),
            _ => cell.runs.finish(),
        };
        self.raised.extend(raised.map(|text| (position, text)));
        Some(())
    }

    /// `None` if it takes a formula to tell.
    pub(super) fn format(&self, position @ (row, column): Position, number: f64) -> Option<&str> {
        let covers = |(first, last): &Area| (first.0..=last.0).contains(&row) && (first.1..=last.1).contains(&column);
        for rule in self.rules.iter().filter(|rule| rule.areas.iter().any(covers)) {
            if rule.holds(number)? {
                return Some(&rule.code);
            }
        }
        Some(self.codes.get(self.styles.get(&position).copied().unwrap_or(0)).map_or(format::GENERAL, String::as_str))
    }

    pub(super) fn lacks_result(&self, position: Position) -> bool {
        self.uncalculated.contains(&position)
    }

    pub(super) fn raised(&self, position: Position) -> Option<&str> {
        self.raised.get(&position).map(String::as_str)
    }
}

/// The number format of each style of cells, and that of each conditional style that has one.
fn number_formats(package: &mut Package) -> Result<(Vec<String>, Vec<Option<String>>), String> {
    let (mut custom, mut codes, mut conditional, mut list) = (HashMap::new(), Vec::new(), Vec::new(), String::new());
    package.scan("xl/styles.xml", |node| match (node.name, node.get("numFmtId").unwrap_or("0")) {
        (Some(name @ ("cellXfs" | "cellStyleXfs" | "dxfs")), _) => list = name.into(),
        (Some("dxf"), _) if list == "dxfs" => conditional.push(None),
        (Some("/dxfs"), _) => list.clear(),
        (Some("numFmt"), id) if list == "dxfs" => {
            conditional.pop();
            conditional.push(Some(node.get("formatCode").unwrap_or(format::built_in(id)).to_owned()));
        }
        (Some("numFmt"), id) => custom.extend(node.get("formatCode").map(|code| (id.to_owned(), code.to_owned()))),
        (Some("xf"), id) if list == "cellXfs" => {
            codes.push(custom.get(id).map_or(format::built_in(id), String::as_str).to_owned());
        }
        _ => {}
    })?;
    Ok((codes, conditional))
}

/// Each of the texts that cells share, if some of it is raised.
fn shared_texts(package: &mut Package) -> Result<Vec<Option<String>>, String> {
    let (mut texts, mut runs) = (Vec::new(), Runs::default());
    package.scan("xl/sharedStrings.xml", |node| match node.name {
        Some("/si") => texts.push(runs.finish()),
        _ => runs.take_in(node),
    })?;
    Ok(texts)
}

fn from_zero((row, column): (u32, u32)) -> Position {
    (row.saturating_sub(1), column.saturating_sub(1))
}

/// `A2:A4`, or one cell.
fn area(name: &str) -> Option<Area> {
    let (first, last) = name.split_once(':').unwrap_or((name, name));
    Some((from_zero(reference(first)?), from_zero(reference(last)?)))
}

/// The row and the column of a name such as `AB12`, counted from 1.
fn reference(name: &str) -> Option<(u32, u32)> {
    let (letters, row) = name.split_at(name.find(|character: char| character.is_ascii_digit())?);
    let push = |column: u32, letter: char| column.checked_mul(26)?.checked_add(letter.to_digit(36)? - 9);
    Some((row.parse().ok()?, letters.chars().try_fold(0, push)?))
}
