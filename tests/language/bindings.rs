//! Which binding took each child of a tree.
//!
//! Each grammar is compiled, so that its recognizers build the tree, and also loaded, so that the
//! table parser does.

use ll1_interpreter::{Language, Node};

/// Compiles a grammar with `#[ast]`, and defines `loaded`, which loads it without `#[ast]`.
macro_rules! compiled_and_loaded {
    ($module:ident, $($items:tt)*) => {
        mod $module {
            ll1::grammar! { #[ast] pub mod g; skip " "; token ID = r"[a-z]"; $($items)* }

            pub fn loaded() -> ll1_interpreter::Language {
                super::load(stringify!($($items)*))
            }
        }
    };
}

fn load(items: &str) -> Language {
    let text = format!(r#"mod g; skip " "; token ID = r"[a-z]"; {items}"#);
    Language::load(&text).unwrap_or_else(|error| panic!("{error}"))
}

/// The tree of `text` from the rule `s`. Each child has its bindings before it, the innermost first.
fn spelt(language: &Language, text: &str) -> String {
    let tree = language.entry("s").unwrap().tree(text);
    assert_eq!(tree.root().bindings().count(), 0);
    spelt_children(tree.root())
}

fn spelt_children(node: Node<'_>) -> String {
    let mut children = Vec::new();
    for child in node.children() {
        if child.is_trivia() {
            assert_eq!(child.bindings().count(), 0);
            continue;
        }
        let mut parts: Vec<String> = child.bindings().map(String::from).collect();
        parts.push(if !child.is_leaf() {
            format!("[{}]", spelt_children(child))
        } else if child.is_missing() {
            "∅".into()
        } else {
            String::from_utf8_lossy(child.text()).into()
        });
        children.push(parts.join(":"));
    }
    children.join(" ")
}

/// The view of the root of the compiled grammar's tree, as `Debug` prints it.
macro_rules! viewed {
    ($module:ident, $text:expr) => {{
        let tree = $module::g::s::tree($text);
        format!("{:?}", $module::g::ast::S::cast(tree.root()).unwrap())
    }};
}

compiled_and_loaded! { nested,
    pub s = all:("(" x:ID ")") ** "," ";" (y:(y:ID) ID) r#type:ID? ";" words:ID ++ ID;
}

#[test]
fn a_group_or_a_list_takes_the_children_that_make_its_value() {
    let text = "(a), (b); c d e; f g h";
    assert_eq!(
        spelt(&nested::loaded(), text),
        "( x:all:a ) , ( x:all:b ) ; y:c d type:e ; words:f g words:h"
    );
    assert_eq!(
        viewed!(nested, text),
        r#"S { all: ["a", "b"], type: Some("e"), words: ["f", "h"], y: "c", x: ["a", "b"] }"#
    );
}

compiled_and_loaded! { factored,
    #[left_factor]
    pub s = a:ID b:ID "!" | c:ID d:ID "?" | e:ID (f:ID "+" | ID "-") ".";
}

#[test]
fn a_common_prefix_gets_the_names_of_the_alternative_that_is_taken() {
    let language = factored::loaded();
    assert_eq!(spelt(&language, "x y!"), "a:x b:y !");
    assert_eq!(spelt(&language, "x y?"), "c:x d:y ?");
    assert_eq!(spelt(&language, "x y+."), "e:x f:y + .");
    assert_eq!(spelt(&language, "x y-."), "e:x y - .");
    assert_eq!(
        viewed!(factored, "x y?"),
        r#"S { a: None, b: None, c: Some("x"), d: Some("y"), e: None, f: None }"#
    );
    assert_eq!(
        viewed!(factored, "x y-."),
        r#"S { a: None, b: None, c: None, d: None, e: Some("x"), f: None }"#
    );
}

compiled_and_loaded! { twins,
    #[left_factor]
    pub s = ID left:(k:ID "=" v:item) ++ ID "!" | ID right:(k:ID "=" v:item) ++ ID "?";
    item = "0" | "(" inner:s ")";
}

#[test]
fn lists_that_factoring_has_merged_keep_their_own_names() {
    let text = "h a=0 s b=(h c=0 !) ?";
    assert_eq!(
        spelt(&twins::loaded(), text),
        "h k:right:a = v:right:[0] s k:right:b = v:right:[( inner:[h k:left:c = v:left:[0] !] )] ?"
    );
    assert_eq!(
        viewed!(twins, "h a=0 s b=0 !"),
        r#"S { left: ["a", "0", "b", "0"], k: ["a", "b"], v: [Item { inner: None }, Item { inner: None }], right: [] }"#
    );
}

compiled_and_loaded! { substituted,
    #[left_factor]
    pub s = ones:one x:one y:pair "!" | twos:one x:two z:pair "?";
    one = ID;
    two = ID;
    pair = "(" first:item second:item ")";
    item = ID;
}

/// The node for `x` is only made after `pair`, whose records then have to move.
#[test]
fn a_node_that_is_made_late_leaves_later_names_in_place() {
    let language = substituted::loaded();
    assert_eq!(
        spelt(&language, "a b (c d)!"),
        "ones:[a] x:[b] y:[( first:[c] second:[d] )] !"
    );
    assert_eq!(
        spelt(&language, "a b (c d)?"),
        "twos:[a] x:[b] z:[( first:[c] second:[d] )] ?"
    );
    let tree = substituted::g::s::tree("a b (c d)!");
    let view = substituted::g::ast::S::cast(tree.root()).unwrap();
    assert_eq!(view.x().text(), "b");
    assert_eq!(view.y().unwrap().second().node().text(), "d");
}

compiled_and_loaded! { left_recursive,
    #[left_recursive]
    pub s = (callee:s "(" argument:s ")" | object:s "." field:ID) | name:ID;
}

#[test]
fn a_left_corner_gets_the_name_that_the_rest_of_its_alternative_gives_it() {
    let text = "a.b(c).d";
    assert_eq!(
        spelt(&left_recursive::loaded(), text),
        "object:[callee:[object:[name:a] . field:b] ( argument:[name:c] )] . field:d"
    );
    let tree = left_recursive::g::s::tree(text);
    let outer = left_recursive::g::ast::S::cast(tree.root()).unwrap();
    let call = outer.object().unwrap();
    assert!(outer.callee().is_none() && call.object().is_none());
    assert_eq!(call.callee().unwrap().node().text(), "a.b");
    assert_eq!(call.argument().unwrap().node().text(), "c");
}

compiled_and_loaded! { operators,
    pub s
        = #[right(1)] test:s "?" yes:s ":" no:s
        | #[left(2)] left:s op:("+" | "-") right:s
        | #[prefix(3)] "!" operand:s
        | name:ID;
}

#[test]
fn operands_are_told_apart() {
    assert_eq!(
        spelt(&operators::loaded(), "a - b + !c ? d : e"),
        "test:[left:[left:[name:a] op:- right:[name:b]] op:+ right:[! operand:[name:c]]] \
         ? yes:[name:d] : no:[name:e]"
    );
    let tree = operators::g::s::tree("a ? b : c + d");
    let view = operators::g::ast::S::cast(tree.root()).unwrap();
    let sum = view.no().unwrap();
    let operands = [view.test(), view.yes(), sum.left(), sum.right()];
    assert_eq!(
        operands.map(|operand| operand.unwrap().node().text()),
        ["a", "b", "c", "d"]
    );
}

#[test]
fn a_repaired_tree_has_names_for_what_was_put_in_and_none_for_what_was_taken_out() {
    assert_eq!(
        spelt(&operators::loaded(), "% a + "),
        "left:[name:a] op:+ right:[name:∅]"
    );
    assert_eq!(spelt(&factored::loaded(), "x ?"), "c:x d:∅ ?");
    assert_eq!(
        viewed!(factored, "x ?"),
        r#"S { a: None, b: None, c: Some("x"), d: Some(missing), e: None, f: None }"#
    );
}

compiled_and_loaded! { templates,
    pub s = pair<ID, "0"> pair<"0", ID> same:pair<ID, ID>;
    pair<A, B> = first:A second:B;
}

#[test]
fn each_use_of_a_template_names_its_own_children() {
    let text = "a 0 0 b c d";
    assert_eq!(
        spelt(&templates::loaded(), text),
        "[first:a second:0] [first:0 second:b] same:[first:c second:d]"
    );
    assert_eq!(
        viewed!(templates, text),
        r#"S { same: PairIdId { first: "c", second: "d" } }"#
    );
}

compiled_and_loaded! { ambiguous,
    #[lookahead(*)]
    pub s -> Option<&'input str> = first:ID? #[greedy] (ID ID)? ID? ";" { first };
}

#[test]
fn a_view_gives_what_the_action_gets_where_a_text_is_ambiguous() {
    let language = ambiguous::loaded();
    assert_eq!(ambiguous::g::s("a b;").unwrap(), None);
    for text in [";", "a;", "a b;", "a b c;", "a b c d;"] {
        let from_action = ambiguous::g::s(text).unwrap();
        let tree = ambiguous::g::s::tree(text);
        let view = ambiguous::g::ast::S::cast(tree.root()).unwrap();
        assert_eq!(view.first().map(ll1::Node::text), from_action, "{text}");
        assert_eq!(
            spelt(&language, text).starts_with("first:a"),
            from_action.is_some()
        );
    }
}

#[test]
fn a_rule_that_calls_itself_last_names_every_level() {
    let language = load(r#"pub s = "(" first:s ")" rest:s | ();"#);
    assert_eq!(
        spelt(&language, "()()"),
        "( first:[] ) rest:[( first:[] ) rest:[]]"
    );
}

mod external {
    use ll1::Span;

    #[derive(Clone, Debug)]
    pub enum Lexeme {
        Word,
        Equals,
    }

    ll1::grammar! {
        #[ast]
        mod g;
        extern token Lexeme { WORD = Lexeme::Word, "=" = Lexeme::Equals }
        pub s = key:WORD "=" value:WORD;
    }

    #[test]
    fn the_tokens_of_an_external_lexer_get_names() {
        let tokens = [
            (Lexeme::Word, Span::new(0, 1)),
            (Lexeme::Equals, Span::new(2, 3)),
            (Lexeme::Word, Span::new(4, 5)),
        ];
        let tree = g::s::tree("a = b", tokens);
        let view = g::ast::S::cast(tree.root()).unwrap();
        assert_eq!([view.key().text(), view.value().text()], ["a", "b"]);
    }
}
