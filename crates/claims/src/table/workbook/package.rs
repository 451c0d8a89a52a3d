//! The XML parts inside a workbook, as far as they tell how each cell is formatted.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use ruincheck_numeric::limits::MAX_UNPACKED_BYTES;
use zip::ZipArchive;

use super::{Position, damaged, format};

pub(super) struct Package<'a>(ZipArchive<Cursor<&'a [u8]>>);

#[derive(Default)]
pub(super) struct Styles {
    /// The number format of each style.
    codes: Vec<String>,
    cells: HashMap<Position, usize>,
    /// The formulas that were saved without ever being calculated.
    uncalculated: HashSet<Position>,
}

impl Styles {
    pub(super) fn format(&self, position: Position) -> &str {
        self.codes.get(self.cells.get(&position).copied().unwrap_or(0)).map_or(format::GENERAL, String::as_str)
    }

    pub(super) fn lacks_result(&self, position: Position) -> bool {
        self.uncalculated.contains(&position)
    }
}

/// An element as it opens, or with `None` for its name, text inside the last that opened.
struct Node<'a> {
    name: Option<&'a str>,
    attributes: HashMap<String, String>,
}

impl Node<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        self.attributes.get(key).map(String::as_str)
    }
}

impl<'a> Package<'a> {
    /// Unpacks everything once, to nowhere: the sizes that an archive declares may be false.
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut room = MAX_UNPACKED_BYTES;
        for index in 0..archive.len() {
            let mut part = archive.by_index(index).map_err(damaged)?.take(room + 1);
            let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
            let too_large = || format!("it unpacks to more than the limit of {} MiB", MAX_UNPACKED_BYTES >> 20);
            room = room.checked_sub(size).ok_or_else(too_large)?;
        }
        if archive.index_for_name("xl/workbook.xml").is_none() {
            return Err("it is an archive, but not an xlsx workbook; save the table as .xlsx or CSV".into());
        }
        Ok(Self(archive))
    }

    pub(super) fn styles(&mut self, sheet: &str) -> Result<Styles, String> {
        let mut styles = Styles { codes: self.number_formats()?, ..Styles::default() };
        let part = self.sheet_part(sheet)?;
        let (mut row, mut column, mut is_value) = (0_u32, 0_u32, false);
        self.scan(&part, |node| {
            // Rows and columns are counted from 1 here; one that gives no number follows the last.
            match node.name {
                Some("row") => {
                    (row, column) = (node.get("r").and_then(|r| r.parse().ok()).unwrap_or(row.saturating_add(1)), 0)
                }
                Some("c") => {
                    (row, column) = node.get("r").and_then(reference).unwrap_or((row, column.saturating_add(1)))
                }
                _ => {}
            }
            let position = (row.saturating_sub(1), column.saturating_sub(1));
            match node.name {
                Some("c") => styles.cells.extend(node.get("s").and_then(|style| Some((position, style.parse().ok()?)))),
                Some("f") => styles.uncalculated.extend([position]),
                None if is_value => drop(styles.uncalculated.remove(&position)),
                _ => {}
            }
            is_value = node.name == Some("v");
        })?;
        Ok(styles)
    }

    fn number_formats(&mut self) -> Result<Vec<String>, String> {
        const PART: &str = "xl/styles.xml";
        let (mut custom, mut codes, mut is_for_cells) = (HashMap::new(), Vec::new(), false);
        if self.0.index_for_name(PART).is_some() {
            self.scan(PART, |node| match (node.name, node.get("numFmtId").unwrap_or("0")) {
                (Some("numFmt"), id) => {
                    custom.extend(node.get("formatCode").map(|code| (id.to_owned(), code.to_owned())))
                }
                (Some(list @ ("cellXfs" | "cellStyleXfs")), _) => is_for_cells = list == "cellXfs",
                (Some("xf"), id) if is_for_cells => {
                    codes.push(custom.get(id).map_or(format::built_in(id), String::as_str).to_owned());
                }
                _ => {}
            })?;
        }
        Ok(codes)
    }

    fn sheet_part(&mut self, sheet: &str) -> Result<String, String> {
        let id = self.look_up("xl/workbook.xml", ("name", sheet), "id")?;
        let target = self.look_up("xl/_rels/workbook.xml.rels", ("Id", &id), "Target")?;
        Ok(format!("xl/{}", target.trim_start_matches('/').trim_start_matches("xl/")))
    }

    /// The attribute `wanted` of the first element whose attribute `key` is `value`.
    fn look_up(&mut self, part: &str, (key, value): (&str, &str), wanted: &str) -> Result<String, String> {
        let mut found = None;
        self.scan(part, |node| {
            if found.is_none() && node.get(key) == Some(value) {
                found = node.get(wanted).map(String::from);
            }
        })?;
        found.ok_or_else(|| damaged(format!("{part} lacks `{value}`")))
    }

    fn scan(&mut self, part: &str, mut visit: impl FnMut(&Node)) -> Result<(), String> {
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(self.0.by_name(part).map_err(damaged)?));
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) | Event::Empty(element) => {
                    let name = str::from_utf8(element.local_name().into_inner()).map_err(damaged)?;
                    visit(&Node { name: Some(name), attributes: attributes(&element) });
                }
                Event::Text(_) => visit(&Node { name: None, attributes: HashMap::new() }),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

fn attributes(element: &BytesStart) -> HashMap<String, String> {
    let pair = |attribute: quick_xml::events::attributes::Attribute| {
        let key = str::from_utf8(attribute.key.local_name().into_inner()).ok()?.to_owned();
        Some((key, quick_xml::escape::unescape(str::from_utf8(&attribute.value).ok()?).ok()?.into_owned()))
    };
    element.attributes().with_checks(false).flatten().filter_map(pair).collect()
}

/// The row and the column of a name such as `AB12`, counted from 1.
fn reference(name: &str) -> Option<(u32, u32)> {
    let (letters, row) = name.split_at(name.find(|character: char| character.is_ascii_digit())?);
    let push = |column: u32, letter: char| column.checked_mul(26)?.checked_add(letter.to_digit(36)? - 9);
    Some((row.parse().ok()?, letters.chars().try_fold(0, push)?))
}
