//! Turtle and RDF/XML in the raw view and in a form.

use crate::{
    driver::{demo, open},
    support::{Reply, Server},
};

const BUOY: &str = "@prefix v: <urn:v:> .
@prefix h: <http://www.w3.org/ns/hydra/core#> .
<> v:depth 12 ; # metres
\tv:note '''Far
out <there>''' ;
  h:operation [ h:method 'PUT' ] .

<#mooring> v:kind 'chain' .
";

#[tokio::test]
async fn turtle_is_highlighted_as_it_came_and_folds_by_subject() {
    let server = Server::start();
    server.on("GET /a", Reply::bytes("text/turtle", BUOY));
    let mut browser = open(&server.url("/a")).await;
    browser.press("r").await.sees("▾ <> v:depth 12 ; # metres");
    let colour = |text| browser.cell(text).fg;
    assert_eq!(colour("<there>"), colour("'chain'"));
    assert_ne!(colour("<there>"), colour("<#mooring>"));
    assert_ne!(colour("v:depth"), colour("12 ;"));
    browser
        .press("-")
        .await
        .sees("# metres 3 lines")
        .lacks("Far")
        .sees("'chain'");
    browser.press("end up up").await.selects("v:depth");
    browser
        .press("/")
        .await
        .write("there")
        .await
        .press("enter")
        .await
        .sees("out <there>");
}

#[tokio::test]
async fn xml_is_highlighted_and_has_a_turtle_form() {
    let server = Server::start();
    let body = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:v='urn:v:'>
  <v:Buoy rdf:about=''><v:name>Nord</v:name></v:Buoy>\n</rdf:RDF>";
    server.on("GET /a", Reply::bytes("application/rdf+xml", body));
    let mut browser = open(&server.url("/a")).await;
    browser.press("r").await;
    assert_ne!(browser.cell("v:name>Nord").fg, browser.cell("Nord</").fg);
    browser.press("T").await.sees("v:name \"Nord\" .");
}

#[tokio::test]
async fn a_key_shows_json_ld_as_turtle_and_goes_back() {
    let mut browser = demo("books/2").await;
    browser.press("T").await.sees("[turtle]").sees("@prefix");
    browser
        .press("T")
        .await
        .lacks("[turtle]")
        .press("r")
        .await
        .sees("[body]");
}

#[tokio::test]
async fn a_form_previews_and_sends_turtle() {
    let server = Server::start();
    server.on("GET /a", Reply::bytes("text/turtle", BUOY));
    server.on(
        "PUT /a",
        Reply::bytes("text/turtle", BUOY.replace("12", "14")),
    );
    let mut browser = open(&server.url("/a")).await;
    browser.press("1 ctrl-u 1 4 ctrl-s").await;
    let sent = server.last("PUT /a").text();
    assert!(
        sent.contains("v:depth 14") && sent.contains("\"chain\""),
        "{sent}"
    );
}
