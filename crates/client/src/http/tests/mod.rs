//! The transport against real loopback servers, and the parsers against arbitrary input.

mod cache;
mod codings;
mod credentials;
mod limits;
mod parsers;
mod server;
mod storage;
mod tls;
mod writes;

use url::Url;

use super::{CacheUse, Fetch, Network, Response, Transport};
use crate::Error;

fn open(home: &Url, network: Network) -> Transport {
    Transport::new(home, network).unwrap()
}

async fn get(transport: &Transport, url: &Url) -> Result<Response, Error> {
    transport.get(url, Fetch::default()).await
}

async fn get_with(transport: &Transport, url: &Url, cache: CacheUse) -> Result<Response, Error> {
    let progress = None;
    transport
        .get(
            url,
            Fetch {
                cache,
                progress,
                ..Fetch::default()
            },
        )
        .await
}

/// Reads a URL as a run of its own would, with that URL as its entry point.
async fn visit(url: &Url, network: &Network) -> Result<Response, Error> {
    get(&open(url, network.clone()), url).await
}

fn cached() -> (tempfile::TempDir, Network) {
    let dir = tempfile::tempdir().unwrap();
    let network = Network::default().cache_dir(dir.path());
    (dir, network)
}

#[track_caller]
fn assert_mentions(text: impl ToString, words: &[&str]) {
    let text = text.to_string();
    for word in words {
        assert!(text.contains(word), "{word:?} is not in {text:?}");
    }
}
