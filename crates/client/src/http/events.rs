//! A stream of server-sent events: a GET whose answer does not end.
//!
//! It gets the headers and cookies of any other read, and a line in the log, but passes the cache.
//! The time limit holds only until the answer begins.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use bytes::Bytes;
use http::HeaderValue;
use http::header::{ACCEPT, ACCEPT_ENCODING, AUTHORIZATION, CACHE_CONTROL};
use sse_core::{SseDecoder, SseEvent};
use url::Url;

use super::clients::Purpose;
use super::failure::Failure;
use super::transport::{TransportState, web_url};
use super::wire::{Request, send_read, within};
use super::{Network, Response, headers};
use crate::Error;

const MEDIA_TYPE: &str = "text/event-stream";

/// The most that is held of one event, unless the limit on bodies is lower.
const MAX_EVENT_SIZE: u64 = 1 << 20;

pub(crate) enum ServerEvent {
    Data(String),
    /// An event over the size limit, which was skipped.
    TooLarge,
    /// How long the server would have us wait before connecting again.
    Retry(Duration),
}

pub(crate) enum StreamAnswer {
    Events(Box<EventStream>),
    /// Anything else, without its body.
    Other(Response),
}

/// Whether a request carries the user's `Authorization`, where the origin is trusted with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Authorization {
    Sent,
    Withheld,
}

pub(crate) struct EventStream {
    answer: reqwest::Response,
    decoder: SseDecoder,
    unread: Bytes,
    network: Network,
}

impl EventStream {
    /// The next event, or `None` once the server has ended the stream.
    pub async fn next(&mut self) -> Result<Option<ServerEvent>, Error> {
        loop {
            if let Some(event) = self.decoder.next(&mut self.unread) {
                return Ok(Some(match event {
                    Ok(SseEvent::Message(message)) => ServerEvent::Data(message.data),
                    Ok(SseEvent::Retry(millis)) => {
                        ServerEvent::Retry(Duration::from_millis(millis.into()))
                    }
                    Err(_) => ServerEvent::TooLarge,
                }));
            }
            match self.answer.chunk().await {
                Ok(Some(chunk)) => self.unread = chunk,
                Ok(None) => return Ok(None),
                Err(error) => {
                    return Err(Failure::from(error).into_error(self.answer.url(), &self.network));
                }
            }
        }
    }

    /// The identifier of the last whole event, on this connection or an earlier one.
    pub fn last_event_id(&self) -> Option<String> {
        let id = self.decoder.last_event_id()?;
        Some(id.to_string())
    }
}

impl TransportState {
    /// Asks one URL for the events after `last_event_id`. A redirect is the answer.
    pub(super) async fn open_events(
        &self,
        url: &Url,
        last_event_id: Option<&str>,
        authorization: Authorization,
    ) -> Result<StreamAnswer, Error> {
        let request = self.events_request(web_url(url)?, last_event_id, authorization);
        let trusted = self.identity.is_trusted(&request.url);
        let client = self
            .clients
            .get(Purpose::Read, &request.url, trusted)
            .await?;
        let started = Instant::now();
        let sending = send_read(&client, &request, &self.has_connected);
        let answer = match within(self.network.timeout, sending).await {
            Ok(answer) => answer,
            Err(failure) => {
                let error = failure.into_error(&request.url, &self.network);
                self.log.record(&request, Err(&error), started.elapsed());
                return Err(error);
            }
        };
        let (status, pairs) = (
            answer.status().as_u16(),
            headers::revealed(answer.headers()),
        );
        let head = Response::new(request.url.clone(), status, pairs, Vec::new());
        self.log.record(&request, Ok(&head), started.elapsed());
        if status != 200 || head.media_type() != Some(MEDIA_TYPE) {
            return Ok(StreamAnswer::Other(head));
        }
        let limit = self.network.max_size.min(MAX_EVENT_SIZE) as usize;
        let mut decoder =
            SseDecoder::with_limit(NonZeroUsize::new(limit).unwrap_or(NonZeroUsize::MIN));
        decoder.reconnect_with_id(last_event_id.map(Into::into));
        Ok(StreamAnswer::Events(Box::new(EventStream {
            answer,
            decoder,
            unread: Bytes::new(),
            network: self.network.clone(),
        })))
    }

    fn events_request(
        &self,
        url: Url,
        last_event_id: Option<&str>,
        authorization: Authorization,
    ) -> Request {
        /// Servers refuse a request whose headers are long, and would do so at every attempt.
        const LONGEST_ID: usize = 1024;

        let mut request = self.with_cookies(&self.read_request(url).0);
        let headers = &mut request.headers;
        if authorization == Authorization::Withheld {
            headers.remove(AUTHORIZATION);
        } else if let Some(account) = &request.caller.account {
            account.sign(headers);
        }
        headers::remove_read_conditions(headers);
        headers.insert(ACCEPT, HeaderValue::from_static(MEDIA_TYPE));
        // A compressor may hold an event back until it has more.
        headers.insert(ACCEPT_ENCODING, HeaderValue::from_static("identity"));
        headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-cache"));
        if let Some(id) = last_event_id
            && (1..=LONGEST_ID).contains(&id.len())
            && let Ok(id) = HeaderValue::from_bytes(id.as_bytes())
        {
            headers.insert("last-event-id", id);
        }
        request
    }
}
