//! A grammar that `ll1-interpreter` loads means what it means to the macro.
//!
//! To compare the examples on more texts, set `LL1_CORPUS` to a folder. Every `.py`, `.sql`, `.lua`
//! and preprocessed `.c` file below that folder is then compared too, as it is and damaged.

mod comparison;
mod diagnostics;
mod examples;
mod texts;
