//! Single bytes, and what storing them does to the unions around them.

use super::Lab;
use crate::model::separation::Separation;
use crate::model::{Address, Bit, Byte, Cause, Permission, Rule, Rules, Tree, Value};
use crate::types::{Field, Float, RecordKind, Type};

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
