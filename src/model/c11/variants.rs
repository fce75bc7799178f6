//! The members of the unions in untyped storage (`c11` only).
//!
//! Such storage has no union nodes, since a store can give it any type. The unions that accesses
//! have named are remembered by position instead, and follow the rules of declared ones.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::model::address::reference::Selection;
use crate::model::tree::{cells, indices};
use crate::model::{Address, Byte, Rule, Rules, Value};
use crate::types::{Env, Kind, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Variant {
    field: u32,
    /// It was chosen by a store, and not by a first read, which loses no bits.
    stored: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::model) struct Variants {
    /// By the position and the type of the union.
    known: BTreeMap<(u64, Type), Variant>,
    /// The size of the largest union so far, which bounds the search for overlaps.
    reach: u64,
}

fn unions(env: &Env, address: &Address) -> impl Iterator<Item = Selection> {
    address.selections(env).filter(|step| env.is_union(step.record))
}

impl Variants {
    fn get(&self, union: Selection) -> Option<Variant> {
        self.known.get(&(union.start, union.record)).copied()
    }

    /// The member that was stored in the union at `start`.
    pub fn stored(&self, start: u64, union: Type) -> Option<u32> {
        self.known.get(&(start, union)).filter(|now| now.stored).map(|now| now.field)
    }

    fn set(&mut self, env: &Env, start: u64, union: Type, variant: Variant) {
        self.reach = self.reach.max(env.size_of(union));
        self.known.insert((start, union), variant);
    }

    /// Forgets the unions that overlap `range`, apart from those to `keep`. Returns whether any did.
    fn forget(
        &mut self,
        env: &Env,
        range: Range<u64>,
        keep: impl Fn(u64, Type, Variant) -> bool,
    ) -> bool {
        let near = self
            .known
            .range((range.start.saturating_sub(self.reach), Type::BOOL)..(range.end, Type::BOOL));
        let hit = near.filter(|&(&(start, ty), &variant)| {
            start + env.size_of(ty) > range.start && !keep(start, ty, variant)
        });
        let hit: Vec<(u64, Type)> = hit.map(|(key, _)| *key).collect();
        hit.iter().filter_map(|key| self.known.remove(key)).count() > 0
    }

    /// Checks that no frozen step of `address` goes to a member that is not the present one.
    pub fn check(&self, env: &Env, address: &Address) -> Result<(), Rule> {
        let is_stale = |union: Selection| {
            union.frozen && self.get(union).is_some_and(|now| now.field != union.field)
        };
        if unions(env, address).any(is_stale) { Err(Rule::InactiveMember) } else { Ok(()) }
    }

    /// Lets the unions with no member take those that a read went through. Returns whether any did,
    /// and whether the read met another member than the present one.
    pub fn claim(&mut self, env: &Env, address: &Address) -> (bool, bool) {
        let mut claimed = false;
        for union in unions(env, address) {
            match self.get(union) {
                Some(now) if now.field != union.field => return (claimed, true),
                Some(_) => {}
                None => {
                    self.set(
                        env,
                        union.start,
                        union.record,
                        Variant { field: union.field, stored: false },
                    );
                    claimed = true;
                }
            }
        }
        (claimed, false)
    }

    /// Notes that `range` was written as characters through `address`. Returns whether a union
    /// forgot its member.
    pub fn overwrite(&mut self, env: &Env, address: &Address, range: Range<u64>) -> bool {
        self.forget(env, range.clone(), |start, ty, now| {
            let end = start + cells(env, ty)[now.field as usize].size;
            (now.stored && start <= range.start && range.end <= end)
                && unions(env, address)
                    .any(|union| (union.start, union.record, union.field) == (start, ty, now.field))
        })
    }

    /// Notes a store of `value` at `address`. Returns whether a union on the way switched members.
    pub fn store(&mut self, env: &Env, address: &Address, value: &Value) -> bool {
        let is_passed = |start, ty, _| {
            unions(env, address).any(|union| (union.start, union.record) == (start, ty))
        };
        let switched = unions(env, address)
            .find(|union| self.get(*union).is_some_and(|now| now.field != union.field));
        let changed = switched.map(|union| union.start..union.start + env.size_of(union.record));
        self.forget(env, changed.unwrap_or_else(|| address.bits(env).bytes()), is_passed);
        for union in unions(env, address) {
            self.set(env, union.start, union.record, Variant { field: union.field, stored: true });
        }
        if env.has_union(address.cast) {
            self.adopt(env, address.position(), value);
        }
        switched.is_some()
    }

    fn adopt(&mut self, env: &Env, start: u64, value: &Value) {
        match value {
            Value::Array(element, values) if env.has_union(*element) => {
                (0..).zip(values).for_each(|(i, value)| {
                    self.adopt(env, start + i * env.size_of(*element), value)
                });
            }
            Value::Struct(ty, values) => {
                cells(env, *ty)
                    .iter()
                    .zip(values)
                    .for_each(|(cell, value)| self.adopt(env, start + cell.offset, value));
            }
            &Value::Union(ty, field, ref value) => {
                self.set(env, start, ty, Variant { field, stored: true });
                self.adopt(env, start, value);
            }
            _ => {}
        }
    }

    /// The value of the `ty` whose `bytes` begin at `start`, with each union at its stored member.
    pub fn unflatten(&self, env: &Env, ty: Type, start: u64, bytes: &[Byte]) -> Value {
        let cell = |index: usize| match cells(env, ty)[index] {
            crate::types::Cell { ty: Some(member), offset, .. } => {
                self.unflatten(env, member, start + offset, &bytes[offset as usize..])
            }
            _ => Value::unflatten_cell(env, Rules::C11, ty, index, bytes),
        };
        match (env.kind(ty), self.known.get(&(start, ty))) {
            (_, Some(&Variant { field, stored: true })) => {
                Value::Union(ty, field, Box::new(cell(field as usize)))
            }
            (Kind::Array(element, _), _) if env.has_union(ty) => {
                let offsets = (0..env.size_of(ty)).step_by(env.size_of(element).max(1) as usize);
                let read = |at: u64| {
                    self.unflatten(env, element, start + at, &bytes[indices(at..env.size_of(ty))])
                };
                Value::Array(element, offsets.map(read).collect())
            }
            _ if env.has_union(ty) && !env.is_union(ty) => {
                Value::Struct(ty, (0..cells(env, ty).len()).map(cell).collect())
            }
            _ => Value::unflatten(env, Rules::C11, ty, bytes),
        }
    }
}
