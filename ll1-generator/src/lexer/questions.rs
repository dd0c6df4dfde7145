//! Lets the scanner ask the `#[when]` conditions that depend on nothing but a token's text.
//!
//! Such a condition needs neither the parser nor an action, so every tool can evaluate it. The
//! scanner does so as soon as it has a match, and goes on with the candidates that are left. This
//! module lists what is left after each answer. With a conditional `TYPE` beside `NAME`, the
//! ambiguous token for both has one question: it becomes `TYPE` if the condition holds, and else `NAME`.

use super::Lexer;
use super::spellings::spell_as_condition_does;
use crate::grammar::{Token, TokenId};
use crate::ids::with_ids;

/// Each contextual candidate with a condition doubles the lists that can be left of one text.
/// Past so many for one text, the further conditions are treated as if they read a state.
const MOST_CONTEXTUAL_QUESTIONS: usize = 8;

/// The condition of one candidate of an ambiguous token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Question {
    pub ambiguous: TokenId,
    pub candidate: TokenId,
    /// The token that is left if the condition holds.
    pub if_true: TokenId,
    /// The token that is left if it does not, unless no candidate is.
    pub if_false: Option<TokenId>,
}

impl Lexer {
    /// Makes the scanner ask the condition of each token for which `can_ask` is true.
    pub fn add_questions(&mut self, tokens: &[Token], can_ask: &dyn Fn(&Token) -> bool) {
        for (id, token) in with_ids(tokens) {
            if token.condition().is_some() && can_ask(token) {
                self.asked.push(id);
            }
        }
        if self.asked.is_empty() {
            return;
        }
        let lists = self.candidates.lists.clone();
        for list in &lists {
            let is_doubling = |id: &TokenId| tokens[*id].is_contextual() && self.asked.contains(id);
            let surplus: Vec<TokenId> = list
                .iter()
                .copied()
                .filter(is_doubling)
                .skip(MOST_CONTEXTUAL_QUESTIONS)
                .collect();
            self.asked.retain(|id| !surplus.contains(id));
        }
        for id in self.asked.clone() {
            spell_as_condition_does(self, id, &tokens[id]);
        }
        // Each entry is a list of candidates, and how many of them have been dealt with.
        let mut work: Vec<(Vec<TokenId>, usize)> =
            lists.into_iter().map(|list| (list, 0)).collect();
        while let Some((list, done)) = work.pop() {
            let Some(index) = (done..list.len()).find(|&index| self.asked.contains(&list[index]))
            else {
                continue;
            };
            let candidate = list[index];
            let mut if_false = list.clone();
            if_false.remove(index);
            // A candidate that is sure to exist beats all those after it.
            let is_sure = !tokens[candidate].is_contextual();
            let if_true = if is_sure { &list[..=index] } else { &list[..] };
            let question = Question {
                ambiguous: self.candidates.ambiguous(&list),
                candidate,
                if_true: if is_sure && index == 0 {
                    candidate
                } else {
                    self.candidates.ambiguous(if_true)
                },
                if_false: self.candidates.token(&if_false, tokens),
            };
            self.questions.push(question);
            work.push((if_true.to_vec(), index + 1));
            work.push((if_false, index));
        }
        self.questions.sort_unstable();
        self.questions.dedup();
    }

    /// Whether the tools have to guess the condition of `token`, since only the typed parser can evaluate it.
    pub fn is_guessed(&self, token: TokenId, tokens: &[Token]) -> bool {
        tokens[token].condition().is_some() && !self.asked.contains(&token)
    }
}

#[cfg(test)]
mod tests {
    use crate::Options;

    fn question_count(tokens: &str) -> usize {
        let source =
            format!(r#"mod g; token NAME = r"[a-z]+"; {tokens} pub s = NAME "!" | A "?" | B ";";"#);
        let (loaded, _) = crate::load(source.parse().unwrap(), Options::default(), &["A", "B"]);
        loaded.unwrap().tables.lexicon.questions.len()
    }

    #[test]
    fn a_sure_answer_ends_the_questions() {
        let tokens =
            r#"#[when(a(@text))] token A = r"[a-z]+"; #[when(b(@text))] token B = r"[a-z]+";"#;
        assert_eq!(question_count(tokens), 2);
        assert_eq!(
            question_count(&tokens.replace("#[when", "#[contextual] #[when")),
            3
        );
    }
}
