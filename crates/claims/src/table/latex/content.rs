//! One cell of a LaTeX table, without the commands that only dress it.

use super::ENVIRONMENTS;
use crate::table::asides::is_plain_unit;

/// The widest span of a `\multicolumn`, and the tallest of a `\multirow`.
const WIDEST_SPAN: isize = 1000;

/// Passes the `*` and `[2pt]` that may follow the end of a row.
pub(super) fn without_spacing(text: &str) -> &str {
    let text = text.strip_prefix('*').unwrap_or(text);
    // `[1, 2]` at the start of the next row is a list.
    let is_length = |rest: &&str| text[..text.len() - rest.len()].contains(char::is_alphabetic);
    without_option(text.trim_start_matches(' '), ['[', ']']).filter(is_length).unwrap_or(text)
}

fn without_option(text: &str, [open, close]: [char; 2]) -> Option<&str> {
    let inner = text.strip_prefix(open)?;
    let (length, _) = inner.char_indices().take(400).find(|&(_, character)| character == close)?;
    Some(&inner[length + 1..])
}

/// The inside of the next group in braces, after any options, and the text that follows it.
pub(super) fn argument(text: &str) -> (&str, &str) {
    let mut text = text.trim_start();
    while let Some(rest) = without_option(text, ['[', ']']).or_else(|| without_option(text, ['(', ')'])) {
        text = rest.trim_start();
    }
    if let Some(rest) = text.strip_prefix(['*', '=']) {
        return ("*", rest);
    }
    let Some(inner) = text.strip_prefix('{') else { return ("", text) };
    let mut depth = 1;
    let close = inner.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    });
    close.map_or((inner, ""), |close| (&inner[..close], &inner[close + 1..]))
}

pub(super) struct Content {
    pub(super) text: String,
    pub(super) columns: usize,
    /// Negative for a cell that reaches upwards.
    pub(super) rows: isize,
}

impl Content {
    pub(super) fn of(raw: &str) -> Self {
        let mut content = Self { text: String::new(), columns: 1, rows: 1 };
        // The texts that are still to be read, the next one last.
        let mut pending = vec![raw];
        while let Some(text) = pending.pop() {
            let Some((before, command)) = text.split_once('\\') else {
                content.text += text;
                continue;
            };
            content.text += before;
            let letters = command.find(|character: char| !character.is_ascii_alphabetic()).unwrap_or(command.len());
            let (name, rest) =
                command.split_at(if letters > 0 { letters } else { command.chars().next().map_or(0, char::len_utf8) });
            pending.extend(content.command(name, rest).into_iter().rev());
        }
        content.text = unbraced(content.text.replace('~', " ").trim()).into();
        content
    }

    /// Takes in one command, and returns the texts to go on with.
    fn command<'a>(&mut self, name: &str, rest: &'a str) -> [&'a str; 2] {
        let skip = |count| (0..count).fold(rest, |rest, _| argument(rest).1);
        let span = || argument(rest).0.trim().parse().unwrap_or(1).clamp(-WIDEST_SPAN, WIDEST_SPAN);
        match name {
            "hline" | "bf" | "it" | "rm" | "em" | "bfseries" | "itshape" | "boldmath" | "tiny" | "scriptsize"
            | "small" | "footnotesize" | "normalsize" | "centering" | "raggedleft" | "raggedright"
            | "arraybackslash" | "hfill" | "hfil" | "displaystyle" | "quad" | "qquad" | "strut" | "relax"
            | "morecmidrules" | "newpage" | "endhead" | "endfirsthead" | "endfoot" | "endlastfoot" => ["", rest],
            "toprule" | "midrule" | "bottomrule" | "addlinespace" => ["", without_spacing(rest)],
            "hdashline" | "pagebreak" | "nopagebreak" | "footnotemark" => {
                ["", without_option(rest, ['[', ']']).unwrap_or(rest)]
            }
            "cline" | "cmidrule" | "cdashline" | "hhline" | "noalign" | "rowcolor" | "cellcolor" | "color"
            | "arrayrulecolor" | "phantom" | "hphantom" | "vphantom" | "hspace" | "vspace" | "label" | "caption"
            | "footnote" | "tnote" | "Xhline" | "rowfont" | "end" => ["", argument(rest.trim_start_matches('*')).1],
            "begin" => {
                let arguments =
                    ENVIRONMENTS.iter().find(|known| known.0 == argument(rest).0).map_or(1, |known| known.1);
                ["", skip(1 + arguments)]
            }
            "rule" => ["", skip(2)],
            "specialrule" => ["", skip(3)],
            "textbf" | "textit" | "textrm" | "emph" | "text" | "mbox" | "mathbf" | "mathrm" | "bm" | "boldsymbol"
            | "underline" | "textsf" | "texttt" | "textsc" | "mathit" | "ensuremath" | "makecell" | "thead"
            | "shortstack" | "si" | "unit" => argument(rest).into(),
            "textcolor" | "rotatebox" | "parbox" => argument(skip(1)).into(),
            "num" | "tablenum" | "SI" | "qty" => {
                let (number, after) = argument(rest);
                self.text += &siunitx_number(number);
                if name.ends_with("num") {
                    return ["", after];
                }
                let (unit, after) = argument(after);
                self.text += siunitx_unit(unit);
                ["", after]
            }
            "percent" | "textpercent" => ["%", rest],
            "permille" | "textperthousand" => ["‰", rest],
            "textsuperscript" => {
                self.text.extend(["^(", argument(rest).0, ")"]);
                ["", skip(1)]
            }
            "texttimes" => ["×", rest],
            "multicolumn" => {
                self.columns = span().max(1).unsigned_abs();
                argument(skip(2)).into()
            }
            "multirow" => {
                self.rows = span();
                argument(skip(2)).into()
            }
            "diagbox" | "backslashbox" => {
                self.text.extend([argument(rest).0, r" \ "]);
                argument(skip(1)).into()
            }
            "\\" | "newline" => [" ", rest],
            "(" | ")" => ["$", rest],
            "textendash" | "textemdash" | "textminus" => ["-", rest],
            "_" => ["_", rest],
            _ => {
                self.text.extend(["\\", name]);
                ["", rest]
            }
        }
    }
}

/// siunitx needs braces around a cell that is no number.
fn unbraced(text: &str) -> &str {
    match argument(text) {
        (inner, "") if text.starts_with('{') && text.ends_with('}') => inner.trim(),
        _ => text,
    }
}

/// To siunitx a comma is a decimal mark, and `e-3` a power of ten.
fn siunitx_number(number: &str) -> String {
    let number = number.trim().replace(r"\,", " ").replace(',', ".");
    if number.starts_with(['e', 'E']) { format!("1{number}") } else { number }
}

/// What is left of a unit. One that may scale its number stays, so that the cell is refused.
fn siunitx_unit(unit: &str) -> &str {
    match unit.trim() {
        r"\percent" | r"\%" | r"\percent\per\year" => "%",
        r"\permille" => "‰",
        _ if is_plain_unit(unit) => "",
        _ => unit,
    }
}
