//! Reads the `schema:target` by which an operation names a URL other than its resource's.

use super::{HydraApi, MergedDescription, template::unnamed_template};
use crate::{base::iri, graph::Value, model::Template};

pub(super) enum OwnTarget {
    Url(String),
    Template(Template),
    /// It has one, but in no form that gives a URL. It must not fall back on the resource's.
    Unknown,
}

impl OwnTarget {
    /// `None` if the operation names no target. A relative one is resolved against `base`.
    pub(super) fn read(
        api: &HydraApi,
        operation: &MergedDescription,
        base: &str,
    ) -> Option<OwnTarget> {
        let mut targets = operation.values(schema!("target")).peekable();
        targets.peek()?;
        let stated_base = operation.0.iter().find_map(|node| node.naming()?.base());
        let read = |target: Value<'_>| {
            let found = OwnTarget::of_value(api, target.clone(), base)?;
            // Text is not resolved against `@base`, but its author may think so. Where that matters, nobody knows the URL.
            let is_in_doubt = stated_base.is_some_and(|stated| {
                OwnTarget::of_value(api, target, stated).and_then(|other| other.url())
                    != found.url()
            });
            (!is_in_doubt).then_some(found)
        };
        Some(targets.find_map(read).unwrap_or(OwnTarget::Unknown))
    }

    fn url(&self) -> Option<String> {
        match self {
            OwnTarget::Url(url) => Some(url.clone()),
            OwnTarget::Template(template) => Some(template.absolute()),
            OwnTarget::Unknown => None,
        }
    }

    fn of_value(api: &HydraApi, target: Value<'_>, base: &str) -> Option<OwnTarget> {
        let (text, facts) = match target {
            Value::Literal(literal) => (literal.text().into_owned(), MergedDescription::default()),
            Value::Node(node) => {
                let facts = api.about(&node);
                let text_of = |term| {
                    facts.text(term).or_else(|| {
                        facts
                            .nodes(term)
                            .find_map(|link| link.name().map(str::to_owned))
                    })
                };
                let written =
                    text_of(hydra!("template")).or_else(|| text_of(schema!("urlTemplate")));
                let own_url = if facts.is_a(schema!("EntryPoint")) {
                    text_of(schema!("url"))
                } else {
                    None
                };
                let written = written.or(own_url);
                (written.or_else(|| node.href().map(str::to_owned))?, facts)
            }
        };
        if text.trim().is_empty() {
            return None;
        }
        let template = unnamed_template(api, &facts, text, base);
        if !iri::is_http(&template.absolute()) {
            None
        } else if template.variables().is_empty() {
            Some(OwnTarget::Url(template.absolute()))
        } else {
            Some(OwnTarget::Template(template))
        }
    }
}
