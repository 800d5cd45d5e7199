//! What the writers write, and that the readers give it back.

use crate::read;
use hyks::internal::seed;
use hyks::internal::text::{Content, Format, Id, Kind, Outline};

const FORMATS: [Format; 4] = [Format::Ini, Format::Toml, Format::Yaml, Format::Json];

fn text(value: &str) -> Content<'_> {
    Content::Scalar(Kind::String, value.as_bytes())
}

fn written(outline: &Outline, format: Format) -> Result<String, String> {
    let text = outline.write(format).map_err(|it| it.cause.to_string())?;
    Ok(String::from_utf8(text).unwrap())
}

fn settings(format: Format, text: &str) -> Vec<String> {
    let (settings, messages) = read(&format!("a.{}", format.name()), text);
    assert_eq!(messages, "", "{text}");
    settings.unwrap()
}

/// `text` without the marks that have no blank behind them.
fn uncommented(format: Format, text: &str) -> String {
    let mark = if format == Format::Json { "//" } else { "#" };
    let is_setting = |rest: &str| !rest.starts_with([' ', '\n']);
    let lines = text.split_inclusive('\n');
    lines
        .map(|line| match line.trim_start().strip_prefix(mark).is_some_and(is_setting) {
            true => line.replacen(mark, "", 1),
            false => line.to_owned(),
        })
        .collect()
}

fn sample() -> Outline {
    let mut outline = Outline::new(b'.').unwrap();
    outline.comment(Id::ROOT, b"A proxy").unwrap();
    let port = outline.add(Id::ROOT, b"net.port", Content::Scalar(Kind::Number, b"80")).unwrap();
    outline.comment(port, b"The port\r\n\nto use").unwrap();
    outline.comment_out(port).unwrap();
    outline.add(Id::ROOT, b"net.tags.#0", text("no")).unwrap();
    let backends = outline.add(Id::ROOT, b"backend", Content::List).unwrap();
    outline.comment(backends, b"Where to").unwrap();
    outline.comment_out(backends).unwrap();
    let backend = outline.add_element(backends, Content::Table).unwrap();
    outline.add_key(backend, b"a.b", text("x ; y")).unwrap();
    outline.add(backend, b"tls", Content::Scalar(Kind::Boolean, b"true")).unwrap();
    outline
}

#[test]
fn a_sample_is_laid_out_as_people_would() {
    let expected = [
        "# A proxy\n\n[net]\n# The port\n#\n# to use\n#port = 80\ntags.#0 = no\n\n\
         # Where to\n#[backend.#0]\n#a.b = \"x ; y\"\n#tls = true\n",
        "# A proxy\n\n[net]\n# The port\n#\n# to use\n#port = 80\ntags = [\"no\"]\n\n\
         # Where to\n#[[backend]]\n#\"a.b\" = \"x ; y\"\n#tls = true\n",
        "# A proxy\n\nnet:\n  # The port\n  #\n  # to use\n  #port: 80\n  tags:\n    - \"no\"\n\n\
         # Where to\n#backend:\n  #- a.b: \"x ; y\"\n    #tls: true\n",
        "// A proxy\n\n{\n  \"net\": {\n    // The port\n    //\n    // to use\n    //\"port\": 80,\n    \
         \"tags\": [\n      \"no\"\n    ]\n  },\n\n  // Where to\n  //\"backend\": [\n    //{\n      \
         //\"a.b\": \"x ; y\",\n      //\"tls\": true\n    //}\n  //]\n}\n",
    ];
    for (format, expected) in FORMATS.into_iter().zip(expected) {
        assert_eq!(written(&sample(), format).unwrap(), expected);
    }
    for format in COMMENTED {
        let text = written(&sample(), format).unwrap();
        assert_eq!(settings(format, &text), ["net.tags.#0=no"]);
        assert_eq!(
            settings(format, &uncommented(format, &text)),
            ["backend.#0.a.b=x ; y", "backend.#0.tls=true", "net.port=80", "net.tags.#0=no"]
        );
    }
}

const COMMENTED: [Format; 3] = [Format::Ini, Format::Toml, Format::Yaml];

#[test]
fn any_text_reads_back_or_is_refused_and_stays_within_its_comment() {
    const PIECES: [&str; 40] = [
        "a", "b", "7", "no", "0x", "e", " ", "  ", "\t", "\n", "\r", "\u{85}", "\u{2028}",
        "\u{feff}", "\u{a0}", "\x1b", "\x7f", "é", "\"", "'", "\\", "#", ";", "//", "=", ":", ": ",
        "-", ",", "[", "]", "{", "}", "!", "&", "*", "<<", "~", "%", "${",
    ];
    let mut numbers = (0..).map(|number| seed(number) as usize);
    let mut random = |most: usize| -> String {
        let len = numbers.next().unwrap() % (most + 1);
        numbers.by_ref().take(len).map(|it| PIECES[it % PIECES.len()]).collect()
    };
    let mut refused = 0;
    for round in 0..3000 {
        let (name, value) = (format!("s{}.{}", random(1), random(2)), random(4));
        let mut outline = Outline::new(b'.').unwrap();
        let id = outline.add(Id::ROOT, name.as_bytes(), text(&value)).unwrap();
        let plain = written(&outline, Format::Json).unwrap();
        assert_eq!(settings(Format::Json, &plain), [format!("{name}={value}")]);
        outline
            .comment(id, &[random(9).as_bytes(), b"\xff\0", random(3).as_bytes()].concat())
            .unwrap();
        outline.comment_out(id).unwrap();
        for format in COMMENTED {
            let Ok(text) = written(&outline, format) else {
                assert_eq!(format, Format::Ini, "round {round}");
                refused += 1;
                continue;
            };
            assert_eq!(settings(format, &text), [""; 0]);
            assert_eq!(settings(format, &uncommented(format, &text)), [format!("{name}={value}")]);
        }
    }
    assert!(refused < 2400, "INI refuses {refused}, and not only the odd names");
}

#[test]
fn numbers_take_the_spelling_of_each_format() {
    for (number, expected) in [
        ("+1.", ["1.0", "1.0", "1.0"]),
        ("-.5", ["-0.5", "-0.5", "-0.5"]),
        ("007", ["7", "7", "7"]),
        ("1E6", ["1e6", "1.0e+6", "1e6"]),
        ("0x1f", ["0x1f", "0x1f", "31"]),
        ("0o17", ["0o17", "15", "15"]),
        ("0640", ["\"0640\""; 3]),
        ("64K", ["\"64K\"", "64K", "\"64K\""]),
        ("-inf", ["-inf", "-.inf", "JSON has no infinity and no NaN"]),
    ] {
        let mut outline = Outline::new(b'.').unwrap();
        outline.add(Id::ROOT, b"a", Content::Scalar(Kind::Number, number.as_bytes())).unwrap();
        let spelt = [Format::Toml, Format::Yaml, Format::Json].map(|format| {
            let last_word =
                |text: String| text.rsplit(' ').next().unwrap().replace(['\n', '}'], "");
            written(&outline, format).map_or_else(|reason| reason, last_word)
        });
        assert_eq!(spelt, expected);
    }
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let deep = ["a"; 130].join(".");
    for (names, format, reason) in [
        (&["a", "a.b"][..], Format::Json, "both a value and names below it"),
        (&["#0"], Format::Toml, "no array at the top"),
        (&["#0"], Format::Ini, "cannot spell that name"),
        (&[&deep], Format::Yaml, "deeper than 128"),
        (&[&"k".repeat(1025)], Format::Yaml, "too long"),
    ] {
        let mut outline = Outline::new(b'.').unwrap();
        names.iter().for_each(|it| _ = outline.add(Id::ROOT, it.as_bytes(), text("x")).unwrap());
        assert!(written(&outline, format).unwrap_err().contains(reason), "{reason}");
    }
}

#[test]
fn a_table_called_default_passes_nothing_on_in_ini() {
    let mut outline = Outline::new(b'.').unwrap();
    outline.add(Id::ROOT, b"s.a", text("1")).unwrap();
    outline.add(Id::ROOT, b"DEFAULT.b", text("2")).unwrap();
    let text = written(&outline, Format::Ini).unwrap();
    assert_eq!(settings(Format::Ini, &text), ["DEFAULT.b=2", "s.a=1"]);
}

#[test]
fn assignments_are_quoted_and_set_no_variable_by_accident() {
    let sh = |names: &[&str], prefix: &str| {
        let mut outline = Outline::new(b'.').unwrap();
        for name in names {
            outline.add(Id::ROOT, name.as_bytes(), text("it's $x")).unwrap();
        }
        outline.write_sh(prefix.as_bytes()).ok().map(|it| String::from_utf8(it).unwrap())
    };
    assert_eq!(sh(&["net.max-age.#0"], "").unwrap(), "NET_MAX_AGE_0='it'\\''s $x'\n");
    assert_eq!(sh(&["path"], "A_").unwrap(), "A_PATH='it'\\''s $x'\n");
    for (names, prefix) in [
        (&["path"][..], ""),
        (&["a.b-c", "a.b_c"], ""),
        (&["1.a"], ""),
        (&["a"], "x;"),
        (&["a.\n"], ""),
    ] {
        assert_eq!(sh(names, prefix), None, "{names:?}");
    }
}
