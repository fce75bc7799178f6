//! The operators that ask about a type: `sizeof`, `_Alignof`, `typeof` and `_Generic`.

use super::Parser;
use super::declarator::Declared;
use super::expr::placed;
use crate::frontend::error::{Parsed, ill_formed, unsupported};
use crate::program::{Expr, ExprKind, Node, Place};
use crate::types::{Kind, Length, Type};

enum Operand<'a> {
    Type(Box<Declared<'a>>),
    Expr(Expr),
}

impl<'a> Parser<'a> {
    pub(super) fn has_variable_size(&self, ty: Type) -> bool {
        let env = &self.program.env;
        let mut arrays = std::iter::successors(Some(ty), |ty| env.element(*ty));
        arrays.any(|ty| matches!(env.kind(ty), Kind::Array(_, Length::Variable(_))))
    }

    pub(super) fn size_constant(&self, value: u64, place: Place) -> Expr {
        Expr::int(value.into(), Type::int(self.program.target().size_t)).at(place)
    }

    fn type_or_operand(&mut self, keyword: &str) -> Parsed<Operand<'a>> {
        let expr = if self.is("(") && self.begins_type(self.ahead(1)) {
            let (place, named) = (self.place(), self.parenthesised(Self::type_name)?);
            if !self.is("{") {
                return Ok(Operand::Type(Box::new(named)));
            }
            self.compound_literal(named, place)?
        } else {
            self.unary()?
        };
        self.check_type_operand(&expr, keyword)?;
        Ok(Operand::Expr(expr))
    }

    /// Checks an expression of which only the type is kept.
    fn check_type_operand(&self, expr: &Expr, keyword: &str) -> Parsed {
        if self.program.env.is_variably_modified(expr.ty)
            && self.program.has_effects(Node::Expr(expr))
        {
            return unsupported(
                expr.place,
                format!("{keyword} with a variable size and side effects"),
            );
        }
        if !expr.is_lvalue() {
            self.forbid_va_list_value(expr.ty, keyword, expr.place)?;
        }
        self.forbid_va_list_parameter(expr, keyword)?;
        self.forbid_bit_field(expr, keyword)
    }

    pub(super) fn size_of(&mut self) -> Parsed<Expr> {
        let place = self.next().place;
        let (ty, named) = match self.type_or_operand("`sizeof`")? {
            Operand::Type(named) => (named.ty, Some(named)),
            Operand::Expr(expr) => (expr.ty, None),
        };
        if matches!(self.program.env.kind(ty), Kind::Void | Kind::Function(_)) {
            return Ok(self.size_constant(1, place));
        }
        let size = placed(self.program.size_of(ty), place)?;
        match named {
            Some(named) if self.has_variable_size(ty) => self.after_lengths(*named, size),
            _ if self.has_variable_size(ty) => Ok(size),
            _ if self.program.env.is_variably_modified(ty) => {
                // Whether such lengths are evaluated is unspecified (C11 6.7.6.2p5).
                let lengths = named.iter().flat_map(|named| &named.lengths);
                self.forbid_effects(lengths.map(|(_, length)| Node::Expr(length)), place)?;
                Ok(self.size_constant(self.program.env.size_of(ty), place))
            }
            _ => Ok(size),
        }
    }

    pub(super) fn align_of(&mut self) -> Parsed<Expr> {
        let keyword = self.next();
        let (operand, env) = (self.type_or_operand("`_Alignof`")?, &self.program.env);
        let align = match operand {
            Operand::Type(named) if !env.is_complete(named.ty) => {
                return unsupported(keyword.place, "the alignment of an incomplete type");
            }
            Operand::Type(named) if keyword.text == "_Alignof" => env.align_of(named.ty),
            Operand::Type(named) => self.preferred_alignment(named.ty),
            Operand::Expr(Expr { kind: ExprKind::Var(var), ty, .. }) if env.is_complete(ty) => {
                self.program[var].aligned.unwrap_or(self.preferred_alignment(ty))
            }
            Operand::Expr(_) => {
                return unsupported(keyword.place, "the alignment of this expression");
            }
        };
        Ok(self.size_constant(align, keyword.place))
    }

    /// What GNU `__alignof__` gives: on i386, more than `_Alignof` for eight-byte scalars.
    fn preferred_alignment(&self, ty: Type) -> u64 {
        let env = &self.program.env;
        let element = env.innermost(ty);
        if env.is_arithmetic(element) && env.size_of(element) == 8 { 8 } else { env.align_of(ty) }
    }

    pub(super) fn type_of(&mut self) -> Parsed<Type> {
        self.next();
        self.parenthesised(|p| {
            if p.begins_type(p.peek()) {
                return Ok(p.fixed_type_name()?.ty);
            }
            let expr = p.expression()?;
            p.check_type_operand(&expr, "`typeof`")?;
            Ok(expr.ty)
        })
    }

    /// Whether `ty` is compatible with a type name.
    pub(super) fn matches_type(&self, ty: Type, named: &Declared) -> Parsed<bool> {
        self.check_comparable(ty, named.ty, named.place)?;
        let matches = self.program.env.compatible(ty, named.ty);
        if matches && self.may_hide_twin(ty, named.enumeration.is_some() || named.is_indirect) {
            return unsupported(named.place, "telling two enumerations apart");
        }
        Ok(matches)
    }

    pub(super) fn generic_selection(&mut self) -> Parsed<Expr> {
        let place = self.next().place;
        self.expect("(")?;
        let control = self.assignment()?;
        self.check_type_operand(&control, "`_Generic`")?;
        let ty = self.program.value(control).ty;
        self.forbid_va_list_value(ty, "`_Generic`", place)?;
        let (mut chosen, mut default) = (None, None);
        while self.eat(",") {
            let named = if self.eat("default") { None } else { Some(self.fixed_type_name()?) };
            self.expect(":")?;
            let value = self.assignment()?;
            let slot = match named {
                None => &mut default,
                Some(named) if self.matches_type(ty, &named)? => &mut chosen,
                Some(_) => continue,
            };
            if slot.replace(value).is_some() {
                return ill_formed(place, "two associations of `_Generic` apply");
            }
        }
        self.expect(")")?;
        let missing =
            || ill_formed(place, format!("`_Generic` has no association for `{}`", self.spell(ty)));
        chosen.or(default).map_or_else(missing, Ok)
    }
}
