//! `errno`, which becomes an object when the program first mentions it.

use super::Library;
use crate::model::{Cause, ObjectId, ObjectType, Value};
use crate::oracle::ir::Access;
use crate::oracle::machine::{Eval, Machine};
use crate::oracle::objects::Origin;
use crate::types::{Int, Type};

/// Linux's number, which is the same on every target.
pub(super) const ERANGE: i128 = 34;

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::oracle) struct Errno {
    pub object: Option<ObjectId>,
    /// Before there is an object: some call may have changed the first value, zero.
    is_lost: bool,
}

const LOST: Value = Value::Indeterminate(Type::INT, Cause::Padding);

pub(super) fn location(call: &mut Library) -> Eval<Value> {
    let object = call.machine.errno()?;
    Ok(Value::Pointer(call.machine.address_of(object)?.into()))
}

impl Machine<'_> {
    fn errno(&mut self) -> Eval<ObjectId> {
        let Errno { object, is_lost } = self.state.errno;
        if let Some(object) = object {
            return Ok(object);
        }
        let object = self.create(ObjectType::Declared(Type::INT), Origin::Errno)?;
        (self.state.errno.object, self.history_mut(object).born) = (Some(object), 0);
        let address = self.address_of(object)?;
        self.write(&address, &if is_lost { LOST } else { Value::Int(Int::Int, 0) })?;
        Ok(object)
    }

    pub(super) fn set_errno(&mut self, number: i128) -> Eval<()> {
        let object = self.errno()?;
        let address = self.address_of(object)?;
        self.store(&address, Value::Int(Int::Int, number), Access::default()).map(drop)
    }

    /// A function that does not document `errno` may set it, even when it succeeds (C11 7.5p3).
    pub(super) fn lose_errno(&mut self) -> Eval<()> {
        self.state.errno.is_lost = true;
        let Some(object) = self.state.errno.object else { return Ok(()) };
        self.trace_whole(object, Access::default(), true);
        let address = self.address_of(object)?;
        self.write(&address, &LOST)
    }
}
