//! Declarations of objects and typedef names (C11 6.7).

use super::Parser;
use super::declarator::{Declared, Naming};
use super::scope::Symbol;
use super::specifiers::{Class, Specifiers};
use crate::frontend::error::{Parsed, ill_formed, unsupported};
use crate::frontend::lex::Token;
use crate::program::{Init, StmtKind, Storage, VarId};
use crate::types::Kind;

impl<'a> Parser<'a> {
    /// A declaration or a function definition.
    pub(super) fn declaration(&mut self) -> Parsed {
        if self.is("_Static_assert") {
            return self.static_assertion();
        }
        let specifiers = self.specifiers()?;
        if self.eat(";") {
            return Ok(());
        }
        let mut declared = self.declared(&specifiers, Naming::Required)?;
        if self.begins_definition(&declared) {
            return self.function_definition(&specifiers, declared);
        }
        loop {
            self.declare(&specifiers, declared)?;
            if !self.eat(",") {
                return self.expect(";");
            }
            declared = self.declared(&specifiers, Naming::Required)?;
        }
    }

    pub(super) fn static_assertion(&mut self) -> Parsed {
        let place = self.next().place;
        self.expect("(")?;
        let holds = self.integer_constant()? != 0;
        let text =
            if self.eat(",") { format!(": {}", self.plain_string()?) } else { String::new() };
        self.expect(")")?;
        if holds {
            self.expect(";")
        } else {
            ill_formed(place, format!("static assertion failed{text}"))
        }
    }

    fn declare(&mut self, specifiers: &Specifiers, mut declared: Declared<'a>) -> Parsed {
        let Some(name) = declared.name else { return self.expected("a name") };
        let is_function = matches!(self.program.env.kind(declared.ty), Kind::Function(_));
        if is_function && specifiers.class != Some(Class::Typedef) {
            return self
                .declare_function(specifiers, name, declared.ty, &declared.attributes)
                .map(drop);
        }
        declared.attributes.forbid_function_only(name.place)?;
        if self.program.env.is_variably_modified(declared.ty) {
            self.declare_lengths(&mut declared);
            self.raise_fence(name.place)?;
        }
        match specifiers.class {
            Some(Class::Typedef) => self.declare_typedef(name, declared),
            _ if specifiers.is_inferred => self.declare_inferred(specifiers, name, declared),
            Some(Class::Extern) => self.declare_global(specifiers, name, &declared),
            _ if self.at_file_scope() => self.declare_global(specifiers, name, &declared),
            _ => {
                let var = self.declare_local(specifiers, name, &declared)?;
                self.define_local(name, var)
            }
        }
    }

    fn declare_typedef(&mut self, name: Token<'a>, mut declared: Declared) -> Parsed {
        // `mode` has been applied, and compilers ignore `packed` here.
        (declared.attributes.mode, declared.attributes.packing.packed) = (None, false);
        declared.attributes.forbid_layout(name.place, "on a typedef")?;
        self.bind(name, Symbol::Typedef(declared.ty, declared.enumeration))
    }

    fn declare_local(
        &mut self,
        of: &Specifiers,
        name: Token<'a>,
        declared: &Declared,
    ) -> Parsed<VarId> {
        let storage = match of.class {
            Some(Class::Static) => Storage::Static,
            Some(Class::Register) => Storage::Register,
            _ => Storage::Plain,
        };
        if storage == Storage::Static && self.has_variable_size(declared.ty) {
            return ill_formed(name.place, "a static array cannot have a variable length");
        }
        if storage == Storage::Static && self.program.env.is_variably_modified(declared.ty) {
            return unsupported(name.place, "a static pointer to a variable-length array");
        }
        let var = self.new_var(name.text, declared.ty, name.place);
        self.program[var].storage = storage;
        self.raise_alignment(var, declared)?;
        self.bind(name, Symbol::Var(var, declared.ty))?;
        Ok(var)
    }

    pub(super) fn raise_alignment(&mut self, var: VarId, declared: &Declared) -> Parsed {
        let aligned = declared.attributes.packing.aligned;
        if aligned.is_some_and(|align| align < self.program.env.align_of(declared.ty)) {
            return unsupported(declared.place, "an alignment below that of the variable's type");
        }
        self.program[var].aligned = self.program[var].aligned.max(aligned);
        Ok(())
    }

    fn define_local(&mut self, name: Token<'a>, var: VarId) -> Parsed {
        let init = self.optional_initializer(name, var)?;
        self.require_complete(var)?;
        self.emit(StmtKind::Declare(var, init), name.place);
        Ok(())
    }

    /// Reads `= initializer` if it stands here, which may complete the variable's type.
    pub(super) fn optional_initializer(
        &mut self,
        name: Token<'a>,
        var: VarId,
    ) -> Parsed<Option<Init>> {
        if !self.eat("=") {
            return Ok(None);
        }
        let (mut init, ty) = self.initializer(self.program[var].ty)?;
        self.program[var].ty = ty;
        self.bind(name, Symbol::Var(var, ty))?;
        if self.at_file_scope() || self.program[var].storage == Storage::Static {
            self.require_constant(&mut init)?;
            self.linkage.note_constant(var, &self.program);
        }
        Ok(Some(init))
    }

    pub(super) fn require_complete(&self, var: VarId) -> Parsed {
        let var = &self.program[var];
        if self.program.env.is_complete(var.ty) {
            return Ok(());
        }
        ill_formed(
            var.place,
            format!("`{}` has the incomplete type `{}`", var.name, self.spell(var.ty)),
        )
    }

    /// A variable declared with `__auto_type`.
    fn declare_inferred(
        &mut self,
        of: &Specifiers,
        name: Token<'a>,
        mut declared: Declared,
    ) -> Parsed {
        if self.at_file_scope() || of.class.is_some() || declared.ty != of.ty {
            return unsupported(
                name.place,
                "`__auto_type` for anything but a plain local variable",
            );
        }
        self.expect("=")?;
        let value = self.assignment()?;
        self.forbid_bit_field(&value, "`__auto_type`")?;
        let (value, qualifiers) = (self.program.value(value), self.program.env.qualifiers(of.ty));
        declared.ty = self.program.env.qualify(value.ty, qualifiers);
        let var = self.declare_local(of, name, &declared)?;
        self.require_complete(var)?;
        self.emit(StmtKind::Declare(var, Some(Init::Expr(value))), name.place);
        Ok(())
    }
}
