//! For any grammar that loads and any text, the tools agree with one another at a linear cost.
//!
//! The input is a grammar, a line of `---`, a byte that picks the check of cost, and a text.

#![no_main]

mod cost;

use ll1_growth::grammars::with_limits;
use ll1_interpreter::{Entry, Error, Language, Span};

libfuzzer_sys::fuzz_target!(|data: &str| {
    let Some((grammar, rest)) = data.split_once("\n---\n") else {
        return;
    };
    let Some((&cost_choice, text)) = rest.as_bytes().split_first() else {
        return;
    };
    let Ok(language) = Language::load(&with_limits(grammar)) else {
        return;
    };
    let Some(entry) = language.entries().next() else {
        return;
    };
    check_tree_and_repair(entry, text);
    let whole = items(entry, text, text.len().max(1));
    assert_eq!(items(entry, text, 1), whole, "the pieces change nothing");
    entry.sample(cost_choice.into());
    cost::check_cost(entry, text, cost_choice);
});

fn check_tree_and_repair(entry: Entry<'_>, text: &[u8]) {
    let tree = entry.tree(text);
    let mut end = 0;
    for leaf in tree.root().leaves() {
        assert_eq!(leaf.span().start(), end, "the leaves leave no gap");
        end = leaf.span().end();
    }
    assert_eq!(end, text.len(), "the leaves spell the text");

    let repair = entry.repair(text);
    assert_eq!(tree.errors(), repair.errors(), "tree and repair agree");
    assert_eq!(
        tree.errors().first().map(Error::span),
        entry.parse(text).err().as_ref().map(Error::span),
        "the first error is the parser's"
    );
    let mut fixed = text.to_vec();
    for fix in repair.errors().iter().rev().filter_map(Error::fix) {
        fixed.splice(fix.span().range(), fix.replacement_bytes().iter().copied());
    }
    assert_eq!(fixed, repair.text(), "the fixes give the repaired text");
}

/// The items of a stream that gets `text` in pieces, and then the offset of its error if it has one.
fn items(entry: Entry<'_>, text: &[u8], piece_size: usize) -> Vec<Result<Span, usize>> {
    let mut stream = entry.stream();
    let mut items = Vec::new();
    for piece in text.chunks(piece_size).map(Some).chain([None]) {
        match piece {
            Some(piece) => stream.push(piece),
            None => stream.finish(),
        }
        while let Some(item) = stream.next_item().transpose() {
            items.push(item.map_err(|error| error.span().start()));
            if items.last().is_some_and(Result::is_err) {
                return items;
            }
        }
    }
    items
}
