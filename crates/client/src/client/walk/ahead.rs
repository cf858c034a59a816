//! The pages that are asked for before a walk needs them.
//!
//! The first in the queue is the one that a `next` link named. Those behind it are predicted from the
//! page numbers that the server describes, and each counts only once a `next` link names it too.

use std::collections::VecDeque;

use tokio::task::JoinHandle;
use url::Url;

use crate::{base::error::Error, model::Collection, page::Page};

/// A page on its way. Dropping it gives up the request.
pub(super) struct Load {
    pub url: Url,
    pub is_predicted: bool,
    pub task: JoinHandle<Result<Page, Error>>,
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
