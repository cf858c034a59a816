//! The system's keyring, by way of the platform's own tool, which spares the build a D-Bus stack.
//!
//! A secret is passed on stdin, never as an argument that others could see.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use hydra_ld_client::TokenStore;

use super::programs::find_program;

const SERVICE: &str = "hydra-tui";

pub(super) enum Keyring {
    /// libsecret's `secret-tool`, for GNOME Keyring, KWallet and KeePassXC.
    SecretService(PathBuf),
    /// macOS's `security`.
    Keychain(PathBuf),
}

impl Keyring {
    pub fn find() -> Option<Keyring> {
        if cfg!(target_os = "macos") {
            return find_program("security").map(Keyring::Keychain);
        }
        // Without a session bus, the tool would try to start one.
        std::env::var_os("DBUS_SESSION_BUS_ADDRESS")?;
        find_program("secret-tool").map(Keyring::SecretService)
    }

    /// The tool's output, if it succeeds.
    fn run(&self, arguments: &[&str], input: &str) -> Option<String> {
        let (Keyring::SecretService(program) | Keyring::Keychain(program)) = self;
        let mut child = Command::new(program)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .ok()?;
        let written = child
            .stdin
            .take()
            .map(|mut stdin| stdin.write_all(input.as_bytes()));
        let output = child.wait_with_output().ok()?;
        if !output.status.success() || !matches!(written, Some(Ok(()))) {
            tracing::debug!(
                "keyring: {} gave nothing ({})",
                program.display(),
                output.status
            );
            return None;
        }
        String::from_utf8(output.stdout).ok()
    }
}

impl TokenStore for Keyring {
    fn load(&self, name: &str) -> Option<String> {
        match self {
            Keyring::SecretService(_) => {
                self.run(&["lookup", "service", SERVICE, "account", name], "")
            }
            Keyring::Keychain(_) => self.run(
                &["find-generic-password", "-s", SERVICE, "-a", name, "-w"],
                "",
            ),
        }
    }

    fn save(&self, name: &str, entry: &str) {
        match self {
            Keyring::SecretService(_) => self.run(
                &[
                    "store", "--label", SERVICE, "service", SERVICE, "account", name,
                ],
                entry,
            ),
            // It takes a password only as an argument, but `-i` reads the arguments from stdin.
            Keyring::Keychain(_) => self.run(
                &["-i"],
                &format!("add-generic-password -U -s {SERVICE} -a {name} -w {entry}\n"),
            ),
        };
    }

    fn remove(&self, name: &str) {
        match self {
            Keyring::SecretService(_) => {
                self.run(&["clear", "service", SERVICE, "account", name], "")
            }
            Keyring::Keychain(_) => {
                self.run(&["delete-generic-password", "-s", SERVICE, "-a", name], "")
            }
        };
    }
}
