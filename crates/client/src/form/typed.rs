//! Reads numbers, booleans, dates and times as people type them, and refuses the ambiguous.

use jiff::civil::{Date, Time};
use serde_json::Number;

use crate::base::calendar::Day;

const DATE_FORM: &str = "write it as YYYY-MM-DD";
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Full-width and Arabic digits, and the typographic minus, as ASCII.
fn plain(text: &str) -> String {
    let ascii = |character: char| {
        let shifted = |zero: char, target: char| {
            char::from_u32(character as u32 - zero as u32 + target as u32).unwrap_or(character)
        };
        match character {
            '！'..='～' => shifted('！', '!'),
            '٠'..='٩' => shifted('٠', '0'),
            '۰'..='۹' => shifted('۰', '0'),
            '−' | '–' => '-',
            other if other.is_whitespace() => ' ',
            other => other,
        }
    };
    text.trim().chars().map(ascii).collect()
}

pub(super) fn boolean(text: &str) -> Result<bool, String> {
    match plain(text).to_lowercase().as_str() {
        "true" | "yes" | "y" | "t" | "on" | "1" => Ok(true),
        "false" | "no" | "n" | "f" | "off" | "0" => Ok(false),
        _ => Err(format!("\"{text}\" is neither yes nor no")),
    }
}

/// Reads a number as people of any country write it, and keeps every digit.
///
/// Groups may be set apart by a comma, point, space or apostrophe. What could be read in two ways is refused.
pub(super) fn number(text: &str, whole: bool) -> Result<Number, String> {
    let refuse = || {
        format!(
            "\"{}\" is not {}",
            text.trim(),
            if whole { "a whole number" } else { "a number" }
        )
    };
    let plain = plain(text).to_lowercase();
    let (sign, unsigned) = plain
        .strip_prefix('-')
        .map_or(("", plain.trim_start_matches('+')), |rest| ("-", rest));
    let (mantissa, exponent) = unsigned.trim_start().split_at(
        unsigned
            .trim_start()
            .find('e')
            .unwrap_or(unsigned.trim_start().len()),
    );
    // The last comma or point is the decimal mark, unless it is one of several.
    let mark = mantissa
        .rfind([',', '.'])
        .filter(|at| mantissa.matches(&mantissa[*at..=*at]).count() == 1);
    let (integer, fraction) =
        mark.map_or((mantissa, ""), |at| (&mantissa[..at], &mantissa[at + 1..]));
    let groups: Vec<&str> = integer.split([',', '.', ' ', '_', '\'', '’']).collect();
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let grouped = groups.len() == 1
        || (!groups[0].is_empty()
            && groups[1..].iter().all(|group| matches!(group.len(), 2 | 3))
            && groups.last().is_some_and(|last| last.len() == 3));
    if !grouped
        || !is_digits(fraction)
        || !groups.iter().all(|group| is_digits(group))
        || integer.len() + fraction.len() == 0
    {
        return Err(refuse());
    }
    let could_group = fraction.len() == 3
        && (1..=3).contains(&integer.len())
        && !integer.starts_with('0')
        && exponent.is_empty();
    if could_group && (whole || mantissa.contains(',')) {
        let other = if whole {
            String::new()
        } else {
            format!(" or {sign}{integer}.{fraction}")
        };
        return Err(format!(
            "\"{}\" is ambiguous: write {sign}{integer}{fraction}{other}",
            text.trim()
        ));
    }
    if whole && (!exponent.is_empty() || fraction.bytes().any(|digit| digit != b'0')) {
        return Err(refuse());
    }
    let digits = groups.concat();
    let digits = Some(digits.trim_start_matches('0'))
        .filter(|digits| !digits.is_empty())
        .unwrap_or("0");
    let fraction = if whole || fraction.is_empty() {
        String::new()
    } else {
        format!(".{fraction}")
    };
    format!("{sign}{digits}{fraction}{exponent}")
        .parse()
        .map_err(|_| refuse())
}

pub(super) fn date(text: &str) -> Result<String, String> {
    match day_and_zone(text) {
        Some((day, zone)) => Ok(format!("{day}{zone}")),
        None => day_in_any_notation(text),
    }
}

/// A day as XML Schema writes it, the only notation in which a sign or a zone is unmistakable.
fn day_and_zone(text: &str) -> Option<(Day, String)> {
    let upper = plain(text).to_uppercase();
    let (day, rest) = Day::split(upper.strip_prefix('+').unwrap_or(&upper))?;
    Some((day, zone(rest.trim_start())?))
}

fn day_in_any_notation(text: &str) -> Result<String, String> {
    let lower = plain(text).to_lowercase();
    let words = lower
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let is_weekday = |word: &&str| {
        ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
            .iter()
            .any(|day| word.starts_with(day))
    };
    let mut parts: Vec<&str> = words.filter(|word| !is_weekday(word)).collect();
    if let [compact] = parts[..]
        && compact.len() == 8
    {
        parts = vec![&compact[..4], &compact[4..6], &compact[6..]];
    }
    let not_a_date = || format!("\"{}\" is not a date: {DATE_FORM}", text.trim());
    // Every mark is taken for a separator below, and a minus sign would be lost.
    if lower
        .split([' ', '/', '.'])
        .any(|word| word.len() > 1 && word.starts_with('-'))
    {
        return Err(not_a_date());
    }
    let day = |word: &str| {
        ["st", "nd", "rd", "th", ""]
            .iter()
            .find_map(|suffix| word.strip_suffix(suffix)?.parse::<i8>().ok())
    };
    let named = |word: &str| {
        (1..)
            .zip(MONTHS)
            .find(|(_, name)| word.len() >= 3 && name.starts_with(word))
            .map(|(number, _)| number)
    };
    let on = |year: &str, month: &str, day_of: &str| {
        Date::new(
            year.parse().ok()?,
            named(month).or_else(|| month.parse().ok())?,
            day(day_of)?,
        )
        .ok()
    };
    let readings = match parts[..] {
        [year, month, day] if year.len() == 4 && year.parse::<u16>().is_ok() => {
            [on(year, month, day), None]
        }
        [first, second, year] if year.len() == 4 => {
            [on(year, second, first), on(year, first, second)]
        }
        _ => return Err(not_a_date()),
    };
    match readings {
        [Some(a), Some(b)] if a != b => Err(format!(
            "\"{}\" could be {a} or {b}: {DATE_FORM}",
            text.trim()
        )),
        [Some(date), _] | [_, Some(date)] => Ok(date.to_string()),
        [None, None] => Err(not_a_date()),
    }
}

pub(super) fn time(text: &str) -> Result<String, String> {
    let not_a_time = || {
        format!(
            "\"{}\" is not a time: write it as HH:MM or HH:MM:SS",
            text.trim()
        )
    };
    let upper = plain(text).to_uppercase().replace(' ', "");
    let (clock, rest) = upper.split_at(
        upper
            .find(|c: char| !c.is_ascii_digit() && !matches!(c, ':' | '.'))
            .unwrap_or(upper.len()),
    );
    let half = ["AM", "PM"].into_iter().find(|half| rest.starts_with(half));
    let zone = zone(&rest[half.map_or(0, str::len)..]).ok_or_else(not_a_time)?;
    let (clock, fraction) = clock.split_at(clock.find('.').unwrap_or(clock.len()));
    let parts: Vec<i8> = clock
        .split(':')
        .map(str::parse)
        .collect::<Result<_, _>>()
        .map_err(|_| not_a_time())?;
    let is_fraction =
        fraction.len() > 1 && fraction[1..].bytes().all(|digit| digit.is_ascii_digit());
    let (hour, minute, second) = match parts[..] {
        [hour] if half.is_some() && fraction.is_empty() => (hour, 0, 0),
        [hour, minute] if fraction.is_empty() => (hour, minute, 0),
        [hour, minute, second] if fraction.is_empty() || is_fraction => (hour, minute, second),
        _ => return Err(not_a_time()),
    };
    let hour = match half {
        Some(_) if !(1..=12).contains(&hour) => return Err(not_a_time()),
        Some(half) => hour % 12 + if half == "PM" { 12 } else { 0 },
        None => hour,
    };
    if (hour, minute, second) == (24, 0, 0) && fraction.bytes().skip(1).all(|digit| digit == b'0') {
        return Ok(format!("24:00:00{zone}"));
    }
    Ok(format!(
        "{}{fraction}{zone}",
        Time::new(hour, minute, second, 0).map_err(|_| not_a_time())?
    ))
}

fn zone(text: &str) -> Option<String> {
    let offset = ["UTC", "GMT", "Z"]
        .iter()
        .find_map(|name| text.strip_prefix(name))
        .unwrap_or(text);
    let Some(digits) = offset.strip_prefix(['+', '-']) else {
        return offset
            .is_empty()
            .then(|| if text.is_empty() { "" } else { "Z" }.to_owned());
    };
    let (hours, minutes) = digits
        .split_once(':')
        .or_else(|| {
            digits
                .split_at_checked(2)
                .filter(|(_, minutes)| minutes.len() == 2)
        })
        .unwrap_or((digits, "0"));
    let (hours, minutes) = (
        hours.parse::<u8>().ok().filter(|hours| *hours <= 14)?,
        minutes.parse::<u8>().ok().filter(|minutes| *minutes < 60)?,
    );
    (hours < 14 || minutes == 0).then(|| format!("{}{hours:02}:{minutes:02}", &offset[..1]))
}

/// A day alone is taken as its midnight.
pub(super) fn date_time(text: &str) -> Result<String, String> {
    if let Some((day, zone)) = day_and_zone(text) {
        return Ok(format!("{day}T00:00:00{zone}"));
    }
    let plain = plain(text);
    let Some(colon) = plain.find(':') else {
        return Ok(format!("{}T00:00:00", day_in_any_notation(text)?));
    };
    let day = plain[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let time = &plain[day.len()..];
    if day.ends_with(['+', '-']) {
        return Err(format!(
            "\"{plain}\" could end in a time or in a zone: write it as YYYY-MM-DDTHH:MM"
        ));
    }
    let day = day.trim_end_matches(['T', 't', ' ', ',']);
    let day = match day_and_zone(day) {
        Some((day, zone)) if zone.is_empty() => day.to_string(),
        _ => day_in_any_notation(day)?,
    };
    Ok(format!("{day}T{}", self::time(time)?))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn numbers_are_read_as_people_type_them() {
        for (typed, read) in [
            (" 12 ", "12"),
            ("+007", "7"),
            ("5,50", "5.50"),
            ("0,250", "0.250"),
            ("1.250", "1.250"),
            ("1 250,5", "1250.5"),
            ("1.250,50", "1250.50"),
            ("1,250,000", "1250000"),
            ("−.5", "-0.5"),
            ("１２", "12"),
            ("12345678901234567890123", "12345678901234567890123"),
        ] {
            assert_eq!(number(typed, false).unwrap().to_string(), read, "{typed}");
        }
        assert_eq!(number("12.0", true).unwrap().to_string(), "12");
    }

    #[test]
    fn ambiguous_and_broken_numbers_are_refused() {
        assert_eq!(
            number("1,250", false).unwrap_err(),
            "\"1,250\" is ambiguous: write 1250 or 1.250"
        );
        assert!(number("1.000", true).unwrap_err().contains("ambiguous"));
        for typed in ["many", "", "1,2,3", "1 2", "NaN", "-", "1e", "5.5.", "0x10"] {
            assert!(number(typed, false).is_err(), "{typed}");
        }
        assert!(number("1.5", true).is_err());
    }

    #[test]
    fn dates_are_read_unless_ambiguous_or_impossible() {
        for typed in [
            "2023/4/19",
            "19.4.2023",
            "4/19/2023",
            "19th April 2023",
            "Apr 19, 2023",
            "20230419",
        ] {
            assert_eq!(date(typed).unwrap(), "2023-04-19", "{typed}");
        }
        assert!(
            date("03/04/2023")
                .unwrap_err()
                .contains("2023-04-03 or 2023-03-04")
        );
        for typed in ["2023-02-30", "23-4-9", "soon", "2023-04"] {
            assert!(date(typed).unwrap_err().contains("YYYY-MM-DD"), "{typed}");
        }
    }

    #[test]
    fn times_keep_their_fraction_and_zone() {
        assert_eq!(time("9:05 pm").unwrap(), "21:05:00");
        assert_eq!(time("12am").unwrap(), "00:00:00");
        assert!(time("25:00").is_err());
        assert_eq!(
            date_time("2023-04-09 8:30+0200").unwrap(),
            "2023-04-09T08:30:00+02:00"
        );
        assert_eq!(
            date_time("2023-04-09T08:30:01.250Z").unwrap(),
            "2023-04-09T08:30:01.250Z"
        );
        assert_eq!(
            date_time("Wed, 01 Jan 2020 12:00:00 GMT").unwrap(),
            "2020-01-01T12:00:00Z"
        );
        assert_eq!(date_time("1959-01-01").unwrap(), "1959-01-01T00:00:00");
    }

    #[test]
    fn signs_zones_long_years_and_the_end_of_the_day_are_kept() {
        for day in [
            "-0044-03-15",
            "0000-02-29",
            "12023-04-19",
            "2023-04-19Z",
            "2023-04-19-05:00",
            "-10000-01-01+14:00",
        ] {
            assert_eq!(date(day).unwrap(), day);
        }
        for moment in [
            "-0044-03-15T12:00:00Z",
            "2023-04-19T24:00:00",
            "12023-04-19T08:30:00-05:00",
        ] {
            assert_eq!(date_time(moment).unwrap(), moment);
        }
        assert_eq!(
            date_time("2023-04-19-05:00").unwrap(),
            "2023-04-19T00:00:00-05:00"
        );
        assert_eq!(
            date_time("2023-04-19 +02:00").unwrap(),
            "2023-04-19T00:00:00+02:00"
        );
        assert_eq!(time("24:00").unwrap(), "24:00:00");
    }

    #[test]
    fn a_sign_or_zone_that_cannot_be_kept_is_refused() {
        for typed in [
            "-0044/3/15",
            "15 March -0044",
            "-0001-02-29",
            "02023-04-19",
            "2023-04-19+14:30",
            "19.4.2023+02:00",
        ] {
            assert!(date(typed).is_err(), "{typed}");
        }
        for typed in [
            "19.4.2023-05:00",
            "2023-04-19+15:00",
            "2023-04-19Z 10:00",
            "2023-04-19T24:00:01",
        ] {
            assert!(date_time(typed).is_err(), "{typed}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::with_cases(2000) })]

        #[test]
        fn what_is_accepted_reads_the_same_a_second_time(text in "[0-9０-９ ,.:/+\\-TZeapmé]{0,14}") {
            for read in [date, time, date_time] {
                if let Ok(once) = read(&text) {
                    prop_assert_eq!(read(&once), Ok(once));
                }
            }
            if let Ok(once) = number(&text, false) {
                prop_assert_eq!(number(&once.to_string(), false), Ok(once));
            }
        }
    }
}
