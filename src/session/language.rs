//! The languages that the user reads.
//!
//! They choose among language-tagged values, and go to the server as `Accept-Language`.

use crate::config::language_tag;

/// From the flag, or else the profile, or else the locale. The C locale has no language.
pub(super) fn preferred(
    flag: &[String],
    profile: &[String],
    variable: impl Fn(&str) -> Option<String>,
) -> Vec<String> {
    if let Some(given) = [flag, profile].into_iter().find(|tags| !tags.is_empty()) {
        return given.to_vec();
    }
    let mut locales = ["LC_ALL", "LC_MESSAGES", "LANG"]
        .into_iter()
        .filter_map(variable);
    let locale = locales.find(|locale| !locale.is_empty());
    Vec::from_iter(locale.and_then(|locale| language_tag(&locale).ok()))
}

/// An `Accept-Language` value. Each tag is followed by its bare language, since a server need not
/// match `de-CH` with `de`.
pub(super) fn accept_header(languages: &[String]) -> Option<String> {
    let mut ranges: Vec<&str> = Vec::new();
    for tag in languages {
        for range in [tag, tag.split('-').next().unwrap_or(tag)] {
            if !ranges.contains(&range) {
                ranges.push(range);
            }
        }
    }
    let (first, others) = ranges.split_first()?;
    let weights = (1..=9).rev();
    let weighted = others
        .iter()
        .zip(weights)
        .map(|(range, tenths)| format!(", {range};q=0.{tenths}"));
    Some(format!("{first}{}", weighted.collect::<String>()))
}
