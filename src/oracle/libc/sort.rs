//! `qsort` and `bsearch`. The library may compare any elements, so all are compared.

use std::cmp::Ordering;

use super::Library;
use crate::model::{Address, ObjectType, Pointer, Referent, Rule, Value};
use crate::oracle::machine::{Eval, Machine};
use crate::oracle::objects::Origin;
use crate::types::Type;

/// An array with its comparison function.
struct Table<'c> {
    first: Address,
    count: usize,
    size: u64,
    compare: &'c Value,
    compare_type: Type,
}

impl Table<'_> {
    fn element(&self, machine: &mut Machine, index: usize) -> Eval<Value> {
        let address = self.first.clone().plus(&machine.env, i128::from(self.size) * index as i128);
        Ok(Value::Pointer(machine.check(address, self.first.object())?.into()))
    }

    /// How `key` compares with an element.
    fn order(&self, machine: &mut Machine, key: &Value, index: usize) -> Eval<Ordering> {
        let arguments = [key.clone(), self.element(machine, index)?];
        let result = machine
            .comparing(|machine| machine.call_back(self.compare, self.compare_type, &arguments))?;
        Ok(machine.number(&result)?.cmp(&0))
    }

    fn order_of(&self, machine: &mut Machine, left: usize, right: usize) -> Eval<Ordering> {
        let key = self.element(machine, left)?;
        self.order(machine, &key, right)
    }
}

impl<'c> Library<'c, '_> {
    /// The table that the four arguments from `at` on describe.
    fn table(&mut self, at: usize) -> Eval<Table<'c>> {
        let (base, count, size, compare) =
            (self.argument(at)?, self.size(at + 1)?, self.size(at + 2)?, self.argument(at + 3)?);
        let (first, bytes) = (self.machine.pointee(base)?.clone(), self.address(at)?);
        let env = &self.machine.env;
        let declared =
            env.as_signature(self.call.ty).and_then(|it| env.pointee(*it.params.as_ref()?.last()?));
        let (Some(compare_type), Type::VOID, 1..) = (declared, first.pointee(), size) else {
            return Err(self.machine.unsupported("sorting or searching with these arguments"));
        };
        self.read(&bytes, count.saturating_mul(size))?;
        Ok(Table { first, count: count as usize, size, compare, compare_type })
    }

    /// Stores in the table the elements of `copy` that `order` lists.
    fn arrange(
        &mut self,
        table: &Table,
        copy: &Address,
        order: impl Iterator<Item = usize>,
    ) -> Eval<()> {
        let (base, size) = (self.address(0)?, table.size);
        order.zip(0..).try_for_each(|(from, to)| {
            let (from, to) = (self.after(copy, from as u64 * size)?, self.after(&base, to * size)?);
            self.touch((&to, size, true), |memory, env| memory.copy(env, &to, &from, size))
        })
    }

    fn inconsistent<T>(&mut self) -> Eval<T> {
        Err(self
            .machine
            .fail_with(Rule::LibraryArgument, "the comparisons do not put the array in one order"))
    }

    /// For each element, how many are less.
    fn ranks(&mut self, table: &Table) -> Eval<Vec<usize>> {
        let count = table.count;
        self.machine
            .spend((count as u64).saturating_pow(2).saturating_mul(16).min(u64::MAX / 2))?;
        let pairs = || (0..count).flat_map(|left| (0..count).map(move |right| (left, right)));
        let orders = pairs()
            .map(|(left, right)| table.order_of(self.machine, left, right))
            .collect::<Eval<Vec<_>>>()?;
        let ranks: Vec<usize> = orders
            .chunks(count.max(1))
            .map(|row| row.iter().filter(|it| it.is_gt()).count())
            .collect();
        if pairs().map(|(left, right)| ranks[left].cmp(&ranks[right])).ne(orders) {
            return self.inconsistent();
        }
        Ok(ranks)
    }
}

pub(super) fn qsort(call: &mut Library) -> Eval<Value> {
    let (table, base) = (call.table(0)?, call.address(0)?);
    let (ranks, bytes) = (call.ranks(&table)?, table.count as u64 * table.size);
    let mut order: Vec<usize> = (0..table.count).collect();
    order.sort_by_key(|index| ranks[*index]);
    // Elements that are equal and not the same may end in any order.
    let contents = call.read(&base, bytes)?;
    let contents: Vec<_> = contents.chunks(table.size as usize).collect();
    for ties in order.chunk_by_mut(|left, right| ranks[*left] == ranks[*right]) {
        if ties.iter().any(|index| contents[*index] != contents[ties[0]]) {
            (0..ties.len()).for_each(|at| {
                ties.swap(at, at + call.machine.choose(ties.len() - at, Rule::LibraryResult))
            });
        }
    }
    let object = call.machine.create(ObjectType::Untyped(bytes), Origin::Allocation)?;
    let copy = call.machine.address_of(object)?;
    let copied = call.machine.state.memory.copy(&call.machine.env, &copy, &base, bytes);
    call.machine.check(copied, base.object())?;
    // A function that looks at where elements lie answers otherwise once they have moved.
    for order in [order.iter().rev().copied().collect(), order] {
        call.arrange(&table, &copy, order.iter().copied())?;
        for at in 1..table.count {
            if table.order_of(call.machine, at - 1, at)?
                != ranks[order[at - 1]].cmp(&ranks[order[at]])
            {
                return call.inconsistent();
            }
        }
    }
    call.machine.destroy(object);
    Ok(Value::Void)
}

pub(super) fn bsearch(call: &mut Library) -> Eval<Value> {
    let (key, table) = (call.argument(0)?, call.table(1)?);
    let orders = (0..table.count)
        .map(|index| table.order(call.machine, key, index))
        .collect::<Eval<Vec<_>>>()?;
    if !orders.iter().rev().is_sorted() {
        return call.inconsistent();
    }
    let found: Vec<usize> = (0..table.count).filter(|index| orders[*index].is_eq()).collect();
    match found.get(call.machine.choose(found.len(), Rule::LibraryResult)) {
        Some(index) => table.element(call.machine, *index),
        None => Ok(Value::Pointer(Pointer::new(Referent::Null(Type::VOID)))),
    }
}
