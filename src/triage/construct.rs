//! Names the part of C that a failing program is about.

use crate::model::{Event, Rules};
use crate::oracle::{self, Limits};
use crate::program::{ExprKind, Init, Node, Program, tree};
use crate::types::{Kind, Packing, Type};

pub(super) const END_POINTER: &str = "end-pointer";

/// What a fault of an optimiser can be about. A program is named after the first that it has. The
/// list is short, because one such fault shows in many shapes and its culprit says much already.
const OPTIMISED: [&str; 3] = [END_POINTER, "bit-field", "union"];

/// The same where there is no culprit, and the construct is all that tells faults apart.
const PLAIN: [&str; 15] = [
    END_POINTER,
    "variadic",
    "union-by-value",
    "struct-by-value",
    "bit-field-init",
    "bit-field",
    "compound-literal",
    "packing",
    "retype",
    "designator",
    "initialiser",
    "union",
    "floating",
    "struct",
    "pointer",
];

/// The constructs that a program has, in the order of [`PLAIN`].
pub(crate) fn of(program: &Program, rules: Rules) -> Vec<String> {
    let (env, types) = (&program.env, tree::types(program));
    let exercised = oracle::run(program, rules, &Limits::default()).exercised;
    let any_type = |test: &dyn Fn(Type) -> bool| types.iter().any(|ty| test(*ty));
    let any_expr = |test: fn(&ExprKind) -> bool| program.any_expr(|expr| test(&expr.kind));
    let passed: Vec<Type> = tree::definitions(program)
        .filter_map(|(_, function, _)| env.as_signature(function.ty))
        .flat_map(|signature| signature.params.iter().flatten().chain([&signature.result]))
        .filter(|ty| env.as_record(**ty).is_some())
        .copied()
        .collect();
    let items = || {
        tree::nodes(program).into_iter().flat_map(|node| match node {
            Node::Init(Init::List(items)) => items.as_slice(),
            _ => &[],
        })
    };
    let has_bits = any_type(&|ty| env.fields(ty).iter().any(|field| field.width.is_some()));
    let is_packed = |ty| {
        let members = env.fields(ty).iter().map(|field| field.packing);
        members.chain(env.body(ty).map(|body| body.packing)).any(|it| it != Packing::default())
    };
    let has = |construct: &&str| match *construct {
        END_POINTER => exercised.count(Event::EndEquality) > 0,
        "variadic" => any_expr(|kind| matches!(kind, ExprKind::VaArg(_))),
        "union-by-value" => passed.iter().any(|ty| env.has_union(*ty)),
        "struct-by-value" => !passed.is_empty(),
        "bit-field-init" => has_bits && items().next().is_some(),
        "bit-field" => has_bits,
        "compound-literal" => any_expr(|kind| matches!(kind, ExprKind::Literal(_))),
        "packing" => any_type(&is_packed),
        "retype" => exercised.count(Event::Retype) > 0,
        "designator" => items().any(|item| item.designated),
        "initialiser" => items().next().is_some(),
        "union" => any_type(&|ty| env.is_union(ty)),
        "floating" => any_type(&|ty| matches!(env.kind(ty), Kind::Float(_))),
        "struct" => any_type(&|ty| env.as_record(ty).is_some()),
        _ => any_type(&|ty| env.pointee(ty).is_some()),
    };
    PLAIN.into_iter().filter(has).map(String::from).collect()
}

/// The construct that names a fault.
pub(super) fn leading(constructs: &[String], has_culprit: bool) -> Option<&str> {
    let mut constructs = constructs.iter().map(String::as_str);
    match has_culprit {
        true => OPTIMISED.into_iter().find(|name| constructs.clone().any(|it| it == *name)),
        false => constructs.next(),
    }
}
