//! Days and times as XML Schema 1.1 writes them.
//!
//! Unlike most date libraries it has years of any length and sign, days with a zone, and `24:00:00`.

use std::{cmp::Ordering, fmt};

const DAY_SECONDS: i64 = 86_400;

/// A day of the proleptic Gregorian calendar, which has a year 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Day {
    year: i64,
    month: i64,
    day: i64,
}

impl Day {
    /// The day that `text` starts with, as in `-0044-03-15`, and the rest of the text.
    pub(crate) fn split(text: &str) -> Option<(Day, &str)> {
        let (sign, unsigned) = text
            .strip_prefix('-')
            .map_or((1, text), |unsigned| (-1, unsigned));
        let (year, rest) = number(unsigned, 4, 10)?;
        // Only a year of four digits is padded.
        if unsigned.starts_with('0') && unsigned.len() - rest.len() > 4 {
            return None;
        }
        let (month, rest) = number(rest.strip_prefix('-')?, 1, 2)?;
        let (day, rest) = number(rest.strip_prefix('-')?, 1, 2)?;
        let year = sign * year;
        let exists = (1..=12).contains(&month) && (1..=month_length(year, month)).contains(&day);
        exists.then_some((Day { year, month, day }, rest))
    }

    /// Days since the start of year 0.
    fn number(self) -> i64 {
        let multiples_before = |period: i64| (self.year + period - 1).div_euclid(period);
        let leap_days = multiples_before(4) - multiples_before(100) + multiples_before(400);
        let earlier_months: i64 = (1..self.month)
            .map(|month| month_length(self.year, month))
            .sum();
        self.year * 365 + leap_days + earlier_months + self.day - 1
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.year < 0 { "-" } else { "" };
        write!(
            f,
            "{sign}{:04}-{:02}-{:02}",
            self.year.abs(),
            self.month,
            self.day
        )
    }
}

fn month_length(year: i64, month: i64) -> i64 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The number that `text` starts with, if it has `least` to `most` digits, and the rest of the text.
fn number(text: &str, least: usize, most: usize) -> Option<(i64, &str)> {
    let (digits, rest) = split_digits(text);
    if !(least..=most).contains(&digits.len()) {
        return None;
    }
    Some((digits.parse().ok()?, rest))
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// A date, a time or both, for comparing with a bound.
pub(crate) struct Moment<'a> {
    /// Since the start of year 0, by the local clock. A time alone is on the first day.
    seconds: i64,
    /// The digits after the point, without zeros at the end, so that they sort as text.
    fraction: &'a str,
    /// Seconds ahead of UTC.
    zone: Option<i64>,
    has_time: bool,
}

impl<'a> Moment<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Moment<'a>> {
        let Some((day, rest)) = Day::split(text) else {
            let time = Moment::time(text)?;
            return Some(Moment {
                seconds: time.seconds % DAY_SECONDS,
                ..time
            });
        };
        let mut moment = match rest.strip_prefix(['T', ' ']) {
            Some(time) => Moment::time(time)?,
            None => Moment::midnight(rest)?,
        };
        moment.seconds += day.number() * DAY_SECONDS;
        Some(moment)
    }

    fn time(text: &'a str) -> Option<Moment<'a>> {
        let (hours, rest) = number(text, 2, 2)?;
        let (minutes, rest) = number(rest.strip_prefix(':')?, 2, 2)?;
        let (seconds, rest) = rest
            .strip_prefix(':')
            .map_or(Some((0, rest)), |rest| number(rest, 2, 2))?;
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
        let seconds = hours * 3600 + minutes * 60 + seconds;
        Some(Moment {
            seconds,
            fraction: fraction.trim_end_matches('0'),
            has_time: true,
            ..Moment::midnight(rest)?
        })
    }

    /// The start of the first day in `zone`, which may be empty.
    fn midnight(zone: &str) -> Option<Moment<'a>> {
        let zone = match zone {
            "" => None,
            "Z" => Some(0),
            _ => {
                let (hours, rest) = number(zone.strip_prefix(['+', '-'])?, 2, 2)?;
                let (minutes, _) = number(rest.trim_start_matches(':'), 2, 2)?;
                Some((hours * 3600 + minutes * 60) * if zone.starts_with('-') { -1 } else { 1 })
            }
        };
        Some(Moment {
            seconds: 0,
            fraction: "",
            zone,
            has_time: false,
        })
    }

    /// Zones count only if both have one. A day is equal to each of its times, so that it bounds them all.
    pub(crate) fn compare(&self, other: &Moment<'_>) -> Ordering {
        let shift = self
            .zone
            .zip(other.zone)
            .map_or(0, |(own, other)| own - other);
        let day = |seconds: i64| seconds.div_euclid(DAY_SECONDS);
        match (self.has_time, other.has_time) {
            (true, false) => day(self.seconds - shift).cmp(&day(other.seconds)),
            (false, true) => day(self.seconds).cmp(&day(other.seconds + shift)),
            _ => (self.seconds - shift, self.fraction).cmp(&(other.seconds, other.fraction)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_end_of_each_year_is_the_start_of_the_next() {
        for year in -801..=801 {
            let (last, first) = (
                Day {
                    year,
                    month: 12,
                    day: 31,
                },
                Day {
                    year: year + 1,
                    month: 1,
                    day: 1,
                },
            );
            assert_eq!(last.number() + 1, first.number(), "{year}");
            assert_eq!(Day::split(&last.to_string()), Some((last, "")));
        }
    }
}
