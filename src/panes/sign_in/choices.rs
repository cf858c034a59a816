//! The ways to sign in that the pane lists, and what each needs from the user.

use hydra_ld_client::{Credentials, Error, OAuthFlow, SignInMethod, SignInOffer};

use crate::{
    session::unencrypted,
    ui::prose::{Para, Tone},
};

#[derive(Clone)]
pub enum Choice {
    Token,
    Basic,
    /// With the header's name, if the API gave one.
    Header(Option<String>),
    /// From the options or the profile. OAuth then has its client already.
    Configured(SignInMethod),
    Advertised(SignInMethod),
}

/// What a choice and the user's input add up to.
pub enum Proof {
    Credentials(Credentials),
    SignIn(SignInMethod),
}

/// The user's own settings first, then what needs no token at hand, then what the API asks for, and the rest.
pub fn list(
    configured: Option<&SignInMethod>,
    challenges: &[SignInOffer],
    described: &[SignInOffer],
) -> Vec<Choice> {
    let (methods, schemes): (Vec<_>, Vec<_>) = described
        .iter()
        .partition(|offer| matches!(offer, SignInOffer::Method(_)));
    let offered = methods
        .into_iter()
        .chain(challenges)
        .chain(schemes)
        .filter_map(Choice::of);
    let always = [Choice::Token, Choice::Basic, Choice::Header(None)];
    let mut choices: Vec<Choice> = Vec::new();
    for choice in configured
        .cloned()
        .map(Choice::Configured)
        .into_iter()
        .chain(offered)
        .chain(always)
    {
        if !choices.iter().any(|listed| listed.is_same(&choice)) {
            choices.push(choice);
        }
    }
    choices
}

impl Choice {
    fn of(offer: &SignInOffer) -> Option<Choice> {
        match offer {
            SignInOffer::Basic => Some(Choice::Basic),
            SignInOffer::Bearer => Some(Choice::Token),
            SignInOffer::Header(name) => Some(Choice::Header(Some(name.clone()))),
            SignInOffer::Method(method) => Some(Choice::Advertised(method.clone())),
            _ => None,
        }
    }

    pub fn method(&self) -> Option<&SignInMethod> {
        match self {
            Choice::Configured(method) | Choice::Advertised(method) => Some(method),
            Choice::Token | Choice::Basic | Choice::Header(_) => None,
        }
    }

    pub fn is_same(&self, other: &Choice) -> bool {
        self.title() == other.title()
            && self.method().map(SignInMethod::url) == other.method().map(SignInMethod::url)
    }

    pub fn title(&self) -> String {
        match self {
            Choice::Token => "Bearer token".to_owned(),
            Choice::Basic => "Basic".to_owned(),
            Choice::Header(None) => "Header".to_owned(),
            Choice::Header(Some(name)) => format!("Key in {name}"),
            Choice::Configured(method) | Choice::Advertised(method) => match method {
                SignInMethod::OAuth(oauth) => match oauth.chosen_flow() {
                    OAuthFlow::Device => "OAuth with a code for another device",
                    OAuthFlow::ClientCredentials => "OAuth as a client",
                    _ => "OAuth in a web browser",
                }
                .to_owned(),
                _ => format!("Log in at {}", method.url().path()),
            },
        }
    }

    /// The labels of the name and of the secret, for those that it asks for.
    pub fn labels(&self) -> (Option<&'static str>, Option<&'static str>) {
        match self {
            Choice::Token => (None, Some("token")),
            Choice::Header(None) => (Some("name"), Some("value")),
            Choice::Header(Some(_)) => (None, Some("value")),
            Choice::Configured(SignInMethod::OAuth(_)) => (None, None),
            Choice::Advertised(SignInMethod::OAuth(_)) => (Some("client"), Some("secret")),
            Choice::Basic | Choice::Configured(_) | Choice::Advertised(_) => {
                (Some("user"), Some("password"))
            }
        }
    }

    /// Where the secret goes. By going on, the user confirms it.
    pub fn destination(&self) -> Vec<Para> {
        let Some(method) = self.method() else {
            return Vec::new();
        };
        let url = method.url();
        let text = match (self, method) {
            (Choice::Configured(_), SignInMethod::OAuth(_)) => format!("Signs in at {url}"),
            (_, SignInMethod::OAuth(_)) => {
                format!("Signs in at {url} with a client's ID and its secret, if it has one.")
            }
            _ => format!("The password is posted to {url}"),
        };
        let warning = unencrypted(url).map(|warning| Para::new(Tone::Warning, warning));
        [Para::text(text)].into_iter().chain(warning).collect()
    }

    /// `None` while something is missing.
    pub fn proof(&self, name: &str, secret: &str) -> Result<Option<Proof>, Error> {
        let credentials = match self {
            Choice::Token if secret.trim().is_empty() => return Ok(None),
            Choice::Token => Credentials::bearer(secret),
            Choice::Basic => Credentials::basic(name, secret),
            Choice::Header(given) => {
                Credentials::header(given.as_deref().unwrap_or(name), secret.trim())?
            }
            // The user is here because the kept tokens will not do, or to be someone else.
            Choice::Configured(SignInMethod::OAuth(oauth)) => {
                return Ok(Some(Proof::SignIn(oauth.clone().afresh().into())));
            }
            Choice::Configured(method) | Choice::Advertised(method) => {
                return Ok(completed(method, name, secret).map(Proof::SignIn));
            }
        };
        Ok(Some(Proof::Credentials(credentials)))
    }
}

fn completed(method: &SignInMethod, name: &str, secret: &str) -> Option<SignInMethod> {
    match method.clone() {
        _ if name.is_empty() => None,
        SignInMethod::Login(login) => Some(login.user(name, secret).into()),
        SignInMethod::OAuth(oauth) if secret.is_empty() => Some(oauth.client_id(name).into()),
        SignInMethod::OAuth(oauth) => Some(oauth.client_id(name).client_secret(secret).into()),
        _ => None,
    }
}
