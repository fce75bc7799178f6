//! Inlines temporaries, joins variables and simplifies their declarations.

use super::Edits;
use crate::program::{
    Block, Expr, ExprKind, Init, Node, Program, Stmt, StmtKind, Storage, VarId, tree,
};
use crate::reduce::change;

/// With how many earlier variables one is tried to be joined.
const PARTNERS: usize = 2;

/// The variable and the value, if the statement is a plain assignment to a variable.
fn assignment(stmt: &Stmt) -> Option<(VarId, &Expr)> {
    let StmtKind::Expr(Expr { kind: ExprKind::Assign(target, value), .. }) = &stmt.kind else {
        return None;
    };
    let ExprKind::Var(var) = target.kind else { return None };
    Some((var, value))
}

fn put_everywhere(program: &mut Program, var: VarId, value: &Expr) {
    tree::rewrite_exprs(program, |_, expr| change::substitute(expr, var, value));
}

/// Takes away the only assignment to `var`, or else its initialiser, and gives the value.
fn take_value(program: &mut Program, var: VarId) -> Option<Expr> {
    let assigns = |stmt| assignment(stmt).filter(|(to, _)| *to == var).map(|it| (stmt.place, it.1));
    let assignments: Vec<_> = tree::stmts(tree::nodes(program)).filter_map(assigns).collect();
    if let [(at, value)] = assignments[..] {
        let value = value.clone();
        change::replace_stmt(program, at, |_| Block::new());
        return Some(value);
    }
    let found = tree::initialised(program).into_iter().find(|(it, _)| *it == var);
    let (_, Init::Expr(value)) = found.filter(|_| assignments.is_empty())? else { return None };
    let value = value.clone();
    change::init(program, var, |init| *init = None);
    Some(value)
}

/// Writes a variable's only value wherever the variable is used, with and without its conversion.
pub(crate) fn inline(program: &Program, edits: &mut Edits) {
    for var in tree::variables(program) {
        for is_cast in [false, true] {
            edits.add(move |program| match take_value(program, var) {
                Some(Expr { kind: ExprKind::Convert(value), ty, .. }) if is_cast => {
                    put_everywhere(program, var, &Expr::new(ExprKind::Cast(value), ty));
                }
                Some(value) => put_everywhere(program, var, &value),
                None => {}
            });
        }
    }
}

/// Drops a store, and writes its value where the same lvalue is next read.
pub(crate) fn forward_stores(program: &Program, edits: &mut Edits) {
    let all: Vec<&Expr> = tree::exprs(tree::nodes(program)).collect();
    for stmt in tree::stmts(tree::nodes(program)) {
        let StmtKind::Expr(Expr { kind: ExprKind::Assign(target, value), .. }) = &stmt.kind else {
            continue;
        };
        let reads_it = |expr: &&&Expr| {
            expr.place.line > stmt.place.line
                && matches!(&expr.kind, ExprKind::Load(from) if from.is_spelled_like(target))
        };
        if let Some(load) = all.iter().find(reads_it) {
            let (store, load, value) = (stmt.place, load.place, (**value).clone());
            edits.add(move |program| {
                change::replace_stmt(program, store, |_| Block::new());
                change::expr(program, load, |expr| *expr = value.clone());
            });
        }
    }
}

/// Makes a pointer to a compound literal or to allocated storage the object itself.
pub(crate) fn declare_pointees(program: &Program, edits: &mut Edits) {
    for (var, init) in tree::initialised(program) {
        let (Init::Expr(value), Some(pointee)) = (init, program.env.pointee(program[var].ty))
        else {
            continue;
        };
        let init = match &value.bare().kind {
            ExprKind::AddressOf(of) => match &of.kind {
                ExprKind::Literal(init) => Some((**init).clone()),
                _ => continue,
            },
            ExprKind::Call(..) => None,
            _ => continue,
        };
        let address = ExprKind::AddressOf(Box::new(Expr::new(ExprKind::Var(var), pointee)));
        let address = Expr::new(address, program[var].ty);
        edits.add(move |program| {
            program[var].ty = pointee;
            change::init(program, var, |old| old.clone_from(&init));
            put_everywhere(program, var, &address);
        });
    }
}

/// Makes an assignment the initialiser of its variable.
pub(crate) fn initialise(program: &Program, edits: &mut Edits) {
    for stmt in tree::stmts(tree::nodes(program)) {
        let Some((var, value)) = assignment(stmt) else { continue };
        if tree::exprs(tree::below([Node::Expr(value)])).any(|expr| expr.bare().is_var(var)) {
            continue;
        }
        let (at, init) = (stmt.place, Some(Init::Expr(value.clone())));
        let declaration = Stmt::from(StmtKind::Declare(var, init.clone()));
        edits.add(move |program| {
            change::replace_stmt(program, at, |_| Block::new());
            change::init(program, var, |old| old.clone_from(&init));
        });
        edits.add(move |program| {
            program.globals.retain(|global| global.var != var);
            tree::rewrite_blocks(program, |block| {
                block.retain(|stmt| !matches!(stmt.kind, StmtKind::Declare(it, _) if it == var));
            });
            change::replace_stmt(program, at, |_| vec![declaration.clone()]);
        });
    }
}

/// Uses one variable for two of the same type.
pub(crate) fn join(program: &Program, edits: &mut Edits) {
    let globals: Vec<VarId> = program.globals.iter().map(|global| global.var).collect();
    let scopes = tree::definitions(program).map(|(_, function, body)| {
        function.params.iter().copied().chain(tree::locals(body)).collect::<Vec<_>>()
    });
    let core = |var: VarId| program.env.core(program[var].ty);
    let mut pair = |var: VarId, others: &mut dyn Iterator<Item = &VarId>| {
        for &other in others.filter(|it| **it != var && core(**it) == core(var)).take(PARTNERS) {
            edits.add(move |program| {
                let other = program.var(other);
                put_everywhere(program, var, &other);
            });
        }
    };
    globals.iter().for_each(|var| pair(*var, &mut globals.iter()));
    for scope in scopes {
        for (index, var) in scope.iter().enumerate() {
            pair(*var, &mut scope[..index].iter().rev().chain(&globals));
        }
    }
}

/// Drops storage classes and alignments.
pub(crate) fn drop_specifiers(program: &Program, edits: &mut Edits) {
    for var in tree::variables(program) {
        if matches!(program[var].storage, Storage::Static | Storage::Register) {
            edits.add(move |program| program[var].storage = Storage::Plain);
        }
        if program[var].aligned.is_some() {
            edits.add(move |program| program[var].aligned = None);
        }
    }
}
