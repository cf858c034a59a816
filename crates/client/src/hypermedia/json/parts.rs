//! One resource, taken apart into what every format has. What is large stays text.

use indexmap::IndexMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value as Json, value::RawValue};

use crate::base::json;

/// The keys of an object, each with its value as it is written.
pub(super) type Entries<'a> = IndexMap<String, &'a str>;

#[derive(Default)]
pub(super) struct Parts<'a> {
    /// The resource's own data.
    pub state: Entries<'a>,
    /// What the format has no place for. It is shown, and never sent back.
    pub strays: Entries<'a>,
    pub title: Option<String>,
    pub classes: Vec<String>,
    pub links: Vec<WrittenLink>,
    /// The resources inside this one, by relation.
    pub embedded: IndexMap<String, Embedded<'a>>,
    pub forms: Vec<WrittenForm>,
    /// The prefixes of relations, each with its template.
    pub curies: Vec<(String, String)>,
    /// Each link or form that had to be left out, and why.
    pub faults: Vec<String>,
}

#[derive(Clone, Default)]
pub(super) struct WrittenLink {
    pub rel: String,
    pub href: String,
    pub title: Option<String>,
    pub is_templated: bool,
    pub is_deprecated: bool,
    /// It was written in an array, so its relation takes several.
    pub is_in_list: bool,
}

#[derive(Default)]
pub(super) struct Embedded<'a> {
    pub resources: Vec<&'a str>,
    pub is_list: bool,
}

/// A template of HAL-FORMS or an action of Siren.
pub(super) struct WrittenForm {
    pub name: String,
    /// Whether it is HAL-FORMS' `default`, which may have a name of its own too.
    pub is_default: bool,
    pub title: Option<String>,
    pub method: Option<String>,
    /// `None` stands for the resource's own URL.
    pub target: Option<String>,
    pub media_type: String,
    pub fields: Vec<Json>,
}

impl WrittenLink {
    /// Registered relations are compared without regard to case (RFC 8288, 2.1.1).
    pub(super) fn has_rel(&self, rel: &str) -> bool {
        self.rel.eq_ignore_ascii_case(rel)
    }

    /// The reference to follow. A template has one only if it is whole without its variables.
    pub(super) fn reference(&self) -> Option<String> {
        if self.is_templated {
            without_optional_query(&self.href)
        } else {
            Some(self.href.clone())
        }
    }
}

impl WrittenForm {
    pub(super) fn makes_same_request(&self, other: &WrittenForm) -> bool {
        self.method == other.method
            && self.target == other.target
            && self.media_type == other.media_type
            && self.fields == other.fields
    }
}

impl Parts<'_> {
    /// The reference by which the resource names itself.
    pub(super) fn self_reference(&self) -> Option<String> {
        let mut own = self.links.iter().filter(|link| link.has_rel("self"));
        own.find_map(WrittenLink::reference)
    }
}

/// An HTTP method in upper case, if `written` can be one.
pub(super) fn method(written: &str) -> Option<String> {
    let written = written.trim();
    let is_word = written
        .bytes()
        .all(|byte| byte.is_ascii_alphabetic() || byte == b'-');
    is_word.then(|| written.to_uppercase())
}

/// A template without its `{?a}` and `{&b}`. `None` if it has variables elsewhere.
pub(super) fn without_optional_query(template: &str) -> Option<String> {
    let (mut fixed, mut rest) = (String::new(), template);
    while let Some((before, expression)) = rest.split_once('{') {
        if !expression.starts_with(['?', '&']) {
            return None;
        }
        fixed += before;
        rest = expression.split_once('}')?.1;
    }
    Some(fixed + rest)
}

/// A text or a number as one step of a path, unless that step would lead to another resource.
pub(super) fn path_segment(value: &Json) -> Option<String> {
    const ENCODED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'-')
        .remove(b'.')
        .remove(b'_')
        .remove(b'~');
    if !value.is_string() && !value.is_number() {
        return None;
    }
    let text = json::json_text(value);
    let is_usable = !matches!(&*text, "" | "." | "..");
    is_usable.then(|| utf8_percent_encode(&text, ENCODED).to_string())
}

/// `None` unless `text` is a JSON object.
pub(super) fn entries(text: &str) -> Option<Entries<'_>> {
    let raw: IndexMap<String, &RawValue> = serde_json::from_str(text).ok()?;
    let as_text = raw.into_iter().map(|(key, value)| (key, value.get()));
    Some(as_text.collect())
}

/// `None` unless `text` is a JSON array.
pub(super) fn items(text: &str) -> Option<Vec<&str>> {
    let raw: Vec<&RawValue> = serde_json::from_str(text).ok()?;
    Some(raw.into_iter().map(RawValue::get).collect())
}

/// A value of a body whose depth has been checked. One that only the quick parse accepted is taken as its text.
pub(super) fn parse(text: &str) -> Json {
    json::parse(text).unwrap_or_else(|_| text.into())
}

/// The text under `key`, unless it is blank.
pub(super) fn text_at(object: &Json, key: &str) -> Option<String> {
    let text = object.get(key)?.as_str()?;
    (!text.trim().is_empty()).then(|| text.to_owned())
}

/// Whether `text` has `key` as a key or a string anywhere. It is a quick way to rule a format out.
pub(super) fn mentions(text: &str, key: &str) -> bool {
    memchr::memmem::find(text.as_bytes(), format!("\"{key}\"").as_bytes()).is_some()
}
