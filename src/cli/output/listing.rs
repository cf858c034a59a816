//! A page as text for people.

use std::collections::HashSet;

use hydra_ld_client::{Content, Node, Operation, Page, Property, Value, local_name};
use unicode_width::UnicodeWidthStr;

use super::paged_data::KnownData;
use crate::{text, wording};

/// A flattened graph can be a chain of any length; beyond this depth a node is only named.
const MAX_DEPTH: usize = 128;
const MAX_NAME_WIDTH: usize = 28;

struct Listing<'a> {
    page: &'a Page,
    out: String,
    seen: HashSet<Node>,
}

/// Lists `page`, with the members and unreached nodes of the `later` pages too.
pub fn list(page: &Page, later: &[Page]) -> String {
    let mut listing = Listing {
        page,
        out: String::new(),
        seen: page.root().into_iter().cloned().collect(),
    };
    match page.content() {
        Content::Data(root) => {
            listing.line(0, &listing.heading(root));
            listing.properties(root, 1);
            listing.continuation(later);
        }
        Content::Text(body) => {
            page.title().iter().for_each(|title| listing.line(0, title));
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
    listing.members(later);
    let others: Vec<&Node> = [page]
        .into_iter()
        .chain(later)
        .flat_map(Page::others)
        .collect();
    if !others.is_empty() {
        listing.out += "\nAlso in this response\n";
    }
    for other in others {
        listing.line(1, &listing.heading(other));
        listing.inside(other, 2);
    }
    let templates = page
        .templates()
        .iter()
        .map(|template| format!("{}  {}", template.name(), template.text()));
    listing.section("Templates", templates);
    listing.operations();
    listing.out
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

    fn inside(&mut self, node: &Node, depth: usize) {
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

    /// Lists what the `later` pages add to the resource's own data.
    fn continuation(&mut self, later: &[Page]) {
        if later.is_empty() {
            return;
        }
        let mut known = KnownData::default();
        known.add(self.page);
        for page in later {
            self.seen.extend(page.root().cloned());
            self.values(known.add(page), 1);
        }
    }

    fn values(&mut self, data: Vec<(Property<'_>, Vec<Value<'_>>)>, depth: usize) {
        let page = self.page;
        // Plain JSON has only unmapped keys, which its notice says once.
        let marks_unmapped = !page
            .notices()
            .iter()
            .any(|notice| notice.code() == "no-context");
        let label = |property: Property<'_>| {
            format!(
                "{}{}",
                property.name(),
                if marks_unmapped && property.iri().is_none() {
                    "?"
                } else {
                    ""
                }
            )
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
                let shown = match &value {
                    Value::Literal(literal) => format!(
                        "{}{}",
                        literal.text(),
                        literal
                            .language()
                            .map(|tag| format!(" @{tag}"))
                            .unwrap_or_default()
                    ),
                    Value::Node(inner) if property.is_reverse() => {
                        format!("← {}", self.heading(inner))
                    }
                    Value::Node(inner) if inner.href().is_some() => {
                        format!("→ {}", self.heading(inner))
                    }
                    Value::Node(inner) => self.heading(inner),
                };
                self.line(
                    depth,
                    &format!(
                        "{name}{}  {shown}",
                        " ".repeat(width.saturating_sub(name.width()))
                    ),
                );
                if let Value::Node(inner) = value {
                    self.inside(&inner, depth + 1);
                }
            }
        }
    }

    fn members(&mut self, later: &[Page]) {
        let Some(collection) = self.page.collection() else {
            return;
        };
        let mut seen = HashSet::new();
        let all = [collection]
            .into_iter()
            .chain(later.iter().filter_map(Page::collection))
            .flat_map(|each| each.members().iter());
        let position = wording::position(self.page).filter(|_| later.is_empty());
        self.out += &format!(
            "\nMembers{}\n",
            position
                .map(|position| format!(" ({position})"))
                .unwrap_or_default()
        );
        for member in all.filter(|member| {
            later.is_empty()
                || member
                    .href()
                    .is_none_or(|href| seen.insert(href.to_owned()))
        }) {
            self.line(1, &self.heading(&member));
            if member.href().is_none() {
                self.inside(&member, 2);
            }
        }
        let pages = [
            ("first", collection.first()),
            ("previous", collection.previous()),
            ("next", collection.next()),
            ("last", collection.last()),
        ];
        self.section(
            "Pages",
            pages
                .into_iter()
                .filter(|_| later.is_empty())
                .filter_map(|(name, href)| Some(format!("{name:<8}  {}", href?))),
        );
    }

    fn operations(&mut self) {
        let page = self.page;
        let lines = page.operations().iter().flat_map(|operation| {
            let fields: Vec<String> = page
                .fields(operation)
                .iter()
                .map(|field| {
                    format!(
                        "{}{}",
                        field.name(),
                        if field.is_required() { "*" } else { "" }
                    )
                })
                .collect();
            let retraction = operation.retraction().map(|retraction| {
                let state = if retraction.can_be_overridden() {
                    "retracted"
                } else {
                    "held back"
                };
                format!("        ⊘ {state}. {}", retraction.summary())
            });
            [
                Some(operation_line(page, operation)),
                (!fields.is_empty()).then(|| format!("        {}", fields.join(", "))),
                retraction,
            ]
        });
        self.section("Operations", lines.flatten());
    }
}

pub fn operation_line(page: &Page, operation: &Operation) -> String {
    format!(
        "{:<7} {}  {}",
        operation.method(),
        wording::operation_name(operation),
        wording::short(page, operation.target())
    )
}
