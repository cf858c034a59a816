//! Turtle and its kin: the surveys, the reader, and the writers, whose text must read back as the same statements.

#![no_main]

use hydra_ld_client::fuzzing;
use hydra_tui_fuzz::{BASE, browse};

libfuzzer_sys::fuzz_target!(|text: &str| {
    assert_eq!(fuzzing::rdf_round_trip(text, BASE), Ok(()));
    for media_type in [
        "application/trig",
        "application/n-quads",
        "application/rdf+xml",
    ] {
        browse(media_type, text.as_bytes());
    }
});
