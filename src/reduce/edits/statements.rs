//! Drops statements, and flattens branches, loops and blocks.

use super::Edits;
use crate::program::{
    Block, Expr, ExprKind, Init, Node, Program, Stmt, StmtKind, UnaryOp, sweep, tree,
};
use crate::reduce::change;
use crate::types::Type;

/// Drops, one at a time, what nothing mentions.
pub(crate) fn drop_unused(program: &Program, edits: &mut Edits) {
    for item in sweep::unused(program) {
        edits.add(move |program| {
            if sweep::unused(program).contains(&item) {
                sweep::remove(program, std::slice::from_ref(&item));
            }
        });
    }
}

/// Drops statements that call something, and so whole functions and most of the output.
pub(crate) fn drop_calls(program: &Program, edits: &mut Edits) {
    drop_where(program, edits, |stmt| {
        tree::exprs(tree::below([Node::Stmt(stmt)])).any(|it| matches!(it.kind, ExprKind::Call(..)))
    });
}

pub(crate) fn drop_any(program: &Program, edits: &mut Edits) {
    drop_where(program, edits, |_| true);
}

/// The program stays well-typed. Later statements go first, as they depend on earlier ones.
fn drop_where(program: &Program, edits: &mut Edits, wanted: fn(&Stmt) -> bool) {
    let mut kept: Vec<_> = tree::definitions(program)
        .filter_map(|(.., body)| body.last())
        .filter(|last| matches!(last.kind, StmtKind::Return(Some(_))))
        .map(|last| last.place)
        .collect();
    kept.extend(tree::exprs(tree::nodes(program)).filter_map(|expr| match &expr.kind {
        ExprKind::Statements(body) if expr.ty != Type::VOID => Some(body.last()?.place),
        _ => None,
    }));
    let has_label = |stmt| {
        tree::stmts(tree::below([Node::Stmt(stmt)])).any(|it| matches!(it.kind, StmtKind::Label(_)))
    };
    for stmt in tree::stmts(tree::nodes(program)).rev().filter(|stmt| wanted(stmt)) {
        let at = stmt.place;
        match stmt.kind {
            StmtKind::Declare(var, Some(_)) => {
                edits.add(move |program| change::init(program, var, |init| *init = None));
            }
            StmtKind::Declare(_, None) => {}
            _ if kept.contains(&at) || has_label(stmt) => {}
            _ => edits.add(move |program| change::replace_stmt(program, at, |_| Block::new())),
        }
    }
}

/// Puts a part of a statement in the place of the whole.
pub(crate) fn flatten(program: &Program, edits: &mut Edits) {
    for stmt in tree::stmts(tree::nodes(program)) {
        let at = stmt.place;
        for choice in 0..flattened(stmt).len() {
            edits.add(move |program| {
                change::replace_stmt(program, at, |stmt| {
                    flattened(&stmt).into_iter().nth(choice).unwrap_or_else(|| vec![stmt])
                });
            });
        }
    }
}

fn flattened(stmt: &Stmt) -> Vec<Block> {
    use StmtKind::*;
    let one = |kind: StmtKind| vec![Stmt::from(kind)];
    match &stmt.kind {
        Block(body) => vec![body.clone()],
        If(condition, then, otherwise) => {
            let not = ExprKind::Unary(UnaryOp::Not, Box::new(condition.clone()));
            let turned = If(crate::program::Expr::new(not, Type::INT), otherwise.clone(), vec![]);
            vec![then.clone(), otherwise.clone(), change::effects([condition.clone()]), one(turned)]
        }
        While(head, body) | DoWhile(body, head) | Switch(head, body) => {
            vec![without_jumps(body), change::effects([head.clone()])]
        }
        For { init, body, condition, step } => {
            let (condition, step) = (condition.clone(), step.clone());
            let endless = For { init: init.clone(), condition: None, step, body: body.clone() };
            let stepless = For { init: init.clone(), condition, step: None, body: body.clone() };
            let once = [init.clone(), without_jumps(body)].concat();
            vec![once, init.clone(), one(endless), one(stepless)]
        }
        Declare(_, Some(init)) if Node::Init(init).acts() => vec![values_of(init)],
        Barrier(barrier) => {
            let bare =
                crate::program::Barrier { clobbers_memory: true, outputs: vec![], inputs: vec![] };
            let unclobbered = crate::program::Barrier { clobbers_memory: false, ..barrier.clone() };
            vec![one(Barrier(bare)), one(Barrier(unclobbered))]
        }
        _ => Vec::new(),
    }
}

fn values_of(init: &Init) -> Block {
    match init {
        Init::Expr(value) => change::effects([Expr::clone(value)]),
        Init::List(items) => items.iter().flat_map(|item| values_of(&item.init)).collect(),
    }
}

/// A body without the jumps and labels that need its loop or switch.
fn without_jumps(body: &[Stmt]) -> Block {
    use StmtKind::*;
    let free = |stmt: &Stmt| match &stmt.kind {
        Break | Continue | Case(..) | Default => None,
        Block(inner) => Some(Block(without_jumps(inner)).into()),
        If(condition, then, otherwise) => {
            Some(If(condition.clone(), without_jumps(then), without_jumps(otherwise)).into())
        }
        _ => Some(stmt.clone()),
    };
    body.iter().filter_map(free).collect()
}
