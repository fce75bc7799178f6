//! The prototypes of the C library, for programs that include no header.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use self::Effect::*;
use super::{Built, Expr, Function, FunctionId, IllTyped, Program};
use crate::types::{Field, Kind, Length, Packing, Qualifiers, RecordKind, Signature, Type};

/// What a library function does besides giving its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effect {
    /// It does not return.
    Ends,
    /// Its result is a new object.
    Allocates,
    /// It stores, frees or prints.
    Acts,
    /// It reads at most what its arguments point to.
    Reads,
    /// It does nothing, and is linked with `-lm`.
    Math,
}

/// Each effect and prototype, and the functions that have them.
/// The letters give the result and the parameters:
/// `v`oid, `b`ool, `i`nt, `l`ong, `L`ong long, `u`, `U` and `Q` for those three unsigned, `h` and `q`
/// for 16 and 64 unsigned bits, `z` for `size_t`, `f`loat, `d`ouble, `D` for long double, `p` for
/// `void *`, `s` for `char *`, `P` and `S` for their `const` forms, `F` for a stream, `a` for
/// `va_list`, and `.` for more arguments. A name after `@` exists only with `__builtin_`.
const PROTOTYPES: &[(Effect, &str, &str)] = &[
    (Ends, "v", "abort @trap @unreachable"),
    (Ends, "vi", "exit"),
    (Ends, "vSSuS", "__assert_fail"),
    (Allocates, "pz", "alloca malloc"),
    (Allocates, "pzz", "calloc"),
    (Allocates, "ppz", "realloc"),
    (Allocates, "ppziiil", "mmap"),
    (Acts, "vp", "free"),
    (Acts, "ipzi", "mprotect"),
    (Acts, "ipz", "munmap"),
    (Reads, "i", "getpagesize"),
    (Reads, "li", "sysconf"),
    (Acts, "ii", "putchar"),
    (Reads, "ii", "abs ffs tolower toupper @clrsb"),
    (Reads, "ii", "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct"),
    (Reads, "ii", "isspace isupper isxdigit"),
    (Reads, "ll", "labs"),
    (Reads, "LL", "llabs"),
    (Acts, "iS", "puts"),
    (Reads, "iS", "atoi"),
    (Reads, "lS", "atol"),
    (Reads, "LS", "atoll"),
    (Reads, "pPiz", "memchr"),
    (Reads, "iPPz", "memcmp"),
    (Acts, "ppPz", "memcpy memmove mempcpy"),
    (Acts, "ppiz", "memset"),
    (Acts, "vpz", "bzero"),
    (Acts, "ssS", "stpcpy strcat strcpy"),
    (Acts, "ssSz", "strncat strncpy"),
    (Allocates, "sS", "strdup"),
    (Reads, "sSi", "strchr strrchr"),
    (Reads, "sSS", "strpbrk strstr"),
    (Reads, "iSS", "strcmp"),
    (Reads, "iSSz", "strncmp"),
    (Reads, "zS", "strlen"),
    (Reads, "zSz", "strnlen"),
    (Reads, "zSS", "strcspn strspn"),
    (Acts, "iS.", "printf"),
    (Acts, "iFS.", "fprintf"),
    (Acts, "isS.", "sprintf"),
    (Acts, "iszS.", "snprintf"),
    (Acts, "iSa", "vprintf"),
    (Acts, "iFSa", "vfprintf"),
    (Acts, "isSa", "vsprintf"),
    (Acts, "iszSa", "vsnprintf"),
    (Acts, "iF", "fflush"),
    (Acts, "iiF", "fputc putc"),
    (Acts, "iSF", "fputs"),
    (Acts, "zPzzF", "fwrite"),
    (Math, "ff", "ceilf fabsf floorf roundf sqrtf truncf"),
    (Math, "dd", "ceil fabs floor round sqrt trunc"),
    (Math, "DD", "ceill fabsl floorl roundl truncl"),
    (Math, "fff", "copysignf"),
    (Math, "ddd", "copysign"),
    (Math, "DDD", "copysignl"),
    (Math, "ffi", "ldexpf"),
    (Math, "ddi", "ldexp"),
    (Math, "DDi", "ldexpl"),
    (Reads, "i.", "@isfinite @isinf @isinf_sign @isnan @signbit"),
    (Reads, "if", "@isinff @isnanf @signbitf"),
    (Reads, "iD", "@isinfl @isnanl @signbitl"),
    (Reads, "iu", "@clz @ctz @parity @popcount"),
    (Reads, "iU", "@clzl @ctzl @parityl @popcountl"),
    (Reads, "iQ", "@clzll @ctzll @parityll @popcountll"),
    (Reads, "il", "@clrsbl @ffsl"),
    (Reads, "iL", "@clrsbll @ffsll"),
    (Reads, "hh", "@bswap16"),
    (Reads, "uu", "@bswap32"),
    (Reads, "qq", "@bswap64"),
    (Acts, "b.", "@add_overflow @mul_overflow @sub_overflow"),
    (Reads, "lll", "@expect"),
    (Acts, "vP.", "@prefetch"),
];

/// The effect and the letters of a library function, which may be spelled with `__builtin_`.
fn entry(name: &str) -> Option<(Effect, &'static str)> {
    static BY_NAME: LazyLock<FxHashMap<&str, (Effect, &str, bool)>> = LazyLock::new(|| {
        let row = |&(effect, letters, names): &(Effect, &'static str, &'static str)| {
            names.split(' ').map(move |name| {
                (name.trim_start_matches('@'), (effect, letters, name.starts_with('@')))
            })
        };
        PROTOTYPES.iter().flat_map(row).collect()
    });
    let stem = name.strip_prefix("__builtin_");
    let &(effect, letters, needs_prefix) = BY_NAME.get(stem.unwrap_or(name))?;
    (stem.is_some() || !needs_prefix).then_some((effect, letters))
}

fn letters(name: &str) -> Option<&'static str> {
    entry(name).map(|(_, letters)| letters)
}

impl Effect {
    /// That of a library function.
    pub fn of(name: &str) -> Option<Effect> {
        entry(name).map(|(effect, _)| effect)
    }

    /// The library functions that have it.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let rows = PROTOTYPES.iter().filter(move |(effect, ..)| *effect == self);
        rows.flat_map(|(.., names)| names.split(' '))
    }
}

/// How `printf` is told to print an argument of this promoted type.
pub(crate) fn conversion(ty: Type) -> Option<&'static str> {
    Some(match ty {
        Type::INT => "%d",
        Type::UINT => "%u",
        Type::LONG => "%ld",
        Type::ULONG => "%lu",
        Type::LONG_LONG => "%lld",
        Type::ULONG_LONG => "%llu",
        Type::DOUBLE => "%g",
        Type::LONG_DOUBLE => "%Lg",
        _ => return None,
    })
}

impl Program {
    pub(crate) fn is_library_name(name: &str) -> bool {
        letters(name).is_some()
    }

    /// The type of a library function, which may be spelled with `__builtin_`.
    pub(crate) fn library_type(&mut self, name: &str) -> Option<Type> {
        let letters = letters(name)?;
        let types = letters.trim_end_matches('.').chars().map(|letter| self.lettered_type(letter));
        let mut params: Vec<Type> = types.collect::<Option<_>>()?;
        let (result, variadic) = (params.remove(0), letters.ends_with('.'));
        Some(self.env.function(Signature { result, params: Some(params), variadic }))
    }

    /// Which parameter of a library function is a stream.
    pub(crate) fn stream_parameter(&self, function: FunctionId) -> Option<usize> {
        letters(&self[function].name).filter(|_| self[function].body.is_none())?[1..].find('F')
    }

    /// Whether a library function is declared so that its arguments, and its result if that is
    /// `used`, pass as they would with its real prototype.
    pub(crate) fn is_declared_rightly(&self, function: FunctionId, used: bool) -> bool {
        let (Function { name, ty, .. }, env) = (&self[function], &self.env);
        let (Some(letters), Some(signature)) = (letters(name), env.as_signature(*ty)) else {
            return false;
        };
        let passes = |(letter, ty): (char, &Type)| match (self.plain_type(letter), env.kind(*ty)) {
            (Some(real), Kind::Int(_)) => {
                env.as_int(real).is_some() && env.size_of(real) == env.size_of(*ty)
            }
            (Some(real), _) => real == *ty,
            (None, _) if letter == 'a' => Some(*ty) == self.va_list,
            (None, kind) => matches!(kind, Kind::Pointer(_)),
        };
        let (result, wanted) = letters.trim_end_matches('.').split_at(1);
        let params = signature.params.as_deref().unwrap_or_default();
        let is_ignored = !used && env.as_record(signature.result).is_none();
        (params.len(), signature.variadic) == (wanted.len(), letters.ends_with('.'))
            && wanted.chars().zip(params).all(passes)
            && (is_ignored || result.chars().zip([&signature.result]).all(passes))
    }

    /// The type of a letter that stands for neither a pointer nor `va_list`.
    fn plain_type(&self, letter: char) -> Option<Type> {
        Some(match letter {
            'v' => Type::VOID,
            'b' => Type::BOOL,
            'h' => Type::USHORT,
            'i' => Type::INT,
            'u' => Type::UINT,
            'l' => Type::LONG,
            'U' => Type::ULONG,
            'q' if self.target().long.size == 8 => Type::ULONG,
            'L' => Type::LONG_LONG,
            'Q' | 'q' => Type::ULONG_LONG,
            'z' => Type::int(self.target().size_t),
            'f' => Type::FLOAT,
            'd' => Type::DOUBLE,
            'D' => Type::LONG_DOUBLE,
            _ => return None,
        })
    }

    fn lettered_type(&mut self, letter: char) -> Option<Type> {
        let (to, qualifiers) = match letter {
            'a' => return self.va_list_type().ok(),
            'p' | 'F' => (Type::VOID, Qualifiers::NONE),
            'P' => (Type::VOID, Qualifiers::CONST),
            's' => (Type::CHAR, Qualifiers::NONE),
            'S' => (Type::CHAR, Qualifiers::CONST),
            _ => return self.plain_type(letter),
        };
        let to = self.env.qualify(to, qualifiers);
        Some(self.env.pointer_to(to))
    }

    /// The function with this name, which is declared first if it is new and in the library.
    pub(crate) fn library(&mut self, name: &str) -> Option<FunctionId> {
        self.function_named(name).or_else(|| {
            let ty = self.library_type(name)?;
            Some(self.add_function(Function::new(name, ty)))
        })
    }

    /// A call of a library function.
    pub(crate) fn call_library(&mut self, name: &str, arguments: Vec<Expr>) -> Built {
        let function = self.library(name);
        let function = function.ok_or_else(|| IllTyped(format!("`{name}` is not declared")))?;
        self.call(self.function(function), arguments)
    }

    pub(crate) fn is_va_list(&self, ty: Type) -> bool {
        Some(self.env.core(ty)) == self.va_list
    }

    /// `__builtin_va_list`: a struct of the target's size, whose first member the oracle uses.
    pub(crate) fn va_list_type(&mut self) -> Built<Type> {
        if let Some(ty) = self.va_list {
            return Ok(ty);
        }
        let extent = self.target().va_list;
        let rest = Length::Fixed(extent.size - self.env.size_of(Type::UINT));
        let rest = self.env.array_of(Type::CHAR, rest)?;
        let fields = vec![Field::new("cursor", Type::UINT), Field::new("rest", rest)];
        let ty = self.env.declare_record(RecordKind::Struct, "__builtin_va_list");
        let packing = Packing { aligned: Some(extent.align), ..Packing::default() };
        self.env.define_record(ty, fields, packing)?;
        Ok(*self.va_list.insert(ty))
    }
}
