//! Bytes to text, and that text as HTML and as a netrc file. The first line is the `Content-Type`.

#![no_main]

use hydra_ld_client::fuzzing;
use hydra_tui_fuzz::base;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(2, |byte| *byte == b'\n');
    let content_type = String::from_utf8_lossy(parts.next().unwrap_or_default()).into_owned();
    let body = parts.next().unwrap_or_default();
    let is_labelled = content_type.contains('=');
    let response = fuzzing::response(
        base(),
        vec![("content-type".to_owned(), content_type)],
        body,
    );
    let decoded = fuzzing::decode(&response);

    if let Some(plain) = str::from_utf8(body)
        .ok()
        .filter(|text| !is_labelled && !text.contains('\0'))
    {
        assert_eq!(
            decoded.as_deref(),
            Some(plain.strip_prefix('\u{feff}').unwrap_or(plain))
        );
    }
    if let Some(text) = decoded {
        fuzzing::html(&text);
        for [_, user, password] in fuzzing::netrc(&text) {
            assert!(!user.is_empty() || !password.is_empty());
        }
    }
});
