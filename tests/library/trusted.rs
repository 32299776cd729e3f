//! The files that `docs/proofs.md` lists as trusted import nothing but one another.

use std::path::{Path, PathBuf};

fn files_under(path: &Path, found: &mut Vec<PathBuf>) {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.for_each(|entry| files_under(&entry.unwrap().path(), found)),
        Err(_) => found.push(path.into()),
    }
}

/// The code of a file, without its comments and its tests.
fn code(path: &Path) -> String {
    let text =
        std::fs::read_to_string(path).unwrap_or_else(|_| panic!("{path:?} is listed and missing"));
    let lines = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect()
}

/// The words of each path that starts in this crate. Exports are no imports.
fn imports(code: &str) -> Vec<&str> {
    let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
    let path = |(at, _): (usize, &str)| {
        let (before, rest) = (code[..at].rsplit('\n').next().unwrap(), &code[at..]);
        let end = match before.trim() {
            "use" => rest.find(';'),
            _ => rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)),
        };
        words(&rest[..end.unwrap()])
    };
    starts.flat_map(path).filter(|word| !["crate", "super", "self"].contains(word)).collect()
}

fn defined(code: &str) -> Vec<&str> {
    let kinds = ["fn", "struct", "enum", "trait", "type", "const", "static"];
    words(code).windows(2).filter(|pair| kinds.contains(&pair[0])).map(|pair| pair[1]).collect()
}

#[test]
fn trusted_files_import_only_trusted_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(root.join("docs/proofs.md")).unwrap();
    let section = page.split("## The trusted files").nth(1).unwrap().split("\n## ").next().unwrap();
    let rows = section.lines().filter(|line| line.starts_with('|'));
    let (mut trusted, mut all) = (Vec::new(), Vec::new());
    for name in rows.flat_map(|row| row.split('`').skip(1).step_by(2)) {
        files_under(&root.join("src").join(name), &mut trusted);
    }
    files_under(&root.join("src"), &mut all);
    assert!(
        trusted.len() > 30
            && trusted.iter().all(|path| !path.to_string_lossy().contains("src/search"))
    );

    let codes: Vec<String> = trusted.iter().map(|path| code(path)).collect();
    let mut known: Vec<&str> = codes.iter().flat_map(|code| defined(code)).collect();
    for path in &trusted {
        let parts = path.strip_prefix(root.join("src")).unwrap().iter();
        known.extend(parts.map(|part| part.to_str().unwrap().trim_end_matches(".rs")));
    }
    let others: Vec<String> =
        all.iter().filter(|path| !trusted.contains(path)).map(|path| code(path)).collect();
    let mut foreign: Vec<&str> = others.iter().flat_map(|code| defined(code)).collect();
    foreign.extend(
        all.iter()
            .flat_map(|path| path.iter())
            .map(|part| part.to_str().unwrap().trim_end_matches(".rs")),
    );

    let mut breaches = Vec::new();
    for (path, code) in trusted.iter().zip(&codes) {
        let is_breach = |name: &&str| foreign.contains(name) && !known.contains(name);
        breaches.extend(
            imports(code).into_iter().filter(is_breach).map(|name| format!("{path:?}: {name}")),
        );
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn imports_are_seen_in_lists_and_in_paths() {
    let code = "use crate::dual::{\n    Table, integrate,\n};\nfn f() { crate::search::locate(x) }";
    assert_eq!(imports(code), ["dual", "Table", "integrate", "search", "locate"]);
}
