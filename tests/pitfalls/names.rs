//! The user's names mean the user's things, wherever the macro stands.

#[allow(dead_code, non_camel_case_types)]
mod shadowed {
    pub struct Result;
    pub struct Vec;
    pub struct Option;
    pub struct String;
    pub struct Ok;
    pub struct Err;
    pub struct Some;
    pub struct None;
    pub struct Parser;
    #[derive(Debug, PartialEq)]
    pub struct Token(pub usize);
    #[derive(Debug, PartialEq)]
    pub struct Rule(pub Token);
    mod core {}
    mod ll1 {}
    fn term(text: &str) -> usize {
        text.len()
    }

    ::ll1::grammar! {
        pub mod g;
        state text: usize;
        pub s -> Rule
            = input:"a" parser:"b"? pos:"c"* p:term span:"e" v1:"f" try {
                let (Ok, None) = (Ok, None);
                *text += @text.len();
                Rule(Token(term(input) + parser.iter().len() + pos.len() + p + span.len() + v1.len()))
            };
        term -> usize = "d" { 10 };
        pub Vec = "v";
        pub match = "m";
        pub Ok = "o";
    }
}

#[test]
fn shadowed_names() {
    let mut length = 0;
    assert_eq!(
        shadowed::g::s("abccdef", &mut length),
        Ok(shadowed::Rule(shadowed::Token(16)))
    );
    assert_eq!((length, shadowed::g::r#match("m", &mut 0)), (7, Ok(())));
}

#[test]
fn inside_a_function_with_its_own_types() {
    #[derive(Debug, PartialEq)]
    struct Local<'a>(&'a str);
    const SUFFIX: usize = 1;
    ll1::grammar! { mod g; pub s -> Local<'_> = a:"ab" { Local(&a[SUFFIX..]) }; }
    assert_eq!(g::s("ab"), Ok(Local("b")));
}

#[test]
fn inside_another_macro() {
    macro_rules! list_of {
        ($module:ident, $pattern:literal, $ty:ty, $separator:expr, |$text:ident| $value:expr) => {
            ll1::grammar! {
                mod $module;
                token ITEM = $pattern;
                pub all -> Vec<$ty> = ($text:ITEM { $value }) ** $separator;
            }
        };
    }
    list_of!(numbers, r"[0-9]+", (usize, bool), ",", |text| (
        text.len(),
        true
    ));
    list_of!(words, r"[a-z]+", &str, ";", |text| text);
    assert_eq!(numbers::all("1,22").unwrap(), [(1, true), (2, true)]);
    assert_eq!(words::all("a;b").unwrap(), ["a", "b"]);
}

#[test]
fn a_module_may_have_the_name_of_a_crate() {
    ll1::grammar! { mod regex; use std::collections::BTreeSet; pub s -> BTreeSet<&str> = all:("a" | "b")* { all.into_iter().collect() }; }
    assert_eq!(regex::s("aba").unwrap().len(), 2);
}

#[test]
fn every_name_may_be_a_keyword() {
    ll1::grammar! {
        #[ast]
        mod g;
        skip " ";
        fragment in = r"[a-z]";
        token self = r"(?&in)+";
        #[push(loop)] token ref = "'";
        mode loop { #[pop] token dyn = r"[^']*'"; }

        pub type = #[node(Box)] move:self | #[node(Fn)] "[" while:type "]" "," "," "," "," as:match<super> "," "," "," "," for:type* ";" | #[node(Self)] "?" crate;
        match<impl> = "(" box:impl ")";
        super = ref dyn;
        #[lookahead(*)]
        crate = #[left(1)] fn:crate "+" crate | self* "!" | self* ".";
    }
    let text = "[a],,,,('b'),,,, c ? d e ! + . ;";
    assert_eq!(
        (g::r#type(text), g::r#type::tree(text).errors()),
        (Ok(()), &[][..])
    );
}
