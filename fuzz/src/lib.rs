//! What the fuzz targets share. A target reports a fault by panicking.

use std::{panic, sync::LazyLock, thread};

use hydra_ld_client::{Client, Form, Kind, Page, Record, Url, fuzzing};
use tokio::runtime::{Builder, Runtime};

/// Where every input claims to come from. No `.invalid` name resolves.
pub const BASE: &str = "http://api.invalid/books/1";

/// As in the program.
const STACK_SIZE: usize = 16 << 20;

/// It has no I/O driver, so it could not open a socket even if the client tried to.
static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    // libFuzzer's hook aborts on any panic, but the client catches those of the `json-ld` crate.
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if thread::current().name() != Some(fuzzing::PROCESSOR_THREAD) {
            abort(info);
        }
    }));
    Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(STACK_SIZE)
        .build()
        .unwrap()
});

pub fn base() -> Url {
    BASE.parse().unwrap()
}

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    RUNTIME.block_on(work)
}

pub fn read(status: u16, body: &[u8]) -> Option<(Client, Page)> {
    block_on(fuzzing::page(base(), status, body)).ok()
}

/// Does with a form all that the browser does short of sending it.
pub fn exercise(client: &Client, form: &Form) {
    let rows = form.rows();
    // An input must not choose files to read.
    if rows.iter().any(|row| row.field().kind() == Kind::File) {
        return;
    }
    for row in &rows {
        let _ = (
            row.text(),
            row.is_changed(),
            row.field().constraints(),
            row.field().default(),
        );
    }
    for (_, violation) in form.violations() {
        form.locate(&violation);
    }
    let _ = (form.body(), form.uncarried(), form.draft(), form.request());
    if let Ok(request) = form.unchecked_request() {
        let _ = (client.preview(&request), client.curl(&request, false));
    }
}

/// Reads `body` as a page with a `next` link in its header, and opens its members and forms.
pub fn browse(media_type: &str, body: &[u8]) {
    let headers = [("content-type", media_type), ("link", "<?p=2>; rel=next")];
    let headers = headers.map(|(name, value)| (name.to_owned(), value.to_owned()));
    let response = fuzzing::response(base(), headers.into(), body);
    let Ok((client, page)) = block_on(fuzzing::page_of(response)) else {
        return;
    };
    let _ = (page.title(), page.links(), page.expanded(), page.turtle());
    let mut operations = page.operations().to_vec();
    operations.extend(page.templates().iter().map(|template| template.operation()));
    if let Some(collection) = page.collection() {
        let _ = (collection.offset(), collection.page(2));
        for member in collection.members().iter() {
            let _ = (member.title(), Record::from(&member));
            operations.extend(page.member_operations(&member));
        }
    }
    for operation in operations.iter().take(8) {
        page.fields(operation);
        if let Ok(form) = block_on(client.form(&page, operation)) {
            exercise(&client, &form);
        }
    }
}
