//! The limits that bound all recursion and growth in the macro.
//!
//! A grammar that goes past a limit gets a quick error that names it, unless the limit's comment
//! says otherwise.

// The grammar as written.

/// How deeply groups, template arguments and repetitions may nest in a rule.
pub const NESTING: usize = 32;
/// How deeply delimiters may nest in an action or a type.
pub const CODE_NESTING: usize = 256;
/// How many elements one alternative may have.
pub const ELEMENTS: usize = 200;
/// How long a chain of templates that use templates may be.
pub const TEMPLATE_DEPTH: usize = 16;
/// How many uses of templates with different arguments a grammar may have.
pub const TEMPLATE_INSTANCES: usize = 1000;
/// How many bytes one use of a template may have, written out with its arguments.
pub const TEMPLATE_TEXT: usize = 2000;
/// How many tokens a grammar may have.
pub const TOKENS: usize = 4000;
/// How many rules and helpers a grammar may have, with its templates expanded.
pub const NONTERMINALS: usize = 20_000;
/// How many modes the lexer may have, including `main`.
pub const MODES: usize = 200;

// Lookahead.

/// The largest `k` in `#[lookahead(k)]`.
pub const LOOKAHEAD: usize = ll1_format::MAX_LOOKAHEAD;
/// Not a limit: this stands for `#[lookahead(*)]` where a number of tokens is expected.
pub const UNBOUNDED: usize = usize::MAX;
/// How many parser positions the analysis of one decision's lookahead may visit.
pub const LOOKAHEAD_WORK: usize = 100_000;
/// How many parser positions the analysis of lookahead may visit for all decisions together.
pub const TOTAL_LOOKAHEAD_WORK: usize = 1_000_000;

// Rewrites.

/// How many symbols one rewrite may write.
pub const GROWTH: usize = 20_000;
/// How many symbols all rewrites together may write.
pub const TOTAL_GROWTH: usize = 400_000;
/// How many symbols factoring may write where lookahead would do as well. Past this, the decision
/// is left to lookahead.
pub const SMALL_GROWTH: usize = 400;
/// How many symbols factoring may write for one nonterminal before the user may get a warning.
pub const LARGE_GROWTH: usize = 8_000;
/// How many common prefixes factoring may find, one after another, in the same alternatives.
pub const FACTORING_DEPTH: usize = 24;

// The generated parser.

/// How many instructions the tables may have. This bounds the generated functions too.
pub const INSTRUCTIONS: usize = 65_000;
/// How deeply decisions may nest in a generated function.
pub const DECISION_NESTING: usize = 100;

// The lexer.

/// How many states the patterns may have before the subset construction.
pub const PATTERN_STATES: usize = 50_000;
/// How many states the automaton may have after the subset construction.
pub const AUTOMATON_STATES: usize = 10_000;
/// How many bytes a pattern may have with its fragments in place.
pub const PATTERN_TEXT: usize = 200_000;
/// How many pattern states the subset construction may visit.
pub const AUTOMATON_WORK: usize = 4_000_000;
