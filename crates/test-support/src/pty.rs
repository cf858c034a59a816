//! The built program in a real pseudo-terminal, with an emulator to read its screen.

use std::{
    io::{Read, Write},
    path::Path,
    sync::{Arc, Mutex, MutexGuard},
    time::{Duration, Instant},
};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a guard against hanging.
const PATIENCE: Duration = Duration::from_secs(60);

pub fn eventually(what: impl Fn() -> String, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {}", what());
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub struct Output {
    pub emulator: vt100::Parser,
    pub bytes: Vec<u8>,
}

pub struct Pty {
    master: Box<dyn MasterPty + Send>,
    input: Box<dyn Write + Send>,
    pub child: Box<dyn Child + Send + Sync>,
    output: Arc<Mutex<Output>>,
}

pub fn size(cols: u16, rows: u16) -> PtySize {
    PtySize {
        rows,
        cols,
        ..PtySize::default()
    }
}

/// A command with nothing of the real user's environment.
pub fn command(home: &Path, program: &str, arguments: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::new(program);
    command.args(arguments);
    command.env_clear();
    command.env("PATH", std::env::var_os("PATH").unwrap());
    command.env("HOME", home);
    command.env("TERM", "xterm-256color");
    // As over SSH, so that a copy leaves the real clipboard alone.
    command.env("SSH_CONNECTION", "test");
    command.cwd(home);
    command
}

impl Pty {
    pub fn start(command: CommandBuilder, size: PtySize) -> Pty {
        let pair = native_pty_system().openpty(size).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let output = Arc::new(Mutex::new(Output {
            emulator: vt100::Parser::new(
                size.rows.try_into().unwrap(),
                size.cols.try_into().unwrap(),
                0,
            ),
            bytes: Vec::new(),
        }));
        let (mut reader, shared) = (pair.master.try_clone_reader().unwrap(), output.clone());
        std::thread::spawn(move || {
            let mut chunk = [0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut chunk) {
                let mut output = shared.lock().unwrap();
                output.emulator.process(&chunk[..length]);
                output.bytes.extend(&chunk[..length]);
            }
        });
        Pty {
            input: pair.master.take_writer().unwrap(),
            master: pair.master,
            child,
            output,
        }
    }

    pub fn output(&self) -> MutexGuard<'_, Output> {
        self.output.lock().unwrap()
    }

    pub fn screen(&self) -> String {
        self.output().emulator.screen().contents()
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.input.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn until(&mut self, text: &str) -> &mut Self {
        eventually(
            || format!("{text:?} on:\n{}", self.screen()),
            || self.screen().contains(text),
        );
        self
    }

    pub fn resize(&mut self, size: PtySize) -> &mut Self {
        self.output()
            .emulator
            .screen_mut()
            .set_size(size.rows.try_into().unwrap(), size.cols.try_into().unwrap());
        self.master.resize(size).unwrap();
        self
    }

    pub fn exit_code(&mut self) -> u32 {
        let mut status = None;
        eventually(
            || "the program to end".to_owned(),
            || {
                status = self.child.try_wait().unwrap();
                status.is_some()
            },
        );
        status.unwrap().exit_code()
    }

    /// Whether the terminal is as a shell expects it.
    pub fn is_restored(&self) -> bool {
        let output = self.output();
        let screen = output.emulator.screen();
        let modes = format!("{:?}", self.master.get_termios().unwrap().local_flags);
        let is_plain = screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
            && !screen.bracketed_paste();
        modes.contains("ICANON") && is_plain && !screen.alternate_screen() && !screen.hide_cursor()
    }

    /// Waits until the terminal has stopped echoing what is typed.
    pub fn until_echo_is_off(&mut self) -> &mut Self {
        let echoes = || {
            let modes = self.master.get_termios().unwrap().local_flags;
            modes.iter_names().any(|(name, _)| name == "ECHO")
        };
        eventually(|| "echo to be turned off".to_owned(), || !echoes());
        self
    }

    pub fn until_restored(&mut self) -> &mut Self {
        eventually(
            || "the terminal to be restored".to_owned(),
            || self.is_restored(),
        );
        self
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
