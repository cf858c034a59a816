//! Headers that announce a time, as data and in words.

use std::time::{Duration, SystemTime};

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::rfc2822::DateTimeParser;
use jiff::tz::Offset;

/// The two older forms of an HTTP date, which a recipient must still read (RFC 9110, 5.6.7).
const OBSOLETE_FORMATS: [&str; 2] = ["%A, %d-%b-%y %H:%M:%S GMT", "%a %b %e %H:%M:%S %Y"];

/// How long `Retry-After` asks to wait from `now`.
pub(super) fn retry_delay(value: &str, now: Timestamp) -> Option<Duration> {
    let seconds: i64 = match value.trim().parse() {
        Ok(seconds) => seconds,
        Err(_) => parse(value)?.as_second() - now.as_second(),
    };
    Some(Duration::from_secs(seconds.max(0).unsigned_abs()))
}

/// `Retry-After`, worded to follow "try again": "in 30 seconds" or "now".
pub(super) fn retry_after(value: &str, now: Timestamp) -> String {
    match retry_delay(value, now) {
        None => format!("after {value}"),
        Some(Duration::ZERO) => "now".to_owned(),
        Some(delay) => format!("in {}", span(delay.as_secs())),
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
    if let Ok(time) = parser.parse_timestamp(value).or_else(|_| value.parse()) {
        return Some(time);
    }
    let civil = OBSOLETE_FORMATS
        .iter()
        .find_map(|format| DateTime::strptime(format, value).ok())?;
    Offset::UTC.to_timestamp(civil).ok()
}

/// As [`parse`], unless the system's clock cannot express the time.
pub(super) fn parse_system_time(value: &str) -> Option<SystemTime> {
    let since_epoch = parse(value)?.as_duration();
    if since_epoch.is_negative() {
        SystemTime::UNIX_EPOCH.checked_sub(since_epoch.unsigned_abs())
    } else {
        SystemTime::UNIX_EPOCH.checked_add(since_epoch.unsigned_abs())
    }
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
