//! Prints the tables of error recovery.

use super::Print;
use ll1_format::RecoveryTables;
use proc_macro2::TokenStream;
use quote::quote;

printed_structs! {
    RecoveryTables { roles, closers, mentions, by_name }
}
