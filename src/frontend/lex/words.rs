//! The keywords and punctuators of GNU C.

/// The usual spelling of a keyword.
#[rustfmt::skip]
pub(super) fn keyword(word: &str) -> Option<&str> {
    Some(match word {
        "__alignof" | "__alignof__" => "__alignof__",
        "asm" | "__asm" | "__asm__" => "asm",
        "__attribute" | "__attribute__" => "__attribute__",
        "_Complex" | "__complex" | "__complex__" => "_Complex",
        "const" | "__const" | "__const__" => "const",
        "inline" | "__inline" | "__inline__" => "inline",
        "restrict" | "__restrict" | "__restrict__" => "restrict",
        "signed" | "__signed" | "__signed__" => "signed",
        "_Thread_local" | "__thread" => "_Thread_local",
        "typeof" | "__typeof" | "__typeof__" => "typeof",
        "volatile" | "__volatile" | "__volatile__" => "volatile",
        "auto" | "break" | "case" | "char" | "continue" | "default" | "do" | "double" | "else"
        | "enum" | "extern" | "float" | "for" | "goto" | "if" | "int" | "long" | "register"
        | "return" | "short" | "sizeof" | "static" | "struct" | "switch" | "typedef" | "union"
        | "unsigned" | "void" | "while" | "_Alignas" | "_Alignof" | "_Atomic" | "_Bool"
        | "_Generic" | "_Noreturn" | "_Static_assert" | "__auto_type" | "__builtin_va_list" | "_BitInt" | "_Float16" | "__float128"
        | "__extension__" | "__label__" => word,
        "__real" | "__real__" => "__real__",
        "__imag" | "__imag__" => "__imag__",
        "__int128" | "__int128__" => "__int128",
        "__typeof_unqual" | "__typeof_unqual__" => "typeof_unqual",
        _ => return None,
    })
}

/// The usual spelling of a word that is a keyword only since C23.
pub(super) fn newer_keyword(word: &str) -> Option<&str> {
    Some(match word {
        "alignas" => "_Alignas",
        "alignof" => "_Alignof",
        "bool" => "_Bool",
        "static_assert" => "_Static_assert",
        "thread_local" => "_Thread_local",
        _ => crate::program::C23_KEYWORDS.contains(&word).then_some(word)?,
    })
}

/// The length and usual spelling of the punctuator that `text` begins with.
#[rustfmt::skip]
pub(super) fn punctuator(text: &[u8]) -> Option<(usize, &str)> {
    let length = match text {
        [b'<', b':', ..] => return Some((2, "[")),
        [b':', b'>', ..] => return Some((2, "]")),
        [b'<', b'%', ..] => return Some((2, "{")),
        [b'%', b'>', ..] => return Some((2, "}")),
        [b'.', b'.', b'.', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [b'-', b'>', ..] => 2,
        [first @ (b'+' | b'-' | b'<' | b'>' | b'&' | b'|'), second, ..] if first == second => 2,
        [first, b'=', ..] if b"+-*/%&|^<>=!".contains(first) => 2,
        [first, ..] if b"(){}[];,.=*&+-<>!~?:/%|^".contains(first) => 1,
        _ => return None,
    };
    Some((length, str::from_utf8(&text[..length]).ok()?))
}
