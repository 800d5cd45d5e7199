//! From one source to the merged layers: the steps that every source takes.

use super::arguments::Argument;
use super::layer::{Layer, Stack};
use super::merge::{self, Clash, Rule};
use super::names::{self, MAX_COMPARISONS};
use super::report::{Place, Report};
use super::schema::Schema;
use super::sources::Files;
use super::variables::{self, Matcher, Meaning, Variables};
use super::{Error, Result, complete, defaults, items, repeats, spelling};
use crate::base::memory::{OutOfMemory, try_push};
use crate::base::sort::HeapSort;
use crate::text::tree::{Id, Kind, Location, Tree};
use crate::text::{Cause, Expansion, Format, Header, Scalar, name};

/// The layers that have been merged so far.
pub struct Merged<'a> {
    pub tree: Tree,
    pub report: &'a mut Report,
    /// An unknown name is an error in the layer that is being read.
    pub is_strict: bool,
    schema: &'a Schema,
    /// The layers of variables. The names of an `env` file may have the prefix of any.
    environments: Vec<&'a Variables>,
    matcher: Matcher,
    comparisons: usize,
    clashes: Vec<Clash>,
}

/// Variables or overrides. Those that name an element go on top of the others, which may give its list.
pub struct Patch {
    pub roots: [Id; 2],
}

impl Patch {
    pub fn new(tree: &mut Tree) -> Result<Self, Cause> {
        Ok(Patch { roots: [tree.add_root()?, tree.add_root()?] })
    }

    /// The node for the setting `name`.
    pub fn node(&self, tree: &mut Tree, name: &[u8]) -> Result<Id, Cause> {
        let is_in_list = name::parts(name, tree.separator).any(name::is_element);
        tree.find_or_add(self.roots[usize::from(is_in_list)], name, 0)
    }
}

/// A node of an `env` file, and the other name that it sets.
struct Alias {
    has_prefix: bool,
    id: Id,
    name: Vec<u8>,
}

impl<'a> Merged<'a> {
    /// The fallbacks alone.
    pub fn new(stack: &'a Stack, report: &'a mut Report) -> Result<Self, Cause> {
        let (schema, mut environments) = (&stack.schema, Vec::new());
        stack.environments().try_for_each(|it| try_push(&mut environments, it))?;
        let mut tree = Tree::new(stack.separator)?;
        defaults::add_first_fallbacks(&mut tree, schema)?;
        Ok(Merged {
            clashes: Vec::new(),
            tree,
            report,
            is_strict: false,
            schema,
            environments,
            matcher: Matcher::default(),
            comparisons: MAX_COMPARISONS,
        })
    }

    /// Puts what a reader of `format` has added below `root` on top.
    #[inline(never)]
    pub fn add_document(
        &mut self,
        root: Id,
        headers: &[Header],
        format: Format,
    ) -> Result<(), Cause> {
        let (rule, tree) = (Rule::of(format), &mut self.tree);
        if rule == Rule::Nested {
            let source = tree.at(0).source;
            try_push(&mut tree.typed_sources, source)?;
        }
        repeats::list_sections(tree, root, headers, self.schema, &mut self.clashes)?;
        if format != Format::Ini && !headers.is_empty() {
            // Only those of `ini` inherit from [DEFAULT].
            tree.ids_from(root).for_each(|id| tree[id].is_section = false);
        }
        spelling::divide_keys(tree, root, &mut self.clashes)?;
        let aliases = match format {
            Format::Env => self.find_aliases(root)?,
            _ => Vec::new(),
        };
        self.check_names(root, rule)?;
        repeats::list_names(&mut self.tree, (root, headers, format), self.schema, self.report)?;

        let patch = self.tree.add_root()?;
        for Alias { id, name, .. } in aliases {
            let Some(value) = self.tree[id].value.map(|value| self.tree[value]) else { continue };
            let alias = self.tree.find_or_add(patch, &name, value.location.line)?;
            self.tree.copy_value(alias, value)?;
        }
        self.merge(root, rule)?;
        self.add_patch(patch)
    }

    /// The names below `root`, each with the other name that it would set as a variable.
    fn find_aliases(&mut self, root: Id) -> Result<Vec<Alias>, Cause> {
        let (mut aliases, mut name) = (Vec::new(), Vec::new());
        if self.schema.is_empty() && self.tree.first_child(Id::ROOT).is_none() {
            return Ok(aliases);
        }
        for id in self.tree.ids_from(root) {
            let Some(value) = self.tree[id].value else { continue };
            let (is_empty, location) = (
                self.tree[id].kind == Kind::String && self.tree.text(value).is_empty(),
                self.tree[id].location,
            );
            self.tree.path(root, id, &mut name)?;
            if self.schema.named(&name).next().is_some_and(|it| it.is_setting()) {
                if is_empty && self.schema.ignores_empty(&name) {
                    (self.tree[id].kind, self.tree[id].value) = (Kind::Prefix, None);
                }
                continue;
            }
            for at in 0..=self.environments.len() {
                let variable =
                    self.environments.get(at).map_or(Some(&name[..]), |it| it.after_prefix(&name));
                let Some(variable) = variable else { continue };
                let Some(alias) = self.meaning(variable, Some(&name), location)? else { continue };
                self.tree[id].is_copy = true;
                if !(is_empty && self.schema.ignores_empty(&alias)) {
                    let has_prefix = variable.len() < name.len();
                    try_push(&mut aliases, Alias { has_prefix, id, name: alias })?;
                }
                break;
            }
        }
        // `APP_USER` is surer to be meant for the program than `USER` is.
        aliases.heap_sort_by_key(|it| (it.has_prefix, it.id));
        Ok(aliases)
    }

    /// The name that `variable` stands for. Two are an error.
    fn meaning(
        &mut self,
        variable: &[u8],
        except: Option<&[u8]>,
        location: Location,
    ) -> Result<Option<Vec<u8>>, Cause> {
        Ok(match self.matcher.meaning((&mut self.tree, self.schema), variable, except)? {
            Meaning::Nothing => None,
            Meaning::Name(name) => Some(name),
            Meaning::Ambiguous(name, other) => {
                let (place, shown) = (Place::of(&self.tree, location), |it| self.schema.shown(it));
                self.report.error(
                    Error::Value,
                    place,
                    format_args!("it could stand for {} or for {}", shown(&name), shown(&other)),
                );
                Some(name)
            }
        })
    }

    /// Puts the variables of `layer` on top. Each is a source of its own. They have no order, so those
    /// that use the former name of a field go below the others.
    pub fn add_variables(&mut self, variables: &Variables, layer: &Layer) -> Result<(), Cause> {
        let (former, current) = (Patch::new(&mut self.tree)?, Patch::new(&mut self.tree)?);
        for (variable, unprefixed) in variables.iter() {
            self.tree.start_source(&variable.name)?;
            let name = match self.meaning(unprefixed, None, self.tree.at(0))? {
                Some(name) => name,
                None => variables::spelt(unprefixed, self.tree.separator)?,
            };
            let (mut value, mut expansion) =
                (Scalar::text(Some(&variable.value)), Expansion::default());
            if layer.flags.expand {
                value = expansion.of(value, |name| layer.variable(name))?;
            }
            if !(value.text.is_empty() && self.schema.ignores_empty(&name)) {
                let patch = if self.schema.is_former(&name) { &former } else { &current };
                let id = patch.node(&mut self.tree, &name)?;
                value.store(&mut self.tree, id, 0)?;
            }
        }
        former.roots.into_iter().chain(current.roots).try_for_each(|root| self.add_patch(root))
    }

    /// Puts options on top. A name that is given twice has its last value, and all as a list.
    pub fn add_arguments(&mut self, arguments: &[Argument]) -> Result<(), Cause> {
        let (root, tree) = (self.tree.add_root()?, &mut self.tree);
        for Argument { name, value } in arguments {
            let id = tree.find_or_add(root, name, 0)?;
            tree.set(id, Kind::String, value, 0)?;
        }
        self.check_names(root, Rule::Patch)?;
        for id in self.tree.ids_from(root) {
            if self.tree.history(id).nth(1).is_some() {
                merge::list_values(&mut self.tree, id, usize::MAX)?;
                self.tree[id].is_whole = true;
            }
        }
        self.merge(root, Rule::Patch)
    }

    /// Puts the settings below `root` on top, each of which changes only itself.
    pub fn add_patch(&mut self, root: Id) -> Result<(), Cause> {
        if self.tree.first_child(root).is_none() {
            return Ok(());
        }
        self.check_names(root, Rule::Patch)?;
        self.merge(root, Rule::Patch)
    }

    fn check_names(&mut self, root: Id, rule: Rule) -> Result<(), Cause> {
        let Merged { tree, schema, report, clashes, is_strict, comparisons, .. } = self;
        names::Check { tree, schema, report, clashes, rule, is_strict: *is_strict, comparisons }
            .run(root)
    }

    fn merge(&mut self, root: Id, rule: Rule) -> Result<(), Cause> {
        if rule == Rule::Patch {
            items::cut_for_patch(&mut self.tree, root)?;
        }
        merge::merge(&mut self.tree, Id::ROOT, root, rule, &mut self.clashes)?;
        Ok(self.report_clashes()?)
    }

    fn report_clashes(&mut self) -> Result<(), OutOfMemory> {
        let mut path = Vec::new();
        for clash in std::mem::take(&mut self.clashes) {
            let (Clash::Gap(id) | Clash::Replaced(id, _) | Clash::Stray(id)) = clash;
            self.tree.path(Id::ROOT, id, &mut path)?;
            let (place, name) =
                (Place::of(&self.tree, self.tree[id].location), self.schema.shown(&path));
            match clash {
                Clash::Gap(_) => {
                    let message = format_args!("{name}: would leave a gap in its list");
                    self.report.error(Error::Value, place, message);
                }
                Clash::Stray(_) => {
                    let message = format_args!(
                        "{name}: is in no item of its list; move it below the section, and spell both alike"
                    );
                    self.report.error(Error::Value, place, message);
                }
                Clash::Replaced(_, line) => {
                    self.report
                        .warn(place, format_args!("{name}: replaces the list of line {line}"));
                }
            }
        }
        Ok(())
    }

    /// The tree, with what no layer has set, and with the items of each value that is a JSON array.
    #[inline(never)]
    pub fn finish(self, files: &mut Files) -> Result<Tree> {
        let Merged { mut tree, schema, report, .. } = self;
        defaults::inherit(&mut tree, schema)?;
        complete::complete(&mut tree, schema, files, report)?;
        for id in tree.ids_from(Id::ROOT) {
            if tree[id]
                .value
                .is_some_and(|value| tree.text(value).trim_ascii_start().starts_with(b"["))
                && tree[id].kind == Kind::String
                && tree[id].elements == 0
                && !tree[id].is_decoded
                && !name::is_element(tree.name(id))
            {
                tree[id].is_decoded = items::decode_array(&mut tree, id)?;
            }
        }
        Ok(tree)
    }
}
