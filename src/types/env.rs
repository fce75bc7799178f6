//! The environment that interns types and knows their sizes.

use rustc_hash::FxHashMap;

use super::{
    ExtFloat, ExtInt, Extent, Field, Float, Int, Kind, Length, Packing, Qualifiers, Record,
    RecordId, RecordKind, Signature, SignatureId, Target, Traits, Type, TypeError, layout,
};

#[derive(Clone, Copy, Debug)]
struct Entry {
    kind: Kind,
    traits: Traits,
    qualifiers: Qualifiers,
    unqualified: Type,
    core: Type,
    extent: Extent,
    complete: bool,
    has_union: bool,
    has_const: bool,
    variably_modified: bool,
    /// The members at all depths, counting an array's element once.
    members: u64,
}

/// The paper's Γ with its implementation: every type of a program, and their layout on one target.
///
/// Types are only ever added, so a handle stays valid in clones made later.
#[derive(Clone, Debug)]
pub struct Env {
    target: Target,
    entries: Vec<Entry>,
    interned: FxHashMap<(Kind, Qualifiers, Traits), Type>,
    records: Vec<Record>,
    signatures: Vec<Signature>,
    /// The records of the library whose layout is not known.
    opaque: Vec<Type>,
    has_aliasing_types: bool,
}

impl Env {
    /// The largest size of a type, in bytes.
    pub const MAX_SIZE: u64 = 1 << 48;
    /// The most members that a type may have, counting those of its members too.
    pub const MAX_MEMBERS: u64 = 1 << 20;
    /// The largest alignment, in bytes.
    pub const MAX_ALIGN: u64 = 1 << 28;

    /// An environment with only the built-in types.
    pub fn new(target: Target) -> Env {
        let mut env = Env {
            target,
            entries: Vec::with_capacity(64),
            interned: FxHashMap::default(),
            records: Vec::new(),
            signatures: Vec::new(),
            opaque: Vec::new(),
            has_aliasing_types: false,
        };
        let arithmetic = Int::ALL.map(Kind::Int).into_iter().chain(Float::ALL.map(Kind::Float));
        for kind in arithmetic.chain([Kind::Void, Kind::Pointer(Type::VOID)]) {
            env.intern(kind, Qualifiers::NONE);
        }
        env
    }

    fn intern(&mut self, kind: Kind, qualifiers: Qualifiers) -> Type {
        self.intern_with(kind, qualifiers, Traits::default())
    }

    fn intern_with(&mut self, kind: Kind, qualifiers: Qualifiers, traits: Traits) -> Type {
        if let Some(&known) = self.interned.get(&(kind, qualifiers, traits)) {
            return known;
        }
        let entry = if (qualifiers, traits) == Default::default() {
            self.new_entry(kind)
        } else {
            let plain = self.intern(kind, Qualifiers::NONE);
            let has_const = qualifiers.is_const || self.has_const(plain);
            let Extent { size, align } = self.entry(plain).extent;
            let align = traits
                .align
                .map_or(if traits.is_atomic { size.max(align) } else { align }, u64::from);
            Entry {
                qualifiers,
                traits,
                has_const,
                extent: Extent { size, align },
                ..*self.entry(plain)
            }
        };
        let ty = Type(self.entries.len() as u32);
        self.entries.push(entry);
        self.interned.insert((kind, qualifiers, traits), ty);
        ty
    }

    /// The entry for an unqualified type that is about to get the next handle.
    fn new_entry(&mut self, kind: Kind) -> Entry {
        let core_kind = match kind {
            Kind::Pointer(to) => Kind::Pointer(self.core(to)),
            Kind::Array(element, length) => Kind::Array(self.core(element), length),
            other => other,
        };
        let core = (core_kind != kind).then(|| self.intern(core_kind, Qualifiers::NONE));
        let itself = Type(self.entries.len() as u32);
        let incomplete = Entry {
            kind,
            traits: Traits::default(),
            qualifiers: Qualifiers::NONE,
            unqualified: itself,
            core: core.unwrap_or(itself),
            extent: Extent { size: 0, align: 1 },
            complete: false,
            has_union: false,
            has_const: false,
            variably_modified: false,
            members: 0,
        };
        let sized = |extent| Entry { extent, complete: true, ..incomplete };
        match kind {
            Kind::Void | Kind::Function(_) | Kind::Record(_) => incomplete,
            Kind::Int(int) => sized(self.target.int_extent(int)),
            Kind::Float(float) => sized(self.target.float_extent(float)),
            Kind::ExtInt(int) => sized(self.target.ext_int_extent(int)),
            Kind::ExtFloat(ExtFloat::Half) => sized(Extent { size: 2, align: 2 }),
            Kind::ExtFloat(ExtFloat::Quad) => sized(Extent { size: 16, align: 16 }),
            Kind::Vector(lane, count) => {
                let size = self.size_of(lane) * u64::from(count);
                sized(Extent { size, align: size.min(self.target.max_vector_align) })
            }
            Kind::Complex(part) => {
                sized(Extent { size: 2 * self.size_of(part), align: self.align_of(part) })
            }
            Kind::Pointer(to) => Entry {
                variably_modified: self.is_variably_modified(to),
                ..sized(self.target.pointer)
            },
            Kind::Array(element, length) => {
                let element = self.entry(element);
                let count = if let Length::Fixed(count) = length { count } else { 0 };
                Entry {
                    extent: Extent { size: element.extent.size * count, ..element.extent },
                    complete: length != Length::Unknown,
                    members: element.members,
                    has_union: element.has_union,
                    has_const: element.has_const,
                    variably_modified: element.variably_modified
                        || matches!(length, Length::Variable(_)),
                    ..incomplete
                }
            }
        }
    }

    #[inline]
    fn entry(&self, ty: Type) -> &Entry {
        &self.entries[ty.0 as usize]
    }

    /// The pointer type to `ty`.
    pub fn pointer_to(&mut self, ty: Type) -> Type {
        self.intern(Kind::Pointer(ty), Qualifiers::NONE)
    }

    /// The handle of `__int128` or a `_BitInt`.
    pub fn ext_int(&mut self, int: ExtInt) -> Type {
        self.intern(Kind::ExtInt(int), Qualifiers::NONE)
    }

    /// The handle of `_Float16` or `__float128`.
    pub fn ext_float(&mut self, float: ExtFloat) -> Type {
        self.intern(Kind::ExtFloat(float), Qualifiers::NONE)
    }

    /// The vector type of `count` lanes. No lane may have padding.
    pub fn vector_of(&mut self, lane: Type, count: u32) -> Result<Type, TypeError> {
        let is_lane = match self.kind(lane) {
            Kind::Int(int) => int != Int::Bool,
            Kind::ExtInt(int) => !int.is_bit_precise(),
            Kind::Float(float) => float != Float::LongDouble,
            Kind::ExtFloat(float) => float == ExtFloat::Half,
            _ => false,
        };
        if !is_lane || !count.is_power_of_two() {
            return Err(TypeError::Vector);
        }
        if u64::from(count) > Env::MAX_MEMBERS {
            return Err(TypeError::TooManyMembers);
        }
        Ok(self.intern(Kind::Vector(self.unqualified(lane), count), Qualifiers::NONE))
    }

    /// The complex type whose parts have the real type `part`.
    pub fn complex_of(&mut self, part: Type) -> Type {
        self.intern(Kind::Complex(self.unqualified(part)), Qualifiers::NONE)
    }

    /// `ty`, which is complete and no array, with these traits in place of its own.
    pub(crate) fn with_traits(&mut self, ty: Type, traits: Traits) -> Type {
        self.has_aliasing_types |= traits.may_alias;
        self.intern_with(self.kind(ty), self.qualifiers(ty), traits)
    }

    #[inline]
    pub(crate) fn traits(&self, ty: Type) -> Traits {
        self.entry(ty).traits
    }

    /// Gives a record the attribute `may_alias`.
    pub(crate) fn let_alias(&mut self, ty: Type) {
        if let Kind::Record(id) = self.kind(ty) {
            self.records[id.0 as usize].may_alias = true;
            self.has_aliasing_types = true;
        }
    }

    /// Whether any type has the attribute `may_alias`.
    pub(crate) fn has_aliasing_types(&self) -> bool {
        self.has_aliasing_types
    }

    /// Notes that the real layout of a record is not the one given here.
    pub(crate) fn make_opaque(&mut self, record: Type) {
        self.opaque.push(record);
    }

    /// Such a record that a `ty` is or contains.
    pub(crate) fn opaque_part(&self, ty: Type) -> Option<Type> {
        self.as_record(self.innermost(ty))?;
        self.opaque
            .iter()
            .copied()
            .find(|opaque| self.any_part(ty, &|part| self.core(part) == *opaque))
    }

    /// The array type of `element`s, which must be complete.
    pub fn array_of(&mut self, element: Type, length: Length) -> Result<Type, TypeError> {
        if !self.is_complete(element) {
            return Err(TypeError::Incomplete);
        }
        if let Length::Fixed(count) = length
            && count.saturating_mul(self.size_of(element).max(1)) > Env::MAX_SIZE
        {
            return Err(TypeError::TooLarge);
        }
        Ok(self.intern(Kind::Array(element, length), Qualifiers::NONE))
    }

    /// The function type with this signature.
    pub fn function(&mut self, mut signature: Signature) -> Type {
        for ty in signature.params.iter_mut().flatten().chain([&mut signature.result]) {
            *ty = self.unqualified(*ty);
        }
        let index = self.signatures.iter().position(|known| *known == signature);
        let index = index.unwrap_or_else(|| {
            self.signatures.push(signature);
            self.signatures.len() - 1
        });
        self.intern(Kind::Function(SignatureId(index as u32)), Qualifiers::NONE)
    }

    /// `ty` with `more` added to its qualifiers, or to those of its elements.
    pub fn qualify(&mut self, ty: Type, more: Qualifiers) -> Type {
        match self.kind(ty) {
            _ if more == Qualifiers::NONE => ty,
            Kind::Function(_) => ty,
            Kind::Array(element, length) => {
                let element = self.qualify(element, more);
                self.intern(Kind::Array(element, length), Qualifiers::NONE)
            }
            kind => self.intern_with(kind, self.qualifiers(ty) | more, self.traits(ty)),
        }
    }

    /// A new, incomplete struct or union.
    pub fn declare_record(&mut self, kind: RecordKind, tag: &str) -> Type {
        self.records.push(Record { kind, tag: tag.into(), body: None, may_alias: false });
        self.intern(Kind::Record(RecordId(self.records.len() as u32 - 1)), Qualifiers::NONE)
    }

    /// Completes a record from [`Env::declare_record`] and lays it out. Any other type gives
    /// [`TypeError::Redefined`].
    pub fn define_record(
        &mut self,
        ty: Type,
        fields: Vec<Field>,
        packing: Packing,
    ) -> Result<(), TypeError> {
        let id = match self.kind(ty) {
            Kind::Record(id) if !self.is_complete(ty) => id,
            _ => return Err(TypeError::Redefined),
        };
        let kind = self.record(id).kind;
        let (body, extent) = layout::lay_out(self, kind, fields, packing)?;
        let members = body.fields.iter().map(|field| 1 + self.entry(field.ty).members).sum();
        if members > Env::MAX_MEMBERS {
            return Err(TypeError::TooManyMembers);
        }
        let mut types = body.fields.iter().map(|field| field.ty);
        let has_union = kind == RecordKind::Union || types.clone().any(|ty| self.has_union(ty));
        let has_const = types.any(|ty| self.has_const(ty));
        self.records[id.0 as usize].body = Some(body);
        let first = self.unqualified(ty).0 as usize;
        for entry in self.entries[first..].iter_mut().filter(|e| e.kind == Kind::Record(id)) {
            let has_const = has_const || entry.has_const;
            let align = entry.traits.align.map_or(extent.align, u64::from);
            *entry = Entry {
                extent: Extent { align, ..extent },
                complete: true,
                has_union,
                has_const,
                members,
                ..*entry
            };
        }
        Ok(())
    }

    /// Changes a record's members without laying it out again: afterwards it can only be printed.
    pub(crate) fn redraft(&mut self, ty: Type, change: impl FnOnce(&mut super::Body)) {
        if let Kind::Record(id) = self.kind(ty) {
            self.records[id.0 as usize].body.as_mut().map(change);
        }
    }

    /// Gives a record another tag.
    pub(crate) fn retag(&mut self, id: RecordId, tag: super::Name) {
        self.records[id.0 as usize].tag = tag;
    }

    /// The implementation.
    #[inline]
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// What `ty` is.
    #[inline]
    pub fn kind(&self, ty: Type) -> Kind {
        self.entry(ty).kind
    }

    /// The outermost qualifiers; for an array, those of its elements.
    pub fn qualifiers(&self, ty: Type) -> Qualifiers {
        match self.kind(ty) {
            Kind::Array(element, _) => self.qualifiers(element),
            _ => self.entry(ty).qualifiers,
        }
    }

    /// `ty` without its outermost qualifiers. An array keeps those of its elements.
    pub fn unqualified(&self, ty: Type) -> Type {
        self.entry(ty).unqualified
    }

    /// `ty` without qualifiers at any depth: the type as the paper and the memory model know it.
    /// A signature keeps those of its parameters.
    #[inline]
    pub fn core(&self, ty: Type) -> Type {
        self.entry(ty).core
    }

    /// `sizeof`; zero for incomplete and variable-length types.
    #[inline]
    pub fn size_of(&self, ty: Type) -> u64 {
        self.entry(ty).extent.size
    }

    /// `_Alignof`; one for incomplete types other than arrays.
    #[inline]
    pub fn align_of(&self, ty: Type) -> u64 {
        self.entry(ty).extent.align
    }

    /// Whether objects can have this type.
    pub fn is_complete(&self, ty: Type) -> bool {
        self.entry(ty).complete
    }

    /// Whether an object of this type is or contains a union.
    #[inline]
    pub fn has_union(&self, ty: Type) -> bool {
        self.entry(ty).has_union
    }

    /// Whether an object of this type is or contains something `const`.
    #[inline]
    pub fn has_const(&self, ty: Type) -> bool {
        self.entry(ty).has_const
    }

    /// Whether the type involves a variable-length array.
    pub fn is_variably_modified(&self, ty: Type) -> bool {
        self.entry(ty).variably_modified
    }

    /// A record by its tag.
    #[inline]
    pub fn record(&self, id: RecordId) -> &Record {
        &self.records[id.0 as usize]
    }

    /// A function's signature.
    pub fn signature(&self, id: SignatureId) -> &Signature {
        &self.signatures[id.0 as usize]
    }

    /// Grows with every type that is added or completed.
    pub(crate) fn revision(&self) -> usize {
        self.entries.len() + self.records.iter().filter(|record| record.body.is_some()).count()
    }
}
