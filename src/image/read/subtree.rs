//! The records of a subtree, in order. In each namespace they are one stretch of the file.

use super::Image;
use crate::image::format::{ORDER_STRIDE, Record};
use crate::image::{Error, Result};
use crate::model::name::{Name, Namespace, StackScratch};

/// What is left of a subtree: for each namespace, the offsets at which it starts and ends.
#[derive(Clone, Copy, Default)]
pub struct Subtree(pub [[usize; 2]; 8]);

/// An iterator over records, which ends after its first error.
#[derive(Clone)]
pub struct Records<'a> {
    records: &'a [u8],
    left: Subtree,
}

impl Records<'_> {
    /// What is left, for [`Image::resume`].
    pub fn left(&self) -> Subtree {
        self.left
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let [start, end] = self.left.0.iter_mut().find(|[start, end]| start != end)?;
        let Some((record, rest)) = self.records.get(*start..*end).and_then(Record::split) else {
            self.left = Subtree::default();
            return Some(Err(Error::Damaged));
        };
        *start = *end - rest.len();
        Some(Ok(record))
    }
}

impl<'a> Image<'a> {
    /// All records.
    pub fn records(&self) -> Records<'a> {
        let mut all = Subtree::default();
        all.0[0] = [0, self.records.len()];
        self.resume(all)
    }

    /// `root` and the records below it. A cascading `root` stands for every namespace.
    pub fn below(&self, root: &[u8]) -> Result<Records<'a>> {
        let mut scratch = StackScratch::new();
        let root = Name::parse(root, &mut scratch)?;
        let mut subtree = Subtree::default();
        let is_meant =
            |&namespace: &Namespace| [namespace, Namespace::Cascading].contains(&root.namespace);
        for (stretch, namespace) in
            subtree.0.iter_mut().zip(self.header.namespaces.filter(is_meant))
        {
            let root = root.in_namespace(namespace);
            let is_before = |name: Name| name.compare(root).is_lt();
            *stretch = [
                self.partition_point(is_before)?,
                self.partition_point(|name| is_before(name) || name.is_within(root))?,
            ];
        }
        Ok(self.resume(subtree))
    }

    /// Goes on where an iterator over this image stood.
    #[inline]
    pub fn resume(&self, left: Subtree) -> Records<'a> {
        Records { records: self.records, left }
    }

    /// The offset of the first record whose name is not `early`, or the end of the records.
    fn partition_point(&self, early: impl Fn(Name) -> bool) -> Result<usize> {
        let (mut low, mut high) = (0, self.header.keys.div_ceil(ORDER_STRIDE as u32) as usize);
        let mut offset = 0;
        while low < high {
            let middle = low.midpoint(high);
            let sampled =
                self.layout.offset(self.layout.word(self.order, middle).ok_or(Error::Damaged)?);
            if early(Record::at(self.records, sampled)?.parsed_name()) {
                (low, offset) = (middle + 1, sampled);
            } else {
                high = middle;
            }
        }
        let mut rest = &self.records[offset..];
        while !rest.is_empty() {
            let (record, later) = Record::split(rest).ok_or(Error::Damaged)?;
            if !early(record.parsed_name()) {
                break;
            }
            rest = later;
        }
        Ok(self.records.len() - rest.len())
    }
}
