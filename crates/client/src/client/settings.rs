//! How a client is set up.

use url::Url;

use crate::{form::BodyStyle, http::Network};

/// The options of a [`Client`](super::Client). The default needs nothing and stores nothing.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub(super) network: Network,
    pub(super) context: Option<Url>,
    pub(super) documentation: Option<Url>,
    pub(super) body_style: Option<BodyStyle>,
    pub(super) languages: Vec<String>,
}

impl Settings {
    /// Credentials, TLS, limits and the cache.
    #[must_use]
    pub fn network(self, network: Network) -> Settings {
        Settings { network, ..self }
    }

    /// A context, remote or local, for the answers of an API that has none.
    #[must_use]
    pub fn context(self, context: Option<Url>) -> Settings {
        Settings { context, ..self }
    }

    /// Documentation, remote or local, to use in place of what the API links to.
    #[must_use]
    pub fn documentation(self, documentation: Option<Url>) -> Settings {
        Settings {
            documentation,
            ..self
        }
    }

    /// How to write JSON bodies. Without one, the style is chosen for the server.
    #[must_use]
    pub fn body_style(self, body_style: Option<BodyStyle>) -> Settings {
        Settings { body_style, ..self }
    }

    /// The BCP 47 tags by which titles are chosen, the most wanted first.
    #[must_use]
    pub fn languages(self, languages: Vec<String>) -> Settings {
        Settings { languages, ..self }
    }
}
