//! Changes to single nodes, which edits name by their stamps.

use crate::program::tree::{below, rewrite, rewrite_blocks, rewrite_exprs};
use crate::program::{Block, Expr, ExprKind, Init, Node, NodeMut, Place, Program};
use crate::program::{Stmt, StmtKind, VarId};

/// Gives every statement and expression a place of its own. An edit names its node by that
/// stamp, so it still applies after other edits have moved the node.
pub(super) fn stamp(program: &mut Program) {
    let mut line = 0;
    rewrite(program, &mut |_, node| {
        line += 1;
        match node {
            NodeMut::Stmt(stmt) => stmt.place = Place { line, ..Place::default() },
            NodeMut::Expr(expr) => expr.place = Place { line, ..Place::default() },
            NodeMut::Init(_) => {}
        }
    });
}

/// Puts what `change` makes of the statement stamped `at` in its place.
pub(super) fn replace_stmt(program: &mut Program, at: Place, change: impl Fn(Stmt) -> Block) {
    rewrite_blocks(program, |block| {
        if let Some(index) = block.iter().position(|stmt| stmt.place == at) {
            let replacement = change(block.remove(index));
            block.splice(index..index, replacement);
        }
    });
}

pub(super) fn expr(program: &mut Program, at: Place, change: impl Fn(&mut Expr)) {
    rewrite_exprs(program, |_, expr| {
        if expr.place == at {
            change(expr);
        }
    });
}

/// Calls `change` on the initialiser of `var`, or on its lack of one.
pub(super) fn init(program: &mut Program, var: VarId, change: impl Fn(&mut Option<Init>)) {
    if let Some(global) = program.globals.iter_mut().find(|global| global.var == var) {
        return change(&mut global.init);
    }
    rewrite(program, &mut |_, node| match node {
        NodeMut::Stmt(Stmt { kind: StmtKind::Declare(found, init), .. }) if *found == var => {
            change(init);
        }
        _ => {}
    });
}

/// A statement for each of the values that has an effect.
pub(super) fn effects(values: impl IntoIterator<Item = Expr>) -> Block {
    let needed = values.into_iter().filter(|value| Node::Expr(value).acts());
    needed.map(|value| StmtKind::Expr(value).into()).collect()
}

/// The expression without the detour that it takes, as in `*&x` or `(*p).f`.
pub(super) fn shortcut(expr: &Expr) -> Option<Expr> {
    use ExprKind::*;
    let (Deref(inner) | Arrow(inner, _) | Member(inner, _) | AddressOf(inner) | Index(inner, _)) =
        &expr.kind
    else {
        return None;
    };
    let kind = match (&expr.kind, &inner.bare().kind) {
        (Index(_, index), _) if !matches!(index.bare().kind, Int(0)) => return None,
        (Deref(_) | Index(..), AddressOf(same)) | (AddressOf(_), Deref(same)) => {
            return Some((**same).clone());
        }
        (Index(..), _) if !matches!(inner.kind, Decay(_)) => Deref(inner.clone()),
        (Arrow(_, field), AddressOf(of)) => Member(of.clone(), *field),
        (Member(_, field), Deref(to)) => Arrow(to.clone(), *field),
        _ => return None,
    };
    Some(Expr::new(kind, expr.ty))
}

/// One step of putting `value` for `var`, in a walk that visits operands first.
pub(super) fn substitute(expr: &mut Expr, var: VarId, value: &Expr) {
    if expr.is_var(var) {
        *expr = value.clone();
        return;
    }
    let holds_value = |node: Node| matches!(node, Node::Expr(it) if it.place == value.bare().place);
    if let Some(short) = shortcut(expr)
        && below([Node::Expr(expr)]).into_iter().any(holds_value)
    {
        *expr = short;
    }
}
