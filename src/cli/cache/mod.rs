//! `cache`: looking after the stored responses. Clearing reads no config, so it works with a broken one.

mod fill;

use super::exit::{Exit, Outcome};
use super::output::print;
use crate::config::Paths;
use crate::session::Options;
use crate::text;

#[derive(clap::Subcommand)]
pub enum Action {
    /// Remove every cached response
    Clear,
    /// Store what can be reached from a URL, for use with --offline
    Fill(fill::Arguments),
}

pub async fn run(action: Action, options: Options) -> Outcome {
    match action {
        Action::Clear => {
            let freed = hydra_ld_client::clear_cache(Paths::discover()?.cache_dir())?;
            print(format!("Cleared the cache: {} freed\n", text::bytes(freed)))?;
            Ok(Exit::Done)
        }
        Action::Fill(arguments) => fill::run(arguments, options).await,
    }
}
