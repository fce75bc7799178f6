//! `<stdarg.h>`.
//!
//! A `va_list` holds a handle that is replaced by each `va_arg`. So a list that a callee has
//! advanced is useless to its caller, as C11 7.16p3 says, whether the target passes it by value or
//! not.

use std::rc::Rc;

use crate::model::{Address, ObjectId, Rule, Value};
use crate::oracle::ir::{Access, Node, Op};
use crate::oracle::machine::{Eval, Machine};
use crate::types::{Int, Type};

/// A position in the variable arguments of a call.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::oracle) struct Cursor {
    arguments: Rc<[Value]>,
    next: usize,
    /// The index of the call in [`Machine::calls`].
    pub frame: usize,
}

/// A list between its `va_start` or `va_copy` and its `va_end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::oracle) struct Started {
    list: (ObjectId, u64),
    /// How many calls were in progress.
    pub frame: usize,
}

impl Machine<'_> {
    /// Each start needs one `va_end` in the same call (C11 7.16.1p1).
    fn pair_up(&mut self, op: &Op, list: &Address) -> Eval<()> {
        let own = Started { list: (list.object(), list.position()), frame: self.calls.len() };
        let started = &mut self.state.started;
        let problem = match (op, started.iter().position(|other| other.list == own.list)) {
            (Op::VaArg(_), _) => None,
            (Op::VaEnd, Some(at)) => {
                (started.remove(at) != own).then_some("another function started the list")
            }
            (Op::VaEnd, None) => Some("`va_end` has no start to match"),
            (_, Some(_)) => Some("the list is started again without `va_end`"),
            (_, None) => {
                started.push(own);
                None
            }
        };
        problem.map_or(Ok(()), |problem| Err(self.fail_with(Rule::Variadic, problem)))
    }
    pub(super) fn variadic(&mut self, node: &Node) -> Eval<Value> {
        let mut handles = Vec::new();
        for list in &node.operands {
            let list = self.address(list)?;
            let object = list.object();
            handles.push(self.check(list.member(&self.env, 0), object)?);
        }
        self.place = node.place;
        self.pair_up(&node.op, &handles[0])?;
        let cursor = match (&node.op, &handles[..]) {
            (Op::VaStart, _) => {
                let arguments = self.calls.last().and_then(|frame| frame.extra.clone());
                arguments.map(|arguments| Cursor {
                    arguments,
                    next: 0,
                    frame: self.calls.len() - 1,
                })
            }
            (Op::VaCopy, [_, from]) => {
                self.handle(from)?.and_then(|from| self.state.cursors.get(&from).cloned())
            }
            (_, [list]) => self.handle(list)?.and_then(|list| self.state.cursors.remove(&list)),
            _ => None,
        };
        if let Op::VaEnd = node.op {
            return Ok(Value::Void);
        }
        let mut cursor =
            cursor.ok_or_else(|| self.fail_with(Rule::Variadic, "the list is not started"))?;
        let value = if let Op::VaArg(ty) = node.op {
            self.next_argument(&mut cursor, ty)?
        } else {
            Value::Void
        };
        self.state.last_cursor += 1;
        self.state.cursors.insert(self.state.last_cursor, cursor);
        let handle = Value::Int(Int::UInt, self.state.last_cursor.into());
        self.store(&handles[0], handle, Access::default())?;
        self.last_load = None;
        Ok(value)
    }

    /// The arguments that are left in the value of a list, which is then no longer started.
    pub fn use_up(&mut self, list: &Value) -> Eval<Vec<Value>> {
        let cursor = match list {
            Value::Struct(_, members) => match members.first() {
                Some(&Value::Int(_, handle)) => self.state.cursors.remove(&(handle as u32)),
                _ => None,
            },
            _ => None,
        };
        let rest = cursor.map(|cursor| cursor.arguments[cursor.next..].to_vec());
        rest.ok_or_else(|| self.fail_with(Rule::Variadic, "the list is not started"))
    }

    fn handle(&mut self, address: &Address) -> Eval<Option<u32>> {
        let handle = self.load(address, Access::default())?;
        Ok(u32::try_from(self.number(&handle)?).ok())
    }

    fn next_argument(&mut self, cursor: &mut Cursor, ty: Type) -> Eval<Value> {
        let Some(argument) = cursor.arguments.get(cursor.next) else {
            return Err(self.fail_with(Rule::Variadic, "there are no more arguments"));
        };
        cursor.next += 1;
        let ty = self.resolve(ty)?;
        match self.received_as(argument, ty) {
            Some(value) => self.passable(value),
            None => {
                Err(self.fail_with(Rule::Variadic, format!("it is not a `{}`", self.env.spell(ty))))
            }
        }
    }
}
