//! Reads a text as far as some sentence starts with it.
//!
//! The lexer asks the recognizer which contextual tokens exist. Where a word is tried both as a keyword
//! and as a name, the reader goes on with one chart for each sequence of tokens. Whether a word is tried
//! both ways depends on whether the grammar needs `#[lookahead(*)]`, or on the rule in which the two
//! tokens part ways, and the oracle cannot always tell. Such a place is a doubt: the text is read once for
//! each way of settling its doubts, and the parser has to agree with one of these readings.

use super::cfg::{Cfg, Set, Symbol};
use super::derivations::Derivations;
use super::earley::Chart;
use super::lexer::{Found, Lexeme, Lexer};
use super::meaning::Meaning;
use crate::model::{Alternative, Condition, Item, Lookahead, Model, RuleId, TokenId};
use std::ops::Range;
use std::rc::Rc;

/// Past either limit, the oracle gives no answer.
const MOST_READINGS: usize = 16;
const MOST_CHARTS: usize = 32;

pub struct Oracle<'a> {
    pub model: &'a Model,
    pub cfg: Cfg,
    open_lookahead: Need,
}

/// Whether a grammar needs `#[lookahead(*)]`.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    No,
    /// It has the attribute, but two tokens or another attribute may settle all that it applies to.
    Perhaps,
    Yes,
}

impl Need {
    fn of(model: &Model) -> Need {
        let is_open = |rule| model.requests_of(rule).lookahead == Some(Lookahead::Open);
        if !(0..model.rules.len()).any(is_open) {
            return Need::No;
        }
        let cfg = Cfg::as_written(model);
        let rewritten = cfg.reached_from(cfg.left_recursive());
        let is_greedy = |item: &Item| matches!(item, Item::Repeat(repeat) if repeat.is_greedy);
        let has_no_other_way = |nonterminal: &usize| {
            let rule = cfg.nonterminals[*nonterminal].rule;
            let requests = model.requests_of(rule);
            let alternatives = &model.rules[rule].alternatives;
            let is_plain = |alternative: &Alternative| {
                alternative.operator.is_none() && !alternative.items().into_iter().any(is_greedy)
            };
            is_open(rule)
                && shares_two_tokens(&cfg, *nonterminal)
                && !rewritten.contains(nonterminal)
                && !requests.left_factor
                && !requests.greedy
                && alternatives.iter().all(is_plain)
        };
        let has_greedy_alternative = model
            .alternatives()
            .iter()
            .any(|alternative| alternative.is_greedy);
        if !has_greedy_alternative && cfg.conflicts().iter().any(has_no_other_way) {
            Need::Yes
        } else {
            Need::Perhaps
        }
    }
}

/// Whether two productions of a nonterminal can start with the same two tokens, as far as that shows
/// in their first two symbols.
fn shares_two_tokens(cfg: &Cfg, nonterminal: usize) -> bool {
    let sets = cfg.sets();
    let mut starts: Vec<Vec<Symbol>> = Vec::new();
    for production in &cfg.nonterminals[nonterminal].productions {
        let reading = production.symbols.iter().filter(|symbol| symbol.reads());
        let start: Vec<Symbol> = reading.take(2).cloned().collect();
        if starts.contains(&start) {
            return true;
        }
        if start.len() == 2
            && start
                .chunks(1)
                .all(|symbol| !sets.first_of(symbol).is_empty())
        {
            starts.push(start);
        }
    }
    false
}

/// How the end of a text is read.
#[derive(Clone, Copy, PartialEq)]
pub enum Until {
    /// The input ends there, and so do its open lines and blocks.
    EndOfInput,
    /// More is to be typed there.
    Cursor,
}

/// One way to read a text, up to the first place at which the parser can take no token.
#[derive(Clone)]
pub struct Reading<'a> {
    model: &'a Model,
    /// A chart for each sequence of tokens that the text can be, the preferred one first.
    charts: Rc<Vec<Chart<'a>>>,
    /// The span of each token.
    pub spans: Vec<Range<usize>>,
    /// The charts before each token.
    earlier: Vec<Rc<Vec<Chart<'a>>>>,
    /// The lexer right after the last token.
    pub after_last_token: Lexer<'a>,
    /// The lexer at `found`.
    pub lexer: Lexer<'a>,
    /// What the parser could not take.
    pub found: Found,
    /// The state that [`Condition::SwitchIsOn`] reads.
    pub is_switch_on: bool,
    /// Whether the parser has been in a rule with `#[lookahead]`, whose decision may still be open.
    may_be_undecided: bool,
    /// Whether the parser has been in a rule with `#[left_factor]`, which puts actions off.
    may_delay_actions: bool,
    /// Whether the switch has been flipped by an action that may not have run yet.
    may_see_old_state: bool,
}

/// Why the oracle cannot say how a text is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unknown {
    /// A condition reads the state at a time when an earlier action may not have run.
    OldState,
    TooManyReadings,
}

impl<'a> Oracle<'a> {
    pub fn new(model: &'a Model) -> Self {
        Oracle {
            model,
            cfg: Cfg::as_parsed(model),
            open_lookahead: Need::of(model),
        }
    }

    /// The readings of a text from its start. There is one unless the text has doubts.
    pub fn read(&'a self, text: &'a [u8], until: Until) -> Result<Vec<Reading<'a>>, Unknown> {
        self.read_from(Lexer::new(self.model, text), false, until)
    }

    /// The readings of the next item of a stream, after any of the readings of the item before.
    pub fn read_after<'r>(
        &'a self,
        previous: impl IntoIterator<Item = &'r Reading<'a>>,
    ) -> Result<Vec<Reading<'a>>, Unknown>
    where
        'a: 'r,
    {
        let mut readings = Vec::new();
        for item in previous {
            let lexer = item.after_last_token.clone();
            readings.extend(self.read_from(lexer, item.is_switch_on, Until::EndOfInput)?);
        }
        if readings.len() > MOST_READINGS {
            return Err(Unknown::TooManyReadings);
        }
        Ok(readings)
    }

    fn read_from(
        &'a self,
        lexer: Lexer<'a>,
        is_switch_on: bool,
        until: Until,
    ) -> Result<Vec<Reading<'a>>, Unknown> {
        let mut unfinished = vec![Reading {
            model: self.model,
            charts: Rc::new(vec![Chart::new(&self.cfg)]),
            spans: Vec::new(),
            earlier: Vec::new(),
            after_last_token: lexer.clone(),
            lexer,
            found: Found::End,
            is_switch_on,
            may_be_undecided: false,
            may_delay_actions: false,
            may_see_old_state: false,
        }];
        let mut finished = Vec::new();
        while let Some(mut reading) = unfinished.pop() {
            let choices = reading.next_choices(until, self.open_lookahead)?;
            if choices.is_empty() {
                finished.push(reading);
                continue;
            }
            for tokens in choices {
                unfinished.push(reading.after(&tokens)?);
            }
            if unfinished.len() + finished.len() > MOST_READINGS {
                return Err(Unknown::TooManyReadings);
            }
        }
        Ok(finished)
    }

    /// The tokens of `Token::scan` up to its first error, and what it has found there. With no parser
    /// and no state, only a condition on the token's text can rule a token out.
    pub fn scan(&self, text: &[u8]) -> (Vec<Lexeme>, Found) {
        let mut lexer = Lexer::new(self.model, text);
        let mut lexemes = Vec::new();
        let mut exists = |id: TokenId, text: &[u8]| {
            self.model.tokens[id].condition != Some(Condition::OddLength) || text.len() % 2 == 1
        };
        loop {
            match lexer.peek(&mut exists) {
                Found::Tokens { candidates, end } => {
                    let token = candidates[0];
                    let span = lexer.offset..end;
                    lexemes.push(Lexeme { token, span });
                    lexer.take(token, end);
                }
                found => return (lexemes, found),
            }
        }
    }
}

impl<'a> Reading<'a> {
    fn can_take(&self, token: TokenId) -> bool {
        self.charts.iter().any(|chart| chart.can_take(token))
    }

    /// Whether the parser could have taken `token` after the tokens that end at or before `offset`.
    pub fn could_take_at(&self, offset: usize, token: TokenId) -> bool {
        let count = self.spans.partition_point(|span| span.end <= offset);
        let charts = self.earlier.get(count).unwrap_or(&self.charts);
        charts.iter().any(|chart| chart.can_take(token))
    }

    /// Whether the tokens so far are a sentence.
    pub fn can_end(&self) -> bool {
        self.can_take(self.model.tokens.len())
    }

    /// Whether the whole text is a sentence.
    pub fn is_accepted(&self) -> bool {
        self.found == Found::End && self.can_end()
    }

    /// The offset after the last token that has text, which is where a prefix ends.
    pub fn end_of_text(&self) -> usize {
        let last = self.spans.iter().rfind(|span| !span.is_empty());
        last.map_or(self.after_last_token.offset, |span| span.end)
    }

    /// The reading as a prefix has it: a closing NEWLINE or DEDENT without text stands at its end.
    pub fn as_prefix(&self) -> Reading<'a> {
        let end = self.end_of_text();
        let mut prefix = self.clone();
        for span in prefix.spans.iter_mut().filter(|span| span.start > end) {
            *span = end..end;
        }
        prefix
    }

    /// The tokens that could have stood at `found`.
    pub fn expected(&self) -> Set {
        let all = self.charts.iter().flat_map(Chart::expected);
        all.filter(|&token| self.lexer.allows(token)).collect()
    }

    /// The meanings that the parser may give the tokens so far, or none if there are too many to list.
    ///
    /// Where two sequences of tokens are sentences, the manual prefers both the keyword and the earlier
    /// alternative, and does not say which of the two counts first.
    pub fn meanings(&self) -> Option<Vec<Meaning>> {
        let mut meanings = Vec::new();
        for chart in self.charts.iter() {
            let Some(derivations) = Derivations::of(chart) else {
                continue;
            };
            if derivations.may_lack_winner {
                return None;
            }
            let mut lexemes = Vec::new();
            for (&token, span) in chart.tokens().iter().zip(&self.spans) {
                let span = span.clone();
                lexemes.push(Lexeme { token, span });
            }
            meanings.extend(derivations.meanings(self.model, &lexemes, self.lexer.text));
        }
        Some(meanings)
    }

    /// Sets `found` to the next token. Gives each list of tokens that the parser may try it as, which is
    /// more than one list at a doubt, and none if the reading ends here.
    fn next_choices(
        &mut self,
        until: Until,
        open_lookahead: Need,
    ) -> Result<Vec<Vec<TokenId>>, Unknown> {
        let model = self.model;
        let active: Vec<RuleId> = self.charts.iter().flat_map(Chart::active_rules).collect();
        let looks_ahead = |rule: &RuleId| model.requests_of(*rule).lookahead.is_some();
        self.may_be_undecided |= active.iter().any(looks_ahead);
        self.may_delay_actions |= active
            .iter()
            .any(|&rule| model.requests_of(rule).left_factor);

        self.found = self.peek()?;
        let Found::Tokens { candidates, .. } = &self.found else {
            return Ok(Vec::new());
        };
        let is_at_cursor = until == Until::Cursor && self.lexer.offset == self.lexer.text.len();
        if is_at_cursor || !self.can_take(candidates[0]) {
            return Ok(Vec::new());
        }
        let rivals = self.rivals(candidates);
        let preferred = vec![candidates[0]];
        let may_try_all = self.may_be_undecided || open_lookahead != Need::No;
        if rivals == preferred || !may_try_all {
            return Ok(vec![preferred]);
        }
        let tries_both = open_lookahead == Need::Yes || active.iter().all(looks_ahead);
        if tries_both && self.is_keyword_and_name(&rivals) {
            return Ok(vec![rivals]);
        }
        Ok(vec![preferred, rivals])
    }

    fn peek(&mut self) -> Result<Found, Unknown> {
        let mut lexer = self.lexer.clone();
        let mut has_read_state = false;
        let found = lexer.peek(&mut |id, text| {
            let token = &self.model.tokens[id];
            has_read_state |= token.condition == Some(Condition::SwitchIsOn);
            let holds = match token.condition {
                Some(Condition::OddLength) => text.len() % 2 == 1,
                Some(Condition::SwitchIsOn) => self.is_switch_on,
                None => true,
            };
            holds && (!token.is_contextual || self.can_take(id))
        });
        if has_read_state && self.may_see_old_state {
            return Err(Unknown::OldState);
        }
        self.lexer = lexer;
        Ok(found)
    }

    /// The candidates that the parser can take, up to the first that exists without the parser's say.
    /// Those that lead to another mode than the first are left out.
    fn rivals(&self, candidates: &[TokenId]) -> Vec<TokenId> {
        let mut rivals = Vec::new();
        let switch = |token: TokenId| {
            (
                self.model.tokens[token].pops,
                self.model.tokens[token].pushes,
            )
        };
        for &candidate in candidates {
            if self.can_take(candidate) && switch(candidate) == switch(candidates[0]) {
                rivals.push(candidate);
            }
            if !self.model.tokens[candidate].is_contextual {
                break;
            }
        }
        rivals
    }

    fn is_keyword_and_name(&self, rivals: &[TokenId]) -> bool {
        let [keyword, name] = *rivals else {
            return false;
        };
        let is_word = |text: &str| text.chars().all(char::is_alphanumeric);
        self.model.tokens[keyword].literal().is_some_and(is_word)
            && self.model.tokens[name].pattern().is_some()
    }

    /// The reading after `found` has been tried as each of `tokens`.
    fn after(&self, tokens: &[TokenId]) -> Result<Reading<'a>, Unknown> {
        let Found::Tokens { end, .. } = self.found else {
            unreachable!("only a token has choices")
        };
        let first = &self.model.tokens[tokens[0]];

        let mut charts = Vec::new();
        for chart in self.charts.iter() {
            charts.extend(tokens.iter().filter_map(|&token| chart.after(token)));
        }
        if charts.len() > MOST_CHARTS {
            return Err(Unknown::TooManyReadings);
        }
        let mut next = self.clone();
        next.charts = Rc::new(charts);
        next.earlier.push(Rc::clone(&self.charts));
        next.spans.push(self.lexer.span_in_tree(tokens[0], end));
        next.lexer.take(tokens[0], end);
        next.after_last_token = next.lexer.clone();
        if first.flips_switch {
            next.is_switch_on = !self.is_switch_on;
            next.may_see_old_state = self.may_be_undecided || self.may_delay_actions;
        }
        Ok(next)
    }
}
