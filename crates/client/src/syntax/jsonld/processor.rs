//! Runs the `json-ld` crate: on a stack of known size, with contexts that are already loaded.

use std::{
    borrow::Cow,
    cell::Cell,
    future::Future,
    pin::pin,
    task::{Context as TaskContext, Poll, Waker},
};

use json_ld::{
    Context, Iri, IriBuf, LoadError, Loader, Process, RemoteDocument,
    context_processing::Options,
    rdf_types::vocabulary::no_vocabulary_mut,
    syntax::{TryFromJson, context::Context as Syntax},
};
use serde_json::Value as Json;

use super::{Contexts, cost::Weight};
use crate::base::json::one_or_many;

/// The thread on which the crate runs. A panic there is caught, and reported as an invalid document.
pub const PROCESSOR_THREAD: &str = "json-ld";

/// The crate recurses once for each level of nesting, and once for each term in a chain of
/// definitions. Only the pages that are touched take memory.
const STACK_SIZE: usize = 256 << 20;
const MAX_TERMS: usize = 10_000;
/// A namespace is repeated in every IRI that is made with it, so a long one would multiply a document's size.
const MAX_NAMESPACE_BYTES: usize = 2048;

/// Drives a future of the crate, which never waits since the loader does not.
pub(super) fn run<T: Send, F>(work: impl FnOnce() -> F + Send) -> Result<T, String>
where
    F: Future<Output = Result<T, String>>,
{
    let drive = || match pin!(work()).poll(&mut TaskContext::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => Err("the JSON-LD processor stalled".to_owned()),
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .name(PROCESSOR_THREAD.into())
            .stack_size(STACK_SIZE);
        let handle = thread
            .spawn_scoped(scope, drive)
            .map_err(|error| error.to_string())?;
        handle
            .join()
            .map_err(|_| "the JSON-LD processor failed on it".to_owned())?
    })
}

pub(super) struct Preloaded<'a> {
    contexts: &'a Contexts,
    /// Contexts that each name the next several times would otherwise take exponential time.
    loads_left: Cell<usize>,
    /// Refuse a context that could not be loaded, rather than use what stands in for it.
    strict: bool,
}

impl<'a> Preloaded<'a> {
    pub(super) fn strict(contexts: &'a Contexts, loads: usize) -> Self {
        Preloaded {
            contexts,
            loads_left: Cell::new(loads),
            strict: true,
        }
    }
}

impl Loader for Preloaded<'_> {
    async fn load(&self, url: &Iri) -> Result<RemoteDocument<IriBuf>, LoadError> {
        let fail = |cause: &str| LoadError::new(url.to_owned(), std::io::Error::other(cause));
        self.loads_left.set(
            self.loads_left
                .get()
                .checked_sub(1)
                .ok_or_else(|| fail("contexts include each other too often"))?,
        );
        let remote = self
            .contexts
            .remote
            .get(url.as_str())
            .ok_or_else(|| fail("it was not loaded"))?;
        if self.strict
            && let Some(failure) = &remote.failure
        {
            return Err(fail(failure));
        }
        check_size(&remote.context).map_err(|cause| fail(&cause))?;
        if !self.strict {
            // A context may be named many times over, and is processed each time.
            self.contexts
                .budget
                .spend(Weight::of(&remote.context, self.contexts).bytes())
                .map_err(|cause| fail(&cause))?;
        }
        let mut document = json_syntax::Object::new();
        document.push("@context".into(), to_syntax(&remote.context));
        Ok(RemoteDocument::new(
            Some(url.to_owned()),
            None,
            json_syntax::Value::Object(document),
        ))
    }
}

pub(super) fn check_size(context: &Json) -> Result<(), String> {
    match context {
        Json::Array(items) => items.iter().try_for_each(check_size),
        Json::Object(terms) if terms.len() > MAX_TERMS => {
            Err(format!("over the limit of {MAX_TERMS} terms"))
        }
        Json::Object(terms) => terms
            .values()
            .filter_map(|term| term.get("@context"))
            .try_for_each(check_size),
        _ => Ok(()),
    }
}

/// While it expands, the crate prints the malformed IRIs of a context on stderr, unescaped.
pub(super) fn check_printable(context: &Json) -> Result<(), String> {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
    };
    let check = |text: &str| {
        if text.contains(is_unsafe) {
            Err("a context holds control characters".to_owned())
        } else {
            Ok(())
        }
    };
    match context {
        Json::String(text) => check(text),
        Json::Array(items) => items.iter().try_for_each(check_printable),
        Json::Object(terms) => terms
            .iter()
            .try_for_each(|(term, value)| check(term).and_then(|()| check_printable(value))),
        _ => Ok(()),
    }
}

pub(super) fn to_syntax(json: &Json) -> json_syntax::Value {
    use json_syntax::Value;
    match json {
        Json::Null => Value::Null,
        Json::Bool(flag) => Value::Boolean(*flag),
        Json::Number(number) => number.as_str().parse().map_or(Value::Null, Value::Number),
        Json::String(text) => Value::String(text.as_str().into()),
        Json::Array(items) => Value::Array(items.iter().map(to_syntax).collect()),
        Json::Object(entries) => Value::Object(
            entries
                .iter()
                .map(|(key, value)| (key.as_str().into(), to_syntax(value)))
                .collect(),
        ),
    }
}

pub(super) fn parse_context(context: &Json) -> Result<Syntax, String> {
    check_size(context)?;
    Syntax::try_from_json(to_syntax(context)).map_err(|error| error.to_string())
}

/// The context processing algorithm. Call it within [`run`].
pub(super) async fn process(
    active: &Context,
    local: &Syntax,
    options: Options,
    contexts: &Contexts,
) -> Result<Context, String> {
    let loader = Preloaded {
        contexts,
        loads_left: Cell::new(256),
        strict: false,
    };
    let processed = local
        .process_full(no_vocabulary_mut(), active, &loader, None, options, ())
        .await;
    let processed = processed
        .map_err(|error| error.to_string())?
        .into_processed();
    if longest_namespace(&processed) > MAX_NAMESPACE_BYTES {
        return Err(contexts.budget.exceed(format!(
            "{MAX_NAMESPACE_BYTES} bytes for a prefix, @vocab or @base"
        )));
    }
    Ok(processed)
}

fn longest_namespace(context: &Context) -> usize {
    let definitions = context
        .definitions()
        .iter()
        .map(|binding| binding.definition());
    let prefixes = definitions
        .filter(|definition| definition.prefix())
        .filter_map(|definition| definition.value());
    let terms = prefixes
        .chain(context.vocabulary())
        .map(|term| term.as_str());
    terms
        .chain(context.base_iri().map(|base| base.as_str()))
        .map(str::len)
        .max()
        .unwrap_or(0)
}

/// Processes a context, or as much of it as is valid. Returns what had to be left out.
///
/// `weight` is that of the result. The caller has paid for the first attempt.
pub(super) async fn process_leniently(
    mut active: Cow<'_, Context>,
    local: &Json,
    weight: Weight,
    contexts: &Contexts,
) -> (Context, Vec<String>) {
    /// Trying terms one at a time copies the context for each.
    const SALVAGE_STEPS: usize = 600;
    let mut faults = Vec::new();
    let mut queue = vec![local.clone()];
    let mut steps = 0;
    while let Some(entry) = queue.pop() {
        if steps > 0
            && let Err(fault) = contexts.budget.spend(weight.bytes())
        {
            faults.push(fault);
            break;
        }
        let attempt = match parse_context(&entry) {
            Ok(syntax) => process(&active, &syntax, Options::default(), contexts).await,
            Err(fault) => Err(fault),
        };
        steps += 1;
        let fault = match attempt {
            Ok(mut processed) => {
                restore_reverse_indexes(&mut processed, &entry, contexts);
                active = Cow::Owned(processed);
                continue;
            }
            Err(fault) => fault,
        };
        let room = SALVAGE_STEPS.saturating_sub(steps + queue.len());
        match entry {
            Json::Array(items) if items.len() <= room => queue.extend(items.into_iter().rev()),
            Json::String(url)
                if room > 0
                    && let Some(remote) = contexts.remote.get(&url) =>
            {
                queue.push(remote.context.clone())
            }
            Json::Object(terms) if (2..=room).contains(&terms.len()) => {
                let mut terms: Vec<_> = terms.into_iter().collect();
                // Other terms may depend on keywords and prefixes, so those go first.
                terms.sort_by_key(|(term, value)| {
                    !term.starts_with('@')
                        && !value.as_str().is_some_and(|iri| iri.ends_with(['/', '#']))
                });
                queue.extend(
                    terms
                        .into_iter()
                        .rev()
                        .map(|term| Json::Object([term].into_iter().collect())),
                );
            }
            Json::Object(terms) if terms.len() == 1 => {
                faults.extend(terms.keys().map(|term| format!("{term} ({fault})")))
            }
            _ => faults.push(fault),
        }
    }
    (active.into_owned(), faults)
}

/// The reverse terms of a context that are indexed by a property, with that property.
pub(super) fn reverse_indexes<'a>(
    context: &'a Json,
    contexts: &'a Contexts,
) -> Vec<(&'a str, &'a str)> {
    let entries = one_or_many(context).iter();
    let loaded = entries.map(|entry| {
        entry
            .as_str()
            .and_then(|url| contexts.remote.get(url))
            .map_or(entry, |remote| &remote.context)
    });
    let reversed = loaded
        .filter_map(Json::as_object)
        .flatten()
        .filter(|(_, term)| term.get("@reverse").is_some());
    reversed
        .filter_map(|(name, term)| Some((name.as_str(), term.get("@index")?.as_str()?)))
        .collect()
}

/// The crate forgets the `@index` of a reverse term, and so fails W3C expansion test 0131.
pub(super) fn restore_reverse_indexes(active: &mut Context, local: &Json, contexts: &Contexts) {
    for (name, index) in reverse_indexes(local, contexts) {
        if let Some(mut definition) = active
            .get_normal(name)
            .filter(|known| known.reverse_property)
            .cloned()
        {
            definition.index = Some(index.to_owned().into());
            active.set_normal(name.into(), Some(definition));
        }
    }
}
