//! From the bytes of a file to text. What would be misread is refused, since the text goes to a server for good.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::code_page::{self, Doubt};
use crate::import::Mistake;

const ADVICE: &str = "Save it as UTF-8, or name its encoding with --encoding";

pub struct Decoded {
    pub text: String,
    /// What was guessed.
    pub notice: Option<String>,
}

pub fn decode(bytes: &[u8], named: Option<&'static Encoding>) -> Result<Decoded, Mistake> {
    check_is_text(bytes)?;
    let certain = |text| Decoded { text, notice: None };
    if let Some(text) = utf32(bytes) {
        return Ok(certain(text));
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    // A code page would read any UTF-8 without complaint, as two signs for each accent.
    if let Some(named) = named.filter(|named| named.is_single_byte())
        && marked.is_none()
        && !bytes.is_ascii()
        && str::from_utf8(bytes).is_ok()
    {
        let message = format!("is UTF-8, and not {}. Leave out --encoding", named.name());
        return Err(Mistake::in_file(message));
    }
    let evident = || {
        let is_utf8 = str::from_utf8(bytes).is_ok() || is_damaged_utf8(bytes);
        unmarked_utf16(bytes).or(is_utf8.then_some(UTF_8))
    };
    match marked.or(named).or_else(evident) {
        Some(encoding) => read_as(encoding, bytes).map(certain),
        None => guess(bytes),
    }
}

fn check_is_text(bytes: &[u8]) -> Result<(), Mistake> {
    let what = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "is a workbook or an archive. Save the sheet as CSV"
        }
        [0x1f, 0x8b, ..] => "is compressed. Unpack it first",
        _ => return Ok(()),
    };
    Err(Mistake::in_file(what))
}

fn read_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Mistake> {
    let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    if let Some(at) = text.find('\u{fffd}').filter(|_| is_damaged) {
        let message = format!("is not valid {} text. {ADVICE}", encoding.name());
        return Err(Mistake::on_line(line_at(&text, at), message));
    }
    match text.find('\0') {
        Some(at) => Err(Mistake::on_line(
            line_at(&text, at),
            "has a NUL character, so the file is damaged or is not text",
        )),
        None => Ok(text.into_owned()),
    }
}

/// Reads a file in a legacy code page, which nothing in the file names.
fn guess(bytes: &[u8]) -> Result<Decoded, Mistake> {
    let encoding = code_page::recognise(bytes).map_err(|doubt| refusal(bytes, &doubt))?;
    let text = read_as(encoding, bytes)?;
    let is_break = |character: char| character.is_whitespace() || character.is_ascii_punctuation();
    let sample = text.split(is_break).find(|word| !word.is_ascii());
    let notice = format!(
        "The file is not UTF-8, and is read as {}, with \"{}\" in it. If that is wrong, give --encoding.",
        encoding.name(),
        start_of(sample.unwrap_or_default())
    );
    Ok(Decoded {
        text,
        notice: Some(notice),
    })
}

fn refusal(bytes: &[u8], doubt: &Doubt) -> Mistake {
    let mut message =
        format!("is not UTF-8, and its text does not tell which encoding it is. {ADVICE}:");
    for (encoding, word) in &doubt.readings {
        let (name, word) = (encoding.name().to_lowercase(), start_of(word));
        message += &format!("\n--encoding {name} reads \"{word}\"");
    }
    let above = String::from_utf8_lossy(bytes.get(..doubt.at).unwrap_or_default());
    Mistake::on_line(1 + line_ends(&above), message)
}

fn start_of(word: &str) -> String {
    word.chars().take(30).collect()
}

/// UTF-8 with a few stray bytes, which a code page would garble throughout.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk
            .valid()
            .chars()
            .filter(|character| !character.is_ascii())
            .count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= bad
}

/// Separators and line ends are ASCII, so in UTF-16 a zero byte stands on one side of each.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |start: usize| {
        let side = bytes.iter().take(4096).skip(start).step_by(2);
        side.filter(|byte| **byte == 0).count()
    };
    match (zeros_from(0), zeros_from(1)) {
        _ if !bytes.len().is_multiple_of(2) => None,
        (even, odd) if odd > 1 && odd > 2 * even => Some(UTF_16LE),
        (even, odd) if even > 1 && even > 2 * odd => Some(UTF_16BE),
        _ => None,
    }
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let ([mark, units @ ..], []) = bytes.as_chunks::<4>() else {
        return None;
    };
    let read = [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .find(|read| read(*mark) == 0xfeff)?;
    units
        .iter()
        .map(|unit| char::from_u32(read(*unit)))
        .collect()
}

/// The line that the byte at `at` is on, whichever way the lines end.
pub fn line_at(text: &str, at: usize) -> usize {
    1 + line_ends(text.get(..at).unwrap_or(text))
}

pub fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}
