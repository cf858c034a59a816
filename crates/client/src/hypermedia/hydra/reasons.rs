//! Reads why an operation is retracted: Hydra's reasons, the API's own, or prose.

use crate::{
    base::iri,
    description::hydra::HydraApi,
    graph::{Node, Value},
    model::Retraction,
};

/// Adds the reasons that `node` gives.
pub(super) fn add_reasons(retraction: &mut Retraction, api: &HydraApi, node: &Node) {
    for value in node
        .values(hydra!("reason"))
        .chain(node.values(hydra!("availability")))
    {
        match &value {
            Value::Literal(literal) if add_standard(retraction, &literal.text()) => {}
            Value::Literal(literal) => retraction.add(None, &literal.text()),
            // Prose under a term that is coerced to an IRI.
            Value::Node(reason)
                if let Some(words) = reason.written().filter(|text| text.contains(' ')) =>
            {
                retraction.add(None, words)
            }
            Value::Node(reason) => {
                let about = api.about(reason);
                // Without the Hydra context, a standard name expands to an IRI that nothing describes.
                if !about.is_described()
                    && reason
                        .written()
                        .is_some_and(|name| add_standard(retraction, name))
                {
                    continue;
                }
                let label = about
                    .title()
                    .or_else(|| Some(iri::in_words(iri::local_name(reason.name()?))));
                retraction.explanation = retraction
                    .explanation
                    .take()
                    .or_else(|| reason.description());
                retraction.add(reason.name(), &label.unwrap_or_default());
            }
        }
    }
}

/// Adds the reason if `name` is one of Hydra's, and says whether it is.
fn add_standard(retraction: &mut Retraction, name: &str) -> bool {
    let is_standard = matches!(name, "Unavailable" | "Unauthorized" | "Forbidden");
    if is_standard {
        retraction.add(Some(&[hydra!(""), name].concat()), name);
    }
    is_standard
}
