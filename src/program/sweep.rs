//! Removes what nothing mentions: functions, variables and labels.

use rustc_hash::FxHashSet;

use super::{ExprKind, FunctionId, Node, Program, StmtKind, VarId, tree};
use crate::types::{Env, Kind, Length, Name, Type};

/// Something with a name that the program could do without.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unused {
    Function(FunctionId),
    Var(VarId),
    Label(Name),
}

/// Removes everything unused, and then what only that used.
pub(crate) fn sweep(program: &mut Program) {
    sweep_where(program, |_, _| true);
}

/// [`sweep`] for functions and globals only.
pub(crate) fn sweep_file_scope(program: &mut Program) {
    sweep_where(program, |program, item| match item {
        Unused::Function(_) => true,
        Unused::Var(var) => program.globals.iter().any(|global| global.var == *var),
        Unused::Label(_) => false,
    });
}

fn sweep_where(program: &mut Program, may_go: impl Fn(&Program, &Unused) -> bool) {
    loop {
        let mut unused = unused(program);
        unused.retain(|item| may_go(program, item));
        if unused.is_empty() {
            return;
        }
        remove(program, &unused);
    }
}

pub(crate) fn unused(program: &Program) -> Vec<Unused> {
    let mut used = FxHashSet::default();
    let mut declared: Vec<Unused> = tree::definitions(program)
        .filter(|(_, function, _)| &*function.name != "main")
        .map(|(id, ..)| Unused::Function(id))
        .chain(program.globals.iter().map(|global| Unused::Var(global.var)))
        .collect();
    for node in tree::nodes(program) {
        match node {
            Node::Expr(expr) => match expr.kind {
                ExprKind::Label(ref label) => used.extend([Unused::Label(label.clone())]),
                ExprKind::Var(var) => used.extend([Unused::Var(var)]),
                ExprKind::Function(function) => used.extend([Unused::Function(function)]),
                ExprKind::SizeOf(ty) => note_lengths(&program.env, ty, &mut used),
                _ => note_lengths(&program.env, expr.ty, &mut used),
            },
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::Goto(label) => used.extend([Unused::Label(label.clone())]),
                StmtKind::Label(label) => declared.push(Unused::Label(label.clone())),
                StmtKind::Declare(var, init) => {
                    note_lengths(&program.env, program[*var].ty, &mut used);
                    if !init.as_ref().is_some_and(|init| Node::Init(init).acts()) {
                        declared.push(Unused::Var(*var));
                    }
                }
                _ => {}
            },
            Node::Init(_) => {}
        }
    }
    declared.retain(|item| !used.contains(item));
    declared
}

/// Notes the variables that give `ty` its array lengths.
fn note_lengths(env: &Env, ty: Type, used: &mut FxHashSet<Unused>) {
    if let Kind::Array(_, Length::Variable(var)) = env.kind(ty) {
        used.insert(Unused::Var(VarId(var)));
    }
    if let Some(inner) = env.element(ty).or(env.pointee(ty))
        && env.is_variably_modified(inner)
    {
        note_lengths(env, inner, used);
    }
}

pub(crate) fn remove(program: &mut Program, unused: &[Unused]) {
    for item in unused {
        if let Unused::Function(id) = item {
            program[*id].body = None;
            program[*id].params.clear();
        }
    }
    let unused: FxHashSet<&Unused> = unused.iter().collect();
    program.globals.retain(|global| !unused.contains(&Unused::Var(global.var)));
    tree::rewrite_blocks(program, |block| {
        block.retain(|stmt| match &stmt.kind {
            StmtKind::Declare(var, _) => !unused.contains(&Unused::Var(*var)),
            StmtKind::Label(label) => !unused.contains(&Unused::Label(label.clone())),
            _ => true,
        });
    });
}
