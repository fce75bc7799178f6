//! Which promises the oracle can check, and which are true of the C library's functions.
//! Compilers trust a false one too.

use crate::program::{self, Effect, Function};
use crate::types::{Env, Name, Type};

/// An attribute that says something about a function.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Promise<'a> {
    pub name: &'a str,
    /// As written. Most are positions of parameters, counted from 1.
    pub arguments: Vec<&'a str>,
}

impl Promise<'_> {
    /// The attribute as the program keeps it, if the oracle can check it on this function.
    pub fn checked(&self, env: &Env, function: &Function) -> Option<Name> {
        let text = match self.arguments[..] {
            [] => self.name.into(),
            _ => format!("{}({})", self.name, self.arguments.join(", ")),
        };
        let signature = env.as_signature(function.ty)?;
        let param = |at: &usize| signature.params.as_ref()?.get(*at).copied();
        let is_size = |at: &usize| param(at).is_some_and(|ty| env.as_int(ty).is_some());
        let gives_pointer = env.pointee(signature.result).is_some();
        let fits = match program::Promise::parse(&text)? {
            program::Promise::Const | program::Promise::Pure => true,
            program::Promise::NonNull(listed) => {
                listed.iter().all(|at| param(at).is_some_and(|ty| env.pointee(ty).is_some()))
            }
            program::Promise::AllocSize(factors) => gives_pointer && factors.iter().all(is_size),
            program::Promise::AllocAlign(at) => gives_pointer && is_size(&at),
            program::Promise::Malloc
            | program::Promise::ReturnsNonNull
            | program::Promise::AssumeAligned(_) => gives_pointer,
        };
        fits.then(|| text.into())
    }
}

/// The functions whose first argument may be null.
const TAKE_NULL: [&str; 5] = ["fflush", "free", "realloc", "snprintf", "vsnprintf"];

/// Whether the library function does what the attribute says.
pub(super) fn library_keeps(env: &Env, function: &Function, promise: &Promise) -> bool {
    // No defined program reaches a call of a function that the oracle lacks.
    let Some(effect) = Effect::of(&function.name) else { return true };
    let only_reads = matches!(effect, Effect::Reads | Effect::Math);
    let params = env.as_signature(function.ty).and_then(|signature| signature.params.as_ref());
    let is_value = |ty: &Type| env.pointee(*ty).is_none();
    let name = function.name.trim_start_matches("__builtin_");
    let arguments = &promise.arguments[..];
    match promise.name {
        "noreturn" => effect == Effect::Ends,
        "const" => only_reads && params.is_some_and(|params| params.iter().all(is_value)),
        "pure" => {
            effect == Effect::Reads
                || (only_reads && params.is_some_and(|params| params.iter().all(is_value)))
        }
        // What `realloc` gives may hold pointers.
        "malloc" => effect == Effect::Allocates && name != "realloc",
        "alloc_size" => matches!(
            (name, arguments),
            ("alloca" | "malloc", ["1"])
                | ("calloc", ["1", "2"])
                | ("aligned_alloc" | "realloc", ["2"])
        ),
        "nonnull" if TAKE_NULL.contains(&name) => {
            let is_later = |word: &&str| word.parse().is_ok_and(|position: u32| position > 1);
            !arguments.is_empty() && arguments.iter().all(is_later)
        }
        "alloc_align" if name == "aligned_alloc" => arguments == ["1"],
        "nonnull" if name.starts_with("strto") => arguments == ["1"],
        "alloc_align" | "assume_aligned" | "returns_nonnull" => false,
        _ => true,
    }
}
