//! Inlines calls, and drops parameters, results and attributes.

use super::Edits;
use crate::program::{Block, Expr, ExprKind, FunctionId, Init, Node, NodeMut, tree};
use crate::program::{Program, Stmt, StmtKind, VarId};
use crate::reduce::change;
use crate::types::{Signature, Type};

fn helpers(program: &Program) -> impl Iterator<Item = FunctionId> {
    let definitions = tree::definitions(program);
    definitions.filter(|(_, function, _)| &*function.name != "main").map(|(id, ..)| id)
}

fn calls(nodes: Vec<Node<'_>>, callee: FunctionId) -> impl Iterator<Item = (&Expr, &[Expr])> {
    tree::exprs(nodes).filter_map(move |expr| match tree::direct_call(expr) {
        Some((found, arguments)) if found == callee => Some((expr, arguments)),
        _ => None,
    })
}

/// Makes a function's type agree with its parameters, and with `result` if that is given.
pub(super) fn redeclare(program: &mut Program, id: FunctionId, result: Option<Type>) {
    let Some(old) = program.env.as_signature(program[id].ty) else { return };
    let params = Some(program[id].params.iter().map(|param| program[*param].ty).collect());
    let new = Signature { result: result.unwrap_or(old.result), params, variadic: old.variadic };
    program[id].ty = program.env.function(new);
}

pub(crate) fn inline(program: &Program, edits: &mut Edits) {
    for id in helpers(program) {
        edits.add(move |program| inline_calls(program, id, Passing::Substitute));
        edits.add(move |program| inline_calls(program, id, Passing::Declare));
    }
}

/// What becomes of a parameter when its function no longer takes it.
#[derive(Clone, Copy)]
enum Passing {
    /// The argument is written wherever the parameter was.
    Substitute,
    /// It becomes a local variable that starts with the argument.
    Declare,
}

impl Passing {
    fn bind(self, body: &mut Block, param: VarId, argument: &Expr) {
        match self {
            Passing::Declare => {
                body.insert(0, StmtKind::Declare(param, Some(Init::Expr(argument.clone()))).into());
            }
            Passing::Substitute => body.iter_mut().for_each(|stmt| {
                tree::rewrite_node(NodeMut::Stmt(stmt), &mut |node| {
                    if let NodeMut::Expr(expr) = node {
                        change::substitute(expr, param, argument);
                    }
                });
            }),
        }
    }
}

/// Moves the body of `callee` ahead of each statement that calls it.
fn inline_calls(program: &mut Program, callee: FunctionId, passing: Passing) {
    let params = program[callee].params.clone();
    let Some(body) = program[callee].body.clone() else { return };
    let returns = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Return(_));
    let early = &body[..body.len() - usize::from(body.last().is_some_and(returns))];
    if tree::stmts(tree::in_block(early)).any(returns)
        || calls(tree::in_block(&body), callee).next().is_some()
    {
        return;
    }
    let expand = |mut stmt: Stmt| {
        let mut ahead = Block::new();
        tree::rewrite_node(NodeMut::Stmt(&mut stmt), &mut |node| {
            let NodeMut::Expr(call) = node else { return };
            let Some((_, arguments)) = tree::direct_call(call).filter(|it| it.0 == callee) else {
                return;
            };
            let mut copy = body.clone();
            for (param, argument) in params.iter().zip(arguments).rev() {
                passing.bind(&mut copy, *param, argument);
            }
            *call = match copy.pop_if(|last| returns(last)).map(|last| last.kind) {
                Some(StmtKind::Return(Some(value))) => value,
                _ => Expr::int(0, Type::INT),
            };
            ahead.append(&mut copy);
        });
        let idle = matches!(stmt.kind, StmtKind::Expr(_)) && !Node::Stmt(&stmt).acts();
        if ahead.is_empty() || !idle {
            ahead.push(stmt);
        }
        ahead
    };
    tree::rewrite_blocks(program, |block| {
        *block = std::mem::take(block).into_iter().flat_map(expand).collect();
    });
}

pub(crate) fn drop_params(program: &Program, edits: &mut Edits) {
    for (id, function, _) in tree::definitions(program) {
        for &param in function.params.iter().rev() {
            edits.add(move |program| drop_param(program, id, param, Passing::Substitute));
            edits.add(move |program| drop_param(program, id, param, Passing::Declare));
        }
    }
}

/// Fixes a parameter at what the first call passes.
fn drop_param(program: &mut Program, id: FunctionId, param: VarId, passing: Passing) {
    let Some(index) = program[id].params.iter().position(|found| *found == param) else { return };
    let first = calls(tree::nodes(program), id).find_map(|(_, arguments)| arguments.get(index));
    if let Some((argument, body)) = first.cloned().zip(program[id].body.as_mut()) {
        passing.bind(body, param, &argument);
    }
    program[id].params.remove(index);
    redeclare(program, id, None);
    tree::rewrite_exprs(program, |_, expr| {
        if tree::direct_call(expr)
            .is_some_and(|(callee, given)| callee == id && index < given.len())
            && let ExprKind::Call(_, arguments) = &mut expr.kind
        {
            arguments.remove(index);
        }
    });
}

/// Makes functions `void`.
pub(crate) fn drop_results(program: &Program, edits: &mut Edits) {
    let bare_return = |stmt: Stmt| match stmt.kind {
        StmtKind::Return(value) => {
            [change::effects(value), vec![StmtKind::Return(None).into()]].concat()
        }
        _ => vec![stmt],
    };
    for id in helpers(program) {
        edits.add(move |program| {
            let Some(body) = &mut program[id].body else { return };
            tree::rewrite_blocks_in(body, &mut |block| {
                *block = std::mem::take(block).into_iter().flat_map(bare_return).collect();
            });
            body.pop_if(|last| matches!(last.kind, StmtKind::Return(_)));
            redeclare(program, id, Some(Type::VOID));
        });
    }
}

/// Drops attributes, `inline` and `static`.
pub(crate) fn drop_specifiers(program: &Program, edits: &mut Edits) {
    for (id, function, _) in tree::definitions(program) {
        for name in function.attributes.iter().cloned() {
            edits.add(move |program| program[id].attributes.retain(|kept| *kept != name));
        }
        if function.is_inline {
            edits.add(move |program| program[id].is_inline = false);
        }
        if function.is_static {
            edits.add(move |program| program[id].is_static = false);
        }
    }
}
