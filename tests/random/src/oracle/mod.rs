//! What the manual says that a grammar means, computed the slow way. Nothing here uses ll1.
//!
//! - `cfg` and `lower` turn a model into plain productions, and `textbook` has their sets.
//! - `earley` says which tokens can come next, `patterns` and `lexer` which token does come, and
//!   `reader` joins the two to read a text.
//! - `derivations` finds the derivations of a sentence, and `meaning` the tree and the actions of one.

mod cfg;
mod derivations;
mod earley;
mod lexer;
mod lower;
mod meaning;
mod patterns;
mod reader;
mod textbook;

pub use cfg::{Cfg, Nonterminal, Production, Set, Symbol};
pub use derivations::Derivations;
pub use earley::Chart;
pub use lexer::{Found, Lexeme, Lexer};
pub use meaning::{Meaning, Shape, ShapeKind};
pub use reader::{Oracle, Reading, Unknown, Until};
pub use textbook::Sets;
