//! What counts as this computer.
//!
//! One rule decides both that a request passes no proxy and that credentials may travel
//! unencrypted without a warning. With two rules, a token could reach a proxy unannounced.

use std::net::IpAddr;

use url::{Host, Url};

/// Whether requests to this URL stay on this computer.
///
/// That holds for loopback addresses, for `0.0.0.0` and `[::]`, which servers print as their own,
/// and for `localhost` and the names under it (RFC 6761). The client reaches these without a proxy
/// and without asking a name server.
pub fn is_loopback(url: &Url) -> bool {
    let address = match url.host() {
        Some(Host::Ipv4(address)) => IpAddr::V4(address),
        Some(Host::Ipv6(address)) => address.to_canonical(),
        Some(Host::Domain(name)) => {
            let name = name.strip_suffix('.').unwrap_or(name);
            return name == "localhost" || name.ends_with(".localhost");
        }
        None => return false,
    };
    address.is_loopback() || address.is_unspecified()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_this_computer_is_loopback() {
        let holds = |host: &str| is_loopback(&format!("http://{host}/").parse().unwrap());
        for host in [
            "LocalHost",
            "api.localhost.",
            "127.8.0.1",
            "0.0.0.0",
            "[::1]",
            "[::]",
            "[::ffff:127.0.0.1]",
        ] {
            assert!(holds(host), "{host}");
        }
        for host in [
            "localhost.example",
            "notlocalhost",
            "127.0.0.1.example",
            "192.0.2.1",
            "[::ffff:192.0.2.1]",
        ] {
            assert!(!holds(host), "{host}");
        }
    }
}
