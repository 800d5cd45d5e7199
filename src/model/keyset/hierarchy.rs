//! Operations on a root and the Keys below it.

use super::storage::Marks;
use super::{KeySet, SetState};
use crate::base::memory::try_with_capacity;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey, SharedName};
use crate::model::name::{Name, Namespace};
use crate::model::{Error, Result};
use core::ops::Range;

/// For each namespace, the positions of a path and the Keys below it. The ranges ascend.
type Ranges = [Range<usize>; Namespace::ALL.len()];

fn total(ranges: &[Range<usize>]) -> usize {
    ranges.iter().map(Range::len).sum()
}

/// All that [`KeySet::rename`] needs to allocate for the Keys.
struct Renaming {
    range: Range<usize>,
    /// For each Key its new name, and a duplicate to take it if the Key has other holders.
    names: Vec<(SharedName, Option<OwnedKey>)>,
}

impl SetState {
    /// The positions of `root` and the Keys below it, in its own namespace.
    pub fn hierarchy(&self, root: Name) -> Range<usize> {
        self.keys().map_or(0..0, |keys| keys.hierarchy(root))
    }

    /// [`SetState::hierarchy`] in each namespace.
    fn hierarchies(&self, root: Name) -> Ranges {
        let mut end = 0;
        Namespace::ALL.map(|namespace| {
            // They could overlap if a Key was renamed in place.
            let range = self.hierarchy(root.in_namespace(namespace));
            let start = range.start.max(end);
            end = range.end.max(start);
            start..end
        })
    }

    /// A set of `root` and the Keys below it. A cascading one stands for every namespace.
    pub fn below(&self, root: Name) -> Result<Box<KeySet>> {
        if root.namespace != Namespace::Cascading {
            return self.copy_out(&[self.hierarchy(root)]);
        }
        let mut below = self.copy_out(&self.hierarchies(root))?;
        let set = below.get_mut();
        set.go_to(set.len().saturating_sub(1));
        Ok(below)
    }

    fn copy_out(&self, ranges: &[Range<usize>]) -> Result<Box<KeySet>> {
        let mut copy = KeySet::with_room(total(ranges), total(ranges))?;
        if let (Some(keys), Some(copies)) = (self.keys(), copy.get_mut().storage.sole()) {
            ranges.iter().for_each(|range| copies.extend(keys.copies(range.clone())));
        }
        copy.get_mut().prepare_for_copies();
        Ok(copy)
    }

    /// Moves `point` and the Keys below it to a new set. Linear at worst.
    pub fn cut(&mut self, point: Name) -> Result<Box<KeySet>> {
        if point.namespace == Namespace::Cascading {
            return self.cut_cascading(point);
        }
        let range = self.hierarchy(point);
        let cursor = self.cursor().after_cut(range.clone(), self.len());
        let cut = self.move_out(&[range])?;
        self.put_cursor(cursor);
        Ok(cut)
    }

    /// This takes one pass in each namespace from `meta:/` to `system:/`, and then one as it is. That one
    /// reaches `default:/` only if it runs straight on into it, and `/` is not the same as `default:/`.
    fn cut_cascading(&mut self, point: Name) -> Result<Box<KeySet>> {
        let mut ranges = self.hierarchies(point);
        let [cascading, layers @ .., default] = &mut ranges;
        let layered = total(layers);
        let default_root = Name::plain(Namespace::Default, b"");
        let meets_root = self
            .get(default.start)
            .is_some_and(|key| key.compare_to_name(&default_root, 0).order == 0);
        if cascading.end + layered != default.start || meets_root {
            default.end = default.start;
        }

        let (mut cursor, mut gone) = (self.cursor(), 0);
        for range in layers {
            cursor = cursor.after_cut(range.start - gone..range.end - gone, self.len() - gone);
            gone += range.len();
        }
        cursor =
            cursor.after_cut(cascading.start..cascading.end + default.len(), self.len() - gone);
        let last_layered = (layered > 0).then(|| cascading.len() + layered - 1);

        let mut cut = self.move_out(&ranges)?;
        self.put_cursor(cursor);
        last_layered.inspect(|&position| cut.get_mut().go_to(position));
        Ok(cut)
    }

    fn move_out(&mut self, ranges: &[Range<usize>]) -> Result<Box<KeySet>> {
        let mut cut = KeySet::with_room(total(ranges), total(ranges))?;
        self.unshare()?;
        if let (Some(keys), Some(taken)) = (self.storage.sole(), cut.get_mut().storage.sole()) {
            for range in ranges {
                taken.extend(keys.drain(range.start - taken.len()..range.end - taken.len()));
            }
            self.names_removed();
        }
        cut.get_mut().prepare_for_copies();
        Ok(cut)
    }

    /// Makes the names for moving `old` and the Keys below it to `new`.
    fn plan_rename(&self, old: Name, new: Name, access: &Access) -> Result<Renaming> {
        if [old.namespace, new.namespace].contains(&Namespace::Cascading) {
            return Err(Error::Invalid);
        }
        let range = self.hierarchy(old);
        let changing = if old.equals(new) { 0..0 } else { range.clone() };
        let mut names = try_with_capacity(changing.len())?;
        for key in changing.filter_map(|position| self.get(position)) {
            let name = key.shared_name(access).with_prefix(old, new)?.ok_or(Error::Invalid)?;
            names.push((name, None));
        }
        Ok(Renaming { range, names })
    }

    /// The Key at `position`, if anything but this set holds it.
    fn held_elsewhere(&mut self, position: usize) -> Option<OwnedKey> {
        // The flat array has a share of the storage too.
        self.searching.drop_flat();
        let is_shared = self.storage.sole().is_none();
        self.get(position).filter(|key| is_shared || key.refs() > 1).cloned()
    }
}

impl Renaming {
    /// Duplicates the Keys of `set` that have other holders, and returns whether any lacked a duplicate.
    fn add_duplicates(&mut self, set: &KeySet, access: &mut Access) -> Result<bool> {
        let mut any = false;
        for (position, (_, duplicate)) in self.range.clone().zip(&mut self.names) {
            if duplicate.is_none()
                && let Some(key) = set.state_mut(access).held_elsewhere(position)
            {
                *duplicate = Some(key.duplicate(access)?);
                any = true;
            }
        }
        Ok(any)
    }
}

impl KeySet {
    /// Moves `old` and the Keys below it to `new`, and returns how many they are. A renamed Key replaces an
    /// equal one.
    pub fn rename(&self, old: &Key, new: &Key, access: &mut Access) -> Result<usize> {
        let [old, new] = [old, new].map(|key| key.shared_name(access).get());
        let mut renaming = self.state(access).plan_rename(old, new, access)?;
        // A duplicate may run a copy hook, which may give earlier Keys new holders.
        while renaming.add_duplicates(self, access)? {}
        let Renaming { range, names } = renaming;
        if names.is_empty() {
            return self.state_mut(access).unshare().map(|()| range.len());
        }
        let mut renamed = try_with_capacity(names.len())?;
        let mut released = try_with_capacity(names.len())?;
        renamed.extend(self.state_mut(access).edit(0)?.drain(range.clone()).map(|(key, _)| key));
        for (key, (name, duplicate)) in renamed.iter_mut().zip(names) {
            if let Some(duplicate) = duplicate {
                *key = duplicate;
            }
            key.set_name(name, access);
        }
        // Moved to a root, `a` and `a/%` become one name.
        renamed.dedup_by(|later, earlier| later.compare(earlier, 0).order == 0);
        self.alter(access, |set| {
            let entries = renamed.into_iter().map(|key| (Marks::of(&key), key));
            set.edit(0)?.merge(entries.map(|(marks, key)| (key, marks)), &mut released);
            set.names_changed();
            Ok(range.len())
        })
    }
}
