//! The built-ins whose types depend on their arguments: those on vectors, and the atomic ones.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Library;
use crate::model::{Address, Cause, Rule, Rules, Value};
use crate::oracle::integer::wide_binary;
use crate::oracle::ir::Access;
use crate::oracle::machine::Eval;
use crate::program::{Atomic, BinaryOp, Generic};
use crate::types::{Int, Range, Type};

/// The memory orders, as the macros `__ATOMIC_RELAXED` to `__ATOMIC_SEQ_CST` number them.
const ANY_ORDER: &[i128] = &[0, 1, 2, 3, 4, 5];
const LOAD_ORDERS: &[i128] = &[0, 1, 2, 5];
const STORE_ORDERS: &[i128] = &[0, 3, 5];

/// An atomic operation may reach a `volatile` object.
const ACCESS: Access =
    Access { volatile: true, private: false, locks: false, nested: false, aliased: false };

fn truth(holds: bool) -> Value {
    Value::Int(Int::Bool, holds.into())
}

impl Library<'_, '_> {
    pub(super) fn generic(&mut self, generic: Generic) -> Eval<Value> {
        if self.machine.rules == Rules::Ch2o {
            return Err(self.machine.unsupported("vectors and atomics under the `ch2o` rules"));
        }
        let (ty, arguments) = (self.result_type(), self.arguments);
        let lane = self.machine.env.lane(ty);
        let lanes = |values: &[Value]| -> Vec<Value> {
            values
                .iter()
                .flat_map(|value| if let Value::Lanes(_, lanes) = value { &lanes[..] } else { &[] })
                .cloned()
                .collect()
        };
        match generic {
            Generic::Complex => Ok(Value::Lanes(ty, arguments.into())),
            Generic::ConvertVector => {
                let from = lanes(arguments);
                self.machine
                    .each_lane(ty, |machine, at| machine.convert(from[at].clone(), lane, false))
            }
            Generic::Shuffle => {
                let (vectors, mask) = arguments.split_at(arguments.len().saturating_sub(1));
                let (from, mask) = (lanes(vectors), lanes(mask));
                self.machine.each_lane(ty, |machine, at| {
                    let (_, index) =
                        mask[at].as_integer().ok_or_else(|| machine.refuse(&mask[at]))?;
                    Ok(from[(index & BigInt::from(from.len() - 1)).to_usize().unwrap_or(0)].clone())
                })
            }
            Generic::ShuffleVector => {
                let from = lanes(arguments);
                self.machine.each_lane(ty, |machine, at| {
                    let index = usize::try_from(machine.number(&arguments[2 + at])?).ok();
                    Ok(index
                        .and_then(|index| from.get(index))
                        .cloned()
                        .unwrap_or(Value::Indeterminate(lane, Cause::Padding)))
                })
            }
            Generic::Atomic(atomic, orders) => {
                self.check_orders(atomic, arguments.len().saturating_sub(orders))?;
                self.atomic(atomic)
            }
        }
    }

    /// Checks the arguments from `first` on. With one thread, they change nothing.
    fn check_orders(&mut self, atomic: Atomic, first: usize) -> Eval<()> {
        for at in first..self.arguments.len() {
            let allowed = match atomic {
                Atomic::Load => LOAD_ORDERS,
                Atomic::CompareExchange if at > first => LOAD_ORDERS,
                Atomic::Store | Atomic::Clear => STORE_ORDERS,
                _ => ANY_ORDER,
            };
            let order = self.number(at)?;
            if !allowed.contains(&order) {
                return Err(self.machine.fail_with(
                    Rule::LibraryArgument,
                    format!("the operation cannot have memory order {order}"),
                ));
            }
        }
        Ok(())
    }

    fn atomic(&mut self, atomic: Atomic) -> Eval<Value> {
        if atomic == Atomic::Fence {
            return Ok(Value::Void);
        }
        let pointer = self.argument(0)?;
        let address = self.machine.pointee(pointer)?;
        let (ty, env) = (address.pointee(), &self.machine.env);
        let is_modelled = match atomic {
            Atomic::Update { .. } => env.as_int(ty).is_some() && ty != Type::BOOL,
            Atomic::TestAndSet => ty == Type::BOOL || ty.is_character(),
            // `__atomic_clear` stores one byte, and `__sync_lock_release` all of them.
            Atomic::Clear if self.arguments.len() > 1 => ty == Type::BOOL || ty.is_character(),
            _ => env.as_int(ty).is_some() || env.pointee(ty).is_some(),
        };
        if !is_modelled || !self.machine.is_aligned(address, env.size_of(ty)) {
            return Err(self
                .machine
                .unsupported(format!("this atomic operation on a `{}`", env.spell(ty))));
        }
        let new = match atomic {
            Atomic::Load => return self.machine.load(address, ACCESS),
            Atomic::Store => self.argument(1)?.clone(),
            Atomic::Clear => Value::zero(env, ty),
            _ => return self.modify(atomic, address),
        };
        self.machine.store(address, new, ACCESS).map(|_| Value::Void)
    }

    /// The operations that read and write.
    fn modify(&mut self, atomic: Atomic, address: &Address) -> Eval<Value> {
        let old = self.machine.load(address, ACCESS)?;
        let (new, result) = match atomic {
            Atomic::Update { op, nand, gives_old } => {
                let (left, right) = (self.machine.number(&old)?, self.number(1)?);
                // The arithmetic wraps, even in a signed type (C11 7.17.7.5p3).
                let bits = wide_binary(
                    Range { width: 64, signed: false },
                    op,
                    &left.into(),
                    &right.into(),
                );
                let bits = bits.ok().and_then(|bits| bits.to_i128()).unwrap_or_default();
                let new = self.machine.convert(
                    Value::Int(Int::LongLong, if nand { !bits } else { bits }),
                    address.pointee(),
                    false,
                )?;
                (new.clone(), if gives_old { old } else { new })
            }
            Atomic::TestAndSet => match self.machine.number(&old)? {
                was @ (0 | 1) => {
                    (self.machine.convert(truth(true), address.pointee(), false)?, truth(was == 1))
                }
                _ => return Err(self.machine.unsupported("a flag that is neither clear nor set")),
            },
            Atomic::CompareAndSwap { gives_old } => {
                let (expected, wanted) = (self.argument(1)?, self.argument(2)?);
                let swaps = self.are_equal(&old, expected)?;
                (
                    if swaps { wanted } else { &old }.clone(),
                    if gives_old { old } else { truth(swaps) },
                )
            }
            Atomic::CompareExchange => {
                let place = self.argument(1)?;
                let place = self.machine.pointee(place)?;
                let expected = self.machine.load(place, Access::default())?;
                if self.are_equal(&old, &expected)? && !self.fails_spuriously()? {
                    (self.argument(2)?.clone(), truth(true))
                } else {
                    self.machine.store(place, old.clone(), Access::default())?;
                    (old, truth(false))
                }
            }
            _ => (self.argument(1)?.clone(), old),
        };
        self.machine.store(address, new, ACCESS).map(|_| result)
    }

    fn are_equal(&mut self, left: &Value, right: &Value) -> Eval<bool> {
        if let (Value::Pointer(left), Value::Pointer(right)) = (left, right) {
            return self.machine.compare(BinaryOp::Eq, left, right);
        }
        let equal = self.machine.binary((BinaryOp::Eq, false), left.clone(), right)?;
        self.machine.is_true(&equal)
    }

    /// A weak exchange may fail for no reason. That is tried the first time that it could.
    fn fails_spuriously(&mut self) -> Eval<bool> {
        let is_first = self.number(3)? != 0
            && self.machine.state.library_choices.insert(self.call.site, (0, None)).is_none();
        Ok(is_first && self.machine.choose(2, Rule::LibraryResult) == 1)
    }
}
