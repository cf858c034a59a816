//! The links of a page, which of them to try, and what a failure of one means.

use std::collections::{HashMap, HashSet, VecDeque};

use hydra_ld_client::{Declared, Node, Operation, Page, Property, Url, Value, Visit, local_name};

/// How many links with one source are tried: of those whose URLs differ only in numbers, and in all.
const SAMPLES_OF_A_SHAPE: usize = 5;
const SAMPLES_OF_A_SOURCE: usize = 20;
/// So that the first collection of a class does not use up its whole sample.
const SAMPLES_OF_A_PAGE: usize = 3;
/// How many members of a page are searched for links.
const MAX_MEMBERS: usize = 200;

/// One link, while its page is at hand.
pub(super) struct Link {
    pub visit: Visit,
    /// What links of its kind have in common, such as "Book.author".
    pub source: String,
    pub role: Role,
}

pub(super) enum Role {
    Member(Node),
    /// A value of the property at `position` of `owner`. Text has no `target`.
    Value {
        owner: Node,
        position: usize,
        target: Option<Node>,
    },
    /// Another page of the collection.
    Page,
    /// The documentation says that it is there.
    Described,
}

/// What is kept of a link until its answer has come.
pub(super) struct Referral {
    pub page: Url,
    pub source: String,
    pub is_page: bool,
    /// Why it may be no fault if nothing is there.
    pub excuse: Option<&'static str>,
}

impl Link {
    /// `documents_reads` says that the API documents GET for some of its classes.
    pub fn referral(&self, page: &Page, documents_reads: bool) -> Referral {
        Referral {
            page: page.url().clone(),
            source: self.source.clone(),
            is_page: matches!(self.role, Role::Page),
            excuse: self.excuse(page, documents_reads),
        }
    }

    fn excuse(&self, page: &Page, documents_reads: bool) -> Option<&'static str> {
        let (target, mut operations) = match &self.role {
            Role::Page | Role::Described => return None,
            Role::Member(member) => (member, Vec::new()),
            Role::Value { target: None, .. } => {
                return Some("It is text, which may not be meant as a link.");
            }
            Role::Value {
                owner,
                position,
                target: Some(target),
            } => {
                let documented = page.explain(owner, owner.property(*position)?);
                (target, documented.operations().to_vec())
            }
        };
        let own = page.member_operations(target).into_iter();
        operations.extend(own.filter(|each| Some(each.target()) == target.href()));
        let is_of_this_link = |operation: &Operation| {
            let mut declared = operation.declared().iter();
            declared.any(|by| matches!(by, Declared::Inline | Declared::Link(_)))
        };
        if operations.iter().any(|each| each.method() == "GET") {
            None
        } else if matches!(self.role, Role::Value { .. }) && operations.iter().any(is_of_this_link)
        {
            Some("Only writes are documented for it.")
        } else if documents_reads && target.properties().len() > 0 {
            Some("The page has its data and no GET is documented, so it may be only a name.")
        } else {
            None
        }
    }
}

/// All the links of a page, but for those between the pages of a collection.
pub(super) fn links(page: &Page) -> Vec<Link> {
    let mut links = Vec::new();
    let mut nodes: VecDeque<Node> = page
        .root()
        .into_iter()
        .chain(page.others())
        .cloned()
        .collect();
    for member in page
        .collection()
        .iter()
        .flat_map(|all| all.members().iter().take(MAX_MEMBERS))
    {
        if let Some(Ok(visit)) = member.href().map(|href| page.follow_member(href)) {
            links.push(Link {
                visit,
                source: format!("A member of {}", shape(page.url())),
                role: Role::Member(member.clone()),
            });
        }
        nodes.push_back(member);
    }
    let mut seen: HashSet<Node> = nodes.iter().cloned().collect();
    while let Some(owner) = nodes.pop_front() {
        let data = owner.properties().enumerate();
        for (position, property) in data.filter(|(_, key)| page.is_data(&owner, *key)) {
            for value in property.values() {
                let href = page.href(&owner, property, &value);
                let target = match value {
                    Value::Node(target) => Some(target),
                    Value::Literal(_) => None,
                };
                if let Some(href) = href.filter(|href| !is_vocabulary_term(href, property))
                    && let Ok(visit) = page.follow(&owner, property, &href)
                {
                    links.push(Link {
                        visit,
                        source: source_name(&owner, property),
                        role: Role::Value {
                            owner: owner.clone(),
                            position,
                            target: target.clone(),
                        },
                    });
                }
                nodes.extend(target.filter(|target| seen.insert(target.clone())));
            }
        }
    }
    for related in page.related() {
        links.extend(Visit::link(related.href()).map(|visit| Link {
            visit,
            source: format!("OpenAPI's path to {}", related.name()),
            role: Role::Described,
        }));
    }
    links
}

fn source_name(owner: &Node, property: Property<'_>) -> String {
    let key = local_name(property.name());
    match owner.types().next() {
        Some(class) => format!("{}.{key}", local_name(class)),
        None => key.to_owned(),
    }
}

/// A value from the property's own vocabulary, such as `…/vocab#Paperback`, is a name and no resource.
fn is_vocabulary_term(href: &str, property: Property<'_>) -> bool {
    let (name, iri) = (local_name(href), property.iri().unwrap_or_default());
    href.strip_suffix(name).is_some_and(|namespace| {
        iri.starts_with(namespace)
            && (namespace.ends_with('#') || name.starts_with(char::is_uppercase))
    })
}

/// The path of a URL, with `{id}` for each segment that is a number or a long code with digits.
pub(super) fn shape(url: &Url) -> String {
    let is_id = |segment: &str| {
        let digits = segment.bytes().filter(u8::is_ascii_digit).count();
        digits > 0 && (digits == segment.len() || segment.len() >= 16)
    };
    let segments = url.path().split('/');
    let segments: Vec<&str> = segments
        .map(|each| if is_id(each) { "{id}" } else { each })
        .collect();
    segments.join("/")
}

/// Counts the links that have been tried, by their kinds.
#[derive(Default)]
pub(super) struct Sample {
    by_source: HashMap<String, usize>,
    by_shape: HashMap<(String, String), usize>,
    members_of_this_page: HashMap<String, usize>,
}

impl Sample {
    pub fn turn_page(&mut self) {
        self.members_of_this_page.clear();
    }

    /// Whether the sample has room for `link`, which then counts as tried.
    pub fn takes(&mut self, link: &Link) -> bool {
        let shape = shape(link.visit.url());
        // One collection may hold several classes, and each gets its own sample.
        let source = match &link.role {
            Role::Member(member) => member
                .types()
                .fold(link.source.clone(), |all, class| all + class),
            _ => link.source.clone(),
        };
        let of_page = self
            .members_of_this_page
            .entry(format!("{source} {shape}"))
            .or_default();
        let of_shape = self.by_shape.entry((source.clone(), shape)).or_default();
        let of_source = self.by_source.entry(source).or_default();
        let is_member = matches!(link.role, Role::Member(_));
        if *of_shape >= SAMPLES_OF_A_SHAPE
            || *of_source >= SAMPLES_OF_A_SOURCE
            || (is_member && *of_page >= SAMPLES_OF_A_PAGE)
        {
            return false;
        }
        for count in [of_page, of_shape, of_source] {
            *count += 1;
        }
        true
    }
}
