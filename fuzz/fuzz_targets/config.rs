//! Sizes, addresses, language tags and headers, as in the config file and on the command line.

#![no_main]

// Taken by path, since depending on the program would instrument its whole terminal interface.
#[path = "../../src/config/address.rs"]
mod address;
#[path = "../../src/config/values.rs"]
mod values;

use std::path::{Path, PathBuf};

/// No file has an empty path, so an input cannot make `address` look at the disk.
fn expand_path(_text: &str, _dir: &Path) -> PathBuf {
    PathBuf::new()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = values::parse_size(text);
    if let Ok(tag) = values::language_tag(text) {
        assert_eq!(values::language_tag(&tag).ok(), Some(tag));
    }
    if let Some(Ok((name, value))) = text
        .split_once(':')
        .map(|(name, value)| values::check_header(name, value))
    {
        assert!(!name.contains(['\r', '\n']) && !value.contains(['\r', '\n']));
    }
    for base in [None, Some(hydra_tui_fuzz::base())] {
        if let Ok(url) = address::parse_address(text, base.as_ref()) {
            assert!(["http", "https", "file"].contains(&url.scheme()), "{url}");
        }
    }
});
