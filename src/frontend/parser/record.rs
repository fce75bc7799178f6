//! Struct and union specifiers, and the search for their members (C11 6.7.2.1).

use rustc_hash::FxHashSet;

use super::Parser;
use super::attribute::Attributes;
use super::declarator::Naming;
use super::scope::Tag;
use super::specifiers::Specifiers;
use crate::frontend::error::{Parsed, ill_formed, unsupported};
use crate::frontend::lex::Token;
use crate::program::Place;
use crate::types::{Field, Kind, Name, Packing, RecordKind, Type};

/// The members of a record so far.
#[derive(Default)]
struct Members {
    fields: Vec<Field>,
    anonymous: Vec<usize>,
    /// The names that reach a member, also through anonymous ones.
    names: FxHashSet<Name>,
}

impl Members {
    fn claim(&mut self, name: Name, place: Place) -> Parsed {
        if self.names.insert(name.clone()) {
            return Ok(());
        }
        ill_formed(place, format!("there are two members named `{name}`"))
    }

    fn name_the_anonymous(&mut self) {
        let names = (1..).map(|number| Name::from(format!("anon{number}")));
        let free = names.filter(|name| !self.names.contains(name));
        for (&index, name) in self.anonymous.iter().zip(free) {
            self.fields[index].name = Some(name);
        }
    }
}

pub(super) fn wrong_tag<T>(tag: Token) -> Parsed<T> {
    ill_formed(tag.place, format!("`{}` is another kind of tag", tag.text))
}

impl<'a> Parser<'a> {
    pub(super) fn record_specifier(&mut self, kind: RecordKind) -> Parsed<Type> {
        let (place, mut attributes) = (self.next().place, Attributes::default());
        self.attributes(&mut attributes)?;
        let tag = self.optional_name();
        let ty = match tag {
            Some(tag) => self.tagged_record(kind, tag)?,
            None if self.is("{") => self.program.env.declare_record(kind, "anon"),
            None => return self.expected("a tag or `{`"),
        };
        if self.is("{") {
            return self.record_body(ty, tag.is_some(), attributes, place);
        }
        attributes.forbid_layout(place, "on a struct or union without its members")?;
        Ok(ty)
    }

    fn tagged_record(&mut self, kind: RecordKind, tag: Token<'a>) -> Parsed<Type> {
        let is_right = |ty| self.program.env.as_record(ty).is_some_and(|known| known.kind == kind);
        match self.lookup_tag(tag, self.is("{") || self.is(";"))? {
            Some(Tag::Record(ty)) if is_right(ty) => Ok(ty),
            Some(_) => wrong_tag(tag),
            None => {
                let ty = self
                    .inherited_tag(kind, tag.text)
                    .unwrap_or_else(|| self.program.env.declare_record(kind, tag.text));
                self.scope().tags.insert(tag.text, Tag::Record(ty));
                Ok(ty)
            }
        }
    }

    fn record_body(
        &mut self,
        ty: Type,
        has_tag: bool,
        mut attributes: Attributes<'a>,
        place: Place,
    ) -> Parsed<Type> {
        let pack = self.tokens.pack_at(self.at);
        self.expect("{")?;
        let mut members = Members::default();
        while !self.is("}") {
            self.member_declaration(&mut members)?;
        }
        // GCC takes the value at the closing brace, Clang that at the opening one.
        if self.tokens.pack_at(self.at) != pack {
            return unsupported(place, "a `#pragma pack` that changes inside a struct or union");
        }
        self.next();
        self.attributes(&mut attributes)?;
        if attributes.mode.or(attributes.vector_size).is_some() {
            return unsupported(
                place,
                "the attribute `mode` or `vector_size` on a struct or union",
            );
        }
        members.name_the_anonymous();
        let packing = Packing { pack, ..attributes.packing };
        let ty = if has_tag { ty } else { self.untagged_type(ty, &members.fields, packing, place) };
        let is_inherited = self.earlier.inherited.remove(&ty);
        if self.program.env.is_complete(ty) && (is_inherited || self.is_c23()) {
            if self.has_members(ty, &members.fields, packing)
                && self.program.env.may_alias(ty) == attributes.may_alias
            {
                return Ok(ty);
            }
            if is_inherited {
                return unsupported(
                    place,
                    format!("giving `{}` other members than another file does", self.spell(ty)),
                );
            }
        }
        if attributes.may_alias {
            self.program.env.let_alias(ty);
        }
        if attributes.is_opaque {
            self.program.env.make_opaque(ty);
        }
        self.anonymous.extend(members.anonymous.iter().map(|index| (ty, *index)));
        let deepest = members.fields.iter().map(|field| self.weight(field.ty)).max();
        self.weigh(ty, deepest.unwrap_or(0), place)?;
        let defined = self.program.env.define_record(ty, members.fields, packing);
        self.checked_size(defined.map(|()| ty), place)
    }

    fn member_declaration(&mut self, members: &mut Members) -> Parsed {
        while self.eat("__extension__") {}
        if self.eat(";") {
            return Ok(());
        }
        if self.is("_Static_assert") {
            return self.static_assertion();
        }
        let specifiers = self.type_specifiers("a member")?;
        if self.is(";") {
            self.anonymous_member(&specifiers, members)?;
        } else {
            self.separated(|p| p.member(&specifiers, members))?;
        }
        if self.is("}") { Ok(()) } else { self.expect(";") }
    }

    fn anonymous_member(&mut self, specifiers: &Specifiers, members: &mut Members) -> Parsed {
        if !specifiers.is_untagged {
            return Ok(());
        }
        specifiers.attributes.forbid_layout(specifiers.place, "before an anonymous member")?;
        let mut pending = vec![specifiers.ty];
        while let Some(record) = pending.pop() {
            for (index, field) in self.program.env.fields(record).iter().enumerate() {
                match &field.name {
                    _ if self.is_anonymous(record, index) => pending.push(field.ty),
                    Some(name) => members.claim(name.clone(), specifiers.place)?,
                    None => {}
                }
            }
        }
        members.anonymous.push(members.fields.len());
        members.fields.push(Field::new("", specifiers.ty));
        Ok(())
    }

    fn member(&mut self, specifiers: &Specifiers<'a>, members: &mut Members) -> Parsed {
        let place = self.place();
        let naming = if self.is(":") { Naming::Absent } else { Naming::Required };
        let mut declared = self.declared(specifiers, naming)?;
        let name = declared.name.map(|name| name.text);
        let mut field = Field::new(name.unwrap_or(""), declared.ty);
        if self.eat(":") {
            let Ok(width) = u32::try_from(self.integer_constant()?) else {
                return ill_formed(place, "the width of the bit-field is out of range");
            };
            field = Field::bits(name, declared.ty, width);
            self.attributes(&mut declared.attributes)?;
            let traits = self.program.env.traits(field.ty);
            if declared.attributes.has_alignas || traits.is_atomic {
                return ill_formed(place, "a bit-field cannot have `_Alignas` or `_Atomic`");
            }
            if declared.attributes.mode.or(declared.attributes.vector_size).is_some()
                || traits.align.is_some()
            {
                return unsupported(
                    place,
                    "the attribute `mode`, `vector_size` or `aligned` on the type of a bit-field",
                );
            }
            if matches!(self.program.env.kind(field.ty), Kind::ExtInt(_)) {
                return unsupported(
                    place,
                    format!("a bit-field of type `{}`", self.spell(field.ty)),
                );
            }
        }
        declared.attributes.forbid_function_only(place)?;
        declared.forbid_qualified_brackets()?;
        self.require_complete_enum(&declared)?;
        if declared.attributes.has_alignas
            && declared
                .attributes
                .packing
                .aligned
                .is_some_and(|align| align < self.program.env.align_of(field.ty))
        {
            return ill_formed(place, "`_Alignas` cannot lower an alignment");
        }
        if self.program.env.is_variably_modified(field.ty) {
            return unsupported(place, "a member of variable size");
        }
        if let Some(name) = &field.name {
            members.claim(name.clone(), place)?;
        }
        field.packing = declared.attributes.packing;
        members.fields.push(field);
        Ok(())
    }

    fn is_anonymous(&self, record: Type, index: usize) -> bool {
        self.anonymous.contains(&(self.program.env.unqualified(record), index))
    }

    /// The member indices that lead from `record` to the member `name`.
    pub(super) fn member_path(&self, record: Type, name: Token) -> Parsed<Vec<usize>> {
        let mut pending = vec![(record, Vec::new())];
        while let Some((inner, path)) = pending.pop() {
            for (index, field) in self.program.env.fields(inner).iter().enumerate() {
                let extended = || [&path[..], &[index]].concat();
                if self.program.env.as_record(field.ty).is_some() && self.is_anonymous(inner, index)
                {
                    pending.push((field.ty, extended()));
                } else if field.name.as_deref() == Some(name.text) {
                    return Ok(extended());
                }
            }
        }
        let env = &self.program.env;
        let state = if env.is_complete(record) { "" } else { "the incomplete type " };
        let message = format!("{state}`{}` has no member `{}`", self.spell(record), name.text);
        ill_formed(name.place, message)
    }
}
