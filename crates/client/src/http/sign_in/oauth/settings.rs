//! What the user says about an OAuth client, and what they are asked to approve.

use std::fmt;
use std::sync::Arc;

use url::{Origin, Url};

use super::TokenStore;
use crate::base::secret::mask_secrets;
use crate::http::credentials::Secret;
use crate::http::sign_in::digest;
use crate::http::transport::requestable_form;

/// How an OAuth token is first obtained.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OAuthFlow {
    /// The user approves in a web browser on this computer, which is sent back to a loopback port.
    /// It always uses PKCE (RFC 7636, RFC 8252).
    #[default]
    AuthorizationCode,
    /// The user enters a code in a web browser anywhere (RFC 8628).
    Device,
    /// The client acts for itself, with its secret (RFC 6749, 4.4).
    ClientCredentials,
}

/// An OAuth 2 or OpenID Connect client. `Debug` shows only its server and its flow.
///
/// ```
/// use hydra_ld_client::{OAuth, OAuthFlow};
///
/// # let issuer = "https://id.example".parse().unwrap();
/// let oauth = OAuth::discover(&issuer).client_id("cli").flow(OAuthFlow::Device).scopes(["openid", "books"]);
/// ```
#[derive(Clone)]
#[must_use]
#[non_exhaustive]
pub struct OAuth {
    pub(super) server: Server,
    pub(super) flow: OAuthFlow,
    pub(super) client_id: String,
    pub(super) client_secret: Option<Secret>,
    pub(super) scopes: Vec<String>,
    pub(super) parameters: Vec<(String, String)>,
    pub(super) authorization_url: Option<Url>,
    pub(super) device_url: Option<Url>,
    pub(super) redirect_url: Option<Url>,
    pub(super) store: Option<Arc<dyn TokenStore>>,
    pub(super) is_afresh: bool,
}

#[derive(Clone)]
pub(super) enum Server {
    Issuer(Url),
    TokenEndpoint(Url),
}

impl OAuth {
    /// A server that publishes its endpoints (OpenID Connect Discovery, RFC 8414).
    ///
    /// `issuer` may also be the URL of its `.well-known/openid-configuration`.
    pub fn discover(issuer: &Url) -> Self {
        let mut issuer = requestable_form(issuer);
        if let Some(path) = issuer
            .path()
            .strip_suffix(super::provider::OPENID_CONFIGURATION)
            .map(str::to_owned)
        {
            issuer.set_path(&path);
        }
        Self::new(Server::Issuer(issuer))
    }

    /// A server that does not publish its endpoints. The flows that involve a user also need
    /// [`authorization_url`](Self::authorization_url) or [`device_url`](Self::device_url).
    pub fn with_token_url(url: &Url) -> Self {
        Self::new(Server::TokenEndpoint(requestable_form(url)))
    }

    fn new(server: Server) -> Self {
        Self {
            server,
            flow: OAuthFlow::default(),
            client_id: String::new(),
            client_secret: None,
            scopes: Vec::new(),
            parameters: Vec::new(),
            authorization_url: None,
            device_url: None,
            redirect_url: None,
            store: None,
            is_afresh: false,
        }
    }

    /// The default is [`OAuthFlow::AuthorizationCode`].
    pub fn flow(self, flow: OAuthFlow) -> Self {
        Self { flow, ..self }
    }

    /// The ID under which the client is registered. It is required.
    pub fn client_id(self, id: impl Into<String>) -> Self {
        Self {
            client_id: id.into(),
            ..self
        }
    }

    /// The secret of a confidential client.
    pub fn client_secret(self, secret: impl Into<String>) -> Self {
        Self {
            client_secret: Some(Secret::new(secret.into())),
            ..self
        }
    }

    /// The scopes to ask for. Without any, a user signs in to an OpenID provider with `openid`.
    pub fn scopes(self, scopes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            scopes: scopes.into_iter().map(Into::into).collect(),
            ..self
        }
    }

    /// Adds a parameter to the flow's first request, such as `audience` or `resource`.
    pub fn parameter(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// The authorization endpoint, in place of a discovered one.
    pub fn authorization_url(self, url: &Url) -> Self {
        Self {
            authorization_url: Some(url.clone()),
            ..self
        }
    }

    /// The device authorization endpoint, in place of a discovered one.
    pub fn device_url(self, url: &Url) -> Self {
        Self {
            device_url: Some(url.clone()),
            ..self
        }
    }

    /// The client's registered redirect: an `http` URL on this computer. The default is
    /// `http://127.0.0.1/callback` on a free port.
    pub fn redirect_url(self, url: &Url) -> Self {
        Self {
            redirect_url: Some(url.clone()),
            ..self
        }
    }

    /// Keeps a user's tokens in `store`, so that the next run need not ask for approval.
    pub fn store(self, store: Arc<dyn TokenStore>) -> Self {
        Self {
            store: Some(store),
            ..self
        }
    }

    /// Asks for approval even if the [`store`](Self::store) has tokens, and replaces them.
    pub fn afresh(self) -> Self {
        Self {
            is_afresh: true,
            ..self
        }
    }

    /// What [`flow`](Self::flow) has set.
    pub fn chosen_flow(&self) -> OAuthFlow {
        self.flow
    }

    pub(in crate::http::sign_in) fn url(&self) -> &Url {
        let (Server::Issuer(url) | Server::TokenEndpoint(url)) = &self.server;
        url
    }

    /// A digest of all that decides what a token is good for. The API is part of it, so that a token
    /// that was kept for one is never sent to another.
    pub(super) fn name(&self, api: &Origin) -> String {
        let acts_for = if self.flow == OAuthFlow::ClientCredentials {
            "client"
        } else {
            "user"
        };
        let mut scopes = self.scopes.clone();
        scopes.sort();
        let (api, scopes) = (api.ascii_serialization(), scopes.join(" "));
        let server = self.url().as_str().trim_end_matches('/');
        let parameters = self
            .parameters
            .iter()
            .flat_map(|(name, value)| [name.as_str(), value]);
        digest(
            ["oauth", acts_for, &api, server, &self.client_id, &scopes]
                .into_iter()
                .chain(parameters),
        )
    }
}

impl fmt::Debug for OAuth {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let server = mask_secrets(self.url().as_str());
        formatter
            .debug_struct("OAuth")
            .field("server", &server)
            .field("flow", &self.flow)
            .finish_non_exhaustive()
    }
}

/// What the user must do in a web browser before a sign-in can go on. `Debug` shows none of it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Approval {
    pub(super) url: Url,
    pub(super) code: Option<String>,
}

impl Approval {
    /// The `http` or `https` page to open.
    pub fn url(&self) -> &Url {
        &self.url
    }

    /// In the device flow, the code to enter there. It is the server's text, so escape it for a terminal.
    pub fn code(&self) -> Option<&str> {
        self.code.as_deref()
    }
}

impl fmt::Debug for Approval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Approval").finish_non_exhaustive()
    }
}
