//! Which part of a collection's URL says only where in it a page is.

use hydra_ld_client::{Node, Page, Template, Url};

/// These say where a page is even when no link to another page shows it.
const POSITION_NAMES: [&str; 2] = ["page", "offset"];

pub type Parameter = (String, String);

pub fn has_variable(template: &Template, name: &str) -> bool {
    template.variables().iter().any(|own| own.name() == name)
}

/// The search of the collection that `page` is a page of.
pub fn own_search(page: &Page) -> Option<&Template> {
    let path = |url: &Url| url.path().trim_end_matches('/').to_owned();
    let is_here = |url: Url| url.origin() == page.url().origin() && path(&url) == path(page.url());
    let mut templates = page.templates().iter();
    templates.find(|template| template.is_search() && template.expand(&[]).is_ok_and(is_here))
}

/// The parameters of the page's URL, less those that say which page it is.
pub fn lasting_parameters(page: &Page) -> Vec<Parameter> {
    let template = own_search(page);
    let links = page
        .collection()
        .map(|collection| [collection.first(), collection.previous(), collection.next()]);
    let neighbours: Vec<Vec<Parameter>> = links
        .into_iter()
        .flatten()
        .filter_map(|href| Url::parse(href?).ok())
        .map(|url| url.query_pairs().into_owned().collect())
        .collect();
    // A server may leave a search term out of its links, but only a position changes in them.
    let is_position = |parameter: &Parameter| {
        let (name, _) = parameter;
        let is_variable = template.is_some_and(|template| has_variable(template, name));
        let differs = |theirs: &Vec<Parameter>| {
            !theirs.contains(parameter)
                && (!is_variable || theirs.iter().any(|(other, _)| other == name))
        };
        POSITION_NAMES.contains(&name.as_str()) || neighbours.iter().any(differs)
    };
    let parameters = page.url().query_pairs().into_owned();
    parameters.filter(|each| !is_position(each)).collect()
}

/// The URL that all the pages and searches of a collection share.
pub fn collection_url(page: &Page) -> Url {
    let own = page.root().and_then(Node::href);
    let mut url = own
        .and_then(|href| Url::parse(href).ok())
        .filter(|url| url.origin() == page.url().origin())
        .unwrap_or_else(|| page.url().clone());
    url.set_query(None);
    url
}

/// Where the collection or the search that `page` is a page of begins. Without a link to its first
/// page, that is the collection's own URL with the same search.
pub fn beginning(page: &Page) -> Url {
    let Some(collection) = page.collection().filter(|own| own.offset() != Some(0)) else {
        return page.url().clone();
    };
    if let Some(Ok(first)) = collection.first().map(|href| page.follow_page(href)) {
        return first.url().clone();
    }
    let parameters = lasting_parameters(page);
    let previous = collection.previous().and_then(|href| Url::parse(href).ok());
    let is_paged_by_path = previous.is_some_and(|url| url.path() != page.url().path());
    if is_paged_by_path && parameters.is_empty() {
        return collection_url(page);
    }
    let mut url = page.url().clone();
    if parameters.len() < url.query_pairs().count() {
        url.set_query(None);
        for (name, value) in &parameters {
            url.query_pairs_mut().append_pair(name, value);
        }
    }
    url
}
