//! A step that joins blocks by `goto`, into any graph: loops with several entries and exits too.

use crate::generate::builder::{Builder, Role, int};
use crate::program::StmtKind;
use crate::types::Name;

impl Builder<'_, '_> {
    pub(super) fn tangle(&mut self) -> Option<()> {
        let (count, ty) = (self.dice.between(2, 5) as usize, self.index_type());
        let carried = self.carry_some();
        // Every jump backwards counts, so the graph is left in the end.
        let limit = self.dice.between(2, 7).min(self.plan.length - 1).max(1);
        let laps = self.bind(ty, int(0), Role::Index { low: 0, high: limit })?;
        let labels: Vec<Name> = (0..=count).map(|_| self.new_label("at")).collect();
        let mut graph = Vec::new();
        for position in 0..count {
            if position > 0 || self.dice.chance(70) {
                graph.push(StmtKind::Label(labels[position].clone()));
                graph.extend(self.nested(Self::block_steps).map(StmtKind::Block));
            } else {
                // A jump past the first block may enter a loop in its middle.
                let (test, entry) = (self.condition()?, 1 + self.dice.below(count));
                let jump = vec![StmtKind::Goto(labels[entry].clone()).into()];
                graph.extend([
                    StmtKind::If(test, jump, Vec::new()),
                    StmtKind::Label(labels[0].clone()),
                ]);
            }
            for _ in 0..self.dice.one_of([1, 1, 1, 2]) {
                let target = self.dice.below(count + 1);
                let (mut test, mut jump) = (self.condition()?, Vec::new());
                if target <= position {
                    let text = self.dice.one_of(["i < K && c", "c && i != K", "i < K"]);
                    let holes =
                        [("i", laps.clone().into()), ("K", int(limit).into()), ("c", test.into())];
                    test = self.quote(text, &holes)?;
                    jump.push(StmtKind::Expr(self.stepped(laps.clone(), 1)?).into());
                } else if target == position + 1 {
                    continue;
                }
                jump.push(StmtKind::Goto(labels[target].clone()).into());
                graph.push(StmtKind::If(test, jump, Vec::new()));
            }
        }
        graph.push(StmtKind::Label(labels[count].clone()));
        self.emit(StmtKind::Block(graph.into_iter().map(Into::into).collect()))?;
        self.deliver_all(&carried);
        self.deliver(laps)
    }
}
