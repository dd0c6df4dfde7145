//! Compares two subjects of one grammar. Here nothing is left open: one grammar has one meaning.

use super::{Verdict, same};
use crate::model::Model;
use crate::subject::{Error, Node, Observation, Run};
use ll1::ErrorKind;

/// Two parsers that differ only in their fast paths give the very same.
pub fn compare(expected: &Observation, actual: &Observation) -> Verdict {
    same("parse", &expected.parse, &actual.parse)?;
    same("prefix", &expected.prefix, &actual.prefix)?;
    same("stream", &expected.stream, &actual.stream)?;
    compare_tools(expected, actual)?;
    same("something else", expected, actual)
}

fn compare_tools(expected: &Observation, actual: &Observation) -> Verdict {
    same(
        expected.tree.description(),
        &expected.tree.text,
        &actual.tree.text,
    )?;
    same(
        "the tree's errors",
        &expected.tree.errors,
        &actual.tree.errors,
    )?;
    same("the tree's nodes", &expected.tree.root, &actual.tree.root)?;
    same("repair", &expected.repair, &actual.repair)?;
    same("trace", &expected.trace, &actual.trace)?;
    same("scan", &expected.scan, &actual.scan)?;
    same("completion", &expected.completions, &actual.completions)
}

/// A compiled parser gives what the interpreter gives, as far as no Rust is involved. For a model with an
/// external lexer, the interpreter has loaded the same rules over ll1's own lexer.
pub fn compare_with_interpreter(
    model: &Model,
    interpreted: &Observation,
    compiled: &Observation,
) -> Verdict {
    let mut interpreted = interpreted.clone();
    let mut compiled = compiled.clone();
    interpreted.forget_bindings();
    compiled.forget_bindings();
    if model.is_external {
        return compare_over_other_lexer(&interpreted, &compiled);
    }
    compare_tools(&interpreted, &compiled)?;
    if model.has_state_condition() {
        return Ok(());
    }
    compare_runs("parse", &[interpreted.parse], &[compiled.parse])?;
    compare_runs(
        "prefix",
        interpreted.prefix.as_slice(),
        compiled.prefix.as_slice(),
    )?;
    let interpreted = interpreted.stream.unwrap_or_default();
    compare_runs("stream", &interpreted, &compiled.stream.unwrap_or_default())
}

/// The same runs succeed and fail, with the same errors, until an action of the compiled parser fails.
fn compare_runs(what: &str, interpreted: &[Run], compiled: &[Run]) -> Verdict {
    let errors = |runs: &[Run]| -> Vec<Option<Error>> {
        runs.iter().map(|run| run.outcome.clone().err()).collect()
    };
    let mut interpreted = errors(interpreted);
    let mut compiled = errors(compiled);
    if matches!(compiled.last(), Some(Some(error)) if error.kind == ErrorKind::Action) {
        compiled.pop();
        interpreted.truncate(compiled.len());
    }
    same(what, interpreted, compiled)
}

fn compare_over_other_lexer(interpreted: &Observation, compiled: &Observation) -> Verdict {
    if interpreted.row.starts_with("\u{feff}".as_bytes()) {
        // Only ll1's own lexer skips a byte-order mark.
        return Ok(());
    }
    let expected_set = |seen: &Observation| Some(seen.tree.errors.first()?.expected.clone());
    same(
        "the first expected set",
        expected_set(interpreted),
        expected_set(compiled),
    )?;
    if !compiled.tree.errors.is_empty() {
        return Ok(());
    }
    let outline = |root: &Node| -> Vec<String> {
        let nodes = root.preorder().into_iter().filter(|node| !node.is_trivia());
        nodes
            .map(|node| format!("{} {:?} {:?}", node.name, node.kind, node.span))
            .collect()
    };
    same(
        "the tree",
        outline(&interpreted.tree.root),
        outline(&compiled.tree.root),
    )
}
