//! Assignments, with shortcuts for whole variables. A shortcut that declines has done nothing.

use crate::model::{Address, BitRange, Event, ObjectId, Pointer, Rule, Rules, Value};
use crate::oracle::ir::{Access, Node, Op, Slot, Update};
use crate::oracle::machine::{Eval, Load, Machine, STEPPED};
use crate::program::BinaryOp;

impl Machine<'_> {
    /// The object of a variable, unless a promise has to see the access.
    #[inline(always)]
    fn unguarded(&self, slot: Slot, access: Access) -> Option<ObjectId> {
        self.bound(slot).filter(|_| access.private || !self.state.guards.are_active())
    }
    #[inline(always)]
    pub(super) fn try_read_int(&mut self, slot: Slot, access: Access) -> Option<i64> {
        let object = self.unguarded(slot, access)?;
        let value = self.state.memory.try_load_int(&self.env, object)?;
        self.note_reach(object, 1, false);
        self.trace_whole(object, access, false);
        Some(value)
    }

    #[inline]
    pub(super) fn try_read_pointer(&mut self, slot: Slot, access: Access) -> Option<Pointer> {
        let (object, memory) = (self.unguarded(slot, access)?, &self.state.memory);
        let pointer = memory
            .try_load_pointer(&self.env, object)
            .filter(|p| memory.is_pointer_alive(p))?
            .clone();
        self.trace_whole(object, access, false);
        Some(pointer)
    }

    #[inline(always)]
    fn try_write_int(&mut self, node: &Node, slot: Slot, value: i64, access: Access) -> Option<()> {
        let object = self.unguarded(slot, access).filter(|_| !access.locks)?;
        self.state.memory.try_store_int(&self.env, object, value)?;
        self.wrote_whole(node, object, access);
        Some(())
    }

    #[inline]
    fn try_write_pointer(
        &mut self,
        node: &Node,
        slot: Slot,
        pointer: &Pointer,
        access: Access,
    ) -> Option<()> {
        let object = self
            .unguarded(slot, access)
            .filter(|_| !access.locks && self.state.memory.is_pointer_alive(pointer))?;
        self.state.memory.try_store_pointer(&self.env, object, pointer)?;
        self.wrote_whole(node, object, access);
        Some(())
    }

    #[inline(always)]
    fn wrote_whole(&mut self, node: &Node, object: ObjectId, access: Access) {
        self.note_store(object, node.place);
        self.trace_whole(object, access, true);
        if access.nested {
            self.state.memory.exercised.note(Event::SideEffect);
        }
    }

    /// `target = value`. With `copies`, the value comes straight from an object.
    #[inline(never)]
    pub(super) fn assign(&mut self, node: &Node, access: Access, copies: bool) -> Eval<Value> {
        let [target, value] = &*node.operands else { return Err(self.unsupported_node(node)) };
        let finish = |this: &mut Self, address: &Address, value: Value| {
            this.place = node.place;
            if copies {
                let retypes = address.is_untyped() && this.is_character_from_elsewhere(address);
                this.check_overlap(address)?;
                if retypes {
                    this.state.memory.clear_type(address);
                }
            }
            this.store(address, value, access)
        };
        let Op::Var(slot) = target.op else {
            return self.at(target, |this, address| {
                let value = this.value(value)?;
                finish(this, address, value)
            });
        };
        let value = self.value(value)?;
        let written = match &value {
            _ if copies && self.last_load.map(|(object, ..)| object) == self.bound(slot) => None,
            Value::Int(_, number) => self.try_write_int(node, slot, *number as i64, access),
            Value::Pointer(pointer) => self.try_write_pointer(node, slot, pointer, access),
            _ => None,
        };
        if written.is_some() {
            Ok(value)
        } else {
            self.at(target, |this, address| finish(this, address, value))
        }
    }

    /// A compound assignment or step on plain integers.
    pub(super) fn update_int(&mut self, node: &Node, update: &Update) -> Eval<i64> {
        let ([target, value], Some((ty, via))) = (&*node.operands, update.ints) else {
            return Err(self.unsupported_node(node));
        };
        let finish = |this: &mut Self, address: &Address, right: i64| {
            this.place = node.place;
            // A shift count has a type of its own, and only its value matters.
            let right = if update.op.is_shift() {
                Value::Int(via.int, right.into())
            } else {
                via.value(right)
            };
            let result = this.update(update, address, &right)?;
            this.number(&result).map(|number| number as i64)
        };
        let Op::Var(slot) = target.op else {
            return self.at(target, |this, address| {
                this.int(value).and_then(|right| finish(this, address, right))
            });
        };
        let right = self.int(value)?;
        if let Some(old) = self.try_read_int(slot, update.access) {
            let result = self.int_binary(node, update.op, via, via.wrap(old), right)?;
            if let Ok(new) = ty.convert(self.rules, via.widen(result))
                && self.try_write_int(node, slot, new, update.access).is_some()
            {
                return Ok(if update.postfix { old } else { new });
            }
        }
        self.at(target, |this, address| finish(this, address, right))
    }

    /// The shortcut for moving a pointer variable by a constant.
    pub(super) fn try_step_pointer(&mut self, node: &Node, update: &Update) -> Option<Pointer> {
        let [Node { op: Op::Var(slot), .. }, Node { op: Op::Int(ty, count), .. }] = &*node.operands
        else {
            return None;
        };
        let (old, count) = (self.try_read_pointer(*slot, update.access)?, ty.widen(*count));
        let spare = &mut self.stepped_from[slot.0 as usize % STEPPED];
        let mut new = Pointer::reusing(spare.replace(old.clone()), old.address()?);
        let address = new.address_mut()?;
        address.advance(&self.env, if update.op == BinaryOp::Sub { -count } else { count }).ok()?;
        let is_end = !address.is_strict(&self.env);
        self.note_reach(address.object(), address.position(), false);
        self.try_write_pointer(node, *slot, &new, update.access)?;
        if is_end {
            self.state.memory.exercised.note(Event::EndOfArray);
        }
        Some(if update.postfix { old } else { new })
    }

    /// A compound assignment or step on anything but plain integers.
    #[inline(never)]
    pub(super) fn update_value(&mut self, node: &Node, update: &Update) -> Eval<Value> {
        let [target, value] = &*node.operands else { return Err(self.unsupported_node(node)) };
        if let Some(pointer) = self.try_step_pointer(node, update) {
            return Ok(Value::Pointer(pointer));
        }
        self.at(target, |this, address| {
            let right = this.value(value)?;
            this.place = node.place;
            this.update(update, address, &right)
        })
    }

    /// Whether the latest load was of another character than `target`. Only such a copy can change
    /// the type of allocated storage (C11 6.5p6).
    fn is_character_from_elsewhere(&self, target: &Address) -> bool {
        self.last_load.is_some_and(|(object, bits, ty)| {
            ty.is_character() && (object, bits) != (target.object(), target.bits(&self.env))
        })
    }

    /// The source of an assignment may overlap its target only exactly, and at the same type.
    #[inline]
    fn check_overlap(&mut self, target: &Address) -> Eval<()> {
        let own = (target.object(), target.bits(&self.env), target.pointee());
        let Some(source) = self.last_load.replace(own) else { return Ok(()) };
        let (object, bits, ty) = self.origin_of(source);
        let same_type =
            ty == own.2 || self.rules == Rules::Ch2o || (ty.is_character() && own.2.is_character());
        if object == own.0 && bits.overlaps(own.1) && !(bits == own.1 && same_type) {
            return Err(self.fail_on(Rule::Overlap, object));
        }
        Ok(())
    }

    /// What a load read, if a temporary is the very object that its value came from.
    #[inline]
    pub(super) fn origin_of(&self, load @ (object, bits, ty): Load) -> Load {
        match self.last_copy {
            Some((copy, (source, whole, _))) if copy == object => {
                let [start, end] = [bits.start, bits.end].map(|bit| whole.start + bit);
                (source, BitRange { start, end }, ty)
            }
            _ => load,
        }
    }

    /// A compound assignment or step. It is one evaluation: no call can come between its halves.
    fn update(&mut self, update: &Update, address: &Address, right: &Value) -> Eval<Value> {
        let old = self.load(address, update.access)?;
        let kept = update.postfix.then(|| old.clone());
        let left = self.convert(old, update.via, false)?;
        let result = match update.is_extended {
            false => self.binary((update.op, false), left, right)?,
            true => self.binary_extended((update.op, false), update.via, &left, right)?,
        };
        let new = self.convert(result, update.ty, false)?;
        let new = self.store(address, new, update.access)?;
        Ok(kept.unwrap_or(new))
    }
}
