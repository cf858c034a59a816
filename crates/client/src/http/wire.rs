//! One request on the wire: no redirects and no cache, but cookies and a line in the log.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use bytes::Bytes;
use http::header::{ACCEPT_ENCODING, RANGE};
use http::{HeaderMap, Method};
use reqwest::Client;
use tokio::time::timeout;
use url::Url;

use super::clients::Purpose;
use super::failure::Failure;
use super::identity::Caller;
use super::transport::TransportState;
use super::{Progress, Response, body, coding};
use crate::Error;

#[derive(Clone)]
pub(super) struct Request {
    pub method: Method,
    pub url: Url,
    pub headers: HeaderMap,
    pub body: Bytes,
    pub caller: Caller,
}

impl Request {
    fn to_builder(&self, client: &Client) -> reqwest::RequestBuilder {
        let mut headers = self.headers.clone();
        // A part of a compressed body could not be decoded.
        if !headers.contains_key(RANGE) {
            headers.entry(ACCEPT_ENCODING).or_insert(coding::ACCEPTED);
        }
        let builder = client
            .request(self.method.clone(), self.url.clone())
            .headers(headers);
        if self.body.is_empty() {
            builder
        } else {
            builder.body(self.body.clone())
        }
    }
}

impl TransportState {
    pub(super) fn with_cookies(&self, request: &Request) -> Request {
        let mut request = request.clone();
        if let Some(cookies) = &request.caller.cookies
            && self.identity.is_trusted(&request.url)
        {
            cookies.add_to(&mut request.headers, &request.url);
        }
        request
    }

    fn count_read(&self, url: &Url) -> Result<(), Error> {
        let max_reads = self.max_reads.load(Relaxed);
        let one_more = |reads: u64| (reads < max_reads).then(|| reads + 1);
        match self.reads.fetch_update(Relaxed, Relaxed, one_more) {
            Ok(_) => Ok(()),
            Err(_) => Err(Error::Limit {
                url: url.to_string(),
                limit: format!("{max_reads} requests"),
            }),
        }
    }

    pub(super) async fn read_once(
        &self,
        request: &Request,
        progress: Option<&Progress>,
    ) -> Result<Response, Error> {
        self.count_read(&request.url)?;
        let request = &self.with_cookies(request);
        let trusted = self.identity.is_trusted(&request.url);
        let client = self
            .clients
            .get(Purpose::Read, &request.url, trusted)
            .await?;
        let started = Instant::now();
        let exchange = async {
            let answer = send_read(&client, request, &self.has_connected).await?;
            let (status, pairs) = (answer.status(), body::decoded_headers(&answer));
            let body = body::download(answer, self.network.max_size, progress).await?;
            Ok(Response::new(
                request.url.clone(),
                status.as_u16(),
                pairs,
                body,
            ))
        };
        let outcome = within(self.network.timeout, exchange)
            .await
            .map_err(|failure| failure.into_error(&request.url, &self.network));
        if let (Some(cookies), Ok(response)) = (&request.caller.cookies, &outcome) {
            cookies.keep(response);
        }
        self.log
            .record(request, outcome.as_ref(), started.elapsed());
        outcome
    }

    pub(super) async fn write_once(&self, request: &Request) -> Result<Response, Error> {
        let request = &self.with_cookies(request);
        let trusted = self.identity.is_trusted(&request.url);
        let client = self
            .clients
            .get(Purpose::Write, &request.url, trusted)
            .await?;
        let started = Instant::now();
        let sending = request.to_builder(&client).send();
        let outcome = match within(self.network.timeout, async { Ok(sending.await?) }).await {
            Ok(answer) => Ok(self.finish_write(request, answer, started).await),
            Err(failure) => Err(failure.into_write_error(request, &self.network)),
        };
        if let (Some(cookies), Ok(response)) = (&request.caller.cookies, &outcome) {
            cookies.keep_from_write(response);
        }
        self.log
            .record(request, outcome.as_ref(), started.elapsed());
        outcome
    }

    /// The status tells the outcome, so a body that fails must not make the write look failed.
    async fn finish_write(
        &self,
        request: &Request,
        answer: reqwest::Response,
        started: Instant,
    ) -> Response {
        let (status, pairs) = (answer.status().as_u16(), body::decoded_headers(&answer));
        let left = self.network.timeout.saturating_sub(started.elapsed());
        let download = body::download(answer, self.network.max_size, None);
        let body = within(left, download).await.unwrap_or_else(|failure| {
            let error = failure.into_error(&request.url, &self.network);
            self.warnings.add(format!(
                "The server answered {status}, but the body of its answer was lost: {error}"
            ));
            Vec::new()
        });
        Response::new(request.url.clone(), status, pairs, body)
    }
}

/// Sends a read, and once more if it may have met a kept connection that the server was closing.
pub(super) async fn send_read(
    client: &Client,
    request: &Request,
    has_connected: &AtomicBool,
) -> Result<reqwest::Response, Failure> {
    let may_reuse = has_connected.load(Relaxed);
    let answer = match request
        .to_builder(client)
        .send()
        .await
        .map_err(Failure::from)
    {
        Err(failure) if may_reuse && failure.is_hang_up() => {
            request.to_builder(client).send().await?
        }
        other => other?,
    };
    has_connected.store(true, Relaxed);
    Ok(answer)
}

pub(super) async fn within<T>(
    limit: Duration,
    work: impl Future<Output = Result<T, Failure>>,
) -> Result<T, Failure> {
    timeout(limit, work).await.unwrap_or(Err(Failure::TimedOut))
}
