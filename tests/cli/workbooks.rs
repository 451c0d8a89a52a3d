use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::tables::{check_file, outcomes};

/// Style 1 shows three decimals, 2 a whole percentage, 3 a date, and 4 one decimal.
const STYLES: &str = r#"<styleSheet>
    <numFmts><numFmt numFmtId="164" formatCode="0.000"/><numFmt numFmtId="165" formatCode="0.0"/></numFmts>
    <cellStyleXfs><xf numFmtId="2"/></cellStyleXfs>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="9"/><xf numFmtId="14"/><xf numFmtId="165"/></cellXfs>
    </styleSheet>"#;

/// A sheet from rows such as `1 0.5@2`, where `@2` is a style and `=A1` a formula without a result.
fn sheet(rows: &[&str]) -> String {
    let cell = |row: usize, (column, cell): (char, &str)| {
        let (value, style) = cell.split_once('@').unwrap_or((cell, "0"));
        let content = match value.strip_prefix('=') {
            Some(formula) => format!("><f>{formula}</f><v/>"),
            None if value.parse::<f64>().is_ok() => format!("><v>{value}</v>"),
            None => format!(" t=\"inlineStr\"><is><t>{value}</t></is>"),
        };
        format!("<c r=\"{column}{row}\" s=\"{style}\"{content}</c>")
    };
    let row = |(row, cells): (usize, &&str)| {
        format!(
            "<row r=\"{row}\">{}</row>",
            ('B'..).zip(cells.split(' ')).map(|one| cell(row, one)).collect::<String>()
        )
    };
    format!("<worksheet><sheetData>{}</sheetData></worksheet>", (2..).zip(rows).map(row).collect::<String>())
}

fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    let each = |line: fn(&str) -> String| sheets.iter().map(|(name, _)| line(name)).collect::<String>();
    let names = each(|name| format!(r#"<sheet name="{name}" r:id="{name}"/>"#));
    let links = each(|name| format!(r#"<Relationship Id="{name}" Target="worksheets/{name}.xml"/>"#));
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |path: &str, content: &str| {
        archive.start_file(format!("xl/{path}"), SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    };
    add("workbook.xml", &format!("<workbook><sheets>{names}</sheets><calcPr fullCalcOnLoad=\"1\"/></workbook>"));
    add("_rels/workbook.xml.rels", &format!("<Relationships>{links}</Relationships>"));
    add("styles.xml", STYLES);
    for (name, content) in sheets {
        add(&format!("worksheets/{name}.xml"), content);
    }
    archive.finish().unwrap().into_inner()
}

fn one_sheet(rows: &[&str]) -> Vec<u8> {
    workbook(&[("Data", sheet(&[&["Reciprocals", "λ u printed"], rows].concat())), ("Notes", sheet(&["Read me"]))])
}

#[test]
fn the_number_format_gives_the_printed_digits() {
    let run = check_file(one_sheet(&["1 3 0.3", "1 3 0.3@1", "1 3 0.3349@2"]), "");
    let printed = [0, 1, 2].map(|cell| run.claim("t")["cells"][cell]["printed"].clone());
    assert_eq!(printed, ["0.3", "0.300", "33%"]);
    let statuses: Vec<_> = outcomes(run).into_iter().map(|(_, status)| status).collect();
    assert_eq!(statuses, ["agrees", "disagrees", "agrees"]);
}

#[test]
fn a_coordinate_is_the_stored_number_and_not_its_display() {
    assert_eq!(check_file(one_sheet(&["0.125@4 1 8@1"]), "").exits(0).claim("t")["cells"][0]["at"]["lambda"], "0.125");
}

#[test]
fn one_of_several_sheets_must_be_named() {
    let table = |row| sheet(&["lambda u printed", row]);
    let both = workbook(&[("Wrong", table("1 1 7")), ("Right", table("1 1 1"))]);
    check_file(&both, "").refuses("`Wrong`, `Right`; pick one");
    check_file(&both, "sheet = 'Right'").exits(0);
    check_file(&both, "sheet = 'Other'").refuses("no sheet `Other`");
}

#[test]
fn a_cell_without_a_number_is_named() {
    check_file(one_sheet(&["1 1 45000@3"]), "").refuses("sheet `Data`, cell D4: `a date or a time`");
    check_file(one_sheet(&["1 1 =B4"]), "").refuses("a formula saved without its result");
}

#[test]
fn a_formula_may_give_an_empty_text_but_not_the_zero_of_a_workbook_never_calculated() {
    let with =
        |cell: &str| workbook(&[("Data", sheet(&["λ u printed", "1 1 1", "1 2 =B4"]).replace("><f>B4</f><v/>", cell))]);
    check_file(with(" t=\"str\"><f>B4</f><v></v>"), "").exits(0).prints("missing");
    check_file(with("><f>B4</f><v>0.5</v>"), "").exits(0);
    check_file(with("><f>B4</f><v>0</v>"), "").refuses("cell D4: this is a formula saved without its result");
}

#[test]
fn a_damaged_or_swollen_workbook_is_refused() {
    let sound = one_sheet(&["1 1 1"]);
    check_file(&sound[..sound.len() / 2], "").refuses("not a sound xlsx workbook");
    check_file(workbook(&[("Data", " ".repeat(129 << 20))]), "").refuses("unpacks to more than the limit");
}
