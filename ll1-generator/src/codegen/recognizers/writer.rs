//! Writes the body of one recognizer from the rule's plan.
//!
//! The writer goes through the plan from left to right, and keeps track of what is known at each
//! place. That lets it write less than the instructions do: a token that a `match` has just seen is
//! not tested again, and a node whose children are known is closed by a faster method.

use super::cases::Case;
use crate::analysis::Decision;
use crate::codegen::decisions::guard;
use crate::codegen::types::lifetime;
use crate::codegen::{Context, number};
use crate::grammar::{Call, Effect, NonterminalId, TokenId};
use crate::plan::{Block, CallKind, Function, PlacedStep, Statement, Var};
use crate::program::{LateAction, Program};
use ll1_format::Address;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// The statements of the recognizer for `function`.
pub fn body(context: &Context<'_>, function: &Function) -> TokenStream {
    let forbids = function.body.has(&|statement| match statement {
        Statement::Step(placed) => matches!(placed.step.effect, Effect::Forbid(1..)),
        _ => false,
    });
    let mut writer = Writer {
        context,
        program: context.parts.program,
        rule: function.rule,
        forbids,
        uses_slots: false,
        most_slots: 0,
    };
    let body = writer.body(&function.body, Facts::default());
    let forbidden = forbids.then(|| quote!(let mut forbidden: u16 = 0;));
    quote!(#forbidden let start = p.mark(); #body)
}

struct Writer<'a> {
    context: &'a Context<'a>,
    program: &'a Program,
    rule: NonterminalId,
    /// Whether the rule has a `#[nonassoc]` operator, and so keeps the variable `forbidden`.
    forbids: bool,
    /// Whether the alternative that is being written keeps a slot for each value.
    uses_slots: bool,
    /// The most slots that this alternative has needed at once.
    most_slots: usize,
}

/// What is known at a place in the function.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// How many values are on the stack.
    slots: usize,
    matched: Matched,
    next_token: Option<TokenId>,
}

/// What the call has matched so far.
#[derive(Clone, Copy, Default, PartialEq)]
enum Matched {
    #[default]
    Nothing,
    /// Exactly one node of a rule.
    OneNode,
    /// A token that is in no node yet, and perhaps more.
    Token,
    Unknown,
}

/// The statements that read input.
impl Writer<'_> {
    /// Writes all that a call runs. As in the tables, only the arms that need slots get them.
    fn body(&mut self, body: &Block, mut facts: Facts) -> TokenStream {
        if let [
            Statement::Mark(_),
            Statement::Choice {
                nonterminal,
                arms,
                value,
            },
        ] = &body.statements[..]
        {
            let mut codes = Vec::new();
            for (index, arm) in arms.iter().enumerate() {
                let facts = self.facts_in_arm(facts, *nonterminal, index, arms.len());
                codes.push(self.body(arm, facts));
            }
            return self.decision(*nonterminal, arms, codes, *value);
        }
        self.uses_slots = self.program.labels.needs_slots(self.rule, body);
        self.most_slots = 0;
        let code = self.block(body, &mut facts);
        if !self.uses_slots {
            return code;
        }
        let count = number(self.most_slots);
        quote!(let mut slots = [start; #count]; #code)
    }

    fn block(&mut self, block: &Block, facts: &mut Facts) -> TokenStream {
        let mut code = TokenStream::new();
        for statement in &block.statements {
            code.extend(self.statement(statement, facts));
        }
        if let Some(carried) = block.continues {
            let name = loop_name(carried);
            code.extend(quote!(continue #name;));
        }
        code
    }

    fn statement(&mut self, statement: &Statement, facts: &mut Facts) -> TokenStream {
        match statement {
            Statement::Mark(_) => TokenStream::new(),
            Statement::Token { token, value } => self.token(*token, *value, facts),
            Statement::Call {
                call, kind, value, ..
            } => self.call(call, *kind, *value, facts),
            Statement::Step(placed) => self.step(placed, facts),
            Statement::Choice {
                nonterminal,
                arms,
                value,
            } => self.choice(*nonterminal, arms, *value, facts),
            Statement::Loop { carried, body, .. } => self.repeat(*carried, body, facts),
        }
    }

    fn token(&mut self, token: TokenId, value: Var, facts: &mut Facts) -> TokenStream {
        let mut code = self.open_slot(facts);
        let next = self.address(value);
        if facts.next_token == Some(token) {
            code.extend(quote!(p.shift(#next);));
        } else {
            let token = number(token.0);
            code.extend(quote!(p.expect(#token, #next)?;));
        }
        if let Some(label) = self.label_at_once(value) {
            code.extend(quote!(p.label_token(#label);));
        }
        facts.matched = Matched::Token;
        facts.next_token = None;
        code
    }

    fn call(&mut self, call: &Call, kind: CallKind, value: Var, facts: &mut Facts) -> TokenStream {
        let mut code = self.open_slot(facts);
        let expression = self.context.recognizer_call(call);
        let mut statements = quote!(#expression?;);
        if self.context.needs_predictor && kind != CallKind::Tail {
            let at = self.address(value);
            statements = quote!(p.enter(#at); #statements p.leave(););
        }
        code.extend(match kind {
            CallKind::Plain => statements,
            CallKind::Nested => quote!(p.descend()?; #statements p.ascend();),
            CallKind::Bounded | CallKind::Tail => quote!(p.check_stack()?; #statements),
        });
        if let Some(label) = self.label_at_once(value) {
            code.extend(quote!(p.label_node(#label);));
        }
        facts.matched = match facts.matched {
            Matched::Nothing => Matched::OneNode,
            Matched::Token => Matched::Token,
            Matched::OneNode | Matched::Unknown => Matched::Unknown,
        };
        facts.next_token = None;
        code
    }

    fn repeat(&mut self, carried: Var, body: &Block, facts: &mut Facts) -> TokenStream {
        // The facts have to hold in every turn. A loose token stays until a node is made of it.
        let makes_node = body.has(&|statement| match statement {
            Statement::Step(placed) => self.program.alternatives.made_by(placed).is_some(),
            _ => false,
        });
        if makes_node || facts.matched != Matched::Token {
            facts.matched = Matched::Unknown;
        }
        facts.next_token = None;
        let name = loop_name(carried);
        let body = self.block(body, facts);
        quote!(#name: loop { #body break; })
    }

    fn address(&self, value: Var) -> Literal {
        number(self.program.addresses[self.rule][value].index())
    }

    fn label_at_once(&self, value: Var) -> Option<Literal> {
        let label = self.program.labels.at_once(self.rule, value)?;
        Some(number(label.index()))
    }
}

/// Choices.
impl Writer<'_> {
    fn choice(
        &mut self,
        nonterminal: NonterminalId,
        arms: &[Block],
        value: Var,
        facts: &mut Facts,
    ) -> TokenStream {
        let mut codes = Vec::new();
        let mut facts_after: Option<Facts> = None;
        for (index, arm) in arms.iter().enumerate() {
            let mut in_arm = self.facts_in_arm(*facts, nonterminal, index, arms.len());
            codes.push(self.block(arm, &mut in_arm));
            if can_reach_its_end(arm) {
                let common = facts_after.get_or_insert(in_arm);
                if common.matched != in_arm.matched {
                    common.matched = Matched::Unknown;
                }
            }
        }
        *facts = facts_after.unwrap_or(*facts);
        facts.next_token = None;
        self.decision(nonterminal, arms, codes, value)
    }

    /// What is known at the start of the arm at `index`, in a choice that has `arm_count` arms.
    fn facts_in_arm(
        &self,
        mut facts: Facts,
        nonterminal: NonterminalId,
        index: usize,
        arm_count: usize,
    ) -> Facts {
        let decision = &self.context.parts.analysis.decisions[nonterminal];
        if arm_count > 1 && decision.further.is_empty() && decision.default != Some(index) {
            if let [only] = decision.selects[index].tokens()[..] {
                facts.next_token = Some(only);
            }
        }
        facts
    }

    /// The `match` that chooses among the productions of `nonterminal`. `codes` has the code for each
    /// of `arms`.
    fn decision(
        &self,
        nonterminal: NonterminalId,
        arms: &[Block],
        mut codes: Vec<TokenStream>,
        value: Var,
    ) -> TokenStream {
        if arms.len() == 1 {
            return codes.remove(0);
        }
        let analysis = self.context.parts.analysis;
        let decision = &analysis.decisions[nonterminal];
        let mut cases = Vec::new();
        let mut otherwise = quote!(return __ll1::Err(__ll1::Failed));
        for (index, code) in codes.into_iter().enumerate() {
            if decision.default == Some(index) {
                otherwise = code;
                continue;
            }
            let production = &analysis.bnf[nonterminal].productions[index];
            let [condition, check] = guard(production, self.forbids);
            let mut case = Case {
                selectors: vec![index],
                after_shift: None,
                rest: quote!(#condition => { #check #code }),
            };
            if decision.further.is_empty() {
                let tokens = decision.selects[index].tokens();
                case.selectors = tokens.iter().map(|token| token.0).collect();
                if let ([only], None) = (&tokens[..], production.guard) {
                    case.after_shift = self.address_after_shift(&arms[index], *only);
                }
            }
            case.add_to(&mut cases);
        }
        let subject = self.subject(decision, value);
        quote!(match #subject { #(#cases)* _ => { #otherwise } })
    }

    /// What the `match` for `decision` looks at: the number of the next token if that is enough, and
    /// otherwise the index of the production.
    fn subject(&self, decision: &Decision, value: Var) -> TokenStream {
        if decision.further.is_empty() {
            return quote!(p.token().0);
        }
        let at = self.address(value);
        let predictor = if self.forbids {
            quote!(p.decide(#at, forbidden)?)
        } else {
            quote!(p.decide(#at, 0)?)
        };
        self.context.look_ahead(decision, 0, Some(&predictor))
    }

    /// If `arm` starts by shifting `selector`, this is the instruction that comes after the shift.
    fn address_after_shift(&self, arm: &Block, selector: TokenId) -> Option<Address> {
        match arm.statements[..] {
            [Statement::Mark(_), Statement::Token { token, value }, ..] if token == selector => {
                Some(self.program.addresses[self.rule][value])
            }
            _ => None,
        }
    }
}

/// The statements that build the tree.
impl Writer<'_> {
    fn step(&mut self, placed: &PlacedStep, facts: &mut Facts) -> TokenStream {
        if let Effect::Forbid(level) = placed.step.effect {
            if !self.forbids {
                return TokenStream::new();
            }
            let level = number(level.into());
            return quote!(forbidden = #level;);
        }
        let node = self.program.alternatives.made_by(placed);
        let node = node.map(|node| number(node.index()));
        if self.uses_slots {
            let mut code = self.late_labels(placed, facts);
            code.extend(self.join_slots(placed, facts));
            if let Some(node) = node {
                let slots = slots_from(placed.step.depth, facts);
                code.extend(quote!(p.close_slot(#node, &mut #slots);));
            }
            return code;
        }
        let Some(node) = node else {
            return TokenStream::new();
        };
        match std::mem::replace(&mut facts.matched, Matched::OneNode) {
            Matched::OneNode => quote!(p.wrap(#node, start);),
            Matched::Token => quote!(p.close_over_token(#node, start);),
            Matched::Nothing | Matched::Unknown => quote!(p.close(#node, start);),
        }
    }

    /// Labels the inputs of a step.
    fn late_labels(&self, placed: &PlacedStep, facts: &Facts) -> TokenStream {
        let mut code = TokenStream::new();
        for op in self.program.labels.before_step(self.rule, placed) {
            let slots = slots_from(op.slots_above, facts);
            code.extend(match op.action {
                LateAction::Hold => quote!(p.hold(&#slots);),
                LateAction::Bind(label) => {
                    let label = number(label.index());
                    quote!(p.bind(#label, &#slots);)
                }
                LateAction::Release => quote!(p.release(&#slots);),
            });
        }
        code
    }

    fn open_slot(&mut self, facts: &mut Facts) -> TokenStream {
        if !self.uses_slots {
            return TokenStream::new();
        }
        let index = number(facts.slots);
        self.set_slot_count(facts, facts.slots + 1);
        quote!(slots[#index] = p.mark();)
    }

    /// Replaces the slots of a step's inputs with one slot for its result.
    fn join_slots(&mut self, placed: &PlacedStep, facts: &mut Facts) -> TokenStream {
        let (taken, left) = placed.step.effect.arity();
        let slots_above = placed.step.depth;
        if taken == left {
            return TokenStream::new();
        }
        if taken == 0 && slots_above == 0 {
            return self.open_slot(facts);
        }
        // The result starts where its first input does, so only the slots above have to move.
        let old_count = facts.slots;
        self.set_slot_count(facts, old_count + 1 - taken);
        if slots_above == 0 {
            return TokenStream::new();
        }
        let from = number(old_count - slots_above);
        let until = number(old_count);
        let to = number(facts.slots - slots_above);
        quote!(slots.copy_within(#from..#until, #to);)
    }

    fn set_slot_count(&mut self, facts: &mut Facts, count: usize) {
        facts.slots = count;
        self.most_slots = self.most_slots.max(count);
    }
}

/// The slice of the slot that has `slots_above` others above it, and of those others.
fn slots_from(slots_above: usize, facts: &Facts) -> TokenStream {
    let first = number(facts.slots - 1 - slots_above);
    let end = number(facts.slots);
    quote!(slots[#first..#end])
}

fn loop_name(carried: Var) -> TokenStream {
    lifetime(&format!("loop{carried}"))
}

/// Whether some way through `block` comes to its end, and does not start another turn of a loop.
fn can_reach_its_end(block: &Block) -> bool {
    let can_be_passed = |statement: &Statement| {
        let blocks = statement.blocks();
        blocks.is_empty() || blocks.iter().any(can_reach_its_end)
    };
    block.continues.is_none() && block.statements.iter().all(can_be_passed)
}
