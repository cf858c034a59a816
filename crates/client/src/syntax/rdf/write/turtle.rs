//! Turtle and TriG as a person would write them: a block for each subject, with its objects and lists inside.

use indexmap::IndexMap;

use super::Terms;
use crate::{
    base::hash::HashSet,
    syntax::rdf::{
        dataset::{Dataset, Id, Object, Statement, TYPE},
        index::{Group, Index},
    },
};

/// A chain of blank nodes can have any length. Past this depth, the next one gets a label and a block of its own.
const MAX_NESTING: usize = 12;
/// Values that are longer than this together get a line each.
const WIDTH: usize = 60;
const INDENT: &str = "  ";

/// The statements of one graph, by subject.
type Blocks<'a> = IndexMap<Id, Vec<&'a Statement>>;

struct Writer<'a> {
    index: &'a Index<'a>,
    terms: Terms<'a>,
    /// The subjects of the present graph that have been written, or are being written.
    written: HashSet<Id>,
}

pub(super) fn write(dataset: &Dataset) -> String {
    let (index, prefixes) = (Index::new(dataset), dataset.prefixes.with_common());
    let mut graphs: IndexMap<Option<Id>, Blocks<'_>> = IndexMap::new();
    for statement in index.subjects.iter().flat_map(|id| index.about(*id)) {
        let blocks = graphs.entry(statement.graph).or_default();
        blocks.entry(statement.subject).or_default().push(statement);
    }
    let mut writer = Writer {
        index: &index,
        terms: Terms::new(dataset, &prefixes),
        written: HashSet::default(),
    };
    let mut parts = Vec::new();
    for (graph, blocks) in &graphs {
        parts.push(match graph {
            None => writer.graph(blocks, 0),
            Some(name) => format!(
                "{} {{\n{}}}\n",
                writer.terms.resource(*name),
                writer.graph(blocks, 1)
            ),
        });
    }
    parts.insert(0, writer.terms.declarations());
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

impl Writer<'_> {
    /// Blank nodes that may fit inside another come last, and only those that have found no place by then.
    fn graph(&mut self, blocks: &Blocks<'_>, depth: usize) -> String {
        self.written = HashSet::default();
        let index = self.index;
        let (inner, outer): (Vec<_>, Vec<_>) = blocks
            .iter()
            .partition(|(id, _)| index.dataset.is_blank(**id) && index.mentions(**id) == 1);
        let mut texts = Vec::new();
        for (&subject, statements) in outer.into_iter().chain(inner) {
            if !self.written.insert(subject) {
                continue;
            }
            let needs_no_label = index.dataset.is_blank(subject)
                && index.mentions(subject) == 0
                && index.about(subject).len() == statements.len();
            let name = if needs_no_label {
                "[]".to_owned()
            } else {
                self.terms.resource(subject)
            };
            let properties = self.properties(statements, depth + 1);
            texts.push(format!("{}{name}\n{properties} .\n", INDENT.repeat(depth)));
        }
        texts.join("\n")
    }

    fn properties(&mut self, statements: &[&Statement], depth: usize) -> String {
        let indent = INDENT.repeat(depth);
        let mut lines = Vec::new();
        for group in statements
            .chunk_by(|a, b| a.predicate == b.predicate)
            .map(Group)
        {
            let verb = match group.predicate() {
                TYPE => "a".to_owned(),
                predicate => self.terms.resource(predicate),
            };
            let links = group.distinct();
            lines.push(if let [link] = links[..] {
                format!("{indent}{verb} {}", self.object(link, depth))
            } else {
                format!("{indent}{verb}{}", self.objects(&links, ",", depth + 1))
            });
        }
        lines.join(" ;\n")
    }

    /// Each value with the space or the line break that goes before it.
    fn objects(&mut self, links: &[&Statement], separator: &str, depth: usize) -> String {
        let values: Vec<String> = links.iter().map(|link| self.object(link, depth)).collect();
        let fits = values.iter().map(|value| value.len() + 2).sum::<usize>() <= WIDTH
            && !values.iter().any(|value| value.contains('\n'));
        let space = if fits {
            " ".to_owned()
        } else {
            format!("\n{}", INDENT.repeat(depth))
        };
        let spaced: Vec<String> = values
            .iter()
            .map(|value| [space.as_str(), value].concat())
            .collect();
        spaced.join(separator)
    }

    fn object(&mut self, link: &Statement, depth: usize) -> String {
        let (index, indent) = (self.index, INDENT.repeat(depth));
        let id = match &link.object {
            Object::Literal(lexical) => return self.terms.literal(lexical),
            Object::Resource(id) => *id,
        };
        if depth > MAX_NESTING || self.written.contains(&id) {
            return self.terms.resource(id);
        }
        if let Some(items) = index.list(link)
            && !items
                .iter()
                .any(|item| self.written.contains(&item.subject))
        {
            self.written.extend(items.iter().map(|item| item.subject));
            return match self.objects(&items, "", depth + 1) {
                none if none.is_empty() => "()".to_owned(),
                lines if lines.starts_with('\n') => format!("({lines}\n{indent})"),
                words => format!("({words} )"),
            };
        }
        let own = index.about(id);
        let is_only_here = index.dataset.is_blank(id)
            && index.mentions(id) == 1
            && own.iter().all(|statement| statement.graph == link.graph);
        if !is_only_here {
            return self.terms.resource(id);
        } else if own.is_empty() {
            return "[]".to_owned();
        }
        self.written.insert(id);
        format!("[\n{}\n{indent}]", self.properties(own, depth + 1))
    }
}
