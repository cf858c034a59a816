//! What is measured, a module for each subject.

mod collections;
mod commands;
mod keys;
mod latency;
mod live;
mod opening;
mod resources;
mod second_description;
mod serving;
mod turtle;
mod vocabulary;

use crate::report::Report;

type Section = (&'static str, fn(&mut Report));

pub const SECTIONS: [Section; 14] = [
    ("show", commands::beside_curl_and_jsonld),
    ("export", collections::measure),
    ("alcaeus", commands::beside_alcaeus),
    ("opening", opening::first_screen),
    ("shapes", opening::other_shapes),
    ("turtle", turtle::first_screen),
    ("keys", keys::key_to_frame),
    ("scans", keys::scans),
    ("resources", resources::measure),
    ("live", live::measure),
    ("vocabulary", vocabulary::measure),
    ("latency", latency::measure),
    ("hydra-serve", serving::measure),
    ("openapi", second_description::measure),
];
