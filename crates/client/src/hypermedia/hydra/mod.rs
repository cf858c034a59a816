//! Hydra as servers really write it: their mistakes are repaired first, so that the rest can read it by the book.

mod collection;
mod document;
mod gather;
mod operation_set;
mod reasons;
mod repair;
mod retraction;
mod root;

use std::sync::Arc;

pub(crate) use collection::is_evident_collection;
pub(crate) use document::graph_settings;
use gather::Gatherer;
use retraction::RetractionsByTarget;

use super::{Affordances, Hypermedia, PageContext};
use crate::{
    base::{Repair, error::Error, vocab::hydra_name},
    description::Description,
    graph::{Document, Node, Property},
    model::{Operation, Template},
    syntax::{Syntax, UnrepairedGraph},
};

/// A body read as Hydra. One that has no Hydra in it is a resource with links and nothing more.
pub(crate) struct HydraBody {
    document: Arc<Document>,
    retractions: RetractionsByTarget,
    class_hint: Option<String>,
    names: Vec<String>,
}

impl HydraBody {
    /// `names` are the URLs that may name the root, the most trusted first.
    pub(crate) fn read(
        syntax: &mut dyn Syntax,
        names: &[String],
        languages: Arc<[String]>,
    ) -> Result<HydraBody, Error> {
        let mut unrepaired = syntax.read(repair::holds_members)?;
        let class_hint = unrepaired.class_hint.take();
        let document = document::finish(unrepaired, names, languages);
        Ok(HydraBody {
            retractions: RetractionsByTarget::find(&document),
            document: Arc::new(document),
            class_hint,
            names: names.to_vec(),
        })
    }
}

/// The operations that the entry point and the documentation give a URL which refuses GET.
pub(crate) fn operations_without_body(context: &PageContext<'_>) -> Vec<Operation> {
    let api = context.api;
    let (document, retractions) = match (&api.entry, &api.documentation) {
        (Some(entry), _) => (entry.clone(), RetractionsByTarget::find(entry)),
        (None, Some(documentation)) => (
            documentation.document.clone(),
            RetractionsByTarget::default(),
        ),
        (None, None) => return Vec::new(),
    };
    let body = HydraBody {
        names: Vec::new(),
        document,
        retractions,
        class_hint: None,
    };
    let mut operations = Gatherer::new(&body, context)
        .unread_operations(context.provenance, allowed_methods(context).as_deref());
    operations.retain(|operation| operation.method != "GET");
    operations
}

/// What the `Allow` header says of the page's URL.
fn allowed_methods<'a>(context: &PageContext<'a>) -> Option<Vec<&'a str>> {
    let response = context.response;
    (!context.answers_write && response.header("allow").is_some())
        .then(|| response.header_list("allow"))
}

impl Hypermedia for HydraBody {
    fn document(&self) -> &Arc<Document> {
        &self.document
    }

    fn finish_again(&self, unrepaired: UnrepairedGraph) -> Document {
        document::finish(
            unrepaired,
            &self.names,
            self.document.graph.settings.languages.clone(),
        )
    }

    fn affordances(&self, context: &PageContext<'_>) -> Affordances {
        let PageContext { response, api, .. } = context;
        let allowed = allowed_methods(context);
        let mut gatherer = Gatherer::new(self, context);
        let links = gatherer.links_to(
            self.document.root.href().unwrap_or(response.url().as_str()),
            context.provenance,
        );
        let operations =
            gatherer.root_operations(&context.provenance.types, links.clone(), allowed.as_deref());
        let Gatherer {
            notices: mut gathered,
            mut templates,
            mut undescribed,
            ..
        } = gatherer;
        if !context.is_complete {
            // The operation may yet turn up in the documentation.
            gathered.remove(Repair::UnmatchedRetraction);
        }

        if let Some(placement) = api.placement() {
            placement.report_broken_references(&operations, &mut gathered);
        }
        let own_search = templates.iter().position(Template::is_search);
        let here = self.document.root.href().unwrap_or(response.url().as_str());
        if let Some(search) = api
            .placement()
            .and_then(|placement| placement.search(here, own_search.map(|at| &templates[at])))
        {
            match own_search {
                Some(at) => templates[at] = search,
                None => templates.push(search),
            }
        }
        let collection =
            collection::read_collection(api, &self.document, response.url(), &links, &templates);
        if let Some(collection) = &collection
            && !api.quirks().misnames_classes
        {
            // The first member stands for the rest.
            let first = collection.members().read(0);
            undescribed.extend(first.iter().flat_map(Node::types).map(str::to_owned));
            undescribed.extend(collection.classes.iter().map(|class| class.to_string()));
        }

        let mut notices = self.document.notices.clone();
        notices.absorb(&gathered);
        if let Some(documentation) = &api.documentation
            && documentation.url() != response.url().as_str()
        {
            notices.absorb_documentation(&documentation.document.notices);
            if let Some(repair) = documentation.quirks.repair {
                notices.add(repair, "");
            }
        }
        Affordances {
            operations,
            templates,
            collection,
            undescribed: undescribed.into_iter().collect(),
            notices,
        }
    }

    fn member_operations(
        &self,
        context: &PageContext<'_>,
        member: &Node,
        asserted: &[Arc<str>],
    ) -> Vec<Operation> {
        Gatherer::new(self, context).member_operations(member, asserted)
    }

    fn types_of(&self, context: &PageContext<'_>, node: &Node) -> Vec<Arc<str>> {
        Gatherer::new(self, context).types(node)
    }

    fn is_data(&self, owner: &Node, property: Property<'_>) -> bool {
        // Only the root's members and pages are presented as a collection.
        let is_of_collection = matches!(
            property.iri().and_then(hydra_name),
            Some("member" | "totalItems" | "view" | "first" | "previous" | "next" | "last")
        );
        !property.is_control() || (is_of_collection && self.document.root != *owner)
    }
}
