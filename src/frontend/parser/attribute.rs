//! GNU attributes. Each is modelled, known to be harmless, or refused by name.

use super::Parser;
use super::promise::Promise;
use crate::frontend::error::{Parsed, ill_formed, unsupported};
use crate::frontend::lex::{Token, TokenKind, is_plain_optimisation};
use crate::program::Place;
use crate::types::{Env, Int, Kind, Name, Packing, Rank, Type};

/// Steer the optimiser without changing what a function means. The program keeps them.
const HINTS: &[&str] =
    &["always_inline", "cold", "flatten", "hot", "no_icf", "noclone", "noinline", "noipa", "used"];

/// Concern only warnings, debugging, instrumentation or linking with other units.
#[rustfmt::skip]
const HARMLESS: &[&str] = &[
    "artificial", "deprecated", "designated_init", "externally_visible", "fallthrough", "format",
    "format_arg", "leaf", "minsize", "no_instrument_function", "no_reorder", "no_sanitize",
    "no_sanitize_address", "no_sanitize_undefined", "no_stack_protector", "nocommon", "nodebug",
    "nonstring", "nothrow", "optnone", "sentinel", "unused", "visibility", "warn_unused_result",
];

/// Promise something about a function. A program may not keep it, and the C library keeps only some.
#[rustfmt::skip]
const PROMISES: &[&str] = &[
    "access", "alloc_align", "alloc_size", "assume_aligned", "const", "malloc", "nonnull", "pure",
    "returns_nonnull", "returns_twice",
];

/// The attributes and alignment specifiers of one declaration.
#[derive(Clone, Default)]
pub(super) struct Attributes<'a> {
    pub packing: Packing,
    /// The size in bytes that `mode` gives an integer type.
    pub mode: Option<u64>,
    pub hints: Vec<&'a str>,
    pub noreturn: bool,
    pub promises: Vec<Promise<'a>>,
    /// `asm("name")` follows the declarator.
    pub is_renamed: bool,
}

impl Attributes<'_> {
    pub fn align(&mut self, align: u64) {
        self.packing.aligned = self.packing.aligned.max(Some(align));
    }

    pub fn hint_names(&self) -> impl Iterator<Item = Name> {
        self.hints.iter().map(|hint| Name::from(*hint))
    }

    /// Refuses the attributes that change a layout, where they are not modelled.
    pub fn forbid_layout(&self, place: Place, site: &str) -> Parsed {
        let name = match self {
            Attributes { packing: Packing { packed: true, .. }, .. } => "packed",
            Attributes { packing: Packing { aligned: Some(_), .. }, .. } => "aligned",
            Attributes { mode: Some(_), .. } => "mode",
            _ => return Ok(()),
        };
        unsupported(place, format!("the attribute `{name}` {site}"))
    }

    /// Refuses the attributes that are modelled only on functions.
    pub fn forbid_function_only(&self, place: Place) -> Parsed {
        match self.promises.first().map(|it| it.name).or(self.noreturn.then_some("noreturn")) {
            Some(name) => unsupported(place, format!("the attribute `{name}` on a type or object")),
            None if self.is_renamed => unsupported(place, "an `asm` name on an object"),
            None => Ok(()),
        }
    }
}

/// A name without the `__` on both sides that GNU C allows.
fn undecorated(name: &str) -> &str {
    name.strip_prefix("__").and_then(|name| name.strip_suffix("__")).unwrap_or(name)
}

impl<'a> Parser<'a> {
    /// Adds any attributes that stand here.
    pub(super) fn attributes(&mut self, into: &mut Attributes<'a>) -> Parsed {
        if self.is("[") && self.ahead(1).text == "[" {
            return unsupported(self.place(), "an attribute in `[[ ]]`");
        }
        while self.eat("__attribute__") {
            self.parenthesised(|p| p.parenthesised(|p| p.separated(|p| p.attribute(into))))?;
        }
        Ok(())
    }

    /// Skips attributes in a place where none with a meaning is modelled.
    pub(super) fn harmless_attributes(&mut self) -> Parsed {
        let (place, mut attributes) = (self.place(), Attributes::default());
        self.attributes(&mut attributes)?;
        attributes.forbid_layout(place, "in this position")?;
        attributes.forbid_function_only(place)
    }

    /// How far ahead the first token after any attributes at `distance` lies.
    pub(super) fn past_attributes(&self, mut distance: usize) -> usize {
        while self.ahead(distance).text == "__attribute__" {
            distance = self.past_parentheses(distance + 1);
        }
        distance
    }

    fn past_parentheses(&self, mut distance: usize) -> usize {
        let mut depth = 0usize;
        loop {
            match self.ahead(distance) {
                Token { text: "(", .. } => depth += 1,
                Token { kind: TokenKind::End, .. } => return distance,
                _ if depth == 0 => return distance,
                Token { text: ")", .. } if depth == 1 => return distance + 1,
                Token { text: ")", .. } => depth -= 1,
                _ => {}
            }
            distance += 1;
        }
    }

    fn attribute(&mut self, into: &mut Attributes<'a>) -> Parsed {
        if !matches!(self.peek().kind, TokenKind::Name | TokenKind::Keyword) {
            return Ok(());
        }
        let token = self.next();
        let name = undecorated(token.text);
        match name {
            "aligned" => {
                let given =
                    self.is("(").then(|| self.parenthesised(Self::alignment)).transpose()?;
                into.align(given.unwrap_or(self.program.target().max_align));
                return Ok(());
            }
            "mode" => return self.parenthesised(Self::mode).map(|size| into.mode = Some(size)),
            "optimize" => return self.parenthesised(|p| p.separated(Self::optimisation)).map(drop),
            "packed" => into.packing.packed = true,
            "noreturn" => into.noreturn = true,
            _ if into.hints.contains(&name) || HARMLESS.contains(&name) => {}
            _ if HINTS.contains(&name) => into.hints.push(name),
            _ if PROMISES.contains(&name) => {
                let words = (0..self.past_parentheses(0)).map(|at| self.ahead(at).text);
                let arguments = words.filter(|word| !["(", ",", ")"].contains(word)).collect();
                into.promises.push(Promise { name, arguments });
            }
            _ => return unsupported(token.place, format!("the attribute `{name}`")),
        }
        self.at += self.past_parentheses(0);
        Ok(())
    }

    fn alignment(&mut self) -> Parsed<u64> {
        let (place, value) = (self.place(), self.integer_constant()?);
        self.valid_alignment(value, place)
    }

    pub(super) fn valid_alignment(&self, value: i128, place: Place) -> Parsed<u64> {
        match u64::try_from(value) {
            Ok(align) if align.is_power_of_two() && align <= Env::MAX_ALIGN => Ok(align),
            _ => {
                let most = Env::MAX_ALIGN;
                ill_formed(place, format!("alignment {value} is not a power of two up to {most}"))
            }
        }
    }

    fn mode(&mut self) -> Parsed<u64> {
        let name = self.name()?;
        match undecorated(name.text) {
            "QI" | "byte" => Ok(1),
            "HI" => Ok(2),
            "SI" => Ok(4),
            "DI" => Ok(8),
            "word" | "pointer" => Ok(self.program.target().pointer.size),
            mode => unsupported(name.place, format!("the attribute `mode({mode})`")),
        }
    }

    fn optimisation(&mut self) -> Parsed {
        let token = self.next();
        let option = match token.kind {
            TokenKind::String(index) => self.tokens.quoted[index as usize],
            _ => token.text.as_bytes(),
        };
        if is_plain_optimisation(option) {
            return Ok(());
        }
        unsupported(token.place, format!("the attribute `optimize(\"{}\")`", option.escape_ascii()))
    }

    /// The integer type of `size` bytes that has the sign and qualifiers of `ty`.
    pub(super) fn resized(&mut self, ty: Type, size: u64, place: Place) -> Parsed<Type> {
        let (env, target) = (&self.program.env, self.program.target());
        let signed = match env.kind(ty) {
            Kind::Int(int) if int.rank() > Rank::Bool => target.is_signed(int),
            _ => return unsupported(place, "the attribute `mode` on this type"),
        };
        let fits =
            |int: &Int| target.int_extent(*int).size == size && target.is_signed(*int) == signed;
        let Some(int) = Int::ALL[Int::SChar as usize..].iter().copied().find(fits) else {
            return unsupported(place, format!("an integer type of {size} bytes"));
        };
        let qualifiers = env.qualifiers(ty);
        Ok(self.program.env.qualify(Type::int(int), qualifiers))
    }
}
