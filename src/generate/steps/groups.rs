//! Steps that do the same to several neighbouring scalars.

use crate::generate::builder::{Builder, Role, int};
use crate::generate::profile::Want;
use crate::program::{BinaryOp, Expr};

impl Builder<'_, '_> {
    /// Stores to neighbours, each of the same expression over its own neighbours.
    pub(super) fn group(&mut self) -> Option<()> {
        let count = self.lane_count();
        if self.dice.chance(self.odds.carried / 3) && self.carried().is_some() {
            return self.lanes(count, Self::accumulate).map(drop);
        }
        let updates = self.dice.chance(20);
        let stores = self.lanes(count, |this| {
            let place = this.writable(Want::Scalar)?;
            let value = this.retry(2, |this| {
                this.value_for(&place).filter(|value| updates || !value.is_spelled_like(&place))
            })?;
            Some((this.operator(place.ty), place, value))
        })?;
        let mut stores = match self.dice.chance(35) {
            true => self.read_first(stores),
            false => stores,
        };
        self.disorder(&mut stores);
        let stored = stores.into_iter().filter_map(|(op, place, value)| {
            let store = match updates {
                true => self.modify(op, place.clone(), value)?,
                false => self.program.assign(place.clone(), value).ok()?,
            };
            self.evaluate(store)?;
            self.remember(place);
            self.interrupt();
            Some(())
        });
        stored.last()
    }

    /// Puts the values in locals, so that no store comes between their loads.
    fn read_first(&mut self, stores: Vec<(BinaryOp, Expr, Expr)>) -> Vec<(BinaryOp, Expr, Expr)> {
        let keep = |(op, place, value): (_, Expr, _)| {
            let ty = self.program.env.unqualified(place.ty);
            Some((op, place, self.bind(ty, value, Role::Value)?))
        };
        stores.into_iter().filter_map(keep).collect()
    }

    /// Leaves the members of a group in order, mostly, and all there.
    fn disorder<T>(&mut self, group: &mut Vec<T>) {
        match self.dice.below(12) {
            8 | 9 => group.reverse(),
            10 => self.dice.shuffle(group),
            11 if group.len() > 2 => drop(group.remove(self.dice.below(group.len()))),
            _ => {}
        }
    }

    /// At times puts another step between two members of a group, which may touch them.
    fn interrupt(&mut self) {
        if self.dice.chance(self.odds.interrupt >> self.frame.loops) {
            let outer = std::mem::take(&mut self.odds.interrupt);
            self.take_steps(1);
            self.odds.interrupt = outer;
        }
    }

    /// Loads neighbours one by one, and joins them into a wider integer.
    pub(super) fn gather_parts(&mut self) -> Option<()> {
        let count = self.dice.one_of([2, 2, 3, 4, 4, 4, 8]);
        let places = self.lanes(count, |this| this.readable(Want::Integer))?;
        let mut parts = Vec::new();
        for place in places {
            let (ty, value) = (self.program.env.unqualified(place.ty), self.load(place.clone())?);
            parts.push(if self.dice.chance(50) {
                self.bind(ty, value, Role::Value)?
            } else {
                value
            });
            self.remember(place);
            self.interrupt();
        }
        let joined = self.join_bits(parts)?;
        let kept = self.bind(joined.ty, joined, Role::Value)?;
        self.deliver(kept)
    }

    /// Stores the parts of one integer in neighbours.
    pub(super) fn scatter(&mut self) -> Option<()> {
        let (count, ty) = (self.dice.one_of([2, 2, 3, 4, 4, 4, 8]), self.integer_type());
        let (places, value) =
            (self.lanes(count, |this| this.writable(Want::Integer))?, self.subterm(ty, 1)?);
        let first = places.first()?;
        let width = self.program.bit_field(first).and_then(|field| field.width);
        let width = width.map_or(8 * self.program.env.size_of(first.ty) as i64, i64::from);
        let (shifts, whole) =
            (self.part_shifts(places.len(), width), self.bind(ty, value, Role::Value)?);
        let bits = 8 * self.program.env.size_of(ty).max(4) as i64;
        let mut stores: Vec<_> = places.into_iter().zip(shifts).collect();
        self.disorder(&mut stores);
        let stored = stores.into_iter().filter_map(|(place, shift)| {
            let part = match shift % bits {
                0 => whole.clone(),
                shift => self.binary(BinaryOp::Shr, whole.clone(), int(shift))?,
            };
            self.assign(place.clone(), part)?;
            self.remember(place);
            self.interrupt();
            Some(())
        });
        stored.last()
    }
}
