//! Loops whose iterations are promised not to depend on each other, as by `#pragma GCC ivdep`.
//!
//! The manuals allow the dependences that vector code happens to keep. Those cannot be told from a
//! run, so any dependence makes the verdict `unsupported`.

use super::{Bytes, Guard, Span};
use crate::model::ObjectType;
use crate::oracle::machine::{Eval, Machine};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Rounds {
    /// How many objects were made before the loop.
    since: u64,
    /// What this iteration, and what the earlier ones, read and wrote.
    now: [Bytes; 2],
    earlier: [Bytes; 2],
}

impl Machine<'_> {
    pub fn begin_loop(&mut self) {
        self.state
            .guards
            .active
            .push(Guard::Loop(Rounds { since: self.state.births, ..Rounds::default() }));
    }

    pub fn end_loop(&mut self) {
        self.state.guards.active.pop();
    }

    pub fn begin_round(&mut self) {
        let mut loops = self
            .state
            .guards
            .active
            .iter_mut()
            .filter_map(|guard| if let Guard::Loop(it) = guard { Some(it) } else { None });
        let Some(Rounds { now, earlier, .. }) = loops.next_back() else { return };
        for (now, earlier) in now.iter_mut().zip(earlier) {
            now.0.drain().for_each(|(key, bits)| *earlier.0.entry(key).or_default() |= bits);
        }
    }

    pub(super) fn guard_round(
        &mut self,
        rounds: &mut Rounds,
        span: Span,
        writes: bool,
    ) -> Eval<()> {
        let history = self.history(span.object);
        let is_plain = |ty| self.env.is_scalar(ty) || self.env.is_vector(ty);
        // Compilers follow what a register can hold by themselves.
        if history.private
            && matches!(self.state.memory.object_type(span.object), Some(ObjectType::Declared(ty)) if is_plain(ty))
        {
            return Ok(());
        }
        let [read, written] = &rounds.earlier;
        // An object that each iteration makes anew lies in the same place each time.
        if history.born > rounds.since
            || Bytes::share(&[written], span)
            || (writes && Bytes::share(&[read], span))
        {
            return Err(self.unsupported(format!(
                "a loop with independent iterations that share {}",
                self.describe(span.object)
            )));
        }
        rounds.now[usize::from(writes)].add(span);
        Ok(())
    }
}
