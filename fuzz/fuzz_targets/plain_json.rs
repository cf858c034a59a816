//! A body that is served as mere JSON: telling its format, lists and their envelopes, and lists of options.

#![no_main]

use hydra_ld_client::fuzzing;

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    hydra_tui_fuzz::browse("application/json", body);
    for media_type in ["application/json", "text/csv"] {
        let headers = vec![("content-type".to_owned(), media_type.to_owned())];
        fuzzing::options(&fuzzing::response(hydra_tui_fuzz::base(), headers, body));
    }
});
