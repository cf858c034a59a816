//! Saving the body of a page to a file. A file that exists is never overwritten.

use std::{
    fs::File,
    io::{self, Write},
    path::Path,
};

use hydra_ld_client::Page;

use crate::{
    config::expand_path,
    message::{Outbox, Prompt},
    text,
    ui::prose::Tone,
};

pub enum SaveMessage {
    Named {
        page: Page,
        name: String,
    },
    Written {
        page: Page,
        name: String,
        error: Option<io::Error>,
    },
}

pub fn open(page: &Page, out: &mut Outbox<SaveMessage>) {
    ask_name(page.clone(), &page.response().suggested_file_name(), out);
}

fn ask_name(page: Page, suggestion: &str, out: &mut Outbox<SaveMessage>) {
    out.open(Prompt::new("Save as", suggestion, move |name| {
        SaveMessage::Named {
            page: page.clone(),
            name,
        }
    }));
}

pub fn update(message: SaveMessage, out: &mut Outbox<SaveMessage>) {
    match message {
        SaveMessage::Named { page, name } => {
            let (path, saved) = (expand_path(&name, Path::new("")), page.clone());
            let write = move || File::create_new(path)?.write_all(saved.response().body());
            // With the stored files, so that quitting does not cut it short.
            out.store_then(
                |_| Ok(write().err()),
                |error| SaveMessage::Written { page, name, error },
            );
        }
        SaveMessage::Written {
            page,
            name,
            error: None,
        } => {
            let size = text::bytes(page.response().body().len() as u64);
            out.tell(Tone::Success, format!("Saved {size} as {name}"));
        }
        SaveMessage::Written {
            page,
            name,
            error: Some(error),
        } => {
            let cause = if error.kind() == io::ErrorKind::AlreadyExists {
                format!("{name} exists, and is left alone. Choose another name.")
            } else {
                format!("Cannot save {name}: {error}")
            };
            out.tell(Tone::Error, cause);
            ask_name(page, &name, out);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        config::Paths,
        message::{Output, Outputs},
        store::Store,
        ui::testing::demo_page,
    };

    #[tokio::test]
    async fn a_file_that_exists_is_left_alone_and_another_name_is_asked_for() {
        let (_demo, _, page) = demo_page("").await;
        let home = tempfile::TempDir::new().unwrap();
        let file = home.path().join("taken");
        std::fs::write(&file, "mine").unwrap();

        let mut outputs = Outputs::<SaveMessage>::default();
        let name = file.display().to_string();
        update(SaveMessage::Named { page, name }, &mut outputs.outbox());
        let Some(Output::Store(job)) = outputs.take().pop() else {
            panic!("the file is written beside the loop")
        };
        let written = job(&Store::new(&Paths::under(home.path()))).message;
        update(written.unwrap(), &mut outputs.outbox());

        assert!(matches!(outputs.take().last(), Some(Output::Open(_))));
        assert_eq!(std::fs::read_to_string(file).unwrap(), "mine");
    }
}
