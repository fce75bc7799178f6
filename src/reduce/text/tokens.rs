//! C text as tokens and brackets, which is all that any file is sure to have.

use std::ops::Range;

use crate::reduce::size::{is_word, token_length};

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "alignas", "alignof", "asm", "auto", "bool", "break", "case", "char", "const", "constexpr",
    "continue", "default", "defined", "do", "double", "else", "enum", "extern", "false", "float", "for",
    "goto", "if", "inline", "int", "long", "nullptr", "register", "restrict", "return", "short",
    "signed", "sizeof", "static", "static_assert", "struct", "switch", "true", "typedef", "typeof",
    "union", "unsigned", "void", "volatile", "while", "_Alignas", "_Alignof", "_Atomic", "_BitInt",
    "_Bool", "_Complex", "_Generic", "_Noreturn", "_Static_assert", "_Thread_local", "__asm",
    "__asm__", "__attribute", "__attribute__", "__const", "__extension__", "__inline", "__inline__",
    "__int128", "__restrict", "__restrict__", "__signed__", "__thread", "__typeof", "__typeof__",
    "__volatile__",
];

/// A word, number, operator or literal; or a whole comment or directive.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    /// The white space before it.
    pub space: &'a str,
    pub text: &'a str,
}

impl Token<'_> {
    pub fn is_name(self) -> bool {
        self.text.bytes().all(is_word) && !self.is_number() && !KEYWORDS.contains(&self.text)
    }

    pub fn is_number(self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_digit())
    }

    pub fn is_directive(self) -> bool {
        self.text.starts_with('#')
    }

    /// Whether it is a comment, or says which line of which file follows.
    pub fn is_remark(self) -> bool {
        let after_hash = self.text.strip_prefix('#').map(str::trim_start);
        let marks_line = |rest: &str| {
            rest.starts_with(|it: char| it.is_ascii_digit()) || rest.starts_with("line ")
        };
        self.text.starts_with("//")
            || self.text.starts_with("/*")
            || after_hash.is_some_and(marks_line)
    }

    fn ends_line(self) -> bool {
        self.is_directive() || self.text.starts_with("//")
    }
}

/// The length of the directive with which `text` begins.
fn directive_length(text: &[u8]) -> usize {
    let mut end = 0;
    loop {
        end += match &text[end..] {
            [] | [b'\n', ..] => return end,
            [b'\\', b'\n', ..] => 2,
            [b'\\', b'\r', b'\n', ..] => 3,
            rest @ [b'/', b'*', ..] => token_length(rest),
            _ => 1,
        };
    }
}

pub(super) struct Tokens<'a> {
    pub list: Vec<Token<'a>>,
    /// For an opening bracket, the position after its partner; for any other token, after itself.
    ends: Vec<usize>,
}

impl<'a> Tokens<'a> {
    pub fn of(mut rest: &'a str) -> Tokens<'a> {
        let (mut list, mut ends, mut open) = (Vec::new(), Vec::new(), Vec::<(usize, &str)>::new());
        loop {
            let (space, start) = rest.split_at(rest.len() - rest.trim_ascii_start().len());
            let length = match start.as_bytes() {
                [] => return Tokens { list, ends },
                bytes @ [b'#', ..] => directive_length(bytes),
                bytes => token_length(bytes),
            };
            let length = (length..).find(|end| start.is_char_boundary(*end)).unwrap_or(length);
            let text;
            (text, rest) = start.split_at(length);
            list.push(Token { space, text });
            ends.push(list.len());
            match text {
                "(" => open.push((list.len() - 1, ")")),
                "[" => open.push((list.len() - 1, "]")),
                "{" => open.push((list.len() - 1, "}")),
                _ => {
                    if let Some((first, _)) = open.pop_if(|(_, closer)| *closer == text) {
                        ends[first] = list.len();
                    }
                }
            }
        }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.list.len()
    }

    /// The token's text; empty if there is none at this position.
    pub fn at(&self, position: usize) -> &'a str {
        self.list.get(position).map_or("", |token| token.text)
    }

    /// The text of the token before.
    pub fn before(&self, position: usize) -> &'a str {
        self.at(position.wrapping_sub(1))
    }

    /// The position after a token, or after all that is in a bracket.
    pub fn after(&self, position: usize) -> usize {
        self.ends.get(position).copied().unwrap_or(position)
    }

    /// What lies between a bracket and its partner.
    pub fn inside(&self, position: usize) -> Option<Range<usize>> {
        (self.after(position) > position + 1).then(|| position + 1..self.after(position) - 1)
    }

    /// The positions in a range that no bracket within it encloses.
    pub fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let positions = std::iter::successors(Some(range.start), |at| Some(self.after(*at)));
        positions.take_while(move |at| *at < range.end)
    }

    /// The declarations or statements in a range.
    pub fn items(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (mut items, mut start, mut is_value, mut previous) =
            (Vec::new(), range.start, false, range.start);
        for at in self.outermost(range.clone()) {
            let is_last = match self.at(at) {
                ";" => true,
                "{" if is_value => false,
                "{" if self.before(at) == ")" => !self.before(previous).starts_with("__attribute"),
                "{" => at == start || ["else", ":"].contains(&self.before(at)),
                _ => at == start && (self.list[at].is_directive() || self.list[at].is_remark()),
            };
            is_value |= ["=", "return"].contains(&self.at(at));
            previous = at;
            if is_last && self.at(self.after(at)) != "else" {
                items.push(std::mem::replace(&mut start, self.after(at))..self.after(at));
            }
            is_value &= !is_last;
        }
        items.extend(Some(start..range.end).filter(|rest| !rest.is_empty()));
        items
    }

    /// The parts of a range between its commas, each with one of those.
    pub fn between_commas(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let commas: Vec<usize> =
            self.outermost(range.clone()).filter(|at| self.at(*at) == ",").collect();
        let first = range.start..commas.first().map_or(range.end, |comma| comma + 1);
        let ends = commas.iter().skip(1).copied().chain([range.end]);
        let others = commas.iter().zip(ends).map(|(comma, end)| *comma..end);
        others.chain(Some(first).filter(|first| !first.is_empty())).collect()
    }

    /// The text with each token as `new` spells it, which may be not at all.
    pub fn spell<'s>(&self, new: impl Fn(usize) -> Option<&'s str>) -> String {
        let (mut text, mut gap, mut needs_break) = (String::new(), None, false);
        for (position, token) in self.list.iter().enumerate() {
            let spelled = new(position).unwrap_or(token.text);
            if spelled.is_empty() {
                gap = gap.or(Some(token.space));
                continue;
            }
            let space = match gap.take() {
                Some(earlier) if !token.space.contains('\n') && !";,)]".contains(spelled) => {
                    Some(earlier)
                }
                Some(_) => Some(token.space),
                None => (spelled != token.text).then_some(token.space),
            };
            let would_join = |last: char| {
                let both = format!("{last}{spelled}");
                token_length(both.as_bytes()) > last.len_utf8()
            };
            text += match space {
                _ if text.is_empty() => "",
                _ if (needs_break || token.is_directive())
                    && !space.unwrap_or(token.space).contains('\n') =>
                {
                    "\n"
                }
                Some("") if text.chars().next_back().is_some_and(would_join) => " ",
                space => space.unwrap_or(token.space),
            };
            text += spelled;
            needs_break = token.ends_line();
        }
        if !text.is_empty() {
            text.push('\n');
        }
        text
    }

    /// The text with one statement to a line, indented.
    pub fn tidy(&self) -> String {
        let (mut text, mut depth, mut parentheses, mut breaks) =
            (String::new(), 0usize, 0usize, false);
        for (position, token) in self.list.iter().enumerate() {
            depth = depth.saturating_sub(usize::from(token.text == "}"));
            let is_close = ";,)]".contains(token.text) || "([".contains(self.before(position));
            if (breaks || token.is_directive()) && position > 0 {
                text += &format!("\n{}", "  ".repeat(depth.min(20)));
            } else if !token.space.is_empty() && !is_close {
                text.push(' ');
            }
            text += token.text;
            let has_statements = |inside: Range<usize>| {
                self.outermost(inside).any(|at| ["{", ";"].contains(&self.at(at)))
            };
            let next = self.list.get(position + 1);
            depth += usize::from(token.text == "{");
            parentheses = (parentheses + usize::from(token.text == "("))
                .saturating_sub(usize::from(token.text == ")"));
            breaks = match token.text {
                ";" => parentheses == 0,
                "{" => self.inside(position).is_some_and(has_statements),
                "}" => next.is_some_and(|next| next.space.contains('\n') && next.text != ";"),
                _ => token.ends_line(),
            };
        }
        if text.is_empty() { text } else { text + "\n" }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str, split: fn(&Tokens, Range<usize>) -> Vec<Range<usize>>) -> Vec<String> {
        let tokens = Tokens::of(text);
        let spell = |part: Range<usize>| tokens.spell(|at| (!part.contains(&at)).then_some(""));
        split(&tokens, tokens.all()).into_iter().map(|part| spell(part).trim().into()).collect()
    }

    #[test]
    fn declarations_and_statements_end_where_c_ends_them() {
        let items = [
            "#define A \\\n 1",
            "struct __attribute__((packed)) { int a; } s;",
            "int f(void) { return 1; }",
            "int *p = (int[]){ 1 } + 1;",
            "if (a) b = 1; else { c; }",
            "do { x; } while (0);",
        ];
        assert_eq!(parts(&items.join("\n"), |tokens, all| tokens.items(all)), items);
        assert_eq!(
            parts("a, f(b, c), d", |tokens, all| tokens.between_commas(all)),
            [", f(b, c)", ", d", "a,"]
        );
    }

    #[test]
    fn tokens_that_come_together_stay_apart() {
        let tokens = Tokens::of("int(a)-(-b) // c\n;#if\nd");
        let without =
            |dropped: &[&str]| tokens.spell(|at| dropped.contains(&tokens.at(at)).then_some(""));
        assert_eq!(without(&["(", ")", ";", "#if"]), "int a- -b// c\nd\n");
    }

    #[test]
    fn any_text_is_spelled_as_it_was() {
        for text in ["a \"é\\", "}{ ( ] 'é /* \n", "x\r\n# 1 \"a\"\r\n\\é@"] {
            assert_eq!(Tokens::of(text).spell(|_| None).trim_end(), text.trim_end());
        }
    }
}
