//! How XML Schema 1.1 spells the values of its datatypes, to the letter.
//!
//! Reading is lenient everywhere else. This is for judging what a server sends, and what it is sent.

use std::{
    fmt,
    sync::{LazyLock, OnceLock},
};

use regex::Regex;

use crate::base::calendar::Day;

const DURATIONS: [&str; 3] = ["duration", "dayTimeDuration", "yearMonthDuration"];

#[derive(Debug)]
struct Form {
    name: &'static str,
    in_words: &'static str,
    pattern: String,
    /// Compiled on first use, since most programs meet few datatypes.
    regex: OnceLock<Option<Regex>>,
}

#[rustfmt::skip]
static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let year = "(?<year>-?(?:[1-9][0-9]{4,}|[0-9]{4}))";
    let (month, day) = ("(?<month>0[1-9]|1[0-2])", "(?<day>0[1-9]|[12][0-9]|3[01])");
    let date = format!("{year}-{month}-{day}");
    let time = r"(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)";
    let zone = "(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))";
    let decimal = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)";
    let float = format!("{decimal}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN");
    let clock = r"T(?:[0-9]+H)?(?:[0-9]+M)?(?:[0-9]+(?:\.[0-9]+)?S)?";
    let forms = [
        ("boolean", "true or false", "true|false|1|0".to_owned()),
        ("integer", "a whole number", "[+-]?[0-9]+".to_owned()),
        ("decimal", "a number", decimal.to_owned()),
        ("float", "a number", float.clone()),
        ("double", "a number", float),
        ("date", "a date, such as 2035-06-01", format!("{date}{zone}?")),
        ("time", "a time, such as 14:30:00", format!("{time}{zone}?")),
        ("dateTime", "a date and time, such as 2035-06-01T14:30:00Z", format!("{date}T{time}{zone}?")),
        ("dateTimeStamp", "a date, time and zone, such as 2035-06-01T14:30:00Z", format!("{date}T{time}{zone}")),
        ("gYear", "a year, such as 2035", format!("{year}{zone}?")),
        ("gYearMonth", "a month, such as 2035-06", format!("{year}-{month}{zone}?")),
        ("duration", "a duration, such as P1DT2H", format!("-?P(?:[0-9]+Y)?(?:[0-9]+M)?(?:[0-9]+D)?(?:{clock})?")),
        ("dayTimeDuration", "a duration in days or less, such as P1DT2H", format!("-?P(?:[0-9]+D)?(?:{clock})?")),
        ("yearMonthDuration", "a duration in years and months, such as P1Y6M", "-?P(?:[0-9]+Y)?(?:[0-9]+M)?".to_owned()),
        ("gMonthDay", "a day of the year, such as --06-01", format!("--{month}-{day}{zone}?")),
        ("gMonth", "a month, such as --06", format!("--{month}{zone}?")),
        ("gDay", "a day of the month, such as ---01", format!("---{day}{zone}?")),
        ("language", "a language tag, such as en or pt-BR", "[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*".to_owned()),
        ("hexBinary", "pairs of hexadecimal digits", "(?:[0-9a-fA-F]{2})*".to_owned()),
        ("base64Binary", "base64", "[A-Za-z0-9+/ \r\n]*=? ?=?".to_owned()),
    ];
    let form = |(name, in_words, pattern)| Form {
        name,
        in_words,
        pattern: format!("^(?:{pattern})$"),
        regex: OnceLock::new(),
    };
    forms.into_iter().map(form).collect()
});

/// The least and greatest value of a kind of whole number.
fn integer_bounds(name: &str) -> Option<(i128, i128)> {
    Some(match name {
        "integer" => (i128::MIN, i128::MAX),
        "nonNegativeInteger" => (0, i128::MAX),
        "positiveInteger" => (1, i128::MAX),
        "nonPositiveInteger" => (i128::MIN, 0),
        "negativeInteger" => (i128::MIN, -1),
        "long" => (i64::MIN.into(), i64::MAX.into()),
        "int" => (i32::MIN.into(), i32::MAX.into()),
        "short" => (i16::MIN.into(), i16::MAX.into()),
        "byte" => (i8::MIN.into(), i8::MAX.into()),
        "unsignedLong" => (0, u64::MAX.into()),
        "unsignedInt" => (0, u32::MAX.into()),
        "unsignedShort" => (0, u16::MAX.into()),
        "unsignedByte" => (0, u8::MAX.into()),
        _ => return None,
    })
}

/// The texts that a datatype of XML Schema allows. It displays them in words, as in "a whole number from 1 up".
///
/// ```
/// let byte = hydra_ld_client::LexicalForm::of("http://www.w3.org/2001/XMLSchema#byte").unwrap();
/// assert!(byte.accepts("-128") && !byte.accepts("128"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LexicalForm {
    form: &'static Form,
    bounds: Option<(i128, i128)>,
}

impl LexicalForm {
    /// `None` for a datatype that takes any text, or that is not XML Schema's.
    pub fn of(datatype: &str) -> Option<LexicalForm> {
        let name = datatype.strip_prefix(xsd!(""))?;
        let bounds = integer_bounds(name);
        let name = if bounds.is_some() { "integer" } else { name };
        let form = FORMS.iter().find(|form| form.name == name)?;
        Some(LexicalForm { form, bounds })
    }

    /// Whether its values are numbers.
    pub fn is_numeric(self) -> bool {
        matches!(self.form.name, "integer" | "decimal" | "float" | "double")
    }

    /// Whether `text` is one of its values.
    pub fn accepts(self, text: &str) -> bool {
        let form = self.form;
        let regex = form.regex.get_or_init(|| Regex::new(&form.pattern).ok());
        let Some(parts) = regex.as_ref().and_then(|regex| regex.captures(text)) else {
            return false;
        };
        if let Some((least, most)) = self.bounds {
            let beyond = if text.starts_with('-') {
                i128::MIN
            } else {
                i128::MAX
            };
            return (least..=most).contains(&text.parse().unwrap_or(beyond));
        }
        let part = |name| parts.name(name).map(|part| part.as_str());
        match (part("month"), part("day")) {
            (Some(month), Some(day)) => {
                // The last four digits tell a leap year. A day without a year may be 29 February.
                let year = part("year").and_then(|year| year.get(year.len().checked_sub(4)?..));
                Day::split(&format!("{}-{month}-{day}", year.unwrap_or("0000"))).is_some()
            }
            _ => !DURATIONS.contains(&form.name) || !text.ends_with(['P', 'T']),
        }
    }
}

impl fmt::Display for LexicalForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.form.in_words)?;
        match self.bounds {
            None | Some((i128::MIN, i128::MAX)) => Ok(()),
            Some((least, i128::MAX)) => write!(f, " from {least} up"),
            Some((i128::MIN, most)) => write!(f, " up to {most}"),
            Some((least, most)) => write!(f, " from {least} to {most}"),
        }
    }
}
