//! Indeterminate storage gets a value: any bit refines an indeterminate one.

use super::rewriter::Rewriter;
use crate::model::Rules;
use crate::program::{Block, Expr, Init, NodeMut, StmtKind, VarId, tree};
use crate::types::Type;

pub(super) fn rewrite(rewriter: &mut Rewriter) {
    rewriter.each_statement(|rewriter, stmt| match stmt.kind {
        StmtKind::Declare(var, None) if rewriter.is_free_local(var) && rewriter.takes() => {
            rewriter.fill(var)
        }
        _ => None,
    });
    // The paper's `malloc` takes its type from the way that it is called.
    if rewriter.original.rules == Rules::C11 {
        rewriter.each_block(|rewriter, block| {
            let mut visit = |node: &mut NodeMut| {
                if let NodeMut::Expr(expr) = node {
                    rewriter.clear_allocation(expr);
                }
            };
            let is_simple =
                |kind: &StmtKind| matches!(kind, StmtKind::Expr(_) | StmtKind::Declare(..));
            let simple = block.iter_mut().filter(|stmt| is_simple(&stmt.kind));
            simple.for_each(|stmt| NodeMut::Stmt(stmt).walk(&mut visit));
        });
    }
}

impl Rewriter<'_> {
    /// An initialiser would choose a member for every union, so only numbers get one.
    fn fill(&mut self, var: VarId) -> Option<Block> {
        let (ty, pattern) = (self.program[var].ty, [0, 1, 0x5a, 0x7f][self.below(4) as usize]);
        let pattern = Expr::int(pattern, Type::INT);
        if self.program.env.is_arithmetic(ty) {
            let value = self.program.convert(pattern, ty).ok()?;
            return Some(vec![StmtKind::Declare(var, Some(Init::Expr(value))).into()]);
        }
        let start = self.program.address_of(self.program.var(var)).ok()?;
        let call = self.call("memset", vec![start, pattern, self.program.size_of(ty).ok()?])?;
        Some(vec![StmtKind::Declare(var, None).into(), StmtKind::Expr(call).into()])
    }

    /// `malloc(n)` becomes `calloc(1, n)`.
    fn clear_allocation(&mut self, expr: &mut Expr) {
        if let Some((function, [size])) = tree::direct_call(expr)
            && &*self.program[function].name == "malloc"
            && self.call("malloc", vec![size.clone()]).is_some()
            && self.takes()
            && let Some(call) = self.call("calloc", vec![Expr::int(1, Type::INT), size.clone()])
        {
            *expr = call;
            self.changes += 1;
        }
    }
}
