//! The programs that we are measured beside. Each gives the reason if it cannot be run.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::LazyLock,
    time::Duration,
};

use crate::{program, timing::percentile};

const MANIFEST: &str = include_str!("peers/package.json");
const SCRIPTS: [(&str, &str); 2] = [
    ("alcaeus.js", include_str!("peers/alcaeus.js")),
    ("expand.js", include_str!("peers/expand.js")),
];

static INSTALLED: LazyLock<Result<PathBuf, String>> = LazyLock::new(install);

fn require(program: &str) -> Result<(), String> {
    Command::new(program)
        .arg("--version")
        .output()
        .map(drop)
        .map_err(|_| format!("{program} is not installed"))
}

fn install() -> Result<PathBuf, String> {
    require("node")?;
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers");
    fs::create_dir_all(&folder).unwrap();
    SCRIPTS
        .iter()
        .for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let stamp = folder.join("installed.json");
    if fs::read_to_string(&stamp).ok().as_deref() != Some(MANIFEST) {
        require("npm")?;
        eprintln!(
            "Installing Alcaeus and jsonld.js from npm into {}",
            folder.display()
        );
        fs::write(folder.join("package.json"), MANIFEST).unwrap();
        let mut npm = Command::new("npm");
        npm.args(["install", "--ignore-scripts", "--no-audit", "--no-fund"])
            .current_dir(&folder)
            .stdout(Stdio::null());
        if !npm.status().is_ok_and(|status| status.success()) {
            return Err("npm install failed".to_owned());
        }
        fs::write(stamp, MANIFEST).unwrap();
    }
    Ok(folder)
}

fn node(script: &str, url: &str) -> Result<Command, String> {
    let mut command = Command::new("node");
    command.arg(INSTALLED.clone()?.join(script)).arg(url);
    Ok(command)
}

/// One curl process that gets these URLs in turn, on one connection.
pub fn curl(urls: &[String]) -> Result<Command, String> {
    require("curl")?;
    let mut command = Command::new("curl");
    command
        .args(["--disable", "--silent", "--fail", "--noproxy", "*"])
        .args(urls);
    Ok(command)
}

/// A process that loads a collection and its documentation with Alcaeus, and prints the members' IRIs.
pub fn alcaeus(url: &str) -> Result<Command, String> {
    node("alcaeus.js", url)
}

/// The median time of jsonld.js's expansion alone, within one process.
pub fn expansion(url: &str, runs: usize) -> Result<Duration, String> {
    let (_, output) = program::run(node("expand.js", url)?.arg(runs.to_string()));
    let times = str::from_utf8(&output)
        .unwrap()
        .lines()
        .map(|line| Duration::from_secs_f64(line.parse().unwrap()));
    Ok(percentile(times.collect(), 50))
}
