//! Memory refinements (paper, section 7.2).

mod renaming;

pub use renaming::Renaming;

use super::tree::byte::Form;
use super::{Address, Byte, Memory, ObjectId, ObjectType, Pointer, Segment, Tree, Value};
use crate::types::{Env, Type};

/// Decides whether things of a target memory refine those of a source memory.
///
/// The target may have objects renamed and coalesced, bits in place of indeterminate ones and of
/// dangling pointers, unions without their variants, and pointers that are less frozen. What `c11`
/// remembers beyond the paper, namely how each byte was stored and which member of a union with no
/// variant was read first, is not compared, and any concrete byte may stand for one of a NaN.
#[derive(Clone, Copy, Debug)]
pub struct Refinement<'a> {
    env: &'a Env,
    renaming: &'a Renaming,
    source: &'a Memory,
    target: &'a Memory,
}

impl<'a> Refinement<'a> {
    /// The judgments under `renaming`. `env` must know the types of both memories.
    pub fn new(
        env: &'a Env,
        renaming: &'a Renaming,
        source: &'a Memory,
        target: &'a Memory,
    ) -> Self {
        Refinement { env, renaming, source, target }
    }

    /// `Δ₁ ⊑f Δ₂` (definition 7.3): the renaming is injective and frozen, and keeps the types and
    /// lifetimes of objects. Only declared objects may be coalesced.
    pub fn environments(&self) -> bool {
        let fits = |(from, to, reference): (ObjectId, ObjectId, &[Segment])| {
            let wanted = match self.target.object_type(to) {
                Some(ObjectType::Declared(whole)) => {
                    let step = |ty, segment: &Segment| segment.apply(self.env, ty);
                    reference.iter().try_fold(whole, step).map(ObjectType::Declared)
                }
                allocated => allocated.filter(|_| reference.is_empty()),
            };
            (wanted.is_some() && wanted == self.source.object_type(from))
                && reference.iter().all(|segment| segment.freeze() == *segment)
                && (self.target.is_alive(to) || !self.source.is_alive(from))
        };
        self.renaming.iter().all(fits) && self.renaming.is_injective()
    }

    /// The target's address for `address`, with the same annotations.
    pub fn rename(&self, address: &Address) -> Option<Address> {
        let (object, prefix) = self.renaming.get(address.object)?;
        let skipped = super::address::reference::offset_of(self.env, prefix);
        let mut renamed = Address {
            object,
            object_type: self.target.object_type(object)?,
            reference: prefix.iter().chain(&address.reference).copied().collect(),
            start: address.start + skipped,
            ..*address
        };
        // An object that became an element is addressed from the start of its array.
        if let Some(Segment::Array { index, element, .. }) = renamed.reference.last_mut() {
            let bytes = std::mem::take(index) * self.env.size_of(*element);
            renamed.start -= bytes;
            renamed.offset += bytes as i64;
        }
        Some(renamed)
    }

    /// `a₁ ⊑f a₂`.
    pub fn address(&self, source: &Address, target: &Address) -> bool {
        let thaws = |(from, to): (&Segment, &Segment)| from == to || *from == to.freeze();
        self.source.is_valid_address(self.env, source)
            && self.rename(source).is_some_and(|renamed| {
                renamed.reference.iter().zip(&target.reference).all(thaws)
                    && renamed.freeze() == target.clone().freeze()
            })
    }

    /// `p₁ ⊑f p₂`.
    pub fn pointer(&self, source: &Pointer, target: &Pointer) -> bool {
        match (source.address(), target.address()) {
            (Some(source), Some(target)) => self.address(source, target),
            _ => source == target,
        }
    }

    fn bits(&self, source: &Byte, target: &Byte) -> bool {
        let ((value, known), (new_value, new_known)) =
            (source.concrete_bits(), target.concrete_bits());
        match (source.piece(), target.piece()) {
            ((_, Some(pointer)), _) if !self.source.is_pointer_alive(pointer) => true,
            ((number, Some(pointer)), (new_number, new)) => {
                (number, source.form()) == (new_number, target.form())
                    && new.is_some_and(|new| self.pointer(pointer, new))
            }
            _ if source.form() == Form::Nan => source.same_contents(target) || new_known == 0xff,
            _ => (new_value & known, new_known & known) == (value, known),
        }
    }

    /// `b₁ ⊑f b₂` on eight bits, whose permissions must be the same.
    pub fn byte(&self, source: &Byte, target: &Byte) -> bool {
        (source.permission(), source.locked) == (target.permission(), target.locked)
            && self.source.is_valid_byte(self.env, source)
            && self.target.is_valid_byte(self.env, target)
            && self.bits(source, target)
    }

    /// `w₁ ⊑f w₂ : τ`.
    pub fn tree(&self, source: &Tree, target: &Tree, ty: Type) -> bool {
        self.source.tree_has_type(self.env, source, ty)
            && self.target.tree_has_type(self.env, target, ty)
            && self.typed_trees(source, target)
    }

    fn typed_trees(&self, source: &Tree, target: &Tree) -> bool {
        /// A variant may be forgotten, but not changed or made up.
        fn keeps_variants(source: &Tree, target: &Tree) -> bool {
            target.stored_member().is_none_or(|field| source.stored_member() == Some(field))
                && source.all_children(target, keeps_variants)
        }
        keeps_variants(source, target)
            && source.bytes().into_iter().zip(target.bytes()).all(|(a, b)| self.byte(a, b))
    }

    /// `v₁ ⊑f v₂ : τ`.
    pub fn value(&self, source: &Value, target: &Value, ty: Type) -> bool {
        self.source.value_has_type(self.env, source, ty)
            && self.target.value_has_type(self.env, target, ty)
            && self.typed_values(source, target)
    }

    fn typed_values(&self, source: &Value, target: &Value) -> bool {
        let (env, rules) = (self.env, self.source.rules());
        let each = |source: &[Value], target: &[Value]| {
            source.iter().zip(target).all(|(a, b)| self.typed_values(a, b))
        };
        match (source, target) {
            (Value::Indeterminate(..), _) => true,
            (Value::Pointer(pointer) | Value::Address(_, pointer), _)
                if !self.source.is_pointer_alive(pointer) =>
            {
                true
            }
            (Value::Pointer(a), Value::Pointer(b))
            | (Value::Address(_, a), Value::Address(_, b)) => self.pointer(a, b),
            (Value::Byte(..) | Value::BitFields(_), _) => {
                let (source, target) = (source.flatten(env, rules), target.flatten(env, rules));
                source.iter().zip(&target).all(|(a, b)| self.bits(a, b))
            }
            (Value::Array(_, a), Value::Array(_, b))
            | (Value::Lanes(_, a), Value::Lanes(_, b))
            | (Value::Struct(_, a), Value::Struct(_, b)) => each(a, b),
            (Value::Union(_, i, a), Value::Union(_, j, b)) => i == j && self.typed_values(a, b),
            (Value::Union(_, field, value), Value::UnionAll(..)) => {
                self.typed_values(value, &target.variants(env, rules)[*field as usize])
            }
            (Value::UnionAll(..), Value::UnionAll(..)) => {
                each(&source.variants(env, rules), &target.variants(env, rules))
            }
            _ => source == target,
        }
    }

    /// Whether the target holds a refinement of `object`, if that is alive and renamed. Both
    /// memories must be valid, and [`Refinement::environments`] must hold.
    pub fn object(&self, object: ObjectId) -> bool {
        let (Some(source), Some((to, reference))) =
            (self.source.tree(object), self.renaming.get(object))
        else {
            return true;
        };
        let target = self.target.tree(to).and_then(|whole| whole.lookup(self.env, reference).ok());
        target.is_some_and(|target| self.typed_trees(source, &target))
    }

    /// `m₁ ⊑f m₂`.
    pub fn memories(&self) -> bool {
        (self.source.is_valid(self.env) && self.target.is_valid(self.env))
            && self.environments()
            && self.renaming.iter().all(|(object, ..)| self.object(object))
    }
}
