//! `search`: fills a resource's template from words, and shows what it leads to.

use hydra_ld_client::{Client, Form, Page};

use super::connect;
use super::exit::{Exit, Failure, Outcome};
use super::output::report;
use crate::session::{Options, Setup};

#[derive(clap::Args)]
pub struct Arguments {
    /// The resource that has the search template
    url: String,
    /// Values of the template's variables
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// Print a description of the result as JSON
    #[arg(long)]
    json: bool,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let session = connect(&Setup::load(options)?, Some(&arguments.url)).await?;
    let client = &session.client;
    let page = client.open(session.start.clone()).await?;
    if page.problem().is_some() {
        return report(client, &page, arguments.json);
    }
    let found = search(client, &page, &arguments.values).await?;
    report(client, &found, arguments.json)
}

/// What the search of `page` finds for these `NAME=VALUE` words.
pub async fn search(client: &Client, page: &Page, words: &[String]) -> Result<Page, Failure> {
    search_with(client, page, &|form| Ok(form.assign(words, false)?)).await
}

/// What the search of `page` finds for the values that `fill` puts into its form.
pub async fn search_with(
    client: &Client,
    page: &Page,
    fill: &(dyn Fn(&mut Form) -> Result<(), Failure> + Sync),
) -> Result<Page, Failure> {
    let mut templates: Vec<_> = page.templates().iter().collect();
    templates.sort_by_key(|template| !template.is_search());
    // Of several templates, the first that takes these names is meant.
    let mut first_refusal = None;
    for template in templates {
        let mut form = client.form(page, &template.operation()).await?;
        match fill(&mut form).and_then(|()| Ok(form.request()?)) {
            Ok(request) => return Ok(client.send(&request).await?),
            Err(invalid) => first_refusal = first_refusal.or(Some(invalid)),
        }
    }
    Err(match first_refusal {
        Some(invalid) => invalid,
        None => Failure::new(Exit::Usage, format!("{} offers no search", page.url())),
    })
}
