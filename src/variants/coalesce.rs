//! Separate variables become the members of one struct: a renaming that coalesces objects
//! (definition 7.3).

use super::rewriter::{Fate, Rewriter};
use crate::model::{Event, Segment};
use crate::program::{
    Block, Expr, ExprKind, Global, Init, Item, Node, Stmt, StmtKind, VarId, tree,
};
use crate::types::{Field, Packing, RecordKind};

pub(super) fn rewrite(rewriter: &mut Rewriter) {
    // Whether one object ends where another begins was open, and would now have one answer.
    if rewriter.original.exercised.count(Event::EndEquality) > 0 {
        return;
    }
    // Zeroes that no initialiser gives fill a whole union, so the two kinds are kept apart.
    rewriter.coalesce_globals(true);
    rewriter.coalesce_globals(false);
    rewriter.each_block(Rewriter::coalesce_locals);
    let Rewriter { program, fates, .. } = rewriter;
    tree::rewrite_exprs(program, |_, expr| {
        if let ExprKind::Var(var) = expr.kind
            && let Some(Fate::Member(whole, Segment::Struct { record, field })) = fates.get(&var)
        {
            let whole = Expr::new(ExprKind::Var(*whole), *record);
            expr.kind = ExprKind::Member(Box::new(whole), *field as usize);
        }
    });
}

impl Rewriter<'_> {
    /// A new struct variable for some of `candidates`, with those that it has taken.
    fn gather(&mut self, mut candidates: Vec<VarId>) -> Option<(VarId, Vec<VarId>)> {
        candidates.retain(|var| {
            let is_original = (var.0 as usize) < self.original.program.vars.len();
            (is_original && self.is_free(*var) && !self.fates.contains_key(var))
                && (self.program[*var].aligned.is_none() && self.takes())
        });
        let storage = self.program[*candidates.get(1)?].storage;
        let field = |(index, var): (usize, &VarId)| {
            Field::new(&format!("{}_{index}", self.program[*var].name), self.program[*var].ty)
        };
        let fields = candidates.iter().enumerate().map(field).collect();
        let record = self.program.env.declare_record(RecordKind::Struct, "joint");
        self.program.env.define_record(record, fields, Packing::default()).ok()?;
        let whole = self.program.add_var("joint", record, storage);
        for (var, field) in candidates.iter().zip(0..) {
            self.fates.insert(*var, Fate::Member(whole, Segment::Struct { record, field }));
        }
        self.changes += 1;
        Some((whole, candidates))
    }

    fn coalesce_globals(&mut self, initialised: bool) {
        let alike = self.program.globals.iter().filter(|g| g.init.is_some() == initialised);
        let Some((whole, members)) = self.gather(alike.map(|global| global.var).collect()) else {
            return;
        };
        let mut items = Vec::new();
        for global in std::mem::take(&mut self.program.globals) {
            if !members.contains(&global.var) {
                self.program.globals.push(global);
                continue;
            }
            let path = vec![items.len() as u64];
            items.extend(global.init.map(|init| Item { path, designated: false, init }));
            if members.last() == Some(&global.var) {
                let init = initialised.then(|| Init::List(std::mem::take(&mut items)));
                self.program.globals.push(Global { var: whole, init });
            }
        }
    }

    /// The struct is declared where its first member was, and initialisers become assignments.
    fn coalesce_locals(&mut self, block: &mut Block) {
        // A jump could pass or repeat one declaration and not another.
        let is_label = |node: Node| {
            use StmtKind::{Case, Default, Label};
            matches!(node, Node::Stmt(Stmt { kind: Label(_) | Case(..) | Default, .. }))
        };
        let declared = |stmt: &Stmt| match stmt.kind {
            StmtKind::Declare(var, None) => Some(var),
            StmtKind::Declare(var, Some(Init::Expr(_))) => {
                self.program.env.element(self.program[var].ty).is_none().then_some(var)
            }
            _ => None,
        };
        let candidates: Vec<_> =
            block.iter().filter_map(declared).filter(|var| self.is_free_local(*var)).collect();
        if candidates.len() < 2 || block.iter().any(|stmt| Node::Stmt(stmt).any(is_label)) {
            return;
        }
        let Some((whole, members)) = self.gather(candidates) else { return };
        for stmt in std::mem::take(block) {
            match stmt.kind {
                StmtKind::Declare(var, init) if members.contains(&var) => {
                    block
                        .extend((var == members[0]).then(|| StmtKind::Declare(whole, None).into()));
                    if let Some(Init::Expr(value)) = init {
                        let (target, ty) = (Box::new(self.program.var(var)), value.ty);
                        let store = Expr::new(ExprKind::Assign(target, Box::new(value)), ty);
                        block.push(StmtKind::Expr(store).into());
                    }
                }
                _ => block.push(stmt),
            }
        }
    }
}
