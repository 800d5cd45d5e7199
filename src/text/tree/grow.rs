//! Adding nodes, within the limits, and moving them.

use super::children::print;
use super::{Id, Kind, Location, Node, Tree};
use crate::base::memory::{try_extend, try_push};
use crate::base::scan;
use crate::base::sort::HeapSort;
use crate::text::{Cause, Limit, MAX_NAME, MAX_NODES, MAX_PARTS, name};

const NUL_IN_NAME: Cause = Cause::Syntax("the name has a NUL");

impl Tree {
    /// The same, but what is missing is added as a prefix.
    #[inline]
    pub fn find_or_add(&mut self, top: Id, name: &[u8], line: u32) -> Result<Id, Cause> {
        self.list_by_parts(top, false);
        self.find_or_add_as(top, name, line, 1)
    }

    /// Makes `name` below `top` remove what lower layers have there, unless it or a `null` above it is there.
    pub fn add_null(&mut self, top: Id, name: &[u8]) -> Result<(), Cause> {
        let mut id = top;
        for part in name::parts(name, self.separator) {
            match self.child(id, part)? {
                Some(child) if self[child].kind != Kind::Null => id = child,
                Some(_) => return Ok(()),
                None => {
                    let null = self.find_or_add(top, name, 0)?;
                    self[null].kind = Kind::Null;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Makes sure that `id` is listed: by its own part if `always`, or if no key ends there.
    #[inline]
    pub fn list_by_parts(&mut self, mut id: Id, mut always: bool) {
        while let Some(parent) = self.parent(id).filter(|_| always || self[id].key_parts == 0) {
            self[id].key_parts = 1;
            (id, always) = (parent, false);
        }
    }

    /// Likewise, and each node at which no key ends gets these [`Node::key_parts`].
    #[inline]
    pub fn find_or_add_as(
        &mut self,
        mut id: Id,
        mut name: &[u8],
        line: u32,
        key_parts: u8,
    ) -> Result<Id, Cause> {
        loop {
            let end = scan::find_either(name, self.separator, 0);
            let (part, rest) = name.split_at(end.unwrap_or(name.len()));
            let (found, location) = (self.child_or_next(id, part)?, self.at(line));
            id = match found {
                Some(child) => child,
                None => self.push(id, part, 1, Kind::Null, location)?,
            };
            if let node @ Node { kind: Kind::Null, .. } = &mut self[id] {
                (node.kind, node.key_parts, node.location) = (Kind::Prefix, key_parts, location);
                node.was_null = found.is_some();
            } else if self[id].key_parts == 0 {
                self[id].key_parts = key_parts;
            }
            name = match rest {
                [] => return Ok(id),
                [0, ..] => return Err(NUL_IN_NAME),
                [_, rest @ ..] => rest,
            };
        }
    }

    /// Adds a root, below which a source can be read.
    pub fn add_root(&mut self) -> Result<Id, Cause> {
        let (id, location) = (self.next_id(), self.at(0));
        if self.nodes.len() > MAX_NODES {
            return Err(Limit::Nodes.into());
        }
        try_push(&mut self.nodes, Node { location, ..Node::default() })?;
        Ok(id)
    }

    /// Adds a node that has the name, the value and the marks of `id`, but no children, and is not linked.
    pub fn add_like(&mut self, id: Id) -> Result<Id, Cause> {
        let new = self.add_root()?;
        let Node { next, first, last, indexed, child_count, elements, is_linked, .. } = self[new];
        self[new] = Node {
            next,
            first,
            last,
            indexed,
            child_count,
            elements,
            is_linked,
            key_parts: 1,
            ..self[id]
        };
        Ok(new)
    }

    /// Marks `id` as a section of a flat format.
    pub fn make_section(&mut self, id: Id) {
        let node = &mut self[id];
        node.is_section = true;
        if node.kind == Kind::Prefix {
            node.kind = Kind::Table;
        }
    }

    /// Adds a child that `parent` lacks.
    pub fn add(&mut self, parent: Id, key: &[u8], kind: Kind, line: u32) -> Result<Id, Cause> {
        self.child_or_add(parent, key, kind, line).map(|(id, _)| id)
    }

    /// The child `key` and false, or else a new one of this `kind` and true. A key is one child even if it
    /// holds the separator.
    #[inline]
    pub fn child_or_add(
        &mut self,
        parent: Id,
        key: &[u8],
        kind: Kind,
        line: u32,
    ) -> Result<(Id, bool), Cause> {
        let parts = match scan::find_either(key, self.separator, 0) {
            None => 1,
            Some(_) if key.contains(&0) => return Err(NUL_IN_NAME),
            Some(_) => name::parts(key, self.separator).count(),
        };
        match self.child_or_next(parent, key)? {
            Some(child) => Ok((child, false)),
            None => Ok((self.push(parent, key, parts, kind, self.at(line))?, true)),
        }
    }

    /// Adds an element behind those that `parent` has.
    pub fn add_element(&mut self, parent: Id, kind: Kind, location: Location) -> Result<Id, Cause> {
        match self[parent].elements {
            u32::MAX => Err(Limit::Nodes.into()),
            position => self.push(parent, name::element(position, &mut [0; _]), 1, kind, location),
        }
    }

    #[inline]
    fn push(
        &mut self,
        parent: Id,
        name: &[u8],
        parts: usize,
        kind: Kind,
        location: Location,
    ) -> Result<Id, Cause> {
        let above = usize::from(self[parent].depth);
        let path_len = self.path_len(parent) + usize::from(above > 0) + name.len();
        if path_len > MAX_NAME {
            return Err(Limit::Name.into());
        } else if above + parts > MAX_PARTS {
            return Err(Limit::Parts.into());
        } else if self.nodes.len() > MAX_NODES {
            return Err(Limit::Nodes.into());
        }
        self.charge(path_len)?;
        let node = Node {
            kind,
            location,
            key_parts: parts as u8,
            depth: (above + parts) as u8,
            print: print(name),
            name_len: name.len() as u16,
            path_len: path_len as u16,
            name_start: self.text.len() as u32,
            ..Node::default()
        };
        let id = self.next_id();
        try_extend(&mut self.text, name)?;
        try_push(&mut self.nodes, node)?;
        self.link(parent, id);
        Ok(id)
    }

    /// Makes `child`, which is not linked, the last child of `parent`, which has none of that name.
    #[inline]
    pub fn link(&mut self, parent: Id, child: Id) {
        let position = name::position(self.name(child));
        let node = &mut self[child];
        (node.parent, node.next, node.is_linked) = (parent, Id::ROOT, true);
        let node = &mut self[parent];
        node.child_count += 1;
        if let Some(position) = position {
            node.elements = node.elements.max((position + 1).try_into().unwrap_or(u32::MAX));
            if node.kind == Kind::Prefix {
                node.kind = Kind::List;
            }
        }
        match std::mem::replace(&mut node.last, child).linked() {
            Some(sibling) => self[sibling].next = child,
            None => node.first = child,
        }
    }

    /// Takes all children from `parent`, and hands them to `take` in their order.
    pub fn unlink_children<E>(
        &mut self,
        parent: Id,
        mut take: impl FnMut(&mut Self, Id) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut next = self.first_child(parent);
        let node = &mut self[parent];
        (node.first, node.last, node.indexed) = Default::default();
        (node.child_count, node.elements) = (0, 0);
        while let Some(child) = next {
            (next, self[child].is_linked) = (self.next_sibling(child), false);
            take(self, child)?;
        }
        Ok(())
    }

    /// Leaves nothing of `top`, which is not linked, for a pass over all nodes to act on.
    pub fn discard(&mut self, top: Id) {
        let mut next = Some(top);
        while let Some(id) = next {
            (next, self[id].value, self[id].key_parts) = (self.next_below(top, id), None, 1);
        }
    }

    /// Drops the children of `parent` that `is_kept` refuses. The others count towards the limit again,
    /// which bounds the time of many layers that each drop a few among many.
    pub fn retain(&mut self, parent: Id, is_kept: &dyn Fn(&Tree, Id) -> bool) {
        let Ok(()) = self.unlink_children::<std::convert::Infallible>(parent, |tree, child| {
            if is_kept(tree, child) {
                tree.size += tree.path_len(child);
                tree.link(parent, child);
            }
            Ok(())
        });
    }

    /// Drops the elements of `parent`.
    pub fn drop_elements(&mut self, parent: Id) {
        self.retain(parent, &|tree, child| !name::is_element(tree.name(child)));
    }

    /// Sorts the children of `parent`. In `order`, each stands behind a node that says when the file named it.
    /// The earliest counts.
    pub fn reorder(&mut self, parent: Id, order: &mut [(Id, Id)]) {
        order.heap_sort();
        self.retain(parent, &|_, _| false);
        for &(_, child) in &*order {
            if !self[child].is_linked {
                self.size += self.path_len(child);
                self.link(parent, child);
            }
        }
    }

    /// Drops the value and the children of `id`, and makes it a `kind`.
    pub fn reset(&mut self, id: Id, kind: Kind) {
        if self.first_child(id).is_some() {
            self.retain(id, &|_, _| false);
        }
        self[id].empty(kind);
    }

    /// The same, but the longer keys that pass through `top` stay. Returns whether there are any.
    pub fn reset_key(&mut self, top: Id, kind: Kind) -> bool {
        let (mut next, mut has_longer) = (Some(top), false);
        while let Some(id) = next {
            if id == top || self[id].key_parts == 0 {
                self.retain(id, &|tree, child| {
                    tree[child].kind != Kind::Null
                        && (tree[child].key_parts == 0 || tree.passes_through(top, child))
                });
                next = self.next_below(top, id);
            } else {
                (next, has_longer) = (self.next_beside(top, id), true);
            }
        }
        if has_longer {
            self[top].empty(kind)
        } else {
            self.reset(top, kind)
        }
        has_longer
    }
}
