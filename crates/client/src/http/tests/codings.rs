use std::io::Write;

use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};

use super::server::{Server, reply};
use super::*;

const TEXT: &[u8] = &[b'x'; 8192];

/// `data` packed in each of the space-separated `formats` in turn.
fn pack(formats: &str, data: &[u8]) -> Vec<u8> {
    let mut data = data.to_vec();
    for format in formats.split_whitespace() {
        let mut packed = Vec::new();
        let mut encoder: Box<dyn Write> = match format {
            "gzip" => Box::new(GzEncoder::new(&mut packed, Default::default())),
            "zlib" => Box::new(ZlibEncoder::new(&mut packed, Default::default())),
            "raw" => Box::new(DeflateEncoder::new(&mut packed, Default::default())),
            _ => Box::new(brotli::CompressorWriter::new(&mut packed, 4096, 1, 20)),
        };
        encoder.write_all(&data).unwrap();
        drop(encoder);
        data = packed;
    }
    data
}

/// Fetches `body`, served with one `Content-Encoding` header for each of `labels`.
async fn fetch(labels: &[&'static str], body: Vec<u8>, max_size: u64) -> Result<Response, Error> {
    let headers: Vec<_> = labels
        .iter()
        .map(|label| ("Content-Encoding", *label))
        .collect();
    let server = Server::start(move |_| reply(200, &headers, &body)).await;
    let outcome = visit(&server.url("/"), &Network::default().max_size(max_size)).await;
    assert_eq!(
        server.last().header("accept-encoding"),
        Some("gzip,deflate,br")
    );
    outcome
}

#[tokio::test]
async fn every_spelling_and_list_of_codings_is_decoded_within_the_limit() {
    for (labels, formats) in [
        (&[][..], ""),
        (&["identity"], ""),
        (&["UTF-8"], ""),
        (&["gzip"], ""),
        (&["gzip"], "gzip"),
        (&["X-Gzip"], "gzip"),
        (&["Deflate"], "zlib"),
        (&["deflate"], "raw"),
        (&["BR"], "brotli"),
        (&["deflate , identity,gzip"], "zlib gzip"),
        (&["br", "gzip"], "brotli gzip"),
    ] {
        let fits = fetch(labels, pack(formats, TEXT), 8192).await.unwrap();
        assert_eq!(fits.body(), TEXT, "{labels:?}");
        assert!(formats.is_empty() || fits.header("content-encoding").is_none());
        let error = fetch(labels, pack(formats, TEXT), 4096).await.unwrap_err();
        assert_mentions(error, &["limit", "4 KiB"]);
    }
}

#[tokio::test]
async fn all_members_of_a_gzip_body_are_read_and_counted() {
    let members = [
        pack("gzip", b"one "),
        pack("gzip", b""),
        pack("gzip", b"two"),
        b"\r\n".to_vec(),
    ]
    .concat();
    assert_eq!(
        fetch(&["gzip"], members.clone(), 7).await.unwrap().body(),
        b"one two"
    );
    assert!(matches!(
        fetch(&["gzip"], members, 6).await,
        Err(Error::Limit { .. })
    ));
}

#[tokio::test]
async fn a_body_that_is_cut_short_is_an_error_but_none_at_all_is_not() {
    let text: String = (0..5000).map(|number| number.to_string()).collect();
    for (label, format) in [
        ("gzip", "gzip"),
        ("deflate", "zlib"),
        ("deflate", "raw"),
        ("br", "brotli"),
    ] {
        let mut packed = pack(format, text.as_bytes());
        packed.truncate(packed.len() / 2);
        assert_mentions(
            fetch(&[label], packed, 1 << 20).await.unwrap_err(),
            &["the body is damaged"],
        );
        assert_eq!(fetch(&[label], Vec::new(), 1).await.unwrap().body(), b"");
    }
}

#[tokio::test]
async fn layers_that_unpack_to_nothing_are_limited_too() {
    let empty_members = pack("gzip", b"").repeat(10_000);
    let outcome = fetch(&["gzip, br"], pack("brotli", &empty_members), 1024).await;
    assert!(matches!(outcome, Err(Error::Limit { .. })), "{outcome:?}");
    let tower = fetch(&["gzip"; 6], pack(&"gzip ".repeat(6), b"x"), 1024).await;
    assert_mentions(tower.unwrap_err(), &["more than 5 content codings"]);
}
