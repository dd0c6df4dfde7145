// The macro's stages as ordinary modules. A macro crate can export only macros, so tests, fuzz targets
// and benchmarks `include!` this at their root.

#[allow(dead_code)]
#[path = "../../ll1-macros/src/analysis/mod.rs"]
mod analysis;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/codegen/mod.rs"]
mod codegen;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/collections.rs"]
mod collections;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/diagnostics/mod.rs"]
mod diagnostics;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/expand.rs"]
mod expand;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/grammar/mod.rs"]
mod grammar;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/graph.rs"]
mod graph;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/lexer/mod.rs"]
mod lexer;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/limits.rs"]
mod limits;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/plan/mod.rs"]
mod plan;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/program.rs"]
mod program;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/report.rs"]
mod report;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/rewrite/mod.rs"]
mod rewrite;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/syntax/mod.rs"]
mod syntax;
#[allow(dead_code)]
#[path = "../../ll1-macros/src/view.rs"]
mod view;
