//! What is promised of the data: through kills, races, restarts and the wrong file.

use std::sync::{Barrier, mpsc};
use std::{fs, thread};

use rusqlite::Connection;
use serde_json::json;

use crate::support::{GARDEN, Site, exchange, garden};

#[test]
fn an_acknowledged_write_survives_a_kill_amid_others() {
    let site = Site::new();
    let mut acknowledged: Vec<(String, String)> = Vec::new();
    for round in 0..3 {
        let api = site.serve(GARDEN);
        let (sender, answers) = mpsc::channel();
        let writers = [0, 1, 2].map(|writer| {
            let (host, sender) = (api.host.clone(), sender.clone());
            thread::spawn(move || {
                for number in 0.. {
                    let name = format!("{round}.{writer}.{number}");
                    let Ok(answer) = exchange(
                        &host,
                        "POST /gardeners",
                        &[],
                        &json!({"name": name}).to_string(),
                    ) else {
                        return;
                    };
                    sender
                        .send((answer.expect(201).header("location").to_owned(), name))
                        .unwrap();
                }
            })
        });
        drop(sender);
        acknowledged.extend(answers.iter().take(10 + round));
        drop(api);
        acknowledged.extend(answers);
        for writer in writers {
            writer.join().unwrap();
        }
    }
    let api = site.serve(GARDEN);
    assert!(acknowledged.len() >= 33);
    for (path, name) in &acknowledged {
        assert_eq!(api.get(path)["name"], **name);
    }
    let database = Connection::open(site.path("data.db")).unwrap();
    let ask = |sql| {
        database
            .query_row(sql, [], |row| row.get::<_, String>(0))
            .unwrap()
    };
    assert_eq!(ask("PRAGMA integrity_check"), "ok");
    assert_eq!(
        api.get("/gardeners")["hydra:totalItems"].to_string(),
        ask("SELECT count(*) || '' FROM resource")
    );
}

#[test]
fn a_copy_of_the_one_file_serves_the_same_at_another_port() {
    let (site, elsewhere) = (Site::new(), Site::new());
    // Its terms are relative to the file, which moves too.
    let description = "<#next> <http://www.w3.org/2000/01/rdf-schema#domain> <#Step> ; <http://www.w3.org/2000/01/rdf-schema#range> <#Step> .";
    let api = site.serve(description);
    api.create("/steps", json!({}));
    api.create(
        "/steps",
        json!({"next": format!("http://{}/steps/1", api.host)}),
    );
    fs::copy(site.path("data.db"), elsewhere.path("data.db")).unwrap();

    let moved = elsewhere.start(("renamed.ttl", description), &["--db", "data.db"]);
    assert_eq!(moved.get("/steps"), api.get("/steps"));
    assert_eq!(moved.data("/steps/2"), json!({"next": "/steps/1"}));
    assert_eq!(moved.status("DELETE /steps/1"), 409);
}

#[test]
fn an_address_is_never_given_out_twice() {
    let site = Site::new();
    let api = site.serve(GARDEN);
    assert_eq!(api.create("/beds", json!({"name": "A"})), "/beds/1");
    assert_eq!(api.status("DELETE /beds/1"), 204);
    drop(api);
    // Not even to another class that has come by the same path.
    let api = site.serve(&GARDEN.replace("garden.example", "farm.example"));
    assert_eq!(api.create("/beds", json!({"name": "B"})), "/beds/2");
}

#[test]
fn a_newer_or_foreign_file_is_refused_untouched() {
    let site = Site::new();
    drop(site.serve(GARDEN));
    let change = |name, sql| {
        Connection::open(site.path(name))
            .unwrap()
            .execute_batch(sql)
            .unwrap()
    };
    change("data.db", "PRAGMA user_version = 2");
    change(
        "other.db",
        "PRAGMA journal_mode = WAL; CREATE TABLE resource (id)",
    );
    fs::write(site.path("notes.txt"), "Buy twine.").unwrap();
    let listing = || fs::read_dir(site.path("")).unwrap().count();
    for (name, cause) in [
        ("data.db", "has format 2"),
        ("other.db", "another program"),
        ("notes.txt", "not an SQLite database"),
    ] {
        let before = (fs::read(site.path(name)).unwrap(), listing());
        let said = site.refusal(("api.ttl", GARDEN), &["--db", name]);
        assert!(said.contains(name) && said.contains(cause), "{said}");
        assert!(
            before == (fs::read(site.path(name)).unwrap(), listing()),
            "{name}"
        );
    }
    assert!(
        site.refusal(("api.ttl", GARDEN), &["--db", "no/folder.db"])
            .contains("no/folder.db")
    );
}

/// Two processes share the file, so it is SQLite that must keep them apart.
#[test]
fn a_link_and_a_delete_never_both_succeed() {
    let site = Site::new();
    let servers = [site.serve(GARDEN), site.serve(GARDEN)];
    for round in 0..20 {
        let (linking, deleting) = (&servers[0], &servers[round % 2]);
        let gardener = linking.create("/gardeners", json!({"name": "Ines"}));
        let start = Barrier::new(2);
        let statuses = thread::scope(|scope| {
            let delete = scope.spawn(|| {
                start.wait();
                deleting.status(&format!("DELETE {gardener}"))
            });
            start.wait();
            let link = linking.send("POST /beds", json!({"name": "B", "keeper": gardener}));
            (link.status, delete.join().unwrap())
        });
        assert!([(201, 409), (422, 204)].contains(&statuses), "{statuses:?}");
    }
}

#[test]
fn of_many_writes_with_one_etag_one_succeeds() {
    let api = &garden();
    let loaded = &api.request("GET /beds/1", &[], "");
    let mut statuses = thread::scope(|scope| {
        let write = |name| {
            move || {
                api.request(
                    "PUT /beds/1",
                    &[("if-match", loaded.header("etag"))],
                    &json!({"name": name}).to_string(),
                )
            }
        };
        let writers = ["A", "B", "C", "D"].map(|name| scope.spawn(write(name)));
        writers.map(|writer| writer.join().unwrap().status)
    });
    statuses.sort();
    assert_eq!(statuses, [200, 412, 412, 412]);
}
