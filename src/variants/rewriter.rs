//! What the rewrites share: the program at work, dice, and the questions that make a rewrite safe.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::compare::Original;
use crate::model::{Event, Rules, Segment};
use crate::program::{
    Block, Expr, ExprKind, FunctionId, Node, Program, Stmt, StmtKind, Storage, VarId,
};
use crate::types::{Kind, Length, Packing, Type};

/// What became of a variable of the original.
#[derive(Clone, Copy)]
pub(super) enum Fate {
    /// It is this member of that variable.
    Member(VarId, Segment),
    /// Nothing reads it, so it no longer gets its values.
    Unused,
}

pub(super) struct Rewriter<'a> {
    pub original: &'a Original<'a>,
    pub program: Program,
    pub fates: FxHashMap<VarId, Fate>,
    pub changes: u32,
    dice: ChaCha8Rng,
    /// Of four places where a rewrite could apply, how many it takes.
    density: u64,
    /// Some variables are the lengths of arrays, which types refer to.
    has_variable_lengths: bool,
}

/// The lvalue that `lvalue` is a member or element of, unless a pointer leads to it.
fn container(lvalue: &Expr) -> Option<&Expr> {
    match &lvalue.kind {
        ExprKind::Member(of, _) => Some(of),
        ExprKind::Index(base, _) | ExprKind::Deref(base) | ExprKind::Arrow(base, _) => {
            if let ExprKind::Decay(array) = &base.kind {
                Some(array)
            } else {
                None
            }
        }
        _ => None,
    }
}

/// The variable that `lvalue` is a part of. `*a` and `a->m` count as parts of the array `a`.
pub(super) fn root(lvalue: &Expr) -> Option<VarId> {
    match std::iter::successors(Some(lvalue), |inner| container(inner)).last()?.kind {
        ExprKind::Var(var) => Some(var),
        _ => None,
    }
}

fn visit_blocks(block: &mut Block, visit: &mut dyn FnMut(&mut Block)) {
    for stmt in block.iter_mut() {
        match &mut stmt.kind {
            StmtKind::If(_, then, otherwise) => {
                visit_blocks(then, visit);
                visit_blocks(otherwise, visit);
            }
            StmtKind::Block(body)
            | StmtKind::While(_, body)
            | StmtKind::DoWhile(body, _)
            | StmtKind::For { body, .. }
            | StmtKind::Switch(_, body) => visit_blocks(body, visit),
            _ => {}
        }
    }
    visit(block);
}

impl<'a> Rewriter<'a> {
    pub fn new(original: &'a Original, draw: u64) -> Rewriter<'a> {
        let (program, env) = (original.program, &original.program.env);
        let varies = |node: Node| match node {
            Node::Expr(Expr { kind: ExprKind::SizeOf(ty), .. } | Expr { ty, .. }) => {
                env.is_variably_modified(*ty)
            }
            _ => false,
        };
        let mut dice = ChaCha8Rng::seed_from_u64(original.steps.rotate_left(32) ^ draw);
        Rewriter {
            original,
            program: program.clone(),
            fates: FxHashMap::default(),
            changes: 0,
            density: 1 << (dice.next_u64() % 3),
            dice,
            has_variable_lengths: program.vars.iter().any(|var| env.is_variably_modified(var.ty))
                || program.roots().any(|root| root.any(varies)),
        }
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.dice.next_u64() % bound
    }

    /// Whether to rewrite one more place that allows it.
    pub fn takes(&mut self) -> bool {
        self.below(4) < self.density
    }

    /// Visits the blocks of every function, the inner ones first. Statement expressions and the
    /// heads of `for` loops are left out, as they cannot hold just any statements.
    pub fn each_block(&mut self, mut visit: impl FnMut(&mut Self, &mut Block)) {
        for function in (0..self.program.functions.len() as u32).map(FunctionId) {
            // An empty body stays behind, so that the function is still known to be defined.
            let Some(mut body) = self.program[function].body.as_mut().map(std::mem::take) else {
                continue;
            };
            visit_blocks(&mut body, &mut |block| visit(self, block));
            self.program[function].body = Some(body);
        }
    }

    /// Replaces each statement for which `replace` gives others.
    pub fn each_statement(&mut self, mut replace: impl FnMut(&mut Self, &Stmt) -> Option<Block>) {
        self.each_block(|this, block| {
            for stmt in std::mem::take(block) {
                let new = replace(this, &stmt);
                this.changes += u32::from(new.is_some());
                block.extend(new.unwrap_or_else(|| vec![stmt]));
            }
        });
    }

    /// A call of the C library, unless the program uses the name for something else.
    pub fn call(&mut self, name: &str, arguments: Vec<Expr>) -> Option<Expr> {
        let (ty, program) = (self.program.library_type(name)?, &self.program);
        let declared = program.function_named(name).map(|function| &program[function]);
        let is_taken = declared
            .is_some_and(|function| function.body.is_some() || function.ty != ty)
            || program.vars.iter().any(|var| &*var.name == name);
        if is_taken { None } else { self.program.call_library(name, arguments).ok() }
    }

    /// Whether objects of this type are nothing but their `sizeof` bytes, free to be copied.
    pub fn is_ordinary(&self, ty: Type) -> bool {
        let env = &self.program.env;
        let is_special = |part: Type| {
            env.qualifiers(part).is_volatile
                || env.qualifiers(part).is_restrict
                || env.traits(part) != Default::default()
                || env.size_of(part) == 0
                || matches!(env.kind(part), Kind::Array(_, Length::Variable(_)))
                || self.program.is_va_list(part)
        };
        !env.any_part(ty, &is_special)
    }

    /// Whether a variable is writable and ordinary, and only its name refers to it.
    pub fn is_free(&self, var: VarId) -> bool {
        let var = &self.program[var];
        matches!(var.storage, Storage::Plain | Storage::Static)
            && !(self.has_variable_lengths && self.program.env.as_int(var.ty).is_some())
            && !self.program.env.has_const(var.ty)
            && self.is_ordinary(var.ty)
    }

    /// Whether a variable that a block declares is automatic and [free](Rewriter::is_free).
    pub fn is_free_local(&self, var: VarId) -> bool {
        self.program[var].storage == Storage::Plain && self.is_free(var)
    }

    /// Whether evaluating `expr` does nothing but read ordinary objects.
    pub fn is_pure(&self, expr: &Expr) -> bool {
        !Node::Expr(expr).any_expr(|part| match &part.kind {
            ExprKind::Load(from) => !self.is_ordinary(from.ty),
            ExprKind::Literal(_) => true,
            _ => part.acts(),
        })
    }

    /// The records whose members `lvalue` selects.
    fn selections<'e>(&'e self, lvalue: &'e Expr) -> impl Iterator<Item = (Type, usize)> {
        let mut found = Vec::new();
        Node::Expr(lvalue).walk(&mut |node| match node {
            Node::Expr(Expr { kind: ExprKind::Member(of, field), .. }) => {
                found.push((of.ty, *field))
            }
            Node::Expr(Expr { kind: ExprKind::Arrow(of, field), .. }) => {
                found.extend(self.program.env.pointee(of.ty).map(|record| (record, *field)));
            }
            _ => {}
        });
        found.into_iter()
    }

    /// Whether `&lvalue` is allowed, and aligned.
    pub fn is_addressable(&self, lvalue: &Expr) -> bool {
        let env = &self.program.env;
        let is_natural = |(record, field): (Type, usize)| {
            let natural = |packing: Packing| !packing.packed && packing.pack.is_none();
            env.body(record).is_some_and(|b| natural(b.packing) && natural(b.fields[field].packing))
        };
        self.program.bit_field(lvalue).is_none()
            && root(lvalue).is_none_or(|var| self.program[var].storage != Storage::Register)
            && self.selections(lvalue).all(is_natural)
    }

    /// Whether the program stays defined if the access to `lvalue` leaves the unions that it
    /// touches without a member.
    ///
    /// The paper's theorems need a frozen address. Under `c11` any will do, but a union without a
    /// member takes that of the next read: in a program that both puns and follows pointers to
    /// members, that may be the wrong one.
    pub fn may_forget_members(&self, lvalue: &Expr) -> bool {
        let (env, happens) = (&self.program.env, |event| self.original.exercised.count(event) > 0);
        match self.original.rules {
            Rules::Ch2o => self.selections(lvalue).all(|(record, _)| !env.is_union(record)),
            Rules::C11 => {
                !(happens(Event::UnionPun) && happens(Event::MemberPointer))
                    || root(lvalue).is_some_and(|var| !env.has_union(self.program[var].ty))
            }
        }
    }

    /// Whether `expr` can go unevaluated (theorem 7.12).
    pub fn is_removable(&self, expr: &Expr) -> bool {
        let keeps_member = |node: Node| matches!(node, Node::Expr(Expr { kind: ExprKind::Load(from), .. }) if !self.may_forget_members(from));
        self.is_pure(expr) && !Node::Expr(expr).any(keeps_member)
    }
}
