//! One running server with fresh data, and the program pointed at it.

use std::{
    fs::{self, File},
    net::{Ipv4Addr, TcpListener, TcpStream},
    process::{Child, Command, Output, Stdio},
    sync::{Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

use tempfile::TempDir;

use crate::report::Report;

pub const LAUNCHER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/peers/start");

/// Only so that a hung start ends. The first one includes the installation.
const GIVE_UP_AFTER: Duration = Duration::from_secs(900);

/// Held from choosing a port until the server has it, so that no two tests choose the same.
static STARTING: Mutex<()> = Mutex::new(());

/// Dropping it stops the server, and prints the server's log if the test is failing.
pub struct Peer {
    server: Child,
    origin: String,
    home: TempDir,
}

impl Peer {
    /// `host` is the name for the loopback address that the server writes into its IRIs.
    pub fn start(name: &str, host: &str, settings: &[(&str, &str)]) -> Peer {
        let _alone = STARTING.lock().unwrap_or_else(PoisonError::into_inner);
        let address = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
            .unwrap()
            .local_addr()
            .unwrap();
        let home = tempfile::tempdir().unwrap();
        let log = File::create(home.path().join("server.log")).unwrap();
        let server = Command::new("bash")
            .args([LAUNCHER, name, &address.port().to_string()])
            .envs(settings.iter().copied())
            .stdin(Stdio::null())
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .spawn()
            .unwrap();
        let mut peer = Peer {
            server,
            origin: format!("http://{host}:{}", address.port()),
            home,
        };
        let started = Instant::now();
        while TcpStream::connect(address).is_err() {
            assert_eq!(
                peer.server.try_wait().unwrap(),
                None,
                "{name} ended before it listened"
            );
            assert!(started.elapsed() < GIVE_UP_AFTER, "{name} never listened");
            thread::sleep(Duration::from_millis(50));
        }
        peer
    }

    pub fn url(&self, path: &str) -> String {
        [&self.origin, path].concat()
    }

    /// All that the server has printed.
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.home.path().join("server.log")).unwrap_or_default())
            .into_owned()
    }

    /// The program without the user's config, cache, netrc, keyring or proxy.
    pub fn program(&self) -> Command {
        let mut program = Command::new(env!("CARGO_BIN_EXE_hydra-tui"));
        program.env_clear().env("HOME", self.home.path());
        program
    }

    pub fn command(&self, command: &str, path: &str, words: &[&str]) -> Command {
        let mut program = self.program();
        program.args([command, &self.url(path)]).args(words);
        program
    }

    pub fn run(&self, command: &str, path: &str, words: &[&str]) -> Output {
        self.command(command, path, words).output().unwrap()
    }

    #[track_caller]
    pub fn show(&self, path: &str, words: &[&str]) -> Report {
        self.report("show", path, words)
    }

    #[track_caller]
    pub fn search(&self, path: &str, words: &[&str]) -> Report {
        self.report("search", path, words)
    }

    #[track_caller]
    pub fn invoke(&self, path: &str, words: &[&str]) -> Report {
        self.report("invoke", path, words)
    }

    /// The status of a read that the server refuses.
    #[track_caller]
    pub fn refusal(&self, path: &str, words: &[&str]) -> u64 {
        Report::read(
            &self.run("show", path, &[words, &["--json"]].concat()),
            4,
            &self.origin,
        )
        .status()
    }

    #[track_caller]
    fn report(&self, command: &str, path: &str, words: &[&str]) -> Report {
        Report::read(
            &self.run(command, path, &[words, &["--json"]].concat()),
            0,
            &self.origin,
        )
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // The launcher has become the server, which starts no process of its own.
        let _ = self.server.kill();
        let _ = self.server.wait();
        if thread::panicking() {
            eprintln!("The log of {}:\n{}", self.origin, self.log());
        }
    }
}
