//! RDF/XML. The parser opens no file and no URL, but it writes entities out without a limit, and takes a
//! document that breaks off for a whole one.

use std::sync::LazyLock;

use oxrdf::{GraphName, Triple};
use oxrdfxml::RdfXmlParser;
use regex::{Captures, Regex};

use super::{Collector, Fault};
use crate::base::{hash::HashMap, json::MAX_DEPTH};

/// Each level of data takes two elements, one for the node and one for the property, and `rdf:RDF` is around them.
const MAX_ELEMENT_DEPTH: usize = 2 * MAX_DEPTH + 1;
/// The parser compares each attribute with the others, and each name with the namespaces in force.
const MAX_ATTRIBUTES: usize = 1024;
const MAX_NAMESPACE_BYTES: usize = 64 << 10;

/// The text as the parser needs it, with every line and column where it was.
///
/// It has been decoded already, so its declared encoding no longer holds. The parser knows neither XML's rule for
/// the ends of lines, nor entities in single quotes.
pub(super) fn normalised(text: &str) -> String {
    static SINGLE_QUOTED: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r#"(<!ENTITY\s+[^\s<>]+\s+)'([^'"]*)'"#).ok());
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.trim_start().starts_with("<?xml")
        && let Some(end) = text.find("?>")
    {
        let blank = |c: char| if c == '\n' { c } else { ' ' };
        let spaces: String = text[..end + 2].chars().map(blank).collect();
        text.replace_range(..end + 2, &spaces);
    }
    if text.contains("<!ENTITY")
        && let Some(single_quoted) = &*SINGLE_QUOTED
    {
        let requote = |found: &Captures<'_>| format!("{}\"{}\"", &found[1], &found[2]);
        text = single_quoted.replace_all(&text, requote).into_owned();
    }
    text
}

pub(super) fn parse(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let entities = Entities::declared_in(text, collector.max_bytes())?;
    let unclosed = survey(text, &entities, collector)?;
    let parser = collector.with_base(RdfXmlParser::new().lenient(), RdfXmlParser::with_base_iri);
    let mut parser = parser.for_slice(text);
    // The statements of one tag come last first, so they are held until the parser has moved on.
    let (mut held, mut held_at): (Vec<Triple>, u64) = (Vec::new(), 0);
    loop {
        let (next, at) = (parser.next(), parser.buffer_position());
        if next.is_none() || at != held_at {
            while let Some(triple) = held.pop() {
                collector.add(triple.in_graph(GraphName::DefaultGraph))?;
            }
        }
        held_at = at;
        match next {
            Some(Ok(triple)) => held.push(triple),
            Some(Err(error)) => return Err(Fault::syntax(tag_before(text, at), error.to_string())),
            None => return unclosed.map_or(Ok(()), Err),
        }
    }
}

/// The start of the tag or text that the parser has just read, having come to `position`.
fn tag_before(text: &str, position: u64) -> usize {
    let end = text.floor_char_boundary(usize::try_from(position).unwrap_or(usize::MAX));
    let read = text[..end].strip_suffix('<').unwrap_or(&text[..end]);
    if read.ends_with('>') {
        return read.rfind('<').unwrap_or(0);
    }
    let content = read.rfind('>').map_or(read, |tag_end| &read[tag_end + 1..]);
    read.len() - content.trim_start().len()
}

/// The entities that a document declares, written out.
struct Entities<'a>(HashMap<&'a str, String>);

impl<'a> Entities<'a> {
    /// Refuses a document that its entities would make many times larger.
    ///
    /// Declarations are looked for everywhere, even in comments, so that none that the parser takes is missed.
    fn declared_in(text: &'a str, max_bytes: usize) -> Result<Entities<'a>, Fault> {
        let limit = max_bytes.min(1_000_000 + 10 * text.len());
        let mut entities = Entities(HashMap::default());
        let mut total = 0usize;
        let mut spend = |bytes: usize| {
            total = total.saturating_add(bytes);
            if total > limit {
                return Err(Fault::too_much_text(limit));
            }
            Ok(())
        };
        for (at, keyword) in text.match_indices("<!ENTITY") {
            let declaration = text[at + keyword.len()..].split('<').next().unwrap_or("");
            let declaration = declaration.trim_start().trim_start_matches('%');
            let Some((name, rest)) = declaration
                .trim_start()
                .split_once(|c: char| c.is_ascii_whitespace())
            else {
                continue;
            };
            let rest = rest.trim_start();
            if rest.starts_with("SYSTEM") || rest.starts_with("PUBLIC") {
                let message = format!("The entity {name} is kept elsewhere, and is never loaded");
                return Err(Fault::syntax(at, message));
            }
            let value = rest.split('"').nth(1).unwrap_or_default();
            spend(entities.growth_of(value))?;
            let value = entities.written_out(value);
            let known = entities.0.entry(name).or_default();
            if value.len() > known.len() {
                *known = value;
            }
        }
        if !entities.0.is_empty() {
            spend(entities.growth_of(text))?;
        }
        Ok(entities)
    }

    /// The value of the entity that is named at the start of `reference`, and the text after it.
    fn resolve<'t>(&self, reference: &'t str) -> Option<(&str, &'t str)> {
        let (name, after) = reference.split_once(';')?;
        Some((self.0.get(name)?, after))
    }

    fn growth_of(&self, text: &str) -> usize {
        let values = text.split('&').skip(1).filter_map(|at| self.resolve(at));
        values.fold(0, |sum, (value, _)| sum.saturating_add(value.len()))
    }

    fn written_out(&self, text: &str) -> String {
        let mut pieces = text.split('&');
        let mut whole = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (value, after) = self.resolve(piece).unwrap_or(("&", piece));
            whole.extend([value, after]);
        }
        whole
    }
}

/// An element that has not been closed yet.
#[derive(Clone, Copy, Default)]
struct OpenElement {
    start: usize,
    /// The size of the namespace declarations that are in force in it.
    namespace_bytes: usize,
    /// Its content is kept as XML, with those declarations copied to each element.
    holds_xml: bool,
}

/// Checks the limits, and notes prefixes and language tags. Gives the fault of a document that breaks off.
fn survey(
    text: &str,
    entities: &Entities<'_>,
    collector: &mut Collector,
) -> Result<Option<Fault>, Fault> {
    let mut open: Vec<OpenElement> = Vec::new();
    // The parser makes all the statements of a tag or a list before it gives one, so their size is estimated here.
    let (mut longest_namespace, mut estimate) = (0, 0usize);
    let mut at = 0;
    while let Some(start) = text[at..].find('<').map(|offset| at + offset) {
        let Some(markup) = markup_at(&text[start..]) else {
            return Ok(Some(Fault::syntax(start, "This tag has no end")));
        };
        at = start + markup.len();
        if markup.starts_with("</") {
            open.pop();
        }
        if markup[1..].starts_with(['/', '!', '?']) {
            continue;
        }
        let outer = open.last().copied().unwrap_or_default();
        let mut element = OpenElement {
            start,
            holds_xml: false,
            ..outer
        };
        let mut names = 1;
        for (name, value) in attributes(markup) {
            names += 1;
            if name.starts_with("xmlns") || name == "xml:base" {
                let namespace = entities.written_out(value).replace("&amp;", "&");
                longest_namespace = longest_namespace.max(namespace.len());
                element.namespace_bytes += name.len() + namespace.len();
                if let Some(prefix) = name.strip_prefix("xmlns") {
                    let prefix = prefix.trim_start_matches(':');
                    collector.prefixes.declare(prefix, &namespace);
                }
            } else if name == "xml:lang" {
                collector.note_language(value);
            } else if name.ends_with(":parseType") {
                element.holds_xml = !matches!(value, "Resource" | "Collection");
            }
        }
        estimate += names * longest_namespace;
        if outer.holds_xml {
            estimate += element.namespace_bytes;
        }
        if open.len() == MAX_ELEMENT_DEPTH {
            return Err(Fault::too_deep());
        } else if names > MAX_ATTRIBUTES + 1 {
            return Err(Fault::Limit(format!(
                "{MAX_ATTRIBUTES} attributes of one element"
            )));
        } else if element.namespace_bytes > MAX_NAMESPACE_BYTES {
            return Err(Fault::Limit("64 KiB of namespaces".to_owned()));
        } else if estimate > collector.max_bytes() {
            return Err(Fault::too_much_text(collector.max_bytes()));
        }
        if !markup.ends_with("/>") {
            open.push(element);
        }
    }
    let unclosed = open.last().map(|element| element.start);
    Ok(unclosed.map(|start| Fault::syntax(start, "This element is never closed")))
}

/// The tag, comment or declaration that `text` starts with. A list of declarations counts as one after another.
fn markup_at(text: &str) -> Option<&str> {
    for (opener, closer) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if let Some(inside) = text.strip_prefix(opener) {
            return text.get(..opener.len() + inside.find(closer)? + closer.len());
        }
    }
    let is_declaration = text.starts_with("<!");
    let mut quote = None;
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return text.get(..=at),
            (None, b'[') if is_declaration => return text.get(..=at),
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(opened), _) if opened == byte => quote = None,
            _ => {}
        }
    }
    None
}

/// The names and values of a start tag's attributes.
fn attributes(mut tag: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (before, after) = tag.split_once('=')?;
        let after = after.trim_start();
        let quote = after.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        let (value, rest) = after[1..].split_once(quote)?;
        tag = rest;
        Some((before.split_whitespace().next_back()?, value))
    })
}
