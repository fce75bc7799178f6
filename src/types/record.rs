//! Structs and unions.

use super::{Name, Type};

/// The paper's tag: names a struct or union of an [`Env`](super::Env).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordId(pub(crate) u32);

/// Struct or union.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum RecordKind {
    Struct,
    Union,
}

impl RecordKind {
    /// `struct` or `union`.
    pub fn keyword(self) -> &'static str {
        match self {
            RecordKind::Struct => "struct",
            RecordKind::Union => "union",
        }
    }
}

/// A declared struct or union.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// Struct or union.
    pub kind: RecordKind,
    /// The tag. Two records may share one; they are different types all the same.
    pub tag: Name,
    /// The members, once the type is complete.
    pub body: Option<Body>,
    /// It has the attribute `may_alias`.
    pub(crate) may_alias: bool,
}

/// Departures from the natural layout, on a record or on one member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Packing {
    /// `__attribute__((packed))`.
    pub packed: bool,
    /// `_Alignas(n)` or `__attribute__((aligned(n)))`.
    pub aligned: Option<u64>,
    /// The `#pragma pack(n)` in force; records only.
    pub pack: Option<u64>,
}

/// A member of a struct or union.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// Absent only for an unnamed bit-field.
    pub name: Option<Name>,
    /// The declared type.
    pub ty: Type,
    /// The width, if this is a bit-field.
    pub width: Option<u32>,
    /// The member's own attributes.
    pub packing: Packing,
    /// Bits from the start of the record, in allocation order. Set when the record is defined.
    pub bit_offset: u64,
    /// The index of the [`Cell`] that holds the member. Set when the record is defined.
    pub cell: usize,
}

impl Field {
    /// An ordinary member.
    pub fn new(name: &str, ty: Type) -> Field {
        Field { width: None, ..Field::bits(Some(name), ty, 0) }
    }

    /// A bit-field.
    pub fn bits(name: Option<&str>, ty: Type, width: u32) -> Field {
        let (name, packing) = (name.map(Name::from), Packing::default());
        Field { name, ty, width: Some(width), packing, bit_offset: 0, cell: 0 }
    }

    /// Bytes from the start of the record to the first byte of the member.
    pub fn offset(&self) -> u64 {
        self.bit_offset / 8
    }
}

/// The whole bytes that one member, or one run of adjacent bit-fields, occupies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// Bytes from the start of the record.
    pub offset: u64,
    /// Bytes occupied.
    pub size: u64,
    /// Bytes of padding that follow, up to the next cell or the end of the record.
    pub padding: u64,
    /// The member's unqualified type. It is absent for bit-fields, and for a member of a union that
    /// ends in a flexible array, which takes all of the union: such a cell is only bits.
    pub ty: Option<Type>,
    /// The index of the first member in the cell.
    pub field: usize,
}

/// The members and layout of a complete record.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Body {
    /// The members, in order of declaration.
    pub fields: Vec<Field>,
    /// The storage of the members. In a union each member has a cell of its own.
    pub cells: Vec<Cell>,
    /// The record's attributes.
    pub packing: Packing,
}
