//! From a response to a document. Here the syntax and the hypermedia format of a body are chosen.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use url::Url;

use super::Client;
use crate::{
    base::{Repair, error::Error, iri, json, notice::Notices},
    http::Response,
    hypermedia::hydra::HydraBody,
    model::{LinkProvenance, Status},
    page::{Body, ParsedResponse},
    syntax::{
        Syntax, html,
        jsonld::{self, Contexts, JsonLd, Source},
        rdf::Rdf,
    },
};

/// Runs work that may take long, off the threads that serve the network and the caller.
pub(super) async fn off_thread<T: Send + 'static>(
    url: &Url,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Error> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|error| Error::Unreadable {
            url: url.to_string(),
            cause: error.to_string(),
        })
}

/// The absolute targets of a response's `Link` headers with this relation.
pub(super) fn link_target(response: &Response, rel: &str) -> Option<String> {
    let link = response
        .links()
        .into_iter()
        .find(|link| link.has_rel(rel))?;
    Some(iri::resolve(response.url().as_str(), &link.target))
}

pub(super) fn is_json_type(response: &Response) -> bool {
    response
        .media_type()
        .is_some_and(|media_type| media_type.ends_with("json"))
}

/// How much of a body is read at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depth {
    Whole,
    /// The members of a collection stay text, where its syntax allows that.
    Skim,
}

impl Depth {
    /// Runs one step of reading `response`. A small page is skimmed in less time than it takes to
    /// hand it to another thread and back.
    pub(super) async fn run<T: Send + 'static>(
        self,
        response: &Response,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Error> {
        const SMALL: usize = 128 << 10;
        if self == Depth::Skim && response.body().len() <= SMALL {
            return Ok(work());
        }
        off_thread(response.url(), work).await
    }
}

/// A body that has been decoded and, if it is JSON or RDF, parsed.
struct DecodedBody {
    text: Option<String>,
    source: Option<Source>,
    rdf: Option<Rdf>,
    references: Vec<String>,
    notices: Notices,
}

/// `strict` makes broken JSON an error. An error page or the answer to a write is shown whatever it is.
fn decode_body(
    response: &Response,
    strict: bool,
    depth: Depth,
    max_values: usize,
) -> Result<DecodedBody, Error> {
    let mut parsed = DecodedBody {
        text: None,
        source: None,
        rdf: None,
        references: Vec::new(),
        notices: Notices::default(),
    };
    let Some(decoded) = response.decode() else {
        // An encoding that was understood has been taken off, and its header with it.
        if strict
            && is_json_type(response)
            && let Some(encoding) = response.header("content-encoding")
        {
            return Err(Error::Unreadable {
                url: response.url().to_string(),
                cause: format!("its Content-Encoding, {encoding}, is not supported"),
            });
        }
        return Ok(parsed);
    };
    if let Some(remark) = &decoded.remark {
        parsed.notices.add(Repair::Encoding, remark);
    }
    parsed.rdf = match Rdf::of_response(response, &decoded.text, max_values, &mut parsed.notices) {
        Err(error) if strict => return Err(error),
        rdf => rdf.unwrap_or_default(),
    };
    let (url, start) = (response.url(), decoded.text.trim_start());
    let is_file = url.scheme() == "file";
    let is_declared = (is_json_type(response) || is_file) && !start.is_empty();
    if parsed.rdf.is_none() && (is_declared || start.starts_with(['{', '['])) {
        let source = match depth {
            Depth::Whole => Source::read(&decoded.text, url.as_str(), true, max_values),
            Depth::Skim => Source::skim(&decoded.text, url.as_str(), max_values),
        };
        match source {
            Ok(source) => {
                if !is_declared {
                    parsed
                        .notices
                        .add(Repair::MediaType, response.media_type().unwrap_or("none"));
                }
                parsed.references = jsonld::references(&decoded.text, url.as_str());
                parsed.source = Some(source);
            }
            Err(error) if strict && (is_declared || matches!(error, Error::Limit { .. })) => {
                return Err(error);
            }
            Err(_) => {}
        }
    }
    parsed.text = Some(decoded.text);
    Ok(parsed)
}

impl Client {
    /// A user who raises the limit on size has the memory for more values too.
    pub(super) fn max_values(&self) -> usize {
        const BYTES_PER_VALUE: u64 = 40;
        usize::try_from(self.network().max_size / BYTES_PER_VALUE)
            .unwrap_or(usize::MAX)
            .max(json::MAX_VALUES)
    }

    /// Reads the answer to a GET or, given the operation's `statuses`, to a write.
    pub(super) async fn read(
        &self,
        response: Response,
        provenance: LinkProvenance,
        statuses: Option<Vec<Status>>,
    ) -> Result<ParsedResponse, Error> {
        self.read_within(None, Depth::Whole, response, provenance, statuses)
            .await
    }

    /// As [`Client::read`], but provisionally, with the keys as written, if the contexts take longer than `patience`.
    pub(super) async fn read_within(
        &self,
        patience: Option<Duration>,
        depth: Depth,
        response: Response,
        provenance: LinkProvenance,
        statuses: Option<Vec<Status>>,
    ) -> Result<ParsedResponse, Error> {
        let (url, answer) = (response.url().clone(), response.clone());
        let asked_at = Instant::now()
            .checked_sub(response.elapsed())
            .unwrap_or_else(Instant::now);
        let as_json = self.read_json_format(&response, &provenance, statuses.as_deref(), asked_at);
        if let Some(parsed) = as_json.await? {
            return Ok(parsed);
        }
        let strict = statuses.is_none() && response.status() < 400;
        let max_values = self.max_values();
        let DecodedBody {
            text,
            source,
            rdf,
            references,
            notices,
        } = depth
            .run(&response, move || {
                decode_body(&answer, strict, depth, max_values)
            })
            .await??;
        let is_text = text.is_some();
        let text = Arc::new(text.unwrap_or_default());
        let mut is_provisional = false;
        let body = match source {
            Some(source) => {
                let loading = self.load_contexts(&response, &text, &source, references.clone());
                let contexts = match within(if strict { patience } else { None }, loading).await {
                    Some(Err(error)) if strict => return Err(error),
                    Some(loaded) => loaded.unwrap_or_default(),
                    None => {
                        is_provisional = true;
                        built_in_contexts(references)
                    }
                };
                let syntax = JsonLd::new(text.clone(), source, url.as_str(), contexts);
                let names = names_of(&response, &provenance, statuses.is_some());
                let languages = self.0.languages.clone();
                match depth
                    .run(&response, move || read_data(syntax, &names, languages))
                    .await?
                {
                    Err(_) if !strict => Body::Text,
                    body => body?,
                }
            }
            None if let Some(rdf) = rdf => {
                let names = names_of(&response, &provenance, statuses.is_some());
                let languages = self.0.languages.clone();
                off_thread(&url, move || read_data(rdf, &names, languages)).await??
            }
            None if !is_text && !response.body().is_empty() => Body::Binary,
            None if text.trim().is_empty() => Body::Empty,
            None if response
                .media_type()
                .map_or(text.trim_start().starts_with('<'), |media_type| {
                    media_type.contains("html")
                }) =>
            {
                let text = text.clone();
                Body::Html(off_thread(&url, move || html::read(&text)).await?)
            }
            None => Body::Text,
        };
        Ok(ParsedResponse {
            response,
            text,
            body,
            notices,
            provenance,
            asked_at,
            is_provisional,
            statuses,
        })
    }
}

/// Reads a body in any syntax as a hypermedia format. Hydra is the only one, and also reads data without controls.
fn read_data(
    mut syntax: impl Syntax + 'static,
    names: &[String],
    languages: Arc<[String]>,
) -> Result<Body, Error> {
    let hypermedia = Box::new(HydraBody::read(&mut syntax, names, languages)?);
    Ok(Body::Data {
        syntax: Arc::new(syntax),
        hypermedia,
    })
}

/// `None` if it takes longer than `patience`.
async fn within<T>(patience: Option<Duration>, work: impl Future<Output = T>) -> Option<T> {
    match patience {
        Some(patience) => tokio::time::timeout(patience, work).await.ok(),
        None => Some(work.await),
    }
}

/// The contexts that need no request. They have a root of their own, so that nothing processed without the others is kept.
fn built_in_contexts(references: Vec<String>) -> Contexts {
    let built_in = references
        .into_iter()
        .filter_map(|url| jsonld::builtin::context(&url).map(|context| (url, context)));
    Contexts {
        remote: built_in.collect(),
        ..Contexts::default()
    }
}

/// The IRIs that the resource of a response may have, the most trusted first.
fn names_of(response: &Response, provenance: &LinkProvenance, answers_write: bool) -> Vec<String> {
    let url = response.url().as_str();
    let named_by = |header| {
        response
            .header(header)
            .map(|target| iri::resolve(url, target))
    };
    // A write's URL names its target, and the answer is often about something else.
    let own = if answers_write {
        named_by("location")
    } else {
        Some(url.to_owned())
    };
    let part = provenance
        .fragment
        .as_ref()
        .map(|fragment| format!("{}#{fragment}", iri::without_fragment(url)));
    part.into_iter()
        .chain(own)
        .chain(named_by("content-location"))
        .collect()
}
