//! A second function for each rule, which runs no action and tells a `Walk` of each node: the tables, as code.
//!
//! They are generic, so a program that asks for no tree or repair gets no machine code for them.

use super::types::lifetime;
use super::{Context, number};
use crate::grammar::{Effect, NonterminalId};
use crate::plan::{Block, CallKind, Function, PlacedStep, Statement, Var};
use crate::program::LateAction;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

struct Recognizer<'a> {
    context: &'a Context<'a>,
    function: &'a Function,
    forbids: bool,
    /// Whether the alternative that is being written keeps a mark for each value, and the most that it needs.
    uses_slots: bool,
    most_slots: usize,
}

/// What is known at a place in a function.
#[derive(Clone, Copy, Default)]
struct Known {
    slots: usize,
    matched: Matched,
}

/// What the call has matched so far.
#[derive(Clone, Copy, Default, PartialEq)]
enum Matched {
    #[default]
    Nothing,
    OneNode,
    /// Some token, and perhaps more.
    Token,
    Other,
}

fn name(rule: NonterminalId) -> Ident {
    format_ident!("__recognize_{}", rule.0)
}

fn label(carried: Var) -> TokenStream {
    lifetime(&format!("loop{carried}"))
}

impl Context<'_> {
    fn has_recognizers(&self) -> bool {
        self.parts.options.recognizers
            && self.parts.lexer.is_some()
            && !self.parts.program.ops.is_empty()
    }

    pub(super) fn recognizers(&self) -> TokenStream {
        let is_used = |function: &&Function| {
            self.has_recognizers() && self.parts.program.rules[function.rule].is_some()
        };
        let recognizer = |function: &Function| {
            let forbids = function.body.has(&|it| matches!(it, Statement::Step(placed) if matches!(placed.step.effect, Effect::Forbid(1..))));
            let body = Recognizer {
                context: self,
                function,
                forbids,
                uses_slots: false,
                most_slots: 0,
            }
            .body(&function.body);
            let (name, forbidden) = (
                name(function.rule),
                forbids.then(|| quote!(let mut forbidden: u16 = 0;)),
            );
            let level = function.takes_level.then(|| quote!(weakest: u16));
            quote! {
                #[allow(unused, clippy::all)]
                fn #name<W: __ll1::Recognize>(p: &mut W, #level) -> __ll1::Parsed<()> { #forbidden #body __ll1::Ok(()) }
            }
        };
        self.parts
            .functions
            .iter()
            .filter(is_used)
            .map(recognizer)
            .collect()
    }

    /// The items of `Compiled` that lead to them.
    pub(super) fn recognizer_entry(&self) -> Option<TokenStream> {
        let entries = self
            .parts
            .program
            .entries
            .iter()
            .map(|entry| number(entry.index()));
        let calls = self
            .parts
            .grammar
            .starts
            .iter()
            .map(|&start| self.recognizer_call(start, 0));
        self.has_recognizers().then(|| {
            quote! {
                const HAS_RECOGNIZERS: bool = true;
                #[inline(always)]
                fn recognize<W: __ll1::Recognize>(entry: __ll1::Address, p: &mut W) -> __ll1::Parsed<()> {
                    match entry.0 { #(#entries => #calls,)* _ => __ll1::Err(__ll1::Failed) }
                }
            }
        })
    }

    fn recognizer_call(&self, callee: NonterminalId, level: u16) -> TokenStream {
        let (name, level) = (
            name(callee),
            self.takes_level(callee)
                .then(|| Literal::u16_unsuffixed(level)),
        );
        quote!(#name(p, #level))
    }
}

impl Recognizer<'_> {
    fn address(&self, var: Var) -> Literal {
        number(self.context.parts.program.addresses[self.function.rule][var].index())
    }

    fn label_at_once(&self, value: Var) -> Option<Literal> {
        let labels = &self.context.parts.program.labels;
        Some(number(labels.at_once(self.function.rule, value)?.index()))
    }

    /// All that a call runs. As in the tables, only the alternatives that need slots get them.
    fn body(&mut self, body: &Block) -> TokenStream {
        if let [
            Statement::Mark(_),
            Statement::Choice {
                nonterminal,
                arms,
                value,
            },
        ] = &body.statements[..]
        {
            let arms = arms.iter().map(|arm| self.body(arm)).collect();
            return self.choice(*nonterminal, arms, *value);
        }
        (self.uses_slots, self.most_slots) = (
            self.context
                .parts
                .program
                .labels
                .needs_slots(self.function.rule, body),
            0,
        );
        let (code, count) = (
            self.block(body, &mut Known::default()),
            number(self.most_slots),
        );
        if self.uses_slots {
            quote!(let mut slots = [p.mark(); #count]; #code)
        } else {
            quote!(let start = p.mark(); #code)
        }
    }

    fn block(&mut self, block: &Block, known: &mut Known) -> TokenStream {
        let statements: Vec<TokenStream> = block
            .statements
            .iter()
            .map(|statement| self.statement(statement, known))
            .collect();
        let again = block.continues.map(label).into_iter();
        quote!(#(#statements)* #(continue #again;)*)
    }

    fn statement(&mut self, statement: &Statement, known: &mut Known) -> TokenStream {
        match statement {
            Statement::Mark(_) => TokenStream::new(),
            &Statement::Token { token, value } => {
                let (open, token, next) = (
                    self.open_slot(known),
                    self.context.token_number(token),
                    self.address(value),
                );
                known.matched = Matched::Token;
                let label = self.label_at_once(value).into_iter();
                quote!(#open p.expect(__ll1::#token, #next)?; #(p.label_token(#label);)*)
            }
            Statement::Call {
                call, kind, value, ..
            } => {
                let (open, called) = (
                    self.open_slot(known),
                    self.context.recognizer_call(call.callee, call.level),
                );
                known.matched = match known.matched {
                    Matched::Nothing => Matched::OneNode,
                    Matched::Token => Matched::Token,
                    _ => Matched::Other,
                };
                let (at, mut code) = (self.address(*value), quote!(#called?;));
                if self.context.needs_predictor && *kind != CallKind::Tail {
                    code = quote!(p.enter(#at); #code p.leave(););
                }
                if let Some(label) = self.label_at_once(*value) {
                    code.extend(quote!(p.label_node(#label);));
                }
                match kind {
                    CallKind::Plain => quote!(#open #code),
                    CallKind::Nested => quote!(#open p.descend()?; #code p.ascend();),
                    CallKind::Bounded | CallKind::Tail => quote!(#open p.check_stack()?; #code),
                }
            }
            Statement::Step(placed) => {
                let mut code = TokenStream::new();
                for op in self
                    .context
                    .parts
                    .program
                    .labels
                    .before_step(self.function.rule, placed)
                {
                    let first = number(known.slots - 1 - op.slots_above);
                    let end = number(known.slots);
                    let slots = quote!(&slots[#first..#end]);
                    code.extend(match op.action {
                        LateAction::Hold => quote!(p.hold(#slots);),
                        LateAction::Bind(label) => {
                            let label = number(label.index());
                            quote!(p.bind(#label, #slots);)
                        }
                        LateAction::Release => quote!(p.release(#slots);),
                    });
                }
                code.extend(self.step(placed, known));
                code
            }
            Statement::Choice {
                nonterminal,
                arms,
                value,
            } => {
                let (before, mut ends) = (*known, Vec::new());
                let arm = |arm: &Block| {
                    let mut own = before;
                    let code = self.block(arm, &mut own);
                    ends.extend(leaves(arm).then_some(own));
                    code
                };
                let arms = arms.iter().map(arm).collect();
                *known = ends.first().copied().unwrap_or(before);
                if ends.iter().any(|end| end.matched != known.matched) {
                    known.matched = Matched::Other;
                }
                self.choice(*nonterminal, arms, *value)
            }
            Statement::Loop { carried, body, .. } => {
                let has_node = |it: &Statement| matches!(it, Statement::Step(placed) if matches!(&placed.step.effect, Effect::Reduce(form) if form.node.is_some()));
                if known.matched != Matched::Token || body.has(&has_node) {
                    known.matched = Matched::Other;
                }
                let (label, body) = (label(*carried), self.block(body, known));
                quote!(#label: loop { #body break; })
            }
        }
    }

    fn open_slot(&mut self, known: &mut Known) -> Option<TokenStream> {
        let index = number(known.slots);
        known.slots += 1;
        self.most_slots = self.most_slots.max(known.slots);
        self.uses_slots.then(|| quote!(slots[#index] = p.mark();))
    }

    fn step(&mut self, placed: &PlacedStep, known: &mut Known) -> TokenStream {
        if let Effect::Forbid(level) = placed.step.effect {
            let level = Literal::u16_unsuffixed(level);
            return if self.forbids {
                quote!(forbidden = #level;)
            } else {
                TokenStream::new()
            };
        }
        let parts = self.context.parts;
        let form = parts
            .program
            .alternatives
            .made_by(placed)
            .map(|form| number(form.0.into()));
        if !self.uses_slots {
            let Some(form) = form else {
                return TokenStream::new();
            };
            return match std::mem::replace(&mut known.matched, Matched::OneNode) {
                Matched::OneNode => quote!(p.wrap(#form, start);),
                Matched::Token => quote!(p.close_over_token(#form, start);),
                _ => quote!(p.close(#form, start);),
            };
        }
        let above = known.slots - placed.step.depth;
        let (from, until) = (number(above), number(known.slots));
        let join = match placed.step.effect.arity() {
            (0, 1) if placed.step.depth == 0 => self.open_slot(known),
            (taken, 1) if taken != 1 => {
                known.slots = known.slots + 1 - taken;
                self.most_slots = self.most_slots.max(known.slots);
                let to = number(above + 1 - taken);
                (placed.step.depth > 0).then(|| quote!(slots.copy_within(#from..#until, #to);))
            }
            _ => None,
        };
        let close = form.map(|form| {
            let (own, until) = (
                number(known.slots - placed.step.depth - 1),
                number(known.slots),
            );
            quote!(p.close_slot(#form, &mut slots[#own..#until]);)
        });
        quote!(#join #close)
    }

    fn choice(
        &self,
        nonterminal: NonterminalId,
        mut arms: Vec<TokenStream>,
        value: Var,
    ) -> TokenStream {
        if arms.len() == 1 {
            return arms.remove(0);
        }
        let (context, analysis) = (self.context, self.context.parts.analysis);
        let (decision, productions) = (
            &analysis.decisions[nonterminal],
            &analysis.bnf[nonterminal].productions,
        );
        let (at, forbidden) = (
            self.address(value),
            if self.forbids {
                quote!(forbidden)
            } else {
                quote!(0)
            },
        );
        let predictor = quote!(p.decide(#at, #forbidden)?);
        let subject = if decision.further.is_empty() {
            quote!(p.token())
        } else {
            context.look_ahead(decision, 0, Some(&predictor))
        };
        let case = |index: usize| {
            let pattern = match decision.further.is_empty() {
                true => context.token_pattern(&decision.selects[index])?,
                false => number(index).into_token_stream(),
            };
            let ([condition, check], arm) = (
                super::decisions::guard(&productions[index], self.forbids),
                &arms[index],
            );
            Some(quote!(#pattern #condition => { #check #arm }))
        };
        let cases = (0..arms.len())
            .filter(|&index| decision.default != Some(index))
            .filter_map(case);
        let otherwise = decision
            .default
            .map_or(quote!(return __ll1::Err(__ll1::Failed)), |index| {
                arms[index].clone()
            });
        quote!(match #subject { #(#cases)* _ => { #otherwise } })
    }
}

/// Whether some way through `block` comes to its end, and does not go round a loop.
fn leaves(block: &Block) -> bool {
    block.continues.is_none()
        && block
            .statements
            .iter()
            .all(|it| it.blocks().is_empty() || it.blocks().iter().any(leaves))
}
