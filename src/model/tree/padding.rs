//! Which bits of a type are padding.

use crate::model::Byte;
use crate::model::c11::bit_field::BitRange;
use crate::model::tree::cell_at;
use crate::types::{Env, Kind, Type};

/// The bits of byte `at` of a run of bit-fields that named members cover. `at` counts from the
/// start of the record.
pub(in crate::model) fn named_bits(env: &Env, record: Type, cell: usize, at: u64) -> u8 {
    let named =
        env.fields(record).iter().filter(|field| field.cell == cell && field.name.is_some());
    let mask = |field: &crate::types::Field| match BitRange::of(field, 0) {
        Some(bits) => bits.mask(env, at),
        // A struct whose flexible array takes the rest of its union.
        None if env.fields(field.ty).last().is_some_and(|array| at >= array.offset()) => 0xff,
        None => value_bits(env, field.ty, at),
    };
    named.fold(0, |all, field| all | mask(field))
}

/// Makes the unnamed bits indeterminate in `bytes` of a run of bit-fields, which begin `at` bytes
/// into the record.
pub(in crate::model) fn scrub_bit_fields(
    env: &Env,
    record: Type,
    cell: usize,
    at: u64,
    bytes: &mut [Byte],
) {
    for (byte, at) in bytes.iter_mut().zip(at..) {
        byte.keep_only(named_bits(env, record, cell, at));
    }
}

/// The bits of byte `at` of a `ty` that are not the padding of a struct. A union with no member
/// has no padding.
pub(in crate::model) fn value_bits(env: &Env, ty: Type, at: u64) -> u8 {
    match (env.kind(ty), env.body(ty)) {
        (Kind::Array(element, _), _) => value_bits(env, element, at % env.size_of(element).max(1)),
        (_, Some(body)) if !env.is_union(ty) => {
            let index = cell_at(env, ty, at).unwrap_or(0);
            match body.cells.get(index) {
                Some(cell) if at < cell.offset + cell.size => match cell.ty {
                    Some(member) => value_bits(env, member, at - cell.offset),
                    None => named_bits(env, ty, index, at),
                },
                _ => 0,
            }
        }
        _ => 0xff,
    }
}

/// Makes the padding indeterminate in `bytes`, which begin `at` bytes into an array of `element`s.
pub(in crate::model) fn scrub(env: &Env, element: Type, at: u64, bytes: &mut [Byte]) {
    let record = env.innermost(element);
    if !env.is_scalar(record) {
        for (byte, at) in bytes.iter_mut().zip(at..) {
            byte.keep_only(value_bits(env, record, at % env.size_of(record)));
        }
    }
}
