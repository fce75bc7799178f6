//! Steps that loop. A body is written in its first round, and then the whole loop is tried.

use crate::generate::builder::{Builder, Role, Slot, int};
use crate::program::{BinaryOp, Block, Expr, Init, StmtKind, Storage, VarId};
use crate::types::{Name, Type};

/// The parts of a counted loop, however it is spelled.
struct Header {
    start: StmtKind,
    condition: Expr,
    step: Expr,
}

impl Builder<'_, '_> {
    /// The body of a loop, as written in the state after `start`.
    fn loop_body(
        &mut self,
        counter: Slot,
        start: &StmtKind,
        may_break: bool,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<Block> {
        let outer = std::mem::replace(&mut self.frame.may_break, may_break);
        self.frame.loops += 1;
        let body = self.nested(|this| {
            this.emit(start.clone())?;
            this.frame.block.clear();
            this.frame.slots.push(counter);
            this.frame.first_slot += 1;
            write(this)
        });
        self.frame.loops -= 1;
        self.frame.may_break = outer;
        body
    }

    /// A `for` loop whose body `write` fills.
    pub fn for_loop(
        &mut self,
        counter: Slot,
        start: StmtKind,
        condition: Expr,
        step: Option<Expr>,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let body = self.loop_body(counter, &start, true, write)?;
        self.emit(StmtKind::For {
            init: vec![start.into()],
            condition: Some(condition),
            step,
            body,
        })
    }

    /// A `for` loop whose new `int` counter takes each value below `count`.
    pub fn plain_loop(
        &mut self,
        counter: Slot,
        count: i64,
        down: bool,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let (first, test, bound, op) = match down {
            false => (0, BinaryOp::Lt, count, BinaryOp::Add),
            true => (count - 1, BinaryOp::Ge, 0, BinaryOp::Sub),
        };
        let start = StmtKind::Declare(counter.var, Some(Init::Expr(int(first))));
        let condition = self.binary(test, self.program.var(counter.var), int(bound))?;
        let step = self.program.step(op, true, self.program.var(counter.var)).ok()?;
        self.for_loop(counter, start, condition, Some(step), write)
    }

    pub(super) fn counted_loop(&mut self) -> Option<()> {
        let (low, high) = self.counter_range();
        let global = self.plan.global_counters && !self.dice.chance(15);
        let var = if global { self.global_counter()? } else { self.local_counter() };
        let Header { start, condition, step } = self.header(var, global, low, high)?;
        let repeats = self.frame.loops > 0 && self.dice.chance(self.odds.repeat);
        let role = if repeats { Role::Idle } else { Role::Index { low, high: high.max(low) } };
        let counter = Slot { var, role };
        let write =
            |this: &mut Self| match this.frame.loops == 1 && this.dice.chance(this.odds.nest) {
                true => this.counted_loop(),
                false => this.block_steps(),
            };
        let done = if self.dice.chance(15) {
            let body = self.loop_body(counter, &start, false, write);
            body.and_then(|body| self.respelled(Header { start, condition, step }, body))
        } else {
            self.for_loop(counter, start, condition, Some(step), write)
        };
        self.frame.spare_counters.extend(global.then_some(var));
        done
    }

    /// The first and last value of a counter. They leave room for subscripts such as `i + 1`.
    fn counter_range(&mut self) -> (i64, i64) {
        let length = self.plan.length;
        let low = i64::from(self.dice.chance(25));
        let rounds = match self.frame.loops {
            0 if self.dice.chance(self.odds.full_loop) => {
                length - low - self.dice.one_of([0, 1, 1, 2, length / 2])
            }
            _ if self.dice.chance(4) => 0,
            _ if self.dice.chance(20) => self.dice.between(1, (length - low).min(5)),
            _ => self.dice.between(2.min(length - low), (length - low - 1).min(5)),
        };
        (low, low + rounds - 1)
    }

    fn local_counter(&mut self) -> VarId {
        let ty = self.index_type();
        self.new_var("i", ty, Storage::Plain)
    }

    /// A global that only this function counts in, so that no callee disturbs a loop.
    fn global_counter(&mut self) -> Option<VarId> {
        self.frame.spare_counters.pop().or_else(|| {
            let storage = if self.dice.chance(25) { Storage::Static } else { Storage::Plain };
            let var = self.new_var("n", Type::INT, storage);
            self.define(var, None).map(|_| var)
        })
    }

    fn header(&mut self, var: VarId, global: bool, low: i64, high: i64) -> Option<Header> {
        use BinaryOp::*;
        let counter = self.program.var(var);
        let signed = self.program.target().is_signed(self.program.env.as_int(counter.ty)?);
        let down = (signed || low > 0) && self.dice.chance(30);
        let hide = high < low || self.dice.chance(self.odds.hidden_bound);
        let mut top =
            |value: i64| if hide && value >= 0 { self.bound(value) } else { Some(int(value)) };
        let (first, condition) = match down {
            true => (top(high)?, [(Ge, int(low)), (Gt, int(low - 1)), (Ne, int(low - 1))]),
            false => {
                let end = top(high + 1)?;
                (int(low), [(Lt, end.clone()), (Lt, end.clone()), (Ne, end)])
            }
        };
        let (op, bound) = self.dice.pick(&condition)?;
        let start = match global {
            true => StmtKind::Expr(self.program.assign(counter.clone(), first).ok()?),
            false => StmtKind::Declare(
                var,
                Some(Init::Expr(self.program.convert(first, counter.ty).ok()?)),
            ),
        };
        let condition = self.binary(op, counter.clone(), bound)?;
        let step = self.program.step(if down { Sub } else { Add }, true, counter).ok()?;
        Some(Header { start, condition, step })
    }

    /// A hidden bound. It is held in a local, since a loop that reads memory each round to find
    /// its end is hardly optimised.
    fn bound(&mut self, value: i64) -> Option<Expr> {
        let bound = self.disguised(value)?;
        if !self.hidden.iter().any(|(_, var)| bound.is_var(*var)) {
            return Some(bound);
        }
        let ty = self.dice.one_of([Type::INT, Type::INT, Type::ULONG, Type::ULONG, Type::LONG]);
        self.bind(ty, bound, Role::Index { low: value, high: value })
    }

    /// The loop as `while`, as `do`, or with `goto`. The last two need at least one round.
    fn respelled(&mut self, header: Header, mut body: Block) -> Option<()> {
        let Header { start, condition, step } = header;
        let entered = self.nested(|this| {
            this.emit(start.clone())?;
            (this.peek_int(&condition)? != 0).then_some(())
        });
        body.push(StmtKind::Expr(step).into());
        let rest = match self.dice.below(if entered.is_some() { 3 } else { 1 }) {
            0 => vec![StmtKind::While(condition, body)],
            1 => vec![StmtKind::DoWhile(body, condition)],
            _ => {
                let label = Name::from(format!("again{}", self.next_label()));
                let jump = vec![StmtKind::Goto(label.clone()).into()];
                vec![
                    StmtKind::Label(label),
                    StmtKind::Block(body),
                    StmtKind::If(condition, jump, Vec::new()),
                ]
            }
        };
        self.emit(StmtKind::Block([start].into_iter().chain(rest).map(Into::into).collect()))
    }

    fn next_label(&mut self) -> u32 {
        self.labels += 1;
        self.labels
    }
}
