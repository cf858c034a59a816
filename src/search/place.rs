//! Where to search: the collections that an entry point leads to, and what each one's search takes.

use std::collections::HashSet;

use hydra_ld_client::{ClassInfo, Kind, Node, Page, Template, Url, Value, Visit, local_name};
use url::Position;

use super::{
    hit::{members, own_properties},
    names::{Name, parts},
    words::{Reading, Term, Vocabulary},
};
use crate::{crawl::without_fragment, text::folded};

const FREE_TEXT: [&str; 7] = ["q", "query", "search", "text", "keyword", "term", "s"];
const TITLES: [&str; 5] = ["name", "title", "label", "headline", "description"];
/// So many members show which properties a collection has.
const SAMPLE: usize = 50;
const MAX_FILTERS: usize = 4;

/// A link that may lead to a collection.
#[derive(Clone, Debug)]
pub struct Place {
    pub visit: Visit,
    pub label: String,
    /// What is known before it is opened.
    pub vocabulary: Vocabulary,
    /// How many links it is from the entry point.
    pub depth: usize,
}

impl Place {
    pub fn new(visit: Visit, key: &str, depth: usize, classes: &[ClassInfo]) -> Place {
        let mut path = visit.url().path_segments().into_iter().flatten();
        let step = path.rfind(|step| !step.is_empty()).unwrap_or_default();
        let mut vocabulary = Vocabulary {
            names: vec![Name::new(key), Name::new(step)],
            ..Vocabulary::default()
        };
        let collected = |class: &&ClassInfo| class.collection() == Some(visit.url().as_str());
        for class in classes.iter().filter(collected) {
            add_class(&mut vocabulary, class);
        }
        // The key of a `hydra:collection` tells none from another.
        let label = match local_name(key) {
            "" | "collection" => step,
            key => key,
        };
        Place {
            label: label.to_owned(),
            visit,
            vocabulary,
            depth,
        }
    }

    pub fn url(&self) -> Url {
        without_fragment(self.visit.url())
    }

    /// The places that `page` links to. Of a collection, those are the members that are collections too.
    pub fn linked_from(page: &Page, depth: usize, classes: &[ClassInfo]) -> Vec<Place> {
        let mut links: Vec<(String, String)> = Vec::new();
        if page.collection().is_none() || depth == 1 {
            let own = page.links().into_iter();
            links.extend(own.map(|link| (link.name().to_owned(), link.href().to_owned())));
        }
        if page.collection().is_some() {
            let is_collection = |member: &Node| {
                member
                    .types()
                    .any(|class| local_name(class) == "Collection")
            };
            let inner = members(page).take(SAMPLE).filter(is_collection);
            links.extend(inner.filter_map(|member| {
                Some((
                    member.title().unwrap_or_default(),
                    member.href()?.to_owned(),
                ))
            }));
        }
        if depth == 1 {
            let documented = |class: &ClassInfo| Some((class.name(), class.collection()?.into()));
            links.extend(classes.iter().filter_map(documented));
        }
        let place = |(key, href): (String, String)| {
            Some(Place::new(Visit::link(&href).ok()?, &key, depth, classes))
        };
        let mut places: Vec<Place> = links.into_iter().filter_map(place).collect();
        // Further in, a link that leaves the origin is data, and not worth a word.
        places.retain(|place| depth == 1 || place.url().origin() == page.url().origin());
        places
    }
}

fn add_class(vocabulary: &mut Vocabulary, class: &ClassInfo) {
    vocabulary.names.push(Name::new(&class.name()));
    vocabulary.names.extend(class.iri().map(Name::new));
    for property in class.properties() {
        add_property(vocabulary, property.name(), property.iri());
    }
}

fn add_property(vocabulary: &mut Vocabulary, key: &str, iri: Option<&str>) {
    let mut known = vocabulary.properties.iter();
    if !known.any(|term| term.key == key && term.iri.as_deref() == iri) {
        vocabulary.properties.push(Term {
            key: key.to_owned(),
            iri: iri.map(str::to_owned),
        });
    }
}

/// A variable of a search that takes words.
#[derive(Clone, Debug)]
pub struct Question {
    template: Template,
    variable: String,
    role: Role,
    /// The name and the value of each, if it has a list of them.
    choices: Vec<(Name, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    FreeText,
    Title,
    /// The members have text under its name.
    Text,
    /// It is asked only if a word names it or one of its choices.
    Other,
}

impl Question {
    pub fn is_free_text(&self) -> bool {
        self.role == Role::FreeText
    }

    pub fn url(&self, words: &str) -> Option<Url> {
        let value = (self.variable.clone(), words.to_owned());
        self.template.expand(&[value]).ok()
    }
}

/// A place that has been opened: a collection, or a resource that is its own only member.
#[derive(Clone, Debug)]
pub struct Source {
    pub label: String,
    pub page: Page,
    pub vocabulary: Vocabulary,
    /// The most promising first.
    questions: Vec<Question>,
}

impl Source {
    /// `example` is the page of a member, for a collection that gives only their IRIs.
    pub fn new(place: &Place, page: Page, example: Option<Page>, classes: &[ClassInfo]) -> Source {
        let mut vocabulary = place.vocabulary.clone();
        let sampled = example.as_ref().unwrap_or(&page);
        let sample: Vec<Node> = members(sampled).take(SAMPLE).collect();
        let title = page.title().filter(|_| page.collection().is_some());
        vocabulary.names.extend(title.as_deref().map(Name::new));
        for property in page.member_properties() {
            add_property(&mut vocabulary, property.name(), property.iri());
        }
        for member in &sample {
            for (_, owner, at) in own_properties(sampled, member) {
                if let Some(property) = owner.property(at) {
                    add_property(&mut vocabulary, property.name(), property.iri());
                }
            }
            let title = folded(&member.title().unwrap_or_default());
            (vocabulary.title_words).extend(parts(&title).map(str::to_owned));
        }
        // A class that only some members have does not name them all.
        for class in sample.first().into_iter().flat_map(Node::types) {
            let has_it = |member: &Node| member.types().any(|own| own == class);
            if sample.iter().all(has_it) {
                vocabulary.names.push(Name::new(class));
                for info in classes.iter().filter(|info| info.iri() == Some(class)) {
                    add_class(&mut vocabulary, info);
                }
            }
        }
        Source {
            label: title.unwrap_or_else(|| place.label.clone()),
            questions: questions(&page, &sample),
            page,
            vocabulary,
        }
    }

    pub fn has_search(&self) -> bool {
        self.questions.iter().any(|each| each.role != Role::Other)
    }

    pub fn free_text(&self) -> Option<&Question> {
        self.questions.first().filter(|first| first.is_free_text())
    }

    /// The variables that have what is sought among their choices, each with that value.
    pub fn choices(&self, reading: &Reading) -> Vec<(&Question, &str)> {
        let letters: String = parts(&folded(&reading.phrase)).collect();
        // The filler before it may belong to the choice, as in "books on loan".
        let is_meant = |name: &Name| {
            let mut fillers = reading.left_out.iter();
            name.is(&letters) || fillers.any(|word| name.is(&(folded(word) + &letters)))
        };
        let chosen = self.questions.iter().filter_map(|question| {
            let (_, value) = question.choices.iter().find(|(name, _)| is_meant(name))?;
            Some((question, value.as_str()))
        });
        chosen.take(MAX_FILTERS).collect()
    }

    /// The variables under whose names members link to the like of `href`, each with its value for that.
    pub fn link_filters(&self, href: &str) -> Vec<(Question, String)> {
        let Ok(url) = Url::parse(href) else {
            return Vec::new();
        };
        let folder = |href: &str| Some(href.trim_end_matches('/').rsplit_once('/')?.0.to_owned());
        let mut keys = HashSet::new();
        for member in members(&self.page).take(SAMPLE) {
            for property in member.properties() {
                let link = property.value(0);
                let link = link.and_then(|value| self.page.href(&member, property, &value));
                if link.is_some_and(|link| folder(&link) == folder(href)) {
                    keys.insert(property.name().to_owned());
                }
            }
        }
        let mut filters = Vec::new();
        for template in self.page.templates().iter().filter(|each| each.is_search()) {
            let variables = template.variables().iter();
            for variable in variables.filter(|each| keys.contains(each.name())) {
                let question = Question {
                    template: template.clone(),
                    variable: variable.name().to_owned(),
                    role: Role::Other,
                    choices: Vec::new(),
                };
                filters.push((question, url[Position::BeforePath..].to_owned()));
            }
        }
        filters.truncate(MAX_FILTERS);
        filters
    }

    /// The variables that a picked property names, then, without a free text search, those for text.
    pub fn filters(&self, reading: &Reading) -> Vec<&Question> {
        let is_picked = |question: &&Question| {
            let mut picked = reading.picks.iter().flat_map(|pick| &pick.properties);
            picked.any(|term| local_name(&term.key) == question.variable)
        };
        let filters = self
            .questions
            .iter()
            .filter(|each| !each.is_free_text() && each.choices.is_empty());
        let (mut chosen, others): (Vec<_>, Vec<_>) = filters.partition(is_picked);
        if self.free_text().is_none() {
            chosen.extend(others.into_iter().filter(|each| each.role != Role::Other));
        }
        chosen.truncate(MAX_FILTERS);
        chosen
    }
}

fn questions(page: &Page, sample: &[Node]) -> Vec<Question> {
    let mut questions = Vec::new();
    for template in page.templates().iter().filter(|each| each.is_search()) {
        let variables = template.variables();
        for field in page.fields(&template.operation()) {
            let name = field.name();
            let stands_alone =
                (variables.iter()).all(|other| other.name() == name || !other.is_required());
            // `order[title]` and `pages[gt]` take no words.
            let takes_words = matches!(field.kind(), Kind::Text | Kind::Choice)
                && !name.contains('[')
                && !field.is_secret();
            let meaning = field.iri().map(local_name);
            let is_among = |names: &[&str]| {
                let last = name.rsplit('.').next().unwrap_or(name).to_lowercase();
                names
                    .iter()
                    .any(|each| *each == last || Some(*each) == meaning)
            };
            let (role, is_declared) = match holds_text(sample, name) {
                _ if !stands_alone => continue,
                _ if meaning == Some("freetextQuery") => (Role::FreeText, true),
                _ if !takes_words => continue,
                _ if field.kind() == Kind::Choice => (Role::Other, false),
                Some(false) => continue,
                None if FREE_TEXT.contains(&name) => (Role::FreeText, false),
                _ if is_among(&TITLES) => (Role::Title, false),
                Some(true) => (Role::Text, false),
                None => (Role::Other, false),
            };
            let question = Question {
                template: template.clone(),
                variable: name.to_owned(),
                role,
                choices: (field.choices().iter())
                    .filter_map(|each| {
                        Some((Name::new(each.label()), each.value().as_str()?.to_owned()))
                    })
                    .collect(),
            };
            questions.push((!is_declared, question));
        }
    }
    questions.sort_by_key(|(is_guessed, question)| (question.role, *is_guessed));
    questions.into_iter().map(|(_, each)| each).collect()
}

/// Whether the members have text under `key`, rather than links or numbers. `None` if they have nothing.
fn holds_text(sample: &[Node], key: &str) -> Option<bool> {
    sample.iter().find_map(|member| {
        let property = member.properties().find(|each| each.name() == key)?;
        Some(match property.value(0)? {
            Value::Literal(literal) => {
                (literal.json().as_str()).is_some_and(|text| !text.starts_with('/'))
            }
            Value::Node(_) => false,
        })
    })
}
