//! The grammars of the standard treatment of predictive parsing, with their known values.

mod rewrites;
mod sets;
mod translation;

/// A set's members in any order.
#[track_caller]
fn assert_set(set: Option<ll1::grammar::Set>, expected: &str) {
    let sorted = |text: &str| {
        text.split_whitespace()
            .map(String::from)
            .collect::<std::collections::BTreeSet<String>>()
    };
    assert_eq!(sorted(&set.unwrap().to_string()), sorted(expected));
}
