//! Lua: checking, the typed AST, the lossless tree, and repair.

mod lelwel {
    mod lexer;
    pub mod parser;
}

use crate::builds::{cargo, scratch};
use crate::inputs::{File, Inputs, total_bytes};
use crate::languages::lua_parser::{Token, chunk};
use crate::measure::{Job, compare, heading, job, median, row, seconds};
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

/// A token deleted, inserted or replaced, so that the text no longer parses.
fn damage(text: &[u8], rng: &mut fastrand::Rng) -> Option<Vec<u8>> {
    const STRAY: [&str; 12] = ["(", ")", "{", "}", ",", "=", ".", "end", "then", "local", "x", "1"];
    let spans: Vec<ll1::Span> = Token::scan(text).flatten().map(|token| token.1).collect();
    let mut attempt = || {
        let (span, stray) = (*rng.choice(&spans)?, format!(" {} ", rng.choice(STRAY)?));
        let (end, new) = rng.choice([(span.end(), " "), (span.start(), &stray), (span.end(), &stray)])?;
        Some([&text[..span.start()], new.as_bytes(), &text[end..]].concat())
    };
    (0..20).filter_map(|_| attempt()).find(|damaged| chunk(damaged).is_err())
}

pub fn repair(inputs: &Inputs) {
    type Tool = fn(&[u8]) -> usize;
    let (repair, tree): (Tool, Tool) =
        (|text| chunk::repair(text).errors().len(), |text| chunk::tree(text).errors().len());
    let time = |tool: Tool, text: &[u8]| seconds(|| _ = std::hint::black_box(tool(text)));
    let mut rng = fastrand::Rng::with_seed(1);
    let clean = inputs.lua.iter().map(|file| file.text.as_bytes()).filter(|text| chunk(text).is_ok());
    let mut pairs: Vec<(&[u8], Vec<u8>)> = clean.map(|text| (text, text.to_vec())).collect();
    let columns = ["`repair`, median file", "all files", "`tree`, median file", "all files"];
    heading("Damaged Lua: cost against the clean file's tree", &columns);
    for name in ["one mistake", "two mistakes"] {
        pairs = pairs
            .into_iter()
            .filter_map(|(clean, damaged)| Some((clean, damage(&damaged, &mut rng)?)))
            .collect();
        let ratios = |tool: Tool| {
            // A round goes through all files, so that the processor cannot learn one by heart.
            let round =
                |_| pairs.iter().map(|(clean, damaged)| [time(tool, damaged), time(tree, clean)]).collect();
            let rounds: Vec<Vec<[f64; 2]>> = (0..9).map(round).collect();
            let of_file = |file: usize| {
                [0, 1].map(|side| median(rounds.iter().map(|round| round[file][side]).collect()))
            };
            let times: Vec<[f64; 2]> = (0..pairs.len()).map(of_file).collect();
            let total = |side: usize| times.iter().map(|time| time[side]).sum::<f64>();
            [median(times.iter().map(|time| time[0] / time[1]).collect()), total(0) / total(1)]
                .map(|ratio| format!("{ratio:.2}"))
        };
        row(name, &[ratios(repair), ratios(tree)].concat());
    }
}
