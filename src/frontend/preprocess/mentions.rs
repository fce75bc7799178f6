//! What a program's own files say before they are preprocessed.

use rustc_hash::FxHashMap;

use crate::frontend::lex::{is_word_byte, lines};
use crate::frontend::{Error, ErrorKind};
use crate::types::Name;

pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &str> {
    let words = text.split(|byte| !is_word_byte(*byte)).filter(|word| !word.is_empty());
    words.filter_map(|word| str::from_utf8(word).ok())
}

/// A name, and where it first stands.
pub(super) struct Mention {
    pub name: Name,
    /// It stands in the condition of a directive somewhere.
    pub is_tested: bool,
    file: Name,
    line: u32,
}

impl Mention {
    /// `what` goes before the name.
    pub fn refusal(&self, what: &str) -> Error {
        let message = format!("{what} `{}`, is not supported", self.name);
        Error { line: self.line, ..Error::new(ErrorKind::Unsupported, &self.file, message) }
    }
}

/// The names that are reserved or tested, in order.
#[derive(Default)]
pub(super) struct Mentions {
    list: Vec<Mention>,
    positions: FxHashMap<Name, usize>,
    /// The lines that include a header by `< >`, or that ask for its features.
    pub preamble: String,
}

impl Mentions {
    pub fn add(&mut self, file: &str, text: &[u8]) {
        let (file, mut continues_test) = (Name::from(file), false);
        for (line, number) in lines(text).zip(1..) {
            let directive =
                line.trim_ascii().strip_prefix(b"#").unwrap_or_default().trim_ascii_start();
            let is_test =
                continues_test || directive.starts_with(b"if") || directive.starts_with(b"elif");
            continues_test = is_test && line.trim_ascii_end().ends_with(b"\\");
            self.note_preamble(&String::from_utf8_lossy(directive));
            for word in words(line).filter(|word| is_test || word.starts_with('_')) {
                let at = self.positions.get(word).copied().unwrap_or_else(|| {
                    self.list.push(Mention {
                        name: word.into(),
                        is_tested: false,
                        file: file.clone(),
                        line: number,
                    });
                    *self.positions.entry(word.into()).or_insert(self.list.len() - 1)
                });
                self.list[at].is_tested |= is_test;
            }
        }
    }

    fn note_preamble(&mut self, directive: &str) {
        let header = directive
            .strip_prefix("include")
            .and_then(|rest| rest.trim_start().strip_prefix(['<', '"'])?.split(['>', '"']).next());
        let feature =
            directive.strip_prefix("define").and_then(|rest| rest.split_whitespace().next());
        if let Some(header) = header.filter(|header| super::headers::exists(header)) {
            self.preamble += &format!("#include <{header}>\n");
        } else if feature
            .is_some_and(|name| name.ends_with("_SOURCE") || name.starts_with("__STDC_WANT"))
        {
            self.preamble += &format!("#{}\n", directive.split('/').next().unwrap_or_default());
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Mention> {
        self.list.iter()
    }

    pub fn find(&self, test: impl Fn(&str) -> bool) -> Option<&Mention> {
        self.list.iter().find(|mention| test(&mention.name))
    }
}
