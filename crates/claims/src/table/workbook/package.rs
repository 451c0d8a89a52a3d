//! The XML parts inside a workbook, as far as they tell how each cell is shown.

use std::collections::HashMap;
use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use ruincheck_numeric::limits::MAX_UNPACKED_BYTES;
use zip::ZipArchive;

use super::damaged;

pub(super) struct Package<'a>(ZipArchive<Cursor<&'a [u8]>>);

/// An element as it opens. Text is a node without a name, and the end of an element has a `/` before its name.
pub(super) struct Node<'a> {
    pub(super) name: Option<&'a str>,
    attributes: HashMap<String, String>,
    pub(super) text: &'a str,
}

impl Node<'_> {
    pub(super) fn get(&self, key: &str) -> Option<&str> {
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

    pub(super) fn sheet_part(&mut self, sheet: &str) -> Result<String, String> {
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

    /// A part that the workbook lacks has no nodes.
    pub(super) fn scan(&mut self, part: &str, mut visit: impl FnMut(&Node)) -> Result<(), String> {
        if self.0.index_for_name(part).is_none() {
            return Ok(());
        }
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(self.0.by_name(part).map_err(damaged)?));
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) | Event::Empty(element) => {
                    let name = str::from_utf8(element.local_name().into_inner()).map_err(damaged)?;
                    visit(&Node { name: Some(name), attributes: attributes(&element), text: "" });
                }
                Event::End(element) => {
                    let name = format!("/{}", str::from_utf8(element.local_name().into_inner()).map_err(damaged)?);
                    visit(&Node { name: Some(&name), attributes: HashMap::new(), text: "" });
                }
                Event::Text(text) => {
                    visit(&Node { name: None, attributes: HashMap::new(), text: &text.decode().map_err(damaged)? })
                }
                Event::GeneralRef(entity) => {
                    let written = format!("&{};", entity.decode().map_err(damaged)?);
                    let text = quick_xml::escape::unescape(&written).map_err(damaged)?;
                    visit(&Node { name: None, attributes: HashMap::new(), text: &text });
                }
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
