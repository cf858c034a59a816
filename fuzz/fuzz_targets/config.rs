//! Sizes, addresses, language tags and headers, as in the config file and on the command line.

#![no_main]

use hydra_tui::config::{check_header, language_tag, parse_address, parse_size};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = parse_size(text);
    if let Ok(tag) = language_tag(text) {
        assert_eq!(language_tag(&tag).ok(), Some(tag));
    }
    if let Some(Ok((name, value))) = text
        .split_once(':')
        .map(|(name, value)| check_header(name, value))
    {
        assert!(!name.contains(['\r', '\n']) && !value.contains(['\r', '\n']));
    }
    for base in [None, Some(hydra_tui_fuzz::base())] {
        if let Ok(url) = parse_address(text, base.as_ref()) {
            assert!(["http", "https", "file"].contains(&url.scheme()), "{url}");
        }
    }
});
