//! What keeps a client that acts for somebody else from going elsewhere, and from giving its credentials away.

use base64::prelude::{BASE64_STANDARD, Engine};
use url::Url;

use super::transport::TransportState;
use crate::{Error, base::secret::is_secret_header};

const MASK: &str = "***";
/// A shorter secret could turn up in other text by chance.
const DISTINCT_LENGTH: usize = 8;

impl TransportState {
    /// Refuses a URL that a confined client may not ask for.
    pub(super) fn check_confinement(&self, url: &Url) -> Result<(), Error> {
        let home = self.identity.home();
        if !self.network.is_confined || url.origin() == *home {
            return Ok(());
        }
        let home = home.ascii_serialization();
        Err(Error::HeldBack {
            reason: format!("{url} is not on the entry point's origin, {home}"),
        })
    }
}

/// The secrets that a client sends, for taking them out of text that may quote them.
#[derive(Clone)]
pub struct CredentialMask(Vec<String>);

impl std::fmt::Debug for CredentialMask {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CredentialMask").finish_non_exhaustive()
    }
}

impl CredentialMask {
    /// `headers` are the secret ones of a request, and `parameters` the secret values of its query.
    pub(crate) fn new(headers: &[(String, String)], parameters: Vec<String>) -> CredentialMask {
        let mut secrets = parameters;
        for (name, value) in headers {
            if name.eq_ignore_ascii_case("cookie") {
                // A short cookie is a setting, such as a language.
                let values = value.split(';').filter_map(|pair| pair.split_once('='));
                let values = values.map(|(_, value)| value.trim().trim_matches('"').to_owned());
                secrets.extend(values.filter(|value| value.len() >= DISTINCT_LENGTH));
                continue;
            }
            // So is a short value of a header such as `X-Version`.
            if value.len() < DISTINCT_LENGTH && !is_secret_header(name) {
                continue;
            }
            secrets.push(value.clone());
            let Some((scheme, proof)) = value.split_once(' ') else {
                continue;
            };
            secrets.push(proof.trim().to_owned());
            if scheme.eq_ignore_ascii_case("basic")
                && let Ok(Ok(pair)) = BASE64_STANDARD.decode(proof.trim()).map(String::from_utf8)
                && let Some((user, password)) = pair.split_once(':')
            {
                // Some APIs take their key as the user, with no password.
                secrets.push(if password.is_empty() { user } else { password }.to_owned());
                secrets.push(pair);
            }
        }
        let encoded =
            |secret: &String| url::form_urlencoded::byte_serialize(secret.as_bytes()).collect();
        let in_urls: Vec<String> = secrets.iter().map(encoded).collect();
        secrets.extend(in_urls);
        secrets.retain(|secret| !secret.is_empty());
        // A secret may be a part of a longer one.
        secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
        CredentialMask(secrets)
    }

    /// `text` with `***` for each secret. One of fewer than eight bytes is hidden only where it is a whole word.
    pub fn apply(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for secret in &self.0 {
            if secret.len() >= DISTINCT_LENGTH {
                text = text.replace(secret, MASK);
            } else {
                let words: Vec<&str> = text.split(' ').collect();
                let words = words
                    .iter()
                    .map(|word| if word == secret { MASK } else { word });
                text = words.collect::<Vec<_>>().join(" ");
            }
        }
        text
    }
}
