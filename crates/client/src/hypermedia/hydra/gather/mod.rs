//! Adds up a page's operations and templates from every place that declares them.

mod operations;
mod walk;

use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
    sync::Arc,
};

use indexmap::IndexSet;

use super::{HydraBody, repair};
use crate::{
    base::{Repair, iri, notice::Notices},
    description::hydra::{HydraApi, SupportedProperty, namesake_meant, read_template},
    graph::{Node, Property, Value},
    hypermedia::PageContext,
    model::{FollowedLink, LinkProvenance, Operation, Template},
};

const VOID_SUBSET: &str = "http://rdfs.org/ns/void#subset";

/// A resource whose operations are being gathered.
struct Subject {
    href: String,
    node: Option<Node>,
    types: Vec<Arc<str>>,
    /// What is documented of each link to it.
    links: Vec<SupportedProperty>,
    /// The key of the starting resource under which it was found.
    via: Option<String>,
}

pub(super) struct Gatherer<'a> {
    api: &'a HydraApi,
    body: &'a HydraBody,
    url: &'a str,
    supported_by_types: HashMap<Vec<Arc<str>>, Rc<Vec<SupportedProperty>>>,
    known_templates: HashSet<(String, Option<String>, String)>,
    pub notices: Notices,
    pub templates: Vec<Template>,
    pub undescribed: IndexSet<String>,
}

impl<'a> Gatherer<'a> {
    pub(super) fn new(body: &'a HydraBody, context: &PageContext<'a>) -> Self {
        Gatherer {
            api: context.api,
            body,
            url: context.response.url().as_str(),
            supported_by_types: HashMap::new(),
            known_templates: HashSet::new(),
            notices: Notices::default(),
            templates: Vec::new(),
            undescribed: IndexSet::new(),
        }
    }

    fn root(&self) -> &'a Node {
        &self.body.document.root
    }

    /// A node's types, with the documented class that one of them stands for.
    pub(super) fn types(&mut self, node: &Node) -> Vec<Arc<str>> {
        let mut types: Vec<Arc<str>> = node.types().map(Arc::from).collect();
        let Some(documentation) = &self.api.documentation else {
            return types;
        };
        let hint = self.body.class_hint.as_deref();
        for (position, class) in node.types().enumerate() {
            if let Some(key) = namesake_meant(self.api, documentation, node, class, hint) {
                types[position] = key.into();
            }
            let subclass = repair::subclass_meant(documentation, class, hint);
            if let Some(name) = subclass.as_ref().and_then(Node::name) {
                self.notices.add(
                    Repair::TypedBySuperclass,
                    &format!("{class} for {}", iri::local_name(name)),
                );
                types.push(name.into());
            }
        }
        types
    }

    /// What is documented of the links that lead to `here`: the one followed, and the entry point's.
    pub(super) fn links_to(
        &self,
        here: &str,
        provenance: &LinkProvenance,
    ) -> Vec<SupportedProperty> {
        let api = self.api;
        let mut links = Vec::new();
        if let Some(FollowedLink {
            owner_types,
            name,
            iri,
        }) = &provenance.link
        {
            links.push(api.facts(
                &api.supported(&api.classes_of(owner_types)),
                name,
                iri.as_deref(),
            ));
        }
        let names = [here, iri::without_query(here)];
        for (_, target, link) in api.entry_links() {
            if target
                .href()
                .is_some_and(|href| names.iter().any(|name| iri::same_resource(href, name)))
            {
                links.push(link);
            }
        }
        links
    }

    /// The operations of the page's resource, then those of what it links to or embeds.
    pub(super) fn root_operations(
        &mut self,
        asserted: &[Arc<str>],
        links: Vec<SupportedProperty>,
        mut allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let (document, root) = (&self.body.document, self.root());
        let href = root.href().unwrap_or(self.url);
        let mut types = self.types(root);
        for collection in root.referrers(hydra!("member")) {
            types.extend(self.api.member_classes(&self.api.about(&collection)));
        }
        types.extend(unstated(root, asserted));
        // `Allow` is about the URL that was asked for, which need not be the resource's.
        if !iri::same_resource(iri::without_query(href), iri::without_query(self.url)) {
            allowed = None;
        }
        let subject = Subject {
            href: href.to_owned(),
            node: Some(root.clone()),
            types,
            links,
            via: None,
        };
        let operations = self.collect_operations(subject, allowed);

        // Members that are still text cannot be told from resources that the page lacks.
        if document.unread_members.is_none() {
            let considered = operations.iter().map(Operation::target).chain([href]);
            self.body
                .retractions
                .report_strays(considered, &mut self.notices);
        }
        self.collect_outer_templates();
        operations
    }

    /// Fragment servers put the search form on the dataset that the page is a subset of, others on a view.
    fn collect_outer_templates(&mut self) {
        let root = self.root();
        let around = root
            .nodes(hydra!("view"))
            .chain(root.referrers(VOID_SUBSET))
            .filter(|owner| owner != root);
        let beside = self
            .body
            .document
            .others
            .iter()
            .filter(|other| other.is_a(hydra!("Collection")));
        for owner in around.chain(beside.cloned()) {
            for property in owner.properties() {
                for node in property.values().filter_map(Value::into_node) {
                    self.collect_template(&owner, property, &node);
                }
            }
        }
    }

    /// The operations of a member, and of what it links to or embeds.
    pub(super) fn member_operations(
        &mut self,
        member: &Node,
        asserted: &[Arc<str>],
    ) -> Vec<Operation> {
        let Some(href) = member.href() else {
            return Vec::new();
        };
        let types = self
            .types(member)
            .into_iter()
            .chain(unstated(member, asserted))
            .collect();
        let subject = Subject {
            href: href.to_owned(),
            node: Some(member.clone()),
            types,
            links: Vec::new(),
            via: None,
        };
        self.collect_operations(subject, None)
    }

    /// The operations of the page's URL when it cannot be read, by what this body and the links to it say of it.
    pub(super) fn unread_operations(
        &mut self,
        provenance: &LinkProvenance,
        allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let is_it = |node: &Node| {
            node.href()
                .is_some_and(|href| iri::same_resource(href, self.url))
        };
        let node = self
            .body
            .document
            .graph
            .all()
            .find(is_it)
            .or_else(|| self.api.lookup(self.url).0.pop());
        let mut types = provenance.types.clone();
        for described in node.iter().flat_map(|node| self.api.about(node).0) {
            types.extend(self.types(&described));
        }
        let links = self.links_to(self.url, provenance);
        let subject = Subject {
            href: self.url.to_owned(),
            node,
            types,
            links,
            via: None,
        };
        let mut operations = self.subject_operations(&subject, allowed);
        for aimed in self.operations_aimed_at(&subject, allowed) {
            if !operations.iter().any(|known| known.is_same(&aimed)) {
                operations.push(aimed);
            }
        }
        operations
    }

    /// Reads `node` as a template, if it is one, and adds it to the page's.
    fn collect_template(
        &mut self,
        owner: &Node,
        property: Property<'_>,
        node: &Node,
    ) -> Option<Template> {
        let Some(template) =
            read_template(self.api, node, property, owner, self.url, &mut self.notices)
        else {
            if property.iri() == Some(hydra!("search")) || node.is_a(hydra!("IriTemplate")) {
                self.undescribed.extend(node.href().map(str::to_owned));
            }
            return None;
        };
        if self.known_templates.insert(template.identity()) {
            self.templates.push(template.clone());
        }
        Some(template)
    }
}

/// The `asserted` types that a node does not state itself. Those that it does may stand for a narrower class.
fn unstated<'a>(node: &'a Node, asserted: &'a [Arc<str>]) -> impl Iterator<Item = Arc<str>> {
    asserted.iter().filter(|class| !node.is_a(class)).cloned()
}
