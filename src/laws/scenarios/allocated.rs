//! Allocated storage under `c11`, which takes its types from stores and copies (C11 6.5p6).

use super::Lab;
use crate::model::{Address, ObjectType, Rule, Rules, Value};
use crate::types::{Field, Length, RecordKind, Type};

const RETYPED: Result<i128, Rule> = Err(Rule::EffectiveType);
const STALE: Result<i128, Rule> = Err(Rule::InactiveMember);

fn lab() -> Lab {
    Lab::new(Rules::C11)
}

impl Lab {
    /// `(ty *)((char *)start + offset)`.
    fn view(&self, start: &Address, offset: i128, ty: Type) -> Address {
        self.cast(&self.byte(start, offset), ty).unwrap()
    }

    /// Reads a part of that view.
    fn read_as(
        &mut self,
        start: &Address,
        (offset, ty): (i128, Type),
        path: &[usize],
    ) -> Result<i128, Rule> {
        self.clone().read(&self.via(&self.view(start, offset, ty), path))
    }
}

#[test]
fn a_read_needs_the_type_of_the_last_store() {
    let mut lab = lab();
    let p = lab.malloc(Type::LONG, 16);
    lab.set(&p, &[], 1);
    let types = [Type::ULONG, Type::CHAR, Type::LONG_LONG, Type::INT];
    assert_eq!(types.map(|ty| lab.read_as(&p, (0, ty), &[])), [Ok(1), Ok(1), RETYPED, RETYPED]);
    lab.set(&lab.view(&p, 4, Type::INT), &[], 2);
    assert_eq!((lab.read(&p), lab.read_as(&p, (4, Type::INT), &[])), (RETYPED, Ok(2)));
    lab.poke(&p, &[3, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(types.map(|ty| lab.read_as(&p, (0, ty), &[])), [RETYPED, Ok(3), RETYPED, RETYPED]);
    lab.memory.fill(&lab.env, &lab.view(&p, 0, Type::UCHAR), 0, 8).unwrap();
    assert_eq!(types.map(|ty| lab.read_as(&p, (0, ty), &[])), [Ok(0); 4]);
}

#[test]
fn a_view_is_aligned_and_covers_whole_elements() {
    let mut lab = lab();
    let (p, triple) = (lab.malloc(Type::UCHAR, 30), lab.structure(&[Type::INT; 3]));
    assert_eq!(lab.cast(&lab.byte(&p, 2), Type::INT), Err(Rule::Misaligned));
    assert_eq!(lab.view(&p, 4, Type::INT).bounds(&lab.env), 0..28);
    let second = lab.view(&p, 16, triple);
    assert_eq!((second.bounds(&lab.env), second.position()), (4..28, 16));
    assert!(second.is_disjoint(&lab.env, &lab.plus(&second, -1)));
    assert!(!second.is_disjoint(&lab.env, &lab.view(&p, 8, triple)));
}

#[test]
fn members_of_different_structs_do_not_alias() {
    let mut lab = lab();
    let [one, other] = [(); 2].map(|()| lab.structure(&[Type::INT, Type::INT]));
    let outer = lab.structure(&[one, Type::INT]);
    let (p, value) = (lab.malloc(outer, 16), lab.declare(outer));
    [&[0, 0][..], &[0, 1], &[1]]
        .into_iter()
        .zip(1..)
        .for_each(|(path, n)| lab.set(&value, path, n));
    lab.assign(&p, &value);
    assert_eq!(lab.read_as(&p, (4, Type::INT), &[]), Ok(2));
    assert_eq!(lab.read_as(&p, (0, one), &[1]), Ok(2));
    assert_eq!(lab.read_as(&p, (0, outer), &[1]), Ok(3));
    assert_eq!(lab.read_as(&p, (0, other), &[1]), RETYPED);
    assert_eq!(lab.read_as(&p, (4, one), &[0]), RETYPED);
    assert_eq!(lab.load(&lab.view(&p, 0, other)), Err(Rule::EffectiveType));
    assert_eq!(lab.load(&p), lab.load(&value));
}

#[test]
fn two_structs_of_one_type_do_not_overlap_partly() {
    let mut lab = lab();
    let array = lab.array(Type::INT, 2);
    let ty = lab.structure(&[array]);
    let p = lab.malloc(ty, 16);
    lab.set(&p, &[0, 1], 1);
    assert_eq!(
        [lab.read_as(&p, (0, ty), &[0, 1]), lab.read_as(&p, (4, ty), &[0, 0])],
        [Ok(1), RETYPED]
    );
}

#[test]
fn a_copy_carries_the_types_of_what_it_covers() {
    let mut lab = lab();
    let [one, other] = [(); 2].map(|()| lab.structure(&[Type::INT, Type::INT]));
    let pair = lab.array(one, 2);
    let outer = lab.structure(&[Type::INT, pair]);
    let declared = lab.declare(outer);
    lab.poke(&declared, &[1, 0, 0, 0].repeat(5));
    let allocated = lab.malloc(outer, 20);
    lab.assign(&allocated, &declared);
    for source in [declared, allocated] {
        let (whole, part, member) = (lab.malloc(one, 32), lab.malloc(one, 32), lab.malloc(one, 32));
        lab.memcpy(&lab.byte(&whole, 4), &source, 20);
        assert_eq!(lab.read_as(&whole, (4, outer), &[1, 1, 1]), Ok(1));
        assert_eq!(lab.read_as(&whole, (16, one), &[1]), Ok(1));
        assert_eq!(lab.read_as(&whole, (16, other), &[1]), RETYPED);
        assert_eq!(lab.read_as(&whole, (0, outer), &[1, 0, 1]), RETYPED);
        lab.memcpy(&part, &lab.via(&source, &[1, 1]), 8);
        assert_eq!([one, other].map(|ty| lab.read_as(&part, (0, ty), &[1])), [Ok(1), RETYPED]);
        lab.memcpy(&member, &lab.via(&source, &[1, 1, 1]), 4);
        assert_eq!(lab.read_as(&member, (0, other), &[0]), Ok(1));
        assert_eq!(lab.read_as(&member, (0, Type::SHORT), &[]), RETYPED);
        // Half of an `int` is only bytes.
        lab.memcpy(&member, &source, 2);
        assert_eq!(lab.read_as(&member, (0, Type::SHORT), &[]), Ok(1));
    }
}

#[test]
fn a_copy_of_a_member_does_not_carry_a_struct_of_the_same_size() {
    let mut lab = lab();
    let [one, other] = [(); 2].map(|()| lab.structure(&[Type::INT]));
    for source in [lab.declare(one), lab.malloc(one, 4)] {
        lab.set(&source, &[0], 1);
        for (path, read) in [(&[][..], RETYPED), (&[0], Ok(1))] {
            let p = lab.malloc(other, 4);
            lab.memcpy(&p, &lab.via(&source, path), 4);
            assert_eq!(lab.read_as(&p, (0, other), &[0]), read);
        }
    }
}

#[test]
fn long_copies_and_fills_go_in_the_right_direction() {
    let (mut lab, size) = (lab(), 20_000);
    let p = lab.malloc(Type::UCHAR, size);
    assert_eq!(lab.memory.fill(&lab.env, &p, 7, size + 1), Err(Rule::PastEnd));
    assert_eq!(lab.memory.fill(&lab.env, &p, 7, size - 1), Ok(()));
    lab.poke(&lab.byte(&p, 16_382), &[1, 2, 3, 4]);
    let window = |lab: &mut Lab, from: i128| {
        [0, 1, 2, 3, 4].map(|i| lab.read(&lab.byte(&p, from + i)).unwrap_or(-1))
    };
    lab.memcpy(&lab.byte(&p, 1), &p, size - 2);
    assert_eq!(
        [window(&mut lab, 16_382), window(&mut lab, 19_995)],
        [[7, 1, 2, 3, 4], [7, 7, 7, 7, -1]]
    );
    lab.memcpy(&p, &lab.byte(&p, 1), size - 1);
    assert_eq!(
        [window(&mut lab, 16_382), window(&mut lab, 19_995)],
        [[1, 2, 3, 4, 7], [7, 7, 7, -1, -1]]
    );
}

#[test]
fn a_store_to_a_member_spoils_padding() {
    let mut lab = lab();
    let bits = |name| Field::bits(name, Type::UCHAR, 8);
    let fields = vec![
        Field::new("c", Type::CHAR),
        Field::new("s", Type::SHORT),
        bits(Some("b")),
        bits(None),
    ];
    let record = lab.record(RecordKind::Struct, fields);
    let either = lab.union(&[Type::INT, Type::SHORT]);
    for (ty, after) in [
        (record, "09 09 09 09 09 09 09 ? 01 00 09 ?"),
        (either, "09 09 09 09 01 00 ? ? 09 09 09 09"),
    ] {
        let p = lab.malloc(ty, 12);
        lab.poke(&p, &[9; 12]);
        lab.set(&lab.plus(&p, 1), &[1], 1);
        assert_eq!(lab.dump(&p), after);
    }
}

#[test]
fn a_flexible_array_takes_what_was_allocated() {
    let mut lab = lab();
    let rest = lab.env.array_of(Type::SHORT, Length::Unknown).unwrap();
    let ty = lab.structure(&[Type::INT, Type::CHAR, rest]);
    let (p, declared) = (lab.malloc(ty, 13), lab.declare(ty));
    lab.set(&p, &[2, 0], 5);
    lab.set(&p, &[0], 1);
    let first = lab.at(&p, &[2, 0]);
    assert_eq!((first.bounds(&lab.env), lab.read(&first)), (6..12, Ok(5)));
    assert!(lab.memory.is_valid_address(&lab.env, &first));
    assert_eq!(lab.read(&lab.at(&declared, &[2, 0])), Err(Rule::PastEnd));
}

#[test]
fn allocated_unions_follow_the_rules_of_declared_ones() {
    let mut lab = lab();
    let shorts = lab.array(Type::SHORT, 2);
    let either = lab.union(&[Type::INT, shorts]);
    let two = lab.array(either, 2);
    let ty = lab.structure(&[Type::INT, two]);
    for s in [lab.declare(ty), lab.malloc(ty, 12)] {
        let [first, u] = [0, 1].map(|element| lab.at(&s, &[1, element]));
        lab.poke(&s, &[0; 12]);
        assert_eq!(
            [&[1, 0][..], &[0]].map(|path| lab.read(&lab.via(&first, path))),
            [Ok(0), STALE]
        );
        lab.set(&u, &[0], 0x10002);
        assert_eq!(
            [lab.read(&lab.at(&u, &[1, 1])), lab.read(&lab.via(&u, &[1, 1]))],
            [Ok(1), STALE]
        );
        assert_eq!(lab.store(&lab.via(&u, &[1, 1]), 3), Err(Rule::InactiveMember));
        // The member survives a byte store through it, and copies out and in.
        lab.poke(&lab.via(&u, &[0]), &[4, 0, 1, 0]);
        let (copy, again) = (lab.declare(ty), lab.malloc(ty, 12));
        lab.assign(&copy, &s);
        lab.assign(&again, &copy);
        for whole in [&s, &copy, &again] {
            assert_eq!(lab.read(&lab.via(whole, &[1, 1, 1, 0])), STALE);
            assert_eq!(lab.read(&lab.via(whole, &[1, 1, 0])), Ok(0x10004));
            assert!(matches!(lab.load(&lab.via(whole, &[1, 0])), Ok(Value::UnionAll(..))));
        }
        lab.poke(&lab.byte(&s, 7), &[0]);
        assert_eq!(lab.store(&lab.via(&u, &[1, 1]), 3), Err(Rule::InactiveMember));
        lab.poke(&lab.byte(&s, 11), &[0]);
        assert_eq!(lab.store(&lab.via(&u, &[1, 1]), 3), Ok(()));
        assert_eq!(lab.read(&lab.via(&u, &[0])), STALE);
    }
}

#[test]
fn a_union_aliases_its_members_and_nothing_else() {
    let mut lab = lab();
    let ints = lab.array(Type::INT, 2);
    let (with, without) = (lab.union(&[Type::LONG, ints]), lab.union(&[Type::LONG, Type::FLOAT]));
    let p = lab.malloc(Type::INT, 8);
    [0, 1].into_iter().for_each(|i| lab.set(&lab.plus(&p, i), &[], 1 - i));
    let reads = [with, without].map(|ty| lab.clone().read(&lab.at(&lab.view(&p, 0, ty), &[0])));
    assert_eq!(reads, [Ok(1), RETYPED]);
    lab.set(&lab.view(&p, 0, with), &[0], 2);
    assert_eq!([lab.read_as(&p, (0, Type::LONG), &[]), lab.read(&p)], [Ok(2), RETYPED]);
}

#[test]
fn a_bit_field_does_not_adopt_bits_of_another_type() {
    let mut lab = lab();
    let ty = lab.record(RecordKind::Struct, vec![Field::bits(Some("b"), Type::UINT, 4); 2]);
    let p = lab.malloc(ty, 4);
    let fields = |lab: &mut Lab| [0, 1].map(|field| lab.read(&lab.at(&p, &[field])));
    lab.set(&lab.view(&p, 0, Type::SHORT), &[], 0x21);
    lab.set(&p, &[0], 5);
    assert_eq!(fields(&mut lab), [Ok(5), Err(Rule::Indeterminate)]);
    lab.poke(&p, &[0x21]);
    lab.set(&p, &[0], 5);
    assert_eq!(fields(&mut lab), [Ok(5), Ok(2)]);
    let other = lab.record(RecordKind::Struct, vec![Field::bits(Some("b"), Type::UINT, 4)]);
    assert_eq!(lab.read_as(&p, (0, other), &[0]), RETYPED);
}

#[test]
fn only_the_start_of_an_unlocked_allocation_is_freeable() {
    for rules in [Rules::C11, Rules::Ch2o] {
        let mut lab = Lab::new(rules);
        let ty = lab.structure(&[Type::INT]);
        let p = if rules == Rules::C11 {
            lab.malloc(ty, 8)
        } else {
            lab.make(ObjectType::Allocated(ty, 2))
        };
        let member = if rules == Rules::C11 { Ok(()) } else { Err(Rule::InvalidFree) };
        let places = [p.clone(), lab.at(&p, &[0]), lab.plus(&p, 1)];
        assert_eq!(
            places.map(|at| lab.memory.freeable(&lab.env, &at)),
            [Ok(()), member, Err(Rule::InvalidFree)]
        );
        lab.memory.lock(&lab.env, &lab.plus(&p, 1)).unwrap();
        assert_eq!(lab.memory.freeable(&lab.env, &p), Err(Rule::Unsequenced));
        lab.memory.free(&lab.env, p.object());
        assert_eq!(lab.memory.freeable(&lab.env, &p), Err(Rule::Dangling));
    }
}

#[test]
fn a_copy_from_the_middle_carries_the_types_that_lie_there() {
    let mut lab = lab();
    let triple = lab.structure(&[Type::INT; 3]);
    let ty = lab.structure(&[Type::INT, triple, Type::INT, Type::SHORT, Type::SHORT]);
    let s = lab.declare(ty);
    lab.poke(&s, &[0; 24]);
    let [p, q] = [(); 2].map(|()| lab.malloc(triple, 12));
    lab.memcpy(&p, &lab.via(&s, &[1]), 12);
    assert_eq!(lab.read_as(&p, (0, triple), &[2]), Ok(0));
    // It begins at an `int`, and goes on beyond it.
    lab.memcpy(&q, &lab.via(&s, &[2]), 8);
    assert_eq!([Type::SHORT, Type::INT].map(|ty| lab.read_as(&q, (4, ty), &[])), [Ok(0), RETYPED]);
    lab.memcpy(&q, &s, 8);
    assert_eq!(lab.read_as(&q, (4, Type::INT), &[]), Ok(0));
}

#[test]
fn a_store_to_its_first_byte_makes_an_allocated_union_forget() {
    let mut lab = lab();
    let either = lab.union(&[Type::INT, Type::UINT]);
    let p = lab.malloc(either, 4);
    lab.set(&p, &[0], 1);
    assert_eq!(lab.store(&lab.via(&p, &[1]), 2), Err(Rule::InactiveMember));
    lab.poke(&p, &[0]);
    assert_eq!(lab.store(&lab.via(&p, &[1]), 2), Ok(()));
}

#[test]
fn a_stored_struct_gives_its_bit_fields_a_type() {
    let mut lab = lab();
    let ty = lab.record(RecordKind::Struct, vec![Field::bits(Some("b"), Type::UINT, 16)]);
    let (s, p) = (lab.declare(ty), lab.malloc(ty, 4));
    lab.set(&s, &[0], 1);
    lab.assign(&p, &s);
    assert_eq!(
        [lab.read(&lab.at(&p, &[0])), lab.read_as(&p, (0, Type::SHORT), &[])],
        [Ok(1), RETYPED]
    );
}

#[test]
fn a_pun_needs_the_same_union_in_the_same_place() {
    let mut lab = lab();
    let ints = lab.array(Type::INT, 2);
    let either = lab.union(&[ints, ints]);
    let [one, other] = [(); 2].map(|()| lab.structure(&[either]));
    let p = lab.malloc(one, 16);
    lab.set(&p, &[0, 0, 1], 1);
    let views = [(0, one, &[0, 1, 1][..]), (0, other, &[0, 1, 1]), (4, either, &[1, 0])];
    let reads = views.map(|(at, ty, path)| lab.clone().read(&lab.at(&lab.view(&p, at, ty), path)));
    assert_eq!(reads, [Ok(1), RETYPED, RETYPED]);
}

#[test]
fn a_store_affects_only_the_union_that_it_lies_in() {
    let mut lab = lab();
    let either = lab.union(&[Type::INT, Type::SHORT]);
    let wide = lab.union(&[Type::LONG]);
    let p = lab.malloc(either, 24);
    lab.set(&lab.view(&p, 16, wide), &[0], 1);
    let [first, second, third] = [0, 1, 2].map(|index| lab.plus(&p, index));
    let is_kept = |lab: &Lab, union: &Address| lab.clone().store(&lab.via(union, &[0]), 1).is_err();
    [&first, &second, &third].into_iter().for_each(|union| lab.set(union, &[1], 1));
    // Through the stored member: inside it, and then beyond it.
    let member = lab.via(&second, &[1]);
    lab.poke(&member, &[2, 2]);
    assert!(is_kept(&lab, &second));
    lab.poke(&lab.byte(&member, 2), &[2]);
    assert_eq!([&first, &second, &third].map(|union| is_kept(&lab, union)), [true, false, true]);
    let before = lab.memory.reshapes;
    lab.poke(&third, &[3]);
    assert_eq!((is_kept(&lab, &third), lab.memory.reshapes), (false, before + 1));
}
