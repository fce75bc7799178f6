//! A load gives way to its known value (theorem 7.10), and an unused read goes (theorem 7.12).

use rustc_hash::{FxHashMap, FxHashSet};

use super::rewriter::{Fate, Rewriter};
use crate::oracle;
use crate::program::{Expr, ExprKind, Init, Node, NodeMut, Program, Stmt, StmtKind, VarId};
use crate::types::Type;

/// Begins each line that a probe prints.
const MARK: &str = "\u{1}load ";

/// Runs the program with a probe ahead of some loads, and replaces those that always see the same.
pub(super) fn replace_known(rewriter: &mut Rewriter) {
    let unprobed = rewriter.program.clone();
    let mut site = 0u64;
    rewriter.each_block(|rewriter, block| {
        for mut stmt in std::mem::take(block) {
            for load in leading_loads(rewriter, &mut stmt) {
                block.extend(rewriter.takes().then(|| rewriter.probe(site, load)).flatten());
                site += 1;
            }
            block.push(stmt);
        }
    });
    let probed = std::mem::replace(&mut rewriter.program, unprobed);
    let (known, mut sites) = (constant_sites(&probed, rewriter), 0..);
    rewriter.each_block(|rewriter, block| {
        for stmt in block {
            for (load, site) in leading_loads(rewriter, stmt).into_iter().zip(&mut sites) {
                if let (Some(Some(bits)), Some(int)) =
                    (known.get(&site), rewriter.program.env.as_int(load.ty))
                {
                    *load = Expr::int(rewriter.program.target().wrap(int, (*bits).into()), load.ty);
                    rewriter.changes += 1;
                }
            }
        }
    });
}

/// For each probe that ran, the value that it saw, unless it saw several.
fn constant_sites(probed: &Program, rewriter: &Rewriter) -> FxHashMap<u64, Option<u64>> {
    let verdict = oracle::judge(probed, rewriter.original.rules);
    let output = String::from_utf8_lossy(verdict.outcome().map_or(&[], |outcome| &outcome.stdout));
    let report = |line: &str| {
        let (site, value) = line.lines().next()?.split_once(' ')?;
        site.parse().ok().zip(value.parse().ok())
    };
    let mut seen = FxHashMap::default();
    for (site, value) in output.split(MARK).skip(1).filter_map(report) {
        let known = seen.entry(site).or_insert(Some(value));
        *known = known.filter(|known| *known == value);
    }
    seen
}

/// The loads of integers that `stmt` is sure to make, before it changes anything.
fn leading_loads<'a>(rewriter: &Rewriter, stmt: &'a mut Stmt) -> Vec<&'a mut Expr> {
    use StmtKind::{Declare, If, Return, Switch};
    let expr = match &mut stmt.kind {
        StmtKind::Expr(expr) | If(expr, ..) | Switch(expr, _) | Return(Some(expr)) => expr,
        Declare(var, Some(Init::Expr(expr))) if rewriter.is_free_local(*var) => {
            // A probe ahead of the declaration could not name the variable.
            let is_own = |node: Node| matches!(node, Node::Expr(Expr { kind: ExprKind::Var(own), .. }) if own == var);
            if Node::Expr(expr).any(is_own) {
                return Vec::new();
            }
            expr
        }
        _ => return Vec::new(),
    };
    let (mut is_quiet, mut loads) = (true, Vec::new());
    // The outermost operation may have an effect: it comes after its operands.
    Node::Expr(expr).children(&mut |operand| {
        is_quiet &= matches!(operand, Node::Expr(operand) if rewriter.is_pure(operand));
    });
    if is_quiet {
        collect_loads(rewriter, expr, &mut loads);
    }
    loads
}

fn collect_loads<'a>(rewriter: &Rewriter, expr: &'a mut Expr, loads: &mut Vec<&'a mut Expr>) {
    // A character may hold what cannot be printed, and a bit-field is promoted by its width.
    let is_number = rewriter.program.env.as_int(expr.ty).is_some()
        && !expr.ty.is_character()
        && rewriter.program.bit_field(expr).is_none();
    match expr.kind {
        ExprKind::Load(_) if is_number && rewriter.is_removable(expr) => loads.push(expr),
        ExprKind::And(ref mut first, _)
        | ExprKind::Or(ref mut first, _)
        | ExprKind::Conditional(ref mut first, ..) => collect_loads(rewriter, first, loads),
        _ => NodeMut::Expr(expr).children(&mut |operand| {
            if let NodeMut::Expr(operand) = operand {
                collect_loads(rewriter, operand, loads);
            }
        }),
    }
}

impl Rewriter<'_> {
    fn probe(&mut self, site: u64, load: &Expr) -> Option<Stmt> {
        let format = self.program.string(format!("{MARK}{site} %llu\n").as_bytes()).ok()?;
        let value = self.program.cast(load.clone(), Type::ULONG_LONG).ok()?;
        Some(StmtKind::Expr(self.call("printf", vec![format, value])?).into())
    }
}

/// The local variables that are only ever the left side of an assignment.
fn unread(rewriter: &Rewriter) -> FxHashSet<VarId> {
    let (mut locals, mut uses) = (FxHashSet::default(), FxHashMap::<VarId, i64>::default());
    let mut count = |node: &mut Node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Declare(var, _), .. }) => drop(locals.insert(*var)),
        Node::Expr(Expr { kind: ExprKind::Var(var), .. }) => *uses.entry(*var).or_default() += 1,
        Node::Expr(Expr { kind: ExprKind::Assign(target, _), .. }) => {
            if let ExprKind::Var(var) = target.kind {
                *uses.entry(var).or_default() -= 1;
            }
        }
        _ => {}
    };
    rewriter.program.roots().for_each(|root| root.walk(&mut count));
    locals.retain(|var| rewriter.is_free_local(*var) && uses.get(var).is_none_or(|n| *n == 0));
    locals
}

/// Drops the values that are discarded, or that go to a variable which nothing reads.
pub(super) fn drop_unused(rewriter: &mut Rewriter) {
    let unread = unread(rewriter);
    rewriter.each_statement(|rewriter, stmt| {
        let (target, value, rest) = match &stmt.kind {
            StmtKind::Declare(var, Some(Init::Expr(value))) => {
                (Some(*var), value, vec![StmtKind::Declare(*var, None).into()])
            }
            StmtKind::Expr(Expr { kind: ExprKind::Assign(target, value), .. }) => {
                let ExprKind::Var(var) = target.kind else { return None };
                (Some(var), &**value, Vec::new())
            }
            StmtKind::Expr(value) => (None, value, Vec::new()),
            _ => return None,
        };
        let is_unused = target.is_none_or(|var| unread.contains(&var));
        (is_unused && rewriter.is_removable(value) && rewriter.takes()).then(|| {
            rewriter.fates.extend(target.map(|var| (var, Fate::Unused)));
            rest
        })
    });
}
