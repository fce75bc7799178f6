//! Which attributes are true of the C library's functions. Compilers trust a false one too.

use crate::program::{Effect, Function};
use crate::types::{Env, Type};

/// Whether the library function does what the attribute says.
pub(super) fn library_keeps(env: &Env, function: &Function, promise: &str) -> bool {
    // No defined program reaches a call of a function that the oracle lacks.
    let Some(effect) = Effect::of(&function.name) else { return true };
    let only_reads = matches!(effect, Effect::Reads | Effect::Math);
    let params = env.as_signature(function.ty).and_then(|signature| signature.params.as_ref());
    let is_value = |ty: &Type| env.pointee(*ty).is_none();
    match promise {
        "noreturn" => effect == Effect::Ends,
        "const" => only_reads && params.is_some_and(|params| params.iter().all(is_value)),
        "pure" => only_reads,
        "malloc" | "alloc_size" | "alloc_align" => effect == Effect::Allocates,
        "nonnull" => {
            let name = function.name.trim_start_matches("__builtin_");
            !["free", "realloc", "fflush"].contains(&name)
        }
        "assume_aligned" | "returns_nonnull" => false,
        _ => true,
    }
}
