//! Finds the resources that a link field could point to.

use super::{Client, read::off_thread};
use crate::{
    base::{error::Error, iri},
    model::{Choice, Picker, Template},
    page::Visit,
};

/// How many suggestions are given at most, and how many pages are read to find them without a search.
const SUGGESTIONS: usize = 50;
const PAGES_SCANNED: usize = 10;

impl Client {
    /// The resources that a link field could point to and that match `text`, with their titles.
    pub async fn suggest(&self, picker: &Picker, text: &str) -> Result<Vec<Choice>, Error> {
        let text = text.trim();
        if let Some(format) = &picker.options {
            return self.suggest_options(picker, format, text).await;
        }
        let own_search = picker.search.as_ref();
        if !text.is_empty()
            && let Some(url) = own_search.and_then(|template| search_by_any_name(template, text))
        {
            return self.choices(&url, "", 1).await;
        }
        let unfiltered = || Some(own_search?.expand(&[]).ok()?.into());
        let Some(start) = picker.collection.clone().or_else(unfiltered) else {
            return Ok(Vec::new());
        };
        if text.is_empty() {
            return self.choices(&start, "", 1).await;
        }
        let collection = self.open(Visit::link(&start)?).await?;
        let mut searches = collection
            .templates()
            .iter()
            .filter(|template| template.is_search());
        match searches.find_map(|template| search_by_title(template, text)) {
            Some(url) => self.choices(&url, "", 1).await,
            None => {
                self.choices(&start, &text.to_lowercase(), PAGES_SCANNED)
                    .await
            }
        }
    }

    /// The members whose titles hold `filter`, on up to `pages` pages from `start`.
    async fn choices(&self, start: &str, filter: &str, pages: usize) -> Result<Vec<Choice>, Error> {
        let (mut choices, mut next) = (Vec::new(), Some(start.to_owned()));
        for _ in 0..pages {
            if choices.len() >= SUGGESTIONS {
                break;
            }
            let Some(url) = next.take() else { break };
            let page = self.open(Visit::link(&url)?).await?;
            if let Some(problem) = page.problem() {
                return Err(Error::Unreadable {
                    url,
                    cause: format!("{} {}", problem.status(), problem.title()),
                });
            }
            let Some(collection) = page.collection() else {
                break;
            };
            let (members, filter, room) = (
                collection.members().clone(),
                filter.to_owned(),
                SUGGESTIONS - choices.len(),
            );
            let matching = move || {
                let all = members.iter().filter_map(|member| {
                    let href = member.href()?;
                    Some(Choice::new(
                        href.into(),
                        member
                            .title()
                            .unwrap_or_else(|| iri::shorten(href, &url).into_owned()),
                        true,
                    ))
                });
                all.filter(|choice| choice.label.to_lowercase().contains(&filter))
                    .take(room)
                    .collect::<Vec<_>>()
            };
            // Pages may overlap or loop.
            for choice in off_thread(page.url(), matching).await? {
                if !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
            next = collection
                .next()
                .filter(|next| *next != start)
                .map(str::to_owned);
        }
        Ok(choices)
    }
}

/// The URL that searches for `text`, if the template has a variable for free text or a title.
fn search_by_title(template: &Template, text: &str) -> Option<String> {
    let named = |term: &&str| {
        template
            .variables()
            .iter()
            .find(|variable| variable.maps_to(term) || variable.name() == *term)
    };
    let variable = ["freetextQuery", "q", "name", "title", "search", "query"]
        .iter()
        .find_map(named)?;
    Some(
        template
            .expand(&[(variable.name().to_owned(), text.to_owned())])
            .ok()?
            .into(),
    )
}

/// A property's own search is made for finding its values, so its one variable will do by any name.
pub(super) fn search_by_any_name(template: &Template, text: &str) -> Option<String> {
    let mut filters = template
        .variables()
        .iter()
        .filter(|variable| !variable.is_paging());
    match (filters.next(), filters.next()) {
        (Some(only), None) => Some(
            template
                .expand(&[(only.name().to_owned(), text.to_owned())])
                .ok()?
                .into(),
        ),
        _ => search_by_title(template, text),
    }
}
