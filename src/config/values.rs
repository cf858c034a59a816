//! Values that are written the same way in the config file and on the command line.

use std::time::Duration;

use anyhow::{Result, bail};
use hydra_ld_client::Credentials;

/// Reads `500`, `64k`, `1.5 MiB` or `2GB` as bytes. A bare letter is a power of 1024, as in curl.
pub fn parse_size(text: &str) -> Result<u64> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit: Option<u32> = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => Some(1),
        "k" | "kib" => Some(1 << 10),
        "m" | "mib" => Some(1 << 20),
        "g" | "gib" => Some(1 << 30),
        "kb" => Some(1_000),
        "mb" => Some(1_000_000),
        "gb" => Some(1_000_000_000),
        _ => None,
    };
    match (number.trim().parse::<f64>(), unit) {
        (Ok(number), Some(unit)) if number >= 0.0 => Ok((number * f64::from(unit)) as u64),
        _ => bail!("{text:?} is not a size; write it like 500k, 64MiB or 1.5GB"),
    }
}

/// Reads the seconds between two polls, such as `5`, `0.5` or `30s`.
pub fn parse_interval(text: &str) -> Result<Duration> {
    match text.trim().trim_end_matches('s').trim_end().parse::<f64>() {
        Ok(seconds) if (0.2..=86_400.0).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => bail!("give a number of seconds from 0.2 to 86400, such as 5 or 0.5"),
    }
}

/// Reads a BCP 47 tag such as `de-CH`, or a locale name such as `de_CH.UTF-8`.
pub fn language_tag(text: &str) -> Result<String> {
    let name = text.split(['.', '@']).next().unwrap_or_default();
    let tag = name.trim().replace('_', "-");
    let is_subtag = |part: &str| {
        (1..=8).contains(&part.len()) && part.bytes().all(|each| each.is_ascii_alphanumeric())
    };
    let primary = tag.split('-').next().unwrap_or_default();
    let is_language =
        (2..=3).contains(&primary.len()) && primary.bytes().all(|each| each.is_ascii_alphabetic());
    if !is_language || !tag.split('-').all(is_subtag) {
        bail!("{text:?} is not a language tag; write it like en or de-CH");
    }
    Ok(tag)
}

/// Checks that HTTP allows this header.
pub fn check_header(name: &str, value: &str) -> Result<(String, String)> {
    Credentials::header(name, value)?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}
