//! Checks repair, traces, `Token::scan`, samples and the sets.

use super::{Checker, Verdict, ensure, same, same_error};
use crate::oracle::{Cfg, Found, Reading, Until};
use crate::subject::{
    Error, LONGEST_SAMPLE, Node, NodeKind, Observation, Overview, RuleSets, Scanned,
};
use ll1::ErrorKind;

impl Checker<'_> {
    /// The tools find the parser's first error. Where they have to guess a condition, they only promise
    /// no error in what the parser accepts.
    pub(super) fn tools_agree_with_parser(&mut self, seen: &Observation) -> Verdict {
        let first = seen.tree.errors.first().map(Error::without_fix);
        match &seen.parse.outcome {
            Ok(_) => same("the first error of the tree", None, first),
            Err(error) if error.kind == ErrorKind::Action || self.model.has_state_condition() => {
                Ok(())
            }
            // Only the tools see the text of an external lexer, and where it ends.
            Err(error) if self.model.is_external => same(
                "the expected set",
                Some(&error.expected),
                first.as_ref().map(|first| &first.expected),
            ),
            Err(error) => match &first {
                Some(first) => same_error("the tree", error, first),
                None => Err(format!(
                    "the tree has no error, and the parser has {error:?}"
                )),
            },
        }
    }

    /// `tree` and `repair` have the same errors and fixes, and the fixes give the repaired text.
    pub(super) fn fixes(&mut self, text: &[u8], seen: &Observation) -> Verdict {
        let Some(repair) = &seen.repair else {
            return Ok(());
        };
        same(
            "the errors of the repair, beside the tree's",
            &seen.tree.errors,
            &repair.errors,
        )?;
        let mut fixed: Vec<u8> = Vec::new();
        let mut copied = 0;
        for fix in repair.errors.iter().filter_map(|error| error.fix.as_ref()) {
            self.tally.count("repair: fixes");
            if fix.span.start < copied || fix.span.end > text.len() {
                return Err(format!("a fix is out of place: {:?}", repair.errors));
            }
            fixed.extend(&text[copied..fix.span.start]);
            fixed.extend(&fix.replacement);
            copied = fix.span.end;
        }
        fixed.extend(&text[copied..]);
        if repair.errors.iter().all(|error| error.fix.is_some()) {
            same("the repaired text", shown(&fixed), shown(&repair.text))?;
        } else {
            self.tally.count("repair: open, as an error has no fix");
        }
        ensure(repair.original_span.end <= text.len(), || {
            format!("the repaired text maps back to {:?}", repair.original_span)
        })
    }

    /// "The repaired text has no syntax error."
    pub(super) fn repaired_text(&mut self, seen: &Observation) -> Verdict {
        let Some(repair) = &seen.repair else {
            return Ok(());
        };
        ensure(
            seen.errors_after_repair.is_empty() && self.may_be_sentence(&repair.text),
            || {
                let first = seen.errors_after_repair.first().map(|error| &error.text);
                format!(
                    "the repaired text \"{}\" is no sentence: {first:?}",
                    shown(&repair.text)
                )
            },
        )
    }

    /// Whether the oracle accepts a text that a tool has written, or cannot judge what the tool guessed.
    fn may_be_sentence(&self, text: &[u8]) -> bool {
        if self.model.has_state_condition() {
            return true;
        }
        match self.oracle.read(text, Until::EndOfInput) {
            Ok(readings) => readings.iter().any(Reading::is_accepted),
            Err(_) => true,
        }
    }

    /// The steps are the tree's nodes in preorder, up to the first repair.
    pub(super) fn trace(&mut self, seen: &Observation) -> Verdict {
        let trace = &seen.trace;
        same(
            "the error of the trace",
            seen.tree.errors.first(),
            trace.error.as_ref(),
        )?;
        let mut nodes = seen.tree.root.preorder();
        nodes.retain(|node| !node.is_trivia());
        let mut expected: Vec<String> = nodes.iter().map(|node| step_of(node)).collect();
        expected.push("match $".into());
        // A step that chooses ends in the alternative as the generator prints it.
        let steps: Vec<&str> = trace
            .steps
            .iter()
            .map(|step| step.split(" → ").next().unwrap_or(step))
            .collect();
        if trace.error.is_some() {
            expected.truncate(steps.len().min(nodes.len()));
        }
        same(
            "the steps",
            expected.iter().map(String::as_str).collect(),
            steps,
        )?;
        if trace.error.is_some() {
            return Ok(());
        }
        let leaves = nodes.iter().filter(|node| node.kind == NodeKind::Token);
        let tokens: Vec<&str> = leaves.map(|node| node.name.as_str()).collect();
        let sentence = if tokens.is_empty() {
            "ε".into()
        } else {
            tokens.join(" ")
        };
        same(
            "the number of sentential forms",
            nodes.len() - tokens.len() + 1,
            trace.derivation.len(),
        )?;
        same(
            "the last sentential form",
            Some(&sentence),
            trace.derivation.last(),
        )
    }

    /// `Token::scan` gives the oracle's tokens, and then an error if the oracle has found no token.
    pub(super) fn scan(&mut self, text: &[u8], seen: &Observation) -> Verdict {
        let Some(scan) = &seen.scan else {
            return Ok(());
        };
        let (lexemes, found) = self.oracle.scan(text);
        let mut expected = Vec::new();
        for lexeme in lexemes {
            expected.push(Scanned {
                name: self.model.token_name(lexeme.token),
                span: lexeme.span,
            });
        }
        let scanned: Vec<Scanned> = scan.iter().map_while(|item| item.clone().ok()).collect();
        same("the tokens", &expected, &scanned)?;
        let kind = scan.iter().find_map(|item| Some(item.as_ref().err()?.kind));
        let is_right = match found {
            Found::End | Found::Tokens { .. } => kind.is_none(),
            Found::UnknownText => {
                matches!(kind, Some(ErrorKind::UnknownText | ErrorKind::Unclosed))
            }
            Found::UnclosedMode(_) => kind == Some(ErrorKind::Unclosed),
            Found::Misaligned => kind == Some(ErrorKind::Indentation),
        };
        ensure(is_right, || {
            format!("expected {found:?} after the tokens, but got {kind:?}")
        })
    }

    pub(super) fn samples(&mut self, overview: &Overview) -> Verdict {
        same(
            "the same seed's sample",
            overview.samples.first(),
            overview.samples.last(),
        )?;
        for sample in &overview.samples {
            self.tally.count("samples");
            ensure(sample.len() <= LONGEST_SAMPLE, || {
                format!("a sample has no end: {}…", shown(&sample[..60]))
            })?;
            ensure(self.may_be_sentence(sample), || {
                format!("the sample \"{}\" is no sentence", shown(sample))
            })?;
        }
        same(
            "the errors in the samples",
            &[][..],
            &overview.errors_in_samples,
        )
    }

    pub(super) fn sets(&mut self, overview: &Overview) -> Verdict {
        let cfg = Cfg::as_written(self.model);
        let sets = cfg.sets();
        // The rules that are no templates are the first nonterminals.
        for (id, actual) in overview.sets.iter().enumerate() {
            let productions = cfg.nonterminals[id].productions.iter();
            let expected = RuleSets {
                is_nullable: sets.nullable[id],
                first: self.names(sets.first[id].iter().copied()),
                follow: self.names(sets.follow[id].iter().copied()),
                selects: productions
                    .map(|production| self.names(sets.select(id, &production.symbols)))
                    .collect(),
            };
            same(
                &self.model.rule_name(cfg.nonterminals[id].rule),
                &expected,
                actual,
            )?;
            self.tally.count("sets: rules");
        }
        Ok(())
    }
}

fn step_of(node: &Node) -> String {
    match node.kind {
        NodeKind::Rule { .. } => format!("choose {}", node.name),
        _ => format!("match {}", node.name),
    }
}

fn shown(text: &[u8]) -> String {
    text.escape_ascii().to_string()
}
