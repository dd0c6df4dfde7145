//! Checks that the work and the memory of every entry grow in step with the input.
//!
//! | Module | Job |
//! |---|---|
//! | [`calls`] | runs one entry of the interpreter, and counts its steps and its heap |
//! | [`texts`] | repetitive texts that can have any size |
//! | [`growth`] | compares the counts at sizes ten times apart |
//! | [`grammars`] | loads a random grammar |

#![forbid(unsafe_code)]

pub mod calls;
pub mod grammars;
pub mod growth;
pub mod texts;
