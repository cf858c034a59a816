//! Whole processes: our binary as a command and in a pseudo-terminal, and what Linux says that they use.

use std::{
    fs,
    io::{Read, Write},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use tempfile::TempDir;

use crate::screen::{COLUMNS, PATIENCE, ROWS, emulator};

const BINARY: &str = env!("CARGO_BIN_EXE_hydra-tui");

/// An empty home folder. It is under `target/`, so that the cache is written to a real disk.
pub fn home() -> TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

fn environment(home: &Path) -> [(&'static str, PathBuf); 5] {
    [
        "HOME",
        "XDG_CONFIG_HOME",
        "XDG_CACHE_HOME",
        "XDG_DATA_HOME",
        "XDG_STATE_HOME",
    ]
    .map(|name| (name, home.join(name.to_lowercase())))
}

/// Runs a command to its successful end. Gives its time and its output.
pub fn run(command: &mut Command) -> (Duration, Vec<u8>) {
    let start = Instant::now();
    let output = command.output().unwrap();
    let elapsed = start.elapsed();
    assert!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    (elapsed, output.stdout)
}

/// The time of a command that lists a collection as JSON, which must have so many members.
pub fn time_listing(command: &mut Command, members: usize) -> Duration {
    let (time, output) = run(command);
    let listing: serde_json::Value = serde_json::from_slice(&output).unwrap();
    assert_eq!(
        listing["collection"]["members"].as_array().map(Vec::len),
        Some(members),
        "{command:?}"
    );
    time
}

/// The time of a command that must print so many line ends. Its output is read as a pipe's reader would, and not kept.
pub fn time_of_lines(command: &mut Command, lines: usize) -> Duration {
    let start = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let (mut output, mut chunk, mut found) = (child.stdout.take().unwrap(), vec![0; 1 << 16], 0);
    while let length @ 1.. = output.read(&mut chunk).unwrap() {
        found += chunk[..length]
            .iter()
            .filter(|byte| **byte == b'\n')
            .count();
    }
    assert!(
        child.wait().unwrap().success() && found == lines,
        "{command:?}"
    );
    start.elapsed()
}

pub fn command(arguments: &[&str], home: &Path) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).envs(environment(home));
    command
}

/// The time of `show --json`, from start to exit, with an empty cache.
pub fn show(url: &str, members: usize) -> Duration {
    show_at_home(url, members, home().path())
}

/// As [`show`], with the cache that earlier runs have left in `home`.
pub fn show_at_home(url: &str, members: usize, home: &Path) -> Duration {
    time_listing(&mut command(&["show", url, "--json"], home), members)
}

pub fn show_peak_memory(url: &str) -> Option<usize> {
    peak_memory(&["show", url, "--json"])
}

/// The peak memory of a command, read while a long output keeps it waiting on its pipe.
pub fn peak_memory(arguments: &[&str]) -> Option<usize> {
    let home = home();
    let mut child = command(arguments, home.path())
        .stderr(Stdio::null())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut output, mut chunk, mut peak) = (child.stdout.take().unwrap(), [0; 4096], None);
    while output.read(&mut chunk).unwrap() > 0 {
        peak = peak.max(memory(child.id(), "VmHWM:"));
    }
    assert!(child.wait().unwrap().success());
    peak
}

fn memory(process: u32, field: &str) -> Option<usize> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status
        .lines()
        .find_map(|line| line.strip_prefix(field))?
        .split_whitespace()
        .next()?;
    Some(kibibytes.parse::<usize>().ok()? * 1024)
}

/// The browser, as a process in a pseudo-terminal.
pub struct Interactive {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: mpsc::Receiver<Vec<u8>>,
    screen: vt100::Parser,
    _terminal: Box<dyn MasterPty + Send>,
    _home: TempDir,
}

impl Interactive {
    pub fn start(url: &str) -> Interactive {
        let pair = native_pty_system()
            .openpty(PtySize {
                rows: ROWS,
                cols: COLUMNS,
                ..PtySize::default()
            })
            .unwrap();
        let (mut command, home) = (CommandBuilder::new(BINARY), home());
        command.arg(url);
        command.cwd(home.path());
        command.env("TERM", "xterm-256color");
        environment(home.path())
            .into_iter()
            .for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) =
            (pair.master.try_clone_reader().unwrap(), mpsc::channel());
        thread::spawn(move || {
            let mut chunk = [0; 1 << 14];
            while let Ok(length @ 1..) = reader.read(&mut chunk)
                && sender.send(chunk[..length].to_vec()).is_ok()
            {}
        });
        let (keys, screen) = (pair.master.take_writer().unwrap(), emulator());
        Interactive {
            child,
            keys,
            output,
            screen,
            _terminal: pair.master,
            _home: home,
        }
    }

    pub fn press(&mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
    }

    pub fn wait_for(&mut self, text: &str) {
        let deadline = Instant::now() + PATIENCE;
        while !self.screen.screen().contents().contains(text) {
            match self
                .output
                .recv_timeout(deadline.saturating_duration_since(Instant::now()))
            {
                Ok(bytes) => self.screen.process(&bytes),
                Err(_) => panic!(
                    "{text} did not appear on:\n{}",
                    self.screen.screen().contents()
                ),
            }
        }
    }

    /// Waits until nothing has been drawn for a while. A spinner keeps drawing while there is work.
    pub fn wait_until_still(&mut self) {
        let deadline = Instant::now() + PATIENCE;
        while let Ok(bytes) = self.output.recv_timeout(Duration::from_millis(400)) {
            self.screen.process(&bytes);
            assert!(Instant::now() < deadline, "the screen keeps changing");
        }
    }

    pub fn resident_memory(&self) -> Option<usize> {
        memory(self.child.process_id()?, "VmRSS:")
    }

    pub fn peak_memory(&self) -> Option<usize> {
        memory(self.child.process_id()?, "VmHWM:")
    }

    /// How long its present threads have been on a CPU, by the scheduler's count of nanoseconds.
    pub fn cpu_time(&self) -> Option<Duration> {
        let threads = fs::read_dir(format!("/proc/{}/task", self.child.process_id()?)).ok()?;
        let time = |thread: fs::DirEntry| {
            let figures = fs::read_to_string(thread.path().join("schedstat")).ok()?;
            figures
                .split(' ')
                .next()?
                .parse()
                .ok()
                .map(Duration::from_nanos)
        };
        threads.flatten().map(time).sum()
    }
}

impl Drop for Interactive {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
