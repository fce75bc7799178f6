//! Conversions and binary operators on values of any scalar type.

use rustc_apfloat::Float as _;

use crate::model::{Pointer, Referent, Rules, Value};
use crate::oracle::floating;
use crate::oracle::integer::IntType;
use crate::oracle::machine::{Eval, Machine};
use crate::program::BinaryOp;
use crate::types::{Int, Kind, Type};

impl Machine<'_> {
    pub fn is_true(&mut self, value: &Value) -> Eval<bool> {
        match value {
            Value::Pointer(pointer) | Value::Address(_, pointer) => Ok(!pointer.is_null()),
            Value::Float(float, bits) => Ok(!self.env.target().widen(*float, *bits).is_zero()),
            Value::Int(_, number) => Ok(*number != 0),
            _ => self.is_extended_true(value),
        }
    }

    /// Converts a scalar to the core type `to`. Only an `explicit` cast to a character pointer from
    /// the same type widens its bounds.
    pub fn convert(&mut self, value: Value, to: Type, explicit: bool) -> Eval<Value> {
        let (to, target) = (self.resolve(to)?, self.env.target());
        let converted = match (value, self.env.kind(to)) {
            (_, Kind::Void) => Ok(Value::Void),
            (Value::Int(_, number), Kind::Int(int)) => {
                let ty = IntType::new(target, int);
                ty.convert(self.rules, number).map(|number| ty.value(number))
            }
            (Value::Pointer(pointer), Kind::Pointer(to))
                if pointer.pointee() == to && !explicit =>
            {
                Ok(Value::Pointer(pointer))
            }
            (Value::Pointer(pointer), Kind::Pointer(to)) => {
                return self.cast(pointer, to).map(Value::Pointer);
            }
            (Value::Int(_, number), Kind::Float(float)) => {
                floating::from_int(target, number, float.into())
            }
            (Value::Float(float, bits), Kind::Int(int)) => {
                floating::to_int(target, target.widen(float, bits), int)
            }
            (Value::Float(float, bits), Kind::Float(to)) => {
                floating::convert(target, target.widen(float, bits), to.into())
            }
            (Value::Int(_, 0), Kind::Pointer(to)) => {
                Ok(Value::Pointer(Pointer::new(Referent::Null(to))))
            }
            (Value::Int(_, number), Kind::Pointer(to)) => {
                return self.number_as_pointer(number, to).map(Value::Pointer);
            }
            (Value::Pointer(pointer) | Value::Address(_, pointer), Kind::Int(int)) => {
                return self.expose(pointer, int);
            }
            (Value::Address(_, pointer), Kind::Pointer(to)) => {
                self.check_alive(&pointer)?;
                return self.cast(pointer, to).map(Value::Pointer);
            }
            (Value::Byte(own, byte), Kind::Int(int)) if self.copies_as(Type::int(own), to) => {
                Ok(Value::Byte(int, byte))
            }
            (Value::Indeterminate(own, cause), _) if self.copies_as(own, to) => {
                Ok(Value::Indeterminate(to, cause))
            }
            (
                value @ (Value::Struct(..) | Value::Union(..) | Value::UnionAll(..)),
                Kind::Record(_),
            ) => Ok(value),
            (other, _) => return self.convert_extended(other, to),
        };
        converted.map_err(|rule| self.fail(rule))
    }

    /// Whether a character that is no number stays what it is when converted.
    fn copies_as(&self, own: Type, to: Type) -> bool {
        own == to || (self.rules == Rules::C11 && own.is_character() && to.is_character())
    }

    pub fn binary(
        &mut self,
        (op, fused): (BinaryOp, bool),
        left: Value,
        right: &Value,
    ) -> Eval<Value> {
        match (left, right) {
            (Value::Int(int, left), &Value::Int(_, right)) => {
                let ty = IntType::new(self.env.target(), int);
                let (left, right) = (left as i64, right as i64);
                match ty.binary(self.rules, op, left, right) {
                    Ok(truth) if op.is_comparison() => Ok(Value::Int(Int::Int, truth.into())),
                    Ok(result) => Ok(ty.value(result)),
                    Err(rule) => Err(self.fail_arithmetic(rule, op, ty, left, right)),
                }
            }
            (Value::Pointer(pointer), &Value::Int(_, count)) => self
                .offset(pointer, if op == BinaryOp::Sub { -count } else { count })
                .map(Value::Pointer),
            (Value::Pointer(left), Value::Pointer(right)) if op == BinaryOp::Sub => {
                Ok(Value::Int(self.env.target().ptrdiff_t, self.difference(&left, right)?.into()))
            }
            (Value::Float(float, left), &Value::Float(_, right)) => {
                floating::binary(self.env.target(), (op, fused), float.into(), left, right)
                    .map_err(|rule| self.fail(rule))
            }
            (Value::Address(int, pointer), _) => self.address_arithmetic(op, int, pointer, right),
            (left @ Value::Int(..), Value::Address(int, pointer))
                if matches!(
                    op,
                    BinaryOp::Add
                        | BinaryOp::BitAnd
                        | BinaryOp::BitOr
                        | BinaryOp::BitXor
                        | BinaryOp::Eq
                        | BinaryOp::Ne
                ) =>
            {
                self.address_arithmetic(op, *int, pointer.clone(), &left)
            }
            (left @ (Value::Int(..) | Value::Pointer(_)), Value::ExtInt(..)) => {
                let count = Value::Int(Int::LongLong, self.number(right)?);
                self.binary((op, fused), left, &count)
            }
            (Value::Int(..) | Value::Pointer(_), other) => Err(self.refuse(other)),
            (other, _) => Err(self.refuse(&other)),
        }
    }
}
