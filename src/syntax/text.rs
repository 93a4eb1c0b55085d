//! Bytes to text, however an editor saved them. Every file that a user writes comes through here.

#[cfg(feature = "cli")]
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The largest file that is read.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// The text of a file; see [`decode`].
pub fn read_file(path: &Path) -> io::Result<String> {
    decode(&read_bytes(File::open(path)?)?)
}

/// All of `source`, unless that is more than [`MAX_FILE_BYTES`].
pub fn read_bytes(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(invalid(format!("larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

/// The library alone takes only UTF-8.
#[cfg(not(feature = "cli"))]
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    str::from_utf8(bytes).map(clean).map_err(|_| invalid("this is not UTF-8".into()))
}

/// Takes UTF-8, UTF-16 and Windows-1252, and gives [`clean`] text.
#[cfg(feature = "cli")]
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(invalid("this is UTF-32; save it as UTF-8".into()));
    }
    let text = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| invalid(format!("damaged {} text", encoding.name())))?,
        None => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(error) if has_utf8_letters(bytes) => {
                let line = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
                let cause = "mixes UTF-8 with another encoding; save the file as UTF-8";
                return Err(invalid(format!("line {line} {cause}")));
            }
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    if text.contains('\0') {
        return Err(invalid("not a text file: it holds a zero byte".into()));
    }
    Ok(clean(&text))
}

/// With no byte-order mark, `\n` for every line ending and a plain space for every no-break one.
pub fn clean(text: &str) -> String {
    // Files joined end to end have marks in the middle, and DOS ends a file with Ctrl-Z.
    let mut chars = text.trim_end_matches('\u{1a}').chars().filter(|&c| c != '\u{feff}').peekable();
    let mut clean = String::with_capacity(text.len());
    while let Some(c) = chars.next() {
        match c {
            '\r' if matches!(chars.peek(), Some('\n')) => {}
            '\r' => clean.push('\n'),
            '\u{a0}' | '\u{2007}' | '\u{202f}' => clean.push(' '),
            _ => clean.push(c),
        }
    }
    clean
}

/// Programs are mostly ASCII, so in UTF-16 most second bytes, or most first ones, are zero.
#[cfg(feature = "cli")]
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let units = bytes.chunks_exact(2).take(256);
    let mostly_zero =
        |at: usize| 2 * units.clone().filter(|unit| unit[at] == 0).count() > units.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some((UTF_16BE, 0)),
        (false, true) => Some((UTF_16LE, 0)),
        _ => None,
    }
}

fn has_utf8_letters(bytes: &[u8]) -> bool {
    bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::decode;

    #[test]
    fn every_usual_encoding_reads_as_the_clean_text() {
        let clean = "-- café\nlet x = 1 in x\n";
        let saved = "-- café\r\nlet\u{a0}x = 1 in x\r";
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let marked = format!("\u{feff}{saved}");
        let files: [Vec<u8>; 6] = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(saved, u16::to_le_bytes),
            utf16(saved, u16::to_be_bytes),
            saved.chars().map(|c| c as u8).collect(),
        ];
        for file in files {
            assert_eq!(decode(&file).unwrap(), clean);
        }
    }

    #[test]
    fn an_ambiguous_file_is_refused_with_its_cause() {
        let refusal = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
        assert!(refusal(b"\xce\xbbx. x\n-- caf\xe9").starts_with("line 2 mixes UTF-8"));
        assert!(refusal(b"\xff\xfe\0\x001\0\0\0").contains("UTF-32"));
        assert!(refusal(b"\xff\xfe1\0\0\xd8").contains("damaged UTF-16LE"));
        assert!(refusal(b"\x7fELF\x02\x01\x01\0").contains("not a text file"));
    }
}
