//! Turtle and the syntaxes that share its tokens: TriG, N-Triples and N-Quads.

use oxrdf::Quad;
use oxttl::{NQuadsParser, TriGParser, TurtleSyntaxError};

use super::{Collector, Fault, RdfFormat};
use crate::base::{hash::HashMap, iri, json::MAX_DEPTH};

/// Turtle and N-Triples are subsets of TriG, and servers mislabel one as another, so one parser reads all three.
pub(super) fn parse(text: &str, format: RdfFormat, collector: &mut Collector) -> Result<(), Fault> {
    let mut prefixes = Vec::new();
    // The parser may find an earlier mistake, which would be the true one.
    let (sound, unclosed) = match survey(text, collector, &mut prefixes) {
        Ok(()) => (text, None),
        Err(Fault::Syntax { at, message }) => {
            let sound = text.get(..at).unwrap_or_default();
            (sound, Some(Fault::Syntax { at, message }))
        }
        Err(limit) => return Err(limit),
    };
    let outcome = if format == RdfFormat::NQuads {
        let mut parser = NQuadsParser::new().lenient().for_slice(sound);
        collect(&mut parser, collector)
    } else {
        let parser = collector.with_base(TriGParser::new().lenient(), TriGParser::with_base_iri);
        let mut parser = parser.for_slice(sound);
        let outcome = collect(&mut parser, collector);
        let namespaces: HashMap<&str, &str> = parser.prefixes().collect();
        for prefix in prefixes {
            if let Some(namespace) = namespaces.get(prefix) {
                collector.prefixes.declare(prefix, namespace);
            }
        }
        outcome
    };
    match (outcome, unclosed) {
        (Err(Fault::Syntax { at, .. }), Some(unclosed)) if at >= sound.trim_end().len() => {
            Err(unclosed)
        }
        (Ok(()), Some(unclosed)) => Err(unclosed),
        (outcome, _) => outcome,
    }
}

fn collect(
    parser: &mut dyn Iterator<Item = Result<Quad, TurtleSyntaxError>>,
    collector: &mut Collector,
) -> Result<(), Fault> {
    for quad in parser {
        collector.add(quad.map_err(|error| {
            let at = usize::try_from(error.location().start.offset).unwrap_or(usize::MAX);
            Fault::syntax(at, error.message())
        })?)?;
    }
    Ok(())
}

/// Checks the limits, and notes the language tags and the names of the prefixes.
///
/// A lenient parser would let an IRI or a string that lacks its end swallow the lines after it, so that is found here.
fn survey<'a>(
    text: &'a str,
    collector: &mut Collector,
    prefixes: &mut Vec<&'a str>,
) -> Result<(), Fault> {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0usize);
    // Every directive is resolved against the base, which each `@base` can lengthen.
    let (mut base_length, mut directive_bytes) = (collector.base.len(), 0);
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        match byte {
            b'#' => at = line_end(bytes, at),
            b'\\' => at += 1,
            b'[' | b'(' if depth == MAX_DEPTH => return Err(Fault::too_deep()),
            b'[' | b'(' => depth += 1,
            b']' | b')' => depth = depth.saturating_sub(1),
            b'<' => {
                at = iri_end(bytes, start)?;
                match directive(&text[..start]) {
                    Some(Directive::Prefix(name)) => prefixes.push(name),
                    Some(Directive::Base) if iri::has_scheme(&text[start + 1..at]) => {
                        base_length = at - start;
                    }
                    Some(Directive::Base) => base_length += at - start,
                    None => continue,
                }
                directive_bytes += base_length;
                if directive_bytes > collector.max_bytes() {
                    return Err(Fault::too_much_text(collector.max_bytes()));
                }
            }
            b'"' | b'\'' => {
                at = string_end(bytes, start)?;
                if let Some(tagged) = text.get(at..).and_then(|rest| rest.strip_prefix('@')) {
                    let is_in_tag = |c: char| c.is_ascii_alphanumeric() || c == '-';
                    collector.note_language(tagged.split(|c| !is_in_tag(c)).next().unwrap_or(""));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

enum Directive<'a> {
    Prefix(&'a str),
    Base,
}

/// The directive whose IRI follows this text.
fn directive(before: &str) -> Option<Directive<'_>> {
    let ends_with = |text: &str, keyword: &str| {
        let start = text.len().saturating_sub(keyword.len());
        text.split_at_checked(start).is_some_and(|(head, word)| {
            word.eq_ignore_ascii_case(keyword)
                && !head.ends_with(|c: char| c.is_alphanumeric() || "_-:".contains(c))
        })
    };
    let before = before.trim_end();
    let Some(named) = before.strip_suffix(':') else {
        return ends_with(before, "base").then_some(Directive::Base);
    };
    let head = named.trim_end_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c));
    ends_with(head.trim_end(), "prefix").then(|| Directive::Prefix(&named[head.len()..]))
}

fn line_end(bytes: &[u8], from: usize) -> usize {
    let rest = bytes.get(from..).unwrap_or_default();
    from + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
}

/// The position after the IRI that starts at `start`.
fn iri_end(bytes: &[u8], start: usize) -> Result<usize, Fault> {
    let rest = bytes.get(start + 1..).unwrap_or_default();
    match memchr::memchr3(b'>', b'<', b'\n', rest) {
        Some(length) if rest[length] == b'>' => Ok(start + length + 2),
        Some(0) if rest[0] == b'<' => Err(Fault::syntax(
            start,
            "Statements about statements (RDF 1.2) are not supported",
        )),
        _ => Err(Fault::syntax(start, "This IRI has no closing >")),
    }
}

/// The position after the string that starts at `start`.
fn string_end(bytes: &[u8], start: usize) -> Result<usize, Fault> {
    let quote = bytes[start];
    let is_long_quote = |at: usize| bytes.get(at..at + 3) == Some(&[quote; 3]);
    let is_long = is_long_quote(start);
    let mut at = start + if is_long { 3 } else { 1 };
    let next_mark = |at: usize| Some(at + memchr::memchr3(quote, b'\\', b'\n', bytes.get(at..)?)?);
    while let Some(mark) = next_mark(at) {
        at = mark + 1;
        match bytes[mark] {
            b'\\' => at += 1,
            b'\n' if !is_long => break,
            _ if !is_long => return Ok(at),
            _ if is_long_quote(mark) => return Ok(mark + 3),
            _ => {}
        }
    }
    Err(Fault::syntax(start, "This string has no closing quote"))
}
