//! Reading a TOML file so that every mistake can name its file, line and key.
//!
//! Messages do not quote the line, which may hold a secret.

use std::fmt::Display;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use toml::de::{DeTable, DeValue};

use super::{expand_path, parse_size};

/// The format of config and theme files that this release reads.
const VERSION: u64 = 1;
const LARGEST_FILE: u64 = 1 << 20;

/// Where in a file a setting was written.
#[derive(Clone, Debug)]
pub(super) struct Position {
    file: PathBuf,
    pub line: usize,
    key: String,
}

impl Position {
    pub fn new(file: &Path, line: usize, key: &str) -> Self {
        let (file, key) = (file.to_owned(), key.to_owned());
        Self { file, line, key }
    }

    /// The folder that relative paths start from.
    pub fn dir(&self) -> &Path {
        self.file.parent().unwrap_or(Path::new(""))
    }

    pub fn mistake(&self, message: impl Display) -> anyhow::Error {
        let (file, line) = (self.file.display(), self.line);
        match self.key.as_str() {
            "" => anyhow!("{file}, line {line}: {message:#}"),
            key => anyhow!("{file}, line {line}: {key}: {message:#}"),
        }
    }
}

/// The text of a TOML file.
pub(super) struct Source {
    file: PathBuf,
    text: String,
}

impl Source {
    pub fn new(file: impl Into<PathBuf>, text: &str) -> Self {
        Self {
            file: file.into(),
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
        }
    }

    /// Reads a file in UTF-8 or UTF-16, or gives `None` if there is none.
    pub fn read(file: &Path) -> Result<Option<Self>> {
        let mut bytes = Vec::new();
        let read = |opened: File| opened.take(LARGEST_FILE + 1).read_to_end(&mut bytes);
        match File::open(file).and_then(read) {
            Ok(size) if size as u64 <= LARGEST_FILE => {}
            Ok(_) => bail!("{} is over the limit of 1 MiB", file.display()),
            Err(error) => match error.kind() {
                ErrorKind::NotFound | ErrorKind::NotADirectory => return Ok(None),
                _ => bail!("cannot read {}: {error}", file.display()),
            },
        }
        // A byte-order mark overrides this guess.
        let unmarked: &Encoding = match bytes[..] {
            [0, _, ..] => UTF_16BE,
            [_, 0, ..] => UTF_16LE,
            _ => UTF_8,
        };
        let (text, _, damaged) = unmarked.decode(&bytes);
        let source = Self::new(file, &text);
        // A code page cannot be guessed. In a comment it does no harm.
        let is_garbled = |line: &&str| line.contains('\u{fffd}') && !line.trim().starts_with('#');
        match source.text.lines().position(|line| is_garbled(&line)) {
            Some(index) if damaged => {
                let position = source.position_of_line(index + 1);
                Err(position.mistake("this is not UTF-8; save the file as UTF-8"))
            }
            _ => Ok(Some(source)),
        }
    }

    /// The top-level settings apart from `version`, which is checked here.
    pub fn settings(&self) -> Result<Vec<Setting<'_>>> {
        let table = DeTable::parse(&self.text).map_err(|error| {
            let line = self.line_at(error.span().map_or(0, |span| span.start));
            self.position_of_line(line).mistake(error.message())
        })?;
        let mut settings = self.entries("", table.get_ref());
        // First, since a newer file's other keys would be reported as unknown.
        if let Some(index) = settings.iter().position(|each| each.name == "version") {
            settings.remove(index).check_version()?;
        }
        Ok(settings)
    }

    fn entries<'a>(&'a self, prefix: &str, table: &DeTable<'a>) -> Vec<Setting<'a>> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(name, _)| name.span().start);
        let settings = entries.into_iter().map(|(name, value)| {
            let line = self.line_at(name.span().start);
            Setting {
                source: self,
                name: name.get_ref().to_string(),
                position: Position::new(&self.file, line, &format!("{prefix}{}", name.get_ref())),
                value: value.get_ref().clone(),
            }
        });
        settings.collect()
    }

    fn line_at(&self, offset: usize) -> usize {
        let before = self.text.bytes().take(offset);
        before.filter(|&byte| byte == b'\n').count() + 1
    }

    /// For a line that did not parse: its first word is taken for the key.
    fn position_of_line(&self, line: usize) -> Position {
        let text = self.text.lines().nth(line - 1).unwrap_or_default();
        let is_in_key = |each: &char| each.is_alphanumeric() || "_-.".contains(*each);
        let start = text.trim_start_matches([' ', '\t', '[']);
        let key: String = start.chars().take_while(is_in_key).collect();
        Position::new(&self.file, line, &key)
    }
}

/// One key with its value.
pub(super) struct Setting<'a> {
    source: &'a Source,
    name: String,
    position: Position,
    value: DeValue<'a>,
}

impl<'a> Setting<'a> {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn position(&self) -> &Position {
        &self.position
    }

    pub fn mistake(&self, message: impl Display) -> anyhow::Error {
        self.position.mistake(message)
    }

    /// Blames a failure on this setting.
    pub fn check<T>(&self, result: Result<T, impl Display>) -> Result<T> {
        result.map_err(|error| self.mistake(error))
    }

    pub fn unknown(&self, known: &[&str]) -> anyhow::Error {
        self.mistake(format!("unknown key; use one of {}", known.join(", ")))
    }

    pub fn secret_on_disk(&self) -> anyhow::Error {
        let name = &self.name;
        self.mistake(format!(
            "keep it off the disk: use {name}_env or {name}_command"
        ))
    }

    pub fn is_text(&self) -> bool {
        self.value.is_str()
    }

    pub fn text(&self) -> Result<String> {
        let text = self.value.as_str().map(str::to_owned);
        text.ok_or_else(|| self.expected("text in quotes"))
    }

    /// One text, or a list of them.
    pub fn texts(&self) -> Result<Vec<String>> {
        let text = |value: &DeValue| value.as_str().map(str::to_owned);
        let texts = match self.value.as_array() {
            Some(items) => items.iter().map(|item| text(item.get_ref())).collect(),
            None => text(&self.value).map(|only| vec![only]),
        };
        texts.ok_or_else(|| self.expected("text in quotes, or a list of such texts"))
    }

    pub fn boolean(&self) -> Result<bool> {
        let value = self.value.as_bool();
        value.ok_or_else(|| self.expected("true or false, without quotes"))
    }

    pub fn path(&self) -> Result<PathBuf> {
        Ok(expand_path(&self.text()?, self.position.dir()))
    }

    /// A number of bytes, or a text with a unit.
    pub fn size(&self) -> Result<u64> {
        match (self.number(), self.value.as_str()) {
            (Some(bytes), _) => Ok(bytes),
            (_, Some(text)) => self.check(parse_size(text)),
            _ => Err(self.expected("a size such as \"256 MiB\"")),
        }
    }

    /// A number of seconds between polls.
    pub fn interval(&self) -> Result<std::time::Duration> {
        let seconds = match (self.number(), self.value.as_float()) {
            (Some(whole), _) => whole.to_string(),
            (_, Some(fraction)) => fraction.as_str().to_owned(),
            _ => self.value.as_str().unwrap_or_default().to_owned(),
        };
        self.check(super::parse_interval(&seconds))
    }

    /// The settings of a table, in the order of the file.
    pub fn entries(&self) -> Result<Vec<Setting<'a>>> {
        let key = &self.position.key;
        match self.value.as_table() {
            Some(table) => Ok(self.source.entries(&format!("{key}."), table)),
            None => Err(self.expected(&format!("a table, such as [{key}]"))),
        }
    }

    /// Reads each setting of a table in the same way.
    pub fn each<T>(&self, read: impl Fn(&Setting<'a>) -> Result<T>) -> Result<Vec<T>> {
        self.entries()?.iter().map(read).collect()
    }

    fn number(&self) -> Option<u64> {
        let integer = self.value.as_integer()?;
        u64::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    fn check_version(&self) -> Result<()> {
        match self.number() {
            Some(VERSION) => Ok(()),
            Some(newer) if newer > VERSION => Err(self.mistake(format!(
                "format {newer} needs a newer hydra-tui; this one reads format {VERSION}"
            ))),
            _ => Err(self.expected(&format!("the number {VERSION}"))),
        }
    }

    fn expected(&self, what: &str) -> anyhow::Error {
        self.mistake(format!("expected {what}"))
    }
}
