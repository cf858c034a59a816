//! The explorer of an API's classes, properties and operations.
//!
//! It opens at once, so that no key is lost, and is filled when the documentation has been read.

use std::sync::Arc;

use hydra_ld_client::{ClassInfo, Client, Error, Page, Visit};

use crate::{
    message::{Intent, Outbox, Pick, Picker, Placement},
    task::{Slot, compute},
    ui::{
        explain,
        prose::{Para, Tone},
    },
    wording::operation_heading,
};

const TITLE: &str = "Documentation";
const NO_CLASSES: &str = "This API documents no classes. --api-doc names documentation for it.";

pub enum DocumentationMessage {
    Listed(Result<Vec<Pick<DocumentationMessage>>, Error>),
    OpenCollection(String),
}

pub fn open(client: &Client, page: &Page, out: &mut Outbox<DocumentationMessage>) {
    let placeholder = "Type to search classes, properties and operations";
    out.open(Picker::new(
        TITLE,
        placeholder,
        "go to the collection",
        Vec::new(),
    ));
    let listing = list(client.clone(), page.clone());
    out.spawn(Slot::Overlay, async {
        DocumentationMessage::Listed(listing.await)
    });
}

pub fn update(message: DocumentationMessage, out: &mut Outbox<DocumentationMessage>) {
    let dismiss = |reason| Intent::DismissPicker {
        title: TITLE,
        reason,
    };
    match message {
        DocumentationMessage::Listed(Ok(picks)) if picks.is_empty() => {
            out.ask(dismiss(NO_CLASSES.to_owned()))
        }
        DocumentationMessage::Listed(Ok(picks)) => out.fill_picker(TITLE, picks),
        DocumentationMessage::Listed(Err(error)) => out.ask(dismiss(error.to_string())),
        DocumentationMessage::OpenCollection(href) => {
            out.ask(Intent::follow(Visit::link(&href), Placement::New))
        }
    }
}

async fn list(client: Client, page: Page) -> Result<Vec<Pick<DocumentationMessage>>, Error> {
    let page = client.describe(&page).await?;
    let classes = client.classes(&page).await?;
    let picks = compute(move |_| {
        classes
            .into_iter()
            .flat_map(|class| picks_of(&page, class))
            .collect()
    });
    Ok(picks.await)
}

/// What an entry is about, by its position in the class, so that thousands of entries stay small.
#[derive(Clone, Copy)]
enum ClassPart {
    Whole,
    Operation(usize),
    Property(usize),
    PropertyOperation(usize, usize),
}

impl ClassPart {
    fn explain(self, page: &Page, class: &ClassInfo) -> Option<Vec<Para>> {
        Some(match self {
            ClassPart::Whole => explain::class(page, class),
            ClassPart::Operation(at) => explain::operation(page, class.operations().get(at)?),
            ClassPart::Property(at) => explain::property(page, class.properties().get(at)?),
            ClassPart::PropertyOperation(property, at) => explain::operation(
                page,
                class.properties().get(property)?.operations().get(at)?,
            ),
        })
    }
}

fn picks_of(page: &Page, class: ClassInfo) -> Vec<Pick<DocumentationMessage>> {
    let (name, class) = (class.name(), Arc::new(class));
    let pick = |label: String, note: &str, part: ClassPart| {
        let (page, owner) = (page.clone(), class.clone());
        let pick = Pick::new(label, note)
            .explained(move || part.explain(&page, &owner).unwrap_or_default());
        match class.collection() {
            Some(href) => pick.sending(DocumentationMessage::OpenCollection(href.to_owned())),
            None => pick,
        }
    };
    let mut picks = vec![pick(name.clone(), "class", ClassPart::Whole).toned(Tone::Title)];
    for (at, operation) in class.operations().iter().enumerate() {
        let label = format!("{name}: {}", operation_heading(operation));
        picks.push(pick(label, "operation", ClassPart::Operation(at)));
    }
    for (at, property) in class.properties().iter().enumerate() {
        let path = format!("{name}.{}", property.name());
        picks.push(pick(path.clone(), "property", ClassPart::Property(at)));
        for (inner, operation) in property.operations().iter().enumerate() {
            let label = format!("{path}: {}", operation_heading(operation));
            picks.push(pick(
                label,
                "operation",
                ClassPart::PropertyOperation(at, inner),
            ));
        }
    }
    picks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::testing::demo_page;

    #[tokio::test]
    async fn a_property_leads_to_the_collection_of_its_class() {
        let (_demo, client, page) = demo_page("").await;
        let picks = list(client, page).await.unwrap();
        let title = picks
            .iter()
            .find(|pick| pick.label == "Book.title")
            .unwrap();
        assert!(
            matches!(&title.message, Some(DocumentationMessage::OpenCollection(href)) if href.ends_with("/books"))
        );
    }
}
