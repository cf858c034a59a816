//! The `Link` header (RFC 8288).

use url::Url;

/// One link of a `Link` header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LinkHeader {
    /// The reference as written, not yet resolved.
    pub target: String,
    pub rels: Vec<String>,
    /// The `type` hint, in lower case and without parameters.
    pub media_type: Option<String>,
    /// The resource that the link is about, as written, if that is not the one that was asked for.
    pub anchor: Option<String>,
}

impl LinkHeader {
    pub fn has_rel(&self, rel: &str) -> bool {
        self.rels.iter().any(|each| each.eq_ignore_ascii_case(rel))
    }

    /// Whether it is a link of the resource at `url`. An anchor can make it one of another resource,
    /// or of a fragment (RFC 8288, 3.2).
    pub fn is_about(&self, url: &Url) -> bool {
        match &self.anchor {
            Some(anchor) => url
                .join(anchor.trim_end_matches('#'))
                .is_ok_and(|context| context == *url),
            None => true,
        }
    }
}

/// The links in one header value. A malformed link is skipped, and those after it are kept.
pub(crate) fn parse_links(header: &str) -> Vec<LinkHeader> {
    let mut links = Vec::new();
    let mut rest = header;
    while let Some((before, after)) = rest.split_once('>') {
        rest = after;
        let Some((_, target)) = before.rsplit_once('<') else {
            continue;
        };
        let (mut rel, mut media_type, mut anchor) = (None, None, None);
        while let Some((name, value)) = parameter(&mut rest) {
            // Only the first occurrence of a parameter counts.
            if name.eq_ignore_ascii_case("rel") {
                rel.get_or_insert(value);
            } else if name.eq_ignore_ascii_case("type") {
                media_type.get_or_insert(value);
            } else if name.eq_ignore_ascii_case("anchor") {
                anchor.get_or_insert(value);
            }
        }
        let rel = rel.unwrap_or_default();
        links.push(LinkHeader {
            target: target.trim().to_owned(),
            rels: rel.split_whitespace().map(str::to_owned).collect(),
            media_type: media_type
                .and_then(|full| Some(full.split(';').next()?.trim().to_ascii_lowercase())),
            anchor,
        });
    }
    links
}

/// Takes one `; name=value` from the front of `rest`.
fn parameter<'a>(rest: &mut &'a str) -> Option<(&'a str, String)> {
    *rest = rest.trim_start().strip_prefix(';')?;
    let name = take_until(rest, &['=', ';', ',']);
    let Some(value) = rest.strip_prefix('=') else {
        return Some((name, String::new()));
    };
    *rest = value.trim_start();
    let Some(quoted) = rest.strip_prefix('"') else {
        return Some((name, take_until(rest, &[';', ',']).to_owned()));
    };
    let mut characters = quoted.chars();
    let mut value = String::new();
    while let Some(character) = characters.next() {
        match character {
            '"' => break,
            '\\' => value.extend(characters.next()),
            other => value.push(other),
        }
    }
    *rest = characters.as_str();
    Some((name, value))
}

fn take_until<'a>(rest: &mut &'a str, stops: &[char]) -> &'a str {
    let (taken, left) = rest.split_at(rest.find(stops).unwrap_or(rest.len()));
    *rest = left;
    taken.trim()
}
