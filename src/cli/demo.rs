//! `demo`: the built-in API, in the browser or served for other clients.

use hydra_tui_demo::{Demo, TOKEN};

use super::browse;
use super::exit::{Exit, Failure, Outcome};
use super::output::{print, tell};
use crate::session::{Options, Setup};

#[derive(clap::Args)]
pub struct Arguments {
    /// Only serve it, on this port of 127.0.0.1
    #[arg(long, value_name = "PORT")]
    pub serve: Option<u16>,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    if let Some(port) = arguments.serve {
        return serve(port).await;
    }
    let demo = Demo::start(0).await?;
    let url = demo.url().to_owned();
    browse::run(Setup::load(options)?, Some(&url), Some(demo)).await
}

async fn serve(port: u16) -> Outcome {
    let demo = Demo::start(port).await.map_err(|error| {
        let message = format!("cannot serve on port {port}: {error}");
        Failure::new(Exit::Unreachable, message)
    })?;
    print(format!("{}\n", demo.url()))?;
    let message = format!("serving until Ctrl-C; the token is {TOKEN}");
    tell("demo", &message);
    tokio::signal::ctrl_c().await?;
    Ok(Exit::Done)
}
