//! From the last byte of a large page in Turtle to its first screen, beside the parser alone.

use oxttl::TurtleParser;

use super::opening::opening;
use crate::{
    api::Api,
    report::{Report, Target},
    server::Server,
    timing::{medians, timed},
};

pub fn first_screen(report: &mut Report) {
    let (server, path) = (Server::start(Api::SMALL), "/turtle/10000");
    let (url, body) = (server.url(path), server.body(path));
    // The statements are counted and dropped, so this is less than any program that keeps them needs.
    let parse = |parser: TurtleParser| {
        let statements = parser.with_base_iri(&url).unwrap().for_slice(&*body);
        timed(|| assert!(statements.map(Result::unwrap).count() > 100_000))
    };
    let [ours, strict, lenient] = medians(
        15,
        [
            &mut || opening(&server, path),
            &mut || parse(TurtleParser::new()),
            &mut || parse(TurtleParser::new().lenient()),
        ],
    );
    let what = "Last byte to first screen, 10,000 in Turtle";
    report.compare(what, ours, ("oxttl parse", strict), Target::AtMost(3.0));
    report.compare(what, ours, ("lenient parse", lenient), Target::None);
}
