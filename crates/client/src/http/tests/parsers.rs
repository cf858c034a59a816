//! Headers, bodies and netrc files, well-formed and arbitrary.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::http::link::{LinkHeader, parse_links};
use crate::http::netrc;

fn response(headers: &[(&str, &str)], body: &[u8]) -> Response {
    let pairs = headers
        .iter()
        .map(|&(name, value)| (name.to_owned(), value.to_owned()));
    let url = "http://localhost/books/1".parse().unwrap();
    Response::new(url, 200, pairs.collect(), body.to_vec())
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn times_are_given_as_data_in_every_form_of_date() {
    use std::time::{Duration, UNIX_EPOCH};

    let time = Some(UNIX_EPOCH + Duration::from_secs(784_111_777));
    for date in [
        "Sun, 06 Nov 1994 08:49:37 GMT",
        "Sunday, 06-Nov-94 08:49:37 GMT",
        "Sun Nov  6 08:49:37 1994",
        "@784111777",
    ] {
        let sent = ("date", "Sun, 06 Nov 1994 08:48:37 GMT");
        let answer = response(
            &[
                sent,
                ("sunset", date),
                ("deprecation", date),
                ("retry-after", date),
            ],
            b"",
        );
        assert_eq!(
            (answer.sunset_at(), answer.deprecated_at()),
            (time, time),
            "{date}"
        );
        assert_eq!(answer.retry_delay(), Some(Duration::from_secs(60)));
    }
    let delay = |value| {
        response(&[("retry-after", value)], b"")
            .retry_delay()
            .map(|delay| delay.as_secs())
    };
    assert_eq!(["120", "-1", "soon"].map(delay), [Some(120), Some(0), None]);
    assert_eq!(
        response(&[("deprecation", "true")], b"").deprecated_at(),
        None
    );
}

#[test]
fn a_link_with_an_anchor_counts_only_if_that_is_the_resource_itself() {
    let counts = |anchor: &str| {
        !response(&[("link", &format!("</doc>; {anchor}; rel=x"))], b"")
            .links()
            .is_empty()
    };
    for anchor in [
        "anchor=\"\"",
        "anchor=1",
        "anchor=\"HTTP://localhost:80/books/1#\"",
        "anchor=1; anchor=2",
    ] {
        assert!(counts(anchor), "{anchor}");
    }
    for anchor in [
        "anchor=\"#part\"",
        "Anchor=\"/books\"",
        "anchor=\"?page=2\"",
        "anchor=\"//other/books/1\"",
        "anchor=//[",
    ] {
        assert!(!counts(anchor), "{anchor}");
    }
}

#[test]
fn a_stray_byte_does_not_garble_utf8() {
    let body = ["Zoë’s caf".as_bytes(), b"\xe9"].concat();
    let decoded = crate::http::decode::decode(&body, None, None).unwrap();
    assert_eq!(decoded.text, "Zoë’s caf\u{fffd}");
    assert!(decoded.remark.is_some());
}

#[test]
fn links_keep_separators_inside_brackets_and_quotes() {
    let header = r#"</a,b;c>; title="x, <y>; \"z\""; REL="Next last";rel=no,<broken, <d>;x;rel=up;type="A/B; q=1""#;
    let links = response(&[("link", header), ("link", "<e>")], b"").links();
    let targets: Vec<_> = links.iter().map(|link| &link.target).collect();
    assert_eq!(targets, ["/a,b;c", "d", "e"]);
    assert!(links[0].has_rel("next") && links[0].has_rel("LAST") && !links[0].has_rel("no"));
    assert_eq!(links[1].media_type.as_deref(), Some("a/b"));
}

#[test]
fn lists_span_repeated_headers() {
    let response = response(&[("allow", "GET, PUT,"), ("allow", r#"a;b="c,d""#)], b"");
    assert_eq!(
        response.header_list("Allow"),
        ["GET", "PUT", r#"a;b="c,d""#]
    );
}

#[test]
fn bodies_are_decoded_by_their_bytes_and_then_their_label() {
    let decode = |label, body| response(&[("content-type", label)], body).decode();
    let cases: [(&str, &[u8], &str, bool); 6] = [
        ("A/B; Charset=\"ISO-8859-1\"", b"Zo\xeb", "Zoë", false),
        ("a/b; charset=shift_jis", b"\x96\x7b", "本", false),
        ("a/b; charset=iso-8859-1", "Zoë".as_bytes(), "Zoë", true),
        ("a/b; charset=utf-8", b"Zo\xeb", "Zo\u{fffd}", true),
        ("a/b", b"Zo\xeb \x80", "Zoë €", true),
        ("a/b", b"", "", false),
    ];
    for (label, body, text, remarked) in cases {
        let decoded = decode(label, body).unwrap();
        assert_eq!(
            (decoded.text.as_str(), decoded.remark.is_some()),
            (text, remarked)
        );
    }
    assert_eq!(decode("text/plain", b"\x89PNG\r\n\x1a\n\0\0"), None);
    assert_eq!(decode("image/jpeg", b"\xff\xd8\xff\xe0"), None);
}

#[test]
fn announced_times_are_put_into_words() {
    let date = ("date", "Wed, 01 Jan 2020 12:00:00 GMT");
    let retry = |value| {
        response(&[date, ("retry-after", value)], b"")
            .retry_after()
            .unwrap()
    };
    assert_eq!(retry("120"), "in 120 seconds");
    assert_eq!(retry("Wed, 01 Jan 2020 15:00:00 GMT"), "in 3 hours");
    assert_eq!(retry("Wed, 01 Jan 2020 11:00:00 GMT"), "now");

    let old = response(
        &[
            ("sunset", "Fri, 01 Jan 2900 00:00:00 GMT"),
            ("deprecation", "@0"),
        ],
        b"",
    );
    assert_mentions(old.sunset().unwrap(), &["will be", "2900-01-01"]);
    assert_mentions(old.deprecation().unwrap(), &["since 1970-01-01"]);
}

#[test]
fn file_names_come_from_the_header_or_the_url() {
    for (disposition, name) in [
        ("inline", "1.jsonld"),
        ("attachment; filename=\"a; b.pdf\"", "a_ b.pdf"),
        (
            "attachment; filename=x; filename*=UTF-8''Zo%C3%AB%E2%80%AE.txt",
            "Zoë_.txt",
        ),
        ("attachment; filename=\"../../.profile\"", "profile.jsonld"),
        ("attachment; filename=..", "1.jsonld"),
    ] {
        let headers = [
            ("content-disposition", disposition),
            ("content-type", "application/ld+json"),
        ];
        assert_eq!(response(&headers, b"").suggested_file_name(), name);
    }
}

#[test]
fn netrc_skips_comments_macros_and_the_default() {
    let text = "# machine no login no\nmachine a login ida password #1\nmacdef init\n\
                machine no login no\n\nmachine b account x password p\ndefault login no password no";
    let logins = netrc::parse(text);
    let found = logins
        .iter()
        .map(|each| [&each.machine, &each.user, &each.password]);
    assert_eq!(
        found.collect::<Vec<_>>(),
        [["a", "ida", "#1"], ["b", "", "p"]]
    );
}

fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn links_survive_being_written(parts in vec(("[a-z,;=\"/]*", vec("[a-z:#,;]+", 0..3), ".*"), 0..4)) {
        let written: Vec<_> = parts
            .iter()
            .map(|(target, rels, title)| {
                format!("<{target}>; title={}; rel={}", quote(title), quote(&rels.join(" ")))
            })
            .collect();
        let links = parts.into_iter().map(|(target, rels, _)| LinkHeader { target, rels, media_type: None, anchor: None });
        prop_assert_eq!(parse_links(&written.join(",")), links.collect::<Vec<_>>());
    }

    #[test]
    fn any_header_gives_only_links_that_are_in_it(header in "([<>;,=\"\\\\ é]|rel|type){0,40}") {
        prop_assert!(parse_links(&header).iter().all(|link| header.contains(&link.target)));
    }

    #[test]
    fn netrc_reads_any_quoted_password_before_any_noise(
        password in ".+",
        noise in "(machine|login|macdef|default|[ \n#\"\\\\é]){0,30}",
    ) {
        let logins = netrc::parse(&format!("machine a password {} default {noise}", quote(&password)));
        prop_assert_eq!(&logins[0].password, &password);
    }

    #[test]
    fn json_survives_every_unicode_encoding(content in "\\PC*", mark in "\u{feff}?") {
        let text = format!("[\"{content}\"]");
        let marked = format!("{mark}{text}");
        for body in [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into()] {
            let decoded = response(&[], &body).decode().unwrap();
            prop_assert_eq!((&decoded.text, decoded.remark), (&text, None));
        }
    }

    #[test]
    fn any_body_is_binary_or_text_without_zeros(
        body in vec(any::<u8>(), 0..24),
        label in "a/b(;charset=(utf-8|utf-16|latin1|gbk|iso-2022-kr|x))?",
    ) {
        let decoded = response(&[("content-type", &label)], &body).decode();
        prop_assert!(decoded.is_none_or(|decoded| !decoded.text.contains('\0')));
    }

    #[test]
    fn any_offered_file_name_is_made_safe(offered in "(filename\\*?=(utf-8'')?)([./\\\\\"\u{202e}\u{1b}-]|%0A|.){0,300}") {
        let name = response(&[("content-disposition", &offered)], b"").suggested_file_name();
        prop_assert!(!name.is_empty() && name.len() < 255 && !name.starts_with(['.', '-']));
        let is_unsafe = |each: char| each.is_control() || "/\\\u{202e}".contains(each);
        prop_assert!(!name.contains(is_unsafe));
    }
}
