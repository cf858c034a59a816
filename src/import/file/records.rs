//! Splits separated text into records.
//!
//! The `csv` crate reads anything, so a quote that is never closed would silently swallow the rows
//! after it. Here that is a mistake with a line number.

use super::decode::line_ends;
use crate::import::Mistake;

pub struct Record {
    pub line: usize,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub text: String,
    pub is_quoted: bool,
}

impl Record {
    /// The texts that are not blank, without the space around them.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        let texts = self.fields.iter().map(|field| field.text.trim());
        texts.filter(|text| !text.is_empty())
    }
}

pub struct Records<'a> {
    rest: &'a str,
    separator: char,
    line: usize,
}

impl<'a> Records<'a> {
    /// `text` starts on line `line` of its file.
    pub fn new(text: &'a str, separator: char, line: usize) -> Records<'a> {
        Records {
            rest: text,
            separator,
            line,
        }
    }

    fn record(&mut self) -> Result<Record, Mistake> {
        // Each of several files that were joined may have brought its byte-order mark.
        self.rest = self.rest.trim_start_matches('\u{feff}');
        let mut record = Record {
            line: self.line,
            fields: Vec::new(),
        };
        loop {
            record.fields.push(self.field()?);
            match self.rest.strip_prefix(self.separator) {
                Some(rest) => self.rest = rest,
                None => break,
            }
        }
        let line_end = ["\r\n", "\n", "\r"]
            .into_iter()
            .find_map(|end| self.rest.strip_prefix(end));
        self.rest = line_end.unwrap_or(self.rest);
        self.line += 1;
        Ok(record)
    }

    fn field(&mut self) -> Result<Field, Mistake> {
        let ends = [self.separator, '\n', '\r'];
        let Some(mut rest) = self.rest.trim_start_matches(' ').strip_prefix('"') else {
            let (text, rest) = self
                .rest
                .split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
            self.rest = rest;
            return Ok(Field {
                text: text.to_owned(),
                is_quoted: false,
            });
        };
        let mut text = String::new();
        loop {
            let Some((part, after)) = rest.split_once('"') else {
                return Err(Mistake::on_line(
                    self.line,
                    "has a quote that is never closed",
                ));
            };
            text += part;
            rest = after;
            match rest.strip_prefix('"') {
                Some(after) => rest = after,
                None => break,
            }
            text.push('"');
        }
        self.rest = rest.trim_start_matches(' ');
        if !self.rest.is_empty() && !self.rest.starts_with(ends) {
            let message = "has a cell that goes on after its closing quote. \
                           Put all of the cell in quotes, and write each quote inside it twice";
            return Err(Mistake::on_line(self.line, message));
        }
        self.line += line_ends(&text);
        Ok(Field {
            text,
            is_quoted: true,
        })
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Record, Mistake>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let record = self.record();
        if record.is_err() {
            self.rest = "";
        }
        Some(record)
    }
}
