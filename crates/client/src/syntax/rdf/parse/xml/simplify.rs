//! An XML document as nothing but tags and text.
//!
//! The parser misreads much of the rest, and an update would store what it made of it. It refuses or drops text
//! around a comment or CDATA, takes entities from comments, keeps line breaks in attributes, and writes all
//! namespaces into an XML literal, some of them twice. So it is given none of these.

use indexmap::IndexSet;

use super::{
    Fault, MAX_ELEMENT_DEPTH,
    entities::Entities,
    markup::{attributes, declared_prefix, element_name, escaped, markup_at},
};
use crate::base::hash::HashMap;

#[derive(Default)]
pub(super) struct Simplified {
    pub text: String,
    /// Offsets in `text`, each with that of the same place in the original.
    anchors: Vec<(usize, usize)>,
}

impl Simplified {
    /// Where the place at `offset` is in the original.
    pub(super) fn original_offset(&self, offset: usize) -> usize {
        let passed = self.anchors.partition_point(|(own, _)| *own <= offset);
        match self.anchors[..passed].last() {
            Some((own, original)) => original.saturating_add(offset - own),
            None => offset,
        }
    }

    /// Adds what stands for the original from `original` on.
    fn push(&mut self, piece: &str, original: usize) {
        let (own, known) = self.anchors.last().copied().unwrap_or_default();
        if known + (self.text.len() - own) != original {
            self.anchors.push((self.text.len(), original));
        }
        self.text += piece;
    }
}

/// `text` has only line feeds for its line breaks.
pub(super) fn simplify(text: &str, max_bytes: usize) -> Result<Simplified, Fault> {
    let mut simplifier = Simplifier {
        text,
        at: 0,
        entities: Entities::new(max_bytes.min(1_000_000 + 10 * text.len())),
        namespaces: HashMap::default(),
        open: Vec::new(),
        out: Simplified::default(),
    };
    simplifier.document()?;
    Ok(simplifier.out)
}

struct Simplifier<'a> {
    text: &'a str,
    /// How far it has been read.
    at: usize,
    entities: Entities<'a>,
    /// The namespaces of each prefix as they are written, the one in force last.
    namespaces: HashMap<&'a str, Vec<&'a str>>,
    /// The start tags of the elements that have not been closed.
    open: Vec<&'a str>,
    out: Simplified,
}

impl<'a> Simplifier<'a> {
    /// The next markup, or the text up to it, and where that starts.
    fn next_piece(&mut self) -> Result<Option<(&'a str, usize)>, Fault> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        let piece = match rest.find('<') {
            _ if rest.is_empty() => return Ok(None),
            Some(0) => {
                markup_at(rest).ok_or_else(|| Fault::syntax(start, "This tag has no end"))?
            }
            Some(length) => &rest[..length],
            None => rest,
        };
        self.at += piece.len();
        Ok(Some((piece, start)))
    }

    fn document(&mut self) -> Result<(), Fault> {
        while let Some((piece, start)) = self.next_piece()? {
            if let Some(characters) = in_cdata(piece) {
                self.out.push(&escaped(characters), start);
            } else if piece.starts_with("<!DOCTYPE") && piece.ends_with('[') {
                self.declarations(start)?;
            } else if piece.starts_with("<!DOCTYPE") || is_remark(piece) {
                continue;
            } else if piece.starts_with("<!") {
                return Err(Fault::syntax(start, "This belongs inside a DOCTYPE"));
            } else if piece.starts_with("</") {
                self.close();
                self.out.push(&on_one_line(piece), start);
            } else if piece.starts_with('<') {
                self.element(piece, start)?;
            } else {
                self.out.push(&self.entities.written_out(piece)?, start);
            }
        }
        Ok(())
    }

    /// Reads to the end of the `<!DOCTYPE … [` at `start`.
    fn declarations(&mut self, start: usize) -> Result<(), Fault> {
        while let Some((piece, at)) = self.next_piece()? {
            if let Some(declaration) = piece.strip_prefix("<!ENTITY") {
                self.entities.declare(declaration, at)?;
            } else if !piece.starts_with('<') && piece.contains(']') {
                return Ok(());
            }
        }
        Err(Fault::syntax(start, "This DOCTYPE has no end"))
    }

    fn element(&mut self, tag: &'a str, start: usize) -> Result<(), Fault> {
        if self.open.len() == MAX_ELEMENT_DEPTH {
            return Err(Fault::too_deep());
        }
        self.open.push(tag);
        for (prefix, namespace) in declarations_in(tag) {
            self.namespaces.entry(prefix).or_default().push(namespace);
        }
        let as_literal = as_typed_literal(tag);
        let whole = self
            .entities
            .written_out(as_literal.as_deref().unwrap_or(tag))?;
        self.out.push(&on_one_line(&whole), start);
        if tag.ends_with("/>") {
            self.close();
        } else if as_literal.is_some() {
            let content_start = self.at;
            let content = self.xml_literal()?;
            self.out.push(&escaped(&content), content_start);
        }
        Ok(())
    }

    fn close(&mut self) {
        for (prefix, _) in declarations_in(self.open.pop().unwrap_or_default()) {
            self.namespaces.get_mut(prefix).and_then(Vec::pop);
        }
    }

    /// Reads up to the end tag of the open element. Each outermost element gets the namespaces that it needs.
    fn xml_literal(&mut self) -> Result<String, Fault> {
        let (mut literal, mut open) = (String::new(), Vec::new());
        let (mut used, mut after_name) = (IndexSet::new(), 0);
        while let Some((piece, start)) = self.next_piece()? {
            if in_cdata(piece).is_some() || is_remark(piece) {
                literal += piece;
                continue;
            }
            let is_end = piece.starts_with("</");
            if is_end && open.is_empty() {
                self.at = start;
                break;
            } else if piece.starts_with('<') && !is_end {
                if open.is_empty() {
                    after_name = literal.len() + 1 + element_name(piece).len();
                } else if self.open.len() + open.len() >= MAX_ELEMENT_DEPTH {
                    return Err(Fault::too_deep());
                }
                open.push(piece);
                used.extend(prefixes_in(piece));
            }
            literal += &self.entities.written_out(piece)?;
            let ends_element = is_end || (piece.starts_with('<') && piece.ends_with("/>"));
            if ends_element && let Some(tag) = open.pop() {
                if element_name(tag) != element_name(piece) {
                    let message = format!("</{}> was expected", element_name(tag));
                    return Err(Fault::syntax(start, message));
                } else if open.is_empty() {
                    let missing = self.missing_declarations(tag, std::mem::take(&mut used))?;
                    literal.insert_str(literal.floor_char_boundary(after_name), &missing);
                }
            }
        }
        Ok(literal)
    }

    /// The attributes that declare those of the `used` prefixes that `tag` does not.
    fn missing_declarations(
        &mut self,
        tag: &'a str,
        mut used: IndexSet<&'a str>,
    ) -> Result<String, Fault> {
        for (prefix, _) in declarations_in(tag) {
            used.swap_remove(prefix);
        }
        let mut missing = String::new();
        for prefix in used {
            if let Some(namespace) = self.namespaces.get(prefix).and_then(|all| all.last()) {
                self.entities.count_added(namespace.len())?;
                let namespace = self.entities.written_out(namespace)?.replace('"', "&quot;");
                let colon = if prefix.is_empty() { "" } else { ":" };
                missing += &format!(" xmlns{colon}{prefix}=\"{namespace}\"");
            }
        }
        Ok(missing)
    }
}

/// If the content of `tag` is XML to be kept as it is, the tag for that content as text with a datatype.
fn as_typed_literal(tag: &str) -> Option<String> {
    let (name, value) = attributes(tag).find(|(name, _)| name.ends_with(":parseType"))?;
    if matches!(value, "Resource" | "Collection") {
        return None;
    }
    let offset = |part: &str| part.as_ptr().addr() - tag.as_ptr().addr();
    let before = &tag[..offset(name) + name.len() - "parseType".len()];
    let after = &tag[offset(value) + value.len() + 1..];
    Some([before, "datatype=\"", rdf!("XMLLiteral"), "\"", after].concat())
}

fn in_cdata(piece: &str) -> Option<&str> {
    piece.strip_prefix("<![CDATA[")?.strip_suffix("]]>")
}

/// A comment or a processing instruction. The XML declaration counts as one, since the text has been decoded.
fn is_remark(piece: &str) -> bool {
    piece.starts_with("<!--") || piece.starts_with("<?")
}

/// In an attribute, XML takes a line break or a tab for a space. A `<` is escaped, so that none can start markup.
fn on_one_line(tag: &str) -> String {
    let inside = tag.strip_prefix('<').unwrap_or(tag);
    format!(
        "<{}",
        inside.replace(['\n', '\t'], " ").replace('<', "&lt;")
    )
}

fn declarations_in(tag: &str) -> impl Iterator<Item = (&str, &str)> {
    attributes(tag).filter_map(|(name, value)| Some((declared_prefix(name)?, value)))
}

/// The prefixes of the names in a start tag. Only an element without one is in the default namespace.
fn prefixes_in(tag: &str) -> impl Iterator<Item = &str> {
    fn prefix_of(name: &str) -> Option<&str> {
        Some(name.split_once(':')?.0)
    }
    let of_attributes = attributes(tag).filter_map(|(name, _)| prefix_of(name));
    std::iter::once(prefix_of(element_name(tag)).unwrap_or_default()).chain(of_attributes)
}
