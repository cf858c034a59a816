//! The requests of each flow, made by the `oauth2` crate and sent by our transport.

use std::sync::Mutex;
use std::time::Duration;

use futures_util::future::BoxFuture;
use http::header::{AUTHORIZATION, CONTENT_TYPE};
use oauth2::basic::{
    BasicErrorResponse, BasicRevocationErrorResponse, BasicTokenIntrospectionResponse,
    BasicTokenType,
};
use oauth2::{
    AsyncHttpClient, AuthType, AuthUrl, AuthorizationCode, ClientId, ClientSecret, CsrfToken,
    DeviceAuthorizationUrl, EndpointNotSet, EndpointSet, ErrorResponse, ExtraTokenFields,
    HttpRequest, HttpResponse, PkceCodeChallenge, RedirectUrl, RefreshToken, RequestTokenError,
    Scope, StandardDeviceAuthorizationResponse, StandardRevocableToken, StandardTokenResponse,
    TokenResponse, TokenUrl,
};
use serde::{Deserialize, Serialize};
use url::Url;

use super::dialects::{as_prescribed, tells_error};
use super::provider::check_endpoint;
use super::redirect::RedirectListener;
use super::{Approval, Authorization, OAuthFlow};
use crate::Error;
use crate::base::sync::lock;
use crate::http::Response;
use crate::http::credentials::Secret;
use crate::http::sign_in::grant::{Grant, jwt_claim};
use crate::http::sign_in::{
    AskApproval, failure, refusal, refusal_without_status, words_of_refusal,
};
use crate::http::transport::TransportState;

/// How long the user has to approve.
const PATIENCE: Duration = Duration::from_secs(600);
/// A server that asks for no pause between polls still gets this one.
const SHORTEST_POLL: Duration = Duration::from_secs(1);

#[derive(Debug, Deserialize, Serialize)]
struct OpenIdFields {
    id_token: Option<String>,
}

impl ExtraTokenFields for OpenIdFields {}

type Tokens = StandardTokenResponse<OpenIdFields, BasicTokenType>;

type Client<HasTokenUrl = EndpointSet> = oauth2::Client<
    BasicErrorResponse,
    Tokens,
    BasicTokenIntrospectionResponse,
    StandardRevocableToken,
    BasicRevocationErrorResponse,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    HasTokenUrl,
>;

pub(super) struct Issued {
    pub grant: Grant,
    /// Who the user is, if a token says so.
    pub subject: Option<String>,
}

impl Authorization {
    pub(super) async fn by_code(
        &self,
        transport: &TransportState,
        ask: AskApproval<'_>,
    ) -> Result<Issued, Error> {
        let endpoint = self.endpoint(&self.provider.authorization_url, "authorization")?;
        let listener = RedirectListener::bind(self.settings.redirect_url.as_ref()).await?;
        let client = self
            .client()
            .set_auth_uri(AuthUrl::from_url(endpoint.clone()));
        let client = client.set_redirect_uri(RedirectUrl::from_url(listener.url().clone()));

        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let mut request = client
            .authorize_url(CsrfToken::new_random)
            .set_pkce_challenge(challenge)
            .add_scopes(self.scopes());
        for (name, value) in &self.settings.parameters {
            request = request.add_extra_param(name, value);
        }
        // OpenID Connect Core, 11: without consent, the request for a refresh token is ignored.
        if self
            .settings
            .scopes
            .iter()
            .any(|scope| scope == "offline_access")
            && self
                .settings
                .parameters
                .iter()
                .all(|(name, _)| name != "prompt")
        {
            request = request.add_extra_param("prompt", "consent");
        }
        let (url, state) = request.url();
        ask(Approval { url, code: None });

        let answer = tokio::time::timeout(PATIENCE, listener.answer(state.secret())).await;
        let code = answer
            .map_err(|_| self.too_late())??
            .into_code(endpoint, self.provider.issuer.as_deref())?;
        let sender = Sender::new(self, transport, &code);
        let request = client
            .exchange_code(AuthorizationCode::new(code))
            .set_pkce_verifier(verifier);
        sender.issued(request.request_async(&sender).await)
    }

    pub(super) async fn by_device(
        &self,
        transport: &TransportState,
        ask: AskApproval<'_>,
    ) -> Result<Issued, Error> {
        let endpoint = self.endpoint(&self.provider.device_url, "device authorization")?;
        let client = self
            .client()
            .set_device_authorization_url(DeviceAuthorizationUrl::from_url(endpoint.clone()));
        let mut request = client.exchange_device_code().add_scopes(self.scopes());
        for (name, value) in &self.settings.parameters {
            request = request.add_extra_param(name, value);
        }
        let sender = Sender::new(self, transport, "");
        let device: StandardDeviceAuthorizationResponse = request
            .request_async(&sender)
            .await
            .map_err(|error| sender.explain(error))?;
        // The crate adds to the interval, and would overflow on a huge one.
        if device.interval() > PATIENCE {
            return Err(failure(
                endpoint,
                "it asks for too long a pause between polls",
            ));
        }
        let url = device.verification_uri().url().clone();
        check_endpoint(self.settings.url(), &url)?;
        ask(Approval {
            url,
            code: Some(device.user_code().secret().clone()),
        });

        let sender = Sender::new(self, transport, device.device_code().secret());
        let pause = |interval: Duration| tokio::time::sleep(interval.max(SHORTEST_POLL));
        // The crate's own limit is set past ours, which gives the clearer message.
        let polling = client.exchange_device_access_token(&device).request_async(
            &sender,
            pause,
            Some(PATIENCE * 2),
        );
        let outcome = tokio::time::timeout(device.expires_in().min(PATIENCE), polling).await;
        sender.issued(outcome.map_err(|_| self.too_late())?)
    }

    pub(super) async fn as_client(&self, transport: &TransportState) -> Result<Issued, Error> {
        let (client, sender) = (self.client(), Sender::new(self, transport, ""));
        let mut request = client
            .exchange_client_credentials()
            .add_scopes(self.scopes());
        for (name, value) in &self.settings.parameters {
            request = request.add_extra_param(name, value);
        }
        sender.issued(request.request_async(&sender).await)
    }

    pub(super) async fn refresh(
        &self,
        transport: &TransportState,
        old: &Grant,
    ) -> Result<Grant, Error> {
        let Some(secret) = &old.refresh_token else {
            return Err(failure(
                self.settings.url(),
                "its token has ended and it gave no refresh token; sign in again",
            ));
        };
        let (client, sender) = (self.client(), Sender::new(self, transport, secret.expose()));
        let token = RefreshToken::new(secret.expose().to_owned());
        let mut grant = sender
            .issued(
                client
                    .exchange_refresh_token(&token)
                    .request_async(&sender)
                    .await,
            )?
            .grant;
        // RFC 6749, 6: the old one stays good unless a new one comes.
        grant.refresh_token.get_or_insert_with(|| secret.clone());
        Ok(grant)
    }

    fn client(&self) -> Client {
        let mut client =
            Client::<EndpointNotSet>::new(ClientId::new(self.settings.client_id.clone()))
                .set_token_uri(TokenUrl::from_url(self.provider.token_url.clone()));
        if let Some(secret) = &self.settings.client_secret {
            client = client.set_client_secret(ClientSecret::new(secret.expose().to_owned()));
        }
        if self.provider.wants_secret_in_body {
            client.set_auth_type(AuthType::RequestBody)
        } else {
            client
        }
    }

    fn scopes(&self) -> Vec<Scope> {
        let has_user = self.settings.flow != OAuthFlow::ClientCredentials;
        if self.settings.scopes.is_empty() && self.provider.is_openid && has_user {
            return vec![Scope::new("openid".to_owned())];
        }
        self.settings
            .scopes
            .iter()
            .cloned()
            .map(Scope::new)
            .collect()
    }

    fn endpoint<'a>(&self, url: &'a Option<Url>, name: &str) -> Result<&'a Url, Error> {
        url.as_ref().ok_or_else(|| {
            failure(
                self.settings.url(),
                format!("no {name} endpoint is known for it"),
            )
        })
    }

    fn too_late(&self) -> Error {
        failure(self.settings.url(), "it was not approved in time")
    }
}

/// The transport as the crate's HTTP client. It keeps the latest answer, since the crate's errors
/// lack the status and may quote tokens.
struct Sender<'a> {
    authorization: &'a Authorization,
    transport: &'a TransportState,
    /// The code or token that is sent, which no message may quote.
    secret: String,
    latest: Mutex<Option<Response>>,
}

impl<'a> Sender<'a> {
    fn new(authorization: &'a Authorization, transport: &'a TransportState, secret: &str) -> Self {
        Self {
            authorization,
            transport,
            secret: secret.to_owned(),
            latest: Mutex::default(),
        }
    }

    async fn send(&self, request: HttpRequest) -> Result<HttpResponse, Error> {
        let (mut head, body) = request.into_parts();
        let url =
            Url::parse(&head.uri.to_string()).map_err(|error| self.failure(error.to_string()))?;
        if let Some(credentials) = head.headers.get_mut(AUTHORIZATION) {
            credentials.set_sensitive(true);
        }
        let answer = self
            .transport
            .post_secret(&url, head.headers, body, None)
            .await?;
        *lock(&self.latest) = Some(answer.clone());
        // The crate polls on, more slowly, after a request that failed, but not after an answer that it cannot read.
        if answer.status() >= 500 || (answer.status() == 429 && !tells_error(&answer)) {
            return Err(refusal(&answer, &self.secrets()));
        }
        let (status, body) = as_prescribed(&answer);
        let response = http::Response::builder()
            .status(status)
            .header(CONTENT_TYPE, "application/json");
        response
            .body(body)
            .map_err(|error| self.failure(error.to_string()))
    }

    fn issued<E: ErrorResponse>(
        &self,
        outcome: Result<Tokens, RequestTokenError<Error, E>>,
    ) -> Result<Issued, Error> {
        let tokens = outcome.map_err(|error| self.explain(error))?;
        if *tokens.token_type() != BasicTokenType::Bearer {
            return Err(self.failure("its token is not a bearer token"));
        }
        let token = tokens.access_token().secret();
        let seconds = tokens.expires_in().map(|lifetime| lifetime.as_secs());
        let grant = lock(&self.latest)
            .as_ref()
            .and_then(|answer| Grant::new(token, seconds, answer));
        let mut grant =
            grant.ok_or_else(|| self.failure("its token cannot be sent in a header"))?;
        grant.refresh_token = tokens
            .refresh_token()
            .map(|token| Secret::new(token.secret().clone()));
        let mut naming = tokens.extra_fields().id_token.iter().chain([token]);
        let subject = naming.find_map(|token| Some(jwt_claim(token, "sub")?.as_str()?.to_owned()));
        Ok(Issued { grant, subject })
    }

    /// What no message may quote.
    fn secrets(&self) -> [&str; 2] {
        let of_client = self.authorization.settings.client_secret.as_ref();
        [&self.secret, of_client.map_or("", Secret::expose)]
    }

    fn explain<E: ErrorResponse>(&self, error: RequestTokenError<Error, E>) -> Error {
        match (error, &*lock(&self.latest)) {
            (RequestTokenError::Request(error), _) => error,
            (_, Some(answer)) if answer.status() >= 300 => refusal(answer, &self.secrets()),
            (_, Some(answer)) if tells_error(answer) => {
                let said = words_of_refusal(answer, &self.secrets());
                let reason = said.as_deref().unwrap_or("its answer is an error");
                refusal_without_status(answer.url(), reason)
            }
            (_, Some(answer)) => failure(answer.url(), "its answer is not what OAuth 2 prescribes"),
            (error, None) => self.failure(error.to_string()),
        }
    }

    fn failure(&self, reason: impl Into<String>) -> Error {
        failure(self.authorization.settings.url(), reason)
    }
}

impl<'c> AsyncHttpClient<'c> for Sender<'_> {
    type Error = Error;
    type Future = BoxFuture<'c, Result<HttpResponse, Error>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(self.send(request))
    }
}
