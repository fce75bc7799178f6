//! Conversions and binary operators on values of any scalar type.

use rustc_apfloat::Float as _;

use crate::model::{Pointer, Referent, Rule, Rules, Value};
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
            _ => Ok(self.number(value)? != 0),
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
                floating::from_int(target, number, float)
            }
            (Value::Float(float, bits), Kind::Int(int)) => {
                floating::to_int(target, target.widen(float, bits), int)
            }
            (Value::Float(float, bits), Kind::Float(to)) => {
                floating::convert(target, target.widen(float, bits), to)
            }
            (Value::Int(_, 0), Kind::Pointer(to)) => {
                Ok(Value::Pointer(Pointer::new(Referent::Null(to))))
            }
            (Value::Int(..), Kind::Pointer(_)) => {
                return Err(
                    self.unsupported("a pointer made from an integer that no pointer was cast to")
                );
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
            (other, _) => return Err(self.refuse(&other)),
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
                floating::binary(self.env.target(), (op, fused), float, left, right)
                    .map_err(|rule| self.fail(rule))
            }
            (Value::Address(int, pointer), _) => self.address_arithmetic(op, int, pointer, right),
            (left @ Value::Int(..), Value::Address(int, pointer))
                if matches!(op, BinaryOp::Add | BinaryOp::BitAnd | BinaryOp::Eq | BinaryOp::Ne) =>
            {
                self.address_arithmetic(op, *int, pointer.clone(), &left)
            }
            (Value::Int(..) | Value::Pointer(_), other) => Err(self.refuse(other)),
            (other, _) => Err(self.refuse(&other)),
        }
    }

    /// A pointer as an integer, which remembers it.
    fn expose(&mut self, pointer: Pointer, int: Int) -> Eval<Value> {
        if int == Int::Bool || pointer.is_null() {
            Ok(Value::Int(int, (!pointer.is_null()).into()))
        } else if self.rules == Rules::Ch2o {
            Err(self.unsupported("a cast of a pointer to an integer under the `ch2o` rules"))
        } else if self.env.size_of(Type::int(int)) == self.env.target().pointer.size {
            Ok(Value::Address(int, pointer))
        } else {
            Err(self.fail(Rule::AddressValue))
        }
    }

    /// The operations on an address whose result is the same wherever its object lies.
    fn address_arithmetic(
        &mut self,
        op: BinaryOp,
        int: Int,
        pointer: Pointer,
        right: &Value,
    ) -> Eval<Value> {
        use BinaryOp::*;
        let (env, target) = (&*self.env, self.env.target());
        let number = |number: i128| Some(Value::Int(int, target.wrap(int, number)));
        let truth = |truth: bool| Some(Value::Int(Int::Int, truth.into()));
        let result = pointer.address().and_then(|address| {
            let (at, align) =
                (i128::from(address.position()), address.object_type().align(env).into());
            let other = if let Value::Address(_, other) = right { other.address() } else { None };
            match (op, right, other.filter(|other| other.object() == address.object())) {
                (Eq | Ne, Value::Int(_, 0), _) => truth(op == Ne),
                (BitAnd, &Value::Int(_, mask), _) if (0..align).contains(&mask) => {
                    number(at & mask)
                }
                (Rem, &Value::Int(_, by @ 1..), _) if align % by == 0 && !target.is_signed(int) => {
                    number(at % by)
                }
                (Add | Sub, &Value::Int(_, by), _) => {
                    let by = target.wrap(target.ptrdiff_t, if op == Sub { -by } else { by });
                    let bytes = address.clone().cast(env, Rules::C11, Type::UCHAR).ok()?;
                    Some(Value::Address(int, bytes.plus(env, by).ok()?.into()))
                }
                (Sub, _, Some(other)) => number(at - i128::from(other.position())),
                (_, _, Some(other)) if op.is_comparison() => truth(crate::oracle::integer::holds(
                    op,
                    address.position().cmp(&other.position()),
                )),
                _ => None,
            }
        });
        result.ok_or_else(|| self.fail(Rule::AddressValue))
    }
}
