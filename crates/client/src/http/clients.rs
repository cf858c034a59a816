//! The connection pools, each made when it is first needed.

use std::collections::HashMap;
use std::error::Error as _;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use reqwest::{Certificate, Client, ClientBuilder};
use sha2::{Digest, Sha256};
use tokio::sync::OnceCell;
use url::{Host, Url};

use super::Network;
use crate::Error;
use crate::base::sync::lock;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    /// Connections are kept open.
    Read,
    /// Each request connects anew: were a kept connection closed just as a write went out, nobody
    /// could tell whether it had arrived.
    Write,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Security {
    /// No TLS, which spares loading the system's certificates.
    Plain,
    Tls,
    /// TLS that presents the client certificate.
    Mutual,
}

/// What sets one pool apart from the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Kind {
    purpose: Purpose,
    security: Security,
    /// A proxy would take a loopback address to mean itself, so none is used for one.
    loopback: bool,
}

pub(super) struct Clients {
    pools: Mutex<HashMap<Kind, Arc<OnceCell<Client>>>>,
    authorities: Vec<Certificate>,
    certificate: Option<(reqwest::Identity, [u8; 32])>,
    insecure: bool,
    timeout: Duration,
    proxy_needs_tls: bool,
}

impl Clients {
    pub fn new(network: &Network) -> Result<Self, Error> {
        let authorities = network.ca_certificate.as_deref().map(read_authorities);
        let certificate = network.client_certificate.as_deref().map(read_certificate);
        let proxy_needs_tls = ["http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"]
            .iter()
            .any(|name| std::env::var(name).is_ok_and(|proxy| proxy.starts_with("https:")));
        Ok(Self {
            pools: Mutex::default(),
            authorities: authorities.transpose()?.unwrap_or_default(),
            certificate: certificate.transpose()?,
            insecure: network.is_insecure(),
            timeout: network.timeout,
            proxy_needs_tls,
        })
    }

    pub fn certificate_digest(&self) -> Option<[u8; 32]> {
        self.certificate.as_ref().map(|(_, digest)| *digest)
    }

    pub async fn get(&self, purpose: Purpose, url: &Url, trusted: bool) -> Result<Client, Error> {
        let kind = Kind { purpose, security: self.security(url, trusted), loopback: is_loopback(url) };
        let pool = Arc::clone(lock(&self.pools).entry(kind).or_default());
        let make = || build(self.builder(kind), kind.security);
        pool.get_or_try_init(make).await.cloned()
    }

    fn security(&self, url: &Url, trusted: bool) -> Security {
        match url.scheme() {
            "https" if trusted && self.certificate.is_some() => Security::Mutual,
            "http" if !self.proxy_needs_tls => Security::Plain,
            _ => Security::Tls,
        }
    }

    fn builder(&self, kind: Kind) -> ClientBuilder {
        let mut builder = Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .retry(reqwest::retry::never())
            // Bodies are decoded in `coding`, even if another crate turns on reqwest's decoders.
            .no_gzip()
            .no_deflate()
            .no_brotli()
            .no_zstd()
            .http1_title_case_headers()
            .tcp_nodelay(true);
        if kind.loopback {
            builder = builder.no_proxy();
        }
        if kind.purpose == Purpose::Write {
            // Connecting gives up before the whole request does, so it is known as "not sent".
            let connecting = self.timeout / 10 * 9;
            builder = builder.connect_timeout(connecting).pool_max_idle_per_host(0);
        }
        let with_tls = |builder: ClientBuilder| {
            builder.tls_certs_merge(self.authorities.clone()).tls_danger_accept_invalid_certs(self.insecure)
        };
        match (kind.security, &self.certificate) {
            (Security::Plain, _) => builder.tls_certs_only([]),
            (Security::Mutual, Some((identity, _))) => with_tls(builder).identity(identity.clone()),
            _ => with_tls(builder),
        }
    }
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        host => host == Some(Host::Domain("localhost")),
    }
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but is far quicker to build")]
pub(super) fn crypto_provider() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}

async fn build(builder: ClientBuilder, security: Security) -> Result<Client, Error> {
    // This fails only if the application has chosen a provider, and then that one is used.
    let _ = crypto_provider().install_default();
    let failed =
        |cause: String| Error::Settings { reason: format!("cannot set up TLS (see --cacert and --cert): {cause}") };
    let built = match security {
        Security::Plain => builder.build(),
        // Reads the system's certificates from disk.
        _ => tokio::task::spawn_blocking(|| builder.build()).await.map_err(|stopped| failed(stopped.to_string()))?,
    };
    built.map_err(|error| failed(error.source().unwrap_or(&error).to_string()))
}

fn read_authorities(path: &Path) -> Result<Vec<Certificate>, Error> {
    let pem = read_pem(path, "--cacert")?;
    Certificate::from_pem_bundle(&pem)
        .ok()
        .filter(|found| !found.is_empty())
        .ok_or_else(|| unusable(path, "--cacert", "it holds no certificate in PEM form"))
}

fn read_certificate(path: &Path) -> Result<(reqwest::Identity, [u8; 32]), Error> {
    let pem = read_pem(path, "--cert")?;
    let identity = reqwest::Identity::from_pem(&pem).map_err(|_| {
        let cause = "it must hold a certificate and its unencrypted private key, in PEM form";
        unusable(path, "--cert", cause)
    })?;
    Ok((identity, Sha256::digest(&pem).into()))
}

/// Decoded first, since editors and shells on Windows add byte-order marks or write UTF-16.
fn read_pem(path: &Path, flag: &str) -> Result<Vec<u8>, Error> {
    let bytes = std::fs::read(path).map_err(|error| unusable(path, flag, &error.to_string()))?;
    let decoded = super::decode::decode(&bytes, None, None);
    Ok(decoded.map_or(bytes, |decoded| decoded.text.into_bytes()))
}

fn unusable(path: &Path, flag: &str, cause: &str) -> Error {
    Error::Settings { reason: format!("cannot use {} ({flag}): {cause}", path.display()) }
}
