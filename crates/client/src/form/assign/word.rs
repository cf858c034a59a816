//! Takes a word such as `a[1].b=text` apart.

use crate::{base::iri, form::values::Group};

pub(super) enum Given<'a> {
    Text(&'a str),
    Json(&'a str),
    File(&'a str),
}

pub(super) fn split(word: &str) -> Option<(&str, Given<'_>)> {
    // A name may start with `@`, as `@type` does, so that is no file marker.
    let at = word
        .char_indices()
        .skip(1)
        .find(|(_, c)| matches!(c, '=' | '@'))?
        .0;
    let (name, value) = (&word[..at], &word[at + 1..]);
    Some(match name.strip_suffix(':') {
        _ if word[at..].starts_with('@') => (name, Given::File(value)),
        Some(name) => (name, Given::Json(value)),
        None => (name, Given::Text(value)),
    })
}

/// The first name of a path, its index (`Some("")` for `[]`), and the rest.
pub(super) fn head(path: &str) -> (&str, Option<&str>, Option<&str>) {
    let first = path.split('.').next().unwrap_or(path);
    after_name(path, without_indexes(first).len())
}

/// `a[0][]` as `a`.
fn without_indexes(mut step: &str) -> &str {
    while let Some((name, index)) = step
        .strip_suffix(']')
        .and_then(|open| open.rsplit_once('['))
        && index.bytes().all(|digit| digit.is_ascii_digit())
    {
        step = name;
    }
    step
}

/// As [`head`], where the name is `length` bytes long.
fn after_name(path: &str, length: usize) -> (&str, Option<&str>, Option<&str>) {
    let (name, rest) = path.split_at(length);
    let (index, rest) = match rest.strip_prefix('[').and_then(|open| open.split_once(']')) {
        Some((index, rest)) => (Some(index), rest),
        None => (None, rest),
    };
    (
        name,
        index,
        (!rest.is_empty()).then(|| rest.strip_prefix('.').unwrap_or(rest)),
    )
}

/// As [`head`], for the fields of `group`. Keys, template variables and IRIs may have dots and brackets
/// in their names, so the longest name that the path starts with is meant.
pub(super) fn head_in<'a>(
    group: &Group,
    path: &'a str,
) -> (&'a str, Option<&'a str>, Option<&'a str>) {
    let of_fields = group
        .slots
        .iter()
        .flat_map(|slot| [Some(slot.field.name()), slot.field.iri()])
        .flatten();
    let stored = group
        .node
        .iter()
        .flat_map(|node| node.properties().map(|property| property.name()));
    let starts_path = |name: &&str| {
        let after = path
            .strip_prefix(name)
            .and_then(|rest| rest.split('.').next());
        !name.is_empty() && after.is_some_and(|indexes| without_indexes(indexes).is_empty())
    };
    match of_fields
        .chain(stored)
        .filter(starts_path)
        .map(str::len)
        .max()
    {
        Some(length) => after_name(path, length),
        None if iri::is_http(path) => after_name(path, without_indexes(path).len()),
        None => head(path),
    }
}

/// `Hund@de` or `"Hund"@de`.
pub(super) fn tagged(text: &str) -> Option<(&str, &str)> {
    let (words, tag) = text.rsplit_once('@')?;
    let language = tag.split('-').next()?;
    let is_tag = (2..=3).contains(&language.len())
        && language.chars().all(|c| c.is_ascii_alphabetic())
        && tag.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    is_tag.then(|| {
        (
            words
                .strip_prefix('"')
                .and_then(|inner| inner.strip_suffix('"'))
                .unwrap_or(words),
            tag,
        )
    })
}
