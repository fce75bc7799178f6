//! Which attributes are true of the C library's functions. Compilers trust a false one too.

use crate::program::Function;
use crate::types::{Env, Type};

/// Whether the library function does what the attribute says.
pub(super) fn library_keeps(env: &Env, function: &Function, promise: &str) -> bool {
    let is_like = |parts: &[&str]| parts.iter().any(|part| function.name.contains(part));
    let ends = is_like(&["abort", "exit", "Exit", "assert", "trap", "unreachable", "longjmp"]);
    let allocates = is_like(&["alloc", "dup"]);
    let only_reads = |is_harmless: &dyn Fn(Type) -> bool| {
        let signature = env.as_signature(function.ty).filter(|signature| !signature.variadic);
        let params = signature.and_then(|signature| signature.params.as_ref());
        !(ends
            || allocates
            || is_like(&["put", "write", "flush", "free", "cpy", "cat", "set", "move"]))
            && params.is_some_and(|params| params.iter().all(|ty| is_harmless(*ty)))
    };
    match promise {
        "noreturn" => ends,
        "const" => only_reads(&|ty| env.pointee(ty).is_none()),
        "pure" => only_reads(&|ty| env.pointee(ty).is_none_or(|to| env.qualifiers(to).is_const)),
        "malloc" | "alloc_size" | "alloc_align" => allocates,
        "nonnull" => !is_like(&["free", "realloc", "fflush"]),
        "assume_aligned" | "returns_nonnull" => false,
        _ => true,
    }
}
