//! Text files as editors and spreadsheets save them.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use ruincheck_numeric::limits::MAX_FILE_BYTES;

use super::input::{Document, InputError};

/// The path as reports show it.
pub fn shown_path(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The content of a regular file that is within the size limit.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let refuse = |cause: &dyn std::fmt::Display| unreadable(path, cause);
    // Opening a named pipe would wait for ever, so the kind is asked for first.
    let metadata = path.metadata().map_err(|error| refuse(&error))?;
    if !metadata.is_file() {
        return Err(refuse(&if metadata.is_dir() { "it is a folder" } else { "it is not a regular file" }));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| refuse(&error))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(refuse(&format!("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Decodes a file, and ends each of its lines with `\n`.
pub fn read_text(path: &Path) -> Result<Document, InputError> {
    let text = decode(&read_bytes(path)?).map_err(|cause| unreadable(path, &cause))?;
    Ok(Document { name: shown_path(path), text })
}

pub(super) fn unreadable(path: &Path, cause: &dyn std::fmt::Display) -> InputError {
    InputError::General(format!("cannot read {}: {cause}", shown_path(path)))
}

/// A warning, if the file has letters that depend on which code page it was saved in.
pub(super) fn doubt(path: &Path) -> Option<String> {
    let bytes = read_bytes(path).ok()?;
    if marked(&bytes).is_some() || str::from_utf8(&bytes).is_ok() || bytes.contains(&0) {
        return None;
    }
    let words = bytes.split(u8::is_ascii_whitespace).filter(|word| str::from_utf8(word).is_err());
    let is_foreign = |character: char| character.is_alphabetic() && !character.is_ascii();
    let word: String = words.map(unmarked).find(|word| word.contains(is_foreign))?.chars().take(40).collect();
    Some(format!("the file is not UTF-8, and Windows-1252 gives `{word}`; if that is garbled, save the file as UTF-8"))
}

/// Windows-1252, unless most of what is not ASCII is UTF-8, and only stray bytes were pasted in.
fn unmarked(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let sound = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii()).count();
    if sound < bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum::<usize>() {
        return legacy(bytes).into();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

/// The encoding that the bytes show by themselves, and the length of its mark.
fn marked(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)))
}

/// UTF-8 or UTF-16, and Windows-1252 for what is neither.
pub(super) fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("it is in UTF-32; save it as UTF-8".into());
    }
    let text = match marked(bytes) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| format!("it starts as {} text, but is damaged or binary", encoding.name()))?,
        None => str::from_utf8(bytes).map_or_else(|_| unmarked(bytes).into(), Into::into),
    };
    if text.contains('\0') {
        return Err("it is a binary file, not text".into());
    }
    // Some programs add a second byte-order mark, and DOS programs an end-of-file mark.
    Ok(text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A').replace("\r\n", "\n").replace('\r', "\n"))
}

/// Text that is mostly ASCII has, in UTF-16, a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let mostly_zero =
        |offset| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len() / 4;
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let saved = [
            "\u{FEFF}u\r\n2 × 3\r\n".into(),
            b"u\r2 \xD7 3\r\x1A".to_vec(),
            utf16("\u{FEFF}u\r\n2 × 3\r\n", u16::to_le_bytes),
            utf16("u\n2 × 3\n", u16::to_le_bytes),
            utf16("u\n2 × 3\n", u16::to_be_bytes),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap(), "u\n2 × 3\n");
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_of_a_file_in_utf8() {
        assert_eq!(decode(&["λ größe caf".as_bytes(), b"\xE9"].concat()).unwrap(), "λ größe café");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert!(decode(b"\x7FELF\x02\x01\x01\0\0\0\0\0").unwrap_err().contains("binary"));
        assert!(decode(b"\xEF\xBB\xBFu\xFF").unwrap_err().contains("damaged"));
        assert!(matches!(read_text(Path::new(".")), Err(InputError::General(cause)) if cause.contains("folder")));
    }
}
