//! `show`, `freeze` and `diff` agree on what any stack of files means.

use super::Shell;
use hyks::internal::seed;

/// Few, so that layers meet. Some hold the separator, or mean something in the name of a Key.
const NAMES: [&str; 11] = ["a", "b", "c", "a.b", "b.c", "a-b", "#0", "#10", "x/y", "%", "é"];
const WORDS: [&str; 3] = ["a", "b", "c"];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 += 1;
        seed(self.0) as usize % bound
    }

    fn pick<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.below(items.len())]
    }

    fn several(&mut self, most: usize, mut item: impl FnMut(&mut Self) -> String) -> Vec<String> {
        Vec::from_iter((0..self.below(most + 1)).map(|_| item(self)))
    }

    /// An object of JSON, which is YAML too.
    fn table(&mut self, depth: usize) -> String {
        let member = |it: &mut Self| format!("\"{}\": {}", it.pick(&NAMES), it.value(depth));
        format!("{{{}}}", self.several(4, member).join(",\n"))
    }

    fn value(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 1 } else { 4 }) {
            0 | 1 => self.pick(&["1", "2", "true", "null", "\"\"", "\"x\\ny\"", "\"[1]\""]).into(),
            2 => format!("[{}]", self.several(3, |it| it.value(depth - 1)).join(", ")),
            _ => self.table(depth - 1),
        }
    }

    fn lines(&mut self, sections: &[&str], names: &[&str]) -> String {
        let line = |it: &mut Self| match it.below(4) {
            0 if !sections.is_empty() => format!("[{}]\n", it.pick(sections)),
            _ => format!("{}={}\n", it.pick(names), it.pick(&["1", "2", "", "x, y"])),
        };
        self.several(8, line).concat()
    }

    /// The suffix and the text of a file.
    fn file(&mut self) -> (&'static str, String) {
        match self.below(7) {
            0 | 1 => ("json", self.table(2)),
            2 => ("yaml", self.table(2)),
            3 => ("ini", self.lines(&["a", "b", "a.b", "DEFAULT"], &NAMES[..6])),
            4 => ("service", format!("[a]\n{}", self.lines(&WORDS, &WORDS))),
            5 => ("env", self.lines(&[], &["A", "A_B", "B_C", "a", "NEW"])),
            _ => {
                ("dump", self.lines(&[], &["/a", "/b", "/a/b", "/b.c", "/#0", "/b/#0", "/b/#1/c"]))
            }
        }
    }
}

#[test]
fn show_prints_the_same_for_files_as_for_their_image() {
    let (sh, mut loaded) = (Shell::new(), 0);
    let rounds = std::env::var("HYKS_ROUNDS").map_or(200, |it| it.parse().unwrap());
    for round in 0..rounds {
        let mut random = Random(round << 32);
        let files = Vec::from_iter((0..=random.below(3)).map(|_| random.file()));
        let names = Vec::from_iter(files.iter().enumerate().map(|(n, it)| format!("{n}.{}", it.0)));
        names.iter().zip(&files).for_each(|(name, (_, text))| sh.write(name, text));
        let inputs = names.join(" ");

        let (status, of_files, _) = sh.run(&format!("hyks show {inputs}"));
        let diff = if files.len() == 1 { format!("hyks diff {inputs} image") } else { ":".into() };
        let script =
            format!("hyks freeze {inputs} --separator . -o image; hyks show image; {diff}");
        let (frozen, of_image, messages) = sh.run(&script);
        assert_eq!((frozen, of_image), (status, of_files), "{round}: {files:?}\n{messages}");
        loaded += u64::from(status == 0);
    }
    assert!(loaded > rounds / 2, "only {loaded} stacks are valid");
}
