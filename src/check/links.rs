//! The links of a page, which of them to try, and what a failure of one means.

use std::collections::{HashMap, HashSet, VecDeque};

use hydra_ld_client::{
    Declared, Node, Operation, Page, Property, PropertyInfo, Url, Value, Visit, local_name,
};

const COLLECTION: &str = "http://www.w3.org/ns/hydra/core#Collection";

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
    Member {
        node: Node,
        /// Members that differ in this are sampled apart.
        variety: String,
    },
    /// A value of the property at `position` of `owner`. Text that is documented as a link has no `target`.
    Value {
        owner: Node,
        position: usize,
        target: Option<Node>,
    },
    /// A value of `owner` that only looks like a URL.
    Text { owner: Node },
    /// The IRI that a page gives itself, where that is not its URL.
    Identity,
    /// Another page of the collection.
    Page,
    /// The documentation says that it is there.
    Described,
}

/// What is kept of a link until the check ends.
pub(super) struct Referral {
    pub page: Url,
    pub source: String,
    pub is_page: bool,
    /// The API says that it can be read.
    pub offers_get: bool,
    /// Why it may be no fault if nothing is there.
    pub excuse: Option<&'static str>,
}

impl Link {
    /// `documents_reads` says that the API documents GET for some of its classes.
    pub fn referral(&self, page: &Page, documents_reads: bool) -> Referral {
        let operations = self.operations(page);
        let offers_get = operations.iter().any(|each| each.method() == "GET");
        let is_of_this_link = |operation: &Operation| {
            let mut declared = operation.declared().iter();
            declared.any(|by| matches!(by, Declared::Inline | Declared::Link(_)))
        };
        let is_embedded =
            |target: &Node| target.properties().len() > 0 && !is_unlisted_collection(target);
        let excuse = match &self.role {
            _ if offers_get => None,
            Role::Text { .. } => Some("It is text, which may not be meant as a link."),
            Role::Identity => Some("It may be only a name."),
            Role::Value { .. } if operations.iter().any(is_of_this_link) => {
                Some("Only writes are documented for it.")
            }
            _ if documents_reads && self.target().is_some_and(is_embedded) => {
                Some("The page has its data and no GET is documented, so it may be only a name.")
            }
            _ => None,
        };
        Referral {
            page: page.url().clone(),
            source: self.source.clone(),
            is_page: matches!(self.role, Role::Page),
            offers_get,
            excuse,
        }
    }

    fn target(&self) -> Option<&Node> {
        match &self.role {
            Role::Member { node, .. } => Some(node),
            Role::Value { target, .. } => target.as_ref(),
            _ => None,
        }
    }

    /// What the page and the documentation say can be done where it leads.
    fn operations(&self, page: &Page) -> Vec<Operation> {
        let mut operations = Vec::new();
        if let Role::Value {
            owner, position, ..
        } = &self.role
            && let Some(property) = owner.property(*position)
        {
            operations.extend_from_slice(page.explain(owner, property).operations());
        }
        if let Some(target) = self.target() {
            let own = page.member_operations(target).into_iter();
            operations.extend(own.filter(|each| Some(each.target()) == target.href()));
        }
        operations
    }
}

/// A page that names a collection without its members leaves no other way to them.
fn is_unlisted_collection(node: &Node) -> bool {
    let lists_members = node
        .properties()
        .any(|key| local_name(key.name()) == "member");
    !lists_members && node.types().any(|class| class == COLLECTION)
}

/// A member's classes and controls, and the required properties that it lacks.
///
/// A fault is most likely in the member that is unlike the others, so that one must not miss the sample.
fn variety(member: &Node, documented: &[PropertyInfo]) -> String {
    let is_lacking = |wanted: &&PropertyInfo| {
        let mut filled = member.properties().filter(|key| key.values().len() > 0);
        wanted.is_required()
            && !filled.any(|key| {
                key.name() == wanted.name() || (key.iri().is_some() && key.iri() == wanted.iri())
            })
    };
    let controls = member.properties().filter(Property::is_control);
    let traits = member
        .types()
        .chain(controls.map(|key| key.name()))
        .chain(documented.iter().filter(is_lacking).map(PropertyInfo::name));
    traits.collect::<Vec<_>>().join(" ")
}

fn identity(page: &Page) -> Option<Link> {
    let root = page.root().filter(|_| page.collection().is_none())?;
    let visit = Visit::link(root.href()?).ok()?;
    let path = |url: &Url| url.path().trim_end_matches('/').to_owned();
    (path(visit.url()) != path(page.url())).then(|| Link {
        visit,
        source: format!("The @id of {}", shape(page.url())),
        role: Role::Identity,
    })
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
    let documented = page.member_properties();
    for member in page
        .collection()
        .iter()
        .flat_map(|all| all.members().iter().take(MAX_MEMBERS))
    {
        if let Some(Ok(visit)) = member.href().map(|href| page.follow_member(href)) {
            links.push(Link {
                visit,
                source: format!("A member of {}", shape(page.url())),
                role: Role::Member {
                    node: member.clone(),
                    variety: variety(&member, &documented),
                },
            });
        }
        nodes.push_back(member);
    }
    // The two ends of a page differ most, in age if in nothing else.
    if let Some(after_the_first) = links.get_mut(1..).filter(|rest| !rest.is_empty()) {
        after_the_first.rotate_right(1);
    }
    let mut seen: HashSet<Node> = nodes.iter().cloned().collect();
    while let Some(owner) = nodes.pop_front() {
        let data = owner.properties().enumerate();
        for (position, property) in data.filter(|(_, key)| page.is_data(&owner, *key)) {
            for value in property.values() {
                let href = page.href(&owner, property, &value);
                let is_mere_text = matches!(value, Value::Literal(_)) && value.href().is_some();
                let target = match value {
                    Value::Node(target) => Some(target),
                    Value::Literal(_) => None,
                };
                if let Some(href) = href.filter(|href| !is_vocabulary_term(href, property))
                    && let Ok(visit) = page.follow(&owner, property, &href)
                {
                    let (source, owner) = (source_name(&owner, property), owner.clone());
                    let role = if is_mere_text {
                        Role::Text { owner }
                    } else {
                        Role::Value {
                            owner,
                            position,
                            target: target.clone(),
                        }
                    };
                    links.push(Link {
                        visit,
                        source,
                        role,
                    });
                }
                nodes.extend(target.filter(|target| seen.insert(target.clone())));
            }
        }
    }
    links.extend(identity(page));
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
        let source = match &link.role {
            Role::Member { variety, .. } => format!("{} {variety}", link.source),
            _ => link.source.clone(),
        };
        let of_page = self
            .members_of_this_page
            .entry(format!("{source} {shape}"))
            .or_default();
        let of_shape = self.by_shape.entry((source.clone(), shape)).or_default();
        let of_source = self.by_source.entry(source).or_default();
        let is_member = matches!(link.role, Role::Member { .. });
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
