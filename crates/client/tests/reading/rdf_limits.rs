//! RDF that is broken, or over a limit.

use hydra_ld_client::{Error, ErrorKind};

use crate::{
    pages::*,
    rdf::xml,
    support::{Reply, Server},
};

const TURTLE: &str = "text/turtle";
const XML: &str = "application/rdf+xml";

async fn refusal(media_type: &str, body: &str) -> Error {
    let server = Server::start();
    server.on("GET /a", Reply::bytes(media_type, body));
    try_open(&server, "/a").await.unwrap_err()
}

#[tokio::test]
async fn a_mistake_has_its_line_and_column() {
    let whole = xml("  <ex:Buoy>\n    <ex:n>1</ex:n>\n  </ex:Buoy>\n");
    let (cut, _) = whole.split_once("</ex:Buoy>").unwrap();
    for (media_type, body, expected) in [
        (
            TURTLE,
            "<> <urn:p> 1 .\n<é> no:p 2 .",
            "Turtle at line 2 column 5: The prefix no:",
        ),
        (
            TURTLE,
            "<> <urn:p> <b .\n<c> <urn:p> 2 .",
            "line 1 column 12: This IRI has no",
        ),
        (
            TURTLE,
            "<> <urn:p> 'a .\n<> <urn:q> 'b' .",
            "line 1 column 12: This string has no",
        ),
        (
            TURTLE,
            "<> no:p 1 .\n<> <urn:q> 'b .",
            "line 1 column 4: The prefix no:",
        ),
        (TURTLE, "<> <urn:p> 1 ;\n  <urn:q> 2", "line 2"),
        (
            TURTLE,
            "<< <a> <b> <c> >> <d> 1 .",
            "line 1 column 1: Statements about",
        ),
        (
            "application/n-quads",
            "<urn:a> <urn:p> <urn:b> .\n<urn:a> 1 .",
            "N-Quads at line 2 column 9",
        ),
        (
            XML,
            &xml("<ex:Buoy>\n  <no:n>1</no:n></ex:Buoy>"),
            "RDF/XML at line 3 column 3",
        ),
        (TURTLE, "<> <urn:p> 1 .\r\n\r<> no:p 1 .", "line 3 column 4"),
        (
            XML,
            &xml("<!-- a\nb --><ex:Buoy\n><ex:a><![CDATA[<<]]></ex:a><no:n/></ex:Buoy>"),
            "line 4 column 29",
        ),
        (
            XML,
            &xml("<ex:A><ex:a rdf:parseType='Literal'>\n<b></i></ex:a></ex:A>"),
            "line 3 column 4: </b> was expected",
        ),
        (XML, cut, "line 2 column 3: This element is never closed"),
    ] {
        let error = refusal(media_type, body).await;
        assert_eq!(error.kind(), ErrorKind::Unreadable, "{body}");
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[tokio::test]
async fn nesting_is_limited_but_brackets_in_text_do_not_count() {
    let nested = |levels| {
        format!(
            "<> <urn:p> {}1{} .",
            "[ <urn:p> ".repeat(levels),
            "]".repeat(levels)
        )
    };
    let brackets = "[(".repeat(200);
    let in_text = format!("# {brackets}\n<> <urn:q> '{brackets}', \"\"\"\"\n{brackets}\"\"\" .");
    let page = read(Reply::bytes(TURTLE, in_text + &nested(128))).await;
    assert_eq!(keys(page.root().unwrap()).len(), 2);
    let elements = "<ex:A><ex:p>".repeat(129);
    for (media_type, body) in [(TURTLE, nested(129)), (XML, xml(&elements))] {
        let error = refusal(media_type, &body).await;
        assert!(
            error.to_string().contains("128 levels of nesting"),
            "{error}"
        );
    }
}

#[tokio::test]
async fn a_long_chain_of_blank_nodes_is_read() {
    let links: String = (0..20_000)
        .map(|n| format!("_:n{n} <urn:p> _:n{} .\n", n + 1))
        .collect();
    let page = read(Reply::bytes(TURTLE, format!("{links}<> <urn:p> _:n0 ."))).await;
    assert_eq!((root_id(&page).as_str(), page.others().len()), ("/a", 0));
}

#[tokio::test]
async fn values_are_limited_inside_json_literals_too() {
    let json = "0,".repeat(2_000_000);
    let body = format!("<> <urn:p> '[{json}0]'^^<{}JSON> .", crate::rdf::RDF);
    let error = refusal(TURTLE, &body).await;
    assert!(error.to_string().contains("2000000 values"), "{error}");
}

#[tokio::test]
async fn a_small_text_cannot_stand_for_a_huge_one() {
    let levels: String = (1..10)
        .map(|n| format!("<!ENTITY e{n} \"{}\">", format!("&e{};", n - 1).repeat(10)))
        .collect();
    let doubling = format!("<!DOCTYPE r [<!ENTITY e0 \"ha\">{levels}]>{}", xml(""));
    let repeated = format!(
        "<!DOCTYPE r [<!ENTITY e \"{}\">]>{}",
        "a".repeat(10_000),
        xml(&format!("<ex:A ex:p='{}'/>", "&e;".repeat(10_000)))
    );
    let bases = format!("@base <{}/> .", "a".repeat(100)).repeat(5000);
    for (media_type, body) in [(XML, doubling), (XML, repeated), (TURTLE, bases)] {
        let error = refusal(media_type, &body).await;
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("written out"), "{error}");
    }
}

#[tokio::test]
async fn a_property_called_base_is_no_directive() {
    let many = format!("<> ex:base <{}> .\n", "a".repeat(100)).repeat(5000);
    assert_eq!(
        keys(read(crate::rdf::turtle(&many)).await.root().unwrap()).len(),
        1
    );
}

#[tokio::test]
async fn xml_loads_nothing_from_elsewhere() {
    let server = Server::start();
    let (elsewhere, body) = (
        server.url("/elsewhere"),
        xml("<ex:A rdf:about='' ex:p='1'/>"),
    );
    let entity = format!("<!DOCTYPE r [\n<!ENTITY far SYSTEM \"{elsewhere}\">]>{body}");
    server.on("GET /entity", Reply::bytes(XML, entity));
    let error = try_open(&server, "/entity").await.unwrap_err().to_string();
    assert!(
        error.contains("line 2 column 1: The entity far is kept elsewhere"),
        "{error}"
    );
    let typed = format!("<!DOCTYPE r SYSTEM \"{elsewhere}\">{body}");
    server.on("GET /typed", Reply::bytes(XML, typed));
    assert_eq!(
        text(open(&server, "/typed").await.root().unwrap(), "ex:p"),
        "1"
    );
    assert_eq!(server.requests_to("GET /elsewhere").len(), 0);
}
