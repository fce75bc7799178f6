//! Under `c11`, which union members a byte of a declared object was last stored through.
//!
//! The tree says which member is stored now. But a byte store, or a store to part of another
//! member, leaves older bytes in place, and a compiler may assume that a pointer to one member
//! does not see those.

use crate::model::{Byte, Rules, Segment};
use crate::types::{Env, Type};

/// A chain of union members, outermost in the lowest bits, below one marker bit. Which unions
/// these are follows from the byte's position. Zero stands for no tracking at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::model) struct Owner(u32);

impl Owner {
    pub const UNTRACKED: Owner = Owner(0);

    /// The chain of the unions in `reference`.
    pub fn of<'a>(
        env: &Env,
        rules: Rules,
        reference: impl IntoIterator<Item = &'a Segment>,
    ) -> Owner {
        let root = Owner(u32::from(rules == Rules::C11));
        reference.into_iter().fold(root, |owner, segment| match *segment {
            Segment::Union { record, field, .. } => owner.enter(env, record, field),
            _ => owner,
        })
    }

    fn length(self) -> u32 {
        self.0.checked_ilog2().unwrap_or(0)
    }

    /// The chain with one more member. Past 31 bits, inner unions are told apart by the tree alone.
    pub fn enter(self, env: &Env, union: Type, field: u32) -> Owner {
        let (length, width) = (self.length(), env.fields(union).len().next_power_of_two().ilog2());
        if self == Owner::UNTRACKED || length + width > 31 {
            return self;
        }
        Owner(self.0 ^ (1 << length) | (field | 1 << width) << length)
    }

    /// Whether one of this chain and the byte's continues the other.
    pub fn admits(self, byte: &Byte) -> bool {
        let shared = self.length().min(Owner(byte.stamp).length());
        (self.0 ^ byte.stamp) & ((1 << shared) - 1) == 0
    }

    pub fn stamp(self, bytes: &mut [Byte]) {
        bytes.iter_mut().for_each(|byte| byte.stamp = if self.0 > 1 { self.0 } else { 0 });
    }

    /// Stamps those bytes whose own chain this one continues.
    pub fn claim(self, bytes: &mut [Byte]) {
        let open =
            |byte: &&mut Byte| self.admits(byte) && Owner(byte.stamp).length() < self.length();
        bytes.iter_mut().filter(open).for_each(|byte| byte.stamp = self.0);
    }
}
