//! Texts on which a repair once panicked, hung or lost text.
