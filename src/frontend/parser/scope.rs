//! What names and tags mean where they stand (C11 6.2.1).

use rustc_hash::FxHashMap;

use super::Parser;
use super::enumeration::EnumId;
use crate::frontend::error::{Parsed, ill_formed};
use crate::frontend::lex::Token;
use crate::program::{FunctionId, VarId};
use crate::types::{Name, Type};

/// The meaning of an ordinary identifier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symbol {
    /// With the type that is known here; a later declaration may complete the variable's own.
    Var(VarId, Type),
    /// With the type that is known here, which lacks a prototype after an old-style definition.
    Function(FunctionId, Type),
    /// With the enumeration that the type is built on, if any.
    Typedef(Type, Option<EnumId>),
    Enumerator(i128, EnumId),
    /// In a quoted fragment, the expression with this index.
    Hole(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Tag {
    Record(Type),
    Enum(EnumId),
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub names: FxHashMap<&'a str, Symbol>,
    pub tags: FxHashMap<&'a str, Tag>,
    /// The labels declared with `__label__`, and their names in the program.
    pub labels: FxHashMap<&'a str, Name>,
}

impl<'a> Parser<'a> {
    pub(super) fn at_file_scope(&self) -> bool {
        self.scopes.len() == 1
    }

    pub(super) fn scope(&mut self) -> &mut Scope<'a> {
        let innermost = self.scopes.len() - 1;
        &mut self.scopes[innermost]
    }

    /// Parses with `scope` as the innermost one, and gives it back.
    pub(super) fn within<T>(
        &mut self,
        scope: Scope<'a>,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<(T, Scope<'a>)> {
        self.scopes.push(scope);
        let fence = self.function.as_ref().map(|function| function.jumps.fence);
        let result = inside(self);
        if let (Some(function), Some(fence)) = (&mut self.function, fence) {
            function.jumps.fence = fence;
        }
        let scope = self.scopes.pop().unwrap_or_default();
        Ok((result?, scope))
    }

    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        Ok(self.within(Scope::default(), inside)?.0)
    }

    pub(super) fn lookup(&self, name: &str) -> Option<Symbol> {
        self.scopes.iter().rev().find_map(|scope| scope.names.get(name).copied())
    }

    /// The meaning of a tag: in the innermost scope if it is being declared, else in any.
    pub(super) fn lookup_tag(&self, name: Token, declares: bool) -> Parsed<Option<Tag>> {
        self.skipped.check_tag(name)?;
        let scopes = self.scopes.iter().rev().take(if declares { 1 } else { usize::MAX });
        Ok(scopes.filter_map(|scope| scope.tags.get(name.text).copied()).next())
    }

    /// Gives a name its meaning in the innermost scope.
    pub(super) fn bind(&mut self, name: Token<'a>, symbol: Symbol) -> Parsed {
        if self.at_file_scope() {
            self.skipped.check_name(name)?;
        }
        match (self.scope().names.insert(name.text, symbol), symbol) {
            (None, _) => Ok(()),
            (Some(Symbol::Var(old, _)), Symbol::Var(new, _)) if old == new => Ok(()),
            (Some(Symbol::Function(old, _)), Symbol::Function(new, _)) if old == new => Ok(()),
            (Some(old @ Symbol::Typedef(..)), _) if old == symbol => Ok(()),
            _ => ill_formed(name.place, format!("`{}` is already declared", name.text)),
        }
    }
}
