//! Single bytes, and what storing them does to the unions around them.

use super::Lab;
use crate::model::separation::Separation;
use crate::model::{Address, Bit, Byte, Cause, Permission, Rule, Rules, Tree, Value};
use crate::types::{Field, Float, Int, Length, RecordKind, Type};

#[test]
fn a_nan_has_bits_of_its_own_kind() {
    let nan = Value::Float(Float::Float, f32::NAN.to_bits().into());
    assert_eq!(nan.flatten(&Lab::new(Rules::C11).env, Rules::C11)[1].bit(3), Bit::Nan);
}

#[test]
fn contents_move_between_two_unusual_permissions() {
    let half = Permission::FULL.half();
    let [mut to, from] = [(1, half), (2, half.half())].map(|(value, permission)| {
        let mut byte = Byte::concrete(value);
        byte.set_permission(permission);
        byte
    });
    to.set_contents(&from);
    assert_eq!((to.as_concrete(), to.permission()), (Some(2), half));
}

#[test]
fn the_neighbour_of_a_stored_bit_field_keeps_its_cause() {
    let mut lab = Lab::new(Rules::C11);
    let halves = lab.record(RecordKind::Struct, vec![Field::bits(Some("b"), Type::UCHAR, 4); 2]);
    let record = lab.structure(&[Type::CHAR, halves]);
    let ty = lab.union(&[Type::CHAR, record]);
    for was_padding in [false, true] {
        let u = lab.declare(ty);
        if was_padding {
            lab.set(&u, &[0], 1);
        }
        lab.set(&u, &[1, 1, 0], 1);
        let Ok(Value::Indeterminate(_, cause)) = lab.load(&lab.at(&u, &[1, 1, 1])) else {
            panic!()
        };
        assert_eq!(matches!(cause, Cause::Padding), was_padding);
    }
}

/// An array of three unions, each in its first member.
fn stored_unions(lab: &mut Lab) -> Address {
    let either = lab.union(&[Type::INT, Type::UINT]);
    let ty = lab.array(either, 3);
    let array = lab.declare(ty);
    (0..3).for_each(|index| lab.set(&array, &[index, 0], 1));
    array
}

fn members(lab: &Lab, array: &Address) -> Vec<Option<u32>> {
    let Tree::Array { elements, .. } = lab.tree(array) else { panic!() };
    elements.iter().map(Tree::stored_member).collect()
}

#[test]
fn in_the_paper_a_byte_store_flattens_what_its_address_refers_to() {
    for (path, count, after) in [
        (&[][..], 1, [None, None, None]),
        (&[0], 1, [None, Some(0), Some(0)]),
        (&[0], 8, [None, None, Some(0)]),
    ] {
        let mut lab = Lab::new(Rules::Ch2o);
        let array = stored_unions(&mut lab);
        let (start, before) = (lab.byte(&lab.at(&array, path), 0), lab.memory.reshapes);
        assert_eq!(lab.memory.fill(&lab.env, &start, 0, count), Ok(()));
        assert_eq!((members(&lab, &array), lab.memory.reshapes), (after.into(), before + 1));
    }
}

#[test]
fn reading_no_bytes_switches_no_member() {
    let mut lab = Lab::new(Rules::Ch2o);
    let array = stored_unions(&mut lab);
    let other = lab.byte(&lab.at(&array, &[0, 1]), 0);
    for (count, member) in [(0, 0), (1, 1)] {
        assert!(lab.memory.load_bytes(&lab.env, &other, count).is_ok());
        assert_eq!(members(&lab, &array)[0], Some(member));
    }
}

#[test]
fn a_byte_store_must_own_the_unions_that_it_could_reshape() {
    let mut lab = Lab::new(Rules::C11);
    let either = lab.union(&[Type::SHORT]);
    for (second, stored) in [(Type::SHORT, Ok(())), (either, Err(Rule::Permission))] {
        let ty = lab.structure(&[Type::SHORT, second]);
        let s = lab.declare(ty);
        let first = lab.byte(&lab.at(&s, &[0]), 0);
        let (mut tree, mut at) = (lab.tree(&s).clone(), 0..);
        tree.for_each_byte(&lab.env, |byte| {
            if at.next() == Some(3) {
                byte.set_permission(Permission::FULL.half());
            }
        });
        lab.memory.set_object(&lab.env, s.object(), s.object_type(), Some(tree));
        assert_eq!(lab.store(&first, 1), stored);
    }
}

#[test]
fn the_bytes_of_two_formats_of_nan_make_no_nan_together() {
    let env = &Lab::new(Rules::C11).env;
    let nans =
        [(Float::Float, f32::NAN.to_bits().into()), (Float::Double, f64::NAN.to_bits().into())];
    let [short, long] =
        nans.map(|(float, bits)| Value::Float(float, bits).flatten(env, Rules::C11));
    let mixed = Value::unflatten(env, Rules::C11, Type::FLOAT, &[&short[..1], &long[..3]].concat());
    assert!(matches!(mixed, Value::Indeterminate(_, Cause::Nan)), "{mixed:?}");
}

#[test]
fn bits_that_no_bit_field_covers_are_padding() {
    let mut lab = Lab::new(Rules::C11);
    for (width, is_padding) in [(4, true), (8, false)] {
        let ty = lab.record(RecordKind::Struct, vec![Field::bits(Some("b"), Type::UCHAR, width)]);
        let bytes = Value::new(&lab.env, ty).flatten(&lab.env, Rules::C11);
        assert_eq!(matches!(Cause::of(&bytes), Cause::Padding), is_padding);
    }
}

#[test]
fn a_null_pointer_is_zero_bytes_only_under_c11() {
    for (rules, byte) in [(Rules::C11, "00"), (Rules::Ch2o, "*")] {
        let mut lab = Lab::new(rules);
        let p = lab.declare(Type::VOID_POINTER);
        assert_eq!(lab.put(&p, &Value::zero(&lab.env, Type::VOID_POINTER)), Ok(()));
        assert_eq!((lab.memory.rules(), lab.dump(&p)), (rules, [byte; 8].join(" ")));
    }
}

#[test]
fn padding_is_found_in_arrays_at_any_depth() {
    let mut lab = Lab::new(Rules::C11);
    let padded = lab.structure(&[Type::CHAR, Type::SHORT]);
    let row = lab.array(padded, 2);
    let holder = lab.structure(&[row]);
    let ty = lab.array(holder, 1);
    let table = lab.declare(ty);
    lab.poke(&table, &[1; 8]);
    assert_eq!(lab.dump(&table), "01 ? 01 01 01 ? 01 01");
}

#[test]
fn an_inner_union_with_no_member_hides_no_byte() {
    let mut lab = Lab::new(Rules::Ch2o);
    let inner = lab.union(&[Type::SHORT, Type::CHAR]);
    let outer = lab.union(&[inner]);
    let u = lab.declare(outer);
    lab.poke(&u, &[1, 2]);
    assert_eq!(lab.read(&lab.byte(&lab.at(&u, &[0]), 1)), Ok(2));
}

#[test]
fn the_shortcut_finds_every_byte_of_a_tree() {
    let mut lab = Lab::new(Rules::C11);
    let padded = lab.structure(&[Type::CHAR, Type::INT]);
    let either = lab.union(&[padded, Type::SHORT]);
    let two = lab.array(either, 2);
    let ty = lab.structure(&[Type::CHAR, two]);
    let s = lab.declare(ty);
    [&[0][..], &[1, 0, 0, 1], &[1, 1, 1]].into_iter().for_each(|path| lab.set(&s, path, 7));
    for (byte, at) in lab.tree(&s).flatten(&lab.env).iter().zip(0..) {
        assert_eq!(lab.memory.try_load_byte(&lab.env, &lab.byte(&s, at)), Some(byte), "{at}");
    }
}

#[test]
fn the_shortcut_stores_in_whatever_has_no_shape_to_keep() {
    let mut lab = Lab::new(Rules::C11);
    let (shorts, either) = (lab.array(Type::SHORT, 1), lab.union(&[Type::SHORT]));
    for whole in [lab.declare(shorts), lab.declare(either), lab.malloc(Type::SHORT, 2)] {
        let (at, value) = (lab.byte(&whole, 1), Value::Int(Int::UChar, 9));
        assert_eq!(lab.memory.try_store_byte(&lab.env, &at, &value), Some(()));
        assert_eq!(lab.dump(&whole), "? 09");
    }
}

#[test]
fn a_character_past_its_array_is_out_of_reach_even_inside_its_object() {
    let mut lab = Lab::new(Rules::C11);
    let row = lab.array(Type::UCHAR, 2);
    let ty = lab.array(row, 2);
    let table = lab.declare(ty);
    lab.poke(&table, &[1; 4]);
    let end = lab.via(&table, &[0, 2]);
    assert_eq!((lab.read(&end), lab.store(&end, 1)), (Err(Rule::PastEnd), Err(Rule::PastEnd)));
}

#[test]
fn an_array_has_nodes_only_for_unions_that_have_bytes() {
    let mut lab = Lab::new(Rules::C11);
    let (either, empty) = (lab.union(&[Type::INT]), lab.union(&[]));
    let types =
        [(either, Length::Fixed(2)), (empty, Length::Fixed(2)), (Type::INT, Length::Fixed(2))];
    let has_nodes =
        types.into_iter().chain([(either, Length::Unknown)]).map(|(element, length)| {
            let ty = lab.env.array_of(element, length).unwrap();
            match Tree::new(&lab.env, ty) {
                Tree::Array { .. } => true,
                Tree::Packed { .. } => false,
                other => panic!("{other:?}"),
            }
        });
    assert_eq!(Vec::from_iter(has_nodes), [true, false, false, false]);
}

#[test]
fn in_the_paper_a_byte_store_reaches_the_unions_at_any_depth() {
    let mut lab = Lab::new(Rules::Ch2o);
    let either = lab.union(&[Type::INT, Type::UINT]);
    let two = lab.array(either, 2);
    let ty = lab.structure(&[Type::INT, two]);
    let s = lab.declare(ty);
    (0..2).for_each(|index| lab.set(&s, &[1, index, 0], 1));
    let before = lab.memory.reshapes;
    lab.poke(&s, &[0]);
    assert_eq!(lab.memory.reshapes, before + 1);
    assert_eq!([0, 1].map(|index| lab.read(&lab.via(&s, &[1, index, 1]))), [Ok(1); 2]);
}

#[test]
fn a_copy_over_two_unions_reshapes_them_and_undoes_a_claim() {
    let mut lab = Lab::new(Rules::C11);
    let either = lab.union(&[Type::INT, Type::UINT]);
    for ty in [lab.array(either, 2), lab.structure(&[either; 2])] {
        let whole = lab.declare(ty);
        let start = lab.byte(&whole, 0);
        for member in [0, 1] {
            let before = lab.memory.reshapes;
            assert_eq!(lab.memory.fill(&lab.env, &start, 0, 8), Ok(()));
            assert_eq!(lab.memory.reshapes - before, member as u64);
            assert_eq!(
                [0, 1].map(|index| lab.read(&lab.via(&whole, &[index, member]))),
                [Ok(0); 2]
            );
        }
    }
}
