//! The paths of a document: which one a URL is, and which belong to another.

use std::collections::HashMap;

use serde_json::Value as Json;

use crate::base::iri;

pub(super) const METHODS: [&str; 5] = ["get", "post", "put", "patch", "delete"];

/// The values of the variables in a server's URL multiply.
const MAX_VARIANTS: usize = 64;

/// A segment without the name of its variable, which differs from path to path.
#[derive(Clone, PartialEq, Eq, Hash)]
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
    /// The `archive` of `/books/{id}:archive`.
    pub verb: Option<String>,
    patterns: Vec<Pattern>,
    /// Its patterns without the verb.
    stem: Vec<Pattern>,
    /// The nearest path above it that can be read. It is offered there or, with none, on the entry point.
    owner: Option<usize>,
}

impl Path {
    fn new(template: &str, keys: &[&str]) -> Path {
        let last = segments(template).last().unwrap_or_default();
        // A colon in the fixed name of something that can be read is only a part of that name.
        let verb = last.rsplit_once(':').filter(|(stem, verb)| {
            let has_stem = stem.ends_with('}') || !(stem.is_empty() || keys.contains(&"get"));
            has_stem && !verb.is_empty() && !verb.contains(['{', '}'])
        });
        let patterns: Vec<Pattern> = segments(template).map(Pattern::of).collect();
        let mut stem = patterns.clone();
        if let (Some((before, _)), Some(last)) = (verb, stem.last_mut()) {
            *last = Pattern::of(before);
        }
        Path {
            template: template.to_owned(),
            methods: METHODS
                .into_iter()
                .filter(|method| keys.contains(method))
                .collect(),
            verb: verb.map(|(_, verb)| verb.to_owned()),
            patterns,
            stem,
            owner: None,
        }
    }

    /// The greatest number of segments that a resource above it can have.
    fn reach(&self) -> usize {
        self.stem
            .len()
            .saturating_sub(usize::from(self.verb.is_none()))
    }

    /// Its URL below `start`, which stands for its first `length` segments.
    pub(super) fn url_below(&self, start: &str, length: usize) -> String {
        let rest: Vec<&str> = segments(&self.template).skip(length).collect();
        let slash = if self.template.ends_with('/') {
            "/"
        } else {
            ""
        };
        match &self.verb {
            Some(verb) if rest.is_empty() => format!("{start}:{verb}{slash}"),
            _ => format!("{start}/{}{slash}", rest.join("/")),
        }
    }

    pub(super) fn can_be_read(&self) -> bool {
        self.methods.contains(&"get")
    }

    /// Whether it is something to do, as `/books/{id}/publish` is, and not a resource.
    pub(super) fn is_action(&self) -> bool {
        let ends_in_word = self.patterns.last().is_some_and(|last| !last.is_variable());
        !self.can_be_read() && (ends_in_word || self.verb.is_some())
    }

    /// Its verb, or else the last segment that is no variable.
    pub(super) fn word(&self) -> Option<&str> {
        let fixed = segments(&self.template).filter(|segment| !has_variable(segment));
        self.verb.as_deref().or(fixed.last())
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
    /// One of its variables does not have its default, so it counts only for a URL that is on it.
    is_variant: bool,
}

impl Server {
    /// The server with the defaults of its variables, and then with their other values.
    fn read(server: &Json, document_url: &str) -> Option<Vec<Server>> {
        let mut urls = vec![server["url"].as_str()?.to_owned()];
        for (name, variable) in server["variables"].as_object().into_iter().flatten() {
            // A value that holds variables could double the URL with each one.
            let is_plain = |value: &&str| !has_variable(value);
            let default = variable["default"].as_str().filter(is_plain)?;
            let listed = variable["enum"].as_array().into_iter().flatten();
            let others = listed
                .filter_map(Json::as_str)
                .filter(|value| is_plain(value) && *value != default);
            let placeholder = &format!("{{{name}}}");
            urls = std::iter::once(default)
                .chain(others)
                .flat_map(|value| {
                    urls.iter()
                        .map(move |url| url.replacen(placeholder, value, 2))
                })
                .take(MAX_VARIANTS)
                .collect();
        }
        let server = |(at, url): (usize, &String)| Server::at(url, document_url, at > 0);
        Some(urls.iter().enumerate().map(server).collect())
    }

    fn at(url: &str, document_url: &str, is_variant: bool) -> Server {
        // A file has no place on the server that a relative URL could start from.
        let absolute = iri::resolve(
            if iri::is_http(document_url) {
                document_url
            } else {
                "http://server/"
            },
            url,
        );
        Server {
            origin: iri::has_scheme(url).then(|| iri::origin(&absolute).to_owned()),
            prefix: path_in(&absolute).trim_end_matches('/').to_owned(),
            is_variant,
        }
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
            .flatten()
            .collect();
        servers.sort_by_key(|server| std::cmp::Reverse(server.prefix.len()));
        if servers.is_empty() {
            servers.push(Server::default());
        }
        let mut all: Vec<Path> = paths
            .filter(|(template, _)| is_plain_path(template))
            .map(|(template, keys)| Path::new(template, &keys))
            .collect();

        let readable = all
            .iter()
            .enumerate()
            .filter(|(_, path)| path.can_be_read());
        let readable: HashMap<&[Pattern], usize> = readable
            .map(|(at, path)| (&path.patterns[..], at))
            .collect();
        let owner_of = |path: &Path| {
            (1..=path.reach())
                .rev()
                .find_map(|length| readable.get(path.stem.get(..length)?).copied())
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

    /// The paths below `url`, which the document does not list as readable, and how many segments it stands for.
    ///
    /// An item has those that go on from its variable. With `may_be_entry_point`, any other URL has those that
    /// belong to nothing.
    pub(super) fn below(&self, url: &str, may_be_entry_point: bool) -> (Vec<&Path>, usize) {
        let found = self.find(url).map(|found| found.path);
        let rest = self.servers.iter().find_map(|server| server.rest_of(url));
        let written: Vec<String> = segments(rest.unwrap_or_default())
            .map(iri::decode)
            .collect();
        let length = written.len();
        if length == 0 || found.is_some_and(Path::can_be_read) {
            return (Vec::new(), length);
        }
        let is_below = |path: &&Path| {
            let Some(start) = path.stem.get(..length).filter(|_| length <= path.reach()) else {
                return false;
            };
            let fits = match found {
                Some(found) => found.patterns == start,
                // Variables alone would fit any URL.
                None => {
                    !start.iter().all(Pattern::is_variable)
                        && start
                            .iter()
                            .zip(&written)
                            .all(|(pattern, segment)| pattern.fits(segment))
                }
            };
            let owner = path.owner.and_then(|owner| self.all.get(owner));
            if start.last().is_some_and(Pattern::is_variable) {
                fits && owner.is_none_or(|owner| owner.patterns.len() < length)
            } else {
                fits && may_be_entry_point && owner.is_none()
            }
        };
        (self.all.iter().filter(is_below).collect(), length)
    }

    /// What comes before every path on the server that `url` is on, unless that would be a guess.
    pub(super) fn root_for(&self, url: &str) -> Option<String> {
        let is_here = |server: &&Server| {
            !server.is_variant
                && server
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
