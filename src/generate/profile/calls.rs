//! Profiles about what is known, and what is passed, across calls.

use super::loops::{GLOBAL, ROW};
use super::scalars::ON_OPERANDS;
use super::*;

const SEEN_THROUGH: &Table<Hiding> = &[
    (6, Hiding::Outlined),
    (3, Hiding::Static),
    (1, Hiding::Inline),
    (2, Hiding::Opaque),
    (1, Hiding::Extern),
];

pub(super) const CALLS: Profile = Profile {
    name: "calls",
    summary: "`static` functions that are called several times, with arguments that are known in part",
    weight: 8,
    records: &[structure(2..=3, &[(5, Part::Scalar), (1, Part::Array(3)), (1, Part::Bits)])],
    objects: &[objects(
        1..=2,
        &[(2, Form::Last), (1, Form::Scalars), (1, Form::Scalar)],
        &[(2, Home::Global), (1, Home::Local)],
    )],
    driver: &[(1, Step::Call), (1, Step::Recall)],
    steps: &[
        (4, Step::Compute),
        (4, Step::Call),
        (3, Step::Recall),
        (3, Step::Branch),
        (2, Step::Store),
        (1, Step::Leave),
        (1, Step::Loop),
        (1, Step::Local),
        (1, Step::Walk),
        (1, Step::Switch),
    ],
    body: 2..=4,
    leaf: Some(1..=3),
    block: 1..=1,
    depth: 3,
    leading: &[Param::Operand],
    params: &[
        (4, Param::Operand),
        (2, Param::Pointer(Want::Object)),
        (1, Param::Value(Want::Record)),
        (1, Param::Offset),
        (1, Param::Span),
    ],
    results: &[(3, Returns::Value(Want::Scalar)), (2, Returns::Digest), (1, Returns::Nothing)],
    hiding: SEEN_THROUGH,
    leaves: &[(8, Leaf::Variable), (4, Leaf::Load), (1, Leaf::Earlier), (1, Leaf::Counter)],
    odds: Odds {
        known: 35,
        promised: 35,
        fixed: 25,
        watch: 15,
        review: 30,
        qualified: 10,
        ..OPEN_ODDS
    },
    ..ON_OPERANDS
};

pub(super) const RECURSION: Profile = Profile {
    name: "recursion",
    summary: "functions that call themselves: in the tail, under an operator, or with work left to do",
    weight: 5,
    records: CALLS.records,
    length: 7..=9,
    objects: CALLS.objects,
    driver: &[(3, Step::Call), (1, Step::Recall)],
    rounds: 2..=3,
    steps: &[
        (4, Step::Compute),
        (3, Step::Store),
        (2, Step::Branch),
        (2, Step::Update),
        (2, Step::Local),
        (1, Step::Buffer),
        (1, Step::Leave),
        (1, Step::Copy),
        (1, Step::Stretch),
    ],
    body: 0..=2,
    block: 1..=1,
    leading: &[Param::Operand],
    params: &[
        (3, Param::Operand),
        (2, Param::Pointer(Want::Object)),
        (2, Param::Value(Want::Record)),
    ],
    results: &[(4, Returns::Value(Want::Scalar)), (1, Returns::Digest), (1, Returns::Nothing)],
    hiding: SEEN_THROUGH,
    leaves: CALLS.leaves,
    odds: Odds {
        recursive: 90,
        promised: 20,
        known: 20,
        fixed: 25,
        watch: 40,
        newest: 30,
        ..OPEN_ODDS
    },
    ..ON_OPERANDS
};

pub(super) const LISTS: Profile = Profile {
    name: "lists",
    summary: "lists and trees of structs that point to their own kind, in loops and by recursion",
    weight: 3,
    records: &[
        union(2..=2, &[(1, Part::Scalar)]),
        structure(1..=3, &[(5, Part::Scalar), (1, Part::Record), (1, Part::Bits)])
            .aiming(Aim::Linked),
    ],
    objects: &[
        objects(1..=1, &[(1, Form::Records)], GLOBAL),
        objects(0..=1, &[(1, Form::Scalar)], GLOBAL),
    ],
    rounds: 2..=3,
    steps: &[(6, Step::Chase), (2, Step::Store), (1, Step::Repoint), (1, Step::Compute)],
    body: 1..=2,
    inner_steps: &[
        (4, Step::Store),
        (3, Step::Update),
        (2, Step::Leave),
        (2, Step::Branch),
        (1, Step::Repoint),
    ],
    leading: &[Param::Pointer(Want::Record)],
    params: &[(3, Param::Operand), (1, Param::Pointer(Want::Object))],
    leaves: BASE.leaves,
    indices: &[(1, Subscript::Constant)],
    odds: Odds { recursive: 25, carried: 60, focus: 80, ..OPEN_ODDS },
    ..ON_OPERANDS
};

pub(super) const VARIADICS: Profile = Profile {
    name: "variadics",
    summary: "long argument lists of scalars and records, which leave the registers around the `...`",
    weight: 3,
    needs: Some(Feature::Variadics),
    scalars: &[
        (2, Palette::Mixed),
        (2, Palette::Floating),
        (2, Palette::Extended),
        (1, Palette::Steps),
        (2, Palette::Exotic),
    ],
    records: &[
        structure(
            1..=3,
            &[(6, Part::Scalar), (2, Part::Vector), (1, Part::Array(3)), (1, Part::Bits)],
        )
        .aiming(Aim::Within(16)),
        union(1..=2, &[(2, Part::Scalar), (2, Part::Record)]),
        structure(1..=2, &[(2, Part::Scalar), (2, Part::Record)]),
    ],
    objects: &[
        objects(1..=1, &[(1, Form::Record)], GLOBAL),
        objects(1..=1, &[(1, Form::Record)], GLOBAL),
    ],
    rounds: 2..=3,
    steps: &[(1, Step::Read), (1, Step::Inspect)],
    body: 0..=1,
    leading: &[],
    params: &[
        (4, Param::Operand),
        (4, Param::Value(Want::Record)),
        (1, Param::Offset),
        (1, Param::Blank),
        (2, Param::Value(Want::Vector)),
    ],
    arity: 3..=12,
    hiding: &[(4, Hiding::Variadic), (1, Hiding::Opaque)],
    sources: &[(3, Source::Load), (1, Source::Fresh)],
    odds: Odds { watch: 100, names: 0, qualified: 15, vectors: 35, known: 50, ..OPEN_ODDS },
    ..ON_OPERANDS
};

pub(super) const TEXTS: Profile = Profile {
    name: "texts",
    summary: "string and memory functions on strings of any length and bytes, at shifted offsets",
    weight: 6,
    length: 6..=20,
    objects: &[objects(1..=2, &[(1, Form::Text)], ROW), objects(1..=1, &[(1, Form::Text)], GLOBAL)],
    steps: &[
        (10, Step::Text),
        (3, Step::Store),
        (2, Step::Branch),
        (1, Step::Buffer),
        (1, Step::Compute),
        (1, Step::RowRoutine),
        (1, Step::Read),
        (1, Step::Stretch),
    ],
    body: 2..=5,
    inner_steps: &[(3, Step::Text), (2, Step::Store)],
    leading: &[Param::Row, Param::Size],
    params: &[(2, Param::Row), (2, Param::Offset), (1, Param::Operand)],
    sources: &[(3, Source::Fresh), (3, Source::Zero), (1, Source::Load), (1, Source::Kept)],
    height: 0..=1,
    indices: &[(3, Subscript::Constant), (1, Subscript::Variable)],
    odds: Odds { focus: 55, apart: 100, again: 35, names: 70, watch: 60, ..OPEN_ODDS },
    ..ON_OPERANDS
};

pub(super) const MIXTURE: Profile = Profile {
    name: "mixture",
    summary: "long functions of all kinds of step on globals and locals, whose values are known in part",
    weight: 10,
    scalars: &[(3, Palette::Integers), (1, Palette::Steps), (1, Palette::Mixed)],
    records: &[
        structure(1..=4, &[(4, Part::Scalar), (2, Part::Bits), (1, Part::Array(3))]),
        union(2..=3, &[(3, Part::Scalar), (1, Part::Record), (1, Part::Bits)]),
    ],
    length: 3..=9,
    objects: &[
        objects(1..=3, &[(1, Form::Scalar)], GLOBAL),
        objects(1..=2, &[(2, Form::Scalars), (1, Form::Grid), (1, Form::Records)], GLOBAL),
        objects(1..=2, &[(2, Form::Record), (1, Form::Scalar)], GLOBAL),
        objects(1..=2, &[(1, Form::Pointer)], GLOBAL),
    ],
    rounds: 1..=2,
    steps: &[
        (8, Step::Store),
        (4, Step::Update),
        (5, Step::Loop),
        (5, Step::Branch),
        (3, Step::Call),
        (2, Step::Recall),
        (3, Step::Compute),
        (2, Step::Accumulate),
        (2, Step::Point),
        (2, Step::Repoint),
        (2, Step::Leave),
        (2, Step::Copy),
        (1, Step::Local),
        (1, Step::Buffer),
        (1, Step::Tangle),
        (1, Step::Atomic),
        (1, Step::Switch),
        (1, Step::Guarded),
        (1, Step::Stretch),
    ],
    body: 3..=7,
    block: 1..=3,
    depth: 3,
    statements: 90,
    leading: &[],
    params: &[
        (4, Param::Operand),
        (2, Param::Pointer(Want::Object)),
        (1, Param::Value(Want::Record)),
    ],
    arity: 0..=3,
    results: &[
        (3, Returns::Value(Want::Scalar)),
        (1, Returns::Value(Want::Record)),
        (1, Returns::Pointer(Want::Object)),
        (1, Returns::Nothing),
    ],
    hiding: &[(6, Hiding::Static), (2, Hiding::Outlined), (1, Hiding::Extern), (1, Hiding::Inline)],
    sources: &[
        (8, Source::Term),
        (2, Source::Load),
        (2, Source::Fresh),
        (1, Source::Zero),
        (1, Source::Chain),
        (1, Source::Bump),
        (1, Source::Sequence),
        (1, Source::Call),
        (1, Source::Select),
    ],
    height: 1..=4,
    terms: &[
        (5, Term::Sum),
        (2, Term::Product),
        (2, Term::Quotient),
        (5, Term::Bitwise),
        (3, Term::Shift),
        (2, Term::Unary),
        (3, Term::Cast),
        (5, Term::Truth),
        (3, Term::Select),
        (2, Term::Idiom),
        (1, Term::Call),
    ],
    leaves: &[(8, Leaf::Load), (5, Leaf::Variable), (1, Leaf::Counter), (1, Leaf::Earlier)],
    odds: Odds {
        statics: 50,
        global_counters: 40,
        qualified: 12,
        names: 100,
        known: 40,
        wide: 30,
        watch: 50,
        again: 25,
        nest: 20,
        full_loop: 30,
        poison: 30,
        filled: 50,
        odd_init: 10,
        ..OPEN_ODDS
    },
    ..ON_OPERANDS
};
