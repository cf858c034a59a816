use url::Url;

use super::*;
use crate::config::address::parse_address_in;

#[test]
fn a_missing_scheme_follows_from_the_host_and_port() {
    for (text, url) in [
        (" HTTP://example.org/a ", "http://example.org/a"),
        (
            "example.org/a?next=http://b",
            "https://example.org/a?next=http://b",
        ),
        ("example.org:443", "https://example.org/"),
        ("example.org:80", "http://example.org/"),
        ("api:8443/x", "http://api:8443/x"),
        (":8080/x", "http://localhost:8080/x"),
        ("localhost", "http://localhost/"),
        ("localhost:443", "https://localhost/"),
        ("[::1]/x", "http://[::1]/x"),
        ("ida:123@example.org", "https://ida:123@example.org/"),
    ] {
        assert_eq!(parse_address(text, None).unwrap().as_str(), url);
    }
}

#[test]
fn a_path_lies_under_the_base_and_a_host_does_not() {
    let base = Url::parse("https://example.org/api").unwrap();
    for (text, url) in [
        ("books/1", "https://example.org/api/books/1"),
        ("/books", "https://example.org/books"),
        ("?page=2", "https://example.org/api?page=2"),
        ("docs.jsonld", "https://example.org/api/docs.jsonld"),
        ("v1.2/a", "https://example.org/api/v1.2/a"),
        ("books:search", "https://example.org/api/books:search"),
        ("example.net/a", "https://example.net/a"),
        (":8080", "http://localhost:8080/"),
    ] {
        assert_eq!(parse_address(text, Some(&base)).unwrap().as_str(), url);
    }
}

#[test]
fn an_existing_file_is_opened_as_one() {
    let (dir, _) = home();
    let file = dir.path().join("a #1.org");
    save(&file, "{}");
    let url = parse_address_in("a #1.org", None, dir.path()).unwrap();
    assert_eq!(url.to_file_path().unwrap(), file);
}

#[test]
fn what_is_no_address_is_refused_without_its_password() {
    for (text, cause) in [
        ("", "empty"),
        ("missing.jsonld", "no such file"),
        ("./missing", "no such file"),
        ("ftp://ida:s3cret@example.org", "only http"),
        ("ida:s3cret@example.org:port", "port"),
    ] {
        let message = parse_address(text, None).unwrap_err().to_string();
        assert!(
            message.contains(cause) && !message.contains("s3cret"),
            "{message}"
        );
    }
}
