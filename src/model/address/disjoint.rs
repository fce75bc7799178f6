//! Disjointness of references and of addresses (paper, definitions 6.14 and 6.15).

use crate::model::{Address, Segment};
use crate::types::Env;

impl Segment {
    /// `r₁ ⊥ r₂`: the two references part at an array or a struct, and not before at a union.
    pub fn are_disjoint(left: &[Segment], right: &[Segment]) -> bool {
        let mut pairs = left.iter().zip(right).map(|(a, b)| (a.freeze(), b.freeze()));
        match pairs.find(|(a, b)| a != b) {
            Some((
                Segment::Array { element: a, length: m, .. },
                Segment::Array { element: b, length: n, .. },
            )) => (a, m) == (b, n),
            Some((Segment::Struct { record: a, .. }, Segment::Struct { record: b, .. })) => a == b,
            _ => false,
        }
    }
}

impl Address {
    /// `a₁ ⊥ a₂`: the two are in different objects, in disjoint subobjects, or are different bytes
    /// of one subobject.
    pub fn is_disjoint(&self, env: &Env, other: &Address) -> bool {
        if self.object != other.object {
            return true;
        }
        if self.origin(env).is_none() || self.origin(env) != other.origin(env) {
            return false;
        }
        let (left, right) = (self.reference(env), other.reference(env));
        let same_subobject = left.iter().map(|s| s.freeze()).eq(right.iter().map(|s| s.freeze()));
        let are_bytes = self.is_byte_address() && other.is_byte_address();
        Segment::are_disjoint(&left, &right)
            || (same_subobject && are_bytes && self.byte(env) != other.byte(env))
    }

    /// The byte at which the reference begins: zero, except in untyped storage. A character
    /// pointer that has left its array under `c11` has a reference that says nothing.
    fn origin(&self, env: &Env) -> Option<u64> {
        let skipped = crate::model::address::reference::offset_of(env, &self.reference);
        (!self.wide || self.array(env).contains(&self.position())).then(|| self.start - skipped)
    }
}
