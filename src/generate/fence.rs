//! Lets the hardware watch an array: on some inputs it lies against a closed page, and is read-only
//! if nothing stores to it. A load or a store that the compiler invented then crashes.

use super::Feature;
use super::builder::{Builder, Role, Slot, int};
use crate::oracle::PAGE_SIZE;
use crate::program::{Expr, Fence, Init, Storage, VarId};
use crate::types::Type;

/// Gives a copy of the first `size` bytes of `array`. The bits of `mode` are those of [`Fence`].
const FENCE: &str = "
    if (!mode) return array;
    char *pages = mmap(0, 2 * PAGE, 3, 34, -1, 0);
    char *copy = pages + PAGE - (mode & 1 ? size : 0);
    memcpy(copy, array, size);
    mprotect(pages + (mode & 1 ? PAGE : 0), PAGE, 0);
    if (mode & 4) mprotect(pages + (mode & 1 ? 0 : PAGE), PAGE, 1);
    return copy;";

const UNFENCE: &str = "
    if (!mode) return;
    memcpy(array, copy, size);
    munmap((char *)copy + (mode & 1 ? size : 0) - PAGE, 2 * PAGE);";

/// An array that only `run` names, with the pointer to it that `run` passes on.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub array: VarId,
    pub pointer: VarId,
    /// Whether any function was allowed to store to it.
    pub is_written: bool,
}

impl Builder<'_, '_> {
    /// Makes a global array of this type that is used through a pointer.
    pub fn row(&mut self, ty: Type) -> Option<Expr> {
        let (element, count) = self.elements(ty);
        let count = count + self.plan.slack;
        let ty = self.array_type(element, count)?;
        let (array, init) = (self.new_var("g", ty, Storage::Plain), self.constant_init(ty)?);
        let mut start = self.define(array, Some(init))?;
        if self.plan.allows(Feature::GuardPages) && self.program.env.size_of(ty) <= PAGE_SIZE {
            let [size, mode] =
                ["size", "mode"].map(|stem| self.new_var(stem, Type::INT, Storage::Plain));
            let [moved, how] = [size, mode].map(|var| self.define(var, Some(Init::Expr(int(0)))));
            let fence = self.page_function("fence", FENCE, &["array"])?;
            start = self.program.call(fence, vec![start, moved?, how?]).ok()?;
            self.program.inputs.fences.push(Fence { array, size, mode });
        }
        let pointer_type = self.program.env.pointer_to(element);
        let pointer = self.bind(pointer_type, start, Role::Row { count })?;
        self.rows.push(Row { array, pointer: self.frame.slots.last()?.var, is_written: false });
        Some(pointer)
    }

    /// Notes that there may be stores through this variable.
    pub fn pass_on(&mut self, slot: Slot) {
        self.rows.iter_mut().for_each(|row| row.is_written |= row.pointer == slot.var);
    }

    /// Puts the arrays back where `main` looks at them.
    pub fn release_rows(&mut self) -> Option<()> {
        for Fence { array, size, mode } in self.program.inputs.fences.clone() {
            let Some(row) = self.rows.iter().find(|row| row.array == array) else { continue };
            let arguments = [array, row.pointer, size, mode].map(|var| self.program.var(var));
            let unfence = self.page_function("unfence", UNFENCE, &["array", "copy"])?;
            let call = self.program.call(unfence, arguments.into()).ok()?;
            self.evaluate(call)?;
        }
        Some(())
    }

    fn page_function(&mut self, name: &str, body: &str, pointers: &[&'static str]) -> Option<Expr> {
        let pointers = pointers.iter().map(|name| (*name, Type::VOID_POINTER));
        let params: Vec<_> = pointers.chain([("size", Type::INT), ("mode", Type::INT)]).collect();
        let result = if name == "fence" { Type::VOID_POINTER } else { Type::VOID };
        self.shared_function(name, result, &params, &body.replace("PAGE", &PAGE_SIZE.to_string()))
    }
}
