//! `demo`: the built-in API, in the browser or served for other clients.

use std::io;
use std::time::Duration;

use hydra_tui_demo::{Demo, TOKEN};

use super::browse;
use super::exit::{Exit, Failure, Outcome};
use super::output::{print, tell};
use crate::session::{Options, Setup};

/// The time between two things that the library's other visitors do.
const ACTIVITY_PAUSE: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub struct Arguments {
    /// Only serve it, on this port of 127.0.0.1
    #[arg(long, value_name = "PORT")]
    pub serve: Option<u16>,
    /// Let others lend, return and review books, to see pages change live
    #[arg(long)]
    pub activity: bool,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    if let Some(port) = arguments.serve {
        return serve(port, arguments.activity).await;
    }
    let demo = start(0, arguments.activity).await?;
    let url = demo.url().to_owned();
    browse::run(Setup::load(options)?, Some(&url), Some(demo)).await
}

async fn start(port: u16, has_activity: bool) -> io::Result<Demo> {
    let demo = Demo::start_with_hub(port).await?;
    if has_activity {
        demo.start_activity(ACTIVITY_PAUSE);
    }
    Ok(demo)
}

async fn serve(port: u16, has_activity: bool) -> Outcome {
    let demo = start(port, has_activity).await.map_err(|error| {
        let message = format!("cannot serve on port {port}: {error}");
        Failure::new(Exit::Unreachable, message)
    })?;
    print(format!("{}\n", demo.url()))?;
    let message = format!("serving until Ctrl-C; the token is {TOKEN}");
    tell("demo", &message);
    tokio::signal::ctrl_c().await?;
    Ok(Exit::Done)
}
