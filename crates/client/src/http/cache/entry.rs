//! One stored response and its file format.
//!
//! A file is a line with the format's name, its version and a CRC-32 of the rest; a line of JSON,
//! the [`Head`]; and the body. Files are not synced to disk, so the checksum is what tells a
//! whole one from a damaged one.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use bytes::Bytes;
use http::header::{ACCEPT, IF_MODIFIED_SINCE, IF_NONE_MATCH};
use http::{HeaderMap, HeaderValue};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::policy::Policy;
use super::{Key, LARGE_BODY};
use crate::http::headers::{self, Pairs};
use crate::http::wire::Request;
use crate::http::{CacheState, Response, accept, dates};

const FORMAT: &str = "hydra-cache 1 ";
const LONGEST_LINE: u64 = 4 << 20;

/// Headers that describe a connection, not the response.
const HOP_BY_HOP: &[&str] = &["connection", "keep-alive", "transfer-encoding", "upgrade"];

/// Headers that describe the stored body, which a 304 does not replace.
const OF_THE_BODY: &[&str] = &["content-encoding", "content-length", "content-type", "etag"];

#[derive(Serialize, Deserialize)]
pub(super) struct Head {
    status: u16,
    headers: Pairs,
    /// Milliseconds since 1970.
    received: u64,
    /// A digest of the request headers that `Vary` names.
    variant: String,
    /// Whether the server's certificate went unchecked.
    pub unverified: bool,
}

impl Head {
    pub fn is_variant_for(&self, request: &Request) -> bool {
        self.variant == variant(&self.headers, &request.headers)
    }

    /// Whether the first release got it for this same request, when it sent another `Accept`.
    pub fn is_from_first_release(&self, request: &Request) -> bool {
        let mut asked = request.headers.clone();
        let today = asked.insert(ACCEPT, HeaderValue::from_static(accept::FIRST_RELEASE));
        today.is_some_and(|today| today == accept::DEFAULT)
            && self.variant == variant(&self.headers, &asked)
    }

    pub fn is_json_ld(&self) -> bool {
        self.header("content-type")
            .is_some_and(|value| value.starts_with("application/ld+json"))
    }

    pub fn is_reusable(&self, request: &Request) -> bool {
        !self.conditions().is_empty() || self.policy(request).fresh_for().is_some()
    }

    fn policy(&self, request: &Request) -> Policy {
        let received = UNIX_EPOCH.checked_add(Duration::from_millis(self.received));
        let received = received.unwrap_or(UNIX_EPOCH);
        Policy::new(&request.headers, self.status, &self.headers, received)
    }

    fn conditions(&self) -> HeaderMap {
        let mut conditions = HeaderMap::new();
        // Conditions are only about a representation, not about an error or a redirect.
        if !(200..300).contains(&self.status) {
            return conditions;
        }
        for (validator, condition) in [
            ("etag", IF_NONE_MATCH),
            ("last-modified", IF_MODIFIED_SINCE),
        ] {
            if let Some(value) = self.header(validator)
                && let Ok(value) = HeaderValue::from_bytes(value.as_bytes())
            {
                conditions.insert(condition, value);
            }
        }
        conditions
    }

    fn header(&self, name: &str) -> Option<&str> {
        headers::values(&self.headers, name).next()
    }
}

/// What a 304 says of a stored copy.
pub(in crate::http) enum Validation {
    Confirmed,
    /// The server has a strong tag for which ours is the weak form, as when a proxy compresses the
    /// body. The copy will do this once, but the 304's headers are not about its bytes.
    Equivalent,
    /// It is about another version.
    Contradicted,
}

pub(in crate::http) struct StoredResponse {
    key: Key,
    head: Head,
    body: Bytes,
}

impl StoredResponse {
    pub(super) fn new(key: Key, request: &Request, response: &Response, unverified: bool) -> Self {
        let mut kept = response.pairs().clone();
        kept.retain(|(name, _)| {
            !HOP_BY_HOP.contains(&name.as_str()) && !headers::is_secret(name, &request.headers)
        });
        let now = SystemTime::now().duration_since(UNIX_EPOCH);
        Self {
            key,
            head: Head {
                status: response.status(),
                received: now.unwrap_or_default().as_millis() as u64,
                variant: variant(&kept, &request.headers),
                headers: kept,
                unverified,
            },
            body: response.body.clone(),
        }
    }

    /// Reads an entry, unless it is damaged or its head shows that the body is of no use.
    pub(super) fn read(file: File, key: Key, suits: impl FnOnce(&Head) -> bool) -> Option<Self> {
        let mut reader = BufReader::new(file);
        let checksum = read_line(&mut reader)?;
        let checksum = u32::from_str_radix(checksum.strip_prefix(FORMAT)?.trim_end(), 16).ok()?;
        let head_line = read_line(&mut reader)?;
        let head = serde_json::from_str(&head_line).ok().filter(suits)?;
        let mut body = Vec::new();
        reader.read_to_end(&mut body).ok()?;
        // Marks it as used, so that it is evicted last. A read-only cache is still good.
        let _ = reader.get_ref().set_modified(SystemTime::now());
        (checksum == crc(&head_line, &body)).then(|| Self {
            key,
            head,
            body: body.into(),
        })
    }

    /// The content of its file, in two parts so that the body is not copied.
    pub(super) fn to_parts(&self) -> io::Result<[Bytes; 2]> {
        let head_line = serde_json::to_string(&self.head)? + "\n";
        let checksum = crc(&head_line, &self.body);
        let lines = format!("{FORMAT}{checksum:08x}\n{head_line}");
        Ok([lines.into(), self.body.clone()])
    }

    pub(super) fn policy(&self, request: &Request) -> Policy {
        self.head.policy(request)
    }

    pub fn is_fresh(&self, request: &Request) -> bool {
        self.policy(request).fresh_for().is_some()
    }

    /// The headers that ask the server whether this copy still holds.
    pub fn conditions(&self) -> HeaderMap {
        self.head.conditions()
    }

    pub fn to_response(&self, request: &Request, state: CacheState) -> Response {
        let policy = self.policy(request);
        let (url, headers) = (request.url.clone(), self.head.headers.clone());
        let mut response = Response::new(url, self.head.status, headers, self.body.clone());
        response.cache_state = state;
        response.stored_as = Some(self.key.clone());
        response.age = Some(policy.age());
        response.fresh_for = policy.fresh_for();
        response
    }

    /// What a 304 says of this copy, going by the validators of both (RFC 9111, 4.3.4).
    pub fn judge(&self, answer: &Response) -> Validation {
        if let Some(theirs) = answer.header("etag") {
            return match self.head.header("etag") {
                Some(ours) if opaque_tag(ours) != opaque_tag(theirs) => Validation::Contradicted,
                Some(ours) if is_weak(ours) && !is_weak(theirs) => Validation::Equivalent,
                Some(_) => Validation::Confirmed,
                None => Validation::Contradicted,
            };
        }
        match (
            self.head.header("last-modified"),
            answer.header("last-modified"),
        ) {
            (Some(ours), Some(theirs)) if dates::parse(ours) != dates::parse(theirs) => {
                Validation::Contradicted
            }
            _ => Validation::Confirmed,
        }
    }

    /// Whether a 304 leaves so little to record that writing a large body again is not worth its time:
    /// the copy gains no lifetime, and no header but its date changes.
    pub fn is_left_alone_by(&self, answer: &Response, request: &Request) -> bool {
        let is_known = |header: &(String, String)| {
            let name = header.0.as_str();
            name == "date"
                || HOP_BY_HOP.contains(&name)
                || OF_THE_BODY.contains(&name)
                || self.head.headers.contains(header)
        };
        let renewed = Policy::new(
            &request.headers,
            self.head.status,
            &self.head.headers,
            SystemTime::now(),
        );
        self.body.len() >= LARGE_BODY
            && answer.pairs().iter().all(is_known)
            && renewed.fresh_for().is_none()
    }

    /// This copy with the headers of a 304. The library's own merge would keep only one of
    /// several `Link` headers.
    pub fn confirmed_by(self, answer: &Response) -> Response {
        let mut news = answer.pairs().clone();
        news.retain(|(name, _)| !OF_THE_BODY.contains(&name.as_str()));
        let mut headers = self.head.headers;
        headers.retain(|(name, _)| name != "age" && news.iter().all(|(new, _)| new != name));
        headers.extend(news);
        let mut response =
            Response::new(answer.url().clone(), self.head.status, headers, self.body);
        response.cache_state = CacheState::Revalidated;
        response.age = Some(Duration::ZERO);
        response
    }
}

fn is_weak(tag: &str) -> bool {
    tag.starts_with("W/")
}

fn opaque_tag(tag: &str) -> &str {
    tag.strip_prefix("W/").unwrap_or(tag)
}

fn variant(answered: &Pairs, asked: &HeaderMap) -> String {
    let mut digest = Sha256::new();
    for name in headers::list(answered, "vary") {
        for value in asked.get_all(name) {
            digest.update(value);
            digest.update(",");
        }
        digest.update("\n");
    }
    format!("{:x}", digest.finalize())
}

fn read_line(reader: &mut impl BufRead) -> Option<String> {
    let mut line = String::new();
    reader.take(LONGEST_LINE).read_line(&mut line).ok()?;
    Some(line)
}

fn crc(head_line: &str, body: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(head_line.as_bytes());
    hasher.update(body);
    hasher.finalize()
}
