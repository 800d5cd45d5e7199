//! `get`, `set`, `unset` and `check` on text, and what `show` writes.

use super::Shell;

const APP: &str = "# The shop\n[server]\nport = 0x50 # plain\nhosts = ['a', 'b c']\nwait = '1min 0.5s'\n\
                   size = '2K'\n\n[sites.'a.b']\ntls = true\n";

#[test]
fn get_reads_a_file_and_its_image_by_the_names_of_show() {
    let sh = Shell::new();
    sh.write("app.toml", APP);
    sh.ok("hyks freeze app.toml -o app.hyks");
    for file in ["app.toml", "app.hyks"] {
        for (arguments, expected) in [
            ("server.port", "0x50\n"),
            ("server.hosts", "a\nb c\n"),
            ("server.hosts.#1", "b c\n"),
            ("sites.a.b.tls", "true\n"),
            ("server.port --type int --default 1", "80\n"),
            ("server.wait --type duration", "60.5\n"),
            ("server.size --type size", "2048\n"),
            ("gone --default -1", "-1\n"),
            ("gone --default Yes --type bool", "true\n"),
        ] {
            assert_eq!(sh.ok(&format!("hyks get {file} {arguments}")), expected, "{arguments}");
        }
        assert_eq!(sh.run(&format!("hyks get {file} server.gone")), (1, "".into(), "".into()));
        sh.fails(&format!("hyks get {file} server.wait --type int"), "is not a whole number");
    }
    assert_eq!(sh.ok("hyks get app.hyks server/port"), "0x50\n");
    assert_eq!(sh.ok("echo quiet | hyks get - quiet --type bool 2>/dev/null"), "true\n");
    sh.fails("hyks get app.toml server", "server: is no single value");
    sh.fails("hyks get app.toml server.hosts --type size", "app.toml:4: server.hosts.#0: ");
}

#[test]
fn set_and_unset_change_only_their_setting() {
    let sh = Shell::new();
    sh.write("app.toml", APP);
    sh.ok("hyks set app.toml server.port -1; hyks set app.toml db.user -x");
    assert_eq!(sh.ok("cat app.toml"), APP.replace("0x50", "-1") + "\n[db]\nuser = \"-x\"\n");
    sh.ok("hyks unset app.toml db; hyks unset app.toml gone; hyks set app.toml server.port 0x50");
    assert_eq!(sh.ok("cat app.toml"), APP);

    assert_eq!(sh.ok("hyks set new a/b 1 --format yaml --separator /; cat new"), "a:\n  b: 1\n");
    sh.fails("hyks set app.toml server 1", "app.toml: server: it has settings below it");
    sh.fails("hyks unset gone.ini a", "gone.ini: no such file");
    sh.fails("hyks set - a 1", "standard input cannot be edited");
    sh.fails("mkfifo pipe; hyks set pipe a 1", "expected a file");
    sh.fails("hyks freeze app.toml -o app.hyks; hyks set app.hyks a 1", "cannot be edited");
}

#[test]
fn sets_at_once_all_count() {
    let sh = Shell::new();
    let script = "for i in $(seq 20); do hyks set a.json k$i $i & done; wait; hyks show a.json | wc -l; ls -A";
    assert_eq!(sh.ok(script), "20\na.json\n");
}

#[test]
fn check_reports_every_file() {
    let sh = Shell::new();
    sh.write("good.toml", APP);
    sh.write("twice.ini", "a = 1\na = 2\n");
    sh.write("bad.json", "{\n1");
    assert_eq!(sh.ok("hyks check good.toml --deny-warnings"), "");
    assert!(sh.warns("hyks check good.toml twice.ini").1.contains("twice.ini:2: warning"));
    sh.fails("hyks check twice.ini --deny-warnings", "twice.ini: has warnings");
    let (status, _, messages) = sh.run("hyks check bad.json gone.ini good.toml");
    assert!(status == 2 && messages.contains("bad.json:2: ") && messages.contains("gone.ini: "));
}

#[test]
fn show_writes_what_reads_back_the_same() {
    let sh = Shell::new();
    sh.write("app.toml", APP.replace("0x50", "80"));
    for format in ["json", "toml", "yaml", "ini"] {
        sh.ok(&format!(
            "hyks show app.toml --output {format} >out.{format}; hyks diff app.toml out.{format}"
        ));
    }
    assert_eq!(
        sh.ok("cat out.yaml"),
        "server:\n  port: 80\n  hosts:\n    - a\n    - b c\n  wait: 1min 0.5s\n  size: 2K\nsites:\n  a.b:\n    tls: true\n"
    );
    sh.write("peers.ini", "[P]\na = 1\n[P]\na = 2\n");
    assert_eq!(sh.warns("hyks show peers.ini --output yaml").0, "P:\n  - a: \"1\"\n  - a: \"2\"\n");
    sh.fails(
        "hyks show app.toml --set x=1 --set x.y=2 --output json",
        "x: the format cannot give a name both",
    );
    sh.fails("hyks show app.toml --set x=$'\\xff' --output toml", "x: the format holds only UTF-8");
}

#[test]
fn a_shell_can_eval_any_value() {
    let sh = Shell::new();
    sh.write("a.json", r#"{"net": {"port": 80, "name": "'; echo $(x) `y`\n\\"}}"#);
    let script = r#"eval "$(hyks show a.json --output sh)"; printf %s "$NET_PORT$NET_NAME""#;
    assert_eq!(sh.ok(script), "80'; echo $(x) `y`\n\\");
    sh.write("b.json", r#"{"path": "x"}"#);
    sh.fails("hyks show b.json --output sh", "path: a name of one part needs a prefix");
    assert_eq!(sh.ok("hyks show b.json --output sh --prefix B_"), "B_PATH='x'\n");
    sh.fails("hyks show b.json --prefix B_", "only for --output sh");
}

#[test]
fn a_directory_is_its_drop_ins() {
    let sh = Shell::new();
    sh.ok("mkdir -p usr/sub etc a.service.d; ln -s /dev/null etc/30.conf");
    for (name, text) in [
        ("usr/10.conf", "a = 1\nb = 1"),
        ("etc/20.toml", "b = 2"),
        ("usr/25", "c = 3"),
        ("usr/30.conf", "masked = 1"),
        ("etc/README", "Not a setting"),
        ("etc/20.toml.dpkg-old", "b = 0"),
        ("etc/.hidden.conf", "d = 0"),
        ("a.service.d/1.conf", "[S]\nA=1"),
        ("a.service.d/2.conf", "[S]\nA=2"),
    ] {
        sh.write(name, text);
    }
    assert_eq!(sh.ok("hyks show usr etc"), "a = 1\nb = 2\nc = 3\n");
    assert_eq!(sh.ok("hyks check etc; hyks get etc b"), "2\n");
    assert_eq!(sh.ok("hyks show a.service.d"), "S.A = 2\nS.A.#0 = 1\nS.A.#1 = 2\n");
}
