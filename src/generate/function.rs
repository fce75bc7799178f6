//! Writes functions while running them with their real arguments, and calls them.

use super::Feature;
use super::builder::{Builder, Frame, Role, Sink, Slot, int};
use super::observe::HASH;
use super::profile::{Hiding, Param, Want};
use crate::program::{
    Block, Expr, ExprKind, Function, FunctionId, Init, Node, Stmt, StmtKind, Storage, VarId,
};
use crate::types::{Qualifiers, Signature, Type};

/// What a new function returns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Nothing,
    /// A hash of what it has read.
    Digest,
    Value(Type),
    /// A new allocation of this type, which the caller must free.
    Allocation(Type),
}

/// A finished function that can be called again.
#[derive(Clone)]
pub(super) struct Callee {
    /// Its name, or the pointer that hides it.
    designator: Expr,
    params: Vec<Slot>,
    pub outcome: Outcome,
}

/// The parameters of a new function, with the arguments of its first call.
#[derive(Default)]
pub(super) struct Inputs {
    params: Vec<Slot>,
    arguments: Vec<Expr>,
    spans: Vec<(VarId, VarId)>,
}

impl Builder<'_, '_> {
    /// Writes a new function, and gives the call that it was written for.
    pub fn new_call(&mut self, outcome: Outcome) -> Option<Expr> {
        (self.depth < self.plan.profile.depth && self.fuel > 0 && !self.reckless).then_some(())?;
        let mut inputs = Inputs::default();
        // The arguments count as part of the call, so that calls among them cannot nest for ever.
        self.depth += 1;
        for _ in 0..self.dice.within(&self.plan.profile.arity) {
            let unlike = self.dice.chance(self.odds.unlike);
            let added =
                unlike.then(|| self.retry(5, |this| this.add_input(&mut inputs, true))).flatten();
            added.or_else(|| self.retry(2, |this| this.add_input(&mut inputs, false)));
        }
        let body = self.write_body(&inputs, outcome, |this| this.work(outcome));
        self.depth -= 1;
        let hiding = self.dice.weighted(&self.plan.hiding)?;
        let name = format!("f{}", self.program.functions.len());
        let designator = self.add_function(&name, &inputs.params, outcome, body?, hiding)?;
        if !matches!(outcome, Outcome::Allocation(_)) {
            self.callees.push(Callee {
                designator: designator.clone(),
                params: inputs.params,
                outcome,
            });
        }
        self.program.call(designator, inputs.arguments).ok()
    }

    /// A call of an earlier function with new arguments.
    pub fn call_again(&mut self, callee: Callee) -> Option<Expr> {
        let mut arguments = Vec::new();
        for param in callee.params {
            let ty = self.program[param.var].ty;
            let argument = match param.role {
                Role::Index { .. } => self.index_argument()?.0,
                _ => self.simple_value(ty, None)?,
            };
            arguments.push(self.program.convert(argument, ty).ok()?);
        }
        self.program.call(callee.designator, arguments).ok()
    }

    /// An argument for an index, and its value.
    fn index_argument(&mut self) -> Option<(Expr, Role)> {
        if let Some(index) = self.known_index().filter(|_| self.dice.chance(60)) {
            return Some((index.expr, Role::Index { low: index.low, high: index.high }));
        }
        let value = self.index_value();
        let argument = if self.dice.chance(15) { int(value) } else { self.hidden(value)? };
        Some((argument, Role::Index { low: value, high: value }))
    }

    /// Adds a parameter. If it must be `unlike` the others, it fails unless its type is new.
    fn add_input(&mut self, inputs: &mut Inputs, unlike: bool) -> Option<()> {
        let (ty, argument, role) = match self.dice.weighted(&self.plan.params)? {
            Param::Index => {
                let (argument, role) = self.index_argument()?;
                (self.index_type(), argument, role)
            }
            Param::Length => {
                let length = self.plan.length - self.dice.one_of([0, 1, 1, 2]);
                let ty = self.dice.one_of([Type::INT, Type::UINT, Type::LONG, Type::ULONG]);
                (ty, self.hidden(length)?, Role::Index { low: length, high: length })
            }
            Param::Pointer(want) => {
                let pointer = self.pointer(want)?;
                (self.maybe_to_const(pointer.ty)?, pointer, Role::Data)
            }
            Param::Untyped => (Type::VOID_POINTER, self.untyped_pointer()?, Role::Cursor),
            Param::Value(want) => {
                let ty = self.type_like(want)?;
                let role =
                    if self.program.env.is_arithmetic(ty) { Role::Value } else { Role::Data };
                (ty, self.value(ty)?, role)
            }
            Param::Span => {
                let (start, end) = self.span()?;
                let start = self.push_input(inputs, start.ty, start, Role::Cursor)?;
                let end = self.push_input(inputs, end.ty, end, Role::End)?;
                inputs.spans.push((start, end));
                return Some(());
            }
        };
        let is_new = inputs.params.iter().all(|param| self.program[param.var].ty != ty);
        (is_new || !unlike).then_some(())?;
        self.push_input(inputs, ty, argument, role).map(drop)
    }

    fn push_input(
        &mut self,
        inputs: &mut Inputs,
        ty: Type,
        argument: Expr,
        role: Role,
    ) -> Option<VarId> {
        inputs.arguments.push(self.program.convert(argument, ty).ok()?);
        let var = self.new_var(self.stem(ty, role), ty, Storage::Plain);
        inputs.params.push(Slot { var, role });
        Some(var)
    }

    /// The pointer type, at times to `const`.
    fn maybe_to_const(&mut self, pointer: Type) -> Option<Type> {
        let to = self.program.env.pointee(pointer)?;
        let constant =
            self.plan.allows(Feature::Qualifiers) && self.dice.chance(self.odds.qualified);
        let to = self
            .program
            .env
            .qualify(to, if constant { Qualifiers::CONST } else { Qualifiers::NONE });
        Some(self.program.env.pointer_to(to))
    }

    /// The type of such a place, or one of the case's types that would do.
    pub fn type_like(&mut self, want: Want) -> Option<Type> {
        let place = (!self.dice.chance(20)).then(|| self.place(want)).flatten();
        match (place, want) {
            (Some(place), _) => Some(self.program.env.unqualified(place.ty)),
            (None, Want::Record) => self.dice.pick(&self.records),
            (None, Want::Union) => {
                self.records.iter().copied().rfind(|ty| self.program.env.is_union(*ty))
            }
            (None, _) => Some(self.scalar_type()),
        }
    }

    fn result_type(&mut self, outcome: Outcome) -> Type {
        match outcome {
            Outcome::Nothing => Type::VOID,
            Outcome::Digest => HASH,
            Outcome::Value(ty) => ty,
            Outcome::Allocation(ty) => self.program.env.pointer_to(self.elements(ty).0),
        }
    }

    /// Enters a new frame with the arguments, lets `write` fill it, and goes back.
    pub fn write_body(
        &mut self,
        inputs: &Inputs,
        outcome: Outcome,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<Block> {
        let before = self.snapshot();
        let vars: Vec<VarId> = inputs.params.iter().map(|param| param.var).collect();
        self.session.enter(&self.program, &vars, &inputs.arguments).ok()?;
        let subject = inputs
            .params
            .iter()
            .find(|param| !matches!(param.role, Role::Index { .. } | Role::Value))
            .copied();
        let frame = Frame {
            slots: inputs.params.clone(),
            spans: inputs.spans.clone(),
            result: Some(self.result_type(outcome))
                .filter(|_| !matches!(outcome, Outcome::Allocation(_))),
            subject,
            names_globals: subject.is_none() || self.dice.chance(self.odds.names),
            ..Frame::default()
        };
        let caller = std::mem::replace(&mut self.frame, frame);
        let written = write(self);
        self.restore(before);
        let body = std::mem::replace(&mut self.frame, caller).block;
        written.map(|()| body)
    }

    /// The body of an ordinary function.
    fn work(&mut self, outcome: Outcome) -> Option<()> {
        self.frame.sink = if self.dice.chance(10) { Sink::Print } else { Sink::Global };
        let mut built = None;
        match outcome {
            Outcome::Digest => {
                let var = self.program.add_var("h", HASH, Storage::Plain);
                self.emit(StmtKind::Declare(var, Some(Init::Expr(Expr::int(0, HASH)))))?;
                self.frame.sink = Sink::Local(var);
            }
            Outcome::Value(ty)
                if self.program.env.as_record(ty).is_some()
                    && self.dice.chance(self.odds.subject) =>
            {
                built = self.local(ty, false);
            }
            Outcome::Allocation(ty) => {
                built = Some(self.allocate(ty)?);
                // The caller frees it, so it does not count as this block's.
                self.frame.first_slot = self.frame.slots.len();
            }
            _ => {}
        }
        if built.is_some() {
            self.turn_to_newest();
        }
        let profile = self.plan.profile;
        for &step in profile.opening {
            self.take_step(&[(1, step)]);
        }
        let leaf = profile.leaf.as_ref().filter(|_| self.depth == profile.depth);
        let count = self.dice.within(leaf.unwrap_or(&profile.body));
        self.take_steps(count);
        if outcome == Outcome::Digest || self.dice.chance(self.odds.watch) {
            self.watch_block();
        }
        if self.dice.chance(self.odds.review) || self.digests_nothing() {
            self.review();
        }
        self.free_owned()?;
        let value = match built.filter(|result| self.has_value(result)) {
            Some(result) => Some(self.program.value(result)),
            None => self.return_value()?,
        };
        if value.is_some() {
            self.append(StmtKind::Return(value));
        }
        Some(())
    }

    /// Whether the function returns a hash, and has not ended by adding to it.
    fn digests_nothing(&self) -> bool {
        let (Sink::Local(hash), Some(last)) = (self.frame.sink, self.frame.block.last()) else {
            return false;
        };
        !Node::Stmt(last).any_expr(|expr| expr.is_var(hash))
    }

    /// What a `return` in the current function would give now.
    pub fn return_value(&mut self) -> Option<Option<Expr>> {
        match (self.frame.result?, self.frame.sink) {
            (Type::VOID, _) => Some(None),
            (_, Sink::Local(hash)) => Some(Some(self.program.value(self.program.var(hash)))),
            (ty, _) => self.retry(4, |this| {
                let value = this.value(ty)?;
                let value = this.program.convert(value, ty).ok()?;
                this.has_value(&value).then_some(Some(value))
            }),
        }
    }

    /// Adds a function to the program, and gives the expression that calls go through.
    pub fn add_function(
        &mut self,
        name: &str,
        params: &[Slot],
        outcome: Outcome,
        mut body: Block,
        hiding: Hiding,
    ) -> Option<Expr> {
        let mut params: Vec<VarId> = params.iter().map(|param| param.var).collect();
        let variadic = hiding == Hiding::Variadic && self.can_be_variadic(&params);
        if variadic {
            body.splice(0..0, self.fetch_arguments(&params.split_off(1))?);
        }
        let types = params.iter().map(|var| self.program[*var].ty).collect();
        let signature =
            Signature { result: self.result_type(outcome), params: Some(types), variadic };
        let outlined = matches!(hiding, Hiding::Opaque | Hiding::Outlined | Hiding::Variadic);
        let function = Function {
            params,
            body: Some(body),
            is_static: matches!(
                hiding,
                Hiding::Outlined | Hiding::Static | Hiding::Inline | Hiding::Indirect
            ),
            is_inline: hiding == Hiding::Inline,
            attributes: outlined.then(|| "noinline".into()).into_iter().collect(),
            ..Function::new(name, self.program.env.function(signature))
        };
        let id = self.program.add_function(function);
        if hiding == Hiding::Indirect {
            self.function_pointer(id)
        } else {
            Some(self.program.function(id))
        }
    }

    fn function_pointer(&mut self, id: FunctionId) -> Option<Expr> {
        let address = self.program.value(self.program.function(id));
        let ty = self.volatile(address.ty);
        let var = self.new_var("call", ty, Storage::Plain);
        self.define(var, Some(Init::Expr(address)))
    }

    /// `va_start` needs a last named parameter that the default promotions leave alone.
    fn can_be_variadic(&self, params: &[VarId]) -> bool {
        let unchanged = |ty: Type| self.program.env.promote_argument(ty) == ty;
        self.plan.allows(Feature::Variadics)
            && params.len() > 1
            && unchanged(self.program[params[0]].ty)
    }

    /// Declares these variables, with their values from `va_arg`.
    fn fetch_arguments(&mut self, vars: &[VarId]) -> Option<Block> {
        let ty = self.program.va_list_type().ok()?;
        let var = self.program.add_var("ap", ty, Storage::Plain);
        let list = Box::new(self.program.var(var));
        let statement = |kind| StmtKind::Expr(Expr::new(kind, Type::VOID));
        let mut block =
            vec![StmtKind::Declare(var, None), statement(ExprKind::VaStart(list.clone()))];
        for &var in vars {
            let ty = self.program[var].ty;
            let fetched =
                Expr::new(ExprKind::VaArg(list.clone()), self.program.env.promote_argument(ty));
            block.push(StmtKind::Declare(
                var,
                Some(Init::Expr(self.program.convert(fetched, ty).ok()?)),
            ));
        }
        block.push(statement(ExprKind::VaEnd(list)));
        Some(block.into_iter().map(Stmt::from).collect())
    }
}
