//! Writes tokens as text, for repairs and samples.

use crate::spelling::Spell;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{Duty, Input, ModeId, Tables, TokenId};
use ll1_runtime::Span;
use ll1_runtime::input::text::is_line_break;
use ll1_runtime::scanning::{Automaton, InContext, Leaf, Linked, Role, Scanner, breaks_line};

/// Appends tokens to a text, with a separator wherever two would run together.
pub(crate) struct Writer<'a> {
    pub tables: &'a Tables,
    pub text: Vec<u8>,
    /// The last token in `text`, which reaches to its end.
    pub last: Option<Leaf>,
    pub line_break: &'static [u8],
    /// All leaves of `text`, in a grammar with `indentation`.
    leaves: Vec<Leaf>,
}

/// On which sides a token usually has no blank, as in print.
#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    pub is_tight_before: bool,
    pub is_tight_after: bool,
}

impl Spacing {
    pub fn of(tables: &Tables, token: TokenId) -> Spacing {
        let (is_tight_before, is_tight_after) =
            match (tables.recovery.duty(token), tables.literal(token)) {
                (_, Some("." | "::")) => (true, true),
                (_, Some("," | ";" | ":")) | (Duty::Closer, _) => (true, false),
                (Duty::Opener, _) => (false, true),
                _ => (false, false),
            };
        Spacing {
            is_tight_before,
            is_tight_after,
        }
    }
}

/// New text for a part of what has been written.
pub(crate) struct Patch {
    pub span: Span,
    pub text: Vec<u8>,
    /// Whether it belongs to the edit after it, and not to the one before.
    pub is_early: bool,
}

/// The lines of a block among which the second and third of its own are looked for.
const MOST_COMPARED: usize = 100;

struct Line {
    blanks: Span,
    /// The count of blocks around it, and whether it is the first line of one.
    depth: usize,
    opens: bool,
}

impl<'a> Writer<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Writer {
            tables,
            text: Vec::new(),
            last: None,
            line_break: b"\n",
            leaves: Vec::new(),
        }
    }

    pub fn push(&mut self, token: TokenId, mode: ModeId, text: &[u8]) {
        let text = if text == b"\n" && self.tables.lexicon.is_layout(token) {
            self.line_break
        } else {
            text
        };
        if !text.is_empty() {
            self.break_last_line();
            self.separate(token, mode, text);
        }
        self.append(token, mode, text);
    }

    /// Appends a token where it stood before it was mended.
    pub fn push_mended(&mut self, token: TokenId, mode: ModeId, text: &[u8]) {
        self.keep_apart(token, mode, text, false);
        self.append(token, mode, text);
    }

    fn append(&mut self, token: TokenId, mode: ModeId, text: &[u8]) {
        let leaf = Leaf::new(
            self.text.len(),
            token,
            if self.tables.lexicon.is_skip(token) {
                Role::Skipped
            } else {
                Role::Token
            },
            mode,
        );
        self.last = if text.is_empty() {
            self.last
        } else {
            Some(leaf)
        };
        self.leaves
            .extend(self.tables.lexicon.indentation.map(|_| leaf));
        self.text.extend_from_slice(text);
    }

    /// Starts a line with `blanks`, if line breaks are skipped in `mode`.
    pub fn start_line(&mut self, mode: ModeId, blanks: &[u8]) {
        let text = [self.line_break, blanks].concat();
        let (mut scanner, mut at) = (Scanner::new(self.tables, Input::from_bytes(&text)), 0);
        while at < text.len() {
            let (token, end) = scanner.scan(at, mode);
            if !self.tables.lexicon.is_skip(token) {
                return;
            }
            at = end;
        }
        self.text.extend_from_slice(&text);
        self.last = None;
    }

    /// Appends `leaves` of `original`, the last of which reaches to `end`.
    pub fn copy(&mut self, original: &[u8], leaves: &[Leaf], end: usize) {
        let Some(first) = leaves.first() else { return };
        let length = self.text.len() as u32;
        let moved = |leaf: &Leaf| Leaf {
            start: length + (leaf.start - first.start),
            ..*leaf
        };
        self.last = leaves
            .iter()
            .rfind(|leaf| (leaf.start as usize) < end)
            .map(moved)
            .or(self.last);
        if self.tables.lexicon.indentation.is_some() {
            self.leaves.extend(leaves.iter().map(moved));
        }
        self.text
            .extend_from_slice(&original[first.start as usize..end]);
    }

    /// The NEWLINE at the end of the input is empty, and needs its line break once more comes.
    fn break_last_line(&mut self) {
        let Some(indentation) = self.tables.lexicon.indentation else {
            return;
        };
        let mut at_end = self
            .leaves
            .iter()
            .rev()
            .take_while(|leaf| leaf.start as usize == self.text.len());
        if at_end.any(|leaf| leaf.token == indentation.newline)
            && !self.text.last().is_some_and(|&byte| is_line_break(byte))
        {
            self.last = Some(Leaf::new(
                self.text.len(),
                indentation.newline,
                Role::Skipped,
                ModeId::MAIN,
            ));
            self.leaves.extend(self.last);
            self.text.extend_from_slice(self.line_break);
        }
    }

    /// Whether a person would put a blank between the text so far and `token`.
    fn wants_space(&self, last: TokenId, token: TokenId) -> bool {
        let (tables, lexicon) = (self.tables, &self.tables.lexicon);
        let (last, token) = (tables.kind(last), tables.kind(token));
        let is_call = tables
            .literal(token)
            .is_some_and(|text| text == "(" || text == "[")
            && matches!(tables.recovery.duty(last), Duty::Value | Duty::Closer);
        let is_blank = |token: TokenId| {
            lexicon.is_skip(token) || lexicon.is_layout(token) || token >= tables.end()
        };
        !(is_call
            || is_blank(last)
            || is_blank(token)
            || Spacing::of(tables, last).is_tight_after
            || Spacing::of(tables, token).is_tight_before)
    }

    /// Adds a separator if `next`, which starts with `token`, needs one or would look better with one.
    pub fn separate(&mut self, token: TokenId, mode: ModeId, next: &[u8]) {
        let is_spaced = self
            .text
            .last()
            .into_iter()
            .chain(next.first())
            .any(u8::is_ascii_whitespace);
        let wants_space = !is_spaced
            && self
                .last
                .is_some_and(|last| self.wants_space(last.token, token));
        self.keep_apart(token, mode, next, wants_space);
    }

    fn keep_apart(&mut self, token: TokenId, mode: ModeId, next: &[u8], wants_space: bool) {
        let Some(last) = self.last else { return };
        // It is best if the two stay apart whichever other tokens exist.
        for others_exist in [true, false] {
            let stays_apart = |separator: &[u8]| {
                self.stays_apart(last, separator, (token, mode, next), others_exist)
            };
            let is_needed = !stays_apart(b"");
            let separators = if is_needed || wants_space {
                self.tables.separators(mode)
            } else {
                Vec::new()
            };
            let separator = separators
                .into_iter()
                .find(|separator| (is_needed || separator == b" ") && stays_apart(separator));
            if separator.is_some() || !is_needed {
                return self.text.extend(separator.into_iter().flatten());
            }
        }
    }

    fn stays_apart(
        &self,
        last: Leaf,
        separator: &[u8],
        (token, mode, next): (TokenId, ModeId, &[u8]),
        others_exist: bool,
    ) -> bool {
        let (lexicon, own) = (&self.tables.lexicon, &self.text[last.start as usize..]);
        let joined = [own, separator, next].concat();
        let mut scanner = Scanner::new(self.tables, Input::from_bytes(&joined));
        let exists = &mut |other: TokenId, _| {
            others_exist || lexicon.candidates_of(&last.token).contains(&other)
        };
        let automaton = &mut InContext {
            blind: &mut Linked,
            exists,
        };
        let (first, mut at) = automaton.scan(&mut scanner, 0, last.mode);
        let is_same = first == last.token || lexicon.candidates_of(&first).contains(&last.token);
        let mut is_apart =
            is_same && at == own.len() || lexicon.is_skip(first) && lexicon.is_skip(last.token);
        while is_apart && at < own.len() + separator.len() {
            let (between, end) = automaton.scan(&mut scanner, at, mode);
            (is_apart, at) = (lexicon.is_skip(between), end);
        }
        // Which token `next` is may depend on whether it starts a line.
        let minds_lines =
            lexicon.modes[mode.index()].line_start != lexicon.modes[mode.index()].start;
        is_apart
            && (lexicon.is_skip(token)
                || at == own.len() + separator.len()
                    && (!minds_lines || {
                        let found = InContext {
                            blind: &mut Linked,
                            exists: &mut |other, _| other == token,
                        }
                        .scan(&mut scanner, at, mode)
                        .0;
                        found == token || lexicon.candidates_of(&found).contains(&token)
                    }))
    }

    /// The lines that have a token, as the INDENT and DEDENT that were written have them.
    fn lines(&self) -> Vec<Line> {
        let Some(indentation) = self.tables.lexicon.indentation else {
            return Vec::new();
        };
        let scanner = Scanner::new(
            self.tables,
            Input {
                bytes: &self.text,
                text: "",
            },
        );
        // The start of the line, until it has had a token.
        let mut line: Option<usize> = Some(scanner.after_mark());
        let (mut lines, mut depth, mut opens) = (Vec::new(), 0usize, false);
        for (index, leaf) in self.leaves.iter().enumerate() {
            let end = self
                .leaves
                .get(index + 1)
                .map_or(self.text.len(), |next| next.start as usize);
            let text = &self.text[leaf.start as usize..end];
            if !leaf.is_significant() {
                line = line.map(|start| if breaks_line(text) { end } else { start });
            } else if leaf.token == indentation.newline {
                line = Some(
                    leaf.start as usize
                        + text.iter().take_while(|&&byte| is_line_break(byte)).count(),
                );
            } else if leaf.token == indentation.indent {
                opens = true;
            } else if leaf.token == indentation.dedent {
                depth = depth.saturating_sub(1);
            } else if let Some(start) = line.take() {
                depth += usize::from(opens);
                lines.push(Line {
                    blanks: scanner.leading_blanks(start),
                    depth,
                    opens: core::mem::take(&mut opens),
                });
            }
        }
        lines
    }

    /// The blanks that the block which `lines` begin with was meant to have: those of its first line, unless the next
    /// two agree on fewer.
    fn blanks_of_block(&self, lines: &[Line]) -> &[u8] {
        let inside = lines[1..]
            .iter()
            .take(MOST_COMPARED)
            .take_while(|line| line.depth >= lines[0].depth);
        let mut others = inside
            .filter(|line| line.depth == lines[0].depth)
            .map(|line| &self.text[line.blanks.range()]);
        let first = &self.text[lines[0].blanks.range()];
        others
            .next()
            .filter(|&second| !second.starts_with(first) && others.next() == Some(second))
            .unwrap_or(first)
    }

    /// The changes of leading blanks after which the text has just the INDENT and DEDENT that were written.
    pub fn realignment(&self) -> Vec<Patch> {
        let (lines, mut patches, mut levels) = (self.lines(), Vec::new(), vec![Vec::<u8>::new()]);
        for (index, line) in lines.iter().enumerate() {
            let (own, mut is_early) = (&self.text[line.blanks.range()], false);
            levels.truncate(line.depth + usize::from(!line.opens));
            if line.opens {
                let (meant, outer) = (
                    self.blanks_of_block(&lines[index..]),
                    &levels[levels.len() - 1],
                );
                let step: &[u8] = if outer.ends_with(b"\t") {
                    b"\t"
                } else {
                    b"    "
                };
                let fitting = [meant, own]
                    .into_iter()
                    .find(|it| it.len() > outer.len() && it.starts_with(outer));
                is_early = fitting.is_some();
                levels.push(fitting.map_or_else(|| [outer, step].concat(), <[u8]>::to_vec));
            }
            let level = levels.last().filter(|&level| level != own);
            patches.extend(level.map(|level| Patch {
                span: line.blanks,
                text: level.clone(),
                is_early,
            }));
        }
        patches
    }
}

/// `patches` are in order.
pub(crate) fn patched(text: Vec<u8>, patches: &[Patch]) -> Vec<u8> {
    if patches.is_empty() {
        return text;
    }
    let (mut new, mut copied) = (Vec::with_capacity(text.len()), 0);
    for patch in patches {
        new.extend_from_slice(&text[copied..patch.span.start()]);
        new.extend_from_slice(&patch.text);
        copied = patch.span.end();
    }
    new.extend_from_slice(&text[copied..]);
    new
}

/// The first line break of `text`, or else LF.
pub(crate) fn line_break_of(text: &[u8]) -> &'static [u8] {
    match text
        .iter()
        .position(|&byte| is_line_break(byte))
        .map(|at| &text[at..])
    {
        Some([b'\r', b'\n', ..]) => b"\r\n",
        Some([b'\r', ..]) => b"\r",
        _ => b"\n",
    }
}
