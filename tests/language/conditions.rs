//! Conditions of tokens, in the typed parser and in every tool.
