//! `show --json` as a whole process, beside the peers.

use crate::{
    api::{Api, CONTEXT, DOCUMENTATION},
    peers,
    program::{run, show, time_listing},
    report::{Report, Target},
    server::Server,
    timing::{median, medians},
};

pub fn beside_curl_and_jsonld(report: &mut Report) {
    let server = Server::start(Api::SMALL);
    let what = "`show --json`, 30 members";
    let urls = ["/list/30", CONTEXT, DOCUMENTATION].map(|path| server.url(path));
    match peers::curl(&urls).and_then(|all| Ok((all, peers::curl(&urls[..1])?))) {
        Ok((mut all, mut page)) => {
            let [ours, all, page] = medians(
                101,
                [
                    &mut || show(&urls[0], 30),
                    &mut || run(&mut all).0,
                    &mut || run(&mut page).0,
                ],
            );
            report.compare(
                what,
                ours,
                ("curl, the same 3 URLs", all),
                Target::AtMost(2.0),
            );
            report.compare(
                what,
                ours,
                ("curl, the page alone", page),
                Target::AtMost(2.0),
            );
        }
        Err(why) => report.not_measured(&format!("{what}, beside curl"), &why),
    }

    let what = "`show --json`, 10,000 members";
    let (large, huge) = (server.url("/list/10000"), server.url("/list/100000"));
    let [ours, tenfold] = medians(
        11,
        [&mut || show(&large, 10_000), &mut || show(&huge, 100_000)],
    );
    match peers::expansion(&large, 9) {
        Ok(expansion) => report.compare(
            what,
            ours,
            ("jsonld.js, expansion alone", expansion),
            Target::Faster(1.0),
        ),
        Err(why) => report.not_measured(&format!("{what}, beside jsonld.js"), &why),
    }
    report.compare(
        "`show --json`, 100,000 members",
        tenfold,
        ("10,000 members", ours),
        Target::AtMost(12.0),
    );
}

pub fn beside_alcaeus(report: &mut Report) {
    let server = Server::start(Api::SMALL);
    // Alcaeus takes about a minute for 10,000 members.
    for (members, label, runs, lead) in [(30, "30", 7, 20.0), (10_000, "10,000", 1, 200.0)] {
        let (what, url) = (
            format!("`show --json`, {label} members"),
            server.url(&format!("/list/{members}")),
        );
        match peers::alcaeus(&url) {
            Ok(mut alcaeus) => {
                let (ours, theirs) = (
                    median(21, || show(&url, members)),
                    median(runs, || time_listing(&mut alcaeus, members)),
                );
                report.compare(&what, ours, ("Alcaeus", theirs), Target::Faster(lead));
            }
            Err(why) => report.not_measured(&format!("{what}, beside Alcaeus"), &why),
        }
    }
}
