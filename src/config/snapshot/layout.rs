//! Laying the merged tree out in the arrays of a snapshot.

use super::Node;
use super::tables::{
    Hidden, IS_COPY, IS_DECODED, IS_EXPANDED, Index, MAY_BE_CUT, Record, Run, Tables,
};
use crate::base::memory::{
    OutOfMemory, try_concat, try_extend, try_from_fn, try_push, try_reserve, try_with_capacity,
};
use crate::base::scan;
use crate::base::sort::HeapSort;
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, name};

/// A node in the order of the listing.
#[derive(Clone, Copy)]
struct Listed {
    id: Id,
    /// The node whose name it is listed by. That is another if the name has several parts.
    key: Id,
    /// The position of the node that lists it.
    parent: u32,
}

impl Tables {
    /// All that lies below [`Id::ROOT`], with no index yet.
    #[inline(never)]
    pub fn of(mut tree: Tree, has_secret: bool) -> Result<Self, Cause> {
        let listing = list(&mut tree)?;
        tree.drop_index();
        let size = |it: &Listed| {
            tree.path_len(it.id)
                + 1
                + tree[it.id].value.map_or(0, |value| tree.text(value).len() + 1)
        };
        let mut tables = Tables {
            nodes: try_with_capacity(listing.len())?,
            distinct: listing.len(),
            locations: try_with_capacity(listing.len())?,
            sorted: Vec::new(),
            continued: Vec::new(),
            text: try_with_capacity(listing.iter().map(size).sum::<usize>() + 1)?,
            index: Index::Sorted(Vec::new()),
            hidden: Vec::new(),
            hidden_text: Vec::new(),
            sources: try_concat(&[tree.sources()])?,
            typed_sources: std::mem::take(&mut tree.typed_sources),
            separator: tree.separator,
            has_secret,
            report: Default::default(),
        };
        tables.push(&tree, Id::ROOT, Record::default(), b"")?;
        for (position, &Listed { id, key, parent }) in (1..).zip(&listing[1..]) {
            let parent = &mut tables.nodes[parent as usize].record;
            parent.children =
                Run { first: position - parent.children.count, count: parent.children.count + 1 };
            let parent = *parent;
            tables.push(&tree, id, parent, tree.name(key))?;
        }
        if listing.iter().any(|it| it.key != it.id) {
            tables.add_prefixes(&tree, &listing)?;
        }
        tables.sort_children()?;
        Ok(tables)
    }

    /// Appends the node `id`, whose path is that of `parent` and then `name`.
    #[inline(always)]
    fn push(
        &mut self,
        tree: &Tree,
        id: Id,
        parent: Record,
        name: &[u8],
    ) -> Result<(), OutOfMemory> {
        let (start, node) = (self.text.len(), &tree[id]);
        let latest = node.value.map(|value| (&tree[value], tree.text(value)));
        let value = latest.filter(|_| node.kind != Kind::Bare).map(|(_, text)| text);
        let value_size = value.map_or(0, |text| text.len() + 1);
        try_reserve(&mut self.text, parent.path().len() + name.len() + 2 + value_size)?;
        if !parent.is_root() {
            self.text.extend_from_within(parent.path());
            self.text.push(self.separator);
        }
        self.text.extend_from_slice(name);
        let path_len = self.text.len() - start;
        self.text.push(0);
        if let Some(value) = value {
            self.text.extend_from_slice(value);
            self.text.push(0);
        }
        let record = Record {
            start: start as u32,
            path_len: path_len as u16,
            name_len: name.len() as u16,
            value_size: value_size as u32,
            children: Run::default(),
            kind: node.kind,
            exposure: node.exposure,
            marks: (u8::from(self.has_secret && latest.is_some_and(|(value, _)| value.may_be_cut))
                * MAY_BE_CUT)
                | (u8::from(latest.is_some_and(|(value, _)| value.is_expanded)) * IS_EXPANDED)
                | (u8::from(node.is_decoded) * IS_DECODED)
                | (u8::from(node.is_copy) * IS_COPY),
        };
        if latest.is_some_and(|(value, _)| value.hidden.is_some()) {
            self.push_hidden(tree, id, record.start)?;
        }
        try_push(&mut self.locations, node.location)?;
        try_push(&mut self.nodes, Node::new(record))
    }

    /// Appends the values that the latest of `id` hides. `node` is where its path starts.
    #[inline(never)]
    fn push_hidden(&mut self, tree: &Tree, id: Id, node: u32) -> Result<(), OutOfMemory> {
        for value in tree.history(id).skip(1) {
            let start = self.hidden_text.len() as u32;
            if tree[value].kind != Kind::Bare {
                try_extend(&mut self.hidden_text, tree.text(value))?;
                try_push(&mut self.hidden_text, 0)?;
            }
            let (text, location) = (start..self.hidden_text.len() as u32, tree[value].location);
            try_push(&mut self.hidden, Hidden { node, text, location })?;
        }
        Ok(())
    }

    /// Makes every prefix of a key of several parts a node, from which the key goes on part by part.
    fn add_prefixes(&mut self, tree: &Tree, listing: &[Listed]) -> Result<(), OutOfMemory> {
        let mut positions = try_from_fn(tree.next_id().number(), |_| 0)?;
        (0..).zip(listing).for_each(|(position, it)| positions[it.id.number()] = position);
        let mut is_seen = try_from_fn(positions.len(), |_| false)?;
        // The position of a prefix, and a node that goes on from it.
        let mut steps: Vec<(u32, Id)> = Vec::new();
        for &Listed { id, key, parent } in listing.iter().filter(|it| it.key != it.id) {
            let mut prefix = tree.name(key);
            let pairs = tree.ancestry(id).zip(tree.ancestry(id).skip(1));
            for (child, above) in pairs.take(usize::from(tree[id].key_parts) - 1) {
                prefix = &prefix[..prefix.len() - tree.name(child).len() - 1];
                if positions[above.number()] == 0 {
                    positions[above.number()] = self.nodes.len() as u32;
                    self.push(tree, above, self.nodes[parent as usize].record, prefix)?;
                    let last = self.nodes.len() - 1;
                    self.nodes[last].record.name_len = tree.name(above).len() as u16;
                }
                if tree[child].key_parts != 1
                    && !std::mem::replace(&mut is_seen[child.number()], true)
                {
                    try_push(&mut steps, (positions[above.number()], child))?;
                }
            }
        }
        steps.heap_sort();
        self.distinct = self.nodes.len();
        let mut first = self.distinct as u32;
        for same in steps.chunk_by(|a, b| a.0 == b.0) {
            let (position, run) = (same[0].0 as usize, Run { first, count: same.len() as u32 });
            let record = &mut self.nodes[position].record;
            match position < listing.len() {
                true => try_push(&mut self.continued, (record.start, run))?,
                false => record.children = run,
            }
            first += run.count;
        }
        self.nodes.try_reserve_exact(steps.len())?;
        self.locations.try_reserve_exact(steps.len())?;
        for (_, id) in steps {
            let record = self.nodes[positions[id.number()] as usize].record;
            self.nodes.push(Node::new(Record { name_len: tree.name(id).len() as u16, ..record }));
            self.locations.push(tree[id].location);
        }
        Ok(())
    }

    fn sort_children(&mut self) -> Result<(), OutOfMemory> {
        let mut sorted = try_from_fn(self.nodes.len(), |position| position as u32)?;
        let name = |position: u32| {
            let record = &self.nodes[position as usize].record;
            &self.text[record.path().end - usize::from(record.name_len)..record.path().end]
        };
        // Each is a child's rank and, below that, its position.
        let mut ranked: Vec<u64> = Vec::new();
        for node in self.nodes[..self.distinct].iter().filter(|node| node.record.children.count > 1)
        {
            let run = &mut sorted[node.record.children.range()];
            let first = name(run[0]);
            let shorten = |shared: usize, &position: &u32| {
                scan::common_prefix(&first[..shared], name(position), 0)
            };
            let shared = run
                .iter()
                .try_fold(first.len(), |len, it| Some(shorten(len, it)).filter(|&len| len > 0));
            ranked.clear();
            ranked.try_reserve(run.len())?;
            let rank = |position| u64::from(name::rank(name(position), shared.unwrap_or(0)));
            ranked.extend(run.iter().map(|&position| rank(position) << 32 | u64::from(position)));
            ranked.sort_unstable();
            for tied in ranked.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|tied| tied.len() > 1)
            {
                tied.sort_unstable_by(|&a, &b| name::compare(name(a as u32), name(b as u32)));
            }
            run.iter_mut().zip(&ranked).for_each(|(place, &ranked)| *place = ranked as u32);
        }
        self.sorted = sorted;
        Ok(())
    }
}

/// The root, and then the children of each node in turn.
fn list(tree: &mut Tree) -> Result<Vec<Listed>, Cause> {
    let mut listing = try_with_capacity(tree.next_id().number())?;
    listing.push(Listed { id: Id::ROOT, key: Id::ROOT, parent: 0 });
    let mut parent = 0;
    while let Some(&Listed { id: above, .. }) = listing.get(parent as usize) {
        let mut next = tree.first_child(above);
        while let Some(key) = next {
            let id = match tree[key].kind {
                Kind::Null => None,
                Kind::Key => tree.find(above, &try_concat(&[tree.name(key)])?)?,
                _ => Some(key),
            };
            // Another spelling may list it, or none may.
            let parts = if tree[key].kind == Kind::Key { tree[key].key_parts } else { 1 };
            if let Some(id) = id.filter(|&id| tree[id].key_parts == parts) {
                try_push(&mut listing, Listed { id, key, parent })?;
            }
            next = tree.next_sibling(key);
        }
        parent += 1;
    }
    Ok(listing)
}
