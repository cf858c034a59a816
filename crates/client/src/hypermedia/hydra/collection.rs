//! Reads a resource as a page of a collection, wherever the server has put the links to the others.

use url::Url;

use crate::{
    base::iri,
    description::hydra::{HydraApi, MergedDescription, SupportedProperty},
    graph::{Document, Members, Node},
    model::{Collection, Template},
};

/// Whether a node looks like a collection without the help of documentation.
pub(crate) fn is_evident_collection(node: &Node) -> bool {
    let terms = [
        hydra!("member"),
        hydra!("totalItems"),
        hydra!("view"),
        hydra!("next"),
        hydra!("previous"),
        hydra!("first"),
    ];
    let is_typed = [
        hydra!("Collection"),
        hydra!("PagedCollection"),
        hydra!("PartialCollectionView"),
    ]
    .iter()
    .any(|class| node.is_a(class));
    is_typed || terms.iter().any(|term| node.has(term))
}

/// `links` is what is documented of the links that lead here, which may say what the members are.
pub(super) fn read_collection(
    api: &HydraApi,
    document: &Document,
    url: &Url,
    links: &[SupportedProperty],
    templates: &[Template],
) -> Option<Collection> {
    let root = &document.root;
    let is_documented = || {
        api.classes_of(root.types())
            .iter()
            .any(|class| class.iri() == Some(hydra!("Collection")))
    };
    if !is_evident_collection(root) && !is_documented() {
        return None;
    }
    let mut views: Vec<Node> = root.nodes(hydra!("view")).collect();
    // Of several views, this page's own is best, then one that leads on.
    views.sort_by_key(|view| {
        let leads_on = view.has(hydra!("next")) || view.has(hydra!("previous"));
        (
            !view
                .id()
                .is_some_and(|id| iri::same_resource(id, url.as_str())),
            !leads_on,
            view.properties().len() == 0,
        )
    });
    let pages = MergedDescription(views.into_iter().take(1).chain([root.clone()]).collect());
    let link = |term| {
        pages
            .nodes(term)
            .find_map(|page| page.href().map(str::to_owned))
    };
    let view = pages
        .0
        .first()
        .filter(|view| *view != root)
        .and_then(Node::href)
        .and_then(|href| iri::to_url(href).ok());
    let mut facts = api.about(root);
    for link in links {
        facts.extend(&link.facts);
    }
    let pages_by_number = |template: &&Template| {
        template
            .variables()
            .iter()
            .any(|variable| variable.maps_to("pageIndex") || variable.maps_to("offset"))
    };
    let members = match &document.unread_members {
        Some((owner, members)) if owner == root => members.clone(),
        _ => Members::new(root.nodes(hydra!("member"))),
    };
    Some(Collection {
        members,
        members_key: root
            .properties()
            .find(|property| property.data.is(hydra!("member")))
            .map(|property| property.name().to_owned()),
        total: root
            .number(hydra!("totalItems"))
            .or_else(|| pages.number(hydra!("totalItems"))),
        first: link(hydra!("first")),
        previous: link(hydra!("previous")),
        next: link(hydra!("next")),
        last: link(hydra!("last")),
        here: view
            .filter(|view| view.query().is_some() && url.query().is_none())
            .unwrap_or_else(|| url.clone()),
        pager: templates.iter().find(pages_by_number).cloned(),
        classes: api.member_classes(&facts),
    })
}
