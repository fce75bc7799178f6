//! `<string.h>`.

use rustc_hash::FxHashSet;

use super::{Function, Library, int};
use crate::model::{Address, Pointer, Referent, Rule, Value};
use crate::oracle::ir::Usage;
use crate::oracle::machine::Eval;
use crate::types::Type;

const ALL: u64 = u64::MAX;

pub(super) fn find(name: &str) -> Option<Function> {
    Some(match name {
        "memcpy" => |call| call.copy(false).and_then(|_| call.argument(0).cloned()),
        "memmove" => |call| call.copy(true).and_then(|_| call.argument(0).cloned()),
        "mempcpy" => |call| call.copy(false).and_then(|size| call.found(Some(size as usize))),
        "memset" => |call| call.number(1).and_then(|byte| call.fill(byte as u8, 2)),
        "bzero" => |call| call.fill(0, 1),
        "memcmp" => memcmp,
        "memchr" => memchr,
        "strlen" => |call| call.string(0).map(|text| call.size_value(text.len())),
        "strnlen" => |call| call.bounded_string(0, 1).map(|text| call.size_value(text.len())),
        "strcpy" => |call| call.copy_string(false, ALL).and_then(|_| call.argument(0).cloned()),
        "stpcpy" => |call| call.copy_string(false, ALL).and_then(|end| call.found(Some(end))),
        "strcat" => |call| call.copy_string(true, ALL).and_then(|_| call.argument(0).cloned()),
        "strncat" => strncat,
        "strncpy" => strncpy,
        "strcmp" => |call| call.compare_strings(ALL),
        "strncmp" => |call| call.size(2).and_then(|most| call.compare_strings(most)),
        "strchr" => {
            |call| call.find_char(|text, wanted| text.iter().position(|byte| *byte == wanted))
        }
        "strrchr" => {
            |call| call.find_char(|text, wanted| text.iter().rposition(|byte| *byte == wanted))
        }
        "strspn" => |call| call.span(true).map(|(length, _)| call.size_value(length)),
        "strcspn" => |call| call.span(false).map(|(length, _)| call.size_value(length)),
        "strpbrk" => |call| {
            call.span(false).and_then(|(length, ended)| call.found((!ended).then_some(length)))
        },
        "strstr" => strstr,
        _ => return None,
    })
}

impl Library<'_, '_> {
    /// A pointer this far into the first argument, or null.
    fn found(&mut self, offset: Option<usize>) -> Eval<Value> {
        let Some(offset) = offset else {
            return Ok(Value::Pointer(Pointer::new(Referent::Null(Type::VOID))));
        };
        let start = self.address(0)?;
        Ok(Value::Pointer(self.after(&start, offset as u64)?.into()))
    }

    /// `memcpy` or `memmove`. Returns the number of bytes.
    fn copy(&mut self, may_overlap: bool) -> Eval<u64> {
        let (to, from, size) = (self.address(0)?, self.address(1)?, self.size(2)?);
        let room = from.bounds(&self.machine.env).end - from.position();
        self.touch(
            (&from, size, false),
            |_, _| if size <= room { Ok(()) } else { Err(Rule::PastEnd) },
        )?;
        if !may_overlap {
            self.check_apart((&to, size), (&from, size))?;
        }
        self.touch((&to, size, true), |memory, env| memory.copy(env, &to, &from, size))
            .map(|()| size)
    }

    /// Fills the first argument with as many bytes as argument `size` says.
    fn fill(&mut self, byte: u8, size: usize) -> Eval<Value> {
        let (to, size) = (self.address(0)?, self.size(size)?);
        self.touch((&to, size, true), |memory, env| memory.fill(env, &to, byte, size))?;
        self.argument(0).cloned()
    }

    /// The string argument `index`, cut at the length that argument `bound` gives.
    fn bounded_string(&mut self, index: usize, bound: usize) -> Eval<Vec<u8>> {
        let (address, most) = (self.address(index)?, self.size(bound)?);
        self.read_string(&address, most)
    }

    /// Copies at most `most` characters and a zero. Returns where that zero lies in the target.
    fn copy_string(&mut self, appends: bool, most: u64) -> Eval<usize> {
        let (to, from) = (self.address(0)?, self.address(1)?);
        let kept = if appends { self.string(0)?.len() } else { 0 };
        let mut text = self.read_string(&from, most)?;
        text.push(0);
        self.check_apart((&to, (kept + text.len()) as u64), (&from, most.min(text.len() as u64)))?;
        let end = self.after(&to, kept as u64)?;
        self.write(&end, &text).map(|()| kept + text.len() - 1)
    }

    /// The result of a comparison whose first differing bytes are this far apart. Only its sign is
    /// specified, so if more of it is used, several sizes are tried.
    fn ordering(&mut self, difference: i32) -> Value {
        let sizes = [1, difference.abs(), 0x1_0100];
        let tried =
            if difference != 0 && self.call.usage == Usage::Whole { sizes.len() } else { 1 };
        int(difference.signum() * sizes[self.choose(tried)])
    }

    fn compare_strings(&mut self, most: u64) -> Eval<Value> {
        let (left, right) = (self.address(0)?, self.address(1)?);
        let mut padded =
            |address: &Address| Ok(self.read_string(address, most)?.into_iter().chain([0]));
        let mut pairs = padded(&left)?.zip(padded(&right)?);
        let difference =
            pairs.find(|(a, b)| a != b).map_or(0, |(a, b)| i32::from(a) - i32::from(b));
        Ok(self.ordering(difference))
    }

    fn find_char(&mut self, search: fn(&[u8], u8) -> Option<usize>) -> Eval<Value> {
        let (mut text, wanted) = (self.string(0)?, self.number(1)? as u8);
        text.push(0);
        self.found(search(&text, wanted))
    }

    /// The length of the first string's run of characters that are, or are not, in the second, and
    /// whether that is all of it.
    fn span(&mut self, inside: bool) -> Eval<(usize, bool)> {
        let (text, set) = (self.string(0)?, FxHashSet::from_iter(self.string(1)?));
        let length = text.iter().take_while(|byte| set.contains(byte) == inside).count();
        Ok((length, length == text.len()))
    }
}

fn memcmp(call: &mut Library) -> Eval<Value> {
    let (left, right, size) = (call.address(0)?, call.address(1)?, call.size(2)?);
    for (ours, theirs) in call.read(&left, size)?.iter().zip(&call.read(&right, size)?) {
        let is_pointer = matches!(ours.bit(0), crate::model::Bit::Fragment(..));
        if is_pointer && ours.same_contents(theirs) {
            continue;
        }
        let difference =
            i32::from(call.concrete(&left, ours)?) - i32::from(call.concrete(&right, theirs)?);
        if difference != 0 {
            return Ok(call.ordering(difference));
        }
    }
    Ok(int(0))
}

fn memchr(call: &mut Library) -> Eval<Value> {
    let (start, wanted, size) = (call.address(0)?, call.number(1)? as u8, call.size(2)?);
    let before = call.read_until(&start, wanted, size)?.len();
    call.found(((before as u64) < size).then_some(before))
}

fn strncat(call: &mut Library) -> Eval<Value> {
    let most = call.size(2)?;
    call.copy_string(true, most)?;
    call.argument(0).cloned()
}

fn strncpy(call: &mut Library) -> Eval<Value> {
    let (to, from, size) = (call.address(0)?, call.address(1)?, call.size(2)?);
    let text = call.bounded_string(1, 2)?;
    call.check_apart((&to, size), (&from, size.min(text.len() as u64 + 1)))?;
    call.touch((&to, size, true), |memory, env| memory.fill(env, &to, 0, size))?;
    call.check_string(&to, size)?;
    call.write(&to, &text)?;
    call.argument(0).cloned()
}

fn strstr(call: &mut Library) -> Eval<Value> {
    let (text, wanted) = (call.string(0)?, call.string(1)?);
    call.found(memchr::memmem::find(&text, &wanted))
}
