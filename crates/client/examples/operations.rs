//! Lists what can be done to a resource, and why not the rest.
//!
//!     cargo run -p hydra-ld-client --example operations -- http://127.0.0.1:8080/books/2

use hydra_ld_client::{Client, Settings, Url};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let url = Url::parse(
        &std::env::args()
            .nth(1)
            .ok_or("give the URL of a resource")?,
    )?;
    let client = Client::new(&url, Settings::default())?;
    let page = client.open(url).await?;

    // A server's text may hold control characters, which `{:?}` escapes.
    println!("{:?}", page.title().unwrap_or_default());
    for operation in page.operations() {
        println!(
            "  {} {:?}",
            operation.method().escape_debug(),
            operation.title().unwrap_or(operation.target())
        );
        if let Some(retraction) = operation.retraction() {
            println!("    retracted: {:?}", retraction.summary());
        }
        for field in page.fields(operation) {
            println!("    {:?}: {}", field.name(), field.kind());
        }
    }
    Ok(())
}
