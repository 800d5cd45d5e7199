//! Text in the `hyks` syntax as a layer.

use crate::load;
use hyks::internal::config::diff;
use hyks::internal::text::Format;

fn settings(text: &str) -> Vec<String> {
    let mut settings = Vec::new();
    diff(None, Some(load(text.as_bytes(), Format::Hyks).root()), &mut |_, node| {
        let (path, value) = (node.unwrap().path(), node.unwrap().value().unwrap_or(b"(none)"));
        settings.push(format!("{}={}", path.escape_ascii(), value.escape_ascii()));
    });
    settings
}

#[test]
fn each_path_has_its_cascading_answer() {
    let text = "user:/a = 1\nsystem:/a = 2\n/a = 3\n/b = 4\ndefault:/b = 5\nmeta:/c = 6\nd\n. = 7";
    assert_eq!(settings(text), ["=7", "a=1", "b=5", "d=(none)"]);
    let text = r#"system:/x = 1
        spec:/a
          @meta "fallback/#0" "/x"
        spec:/b
          @meta "default" "2"
        spec:/c"#;
    assert_eq!(settings(text), ["a=1", "b=2", "x=1"]);
}

#[test]
fn parts_are_unescaped_and_joined() {
    let text = "l/#10 = 1\nl/#9 = 2\nl/#_1 = 3\na\\/b/%/\\.. = 4\nx.y/z\n@binary \"\\x00\"";
    assert_eq!(settings(text), ["a/b....=4", "l.#9=2", "l.#10=1", "l.#_1=3", "x.y.z=\\x00"]);
}

#[test]
fn a_repeat_hides_the_earlier_value() {
    let snapshot = load(b"a = 1\n/a = 2", Format::Hyks);
    let node = snapshot.root().find(b"a").unwrap();
    let origin = |depth| node.origin(depth).map(|it| (it.line, it.value().unwrap()[0]));
    assert_eq!([0, 1, 2].map(origin), [Some((2, b'2')), Some((1, b'1')), None]);
}
