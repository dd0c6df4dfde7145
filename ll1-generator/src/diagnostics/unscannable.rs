//! Warns of tokens that a rule has where the lexer cannot give them.

use crate::checked::Checked;
use crate::grammar::{Grammar, Production, Symbol, Token, TokenId};
use crate::ids::with_ids;
use crate::lexer::ByteSet;
use crate::report::Report;
use ll1_format::ModeId;

/// There are fewer modes than bytes.
type Modes = ByteSet;

fn members(modes: Modes) -> impl Iterator<Item = ModeId> {
    modes
        .ranges()
        .into_iter()
        .flat_map(|(low, high)| low..=high)
        .map(ModeId)
}

/// For each mode, those that a pop can leave the lexer in.
fn modes_below(grammar: &Grammar<'_>) -> Vec<Modes> {
    let mut below = vec![Modes::default(); grammar.modes.len()];
    // Popping the outermost mode leaves it, and it may have replaced `main`.
    let replacements = grammar
        .tokens
        .iter()
        .flat_map(|token| &token.modes)
        .filter(|entry| entry.switch.pops);
    for mode in replacements
        .filter_map(|entry| entry.switch.pushes)
        .chain([ModeId::MAIN])
    {
        below[mode.index()].insert(mode.0);
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for entry in grammar.tokens.iter().flat_map(|token| &token.modes) {
            let Some(pushed) = entry.switch.pushes.map(ModeId::index) else {
                continue;
            };
            let mut more = if entry.switch.pops {
                below[entry.mode.index()]
            } else {
                Modes::default()
            };
            if !entry.switch.pops {
                more.insert(entry.mode.0);
            }
            has_grown |= grow(&mut below[pushed], more);
        }
    }
    below
}

fn grow(modes: &mut Modes, more: Modes) -> bool {
    std::mem::replace(modes, modes.or(more)) != *modes
}

fn after(token: &Token, before: Modes, below: &[Modes]) -> Modes {
    let mut modes = Modes::default();
    for entry in token
        .modes
        .iter()
        .filter(|entry| before.contains(entry.mode.0))
    {
        match entry.switch.pushes {
            None if entry.switch.pops => modes = modes.or(below[entry.mode.index()]),
            pushed => modes.insert(pushed.unwrap_or(entry.mode).0),
        }
    }
    modes
}

/// Follows the modes that the lexer may be in through all rules, until nothing changes. Callers are not told
/// apart, so it finds too many modes, and never warns in vain.
pub fn warn_of_modes(Checked { grammar, .. }: &Checked<'_>, report: &mut Report) {
    let switches = |token: &&Token| {
        token
            .modes
            .iter()
            .any(|entry| entry.switch != Default::default())
    };
    if grammar.modes.len() == 1 {
        return;
    }
    let (bnf, below) = (&grammar.written, modes_below(grammar));
    let (mut entries, mut exits) = (
        vec![Modes::default(); bnf.len()],
        vec![Modes::default(); bnf.len()],
    );
    grammar
        .starts
        .iter()
        .for_each(|&start| entries[start].insert(ModeId::MAIN.0));
    let skipped: Vec<&Token> = grammar
        .tokens
        .iter()
        .filter(|token| token.is_skip)
        .filter(switches)
        .collect();
    let (mut has_grown, mut unscannable) = (true, Vec::new());
    while std::mem::take(&mut has_grown) {
        unscannable.clear();
        for (id, nonterminal) in with_ids(bnf) {
            for production in &nonterminal.productions {
                let mut modes = entries[id];
                for symbol in &production.symbols {
                    match symbol {
                        Symbol::Token(token) => {
                            while skipped.iter().any(|skip| {
                                let more = after(skip, modes, &below);
                                grow(&mut modes, more)
                            }) {}
                            let next = after(&grammar.tokens[*token], modes, &below);
                            let place = production
                                .origin
                                .as_ref()
                                .unwrap_or(&nonterminal.origin)
                                .place;
                            unscannable.extend(
                                (next.is_empty() && !modes.is_empty())
                                    .then_some((*token, modes, place)),
                            );
                            modes = next;
                        }
                        Symbol::Call(call) if !modes.is_empty() => {
                            has_grown |= grow(&mut entries[call.callee], modes);
                            modes = exits[call.callee];
                        }
                        _ => {}
                    }
                }
                has_grown |= grow(&mut exits[id], modes);
            }
        }
    }
    for (token, modes, place) in unscannable {
        let (text, mode) = (
            grammar.token_text(token),
            members(modes)
                .next()
                .map_or("", |mode| &grammar.modes[mode.index()]),
        );
        report.warn(place, format!("`{text}` cannot be scanned here, where the lexer is in the mode `{mode}`: add it, as in `mode {mode} {{ {text}; }}`"));
    }
}

/// Warns of `>>` where one `>` can close something right after another.
pub fn warn_of_joined_closers(
    Checked {
        grammar, analysis, ..
    }: &Checked<'_>,
    report: &mut Report,
) {
    let find = |text: &[u8]| {
        grammar
            .tokens
            .iter()
            .position(|token| token.literal() == Some(text))
            .map(TokenId)
    };
    for token in grammar
        .tokens
        .iter()
        .filter(|token| !token.is_restricted() && !token.attributes.allows_unused)
    {
        let Some(&[first @ (b'>' | b']' | b')' | b'}'), second]) = token.literal() else {
            continue;
        };
        let Some(closer) = find(&[first]).filter(|_| {
            first == second && grammar.modes.len() == 1 && grammar.input.external.is_none()
        }) else {
            continue;
        };
        let closes = |production: &Production| {
            let mut symbols = production
                .symbols
                .iter()
                .rev()
                .filter(|symbol| !matches!(symbol, Symbol::Step(_)));
            matches!(symbols.next(), Some(Symbol::Token(last)) if *last == closer)
                && symbols.next().is_some()
        };
        if grammar
            .written
            .iter()
            .flat_map(|it| &it.productions)
            .any(closes)
            && analysis
                .sets
                .after_token(&analysis.bnf, closer)
                .contains(closer)
        {
            let (both, one) = (token.text(), grammar.token_text(closer));
            report.warn(token.place, format!("{one} can follow {one}, and without a blank between them they are scanned as {both}: write `#[contextual] {both};`"));
        }
    }
}
