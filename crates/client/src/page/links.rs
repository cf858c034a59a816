//! Where a page leads, and the visits that carry what it knows of each link to the next page.

use std::collections::{HashSet, VecDeque};

use super::{Page, Visit};
use crate::{
    base::{error::Error, iri},
    graph::{Node, Property, Value},
    hypermedia::link_header,
    model::{FollowedLink, Link, LinkProvenance},
};

/// Text may be a URI template, as GitHub's `labels{/name}` is. It leads somewhere only if it is whole without its variables.
fn without_variables(text: &str) -> Option<&str> {
    let Some((fixed, expressions)) = text.split_once('{') else {
        return Some(text);
    };
    let is_expression = |piece: &str| {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || "+#./;?&_,*:%-".contains(c);
        let inside = piece.split_once('}').map(|(inside, _)| inside);
        inside.is_some_and(|inside| !inside.is_empty() && inside.chars().all(is_allowed))
    };
    let is_optional =
        |piece: &str| piece.starts_with(['/', '?', '&', '#', '.', ';']) && piece.ends_with('}');
    if !expressions.split('{').all(is_expression) {
        // A query may hold JSON.
        return Some(text);
    }
    expressions.split('{').all(is_optional).then_some(fixed)
}

impl Page {
    /// Where a value leads. Unlike [`Value::href`], this resolves text under a documented link.
    pub fn href(&self, owner: &Node, property: Property<'_>, value: &Value<'_>) -> Option<String> {
        let by_documentation = || {
            let Value::Literal(literal) = value else {
                return None;
            };
            let text = literal
                .json()
                .as_str()
                .filter(|text| text.starts_with('/'))?;
            self.documentation()?;
            let is_link = self.explain(owner, property).is_link;
            Some(iri::resolve(self.url().as_str(), text))
                .filter(|href| is_link && iri::is_followable(href))
        };
        let href = value.href().map(str::to_owned).or_else(by_documentation)?;
        match value {
            Value::Literal(_) => without_variables(&href).map(str::to_owned),
            Value::Node(_) => Some(href),
        }
    }

    /// The resource's links, with those of the anonymous objects inside it, then the [related](Page::related) ones.
    pub fn links(&self) -> Vec<Link> {
        [self.own_links(), self.related()].concat()
    }

    /// Where one can go from here although the resource has no link there: by the API's description or,
    /// in JSON without a vocabulary, by the `Link` headers.
    pub fn related(&self) -> Vec<Link> {
        let (Some(root), None) = (self.root(), self.problem()) else {
            return Vec::new();
        };
        let mut related = Vec::new();
        if !self.has_vocabulary() {
            related = link_header::links(self.response(), self.collection().is_some());
        }
        if let Some(placement) = self.api().placement() {
            related.extend(placement.links(root.href().unwrap_or(self.url().as_str())));
        }
        if !related.is_empty() {
            let own: HashSet<String> = self
                .own_links()
                .iter()
                .map(|link| iri::resource_key(&link.href))
                .collect();
            related.retain(|link| !own.contains(&iri::resource_key(&link.href)));
        }
        related
    }

    fn own_links(&self) -> Vec<Link> {
        let mut links = indexmap::IndexSet::new();
        let mut queue: VecDeque<Node> = self.root().into_iter().cloned().collect();
        let mut seen: HashSet<Node> = queue.iter().cloned().collect();
        while let Some(node) = queue.pop_front() {
            for property in node
                .properties()
                .filter(|property| self.is_data(&node, *property))
            {
                for value in property.values() {
                    if let Some(href) = self.href(&node, property, &value) {
                        links.insert(Link {
                            name: property.name().to_owned(),
                            iri: property.iri().map(str::to_owned),
                            href,
                        });
                    } else if let Value::Node(inner) = value
                        && seen.insert(inner.clone())
                    {
                        queue.push_back(inner);
                    }
                }
            }
        }
        links.into_iter().collect()
    }

    /// The visit that follows a link of `owner`, so that the operations documented on the link apply.
    pub fn follow(&self, owner: &Node, property: Property<'_>, href: &str) -> Result<Visit, Error> {
        let link = Some(FollowedLink {
            owner_types: self.types_of(owner),
            name: property.name().to_owned(),
            iri: property.iri().map(str::to_owned),
        });
        Ok(Visit::link(href)?.reached_by(LinkProvenance {
            link,
            types: Vec::new(),
            fragment: None,
        }))
    }

    /// The visit that opens a member, so that it has the types that this collection asserts.
    pub fn follow_member(&self, href: &str) -> Result<Visit, Error> {
        let types = self
            .collection()
            .map(|collection| collection.classes.clone())
            .unwrap_or_default();
        Ok(Visit::link(href)?.reached_by(LinkProvenance {
            link: None,
            types,
            fragment: None,
        }))
    }

    /// The visit to `href` as another state or page of this same resource.
    pub fn follow_page(&self, href: &str) -> Result<Visit, Error> {
        Ok(Visit::link(href)?.reached_by(self.0.parsed.provenance.clone()))
    }
}
