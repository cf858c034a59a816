//! Reading a body within the size limit, from the network or from a file.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use url::Url;

use super::coding::{self, Coding};
use super::failure::{Failure, too_large};
use super::headers::{self, Pairs};
use super::{Response, transport::requestable_form};
use crate::Error;

/// The most that is set aside on a server's word, before the bytes arrive.
const RESERVE: u64 = 64 << 20;

/// How far a download has come. Clones share their figures, so keep one and pass the other.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<ByteCounts>);

#[derive(Debug, Default)]
struct ByteCounts {
    received: AtomicU64,
    /// Zero while unknown.
    total: AtomicU64,
}

impl Progress {
    /// The bytes of the body so far, after decompression.
    pub fn received(&self) -> u64 {
        self.0.received.load(Relaxed)
    }

    /// The size of the whole body, if the server told it.
    pub fn total(&self) -> Option<u64> {
        Some(self.0.total.load(Relaxed)).filter(|&total| total > 0)
    }

    pub(super) fn report(&self, received: u64, total: u64) {
        self.0.total.store(total, Relaxed);
        self.0.received.store(received, Relaxed);
    }
}

/// The whole body of an answer, with its content codings undone.
pub(super) async fn download(
    mut answer: reqwest::Response,
    max_size: u64,
    progress: Option<&Progress>,
) -> Result<Vec<u8>, Failure> {
    let codings = Coding::all_in(answer.headers());
    if !codings.is_empty() {
        return coding::download(
            answer,
            codings,
            max_size,
            progress.cloned().unwrap_or_default(),
        )
        .await;
    }
    let total = answer.content_length().unwrap_or(0);
    if total > max_size {
        return Err(Failure::TooLarge);
    }
    let mut body = Vec::with_capacity(total.min(RESERVE) as usize);
    loop {
        if let Some(progress) = progress {
            progress.report(body.len() as u64, total);
        }
        let Some(chunk) = answer.chunk().await? else {
            return Ok(body);
        };
        if (body.len() + chunk.len()) as u64 > max_size {
            return Err(Failure::TooLarge);
        }
        body.extend_from_slice(&chunk);
    }
}

/// The headers of an answer as they apply to what [`download`] gives.
pub(super) fn decoded_headers(answer: &reqwest::Response) -> Pairs {
    let mut pairs = headers::revealed(answer.headers());
    if !Coding::all_in(answer.headers()).is_empty() {
        pairs.retain(|(name, _)| name != "content-encoding" && name != "content-length");
    }
    pairs
}

pub(super) async fn read_file(url: &Url, max_size: u64) -> Result<Response, Error> {
    let url = requestable_form(url);
    let ("file", Ok(path)) = (url.scheme(), url.to_file_path()) else {
        let reason = "it is not a file on this computer".to_owned();
        return Err(Error::InvalidUrl {
            url: url.to_string(),
            reason,
        });
    };
    let shown = path.display().to_string();
    let media_type = mime_guess::from_path(&path).first_raw();
    let reading = tokio::task::spawn_blocking(move || {
        let mut body = Vec::new();
        // One byte more than is allowed tells an endless device from a file that just fits.
        let mut file = File::open(path)?.take(max_size.saturating_add(1));
        file.read_to_end(&mut body).map(|_| body)
    });
    let read = reading
        .await
        .unwrap_or_else(|stopped| Err(io::Error::other(stopped)));
    let body = read.map_err(|error| Error::File {
        path: shown,
        cause: error.to_string(),
    })?;
    if body.len() as u64 > max_size {
        return Err(too_large(&url, max_size));
    }
    let headers = media_type.map(|value| ("content-type".to_owned(), value.to_owned()));
    Ok(Response::new(url, 200, Vec::from_iter(headers), body))
}
