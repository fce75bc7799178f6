//! The editions of C, and how a text tells a compiler which one it is written in.

/// The names that C23 made keywords.
#[rustfmt::skip]
pub(crate) const C23_KEYWORDS: &[&str] = &[
    "alignas", "alignof", "bool", "constexpr", "false", "nullptr", "static_assert", "thread_local",
    "true", "typeof_unqual",
];

/// The editions of C that differ in what a text means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standard {
    /// Also C11, and what compilers take of older C.
    C17,
    C23,
}

impl Standard {
    /// The flag that selects it, with GNU's extensions, in the most releases.
    pub fn flag(self) -> &'static str {
        match self {
            Standard::C17 => "-std=gnu11",
            Standard::C23 => "-std=gnu2x",
        }
    }

    /// The last line of a text that must be compiled in this standard.
    pub fn notice(self) -> String {
        format!("/* Compile with {}. */\n", self.flag())
    }

    /// The standard whose notice ends `text`.
    pub fn asked_by(text: &str) -> Option<Standard> {
        [Standard::C17, Standard::C23].into_iter().find(|it| text.ends_with(&it.notice()))
    }

    /// `text` with the notice.
    pub fn marked(self, text: &str) -> String {
        match Standard::asked_by(text) {
            Some(own) if own == self => text.into(),
            _ if text.ends_with('\n') => [text, &self.notice()].concat(),
            _ => [text, "\n", &self.notice()].concat(),
        }
    }
}
