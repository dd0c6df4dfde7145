//! Scans the input into leaves, for a parser that runs no action.
//!
//! It is compiled for each grammar, with the automaton inside. Where the parser has no say in the tokens, they
//! are scanned in batches, which keeps the scanner's state in registers and makes looking ahead cheap.

use super::stream::Stream;
use super::too_large;
use crate::parsing::table_parser::{self, Feed};
use crate::parsing::{Backend, recognizer};
use alloc::vec::Vec;
use core::marker::PhantomData;
use ll1_format::{Address, Input, Lexeme, ModeId, Op, Tables, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::parsing::{
    Engine, Forbidden, Listed, Predictor, Refusal, Scanned, UNKNOWN_CONDITIONS, explain,
    too_deep_error,
};
use ll1_runtime::scanning::{
    Automaton, InContext, Leaf, Linked, Place, Role, Scanner, push_sparingly,
};

/// How many tokens are scanned at a time.
const BATCH: usize = 512;

/// Gives a recognizer its tokens, and keeps their leaves for a tree or a repair.
pub(crate) struct Reader<'a, B> {
    front: Front<'a, B>,
    /// The index in the batch after that of the last token given.
    next: usize,
    /// How many tokens have come before the batch.
    batch_start: usize,
    predictor: Predictor<'a>,
    keeps_leaves: bool,
}

/// All that has been scanned. The last leaf is a token.
struct Front<'a, B> {
    stream: Stream<'a>,
    /// The last few tokens, each with the index of its leaf.
    batch: Vec<(u32, TokenId)>,
    /// The last token, and where it starts.
    lexeme: Lexeme,
    place: Place,
    backend: PhantomData<B>,
}

/// Adds the leaf of the `token` at `place`, and gives its index.
#[inline(always)]
fn keep<B: Backend>(
    scanner: &Scanner<'_>,
    leaves: &mut Vec<Leaf>,
    place: Place,
    token: TokenId,
) -> u32 {
    let mode = if B::known(scanner.tables).lexicon.has_modes() {
        scanner.mode(place)
    } else {
        ModeId::MAIN
    };
    push_sparingly(leaves, Leaf::new(place.offset, token, Role::Token, mode));
    leaves.len() as u32 - 1
}

impl<'a, B: Backend> Front<'a, B> {
    #[inline(always)]
    fn tables(&self) -> &'a Tables {
        B::known(self.stream.scanner.tables)
    }

    #[inline(always)]
    fn scan(&mut self, automaton: &mut impl Automaton) {
        let Stream {
            scanner, leaves, ..
        } = &mut self.stream;
        scanner.pass(automaton, &mut self.place, self.lexeme);
        self.lexeme = scanner.next_token(automaton, &mut self.place, Some(leaves));
    }

    fn keep(&mut self) -> u32 {
        keep::<B>(
            &self.stream.scanner,
            &mut self.stream.leaves,
            self.place,
            self.lexeme.0,
        )
    }

    /// Adds to the batch. The end of the input and what is no token repeat.
    #[inline(never)]
    fn scan_batch(&mut self) {
        let end = self.tables().end();
        let is_last = |token: TokenId| token == end || token == TokenId::UNKNOWN;
        if is_last(self.lexeme.0) {
            return self
                .batch
                .push((self.stream.leaves.len() as u32 - 1, self.lexeme.0));
        }
        let scanner = &mut self.stream.scanner;
        let leaves = &mut self.stream.leaves;
        let automaton = &mut B::automaton(false);
        let mut place = self.place;
        let mut lexeme = self.lexeme;
        let scanned = self.batch.len();
        // A short text has few tokens, and is not worth clearing much room for.
        self.batch.resize(
            scanned + BATCH.min((scanner.input.bytes.len() - lexeme.1) / 2 + 2),
            (0, TokenId::UNKNOWN),
        );
        let mut room = self.batch[scanned..].iter_mut();
        for entry in room.by_ref() {
            scanner.pass(automaton, &mut place, lexeme);
            lexeme = scanner.next_token(automaton, &mut place, Some(leaves));
            *entry = (keep::<B>(scanner, leaves, place, lexeme.0), lexeme.0);
            if is_last(lexeme.0) {
                break;
            }
        }
        let unused = room.len();
        self.batch.truncate(self.batch.len() - unused);
        self.place = place;
        self.lexeme = lexeme;
    }

    /// The token at `index` in the batch, and that index.
    #[inline(always)]
    fn token_at(&mut self, index: usize) -> (TokenId, usize) {
        while index >= self.batch.len() {
            self.scan_batch();
        }
        (self.batch[index].1, index)
    }
}

/// The error that an entry function gives for `input`, as far as that depends on no Rust code.
pub fn first_error(tables: &Tables, entry: Address, input: Input<'_>) -> Option<RawError> {
    if too_large(input.bytes).is_some() {
        return explain(tables, entry, input);
    }
    let mut reader = Reader::<Linked>::new(tables, input, false);
    let refusal = table_parser::run(&tables.program, entry, &mut reader, &mut ()).err()?;
    let offset = reader.offset();
    let error = if let Some(error) = reader.predictor.engine.limit_error(offset) {
        error
    } else if refusal == Refusal::TooDeep {
        too_deep_error(tables, offset, explain(tables, entry, input))
    } else {
        explain(tables, entry, input).unwrap_or_else(|| RawError::unexplained(offset))
    };
    Some(error.locate(input.bytes))
}

impl<'a, B: Backend> Reader<'a, B> {
    /// Where the last token that was given starts.
    fn offset(&self) -> usize {
        match self.front.batch[..self.next].last() {
            Some(&(leaf, _)) => self.front.stream.leaves[leaf as usize].start as usize,
            None => self.front.place.offset,
        }
    }

    /// Unless it `keeps_leaves`, it needs no more memory for a longer input, and `finish` starts over.
    pub fn new(tables: &'a Tables, input: Input<'a>, keeps_leaves: bool) -> Self {
        let size = if keeps_leaves { input.bytes.len() } else { 0 };
        let mut stream = Stream::new(tables, input, size);
        stream.pass_preamble();
        let place = stream.first.place;
        let front = Front {
            stream,
            batch: Vec::new(),
            lexeme: (TokenId::UNDECIDED, place.offset),
            place,
            backend: PhantomData,
        };
        Reader {
            front,
            next: 0,
            batch_start: 0,
            predictor: Predictor::new(tables),
            keeps_leaves,
        }
    }

    /// The reader that has met an error, unless the input is a sentence.
    #[inline(never)]
    pub fn check(
        tables: &'a Tables,
        entry: Address,
        input: Input<'a>,
        keeps_leaves: bool,
    ) -> Option<Self> {
        let (is_sentence, reader, ()) = recognizer::run::<B, _, _>(tables, entry, || {
            (Reader::new(tables, input, keeps_leaves), ())
        });
        (!is_sentence).then_some(reader)
    }

    /// The leaves of an input that has turned out to be a sentence.
    pub fn into_leaves(self) -> Vec<Leaf> {
        self.front.stream.leaves
    }

    /// Scans what is left, for a repair. What the parser has said of tokens may not hold after an edit.
    #[inline(never)]
    pub fn finish(self) -> Stream<'a> {
        let tables = self.front.tables();
        let lexicon = &tables.lexicon;
        let input = self.front.stream.scanner.input;
        let mut front = if self.keeps_leaves && lexicon.candidates.is_empty() {
            self.front
        } else {
            Reader::new(tables, input, true).front
        };
        while lexicon.has_fixed_boundaries
            && ![tables.end(), TokenId::UNKNOWN].contains(&front.lexeme.0)
        {
            front.batch.clear();
            front.scan_batch();
        }
        let blind = &mut B::automaton(true);
        while !(front.place.offset == input.bytes.len()
            && [tables.end(), TokenId::UNKNOWN].contains(&front.lexeme.0))
        {
            if lexicon.has_fixed_boundaries {
                front.scan(blind);
            } else {
                front.scan(&mut InContext {
                    blind,
                    exists: &mut |_, _| false,
                });
            }
            front.keep();
        }
        let mut stream = front.stream;
        stream.prepare_for_edits();
        stream.accepts =
            |tables, entry, input| Reader::<B>::check(tables, entry, input, false).is_none();
        stream
    }

    /// Lets `ask` read ahead in the batch, from the last token given.
    fn listed<T>(
        &mut self,
        ask: impl FnOnce(
            &mut Predictor,
            &mut Listed<&mut dyn FnMut(&mut Engine, usize) -> (TokenId, usize)>,
        ) -> T,
    ) -> T {
        let next = self.next - 1;
        let progress = self.batch_start + next;
        ask(
            &mut self.predictor,
            &mut Listed {
                next,
                token_from: &mut |_, index| self.front.token_at(index),
                progress,
            },
        )
    }

    /// What the ambiguous token that has just been given is.
    #[inline(never)]
    fn settle(&mut self, at: Address) -> TokenId {
        let (leaf, token) = self.front.batch[self.next - 1];
        let token = self.listed(|predictor, listed| predictor.settle_listed(at, token, listed));
        self.front.stream.leaves[leaf as usize].token = token;
        self.front.batch[self.next - 1] = (leaf, token);
        token
    }

    /// The next token, where the parser has a say in where it starts and ends.
    #[inline(never)]
    fn next_in_context(&mut self, at: Address) -> (u32, TokenId) {
        self.make_room();
        let front = &mut self.front;
        front.scan(&mut B::automaton(false));
        if front.tables().is_ambiguous(front.lexeme.0) {
            let Stream {
                scanner, leaves, ..
            } = &mut front.stream;
            let text = &mut Scanned::without_conditions(scanner, front.place, front.lexeme);
            front.lexeme = self
                .predictor
                .settle(at, text, UNKNOWN_CONDITIONS, Some(leaves));
            front.place = text.place;
        }
        (front.keep(), front.lexeme.0)
    }

    #[inline(never)]
    fn first_of_batch(&mut self) -> (u32, TokenId) {
        self.make_room();
        self.batch_start += self.front.batch.len();
        self.front.batch.clear();
        self.front.scan_batch();
        self.next = 0;
        self.front.batch[0]
    }

    fn make_room(&mut self) {
        if !self.keeps_leaves {
            self.front.stream.leaves.truncate(1);
        }
    }
}

impl<'a, B: Backend> Feed<'a> for Reader<'a, B> {
    #[inline(always)]
    fn next(&mut self, at: Address) -> (u32, TokenId) {
        if !self.front.tables().lexicon.has_fixed_boundaries {
            return self.next_in_context(at);
        }
        let (leaf, token) = self
            .front
            .batch
            .get(self.next)
            .copied()
            .unwrap_or_else(|| self.first_of_batch());
        self.next += 1;
        (
            leaf,
            if self.front.tables().program.needs_predictor
                && self.front.tables().is_ambiguous(token)
            {
                self.settle(at)
            } else {
                token
            },
        )
    }

    #[inline(always)]
    fn nth(&mut self, distance: usize) -> TokenId {
        if !self.front.tables().lexicon.has_fixed_boundaries
            || self.front.tables().program.needs_predictor && self.predictor.has_script()
        {
            return TokenId::UNKNOWN;
        }
        self.front.token_at(self.next - 1 + distance).0
    }

    #[inline(never)]
    fn decide(&mut self, look: Op, forbidden: Forbidden) -> Option<Op> {
        if self.front.tables().lexicon.has_fixed_boundaries {
            return self.listed(|predictor, listed| predictor.decide(look, forbidden, listed));
        }
        let Front {
            stream,
            place,
            lexeme,
            ..
        } = &mut self.front;
        self.predictor.decide(
            look,
            forbidden,
            &mut Scanned::without_conditions(&mut stream.scanner, *place, *lexeme),
        )
    }

    #[inline(always)]
    fn predictor(&mut self) -> Option<&mut Predictor<'a>> {
        self.front
            .tables()
            .program
            .needs_predictor
            .then_some(&mut self.predictor)
    }
}
