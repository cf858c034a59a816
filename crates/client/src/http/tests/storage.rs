//! The cache's files.

use std::fs;
use std::path::{Path, PathBuf};

use super::server::{Server, ok, reply};
use super::*;
use crate::{Credentials, clear_cache};

fn files(dir: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(dir)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

fn only_entry(dir: &Path) -> PathBuf {
    files(dir)
        .into_iter()
        .find(|path| !path.ends_with("tally"))
        .unwrap()
}

#[tokio::test]
async fn files_are_private_and_hold_no_secret() {
    let headers = [
        ("Set-Cookie", "s3cret"),
        ("X-Key", "s3cret"),
        ("Vary", "Authorization, X-Key"),
    ];
    let url = Server::start(move |_| reply(200, &headers, "body"))
        .await
        .url("/");
    let (dir, network) = cached();
    let network = network
        .credentials(Credentials::bearer("s3cret"))
        .header("X-Key", "s3cret");
    visit(&url, &network).await.unwrap();

    assert_eq!(files(dir.path()).len(), 2);
    for file in files(dir.path()) {
        assert!(!fs::read_to_string(&file).unwrap().contains("s3cret"));
        #[cfg(unix)]
        for (path, mode) in [(&*file, 0o600), (file.parent().unwrap(), 0o700)] {
            use std::os::unix::fs::PermissionsExt;
            assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, mode);
        }
    }
}

#[tokio::test]
async fn a_damaged_entry_is_a_miss() {
    let url = Server::start(|_| ok("body")).await.url("/");
    let (dir, network) = cached();
    visit(&url, &network).await.unwrap();
    let file = only_entry(dir.path());
    let whole = fs::read_to_string(&file).unwrap();
    let offline = network.clone().offline(true);
    for damaged in [
        "",
        &whole[..whole.len() - 1],
        &whole.replace("body", "bodY"),
        &whole.replace(":200", ":404"),
        &whole.replace("hydra-cache 1", "hydra-cache 2"),
    ] {
        fs::write(&file, damaged).unwrap();
        assert!(matches!(
            visit(&url, &offline).await,
            Err(Error::NotCached { .. })
        ));
    }
    visit(&url, &network).await.unwrap();
    assert_eq!(visit(&url, &offline).await.unwrap().body(), b"body");
}

#[tokio::test]
async fn the_cap_holds_over_many_runs() {
    const CAP: u64 = 200_000;
    let server = Server::start(|_| ok([b'x'; 7000])).await;
    let (dir, network) = cached();
    let network = network.cache_size(CAP);
    for page in 0..60 {
        visit(&server.url(&page.to_string()), &network)
            .await
            .unwrap();
        let sizes = files(dir.path())
            .into_iter()
            .map(|file| file.metadata().unwrap().len());
        assert!(sizes.sum::<u64>() <= CAP);
    }
    let offline = network.offline(true);
    assert!(visit(&server.url("59"), &offline).await.is_ok());
    assert!(visit(&server.url("0"), &offline).await.is_err());
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn copies_that_share_a_folder_see_whole_entries() {
    let url = Server::start(|seen| ok([seen.number as u8; 50_000]))
        .await
        .url("/");
    let (_dir, network) = cached();
    let copies = [(); 3].map(|()| {
        let (transport, url) = (open(&url, network.clone()), url.clone());
        tokio::spawn(async move {
            for _ in 0..15 {
                get(&transport, &url).await.unwrap();
                let copy = get_with(&transport, &url, CacheUse::Only).await.unwrap();
                assert!(copy.body() == [copy.body()[0]; 50_000]);
            }
            transport.take_warnings()
        })
    });
    for copy in copies {
        assert_eq!(copy.await.unwrap(), [""; 0]);
    }
}

#[tokio::test]
async fn an_unwritable_folder_is_mentioned_once() {
    let server = Server::start(|_| ok("")).await;
    let not_a_folder = tempfile::NamedTempFile::new().unwrap();
    let transport = open(
        &server.url("/"),
        Network::default().cache_dir(not_a_folder.path()),
    );
    for (path, warnings) in [("/a", 1), ("/b", 0)] {
        get(&transport, &server.url(path)).await.unwrap();
        assert_eq!(transport.take_warnings().len(), warnings);
    }
}

#[tokio::test]
async fn clearing_removes_entries_and_nothing_else() {
    let url = Server::start(|_| ok("body")).await.url("/");
    let (dir, network) = cached();
    assert_eq!(clear_cache(&dir.path().join("missing")).unwrap(), 0);
    visit(&url, &network).await.unwrap();
    let entry = only_entry(dir.path());
    let (size, foreign) = (
        entry.metadata().unwrap().len(),
        entry.with_file_name("notes.txt"),
    );
    fs::write(&foreign, "mine").unwrap();

    assert_eq!(clear_cache(dir.path()).unwrap(), size);
    assert_eq!(files(dir.path()), [foreign]);
}
