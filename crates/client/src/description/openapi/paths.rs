//! The paths of a document: which one a URL is, and which belong to another.

use std::collections::HashMap;

use serde_json::Value as Json;

use crate::base::iri;

const METHODS: [&str; 5] = ["get", "post", "put", "patch", "delete"];

/// A segment without the name of its variable, which differs from path to path.
#[derive(PartialEq, Eq, Hash)]
enum Pattern {
    Fixed(String),
    /// It may have fixed ends, as in `{id}.json`.
    Variable {
        start: String,
        end: String,
    },
}

impl Pattern {
    fn of(segment: &str) -> Pattern {
        match segment.split_once('{').zip(segment.rsplit_once('}')) {
            Some(((start, _), (_, end))) => Pattern::Variable {
                start: iri::decode(start),
                end: iri::decode(end),
            },
            None => Pattern::Fixed(iri::decode(segment)),
        }
    }

    fn is_variable(&self) -> bool {
        matches!(self, Pattern::Variable { .. })
    }

    fn fits(&self, segment: &str) -> bool {
        match self {
            Pattern::Fixed(fixed) => fixed == segment,
            Pattern::Variable { start, end } => {
                segment.len() > start.len() + end.len()
                    && segment.starts_with(start)
                    && segment.ends_with(end)
            }
        }
    }
}

pub(super) struct Path {
    /// As the document writes it, such as `/books/{id}/cover`.
    pub template: String,
    /// In lower case, as the document writes them.
    pub methods: Vec<&'static str>,
    patterns: Vec<Pattern>,
    /// The nearest path above it that can be read. It is offered there or, with none, on the entry point.
    owner: Option<usize>,
}

impl Path {
    pub(super) fn can_be_read(&self) -> bool {
        self.methods.contains(&"get")
    }

    /// Whether it is something to do, as `/books/{id}/publish` is, and not a resource.
    pub(super) fn is_action(&self) -> bool {
        !self.can_be_read() && self.patterns.last().is_some_and(|last| !last.is_variable())
    }

    /// The last segment that is no variable.
    pub(super) fn word(&self) -> Option<&str> {
        segments(&self.template)
            .filter(|segment| !has_variable(segment))
            .last()
    }

    fn fits(&self, segments: &[String]) -> bool {
        self.patterns.len() == segments.len()
            && self
                .patterns
                .iter()
                .zip(segments)
                .all(|(pattern, segment)| pattern.fits(segment))
    }
}

pub(super) fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|segment| !segment.is_empty())
}

pub(super) fn has_variable(text: &str) -> bool {
    text.contains('{')
}

/// An entry of `servers`. A document often names only the production host, so a copy elsewhere is matched by path.
#[derive(Default)]
struct Server {
    /// `None` if its URL is relative.
    origin: Option<String>,
    /// What comes before every path.
    prefix: String,
}

impl Server {
    fn read(server: &Json, document_url: &str) -> Option<Server> {
        let mut url = server["url"].as_str()?.to_owned();
        for (name, variable) in server["variables"].as_object().into_iter().flatten() {
            // A default that holds variables could double the URL with each one.
            let default = variable["default"]
                .as_str()
                .filter(|default| !has_variable(default))?;
            url = url.replacen(&format!("{{{name}}}"), default, 2);
        }
        // A file has no place on the server that a relative URL could start from.
        let absolute = iri::resolve(
            if iri::is_http(document_url) {
                document_url
            } else {
                "http://server/"
            },
            &url,
        );
        Some(Server {
            origin: iri::has_scheme(&url).then(|| iri::origin(&absolute).to_owned()),
            prefix: path_in(&absolute).trim_end_matches('/').to_owned(),
        })
    }

    /// What the path of `url` has after the prefix.
    fn rest_of<'a>(&self, url: &'a str) -> Option<&'a str> {
        path_in(url)
            .strip_prefix(&self.prefix)
            .filter(|rest| rest.is_empty() || rest.starts_with('/'))
    }
}

fn path_in(url: &str) -> &str {
    iri::without_query(url)
        .get(iri::origin(url).len()..)
        .unwrap_or_default()
}

pub(super) struct Paths {
    /// The longest prefix first.
    servers: Vec<Server>,
    all: Vec<Path>,
}

/// A URL as one of the paths.
pub(super) struct Match<'a> {
    pub position: usize,
    pub path: &'a Path,
}

impl Paths {
    /// `paths` are the templates, each with the keys of its path item.
    pub(super) fn new<'a>(
        servers: &Json,
        document_url: &str,
        paths: impl Iterator<Item = (&'a str, Vec<&'a str>)>,
    ) -> Paths {
        let listed = servers.as_array().into_iter().flatten();
        let mut servers: Vec<Server> = listed
            .filter_map(|server| Server::read(server, document_url))
            .collect();
        servers.sort_by_key(|server| std::cmp::Reverse(server.prefix.len()));
        if servers.is_empty() {
            servers.push(Server::default());
        }
        let read = |(template, keys): (&str, Vec<&str>)| Path {
            template: template.to_owned(),
            methods: METHODS
                .into_iter()
                .filter(|method| keys.contains(method))
                .collect(),
            patterns: segments(template).map(Pattern::of).collect(),
            owner: None,
        };
        let mut all: Vec<Path> = paths
            .filter(|(template, _)| is_plain_path(template))
            .map(read)
            .collect();

        let readable = all
            .iter()
            .enumerate()
            .filter(|(_, path)| path.can_be_read());
        let readable: HashMap<&[Pattern], usize> = readable
            .map(|(at, path)| (&path.patterns[..], at))
            .collect();
        let owner_of = |path: &Path| {
            (1..path.patterns.len())
                .rev()
                .find_map(|length| readable.get(&path.patterns[..length]).copied())
        };
        let owners: Vec<Option<usize>> = all.iter().map(owner_of).collect();
        for (path, owner) in all.iter_mut().zip(owners) {
            path.owner = owner;
        }
        Paths { servers, all }
    }

    /// The path that `url` is, whatever its origin. A fixed segment wins over a variable, the leftmost first.
    pub(super) fn find(&self, url: &str) -> Option<Match<'_>> {
        self.servers
            .iter()
            .filter_map(|server| server.rest_of(url))
            .find_map(|rest| {
                let written: Vec<String> = segments(rest).map(iri::decode).collect();
                // Of two variables, the one with more fixed text around it says more.
                let vagueness = |pattern: &Pattern| match pattern {
                    Pattern::Fixed(_) => 0,
                    Pattern::Variable { start, end } => usize::MAX - start.len() - end.len(),
                };
                let fitting = self
                    .all
                    .iter()
                    .enumerate()
                    .filter(|(_, path)| path.fits(&written));
                let (position, path) = fitting.min_by_key(|(_, path)| {
                    path.patterns.iter().map(vagueness).collect::<Vec<_>>()
                })?;
                Some(Match { position, path })
            })
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Path> {
        self.all.iter()
    }

    pub(super) fn owned_by(&self, owner: Option<usize>) -> impl Iterator<Item = &Path> {
        self.all.iter().filter(move |path| path.owner == owner)
    }

    /// What comes before every path on the server that `url` is on, unless that would be a guess.
    pub(super) fn root_for(&self, url: &str) -> Option<String> {
        let is_here = |server: &&Server| {
            server
                .origin
                .as_ref()
                .is_none_or(|origin| iri::same_origin(origin, url))
        };
        let around = self
            .servers
            .iter()
            .find(|server| server.rest_of(url).is_some());
        let server = around.or_else(|| self.servers.iter().find(is_here))?;
        Some([iri::origin(url), &server.prefix].concat())
    }
}

/// A dot segment, a query or a fragment would make the URL that is requested another than the path says.
fn is_plain_path(template: &str) -> bool {
    const MAX_LENGTH: usize = 2000;
    template.starts_with('/')
        && template.len() <= MAX_LENGTH
        && !template.contains(['?', '#', '\\'])
        && !template.contains(char::is_control)
        && !segments(template).any(|segment| matches!(iri::decode(segment).as_str(), "." | ".."))
}
