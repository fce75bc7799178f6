//! The separation algebra of memories (definition 7.24).

use std::rc::Rc;

use super::Separation;
use crate::model::c11::variants::Variants;
use crate::model::memory::{Object, Slot};
use crate::model::{Byte, Memory, ObjectId, Permission, Tree};

impl Slot {
    /// The contents, unless the object was freed.
    fn tree(&self) -> Option<&Tree> {
        self.object.as_ref().map(|object| &object.tree)
    }

    fn holding(&self, tree: Tree) -> Option<Slot> {
        let whole = tree.bytes().into_iter().all(Byte::is_whole);
        let (is_kept, variants) =
            (!tree.is_disowned(), self.variants().filter(|_| !tree.unmapped()));
        let mut object = Object::new(tree, whole);
        Rc::make_mut(&mut object).variants = variants.cloned().map(Box::new);
        is_kept.then_some(Slot { ty: self.ty, object: Some(object) })
    }

    /// The members of the unions in untyped storage. Every owner of a mapped byte knows them all.
    fn variants(&self) -> Option<&Variants> {
        self.object.as_ref()?.variants.as_deref()
    }

    fn disjoint(&self, other: &Slot) -> bool {
        self.both(other).is_some_and(|(x, y)| {
            x.disjoint(y) && (self.variants() == other.variants() || x.unmapped() || y.unmapped())
        })
    }

    fn union(&self, other: &Slot) -> Option<Slot> {
        let (x, y) = self.both(other)?;
        if x.unmapped() { other } else { self }.holding(x.union(y))
    }

    fn valid(&self) -> bool {
        self.tree().is_none_or(|tree| tree.valid() && !tree.is_disowned())
    }

    /// The contents of two live objects of one type.
    fn both<'a>(&'a self, other: &'a Slot) -> Option<(&'a Tree, &'a Tree)> {
        self.tree().zip(other.tree()).filter(|_| self.ty == other.ty)
    }
}

impl Memory {
    /// What the two memories have for each identifier.
    fn beside<'a>(
        &'a self,
        other: &'a Memory,
    ) -> impl Iterator<Item = (Option<&'a Slot>, Option<&'a Slot>)> {
        let slot = |memory: &'a Memory, index: usize| memory.slots.get(index)?.as_ref();
        (0..self.slots.len().max(other.slots.len())).map(move |i| (slot(self, i), slot(other, i)))
    }

    fn all_alive_and(&self, test: impl Fn(&Tree) -> bool) -> bool {
        self.valid() && self.objects().all(|(.., tree)| tree.is_some_and(&test))
    }

    /// The part of this memory that holds the permission `take(object, position, permission)` of
    /// each byte. Objects that are freed, or of which nothing is taken, stay with the rest.
    pub fn share(&self, mut take: impl FnMut(ObjectId, u64, Permission) -> Permission) -> Memory {
        let part = |(id, slot): (u32, &Option<Slot>)| {
            let tree = slot.as_ref()?.tree()?;
            let bytes = tree.bytes().into_iter().zip(0..);
            let taken = bytes.map(|(b, at)| b.share(take(ObjectId(id), at, b.permission())));
            slot.as_ref()?.holding(tree.clone().with_bytes(taken))
        };
        self.with_slots((0..).zip(&self.slots).map(part).collect())
    }
}

impl Separation for Memory {
    fn valid(&self) -> bool {
        self.slots.iter().flatten().all(Slot::valid)
    }

    fn disjoint(&self, other: &Memory) -> bool {
        let mut common = self.beside(other).filter_map(|(own, other)| own.zip(other));
        (self.rules == other.rules && self.valid() && other.valid())
            && common.all(|(own, other)| own.disjoint(other))
    }

    fn union(&self, other: &Memory) -> Memory {
        let slots = self.beside(other).map(|pair| match pair {
            (Some(own), Some(other)) => own.union(other),
            (own, other) => own.or(other).cloned(),
        });
        self.with_slots(slots.collect())
    }

    fn difference(&self, part: &Memory) -> Memory {
        let slots = self.beside(part).map(|pair| match pair {
            (Some(own), Some(part)) => {
                own.both(part).and_then(|(x, y)| own.holding(x.difference(y)))
            }
            (own, _) => own.cloned(),
        });
        self.with_slots(slots.collect())
    }

    fn splittable(&self) -> bool {
        self.all_alive_and(Tree::splittable)
    }

    fn half(&self) -> Memory {
        self.share(|_, _, permission| permission.half())
    }

    fn unmapped(&self) -> bool {
        self.all_alive_and(Tree::unmapped)
    }

    /// Never: any memory leaves room for more objects.
    fn unshared(&self) -> bool {
        false
    }
}
