//! Lua: checking, the typed AST and the lossless tree.

mod lelwel {
    mod lexer;
    pub mod parser;
}

use crate::builds::{cargo, scratch};
use crate::inputs::{File, Inputs, total_bytes};
use crate::languages::lua_parser::chunk;
use crate::measure::{Job, compare, job};
use std::cell::RefCell;
use std::process::Command;

type Accepts<'a> = &'a dyn Fn(&str) -> bool;

pub fn run(inputs: &Inputs) {
    let sitter = RefCell::new(tree_sitter::Parser::new());
    sitter.borrow_mut().set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the versions fit");
    let tree: Accepts<'_> = &|text| chunk::tree(text.as_bytes()).errors().is_empty();
    let ast: Accepts<'_> = &|text| std::hint::black_box(chunk(text.as_bytes())).is_ok();
    let check: Accepts<'_> = &|text| chunk::repair(text.as_bytes()).errors().is_empty();
    let lelwel: Accepts<'_> = &lelwel::parser::accepts;
    let full_moon: Accepts<'_> = &|text| full_moon::parse(text).is_ok();
    let tree_sitter: Accepts<'_> =
        &|text| sitter.borrow_mut().parse(text, None).is_some_and(|tree| !tree.root_node().has_error());

    let all = [tree, ast, check, lelwel, full_moon, tree_sitter];
    assert!(all.iter().all(|accepts| !accepts("x = = 1")), "a parser accepts anything");
    let files: Vec<&File> =
        inputs.lua.iter().filter(|file| all.iter().all(|accepts| accepts(&file.text))).collect();
    println!(
        "\nLua: every parser accepts {} of {} files, and only those are timed.",
        files.len(),
        inputs.lua.len()
    );
    let table = |title: &str, contenders: &[(&str, Accepts<'_>)]| {
        let jobs = contenders.iter().map(|&(name, accepts)| {
            (
                name,
                Box::new({
                    let files = &files;
                    move || assert!(files.iter().all(|file| accepts(&file.text)))
                }) as Job<'_>,
            )
        });
        compare(title, total_bytes(&files), jobs.collect());
    };
    table(
        "Lua, lossless tree",
        &[
            ("ll1", tree),
            ("lelwel with logos", lelwel),
            ("full_moon", full_moon),
            ("tree-sitter", tree_sitter),
        ],
    );
    table("Lua, typed AST", &[("ll1", ast), ("full_moon", full_moon)]);
    table("Lua, checking", &[("ll1", check), ("lelwel with logos", lelwel)]);
    whole_process(&files);
}

fn whole_process(files: &[&File]) {
    if Command::new("lua5.4").arg("-v").output().is_err() {
        return println!("\n`lua5.4` is not installed, so `lua check` is not timed.");
    }
    let (root, folder) = (concat!(env!("CARGO_MANIFEST_DIR"), "/.."), scratch("lua"));
    cargo(root.as_ref(), &["build", "--release", "--example", "lua", "--target-dir", "target"]);
    let write = |name: String, text: &str| {
        std::fs::write(folder.join(&name), text).map(|()| name).expect("the scratch folder is writable")
    };
    let names: Vec<String> =
        files.iter().enumerate().map(|(index, file)| write(format!("{index}.lua"), &file.text)).collect();
    let script = write("load.lua".into(), "for _, name in ipairs(arg) do assert(loadfile(name)) end");
    let process = |program: String, first: String| {
        let (names, folder) = (&names, &folder);
        job(move || {
            assert!(
                Command::new(&program)
                    .arg(&first)
                    .args(names)
                    .current_dir(folder)
                    .status()
                    .is_ok_and(|status| status.success())
            )
        })
    };
    let contenders = vec![
        ("`lua check`", process(format!("{root}/target/release/examples/lua"), "check".into())),
        ("`lua5.4`, loading", process("lua5.4".into(), script)),
    ];
    compare("Lua, whole process", total_bytes(files), contenders);
}

