//! The limits on nesting and on the number of values, as they hold for JSON-LD.

use super::{
    format::Format,
    parts::{entries, items},
};
use crate::base::json::{
    MAX_DEPTH, MAX_MEMBER_VALUES, count_values, has_more_values_than, is_deeper_than,
};

/// How many members must stay text for the body to be within the limits. `None` if it is over them anyhow.
///
/// The values inside members do not count, since only a few members are read at a time.
pub(super) fn check(text: &str, format: Format, max_values: usize) -> Option<usize> {
    if is_deeper_than(text, MAX_DEPTH) {
        return None;
    } else if !has_more_values_than(text, max_values) {
        return Some(0);
    }
    let list = longest_list(text.trim(), format, max_values)?;
    let members = items(list)?;
    let start = list.as_ptr().addr() - text.as_ptr().addr();
    let around = [text.get(..start)?, text.get(start + list.len()..)?];
    let outside: usize = around
        .iter()
        .map(|part| count_values(part, usize::MAX, max_values))
        .sum();
    let fits = outside + members.len() <= max_values
        && !members
            .iter()
            .any(|member| has_more_values_than(member, MAX_MEMBER_VALUES));
    fits.then_some(members.len())
}

/// The longest list among those that can be members. Each step is counted before it is taken.
fn longest_list(text: &str, format: Format, max_values: usize) -> Option<&str> {
    fn counted(text: &str, max_values: usize) -> Option<&str> {
        (count_values(text, 1, max_values) <= max_values).then_some(text)
    }
    let inside = |text| entries(counted(text, max_values)?);
    let longest = |text| inside(text)?.into_values().max_by_key(|value| value.len());
    let list = match format {
        Format::Hal => longest(inside(text)?.get("_embedded").copied()?)?,
        Format::Siren => inside(text)?.get("entities").copied()?,
        Format::Plain if text.starts_with('[') => text,
        Format::Plain => longest(text)?,
    };
    counted(list, max_values)
}
