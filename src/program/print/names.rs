//! Gives every record, variable and function a name that clashes with no other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::uses::{Entity, Uses};
use crate::program::{FunctionId, Program, Storage, VarId};
use crate::types::{Name, Names, RecordId, Type};

pub(super) struct Naming {
    specifiers: FxHashMap<RecordId, String>,
    typedefs: FxHashMap<Type, Name>,
    vars: Vec<Name>,
    functions: Vec<Name>,
}

/// Whether C23 makes the name a keyword, or GNU C a macro.
fn is_taken_by_dialects(name: &str) -> bool {
    crate::program::C23_KEYWORDS.contains(&name) || matches!(name, "i386" | "linux" | "unix")
}

/// A name that every compiler takes for one, whichever dialect is its default.
pub(super) fn portable(name: &str) -> std::borrow::Cow<'_, str> {
    if is_taken_by_dialects(name) { format!("{name}_0_").into() } else { name.into() }
}

/// Takes `wanted`, or else the first free name made from it.
fn claim(taken: &mut FxHashSet<Name>, wanted: Name) -> Name {
    let wanted = if is_taken_by_dialects(&wanted) { portable(&wanted).into() } else { wanted };
    let mut name = wanted.clone();
    while !taken.insert(name.clone()) {
        let stem = if name == wanted { &wanted } else { &name };
        name = format!("{stem}_{}", taken.len()).into();
    }
    name
}

impl Naming {
    pub fn new(program: &Program, uses: &Uses, prefix: &str) -> Naming {
        let prefixed = |name: &Name| Name::from([prefix, name].concat());
        let mut tags = FxHashSet::default();
        let specifier = |&id: &RecordId| {
            let record = program.env.record(id);
            (id, format!("{} {}", record.kind.keyword(), claim(&mut tags, prefixed(&record.tag))))
        };
        let mut naming = Naming {
            specifiers: uses.records.iter().map(specifier).collect(),
            typedefs: FxHashMap::default(),
            vars: program.vars.iter().map(|var| var.name.clone()).collect(),
            functions: program.functions.iter().map(|function| function.name.clone()).collect(),
        };
        let outside = program.functions.iter().zip(0..).filter(|(function, index)| {
            function.body.is_none() && uses.used.contains(&Entity::Function(FunctionId(*index)))
        });
        let mut taken: FxHashSet<Name> =
            outside.map(|(function, _)| function.name.clone()).collect();
        for (function, name) in program.functions.iter().zip(&mut naming.functions) {
            if function.body.is_some() {
                *name = claim(&mut taken, prefixed(name));
            }
        }
        for global in program.globals.iter().filter(|g| program[g.var].storage != Storage::Extern) {
            let name = &mut naming.vars[global.var.0 as usize];
            *name = claim(&mut taken, prefixed(name));
        }
        let mut typedefs: Vec<Name> = Vec::new();
        for (ty, first) in uses.typedefs.iter().copied() {
            let name = naming.typedefs.get(&first).cloned().unwrap_or_else(|| {
                let stem = typedef_stem(&program.env, ty);
                typedefs.push(claim(&mut taken, prefixed(&stem.into())));
                typedefs[typedefs.len() - 1].clone()
            });
            naming.typedefs.insert(ty, name);
        }
        let globals: FxHashSet<VarId> = program.globals.iter().map(|global| global.var).collect();
        for (locals, mentions) in &uses.scopes {
            let outer = mentions.iter().filter_map(|entity| match *entity {
                Entity::Var(var) if globals.contains(&var) => Some(&naming.vars[var.0 as usize]),
                Entity::Var(_) => None,
                Entity::Function(function) => Some(&naming.functions[function.0 as usize]),
            });
            let mut taken: FxHashSet<Name> = outer.chain(&typedefs).cloned().collect();
            for &local in locals {
                naming.vars[local.0 as usize] = claim(&mut taken, program[local].name.clone());
            }
        }
        naming
    }

    /// Such as `struct s`. The only record that is mentioned and not listed is `va_list`.
    pub fn specifier(&self, id: RecordId) -> &str {
        self.specifiers.get(&id).map_or("__builtin_va_list", String::as_str)
    }

    pub fn var(&self, id: VarId) -> &str {
        &self.vars[id.0 as usize]
    }

    pub fn function(&self, id: FunctionId) -> &str {
        &self.functions[id.0 as usize]
    }
}

impl Names for Naming {
    fn typedef(&self, ty: Type) -> Option<&str> {
        self.typedefs.get(&ty).map(|name| &**name)
    }

    fn record(&self, id: RecordId) -> String {
        self.specifier(id).into()
    }

    fn length(&self, var: u32) -> String {
        self.var(VarId(var)).into()
    }
}

/// Such as `v4_int` or `any_unsigned`.
fn typedef_stem(env: &crate::types::Env, ty: Type) -> String {
    let lane = env.spell(env.core(env.lane(ty))).replace("unsigned ", "u").replace("signed ", "s");
    let lane: String = lane.chars().filter(char::is_ascii_alphanumeric).collect();
    match env.lanes(ty) {
        Some((_, count)) => format!("v{count}_{lane}"),
        None if env.traits(ty).may_alias => format!("any_{lane}"),
        None => format!("aligned_{lane}"),
    }
}
