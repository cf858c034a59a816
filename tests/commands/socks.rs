//! SOCKS proxies, against a small SOCKS5 server (RFC 1928 and 1929).

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::json;

use crate::support::{Reply, Server};
use crate::user::User;

const VERSION: u8 = 5;
const USER_AND_PASSWORD: u8 = 2;
const HOST_NAME: u8 = 3;
const HOST_UNREACHABLE: u8 = 4;

/// Whatever host it is asked for, it connects to one server on loopback, or refuses.
struct Proxy {
    address: String,
    /// `user:password@host:port` for each connection.
    asked: Arc<Mutex<Vec<String>>>,
}

impl Proxy {
    fn start(server: Option<&Server>) -> Proxy {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Proxy {
            address: listener.local_addr().unwrap().to_string(),
            asked: Arc::default(),
        };
        let upstream = server.map(|server| server.origin().replace("http://", ""));
        let asked = proxy.asked.clone();
        thread::spawn(move || {
            for mut client in listener.incoming().flatten() {
                asked.lock().unwrap().push(handshake(&mut client).unwrap());
                let status = if upstream.is_some() {
                    0
                } else {
                    HOST_UNREACHABLE
                };
                client
                    .write_all(&[VERSION, status, 0, 1, 0, 0, 0, 0, 0, 0])
                    .unwrap();
                if let Some(upstream) = &upstream {
                    let server = TcpStream::connect(upstream).unwrap();
                    relay(&client, &server);
                    relay(&server, &client);
                }
            }
        });
        proxy
    }
}

fn read<const N: usize>(client: &mut TcpStream) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    client.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// A length, and so many bytes.
fn read_counted(client: &mut TcpStream) -> io::Result<String> {
    let [length] = read(client)?;
    let mut text = String::new();
    client.take(length.into()).read_to_string(&mut text)?;
    Ok(text)
}

fn handshake(client: &mut TcpStream) -> io::Result<String> {
    assert_eq!(read(client)?, [VERSION]);
    let mut login = String::new();
    if read_counted(client)?
        .as_bytes()
        .contains(&USER_AND_PASSWORD)
    {
        client.write_all(&[VERSION, USER_AND_PASSWORD])?;
        assert_eq!(read(client)?, [1]);
        login = format!("{}:{}@", read_counted(client)?, read_counted(client)?);
        client.write_all(&[1, 0])?;
    } else {
        client.write_all(&[VERSION, 0])?;
    }
    let host = match read(client)? {
        [VERSION, 1, 0, HOST_NAME] => read_counted(client)?,
        _ => Ipv4Addr::from(read::<4>(client)?).to_string(),
    };
    let port = u16::from_be_bytes(read(client)?);
    Ok(format!("{login}{host}:{port}"))
}

fn relay(from: &TcpStream, to: &TcpStream) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    thread::spawn(move || {
        let _ = io::copy(&mut from, &mut to);
        to.shutdown(Shutdown::Write)
    });
}

#[test]
fn reads_and_writes_go_through_it_except_to_loopback() {
    let server = Server::start();
    let note = json!({"@id": "/a", "operation": {"method": "DELETE"}});
    server
        .on("GET /a", Reply::hydra(note))
        .on("DELETE /a", Reply::empty(204));
    for (variable, login) in [("all_proxy", ""), ("http_proxy", "ida:pw@")] {
        let proxy = Proxy::start(Some(&server));
        let user =
            User::new().with_variable(variable, &format!("socks5h://{login}{}", proxy.address));
        user.run(&["show", &server.url("/a")]).exits(0);
        assert!(proxy.asked.lock().unwrap().is_empty());

        // The name is reserved, and only the proxy ever sees it.
        user.run(&["invoke", "http://api.invalid:81/a", "DELETE"])
            .exits(0);
        assert_eq!(
            proxy.asked.lock().unwrap().last(),
            Some(&format!("{login}api.invalid:81"))
        );
        let sent = server.last("DELETE /a");
        assert_eq!(
            (sent.header("host"), sent.header("proxy-authorization")),
            (Some("api.invalid:81"), None)
        );
        server.forget_requests();
    }
}

#[test]
fn a_refusal_is_blamed_on_the_proxy_and_shows_no_password() {
    let proxy = Proxy::start(None);
    let user = User::new().with_variable(
        "all_proxy",
        &format!("socks5h://ida:hunter2@{}", proxy.address),
    );
    let run = user
        .run(&["show", "https://api.invalid/a", "-v"])
        .exits(1)
        .tells("the proxy did not connect to it");
    assert!(!run.err.contains("hunter2"), "{run:?}");
    assert_eq!(
        *proxy.asked.lock().unwrap(),
        ["ida:hunter2@api.invalid:443"]
    );
}
