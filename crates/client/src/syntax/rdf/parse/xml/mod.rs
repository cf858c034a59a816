//! RDF/XML. The parser opens no file and no URL, and never sees a DOCTYPE. It has no limits, and takes a
//! document that breaks off for a whole one.

mod entities;
mod markup;
mod simplify;

use markup::{attributes, declared_prefix, markup_at};
use oxrdf::{GraphName, Triple};
use oxrdfxml::RdfXmlParser;

use super::{Collector, Fault};
use crate::base::json::MAX_DEPTH;

/// Each level of data takes two elements, one for the node and one for the property, and `rdf:RDF` is around them.
const MAX_ELEMENT_DEPTH: usize = 2 * MAX_DEPTH + 1;
/// The parser compares each attribute with the others, and each name with the namespaces in force.
const MAX_ATTRIBUTES: usize = 1024;
const MAX_NAMESPACE_BYTES: usize = 64 << 10;

/// The text with its line breaks as XML reads them.
pub(super) fn normalised(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(super) fn parse(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let simplified = simplify::simplify(text, collector.max_bytes())?;
    parse_simplified(&simplified.text, collector).map_err(|fault| match fault {
        Fault::Syntax { at, message } => Fault::syntax(simplified.original_offset(at), message),
        limit @ Fault::Limit(_) => limit,
    })
}

fn parse_simplified(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let unclosed = survey(text, collector)?;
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

/// An element that has not been closed yet.
#[derive(Clone, Copy, Default)]
struct OpenElement {
    start: usize,
    /// The size of the namespace declarations that are in force in it.
    namespace_bytes: usize,
}

/// Checks the limits, and notes prefixes and language tags. Gives the fault of a document that breaks off.
fn survey(text: &str, collector: &mut Collector) -> Result<Option<Fault>, Fault> {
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
            continue;
        }
        let outer = open.last().copied().unwrap_or_default();
        let mut element = OpenElement { start, ..outer };
        let mut names = 1;
        for (name, value) in attributes(markup) {
            names += 1;
            if name.starts_with("xmlns") || name == "xml:base" {
                let namespace = value.replace("&amp;", "&");
                longest_namespace = longest_namespace.max(namespace.len());
                element.namespace_bytes += name.len() + namespace.len();
                if let Some(prefix) = declared_prefix(name) {
                    collector.prefixes.declare(prefix, &namespace);
                }
            } else if name == "xml:lang" {
                collector.note_language(value);
            }
        }
        estimate += names * longest_namespace;
        if names > MAX_ATTRIBUTES + 1 {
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
