//! Compares the layout that a compiler gives to records with the model's.

use std::fmt::Write;

use super::{Config, Error, probe};
use crate::generate::Feature;
use crate::program::print::{Style, print};
use crate::program::{Global, Program, Storage, tree};
use crate::types::{
    Endian, Env, Field, Kind, Length, Packing, RecordKind, Target, Type, TypeError,
};

/// Larger records are not checked, because the check defines an object of each.
const MAX_CHECKED: u64 = 1 << 20;

/// How the compiler lays out a record of `program` otherwise than the model, if it does.
pub(super) fn difference(config: &Config, program: &Program) -> Result<Option<String>, Error> {
    let mut records = records_of(program);
    // With every feature's probe passed, only the rare layouts are still in doubt.
    if config.compiler.lacks.is_empty() {
        records.retain(|&ty| is_rare(&program.env, ty));
    }
    if records.is_empty() {
        return Ok(None);
    }
    let checks = checks(program, &records, "layout_");
    let answer =
        probe::ask(config, &[probe::Part { text: checks, calls: vec!["layout_check".into()] }])?;
    Ok(answer.complaint)
}

/// Whether compilers for one target are known to disagree on such a record.
fn is_rare(env: &Env, ty: Type) -> bool {
    let Some(body) = env.body(ty) else { return false };
    let unusual = |packing: Packing| packing != Packing::default();
    let is_extended = |ty| {
        env.traits(ty) != Default::default()
            || matches!(env.kind(ty), Kind::ExtInt(_) | Kind::ExtFloat(_) | Kind::Vector(..))
    };
    env.any_part(ty, &is_extended)
        || body.fields.iter().any(|field| {
            unusual(field.packing) && (unusual(body.packing) || field.width.is_some())
                || field.width.is_some() && (unusual(body.packing) || field.name.is_none())
        })
}

/// The complete records that the program's variables and expressions involve.
fn records_of(program: &Program) -> Vec<Type> {
    let env = &program.env;
    let wanted = |ty: &Type| env.body(*ty).is_some() && env.size_of(*ty) <= MAX_CHECKED;
    tree::types(program).into_iter().filter(wanted).collect()
}

/// C text that defines `records`, and a function `{prefix}check` that checks their layout.
fn checks(program: &Program, records: &[Type], prefix: &str) -> String {
    let env = &program.env;
    let mut objects =
        Program { env: env.clone(), va_list: program.va_list, ..Program::new(*env.target()) };
    let mut body = String::new();
    for (index, &ty) in records.iter().enumerate() {
        let var = objects.add_var(&format!("v{index}"), ty, Storage::Plain);
        objects.globals.push(Global { var, init: None });
        let object = format!("{prefix}v{index}");
        let (size, align) = (env.size_of(ty), env.align_of(ty));
        let mut tests =
            vec![format!("sizeof {object} == {size}"), format!("ALIGN({object}) == {align}")];
        tests.extend(env.fields(ty).iter().filter_map(|field| field_test(env, &object, field)));
        let _ = writeln!(body, "  CHECK({}, \"{}\");", tests.join(" && "), describe(env, ty));
    }
    let declarations = print(&objects, Style { prefix, ..Style::default() });
    format!("{declarations}static void {prefix}check(void) {{\n{body}}}\n")
}

/// A C expression that is true if the member is where the model has it.
fn field_test(env: &Env, object: &str, field: &Field) -> Option<String> {
    let member = format!("{object}.{}", field.name.as_ref()?);
    let Some(width) = field.width else {
        return Some(format!("(char *)&{member} - (char *)&{object} == {}", field.offset()));
    };
    let big = env.target().endian == Endian::Big;
    let with_only = |bit: u64| {
        let mask = if big { 0x80 >> (bit % 8) } else { 1 << (bit % 8) };
        format!("only(&{object}, sizeof {object}, {}, {mask})", bit / 8)
    };
    let (first, last) = (field.bit_offset, field.bit_offset + u64::from(width) - 1);
    let (lowest, highest) = if big { (last, first) } else { (first, last) };
    let signed = matches!(env.kind(field.ty), Kind::Int(int) if env.target().is_signed(int));
    let sign = if signed { '<' } else { '>' };
    Some(format!(
        "({}, {member} & 1) && ({}, {member} {sign} 0)",
        with_only(lowest),
        with_only(highest)
    ))
}

/// The complaint about a record, which names it as in `packed struct { char; int : 3; }`.
fn describe(env: &Env, ty: Type) -> String {
    let Some((record, body)) = env.as_record(ty).zip(env.body(ty)) else { return env.spell(ty) };
    let member = |field: &Field| match field.width {
        Some(width) => format!("{} : {width}; ", env.spell(field.ty)),
        None => format!("{}; ", env.spell(field.ty)),
    };
    let members: String = body.fields.iter().take(8).map(member).collect();
    let packed = if body.packing.packed { "packed " } else { "" };
    format!("{packed}{} {{ {members}}} has another layout", record.kind.keyword())
}

/// The check of some typical records: those of a feature, or with `None` the plain ones.
pub(super) fn samples(target: Target, feature: Option<Feature>, prefix: &str) -> String {
    let mut program = Program::new(target);
    let records = sample_records(&mut program.env, feature).expect("the samples are valid types");
    checks(&program, &records, prefix)
}

fn sample_records(env: &mut Env, feature: Option<Feature>) -> Result<Vec<Type>, TypeError> {
    let member = |ty| Field::new("", ty);
    let bits = |ty, width| Field::bits(Some(""), ty, width);
    let gap = |ty, width| Field::bits(None, ty, width);
    let between_chars = |types: &[Type]| {
        types.iter().map(|&ty| vec![member(Type::CHAR), member(ty), member(Type::CHAR)]).collect()
    };
    let aligned = |align| Packing { aligned: Some(align), ..Packing::default() };
    let mut packing = Packing::default();
    let lists: Vec<Vec<Field>> = match feature {
        None => {
            let odd = env.array_of(Type::CHAR, Length::Fixed(3))?;
            between_chars(&[
                odd,
                Type::SHORT,
                Type::INT,
                Type::LONG,
                Type::LONG_LONG,
                Type::VOID_POINTER,
            ])
        }
        Some(Feature::Bool) => between_chars(&[Type::BOOL]),
        Some(Feature::Floats) => between_chars(&[Type::FLOAT, Type::DOUBLE]),
        Some(Feature::LongDouble) => between_chars(&[Type::LONG_DOUBLE]),
        Some(Feature::BitFields) => vec![
            vec![bits(Type::INT, 3), bits(Type::UINT, 9), member(Type::CHAR)],
            vec![
                member(Type::CHAR),
                bits(Type::UINT, 20),
                bits(Type::INT, 17),
                bits(Type::UINT, 32),
            ],
        ],
        Some(Feature::UnnamedBitFields) => vec![
            vec![member(Type::CHAR), gap(Type::INT, 5), member(Type::CHAR)],
            vec![member(Type::CHAR), gap(Type::INT, 0), member(Type::CHAR)],
            vec![bits(Type::UINT, 3), gap(Type::UINT, 4), bits(Type::INT, 2), gap(Type::UINT, 0)],
        ],
        Some(Feature::MixedBitFields) => vec![
            vec![
                bits(Type::UCHAR, 5),
                bits(Type::SCHAR, 5),
                bits(Type::SHORT, 9),
                bits(Type::INT, 7),
            ],
            vec![bits(Type::INT, 7), bits(Type::LONG_LONG, 40), bits(Type::ULONG_LONG, 30)],
        ],
        Some(Feature::Packed) => {
            packing.packed = true;
            between_chars(&[Type::SHORT, Type::LONG_LONG, Type::VOID_POINTER])
        }
        Some(Feature::Aligned) => {
            packing = aligned(16);
            let raised = |align| Field { packing: aligned(align), ..member(Type::SHORT) };
            vec![vec![member(Type::CHAR), raised(8)], vec![member(Type::CHAR), raised(32)]]
        }
        Some(Feature::FlexibleArrays) => {
            vec![vec![member(Type::CHAR), member(env.array_of(Type::INT, Length::Unknown)?)]]
        }
        Some(_) => Vec::new(),
    };
    let mut records = Vec::new();
    for mut fields in lists {
        for (index, field) in fields.iter_mut().enumerate() {
            field.name = field.name.as_ref().map(|_| format!("m{index}").into());
        }
        let flexible = feature == Some(Feature::FlexibleArrays);
        for kind in
            [RecordKind::Struct, RecordKind::Union].into_iter().take(2 - usize::from(flexible))
        {
            let ty = env.declare_record(kind, "sample");
            env.define_record(ty, fields.clone(), packing)?;
            records.push(ty);
        }
    }
    Ok(records)
}
