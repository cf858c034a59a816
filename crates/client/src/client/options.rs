//! Loads the values that a field allows, where its form gives only their URL.

use futures_util::future::join_all;

use super::{Client, read::off_thread, suggest::search_by_any_name};
use crate::{
    base::{error::Error, iri},
    description::openapi::LooseProperties,
    http::Fetch,
    hypermedia::json::read_options_page,
    model::{Choice, Kind, Operation, OptionsFormat, Picker, PropertySchema, Schema, ValueType},
    page::Visit,
};

/// How many fields of one form have their options loaded when it opens. The rest are looked up on demand.
const FIELDS_LOADED: usize = 16;
const PAGES_READ: usize = 10;
const SUGGESTIONS: usize = 50;

struct Options {
    choices: Vec<Choice>,
    is_whole: bool,
}

impl Client {
    /// Makes a choice of each field whose options can all be had. The others take any value, and suggest some.
    pub(super) async fn load_options(&self, operation: &mut Operation) {
        let of_template = operation.template.iter_mut().map(|own| &mut own.schema);
        for schema in operation.input.classes.iter_mut().chain(of_template) {
            let is_linked = |field: &PropertySchema| {
                let picker = field.picker.as_ref();
                picker.is_some_and(|picker| picker.options.is_some())
            };
            let Some(LooseProperties(fields)) = schema.source() else {
                continue;
            };
            if fields.iter().any(is_linked) {
                let mut fields = fields.clone();
                let linked = fields.iter_mut().filter(|field| is_linked(field));
                join_all(
                    linked
                        .take(FIELDS_LOADED)
                        .map(|field| self.fill_options(field)),
                )
                .await;
                *schema = Schema::new(LooseProperties(fields));
            }
        }
    }

    async fn fill_options(&self, field: &mut PropertySchema) {
        let Some(Picker {
            collection: Some(url),
            search,
            options: Some(format),
        }) = &field.picker
        else {
            return;
        };
        // Another origin is asked only when the user opens the list.
        if !iri::to_url(url).is_ok_and(|url| self.is_trusted(&url)) {
            return;
        }
        // A search may answer an empty query with just a few of its values.
        let is_search = search
            .as_ref()
            .is_some_and(|template| search_by_any_name(template, "a").is_some());
        let pages = if is_search { 1 } else { PAGES_READ };
        match self.options_from(url, format, pages).await {
            Ok(Options { choices, .. }) if choices.is_empty() => {}
            Ok(Options { choices, is_whole }) if is_whole && !is_search => {
                field.value_type = ValueType::Declared(Kind::Choice);
                field.choices = choices;
                field.picker = None;
            }
            Ok(Options { choices, .. }) => {
                if choices.iter().all(|choice| choice.value.is_number()) {
                    field.value_type = ValueType::Declared(Kind::Decimal);
                }
            }
            Err(error) => {
                let label = field.description.take().map(|label| label + ". ");
                let label = label.unwrap_or_default();
                field.description = Some(format!("{label}Its choices are missing: {error}"));
            }
        }
    }

    /// The options that match `text`.
    pub(super) async fn suggest_options(
        &self,
        picker: &Picker,
        format: &OptionsFormat,
        text: &str,
    ) -> Result<Vec<Choice>, Error> {
        let search = picker.search.as_ref();
        let query = search.and_then(|template| search_by_any_name(template, text));
        let mut choices = match (query, &picker.collection) {
            (Some(url), _) if !text.is_empty() => self.options_from(&url, format, 1).await?.choices,
            (_, Some(url)) => {
                let mut all = self.options_from(url, format, PAGES_READ).await?.choices;
                let wanted = text.to_lowercase();
                all.retain(|choice| {
                    choice.label.to_lowercase().contains(&wanted) || choice.text() == text
                });
                all
            }
            (_, None) => Vec::new(),
        };
        // Leaving the field takes the first suggestion, which must not replace a value that was typed in full.
        choices.sort_by_key(|choice| choice.text() != text);
        choices.truncate(SUGGESTIONS);
        Ok(choices)
    }

    async fn options_from(
        &self,
        start: &str,
        format: &OptionsFormat,
        pages: usize,
    ) -> Result<Options, Error> {
        let (mut choices, mut next) = (Vec::new(), Some(start.to_owned()));
        for _ in 0..pages {
            let Some(href) = next.take_if(|href| iri::same_origin(href, start)) else {
                break;
            };
            let url = Visit::link(&href)?.url;
            let fetch = Fetch {
                headers: vec![("Accept".to_owned(), format.media_type.clone())],
                stays_on_origin: true,
                ..Fetch::default()
            };
            let (response, format) = (self.get(&url, fetch).await?, format.clone());
            let read = move || match response.status() {
                ..300 => read_options_page(&response, &format),
                status => Err(format!("it answered {status} {}", response.reason())),
            };
            let page = off_thread(&url, read).await?;
            let (more, after) = page.map_err(|cause| Error::Unreadable { url: href, cause })?;
            choices.extend(more);
            next = after;
        }
        Ok(Options {
            choices,
            is_whole: next.is_none(),
        })
    }
}
