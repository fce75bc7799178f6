//! Anonymous mappings: allocated storage whose pages can be closed, or made read-only.
//!
//! A compiler that reads or writes a byte which the program does not then shows it by a crash.

use super::{Function, Library, int};
use crate::model::{Address, ObjectId, Pointer, Rule, Rules, Value};
use crate::oracle::ir::Access;
use crate::oracle::machine::{Eval, Machine};
use crate::oracle::objects::Origin;
use crate::types::{Int, Type};

/// The size of a page. The probe of the feature `guard-pages` checks that a machine agrees.
pub(crate) const PAGE_SIZE: u64 = 4096;

/// Linux's numbers, which are the same on every target.
const MAP_SHARED: i128 = 0x1;
const MAP_PRIVATE: i128 = 0x2;
const MAP_ANONYMOUS: i128 = 0x20;
const MAP_NORESERVE: i128 = 0x4000;
const SC_PAGESIZE: i128 = 30;

/// What a page allows, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::oracle) enum Page {
    Unmapped,
    Closed,
    Readable,
    Writable,
}

pub(super) fn find(name: &str) -> Option<Function> {
    Some(match name {
        "mmap" => map,
        "mprotect" => |call| call.protection(2).and_then(|page| call.change_pages(page)),
        "munmap" => |call| call.change_pages(Page::Unmapped),
        "getpagesize" => |_| Ok(int(PAGE_SIZE)),
        "sysconf" => |call| match call.number(0)? {
            SC_PAGESIZE => Ok(Value::Int(Int::Long, PAGE_SIZE.into())),
            _ => Err(call.machine.unsupported("`sysconf` of anything but the size of a page")),
        },
        _ => return None,
    })
}

fn map(call: &mut Library) -> Eval<Value> {
    let is_anywhere = matches!(call.argument(0)?, Value::Pointer(hint) if hint.is_null());
    let (size, page) = (call.size(1)?, call.protection(2)?);
    let sharing = (call.number(3)? & !MAP_NORESERVE) ^ MAP_ANONYMOUS;
    let is_plain = is_anywhere && size > 0 && matches!(sharing, MAP_SHARED | MAP_PRIVATE);
    if !is_plain || !matches!(call.number(4)?, -1 | 0) || call.number(5)? != 0 {
        return Err(call.machine.unsupported("`mmap` of anything but new anonymous pages"));
    }
    let machine = &mut *call.machine;
    if machine.rules == Rules::Ch2o {
        return Err(machine.unsupported("`mmap` under the `ch2o` rules"));
    }
    machine.guard_effect("maps pages")?;
    let count = size.div_ceil(PAGE_SIZE);
    let object = machine.create_zeroed(count.saturating_mul(PAGE_SIZE), Origin::Mapping)?;
    machine.history_mut(object).align = PAGE_SIZE.trailing_zeros() as u8;
    machine.state.pages.insert(object, vec![page; count as usize]);
    let start = machine.address_of(object)?;
    machine.cast(Pointer::from(start), Type::VOID).map(Value::Pointer)
}

impl Library<'_, '_> {
    /// What a `PROT_` argument asks for.
    fn protection(&mut self, index: usize) -> Eval<Page> {
        match self.number(index)? {
            0 => Ok(Page::Closed),
            1 => Ok(Page::Readable),
            3 => Ok(Page::Writable),
            _ => Err(self.machine.unsupported("pages that are executable, or only writable")),
        }
    }

    /// Changes the pages that the first two arguments cover.
    fn change_pages(&mut self, to: Page) -> Eval<Value> {
        let (address, count) = (self.address(0)?, self.size(1)?.div_ceil(PAGE_SIZE));
        let (machine, object) = (&mut *self.machine, address.object());
        machine.guard_effect("changes pages")?;
        machine.trace_whole(object, Access::default(), true);
        let first = (address.position() / PAGE_SIZE) as usize;
        let is_whole = address.position().is_multiple_of(PAGE_SIZE) && count > 0;
        let pages = machine.state.pages.get_mut(&object).filter(|_| is_whole);
        match pages.and_then(|pages| pages.get_mut(first..first.checked_add(count as usize)?)) {
            Some(pages) if !pages.contains(&Page::Unmapped) => pages.fill(to),
            _ => return Err(machine.unsupported("a change to anything but whole mapped pages")),
        }
        if machine.state.pages[&object].iter().all(|page| *page == Page::Unmapped) {
            machine.state.pages.remove(&object);
            machine.destroy(object);
        }
        Ok(int(0))
    }
}

impl Machine<'_> {
    /// The least that any page allows in which these bytes lie.
    fn least_page(&self, object: ObjectId, bytes: std::ops::Range<u64>) -> Page {
        let pages = self.state.pages.get(&object).map_or(&[][..], Vec::as_slice).iter();
        let pages = pages.take(bytes.end.div_ceil(PAGE_SIZE) as usize);
        pages.skip((bytes.start / PAGE_SIZE) as usize).copied().min().unwrap_or(Page::Writable)
    }

    /// Checks that the pages of a mapping allow an access to `count` bytes at `address`.
    #[inline(never)]
    pub fn check_pages(&mut self, address: &Address, count: u64, writes: bool) -> Eval<()> {
        let (object, at) = (address.object(), address.position());
        let needed = if writes { Page::Writable } else { Page::Readable };
        match self.least_page(object, at..at.saturating_add(count)) {
            _ if count == 0 => Ok(()),
            Page::Unmapped | Page::Closed => Err(self.fail_on(Rule::ClosedPage, object)),
            page if page < needed => Err(self.fail_on(Rule::ReadOnly, object)),
            // Compilers take an access to a member to mean that the whole is there.
            _ if self.least_page(object, address.outermost_element(&self.env)) < needed => {
                Err(self.unsupported("an object of which a part lies in a protected page"))
            }
            _ => Ok(()),
        }
    }
}
