//! The things that the tree shows, and what is inside each of them.

use std::{ops::Range, sync::Arc};

use hydra_ld_client::{Content, Node, Page, Problem, Property, Value};

use crate::{
    text::{self, clip},
    ui::prose::{Namer, Piece, Tone, joined, type_names},
    wording,
};

/// A longer list is split into ranges, so that no fold ever has more rows than this.
const CHUNK: usize = 100;

const TEXT_LINES: usize = 2000;

/// A line that comes from the response rather than from its data.
pub struct Fact {
    pub label: String,
    pub text: String,
    pub tone: Tone,
    pub href: Option<String>,
}

/// A list whose entries can be read by position, a range at a time.
#[derive(Clone)]
pub enum List {
    Properties(Node),
    Values(Node, usize),
    Members,
    Others,
}

#[derive(Clone)]
pub enum Item {
    /// A node, and the position of one of its properties.
    Property(Node, usize),
    /// As `Property`, with the position of one of its values.
    Value(Node, usize, usize),
    Member(usize, Node),
    /// A node on the page that nothing above links to.
    Other(Node),
    /// The head of a list, with its length.
    Section(List, usize),
    Range(List, Range<usize>),
    Fact(Arc<Fact>),
}

fn fact(label: &str, text: impl Into<String>, tone: Tone, href: Option<&str>) -> Item {
    Item::Fact(Arc::new(Fact {
        label: label.to_owned(),
        text: text.into(),
        tone,
        href: href.map(str::to_owned),
    }))
}

fn link(page: &Page, label: &str, href: &str) -> Item {
    fact(label, wording::short(page, href), Tone::Link, Some(href))
}

fn prose(line: impl Into<String>, tone: Tone) -> Item {
    fact("", line, tone, None)
}

/// The top rows of a page.
pub fn roots(page: &Page) -> Vec<Item> {
    if let Some(problem) = page.problem() {
        return problem_rows(page, problem);
    }
    let mut items = Vec::new();
    for line in wording::advisories(page.response()) {
        items.push(prose(line, Tone::Warning));
    }
    if page.root().is_none()
        && let Some(href) = page
            .documentation()
            .and_then(|documentation| documentation.entrypoint())
    {
        items.push(link(page, "API", &href));
    }
    items.extend(content_rows(page));
    for related in page.related() {
        items.push(link(page, related.name(), related.href()));
    }
    if let Some(href) = page.location()
        && page.root().and_then(Node::href) != Some(&href)
    {
        items.push(link(page, "location", &href));
    }
    if let Some(collection) = page.collection() {
        if !collection.members().is_empty() {
            items.push(Item::Section(List::Members, collection.members().len()));
        }
        if let Some(total) = collection.total() {
            items.push(fact("total", total.to_string(), Tone::Number, None));
        }
        for (label, href) in [
            ("first", collection.first()),
            ("previous", collection.previous()),
            ("next", collection.next()),
            ("last", collection.last()),
        ] {
            items.extend(href.map(|href| link(page, label, href)));
        }
    }
    if !page.others().is_empty() {
        items.push(Item::Section(List::Others, page.others().len()));
    }
    items
}

fn problem_rows(page: &Page, problem: &Problem) -> Vec<Item> {
    let mut items = vec![prose(wording::status(page.response()), Tone::Error)];
    for line in wording::problem(page) {
        items.push(prose(line, Tone::Text));
    }
    for violation in problem.violations() {
        items.push(fact(
            violation.path(),
            violation.message(),
            Tone::Error,
            None,
        ));
    }
    if let Some(kind) = problem.kind() {
        items.push(fact("type", wording::short(page, kind), Tone::Muted, None));
    }
    for (key, value) in problem.extensions() {
        let text = value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned);
        items.push(fact(key, text, Tone::Text, None));
    }
    items
}

fn content_rows(page: &Page) -> Vec<Item> {
    let response = page.response();
    match page.content() {
        Content::Data(root) => listed(
            page,
            &List::Properties(root.clone()),
            0..root.properties().len(),
        ),
        Content::Text(body) => {
            let mut lines = body.lines();
            let mut items: Vec<Item> = lines
                .by_ref()
                .take(TEXT_LINES)
                .map(|line| prose(line, Tone::Text))
                .collect();
            if lines.next().is_some() {
                items.push(prose("The raw view has the rest.", Tone::Muted));
            }
            items
        }
        Content::Binary => vec![prose(wording::binary(response), Tone::Text)],
        _ => vec![prose(
            format!("{}, without a body", wording::status(response)),
            Tone::Muted,
        )],
    }
}

/// The entries in `range`, or for a long one, ranges of 100, 1,000 or more that cover it.
fn listed(page: &Page, list: &List, range: Range<usize>) -> Vec<Item> {
    if range.len() > CHUNK {
        let step = std::iter::successors(Some(CHUNK), |step| step.checked_mul(10))
            .find(|step| range.len() / step <= CHUNK)
            .unwrap_or(CHUNK);
        return range
            .clone()
            .step_by(step)
            .map(|start| Item::Range(list.clone(), start..range.end.min(start + step)))
            .collect();
    }
    let item = |at| match list {
        List::Properties(node) => node
            .property(at)
            .filter(|property| page.is_data(node, *property))
            .map(|_| Item::Property(node.clone(), at)),
        List::Values(node, property) => Some(Item::Value(node.clone(), *property, at)),
        List::Members => Some(Item::Member(at, page.collection()?.members().get(at)?)),
        List::Others => page.others().get(at).cloned().map(Item::Other),
    };
    range.filter_map(item).collect()
}

impl Item {
    pub fn property(&self) -> Option<(&Node, Property<'_>)> {
        match self {
            Item::Property(owner, at) | Item::Value(owner, at, _) => {
                Some((owner, owner.property(*at)?))
            }
            _ => None,
        }
    }

    /// The one value that this row stands for.
    pub fn value(&self) -> Option<Value<'_>> {
        match self {
            Item::Property(..) => self
                .property()
                .filter(|(_, property)| property.values().len() == 1)?
                .1
                .value(0),
            Item::Value(.., at) => self.property()?.1.value(*at),
            Item::Member(_, node) | Item::Other(node) => Some(Value::Node(node.clone())),
            _ => None,
        }
    }

    pub fn node(&self) -> Option<Node> {
        match self.value()? {
            Value::Node(node) => Some(node),
            Value::Literal(_) => None,
        }
    }

    /// The node, if this row is one that the page lists in its own right.
    pub fn member(&self) -> Option<Node> {
        match self {
            Item::Member(_, node) | Item::Other(node) => Some(node.clone()),
            _ => None,
        }
    }

    /// Where Enter leads. Text that is a path counts, since embedded objects often lack a context.
    pub fn href(&self, page: &Page) -> Option<String> {
        let value = match self {
            Item::Fact(fact) => return fact.href.clone(),
            _ => self.value()?,
        };
        let as_path = || match &value {
            Value::Literal(literal) if page.url().scheme() != "file" => {
                let path = literal.json().as_str().filter(|text| {
                    text.len() > 1
                        && text.starts_with('/')
                        && !text.starts_with("//")
                        && !text.contains(char::is_whitespace)
                })?;
                page.url().join(path).ok().map(String::from)
            }
            _ => None,
        };
        let href = match self.property() {
            Some((owner, property)) => page.href(owner, property, &value),
            None => value.href().map(str::to_owned),
        };
        href.or_else(as_path)
    }

    /// Whether it is a line of text without a label.
    pub fn is_prose(&self) -> bool {
        matches!(self, Item::Fact(fact) if fact.label.is_empty())
    }

    pub fn can_open(&self, page: &Page) -> bool {
        match self {
            Item::Section(..) | Item::Range(..) => true,
            Item::Property(..)
                if self
                    .property()
                    .is_some_and(|(_, property)| property.values().len() > 1) =>
            {
                true
            }
            _ => self.node().is_some_and(|node| {
                node.properties()
                    .any(|property| page.is_data(&node, property))
            }),
        }
    }

    pub fn children(&self, page: &Page) -> Vec<Item> {
        match (self, self.node()) {
            (_, Some(node)) => listed(
                page,
                &List::Properties(node.clone()),
                0..node.properties().len(),
            ),
            (Item::Section(list, length), _) => listed(page, list, 0..*length),
            (Item::Range(list, range), _) => listed(page, list, range.clone()),
            (Item::Property(owner, at), _) if self.can_open(page) => listed(
                page,
                &List::Values(owner.clone(), *at),
                0..owner
                    .property(*at)
                    .map_or(0, |property| property.values().len()),
            ),
            _ => Vec::new(),
        }
    }

    pub fn label(&self) -> Piece {
        match (self, self.property()) {
            (Item::Property(..), Some((_, property))) if property.iri().is_none() => {
                (clip(property.name()), Tone::Unmapped)
            }
            (Item::Property(..), Some((_, property))) => {
                (clip(&wording::key_name(property.name())), Tone::Key)
            }
            (Item::Value(.., at) | Item::Member(at, _), _) => ((at + 1).to_string(), Tone::Muted),
            (Item::Section(List::Members, _), _) => ("members".to_owned(), Tone::Key),
            (Item::Section(..), _) => ("also here".to_owned(), Tone::Key),
            (Item::Range(_, range), _) => {
                (format!("{}–{}", range.start + 1, range.end), Tone::Muted)
            }
            (Item::Fact(fact), _) => (fact.label.clone(), Tone::Key),
            _ => (String::new(), Tone::Text),
        }
    }

    /// What stands beside the label. An open fold says less, since its rows say the rest.
    pub fn pieces(&self, namer: Namer<'_>, is_open: bool) -> Vec<Piece> {
        let muted = |text: String| vec![(text, Tone::Muted)];
        let is_reverse = self
            .property()
            .is_some_and(|(_, property)| property.is_reverse());
        let arrow = (if is_reverse { "← " } else { "→ " }.to_owned(), Tone::Muted);
        match (self, self.value(), self.property()) {
            (_, Some(Value::Node(node)), _)
                if is_open && node.href().is_none() && node.title().is_none() =>
            {
                muted(type_names(&node))
            }
            (_, Some(value), _) if value.href().is_some() => {
                [vec![arrow], namer.value(&value)].concat()
            }
            (_, Some(value), _) => namer.value(&value),
            (_, None, Some((_, property))) => match property.values().len() {
                0 => muted(if property.is_list() { "[]" } else { "null" }.to_owned()),
                count if is_open => muted(text::count(count, "value")),
                _ => namer.values(property.values()),
            },
            (Item::Section(List::Members, _), ..) => {
                muted(wording::position(namer.page).unwrap_or_default())
            }
            (Item::Section(_, count), ..) => muted(format!(
                "{}, not linked from above",
                text::count(*count, "node")
            )),
            (Item::Fact(fact), ..) if fact.href.is_some() => {
                vec![arrow, (clip(&fact.text), fact.tone)]
            }
            (Item::Fact(fact), ..) => vec![(clip(&fact.text), fact.tone)],
            _ => Vec::new(),
        }
    }

    /// What finding looks at in this row: its key, and its value.
    pub fn findable_texts(&self, namer: Namer<'_>) -> impl Iterator<Item = String> {
        let has_key = matches!(self, Item::Property(..) | Item::Fact(_));
        let key = has_key.then(|| self.label().0);
        let value = match self.full_text() {
            Some(text) => text,
            None if self.value().is_some() => joined(&self.pieces(namer, true)),
            None => String::new(),
        };
        key.into_iter().chain([value])
    }

    /// The whole text of a row that is plain text.
    pub fn full_text(&self) -> Option<String> {
        match (self, self.value()) {
            (Item::Fact(fact), _) => Some(fact.text.clone()),
            (_, Some(Value::Literal(literal))) => Some(literal.text().into_owned()),
            _ => None,
        }
    }
}
