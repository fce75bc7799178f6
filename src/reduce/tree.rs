//! Walks over a whole program, and changes to the nodes that carry a given stamp.

use crate::program::{Block, Expr, ExprKind, Init, Node, NodeMut, Place, Program, Stmt, StmtKind};
use crate::program::{Function, FunctionId, VarId};
use crate::types::{Env, Type};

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

/// The functions that have a body.
pub(crate) fn definitions(
    program: &Program,
) -> impl Iterator<Item = (FunctionId, &Function, &Block)> {
    let functions = (0..).map(FunctionId).zip(&program.functions);
    functions.filter_map(|(id, function)| Some((id, function, function.body.as_ref()?)))
}

/// The nodes at and below `roots`, in source order.
pub(super) fn below<'a>(roots: impl IntoIterator<Item = Node<'a>>) -> Vec<Node<'a>> {
    let mut nodes = Vec::new();
    roots.into_iter().for_each(|root| root.walk(&mut |node| nodes.push(*node)));
    nodes
}

pub(super) fn in_block(block: &[Stmt]) -> Vec<Node<'_>> {
    below(block.iter().map(Node::Stmt))
}

/// Every node of the program, in source order.
pub(crate) fn nodes(program: &Program) -> Vec<Node<'_>> {
    below(program.roots())
}

pub(crate) fn exprs(nodes: Vec<Node<'_>>) -> impl DoubleEndedIterator<Item = &Expr> {
    nodes.into_iter().filter_map(|node| if let Node::Expr(expr) = node { Some(expr) } else { None })
}

pub(crate) fn stmts(nodes: Vec<Node<'_>>) -> impl DoubleEndedIterator<Item = &Stmt> {
    nodes.into_iter().filter_map(|node| if let Node::Stmt(stmt) = node { Some(stmt) } else { None })
}

/// The variables that a block declares, at any depth.
pub(super) fn locals(block: &[Stmt]) -> impl Iterator<Item = VarId> {
    stmts(in_block(block)).filter_map(|stmt| match stmt.kind {
        StmtKind::Declare(var, _) => Some(var),
        _ => None,
    })
}

/// Every variable that is declared: globals, then each function's parameters and locals.
pub(crate) fn variables(program: &Program) -> Vec<VarId> {
    let inner = definitions(program)
        .flat_map(|(_, function, body)| function.params.iter().copied().chain(locals(body)));
    program.globals.iter().map(|global| global.var).chain(inner).collect()
}

pub(super) fn is_var(expr: &Expr, var: VarId) -> bool {
    matches!(expr.bare().kind, ExprKind::Var(found) if found == var)
}

/// The function that `expr` calls by name, and its arguments.
pub(crate) fn direct_call(expr: &Expr) -> Option<(FunctionId, &[Expr])> {
    let ExprKind::Call(callee, arguments) = &expr.kind else { return None };
    let ExprKind::Function(function) = callee.bare().kind else { return None };
    Some((function, arguments))
}

/// Whether evaluating the node can store or call.
pub(super) fn has_effect(node: Node) -> bool {
    node.any_expr(Expr::acts)
}

/// A statement for each of the values that has an effect.
pub(super) fn effects(values: impl IntoIterator<Item = Expr>) -> Block {
    let needed = values.into_iter().filter(|value| has_effect(Node::Expr(value)));
    needed.map(|value| StmtKind::Expr(value).into()).collect()
}

/// Calls `change` on everything below the node and then on the node, so never on a replacement.
pub(super) fn rewrite_node(mut node: NodeMut, change: &mut dyn FnMut(NodeMut)) {
    let again = match &mut node {
        NodeMut::Stmt(stmt) => NodeMut::Stmt(stmt),
        NodeMut::Expr(expr) => NodeMut::Expr(expr),
        NodeMut::Init(init) => NodeMut::Init(init),
    };
    again.children(&mut |child| rewrite_node(child, change));
    change(node);
}

fn rewrite(program: &mut Program, change: &mut dyn FnMut(&mut Env, NodeMut)) {
    for root in NodeMut::roots(&mut program.globals, &mut program.functions) {
        rewrite_node(root, &mut |node| change(&mut program.env, node));
    }
}

/// Calls `change` on every expression, operands first.
pub(super) fn rewrite_exprs(program: &mut Program, mut change: impl FnMut(&mut Env, &mut Expr)) {
    rewrite(program, &mut |env, node| {
        if let NodeMut::Expr(expr) = node {
            change(env, expr);
        }
    });
}

/// Calls `change` on `block` and on every block inside it, innermost first.
pub(super) fn rewrite_blocks_in(block: &mut Block, change: &mut dyn FnMut(&mut Block)) {
    use StmtKind::*;
    let mut visit = |node: NodeMut| match node {
        NodeMut::Stmt(stmt) => match &mut stmt.kind {
            Block(body) | While(_, body) | DoWhile(body, _) | Switch(_, body) => change(body),
            If(_, first, second) | For { init: first, body: second, .. } => {
                change(first);
                change(second);
            }
            _ => {}
        },
        NodeMut::Expr(crate::program::Expr { kind: ExprKind::Statements(body), .. }) => {
            change(body);
        }
        _ => {}
    };
    block.iter_mut().for_each(|stmt| rewrite_node(NodeMut::Stmt(stmt), &mut visit));
    change(block);
}

pub(super) fn rewrite_blocks(program: &mut Program, mut change: impl FnMut(&mut Block)) {
    for body in program.functions.iter_mut().flat_map(|function| &mut function.body) {
        rewrite_blocks_in(body, &mut change);
    }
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

pub(super) fn change_expr(program: &mut Program, at: Place, change: impl Fn(&mut Expr)) {
    rewrite_exprs(program, |_, expr| {
        if expr.place == at {
            change(expr);
        }
    });
}

/// Calls `change` on the initialiser of `var`, or on its lack of one.
pub(super) fn change_init(program: &mut Program, var: VarId, change: impl Fn(&mut Option<Init>)) {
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

/// Every variable that has an initialiser, with it.
pub(crate) fn initialised(program: &Program) -> Vec<(VarId, &Init)> {
    let globals = program.globals.iter().filter_map(|it| Some((it.var, it.init.as_ref()?)));
    let locals = stmts(nodes(program)).filter_map(|stmt| match &stmt.kind {
        StmtKind::Declare(var, Some(init)) => Some((*var, init)),
        _ => None,
    });
    globals.chain(locals).collect()
}

/// The type of an array's element or of a record's member.
pub(crate) fn component(env: &Env, ty: Type, step: u64) -> Option<Type> {
    env.element(ty).or_else(|| Some(env.fields(ty).get(step as usize)?.ty))
}

/// Calls `change` on every initialiser, innermost first, with the type that it initialises.
pub(super) fn rewrite_inits(program: &mut Program, change: impl Fn(&Env, Type, &mut Init)) {
    fn nested(env: &Env, ty: Type, init: &mut Init, change: &impl Fn(&Env, Type, &mut Init)) {
        if let Init::List(items) = init {
            for item in items {
                let inner = item.path.iter().try_fold(ty, |ty, step| component(env, ty, *step));
                if let Some(inner) = inner.filter(|_| !item.path.is_empty()) {
                    nested(env, inner, &mut item.init, change);
                }
            }
        }
        change(env, ty, init);
    }
    let types: Vec<Type> = program.vars.iter().map(|var| var.ty).collect();
    for global in &mut program.globals {
        if let Some(init) = &mut global.init {
            nested(&program.env, types[global.var.0 as usize], init, &change);
        }
    }
    rewrite(program, &mut |env, node| match node {
        NodeMut::Stmt(Stmt { kind: StmtKind::Declare(var, Some(init)), .. }) => {
            nested(env, types[var.0 as usize], init, &change);
        }
        NodeMut::Expr(Expr { kind: ExprKind::Literal(init), ty, .. }) => {
            nested(env, *ty, init, &change);
        }
        _ => {}
    });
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
    if matches!(expr.kind, ExprKind::Var(found) if found == var) {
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
