//! The text of cells, for work that goes through every member.
//!
//! It is the text that the table draws. In a long list it comes from a skim of each member, which
//! is read only for a value that the skim cannot tell and that has not been met before.

use std::{collections::HashMap, ops::Range};

use hydra_ld_client::{Glimpse, Page, Skimmer};
use regex::Regex;

use super::{columns::Column, window::LoadedPage};
use crate::{
    text,
    ui::{
        prose::{Namer, SHOWN_VALUES, SUMMARISED_KEYS, joined},
        titles::Titles,
    },
    wording,
};

/// How many values of a column are remembered, and up to which length.
const REMEMBERED: usize = 4096;
const REMEMBERED_BYTES: usize = 1024;

/// Writes a value as [`Namer::values`] does. `None` for one that has to be read.
fn write(glimpse: &Glimpse<'_>, namer: Namer<'_>, out: &mut String) -> Option<()> {
    match glimpse {
        Glimpse::Text(text, _) if text.is_empty() => out.push_str("\"\""),
        Glimpse::Text(text, language) => {
            text::push_clipped(out, text);
            out.extend(language.iter().flat_map(|tag| [" @", tag]));
        }
        Glimpse::Titled(title) => text::push_clipped(out, title),
        Glimpse::Link(href) => match namer.titles.get(href) {
            Some(title) => text::push_clipped(out, title),
            None => out.push_str(&hydra_ld_client::shorten(href, namer.page.url().as_str())),
        },
        Glimpse::Nameless(values) => {
            for (position, (key, text)) in values.iter().take(SUMMARISED_KEYS).enumerate() {
                out.extend([if position > 0 { ", " } else { "" }, key, " "]);
                text::push_clipped(out, text);
            }
        }
        Glimpse::List(values) if values.len() <= SHOWN_VALUES => {
            for (position, value) in values.iter().enumerate() {
                out.push_str(if position > 0 { ", " } else { "" });
                write(value, namer, out)?;
            }
        }
        _ => return None,
    }
    Some(())
}

pub struct CellReader<'a> {
    loaded: &'a LoadedPage,
    namer: Namer<'a>,
    skimmer: Option<Skimmer<'a>>,
    /// The text of each value that had to be read, by its column and its JSON.
    met: HashMap<String, HashMap<String, String>>,
}

impl<'a> CellReader<'a> {
    pub fn new(loaded: &'a LoadedPage, titles: &'a Titles) -> CellReader<'a> {
        let page = &loaded.page;
        CellReader {
            loaded,
            namer: Namer { page, titles },
            skimmer: page.skimmer(),
            met: HashMap::new(),
        }
    }

    /// Puts a member's cells in `out`, with line breaks between them.
    pub fn read(&mut self, on_page: usize, columns: &[Column], out: &mut String) {
        out.clear();
        let is_skimmed = self
            .skimmer
            .as_mut()
            .is_some_and(|each| each.go_to(on_page));
        let skimmer = self.skimmer.as_ref().filter(|_| is_skimmed);
        let mut member = None;
        for (position, column) in columns.iter().enumerate() {
            if position > 0 {
                out.push('\n');
            }
            let start = out.len();
            let mut json = None;
            if let Some(skimmer) = skimmer {
                let glimpse = if column.names_member {
                    skimmer.name()
                } else {
                    skimmer.value(&column.name)
                };
                if write(&glimpse, self.namer, out).is_some() {
                    continue;
                }
                out.truncate(start);
                if let Glimpse::Unread(unread) = glimpse {
                    json = Some(unread).filter(|json| json.len() <= REMEMBERED_BYTES);
                }
            }
            if let Some(text) = json.and_then(|json| self.met.get(&column.name)?.get(json)) {
                out.push_str(text);
                continue;
            }
            let Some(member) = member.get_or_insert_with(|| self.loaded.members.read(on_page))
            else {
                continue;
            };
            let text = joined(&column.cell(self.namer, member));
            out.push_str(&text);
            if let Some(json) = json {
                let met = self.met.entry(column.name.clone()).or_default();
                if met.len() < REMEMBERED {
                    met.insert(json.to_owned(), text);
                }
            }
        }
    }
}

/// False if no row of the tree for these members can match, so that they need not be read.
pub fn may_match(page: &Page, members: Range<usize>, titles: &Titles, pattern: &Regex) -> bool {
    // The tree puts an arrow before a link, and that is in no member's text.
    let Some(mut skimmer) = page.skimmer().filter(|_| !pattern.as_str().contains('→')) else {
        return true;
    };
    let (namer, mut text) = (Namer { page, titles }, String::new());
    let mut write_member = |index: usize, text: &mut String| {
        skimmer.go_to(index).then_some(())?;
        text.clear();
        text.push(' ');
        write(&skimmer.name(), namer, text)?;
        let is_whole = skimmer.visit_values(&mut |key, value| {
            text.push('\n');
            if key.contains(':') {
                text.push_str(&wording::key_name(key));
            } else {
                text.push_str(key);
            }
            text.push_str("\n ");
            write(value, namer, text);
            // The tree finds text beyond the part that it shows.
            if let Glimpse::Text(whole, _) = value
                && whole.len() > text::SHOWN_BYTES
            {
                text.push_str(whole);
            }
        });
        is_whole.then_some(())
    };
    members
        .into_iter()
        .any(|index| write_member(index, &mut text).is_none() || pattern.is_match(&text))
}

#[cfg(test)]
mod tests {
    use hydra_ld_client::{Client, Settings, Url, Visit};
    use proptest::{prelude::*, sample::select, test_runner::RngSeed};
    use serde_json::{Value, json};
    use test_support::{Reply, Server};

    use super::*;
    use crate::panes::resource::{item::Item, table::Table};

    fn members() -> impl Strategy<Value = Value> {
        let values = select(vec![
            json!("word"),
            json!("Zoë \"quoted\"\n"),
            json!(""),
            json!(" "),
            json!("/known"),
            json!("/fetched"),
            json!("../other"),
            json!("ex:term"),
            json!(1.50),
            json!(true),
            json!(null),
            json!([]),
            json!(["a", 2, "/fetched"]),
            json!(["a", null, ["b"]]),
            json!(vec![1; 14]),
            json!({"@id": "/known"}),
            json!({"@id": "/bare"}),
            json!({"@id": "/embedded", "name": "Inner", "plain": 1}),
            json!({"@id": "/untitled", "plain": 1}),
            json!({"plain": 3}),
            json!({"@type": ["Plain", "ex:Other"], "plain": [{"@type": "Plain", "deep": "down"}]}),
            json!({"@id": "/.well-known/genid/1", "a": "", "b": true, "c": 3, "date": "x", "e": 5}),
            json!({"link": "/known", "plain": 4}),
            json!({"@value": "Wort", "@language": "de"}),
            json!({"en": "one", "de": "eins"}),
        ]);
        let keys = [
            "title", "name", "label", "plain", "link", "term", "date", "french", "map", "json",
            "scoped",
        ];
        let id = select(vec![
            json!(null),
            json!("/m/1"),
            json!("_:b"),
            json!("urn:x:1"),
        ]);
        let class = select(&["Plain", "Scoped"][..]);
        let entries = prop::collection::vec((select(keys.to_vec()), values), 0..6);
        let member = (id, class, entries).prop_map(|(id, class, entries)| {
            let mut member = Value::from_iter(entries);
            member["@type"] = class.into();
            if !id.is_null() {
                member["id"] = id;
            }
            member
        });
        let bare = select(vec![
            json!("/known"),
            json!("/fetched"),
            json!({"@id": "/known"}),
        ]);
        prop::collection::vec(prop_oneof![9 => member, 1 => bare], 220).prop_map(Value::from)
    }

    async fn table_of(members: Value) -> Table {
        let server = Server::start();
        let context = json!({
            "id": "@id",
            "Plain": "ex:Plain",
            "Scoped": {"@id": "ex:Scoped", "@context": {"plain": {"@id": "ex:plain", "@type": "@id"}}},
            "label": "rdfs:label",
            "plain": "ex:plain",
            "link": {"@id": "ex:link", "@type": "@id"},
            "term": {"@id": "ex:term2", "@type": "@vocab"},
            "date": {"@id": "ex:date", "@type": "xsd:date"},
            "french": {"@id": "ex:french", "@language": "fr"},
            "map": {"@id": "ex:map", "@container": "@language"},
            "json": {"@id": "ex:json", "@type": "@json"},
            "scoped": {"@id": "ex:scoped", "@context": {"@language": "la"}},
        });
        let known = json!({"@id": "/known", "title": "Known"});
        let body = json!({"@context": context, "@id": "/c", "ex:also": known, "member": members});
        server.on("GET /c", Reply::hydra(body));
        let url = Url::parse(&server.url("/c")).unwrap();
        let client = Client::new(&url, Settings::default()).unwrap();
        Table::new(&client.open(Visit::new(url)).await.unwrap()).unwrap()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(13), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(8) })]

        #[test]
        fn a_skim_gives_the_text_that_the_table_draws(members in members()) {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
            let table = runtime.unwrap().block_on(table_of(members.clone()));
            let loaded = &table.window.pages()[0];
            let mut titles = Titles::default();
            titles.set(loaded.page.url().join("/fetched").unwrap().into(), Some("Fetched".into()));
            let (mut reader, mut skimmed) = (CellReader::new(loaded, &titles), String::new());
            let mut skimmer = loaded.page.skimmer().unwrap();
            let mut skims = 0;
            for (index, member) in loaded.members.iter().enumerate() {
                let cell = |column: &Column| joined(&column.cell(reader.namer, &member));
                let drawn: Vec<String> = table.columns.iter().map(cell).collect();
                reader.read(index, &table.columns, &mut skimmed);
                assert_eq!(skimmed, drawn.join("\n"), "{}", members[index]);
                if skimmer.go_to(index) {
                    assert_eq!(skimmer.id().as_deref(), member.id());
                    skims += 1;
                }
            }
            assert!(skims > 40, "{skims}");
        }

        #[test]
        fn a_skim_rules_out_no_member_in_which_the_tree_has_a_match(mut members in members()) {
            // Few of the members would be skimmed as they come.
            for member in members.as_array_mut().unwrap().iter_mut().filter_map(Value::as_object_mut) {
                member.retain(|key, _| ["id", "plain", "link", "date", "french"].contains(&key.as_str()));
                member.insert("title".to_owned(), json!("Outer"));
            }
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
            let table = runtime.unwrap().block_on(table_of(members.clone()));
            let page = &table.window.pages()[0].page;
            let mut titles = Titles::default();
            titles.set(page.url().join("/fetched").unwrap().into(), Some("Fetched".into()));
            let absent = Regex::new("in no member").unwrap();
            let mut nested_skims = 0;
            for (index, member) in page.collection().unwrap().members().iter().enumerate() {
                let rules_out = |pattern| !may_match(page, index..index + 1, &titles, &pattern);
                if !rules_out(absent.clone()) {
                    continue;
                }
                let mut values = members[index].as_object().into_iter().flatten();
                nested_skims += usize::from(values.any(|(_, value)| value.is_object()));
                let mut rows = vec![Item::Member(index, member)];
                while let Some(row) = rows.pop() {
                    for text in row.findable_texts(Namer { page, titles: &titles }) {
                        let pattern = Regex::new(&regex::escape(text.trim_start_matches('→'))).unwrap();
                        assert!(!rules_out(pattern), "{text:?} in {}", members[index]);
                    }
                    rows.extend(row.children(page));
                }
            }
            assert!(nested_skims > 10, "{nested_skims}");
        }
    }
}
