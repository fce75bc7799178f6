//! Locks: a store closes its bits to every access until the next sequence point (section 6.6).

use crate::model::{Address, BitRange, Memory, ObjectId, Rule};
use crate::types::Env;

/// The paper's `lockset`: some bits of some objects.
#[derive(Clone, Debug, Default)]
pub struct Lockset(pub(in crate::model) Vec<(ObjectId, BitRange)>);

impl Lockset {
    /// The paper's singleton lockset: the bits that an access at `address` touches.
    pub fn singleton(env: &Env, address: &Address) -> Lockset {
        Lockset(vec![(address.object(), address.bits(env))])
    }

    /// Adds the bits of `other`.
    pub fn union(mut self, other: Lockset) -> Lockset {
        self.0.extend(other.0);
        self
    }

    /// Whether the set has this bit, counted from the start of the object.
    pub fn contains(&self, object: ObjectId, bit: u64) -> bool {
        self.0.iter().any(|(own, bits)| *own == object && (bits.start..bits.end).contains(&bit))
    }
}

impl Memory {
    /// The paper's `lock`. The address must be [`writable`](Memory::writable).
    pub fn lock(&mut self, env: &Env, address: &Address) -> Result<(), Rule> {
        self.writable(env, address)?;
        self.force(env, address)?;
        self.set_locks(env, address.object(), address.bits(env), true);
        Ok(())
    }

    /// The paper's `unlock`. Bits that are not locked, or not alive, are passed over.
    pub fn unlock(&mut self, env: &Env, lockset: &Lockset) {
        lockset.0.iter().for_each(|&(object, bits)| self.set_locks(env, object, bits, false));
    }

    /// The paper's `locks`: every bit that is locked.
    pub fn locks(&self, env: &Env) -> Lockset {
        let mut locks = Vec::new();
        for (object, _, tree) in self.objects() {
            for (byte, at) in tree.iter().flat_map(|tree| tree.flatten(env)).zip(0u64..) {
                let bits = (at * 8..at * 8 + 8).map(|start| BitRange { start, end: start + 1 });
                let locked = bits.filter(|bit| byte.locked & bit.mask(env, at) != 0);
                locks.extend(locked.map(|bit| (object, bit)));
            }
        }
        Lockset(locks)
    }

    /// Locks bits that were just stored, or unlocks any.
    #[inline]
    pub(crate) fn set_locks(&mut self, env: &Env, object: ObjectId, bits: BitRange, locked: bool) {
        let Ok(tree) = Memory::tree_mut(&mut self.slots, object) else { return };
        let (mut at, end) = (bits.bytes().start, bits.bytes().end.min(tree.size(env)));
        let is_whole_bytes = (bits.start | bits.end).is_multiple_of(8);
        tree.runs_mut(env, at..end, &mut |run| {
            for byte in run {
                let mask = if is_whole_bytes { 0xff } else { bits.mask(env, at) };
                byte.locked = if locked { byte.locked | mask } else { byte.locked & !mask };
                at += 1;
            }
        });
    }
}
