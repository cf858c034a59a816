//! `request`: sends what nothing announces, to a URL that the user names.

use super::connect;
use super::exit::Outcome;
use super::sending::{Sending, check_writes_are_on, fill_and_send};
use crate::session::{Options, Setup};

#[derive(clap::Args)]
pub struct Arguments {
    /// Such as POST or DELETE
    method: String,
    /// Where it goes
    url: String,
    #[command(flatten)]
    sending: Sending,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let session = connect(&Setup::load(options)?, Some(&arguments.url)).await?;
    let client = &session.client;
    check_writes_are_on(client, &arguments.method, &arguments.sending)?;
    let (page, operation) = client
        .unannounced(&arguments.method, &session.start)
        .await?;
    let form = client.form(&page, &operation).await?;
    fill_and_send(client, form, &arguments.sending).await
}
