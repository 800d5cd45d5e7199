//! What the fields add to the merged layers: values from files, fallbacks, whole paths and the items of
//! arrays. So getters and writers see all that a member gets.

use super::exposure::{Secrets, cover};
use super::items::add_items;
use super::report::{Place, Report, Shown};
use super::schema::{Field, Schema, Shape};
use super::sources::{Files, Path, Role};
use super::{Error, Result, defaults, names};
use crate::base::memory::{try_concat, try_push};
use crate::text::Format;
use crate::text::tree::{Id, Kind, Tree};

/// Completes all fields of `schema`, and those of their items.
pub fn complete(
    tree: &mut Tree,
    schema: &Schema,
    files: &mut Files,
    report: &mut Report,
) -> Result<()> {
    let secrets = schema.has_secret().then(|| Secrets::of(schema)).transpose()?;
    let mut completion = Completion { tree, files, report, secrets };
    let (mut scopes, mut next) = (Vec::new(), Some((schema, Id::ROOT)));
    while let Some((schema, top)) = next {
        if completion.secrets.is_some() && completion.tree[top].kind != Kind::Bare {
            cover(completion.tree, top);
        }
        for (field, file) in schema.files() {
            completion.read_file(top, field, file)?;
        }
        // A struct is there only if a layer has made it, so no fallback is added before all are known.
        let (mut absent, mut known) = (Vec::new(), None);
        for (position, field) in schema.fields().iter().enumerate() {
            let Some(table) = field.within.map(|len| &field.name[..len]) else { continue };
            if known.is_none_or(|(other, _)| other != table) {
                known = Some((table, completion.is_there(top, table)?));
            }
            if known == Some((table, false)) {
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
    if let Some(secrets) = completion.secrets {
        secrets.hide_copies(completion.tree);
    }
    Ok(())
}

struct Completion<'a> {
    tree: &'a mut Tree,
    files: &'a mut Files,
    report: &'a mut Report,
    /// `None` if no field is secret.
    secrets: Option<Secrets<'a>>,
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
        let has_work = !is_plain || field.fallback.is_some() || self.secrets.is_some();
        if !has_work || matches!(field.shape, Shape::Name | Shape::Former(_)) {
            return Ok(None);
        }
        defaults::add_fallback(self.tree, (schema, top), field)?;
        if is_plain && self.secrets.is_none() {
            return Ok(None);
        }
        let Some(id) = names::node_of(self.tree, top, field)? else {
            return Ok(None);
        };
        match field.shape {
            Shape::Path => self.resolve_path(id)?,
            Shape::Array(_) if self.tree[id].elements == 0 && !self.tree[id].is_decoded => {
                self.tree[id].is_decoded = add_items(self.tree, id)?;
            }
            _ => {}
        }
        if let Some(secrets) = &mut self.secrets {
            secrets.expose(self.tree, id, field)?;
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

    /// Gives `field` the contents of the file that `file` names.
    fn read_file(&mut self, top: Id, field: &Field, file: &Field) -> Result<()> {
        let Some(id) = self.tree.find(top, &file.name)? else { return Ok(()) };
        self.resolve_path(id)?;
        let tree = &*self.tree;
        let (place, file_name) = (Place::of(tree, tree[id].location), Shown::name(&file.name));
        let path = match tree[id].value.map(|value| tree.text(value)) {
            None if tree[id].kind == Kind::List || tree.has_members(id) => {
                self.report.error(Error::Value, place, format_args!("{file_name}: is not a path"));
                return Ok(());
            }
            None | Some([]) => return Ok(()),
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
        self.tree.drop_elements(id);
        Ok(self.tree.set(id, Kind::String, text, 0).map(drop)?)
    }
}
