//! What counts as a secret, for forms, history, drafts and logs alike.
//!
//! Only a name can tell, so every rule here errs towards hiding. Headers and URL parameters have
//! some names of their own, which in a form would be ordinary data.

use percent_encoding::percent_decode_str;

const MASK: &str = "***";

/// Whether a field, a parameter or a header of this name holds a secret.
pub fn is_secret_name(name: &str) -> bool {
    let words = words_of(name);
    let letters = words.concat().replace("secretar", "");
    let has_part = |parts: &[&str]| parts.iter().any(|part| letters.contains(part));
    let ends_in = |parts: &[&str]| parts.iter().any(|part| letters.ends_with(part));
    // These are too short to look for inside a word: "shipping" holds no PIN.
    let is_short_secret = |word: &String| {
        matches!(
            word.as_str(),
            "pin" | "pincode" | "pwd" | "otp" | "jwt" | "cvc" | "cvv"
        )
    };
    has_part(&[
        "password",
        "passwd",
        "passphrase",
        "passcode",
        "secret",
        "accesscode",
    ]) || ends_in(&[
        "token",
        "apikey",
        "accesskey",
        "privatekey",
        "authorization",
        "pwd",
    ]) || words.iter().any(is_short_secret)
        || is_qualified(&letters, "pass")
        || is_qualified(&letters, "pin")
}

/// Whether a header of this name holds a secret, whoever sends it.
pub(crate) fn is_secret_header(name: &str) -> bool {
    let words = words_of(name);
    let has_word = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
    if has_word(&["surrogate", "idempotency"])
        || name.eq_ignore_ascii_case("access-control-allow-credentials")
    {
        return false;
    }
    // A header's name has a prefix, as in `X-Tenant-Key`. In a query, `sort_key` is no secret.
    let last = words
        .iter()
        .rfind(|word| !word.is_empty())
        .map_or("", String::as_str);
    is_secret_parameter(name)
        || is_secret_parameter(last)
        || ["session", "cookie"]
            .iter()
            .any(|part| words.concat().contains(part))
}

/// Whether a parameter of a URL holds a secret. Each of these names is one in a header too.
pub(crate) fn is_secret_parameter(name: &str) -> bool {
    let letters = words_of(name).concat();
    let parts = [
        "accesskey",
        "apikey",
        "authentication",
        "authorization",
        "clientassertion",
        "codeverifier",
        "credential",
        "samlresponse",
        "sessid",
        "sessionid",
        "signature",
        "token",
    ];
    is_secret_name(name)
        || parts.iter().any(|part| letters.contains(part))
        || matches!(
            letters.as_str(),
            "auth" | "cookie" | "key" | "session" | "sid" | "sig"
        )
}

/// Whether `letters` is `word`, alone or as in "newpass". A boarding pass is no secret.
fn is_qualified(letters: &str, word: &str) -> bool {
    let qualifier = letters
        .strip_suffix(word)
        .or_else(|| letters.strip_prefix(word));
    matches!(
        qualifier,
        Some("" | "new" | "old" | "current" | "confirm" | "repeat" | "user")
    )
}

/// The words of a name in lower case: `user[newPINCode2]` has user, new, pin and code.
fn words_of(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for run in name.split(|character: char| !character.is_alphabetic()) {
        let mut word = String::new();
        let mut follows_lower_case = false;
        let mut letters = run.chars().peekable();
        while let Some(letter) = letters.next() {
            let precedes_lower_case = letters.peek().is_some_and(|next| next.is_lowercase());
            if letter.is_uppercase() && (follows_lower_case || precedes_lower_case) {
                words.push(std::mem::take(&mut word));
            }
            word.extend(letter.to_lowercase());
            follows_lower_case = letter.is_lowercase();
        }
        words.push(word);
    }
    words
}

/// Hides the secrets in a URL, or in every URL of a text: userinfo, and the values of parameters
/// with names such as `password`, `pin` or `access_token`. All else is left as it is.
///
/// ```
/// let masked = hydra_ld_client::mask_secrets("https://ida:pw@example.org/?page=2&pwd=x");
/// assert_eq!(masked, "https://***@example.org/?page=2&pwd=***");
/// ```
pub fn mask_secrets(text: &str) -> String {
    mask_parameters(&mask_userinfo(text), |name, value| {
        // A parameter such as `next` can hold a whole URL.
        is_secret_parameter(name)
            || mask_parameters(&mask_userinfo(value), |name, _| is_secret_parameter(name)) != value
    })
}

fn mask_userinfo(text: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("//") {
        masked.extend([before, "//"]);
        rest = after;
        // A URL may lack its scheme, but two slashes inside a path start no host.
        let starts_host = before
            .chars()
            .next_back()
            .is_none_or(|last| last.is_whitespace() || ":<\"=".contains(last));
        if starts_host && let Some(at) = up_to(rest, &['/', '?', '#']).rfind('@') {
            masked.push_str(MASK);
            rest = &rest[at..];
        }
    }
    masked + rest
}

/// Masks each `name=value` for which `is_secret` holds. It gets both percent-decoded.
fn mask_parameters(text: &str, is_secret: impl Fn(&str, &str) -> bool) -> String {
    const SEPARATORS: &[char] = &['?', '&', '#', ';'];
    let decoded = |part| percent_decode_str(part).decode_utf8_lossy();
    let mut masked = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(separator) = rest.find(SEPARATORS) {
        masked.push_str(&rest[..=separator]);
        rest = &rest[separator + 1..];
        let Some((name, value)) = up_to(rest, SEPARATORS).split_once('=') else {
            continue;
        };
        // The secret itself may hold a `?` or a `;`.
        if is_secret(&decoded(name), &decoded(value)) {
            let parameter = up_to(rest, &['&', '#']);
            if parameter.len() > name.len() + 1 {
                masked.extend([name, "=", MASK]);
                rest = &rest[parameter.len()..];
            }
        }
    }
    masked + rest
}

/// The start of `text`, as far as one of `stops` or a character that no URL has.
fn up_to<'a>(text: &'a str, stops: &[char]) -> &'a str {
    let ends = |character: char| {
        stops.contains(&character) || character.is_whitespace() || "\"<>".contains(character)
    };
    text.split(ends).next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_name_is_secret_everywhere() {
        let names = "plainPassword client_secret X-Api-Key refreshToken PIN newPin pinCode pincode card_pin \
                     oldPINCode pin2 newpin user[pwd] passwd passphrase pass newPass otp token[]";
        for name in names.split_whitespace() {
            assert!(is_secret_name(name) && is_secret_header(name), "{name}");
            assert_eq!(
                mask_secrets(&format!("/a?{name}=x&b=1")),
                format!("/a?{name}=***&b=1")
            );
        }
    }

    #[test]
    fn what_is_secret_in_a_url_is_secret_in_a_header() {
        for name in [
            "auth",
            "jwt",
            "key",
            "Access-Key",
            "credential",
            "signature",
            "session",
            "sid",
            "code_verifier",
        ] {
            assert!(
                is_secret_parameter(name) && is_secret_header(name),
                "{name}"
            );
            assert!(is_secret_header(&format!("X-Tenant-{name}")), "{name}");
        }
        for name in [
            "Surrogate-Key",
            "WWW-Authenticate",
            "Access-Control-Allow-Credentials",
            "ETag",
        ] {
            assert!(!is_secret_header(name), "{name}");
        }
        assert!(!is_secret_parameter("sort_key"));
    }

    #[test]
    fn names_that_only_look_secret_are_not() {
        let names = "secretary passenger tokens shipping spinner pinned isPinned opinion PING boardingPass \
                     mapping hotpot key session";
        for name in names.split_whitespace() {
            assert!(!is_secret_name(name), "{name}");
        }
    }

    #[test]
    fn secrets_are_masked_wherever_a_url_has_them() {
        for (text, expected) in [
            (
                "see http://a:b@c@host/x@y and //z",
                "see http://***@host/x@y and //z",
            ),
            (
                "</a?p%61ss=x?y;z&q=1>; rel=\"next\"",
                "</a?p%61ss=***&q=1>; rel=\"next\"",
            ),
            ("//a:b@host/x//y@z", "//***@host/x//y@z"),
            ("/cb#access_token=x&state=1", "/cb#access_token=***&state=1"),
            ("/a;jsessionid=x failed", "/a;jsessionid=*** failed"),
            ("/in?next=%2Fa%3Ftoken%3Dx&b=é", "/in?next=***&b=é"),
            ("/in?next=/a?key=x", "/in?next=/a?key=***"),
            (
                "/a?token=&shipping=1&q=%2Fb%3Fc%3Dd",
                "/a?token=&shipping=1&q=%2Fb%3Fc%3Dd",
            ),
        ] {
            assert_eq!(mask_secrets(text), expected);
        }
    }
}
