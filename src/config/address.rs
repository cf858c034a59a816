//! From what a user types to a URL.
//!
//! The same word can be a file, a host or a path, so the order of the guesses matters: a scheme,
//! then a file that exists, then a path under the profile's entry point, and a host last.

use std::net::Ipv4Addr;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use hydra_ld_client::is_loopback;
use url::Url;

use super::expand_path;

/// Reads a URL with or without its scheme, an existing file, or a path under `base`.
///
/// A missing scheme is `http` for loopback hosts and for explicit ports other than 443, and
/// `https` otherwise. `:8080/books` is on localhost. With the base `https://host/api`, `books` is
/// `https://host/api/books` and `/books` is `https://host/books`.
pub fn parse_address(text: &str, base: Option<&Url>) -> Result<Url> {
    parse_address_in(text, base, Path::new(""))
}

/// As [`parse_address`], looking for files in `dir`.
pub(super) fn parse_address_in(text: &str, base: Option<&Url>, dir: &Path) -> Result<Url> {
    let text = text.trim();
    if text.is_empty() {
        bail!("the address is empty");
    }
    if has_scheme(text) {
        return with_scheme(text);
    }
    let file = expand_path(text, dir);
    if file.exists() && !file.is_dir() {
        let url = Url::from_file_path(std::path::absolute(file)?);
        // Parsing it again resolves `..`.
        return with_scheme(
            url.map_err(|()| invalid(text, "it has no file: URL"))?
                .as_str(),
        );
    }
    let first = text.split(['/', '?', '#']).next().unwrap_or_default();
    match base.filter(|base| base.scheme() != "file") {
        Some(base) if !is_surely_host(first) => under(base, text),
        _ if first.is_empty() || first.starts_with(['.', '~']) || is_document_name(first) => {
            Err(invalid(text, "there is no such file, and it is not a URL"))
        }
        _ => without_scheme(text, first),
    }
}

fn has_scheme(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, rest)| {
        let is_known = ["http", "https", "file"].contains(&&*scheme.to_ascii_lowercase());
        let is_word = scheme.bytes().all(|each| each.is_ascii_alphanumeric());
        (is_word && rest.starts_with("//")) || (is_known && rest.starts_with('/'))
    })
}

fn with_scheme(text: &str) -> Result<Url> {
    let url = Url::parse(text).map_err(|error| invalid(text, error))?;
    match url.scheme() {
        "http" | "https" | "file" => Ok(url),
        _ => Err(invalid(
            text,
            "only http, https and file URLs are supported",
        )),
    }
}

fn without_scheme(text: &str, authority: &str) -> Result<Url> {
    let host = if text.starts_with(':') {
        "localhost"
    } else {
        ""
    };
    let with = |scheme| {
        Url::parse(&format!("{scheme}://{host}{text}")).map_err(|error| invalid(text, error))
    };
    let plain = with("http")?;
    match port(authority) {
        Some(443) => with("https"),
        None if !is_loopback(&plain) => with("https"),
        _ => Ok(plain),
    }
}

fn under(base: &Url, text: &str) -> Result<Url> {
    let mut base = base.clone();
    let is_path = !text.starts_with(['?', '#']);
    if is_path && !base.path().ends_with('/') {
        base.set_path(&format!("{}/", base.path()));
    }
    // `./` keeps a colon in the first segment from being read as a scheme.
    let dot = if is_path && !text.starts_with('/') {
        "./"
    } else {
        ""
    };
    base.join(&format!("{dot}{text}"))
        .map_err(|error| invalid(text, error))
}

/// Tells `example.org` and `db:8080` from `books`, `v1.2` and `docs.jsonld`.
fn is_surely_host(authority: &str) -> bool {
    let host = authority.rsplit('@').next().unwrap_or_default();
    let ends_like_domain = host
        .rsplit_once('.')
        .is_some_and(|(_, last)| last.len() >= 2 && last.chars().all(char::is_alphabetic));
    host == "localhost"
        || host.starts_with('[')
        || host.parse::<Ipv4Addr>().is_ok()
        || port(host).is_some()
        || (ends_like_domain && !is_document_name(host))
}

fn is_document_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let rdf = [".ttl", ".trig", ".nt", ".nq", ".rdf", ".owl"];
    let mut suffixes = [".json", ".jsonld", ".yaml", ".yml"].iter().chain(&rdf);
    suffixes.any(|suffix| name.ends_with(suffix))
}

fn port(authority: &str) -> Option<u16> {
    authority.rsplit_once(':')?.1.parse().ok()
}

fn invalid(text: &str, reason: impl std::fmt::Display) -> anyhow::Error {
    // What comes before an `@` may be a password.
    match text.rsplit_once('@') {
        Some((_, rest)) => anyhow!("cannot open …@{rest}: {reason}"),
        None => anyhow!("cannot open {text}: {reason}"),
    }
}
