//! Which file of a crate uses which, and the files that use each other.
//!
//! Each path is followed through re-exports to the file that defines its item, so `mod x;` and
//! `pub use` are no uses. Test code is left out. A call of a method has no path, and is not seen.

mod modules;

use modules::{Crate, ModuleName};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// For each file, the other files that it uses, each with the names that it takes from there.
pub struct Imports(BTreeMap<String, BTreeMap<String, BTreeSet<String>>>);

impl Imports {
    /// Of the crate whose `lib.rs` is in `folder`.
    pub fn of(folder: &Path) -> Imports {
        let (modules, mut imports) = (modules::read(folder), Imports(BTreeMap::new()));
        for (name, module) in &modules {
            let used = imports.0.entry(module.file.clone()).or_default();
            for path in &module.paths {
                for meaning in resolve(&modules, name, path, &mut Vec::new()) {
                    if let Meaning::Item { file, name } = meaning
                        && file != module.file
                    {
                        used.entry(file.into()).or_default().insert(name.into());
                    }
                }
            }
        }
        imports
    }

    pub fn count(&self) -> usize {
        self.0.values().map(BTreeMap::len).sum()
    }

    /// Each largest set of files of which every one leads to every other.
    pub fn cycles(&self) -> BTreeSet<Vec<&str>> {
        let reach: BTreeMap<_, _> = self.0.keys().map(|it| (&**it, self.reached(it))).collect();
        let cycles = reach.iter().map(|(file, reached)| {
            reached.iter().copied().filter(|other| reach[other].contains(file)).collect::<Vec<_>>()
        });
        cycles.filter(|cycle| !cycle.is_empty()).collect()
    }

    fn reached<'i>(&'i self, start: &'i str) -> BTreeSet<&'i str> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(file) = pending.pop() {
            pending
                .extend(self.0[file].keys().map(String::as_str).filter(|it| reached.insert(*it)));
        }
        reached
    }

    /// A line for each use among `files`.
    pub fn describe(&self, files: &[&str]) -> String {
        let uses = files.iter().flat_map(|&file| {
            let inside = self.0[file].iter().filter(|(used, _)| files.contains(&used.as_str()));
            inside.map(move |(used, names)| format!("{file} uses {used}: {names:?}\n"))
        });
        uses.collect::<String>().replace(['"', '{', '}'], "")
    }
}

/// A name may have both, as a module and a function may share it.
enum Meaning<'c> {
    Module(&'c [String]),
    Item { file: &'c str, name: &'c str },
}

/// The lookups under way, which an import must not begin again.
type Lookups<'c> = Vec<(&'c [String], &'c str)>;

/// Nothing for a path of another crate, or a local one. A path into an item stands for the item.
fn resolve<'c>(
    modules: &'c Crate,
    from: &'c [String],
    path: &'c [String],
    lookups: &mut Lookups<'c>,
) -> Vec<Meaning<'c>> {
    let mut meanings = look_up(modules, from, &path[0], lookups);
    for name in &path[1..] {
        let Some(module) = module_among(&meanings) else { break };
        meanings = look_up(modules, module, name, lookups);
        if meanings.is_empty() && !modules[module].imports.iter().any(|(it, _)| it == name) {
            // A macro defines it.
            meanings.push(Meaning::Item { file: &modules[module].file, name });
        }
    }
    meanings
}

fn look_up<'c>(
    modules: &'c Crate,
    inside: &'c [String],
    name: &'c str,
    lookups: &mut Lookups<'c>,
) -> Vec<Meaning<'c>> {
    let parent = inside.split_last().map(|(_, parent)| parent);
    match name {
        "crate" => return vec![Meaning::Module(&[])],
        "self" => return vec![Meaning::Module(inside)],
        "super" => return parent.map(Meaning::Module).into_iter().collect(),
        _ => {}
    }
    let (module, child): (_, ModuleName) = (&modules[inside], [inside, &[name.into()]].concat());
    let mut meanings =
        Vec::from_iter(modules.get_key_value(&child).map(|(it, _)| Meaning::Module(it)));
    meanings.extend(module.defines(name).then_some(Meaning::Item { file: &module.file, name }));
    if lookups.contains(&(inside, name)) {
        return meanings;
    }
    lookups.push((inside, name));
    for (_, path) in module.imports.iter().filter(|(it, _)| it == name) {
        meanings.extend(resolve(modules, inside, path, lookups));
    }
    if meanings.is_empty() {
        let globs = module.globs.iter().map(|path| resolve(modules, inside, path, lookups));
        let globs: Vec<_> = globs.filter_map(|meanings| module_among(&meanings)).collect();
        // A macro is in scope in the modules below it.
        let others = globs.into_iter().chain(parent.filter(|_| name.ends_with('!')));
        meanings.extend(others.flat_map(|other| look_up(modules, other, name, lookups)));
    }
    lookups.pop();
    meanings
}

fn module_among<'c>(meanings: &[Meaning<'c>]) -> Option<&'c [String]> {
    meanings.iter().find_map(|meaning| match meaning {
        Meaning::Module(name) => Some(*name),
        Meaning::Item { .. } => None,
    })
}
