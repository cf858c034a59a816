//! Tells the legacy code page of a file from its words, or says that they do not tell it.
//!
//! Any bytes are text in most code pages, and the detector always names one. So its answer is taken
//! only with evidence: Western text has to be spelled like it, and other text has to be long enough.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
    WINDOWS_1253, WINDOWS_1254,
};

/// How many bytes beyond ASCII, in different words, it takes to trust the detector.
const ENOUGH_BYTES: usize = 60;
/// Those that a refusal offers, after the detector's own.
const USUAL: [&Encoding; 10] = [
    WINDOWS_1252,
    WINDOWS_1250,
    WINDOWS_1251,
    MACINTOSH,
    WINDOWS_1254,
    WINDOWS_1253,
    SHIFT_JIS,
    GBK,
    BIG5,
    EUC_KR,
];

/// A word that leaves the code page open.
pub struct Doubt {
    /// Where it starts in the file.
    pub at: usize,
    /// What it would be in the code pages that the file may be in.
    pub readings: Vec<(&'static Encoding, String)>,
}

struct Word<'a> {
    at: usize,
    bytes: &'a [u8],
}

impl Word<'_> {
    fn read(&self, encoding: &'static Encoding) -> String {
        encoding.decode_without_bom_handling(self.bytes).0.into()
    }
}

pub fn recognise(bytes: &[u8]) -> Result<&'static Encoding, Doubt> {
    let words = foreign_words(bytes);
    let detected = detect(words.iter());
    let agree = |one, other| words.iter().all(|word| word.read(one) == word.read(other));
    let first_odd = |encoding| words.iter().find(|word| is_misread(word, encoding));

    // The detector makes wild guesses from a few accents. They do not count where no other Latin code page differs.
    let could_be_western = agree(WINDOWS_1252, detected)
        || (agree(WINDOWS_1252, WINDOWS_1250) && agree(WINDOWS_1252, WINDOWS_1254))
        || words.iter().all(has_only_signs);
    let likely = if could_be_western {
        WINDOWS_1252
    } else {
        detected
    };
    if likely == WINDOWS_1252 && first_odd(WINDOWS_1252).is_none() {
        return Ok(WINDOWS_1252);
    }
    let foreign_bytes = words.iter().flat_map(|word| word.bytes);
    let half_agrees = |start| agree(detected, detect(words.iter().skip(start).step_by(2)));
    if foreign_bytes.filter(|byte| !byte.is_ascii()).count() >= ENOUGH_BYTES
        && first_odd(detected).is_none()
        && half_agrees(0)
        && half_agrees(1)
    {
        return Ok(detected);
    }
    let differs = |word: &&Word| word.read(WINDOWS_1252) != word.read(detected);
    let telling = first_odd(likely).or(words.iter().find(differs));
    Err(match telling.or(words.first()) {
        Some(word) => Doubt {
            at: word.at,
            readings: readings(word, detected),
        },
        None => Doubt {
            at: 0,
            readings: Vec::new(),
        },
    })
}

/// The words that are not ASCII, each once: a name on every row is no more evidence than on one.
fn foreign_words(bytes: &[u8]) -> Vec<Word<'_>> {
    // From `0` on, a byte may be the second of a character in an East Asian code page.
    let is_break = |byte: &u8| *byte < b'0' || (b':'..=b'?').contains(byte);
    let (mut words, mut seen, mut at) = (Vec::new(), HashSet::new(), 0);
    for bytes in bytes.split(is_break) {
        if !bytes.is_ascii() && seen.insert(bytes) {
            words.push(Word { at, bytes });
        }
        at += bytes.len() + 1;
    }
    words
}

fn detect<'a>(words: impl Iterator<Item = &'a Word<'a>>) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for word in words {
        detector.feed(b" ", false);
        detector.feed(word.bytes, false);
    }
    detector.feed(b" ", true);
    detector.guess(None, Utf8Detection::Deny)
}

/// The different readings of a word, those that look like text first.
fn readings(word: &Word, detected: &'static Encoding) -> Vec<(&'static Encoding, String)> {
    let mut encodings: Vec<&Encoding> = [detected].into_iter().chain(USUAL).collect();
    encodings.sort_by_key(|encoding| is_misread(word, encoding));
    let mut seen = HashSet::new();
    encodings
        .into_iter()
        .map(|encoding| (encoding, word.read(encoding)))
        .filter(|(_, text)| !text.contains(is_no_text) && seen.insert(text.clone()))
        .collect()
}

/// Such as `20°C`, `m²` and `Ø`.
fn has_only_signs(word: &Word) -> bool {
    let text = word.read(WINDOWS_1252);
    let is_sign = |character: char| !character.is_alphabetic() || "µºª".contains(character);
    let is_diameter =
        text.starts_with(['Ø', 'ø']) && !text.contains(|c: char| c.is_ascii_alphabetic());
    let mut rest = text.chars().skip(usize::from(is_diameter));
    rest.all(|character| character.is_ascii() || is_sign(character))
}

fn is_no_text(character: char) -> bool {
    character.is_control() || matches!(character, '\u{fffd}' | '\u{e000}'..='\u{f8ff}')
}

/// Whether a word has what the wrong code page makes of a letter.
fn is_misread(word: &Word, encoding: &'static Encoding) -> bool {
    let characters: Vec<char> = format!(" {} ", word.read(encoding)).chars().collect();
    characters.array_windows().any(|&[before, it, after]| {
        !it.is_ascii()
            && (is_odd(before, it, after)
                || (encoding == WINDOWS_1252 && is_not_western(before, it, after)))
    })
}

/// A sign or another script inside a word, or a capital with an accent among small letters.
fn is_odd(before: char, it: char, after: char) -> bool {
    let is_cased = |character: char| character.is_lowercase() || character.is_uppercase();
    if is_no_text(it) {
        true
    } else if !it.is_alphabetic() {
        let joins_words = "’‘´–—·…×°\u{ad}\u{a0}".contains(it) || it >= '\u{3000}';
        is_cased(before) && is_cased(after) && !joins_words
    } else if it > 'ɏ' && before.is_ascii_alphabetic() && after.is_ascii_lowercase() {
        true
    } else {
        it.is_uppercase() && before.is_lowercase()
    }
}

/// What windows-1252 makes of the letters of Mac OS, DOS, Central Europe and other scripts, and Western text seldom has.
fn is_not_western(before: char, it: char, after: char) -> bool {
    let is_accented = |character: char| !character.is_ascii() && character.is_alphabetic();
    let is_vowel = |character: char| "aeiouáéíóúAEIOUÁÉÍÓÚ".contains(character);
    let is_in_word = before.is_alphabetic() || after.is_alphabetic();
    match it {
        '¤' | 'ˆ' | '˜' | '¨' | '¸' | '¯' | 'ƒ' | '‡' | 'Š' | 'š' | 'Ž' | 'ž' | 'Ÿ' => {
            true
        }
        'ð' | 'Ð' | 'þ' | 'Þ' | 'ý' | 'Ý' => true,
        '£' | '¥' | '¢' | '¹' | '¼' | '½' | '¾' | '¶' | '¦' | '¬' | '‰' | '†' | '§' | '‚' => {
            is_in_word
        }
        '€' | '…' | '®' | '™' | '©' => after.is_lowercase(),
        '„' | '¿' | '¡' => before.is_alphabetic(),
        '”' => after.is_alphabetic(),
        '–' | '—' => before.is_lowercase() && after.is_lowercase(),
        '’' => is_vowel(after) && before.is_lowercase() && !"cdjlmnstu".contains(before),
        '³' => is_in_word && before != 'm',
        'º' | 'ª' => after.is_alphabetic() && !after.is_ascii_uppercase(),
        'œ' | 'Œ' => !"uiUI".contains(after),
        'ñ' | 'Ñ' => !is_vowel(after),
        'õ' | 'Õ' => !"eE".contains(after),
        'ì' => after.is_alphabetic(),
        _ => is_accented(it) && is_accented(before) && is_accented(after),
    }
}
