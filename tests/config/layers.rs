//! Stacks of seeded layers, against a naive model of the header's rules.

use crate::load;
use crate::support::{Random, colliding_path};
use hyks::internal::config::{Config, Detail, Flags, Node, Snapshot, diff};
use hyks::internal::text::Format;
use std::collections::{BTreeMap, BTreeSet};

/// The derived order is that of siblings.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Element(usize),
    Word(String),
}

type Name = Vec<Part>;

fn spell(name: &[Part]) -> String {
    let spell = |part: &Part| match part {
        Part::Element(position) => format!("#{position}"),
        Part::Word(word) => word.clone(),
    };
    Vec::from_iter(name.iter().map(spell)).join(".")
}

fn random_name(random: &mut Random) -> Name {
    let long = "x".repeat(150);
    let words = ["a", "b", "", "#", "#01", "é", "same-start-1", "same-start-2", "same-sta", &long];
    let part = |random: &mut Random| match random.below(3) {
        0 => Part::Element(random.pick(&[0, 1, 9, 10])),
        _ => Part::Word(random.pick(&words).into()),
    };
    let rest = Vec::from_iter((0..random.below(4)).map(|_| part(random)));
    [vec![Part::Word(random.pick(&["s", "t"]).into())], rest].concat()
}

#[derive(Default)]
struct Model {
    values: BTreeMap<Name, String>,
    /// Each name's layers and lines, oldest first.
    history: BTreeMap<Name, Vec<(usize, u32)>>,
}

impl Model {
    fn add_layer(&mut self, layer: usize, settings: &[(Name, String)]) {
        let is_element = |part: Option<&Part>| matches!(part, Some(Part::Element(_)));
        for (name, _) in settings {
            for len in
                (0..=name.len()).filter(|&len| len == name.len() || is_element(name.get(len)))
            {
                let is_replaced =
                    |old: &Name| old.len() == len && !settings.iter().any(|(new, _)| new == old);
                let is_dropped = |old: &Name| {
                    old.starts_with(&name[..len]) && (is_element(old.get(len)) || is_replaced(old))
                };
                self.values.retain(|old, _| !is_dropped(old));
                self.history.retain(|old, _| !is_dropped(old));
            }
        }
        for (line, (name, value)) in (1..).zip(settings) {
            self.values.insert(name.clone(), value.clone());
            self.history.entry(name.clone()).or_default().push((layer, line));
        }
    }

    fn check(&self, root: &Node, node: &Node, name: &[Part]) {
        assert_eq!(node.path(), spell(name).as_bytes());
        let value = node.value().map(|it| String::from_utf8_lossy(it).into());
        assert_eq!(value.as_ref(), self.values.get(name));
        let origins = (0..).map_while(|depth| node.origin(depth));
        let origins = origins.map(|it| (it.source.to_str().unwrap().parse().unwrap(), it.line));
        let history = value.map_or(&[][..], |_| &self.history[name]);
        assert!(origins.eq(history.iter().rev().copied()));

        for split in 0..name.len() {
            let above = if split == 0 {
                root
            } else {
                root.find(spell(&name[..split]).as_bytes()).unwrap()
            };
            assert!(std::ptr::eq(above.find(spell(&name[split..]).as_bytes()).unwrap(), node));
        }
        assert!(node.find(b"absent").is_none());
        let below = self.values.keys().filter_map(|it| it.strip_prefix(name)?.first());
        let children = BTreeSet::from_iter(below);
        assert_eq!(node.children().len(), children.len());
        for (child, part) in node.children().zip(children) {
            assert_eq!(child.name(), spell(std::slice::from_ref(part)).as_bytes());
            self.check(root, child, &[name, std::slice::from_ref(part)].concat());
        }
    }
}

#[test]
fn snapshots_agree_with_the_model_after_each_layer() {
    for seed in 0..if cfg!(miri) { 1 } else { 300 } {
        let (mut random, mut model) = (Random::new(seed), Model::default());
        let (mut config, mut previous) =
            (Config::new(b'.', Detail::Settings).unwrap(), None::<Snapshot>);
        for layer in 0..4 {
            let most = random.pick(&[0, 1, 2, 10, 40]);
            let setting = |_| (random_name(&mut random), random.pick(&["", "v"]).to_string());
            let mut settings = Vec::from_iter((0..most).map(setting));
            if seed % 2 == 0 {
                settings.sort();
            }
            let line = |(name, value): &(Name, String)| format!("{}={value}\n", spell(name));
            let (label, text) = (layer.to_string(), String::from_iter(settings.iter().map(line)));
            config
                .add_text(
                    label.as_bytes(),
                    text.as_bytes(),
                    Some(Format::Properties),
                    Flags::default(),
                )
                .unwrap();

            let before = model.values.clone();
            model.add_layer(layer, &settings);
            let is_changed = layer == 0 || before != model.values;
            assert_eq!(config.load(), Ok(is_changed));
            let snapshot = config.current().get().unwrap();
            if is_changed {
                model.check(snapshot.root(), snapshot.root(), &[]);
            }

            let mut changes = Vec::new();
            diff(previous.as_ref().map(|it| it.root()), Some(snapshot.root()), &mut |old, new| {
                let path = String::from_utf8_lossy(old.or(new).unwrap().path()).into_owned();
                changes.push((path, old.is_some(), new.is_some()));
            });
            let names = BTreeSet::from_iter(before.keys().chain(model.values.keys()));
            let differing = names.into_iter().filter(|&it| before.get(it) != model.values.get(it));
            let expected = differing
                .map(|it| (spell(it), before.contains_key(it), model.values.contains_key(it)));
            assert_eq!(changes, Vec::from_iter(expected));
            previous = Some(snapshot);
        }
    }
}

#[test]
fn names_whose_hashes_are_equal_are_still_found() {
    let setting = |number: usize| [colliding_path(number), format!("={number}\n").into()].concat();
    let snapshot = load(&Vec::from_iter((0..50).flat_map(setting)), Format::Ini);
    for number in 0..60 {
        let found = snapshot.root().find(&colliding_path(number)).and_then(|it| it.value());
        assert_eq!(found, (number < 50).then_some(number.to_string().as_bytes()));
    }
}
