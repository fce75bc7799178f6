//! The built-in functions whose type depends on their arguments.
//!
//! Each use is a call of a function without a body that has the type of that use, so a program may
//! have several functions of one such name.

use super::{BinaryOp, Built, Expr, Function, IllTyped, Program};
use crate::types::{Kind, Signature, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Generic {
    /// GCC's `__builtin_shuffle`, whose last argument is a vector of indices.
    Shuffle,
    /// `__builtin_shufflevector`, whose indices are constants.
    ShuffleVector,
    /// `__builtin_convertvector`, whose second argument is the type of the call.
    ConvertVector,
    /// `__builtin_complex`.
    Complex,
    /// With the number of memory orders that end its arguments: none for `__sync_`.
    Atomic(Atomic, usize),
}

/// An operation on the object that the first argument points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atomic {
    Load,
    Store,
    Exchange,
    /// With `nand` the result of the operator is complemented.
    Update {
        op: BinaryOp,
        nand: bool,
        gives_old: bool,
    },
    /// The second argument points to what is expected, and gets what was found.
    CompareExchange,
    /// The second argument is what is expected.
    CompareAndSwap {
        gives_old: bool,
    },
    TestAndSet,
    Clear,
    /// It has no object.
    Fence,
}

impl Generic {
    pub fn named(name: &str) -> Option<Generic> {
        use Atomic::*;
        let (atomic, orders) = match name.strip_prefix("__")? {
            "builtin_shuffle" => return Some(Generic::Shuffle),
            "builtin_shufflevector" => return Some(Generic::ShuffleVector),
            "builtin_convertvector" => return Some(Generic::ConvertVector),
            "builtin_complex" => return Some(Generic::Complex),
            "atomic_load_n" => (Load, 1),
            "atomic_store_n" => (Store, 1),
            "atomic_exchange_n" => (Exchange, 1),
            "atomic_compare_exchange_n" => (CompareExchange, 2),
            "atomic_test_and_set" => (TestAndSet, 1),
            "atomic_clear" => (Clear, 1),
            "atomic_thread_fence" | "atomic_signal_fence" => (Fence, 1),
            "sync_bool_compare_and_swap" => (CompareAndSwap { gives_old: false }, 0),
            "sync_val_compare_and_swap" => (CompareAndSwap { gives_old: true }, 0),
            "sync_lock_test_and_set" => (Exchange, 0),
            "sync_lock_release" => (Clear, 0),
            "sync_synchronize" => (Fence, 0),
            other => match other.split('_').collect::<Vec<_>>()[..] {
                ["atomic", "fetch", op] => (update(op, true)?, 1),
                ["atomic", op, "fetch"] => (update(op, false)?, 1),
                ["sync", "fetch", "and", op] => (update(op, true)?, 0),
                ["sync", op, "and", "fetch"] => (update(op, false)?, 0),
                _ => return None,
            },
        };
        Some(Generic::Atomic(atomic, orders))
    }
}

fn update(word: &str, gives_old: bool) -> Option<Atomic> {
    let op = match word {
        "add" => BinaryOp::Add,
        "sub" => BinaryOp::Sub,
        "and" | "nand" => BinaryOp::BitAnd,
        "or" => BinaryOp::BitOr,
        "xor" => BinaryOp::BitXor,
        _ => return None,
    };
    Some(Atomic::Update { op, nand: word == "nand", gives_old })
}

impl Program {
    /// A call of a [`Generic`] other than `__builtin_convertvector`.
    pub(crate) fn call_generic(&mut self, name: &str, arguments: Vec<Expr>) -> Built {
        let mut arguments: Vec<Expr> = arguments.into_iter().map(|it| self.value(it)).collect();
        // Clang lets these built-ins take no pointer to an `_Atomic` type.
        if let Some(to) = arguments
            .first()
            .and_then(|first| self.env.pointee(first.ty))
            .filter(|to| self.env.traits(*to).is_atomic)
        {
            let plain = self.env.with_traits(to, Default::default());
            let pointer = self.env.pointer_to(plain);
            arguments[0] = self.cast(arguments[0].clone(), pointer)?;
        }
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty).collect();
        let signature = Generic::named(name).and_then(|it| self.generic_signature(it, &types));
        let (result, params) =
            signature.ok_or_else(|| IllTyped(format!("`{name}` cannot take these arguments")))?;
        self.call_instance(name, result, params, arguments)
    }

    /// `__builtin_convertvector(vector, to)`.
    pub(crate) fn convert_vector(&mut self, vector: Expr, to: Type) -> Built {
        let (vector, to) = (self.value(vector), self.env.unqualified(to));
        match (self.env.kind(vector.ty), self.env.kind(to)) {
            (Kind::Vector(_, from), Kind::Vector(_, count)) if from == count => {
                self.call_instance("__builtin_convertvector", to, vec![vector.ty], vec![vector])
            }
            _ => self.refuse("a vector of as many lanes is needed to make a", to),
        }
    }

    fn call_instance(
        &mut self,
        name: &str,
        result: Type,
        params: Vec<Type>,
        arguments: Vec<Expr>,
    ) -> Built {
        let ty = self.env.function(Signature { result, params: Some(params), variadic: false });
        let known =
            self.each_function().find(|(_, it)| it.ty == ty && &*it.name == name).map(|(id, _)| id);
        let function = known.unwrap_or_else(|| self.add_function(Function::new(name, ty)));
        self.call(self.function(function), arguments)
    }

    /// The result and the parameters, for arguments of these types.
    fn generic_signature(&mut self, generic: Generic, types: &[Type]) -> Option<(Type, Vec<Type>)> {
        let result = match (generic, types) {
            (Generic::Shuffle, &[first, mask] | &[first, _, mask]) => {
                let wanted = self.mask_type(first).ok()?;
                (types[types.len() - 2] == first && self.are_alike_vectors(wanted, mask))
                    .then_some(first)?
            }
            (Generic::ShuffleVector, [first, second, indices @ ..]) => {
                let env = &mut self.env;
                let fits = env.is_vector(*first)
                    && first == second
                    && indices.iter().all(|it| env.as_int(*it).is_some());
                env.vector_of(env.lane(*first), indices.len().try_into().ok()?)
                    .ok()
                    .filter(|_| fits)?
            }
            (Generic::Complex, &[real, imaginary]) if real == imaginary => {
                self.env.as_real(real)?;
                self.env.complex_of(real)
            }
            (Generic::Atomic(atomic, orders), _) => {
                let (result, mut params) = self.atomic_signature(atomic, types)?;
                params.extend(vec![Type::INT; orders]);
                return Some((result, params));
            }
            _ => return None,
        };
        Some((result, types.into()))
    }

    fn atomic_signature(&mut self, atomic: Atomic, types: &[Type]) -> Option<(Type, Vec<Type>)> {
        if atomic == Atomic::Fence {
            return Some((Type::VOID, Vec::new()));
        }
        let pointer = *types.first()?;
        let value = self.env.unqualified(self.env.pointee(pointer)?);
        let (result, rest) = match atomic {
            Atomic::Load => (value, vec![]),
            Atomic::Store => (Type::VOID, vec![value]),
            Atomic::Exchange => (value, vec![value]),
            Atomic::Update { .. } if self.env.pointee(value).is_some() => {
                (value, vec![Type::int(self.target().ptrdiff_t)])
            }
            Atomic::Update { .. } => (value, vec![value]),
            Atomic::CompareExchange => {
                (Type::BOOL, vec![self.env.pointer_to(value), value, Type::BOOL])
            }
            Atomic::CompareAndSwap { gives_old } => {
                (if gives_old { value } else { Type::BOOL }, vec![value, value])
            }
            Atomic::TestAndSet => (Type::BOOL, vec![]),
            Atomic::Clear | Atomic::Fence => (Type::VOID, vec![]),
        };
        Some((result, [vec![pointer], rest].concat()))
    }
}
