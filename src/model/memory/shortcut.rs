//! Shortcuts for the commonest loads and stores: those of a whole integer or pointer variable, and
//! under `c11` those of a single character.
//!
//! Each does exactly what the general operation would, or declines and does nothing.

use crate::model::tree::{cell_at, cells};
use crate::model::{Address, Byte, Memory, ObjectId, Pointer, Rules, Tree, Value};
use crate::types::{Endian, Env};

/// What is known of an object's bytes since its tree last changed in a general way.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::model) enum Summary {
    #[default]
    Unknown,
    /// They are free and spell this integer, extended to 64 bits as its type says.
    Int(i64),
    /// They are free, and are the pieces of one pointer to an object.
    Pointer,
}

impl Memory {
    #[inline]
    fn summary(&self, env: &Env, object: ObjectId) -> Option<(Summary, &Tree)> {
        let object = self.object(object).ok()?;
        if let Summary::Unknown = object.summary.get() {
            object.summary.set(self.summarise(env, &object.tree));
        }
        Some((object.summary.get(), &object.tree))
    }

    #[inline(never)]
    fn summarise(&self, env: &Env, tree: &Tree) -> Summary {
        match tree {
            Tree::Base { ty, bytes } if bytes.iter().all(Byte::is_free) => {
                match Value::unflatten(env, self.rules, *ty, bytes) {
                    Value::Int(_, value) => Summary::Int(value as i64),
                    Value::Pointer(pointer) if pointer.address().is_some() => Summary::Pointer,
                    _ => Summary::Unknown,
                }
            }
            _ => Summary::Unknown,
        }
    }

    #[inline]
    pub(crate) fn try_load_int(&self, env: &Env, object: ObjectId) -> Option<i64> {
        if let (Summary::Int(value), _) = self.summary(env, object)? { Some(value) } else { None }
    }

    #[inline]
    pub(crate) fn try_load_pointer(&self, env: &Env, object: ObjectId) -> Option<&Pointer> {
        match self.summary(env, object)? {
            (Summary::Pointer, Tree::Base { bytes, .. }) => bytes.first()?.piece().1,
            _ => None,
        }
    }

    /// Replaces one integer by another of the object's type.
    #[inline]
    pub(crate) fn try_store_int(&mut self, env: &Env, object: ObjectId, value: i64) -> Option<()> {
        self.try_load_int(env, object)?;
        let object = Memory::object_mut(&mut self.slots, object)?;
        let (bytes, digits) = (object.tree.leaf_mut()?.iter_mut(), value.to_le_bytes());
        match env.target().endian {
            Endian::Little => bytes.zip(digits).for_each(|(byte, digit)| byte.set_concrete(digit)),
            Endian::Big => {
                bytes.rev().zip(digits).for_each(|(byte, digit)| byte.set_concrete(digit))
            }
        }
        object.summary.set(Summary::Int(value));
        Some(())
    }

    /// Replaces one pointer to an object by another that is frozen and of the same type.
    #[inline]
    pub(crate) fn try_store_pointer(
        &mut self,
        env: &Env,
        object: ObjectId,
        pointer: &Pointer,
    ) -> Option<()> {
        let (old, new) = (self.try_load_pointer(env, object)?, pointer.address()?);
        if !new.is_frozen() || old.pointee() != new.pointee() {
            return None;
        }
        let bytes = Memory::object_mut(&mut self.slots, object)?.tree.leaf_mut()?;
        bytes.iter_mut().for_each(|byte| byte.repoint(pointer));
        Some(())
    }

    /// The character at `address`, if that is an access to whatever is there.
    #[inline]
    pub(crate) fn try_load_byte(&self, env: &Env, address: &Address) -> Option<&Byte> {
        let (mut node, mut at) =
            (&self.object(address.object).ok()?.tree, self.raw_position(env, address)?);
        loop {
            let (member, size) = match node {
                Tree::Array { element, elements } => {
                    let size = env.size_of(*element);
                    (node, at) = (&elements[(at / size) as usize], at % size);
                    continue;
                }
                Tree::Struct { ty, members } => {
                    let index = cell_at(env, *ty, at)?;
                    at -= cells(env, *ty)[index].offset;
                    (&members[index], cells(env, *ty)[index].size)
                }
                Tree::Union { ty, field, member } => {
                    (&**member, cells(env, *ty)[*field as usize].size)
                }
                _ => return node.leaf()?.get(at as usize).filter(|byte| byte.is_free()),
            };
            if at >= size {
                return member.padding.get((at - size) as usize).filter(|byte| byte.is_free());
            }
            node = &member.tree;
        }
    }

    /// Stores a character in an object that has no padding and no member to forget.
    #[inline]
    pub(crate) fn try_store_byte(
        &mut self,
        env: &Env,
        address: &Address,
        value: &Value,
    ) -> Option<()> {
        let at = self.raw_position(env, address)?;
        let object = Memory::object_mut(&mut self.slots, address.object)?;
        let bytes = match &mut object.tree {
            Tree::Packed { element, bytes, .. } if env.is_scalar(*element) => bytes,
            Tree::Untyped { bytes } if object.variants.is_none() => bytes,
            Tree::UnionAll { claimed: None, bytes, .. } => bytes,
            _ => return None,
        };
        let byte = bytes.get_mut(at as usize).filter(|byte| byte.is_free())?;
        match value {
            Value::Int(_, number) => byte.set_contents(&Byte::concrete(*number as u8)),
            _ => value.flatten_into(env, Rules::C11, std::slice::from_mut(byte)),
        }
        if !address.is_untyped() {
            byte.stamp = 0;
        }
        self.note_access(env, address, value);
        Some(())
    }

    #[inline]
    fn raw_position(&self, env: &Env, address: &Address) -> Option<u64> {
        let is_raw =
            self.rules == Rules::C11 && address.cast.is_character() && self.is_raw(address);
        (is_raw && address.position() < address.bounds(env).end).then(|| address.position())
    }
}
