//! Drops members, shrinks arrays, unwraps aggregates and simplifies scalar types.
//!
//! These edits leave layouts and the types of expressions stale. Only the printer sees the result.

use super::{Edits, functions, inits, output};
use crate::program::{Expr, ExprKind, Init, Item, Program, VarId, tree};
use crate::reduce::change;
use crate::types::{Env, Field, Kind, Length, Packing, Signature, Type};

/// `ty` with `to` wherever it has `from`.
fn exchanged(env: &mut Env, ty: Type, from: Type, to: Type) -> Type {
    let plain = match env.kind(ty) {
        _ if env.core(ty) == from => to,
        Kind::Pointer(inner) => {
            let inner = exchanged(env, inner, from, to);
            env.pointer_to(inner)
        }
        Kind::Array(element, length) => {
            let element = exchanged(env, element, from, to);
            env.array_of(element, length).unwrap_or(ty)
        }
        Kind::Vector(lane, count) if lane == from => env.vector_of(to, count).unwrap_or(ty),
        Kind::Function(id) => {
            let mut signature: Signature = env.signature(id).clone();
            for ty in signature.params.iter_mut().flatten().chain([&mut signature.result]) {
                *ty = exchanged(env, *ty, from, to);
            }
            env.function(signature)
        }
        _ => return ty,
    };
    let plain = if env.traits(ty) == Default::default() || env.element(plain).is_some() {
        plain
    } else {
        env.with_traits(plain, env.traits(ty))
    };
    env.qualify(plain, env.qualifiers(ty))
}

/// Puts `to` for `from` everywhere but in the C library.
fn exchange(program: &mut Program, from: Type, to: Type) {
    for record in tree::types(program) {
        for index in 0..program.env.fields(record).len() {
            // A bit-field that became signed would no longer hold its values.
            if let Field { ty: old, width: None, .. } = program.env.fields(record)[index] {
                let new = exchanged(&mut program.env, old, from, to);
                program.env.redraft(record, |body| body.fields[index].ty = new);
            }
        }
    }
    let defined = program.functions.iter_mut().filter(|function| function.body.is_some());
    for ty in program.vars.iter_mut().map(|var| &mut var.ty).chain(defined.map(|it| &mut it.ty)) {
        *ty = exchanged(&mut program.env, *ty, from, to);
    }
    tree::rewrite_exprs(program, |env, expr| {
        if let ExprKind::SizeOf(ty) = &mut expr.kind {
            *ty = exchanged(env, *ty, from, to);
        } else if !matches!(expr.kind, ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Str(_)) {
            expr.ty = exchanged(env, expr.ty, from, to);
        }
    });
}

/// The record and the index of the member that `expr` selects.
fn selected(env: &Env, expr: &Expr) -> Option<(Type, usize)> {
    match &expr.kind {
        ExprKind::Member(of, index) => Some((env.core(of.ty), *index)),
        ExprKind::Arrow(of, index) => Some((env.core(env.pointee(of.ty)?), *index)),
        _ => None,
    }
}

/// The members of `record` that are selected somewhere.
fn used_members(program: &Program, record: Type) -> Vec<usize> {
    let selections = tree::exprs(tree::nodes(program)).filter_map(|it| selected(&program.env, it));
    let mut used: Vec<usize> = selections.filter(|it| it.0 == record).map(|it| it.1).collect();
    used.sort_unstable();
    used.dedup();
    used
}

/// Changes each step of an initialiser's paths that is taken inside the type `within`. An item
/// goes if `change` returns false for it.
fn change_steps(program: &mut Program, within: Type, change: impl Fn(&mut Item, usize) -> bool) {
    tree::rewrite_inits(program, |env, ty, init| {
        inits::retain(init, |item| {
            let mut outer = Some(ty);
            let position = item.path.iter().position(|step| {
                let found = outer.is_some_and(|ty| env.core(ty) == within);
                outer = outer.and_then(|ty| env.component(ty, *step));
                found
            });
            position.is_none_or(|position| change(item, position))
        });
    });
}

/// Finds a member again after others have been dropped.
fn position(program: &Program, record: Type, field: &Field) -> Option<usize> {
    let same = |it: &Field| (&it.name, it.bit_offset) == (&field.name, field.bit_offset);
    program.env.fields(record).iter().position(same)
}

/// Drops a member. What selected it selects `heir` instead.
fn drop_member(program: &mut Program, record: Type, field: &Field, heir: &Field) {
    let positions = position(program, record, field).zip(position(program, record, heir));
    let Some((dropped, heir)) = positions else { return };
    let inherits = program.env.is_union(record) && field.ty == program.env.fields(record)[heir].ty;
    let renumber = |index: usize| {
        let index = if index == dropped { heir } else { index };
        index - usize::from(index > dropped)
    };
    change_steps(program, record, |item, position| {
        let index = item.path[position] as usize;
        item.path[position] = renumber(index) as u64;
        index != dropped || inherits
    });
    tree::rewrite_exprs(program, |env, expr| {
        if selected(env, expr).is_some_and(|(found, _)| found == record)
            && let ExprKind::Member(_, index) | ExprKind::Arrow(_, index) = &mut expr.kind
        {
            *index = renumber(*index);
        }
    });
    program.env.redraft(record, |body| drop(body.fields.remove(dropped)));
}

pub(crate) fn drop_members(program: &Program, edits: &mut Edits) {
    for record in tree::types(program) {
        let (fields, used) = (program.env.fields(record), used_members(program, record));
        for (index, field) in fields.iter().enumerate().rev() {
            let mut others = fields.iter().enumerate().filter(|(other, _)| *other != index);
            let twin = others.clone().find(|(_, it)| it.ty == field.ty && it.name.is_some());
            let heir = twin.or_else(|| others.next().filter(|_| !used.contains(&index)));
            if let Some((_, heir)) = heir {
                let (field, heir) = (field.clone(), heir.clone());
                edits.add(move |program| drop_member(program, record, &field, &heir));
            }
        }
    }
}

/// Makes the aggregates that `is_it` picks stand for the element or member selected from them.
fn skip_selections(program: &mut Program, is_it: impl Fn(&Env, &Expr) -> bool) {
    use ExprKind::*;
    tree::rewrite_exprs(program, |env, expr| {
        let pointee = |of: &Expr| Some(Expr::new(Deref(Box::new(of.clone())), env.pointee(of.ty)?));
        let whole = match &expr.kind {
            Member(of, _) | Lane(of, _) => Some((**of).clone()),
            Arrow(of, _) => pointee(of),
            Decay(of) if is_it(env, of) && !matches!(of.kind, Str(_)) => {
                return expr.kind = AddressOf(of.clone());
            }
            Index(base, _) | Deref(base) => match &base.kind {
                AddressOf(of) if env.element(of.ty).is_some() => Some((**of).clone()),
                _ => None,
            },
            _ => None,
        };
        if let Some(whole) = whole.filter(|whole| is_it(env, whole)) {
            expr.kind = whole.kind;
        }
    });
}

/// Puts the type of one element or member in the place of an aggregate type.
fn unwrap(program: &mut Program, ty: Type) {
    let step = match used_members(program, ty)[..] {
        [] => 0,
        [only] => only as u64,
        _ => return,
    };
    let Some(inner) = program.env.component(ty, step) else { return };
    change_steps(program, ty, |item, position| position == 0 || item.path.remove(position) == step);
    tree::rewrite_inits(program, |env, found, init| {
        if env.core(found) == ty {
            *init = inits::project(init, step);
        }
    });
    skip_selections(program, |env, whole| env.core(whole.ty) == ty);
    exchange(program, ty, inner);
}

/// Gives a variable the type of the one element or member of it that is used.
fn unwrap_var(program: &mut Program, var: VarId, step: u64) {
    let Some(inner) = program.env.component(program[var].ty, step) else { return };
    change::init(program, var, |init| {
        *init = init.take().map(|init| match init {
            Init::Expr(whole) if !matches!(whole.kind, ExprKind::Str(_)) => {
                Init::Expr(Expr::new(ExprKind::Member(Box::new(whole), step as usize), inner))
            }
            braced => inits::project(&braced, step),
        });
    });
    let outer = program[var].ty;
    skip_selections(program, |_, whole| whole.ty == outer && whole.bare().is_var(var));
    program[var].ty = inner;
}

pub(crate) fn unwrap_aggregates(program: &Program, edits: &mut Edits) {
    for ty in tree::types(program) {
        if program.env.component(ty, 0).is_some() {
            edits.add(move |program| unwrap(program, ty));
        }
    }
    let all: Vec<&Expr> = tree::exprs(tree::nodes(program)).collect();
    for var in tree::variables(program) {
        let mut steps = all.iter().filter_map(|expr| match &expr.kind {
            ExprKind::Member(of, index) if of.bare().is_var(var) => Some(*index as u64),
            ExprKind::Index(of, index) if of.bare().is_var(var) => match index.bare().kind {
                ExprKind::Int(index) => Some(index as u64),
                _ => Some(0),
            },
            _ => None,
        });
        if let Some(step) = steps.next().filter(|first| steps.all(|step| step == *first)) {
            edits.add(move |program| unwrap_var(program, var, step));
        }
    }
}

pub(crate) fn shrink_arrays(program: &Program, edits: &mut Edits) {
    for ty in tree::types(program) {
        let (element, length) = match program.env.kind(ty) {
            Kind::Array(element, Length::Fixed(length @ 2..)) => (element, length),
            Kind::Vector(lane, count @ 2..) => (lane, count.into()),
            _ => continue,
        };
        let mut shorter = vec![1, length.div_ceil(2), length - length / 4 - 1];
        shorter.dedup();
        for length in shorter {
            edits.add(move |program| {
                // Vectors meet only those with as many lanes, so these all shrink together.
                let lanes = |ty| {
                    program
                        .env
                        .lanes(ty)
                        .filter(|_| program.env.is_vector(ty))
                        .map(|(_, count)| count)
                };
                let mut all = tree::types(program);
                all.retain(|other| {
                    *other == ty || (lanes(ty).is_some() && lanes(*other) == lanes(ty))
                });
                for ty in all {
                    let short = match program.env.kind(ty) {
                        Kind::Vector(lane, _) => program.env.vector_of(lane, length as u32),
                        _ => program.env.array_of(element, Length::Fixed(length)),
                    };
                    let Ok(short) = short else { return };
                    change_steps(program, ty, |item, position| item.path[position] < length);
                    exchange(program, ty, short);
                }
            });
        }
    }
}

/// Uses one record for two that look alike, and `int` for other arithmetic types.
pub(crate) fn join(program: &Program, edits: &mut Edits) {
    let (env, types) = (&program.env, tree::types(program));
    for &from in &types {
        let shape = |ty| env.as_record(ty).map(|record| (record.kind, env.fields(ty).len()));
        let alike =
            |to: &&Type| **to != from && shape(**to).is_some() && shape(**to) == shape(from);
        let int = Some(&Type::INT).filter(|_| env.is_arithmetic(from) && from != Type::INT);
        if let Some(&to) = types.iter().find(alike).or(int) {
            edits.add(move |program| {
                output::reformat(program, from, to);
                exchange(program, from, to);
            });
        }
    }
}

/// The plainer types that one declaration could have.
fn plainer(env: &Env, ty: Type) -> Vec<Type> {
    let mut types = vec![env.core(ty)];
    types.extend(env.is_arithmetic(ty).then_some(Type::INT));
    types.retain(|plain| *plain != ty);
    types.dedup();
    types
}

/// Drops qualifiers, widths and packing, and makes single declarations `int`.
pub(crate) fn simplify(program: &Program, edits: &mut Edits) {
    for var in tree::variables(program) {
        let owner = tree::definitions(program).find(|(_, it, _)| it.params.contains(&var));
        let owner = owner.map(|(id, ..)| id);
        for ty in plainer(&program.env, program[var].ty) {
            edits.add(move |program| {
                program[var].ty = ty;
                owner.into_iter().for_each(|id| functions::redeclare(program, id, None));
            });
        }
    }
    for record in tree::types(program) {
        let Some(body) = program.env.body(record) else { continue };
        if body.packing != Packing::default() {
            edits.add(move |program| {
                program.env.redraft(record, |body| body.packing = Packing::default());
            });
        }
        body.fields.iter().for_each(|field| simplify_member(&program.env, record, field, edits));
    }
}

fn simplify_member(env: &Env, record: Type, field: &Field, edits: &mut Edits) {
    let mut change = |change: Box<dyn Fn(&mut Field) + Send + Sync>| {
        let field = field.clone();
        edits.add(move |program| {
            if let Some(index) = position(program, record, &field) {
                program.env.redraft(record, |body| change(&mut body.fields[index]));
            }
        });
    };
    let is_unsigned = |int| !env.target().is_signed(int);
    let keeps_sign = field.width.is_some() && env.as_int(field.ty).is_some_and(is_unsigned);
    for ty in plainer(env, field.ty) {
        let ty = if keeps_sign && ty == Type::INT { Type::UINT } else { ty };
        change(Box::new(move |field| field.ty = ty));
    }
    if field.width.is_some() && field.name.is_some() {
        change(Box::new(|field| field.width = None));
    }
    if field.packing != Packing::default() {
        change(Box::new(|field| field.packing = Packing::default()));
    }
}
