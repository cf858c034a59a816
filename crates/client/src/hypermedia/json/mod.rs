//! Hypermedia in JSON that is not JSON-LD: HAL with HAL-FORMS, Siren, and plain lists.
//!
//! These formats say the same few things under different keys. Each has a module that takes one
//! resource apart into [`parts::Parts`], and the graph, the collection and the operations are made
//! from those alike. Members stay text until they are asked for.

mod collection;
mod dotted;
mod envelope;
mod evidence;
mod fields;
mod format;
mod forms;
mod hal;
mod limits;
mod options;
mod parts;
mod plain;
mod reader;
mod siren;
mod state;
mod templates;
mod unsent;

use std::sync::Arc;

use collection::Listing;
pub(crate) use envelope::enveloped_state;
pub(super) use evidence::is_page_of_list;
use format::Format;
pub(crate) use format::may_be_served_as;
pub(crate) use options::read_options_page;
use reader::{Controls, Reader, Source};
use serde_json::Value as Json;
pub(crate) use siren::data_key;
use state::Relations;
pub(crate) use unsent::unsent_relations;

use super::{Affordances, Hypermedia, PageContext, hydra::operations_without_body};
use crate::{
    base::{Repair, iri},
    graph::{Document, Graph, GraphBuilder, Node, Property},
    http::Response,
    model::{Operation, Template},
    syntax::UnrepairedGraph,
};

/// How many members are read at once, for the notices they give.
const SAMPLED_MEMBERS: usize = 16;

/// A body in one of these formats.
pub(crate) struct JsonBody {
    source: Arc<Source>,
    document: Arc<Document>,
    controls: Controls,
    listing: Option<Arc<Listing>>,
    relations: Relations,
}

impl JsonBody {
    /// `None` if the text is in none of these formats, is not JSON or is over a limit. The JSON-LD
    /// reader then has it, and reports the mistake or the limit as it does for any JSON.
    pub(crate) fn read(
        text: &Arc<String>,
        response: &Response,
        answers_write: bool,
        languages: Arc<[String]>,
        max_values: usize,
    ) -> Option<JsonBody> {
        let format = Format::expected(text, response)?;
        let must_stay_unread = limits::check(text, format, max_values)?;
        let format = format.confirmed(text, response)?;
        let mut parts = format.take_apart_root(text)?;
        let url = iri::without_fragment(response.url().as_str());
        let listing = Listing::take(format, &mut parts, text, response);
        if listing.as_ref().map_or(0, Listing::len) < must_stay_unread {
            return None;
        }

        let source = Arc::new(Source {
            format,
            text: text.clone(),
            url: url.into(),
            curies: parts.curies.clone(),
            settings: reader::settings(languages),
        });
        let mut reader = Reader::new(&source, format).with_controls();
        // The URL of a write names its target, and the answer is often about something else.
        let own_url = (!answers_write).then_some(url);
        let root = reader.root(parts, own_url, listing.is_some());
        let (root, controls) = reader.finish(root);

        let mut notices = controls.notices.clone();
        if format == Format::Plain {
            notices.add(Repair::NoContext, "");
        }
        if let Some(listing) = &listing {
            for text in (0..SAMPLED_MEMBERS).filter_map(|index| listing.text_of(index, text)) {
                notices.absorb(&source.member_controls(text).notices);
            }
        }
        let document = Arc::new(Document {
            graph: root.graph.clone(),
            root,
            others: Vec::new(),
            notices,
            unread_members: None,
        });
        Some(JsonBody {
            source,
            document,
            controls,
            listing: listing.map(Arc::new),
            relations: Relations::of(format, response),
        })
    }
}

/// Adds the operations that OpenAPI gives the resource at `href`. The server's own forms say more, and stay as they are.
fn add_described(context: &PageContext<'_>, node: &Node, href: &str, all: &mut Vec<Operation>) {
    let Some(placement) = context.api.placement() else {
        return;
    };
    let mut described = Vec::new();
    for (_, mut operation) in placement.operations(href, &[], true) {
        let is_announced = all.iter().any(|own| {
            own.method == operation.method
                && iri::same_resource(
                    iri::without_query(&own.target),
                    iri::without_query(&operation.target),
                )
        });
        if operation.target == href {
            operation.subject = Some(node.clone());
        }
        if !is_announced {
            described.push(operation);
        }
    }
    let own = all.iter().take_while(|own| own.via.is_none()).count();
    all.splice(own..own, described);
}

impl Hypermedia for JsonBody {
    fn document(&self) -> &Arc<Document> {
        &self.document
    }

    /// The graph is that of a [state](Hypermedia::state_of), which has no controls in it.
    fn finish_again(&self, unrepaired: UnrepairedGraph) -> Document {
        let mut builder: GraphBuilder = unrepaired.graph;
        let top = match unrepaired.tops.first() {
            Some(top) => *top,
            None => builder.blank(),
        };
        let graph = Graph::new(builder, None, self.source.settings.clone());
        Document {
            root: graph.at(top),
            graph,
            others: Vec::new(),
            notices: Default::default(),
            unread_members: None,
        }
    }

    fn affordances(&self, context: &PageContext<'_>) -> Affordances {
        let (root, url) = (&self.document.root, context.response.url());
        let mut operations = self.controls.operations.clone();
        let mut templates = self.controls.templates.clone();
        let mut notices = self.document.notices.clone();
        let here = root
            .href()
            .or((!context.answers_write).then_some(url.as_str()));
        let placement = context.api.placement();
        if let (Some(placement), Some(here)) = (&placement, here) {
            add_described(context, root, here, &mut operations);
            placement.report_broken_references(&operations, &mut notices);
            if !templates.iter().any(Template::is_search) {
                templates.extend(placement.search(here, None));
            }
        }
        // Hydra documentation gives a plain list the operations of the link that led to it.
        if placement.is_none() && self.source.format == Format::Plain && !context.answers_write {
            operations.extend(operations_without_body(context));
        }
        let collection = self.listing.as_ref().map(|listing| {
            let naming_keys = match (&placement, self.source.format) {
                (Some(placement), Format::Plain) => placement.member_keys(url.as_str()),
                _ => Vec::new(),
            };
            listing.collection(&self.source, url, &templates, naming_keys)
        });
        Affordances {
            operations,
            templates,
            collection,
            undescribed: Vec::new(),
            notices,
        }
    }

    fn member_operations(
        &self,
        context: &PageContext<'_>,
        member: &Node,
        _asserted: &[Arc<str>],
    ) -> Vec<Operation> {
        let mut operations = member
            .source_text()
            .map(|text| self.source.member_controls(&text).operations)
            .unwrap_or_default();
        if let Some(href) = member.href() {
            add_described(context, member, href, &mut operations);
        }
        operations
    }

    fn types_of(&self, _context: &PageContext<'_>, node: &Node) -> Vec<Arc<str>> {
        node.types().map(Arc::from).collect()
    }

    fn is_data(&self, _owner: &Node, property: Property<'_>) -> bool {
        !property.is_control()
    }

    fn is_plain_json(&self) -> bool {
        true
    }

    fn state_of(&self, node: &Node, operation: &Operation) -> Option<Json> {
        let (format, relations) = (self.source.format, self.relations);
        if *node == self.document.root {
            return state::read(format, &self.source.text, operation, relations);
        }
        let text = node.source_text()?;
        state::read(format.of_member(&text), &text, operation, relations)
    }
}
