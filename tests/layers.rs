//! No modules import each other, directly or through others. A module and its own children count as one.

use regex::Regex;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

static EXPORT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"pub(?:\([a-z]+\))? use (\w+)::([^;]*)").unwrap());

type Module = Vec<String>;
type Sources = BTreeMap<Module, String>;

fn read(folder: &Path, module: &[String], sources: &mut Sources) {
    for path in std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = if matches!(name, "mod" | "lib") {
            module.to_vec()
        } else {
            [module, &[name.into()]].concat()
        };
        if path.is_dir() {
            read(&path, &own, sources);
        } else {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text
                .split("#[cfg(test)]")
                .next()
                .unwrap()
                .lines()
                .filter(|line| !line.trim().starts_with("//"));
            sources.insert(own, code.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// The path of an item, with a re-export of `module` followed to its source.
fn resolve(sources: &Sources, module: &[String], path: &str) -> Module {
    let mut parts = path.split("::").map(String::from);
    let name = parts.next().unwrap();
    let child = [module, std::slice::from_ref(&name)].concat();
    let names_it = |found: &regex::Captures<'_>| {
        found[2]
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .any(|word| word == name)
    };
    let source = sources
        .get(module)
        .filter(|_| !sources.contains_key(&child))
        .and_then(|code| EXPORT.captures_iter(code).find(names_it));
    source
        .map_or(child, |found| [module, &[found[1].into()]].concat())
        .into_iter()
        .chain(parts)
        .collect()
}

/// Each import, as an edge between the two siblings that hold its ends.
fn imports(sources: &Sources) -> BTreeSet<(Module, Module)> {
    let path = Regex::new(r"\b(crate|super)::(?:\{([^}]*)\}|(\w+(?:::\w+)*))").unwrap();
    let mut edges = BTreeSet::new();
    for (module, code) in sources.iter().filter(|source| !source.0.is_empty()) {
        for found in path.captures_iter(code) {
            let base = if &found[1] == "crate" {
                &[]
            } else {
                &module[..module.len() - 1]
            };
            let names = found
                .get(2)
                .or(found.get(3))
                .unwrap()
                .as_str()
                .split(',')
                .map(str::trim);
            for target in names
                .filter(|name| !name.is_empty())
                .map(|name| resolve(sources, base, name))
            {
                let shared = module
                    .iter()
                    .zip(&target)
                    .take_while(|(a, b)| a == b)
                    .count();
                let ends = module
                    .get(..=shared)
                    .zip(target.get(..=shared))
                    .filter(|ends| sources.contains_key(ends.1));
                edges.extend(ends.map(|(from, to)| (from.to_vec(), to.to_vec())));
            }
        }
    }
    edges
}

/// The edges that are left when those from and to the outside are taken away, again and again.
fn circles(sources: &Sources) -> Vec<String> {
    let mut edges = imports(sources);
    loop {
        let old = edges.clone();
        edges.retain(|(from, to)| {
            old.iter().any(|edge| edge.0 == *to) && old.iter().any(|edge| edge.1 == *from)
        });
        if edges == old {
            return edges
                .iter()
                .map(|(from, to)| format!("{} → {}", from.join("::"), to.join("::")))
                .collect();
        }
    }
}

#[test]
fn the_crates_have_no_circle() {
    for name in ["ll1-format", "ll1-generator", "ll1-runtime", "ll1-tools"] {
        let mut sources = Sources::new();
        read(&Path::new(name).join("src"), &[], &mut sources);
        assert!(
            !imports(&sources).is_empty(),
            "no import was found in {name}"
        );
        assert_eq!(circles(&sources), [""; 0], "in {name}");
    }
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let files = [
        ("", "pub use b::{Other, Thing};"),
        ("a", ""),
        ("a x", "use crate::{Thing};"),
        ("b", "crate::a::x::f()"),
    ];
    let sources = files.map(|(module, code)| {
        (
            module.split_whitespace().map(String::from).collect(),
            code.into(),
        )
    });
    assert_eq!(circles(&sources.into()), ["a → b", "b → a"]);
}
