//! Writes types as C declares them.

use super::{Env, ExtFloat, Kind, Length, Qualifiers, RecordId, Type};

/// The names that a declaration can mention.
pub(crate) trait Names {
    /// The whole specifier, such as `struct s`.
    fn record(&self, id: RecordId) -> String;
    /// The length of a variable-length array.
    fn length(&self, var: u32) -> String;
    /// The typedef name of a type that [needs one](Env::needs_typedef), if it has been given one.
    fn typedef(&self, _: Type) -> Option<&str> {
        None
    }
}

impl Names for Env {
    fn record(&self, id: RecordId) -> String {
        let record = Env::record(self, id);
        format!("{} {}", record.kind.keyword(), record.tag)
    }

    fn length(&self, _: u32) -> String {
        "*".into()
    }
}

fn keywords(qualifiers: Qualifiers) -> String {
    let Qualifiers { is_const, is_volatile, is_restrict } = qualifiers;
    let words = [(is_const, "const "), (is_volatile, "volatile "), (is_restrict, "restrict ")];
    words.iter().filter(|(present, _)| *present).map(|(_, word)| *word).collect()
}

impl Env {
    /// The type's name in C, such as `int (*)[3]`.
    pub fn spell(&self, ty: Type) -> String {
        self.declaration(ty, "", self)
    }

    /// Whether `ty` has attributes that only a typedef can be trusted to carry.
    pub(crate) fn needs_typedef(&self, ty: Type) -> bool {
        self.is_vector(ty) || self.traits(ty).may_alias || self.traits(ty).align.is_some()
    }

    /// What follows `typedef` to make `name` stand for `ty` without its qualifiers.
    pub(crate) fn typedef(&self, ty: Type, name: &str, names: &dyn Names) -> String {
        let (traits, mut attributes) = (self.traits(ty), Vec::new());
        attributes.extend(self.is_vector(ty).then(|| format!("vector_size({})", self.size_of(ty))));
        attributes.extend(traits.may_alias.then(|| "may_alias".into()));
        attributes.extend(traits.align.map(|align| format!("aligned({align})")));
        let plain = if self.is_vector(ty) { self.lane(ty) } else { self.unqualified(ty) };
        format!(
            "{} __attribute__(({}))",
            self.declaration(plain, name, names),
            attributes.join(", ")
        )
    }

    fn qualifier_words(&self, ty: Type) -> String {
        keywords(self.qualifiers(ty)) + if self.traits(ty).is_atomic { "_Atomic " } else { "" }
    }

    /// Declares `declarator`, which may be empty, to have type `ty`.
    pub(crate) fn declaration(&self, ty: Type, declarator: &str, names: &dyn Names) -> String {
        let specified = |specifier: &str| {
            let space = if declarator.is_empty() { "" } else { " " };
            [&self.qualifier_words(ty), specifier, space, declarator].concat()
        };
        if let Some(name) = names.typedef(ty) {
            return specified(name);
        }
        match self.kind(ty) {
            Kind::Void => specified("void"),
            Kind::ExtInt(int) => specified(&int.spelling()),
            Kind::ExtFloat(ExtFloat::Half) => specified("_Float16"),
            Kind::ExtFloat(ExtFloat::Quad) => specified("__float128"),
            Kind::Complex(part) => specified(&format!("_Complex {}", self.spell(part))),
            Kind::Vector(lane, _) => specified(&format!(
                "{} __attribute__((vector_size({})))",
                self.spell(lane),
                self.size_of(ty)
            )),
            Kind::Int(int) => specified(int.spelling()),
            Kind::Float(float) => specified(float.spelling()),
            Kind::Record(id) => specified(&names.record(id)),
            Kind::Pointer(to) => {
                let starred = ["*", &self.qualifier_words(ty), declarator].concat();
                match self.kind(to) {
                    Kind::Array(..) | Kind::Function(_) => {
                        self.declaration(to, &format!("({})", starred.trim_end()), names)
                    }
                    _ => self.declaration(to, starred.trim_end(), names),
                }
            }
            Kind::Array(element, length) => {
                let length = match length {
                    Length::Fixed(count) => count.to_string(),
                    Length::Unknown => String::new(),
                    Length::Variable(var) => names.length(var),
                };
                self.declaration(element, &format!("{declarator}[{length}]"), names)
            }
            Kind::Function(id) => {
                let signature = self.signature(id);
                let params = signature.params.iter().flatten();
                let list = signature.list(params.map(|ty| self.declaration(*ty, "", names)));
                self.declaration(signature.result, &format!("{declarator}({list})"), names)
            }
        }
    }
}

impl super::Signature {
    /// What stands between a function's parentheses, given its parameters' declarations.
    pub(crate) fn list(&self, params: impl Iterator<Item = String>) -> String {
        let mut list: Vec<String> = params.collect();
        if self.variadic {
            list.push("...".into());
        }
        if list.is_empty() && self.params.is_some() { "void".into() } else { list.join(", ") }
    }
}
