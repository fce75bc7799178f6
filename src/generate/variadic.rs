//! Passes the last parameters of a function through `...`.

use super::Feature;
use super::builder::Builder;
use crate::program::{Block, Expr, ExprKind, Init, Stmt, StmtKind, Storage, VarId};
use crate::types::Type;

fn statement(kind: ExprKind) -> StmtKind {
    StmtKind::Expr(Expr::new(kind, Type::VOID))
}

impl Builder<'_, '_> {
    /// How many of the parameters keep their names. `va_start` needs the last of those to be one
    /// that the default promotions leave alone.
    pub fn named_count(&mut self, params: &[VarId]) -> Option<usize> {
        self.plan.allows(Feature::Variadics).then_some(())?;
        let env = &self.program.env;
        let stays = |count: &usize| {
            let ty = env.unqualified(self.program[params[count - 1]].ty);
            env.promote_argument(ty) == ty
        };
        let counts: Vec<usize> = (1..params.len()).filter(stays).collect();
        if self.dice.chance(40) { counts.first().copied() } else { self.dice.pick(&counts) }
    }

    /// Declares these variables, with their values from `va_arg`. On the way the list may be
    /// copied, or started again and skipped through.
    pub fn fetch_arguments(&mut self, vars: &[VarId]) -> Option<Block> {
        let mut block = Vec::new();
        let mut list = self.new_list(&mut block)?;
        block.push(statement(ExprKind::VaStart(list.clone())));
        for (position, &var) in vars.iter().enumerate() {
            match self.dice.below(14) {
                12 => {
                    let copy = self.new_list(&mut block)?;
                    block.push(statement(ExprKind::VaCopy(copy.clone(), list.clone())));
                    block.push(statement(ExprKind::VaEnd(std::mem::replace(&mut list, copy))));
                }
                13 if position > 0 => {
                    block.push(statement(ExprKind::VaEnd(list.clone())));
                    block.push(statement(ExprKind::VaStart(list.clone())));
                    block.extend(
                        vars[..position].iter().map(|it| StmtKind::Expr(self.fetch(&list, *it))),
                    );
                }
                _ => {}
            }
            let (fetched, ty) = (self.fetch(&list, var), self.program[var].ty);
            let value = self.program.convert(fetched, ty).ok()?;
            block.push(StmtKind::Declare(var, Some(Init::Expr(value))));
        }
        block.push(statement(ExprKind::VaEnd(list)));
        Some(block.into_iter().map(Stmt::from).collect())
    }

    fn new_list(&mut self, block: &mut Vec<StmtKind>) -> Option<Box<Expr>> {
        let ty = self.program.va_list_type().ok()?;
        let var = self.new_var("ap", ty, Storage::Plain);
        block.push(StmtKind::Declare(var, None));
        Some(Box::new(self.program.var(var)))
    }

    fn fetch(&self, list: &Expr, var: VarId) -> Expr {
        let ty = self.program.env.promote_argument(self.program[var].ty);
        Expr::new(ExprKind::VaArg(Box::new(list.clone())), ty)
    }
}
