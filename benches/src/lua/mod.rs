//! Lua: checking, the typed AST and the lossless tree.

mod lelwel {
    mod lexer;
    pub mod parser;
}

use crate::builds::{cargo, scratch};
use crate::inputs::{File, Inputs, total_bytes};
use crate::languages::lua_parser::chunk;
use crate::measure::{compare, job};
use crate::trees::{Accepts, accepted, table, tree_sitter};
use std::hint::black_box;
use std::process::Command;

pub fn run(inputs: &Inputs) {
    let all: [(&str, Accepts<'_>); 6] = [
        ("ll1", &|text| {
            black_box(chunk::tree(text.as_bytes())).errors().is_empty()
        }),
        ("lelwel with logos", &lelwel::parser::accepts),
        ("full_moon", &|text| full_moon::parse(text).is_ok()),
        ("tree-sitter", &tree_sitter(tree_sitter_lua::LANGUAGE)),
        ("ll1", &|text| black_box(chunk(text.as_bytes())).is_ok()),
        ("ll1", &|text| {
            chunk::repair(text.as_bytes()).errors().is_empty()
        }),
    ];
    let (files, [tree, lelwel, full_moon, tree_sitter, ast, check]) =
        (accepted("Lua", &inputs.lua, &all), all);
    table(
        "Lua, lossless tree",
        &files,
        &[tree, lelwel, full_moon, tree_sitter],
    );
    table("Lua, typed AST", &files, &[ast, full_moon]);
    table("Lua, checking", &files, &[check, lelwel]);
    whole_process(&files);
}

fn whole_process(files: &[&File]) {
    if Command::new("lua5.4").arg("-v").output().is_err() {
        return println!("\n`lua5.4` is not installed, so `lua check` is not timed.");
    }
    let (root, folder) = (concat!(env!("CARGO_MANIFEST_DIR"), "/.."), scratch("lua"));
    cargo(
        root.as_ref(),
        &[
            "build",
            "--release",
            "--example",
            "lua",
            "--target-dir",
            "target",
        ],
    );
    let write = |name: String, text: &str| {
        std::fs::write(folder.join(&name), text)
            .map(|()| name)
            .expect("the scratch folder is writable")
    };
    let names: Vec<String> = files
        .iter()
        .enumerate()
        .map(|(index, file)| write(format!("{index}.lua"), &file.text))
        .collect();
    let script = write(
        "load.lua".into(),
        "for _, name in ipairs(arg) do assert(loadfile(name)) end",
    );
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
        (
            "`lua check`",
            process(
                format!("{root}/target/release/examples/lua"),
                "check".into(),
            ),
        ),
        ("`lua5.4`, loading", process("lua5.4".into(), script)),
    ];
    compare("Lua, whole process", total_bytes(files), contenders);
}
