//! The GNU built-in functions, which are named here without `__builtin_`.

use num_bigint::BigInt;

use super::{Function, Library, int};
use crate::model::{Rule, Value};

use crate::oracle::machine::Eval;
use crate::types::{Int, Type};

pub(super) fn find(name: &str) -> Option<Function> {
    // `sadd_overflow` and its kin differ from the generic forms only by their prototypes.
    let typed =
        name.strip_suffix("_overflow").and_then(|stem| stem.strip_prefix(['s', 'u'])?.get(..3));
    if let Some(op @ ("add" | "sub" | "mul")) = typed {
        return find(&format!("{op}_overflow"));
    }
    Some(match name {
        "expect" | "expect_with_probability" => |call| call.argument(0).cloned(),
        "prefetch" => |_| Ok(Value::Void),
        "unreachable" => |call| Err(call.machine.fail(Rule::Unreachable)),
        "trap" => {
            |call| Err(call.machine.unsupported("`__builtin_trap`, whose signal differs by target"))
        }
        "assume_aligned" => assume_aligned,
        "add_overflow" => |call| call.checked(|a, b| a + b),
        "sub_overflow" => |call| call.checked(|a, b| a - b),
        "mul_overflow" => |call| call.checked(|a, b| a * b),
        "bswap16" | "bswap32" | "bswap64" => swap_bytes,
        "clz" | "clzl" | "clzll" => {
            |call| call.count(|bits, spare| bits.checked_ilog2().map(|top| 63 - top - spare))
        }
        "ctz" | "ctzl" | "ctzll" => {
            |call| call.count(|bits, _| (bits != 0).then(|| bits.trailing_zeros()))
        }
        "ffs" | "ffsl" | "ffsll" => first_set,
        "popcount" | "popcountl" | "popcountll" => {
            |call| call.count(|bits, _| Some(bits.count_ones()))
        }
        "parity" | "parityl" | "parityll" => {
            |call| call.count(|bits, _| Some(bits.count_ones() % 2))
        }
        "clrsb" | "clrsbl" | "clrsbll" => |call| call.count(redundant_sign_bits),
        _ => return None,
    })
}

fn assume_aligned(call: &mut Library) -> Eval<Value> {
    let (pointer, align) = (call.argument(0)?, call.size(1)?);
    match pointer {
        _ if call.arguments.len() > 2 => {
            return Err(call.machine.unsupported("`__builtin_assume_aligned` with an offset"));
        }
        Value::Pointer(null) if null.is_null() => {}
        _ => {
            let address = call.machine.pointee(pointer)?;
            call.machine.check_assumed_alignment(address, align)?;
        }
    }
    Ok(pointer.clone())
}

fn first_set(call: &mut Library) -> Eval<Value> {
    call.count(|bits, _| Some(if bits == 0 { 0 } else { bits.trailing_zeros() + 1 }))
}

fn redundant_sign_bits(bits: u64, spare: u32) -> Option<u32> {
    let top = bits << spare;
    Some(top.leading_zeros().max(top.leading_ones()).min(64 - spare) - 1)
}

fn swap_bytes(call: &mut Library) -> Eval<Value> {
    let (int, bits, spare) = call.bits()?;
    Ok(Value::Int(int, (bits.swap_bytes() >> spare).into()))
}

impl Library<'_, '_> {
    /// The first argument's type and bits, and how many fewer than 64 those are.
    fn bits(&mut self) -> Eval<(Int, u64, u32)> {
        let (value, target) = (self.argument(0)?, self.machine.env.target());
        let &Value::Int(int, number) = value else { return Err(self.machine.refuse(value)) };
        Ok((int, target.wrap(int.unsigned(), number) as u64, 64 - target.width(int)))
    }

    /// Counts something in the argument's bits. Without a count, the call is undefined.
    fn count(&mut self, count: fn(u64, u32) -> Option<u32>) -> Eval<Value> {
        let (_, bits, spare) = self.bits()?;
        count(bits, spare)
            .map(int)
            .ok_or_else(|| self.machine.fail_with(Rule::Unreachable, "the argument is zero"))
    }

    /// Stores the wrapped result of an exact operation, and tells whether it had to wrap.
    fn checked(&mut self, operation: fn(BigInt, BigInt) -> BigInt) -> Eval<Value> {
        let mut operand = |index| {
            self.argument(index).and_then(|value| {
                Ok(value.as_integer().ok_or_else(|| self.machine.refuse(value))?.1)
            })
        };
        let (exact, result) = (operation(operand(0)?, operand(1)?), self.argument(2)?);
        let ty = self.machine.pointee(result)?.pointee();
        let Some(range) = self.machine.env.int_range(ty).filter(|_| ty != Type::BOOL) else {
            return Err(self.machine.unsupported("checked arithmetic into this type"));
        };
        self.store_result(2, Value::integer(&self.machine.env, ty, range.wrap(&exact)))?;
        Ok(Value::Int(Int::Bool, (!range.contains(&exact)).into()))
    }
}
