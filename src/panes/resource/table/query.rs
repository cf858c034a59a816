//! What a page's URL asks of the server: search terms and an order. Another order or fewer terms
//! are asked for through the collection's own search template, from the first page.

use hydra_ld_client::{Node, Page, Template, Url};

use super::Sort;

/// What stands before `[title]` in a variable that sorts. The first is API Platform's default.
const ORDER_WORDS: [&str; 5] = ["order", "_order", "orderBy", "sort", "_sort"];

/// These say where a page is even when no link to another page shows it.
const POSITION_NAMES: [&str; 2] = ["page", "offset"];

type Parameter = (String, String);

#[derive(Clone, Default)]
pub struct Query {
    /// The search, if it is one of this very collection.
    template: Option<Template>,
    /// All but those that say which page this is.
    parameters: Vec<Parameter>,
}

/// The URL that all the pages and searches of a collection share.
pub fn collection_url(page: &Page) -> String {
    let own = page.root().and_then(Node::href);
    let mut url = own
        .and_then(|href| Url::parse(href).ok())
        .filter(|url| url.origin() == page.url().origin())
        .unwrap_or_else(|| page.url().clone());
    url.set_query(None);
    url.into()
}

/// `title`, for `order[title]`.
fn sorted_key(variable: &str) -> Option<&str> {
    let (word, key) = variable.strip_suffix(']')?.split_once('[')?;
    (ORDER_WORDS.contains(&word) && !key.is_empty()).then_some(key)
}

fn has_variable(template: &Template, name: &str) -> bool {
    template.variables().iter().any(|own| own.name() == name)
}

fn is_search_of(template: &Template, page: &Page) -> bool {
    let path = |url: &Url| url.path().trim_end_matches('/').to_owned();
    let is_here = |url: Url| url.origin() == page.url().origin() && path(&url) == path(page.url());
    template.is_search() && template.expand(&[]).is_ok_and(is_here)
}

impl Query {
    pub fn of(page: &Page) -> Query {
        let mut templates = page.templates().iter();
        let template = templates.find(|template| is_search_of(template, page));
        let links = page
            .collection()
            .map(|collection| [collection.first(), collection.previous(), collection.next()]);
        let neighbours: Vec<Vec<Parameter>> = links
            .into_iter()
            .flatten()
            .filter_map(|href| Url::parse(href?).ok())
            .map(|url| url.query_pairs().into_owned().collect())
            .collect();
        // A server may leave a search term out of its links, but only a position changes in them.
        let is_position = |parameter: &Parameter| {
            let (name, _) = parameter;
            let is_variable = template.is_some_and(|template| has_variable(template, name));
            let differs = |theirs: &Vec<Parameter>| {
                !theirs.contains(parameter)
                    && (!is_variable || theirs.iter().any(|(other, _)| other == name))
            };
            POSITION_NAMES.contains(&name.as_str()) || neighbours.iter().any(differs)
        };
        let parameters = page.url().query_pairs().into_owned();
        Query {
            parameters: parameters.filter(|each| !is_position(each)).collect(),
            template: template.cloned(),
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
