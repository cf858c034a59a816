//! `cache`: looking after the stored responses. It reads no config, so it works with a broken one.

use super::exit::{Exit, Outcome};
use super::output::print;
use crate::config::Paths;
use crate::text;

#[derive(clap::Subcommand)]
pub enum Action {
    /// Remove every cached response
    Clear,
}

pub fn run(action: Action) -> Outcome {
    match action {
        Action::Clear => {
            let freed = hydra_ld_client::clear_cache(Paths::discover()?.cache_dir())?;
            print(format!("Cleared the cache: {} freed\n", text::bytes(freed)))?;
        }
    }
    Ok(Exit::Done)
}
