//! Splits preprocessed C into tokens, and follows its line markers and pragmas.

mod columns;
mod directive;
pub(super) mod literal;
mod words;

use super::MAX_TOKENS;
use super::error::{Parsed, ill_formed, too_much, unsupported};
use crate::program::Place;
use crate::types::Name;
pub(super) use columns::lines;
pub(super) use directive::{NEXT_UNIT, is_plain_optimisation};

pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Name,
    Keyword,
    Punctuator,
    Number,
    /// With the index of its body in [`Tokens::quoted`].
    Char(u32),
    /// With the index of its body in [`Tokens::quoted`].
    String(u32),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    /// Keywords and digraphs have their usual spelling. A quoted token has only its prefix.
    pub text: &'a str,
    pub place: Place,
    pub in_system_header: bool,
}

#[derive(Default)]
pub(super) struct Tokens<'a> {
    /// The last is `End`.
    pub list: Vec<Token<'a>>,
    /// What stands between quotes, undecoded.
    pub quoted: Vec<&'a [u8]>,
    /// Each `#pragma pack`: the index of the next token, and the value from there on.
    packs: Vec<(usize, Option<u64>)>,
    /// The pragmas on loops: the index of the next token, and what follows `#pragma`.
    pub loop_pragmas: Vec<(usize, Vec<Token<'a>>)>,
    /// The first token of each translation unit but the first.
    pub units: Vec<usize>,
}

impl Tokens<'_> {
    /// Makes keywords of the names that are so in C23.
    pub fn adopt_c23(&mut self) {
        for token in self.list.iter_mut().filter(|token| token.kind == TokenKind::Name) {
            if let Some(keyword) = words::newer_keyword(token.text) {
                (token.kind, token.text) = (TokenKind::Keyword, keyword);
            }
        }
    }

    /// The `#pragma pack` in force at a token.
    pub fn pack_at(&self, index: usize) -> Option<u64> {
        let count = self.packs.partition_point(|(from, _)| *from <= index);
        self.packs[..count].last().and_then(|(_, pack)| *pack)
    }
}

/// The tokens of `text`. `files` begins with the text's own name and gains those that it marks.
pub(super) fn lex<'a>(text: &'a [u8], files: &mut Vec<Name>) -> Parsed<Tokens<'a>> {
    let mut lexer = Lexer {
        text: text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text),
        at: 0,
        line_start: 0,
        line: 1,
        file: 0,
        in_system_header: false,
        files,
        saved_packs: Vec::new(),
        tokens: Tokens::default(),
    };
    lexer.run()?;
    Ok(lexer.tokens)
}

struct Lexer<'a, 'f> {
    text: &'a [u8],
    at: usize,
    line_start: usize,
    line: u32,
    file: u16,
    in_system_header: bool,
    files: &'f mut Vec<Name>,
    saved_packs: Vec<Option<u64>>,
    tokens: Tokens<'a>,
}

pub(super) fn is_keyword(word: &str) -> bool {
    words::keyword(word).is_some()
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

impl<'a> Lexer<'a, '_> {
    fn run(&mut self) -> Parsed {
        let mut first_on_line = true;
        loop {
            first_on_line |= self.skip_space(true)?;
            if first_on_line && self.byte(0) == b'#' {
                self.directive()?;
                continue;
            }
            first_on_line = false;
            let mut token = self.token()?;
            if self.tokens.list.len() >= MAX_TOKENS {
                return too_much(token.place, "the number of tokens", MAX_TOKENS);
            }
            if token.kind == TokenKind::End {
                token.place = self.tokens.list.last().map_or(token.place, |last| last.place);
                self.tokens.list.push(token);
                return Ok(());
            }
            self.tokens.list.push(token);
        }
    }

    /// The byte so far ahead, or zero past the end.
    fn byte(&self, ahead: usize) -> u8 {
        self.text.get(self.at + ahead).copied().unwrap_or(0)
    }

    fn at_line_end(&self) -> bool {
        self.at >= self.text.len() || matches!(self.byte(0), b'\n' | b'\r')
    }

    fn place(&self) -> Place {
        let column = u16::try_from(self.at - self.line_start + 1).unwrap_or(0);
        Place { line: self.line, column, file: self.file }
    }

    fn skip_line(&mut self) {
        while !self.at_line_end() {
            self.at += 1;
        }
    }

    fn skip_line_end(&mut self) {
        self.at += if (self.byte(0), self.byte(1)) == (b'\r', b'\n') { 2 } else { 1 };
        self.line_start = self.at;
        self.line = self.line.wrapping_add(1);
    }

    /// Skips blanks and comments, and tells whether a line has ended.
    fn skip_space(&mut self, across_lines: bool) -> Parsed<bool> {
        let mut crossed = false;
        loop {
            match (self.byte(0), self.byte(1)) {
                (b' ' | b'\t' | 0x0b | 0x0c, _) => self.at += 1,
                (b'\n' | b'\r', _) if across_lines => {
                    self.skip_line_end();
                    crossed = true;
                }
                (b'/', b'/') => self.skip_line_comment()?,
                (b'/', b'*') => self.skip_block_comment()?,
                _ => return Ok(crossed),
            }
        }
    }

    fn skip_line_comment(&mut self) -> Parsed {
        self.skip_line();
        if self.text[..self.at].trim_ascii_end().ends_with(b"\\") {
            return unsupported(self.place(), "a line splice in preprocessed text");
        }
        Ok(())
    }

    fn skip_block_comment(&mut self) -> Parsed {
        let place = self.place();
        self.at += 2;
        while (self.byte(0), self.byte(1)) != (b'*', b'/') {
            match self.text.get(self.at) {
                None => return ill_formed(place, "the comment does not end"),
                Some(b'\n' | b'\r') => self.skip_line_end(),
                Some(_) => self.at += 1,
            }
        }
        self.at += 2;
        Ok(())
    }

    fn token(&mut self) -> Parsed<Token<'a>> {
        let place = self.place();
        let (kind, text) = match (self.byte(0), self.byte(1)) {
            _ if self.at >= self.text.len() => (TokenKind::End, ""),
            (b'0'..=b'9', _) | (b'.', b'0'..=b'9') => (TokenKind::Number, self.number(place)?),
            (b'"' | b'\'', _) => (self.quoted(place)?, ""),
            (b'\\', b'u' | b'U') => {
                return unsupported(place, "a name with a character outside ASCII");
            }
            (byte, _) if is_word_byte(byte) => self.word(place)?,
            (byte, _) => {
                let Some((length, text)) = words::punctuator(&self.text[self.at..]) else {
                    return ill_formed(place, format!("stray `{}`", byte.escape_ascii()));
                };
                self.at += length;
                (TokenKind::Punctuator, text)
            }
        };
        Ok(Token { kind, text, place, in_system_header: self.in_system_header })
    }

    fn text_from(&self, start: usize, place: Place) -> Parsed<&'a str> {
        match str::from_utf8(&self.text[start..self.at]) {
            Ok(text) if text.is_ascii() => Ok(text),
            Ok(text) if text.chars().all(|c| c.is_ascii() || c.is_alphanumeric()) => {
                unsupported(place, "a name with a character outside ASCII")
            }
            _ => ill_formed(place, "a stray character outside ASCII"),
        }
    }

    /// A preprocessing number (C11 6.4.8).
    fn number(&mut self, place: Place) -> Parsed<&'a str> {
        let start = self.at;
        loop {
            self.at += match (self.byte(0), self.byte(1)) {
                (b'e' | b'E' | b'p' | b'P', b'+' | b'-') => 2,
                (byte, _) if is_word_byte(byte) || byte == b'.' => 1,
                (b'\'', next) if next.is_ascii_alphanumeric() => 1,
                _ => return self.text_from(start, place),
            };
        }
    }

    fn word(&mut self, place: Place) -> Parsed<(TokenKind, &'a str)> {
        let start = self.at;
        while is_word_byte(self.byte(0)) {
            self.at += 1;
        }
        let word = self.text_from(start, place)?;
        Ok(match (word, self.byte(0)) {
            ("L" | "u" | "U" | "u8", b'"' | b'\'') => (self.quoted(place)?, word),
            _ => words::keyword(word).map_or((TokenKind::Name, word), |k| (TokenKind::Keyword, k)),
        })
    }

    fn quoted(&mut self, place: Place) -> Parsed<TokenKind> {
        let (quote, start) = (self.byte(0), self.at + 1);
        self.at = start;
        let mut escaped = false;
        while escaped || self.byte(0) != quote {
            if self.at_line_end() {
                return ill_formed(place, format!("the closing `{}` is missing", quote as char));
            }
            escaped = !escaped && self.byte(0) == b'\\';
            self.at += 1;
        }
        let index = self.tokens.quoted.len() as u32;
        self.tokens.quoted.push(&self.text[start..self.at]);
        self.at += 1;
        Ok(if quote == b'"' { TokenKind::String(index) } else { TokenKind::Char(index) })
    }
}
