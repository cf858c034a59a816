//! What to ask a Mercure hub for, in each of its two protocols.
//!
//! A topic too many costs only a read that finds nothing new, so the guesses here are generous.

use indexmap::IndexSet;
use url::Url;

use crate::{
    base::{iri, secret::mask_secrets},
    client::read::link_target,
    graph::Node,
    page::Page,
};

/// Hubs limit the number of topics, and servers the length of a URL.
const MAX_TOPICS: usize = 24;

/// How many members of a page are looked at for the shape of their IRIs.
const SAMPLE: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Protocol {
    /// Up to 0.x: `topic`, an IRI or a URI template.
    Topic,
    /// From 1.0: `match` and `match_urlpattern`.
    Match,
}

impl Protocol {
    pub fn other(self) -> Protocol {
        match self {
            Protocol::Topic => Protocol::Match,
            Protocol::Match => Protocol::Topic,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Topic {
    Exact(String),
    /// Every IRI that has one path segment between these two texts.
    Siblings {
        before: String,
        after: &'static str,
    },
    /// Every IRI on this origin.
    Origin(String),
}

impl Topic {
    /// The topic of a member and of those that may join it.
    fn like(member: &str) -> Topic {
        let origin = iri::origin(member);
        if !iri::is_http(member) {
            return Topic::Exact(member.to_owned());
        }
        let (path, after) = match member.strip_suffix('/') {
            Some(path) => (path, "/"),
            None => (member, ""),
        };
        match path.rsplit_once('/') {
            Some((parent, _))
                if parent.len() >= origin.len() && iri::without_query(member) == member =>
            {
                let before = format!("{parent}/");
                Topic::Siblings { before, after }
            }
            _ => Topic::Origin(origin.to_owned()),
        }
    }

    fn parameter(&self, protocol: Protocol) -> (&'static str, String) {
        match (protocol, self) {
            (Protocol::Topic, Topic::Exact(iri)) => ("topic", iri.clone()),
            (Protocol::Topic, Topic::Siblings { before, after }) => {
                ("topic", format!("{}{{id}}{after}", iri::encode(before)))
            }
            (Protocol::Topic, Topic::Origin(origin)) => ("topic", format!("{origin}/{{+rest}}")),
            (Protocol::Match, Topic::Exact(iri)) => ("match", iri.clone()),
            (Protocol::Match, Topic::Siblings { before, after }) => {
                ("match_urlpattern", format!("{}:id{after}", literal(before)))
            }
            (Protocol::Match, Topic::Origin(origin)) => {
                ("match_urlpattern", format!("{}/*", literal(origin)))
            }
        }
    }
}

/// An IRI as the part of a URL pattern that matches only itself.
fn literal(iri: &str) -> String {
    let path_start = iri::origin(iri).len();
    // The colons after the scheme and before the port are structure, but not those of an IPv6 host.
    let host = iri.find('[').unwrap_or(0)..iri.find(']').unwrap_or(0);
    let mut pattern = String::new();
    for (at, character) in iri.char_indices() {
        let is_special = match character {
            ':' => at >= path_start || host.contains(&at),
            other => "*+?(){}\\".contains(other),
        };
        if is_special {
            pattern.push('\\');
        }
        pattern.push(character);
    }
    pattern
}

#[derive(Clone, Debug, Default)]
pub(super) struct Topics(IndexSet<Topic>);

impl Topics {
    /// The resource, its members and any that may join them, and what it embeds.
    pub fn of(pages: &[Page]) -> Topics {
        let mut topics = Topics::default();
        let Some(first) = pages.first() else {
            return topics;
        };
        let url = first.url().as_str();
        let own_names = [
            link_target(first.response(), "self"),
            first.root().and_then(Node::name).map(str::to_owned),
            Some(iri::without_query(url).to_owned()),
            Some(url.to_owned()),
        ];
        for name in own_names.into_iter().flatten() {
            topics.add_exact(&name);
        }
        if first.collection().is_some() {
            topics.add_members(pages, iri::origin(url));
        }
        if let Some(root) = first.root() {
            let data = root
                .properties()
                .filter(|property| first.is_data(root, *property));
            for value in data.flat_map(|property| property.values()) {
                if topics.0.len() < MAX_TOPICS
                    && let Some(node) = value.into_node().filter(Node::is_described)
                    && let Some(name) = node.name()
                {
                    topics.add_exact(name);
                }
            }
        }
        topics
    }

    /// A hub may be another party, who is not to learn a key that stands in a URL.
    fn add_exact(&mut self, iri: &str) {
        if mask_secrets(iri) == iri && !iri.contains(char::is_control) {
            self.0.insert(Topic::Exact(iri.to_owned()));
        }
    }

    fn add_members(&mut self, pages: &[Page], origin: &str) {
        let members = pages
            .iter()
            .filter_map(Page::collection)
            .flat_map(|collection| collection.members().iter().take(SAMPLE));
        let shapes: IndexSet<Topic> = members
            .filter_map(|member| member.name().map(Topic::like))
            .collect();
        // Without members, nothing says what the IRI of the first will be.
        if shapes.is_empty() || shapes.len() > MAX_TOPICS / 2 {
            self.0.insert(Topic::Origin(origin.to_owned()));
        } else {
            self.0.extend(shapes);
        }
    }

    /// Whether a subscription to these would hear all that one to `other` would.
    pub fn cover(&self, other: &Topics) -> bool {
        let has_origin = |iri: &str| self.0.contains(&Topic::Origin(iri::origin(iri).to_owned()));
        other.0.iter().all(|topic| {
            let (Topic::Exact(iri) | Topic::Siblings { before: iri, .. } | Topic::Origin(iri)) =
                topic;
            self.0.contains(topic) || has_origin(iri)
        })
    }

    pub fn subscription(&self, hub: &Url, protocol: Protocol) -> Url {
        let mut url = hub.clone();
        url.query_pairs_mut()
            .extend_pairs(self.0.iter().map(|topic| topic.parameter(protocol)));
        url
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_member_stands_for_its_siblings_in_both_protocols() {
        for (member, template, pattern) in [
            ("http://h:1/a/1", "http://h:1/a/{id}", "http://h:1/a/:id"),
            ("http://h/a/1/", "http://h/a/{id}/", "http://h/a/:id/"),
            ("http://h/a?id=1", "http://h/{+rest}", "http://h/*"),
            ("http://h/", "http://h/{+rest}", "http://h/*"),
            ("urn:part:1", "urn:part:1", "urn:part:1"),
            (
                "http://[::1]:2/v:a(b)/1",
                "http://[::1]:2/v:a(b)/{id}",
                r"http://[\:\:1]:2/v\:a\(b\)/:id",
            ),
        ] {
            let topic = Topic::like(member);
            assert_eq!(topic.parameter(Protocol::Topic).1, template);
            assert_eq!(topic.parameter(Protocol::Match).1, pattern);
        }
    }
}
