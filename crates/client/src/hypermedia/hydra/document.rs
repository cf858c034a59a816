//! Finishes a graph as a Hydra document: repairs it, finds its root, and tells its controls from its data.

use std::sync::Arc;

use super::{repair, root};
use crate::{
    base::{
        Repair, iri,
        notice::Notices,
        vocab::{COLLECTION_TERMS, RETRACTION_TERMS, hydra_name},
    },
    description::hydra::is_operation,
    graph::{Document, Graph, GraphSettings, Members, Node, Property, Value},
    hypermedia::json::is_page_of_list,
    syntax::{UnreadList, UnrepairedGraph},
};

/// How many members of a long list are read at once, for the notices they give.
const SAMPLED_MEMBERS: usize = 16;

pub(super) fn finish(
    unrepaired: UnrepairedGraph,
    names: &[String],
    languages: Arc<[String]>,
) -> Document {
    let UnrepairedGraph {
        graph: mut builder,
        tops,
        unread,
        has_vocabulary,
        ..
    } = unrepaired;
    repair::repair_graph(&mut builder);
    let mut notices = std::mem::take(&mut builder.notices);
    if !has_vocabulary && notices.has(Repair::UnmappedKey) {
        notices.remove(Repair::UnmappedKey);
        notices.add(Repair::NoContext, "");
    }

    let graph = Graph::new(builder, None, graph_settings(languages));
    let first = graph.at(tops[0]);
    // The first node that is met is listed after others only if it holds them in its `@graph`.
    let enclosing = (tops.first() != Some(&0) && tops.contains(&0)).then(|| graph.at(0));
    let tops: Vec<Node> = tops.into_iter().map(|top| graph.at(top)).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let root = root::find(&graph, &tops, enclosing.as_ref(), &names).unwrap_or(first);
    let others = root::unreached(&root, &tops);

    let mut unread_members = None;
    if let Some(list) = unread {
        let sampled = if list.is_skimmed { 0 } else { SAMPLED_MEMBERS };
        for (_, more) in (0..sampled).filter_map(|index| read_member(&list, &graph, index)) {
            notices.absorb(&more);
        }
        let (owner, page) = (graph.at(list.owner), graph.clone());
        let members = Members::on_demand(list.count, move |index| {
            Some(read_member(&list, &page, index)?.0)
        });
        unread_members = Some((owner, members));
    }
    Document {
        graph,
        root,
        others,
        notices,
        unread_members,
    }
}

pub(crate) fn graph_settings(languages: Arc<[String]>) -> GraphSettings {
    GraphSettings {
        languages,
        is_control,
        is_server_made,
        is_one_page,
    }
}

/// Reads and repairs one member of a long list, as a small graph of its own inside `page`.
fn read_member(list: &UnreadList, page: &Arc<Graph>, index: usize) -> Option<(Node, Notices)> {
    let mut builder = (list.read_item)(index)?;
    // Alone, the list's key has no collection around it to show what it means.
    builder.nodes.first_mut()?.properties.first_mut()?.iri = Some(hydra!("member").into());
    repair::repair_graph(&mut builder);
    let member = builder.nodes.first()?.nodes(hydra!("member")).next();
    let member = member.unwrap_or_else(|| builder.blank());
    let notices = std::mem::take(&mut builder.notices);
    Some((
        Graph::new(builder, Some(page.clone()), page.settings.clone()).at(member),
        notices,
    ))
}

fn is_control(property: Property<'_>) -> bool {
    if let Some(term) = property.iri().and_then(hydra_name) {
        let is_listed = term == "operation"
            || RETRACTION_TERMS.contains(&term)
            || COLLECTION_TERMS.contains(&term);
        return is_listed && !property.is_reverse();
    }
    let is_affordance = |value: Value<'_>| {
        value
            .into_node()
            .is_some_and(|node| is_operation(&node) || node.has(hydra!("template")))
    };
    property.values().len() > 0 && property.values().all(is_affordance)
}

/// Stricter than [`is_control`], since a mistake here would lose data: the Hydra context also gives
/// its meaning to the `first` name of a person and the `method` of a webhook.
fn is_server_made(property: Property<'_>) -> bool {
    let all_are = |wanted: fn(&Node) -> bool| {
        property
            .values()
            .all(|value| value.into_node().is_some_and(|node| wanted(&node)))
    };

    let is_template = |node: &Node| {
        node.is_a(hydra!("IriTemplate"))
            || (node.has(hydra!("template")) && node.has(hydra!("mapping")))
    };
    match property.iri().and_then(hydra_name) {
        _ if property.is_reverse() => false,
        Some("operation" | "search")
            if !is_mapped_to_hydra(property) && !all_are(is_evident_control) =>
        {
            false
        }
        Some("operation") => all_are(|node| {
            is_operation(node)
                || node.has(hydra!("availability"))
                || node.is_a(hydra!("UnsupportedOperation"))
        }),
        Some(term) if RETRACTION_TERMS.contains(&term) => true,
        Some("search") => all_are(|node| node.has(hydra!("template"))),
        Some("totalItems" | "view" | "first" | "previous" | "next" | "last") => is_paging(property),
        Some(_) => false,
        None => {
            property.values().len() > 0
                && (all_are(|node| node.is_a(hydra!("Operation"))) || all_are(is_template))
        }
    }
}

/// Whether the context gives a key its meaning in Hydra. Any other key has that only by its name.
fn is_mapped_to_hydra(property: Property<'_>) -> bool {
    let iri = property.data.key.iri.as_deref();
    iri.and_then(hydra_name).is_some()
}

/// Whether an object under a bare `operation` or `search` is beyond doubt a control, and no webhook or saved query.
fn is_evident_control(node: &Node) -> bool {
    let is_control_type = |class: &str| {
        ["Operation", "Action", "IriTemplate"]
            .iter()
            .any(|kind| class.ends_with(kind))
    };
    let is_control_key = |property: Property<'_>| {
        property.iri().and_then(hydra_name).is_some()
            || matches!(property.name(), "title" | "description" | "label")
    };
    node.types().any(is_control_type)
        || node.has(hydra!("expects"))
        || node.has(hydra!("mapping"))
        || node.properties().all(is_control_key)
}

/// Whether a count or a link to a page is that, and not data under the same word.
fn is_paging(property: Property<'_>) -> bool {
    let owner = property.owner;
    let has_collection_type = owner
        .types()
        .any(|class| matches!(iri::local_name(class), "Collection" | "PagedCollection"));
    if is_mapped_to_hydra(property) {
        return has_collection_type || owner.has(hydra!("member"));
    }
    // The context did not say so: it was recognised by its name, so its value must agree.
    let own_url = iri::without_query(owner.href().unwrap_or_default());
    let is_page = |link: &str| {
        link.contains('?')
            && iri::same_resource(iri::without_query(&iri::resolve(own_url, link)), own_url)
    };
    let is_view = |node: &Node| {
        node.types()
            .any(|class| iri::local_name(class) == "PartialCollectionView")
    };
    property.values().all(|value| match value {
        Value::Node(node) => is_view(&node) || node.href().is_some_and(is_page),
        Value::Literal(count) if property.data.is(hydra!("totalItems")) => {
            count.json().is_number() && has_collection_type
        }
        Value::Literal(link) => is_page(&link.text()),
    })
}

/// Any sign of another page counts, since a mistake here would lose members, and some servers count only those of the page.
fn is_one_page(property: Property<'_>) -> bool {
    if !property.data.is(hydra!("member")) {
        return is_page_of_list(property);
    }
    let owner = property.owner;
    let total = owner.number::<usize>(hydra!("totalItems"));
    let leads_elsewhere = |page: &Node| {
        let end = |term| {
            let mut links = page.properties().filter(|link| link.data.is(term));
            links
                .find(|link| page != owner || is_paging(*link))?
                .value(0)?
                .into_node()
        };
        let ends = end(hydra!("first")).zip(end(hydra!("last")));
        let has_two_ends = ends.is_some_and(|(first, last)| first != last);
        let mut neighbours = page
            .values(hydra!("next"))
            .chain(page.values(hydra!("previous")));
        neighbours.next().is_some() || (has_two_ends && total.is_none())
    };
    total.is_some_and(|total| total > property.values().len())
        || leads_elsewhere(owner)
        || owner
            .nodes(hydra!("view"))
            .any(|view| leads_elsewhere(&view))
}
