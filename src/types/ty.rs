//! Type handles and what they stand for.

use super::{Env, ExtFloat, ExtInt, Float, Int, RecordId};

/// A C type: a handle that means something only in the [`Env`] that made it.
///
/// Two handles of one environment are equal exactly if the types are. The constants are valid in
/// every environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(pub(super) u32);

#[allow(missing_docs)]
impl Type {
    pub const BOOL: Type = Type::int(Int::Bool);
    pub const CHAR: Type = Type::int(Int::Char);
    pub const SCHAR: Type = Type::int(Int::SChar);
    pub const UCHAR: Type = Type::int(Int::UChar);
    pub const SHORT: Type = Type::int(Int::Short);
    pub const USHORT: Type = Type::int(Int::UShort);
    pub const INT: Type = Type::int(Int::Int);
    pub const UINT: Type = Type::int(Int::UInt);
    pub const LONG: Type = Type::int(Int::Long);
    pub const ULONG: Type = Type::int(Int::ULong);
    pub const LONG_LONG: Type = Type::int(Int::LongLong);
    pub const ULONG_LONG: Type = Type::int(Int::ULongLong);
    pub const FLOAT: Type = Type::float(Float::Float);
    pub const DOUBLE: Type = Type::float(Float::Double);
    pub const LONG_DOUBLE: Type = Type::float(Float::LongDouble);
    pub const VOID: Type = Type(15);
    pub const VOID_POINTER: Type = Type(16);

    /// The handle of an integer type.
    pub const fn int(int: Int) -> Type {
        Type(int as u32)
    }

    /// The handle of a floating type.
    pub const fn float(float: Float) -> Type {
        Type(Int::ALL.len() as u32 + float as u32)
    }

    /// Whether this is unqualified `char`, `signed char` or `unsigned char`.
    #[inline]
    pub fn is_character(self) -> bool {
        matches!(self, Type::CHAR | Type::SCHAR | Type::UCHAR)
    }
}

/// What a type is, apart from its qualifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `void`; as the target of a pointer, the paper's `any`.
    Void,
    /// An integer type. Enumerations are their underlying type.
    Int(Int),
    /// A floating type.
    Float(Float),
    /// A pointer to an object or function type.
    Pointer(Type),
    /// An array. Its qualifiers are those of its elements.
    Array(Type, Length),
    /// A struct or union.
    Record(RecordId),
    /// A function.
    Function(SignatureId),
    /// `__int128` or `_BitInt(N)`.
    ExtInt(ExtInt),
    /// `_Float16` or `__float128`.
    ExtFloat(ExtFloat),
    /// A GNU vector of so many lanes of an unqualified real type.
    Vector(Type, u32),
    /// A complex type, with the unqualified type of its two parts.
    Complex(Type),
}

/// The length of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    /// A constant.
    Fixed(u64),
    /// Not given: an incomplete type or a flexible array member.
    Unknown,
    /// The value of the program's variable with this index, which never changes.
    Variable(u32),
}

/// `const`, `volatile` and `restrict`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Qualifiers {
    pub is_const: bool,
    pub is_volatile: bool,
    pub is_restrict: bool,
}

#[allow(missing_docs)]
impl Qualifiers {
    pub const NONE: Qualifiers =
        Qualifiers { is_const: false, is_volatile: false, is_restrict: false };
    pub const CONST: Qualifiers = Qualifiers { is_const: true, ..Qualifiers::NONE };
    pub const VOLATILE: Qualifiers = Qualifiers { is_volatile: true, ..Qualifiers::NONE };
    pub const RESTRICT: Qualifiers = Qualifiers { is_restrict: true, ..Qualifiers::NONE };
}

impl std::ops::BitOr for Qualifiers {
    type Output = Qualifiers;

    fn bitor(self, other: Qualifiers) -> Qualifiers {
        Qualifiers {
            is_const: self.is_const | other.is_const,
            is_volatile: self.is_volatile | other.is_volatile,
            is_restrict: self.is_restrict | other.is_restrict,
        }
    }
}

/// Names a [`Signature`] of an [`Env`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SignatureId(pub(super) u32);

/// The type of a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// The unqualified result type.
    pub result: Type,
    /// The unqualified parameter types; absent if there is no prototype.
    pub params: Option<Vec<Type>>,
    /// Whether the parameters end in `...`.
    pub variadic: bool,
}

/// Why a type is not valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum TypeError {
    #[error("an element or member has an incomplete or variably modified type")]
    Incomplete,
    #[error("the type is larger than the limit of {} bytes", Env::MAX_SIZE)]
    TooLarge,
    #[error("the type has more than the limit of {} members, at all depths", Env::MAX_MEMBERS)]
    TooManyMembers,
    #[error("a bit-field of this type cannot have width {0}")]
    BitField(u32),
    #[error("alignment {0} is not a power of two up to {max}", max = Env::MAX_ALIGN)]
    Alignment(u64),
    #[error("the struct or union is already defined")]
    Redefined,
    #[error("a vector needs a power of two of integers or floating numbers")]
    Vector,
}

/// What an lvalue's type says besides its [`Qualifiers`]. Its value has none of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Traits {
    pub is_atomic: bool,
    /// `may_alias`: the lvalue reaches an object of any type, as a character does.
    pub may_alias: bool,
    /// `aligned` on a typedef, which may also lower the alignment.
    pub align: Option<u32>,
}
