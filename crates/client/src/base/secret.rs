//! What counts as a secret, for forms, history, drafts and logs alike.

pub(crate) fn is_secret_name(name: &str) -> bool {
    let letters = name.to_lowercase().replace(['_', '-'], "").replace("secretar", "");
    let is_in = |words: &[&str]| words.iter().any(|word| letters.contains(word));
    let ends_in = |words: &[&str]| words.iter().any(|word| letters.ends_with(word));
    is_in(&["password", "passwd", "passphrase", "passcode", "secret", "accesscode"])
        || ends_in(&["token", "apikey", "privatekey", "authorization", "pwd"])
        || ["pass", "pin"].contains(&letters.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_only_look_secret_are_not() {
        for name in ["plainPassword", "client_secret", "X-Api-Key", "refreshToken", "PIN"] {
            assert!(is_secret_name(name), "{name}");
        }
        for name in ["secretary", "passenger", "tokens", "shipping"] {
            assert!(!is_secret_name(name), "{name}");
        }
    }
}
