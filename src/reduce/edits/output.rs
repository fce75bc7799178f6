//! Makes calls of `printf` print less.

use std::sync::Arc;

use super::Edits;
use crate::program::{Expr, ExprKind, Node, Place, Program, conversion, tree};
use crate::reduce::change;
use crate::types::Type;

/// The conversions of a format, each of which takes one argument, if all do.
fn conversions(format: &[u32]) -> Option<Vec<&[u32]>> {
    let is_any = |unit: u32, of: &str| of.chars().any(|letter| letter as u32 == unit);
    let (mut found, mut rest) = (Vec::new(), format);
    while let Some(start) = rest.iter().position(|unit| is_any(*unit, "%")) {
        let tail = &rest[start + 1..];
        let length = tail.iter().position(|unit| is_any(*unit, "%*diouxXfFeEgGaAcsp"))? + 2;
        let conversion;
        (conversion, rest) = rest[start..].split_at(length);
        match char::from_u32(conversion[length - 1])? {
            '*' => return None,
            '%' => {}
            _ => found.push(conversion),
        }
    }
    Some(found)
}

/// Keeps only the arguments that are wanted, and nothing but their conversions in the format.
fn keep(call: &mut Expr, wanted: impl Fn(&Expr) -> bool) -> Option<()> {
    let ExprKind::Call(_, arguments) = &mut call.kind else { return None };
    let (format, values) = arguments.split_first()?;
    let ExprKind::Str(text) = &format.bare().kind else { return None };
    let pairs = conversions(text)?.into_iter().zip(values).filter(|(_, value)| wanted(value));
    let (kept, values): (Vec<&[u32]>, Vec<&Expr>) = pairs.unzip();
    let text: Arc<[u32]> = kept.join(&(' ' as u32)).into_iter().chain(['\n' as u32]).collect();
    let format = Expr::new(ExprKind::Str(text), format.bare().ty);
    *arguments = [format].into_iter().chain(values.into_iter().cloned()).collect();
    Some(())
}

/// The calls of `printf`, each with the values that it prints.
fn prints(program: &Program) -> impl Iterator<Item = (Place, &[Expr])> {
    tree::exprs(tree::nodes(program)).filter_map(|call| {
        let (callee, arguments) = tree::direct_call(call)?;
        let is_printf = program[callee].name.trim_start_matches("__builtin_") == "printf";
        Some((call.place, arguments.get(1..).filter(|_| is_printf)?))
    })
}

pub(crate) fn print_less(program: &Program, edits: &mut Edits) {
    for (at, values) in prints(program) {
        for dropped in values.iter().map(|value| Some(value.place)).chain([None]) {
            edits.add(move |program| {
                change::expr(program, at, |call| {
                    keep(call, |value| Some(value.place) != dropped);
                });
            });
        }
    }
}

/// Makes a call of `printf` print just `value`, in the format for `ty`.
fn print_only(program: &mut Program, at: Place, value: &Expr, ty: Type) {
    let Some(format) = conversion(program.env.promote_argument(ty)) else { return };
    change::expr(program, at, |call| {
        if let ExprKind::Call(_, arguments) = &mut call.kind {
            let text = ExprKind::Str(format.chars().chain(['\n']).map(u32::from).collect());
            *arguments = vec![Expr::new(text, arguments[0].bare().ty), value.clone()];
        }
    });
}

/// Prints an operand of the only value, in the format that the operand's type needs.
pub(crate) fn print_operands(program: &Program, edits: &mut Edits) {
    for (at, values) in prints(program) {
        let [value] = values else { continue };
        Node::Expr(value.bare()).children(&mut |child| {
            if let Node::Expr(operand) = child {
                let operand = operand.bare().clone();
                edits.add(move |program| print_only(program, at, &operand, operand.ty));
            }
        });
    }
}

/// Changes the formats of single values of type `from`, which is about to become `to`.
pub(super) fn reformat(program: &mut Program, from: Type, to: Type) {
    let single = |(at, values): (Place, &[Expr])| match values {
        [value] if program.env.core(value.bare().ty) == from => Some((at, value.clone())),
        _ => None,
    };
    for (at, value) in prints(program).filter_map(single).collect::<Vec<_>>() {
        print_only(program, at, &value, to);
    }
}
