//! The messages about names that are near a field.

use hyks::internal::config::{Config, Detail, Field, Flags, Schema, Shape, Type};

/// Whether `text` loads, and the message.
fn outcome(text: &str, strict: bool) -> (bool, String) {
    let field = |name: &str| {
        let fallback = (name != "plugins").then(|| b"1".to_vec());
        let shape = if name == "plugins" { Shape::Node } else { Shape::Value(Type::String) };
        Field { name: name.into(), fallback, shape, optional: true, ..Field::default() }
    };
    let fields = ["server.port", "log", "log.file.path", "plugins", "plugins.all"];
    let mut config = Config::new(b'.', Detail::Settings).unwrap();
    config.set_schema(Schema::new(fields.map(field).into(), 0, b'.').unwrap());
    config.add_text(b"text", text.as_bytes(), None, Flags { strict, ..Flags::default() }).unwrap();
    (config.load().is_ok(), config.message().to_str().unwrap().into())
}

#[test]
fn a_table_in_place_of_a_value_is_a_warning() {
    for (text, name) in [("server.port.value = 9", "server.port"), ("log.fil = 9", "log")] {
        let warning = format!("text:1: warning: {name}: a table is not a string");
        assert_eq!(outcome(text, false), (true, warning));
    }
    for text in ["log = 2\nlog.level = 3", "log.file.path = 2", "plugins.all.a = 2\nplugins.b = 3"]
    {
        assert_eq!(outcome(text, false), (true, String::new()));
    }
}

#[test]
fn only_a_similar_field_is_a_hint() {
    let hints = [
        ("Server.prot", "; did you mean server.port?"),
        ("port", "; did you mean server.port?"),
        ("lag", "; did you mean log?"),
        ("ort", ""),
        ("server.colour", ""),
        ("x", ""),
    ];
    for (name, hint) in hints {
        let error = format!("text:1: {name}: unknown setting{hint}");
        assert_eq!(outcome(&format!("{name} = 1"), true), (false, error));
    }
}
