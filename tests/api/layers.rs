//! Layers, and what a load says about them.

use super::*;

#[test]
fn later_layers_win_and_each_leaves_its_origin() {
    let folder = Folder::new("layers");
    let file = folder.write("app.conf", r#"{"server": {"max-conns": 2}}"#);
    folder.write("lib/10.conf", "server.max-conns = masked");
    let drop_in = folder.write("etc/10.conf", "[server]\nmax-conns = 3");

    let mut config = Config::new('.').unwrap();
    config.set("server.max-conns", "5").unwrap();
    config.add_text("defaults.toml", "server.max-conns = 1", None).unwrap();
    config.add_file(&file, Some(Format::Json)).unwrap();
    config.add_optional_file(folder.0.join("absent"), None).unwrap();
    config.add_drop_ins(["lib", "etc"].map(|name| folder.0.join(name)), ".conf", None).unwrap();
    config.add_env("APP_", [("APP_SERVER_MAX_CONNS", "4"), ("OTHER", "x")]).unwrap();
    let snapshot = config.load().unwrap();

    assert!(snapshot.root().children().map(Node::name).eq(["server"]));
    let origins = snapshot.root().find("server.max-conns").unwrap().origins();
    let origins = origins.map(|it| (it.source.to_str(), it.line, it.value.unwrap().to_str()));
    let expected = [
        (Some("override"), None, Some("5")),
        (Some("APP_SERVER_MAX_CONNS"), None, Some("4")),
        (drop_in.to_str(), Some(2), Some("3")),
        (file.to_str(), Some(1), Some("2")),
        (Some("defaults.toml"), Some(1), Some("1")),
    ];
    assert_eq!(Vec::from_iter(origins), expected);

    config.unset("server.max-conns");
    assert_eq!(config.load().unwrap().root().get("server.max-conns").unwrap(), Some(4));
}

#[test]
fn each_format_has_its_own_reader() {
    let samples: [(_, &[u8]); 8] = [
        (Format::Ini, b"; comment\nwidth = 1024"),
        (Format::Env, b"export width='1024'"),
        (Format::Properties, b"width 1\\u003024"),
        (Format::Systemd, b"width=\\\n1024"),
        (Format::Toml, b"\"width\" = 1_024"),
        (Format::Json, b"{\"width\": 1024}"),
        (Format::Hyks, b"user:/width = 1024\nsystem:/width = 800"),
        (Format::Image, IMAGE),
    ];
    for (format, text) in samples {
        let mut config = Config::new('/').unwrap();
        config.add_text("text", text, Some(format)).unwrap();
        assert_eq!(config.load().unwrap().root().get("width").unwrap(), Some(1024), "{format:?}");
    }
}

#[test]
fn the_error_has_every_fault_and_the_warnings_are_apart() {
    let mut config = Config::new('.').unwrap();
    config.add_text("a.env", "A=1\nA=2", None).unwrap();
    config.add_file("/absent/app.ini", None).unwrap();
    config.add_text("b.toml", "b = 1\nb = 2", None).unwrap();
    let error = config.load().unwrap_err();
    assert_eq!((error.kind(), error.raw_os_error()), (ErrorKind::System, Some(libc::ENOENT)));
    assert_eq!(
        error.to_string(),
        "/absent/app.ini: No such file or directory\nb.toml:2: the key is already defined in line 1"
    );
    let warning = "a.env:2: warning: A: is also set in line 1; the last value counts";
    assert_eq!(Vec::from_iter(config.warnings()), [warning]);
}

#[test]
fn the_rest_of_many_messages_is_counted() {
    let mut config = Config::new('.').unwrap();
    config.add_text("a.env", "A=1\n".repeat(103), None).unwrap();
    config.load().unwrap();
    assert_eq!(config.warnings().count(), 101);
    assert_eq!(config.warnings().last(), Some("... and 2 more"));

    (0..101).for_each(|_| config.add_text("b.json", "{", None).unwrap());
    let error = config.load().unwrap_err();
    assert_eq!((error.kind(), error.raw_os_error()), (ErrorKind::Syntax, None));
    assert_eq!(error.to_string().lines().last(), Some("... and 103 more"));
    assert_eq!(config.warnings().count(), 0);
}

#[test]
fn a_bad_argument_is_refused_and_changes_nothing() {
    for separator in ['\0', '#', '7', '·', 'Į'] {
        assert_eq!(Config::<()>::new(separator).unwrap_err().kind(), ErrorKind::Argument);
    }
    let mut config = Config::new('.').unwrap();
    assert_eq!(config.add_file("", None).unwrap_err().to_string(), "the path is empty");
    assert_eq!(config.add_file("a\0", None).unwrap_err().to_string(), r"a\x00: the path has a NUL");
    assert_eq!(config.add_drop_ins([""], "", None).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(config.set("n".repeat(4097), "").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(config.load().unwrap().root().children().len(), 0);
}

#[test]
fn the_process_has_the_variables_that_std_lists() {
    let (mut direct, mut copied) = (Config::new('.').unwrap(), Config::new('.').unwrap());
    direct.add_process_env("PAT").unwrap();
    copied.add_env("PAT", env::vars_os()).unwrap();
    let [direct, copied] = [direct, copied].map(|mut it| it.load().unwrap());
    assert_eq!(direct.root().get("h").unwrap(), Some(&*env::var("PATH").unwrap()));
    direct.diff(&copied, |a, b| panic!("{a:?} is not {b:?}"));
}
