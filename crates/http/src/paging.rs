//! The query of a collection's URL, and the page that it asks for.

use std::num::NonZeroUsize;
use std::ops::Range;

use axum::http::{StatusCode, Uri};
use url::form_urlencoded;

use crate::Problem;

/// The variables in a URL. An empty one counts as not given, as in a form that was left blank.
pub struct Query(Vec<(String, String)>);

impl Query {
    pub fn of(uri: &Uri) -> Self {
        let pairs = form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes());
        let given = pairs.into_owned().filter(|(_, value)| !value.is_empty());
        Self(given.collect())
    }

    /// The first value of a variable.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter()
            .find_map(|(key, value)| (key == name).then_some(value))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (&**name, &**value))
    }
}

/// One page of a collection or of a search in it.
pub struct Paging {
    /// The IRI of every page, up to its number.
    stem: String,
    number: usize,
    size: NonZeroUsize,
}

impl Paging {
    /// The page that the variable `page` names. Links to other pages keep the `search` variables.
    pub fn new(
        path: &str,
        query: &Query,
        search: &[&str],
        size: NonZeroUsize,
    ) -> Result<Self, Problem> {
        let number = query
            .get("page")
            .map_or(Ok(1), |text| text.parse().map(NonZeroUsize::get))
            .map_err(|_| Problem::bad_request("The page must be a whole number from 1 up."))?;
        let mut kept = form_urlencoded::Serializer::new(String::new());
        for name in search {
            kept.extend_pairs(query.iter().filter(|(key, _)| key == name));
        }
        kept.append_pair("page", "");
        // Spaces are spelled as a template's expansion spells them, so that both name one view.
        let stem = format!("{path}?{}", kept.finish().replace('+', "%20"));
        Ok(Self { stem, number, size })
    }

    /// The positions of this page's members among all that match, counted from 0.
    pub fn positions(&self) -> Range<usize> {
        let start = (self.number - 1).saturating_mul(self.size.get());
        start..start.saturating_add(self.size.get())
    }

    /// The IRI of this page.
    pub fn iri(&self) -> String {
        self.iri_of(self.number)
    }

    /// The links of its view, by the names of their Hydra terms, when `total` members match.
    pub fn links(&self, total: usize) -> Result<Vec<(&'static str, String)>, Problem> {
        let last = total.div_ceil(self.size.get()).max(1);
        if self.number > last {
            return Err(Problem::new(
                StatusCode::NOT_FOUND,
                format!("The last page is {last}."),
            ));
        }
        let mut links = vec![("first", self.iri_of(1))];
        if self.number > 1 {
            links.push(("previous", self.iri_of(self.number - 1)));
        }
        if self.number < last {
            links.push(("next", self.iri_of(self.number + 1)));
        }
        links.push(("last", self.iri_of(last)));
        Ok(links)
    }

    fn iri_of(&self, number: usize) -> String {
        format!("{}{number}", self.stem)
    }
}
