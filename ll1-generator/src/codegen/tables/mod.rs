//! Prints the tables as constant expressions.
//!
//! Each type is taken apart field by field, so a field that is added to the format cannot be forgotten here.
//! The expressions name only items of the runtime's `__private`, which the module `__ll1` imports.

use ll1_format::{
    Address, ForkingRule, GrammarData, Indentation, Keyword, Keywords, Lexicon, List, Look, Mode,
    NO_KEYWORD, NamedRule, NodeTables, Program, Question, RuleText, StateId, Tables, TerminalText,
    Text, TokenId, U16s,
};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// The items of the module `__ll1` that hold the tables. They link its `scan`, and `UserCode`, whose
/// `LexerCode` is implemented outside the module, where the user's names are in scope.
pub fn statics(tables: &Tables, nodes: &NodeTables) -> TokenStream {
    let Tables {
        terminals,
        program,
        lexicon,
        recovery,
        compiled_scan: _,
        code: _,
    } = tables;
    let keyword_tables = lexicon.modes.iter().enumerate().map(|(index, mode)| {
        let name = format_ident!("KEYWORDS_{index}");
        let keywords = mode.keywords.print();
        quote!(pub const #name: Keywords = #keywords;)
    });
    let terminals = terminals.print();
    let program = program.print();
    let lexicon = print_lexicon(lexicon);
    let recovery = recovery.print();
    let nodes = nodes.print();
    quote! {
        #(#keyword_tables)*
        pub struct UserCode;
        pub static TABLES: Tables = Tables {
            terminals: #terminals,
            program: #program,
            lexicon: #lexicon,
            recovery: #recovery,
            compiled_scan: scan,
            code: LinkedCode::Static(&UserCode),
        };
        pub static NODES: NodeTables = #nodes;
    }
}

/// The item `GRAMMAR`. `rewritten` is `None` if no rewrite has changed the grammar.
pub fn grammar_constant(
    runtime: &TokenStream,
    written: &GrammarData,
    rewritten: Option<&GrammarData>,
) -> TokenStream {
    let written = written.print();
    let rewritten = rewritten.map_or(quote!(WRITTEN), Print::print);
    quote! {
        /// The productions, the sets and the parsing table, as data and as text.
        pub const GRAMMAR: #runtime::Grammar = {
            use #runtime::__private::{Borrowed, GrammarData, U16s};
            const WRITTEN: GrammarData = #written;
            const BOTH: &[GrammarData; 2] = &[WRITTEN, #rewritten];
            #runtime::Grammar::new(BOTH)
        };
    }
}

/// A value that can be written as a constant expression.
pub trait Print {
    fn print(&self) -> TokenStream;

    /// Writes a reference to a slice of such values.
    fn print_slice(items: &[Self]) -> TokenStream
    where
        Self: Sized,
    {
        let items = items.iter().map(Print::print);
        quote!(&[#(#items),*])
    }
}

/// Prints a struct with all its fields. `field = expression` gives a field's tokens directly.
macro_rules! print_struct {
    ($value:expr, $name:ident { $($field:ident),* } $(, $given:ident = $tokens:expr)?) => {{
        let $name { $($field,)* $($given: _)? } = $value;
        let mut fields = TokenStream::new();
        $(
            let value = $field.print();
            fields.extend(quote!($field: #value,));
        )*
        $(
            let value = $tokens;
            fields.extend(quote!($given: #value,));
        )?
        quote!($name { #fields })
    }};
}

/// Implements [`Print`] for structs, each of which is given with all its fields.
macro_rules! printed_structs {
    ($($name:ident { $($field:ident),* })*) => {
        $(impl Print for $name {
            fn print(&self) -> TokenStream {
                print_struct!(self, $name { $($field),* })
            }
        })*
    };
}

mod recovery;

printed_structs! {
    ForkingRule { end, name }
    GrammarData { names, terminal_count, rule_count, productions, sets }
    Indentation { newline, indent, dedent }
    Keywords { entries, multiplier, ignores_case }
    Look { state, accepts }
    NamedRule { start, name }
    NodeTables { rules, alternatives, labels, default_labels }
    Program {
        ops, cells, costs, followers, contested, needs_predictor, has_open_decision, may_merge_rivals,
        runs_user_code, forking_rules, after_operators, named_rules,
        lookahead_starts, skipped_brackets, max_depth, max_work, max_stack
    }
    Question { ambiguous, candidate, if_true, if_false }
    RuleText { name, alternatives }
    TerminalText { name, description, literal }
}

fn print_lexicon(lexicon: &Lexicon) -> TokenStream {
    // The compiled lexer names the keyword tables too, so each is a constant of its own.
    let modes = lexicon.modes.iter().enumerate().map(|(index, mode)| {
        print_struct!(
            mode,
            Mode {
                start,
                line_start,
                switches
            },
            keywords = format_ident!("KEYWORDS_{index}")
        )
    });
    print_struct!(
        lexicon,
        Lexicon {
            is_bytes,
            skips_byte_order_mark,
            preamble,
            class_count,
            byte_classes,
            wide_classes,
            transitions,
            accepts,
            bodies,
            looks,
            candidates,
            questions,
            has_fixed_boundaries,
            indentation,
            flags,
            spellings
        },
        modes = quote!(Borrowed(&[#(#modes),*]))
    )
}

impl Print for Keyword {
    fn print(&self) -> TokenStream {
        if *self == NO_KEYWORD {
            return quote!(NO_KEYWORD);
        }
        print_struct!(
            self,
            Keyword {
                head,
                fold,
                text,
                ignores_case,
                is_decisive,
                token
            }
        )
    }
}

/// Implements [`Print`] for tuple structs that have one field.
macro_rules! printed_newtypes {
    ($($name:ident),*) => {
        $(impl Print for $name {
            fn print(&self) -> TokenStream {
                let inner = self.0.print();
                quote!($name(#inner))
            }
        })*
    };
}

printed_newtypes!(Address, StateId, TokenId, U16s);

/// Implements [`Print`] for integers. They get no suffix, since the field gives their type.
macro_rules! printed_numbers {
    ($($name:ty),*) => {
        $(impl Print for $name {
            fn print(&self) -> TokenStream {
                Literal::u64_unsuffixed(*self as u64).into_token_stream()
            }

            fn print_slice(items: &[Self]) -> TokenStream {
                let items = items.iter().map(|&item| Literal::u64_unsuffixed(item as u64));
                quote!(&[#(#items),*])
            }
        })*
    };
}

printed_numbers!(u16, u32, u64, usize);

impl Print for u8 {
    fn print(&self) -> TokenStream {
        Literal::u8_unsuffixed(*self).into_token_stream()
    }

    /// A byte string costs the compiler one token, however long it is.
    fn print_slice(items: &[u8]) -> TokenStream {
        Literal::byte_string(items).into_token_stream()
    }
}

impl Print for bool {
    fn print(&self) -> TokenStream {
        self.to_token_stream()
    }
}

impl Print for Text {
    fn print(&self) -> TokenStream {
        let text = Literal::string(self);
        quote!(Borrowed(#text))
    }
}

impl<T: Print + Clone> Print for List<T> {
    fn print(&self) -> TokenStream {
        let items = T::print_slice(self);
        quote!(Borrowed(#items))
    }
}

impl<T: Print> Print for Option<T> {
    fn print(&self) -> TokenStream {
        match self.as_ref().map(Print::print) {
            Some(value) => quote!(Some(#value)),
            None => quote!(None),
        }
    }
}
