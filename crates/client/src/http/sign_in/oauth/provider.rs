//! An authorization server's endpoints: as the user gave them, or from its metadata.

use serde::Deserialize;
use url::Url;

use super::settings::{OAuth, Server};
use crate::Error;
use crate::http::sign_in::failure;
use crate::http::transport::{TransportState, web_url};

pub(super) const OPENID_CONFIGURATION: &str = "/.well-known/openid-configuration";
const OAUTH_METADATA: &str = "/.well-known/oauth-authorization-server";

pub(super) struct Provider {
    /// As its metadata writes it.
    pub issuer: Option<String>,
    pub token_url: Url,
    pub authorization_url: Option<Url>,
    pub device_url: Option<Url>,
    pub is_openid: bool,
    /// It takes the client's secret in the body only, and not as HTTP Basic.
    pub wants_secret_in_body: bool,
}

#[derive(Deserialize)]
struct Metadata {
    issuer: String,
    token_endpoint: Url,
    authorization_endpoint: Option<Url>,
    device_authorization_endpoint: Option<Url>,
    token_endpoint_auth_methods_supported: Option<Vec<String>>,
    /// OpenID providers must state it, and other servers have no reason to.
    id_token_signing_alg_values_supported: Option<Vec<String>>,
}

impl Provider {
    pub async fn find(settings: &OAuth, transport: &TransportState) -> Result<Self, Error> {
        let mut provider = match &settings.server {
            Server::Issuer(issuer) => Self::discover(issuer, transport).await?,
            Server::TokenEndpoint(url) => Self {
                issuer: None,
                token_url: url.clone(),
                authorization_url: None,
                device_url: None,
                is_openid: false,
                wants_secret_in_body: false,
            },
        };
        provider.authorization_url = settings
            .authorization_url
            .clone()
            .or(provider.authorization_url);
        provider.device_url = settings.device_url.clone().or(provider.device_url);
        for url in [&provider.authorization_url, &provider.device_url]
            .into_iter()
            .flatten()
        {
            check_endpoint(settings.url(), url)?;
        }
        check_endpoint(settings.url(), &provider.token_url)?;
        Ok(provider)
    }

    async fn discover(issuer: &Url, transport: &TransportState) -> Result<Self, Error> {
        let metadata = fetch_metadata(issuer, transport).await?;
        // RFC 8414, 3.3: or one server could pass for another.
        let is_same = |stated: Url| {
            stated.as_str().trim_end_matches('/') == issuer.as_str().trim_end_matches('/')
        };
        if !Url::parse(&metadata.issuer).is_ok_and(is_same) {
            return Err(failure(
                issuer,
                format!(
                    "its metadata is that of another issuer, {}",
                    metadata.issuer
                ),
            ));
        }
        let methods = metadata
            .token_endpoint_auth_methods_supported
            .unwrap_or_default();
        let supports = |method: &str| methods.iter().any(|each| each == method);
        Ok(Self {
            issuer: Some(metadata.issuer),
            token_url: metadata.token_endpoint,
            authorization_url: metadata.authorization_endpoint,
            device_url: metadata.device_authorization_endpoint,
            is_openid: metadata.id_token_signing_alg_values_supported.is_some(),
            wants_secret_in_body: supports("client_secret_post")
                && !supports("client_secret_basic"),
        })
    }
}

/// OpenID Connect puts its well-known name after the issuer's path, and RFC 8414 before it.
async fn fetch_metadata(issuer: &Url, transport: &TransportState) -> Result<Metadata, Error> {
    let path = issuer.path().trim_end_matches('/');
    let mut faults = Vec::new();
    for path in [
        format!("{path}{OPENID_CONFIGURATION}"),
        format!("{OAUTH_METADATA}{path}"),
    ] {
        let mut url = issuer.clone();
        url.set_path(&path);
        let answer = transport
            .read_once(&transport.sign_in_request(&url)?, None)
            .await?;
        match (answer.status(), serde_json::from_slice(answer.body())) {
            (200, Ok(metadata)) => return Ok(metadata),
            (200, Err(error)) => faults.push(format!("{path} cannot be read: {error}")),
            (status, _) => faults.push(format!("{path} answered {status}")),
        }
    }
    Err(failure(
        issuer,
        format!("it publishes no endpoints ({})", faults.join("; ")),
    ))
}

/// A URL that a server names must be a web page, and no less secure than the server that the user named.
pub(super) fn check_endpoint(server: &Url, url: &Url) -> Result<(), Error> {
    if web_url(url)?.scheme() == "http" && server.scheme() == "https" {
        return Err(failure(
            server,
            format!("it names {url}, which is not encrypted"),
        ));
    }
    Ok(())
}
