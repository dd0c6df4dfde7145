//! The lossless tree: its leaves, the places of its nodes, and how it is printed.

use expect_test::expect;
use ll1::NodeKind;

ll1::grammar! {
    mod g;
    skip r"\s+";
    token WORD = r#"[a-z"\\&<\x1b]+"#;
    pub list = "[" item ** "," "]";
    item = WORD | list;
}

#[test]
fn a_broken_text_has_error_and_missing_nodes() {
    expect![[r#"
        list 0..23
          ignored "\u{feff}" 0..3
          skipped " " 3..4
          "[" 4..5
          item 5..6
            WORD "a" 5..6
          "," 6..7
          skipped " " 7..8
          error "?" 8..9
          skipped " " 9..10
          item 10..11
            WORD "b" 10..11
          "," 11..12
          skipped " " 12..13
          item 13..14
            WORD "c" 13..14
          "," 14..15
          skipped " " 15..16
          item 16..17
            WORD "d" 16..17
          "," 17..18
          skipped " " 18..19
          item 19..22
            list 19..22
              "[" 19..20
              item 20..21
                WORD "e" 20..21
              "]" 21..22
          missing `]` 22..22
          skipped " " 22..23
    "#]]
    .assert_eq(&g::list::tree("\u{feff} [a, ? b, c, d, [e] ").to_string());
}

#[test]
fn nodes_know_their_place() {
    let tree = g::list::tree("[a, [b]]");
    let leaf = tree.node_at(5).unwrap();
    assert_eq!(
        (leaf.kind(), leaf.text(), leaf.span().range()),
        (NodeKind::Token(g::Token::WORD), "b", 5..6)
    );
    let path: Vec<_> = leaf
        .ancestors()
        .map(|node| (node.rule().unwrap(), node.alternative().unwrap()))
        .collect();
    assert_eq!(
        path,
        [
            (g::Rule::item, 0),
            (g::Rule::list, 0),
            (g::Rule::item, 1),
            (g::Rule::list, 0)
        ]
    );
    assert!(tree.node_at(3).unwrap().is_trivia());
    assert!(tree.node_at(8).is_none());
}

#[test]
fn the_users_text_stays_text_in_dot() {
    let dot = g::list::tree("[a\"\\&<\x1b]").to_dot_with(|_| "\"];\n");
    assert!(
        dot.contains(r#"[label="WORD \"a\"\\&amp;<\\u{1b}\"\n\"];\\n", shape=box];"#),
        "{dot}"
    );
}
