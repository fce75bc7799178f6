//! Symbolic bits with permissions (paper, section 6.2), packed eight at a time.

use crate::model::{Permission, PermissionKind, Pointer, Referent, Rule};
use crate::types::Type;

/// The paper's `bit`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bit {
    /// No value at all.
    Indeterminate,
    /// 0 or 1.
    Concrete(bool),
    /// This bit of a frozen pointer.
    Fragment(Pointer, u32),
    /// This bit of the integer that a pointer was cast to (`c11` only).
    Address(Pointer, u32),
    /// A bit of some NaN (`c11` only).
    Nan,
}

/// What the bits of a byte are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::model) enum Form {
    /// Concrete where `known`, otherwise indeterminate.
    Plain,
    /// As `Plain`, but the indeterminate bits were padding. It only changes how a use is reported.
    Residue,
    /// Byte number `value` of a pointer.
    Fragment,
    /// Byte number `value` of the integer that a pointer was cast to.
    Address,
    /// A byte of a NaN. The bytes of the four formats are numbered in ranges of their own.
    Nan,
}

const FORM: u8 = 0b111;
/// The permission is [`Permission::CONST`].
const CONST: u8 = 0b1000;
/// The permission is in the link. With neither flag it is [`Permission::FULL`].
const LINKED: u8 = 0b1_0000;

/// Eight of the paper's permission-annotated bits.
///
/// The eight share one permission, but each is locked on its own, as bit-fields need. Inside a
/// [`Value`](crate::model::Value), where the paper has bare bits, the permission is always full.
#[derive(Clone, Debug, Default)]
pub struct Byte {
    value: u8,
    known: u8,
    pub(in crate::model) locked: u8,
    flags: u8,
    /// Under `c11`, how the byte was last stored: an `Owner` in a declared object, an effective
    /// type in an allocated one. Zero if it has neither.
    pub(in crate::model) stamp: u32,
    link: Option<Pointer>,
}

impl Byte {
    /// Eight indeterminate bits, with full permission.
    pub const INDETERMINATE: Byte =
        Byte { value: 0, known: 0, locked: 0, flags: 0, stamp: 0, link: None };

    pub(in crate::model) const RESIDUE: Byte = Byte::partial(0, 0, Form::Residue);

    /// Eight concrete bits, with full permission.
    pub const fn concrete(value: u8) -> Byte {
        Byte::partial(value, 0xff, Form::Plain)
    }

    pub(in crate::model) const fn partial(value: u8, known: u8, form: Form) -> Byte {
        Byte { value: value & known, known, locked: 0, flags: form as u8, stamp: 0, link: None }
    }

    /// Becomes byte number `number` of a pointer or NaN, and keeps the permission.
    #[inline]
    pub(in crate::model) fn set_piece(
        &mut self,
        form: Form,
        number: usize,
        pointer: Option<&Pointer>,
    ) {
        let (value, flags, link) = (number as u8, form as u8, pointer.cloned());
        if !self.is_whole() {
            return self.set_contents_slowly(&Byte {
                value,
                known: 0,
                locked: 0,
                flags,
                stamp: 0,
                link,
            });
        }
        (self.value, self.known, self.flags, self.link) =
            (value, 0, self.flags & !FORM | flags, link);
    }

    #[inline]
    pub(in crate::model) fn form(&self) -> Form {
        match self.flags & FORM {
            0 => Form::Plain,
            1 => Form::Residue,
            2 => Form::Fragment,
            3 => Form::Address,
            _ => Form::Nan,
        }
    }

    /// The byte's number in the pointer or NaN that it is part of, and that pointer.
    #[inline]
    pub(in crate::model) fn piece(&self) -> (usize, Option<&Pointer>) {
        let is_pointer = matches!(self.form(), Form::Fragment | Form::Address);
        (self.value.into(), self.link.as_ref().filter(|_| is_pointer))
    }

    /// The concrete bits and the mask that tells which those are.
    #[inline]
    pub fn concrete_bits(&self) -> (u8, u8) {
        (self.value & self.known, self.known)
    }

    /// The value, if all eight bits are concrete.
    #[inline]
    pub fn as_concrete(&self) -> Option<u8> {
        (self.known == 0xff).then_some(self.value)
    }

    /// Whether all eight bits are indeterminate.
    pub fn is_indeterminate(&self) -> bool {
        self.known == 0 && matches!(self.form(), Form::Plain | Form::Residue)
    }

    /// The bit of weight `2^index`.
    pub fn bit(&self, index: u32) -> Bit {
        let position = u32::from(self.value) * 8 + index % 8;
        match (self.form(), self.piece().1) {
            (Form::Fragment, Some(pointer)) => Bit::Fragment(pointer.clone(), position),
            (Form::Address, Some(pointer)) => Bit::Address(pointer.clone(), position),
            (Form::Nan, _) => Bit::Nan,
            _ if self.known >> (index % 8) & 1 == 0 => Bit::Indeterminate,
            _ => Bit::Concrete(self.value >> (index % 8) & 1 == 1),
        }
    }

    /// The permission; locked if any bit is.
    pub fn permission(&self) -> Permission {
        let unlocked = match self.link.as_ref().and_then(Pointer::rider) {
            Some(permission) if self.flags & LINKED != 0 => permission,
            _ if self.flags & CONST != 0 => Permission::CONST,
            _ => Permission::FULL,
        };
        unlocked.with_lock(self.locked != 0)
    }

    /// Replaces the permission of all eight bits.
    pub fn set_permission(&mut self, permission: Permission) {
        let pointer = self.piece().1.cloned();
        self.locked = if permission.kind() == PermissionKind::Locked { 0xff } else { 0 };
        self.flags &= FORM;
        self.link = match permission.unlock() {
            usual if usual == Permission::FULL || usual == Permission::CONST => {
                self.flags |= if usual == Permission::CONST { CONST } else { 0 };
                pointer
            }
            unusual => {
                self.flags |= LINKED;
                let referent = pointer.map_or(Referent::Null(Type::VOID), |p| p.referent().clone());
                Some(Pointer::with_rider(referent, unusual))
            }
        };
    }

    /// The same bits, with full permission and no history.
    #[inline]
    pub fn contents(&self) -> Byte {
        let link = self.piece().1.cloned();
        Byte { locked: 0, flags: self.flags & FORM, stamp: 0, link, ..*self }
    }

    /// Takes the bits of `from` and keeps the permission.
    #[inline]
    pub fn set_contents(&mut self, from: &Byte) {
        if (self.flags | from.flags) & LINKED != 0 {
            return self.set_contents_slowly(from);
        }
        (self.value, self.known) = (from.value, from.known);
        self.flags = self.flags & !FORM | from.flags & FORM;
        if self.link.is_some() || from.link.is_some() {
            self.link.clone_from(&from.link);
        }
    }

    #[cold]
    fn set_contents_slowly(&mut self, from: &Byte) {
        let (permission, locked) = (self.permission(), self.locked);
        *self = Byte { stamp: self.stamp, ..from.contents() };
        self.set_permission(permission);
        self.locked = locked;
    }

    /// The paper's `indetify`, on the bits outside `keep`.
    pub(in crate::model) fn keep_only(&mut self, keep: u8) {
        if keep != 0xff {
            self.set_contents(&Byte::partial(self.value, self.known & keep, Form::Residue));
        }
    }

    /// Takes the bits of `from` that are in `mask`. Both must be concrete or indeterminate there;
    /// the rest of a symbolic byte becomes indeterminate.
    pub(in crate::model) fn merge(&mut self, from: &Byte, mask: u8) {
        let ((old, old_known), (new, new_known)) = (self.concrete_bits(), from.concrete_bits());
        let form = if self.form() == Form::Residue { Form::Residue } else { Form::Plain };
        let known = old_known & !mask | new_known & mask;
        self.set_contents(&Byte::partial(old & !mask | new & mask, known, form));
    }

    /// Whether the permission is one that whole programs have: all of an object.
    #[inline]
    pub(in crate::model) fn is_whole(&self) -> bool {
        self.flags & LINKED == 0
    }

    /// Whether the permission, apart from locks, is the full one.
    #[inline]
    pub(in crate::model) fn is_mutable(&self) -> bool {
        self.flags <= FORM
    }

    /// Turns a full permission into the `const` one.
    pub(in crate::model) fn make_const(&mut self) {
        if self.is_mutable() {
            self.flags |= CONST;
        }
    }

    /// Whether the byte has the full permission and no lock.
    #[inline]
    pub(in crate::model) fn is_free(&self) -> bool {
        self.locked == 0 && self.is_mutable()
    }

    /// Changes the value of a byte that is concrete.
    #[inline]
    pub(in crate::model) fn set_concrete(&mut self, value: u8) {
        self.value = value;
    }

    /// Makes a piece of one pointer the same piece of another. The permission must be full.
    #[inline]
    pub(in crate::model) fn repoint(&mut self, pointer: &Pointer) {
        self.link = Some(pointer.clone());
    }

    /// Checks that the permission of the bits in `mask` includes `needed`.
    #[inline]
    pub(in crate::model) fn allows(&self, needed: PermissionKind, mask: u8) -> Result<(), Rule> {
        if self.locked & mask != 0 {
            Err(Rule::Unsequenced)
        } else if self.is_mutable() || self.permission().unlock().kind().includes(needed) {
            Ok(())
        } else if needed == PermissionKind::Writable
            && matches!(self.permission(), Permission::Const(_))
        {
            Err(Rule::ReadOnly)
        } else {
            Err(Rule::Permission)
        }
    }

    /// Whether the two hold the same bits, whatever their permissions.
    pub fn same_contents(&self, other: &Byte) -> bool {
        let form =
            |byte: &Byte| if byte.form() == Form::Residue { Form::Plain } else { byte.form() };
        (self.known, form(self), self.piece()) == (other.known, form(other), other.piece())
    }
}

impl PartialEq for Byte {
    fn eq(&self, other: &Byte) -> bool {
        self.same_contents(other)
            && (self.locked, self.stamp) == (other.locked, other.stamp)
            && self.permission() == other.permission()
    }
}

impl Eq for Byte {}
