//! What a page's URL asks of the server: search terms and an order. Another order or fewer terms
//! are asked for through the collection's own search template, from the first page.

use hydra_ld_client::{Page, Template, Url};

use super::Sort;
use crate::ui::paging::{Parameter, has_variable, lasting_parameters, own_search};

/// What stands before `[title]` in a variable that sorts. The first is API Platform's default.
const ORDER_WORDS: [&str; 5] = ["order", "_order", "orderBy", "sort", "_sort"];

#[derive(Clone, Default)]
pub struct Query {
    /// The search, if it is one of this very collection.
    template: Option<Template>,
    /// All but those that say which page this is.
    parameters: Vec<Parameter>,
}

/// `title`, for `order[title]`.
fn sorted_key(variable: &str) -> Option<&str> {
    let (word, key) = variable.strip_suffix(']')?.split_once('[')?;
    (ORDER_WORDS.contains(&word) && !key.is_empty()).then_some(key)
}

impl Query {
    pub fn of(page: &Page) -> Query {
        Query {
            template: own_search(page).cloned(),
            parameters: lasting_parameters(page),
        }
    }

    fn is_variable(&self, name: &str) -> bool {
        let template = self.template.as_ref();
        template.is_some_and(|template| has_variable(template, name))
    }

    fn is_term(&self, name: &str) -> bool {
        self.is_variable(name) && sorted_key(name).is_none()
    }

    /// The values of the search's variables, with their names.
    pub fn terms(&self) -> Vec<&Parameter> {
        let parameters = self.parameters.iter();
        parameters.filter(|(name, _)| self.is_term(name)).collect()
    }

    /// The order that the server was asked for. Of several keys, the first counts most.
    pub fn sort(&self) -> Option<Sort> {
        self.parameters.iter().find_map(|(name, value)| {
            let key = sorted_key(name).filter(|_| self.is_variable(name))?;
            let descending = match value.trim_matches('"').to_lowercase().as_str() {
                "asc" => false,
                "desc" => true,
                _ => return None,
            };
            Some(Sort {
                key: key.to_owned(),
                descending,
            })
        })
    }

    fn sorting_variables(&self) -> impl Iterator<Item = (&str, &str)> {
        let variables = self.template.iter().flat_map(Template::variables);
        variables.filter_map(|variable| Some((variable.name(), sorted_key(variable.name())?)))
    }

    /// The key by which the server sorts a column: its own, or the only one inside it, such as `author.name`.
    pub fn key_for(&self, column: &str) -> Option<&str> {
        let keys = || self.sorting_variables().map(|(_, key)| key);
        let mut inside =
            keys().filter(|key| key.split_once('.').is_some_and(|(head, _)| head == column));
        let only_inside = inside.next().filter(|_| inside.next().is_none());
        keys().find(|key| *key == column).or(only_inside)
    }

    /// The same search in another order.
    pub fn sorted(&self, sort: Option<&Sort>) -> Option<Url> {
        let mut order = Vec::new();
        if let Some(sort) = sort {
            let (name, _) = self.sorting_variables().find(|(_, key)| *key == sort.key)?;
            let direction = if sort.descending { "desc" } else { "asc" };
            order.push((name.to_owned(), direction.to_owned()));
        }
        self.url(&order, |(name, _)| sorted_key(name).is_none())
    }

    /// The same order with one term less, or with none.
    pub fn without(&self, term: Option<&Parameter>) -> Option<Url> {
        self.url(&[], |parameter| match term {
            Some(term) => parameter != term,
            None => !self.is_term(&parameter.0),
        })
    }

    /// Parameters that the template does not list are kept too: one may be a filter that the user typed.
    fn url(&self, added: &[Parameter], is_kept: impl Fn(&Parameter) -> bool) -> Option<Url> {
        let mut url = self.template.as_ref()?.expand(added).ok()?;
        let given: Vec<Parameter> = url.query_pairs().into_owned().collect();
        for parameter in &self.parameters {
            if is_kept(parameter) && !given.contains(parameter) {
                url.query_pairs_mut()
                    .append_pair(&parameter.0, &parameter.1);
            }
        }
        Some(url)
    }
}
