//! A program of several translation units, which are read one after another into one [`Program`].
//!
//! A struct or union that two units define alike is one type (C11 6.2.7p1).
//!
//! [`Program`]: crate::program::Program

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parser;
use super::scope::{Symbol, Tag};
use crate::program::{Place, Storage};
use crate::types::{Field, Packing, RecordKind, Type};

/// What the units so far leave to the next.
#[derive(Default)]
pub(super) struct Earlier<'a> {
    /// How many they are.
    pub count: usize,
    /// The names with external linkage.
    pub symbols: FxHashMap<&'a str, Symbol>,
    tags: FxHashMap<&'a str, Type>,
    /// The records that this unit may define once more.
    pub inherited: FxHashSet<Type>,
    /// The records without a tag, of this unit too.
    untagged: Vec<(Type, Place)>,
}

impl<'a> Parser<'a> {
    /// Ends the unit at hand, as often as another begins here.
    pub(super) fn pass_units(&mut self) {
        while self.tokens.units.get(self.earlier.count).is_some_and(|start| *start <= self.at) {
            self.earlier.count += 1;
            let is_external = |(_, symbol): &(&str, Symbol)| match *symbol {
                Symbol::Var(var, _) => self.program[var].storage != Storage::Static,
                Symbol::Function(id, _) => !self.program[id].is_static,
                _ => false,
            };
            self.earlier.symbols.extend(self.linkage.symbols.drain().filter(is_external));
            for (name, tag) in std::mem::take(&mut self.scopes[0]).tags {
                if let Tag::Record(ty) = tag {
                    self.earlier.tags.insert(name, ty);
                }
            }
            let Earlier { tags, untagged, inherited, .. } = &mut self.earlier;
            *inherited = tags.values().copied().chain(untagged.iter().map(|(ty, _)| *ty)).collect();
            self.skipped = Default::default();
        }
    }

    /// What a name with linkage already stands for.
    pub(super) fn linked(&self, name: &str, is_static: bool) -> Option<Symbol> {
        self.linkage
            .symbols
            .get(name)
            .or(self.earlier.symbols.get(name).filter(|_| !is_static))
            .copied()
    }

    /// The record of an earlier unit that a new tag continues.
    pub(super) fn inherited_tag(&self, kind: RecordKind, tag: &str) -> Option<Type> {
        let is_right = |ty: &Type| {
            self.at_file_scope()
                && self.program.env.as_record(*ty).is_some_and(|it| it.kind == kind)
        };
        self.earlier.tags.get(tag).copied().filter(is_right)
    }

    /// Whether the complete record `ty` has these members.
    pub(super) fn has_members(&self, ty: Type, fields: &[Field], packing: Packing) -> bool {
        let env = &self.program.env;
        let is_same = |(a, b): (&Field, &Field)| {
            (&a.name, a.width, a.packing, a.ty) == (&b.name, b.width, b.packing, b.ty)
        };
        env.body(ty).is_some_and(|body| {
            body.packing == packing
                && body.fields.len() == fields.len()
                && body.fields.iter().zip(fields).all(is_same)
        })
    }

    /// The type of a record without a tag: that of an earlier unit, at best from the same header, or
    /// else `new`.
    pub(super) fn untagged_type(
        &mut self,
        new: Type,
        fields: &[Field],
        packing: Packing,
        place: Place,
    ) -> Type {
        let env = &self.program.env;
        let is_alike = |(ty, _): &&(Type, Place)| {
            self.earlier.inherited.contains(ty)
                && env.is_union(*ty) == env.is_union(new)
                && self.has_members(*ty, fields, packing)
        };
        let found = self
            .earlier
            .untagged
            .iter()
            .filter(is_alike)
            .min_by_key(|(_, at)| *at != place)
            .map(|(ty, _)| *ty);
        if found.is_none() && !self.tokens.units.is_empty() {
            self.earlier.untagged.push((new, place));
        }
        found.unwrap_or(new)
    }
}
