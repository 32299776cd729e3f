//! Imports point only up the table of layers, and the kernel rests on the files that `docs/proofs.md` lists.
//!
//! Each path is followed through re-exports to the module that defines its item.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module may import from its own layer and from earlier ones.
const LAYERS: [&[&str]; 14] = [
    &["error", "runtime", "scalar"],
    &["linalg"],
    &["precision"],
    &["system"],
    &["local"],
    &["deflate"],
    &["kernel"],
    &["search"],
    &["prove"],
    &["pipeline"],
    &["solve", "geometry"],
    &["analyzer", "formats", "conformance", "reexports"],
    &["frontend"],
    &["python"],
];

type Module = Vec<String>;

/// The code of each module of the library, as tokens, without comments and tests.
struct Crate(BTreeMap<Module, Vec<String>>);

fn tokens(text: &str) -> Vec<String> {
    let end = ["#[cfg(test)]\nmod tests", "#[cfg(test)]\npub(super) mod tests"]
        .iter()
        .find_map(|start| text.find(start));
    let code = text[..end.unwrap_or(text.len())]
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let spaced =
        |c: char| if c.is_alphanumeric() || c == '_' { c.to_string() } else { format!(" {c} ") };
    let code: String = code.flat_map(|line| line.chars().chain([' '])).map(spaced).collect();
    code.replace(":  :", "::").split_whitespace().map(String::from).collect()
}

/// The paths of a tree such as `a::{b, c::d}`, and the number of its tokens.
fn paths(tokens: &[String]) -> (Vec<Module>, usize) {
    if tokens[0] != "{" {
        let is_prefix = tokens.get(1).is_some_and(|next| next == "::") && tokens[2] != "<";
        let (rests, length) = if is_prefix { paths(&tokens[2..]) } else { (vec![vec![]], 0) };
        let whole = rests.iter().map(|rest| [&tokens[..1], rest].concat());
        return (whole.collect(), if is_prefix { 2 + length } else { 1 });
    }
    let (mut all, mut at) = (Vec::new(), 1);
    while tokens[at] != "}" {
        let (more, length) = paths(&tokens[at..]);
        all.extend(more);
        at += length + usize::from(tokens[at + length] == ",");
    }
    (all, at + 1)
}

impl Crate {
    fn read() -> Self {
        let mut found = Self(BTreeMap::new());
        found.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        found
    }

    fn add(&mut self, folder: &Path, module: &[String]) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap().to_string();
            let own = if name == "mod" || name == "lib" {
                module.to_vec()
            } else {
                [module, &[name]].concat()
            };
            if path.extension().is_some_and(|extension| extension == "rs") {
                self.0.insert(own, tokens(&std::fs::read_to_string(path).unwrap()));
            } else if path.is_dir() && own != ["bin"] {
                self.add(&path, &own);
            }
        }
    }

    /// The paths that a module names, each with whether it is only exported.
    fn paths_in(&self, module: &Module) -> Vec<(Module, bool)> {
        let (tokens, mut all) = (&self.0[module], Vec::new());
        let mut at = 0;
        while at + 2 < tokens.len() {
            let (found, length) =
                if tokens[at + 1] == "::" && tokens[at] != "}" && tokens[at] != "{" {
                    paths(&tokens[at..])
                } else {
                    (Vec::new(), 1)
                };
            let before: Vec<&str> =
                tokens[at.saturating_sub(2)..at].iter().map(String::as_str).collect();
            // A path in `pub(in …)` names a scope.
            if before != ["(", "in"] {
                let is_export = matches!(before[..], ["pub" | ")", "use"]);
                all.extend(found.into_iter().map(|path| (path, is_export)));
            }
            at += length;
        }
        all
    }

    /// The module that defines what a path names; `None` if that is outside the crate or local to the module.
    fn definition(&self, from: &Module, path: &[String]) -> Option<Module> {
        let child = |module: &Module, name: &String| {
            Some([module, std::slice::from_ref(name)].concat())
                .filter(|child| self.0.contains_key(child))
        };
        if !["crate", "super", "self"].contains(&&*path[0]) && child(from, &path[0]).is_none() {
            return None;
        }
        let mut module = from.clone();
        for name in path {
            module = match &**name {
                "crate" => Vec::new(),
                "super" => module[..module.len() - 1].to_vec(),
                "self" => module,
                _ => match child(&module, name) {
                    Some(child) => child,
                    None => return Some(self.source_of(&module, name).unwrap_or(module)),
                },
            };
        }
        Some(module)
    }

    /// Where a module has a name from, if it imports that name.
    fn source_of(&self, module: &Module, name: &String) -> Option<Module> {
        let tokens = &self.0[module];
        let kinds = ["fn", "struct", "enum", "trait", "type", "const", "static"];
        let is_own = tokens.windows(2).any(|pair| kinds.contains(&&*pair[0]) && pair[1] == *name);
        let uses = (0..tokens.len())
            .filter(|&at| tokens[at] == "use")
            .flat_map(|at| paths(&tokens[at + 1..]).0);
        uses.filter(|path| !is_own && path.last() == Some(name))
            .find_map(|path| self.definition(module, &path))
    }

    fn imports(&self, module: &Module) -> BTreeSet<Module> {
        let used = self.paths_in(module).into_iter().filter(|(_, is_export)| !is_export);
        used.filter_map(|(path, _)| self.definition(module, &path))
            .filter(|source| !source.is_empty())
            .collect()
    }
}

fn layer(module: &Module) -> usize {
    LAYERS
        .iter()
        .position(|layer| layer.contains(&&*module[0]))
        .unwrap_or_else(|| panic!("{module:?} has no layer"))
}

#[test]
fn imports_point_up_the_layers() {
    let (library, mut breaches) = (Crate::read(), Vec::new());
    for module in library.0.keys().filter(|module| !module.is_empty()) {
        let later =
            library.imports(module).into_iter().filter(|source| layer(source) > layer(module));
        breaches.extend(
            later.map(|source| format!("{} imports {}", module.join("::"), source.join("::"))),
        );
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn the_kernel_imports_only_trusted_modules() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/proofs.md")).unwrap();
    let section = page.split("## The trusted files").nth(1).unwrap().split("\n## ").next().unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix('|')?.split('|').next());
    let names = rows.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let listed: Vec<&str> = names.collect();
    assert!(listed.contains(&"kernel/"));

    let library = Crate::read();
    let module_of = |name: &str| -> Module {
        let path = name.trim_end_matches(".rs").trim_end_matches("mod");
        path.split_terminator('/').map(String::from).collect()
    };
    for name in &listed {
        assert!(library.0.contains_key(&module_of(name)), "{name} is missing");
        assert!(layer(&module_of(name)) <= layer(&module_of("kernel/")), "{name} is a later layer");
    }
    let is_trusted = |module: &Module| {
        listed.iter().any(|name| match name.ends_with('/') {
            true => module.starts_with(&module_of(name)),
            false => *module == module_of(name),
        })
    };
    let mut breaches = Vec::new();
    for module in library.0.keys().filter(|module| is_trusted(module)) {
        let others = library.imports(module).into_iter().filter(|source| !is_trusted(source));
        breaches.extend(
            others.map(|source| format!("{} imports {}", module.join("::"), source.join("::"))),
        );
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn a_path_is_followed_through_lists_and_re_exports() {
    let files = [
        ("", "mod a; mod b; pub use b::Far;"),
        ("a", "mod c; use crate::{Far, b::{self}}; use std::fmt; fn f() { c::near() }"),
        ("a::c", "fn f() { g(1, super::f()) }"),
        ("b", "mod d; pub use d::Far;"),
        ("b::d", "pub struct Far;"),
    ];
    let module = |name: &str| name.split_terminator("::").map(String::from).collect::<Module>();
    let library = Crate(files.map(|(name, text)| (module(name), tokens(text))).into());
    assert_eq!(library.imports(&module("a")), ["a::c", "b", "b::d"].map(module).into());
    assert_eq!(library.imports(&module("a::c")), [module("a")].into());
}
