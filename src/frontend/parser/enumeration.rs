//! Enumerations, which become their underlying integer type (C11 6.7.2.2).

use std::ops::RangeInclusive;

use super::Parser;
use super::attribute::Attributes;
use super::declarator::Declared;
use super::record::wrong_tag;
use super::scope::{Symbol, Tag};
use crate::frontend::error::{Parsed, ill_formed, unsupported};
use crate::frontend::lex::Token;
use crate::program::{Expr, Place};
use crate::types::{Int, Kind, Rank, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct EnumId(pub usize);

#[derive(Default)]
pub(super) struct Enumeration {
    /// Assumed to be `unsigned` until the closing brace.
    underlying: Option<Int>,
    /// The type was used before it was complete, so the assumption must hold.
    is_assumed: bool,
    /// The underlying type is written out, and the constants have it.
    is_fixed: bool,
    /// Where an object of the type is defined at file scope.
    pub object: Option<Place>,
    /// Some value lies outside `int`.
    is_wide: bool,
    /// Some declarator or type name is built on the type.
    is_used: bool,
    /// Where a pointer to the type is declared.
    pointed_to: Option<Place>,
}

impl Enumeration {
    fn int(&self) -> Int {
        self.underlying.unwrap_or(Int::UInt)
    }
}

impl<'a> Parser<'a> {
    pub(super) fn enum_specifier(&mut self) -> Parsed<EnumId> {
        let (place, mut attributes) = (self.next().place, Attributes::default());
        self.attributes(&mut attributes)?;
        let tag = self.optional_name();
        let fixed = self.fixed_type()?;
        let id = match tag {
            Some(tag) => self.tagged_enum(tag)?,
            None if self.is("{") => self.new_enum(),
            None => return self.expected("a tag or `{`"),
        };
        if let Some(int) = fixed {
            let enumeration = &mut self.enumerations[id.0];
            if enumeration.underlying.is_some_and(|known| known != int || !enumeration.is_fixed)
                || enumeration.is_assumed
            {
                return ill_formed(place, "the enumeration was declared before with another type");
            }
            (enumeration.underlying, enumeration.is_fixed) = (Some(int), true);
            if self.is("{") {
                let (values, range) = (self.enumerators(id)?, self.program.target().range(int));
                if !range.contains(values.start()) || !range.contains(values.end()) {
                    return ill_formed(
                        place,
                        "a constant does not fit the type of its enumeration",
                    );
                }
                self.attributes(&mut attributes)?;
            }
            attributes.forbid_layout(place, "on an enumeration with a fixed type")?;
        } else if !self.is("{") {
            attributes.forbid_layout(place, "on an enumeration without its constants")?;
            self.enumerations[id.0].is_assumed |= self.enumerations[id.0].underlying.is_none();
        } else if self.enumerations[id.0].underlying.is_some() {
            return ill_formed(place, "the enumeration is already defined");
        } else {
            let values = self.enumerators(id)?;
            self.attributes(&mut attributes)?;
            self.complete_enum(id, values, attributes, place)?;
        }
        Ok(id)
    }

    /// Reads `: type`, unless the colon ends an association of `_Generic` or begins a width.
    fn fixed_type(&mut self) -> Parsed<Option<Int>> {
        if !self.is(":") || !self.begins_type(self.ahead(1)) {
            return Ok(None);
        }
        self.next();
        let specifiers = self.type_specifiers("a type")?;
        match self.program.env.as_int(specifiers.ty).filter(|_| specifiers.enumeration.is_none()) {
            Some(int) => Ok(Some(int)),
            None => unsupported(specifiers.place, "an enumeration with this underlying type"),
        }
    }

    /// Checks what needs the size of a type that may be an enumeration.
    pub(super) fn require_complete_enum(&self, declared: &Declared) -> Parsed {
        match declared.enumeration.filter(|_| {
            declared.holds_specified
                && self.program.env.pointee(self.program.env.innermost(declared.ty)).is_none()
        }) {
            Some(id) if self.enumerations[id.0].underlying.is_none() => {
                ill_formed(declared.place, "the enumeration is incomplete")
            }
            _ => Ok(()),
        }
    }

    fn new_enum(&mut self) -> EnumId {
        self.enumerations.push(Enumeration::default());
        EnumId(self.enumerations.len() - 1)
    }

    fn tagged_enum(&mut self, tag: Token<'a>) -> Parsed<EnumId> {
        match self.lookup_tag(tag, self.is("{"))? {
            Some(Tag::Enum(id)) => Ok(id),
            Some(Tag::Record(_)) => wrong_tag(tag),
            None => {
                let id = self.new_enum();
                self.scope().tags.insert(tag.text, Tag::Enum(id));
                self.program.lenient |=
                    !self.is("{") && self.tokens.list[self.at - 1].text == tag.text;
                Ok(id)
            }
        }
    }

    /// Reads the braces, and returns a range that holds zero and every value.
    fn enumerators(&mut self, id: EnumId) -> Parsed<RangeInclusive<i128>> {
        self.expect("{")?;
        let (mut least, mut most, mut next) = (0, 0, 0);
        loop {
            let name = self.name()?;
            self.harmless_attributes()?;
            let value = if self.eat("=") { self.integer_constant()? } else { next };
            self.bind(name, Symbol::Enumerator(value, id))?;
            (least, most, next) = (value.min(least), value.max(most), value + 1);
            if !self.eat(",") || self.is("}") {
                return self.expect("}").map(|()| least..=most);
            }
        }
    }

    fn complete_enum(
        &mut self,
        id: EnumId,
        values: RangeInclusive<i128>,
        mut attributes: Attributes,
        place: Place,
    ) -> Parsed {
        let packed = std::mem::take(&mut attributes.packing.packed);
        attributes.forbid_layout(place, "on an enumeration")?;
        let target = self.program.target();
        let holds =
            |int| [values.start(), values.end()].iter().all(|v| target.range(int).contains(v));
        let suits = |int: &Int| {
            (packed || int.rank() >= Rank::Int)
                && target.is_signed(*int) == (*values.start() < 0)
                && holds(*int)
        };
        let enumeration = &mut self.enumerations[id.0];
        match Int::ALL[Int::SChar as usize..].iter().copied().find(suits) {
            Some(int) if int == enumeration.int() || !enumeration.is_assumed => {
                enumeration.underlying = Some(int);
                enumeration.is_wide = !holds(Int::Int);
                Ok(())
            }
            Some(_) => unsupported(place, "the use of this enumeration before its definition"),
            None => unsupported(place, "an enumeration that fits no integer type"),
        }
    }

    pub(super) fn underlying_type(&self, id: EnumId) -> Type {
        Type::int(self.enumerations[id.0].int())
    }

    /// Notes that a type is built on an enumeration, perhaps as a pointer that is declared there.
    pub(super) fn use_enum(&mut self, id: Option<EnumId>, pointer: Option<Place>) {
        if let Some(enumeration) = id.map(|id| &mut self.enumerations[id.0]) {
            (enumeration.is_used, enumeration.pointed_to) =
                (true, enumeration.pointed_to.or(pointer));
        }
    }

    /// The underlying types that two enumerations in use share. C keeps such twins apart, but to
    /// the program they are one type.
    fn twin_types(&self) -> Vec<Int> {
        let used = self.enumerations.iter().filter(|enumeration| enumeration.is_used);
        Int::ALL
            .into_iter()
            .filter(|int| used.clone().filter(|other| other.int() == *int).nth(1).is_some())
            .collect()
    }

    /// Whether twins may hide a difference in `ty`, whose specifiers may name an enumeration.
    pub(super) fn may_hide_twin(&self, ty: Type, names_enum: bool) -> bool {
        let (env, twins) = (&self.program.env, self.twin_types());
        let inner = std::iter::successors(Some(ty), |ty| env.pointee(*ty).or(env.element(*ty)));
        match env.kind(inner.last().unwrap_or(ty)) {
            Kind::Int(int) => names_enum && twins.contains(&int),
            kind => matches!(kind, Kind::Function(_)) && !twins.is_empty(),
        }
    }

    /// What has objects must be complete. Twins may not alias, and the oracle would not notice.
    pub(super) fn check_enumerations(&self) -> Parsed {
        if let Some(place) =
            self.enumerations.iter().filter(|it| it.underlying.is_none()).find_map(|it| it.object)
        {
            return ill_formed(place, "the enumeration is incomplete");
        }
        let twins = self.twin_types();
        let mut twins =
            self.enumerations.iter().filter(|enumeration| twins.contains(&enumeration.int()));
        match twins.find_map(|enumeration| enumeration.pointed_to) {
            Some(place) => unsupported(
                place,
                "a pointer to one of two enumerations with the same underlying type",
            ),
            None => Ok(()),
        }
    }

    pub(super) fn enumerator(&self, value: i128, id: EnumId, place: Place) -> Parsed<Expr> {
        let enumeration = &self.enumerations[id.0];
        match (self.program.target().range(Int::Int).contains(&value), enumeration.is_wide) {
            _ if enumeration.is_fixed => Ok(Expr::int(value, self.underlying_type(id))),
            (true, false) => Ok(Expr::int(value, Type::INT)),
            (false, true) => Ok(Expr::int(value, self.underlying_type(id))),
            // C23 changed the types of such constants, and compilers apply that to older C too.
            _ => unsupported(place, "this constant of an enumeration with values outside `int`"),
        }
    }
}
