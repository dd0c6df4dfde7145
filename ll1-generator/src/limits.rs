//! The stated limits. Past each one the user gets a quick error that names it.

/// Groups, template arguments and repetitions inside one another, in a rule.
pub const NESTING: usize = 32;
/// Delimiters inside one another, in an action or a type.
pub const CODE_NESTING: usize = 256;
/// Elements in one alternative.
pub const ELEMENTS: usize = 200;
/// Templates used by templates.
pub const TEMPLATE_DEPTH: usize = 16;
/// Uses of templates with different arguments, and the length of one such use as text.
pub const TEMPLATE_INSTANCES: usize = 1000;
pub const TEMPLATE_TEXT: usize = 2000;
pub const TOKENS: usize = 4000;
/// Rules, groups and repetitions together, with templates expanded.
pub const NONTERMINALS: usize = 20_000;
pub const MODES: usize = 200;
pub const LOOKAHEAD: usize = ll1_format::MAX_LOOKAHEAD;
/// Stands for `#[lookahead(*)]` where a number of tokens would.
pub const UNBOUNDED: usize = usize::MAX;
/// Parser positions that the analysis of one decision's lookahead may visit, and of all together.
pub const LOOKAHEAD_WORK: usize = 100_000;
pub const TOTAL_LOOKAHEAD_WORK: usize = 1_000_000;
/// Symbols that one rewrite may write, and that all may together.
pub const GROWTH: usize = 20_000;
pub const TOTAL_GROWTH: usize = 400_000;
/// Symbols that factoring may write where lookahead would do as well, and past which it warns.
pub const SMALL_GROWTH: usize = 400;
pub const LARGE_GROWTH: usize = 8_000;
/// Common prefixes found one after another in the same alternatives.
pub const FACTORING_DEPTH: usize = 24;
/// Instructions in the tables, which bounds the generated functions too.
pub const INSTRUCTIONS: usize = 65_000;
/// Decisions inside one another in a generated function.
pub const DECISION_NESTING: usize = 100;
/// States of the patterns before and after the subset construction.
pub const PATTERN_STATES: usize = 50_000;
pub const AUTOMATON_STATES: usize = 10_000;
/// Bytes of a pattern with its fragments in place.
pub const PATTERN_TEXT: usize = 200_000;
/// Pattern states that the subset construction may visit.
pub const AUTOMATON_WORK: usize = 4_000_000;
