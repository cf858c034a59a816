//! The ways to sign in that a document states: its `securitySchemes`, and its login operation.
//!
//! OpenAPI has no mark for a login. It is known by its path's name and by a body with a password.

use serde_json::Value as Json;
use url::Url;

use super::{OpenApi, escape, keywords::Keywords, paths::Path};
use crate::{
    base::{iri, secret::is_secret_name},
    http::{Login, LoginKeys, OAuth, OAuthFlow, SignInOffer},
};

/// Of each kind, so that a document cannot flood the user with choices.
const MAX_OFFERS: usize = 4;
const MAX_FIELDS: usize = 64;
const MAX_DEPTH: usize = 3;

const LOGIN_WORDS: [&str; 10] = [
    "auth",
    "authenticate",
    "authentication",
    "jwt",
    "login",
    "session",
    "sessions",
    "signin",
    "token",
    "tokens",
];
/// With one of these, a path that takes a password does something else with it.
const OTHER_WORDS: [&str; 6] = [
    "change", "password", "refresh", "register", "reset", "revoke",
];
const USER_WORDS: [&str; 6] = ["user", "mail", "login", "identifier", "account", "name"];

/// A text somewhere in a body.
struct TextField {
    /// With a dot after each object that it is in.
    key: String,
    /// Its own name, in lower case.
    name: String,
    is_required: bool,
    is_secret: bool,
}

impl OpenApi {
    /// The logins and then the schemes, for the server that `here` is on.
    pub(crate) fn sign_in_offers(&self, here: &Url) -> Vec<SignInOffer> {
        let root = self.paths.root_for(here.as_str());
        let login = |path: &Path| {
            let url = Url::parse(&format!("{}{}", root.as_ref()?, path.template)).ok()?;
            let login = Login::new(&url).described(self.keys_of(path)?);
            // The password is for the API itself, whatever the document's paths hold.
            (url.origin() == here.origin()).then(|| SignInOffer::Method(login.into()))
        };
        let paths = self
            .paths
            .iter()
            .filter(|path| is_login_path(&path.template));
        let mut offers: Vec<SignInOffer> = paths.filter_map(login).take(MAX_OFFERS).collect();

        let base = root
            .and_then(|root| Url::parse(&format!("{root}/")).ok())
            .unwrap_or_else(|| here.clone());
        let schemes = self
            .component("/components/securitySchemes")
            .unwrap_or_default();
        for (name, scheme) in schemes.as_object().into_iter().flatten().take(MAX_OFFERS) {
            offers.extend(self.offers_of(name, &self.resolved(scheme), &base));
        }
        offers
    }

    /// The keys of the POST at `url`, if it takes a password.
    pub(crate) fn login_keys(&self, url: &Url) -> Option<LoginKeys> {
        self.keys_of(self.paths.find(url.as_str())?.path)
    }

    /// Whether an operation does nothing but what signing in with a user and a password does.
    pub(crate) fn is_login(&self, method: &str, url: &str) -> bool {
        let is_at_home = |home: &Url| {
            home.join(url)
                .is_ok_and(|url| url.origin() == home.origin())
        };
        if method != "POST"
            || !is_login_path(iri::without_query(url))
            || !self.home.as_ref().is_some_and(is_at_home)
        {
            return false;
        }
        // What can be listed, such as keys for scripts, is made in order to be seen.
        let Some(found) = self.paths.find(url).filter(|found| found.path.is_action()) else {
            return false;
        };
        let fields = self.text_fields_of(&self.post_of(found.path)["requestBody"]);
        is_login_path(&found.path.template)
            && self.keys_of(found.path).is_some()
            && fields.iter().filter(|field| field.is_required).count() <= 2
    }

    fn post_of(&self, path: &Path) -> Json {
        self.part(&format!("/paths/{}/post", escape(&path.template)))
            .unwrap_or_default()
    }

    fn offers_of(&self, name: &str, scheme: &Json, base: &Url) -> Vec<SignInOffer> {
        let text = |key: &str| scheme[key].as_str().unwrap_or_default();
        let url = |json: &Json| {
            base.join(json.as_str()?)
                .ok()
                .filter(|url| matches!(url.scheme(), "http" | "https"))
        };
        let offer =
            |oauth: OAuth| SignInOffer::Method(oauth.scopes(self.required_scopes(name)).into());
        match text("type") {
            "http" => SignInOffer::for_scheme(text("scheme"))
                .into_iter()
                .collect(),
            "apiKey" if text("in") == "header" => {
                vec![SignInOffer::Header(text("name").to_owned())]
            }
            "openIdConnect" => {
                let Some(discovery) = url(&scheme["openIdConnectUrl"]) else {
                    return Vec::new();
                };
                let flows = [OAuthFlow::AuthorizationCode, OAuthFlow::Device];
                flows
                    .map(|flow| offer(OAuth::discover(&discovery).flow(flow)))
                    .into()
            }
            "oauth2" => {
                let read = |(kind, flow): (&String, &Json)| {
                    let oauth = OAuth::with_token_url(&url(&flow["tokenUrl"])?);
                    match kind.as_str() {
                        "authorizationCode" => {
                            Some(oauth.authorization_url(&url(&flow["authorizationUrl"])?))
                        }
                        "deviceAuthorization" => Some(
                            oauth
                                .flow(OAuthFlow::Device)
                                .device_url(&url(&flow["deviceAuthorizationUrl"])?),
                        ),
                        "clientCredentials" => Some(oauth.flow(OAuthFlow::ClientCredentials)),
                        _ => None,
                    }
                };
                scheme["flows"]
                    .as_object()
                    .into_iter()
                    .flatten()
                    .filter_map(read)
                    .map(offer)
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// What the document as a whole requires of a scheme. Its other scopes may be more than the user wants to grant.
    fn required_scopes(&self, scheme: &str) -> Vec<String> {
        let security = self.component("/security").unwrap_or_default();
        let scopes = security
            .as_array()
            .into_iter()
            .flatten()
            .find_map(|each| each[scheme].as_array());
        scopes
            .into_iter()
            .flatten()
            .filter_map(Json::as_str)
            .map(str::to_owned)
            .collect()
    }

    fn keys_of(&self, path: &Path) -> Option<LoginKeys> {
        let operation = self.post_of(path);
        let fields = self.text_fields_of(&operation["requestBody"]);
        let (secrets, others): (Vec<&TextField>, Vec<&TextField>) =
            fields.iter().partition(|field| field.is_secret);
        // A client's secret or a one-time code may stand before the password.
        let password = secrets
            .iter()
            .min_by_key(|field| !field.name.contains("pass"))?;
        let rank = |field: &&&TextField| {
            let word = USER_WORDS.iter().position(|word| field.name.contains(word));
            (word.is_none(), !field.is_required, word)
        };
        let user = others.iter().min_by_key(rank)?;
        // Where either will do, it depends on the user, as the defaults do.
        let takes_either = !user.is_required
            && ["username", "email"]
                .iter()
                .all(|key| others.iter().any(|field| field.key == *key));

        let answer = ["200", "201"]
            .iter()
            .flat_map(|status| self.text_fields_of(&operation["responses"][status]));
        let token = answer
            .filter(is_token)
            .min_by_key(|field| !field.name.contains("access"));
        Some(LoginKeys {
            user: if takes_either {
                None
            } else {
                Some(user.key.clone())
            },
            password: Some(password.key.clone()),
            token: token.map(|field| field.key),
        })
    }

    /// Those of the JSON in a request body or a response.
    fn text_fields_of(&self, message: &Json) -> Vec<TextField> {
        let message = self.resolved(message);
        let mut content = message["content"].as_object().into_iter().flatten();
        let mut fields = Vec::new();
        if let Some((_, media)) = content.find(|(media_type, _)| media_type.contains("json")) {
            let mut budget = MAX_FIELDS;
            self.collect_text_fields(
                &Keywords::of(self, &media["schema"]),
                "",
                &mut budget,
                &mut fields,
            );
        }
        fields
    }

    /// Schemas may recur, so `budget` counts down with each property that is looked at.
    fn collect_text_fields(
        &self,
        object: &Keywords,
        prefix: &str,
        budget: &mut usize,
        fields: &mut Vec<TextField>,
    ) {
        let required = object.get("required").as_array();
        for (name, schema) in object.get("properties").as_object().into_iter().flatten() {
            let Some(left) = budget.checked_sub(1) else {
                return;
            };
            *budget = left;
            let (key, schema) = (format!("{prefix}{name}"), Keywords::of(self, schema));
            if schema.get("properties").is_object() {
                if key.split('.').count() < MAX_DEPTH {
                    self.collect_text_fields(&schema, &format!("{key}."), budget, fields);
                }
            } else if matches!(schema.json_type(), Some("string") | None) && !name.contains('.') {
                fields.push(TextField {
                    key,
                    name: name.to_lowercase(),
                    is_required: required
                        .is_some_and(|names| names.iter().any(|each| each == name)),
                    is_secret: is_secret_name(name) || schema.text("format") == Some("password"),
                });
            }
        }
    }
}

fn is_login_path(template: &str) -> bool {
    let last = template
        .trim_end_matches('/')
        .rsplit('/')
        .next()
        .unwrap_or_default()
        .to_lowercase();
    let last = last
        .replace("sign-in", "signin")
        .replace("sign_in", "signin");
    let has = |words: &[&str]| {
        last.split(['-', '_', '.'])
            .any(|word| words.contains(&word))
    };
    !template.contains('{') && has(&LOGIN_WORDS) && !has(&OTHER_WORDS)
}

fn is_token(field: &TextField) -> bool {
    let is_other = ["refresh", "csrf", "xsrf"]
        .iter()
        .any(|word| field.name.contains(word));
    !is_other
        && ["token", "jwt", "key"]
            .iter()
            .any(|word| field.name.ends_with(word))
}
