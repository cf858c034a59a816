//! The collection that rows go to: turns one row into one request, past the same checks as `invoke`.

use hydra_ld_client::{
    Client, Error, Field, Form, InvalidForm, Kind, Operation, Page, Record, Request, Url, Visit,
    local_name,
};
use serde_json::Value as Json;

use super::columns::{Columns, field_of};
use super::edit::{Comparison, Edit};
use super::file::Row;
use super::listing::{self, Listed, key_of};
use super::operations::{choose, creations, updates};
use super::prefixes::{Prefixes, Respelling};
use super::{Cause, Mistake};
use crate::export::cells::{self, Object};
use crate::wording;

pub struct Target {
    pub client: Client,
    pub page: Page,
    pub columns: Columns,
    pub prefixes: Prefixes,
    pub samples: Vec<Object>,
    pub has_decimal_commas: bool,
    /// The operation that the user named.
    named: Option<String>,
    read_only: Vec<String>,
    /// The empty form for a new member, with its fields, once a row has needed it.
    creation: Option<(Form, Vec<Field>)>,
}

/// A row that is ready to be sent.
pub struct Prepared {
    pub form: Form,
    pub request: Request,
    /// The columns that it writes, each with what the server has now.
    pub changes: Vec<(String, Json)>,
}

/// What a row would do.
#[derive(Default)]
pub struct Checked {
    /// `None` if it changes nothing.
    pub write: Option<Prepared>,
    pub warnings: Vec<String>,
}

pub enum Refusal {
    Mistakes(Vec<Mistake>),
    /// Something is wrong that is not about this row.
    Failure(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Failure(error)
    }
}

impl From<Mistake> for Refusal {
    fn from(mistake: Mistake) -> Refusal {
        Refusal::Mistakes(vec![mistake])
    }
}

impl Target {
    pub async fn new(client: &Client, page: &Page, named: Option<String>) -> Target {
        let records = listing::samples(client, page).await;
        let samples: Vec<Object> = records.iter().filter_map(listing::parse).collect();
        let documented = page.member_properties();
        let mut columns: Columns = documented
            .iter()
            .map(|property| property.name().to_owned())
            .collect();
        for operation in creations(page) {
            columns.add_fields(&page.fields(operation));
        }
        for sample in &samples {
            columns.add_member(sample);
        }
        // A member may have a value of that name too.
        let data_key = records.iter().find_map(Record::data_key);
        if let Some(key) = data_key.filter(|key| !columns.has(key)) {
            columns.unwrap_from(key);
        }
        let fixed = documented
            .iter()
            .filter(|property| property.is_writable() == Some(false));
        let mut read_only: Vec<String> = fixed.map(|property| property.name().to_owned()).collect();
        if let Some(first) = page
            .collection()
            .and_then(|collection| collection.members().get(0))
        {
            let controls = first
                .properties()
                .filter(|property| !page.is_data(&first, *property));
            read_only.extend(controls.map(|property| property.name().to_owned()));
        }
        Target {
            client: client.clone(),
            page: page.clone(),
            columns,
            prefixes: Prefixes::of(page),
            samples,
            has_decimal_commas: false,
            named,
            read_only,
            creation: None,
        }
    }

    /// The URL under which imports into this collection are remembered, whichever of its pages was named.
    pub fn name(&self) -> &str {
        let root = self.page.root().and_then(|root| root.href());
        let target = creations(&self.page)
            .first()
            .map(|operation| operation.target());
        target.or(root).unwrap_or(self.page.url().as_str())
    }

    /// The fields of every operation that creates a member.
    pub fn creation_fields(&self) -> Vec<Field> {
        let operations = creations(&self.page).into_iter();
        operations
            .flat_map(|operation| self.page.fields(operation))
            .collect()
    }

    /// Opens the form for new members, choosing its operation by the columns of `row`.
    pub async fn open_creation(&mut self, row: &Row) -> Result<(), Refusal> {
        let what = format!(
            "has no @id, and {} offers no operation that creates a member",
            self.page.url()
        );
        let operation = choose(
            self.named.as_deref(),
            &self.page,
            creations(&self.page),
            row,
            &what,
        )?;
        let form = self.client.form(&self.page, operation).await?;
        check_not_retracted(form.operation(), row.line)?;
        let fields = fields_of(&form);
        self.columns.add_fields(&fields);
        self.creation = Some((form, fields));
        Ok(())
    }

    pub async fn check_creation(&self, row: &Row) -> Result<Checked, Refusal> {
        let Some((form, fields)) = &self.creation else {
            return Err(Mistake::on_line(row.line, "cannot be created").into());
        };
        let row = &self.columns.spell(row)?;
        let (mut form, mut fields) = (form.clone(), fields.clone());
        let mut class = None;
        if let Some(name) = row.get("@type").filter(|given| !given.is_nothing())
            && form.classes().len() > 1
        {
            class = Some(format!("@type={}", local_name(&name.text())));
            form.assign(class.as_slice(), false)
                .map_err(|invalid| violations(row.line, &invalid))?;
            fields = fields_of(&form);
        }
        let mut edit = self.comparison(&form, &fields).edit(row);
        let is_link = |text: &str| text.starts_with('/') || Visit::link(text).is_ok();
        if let Some(id) = row
            .cells
            .iter()
            .find(|(column, _)| column.eq_ignore_ascii_case("id"))
            && is_link(&id.1.text())
            && field_of(&fields, &id.0, &self.prefixes).is_none()
        {
            let message = "holds a link. To update that resource, name the column @id";
            return Err(Mistake::in_cell(row.line, &id.0, message).into());
        }
        if edit.words.is_empty() && edit.mistakes.is_empty() {
            return Err(Mistake::on_line(row.line, "has no value that the form takes").into());
        }
        edit.words.extend(class);
        let left_out = |(column, _): &(String, Json)| {
            format!("The column {column} is not one that a new member takes, and is left out.")
        };
        let mut warnings: Vec<String> = edit.unwritable.iter().map(left_out).collect();
        warnings.extend(other_class(row, &form));
        self.prepare(row.line, form, edit, warnings).await
    }

    /// The resource as the server has it now.
    pub async fn open(&self, id: &str) -> Result<Page, Error> {
        let visit = self.page.follow_member(id)?;
        self.client
            .open(visit.revalidated().staying_on_origin())
            .await
    }

    /// Whether a row may name this resource. The collection's own origin may differ from the entry point's.
    pub fn is_own(&self, url: &Url) -> bool {
        url.origin() == self.page.url().origin() || self.client.is_trusted(url)
    }

    pub async fn check_update(
        &self,
        row: &Row,
        id: &str,
        listed: Option<&Listed>,
    ) -> Result<Checked, Refusal> {
        if !Visit::link(id).is_ok_and(|visit| self.is_own(visit.url())) {
            let message =
                format!("{id} is not a URL of this API. To create the row here, empty its @id");
            return Err(Mistake::in_cell(row.line, "@id", message).into());
        }
        let page = self.open(id).await?;
        let mut stored = stored_resource(&page, id, row.line)?;
        let candidates = updates(&page);
        let mut columns = self.columns.clone();
        columns.add_member(&stored);
        for operation in &candidates {
            columns.add_fields(&page.fields(operation));
        }
        let prefixes = Prefixes::of(&page);
        let respelling = Respelling::new(listed, &page, &prefixes);
        let row = &columns.spell(&respelling.row(row))?;
        let listed = listed.map(|listed| respelling.member(&listed.member));

        // A row that changes nothing needs no operation, so it may well be of a resource that has none.
        let usable = choose(
            self.named.as_deref(),
            &page,
            candidates,
            row,
            &format!("differs from {id}, which offers no update"),
        );
        let form = match &usable {
            Ok(operation) => Some(self.client.form(&page, operation).await?),
            Err(_) => None,
        };
        let fields = form.as_ref().map(fields_of).unwrap_or_default();
        if let Ok(operation) = &usable
            && let Some(Json::Object(state)) = page.state_for(operation)
        {
            stored.extend(state);
        }
        let written = as_written(&page, id);
        let comparison = Comparison {
            fields: &fields,
            prefixes: &prefixes,
            is_open: form.as_ref().is_none_or(Form::is_open),
            stored: Some(&stored),
            listed: listed.as_ref(),
            written: written.as_ref(),
            samples: &self.samples,
            read_only: &self.read_only,
            base: page.url(),
            has_decimal_commas: self.has_decimal_commas,
        };
        let mut edit = comparison.edit(row);
        let warnings = self.judge_unwritable(row.line, &mut edit);
        if edit.changes.is_empty() && edit.mistakes.is_empty() {
            return Ok(Checked {
                write: None,
                warnings,
            });
        }
        usable?;
        let Some(form) = form.filter(Form::is_update) else {
            return Err(Mistake::on_line(
                row.line,
                format!("cannot update {id}, whose values could not be read"),
            )
            .into());
        };
        check_not_retracted(form.operation(), row.line)?;
        self.prepare(row.line, form, edit, warnings).await
    }

    /// A file does not say which cells were edited, so one that is older than the resource would undo
    /// what others have changed since. A read-only value that differs, such as a version, gives that away.
    fn judge_unwritable(&self, line: usize, edit: &mut Edit) -> Vec<String> {
        let mut warnings = Vec::new();
        let creates_with =
            |column: &str| field_of(&self.creation_fields(), column, &self.prefixes).is_some();
        for (column, held) in &edit.unwritable {
            if edit.changes.is_empty() && !creates_with(column) {
                warnings.push(format!(
                    "The column {column} differs from the server's, but cannot be written."
                ));
                continue;
            }
            let message = format!(
                "cannot be written, and the server has {}. If the resource has changed since the export, \
                 this row could undo that: export it again, or give --skip-columns {column}",
                crate::text::clip(&held.to_string())
            );
            edit.mistakes.push(Mistake::in_cell(line, column, message));
        }
        warnings
    }

    fn comparison<'a>(&'a self, form: &Form, fields: &'a [Field]) -> Comparison<'a> {
        Comparison {
            fields,
            prefixes: &self.prefixes,
            is_open: form.is_open(),
            stored: None,
            listed: None,
            written: None,
            samples: &self.samples,
            read_only: &self.read_only,
            base: self.page.url(),
            has_decimal_commas: self.has_decimal_commas,
        }
    }

    async fn prepare(
        &self,
        line: usize,
        mut form: Form,
        edit: Edit,
        mut warnings: Vec<String>,
    ) -> Result<Checked, Refusal> {
        let mut mistakes = edit.mistakes;
        if let Err(invalid) = form.assign(&edit.words, false) {
            mistakes.extend(violations_in(line, &invalid));
        }
        // A cell may have come from a server, which must never get a local file read. Making the request would.
        let names_file = |row: &hydra_ld_client::Row<'_>| {
            let is_path = |text: &str| !text.is_empty() && Visit::link(text).is_err();
            row.field().kind() == Kind::File && row.is_changed() && row.text().is_some_and(is_path)
        };
        if let Some(file) = form.rows().into_iter().find(names_file) {
            let message = "takes a file, and an import sends none. Use hydra-tui invoke";
            mistakes.push(Mistake::in_cell(line, &file.path().to_string(), message));
            return Err(Refusal::Mistakes(mistakes));
        }
        let request = form.request();
        if let Err(invalid) = &request {
            // A cell that was refused above has left its field empty, which is no second mistake.
            let mut more = violations_in(line, invalid);
            more.retain(|new| !mistakes.iter().any(|known| known.column == new.column));
            mistakes.extend(more);
        }
        let (Ok(request), true) = (request, mistakes.is_empty()) else {
            return Err(Refusal::Mistakes(mistakes));
        };
        let side_effects = self.client.side_effects(&request).await?;
        if !side_effects.is_empty() {
            let listed: Vec<String> = side_effects.iter().map(ToString::to_string).collect();
            let message = format!("would change more than you edited: {}", listed.join("; "));
            return Err(Mistake::on_line(line, message)
                .because(Cause::HeldBack)
                .into());
        }
        warnings.extend(form.cautions());
        warnings.extend(wording::foreign_origin(
            &self.client,
            request.method(),
            request.url().as_str(),
        ));
        let write = Some(Prepared {
            form,
            request,
            changes: edit.changes,
        });
        Ok(Checked { write, warnings })
    }
}

/// Says so if `row` names another type than the only one that `form` creates, such as a subclass.
fn other_class(row: &Row, form: &Form) -> Option<String> {
    let given = row.get("@type").filter(|given| !given.is_nothing())?.text();
    let [class] = form.operation().expects()[..] else {
        return None;
    };
    let class = local_name(class);
    let is_named = |word: &str| local_name(word) == class;
    (!given.split('"').any(is_named)).then(|| {
        format!("The @type {given} is left out: this collection creates only the class {class}.")
    })
}

fn fields_of(form: &Form) -> Vec<Field> {
    let mut fields: Vec<Field> = Vec::new();
    for row in form.rows().iter().filter(|row| row.path().depth() == 0) {
        if fields
            .last()
            .is_none_or(|last| last.name() != row.field().name())
        {
            fields.push(row.field().clone());
        }
    }
    fields
}

/// The resource `id` as JSON, from the answer to a GET of it.
pub fn stored_resource(page: &Page, id: &str, line: usize) -> Result<Object, Mistake> {
    let (status, answer) = (page.response().status(), wording::status(page.response()));
    let mistake = |message: String| Mistake::in_cell(line, "@id", message);
    if matches!(status, 404 | 410) {
        return Err(mistake(format!(
            "{id} answered {answer}. To create the row, empty its @id"
        )));
    } else if status >= 300 {
        return Err(mistake(format!("{id} answered {answer}")).because(Cause::Status(status)));
    }
    let stored = page
        .root()
        .and_then(|root| listing::parse(&Record::from(root)));
    let stored = stored.ok_or_else(|| mistake(format!("{id} answered with no data")))?;
    let shown = listing::id_of(&stored).map_or_else(|| page.url().to_string(), key_of);
    if shown.trim_end_matches('/') != id.trim_end_matches('/') {
        return Err(mistake(format!(
            "{id} answered with another resource, {shown}"
        )));
    }
    Ok(stored)
}

/// The body of `page`, if that is a JSON object for the resource `id`.
fn as_written(page: &Page, id: &str) -> Option<Object> {
    let body = cells::parse(str::from_utf8(page.response().body()).ok()?).ok()?;
    let url = page.url().join(listing::id_of(&body)?).ok()?;
    (key_of(url.as_str()) == id).then_some(body)
}

fn check_not_retracted(operation: &Operation, line: usize) -> Result<(), Mistake> {
    let Some(retraction) = operation.retraction() else {
        return Ok(());
    };
    let (method, target, summary) = (operation.method(), operation.target(), retraction.summary());
    let message = format!("needs {method} {target}, which is held back. {summary}");
    Err(Mistake::on_line(line, message).because(Cause::HeldBack))
}

fn violations(line: usize, invalid: &InvalidForm) -> Refusal {
    Refusal::Mistakes(violations_in(line, invalid))
}

fn violations_in(line: usize, invalid: &InvalidForm) -> Vec<Mistake> {
    let violations = invalid.violations().iter();
    violations
        .map(|violation| match violation.path() {
            "" | "The body" => Mistake::on_line(line, violation.message()),
            path => Mistake::in_cell(line, path, violation.message()),
        })
        .collect()
}
