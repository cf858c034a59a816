//! Between the URLs that clients use and the paths that are stored.

use axum::http::{HeaderMap, StatusCode, header};
use hydra_ld_client::{Url, is_loopback};
use hydra_tui_http::Problem;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub fn encode_segment(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).to_string()
}

/// The one spelling of a path by which it is looked up.
pub fn canonical(path: &str) -> String {
    let segments = path
        .split('/')
        .map(|segment| percent_decode_str(segment).decode_utf8_lossy());
    let encoded: Vec<String> = segments.map(|segment| encode_segment(&segment)).collect();
    encoded.join("/")
}

/// The names by which the server may be addressed.
pub struct Hosts {
    /// Where it is reached from outside, if that is not where it listens.
    pub public: Option<Url>,
    pub listening: Url,
    /// Set where it listens on loopback. A web page could otherwise point its own name at this
    /// computer, and so read and write as if it were the API's own.
    pub only_loopback: bool,
}

impl Hosts {
    pub fn origin_of(&self, headers: &HeaderMap) -> Result<Origin, Problem> {
        let addressed = match headers.get(header::HOST) {
            Some(host) => Url::parse(&format!("http://{}/", host.to_str().unwrap_or("?")))
                .map_err(|_| Problem::bad_request("The Host header names no host."))?,
            None => self.listening.clone(),
        };
        let is_public = self
            .public
            .as_ref()
            .is_some_and(|public| public.host() == addressed.host());
        if self.only_loopback && !is_public && !is_loopback(&addressed) {
            return Err(Problem::new(
                StatusCode::MISDIRECTED_REQUEST,
                "This server answers only as localhost. Behind a proxy, start it with --origin.",
            ));
        }
        Ok(Origin {
            public: self.public.clone().unwrap_or_else(|| addressed.clone()),
            addressed,
        })
    }
}

/// The server as one request sees it.
pub struct Origin {
    public: Url,
    addressed: Url,
}

impl Origin {
    pub fn absolute(&self, iri: &str) -> String {
        match iri.strip_prefix('/') {
            Some(path) => format!("{}/{path}", self.public.origin().ascii_serialization()),
            None => iri.to_owned(),
        }
    }

    /// A reference at `base` as it is stored: a path if it is to this server, else as it was written.
    pub fn resolve(&self, base: &str, reference: &str) -> Option<String> {
        let is_forbidden = |c: char| c.is_whitespace() || c.is_control() || "<>\"\\".contains(c);
        if reference.is_empty() || reference.starts_with("_:") || reference.contains(is_forbidden) {
            return None;
        }
        let (url, is_absolute) = match Url::parse(reference) {
            Ok(url) => (url, true),
            Err(_) => (self.public.join(base).ok()?.join(reference).ok()?, false),
        };
        if !self.is_own(&url) {
            return Some(if is_absolute {
                reference.to_owned()
            } else {
                url.into()
            });
        }
        let mut path = canonical(url.path());
        path.extend(url.query().map(|query| format!("?{query}")));
        // Terms are compared letter by letter, and parsing has escaped some of the letters.
        path.extend(
            reference
                .split_once('#')
                .map(|(_, term)| format!("#{term}")),
        );
        Some(path)
    }

    /// Loopback goes by several names.
    fn is_own(&self, url: &Url) -> bool {
        [&self.public, &self.addressed].into_iter().any(|own| {
            let is_same_host = url.host() == own.host() || (is_loopback(url) && is_loopback(own));
            is_same_host && url.scheme() == own.scheme() && url.port() == own.port()
        })
    }
}
