//! What a memory counts and names, beside its contents.

use std::collections::BTreeSet;

use super::Lab;
use crate::model::separation::Separation;
use crate::model::{Address, Cause, Event, Exercised, Rule, Rules, Severity, Value};
use crate::types::{Field, RecordKind, Type};

/// The events that `action` adds, and whether it changes the variant of a union.
fn noted<T>(lab: &mut Lab, action: impl FnOnce(&mut Lab) -> T) -> (Vec<Event>, bool) {
    lab.memory.exercised = Exercised::default();
    let before = lab.memory.reshapes;
    action(lab);
    (lab.memory.exercised().iter().map(|(event, _)| event).collect(), lab.memory.reshapes > before)
}

fn read(lab: &mut Lab, address: &Address) -> (Vec<Event>, bool) {
    noted(lab, |lab| lab.load(address).unwrap())
}

fn store(lab: &mut Lab, address: &Address) -> (Vec<Event>, bool) {
    noted(lab, |lab| lab.store(address, 1).unwrap())
}

#[test]
fn accesses_to_unions_are_noted() {
    use Event::*;
    for rules in [Rules::C11, Rules::Ch2o] {
        let lab = &mut Lab::new(rules);
        let either = lab.union(&[Type::INT, Type::SHORT]);
        let two = lab.array(either, 2);
        let ty = lab.structure(&[two, Type::INT]);
        let s = lab.declare(ty);
        let (u, plain) = (lab.at(&s, &[0, 1]), lab.at(&s, &[1]));
        let [int, short] = [0, 1].map(|field| lab.at(&u, &[field]));
        assert_eq!(read(lab, &int.clone().freeze()), (vec![MemberPointer], true));
        store(lab, &int);
        assert_eq!(
            [store(lab, &int), read(lab, &int), store(lab, &plain)],
            [(); 3].map(|()| (vec![], false))
        );
        assert_eq!(store(lab, &short), (vec![MemberSwitch], true));
        let pun = if rules == Rules::C11 {
            (vec![UnionPun], false)
        } else {
            (vec![UnionPun, MemberSwitch], true)
        };
        assert_eq!(read(lab, &int), pun);
        assert_eq!(noted(lab, |lab| lab.assign(&u, &u)), (vec![AggregateCopy], true));
        let byte = lab.byte(&s, 4);
        assert_eq!(
            [store(lab, &byte), store(lab, &byte)],
            [true, false].map(|first| (vec![ByteAccess], first))
        );
    }
}

#[test]
fn accesses_to_allocations_are_noted() {
    use Event::*;
    let lab = &mut Lab::new(Rules::C11);
    let either = lab.union(&[Type::INT, Type::UINT]);
    assert_eq!(
        noted(lab, |lab| (lab.malloc(either, 4), lab.declare(either))),
        (vec![Allocation], false)
    );
    let p = lab.malloc(either, 8);
    let [first, second] = [0, 1].map(|field| lab.at(&p, &[field]));
    assert_eq!([read(lab, &first), read(lab, &first)], [(vec![], true), (vec![], false)]);
    assert_eq!(store(lab, &second), (vec![MemberSwitch], true));
    assert_eq!(read(lab, &first), (vec![UnionPun], false));
    let (long, byte) = (lab.cast(&p, Type::LONG).unwrap(), lab.byte(&p, 0));
    assert_eq!([store(lab, &long).0, store(lab, &long).0], [vec![Retype], vec![]]);
    assert_eq!(store(lab, &byte), (vec![ByteAccess], false));
    assert_eq!(noted(lab, |lab| lab.memcpy(&p, &p, 4)).0, [BulkCopy]);
    assert_eq!(noted(lab, |lab| lab.memory.fill(&lab.env, &byte, 0, 4)).0, [BulkCopy]);
}

#[test]
fn a_store_that_spoils_allocated_padding_reaches_beyond_its_bytes() {
    let lab = &mut Lab::new(Rules::C11);
    let ty = lab.structure(&[Type::CHAR, Type::INT]);
    let p = lab.malloc(ty, 8);
    let member = lab.at(&p, &[1]);
    lab.poke(&p, &[1, 2]);
    assert_eq!([store(lab, &member).1, store(lab, &member).1], [true, false]);
}

#[test]
fn other_accesses_are_noted() {
    let lab = &mut Lab::new(Rules::C11);
    let ty = lab.record(RecordKind::Struct, vec![Field::bits(Some("b"), Type::UCHAR, 4)]);
    let (s, p, c) = (lab.declare(ty), lab.declare(Type::VOID_POINTER), lab.declare(Type::CHAR));
    assert_eq!(store(lab, &lab.via(&s, &[0])).0, [Event::BitField]);
    assert_eq!(read(lab, &lab.byte(&s, 0)).0, [Event::ByteAccess]);
    assert_eq!(store(lab, &lab.byte(&c, 0)).0, []);
    lab.point(&p, &lab.cast(&s, Type::VOID).unwrap());
    assert_eq!(read(lab, &lab.byte(&p, 1)).0, [Event::ByteAccess, Event::PointerBytes]);
    let mut twice = lab.memory.exercised();
    twice += twice;
    assert_eq!([Event::ByteAccess, Event::Retype].map(|event| twice.count(event)), [2, 0]);
}

#[test]
fn a_recycled_identifier_serves_again() {
    let mut lab = Lab::new(Rules::C11);
    let [kept, freed, recycled] = [(); 3].map(|()| lab.declare(Type::INT));
    let mut other = lab.clone();
    lab.memory.free(&lab.env, freed.object());
    lab.memory.recycle(&lab.env, recycled.object());
    assert_eq!(lab.memory.bytes_alive(), 4);
    assert!(!lab.memory.same_live_objects(&other.memory));
    other.memory.free(&other.env, freed.object());
    let extra = other.declare(Type::LONG);
    other.memory.free(&other.env, extra.object());
    assert_eq!(lab.declare(Type::INT).object(), recycled.object());
    assert!(lab.memory.same_live_objects(&other.memory) && lab.memory != other.memory);
    lab.set(&kept, &[], 1);
    assert!(!lab.memory.same_live_objects(&other.memory));
    lab.memory.reset(&lab.env, kept.object());
    assert!(lab.memory.same_live_objects(&other.memory));
}

#[test]
fn rules_and_events_have_names_of_their_own() {
    let names = Rule::ALL.iter().map(|r| r.name()).chain(Event::ALL.iter().map(|e| e.name()));
    assert_eq!(names.collect::<BTreeSet<_>>().len(), Rule::ALL.len() + Event::ALL.len());
    assert!(Event::ALL.iter().all(|event| event.reason().contains("(C11 ")));
    let rule = Rule::OutOfBounds;
    assert_eq!(
        (rule.name(), rule.clause(), rule.severity()),
        ("out-of-bounds", Some("6.5.6p8"), Severity::Undefined)
    );
    assert_eq!(
        (rule.to_string(), Rule::StepLimit.clause()),
        ("pointer arithmetic leaves its array".into(), None)
    );
    for (rules, name) in [(Rules::C11, "c11"), (Rules::Ch2o, "ch2o")] {
        assert_eq!((rules.to_string(), name.parse()), (name.into(), Ok(rules)));
    }
    assert!("c99".parse::<Rules>().is_err());
}

#[test]
fn reading_a_whole_inner_union_is_no_pun() {
    let lab = &mut Lab::new(Rules::C11);
    let inner = lab.union(&[Type::INT]);
    let outer = lab.union(&[Type::LONG, inner]);
    let (u, unset) = (lab.declare(outer), lab.declare(inner));
    let member = lab.at(&u, &[1]);
    lab.assign(&member, &unset);
    assert_eq!(read(lab, &member).0, [Event::AggregateCopy]);
    lab.set(&member, &[0], 1);
    assert_eq!(read(lab, &member).0, [Event::AggregateCopy]);
}

#[test]
fn allocated_padding_that_was_never_set_is_spoiled_without_a_loss() {
    let lab = &mut Lab::new(Rules::C11);
    let ty = lab.structure(&[Type::CHAR, Type::INT]);
    let p = lab.malloc(ty, 8);
    assert!(!store(lab, &lab.at(&p, &[1])).1);
    let padding = lab.load(&lab.byte(&p, 1));
    assert!(matches!(padding, Ok(Value::Indeterminate(_, Cause::Padding))), "{padding:?}");
}

#[test]
fn a_declaration_is_no_allocation() {
    assert_eq!(noted(&mut Lab::new(Rules::C11), |lab| lab.declare(Type::INT)).0, []);
}

#[test]
fn an_identifier_that_is_bound_again_is_no_longer_spare() {
    let mut lab = Lab::new(Rules::C11);
    let [spare, bound] = [(); 2].map(|()| lab.declare(Type::INT));
    for it in [&spare, &bound] {
        lab.memory.recycle(&lab.env, it.object());
    }
    lab.memory.set_object(&lab.env, bound.object(), bound.object_type(), None);
    assert_eq!(lab.declare(Type::INT).object(), spare.object());
}

#[test]
fn a_tree_is_unshared_until_it_is_halved() {
    let lab = &mut Lab::new(Rules::Ch2o);
    let x = lab.declare(Type::INT);
    assert_eq!([lab.tree(&x).unshared(), lab.tree(&x).half().unshared()], [true, false]);
}
