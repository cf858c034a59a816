//! The pages that are asked for before a walk needs them.
//!
//! The first in the queue is the one that a `next` link named. Those behind it are predicted from the
//! page numbers that the server describes, and each counts only once a `next` link names it too.

use std::collections::VecDeque;

use tokio::task::JoinHandle;
use url::Url;

use crate::{base::error::Error, http::Response, model::Collection, page::Page};

/// A page on its way. Dropping it gives up the request.
pub(super) struct Load {
    pub url: Url,
    pub is_predicted: bool,
    pub task: JoinHandle<Result<Loaded, Error>>,
}

pub(super) enum Loaded {
    Page(Page),
    /// Not read yet, so that the page after it can be asked for first.
    Unread(Response),
}

impl Load {
    pub(super) async fn finished(&mut self) -> Result<Loaded, Error> {
        (&mut self.task).await.map_err(|error| Error::Unreadable {
            url: self.url.to_string(),
            cause: error.to_string(),
        })?
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        self.task.abort();
    }
}

pub(super) type Loads = VecDeque<Load>;

/// A URL without what cannot tell two pages apart: the order and the encoding of its parameters.
pub(super) fn page_key(url: &Url) -> (String, Vec<(String, String)>) {
    let mut pairs: Vec<(String, String)> = url.query_pairs().into_owned().collect();
    // The sort is stable, so the values of one name keep their order.
    pairs.sort_by(|(one, _), (other, _)| one.cmp(other));
    (url[..url::Position::AfterPath].to_owned(), pairs)
}

/// What looks like the `next` link in the text of a JSON page, if it leads to the page's own path.
///
/// Only reading the page tells whether it is. That takes about as long as a nearby server needs to answer.
pub(super) fn apparent_next(response: &Response) -> Option<Url> {
    const KEY_END: &[u8] = b"next\"";
    let body = response.body();
    let after_key = body.get(memchr::memmem::rfind(body, KEY_END)? + KEY_END.len()..)?;
    let value = after_key.trim_ascii_start().strip_prefix(b":")?;
    let mut texts = serde_json::Deserializer::from_slice(value).into_iter::<String>();
    let url = response.url().join(&texts.next()?.ok()?).ok()?;
    let path = ..url::Position::AfterPath;
    (url[path] == response.url()[path]).then_some(url)
}

/// The page that should come `ahead` pages after `next`, which is the successor of `collection`.
/// `next_number` is the number of that successor, if the walk began at the first page.
pub(super) fn predict(
    collection: &Collection,
    next: &Url,
    next_number: u64,
    ahead: u64,
) -> Option<Url> {
    if let Some((name, step)) = collection.stride() {
        return with_number_raised(next, &name, step.checked_mul(ahead)?);
    }
    // The number is in the path.
    if page_key(&collection.page(next_number)?) != page_key(next) {
        return None;
    }
    collection.page(next_number.checked_add(ahead)?)
}

/// `url` with `by` added to one parameter, and all else as the server wrote it.
fn with_number_raised(url: &Url, name: &str, by: u64) -> Option<Url> {
    let mut parameters = Vec::new();
    for parameter in url.query()?.split('&') {
        let (key, value) = url::form_urlencoded::parse(parameter.as_bytes()).next()?;
        parameters.push(match parameter.split_once('=') {
            Some((written, _)) if key == name => {
                format!("{written}={}", value.parse::<u64>().ok()?.checked_add(by)?)
            }
            _ => parameter.to_owned(),
        });
    }
    let mut raised = url.clone();
    raised.set_query(Some(&parameters.join("&")));
    Some(raised)
}
