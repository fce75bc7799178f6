//! Shrinks initialisers.

use super::Edits;
use crate::program::{Expr, ExprKind, Init, Item, Node, Place, Program, tree};
use crate::reduce::change;
use crate::types::{Env, Type};

/// An item has no stamp of its own, and goes by that of its first expression.
fn stamp_of(item: &Item) -> Option<Place> {
    tree::exprs(tree::below([Node::Init(&item.init)])).next().map(|expr| expr.place)
}

/// Drops items, and leaves `{ 0 }` if none is left.
pub(super) fn retain(init: &mut Init, keeps: impl FnMut(&mut Item) -> bool) {
    if let Init::List(items) = init
        && !items.is_empty()
    {
        items.retain_mut(keeps);
        if items.is_empty() {
            *init = zeros();
        }
    }
}

/// The part of an initialiser that is for one element or member.
pub(super) fn project(init: &Init, step: u64) -> Init {
    let Init::List(items) = init else { return init.clone() };
    let inner: Vec<Item> = items
        .iter()
        .filter(|item| item.path.first() == Some(&step))
        .map(|item| Item { path: item.path[1..].to_vec(), ..item.clone() })
        .collect();
    match inner.last() {
        None => zeros(),
        Some(whole) if whole.path.is_empty() => whole.init.clone(),
        Some(_) => Init::List(inner),
    }
}

pub(crate) fn shrink(program: &Program, edits: &mut Edits) {
    for (var, init) in tree::initialised(program) {
        edits.add(move |program| change::init(program, var, |init| *init = None));
        if !program.env.is_scalar(program[var].ty) {
            edits.add(move |program| {
                change::init(program, var, |init| *init = init.take().map(|_| zeros()));
            });
        }
        if let Init::Expr(value) = init
            && let ExprKind::Literal(inner) = &value.bare().kind
        {
            let inner = Some((**inner).clone());
            edits.add(move |program| change::init(program, var, |it| it.clone_from(&inner)));
        }
    }
    for node in tree::nodes(program) {
        let Node::Init(Init::List(items)) = node else { continue };
        for (item, at) in items.iter().rev().filter_map(|item| Some((item, stamp_of(item)?))) {
            let path = item.path.clone();
            let is_it = move |item: &Item| item.path == path && stamp_of(item) == Some(at);
            shrink_item(item.designated, is_it, edits);
        }
    }
    edits.add(|program| tree::rewrite_inits(program, unbrace));
}

fn shrink_item(
    designated: bool,
    is_it: impl Fn(&Item) -> bool + Clone + Send + Sync + 'static,
    edits: &mut Edits,
) {
    let is_dropped = is_it.clone();
    edits.add(move |program| {
        tree::rewrite_inits(program, |_, _, init| retain(init, |item| !is_dropped(item)));
    });
    if designated {
        edits.add(move |program| {
            tree::rewrite_inits(program, |_, _, init| {
                let Init::List(items) = init else { return };
                items.iter_mut().filter(|item| is_it(item)).for_each(|it| it.designated = false);
            });
        });
    }
}

/// Takes the braces from around a scalar.
fn unbrace(env: &Env, ty: Type, init: &mut Init) {
    if let Init::List(items) = init
        && env.is_scalar(ty)
    {
        *init = items.pop().map_or(Init::Expr(Expr::int(0, ty)), |item| item.init);
    }
}

/// `{ 0 }`, which C11 has in place of empty braces.
fn zeros() -> Init {
    let init = Init::Expr(Expr::int(0, Type::INT));
    Init::List(vec![Item { path: Vec::new(), designated: false, init }])
}
