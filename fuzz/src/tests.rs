//! Runs each driver on seeded bytes, and on the inputs that once showed a fault.

use crate::support::Random;
use std::cell::Cell;
use std::path::Path;
use std::sync::Once;

thread_local! {
    /// The library's guard catches its own panics, so they are counted where they start.
    static PANICS: Cell<usize> = const { Cell::new(0) };
}

fn run(target: &str, check: fn(&[u8]), rounds: usize, input: impl Fn(&mut Random) -> Vec<u8>) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            PANICS.set(PANICS.get() + 1);
            report(panic);
        }));
    });

    let found = Path::new(env!("CARGO_MANIFEST_DIR")).join("found").join(target);
    for file in found.read_dir().into_iter().flatten() {
        let path = file.unwrap().path();
        println!("{}", path.display());
        check(&std::fs::read(path).unwrap());
    }
    for seed in 0..if cfg!(miri) { 1 } else { rounds } {
        println!("seed {seed}");
        check(&input(&mut Random::new(seed as u64)));
    }
    assert_eq!(PANICS.get(), 0);
}

fn noise(random: &mut Random) -> Vec<u8> {
    (0..if cfg!(miri) { 400 } else { 2000 }).map(|_| random.below(256) as u8).collect()
}

#[test]
fn name() {
    let pieces = ["/", "/", "/", "a", "b", "\\", "\\/", "%", ".", "..", "#", "1", "0", "_"];
    run("name", crate::name::check, 500, |random| {
        let texts = [(); 3].map(|()| {
            let start = random.pick(&["/", "user:/", "user:/", ""]);
            (0..random.below(7)).fold(start.to_string(), |text, _| text + random.pick(&pieces))
        });
        texts.join("\0").into()
    });
}

#[test]
fn model() {
    run("model", crate::model::check, 30, noise);
}

#[test]
fn calls() {
    run("calls", crate::calls::check, 100, noise);
}

#[test]
#[cfg_attr(miri, ignore = "Miri lacks the system calls that write an image")]
fn image() {
    run("image", crate::image::check, 1000, noise);
}

#[test]
fn text() {
    let pieces = "a,é,𝄞, ,\n,\n,\r,=,#,[s],/,\\,\",\n@name \"n\",\n@value \"v,\n@meta \"m\" \"";
    let pieces = Vec::from_iter(pieces.split(','));
    run("text", crate::text::check, 1000, |random| {
        let choices =
            [random.below(8) as u8 + if cfg!(miri) { 2 } else { 0 }, random.below(30) as u8];
        let text = String::from_iter((0..random.below(20)).map(|_| random.pick(&pieces)));
        [&choices, text.as_bytes()].concat()
    });
}

#[test]
fn readers() {
    let pieces = "a|b|é|1|.|#0| |\n|\n|=|=|:|;|#|[|]|[s]\n|{|}|,|\\|\"|\"k\"|'|null|\n a = 1\n|\0|\t|\
         : |- |&x |*x|<<: |!!str |${a}|${b:-|$$|//|/*|*/";
    let pieces = Vec::from_iter(pieces.split('|'));
    run("readers", crate::readers::check, 5000, |random| {
        let text = String::from_iter((0..random.below(12)).map(|_| random.pick(&pieces)));
        [&[random.below(256) as u8], text.as_bytes()].concat()
    });

    let pieces = "|;|;include b\n;include = 'c'\n;include: [b, c]\n;!include [bc]\n;!includedir .\n;\
                  [s]\n;a = 1\n;b.c = 2\n;a: 1\n;s: {a.b: 1, include: c}\n";
    let pieces = Vec::from_iter(pieces.split(';'));
    run("readers", crate::readers::check, 2000, |random| {
        let text = String::from_iter((0..random.below(8)).map(|_| random.pick(&pieces)));
        [&[random.below(256) as u8], text.as_bytes()].concat()
    });
}

#[test]
#[cfg_attr(miri, ignore = "Miri lacks the system calls that replace a file")]
fn edits() {
    let lines = "a = 1\n|a.b = 'x'\n|[s]\n|[[t]]\n|l = [1, 2]\n|# c\n|a: 1\n|l:\n- x\n|s:\n  a: 2\n|\
                 a 1\n|{\"a\": 1, \"l\": [{}]}";
    let lines = Vec::from_iter(lines.split('|'));
    let names = ["~a", "~a.b", "~s", "~s.a", "~l", "~l.#0", "~l.#2", "~t.#1.a"];
    let values = ["", "^", "^1", "^x, y", "^a # b", "^\"\n'"];
    run("edits", crate::edits::check, 300, |random| {
        let mut text = String::from_iter((0..random.below(4)).map(|_| random.pick(&lines)));
        text.extend([random.pick(&names), random.pick(&values)]);
        [&[random.below(256) as u8], text.as_bytes()].concat()
    });
}
