//! The loopback port to which the web browser brings the authorization code (RFC 8252, 7.3).
//!
//! Anything on this computer can connect to it, so only a request with the right `state` counts.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use url::{Host, Url};

use crate::Error;
use crate::base::loopback::is_loopback;
use crate::http::sign_in::{failure, refusal_without_status};

/// The port 0 stands for a free one.
const DEFAULT_URL: &str = "http://127.0.0.1:0/callback";
const LONGEST_HEAD: u64 = 64 << 10;

pub(super) struct RedirectListener {
    listener: TcpListener,
    url: Url,
}

/// The query with which the web browser came back.
pub(super) struct Redirection(HashMap<String, String>);

impl RedirectListener {
    pub async fn bind(registered: Option<&Url>) -> Result<Self, Error> {
        let text = registered.map_or(DEFAULT_URL, Url::as_str);
        let unusable = |cause: String| Error::Settings {
            reason: format!("cannot use the redirect {text}: {cause}"),
        };
        let mut url = Url::parse(text).map_err(|error| unusable(error.to_string()))?;
        if url.scheme() != "http" || !is_loopback(&url) {
            return Err(unusable(
                "it must be an http: URL on this computer".to_owned(),
            ));
        }
        let address = match url.host() {
            Some(Host::Ipv4(address)) if address.is_loopback() => IpAddr::V4(address),
            Some(Host::Ipv6(_)) => Ipv6Addr::LOCALHOST.into(),
            _ => Ipv4Addr::LOCALHOST.into(),
        };
        let listener = TcpListener::bind((address, url.port().unwrap_or(0))).await;
        let listener = listener.map_err(|error| unusable(error.to_string()))?;
        let port = listener
            .local_addr()
            .map_err(|error| unusable(error.to_string()))?
            .port();
        url.set_port(Some(port))
            .map_err(|()| unusable("it cannot have a port".to_owned()))?;
        Ok(Self { listener, url })
    }

    pub fn url(&self) -> &Url {
        &self.url
    }

    /// Waits for the web browser. Connections are served side by side, since browsers open some ahead of need.
    pub async fn answer(&self, state: &str) -> Result<Redirection, Error> {
        let mut connections = FuturesUnordered::new();
        loop {
            tokio::select! {
                accepted = self.listener.accept() => {
                    let (stream, _) = accepted.map_err(|error| failure(&self.url, error.to_string()))?;
                    connections.push(self.serve(stream, state));
                }
                Some(served) = connections.next() => {
                    if let Some(redirection) = served {
                        return Ok(redirection);
                    }
                }
            }
        }
    }

    async fn serve(&self, mut stream: TcpStream, state: &str) -> Option<Redirection> {
        let mut lines = BufReader::new((&mut stream).take(LONGEST_HEAD)).lines();
        let request_line = lines.next_line().await.ok()??;
        // Closing with headers unread would reset the connection, and the page would be lost.
        while lines
            .next_line()
            .await
            .ok()?
            .is_some_and(|line| !line.is_empty())
        {}

        let url = self
            .url
            .join(request_line.strip_prefix("GET ")?.split(' ').next()?)
            .ok()?;
        let query: HashMap<String, String> = url.query_pairs().into_owned().collect();
        let is_ours =
            url.path() == self.url.path() && query.get("state").is_some_and(|given| given == state);
        let (status, text) = match (is_ours, query.contains_key("code")) {
            (true, true) => (
                "200 OK",
                "You can close this page and go back to the terminal.",
            ),
            (true, false) => ("200 OK", "You are not signed in. The terminal says why."),
            (false, _) => (
                "404 Not Found",
                "This is not the sign-in that is being waited for.",
            ),
        };
        let page = format!(
            "HTTP/1.1 {status}\r\nContent-Type: text/plain\r\nContent-Length: {}\r\n\
             Cache-Control: no-store\r\nConnection: close\r\n\r\n{text}",
            text.len()
        );
        // The code is good even if the page is not seen.
        let _ = stream.write_all(page.as_bytes()).await;
        is_ours.then_some(Redirection(query))
    }
}

impl Redirection {
    pub fn into_code(mut self, endpoint: &Url, issuer: Option<&str>) -> Result<String, Error> {
        // RFC 9207: a code from one server must not be handed to another.
        if let (Some(stated), Some(expected)) = (self.0.get("iss"), issuer)
            && stated != expected
        {
            return Err(failure(
                endpoint,
                format!("the answer came from another issuer, {stated}"),
            ));
        }
        if let Some(error) = self.0.get("error_description").or(self.0.get("error")) {
            return Err(refusal_without_status(endpoint, error));
        }
        self.0
            .remove("code")
            .ok_or_else(|| failure(endpoint, "its answer has no code"))
    }
}
