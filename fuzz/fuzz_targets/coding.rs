//! A `Content-Encoding` on the first line, and a packed body after it.

#![no_main]

use hydra_ld_client::fuzzing;

const MAX_SIZE: u64 = 1 << 16;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(2, |&byte| byte == b'\n');
    if let (Some(codings), Some(packed)) = (parts.next(), parts.next())
        && let Some(body) = fuzzing::unpack(codings, packed, MAX_SIZE)
    {
        assert!(body.len() as u64 <= MAX_SIZE);
    }
});
