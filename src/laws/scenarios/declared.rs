//! What `c11` adds for declared objects: owners of bytes, casts, `const`, floats and bit-fields.

use super::{Lab, spell};
use crate::model::{Address, Cause, Pointer, Referent, Rule, Rules, Value};
use crate::types::{Field, Float, Int, Length, Packing, Qualifiers, RecordKind, Target, Type};

const STALE: Result<i128, Rule> = Err(Rule::InactiveMember);

/// `union { int i; short s[2]; } u = { 0x10002 }`.
fn int_or_shorts(lab: &mut Lab) -> Address {
    let shorts = lab.array(Type::SHORT, 2);
    let ty = lab.union(&[Type::INT, shorts]);
    let u = lab.declare(ty);
    lab.set(&u, &[0], 0x10002);
    u
}

#[test]
fn only_the_paper_lets_a_read_switch_the_member() {
    for (rules, after) in [(Rules::C11, Ok(0x10002)), (Rules::Ch2o, STALE)] {
        let mut lab = Lab::new(rules);
        let u = int_or_shorts(&mut lab);
        assert_eq!(lab.read(&lab.at(&u, &[1, 1])), Ok(1));
        assert_eq!(lab.read(&lab.via(&u, &[0])), after);
    }
}

#[test]
fn bytes_remember_the_member_that_they_were_stored_as() {
    for (rules, stale) in [(Rules::C11, STALE), (Rules::Ch2o, Ok(1))] {
        let mut lab = Lab::new(rules);
        let u = int_or_shorts(&mut lab);
        lab.poke(&u, &[7, 0]);
        assert_eq!(lab.clone().read(&lab.via(&u, &[1, 0])), Ok(7));
        assert_eq!(lab.clone().read(&lab.via(&u, &[1, 1])), stale);
        lab.set(&u, &[1, 0], 5);
        assert_eq!(lab.read(&lab.via(&u, &[1, 1])), stale);
        assert_eq!(lab.read(&lab.at(&u, &[1, 1])), Ok(1));
    }
}

#[test]
fn only_c11_lets_a_character_pointer_reach_another_member() {
    for (rules, read, stored) in
        [(Rules::C11, Ok(1), Ok(())), (Rules::Ch2o, STALE, Err(Rule::InactiveMember))]
    {
        let mut lab = Lab::new(rules);
        let ty = lab.union(&[Type::INT, Type::SCHAR]);
        let u = lab.declare(ty);
        lab.set(&u, &[0], 1);
        let character = lab.via(&u, &[1]);
        assert_eq!((lab.read(&character), lab.store(&character, 2)), (read, stored));
    }
}

#[test]
fn a_byte_store_through_the_stored_member_keeps_it() {
    let mut lab = Lab::new(Rules::C11);
    let ty = lab.union(&[Type::SHORT, Type::INT]);
    let u = lab.declare(ty);
    lab.set(&u, &[0], 1);
    let short = lab.byte(&lab.via(&u, &[0]), 0);
    lab.poke(&short, &[2, 3]);
    assert_eq!((lab.tree(&u).stored_member(), lab.dump(&u)), (Some(0), "02 03 ? ?".into()));
    lab.poke(&lab.plus(&short, 2), &[4]);
    assert_eq!((lab.tree(&u).stored_member(), lab.dump(&u)), (None, "02 03 04 ?".into()));
}

#[test]
fn the_first_read_claims_the_members_of_nested_unions() {
    let mut lab = Lab::new(Rules::C11);
    let inner = lab.union(&[Type::SHORT, Type::INT, Type::UINT]);
    let outer = lab.union(&[Type::LONG, inner]);
    let u = lab.declare(outer);
    lab.poke(&u, &[0; 8]);
    let mut other = lab.clone();
    assert_eq!(lab.read(&lab.via(&u, &[1, 1])), Ok(0));
    for path in [&[0][..], &[1, 0], &[1, 2]] {
        assert_eq!(lab.read(&lab.via(&u, path)), STALE);
        assert_eq!(lab.store(&lab.via(&u, path), 1), Err(Rule::InactiveMember));
        assert_eq!(lab.read(&lab.at(&u, path)), Ok(0));
    }
    assert_eq!(lab.store(&lab.via(&u, &[1, 1]), 1), Ok(()));
    // A pun through the outer union claims nothing inside it.
    let reads = [other.via(&u, &[0]), other.at(&u, &[1, 1]), other.via(&u, &[0])];
    assert_eq!(reads.map(|at| other.read(&at)), [Ok(0); 3]);
}

#[test]
fn a_copied_union_keeps_its_member() {
    let mut lab = Lab::new(Rules::C11);
    let u = int_or_shorts(&mut lab);
    let copy = lab.declare(u.pointee());
    lab.assign(&copy, &u);
    lab.poke(&copy, &[9]);
    assert_eq!(lab.read(&lab.via(&copy, &[1, 1])), STALE);
    assert_eq!(lab.read(&lab.via(&copy, &[0])), Ok(0x10009));
}

#[test]
fn a_bit_field_does_not_adopt_the_rest_of_its_byte() {
    let mut lab = Lab::new(Rules::C11);
    let halves = vec![Field::bits(Some("b"), Type::UINT, 4); 2];
    let halves = lab.record(RecordKind::Struct, halves);
    let ty = lab.union(&[Type::SHORT, halves]);
    let u = lab.declare(ty);
    lab.set(&u, &[0], 0x21);
    lab.set(&u, &[1, 0], 5);
    assert_eq!(lab.read(&lab.at(&u, &[1, 1])), Ok(2));
    assert_eq!(lab.read(&lab.via(&u, &[1]).member(&lab.env, 1).unwrap()), STALE);
}

#[test]
fn bit_fields_are_allocated_from_the_end_that_bytes_are() {
    for (target, bytes) in [(Target::X86_64, "e5 d5 * ?"), (Target::S390X, "b5 79 * ?")] {
        let mut lab = Lab::on(target, Rules::C11);
        let fields = [3, 12, 2].map(|width| Field::bits(Some("b"), Type::INT, width));
        let ty = lab.record(RecordKind::Struct, fields.to_vec());
        let s = lab.declare(ty);
        [5, 0xabc, 3].into_iter().zip(0..).for_each(|(n, field)| lab.set(&s, &[field], n));
        assert_eq!(lab.dump(&s), bytes);
        assert_eq!([0, 1, 2].map(|i| lab.read(&lab.at(&s, &[i]))), [Ok(-3), Ok(-0x544), Ok(-1)]);
    }
}

#[test]
fn padding_cannot_be_written() {
    let mut lab = Lab::new(Rules::C11);
    let bits = |name| Field::bits(name, Type::UCHAR, 8);
    let fields = vec![bits(None), bits(Some("b")), Field::new("i", Type::INT)];
    let record = lab.record(RecordKind::Struct, fields);
    let array = lab.array(record, 2);
    for ty in [record, array] {
        let s = lab.declare(ty);
        let (start, size) = (lab.byte(&s, 0), lab.env.size_of(ty));
        assert_eq!(lab.memory.fill(&lab.env, &lab.plus(&start, 1), 1, size - 1), Ok(()));
        assert_eq!(lab.dump(&s), vec!["? 01 ? ? 01 01 01 01"; size as usize / 8].join(" "));
        let padding = lab.load(&lab.plus(&start, 2));
        assert!(matches!(padding, Ok(Value::Indeterminate(_, Cause::Padding))), "{padding:?}");
    }
}

#[test]
fn casts_find_the_subobject_at_the_same_byte() {
    let mut lab = Lab::new(Rules::C11);
    let pair = lab.array(Type::INT, 2);
    let inner = lab.structure(&[Type::SHORT, pair]);
    let rows = lab.array(inner, 2);
    let outer = lab.structure(&[Type::LONG, rows]);
    let s = lab.declare(outer);
    let part = |path: &[usize]| Ok(lab.via(&s, path));
    assert_eq!(lab.cast(&s, Type::LONG), part(&[0]));
    assert_eq!(lab.cast(&lab.via(&s, &[0]), outer), Ok(s.clone()));
    assert_eq!(lab.cast(&lab.via(&s, &[1, 1, 0]), inner), part(&[1, 1]));
    // `container_of`, then the ends of the object and of an inner array.
    let last = lab.via(&s, &[1, 1, 1, 1]);
    assert_eq!(lab.cast(&lab.byte(&last, -8), inner), part(&[1, 1]));
    assert_eq!(lab.cast(&lab.byte(&last, -28), outer), Ok(s.clone()));
    assert_eq!(lab.cast(&lab.byte(&s, 32), Type::INT), part(&[1, 1, 1, 2]));
    assert_eq!(lab.cast(&lab.byte(&s, 32), inner), part(&[1, 2]));
    assert_eq!(lab.cast(&lab.via(&s, &[1, 0, 1, 2]), inner), Err(Rule::PointerCast));
    for (byte, to) in [(0, Type::INT), (10, Type::SHORT), (13, Type::INT), (32, Type::SHORT)] {
        assert_eq!(lab.cast(&lab.byte(&s, byte), to), Err(Rule::PointerCast), "{byte}");
    }
    assert_eq!(lab.byte(&last, 0).plus(&lab.env, 5), Err(Rule::OutOfBounds));
    assert_eq!(lab.byte(&last, 0).minus(&lab.env, &lab.byte(&s, 0)), Ok(28));
    assert_eq!(lab.byte(&s, 0).member(&lab.env, 0), Err(Rule::PointerCast));
    assert_eq!(lab.plus(&s, 1).member(&lab.env, 0), Err(Rule::PastEnd));
    assert_eq!(s.member(&lab.env, 2), Err(Rule::PointerCast));
}

#[test]
fn bytes_walk_on_to_the_next_member() {
    let mut lab = Lab::new(Rules::C11);
    let ty = lab.structure(&[Type::INT, Type::INT, Type::FLOAT]);
    let s = lab.declare(ty);
    let [first, second] = [0, 1].map(|field| lab.via(&s, &[field]));
    assert_eq!(lab.cast(&lab.byte(&first, 4), Type::INT), Ok(second.clone()));
    assert_eq!(lab.cast(&lab.byte(&second, 4), Type::INT), Ok(lab.plus(&second, 1)));
    assert_eq!(lab.cast(&lab.plus(&first, 1), Type::INT), Ok(lab.plus(&first, 1)));
}

#[test]
fn a_cast_of_a_union_means_its_stored_member() {
    let mut lab = Lab::new(Rules::C11);
    let tagged = lab.structure(&[Type::INT]);
    let ty = lab.union(&[Type::UINT, Type::INT, tagged]);
    let u = lab.declare(ty);
    let found = |lab: &Lab| {
        let pointer = lab.memory.cast(&lab.env, u.clone().into(), Type::INT).unwrap();
        pointer.address().unwrap().reference(&lab.env)
    };
    assert_eq!(found(&lab), lab.via(&u, &[1]).reference(&lab.env));
    for path in [&[0][..], &[1], &[2, 0]] {
        lab.set(&u, path, 1);
        assert_eq!(found(&lab), lab.via(&u, path).reference(&lab.env));
    }
}

#[test]
fn signs_and_incomplete_types_do_not_stop_a_cast() {
    let mut lab = Lab::new(Rules::C11);
    let (x, opaque) = (lab.declare(Type::INT), lab.env.declare_record(RecordKind::Struct, "t"));
    lab.set(&x, &[], -1);
    let [unsigned, signed, hidden] =
        [Type::UINT, Type::SCHAR, opaque].map(|to| lab.cast(&x, to).unwrap());
    assert_eq!([&unsigned, &signed].map(|at| lab.read(at)), [Ok(0xffff_ffff), Ok(-1)]);
    assert_eq!(
        (lab.load(&hidden), lab.cast(&hidden, Type::INT)),
        (Err(Rule::PointerCast), Ok(x.clone()))
    );
    assert_eq!(lab.put(&x, &Value::Int(Int::Short, 0)), Err(Rule::PointerCast));
    let unknown = lab.env.array_of(Type::INT, Length::Unknown).unwrap();
    assert_eq!(lab.cast(&x, unknown), Err(Rule::PointerCast));
}

#[test]
fn null_and_function_pointers_are_cast() {
    let env = &Lab::new(Rules::C11).env;
    let cast = |referent, rules, to| {
        Pointer::new(referent).cast(env, rules, to).map(|p| p.referent().clone())
    };
    let (null, function) = (Referent::Null, |ty| Referent::Function(3, ty));
    assert_eq!(cast(null(Type::INT), Rules::Ch2o, Type::LONG), Ok(null(Type::LONG)));
    assert_eq!(cast(function(Type::INT), Rules::Ch2o, Type::INT), Ok(function(Type::INT)));
    assert_eq!(cast(function(Type::INT), Rules::Ch2o, Type::VOID), Err(Rule::PointerCast));
    assert_eq!(cast(function(Type::INT), Rules::C11, Type::VOID), Ok(function(Type::VOID)));
}

#[test]
fn a_packed_member_is_not_aligned() {
    let mut lab = Lab::new(Rules::C11);
    let ty = lab.env.declare_record(RecordKind::Struct, "t");
    let fields = [Type::INT, Type::CHAR].map(|ty| Field::new("m", ty)).to_vec();
    lab.env.define_record(ty, fields, Packing { packed: true, ..Packing::default() }).unwrap();
    let outer = lab.structure(&[Type::INT, ty, ty]);
    let (alone, inside) = (lab.declare(ty), lab.declare(outer));
    let members = [lab.at(&alone, &[0]), lab.at(&inside, &[1, 0]), lab.at(&inside, &[2, 0])];
    let expected = [Err(Rule::Misaligned), Ok(()), Err(Rule::Misaligned)];
    assert_eq!(members.map(|member| member.check_aligned(&lab.env)), expected);
}

#[test]
fn only_the_const_parts_are_protected() {
    let mut lab = Lab::new(Rules::C11);
    let constant = lab.env.qualify(Type::INT, Qualifiers::CONST);
    let pair = lab.structure(&[Type::INT, constant]);
    let (pairs, either) = (lab.array(pair, 3), lab.union(&[constant, Type::INT]));
    let ty = lab.structure(&[either, pairs]);
    let s = lab.declare(ty);
    lab.memory.protect(&lab.env, s.object(), ty);
    assert_eq!(lab.store(&lab.at(&s, &[0, 1]), 1), Ok(()));
    for element in 0..3 {
        let [free, fixed] = [0, 1].map(|field| lab.at(&s, &[1, element, field]));
        assert_eq!([&free, &fixed].map(|at| lab.store(at, 1)), [Ok(()), Err(Rule::ReadOnly)]);
        assert_eq!(lab.store(&lab.byte(&fixed, 3), 1), Err(Rule::ReadOnly));
        assert!(lab.load(&fixed).is_ok());
    }
    lab.memory.protect_whole(&lab.env, s.object());
    assert_eq!(lab.store(&lab.at(&s, &[0, 1]), 1), Err(Rule::ReadOnly));
}

#[test]
fn floats_are_their_bits_unless_they_are_nans() {
    let mut lab = Lab::new(Rules::C11);
    let (float, long) = (lab.declare(Type::FLOAT), lab.declare(Type::LONG_DOUBLE));
    lab.put(&float, &Value::Float(Float::Float, 1f32.to_bits().into())).unwrap();
    lab.put(&long, &Value::Float(Float::LongDouble, 0x3fff_8000 << 48)).unwrap();
    assert_eq!(lab.dump(&float), "00 00 80 3f");
    assert_eq!(lab.dump(&long), "00 00 00 00 00 00 00 80 ff 3f ? ? ? ? ? ?");
    lab.poke(&float, &[1, 0, 0xc0, 0xff]);
    let nan = lab.load(&float).unwrap();
    assert_eq!(nan, Value::Float(Float::Float, 0x7fc0_0000));
    lab.put(&float, &nan).unwrap();
    assert_eq!((lab.dump(&float), lab.load(&float)), ("* * * *".into(), Ok(nan)));
    // Half of a wider NaN is no NaN.
    let wide = Value::Float(Float::Double, f64::NAN.to_bits().into()).flatten(&lab.env, Rules::C11);
    let half = Value::unflatten(&lab.env, Rules::C11, Type::FLOAT, &wide);
    assert!(matches!(half, Value::Indeterminate(_, Cause::Nan)), "{half:?}");
}

#[test]
fn a_union_keeps_a_nan_that_a_smaller_member_overlaps() {
    let mut lab = Lab::new(Rules::C11);
    for (other, kept) in [(Type::SHORT, "01 00 c0 7f"), (Type::FLOAT, "* * * *")] {
        let ty = lab.union(&[Type::FLOAT, other]);
        let u = lab.declare(ty);
        lab.poke(&u, &[1, 0, 0xc0, 0x7f]);
        assert_eq!(spell(&lab.load(&u).unwrap().flatten(&lab.env, Rules::C11)), kept);
    }
}

#[test]
fn what_bits_mean_depends_on_the_rules() {
    for rules in [Rules::C11, Rules::Ch2o] {
        let mut lab = Lab::new(rules);
        let (p, flag, x) =
            (lab.declare(Type::VOID_POINTER), lab.declare(Type::BOOL), lab.declare(Type::INT));
        lab.poke(&p, &[0; 8]);
        let is_null = matches!(lab.load(&p), Ok(Value::Pointer(pointer)) if pointer.is_null());
        assert_eq!(is_null, rules == Rules::C11);
        lab.poke(&flag, &[2]);
        assert_eq!(lab.read(&flag), Err(Rule::Indeterminate));
        lab.point(&p, &lab.cast(&x, Type::VOID).unwrap());
        let (bytes, to_int) = (lab.tree(&p).flatten(&lab.env), lab.env.pointer_to(Type::INT));
        let read = |ty, bytes: &[_]| Value::unflatten(&lab.env, rules, ty, bytes);
        assert_eq!(matches!(read(Type::CHAR, &bytes), Value::Byte(..)), rules == Rules::C11);
        let swapped = [&bytes[4..], &bytes[..4]].concat();
        for value in
            [read(to_int, &bytes), read(Type::LONG, &bytes), read(Type::VOID_POINTER, &swapped)]
        {
            assert!(matches!(value, Value::Indeterminate(_, Cause::Pointer)), "{value:?}");
        }
    }
}

#[test]
fn a_static_union_is_zero_throughout_only_under_c11() {
    for (rules, union) in [(Rules::C11, "00 00"), (Rules::Ch2o, "00 ?")] {
        let mut lab = Lab::new(rules);
        let either = lab.union(&[Type::CHAR, Type::SHORT]);
        let both = lab.array(either, 2);
        let ty = lab.structure(&[Type::CHAR, both]);
        let s = lab.declare(ty);
        assert_eq!(lab.memory.zero_static(&lab.env, s.object()), Ok(()));
        assert_eq!(lab.dump(&s), format!("00 ? {union} {union}"));
        assert_eq!(lab.read(&lab.via(&s, &[1, 1, 1])), STALE);
    }
}

#[test]
fn each_read_claims_its_own_bytes_of_a_nested_union() {
    let mut lab = Lab::new(Rules::C11);
    let halves = [Type::SHORT, Type::USHORT].map(|ty| lab.array(ty, 2));
    let inner = lab.union(&halves);
    let outer = lab.union(&[Type::LONG, inner]);
    let u = lab.declare(outer);
    lab.poke(&u, &[0; 8]);
    let reads = [[1, 0, 0], [1, 0, 1], [1, 1, 1]].map(|path| lab.read(&lab.via(&u, &path)));
    assert_eq!(reads, [Ok(0), Ok(0), STALE]);
}

#[test]
fn members_are_told_apart_in_forty_nested_unions() {
    let mut lab = Lab::new(Rules::C11);
    let ty = (0..40).fold(Type::INT, |inner, _| lab.union(&[Type::INT, inner]));
    let u = lab.declare(ty);
    lab.set(&u, &[1; 40], 7);
    assert_eq!(lab.read(&lab.via(&u, &[1; 40])), Ok(7));
    // A byte store makes the tree forget, and leaves the other bytes to say how they were stored.
    lab.poke(&u, &[7]);
    for depth in [0, 15, 30] {
        let other = [vec![1; depth], vec![0]].concat();
        assert_eq!(lab.clone().read(&lab.via(&u, &other)), STALE, "{depth}");
    }
}

#[test]
fn a_zeroed_union_holds_its_first_named_member() {
    let mut lab = Lab::new(Rules::C11);
    let ty = lab.record(
        RecordKind::Union,
        vec![Field::bits(None, Type::INT, 3), Field::new("m", Type::INT)],
    );
    assert!(matches!(Value::zero(&lab.env, ty), Value::Union(_, 1, _)));
}
