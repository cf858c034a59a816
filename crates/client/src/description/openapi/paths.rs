//! The paths of a document: which one a URL is, and which belong to another.

use std::collections::HashMap;

use serde_json::Value as Json;

use crate::base::iri;

const METHODS: [&str; 5] = ["get", "post", "put", "patch", "delete"];

pub(super) struct Path {
    /// As the document writes it, such as `/books/{id}/cover`.
    pub template: String,
    /// In lower case, as the document writes them.
    pub methods: Vec<&'static str>,
    /// The nearest path above it that can be read. It is offered there or, with none, on the entry point.
    pub owner: Option<usize>,
}

pub(super) struct Paths {
    /// The paths of the servers' URLs, under each of which all paths lie.
    prefixes: Vec<String>,
    all: Vec<Path>,
}

/// A URL as one of the paths.
pub(super) struct Match<'a> {
    pub position: usize,
    pub path: &'a Path,
}

pub(super) fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|segment| !segment.is_empty())
}

pub(super) fn is_variable(segment: &str) -> bool {
    segment.contains('{')
}

/// Whether `written` is `pattern`, which may have a variable between fixed ends, as in `{id}.json`.
fn fits(pattern: &str, written: &str) -> bool {
    match pattern.split_once('{').zip(pattern.rsplit_once('}')) {
        Some(((start, _), (_, end))) => {
            written.len() > start.len() + end.len() && written.starts_with(start) && written.ends_with(end)
        }
        None => pattern == written || iri::decode(pattern) == iri::decode(written),
    }
}

impl Path {
    pub(super) fn can_be_read(&self) -> bool {
        self.methods.contains(&"get")
    }

    /// Its segments without the names of their variables, which differ from path to path.
    fn outline(&self) -> Vec<&str> {
        segments(&self.template).map(|segment| if is_variable(segment) { "{}" } else { segment }).collect()
    }
}

/// The path of a server's URL, with the defaults of its variables.
fn prefix_of(server: &Json, document_url: &str) -> Option<String> {
    let mut url = server["url"].as_str()?.to_owned();
    for (name, variable) in server["variables"].as_object().into_iter().flatten() {
        url = url.replace(&format!("{{{name}}}"), variable["default"].as_str().unwrap_or_default());
    }
    // A file has no place on the server that a relative URL could start from.
    let absolute = iri::resolve(if iri::is_http(document_url) { document_url } else { "http://server/" }, &url);
    Some(iri::without_query(&absolute)[iri::origin(&absolute).len()..].trim_end_matches('/').to_owned())
}

impl Paths {
    pub(super) fn new<'a>(
        servers: &Json,
        document_url: &str,
        paths: impl Iterator<Item = (&'a str, impl Iterator<Item = &'a str>)>,
    ) -> Paths {
        let mut prefixes: Vec<String> =
            servers.as_array().into_iter().flatten().filter_map(|server| prefix_of(server, document_url)).collect();
        if prefixes.is_empty() {
            prefixes.push(String::new());
        }
        let mut all = Vec::new();
        for (template, keys) in paths.filter(|(template, _)| template.starts_with('/')) {
            let keys: Vec<&str> = keys.collect();
            let methods = METHODS.into_iter().filter(|method| keys.contains(method)).collect();
            all.push(Path { template: template.to_owned(), methods, owner: None });
        }
        let readable: HashMap<Vec<&str>, usize> = all
            .iter()
            .enumerate()
            .filter(|(_, path)| path.can_be_read())
            .map(|(at, path)| (path.outline(), at))
            .collect();
        let owner_of = |path: &Path| {
            let outline = path.outline();
            (1..outline.len()).rev().find_map(|length| readable.get(&outline[..length]).copied())
        };
        let owners: Vec<Option<usize>> = all.iter().map(owner_of).collect();
        for (path, owner) in all.iter_mut().zip(owners) {
            path.owner = owner;
        }
        Paths { prefixes, all }
    }

    /// The path that `url` is, whatever its origin. A fixed segment wins over a variable, the leftmost first.
    pub(super) fn find(&self, url: &str) -> Option<Match<'_>> {
        let written = &iri::without_query(url)[iri::origin(url).len()..];
        let under = |prefix: &String| {
            written.strip_prefix(prefix.as_str()).filter(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        self.prefixes.iter().filter_map(under).find_map(|rest| {
            let written: Vec<&str> = segments(rest).collect();
            let is_it = |(_, path): &(usize, &Path)| {
                let mut patterns = segments(&path.template);
                written.iter().all(|segment| patterns.next().is_some_and(|pattern| fits(pattern, segment)))
                    && patterns.next().is_none()
            };
            let variables = |(_, path): &(usize, &Path)| segments(&path.template).map(is_variable).collect::<Vec<_>>();
            let (position, path) = self.all.iter().enumerate().filter(is_it).min_by_key(variables)?;
            Some(Match { position, path })
        })
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Path> {
        self.all.iter()
    }

    pub(super) fn owned_by(&self, owner: Option<usize>) -> impl Iterator<Item = &Path> {
        self.all.iter().filter(move |path| path.owner == owner)
    }

    /// What comes before every path on the server that `url` is on.
    pub(super) fn root_for(&self, url: &str) -> String {
        let written = &url[iri::origin(url).len()..];
        let prefix = self.prefixes.iter().find(|prefix| written.starts_with(prefix.as_str())).or(self.prefixes.first());
        [iri::origin(url), prefix.map_or("", String::as_str)].concat()
    }
}
