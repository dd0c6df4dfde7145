//! Checks the functions that run actions: the entry function, `prefix` and streams.

use super::{Checker, Verdict, any_of, ensure, same, same_error};
use crate::actions::{Line, refuses};
use crate::oracle::{Found, Meaning, Reading, Until};
use crate::subject::{Error, Observation, Run};
use ll1::ErrorKind;

impl Checker<'_> {
    pub(super) fn parse(&mut self, readings: &[Reading<'_>], run: &Run) -> Verdict {
        self.tally.count(match &run.outcome {
            Ok(_) => "parse: accepted",
            Err(error) if error.kind == ErrorKind::Action => "parse: refused by an action",
            Err(_) => "parse: refused",
        });
        any_of(readings.iter().map(|reading| {
            if reading.is_accepted() {
                self.accepts(reading, run)
            } else {
                self.refuses(reading, run)
            }
        }))
    }

    pub(super) fn prefix(&mut self, readings: &[Reading<'_>], seen: &Observation) -> Verdict {
        let Some(run) = &seen.prefix else {
            return Ok(());
        };
        if run.outcome.is_ok() && seen.parse.outcome.is_err() {
            self.tally.count("prefix: accepted before the end");
        }
        any_of(
            readings
                .iter()
                .map(|reading| self.reads_as_far(reading, run)),
        )
    }

    /// Each item of a stream is a prefix of what is left.
    pub(super) fn stream(&mut self, seen: &Observation) -> Verdict {
        let Some(runs) = &seen.stream else {
            return Ok(());
        };
        let oracle = self.oracle;
        let mut next = oracle.read(&seen.row, Until::EndOfInput);
        for (index, run) in runs.iter().enumerate() {
            let Ok(readings) = &next else { break };
            let verdicts: Vec<Verdict> = readings
                .iter()
                .map(|reading| self.item(reading, run))
                .collect();
            let fitting = readings
                .iter()
                .zip(&verdicts)
                .filter(|(_, verdict)| verdict.is_ok());
            let after = oracle.read_after(fitting.map(|(reading, _)| reading));
            any_of(verdicts)
                .map_err(|reason| format!("item {index} of the text twice: {reason}"))?;
            if run.outcome.is_err() {
                self.tally.count("stream: ends in an error");
                return Ok(());
            }
            self.tally.count("stream: items");
            next = after;
        }
        let Ok(readings) = next else {
            self.tally
                .count("stream: open, as the oracle has no reading");
            return Ok(());
        };
        let is_at_end =
            |reading: &Reading<'_>| reading.spans.is_empty() && reading.found == Found::End;
        ensure(readings.iter().any(is_at_end), || {
            format!("the stream of the text twice ends early, after {runs:?}")
        })
    }

    /// A stream gives the same however its text is cut.
    pub(super) fn stream_in_pieces(&mut self, seen: &Observation) -> Verdict {
        let whole = seen.stream.as_deref().unwrap_or_default();
        for (how, cut) in [
            ("byte by byte", &seen.stream_by_bytes),
            ("in pieces", &seen.stream_in_pieces),
        ] {
            same_runs(
                &format!("the text twice, {how}"),
                whole,
                cut.as_deref().unwrap_or_default(),
            )?;
        }
        Ok(())
    }

    fn item(&mut self, reading: &Reading<'_>, run: &Run) -> Verdict {
        if !reading.spans.is_empty() {
            return self.reads_as_far(reading, run);
        }
        // No item starts here. The item before could have gone on too, so more tokens may be expected.
        match &run.outcome {
            Err(error) if reading.found != Found::End => {
                self.error_place(reading, error)?;
                let starters = self.names(reading.expected());
                ensure(error.expected.is_superset(&starters), || {
                    format!("{error:?} does not expect all of {starters:?}")
                })
            }
            outcome => Err(format!(
                "expected no item at {:?}, but got {outcome:?}",
                reading.found
            )),
        }
    }

    /// The rule is read as far as it goes, and has to be able to end there.
    fn reads_as_far(&mut self, reading: &Reading<'_>, run: &Run) -> Verdict {
        if !reading.can_end() {
            return self.refuses(reading, run);
        }
        // The manual does not say where a last NEWLINE without text stands, if skipped text follows the prefix.
        if self.accepts(&reading.as_prefix(), run).is_err() {
            self.accepts(reading, run)?;
        }
        match run.outcome.as_ref().ok().and_then(|parsed| parsed.end) {
            Some(end) => same("the end", reading.end_of_text(), end),
            None => Ok(()),
        }
    }

    /// The tokens of `reading` are a sentence, and `run` has its value and its actions.
    fn accepts(&mut self, reading: &Reading<'_>, run: &Run) -> Verdict {
        let is_accepted = || {
            ensure(run.outcome.is_ok(), || {
                format!("expected a sentence, but got {:?}", run.outcome)
            })
        };
        let Some(log) = &run.log else {
            return is_accepted();
        };
        let Some(meanings) = reading.meanings() else {
            self.tally
                .count("actions: open, as there are too many derivations");
            return any_of([is_accepted(), is_refused_by_last_action(run, log)]);
        };
        self.tally.count("actions: logs compared");
        any_of(
            meanings
                .iter()
                .map(|meaning| has_meaning(run, log, meaning)),
        )
    }

    /// `run` fails where `reading` stops, unless an action before that place has failed.
    fn refuses(&mut self, reading: &Reading<'_>, run: &Run) -> Verdict {
        let offset = reading.lexer.offset;
        let Err(error) = &run.outcome else {
            return Err(format!(
                "expected an error at {offset}, but got {:?}",
                run.outcome
            ));
        };
        if let Some(log) = &run.log {
            let with_text = log.iter().filter(|line| !line.span.is_empty());
            let is_in_order = with_text.map(|line| line.span.end).is_sorted();
            ensure(
                is_in_order && log.iter().all(|line| line.span.end <= offset),
                || format!("the error is at {offset}, and these actions ran: {log:?}"),
            )?;
            if error.kind == ErrorKind::Action {
                return is_refused_by_last_action(run, log);
            }
        }
        self.syntax_error(reading, error)
    }

    /// `error` stands where `reading` stops, and expects exactly what could have stood there.
    pub(super) fn syntax_error(&mut self, reading: &Reading<'_>, error: &Error) -> Verdict {
        self.error_place(reading, error)?;
        same(
            "the expected set",
            &self.names(reading.expected()),
            &error.expected,
        )
        .map_err(|reason| format!("{reason}\n  in {error:?}"))
    }

    fn error_place(&mut self, reading: &Reading<'_>, error: &Error) -> Verdict {
        let offset = reading.lexer.offset;
        let is_at = |kind: ErrorKind, start: usize| error.kind == kind && error.span.start == start;
        let is_right = match reading.found {
            Found::Tokens { end, .. } => {
                is_at(ErrorKind::UnexpectedToken, offset) && error.span.end == end
            }
            // An external lexer does not tell where its text ends.
            Found::End if self.model.is_external => {
                is_at(ErrorKind::UnexpectedEnd, reading.after_last_token.offset)
                    || is_at(ErrorKind::UnexpectedEnd, offset)
            }
            Found::End => is_at(ErrorKind::UnexpectedEnd, offset) && error.is_incomplete,
            Found::UnclosedMode(opener) => {
                is_at(ErrorKind::Unclosed, opener) && error.is_incomplete
            }
            Found::Misaligned => is_at(ErrorKind::Indentation, offset),
            // The error may name a token that does not exist there.
            Found::UnknownText => {
                let mut tokens = self.model.tokens.iter();
                let has_match =
                    tokens.any(|token| !token.ends(reading.lexer.text, offset).is_empty());
                is_at(ErrorKind::UnknownText, offset)
                    || is_at(ErrorKind::UnexpectedToken, offset)
                        && (has_match || self.model.is_external)
            }
        };
        if is_right {
            return Ok(());
        }
        if self.blames_unfinished_token(reading, error) {
            self.tally
                .count("error: open, as it blames an unfinished token");
            return Ok(());
        }
        Err(format!(
            "expected an error for {:?} at {offset}, but got {error:?}",
            reading.found
        ))
    }

    /// "An unclosed string or comment is reported where it opened." The manual does not say which patterns
    /// are strings, so any pattern counts that starts there and goes on up to the place of the error.
    fn blames_unfinished_token(&self, reading: &Reading<'_>, error: &Error) -> bool {
        let lexer = &reading.lexer;
        let start = error.span.start;
        let is_token_start =
            start == lexer.offset || lexer.starts.iter().any(|(other, _)| *other == start);
        let mut patterns = self
            .model
            .tokens
            .iter()
            .filter(|token| token.pattern().is_some());
        matches!(error.kind, ErrorKind::Unclosed | ErrorKind::UnknownText)
            && is_token_start
            && patterns.any(|token| {
                let furthest = token.furthest(lexer.text, start);
                let is_unfinished = !token.ends(lexer.text, start).contains(&furthest);
                furthest > start && furthest >= lexer.offset && is_unfinished
            })
    }
}

fn same_runs(what: &str, expected: &[Run], actual: &[Run]) -> Verdict {
    for (expected, actual) in expected.iter().zip(actual) {
        if let (Err(expected), Err(actual)) = (&expected.outcome, &actual.outcome) {
            same_error(what, expected, actual)?;
        }
        same(what, expected, actual)?;
    }
    same(what, expected, actual)
}

fn has_meaning(run: &Run, log: &[Line], meaning: &Meaning) -> Verdict {
    let lines: Vec<Line> = log
        .iter()
        .cloned()
        .map(Line::without_empty_position)
        .collect();
    if let Some(refusal) = meaning.refusal {
        same("the actions", &meaning.log[..=refusal], &lines[..])?;
        return is_refused_by_last_action(run, log);
    }
    same("the actions", &meaning.log, &lines)?;
    let value = run.outcome.as_ref().map(|parsed| parsed.value.as_ref());
    same("the value", Ok(Some(&meaning.value)), value)
}

fn is_refused_by_last_action(run: &Run, log: &[Line]) -> Verdict {
    match (&run.outcome, log.last()) {
        (Err(error), Some(line))
            if error.kind == ErrorKind::Action && refuses(line.label, &line.span) =>
        {
            same("the span of the action's error", &line.span, &error.span)
        }
        _ => Err(format!(
            "expected the error of the last action, but got {run:?}"
        )),
    }
}
