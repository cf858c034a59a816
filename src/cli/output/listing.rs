//! A page as text for people.
//!
//! Unlike the JSON, its layout may change. Every line passes through [`Listing::line`], which
//! escapes what a server could use to drive the terminal.

use std::collections::HashSet;

use hydra_ld_client::{Batch, Content, Node, Page, Property, Value, local_name};
use unicode_width::UnicodeWidthStr;

use super::paged_data::NewData;
use super::{LaterPages, operations};
use crate::{text, wording};

/// A flattened graph can be a chain of any length; beyond this depth a node is only named.
const MAX_DEPTH: usize = 128;
const MAX_NAME_WIDTH: usize = 28;

struct Listing<'a> {
    page: &'a Page,
    out: String,
    /// Nodes whose properties have been listed. Elsewhere they are only named, which ends cycles.
    seen: HashSet<Node>,
}

/// The lines for the data and the unreached nodes of later pages.
#[derive(Default)]
pub struct Continuation {
    data: String,
    others: String,
}

impl Continuation {
    /// Takes in a page after `first`, and gives the lines of its members.
    pub fn add(&mut self, first: &Page, batch: &Batch, data: NewData<'_>) -> String {
        let mut listing = Listing {
            page: first,
            out: String::new(),
            seen: batch.page().root().into_iter().cloned().collect(),
        };
        listing.values(data, 1);
        self.data += &std::mem::take(&mut listing.out);
        for member in batch.nodes() {
            listing.member(&member);
        }
        let members = std::mem::take(&mut listing.out);
        listing.others(batch.page());
        self.others += &listing.out;
        members
    }
}

/// Lists `page` and what the `later` pages add, in two parts between which their members belong.
pub fn list(page: &Page, later: &LaterPages) -> (String, String) {
    let mut listing = Listing {
        page,
        out: String::new(),
        seen: page.root().into_iter().cloned().collect(),
    };
    match page.content() {
        Content::Data(root) => {
            listing.line(0, &listing.heading(root));
            listing.properties(root, 1);
            listing.out += &later.text.data;
        }
        Content::Text(body) => {
            if let Some(title) = page.title() {
                listing.line(0, &title);
            }
            listing.out += text::block(body).trim_end();
            listing.out.push('\n');
            listing.section(
                "API",
                page.documentation()
                    .and_then(|documentation| documentation.entrypoint())
                    .map(|url| format!("entry point  {url}")),
            );
        }
        Content::Binary => listing.line(
            0,
            &format!(
                "{} (save it with: show --raw > FILE)",
                wording::binary(page.response())
            ),
        ),
        _ => listing.line(
            0,
            &format!(
                "{} {}",
                wording::status(page.response()),
                page.location().unwrap_or_default()
            ),
        ),
    }
    listing.members(later.count == 0);
    let before = std::mem::take(&mut listing.out);
    if !page.others().is_empty() || !later.text.others.is_empty() {
        listing.out += "\nAlso in this response\n";
    }
    listing.others(page);
    listing.out += &later.text.others;
    let related = page.related();
    listing.section(
        "Related",
        related
            .iter()
            .map(|link| format!("{}  → {}", link.name(), link.href())),
    );
    let templates = page
        .templates()
        .iter()
        .map(|template| format!("{}  {}", template.name(), template.text()));
    listing.section("Templates", templates);
    listing.operations();
    (before, listing.out)
}

impl Listing<'_> {
    fn line(&mut self, depth: usize, content: &str) {
        self.out += &"  ".repeat(depth);
        self.out += text::line(content).trim_end();
        self.out.push('\n');
    }

    fn section(&mut self, title: &str, lines: impl IntoIterator<Item = String>) {
        for (position, line) in lines.into_iter().enumerate() {
            if position == 0 {
                self.out += &format!("\n{title}\n");
            }
            self.line(1, &line);
        }
    }

    fn heading(&self, node: &Node) -> String {
        let types = node.types().map(local_name).collect::<Vec<_>>().join(", ");
        let id = node.id().filter(|id| {
            node.href().is_some() || !(id.starts_with("_:") || id.starts_with("http"))
        });
        let parts = [
            node.title(),
            (!types.is_empty()).then(|| format!("({types})")),
            id.map(str::to_owned),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
    }

    fn properties_once(&mut self, node: &Node, depth: usize) {
        if depth <= MAX_DEPTH && self.seen.insert(node.clone()) {
            self.properties(node, depth);
        }
    }

    fn properties(&mut self, node: &Node, depth: usize) {
        let page = self.page;
        let data = node
            .properties()
            .filter(|property| page.is_data(node, *property));
        self.values(
            data.map(|property| (property, property.values().collect()))
                .collect(),
            depth,
        );
    }

    fn others(&mut self, page: &Page) {
        for other in page.others() {
            self.line(1, &self.heading(other));
            self.properties_once(other, 2);
        }
    }

    fn values(&mut self, data: NewData<'_>, depth: usize) {
        let page = self.page;
        let marks_unmapped = page.has_vocabulary();
        let label = |property: Property<'_>| match property.iri() {
            None if marks_unmapped => format!("{}?", property.name()),
            _ => property.name().to_owned(),
        };
        let width = data
            .iter()
            .map(|(property, _)| label(*property).width())
            .max()
            .unwrap_or(0)
            .min(MAX_NAME_WIDTH);
        for (property, values) in data {
            let name = label(property);
            let name = name.as_str();
            if values.is_empty() {
                self.line(depth, name);
            }
            for (position, value) in values.into_iter().enumerate() {
                // After an object's own lines, the next value needs its name again.
                let is_object =
                    matches!(&value, Value::Node(inner) if inner.properties().len() > 0);
                let name = if position == 0 || is_object { name } else { "" };
                let padding = " ".repeat(width.saturating_sub(name.width()));
                let shown = self.value_text(&value, property.is_reverse());
                self.line(depth, &format!("{name}{padding}  {shown}"));
                if let Value::Node(inner) = value {
                    self.properties_once(&inner, depth + 1);
                }
            }
        }
    }

    fn value_text(&self, value: &Value, is_reverse: bool) -> String {
        match value {
            Value::Literal(literal) => match literal.language() {
                Some(tag) => format!("{} @{tag}", literal.text()),
                None => literal.text().to_string(),
            },
            Value::Node(node) if is_reverse => format!("← {}", self.heading(node)),
            Value::Node(node) if node.href().is_some() => format!("→ {}", self.heading(node)),
            Value::Node(node) => self.heading(node),
        }
    }

    /// One page is listed with its position and its neighbours; several, with each member once.
    fn members(&mut self, is_one_page: bool) {
        let Some(collection) = self.page.collection() else {
            return;
        };
        match wording::position(self.page) {
            Some(position) if is_one_page => self.out += &format!("\nMembers ({position})\n"),
            _ => self.out += "\nMembers\n",
        }
        let mut listed = HashSet::new();
        for member in collection.members().iter() {
            if !is_one_page
                && member
                    .href()
                    .is_some_and(|href| !listed.insert(href.to_owned()))
            {
                continue;
            }
            self.member(&member);
        }
        if is_one_page {
            let pages = [
                ("first", collection.first()),
                ("previous", collection.previous()),
                ("next", collection.next()),
                ("last", collection.last()),
            ];
            let lines = pages.map(|(name, href)| Some(format!("{name:<8}  {}", href?)));
            self.section("Pages", lines.into_iter().flatten());
        }
    }

    fn member(&mut self, member: &Node) {
        self.line(1, &self.heading(member));
        if member.href().is_none() || !self.page.has_vocabulary() {
            self.properties_once(member, 2);
        }
    }

    fn operations(&mut self) {
        let page = self.page;
        let listed = page
            .operations()
            .iter()
            .filter(|operation| !wording::only_reloads(page, operation));
        let lines: Vec<String> = listed
            .flat_map(|operation| operations::summary(page, operation))
            .collect();
        self.section("Operations", lines);
    }
}
