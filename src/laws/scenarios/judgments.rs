//! The judgments can say no. The laws only ever show them well-formed things.

use super::Lab;
use crate::model::separation::Separation;
use crate::model::{
    Address, Byte, Cause, Lockset, Member, Memory, ObjectId, ObjectType, Permission, Pointer,
    Referent, Refinement, Renaming, Rules, Segment, Tree, Value,
};
use crate::types::{Field, Float, Int, Length, RecordKind, Type};

/// Types of every kind, in pairs that are alike.
fn types(lab: &mut Lab) -> Vec<Type> {
    let mut types = vec![Type::INT, Type::UINT, Type::UCHAR, Type::CHAR, Type::FLOAT, Type::DOUBLE];
    for element in [Type::INT, Type::UINT] {
        let (either, record) =
            (lab.union(&[Type::SHORT, Type::INT]), lab.structure(&[Type::SHORT, Type::INT]));
        let arrays = [(element, 1), (element, 2), (either, 1), (either, 2), (record, 1)];
        types.extend(arrays.map(|(element, length)| lab.array(element, length)));
        let bits = lab.record(RecordKind::Struct, vec![Field::bits(Some("b"), element, 9)]);
        types.extend([either, record, bits, lab.env.pointer_to(element)]);
    }
    types
}

#[test]
fn trees_and_values_have_one_type() {
    let mut lab = Lab::new(Rules::C11);
    let types = types(&mut lab);
    let (env, memory) = (&lab.env, &lab.memory);
    for &ty in &types {
        for value in [Value::new(env, ty), Value::zero(env, ty)] {
            let mut tree = Tree::new(env, ty);
            tree.set_value(env, Rules::C11, &value);
            for &other in types.iter().chain([&Type::VOID]) {
                let judged = (
                    memory.value_has_type(env, &value, other),
                    memory.tree_has_type(env, &tree, other),
                );
                assert_eq!(judged, (ty == other, ty == other), "{value:?} at {other:?}");
                assert_eq!(tree.disjoint(&Tree::new(env, other).empty()), ty == other);
            }
        }
    }
}

#[test]
fn malformed_trees_have_no_type() {
    let mut lab = Lab::new(Rules::C11);
    let (record, either) =
        (lab.structure(&[Type::CHAR, Type::SHORT]), lab.union(&[Type::CHAR, Type::SHORT]));
    let bits = lab.record(RecordKind::Struct, vec![Field::bits(Some("b"), Type::CHAR, 8)]);
    let (records, unions) = (lab.array(record, 1), lab.array(either, 1));
    let (env, set, unset) =
        (&lab.env, |n| vec![Byte::concrete(1); n].into(), |n| vec![Byte::INDETERMINATE; n].into());
    let member = |ty, padding| Member { tree: Tree::new(env, ty), padding };
    let union = |ty, field, member| Tree::Union { ty, field, member: Box::new(member) };
    let structure =
        |ty, first| Tree::Struct { ty, members: [first, member(Type::SHORT, unset(0))].into() };
    let run = |record, count| Member {
        tree: Tree::BitFields { record, cell: 0, bytes: set(count) },
        padding: unset(0),
    };
    let mut unmapped = union(either, 1, member(Type::SHORT, unset(0)));
    unmapped.for_each_byte(env, |byte| byte.set_permission(Permission::TOKEN));
    assert!(!unmapped.valid() && !unmapped.splittable() && !unmapped.disjoint(&unmapped.empty()));
    let malformed = [
        (Tree::Base { ty: Type::INT, bytes: set(3) }, Type::INT),
        (Tree::Base { ty: record, bytes: set(4) }, record),
        (Tree::UnionAll { ty: record, claimed: None, bytes: set(4) }, record),
        (Tree::UnionAll { ty: either, claimed: None, bytes: set(1) }, either),
        (Tree::Packed { element: record, length: 1, bytes: set(4) }, records),
        (Tree::Packed { element: record, length: 1, bytes: unset(3) }, records),
        (Tree::Packed { element: either, length: 1, bytes: set(2) }, unions),
        (Tree::Array { element: either, elements: [Tree::new(env, Type::SHORT)].into() }, unions),
        (Tree::Struct { ty: record, members: [member(Type::CHAR, unset(1))].into() }, record),
        (structure(record, member(Type::CHAR, set(1))), record),
        (structure(record, member(Type::CHAR, unset(2))), record),
        (structure(record, member(Type::UCHAR, unset(1))), record),
        (structure(either, member(Type::CHAR, unset(1))), either),
        (Tree::Struct { ty: bits, members: [run(record, 1)].into() }, bits),
        (Tree::Struct { ty: bits, members: [run(bits, 2)].into() }, bits),
        (union(record, 0, member(Type::CHAR, unset(1))), record),
        (union(either, 1, member(Type::CHAR, unset(1))), either),
        (unmapped, either),
    ];
    for (tree, ty) in malformed {
        assert!(!lab.memory.tree_has_type(env, &tree, ty), "{tree:?}");
    }
}

#[test]
fn malformed_values_have_no_type() {
    let mut lab = Lab::new(Rules::Ch2o);
    let (record, either) = (lab.structure(&[Type::INT]), lab.union(&[Type::VOID_POINTER]));
    let (ints, x) = (lab.array(Type::INT, 1), lab.declare(Type::INT));
    let (known, stranger) =
        (lab.cast(&x, Type::VOID).unwrap(), Address::of(ObjectId(9), x.object_type()));
    let stranger = Pointer::from(lab.cast(&stranger, Type::VOID).unwrap());
    let piece = |pointer: Pointer| Value::Pointer(pointer).flatten(&lab.env, Rules::Ch2o).remove(0);
    let (zero, short) = (Value::Int(Int::Int, 0), Value::Int(Int::Short, 0));
    let malformed = [
        (Value::Void, Type::INT),
        (Value::Int(Int::UChar, 256), Type::UCHAR),
        (Value::Indeterminate(record, Cause::Unset), record),
        (Value::Pointer(stranger.clone()), Type::VOID_POINTER),
        (Value::Address(Int::Long, stranger.clone()), Type::LONG),
        (Value::Address(Int::Long, known.clone().into()), Type::ULONG),
        (Value::Byte(Int::UChar, Byte::concrete(1)), Type::UCHAR),
        (Value::Byte(Int::UChar, Byte::INDETERMINATE), Type::UCHAR),
        (Value::Byte(Int::UChar, piece(stranger)), Type::UCHAR),
        (Value::Byte(Int::Char, piece(known.clone().into())), Type::CHAR),
        (Value::Byte(Int::Char, piece(known.into())), Type::UCHAR),
        (Value::Array(Type::INT, [short.clone()].into()), ints),
        (Value::Struct(record, [short].into()), record),
        (Value::Struct(record, [].into()), record),
        (Value::Union(record, 0, Box::new(zero.clone())), record),
        (Value::Union(either, 0, Box::new(zero)), either),
        (Value::UnionAll(either, vec![Byte::concrete(1); 8].into()), either),
    ];
    assert!(lab.memory.value_has_type(&lab.env, &Value::Void, Type::VOID));
    for (value, ty) in malformed {
        assert!(!lab.memory.value_has_type(&lab.env, &value, ty), "{value:?}");
    }
}

#[test]
fn a_step_applies_to_one_type() {
    let mut lab = Lab::new(Rules::Ch2o);
    let (record, other, ints) =
        (lab.structure(&[Type::INT]), lab.structure(&[Type::INT]), lab.array(Type::INT, 2));
    let element =
        |index, element, length| Segment::Array { index, element, length }.apply(&lab.env, ints);
    let steps = [(1, Type::INT, 2), (2, Type::INT, 2), (0, Type::UINT, 2), (0, Type::INT, 3)];
    assert_eq!(steps.map(|(i, ty, n)| element(i, ty, n)), [Some(Type::INT), None, None, None]);
    let member = |record, field| Segment::Struct { record, field };
    let steps = [
        member(record, 0),
        member(record, 1),
        member(other, 0),
        Segment::Union { record, field: 0, frozen: true },
    ];
    assert_eq!(steps.map(|step| step.apply(&lab.env, record)), [Some(Type::INT), None, None, None]);
    assert!(!Segment::are_disjoint(&[member(record, 0)], &[member(other, 1)]));
}

#[test]
fn bytes_locks_and_memories_can_be_invalid() {
    let mut lab = Lab::new(Rules::Ch2o);
    let x = lab.declare(Type::INT);
    let (env, object, empty) = (&lab.env, x.object(), Memory::new(Rules::Ch2o));
    for (mut byte, permission) in
        [(Byte::concrete(1), Permission::TOKEN), (Byte::INDETERMINATE, Permission::TOKEN.lock())]
    {
        byte.set_permission(permission);
        assert!(!lab.memory.is_valid_byte(env, &byte) && !byte.valid());
    }
    let wider = Lockset::singleton(env, &Address::of(object, ObjectType::Declared(Type::LONG)));
    assert!(!lab.memory.is_valid_lockset(env, &wider) && !empty.is_valid_lockset(env, &wider));
    let (int, tree) = (ObjectType::Declared(Type::INT), Tree::new(env, Type::INT));
    let holding = |ty, tree| {
        let mut memory = empty.clone();
        memory.set_object(env, object, ty, tree);
        memory
    };
    let (freed, unowned) = (holding(int, None), holding(int, Some(tree.empty())));
    assert!(!unowned.is_valid(env) && !unowned.valid() && !lab.memory.is_valid_part(env, &freed));
    for ty in [
        ObjectType::Declared(Type::UINT),
        ObjectType::Allocated(Type::INT, 1),
        ObjectType::Untyped(4),
    ] {
        let other = holding(ty, Some(tree.clone()));
        assert!(!other.is_valid(env) && !other.half().disjoint(&lab.memory.half()));
    }
    assert!(!freed.disjoint(&freed) && !freed.splittable() && !freed.unmapped());
    assert!(!empty.disjoint(&Memory::new(Rules::C11)));
}

#[test]
fn refinement_goes_one_way() {
    let mut lab = Lab::new(Rules::C11);
    let either = lab.union(&[Type::INT, Type::UINT]);
    let [x, y] = [(); 2].map(|()| lab.declare(Type::INT));
    let [to_x, to_y] = [x, y].map(|at| Pointer::from(lab.cast(&at, Type::VOID).unwrap()));
    let (env, identity) = (&lab.env, Renaming::identity(&lab.memory));
    let refinement = Refinement::new(env, &identity, &lab.memory, &lab.memory);
    let member = |field, int| Value::Union(either, field, Box::new(Value::Int(int, 0)));
    let bytes = |byte| Value::unflatten(env, Rules::C11, either, &vec![Byte::concrete(byte); 4]);
    let piece = |to: &Pointer, number| {
        Value::Byte(Int::UChar, Value::Pointer(to.clone()).flatten(env, Rules::C11).remove(number))
    };
    let unrelated = [
        (Value::Int(Int::Int, 0), Value::new(env, Type::INT), Type::INT),
        (Value::Pointer(to_x.clone()), Value::Pointer(to_y.clone()), Type::VOID_POINTER),
        (
            Value::Pointer(Pointer::new(Referent::Null(Type::VOID))),
            Value::Pointer(to_x.clone()),
            Type::VOID_POINTER,
        ),
        (
            Value::Address(Int::Long, to_x.clone()),
            Value::Address(Int::Long, to_y.clone()),
            Type::LONG,
        ),
        (
            Value::Float(Float::Float, f32::NAN.to_bits().into()),
            Value::new(env, Type::FLOAT),
            Type::FLOAT,
        ),
        (piece(&to_x, 0), piece(&to_x, 1), Type::UCHAR),
        (piece(&to_x, 0), piece(&to_y, 0), Type::UCHAR),
        (member(0, Int::Int), member(1, Int::UInt), either),
        (member(0, Int::Int), bytes(1), either),
        (bytes(0), member(0, Int::Int), either),
        (bytes(0), bytes(1), either),
    ];
    for (source, target, ty) in unrelated {
        let [from, to] = [&source, &target].map(|value| {
            let mut tree = Tree::new(env, ty);
            tree.set_value(env, Rules::C11, value);
            tree
        });
        assert!(
            !refinement.value(&source, &target, ty) && !refinement.tree(&from, &to, ty),
            "{source:?}"
        );
        assert!(
            !refinement.value(&source, &source, Type::SHORT)
                && !refinement.tree(&from, &from, Type::SHORT)
        );
    }
}

#[test]
fn variants_count_at_any_depth() {
    let mut lab = Lab::new(Rules::Ch2o);
    let either = lab.union(&[Type::INT, Type::UINT]);
    let array = lab.array(either, 2);
    let ty = lab.structure(&[array]);
    let s = lab.declare(ty);
    // The same bits, in one variant and in the other.
    let [first, second] = [0, 1].map(|field| {
        lab.set(&s, &[0, 1, field], 0);
        lab.memory.clone()
    });
    let identity = Renaming::identity(&first);
    let refines = |target| Refinement::new(&lab.env, &identity, &first, target).memories();
    assert_eq!([&first, &second].map(refines), [true, false]);
    assert_eq!([&first, &second].map(|other| first.half().disjoint(&other.half())), [true, false]);
}

#[test]
fn a_renaming_keeps_lifetimes_and_is_frozen() {
    let mut source = Lab::new(Rules::Ch2o);
    let record = source.union(&[Type::INT]);
    let mut target = source.clone();
    let (x, u) = (source.declare(Type::INT).object(), target.declare(record).object());
    let fits = |source: &Lab, target: &Lab, frozen| {
        let mut renaming = Renaming::default();
        renaming.insert(x, u, vec![Segment::Union { record, field: 0, frozen }]);
        Refinement::new(&source.env, &renaming, &source.memory, &target.memory).environments()
    };
    assert!(fits(&source, &target, true) && !fits(&source, &target, false));
    target.memory.free(&target.env, u);
    assert!(!fits(&source, &target, true));
    source.memory.free(&source.env, x);
    assert!(fits(&source, &target, true));
}

#[test]
fn a_renaming_keeps_types_and_finds_its_element() {
    let mut source = Lab::new(Rules::Ch2o);
    let ints = source.array(Type::INT, 3);
    let mut target = source.clone();
    let (x, other, array) =
        (source.declare(Type::INT), source.declare(Type::UINT), target.declare(ints));
    let last = Segment::Array { index: 2, element: Type::INT, length: 3 };
    for (from, fits) in [(x, true), (other, false)] {
        let mut renaming = Renaming::default();
        renaming.insert(from.object(), array.object(), vec![last]);
        let refinement = Refinement::new(&source.env, &renaming, &source.memory, &target.memory);
        assert_eq!(refinement.environments(), fits);
        if fits {
            assert_eq!(refinement.rename(&from), Some(target.at(&array, &[2])));
        }
    }
}

#[test]
fn an_array_of_unknown_length_has_the_empty_value() {
    let mut lab = Lab::new(Rules::C11);
    let ty = lab.env.array_of(Type::INT, Length::Unknown).unwrap();
    let has_type =
        |element| lab.memory.value_has_type(&lab.env, &Value::Array(element, [].into()), ty);
    assert_eq!([Type::INT, Type::UINT].map(has_type), [true, false]);
}

#[test]
fn a_union_in_no_variant_has_its_own_type_and_valid_bytes() {
    let mut lab = Lab::new(Rules::C11);
    let (either, x) = (lab.union(&[Type::VOID_POINTER]), lab.declare(Type::INT));
    let stranger = lab.cast(&Address::of(ObjectId(9), x.object_type()), Type::VOID).unwrap();
    let bytes = Value::Pointer(stranger.into()).flatten(&lab.env, Rules::C11);
    let value = Value::unflatten(&lab.env, Rules::C11, either, &bytes);
    assert!(!lab.memory.value_has_type(&lab.env, &value, either));
}
