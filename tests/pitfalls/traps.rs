//! Grammars that compile, but would not do what their authors meant.
