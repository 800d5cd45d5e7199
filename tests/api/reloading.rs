//! Loading again, and watching.
#![allow(unsafe_code)]

use super::*;
use std::os::fd::{AsFd, AsRawFd};
use std::sync::Arc;
use std::time::{Duration, Instant};

fn is_readable(descriptor: impl AsFd) -> bool {
    let fd = descriptor.as_fd().as_raw_fd();
    // SAFETY: there is one request.
    unsafe { libc::poll(&mut libc::pollfd { fd, events: libc::POLLIN, revents: 0 }, 1, 0) == 1 }
}

#[test]
#[cfg(portable)]
fn watching_is_refused_and_a_load_still_sees_a_change() {
    let folder = Folder::new("unwatched");
    let mut config = Config::new('.').unwrap();
    config.add_file(folder.write("a.toml", "port = 1"), None).unwrap();
    let mut snapshot = config.load().unwrap();

    let error = config.watch().unwrap_err();
    assert_eq!((error.kind(), error.raw_os_error()), (ErrorKind::System, Some(libc::ENOSYS)));
    assert!(error.to_string().contains("needs Linux"), "{error}");

    folder.write("a.toml", "port = 2");
    config.load().unwrap();
    assert!(snapshot.refresh());
    assert_eq!(snapshot.root().get("port").unwrap(), Some(2));
}

#[test]
#[cfg_attr(portable, ignore = "watching needs Linux")]
fn a_change_is_announced_loaded_and_compared() {
    let folder = Folder::new("watching");
    let mut config = Config::new('.').unwrap();
    config.add_file(folder.write("a.toml", "gone = 1\nport = 2\nsame = 3"), None).unwrap();
    let old = config.load().unwrap();
    let mut snapshot = old.clone();
    let descriptor = config.watch().unwrap().try_clone_to_owned().unwrap();
    assert!(!is_readable(&descriptor));

    for (text, is_valid) in [("port =", false), ("# new\ngone=1\nport=2\nsame=3", true)] {
        folder.write("a.toml", text);
        assert!(is_readable(&descriptor));
        assert_eq!(config.load().is_ok(), is_valid);
        assert!(!is_readable(&descriptor) && !snapshot.refresh());
    }

    folder.write("a.toml", "new = 4\nport = 5\nsame = 3");
    config.load().unwrap();
    drop(config);
    assert!(snapshot.refresh() && !snapshot.refresh());
    let mut changes = Vec::new();
    old.diff(&snapshot, |before, after| {
        changes.push([before, after].map(|node| node?.parse::<u8>().unwrap()));
    });
    assert_eq!(changes, [[Some(1), None], [None, Some(4)], [Some(2), Some(5)]]);
}

#[test]
#[cfg_attr(portable, ignore = "watching needs Linux")]
fn a_wait_ends_with_a_change_and_a_refused_file_changes_nothing() {
    let folder = Folder::new("waiting");
    let mut config = Config::new('.').unwrap();
    config.add_file(folder.write("a.toml", "a = 1"), None).unwrap();
    let mut snapshot = config.load_as::<One<u8>>().unwrap();
    let (start, timeout) = (Instant::now(), Duration::from_millis(20));
    assert!(!config.wait(Duration::ZERO).unwrap() && !config.wait(timeout).unwrap());
    assert!(start.elapsed() >= timeout);

    for (text, expected) in [("a = 256", None), ("a = 2", Some(2))] {
        std::thread::scope(|scope| {
            scope.spawn(|| folder.write("a.toml", text));
            assert!(config.wait(None).unwrap() && config.wait(Duration::MAX).unwrap());
        });
        assert_eq!(config.load_as().ok().map(|it| it.settings().a), expected);
        assert_eq!(snapshot.refresh(), expected.is_some());
        assert!(!config.wait(Duration::ZERO).unwrap());
    }
    assert_eq!(snapshot.settings().a, 2);
}

#[test]
fn settings_are_made_once_for_each_change_and_dropped_with_the_last_holder() {
    let token = Arc::new(());
    let mut config = Config::new('.').unwrap();
    let mut snapshot = config.load_with(|_| Ok::<_, Error>(token.clone())).unwrap();
    config.load_with::<Error>(|_| panic!("nothing has changed")).unwrap();

    config.set("a", "1").unwrap();
    let refused = config.load_with::<Box<dyn std::error::Error>>(|_| Err("no".into()));
    assert_eq!(refused.unwrap_err().to_string(), "no");
    assert!(!snapshot.refresh());
    assert_eq!(config.warnings().count(), 0);

    config.load_with(|_| Ok::<_, Error>(Arc::new(()))).unwrap();
    assert_eq!(Arc::strong_count(&token), 2);
    assert!(snapshot.refresh());
    assert_eq!(Arc::strong_count(&token), 1);
}

#[test]
fn threads_see_whole_snapshots_in_order() {
    let rounds = if cfg!(miri) { 4 } else { 300 };
    let read = |root: Node| root.get::<u32>("round").map(Option::unwrap_or_default);
    let mut config = Config::new('.').unwrap();
    let first = config.load_with(read).unwrap();
    std::thread::scope(|scope| {
        for mut snapshot in [first.clone(), first] {
            scope.spawn(move || {
                while let seen = *snapshot.settings()
                    && seen < rounds
                {
                    assert_eq!(snapshot.refresh(), *snapshot.settings() > seen);
                    assert_eq!(read(snapshot.root()).unwrap(), *snapshot.settings());
                    std::thread::yield_now();
                }
            });
        }
        for round in 1..=rounds {
            config.set("round", round.to_string()).unwrap();
            config.load_with(read).unwrap();
        }
    });
}
