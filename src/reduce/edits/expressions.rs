//! Puts operands, variables and small constants in the place of expressions.

use rustc_hash::FxHashSet;

use super::Edits;
use crate::program::{Expr, ExprKind, Node, Place, Program, StmtKind, VarId, tree};
use crate::reduce::change;
use crate::types::{Env, Type};

/// How many variables are tried in the place of one expression.
const STAND_INS: usize = 2;

pub(crate) fn replace(edits: &mut Edits, at: Place, with: Expr) {
    edits.add(move |program| change::expr(program, at, |expr| *expr = with.clone()));
}

fn is_written(expr: &Expr) -> bool {
    std::ptr::eq(expr, expr.bare())
}

/// The stamps of the expressions whose value is thrown away.
fn discarded(program: &Program) -> Vec<Place> {
    let value = |stmt: &crate::program::Stmt| match &stmt.kind {
        StmtKind::Expr(value) | StmtKind::For { step: Some(value), .. } => Some(value.bare().place),
        _ => None,
    };
    tree::stmts(tree::nodes(program)).filter_map(value).collect()
}

/// The arithmetic values that the program computes and uses, other than constants.
pub(crate) fn computed(program: &Program) -> Vec<&Expr> {
    use ExprKind::*;
    let discarded = discarded(program);
    let bodies = tree::definitions(program).flat_map(|(.., body)| tree::in_block(body));
    tree::exprs(bodies.collect())
        .filter(|expr| program.env.is_arithmetic(expr.ty) && !expr.is_lvalue())
        .filter(|expr| !matches!(expr.kind, Int(_) | Float(_) | Convert(_)))
        .filter(|expr| !discarded.contains(&expr.bare().place))
        .collect()
}

/// Puts an operand, or an operand's operand, in the place of an expression.
pub(crate) fn hoist(program: &Program, edits: &mut Edits) {
    let discarded = discarded(program);
    for expr in tree::exprs(tree::nodes(program)).filter(|expr| is_written(expr)) {
        let (at, is_discarded) = (expr.place, discarded.contains(&expr.place));
        if let Some(short) = change::shortcut(expr) {
            replace(edits, at, short);
        }
        let fits = |inner: &Expr| match is_discarded {
            true => is_written(inner) && Node::Expr(inner).acts(),
            false => alike(&program.env, expr.ty, inner.ty),
        };
        let mut operands = Vec::new();
        nearest(Node::Expr(expr), &fits, &mut operands);
        for from in operands {
            edits.add(move |program| change::expr(program, at, |expr| lift(expr, from)));
        }
        match &expr.kind {
            ExprKind::Compound { target, value, .. } => {
                let plain = ExprKind::Assign(target.clone(), value.clone());
                replace(edits, at, Expr::new(plain, expr.ty));
            }
            // A compiler can crash on a value that nothing uses.
            ExprKind::Assign(_, value) if is_discarded => replace(edits, at, (**value).clone()),
            _ => {}
        }
    }
}

fn lift(expr: &mut Expr, from: Place) {
    let found = tree::exprs(tree::below([Node::Expr(expr)])).find(|inner| inner.place == from);
    if let Some(inner) = found.cloned() {
        *expr = inner;
    }
}

/// Whether a value of one type can usually stand for one of the other.
fn alike(env: &Env, this: Type, that: Type) -> bool {
    env.core(this) == env.core(that)
        || (env.is_arithmetic(this) && env.is_arithmetic(that))
        || (env.pointee(this).is_some() && env.pointee(that).is_some())
}

/// Collects the outermost expressions below `node` that fit.
fn nearest(node: Node, fits: &dyn Fn(&Expr) -> bool, found: &mut Vec<Place>) {
    node.children(&mut |child| match child {
        Node::Expr(expr) if fits(expr) => found.push(expr.place),
        _ => nearest(child, fits, found),
    });
}

/// Puts a variable of the same type in the place of a call or of a longer lvalue.
pub(crate) fn use_variables(program: &Program, edits: &mut Edits) {
    use ExprKind::*;
    let env = &program.env;
    for (_, function, body) in tree::definitions(program) {
        let mut visible: Vec<VarId> = program.globals.iter().map(|global| global.var).collect();
        visible.extend(&function.params);
        for node in tree::in_block(body) {
            match node {
                Node::Stmt(stmt) => {
                    if let StmtKind::Declare(var, _) = stmt.kind {
                        visible.push(var);
                    }
                }
                Node::Expr(
                    expr @ Expr {
                        kind: Call(..) | Deref(_) | Index(..) | Member(..) | Arrow(..) | Literal(_),
                        ..
                    },
                ) => {
                    let same = |var: &&VarId| env.core(program[**var].ty) == env.core(expr.ty);
                    for var in visible.iter().rev().filter(same).take(STAND_INS) {
                        replace(edits, expr.place, program.var(*var));
                    }
                }
                _ => {}
            }
        }
    }
}

/// Shrinks constants. Neighbours get different digits, since a stale value must still show.
pub(crate) fn shrink_constants(program: &Program, edits: &mut Edits) {
    let int = |value| Expr::int(value, Type::INT);
    let (mut digits, mut seen) = ((1..=9).cycle(), FxHashSet::default());
    for expr in tree::exprs(tree::nodes(program)) {
        match &expr.kind {
            ExprKind::Int(value @ 0..=9) if expr.ty != Type::INT => {
                replace(edits, expr.place, int(*value));
            }
            ExprKind::Int(0..=9) => {}
            ExprKind::Int(_) | ExprKind::Float(_) => {
                let digit = int(digits.next().unwrap_or(1));
                if let ExprKind::Int(value) = expr.kind
                    && !seen.insert(value)
                {
                    replace_everywhere(edits, value, digit.clone());
                }
                replace(edits, expr.place, digit);
            }
            ExprKind::Binary(op, _, bound) if op.is_comparison() => shrink_bound(bound, edits),
            ExprKind::Index(_, index) => shrink_bound(index, edits),
            _ => {}
        }
    }
}

/// Some failures need two constants to be equal.
fn replace_everywhere(edits: &mut Edits, value: i128, with: Expr) {
    edits.add(move |program| {
        tree::rewrite_exprs(program, |_, expr| {
            if matches!(expr.kind, ExprKind::Int(found) if found == value) {
                *expr = with.clone();
            }
        });
    });
}

/// Loop bounds and subscripts must go down before their arrays can.
fn shrink_bound(bound: &Expr, edits: &mut Edits) {
    if let ExprKind::Int(value @ 1..) = bound.bare().kind {
        let mut smaller = vec![0, 1, value / 2, value - value / 4 - 1];
        smaller.dedup();
        for less in smaller.into_iter().filter(|less| *less < value) {
            replace(edits, bound.place, Expr::int(less, bound.bare().ty));
        }
    }
}
