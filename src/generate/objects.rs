//! Makes the objects that a case works on: globals, locals and allocations.

use super::Feature;
use super::builder::{Builder, Role, Slot, int};
use super::profile::{Form, Home, Want};
use crate::program::{BinaryOp, Expr, Init, Storage};
use crate::types::{Kind, Length, Qualifiers, Type};

impl Builder<'_, '_> {
    /// Makes the profile's objects in `run`: all, or only those that live no longer than it.
    pub fn draw_objects(&mut self, all: bool) {
        for objects in self.plan.profile.objects {
            let (form, home) = (self.dice.weighted(objects.form), self.dice.weighted(objects.home));
            let (Some(ty), Some(home)) = (form.and_then(|form| self.form_type(form)), home) else {
                continue;
            };
            if !all && matches!(home, Home::Global | Home::Literal | Home::Row) {
                continue;
            }
            for _ in 0..self.dice.within(&objects.count) {
                let object = self.retry(3, |this| this.object(ty, home));
                object.and_then(|object| self.link(object));
            }
        }
    }

    pub fn form_type(&mut self, form: Form) -> Option<Type> {
        let (scalar, length) = (self.scalar_type(), self.plan.length);
        match form {
            Form::Scalar => Some(scalar),
            Form::Last => self.records.last().copied(),
            Form::Record => self.dice.pick(&self.records),
            Form::Scalars => self.array_type(scalar, length),
            Form::Records => self.array_type(*self.records.last()?, length),
            Form::Vectors => {
                let element = self.dice.pick(&self.vectors).unwrap_or(scalar);
                self.array_type(element, length)
            }
            Form::Text => self.array_type(Type::CHAR, length),
            Form::Grid => {
                let row = self.array_type(scalar, length)?;
                self.array_type(row, length.min(4))
            }
            Form::Square(of_records) => {
                let element = if of_records { *self.records.last()? } else { scalar };
                let row = self.array_type(element, length)?;
                self.array_type(row, length)
            }
            Form::Pointer => Some(self.pointer(Want::Object)?.ty),
        }
    }

    fn object(&mut self, ty: Type, home: Home) -> Option<Expr> {
        match home {
            Home::Global => self.global(ty),
            Home::Row => self.row(ty),
            Home::Local => self.local(ty, true),
            Home::Heap => self.allocate(ty),
            Home::Untyped => self.allocate_untyped(),
            Home::Literal => self.static_literal(ty).or_else(|| self.global(ty)),
        }
    }

    /// `ty`, at times `const` or `volatile`.
    fn qualified(&mut self, ty: Type) -> Type {
        if !self.plan.allows(Feature::Qualifiers) || !self.dice.chance(self.odds.qualified) {
            return ty;
        }
        let qualifiers =
            self.dice.one_of([Qualifiers::CONST, Qualifiers::CONST, Qualifiers::VOLATILE]);
        self.program.env.qualify(ty, qualifiers)
    }

    fn global(&mut self, ty: Type) -> Option<Expr> {
        let ty = self.qualified(ty);
        let needs_init = self.program.env.has_const(ty) || self.program.env.pointee(ty).is_some();
        let init =
            if needs_init || !self.dice.chance(10) { Some(self.constant_init(ty)?) } else { None };
        self.add_global(ty, init)
    }

    fn add_global(&mut self, ty: Type, init: Option<Init>) -> Option<Expr> {
        let is_static = self.plan.statics && self.dice.chance(75);
        let storage = if is_static { Storage::Static } else { Storage::Plain };
        let var = self.new_var("g", ty, storage);
        self.program[var].aligned = self.alignment(ty, self.odds.qualified);
        let global = self.define(var, init)?;
        self.globals.push(Slot { var, role: Role::Data });
        Some(global)
    }

    fn static_literal(&mut self, ty: Type) -> Option<Expr> {
        let outer = std::mem::replace(&mut self.constant, true);
        let literal = self.literal(ty);
        self.constant = outer;
        let pointer = self.start_of(literal?)?;
        self.add_global(pointer.ty, Some(Init::Expr(pointer)))
    }

    /// The address of a new global, for a pointer that has nothing else to point to.
    pub fn new_target(&mut self, ty: Type) -> Option<Expr> {
        (Some(self.program.env.core(ty)) != self.flexible && self.globals.len() < 8)
            .then_some(())?;
        let init = self.constant_init(ty)?;
        let global = self.add_global(ty, Some(init))?;
        self.address_of(global)
    }

    /// Declares an object in the current block. Unless it must be `set`, it may start unset.
    pub fn local(&mut self, ty: Type, set: bool) -> Option<Expr> {
        let is_array = self.program.env.element(ty).is_some();
        let (ty, storage, init) = match self.dice.below(20) {
            0..=4 if !set => (ty, Storage::Plain, None),
            5..=10 if !is_array => {
                let value = self.value(ty)?;
                let init = Init::Expr(self.program.convert(value, ty).ok()?);
                (self.qualified(ty), Storage::Plain, Some(init))
            }
            17..=19 if self.plan.statics => {
                (self.qualified(ty), Storage::Static, Some(self.constant_init(ty)?))
            }
            _ => (self.qualified(ty), Storage::Plain, Some(self.init(ty)?)),
        };
        let var = self.new_var(self.stem(ty, Role::Data), ty, storage);
        self.program[var].aligned = self.alignment(ty, self.odds.qualified);
        let unset = init.is_none();
        let local = self.declare(var, init, Role::Data)?;
        if unset && self.dice.chance(70) {
            self.fill(local.clone());
        }
        Some(local)
    }

    /// The element type and the number of elements of an object of type `ty`.
    pub fn elements(&self, ty: Type) -> (Type, i64) {
        match self.program.env.kind(ty) {
            Kind::Array(element, Length::Fixed(count)) => (element, count as i64),
            _ => (ty, 1),
        }
    }

    /// The bytes to ask for, for `count` objects of this type.
    pub fn allocation_size(&mut self, ty: Type, count: i64) -> Option<Expr> {
        let size = self.program.size_of(ty).ok()?;
        if Some(ty) == self.flexible {
            let element = self.program.env.element(self.program.env.fields(ty).last()?.ty)?;
            let rest = self.allocation_size(element, self.plan.length)?;
            return self.binary(BinaryOp::Add, size, rest);
        }
        if count == 1 { Some(size) } else { self.binary(BinaryOp::Mul, int(count), size) }
    }

    /// A call of `malloc` or `calloc`.
    fn allocation(&mut self, ty: Type, count: i64) -> Option<Expr> {
        (self.program.env.align_of(ty) <= self.program.target().max_align).then_some(())?;
        let call = if Some(ty) != self.flexible && self.dice.chance(25) {
            let size = self.program.size_of(ty).ok()?;
            self.program.call_library("calloc", vec![int(count), size])
        } else {
            let size = self.allocation_size(ty, count)?;
            self.program.call_library("malloc", vec![size])
        };
        call.ok()
    }

    /// Allocates an object that the current block owns, and mostly gives it a value.
    pub fn allocate(&mut self, ty: Type) -> Option<Expr> {
        let (element, count) = self.elements(ty);
        let (call, pointer) =
            (self.allocation(element, count)?, self.program.env.pointer_to(element));
        let owner = self.bind(pointer, call, Role::Owner { count })?;
        if self.dice.chance(85) {
            self.fill_elements(owner.clone(), count);
        }
        Some(owner)
    }

    /// Allocates room for an array of any of the case's types.
    fn allocate_untyped(&mut self) -> Option<Expr> {
        let types = self.scalars.iter().chain(&self.records).copied();
        let largest = types.max_by_key(|ty| self.program.env.size_of(*ty))?;
        let call = self.allocation(largest, self.plan.length)?;
        self.has_untyped_storage = true;
        self.bind(Type::VOID_POINTER, call, Role::Owner { count: self.plan.length })
    }

    /// The slots of the current block that own an allocation.
    pub fn owned(&self) -> Vec<usize> {
        let owns =
            |position: &usize| matches!(self.frame.slots[*position].role, Role::Owner { .. });
        (self.frame.first_slot..self.frame.slots.len()).filter(owns).collect()
    }

    /// Frees what the slot at this position owns.
    pub fn free(&mut self, position: usize) -> Option<()> {
        let owner = self.program.var(self.frame.slots[position].var);
        let call = self.program.call_library("free", vec![owner]).ok()?;
        self.evaluate(call).map(|()| self.forget(position))
    }

    /// Frees all that the current block owns.
    pub fn free_owned(&mut self) -> Option<()> {
        self.owned().into_iter().rev().try_for_each(|position| self.free(position))
    }
}
