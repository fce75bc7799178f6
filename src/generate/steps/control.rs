//! Steps that branch and open blocks.

use crate::generate::builder::{Builder, Exits, Role};
use crate::generate::profile::Want;
use crate::program::{Block, Expr, StmtKind};

impl Builder<'_, '_> {
    /// The steps of an inner block. It fails if none was defined.
    pub(super) fn block_steps(&mut self) -> Option<()> {
        let (count, before) = (self.dice.within(&self.plan.profile.block), self.frame.block.len());
        self.take_steps(count);
        self.watch_block();
        (self.frame.block.len() > before).then_some(())
    }

    /// An arm of a branch. One that is not `taken` is often undefined on purpose.
    fn arm(&mut self, taken: bool) -> Option<Block> {
        let outer = self.reckless;
        self.reckless |= !taken && self.frame.loops == 0 && self.dice.chance(self.odds.poison);
        let block = self.nested(Self::block_steps);
        self.reckless = outer;
        block
    }

    pub(super) fn branch(&mut self) -> Option<()> {
        let condition = self.condition()?;
        let holds = self.peek_int(&condition) != Some(0);
        let then = self.arm(holds)?;
        let otherwise = self.dice.chance(30).then(|| self.arm(!holds)).flatten();
        self.emit(StmtKind::If(condition, then, otherwise.unwrap_or_default()))
    }

    pub(super) fn repeat(&mut self) -> Option<()> {
        let (place, condition) = (self.readable(Want::Scalar)?, self.condition()?);
        let access = |this: &mut Self| match this.dice.chance(15) {
            true => this.store_in(place.clone()),
            false => this.read_from(place.clone()),
        };
        let then = self.nested(access)?;
        self.emit(StmtKind::If(condition, then, Vec::new()))?;
        access(self)
    }

    pub(super) fn fork(&mut self) -> Option<()> {
        let stores = !self.dice.chance(35);
        let place = if stores { self.target(Want::Scalar) } else { self.readable(Want::Scalar) }?;
        let (other, value) = (self.other_route(&place)?, self.value_for(&place)?);
        let condition = self.condition()?;
        let holds = self.peek_int(&condition)? != 0;
        let mut arm = |place: Expr| {
            // Only the arm that is taken needs to be defined, and the whole is tried below.
            let outer = std::mem::replace(&mut self.reckless, true);
            let block = self.nested(|this| match stores {
                true => this.assign(place, value.clone()),
                false => this.read_from(place),
            });
            self.reckless = outer;
            block
        };
        let (taken, skipped) = (arm(place.clone())?, arm(other)?);
        let (then, otherwise) = if holds { (taken, skipped) } else { (skipped, taken) };
        self.emit(StmtKind::If(condition, then, otherwise))?;
        self.cross_check(place);
        Some(())
    }

    /// A way out that is not taken now, though it may be in a later round or call.
    pub(super) fn leave(&mut self) -> Option<()> {
        let condition =
            self.retry(3, |this| this.condition().filter(|test| this.peek_int(test) == Some(0)))?;
        self.leave_if(condition)
    }

    pub(super) fn leave_if(&mut self, condition: Expr) -> Option<()> {
        let owns = self.frame.slots.iter().any(|slot| matches!(slot.role, Role::Owner { .. }));
        (!owns).then_some(())?;
        let block = self.nested(|this| {
            if this.dice.chance(40) {
                this.take_steps(1);
            }
            this.free_owned()?;
            let jump = match (this.frame.exits, this.dice.below(10)) {
                (Exits::Both, 0..=2) => StmtKind::Continue,
                (Exits::Both | Exits::Break, 0..=7) => StmtKind::Break,
                _ => StmtKind::Return(this.return_value()?),
            };
            this.append(jump);
            Some(())
        })?;
        self.emit(StmtKind::If(condition, block, Vec::new()))
    }

    /// A block with an object of its own, whose stack slot a later block may reuse.
    pub(super) fn scope(&mut self) -> Option<()> {
        let block = self.nested(|this| this.local_buffer().and_then(|()| this.block_steps()))?;
        self.emit(StmtKind::Block(block))
    }
}
