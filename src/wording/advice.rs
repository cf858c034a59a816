//! The options that help with what the client reports.
//!
//! The client is a library and knows no command line. Its errors also reach the user quoted inside
//! notices, warnings and the request log, where only their text is left, so advice goes by the
//! text. tests/commands/advice.rs provokes the messages, and fails when a wording drifts.

use std::fmt::Display;

/// In a message that has `lead`, the first `plain` from there on is replaced by `advised`.
struct Advice {
    lead: &'static str,
    plain: &'static str,
    advised: &'static str,
}

const ADVICE: &[Advice] = &[
    Advice {
        lead: "is on another origin, ",
        plain: "which is not trusted",
        advised: "which is not trusted (see trusted_origins in a profile)",
    },
    Advice {
        lead: "timed out: the time limit is ",
        plain: " s",
        advised: " s (--timeout)",
    },
    Advice {
        lead: "it timed out at the time limit of ",
        plain: " s",
        advised: " s (--timeout)",
    },
    Advice {
        lead: ": connecting timed out",
        plain: "timed out",
        advised: "timed out (--timeout)",
    },
    Advice {
        lead: "is over the limit of ",
        plain: "the size of a body",
        advised: "the size of a body (--max-size)",
    },
    Advice {
        lead: "is over the limit of ",
        plain: "the size of a file",
        advised: "the size of a file (--max-size)",
    },
    Advice {
        lead: "its certificate is not trusted; ",
        plain: "that issued it",
        advised: "that issued it with --cacert FILE",
    },
    Advice {
        lead: "its certificate is not trusted: ",
        plain: "(add its authority, or skip the check)",
        advised: "(--cacert FILE adds an authority, --insecure skips the check)",
    },
    Advice {
        lead: ": it asks for a client certificate",
        plain: "certificate",
        advised: "certificate; give one with --cert FILE",
    },
    Advice {
        lead: ": it refused the client certificate",
        plain: "certificate",
        advised: "certificate (--cert)",
    },
    Advice {
        lead: "its answer has neither a token",
        plain: "nor a cookie",
        advised: "nor a cookie (login.token_key in a profile says where the token is)",
    },
    Advice {
        lead: "cannot set up TLS",
        plain: "TLS",
        advised: "TLS (see --cacert and --cert)",
    },
    Advice {
        lead: "cannot use ",
        plain: " as certificate authorities:",
        advised: " (--cacert):",
    },
    Advice {
        lead: "cannot use ",
        plain: " as a client certificate:",
        advised: " (--cert):",
    },
    Advice {
        lead: "not sent: ",
        plain: "offline mode is on",
        advised: "offline mode is on (--offline)",
    },
    Advice {
        lead: "not sent: ",
        plain: "read-only mode is on",
        advised: "read-only mode is on (--read-only, or read_only in the profile)",
    },
    Advice {
        lead: "They are shown as written; ",
        plain: "a context of your own",
        advised: "--context",
    },
];

/// An error, a notice or a warning of the client, with the options that bear on it.
///
/// Applying it twice does no harm.
pub fn with_advice(message: impl Display) -> String {
    let mut message = message.to_string();
    for advice in ADVICE {
        message = advice.apply(&message);
    }
    message
}

impl Advice {
    fn apply(&self, message: &str) -> String {
        let mut advised = String::with_capacity(message.len());
        let mut rest = message;
        while let Some(lead) = rest.find(self.lead)
            && let Some(offset) = rest[lead..].find(self.plain)
        {
            let (before, place) = rest.split_at(lead + offset);
            advised.extend([before, self.advised]);
            rest = place
                .strip_prefix(self.advised)
                .unwrap_or(&place[self.plain.len()..]);
        }
        advised + rest
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use hydra_ld_client::Error;

    use super::*;

    /// The client's TLS tests hold it to these words.
    #[test]
    fn an_untrusted_certificate_names_the_options_that_help() {
        let unknown = "its certificate is not trusted; name the authority that issued it";
        assert_eq!(
            with_advice(unknown),
            format!("{unknown} with --cacert FILE")
        );
        assert_eq!(
            with_advice(
                "its certificate is not trusted: expired (add its authority, or skip the check)"
            ),
            "its certificate is not trusted: expired (--cacert FILE adds an authority, --insecure skips the check)"
        );
    }

    #[test]
    fn each_quoted_error_gets_its_advice_once() {
        let error = Error::Timeout {
            url: "/a".into(),
            after: Duration::from_millis(500),
        };
        let advised = with_advice(format!("Not loaded: {error}, {error}. So it is."));
        let each = "/a timed out: the time limit is 0.5 s (--timeout)";
        assert_eq!(advised, format!("Not loaded: {each}, {each}. So it is."));
        assert_eq!(with_advice(&advised), advised);
    }
}
