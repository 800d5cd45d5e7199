//! Operations on a root and the Keys below it.

use super::{KeySet, Keys};
use crate::base::memory::{try_box, try_with_capacity};
use crate::model::key::{Held, Key, OwnedName};
use crate::model::name::{Name, Namespace};
use crate::model::{Error, Result};
use core::ops::Range;

/// The namespaces that `root` stands for: all if it is cascading, else its own.
fn layers(root: Name) -> impl Iterator<Item = Name> + Clone {
    let is_meant =
        move |&namespace: &Namespace| [namespace, Namespace::Cascading].contains(&root.namespace);
    Namespace::ALL.into_iter().filter(is_meant).map(move |namespace| root.in_namespace(namespace))
}

/// All that [`KeySet::rename`] needs to allocate or to know of its two roots, which may be among
/// the Keys that it renames.
pub struct Renaming {
    range: Range<usize>,
    /// For each Key its new name, and a duplicate to take it if the Key has other holders.
    names: Vec<(OwnedName, Option<Held>)>,
}

impl KeySet {
    /// The positions of `root` and the Keys below it, in its own namespace.
    pub fn hierarchy(&self, root: Name) -> Range<usize> {
        self.keys().map_or(0..0, |keys| keys.hierarchy(root))
    }

    fn count_below(&self, root: Name) -> usize {
        layers(root).map(|root| self.hierarchy(root).len()).sum()
    }

    /// An empty set that takes `room` Keys without failing.
    fn with_room(room: usize) -> Result<Box<KeySet>> {
        let mut set = try_box(KeySet::new(room))?;
        if room > 0 {
            set.storage.edit(room)?;
        }
        Ok(set)
    }

    fn push_all(&mut self, mut keys: impl Iterator<Item = Held>) -> Result<()> {
        keys.try_for_each(|key| self.storage.edit(1).map(|own| own.push(key)))
    }

    /// A set of `root` and the Keys below it.
    pub fn below(&self, root: Name) -> Result<Box<KeySet>> {
        let mut below = KeySet::with_room(self.count_below(root))?;
        let positions = layers(root).flat_map(|root| self.hierarchy(root));
        below.push_all(positions.filter_map(|position| self.get(position)).map(Key::hold))?;
        if root.namespace == Namespace::Cascading {
            below.go_to(below.len().saturating_sub(1));
        }
        Ok(below)
    }

    /// Moves `point` and the Keys below it to a new set. Linear at worst.
    ///
    /// A cascading `point` takes one pass in each namespace from `meta:/` to `system:/`, and then one
    /// as it is. That one reaches `default:/` only if it runs straight on into it.
    pub fn cut(&mut self, point: Name) -> Result<Box<KeySet>> {
        let room = self.count_below(point);
        let (mut result, mut taken) = (KeySet::with_room(room)?, try_with_capacity(room)?);
        self.unshare()?;
        if point.namespace == Namespace::Cascading {
            for layer in layers(point).filter(|layer| {
                !matches!(layer.namespace, Namespace::Cascading | Namespace::Default)
            }) {
                self.cut_pass(layer, &mut taken)?;
            }
        }
        let layered = taken.len();
        self.cut_pass(point, &mut taken)?;

        let cascading = taken[layered..]
            .iter()
            .take_while(|key| key.name().namespace == Namespace::Cascading)
            .count();
        taken[..layered + cascading].rotate_right(cascading);
        result.capacity = super::Capacity::for_keys(taken.len());
        result.push_all(taken.into_iter())?;
        if layered > 0 {
            result.go_to(cascading + layered - 1);
        }
        if !result.is_empty() {
            self.names_removed();
        }
        Ok(result)
    }

    /// Takes Keys from where `point` would go for as long as they are below it, and `taken` has room.
    fn cut_pass(&mut self, point: Name, taken: &mut Vec<Held>) -> Result<()> {
        let (own, old_len) = (self.hierarchy(point), self.len());
        let is_below = |&position: &usize| {
            self.get(position).is_some_and(|key| key.name().depth_below(point).is_some())
        };
        let count = own.len() + (own.end..old_len).take_while(is_below).count();
        let cut = own.start..own.start + count.min(taken.capacity() - taken.len());
        if !cut.is_empty() {
            self.edit(0)?.remove_many(cut.clone(), |key| taken.push(key));
        }
        self.note_cut(cut, old_len);
        Ok(())
    }

    /// Prepares moving `old` and the Keys below it to `new`.
    pub fn plan_rename(&self, old: Name, new: Name) -> Result<Renaming> {
        if [old.namespace, new.namespace].contains(&Namespace::Cascading) {
            return Err(Error::Invalid);
        }
        let range = self.hierarchy(old);
        let changing = if old.equals(new) { 0..0 } else { range.clone() };
        let mut names = try_with_capacity(changing.len())?;
        let shared = self.storage.is_shared();
        for key in changing.filter_map(|position| self.get(position)) {
            let name = key.name_with_prefix(old, new)?.ok_or(Error::Invalid)?;
            names.push((name, (shared || key.refs() > 1).then(|| key.duplicate()).transpose()?));
        }
        Ok(Renaming { range, names })
    }

    /// Carries out a plan that was just made, and returns how many Keys were within the old root.
    /// A renamed Key replaces an equal one.
    pub fn rename(&mut self, Renaming { range, names }: Renaming) -> Result<usize> {
        if names.is_empty() {
            return self.unshare().map(|()| range.len());
        }
        let (mut renamed, mut incoming) =
            (try_with_capacity(names.len())?, try_with_capacity(names.len())?);
        let keys: &mut Keys = self.edit(0)?;
        keys.remove_many(range.clone(), |key| renamed.push(key));
        for (key, (name, duplicate)) in renamed.iter_mut().zip(names) {
            if let Some(duplicate) = duplicate {
                *key = duplicate;
            }
            key.rename(name);
        }
        // Moved to a root, `a` and `a/%` become one name.
        renamed.dedup_by(|later, earlier| later.name().equals(earlier.name()));
        incoming.extend(
            keys.places(renamed.iter().map(|key| &**key)).map(|(place, key)| (place, key.hold())),
        );
        keys.put_many(&mut incoming);
        drop(renamed);
        self.names_changed();
        Ok(range.len())
    }
}
