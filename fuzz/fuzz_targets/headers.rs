//! Header values: `Link`, dates, lists, file names, and the masking of secrets in them.

#![no_main]

use hydra_ld_client::{fuzzing, mask_secrets};
use hydra_tui_fuzz::base;

const NAMES: [&str; 7] = [
    "link",
    "retry-after",
    "sunset",
    "deprecation",
    "allow",
    "content-disposition",
    "content-type",
];

libfuzzer_sys::fuzz_target!(|value: &str| {
    let headers = NAMES.map(|name| (name.to_owned(), value.to_owned()));
    let response = fuzzing::response(
        base().join(value).unwrap_or_else(|_| base()),
        headers.into(),
        b"",
    );
    let _ = (
        response.retry_after(),
        response.retry_delay(),
        response.sunset(),
        response.sunset_at(),
        response.deprecation(),
        response.header_list("allow"),
    );

    for (target, relations) in fuzzing::links(&response) {
        assert!(
            value.contains(&target) && !target.contains(['<', '>']),
            "{target:?}"
        );
        assert!(relations.iter().all(|relation| !relation.is_empty()));
    }

    let masked = mask_secrets(&format!("{value} /a?pin=hidden"));
    assert!(masked.ends_with(" /a?pin=***"), "{masked:?}");

    let name = response.suggested_file_name();
    assert!(
        (1..=255).contains(&name.len()) && !name.starts_with(['.', '-']),
        "{name:?}"
    );
    assert!(
        !name.contains(|each: char| each.is_control() || "/\\\u{202e}".contains(each)),
        "{name:?}"
    );
});
