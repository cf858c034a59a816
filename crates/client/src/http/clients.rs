//! The connection pools, each made when it is first needed.
//!
//! reqwest fixes the proxy, the certificates and the reuse of connections for a whole client, so
//! each mix of them that a request needs has a client of its own.

use std::collections::HashMap;
use std::error::Error as _;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::{Certificate, Client, ClientBuilder};
use sha2::{Digest, Sha256};
use tokio::sync::OnceCell;
use url::Url;

use super::Network;
use crate::Error;
use crate::base::loopback::is_loopback;
use crate::base::sync::lock;

/// What a PEM file was to serve as, for messages.
const AUTHORITIES: &str = "certificate authorities";
const CLIENT_CERTIFICATE: &str = "a client certificate";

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
struct PoolKey {
    purpose: Purpose,
    security: Security,
    /// A proxy would take a loopback address to mean itself, so none is used for one.
    loopback: bool,
}

pub(super) struct Clients {
    pools: Mutex<HashMap<PoolKey, Arc<OnceCell<Client>>>>,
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
        let key = PoolKey {
            purpose,
            security: self.security(url, trusted),
            loopback: is_loopback(url),
        };
        let pool = Arc::clone(lock(&self.pools).entry(key).or_default());
        let make = || build(self.builder(key), key.security);
        pool.get_or_try_init(make).await.cloned()
    }

    fn security(&self, url: &Url, trusted: bool) -> Security {
        match url.scheme() {
            "https" if trusted && self.certificate.is_some() => Security::Mutual,
            "http" if !self.proxy_needs_tls => Security::Plain,
            _ => Security::Tls,
        }
    }

    fn builder(&self, key: PoolKey) -> ClientBuilder {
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
        if key.loopback {
            builder = builder.no_proxy().dns_resolver(LoopbackResolver);
        }
        if key.purpose == Purpose::Write {
            // Connecting gives up before the whole request does, so it is known as "not sent".
            let connecting = self.timeout / 10 * 9;
            builder = builder
                .connect_timeout(connecting)
                .pool_max_idle_per_host(0);
        }
        let with_tls = |builder: ClientBuilder| {
            builder
                .tls_certs_merge(self.authorities.clone())
                .tls_danger_accept_invalid_certs(self.insecure)
        };
        match (key.security, &self.certificate) {
            (Security::Plain, _) => builder.tls_certs_only([]),
            (Security::Mutual, Some((identity, _))) => with_tls(builder).identity(identity.clone()),
            _ => with_tls(builder),
        }
    }
}

/// Resolves every name to this computer, so that no name server can send `api.localhost` elsewhere.
struct LoopbackResolver;

impl Resolve for LoopbackResolver {
    fn resolve(&self, _: Name) -> Resolving {
        // IPv4 comes last, since the last failure is the one reported and IPv6 may be turned off.
        let addresses = [
            SocketAddr::from((Ipv6Addr::LOCALHOST, 0)),
            SocketAddr::from((Ipv4Addr::LOCALHOST, 0)),
        ];
        Box::pin(async move { Ok(Box::new(addresses.into_iter()) as Addrs) })
    }
}

#[allow(
    deprecated,
    reason = "ring lacks post-quantum key exchange, but is far quicker to build"
)]
pub(super) fn crypto_provider() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}

async fn build(builder: ClientBuilder, security: Security) -> Result<Client, Error> {
    // This fails only if the application has chosen a provider, and then that one is used.
    let _ = crypto_provider().install_default();
    let failed = |cause: String| Error::Settings {
        reason: format!("cannot set up TLS: {cause}"),
    };
    let built = match security {
        Security::Plain => builder.build(),
        // Reads the system's certificates from disk.
        _ => tokio::task::spawn_blocking(|| builder.build())
            .await
            .map_err(|stopped| failed(stopped.to_string()))?,
    };
    built.map_err(|error| failed(error.source().unwrap_or(&error).to_string()))
}

fn read_authorities(path: &Path) -> Result<Vec<Certificate>, Error> {
    let pem = read_pem(path, AUTHORITIES)?;
    Certificate::from_pem_bundle(&pem)
        .ok()
        .filter(|found| !found.is_empty())
        .ok_or_else(|| unusable(path, AUTHORITIES, "it holds no certificate in PEM form"))
}

fn read_certificate(path: &Path) -> Result<(reqwest::Identity, [u8; 32]), Error> {
    let pem = read_pem(path, CLIENT_CERTIFICATE)?;
    let identity = reqwest::Identity::from_pem(&pem).map_err(|_| {
        let cause = "it must hold a certificate and its unencrypted private key, in PEM form";
        unusable(path, CLIENT_CERTIFICATE, cause)
    })?;
    Ok((identity, Sha256::digest(&pem).into()))
}

/// Decoded first, since editors and shells on Windows add byte-order marks or write UTF-16.
fn read_pem(path: &Path, role: &str) -> Result<Vec<u8>, Error> {
    let bytes = std::fs::read(path).map_err(|error| unusable(path, role, &error.to_string()))?;
    let decoded = super::decode::decode(&bytes, None, None);
    Ok(decoded.map_or(bytes, |decoded| decoded.text.into_bytes()))
}

fn unusable(path: &Path, role: &str, cause: &str) -> Error {
    Error::Settings {
        reason: format!("cannot use {} as {role}: {cause}", path.display()),
    }
}
