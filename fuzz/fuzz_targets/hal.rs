//! HAL with HAL-FORMS, through links, members and forms to requests.

#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    hydra_tui_fuzz::browse("application/prs.hal-forms+json", body);
});
