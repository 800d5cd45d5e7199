//! Sequences of API calls against a model, which predicts every answer and, for every Key, its
//! address, name, value, metadata, locks and references.

mod keys;
mod lookup;
mod sets;

use crate::input::Input;
use crate::support::api::*;
use keys::Shared;
use sets::SetModel;

/// How many Keys and lookups the calls that repeat themselves may spend in all.
const BULK: usize = if cfg!(miri) { 20 } else { 3000 };

/// The Keys that the program references, and its sets.
struct World {
    keys: [Held; 4],
    sets: [SetModel; 3],
    bulk_left: usize,
}

/// One `keyIncRef`.
struct Held(Shared);

impl Held {
    fn new(key: Shared) -> Held {
        unsafe { keyIncRef(key.borrow().pointer) };
        Held(key)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        unsafe { release(self.0.borrow().pointer) };
    }
}

impl World {
    fn hold(&mut self, input: &mut Input, key: Shared) {
        self.keys[input.below(self.keys.len())] = Held::new(key);
    }

    fn key(&self, input: &mut Input) -> Shared {
        self.keys[input.below(self.keys.len())].0.clone()
    }

    fn bulk(&mut self, input: &mut Input) -> usize {
        let count = input.pick(&[3, 3, 10, 10, 20, 40, 70, 140, 300, 1100]).min(self.bulk_left);
        self.bulk_left -= count;
        count
    }

    fn verify(&self) {
        self.sets.iter().for_each(SetModel::verify);
        self.keys.iter().for_each(|key| keys::verify(&key.0));
    }
}

pub fn check(data: &[u8]) {
    let input = &mut Input(data);
    let mut world = World {
        keys: [(); 4].map(|()| Held::new(keys::new(&input.name()))),
        sets: [(); 3].map(|()| SetModel::empty(input.policy())),
        bulk_left: BULK,
    };
    while !input.is_spent() {
        match input.below(32) {
            0..=8 => keys::step(&mut world, input),
            9..=20 => sets::step(&mut world, input),
            21..=30 => lookup::step(&mut world, input),
            _ if world.bulk_left > BULK / 2 => world.verify(),
            _ => {}
        }
    }
    world.verify();
}
