//! What the model adds to the paper: bit-fields, casts, bulk operations and shortcuts. Each is
//! compared with a slower way to the same result.

use super::World;
use crate::model::{Address, Bit, Byte, Memory, ObjectType, Rules, Value};
use crate::types::{Endian, Field, RecordKind, Type};

laws! {
    bit_fields_hold_their_bits: C11, 40;
    casts_keep_the_position: BOTH, 100;
    characters_alias_everything: C11, 60;
    reads_change_no_bits: C11, 60;
    stores_change_only_their_bits: C11, 100;
    copies_are_loops: BOTH, 80;
    zeroing_is_a_store: BOTH, 60;
    shortcuts_agree: BOTH, 30;
}

fn contents(w: &World, memory: &Memory, at: &Address) -> Vec<Byte> {
    let bytes = memory.tree(at.object()).map_or(Vec::new(), |tree| tree.flatten(&w.env));
    bytes.iter().map(Byte::contents).collect()
}

/// Every bit of an object, in the order in which bit-fields are allocated.
fn bits(w: &World, memory: &Memory, at: &Address) -> Vec<Bit> {
    let weight = |bit| if w.env.target().endian == Endian::Little { bit } else { 7 - bit };
    let bytes = contents(w, memory, at);
    bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte.bit(weight(bit)))).collect()
}

/// A bit-field has its number in its own bits, on both byte orders, and shares no lock.
fn bit_fields_hold_their_bits(w: &mut World) {
    let int = w.int();
    let widths = [(); 3].map(|()| 1 + w.below(w.env.target().width(int).into()) as u32);
    let fields = widths.map(|width| Field::bits(Some("b"), Type::int(int), width));
    let record = w.define(RecordKind::Struct, fields.to_vec());
    let object = w.memory.declare(&w.env, record);
    let mut expected = bits(w, &w.memory, &w.start_of(object));
    for index in [1, 0, 2] {
        let (at, width) = (w.start_of(object).member(&w.env, index).unwrap(), widths[index]);
        let (number, start) = (w.number(int), w.env.fields(record)[index].bit_offset as usize);
        assert!(matches!(w.memory.lookup(&w.env, &at), Ok(Value::Indeterminate(..))));
        assert_eq!(w.memory.insert(&w.env, &at, &Value::Int(int, number)), Ok(()));
        let own = &mut expected[start..start + width as usize];
        own.iter_mut().zip(0..).for_each(|(bit, i)| *bit = Bit::Concrete(number >> i & 1 == 1));
        if w.env.target().endian == Endian::Big {
            own.reverse();
        }
        assert_eq!(bits(w, &w.memory, &at), expected);
        let low = number.rem_euclid(1 << width);
        let is_negative = w.env.target().is_signed(int) && low >> (width - 1) == 1;
        w.given("a negative field", is_negative);
        let kept = Value::Int(int, if is_negative { low - (1 << width) } else { low });
        assert_eq!(w.memory.lookup(&w.env, &at), Ok(kept));
        assert_eq!(w.memory.lock(&w.env, &at), Ok(()));
    }
}

/// A cast that is allowed gives a typed address of the same byte. Under `c11` the way from one
/// subobject to any other leads through characters.
fn casts_keep_the_position(w: &mut World) {
    let object = w.object();
    let (a, b, to) = (w.subobject(object), w.subobject(object), w.any_type());
    if a.bit_field(&w.env).or(b.bit_field(&w.env)).is_some() {
        return;
    }
    for through in [Type::VOID, Type::UCHAR] {
        let there = a.clone().cast(&w.env, w.rules, through);
        let back = there.and_then(|there| there.cast(&w.env, w.rules, a.pointee()));
        assert!(back == Ok(a.clone()) || (w.rules == Rules::C11 && a.pointee().is_character()));
    }
    if let Some(cast) = w.given_some("allowed", a.clone().cast(&w.env, w.rules, to).ok()) {
        assert_eq!((cast.position(), cast.pointee()), (a.position(), to));
        assert!(w.memory.is_valid_address(&w.env, &cast), "{cast:?}");
    }
    if w.rules == Rules::C11 && w.given("elsewhere", a.position() != b.position()) {
        let distance = i128::from(b.position()) - i128::from(a.position());
        let moved = w.as_bytes(&a).plus(&w.env, distance);
        let found = moved.and_then(|moved| moved.cast(&w.env, w.rules, b.pointee()));
        let found = found.expect("there is a subobject of that type");
        assert!(found.position() == b.position() && w.memory.is_valid_address(&w.env, &found));
    }
}

/// A character pointer sees the object's bytes, whichever members it was made through.
fn characters_alias_everything(w: &mut World) {
    let a = w.byte_address();
    let (bytes, count) = (contents(w, &w.memory, &a), w.room(&a));
    let unlocked = w.after(|m, env| m.unlock(env, &w.memory.locks(env)));
    if w.given("alive", w.memory.is_alive(a.object())) {
        let seen = unlocked.clone().load_bytes(&w.env, &a, count);
        assert_eq!(seen.as_deref(), Ok(&bytes[a.position() as usize..]));
        assert!(unlocked.lookup_bytes(&w.env, &a, count + 1).is_err());
    }
    // One character at a time, for which there are shortcuts, and up to the end of the object.
    let (step, value) = (w.below(count + 1), w.value(Type::UCHAR));
    let a = a.plus(&w.env, step.into()).unwrap();
    let (mut one, mut many) = (w.memory.clone(), w.memory.clone());
    assert_eq!(one.load(&w.env, &a), many.lookup(&w.env, &a));
    let stored = many.store_bytes(&w.env, &a, &value.flatten(&w.env, w.rules));
    assert_eq!((one.insert(&w.env, &a, &value), one), (stored, many));
}

fn reads_change_no_bits(w: &mut World) {
    let a = w.address();
    let read = w.after(|m, env| m.load(env, &a));
    if w.given("a read claims a member", read != w.memory) {
        assert_eq!(contents(w, &read, &a), contents(w, &w.memory, &a));
    }
}

/// Outside its own bits, a store at most makes padding indeterminate.
fn stores_change_only_their_bits(w: &mut World) {
    let a = w.address();
    let value = w.value_for(&a);
    if w.given("writable", w.is_writable(&a)) {
        let stored = w.after(|m, env| m.insert(env, &a, &value));
        let (own, before) = (a.bits(&w.env), bits(w, &w.memory, &a));
        for ((new, old), at) in bits(w, &stored, &a).into_iter().zip(before).zip(0..) {
            let is_own = (own.start..own.end).contains(&at);
            assert!(is_own || new == old || new == Bit::Indeterminate, "bit {at} of {a:?}");
        }
    }
}

/// `memmove` and `memset` leave the bits that loops over `unsigned char` leave.
fn copies_are_loops(w: &mut World) {
    let (to, from) = (w.byte_address(), w.byte_address());
    let count = w.below(w.room(&to).min(w.room(&from)) + 1);
    let (mut copied, mut looped) = (w.memory.clone(), w.memory.clone());
    let at = |w: &World, start: &Address, i: u64| start.clone().plus(&w.env, i.into()).unwrap();
    let bytes: Vec<_> = (0..count).map(|i| looped.load(&w.env, &at(w, &from, i))).collect();
    let stored = (0..).zip(bytes).try_for_each(|(i, v)| looped.insert(&w.env, &at(w, &to, i), &v?));
    if w.given("memmove", count > 0 && copied.copy(&w.env, &to, &from, count).is_ok()) {
        assert_eq!(stored, Ok(()));
        // Under `c11` a loop may lose to a member's padding what one copy, which outgrows it, keeps.
        if w.rules == Rules::Ch2o || !to.passes_union() {
            assert_eq!(contents(w, &copied, &to), contents(w, &looped, &to), "{to:?} {from:?}");
        }
        assert!(copied == looped || w.rules == Rules::C11, "{to:?} {from:?}");
    }
    let (mut filled, sevens) = (w.memory.clone(), vec![Byte::concrete(7); count as usize]);
    if w.given("memset", filled.fill(&w.env, &to, 7, count).is_ok()) {
        // Only the loop can leave an effective type in place.
        let looped = w.after(|m, env| m.store_bytes(env, &to, &sevens));
        assert_eq!(contents(w, &filled, &to), contents(w, &looped, &to));
        assert_eq!(filled, w.after(|m, env| m.insert_bytes(env, &to, &sevens)));
    }
}

/// The zeroes of an initialiser are a store of [`Value::zero`].
fn zeroing_is_a_store(w: &mut World) {
    let object = w.object();
    let a = w.subobject(object);
    let is_declared = matches!(a.object_type(), ObjectType::Declared(_));
    if w.given("writable", is_declared && w.is_paper_access(&a) && w.is_writable(&a)) {
        let zero = Value::zero(&w.env, a.pointee());
        assert!(w.memory.value_has_type(&w.env, &zero, a.pointee()));
        let zeroed = w.after(|m, env| m.insert_zero(env, &a));
        assert_eq!(zeroed, w.after(|m, env| m.insert(env, &a, &zero)), "{a:?}");
    }
}

/// The shortcuts for integer and pointer variables do what a load and a store do, or decline.
fn shortcuts_agree(w: &mut World) {
    let ty = if w.one_in(2) { Type::VOID_POINTER } else { Type::int(w.int()) };
    let old = w.value(ty);
    let object = w.memory.declare_with(&w.env, ty, &old);
    let a = w.start_of(object);
    for _ in 0..3 {
        let found = w.memory.lookup(&w.env, &a);
        if let Some(number) = w.given_some("integer load", w.memory.try_load_int(&w.env, object)) {
            assert!(matches!(found, Ok(Value::Int(_, wide)) if wide as i64 == number), "{found:?}");
        }
        let pointer = w.memory.try_load_pointer(&w.env, object).cloned();
        if let Some(pointer) = w.given_some("pointer load", pointer) {
            assert_eq!(found, Ok(Value::Pointer(pointer)));
        }
        let (new, before) = (w.value(ty), w.memory.clone());
        let slow = w.after(|m, env| m.insert(env, &a, &new));
        let (claim, done) = match &new {
            Value::Int(_, n) => {
                ("integer store", w.memory.try_store_int(&w.env, object, *n as i64))
            }
            Value::Pointer(p) => ("pointer store", w.memory.try_store_pointer(&w.env, object, p)),
            _ => continue,
        };
        let expected = if w.given(claim, done.is_some()) { &slow } else { &before };
        assert_eq!(w.memory, *expected);
        match w.below(8) {
            0 => w.memory.protect_whole(&w.env, object),
            1 => w.memory.set_locks(&w.env, object, a.bits(&w.env), true),
            2 => w.memory.reset(&w.env, object),
            _ => {}
        }
    }
}
