//! Abstract values (paper, section 6.5).

pub(super) mod convert;
pub(super) mod encode;

use crate::model::Number;
use crate::model::tree::byte::Form;
use crate::model::tree::cells;
use crate::model::{Byte, Pointer, Referent, Rules};
use crate::types::{Env, ExtFloat, Float, Int, Kind, Length, Type};

/// The paper's `val`, with its base values: what an expression computes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// The value of type `void`.
    Void,
    /// A scalar whose bits make no value of its type.
    Indeterminate(Type, Cause),
    /// An integer in the range of its type.
    Int(Int, i128),
    /// The bits of a floating number. Which NaN they are does not count.
    Float(Float, u128),
    /// A pointer.
    Pointer(Pointer),
    /// The integer that a pointer was cast to. Its numeric value is unknown (`c11` only).
    Address(Int, Pointer),
    /// A character that is neither all concrete nor all indeterminate, such as part of a pointer.
    Byte(Int, Byte),
    /// An array, with the type of its elements.
    Array(Type, Box<[Value]>),
    /// A struct, with one value for each [`Cell`](crate::types::Cell) of its type.
    Struct(Type, Box<[Value]>),
    /// A union in a particular variant.
    Union(Type, u32, Box<Value>),
    /// A union in an unspecified variant. The paper lists its value at every member; these are the
    /// bits that those values join to, and [`Value::variants`] gives the list.
    UnionAll(Type, Box<[Byte]>),
    /// The bits of a run of adjacent bit-fields.
    BitFields(Box<[Byte]>),
    /// An `__int128` or a `_BitInt` in the range of its type.
    ExtInt(Type, Number),
    /// The bits of a `_Float16` or a `__float128`.
    ExtFloat(ExtFloat, u128),
    /// A vector with its lanes, or a complex number with its real and imaginary part.
    Lanes(Type, Box<[Value]>),
}

/// Why a value is indeterminate. It only words a diagnosis, so all causes are equal.
#[derive(Clone, Copy, Debug, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Some bits were never set, or do not represent a value of the type.
    Unset,
    /// Some bits were padding, or were left over by a smaller member of a union.
    Padding,
    /// Some bits belong to a pointer.
    Pointer,
    /// Some bits belong to a NaN.
    Nan,
}

impl PartialEq for Cause {
    fn eq(&self, _: &Cause) -> bool {
        true
    }
}

impl Cause {
    /// Why `bytes` are not all concrete.
    pub fn of(bytes: &[Byte]) -> Cause {
        let open = bytes.iter().filter(|byte| byte.as_concrete().is_none());
        let causes = open.map(|byte| match byte.form() {
            Form::Plain => Cause::Unset,
            Form::Residue => Cause::Padding,
            Form::Fragment | Form::Address => Cause::Pointer,
            Form::Nan => Cause::Nan,
        });
        causes.min_by_key(|cause| *cause as u8).unwrap_or(Cause::Unset)
    }
}

impl Value {
    /// The paper's `new`: the indeterminate value of a type.
    pub fn new(env: &Env, ty: Type) -> Value {
        Value::unflatten(env, Rules::Ch2o, ty, &vec![Byte::INDETERMINATE; env.size_of(ty) as usize])
    }

    /// The value that C gives to what has no initialiser. A union holds its first named member.
    pub fn zero(env: &Env, ty: Type) -> Value {
        match env.kind(ty) {
            Kind::Int(int) => Value::Int(int, 0),
            Kind::Float(float) => Value::Float(float, 0),
            Kind::ExtInt(_) => Value::ExtInt(ty, 0.into()),
            Kind::ExtFloat(float) => Value::ExtFloat(float, 0),
            Kind::Vector(lane, count) => {
                Value::Lanes(ty, vec![Value::zero(env, lane); count as usize].into())
            }
            Kind::Complex(part) => Value::Lanes(ty, vec![Value::zero(env, part); 2].into()),
            Kind::Pointer(to) => Value::Pointer(Pointer::new(Referent::Null(to))),
            Kind::Array(element, Length::Fixed(length)) if env.size_of(element) > 0 => {
                Value::Array(element, vec![Value::zero(env, element); length as usize].into())
            }
            Kind::Array(element, _) => Value::Array(element, Box::default()),
            Kind::Record(_) if env.is_union(ty) => match first_named(env, ty) {
                Some(field) => {
                    Value::Union(ty, field, Box::new(zero_cell(env, ty, field as usize)))
                }
                None => Value::new(env, ty),
            },
            Kind::Record(_) => Value::Struct(
                ty,
                (0..cells(env, ty).len()).map(|i| zero_cell(env, ty, i)).collect(),
            ),
            Kind::Void | Kind::Function(_) => Value::Void,
        }
    }

    /// For a union in an unspecified variant, its value at each member.
    pub fn variants(&self, env: &Env, rules: Rules) -> Vec<Value> {
        let Value::UnionAll(ty, bytes) = self else { return Vec::new() };
        (0..cells(env, *ty).len())
            .map(|cell| Value::unflatten_cell(env, rules, *ty, cell, bytes))
            .collect()
    }

    /// The number of bytes that the value flattens to.
    #[inline]
    pub fn size(&self, env: &Env) -> u64 {
        match self {
            Value::Void => 0,
            Value::Int(int, _) | Value::Address(int, _) | Value::Byte(int, _) => {
                env.size_of(Type::int(*int))
            }
            Value::Float(float, _) => env.size_of(Type::float(*float)),
            Value::Pointer(_) => env.target().pointer.size,
            Value::Array(element, values) => env.size_of(*element) * values.len() as u64,
            Value::BitFields(bytes) => bytes.len() as u64,
            Value::ExtFloat(ExtFloat::Half, _) => 2,
            Value::ExtFloat(ExtFloat::Quad, _) => 16,
            Value::ExtInt(ty, _)
            | Value::Lanes(ty, _)
            | Value::Indeterminate(ty, _)
            | Value::Struct(ty, _)
            | Value::Union(ty, ..)
            | Value::UnionAll(ty, _) => env.size_of(*ty),
        }
    }
}

pub(super) fn first_named(env: &Env, union: Type) -> Option<u32> {
    env.fields(union).iter().position(|field| field.name.is_some()).map(|index| index as u32)
}

pub(super) fn zero_cell(env: &Env, record: Type, index: usize) -> Value {
    let cell = cells(env, record)[index];
    // What a flexible array member would take of a union is not set.
    let field = &env.fields(record)[cell.field];
    let set = if field.width.is_some() { cell.size } else { env.size_of(field.ty) };
    let zeros = || -> Vec<Byte> {
        (0..cell.size).map(|at| if at < set { Byte::concrete(0) } else { Byte::RESIDUE }).collect()
    };
    cell.ty
        .map_or_else(|| Value::bit_fields(env, record, index, &zeros()), |ty| Value::zero(env, ty))
}
