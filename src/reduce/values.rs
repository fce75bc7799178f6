//! Puts the values that the oracle computes in the place of expressions.

use super::candidate::Gate;
use super::edits::{Edits, expressions};
use crate::program::{Built, Expr, ExprKind, Function, Global, Place, Program, tree};
use crate::program::{StmtKind, Storage, VarId};
use crate::types::{Signature, Type};

/// Proposes for each arithmetic expression its last value if that is an `int`, otherwise 1.
pub(super) fn fold(program: &Program, gate: &Gate, edits: &mut Edits) {
    let computed = expressions::computed(program);
    // An unset byte may be copied but not printed, so character types are left out.
    let is_printable = |ty: Type| program.env.as_int(ty).is_some() && !ty.is_character();
    let integers = computed.iter().filter(|expr| is_printable(expr.ty));
    let integers: Vec<(Place, Type)> = integers.map(|expr| (expr.place, expr.ty)).collect();
    let values = last_values(program, gate, &integers).unwrap_or_default();
    for expr in computed {
        let known = integers.iter().zip(&values).find(|((at, _), _)| *at == expr.place);
        let value = known.and_then(|(_, value)| i32::try_from(*value).ok()).unwrap_or(1);
        expressions::replace(edits, expr.place, Expr::int(value.into(), Type::INT));
    }
}

/// Runs a copy of the program that also stores each value in a variable, and prints those.
fn last_values(program: &Program, gate: &Gate, integers: &[(Place, Type)]) -> Option<Vec<i64>> {
    let mut copy = program.clone();
    let mut probe = |&(at, ty): &(Place, Type)| {
        let var = copy.add_var("probe", ty, Storage::Plain);
        copy.globals.push(Global { var, init: None });
        (at, var)
    };
    let probes: Vec<(Place, VarId)> = integers.iter().map(&mut probe).collect();
    tree::rewrite_exprs(&mut copy, |_, expr| {
        if let Some((_, var)) = probes.iter().find(|(at, _)| *at == expr.place) {
            let target = Box::new(Expr::new(ExprKind::Var(*var), expr.ty));
            *expr = Expr::new(ExprKind::Assign(target, Box::new(expr.clone())), expr.ty);
        }
    });
    print_after_main(&mut copy, &probes.iter().map(|(_, var)| *var).collect::<Vec<_>>()).ok()?;
    let stdout = gate.with_more_steps(integers.len() as u64 * 20).outcome(&copy)?.stdout;
    let lines = stdout.rsplit(|byte| *byte == b'\n').take(probes.len());
    let mut values: Vec<i64> =
        lines.map(|line| str::from_utf8(line).ok()?.parse().ok()).collect::<Option<_>>()?;
    values.reverse();
    Some(values)
}

/// Puts a new `main` around the old one, to print its exit code and then `vars`, a line each.
pub(super) fn print_after_main(program: &mut Program, vars: &[VarId]) -> Built<()> {
    let mut values: Vec<Expr> = vars.iter().map(|var| program.var(*var)).collect();
    if let Some(main) = program.function_named("main") {
        program[main].name = "inner_main".into();
        let result = program.call(program.function(main), Vec::new())?;
        values.insert(0, program.cast(result, Type::UCHAR)?);
    }
    let mut body = Vec::new();
    for value in values {
        let arguments = vec![program.string(b"\n%lld")?, program.cast(value, Type::LONG_LONG)?];
        body.push(StmtKind::Expr(program.call_library("printf", arguments)?).into());
    }
    body.push(StmtKind::Return(Some(Expr::int(0, Type::INT))).into());
    let signature = Signature { result: Type::INT, params: Some(Vec::new()), variadic: false };
    let ty = program.env.function(signature);
    program.add_function(Function { body: Some(body), ..Function::new("main", ty) });
    Ok(())
}
