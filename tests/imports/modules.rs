//! What each module of a crate defines, imports and mentions.

use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::visit::{self, Visit};
use syn::{Attribute, Ident, Item, ItemMod, UseTree, Visibility};

/// Its path from the root of the crate.
pub type ModuleName = Vec<String>;
pub type Crate = BTreeMap<ModuleName, Module>;

#[derive(Default)]
pub struct Module {
    pub file: String,
    /// The name of a macro ends in `!`.
    items: BTreeSet<String>,
    /// Each name that a `use` binds, with its path.
    pub imports: Vec<(String, Vec<String>)>,
    pub globs: Vec<Vec<String>>,
    /// All that its code mentions, and its private imports.
    pub paths: BTreeSet<Vec<String>>,
}

impl Module {
    /// A `use` names a macro without its `!`.
    pub fn defines(&self, name: &str) -> bool {
        self.items.contains(name) || self.items.contains(&format!("{name}!"))
    }
}

pub fn read(folder: &Path) -> Crate {
    let mut reader = Reader { folder, modules: Crate::new(), current: Vec::new() };
    reader.read_file("lib.rs".into());
    reader.modules
}

struct Reader<'f> {
    folder: &'f Path,
    modules: Crate,
    current: ModuleName,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        self.modules.entry(self.current.clone()).or_default()
    }

    fn read_file(&mut self, file: String) {
        let text = std::fs::read_to_string(self.folder.join(&file)).expect(&file);
        let items = syn::parse_file(&text).expect(&file).items;
        self.read_items(file, &items);
    }

    fn read_items(&mut self, file: String, items: &[Item]) {
        self.module().file = file;
        for item in items {
            let (attributes, name) = heading(item);
            if !attributes.iter().any(is_only_for_tests) {
                let mark = if matches!(item, Item::Macro(_)) { "!" } else { "" };
                self.module().items.extend(name.map(|name| format!("{name}{mark}")));
                self.visit_item(item);
            }
        }
    }

    fn read_use(&mut self, mut path: Vec<String>, tree: &UseTree, is_private: bool) {
        let (last, name) = match tree {
            UseTree::Path(it) => {
                path.push(it.ident.to_string());
                return self.read_use(path, &it.tree, is_private);
            }
            UseTree::Group(it) => {
                return it.items.iter().for_each(|it| self.read_use(path.clone(), it, is_private));
            }
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Name(it) => (&it.ident, None),
            UseTree::Rename(it) => (&it.ident, Some(it.rename.to_string())),
        };
        path.extend((last != "self").then(|| last.to_string()));
        let name = name.unwrap_or_else(|| path[path.len() - 1].clone());
        // A trait is used without being mentioned again.
        self.module().paths.extend(is_private.then(|| path.clone()));
        self.module().imports.push((name, path));
    }

    /// A macro's input has no grammar, so each run of names joined by `::` is taken for a path.
    fn read_tokens(&mut self, tokens: TokenStream) {
        let (mut path, mut signs) = (Vec::new(), String::new());
        for token in tokens {
            match token {
                TokenTree::Punct(sign) => {
                    signs.push(sign.as_char());
                    continue;
                }
                TokenTree::Ident(name) if signs == "::" && !path.is_empty() => {
                    path.push(name.to_string())
                }
                TokenTree::Ident(name) if signs != "." => path = vec![name.to_string()],
                TokenTree::Group(group) => self.read_tokens(group.stream()),
                _ => path.clear(),
            }
            signs.clear();
            self.module().paths.extend((!path.is_empty()).then(|| path.clone()));
        }
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        // Such a file is not in the crate's folder.
        if item.attrs.iter().any(|it| it.path().is_ident("path")) {
            return;
        }
        let outer = self.module().file.clone();
        self.current.push(item.ident.to_string());
        let stem = self.current.join("/");
        match &item.content {
            Some((_, items)) => self.read_items(outer, items),
            None if self.folder.join(&stem).join("mod.rs").exists() => {
                self.read_file(stem + "/mod.rs")
            }
            None => self.read_file(stem + ".rs"),
        }
        self.current.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.read_use(Vec::new(), &item.tree, matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.module().paths.insert(path.segments.iter().map(|it| it.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.module().paths.extend(call.path.get_ident().map(|name| vec![format!("{name}!")]));
        self.visit_path(&call.path);
        self.read_tokens(call.tokens.clone());
    }
}

/// Its attributes, and the name that it defines unless it is a module.
fn heading(item: &Item) -> (&[Attribute], Option<&Ident>) {
    match item {
        Item::Const(it) => (&it.attrs, Some(&it.ident)),
        Item::Enum(it) => (&it.attrs, Some(&it.ident)),
        Item::Fn(it) => (&it.attrs, Some(&it.sig.ident)),
        Item::Macro(it) => (&it.attrs, it.ident.as_ref()),
        Item::Static(it) => (&it.attrs, Some(&it.ident)),
        Item::Struct(it) => (&it.attrs, Some(&it.ident)),
        Item::Trait(it) => (&it.attrs, Some(&it.ident)),
        Item::Type(it) => (&it.attrs, Some(&it.ident)),
        Item::Impl(it) => (&it.attrs, None),
        Item::Mod(it) => (&it.attrs, None),
        Item::Use(it) => (&it.attrs, None),
        _ => (&[], None),
    }
}

fn is_only_for_tests(attribute: &Attribute) -> bool {
    let condition = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("cfg"));
    condition
        .map(|it| it.tokens.to_string())
        .is_some_and(|it| it == "test" || it.starts_with("all (test ,"))
}
