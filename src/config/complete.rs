//! What the fields add to the merged layers: values from files, fallbacks, whole paths and the items of
//! arrays. So getters and writers see all that a member gets.

use super::items::add_items;
use super::report::{Place, Report, Shown};
use super::schema::{Field, Schema, Shape};
use super::sources::{Files, Path, Role};
use super::{Error, Result, defaults, names};
use crate::base::memory::{try_concat, try_push};
use crate::base::sort::HeapSort;
use crate::text::tree::{Exposure, Id, Kind, Tree};
use crate::text::{Format, name};

/// Completes all fields of `schema`, and those of their items.
pub fn complete(
    tree: &mut Tree,
    schema: &Schema,
    files: &mut Files,
    report: &mut Report,
) -> Result<()> {
    let has_secret = schema.has_secret();
    let mut completion = Completion { tree, files, report, has_secret, secrets: Vec::new() };
    let (mut scopes, mut next) = (Vec::new(), Some((schema, Id::ROOT)));
    while let Some((schema, top)) = next {
        // A later field's table is there only if a layer has made it, so nothing is added before all are known.
        let mut absent = Vec::new();
        for (position, field) in
            schema.fields().iter().enumerate().filter(|it| it.1.within.is_some())
        {
            if !completion.is_there(top, &field.name[..field.within.unwrap_or_default()])? {
                try_push(&mut absent, position)?;
            }
        }
        for (position, field) in schema.fields().iter().enumerate() {
            if absent.binary_search(&position).is_ok() {
                continue;
            }
            let id = completion.complete_field((schema, top), field)?;
            let Some((id, items)) = id.zip(field.shape.items()) else { continue };
            for item in names::items_of(completion.tree, (schema, top), field, id)? {
                try_push(&mut scopes, (items, item))?;
            }
        }
        next = scopes.pop();
    }
    completion.hide_copies_of_secrets();
    Ok(())
}

struct Completion<'a> {
    tree: &'a mut Tree,
    files: &'a mut Files,
    report: &'a mut Report,
    has_secret: bool,
    /// The texts of the secrets, as [`Tree::text_id`] tells them apart.
    secrets: Vec<(u32, u32)>,
}

impl Completion<'_> {
    fn is_there(&mut self, top: Id, name: &[u8]) -> Result<bool> {
        let (id, tree) = (self.tree.find(top, name)?, &*self.tree);
        Ok(id.is_some_and(|id| {
            tree[id].value.is_some() || tree[id].kind == Kind::List || tree.has_members(id)
        }))
    }

    /// Returns the field's node, if there is one and anything is to be done with it.
    fn complete_field(
        &mut self,
        (schema, top): (&Schema, Id),
        field: &Field,
    ) -> Result<Option<Id>> {
        let is_plain =
            matches!(field.shape, Shape::Value(_) | Shape::Custom(_) | Shape::List | Shape::Node);
        let has_work = !is_plain || field.fallback.is_some() || field.from_file || self.has_secret;
        if !has_work || matches!(field.shape, Shape::Struct | Shape::Name | Shape::Former(_)) {
            return Ok(None);
        }
        if let Some(file) = schema.file_of(field) {
            self.read_file(top, field, file)?;
        }
        defaults::add_fallback(self.tree, (schema, top), field)?;
        if is_plain && !self.has_secret {
            return Ok(None);
        }
        let Some(id) = (if field.is_own { Some(top) } else { self.tree.find(top, &field.name)? })
        else {
            return Ok(None);
        };
        match field.shape {
            Shape::Path => self.resolve_path(id)?,
            Shape::Array(_) if self.tree[id].elements == 0 && !self.tree[id].is_decoded => {
                self.tree[id].is_decoded = add_items(self.tree, id)?;
            }
            _ => {}
        }
        if self.has_secret {
            self.expose(id, field)?;
        }
        Ok(Some(id))
    }

    /// The path that `id` gives, if that is relative and comes from a file.
    fn whole_path(&self, id: Id) -> Result<Option<Vec<u8>>> {
        let Place(source, line) = Place::of(self.tree, self.tree[id].location);
        let path = self.tree[id].value.map(|value| self.tree.text(value));
        let path = path.filter(|path| line > 0 && path.first().is_some_and(|&byte| byte != b'/'));
        let Some((path, slash)) = path.zip(memchr::memrchr(b'/', source)) else { return Ok(None) };
        Ok(Some(try_concat(&[&source[..=slash], path.strip_prefix(b"./").unwrap_or(path)])?))
    }

    fn resolve_path(&mut self, id: Id) -> Result<()> {
        match self.whole_path(id)?.zip(self.tree[id].value) {
            Some((path, value)) => Ok(self.tree.replace_text(value, &path)?),
            None => Ok(()),
        }
    }

    /// Gives `field` the contents of the file that `file` names, unless a later layer has set it.
    fn read_file(&mut self, top: Id, field: &Field, file: &Field) -> Result<()> {
        let Some(id) = self.tree.find(top, &file.name)? else { return Ok(()) };
        self.resolve_path(id)?;
        let (own, tree) = (self.tree.find(top, &field.name)?, &*self.tree);
        let place = Place::of(tree, tree[id].location);
        let (name, file_name) = (Shown::name(&field.name), Shown::name(&file.name));
        let source = |id: Id| {
            (tree[id].value.is_some() || tree[id].kind == Kind::List)
                .then_some(tree[id].location.source)
        };
        let path = match tree[id].value.map(|value| tree.text(value)) {
            _ if own.and_then(source) > source(id) => return Ok(()),
            None if tree[id].kind == Kind::List || tree.has_members(id) => {
                self.report.error(Error::Value, place, format_args!("{file_name}: is not a path"));
                return Ok(());
            }
            None | Some([]) => return Ok(()),
            Some(_) if own.and_then(source) == source(id) => {
                self.report.error(
                    Error::Value,
                    place,
                    format_args!("{file_name}: {name} is set too; keep one"),
                );
                return Ok(());
            }
            Some(path) => path,
        };
        let read = Path::absolute(path)
            .and_then(|path| Ok((self.files.read(&path, Role::File(Format::Ini))?, path)));
        let (bytes, path) = match read {
            Ok(read) => read,
            Err(error) => {
                // Its text may be the secret itself, put there by mistake.
                self.report.error(
                    error,
                    place,
                    format_args!("{file_name}: cannot read that file: {error}"),
                );
                return if error == Error::OutOfMemory { Err(error) } else { Ok(()) };
            }
        };
        if !bytes.is_empty() {
            self.files.gave_settings(&path);
        }
        let text =
            bytes.strip_suffix(b"\n").map_or(&bytes[..], |it| it.strip_suffix(b"\r").unwrap_or(it));
        self.tree.start_source(path.bytes())?;
        let id = self.tree.find_or_add(top, &field.name, 0)?;
        self.tree.retain(id, |name| !name::is_element(name));
        Ok(self.tree.set(id, Kind::String, text, 0).map(drop)?)
    }

    /// Notes whether logs may show `id` and what `field` reads below it.
    fn expose(&mut self, top: Id, field: &Field) -> Result<()> {
        let (tree, mut next) = (&mut *self.tree, Some(top));
        // The value of an array is cut into items, whose members say more.
        let is_secret = field.secret || field.shape.items().is_some_and(Schema::has_secret);
        while let Some(id) = next {
            let is_read =
                id == top || matches!(field.shape, Shape::Node) || name::is_element(tree.name(id));
            if is_read && is_secret {
                tree[id].exposure = Exposure::Secret;
                tree.history(id)
                    .try_for_each(|value| try_push(&mut self.secrets, tree.text_id(value)))?;
            } else if is_read {
                tree[id].exposure = tree[id].exposure.max(Exposure::Public);
            }
            let goes_deeper =
                matches!(field.shape, Shape::Node) || id == top && field.shape.items().is_none();
            next = if goes_deeper { tree.next_below(top, id) } else { tree.next_beside(top, id) };
        }
        Ok(())
    }

    /// A field that is no secret may still have inherited one, or got it under another name.
    fn hide_copies_of_secrets(&mut self) {
        self.secrets.heap_sort();
        for id in self.tree.ids_from(Id::ROOT).take_while(|_| !self.secrets.is_empty()) {
            let text = self.tree[id].value.map(|value| self.tree.text_id(value));
            if self.tree[id].exposure == Exposure::Public
                && text.is_some_and(|it| self.secrets.binary_search(&it).is_ok())
            {
                self.tree[id].exposure = Exposure::Secret;
            }
        }
    }
}
