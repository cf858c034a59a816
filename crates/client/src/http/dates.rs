//! Headers that announce a time, put into words.

use jiff::Timestamp;
use jiff::fmt::rfc2822::DateTimeParser;

/// `Retry-After`, worded to follow "try again": "in 30 seconds" or "now".
pub(super) fn retry_after(value: &str, now: Timestamp) -> String {
    let seconds = value.trim().parse().ok();
    match seconds.or_else(|| Some(parse(value)?.as_second() - now.as_second())) {
        None => format!("after {value}"),
        Some(..=0) => "now".to_owned(),
        Some(seconds) => format!("in {}", span(seconds.unsigned_abs())),
    }
}

/// `Sunset` (RFC 8594) as a sentence.
pub(super) fn sunset(value: &str, now: Timestamp) -> String {
    match parse(value) {
        Some(time) if time > now => format!("This resource will be withdrawn on {}", day(time)),
        Some(time) => format!("This resource was due to be withdrawn on {}", day(time)),
        None => format!("This resource will be withdrawn: {value}"),
    }
}

/// `Deprecation` (RFC 9745, and the `true` of its drafts) as a sentence.
pub(super) fn deprecation(value: &str, now: Timestamp) -> Option<String> {
    Some(match parse(value) {
        Some(time) if time > now => format!("This resource will be deprecated on {}", day(time)),
        Some(time) => format!("This resource has been deprecated since {}", day(time)),
        None if value.eq_ignore_ascii_case("false") || value == "?0" => return None,
        None => "This resource is deprecated".to_owned(),
    })
}

/// An HTTP date, an `@seconds` of structured fields, or an ISO 8601 time.
pub(super) fn parse(value: &str) -> Option<Timestamp> {
    let value = value.trim();
    if let Some(seconds) = value.strip_prefix('@') {
        return Timestamp::from_second(seconds.parse().ok()?).ok();
    }
    let parser = DateTimeParser::new().relaxed_weekday(true);
    parser.parse_timestamp(value).or_else(|_| value.parse()).ok()
}

fn day(time: Timestamp) -> String {
    time.strftime("%Y-%m-%d").to_string()
}

/// Rounded up, so that waiting this long is enough.
fn span(seconds: u64) -> String {
    let (count, unit) = match seconds {
        0..600 => (seconds, "second"),
        600..7_200 => (seconds.div_ceil(60), "minute"),
        7_200..172_800 => (seconds.div_ceil(3_600), "hour"),
        _ => (seconds.div_ceil(86_400), "day"),
    };
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}
