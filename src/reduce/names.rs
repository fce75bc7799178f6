//! Gives a reduced program short names.

use crate::program::{NodeMut, Program, Stmt, StmtKind, Storage, tree};
use crate::types::{Kind, Name};

/// The letters in turn, and then again with a number.
fn series(letters: &'static str) -> impl FnMut() -> Name {
    let mut count = 0;
    move || {
        let (round, letter) = (count / letters.len(), count % letters.len());
        count += 1;
        let number = if round == 0 { String::new() } else { (round + 1).to_string() };
        format!("{}{number}", &letters[letter..=letter]).into()
    }
}

pub(super) fn shorten(program: &mut Program) {
    let (mut structs, mut unions) = (series("STR"), series("UVW"));
    for ty in tree::types(program) {
        let Kind::Record(id) = program.env.kind(ty) else { continue };
        let tag = if program.env.is_union(ty) { unions() } else { structs() };
        program.env.retag(id, tag);
        let mut members = series("xyzw");
        program.env.redraft(ty, |body| {
            body.fields.iter_mut().flat_map(|field| &mut field.name).for_each(|it| *it = members());
        });
    }
    let (mut objects, mut pointers) = (series("abcdeklmnuv"), series("pqrst"));
    for var in tree::variables(program) {
        if program[var].storage != Storage::Extern {
            let is_pointer = program.env.pointee(program[var].ty).is_some();
            program[var].name = if is_pointer { pointers() } else { objects() };
        }
    }
    let mut functions = series("fgh");
    for function in &mut program.functions {
        let Some(body) = &mut function.body else { continue };
        shorten_labels(body);
        if &*function.name != "main" {
            function.name = functions();
        }
    }
}

fn shorten_labels(body: &mut [Stmt]) {
    let mut labels: Vec<Name> = Vec::new();
    let mut rename = |node: &mut NodeMut| {
        if let NodeMut::Stmt(Stmt { kind: StmtKind::Label(name) | StmtKind::Goto(name), .. }) = node
        {
            if !labels.contains(name) {
                labels.push(name.clone());
            }
            *name = format!("L{}", labels.iter().take_while(|it| *it != name).count()).into();
        }
    };
    body.iter_mut().for_each(|stmt| NodeMut::Stmt(stmt).walk(&mut rename));
}
