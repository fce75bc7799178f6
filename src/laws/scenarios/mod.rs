//! Examples with known results: the paper's own, and some for each thing that `c11` adds.

mod addresses;
mod allocated;
mod bookkeeping;
mod bytes;
mod declared;
mod judgments;
mod paper;

use crate::model::{Address, Byte, Memory, ObjectType, Pointer, Rule, Rules, Tree, Value};
use crate::types::{Env, Field, Length, Packing, RecordKind, Target, Type};

/// An environment and a memory, with shorthands for what a C program would write.
#[derive(Clone)]
struct Lab {
    env: Env,
    memory: Memory,
}

impl Lab {
    fn new(rules: Rules) -> Lab {
        Lab::on(Target::X86_64, rules)
    }

    fn on(target: Target, rules: Rules) -> Lab {
        Lab { env: Env::new(target), memory: Memory::new(rules) }
    }

    fn record(&mut self, kind: RecordKind, fields: Vec<Field>) -> Type {
        let ty = self.env.declare_record(kind, "t");
        self.env.define_record(ty, fields, Packing::default()).unwrap();
        ty
    }

    fn structure(&mut self, members: &[Type]) -> Type {
        self.record(RecordKind::Struct, members.iter().map(|ty| Field::new("m", *ty)).collect())
    }

    fn union(&mut self, members: &[Type]) -> Type {
        self.record(RecordKind::Union, members.iter().map(|ty| Field::new("m", *ty)).collect())
    }

    fn array(&mut self, element: Type, length: u64) -> Type {
        self.env.array_of(element, Length::Fixed(length)).unwrap()
    }

    fn make(&mut self, ty: ObjectType) -> Address {
        let object = self.memory.alloc(&self.env, ty);
        self.memory.address(object).unwrap()
    }

    fn declare(&mut self, ty: Type) -> Address {
        self.make(ObjectType::Declared(ty))
    }

    /// `(ty *)malloc(size)` under `c11`.
    fn malloc(&mut self, ty: Type, size: u64) -> Address {
        let start = self.make(ObjectType::Untyped(size));
        self.cast(&start, ty).unwrap()
    }

    /// The part that these members and subscripts select.
    fn at(&self, whole: &Address, path: &[usize]) -> Address {
        let step = |outer: Address, index: &usize| match self.env.element(outer.pointee()) {
            Some(_) => outer.first_element(&self.env)?.plus(&self.env, *index as i128),
            None => outer.member(&self.env, *index),
        };
        path.iter().try_fold(whole.clone(), step).unwrap()
    }

    /// The same part, through a pointer that was stored.
    fn via(&self, whole: &Address, path: &[usize]) -> Address {
        self.at(whole, path).freeze()
    }

    fn plus(&self, address: &Address, count: i128) -> Address {
        address.clone().plus(&self.env, count).unwrap()
    }

    fn cast(&self, address: &Address, to: Type) -> Result<Address, Rule> {
        address.clone().cast(&self.env, self.memory.rules(), to)
    }

    /// `(unsigned char *)address + index`.
    fn byte(&self, address: &Address, index: i128) -> Address {
        self.plus(&self.cast(address, Type::UCHAR).unwrap(), index)
    }

    fn put(&mut self, address: &Address, value: &Value) -> Result<(), Rule> {
        self.memory.insert(&self.env, address, value)
    }

    fn store(&mut self, address: &Address, number: i128) -> Result<(), Rule> {
        self.put(address, &Value::Int(self.env.as_int(address.pointee()).unwrap(), number))
    }

    /// A store that must succeed, to a part of `whole`.
    fn set(&mut self, whole: &Address, path: &[usize], number: i128) {
        assert_eq!(self.store(&self.at(whole, path), number), Ok(()));
    }

    fn point(&mut self, address: &Address, to: &Address) {
        assert_eq!(self.put(address, &Value::Pointer(Pointer::from(to.clone()))), Ok(()));
    }

    fn load(&mut self, address: &Address) -> Result<Value, Rule> {
        self.memory.load(&self.env, address)
    }

    /// Loads an integer. Any other value counts as indeterminate.
    fn read(&mut self, address: &Address) -> Result<i128, Rule> {
        if let Value::Int(_, number) = self.load(address)? {
            Ok(number)
        } else {
            Err(Rule::Indeterminate)
        }
    }

    /// `*to = *from`.
    fn assign(&mut self, to: &Address, from: &Address) {
        let value = self.load(from).unwrap();
        assert_eq!(self.put(to, &value), Ok(()));
    }

    fn memcpy(&mut self, to: &Address, from: &Address, count: u64) {
        let (to, from) = (self.byte(to, 0), self.byte(from, 0));
        assert_eq!(self.memory.copy(&self.env, &to, &from, count), Ok(()));
    }

    fn poke(&mut self, start: &Address, bytes: &[u8]) {
        (0..).zip(bytes).for_each(|(i, byte)| self.set(&self.byte(start, i), &[], (*byte).into()));
    }

    fn tree(&self, address: &Address) -> &Tree {
        self.memory.tree(address.object()).unwrap()
    }

    /// The bytes of the whole object: hexadecimal, `?` for indeterminate and `*` for any other.
    fn dump(&self, address: &Address) -> String {
        spell(&self.tree(address).flatten(&self.env))
    }
}

fn spell(bytes: &[Byte]) -> String {
    let one = |byte: &Byte| match byte.as_concrete() {
        Some(value) => format!("{value:02x}"),
        None => if byte.is_indeterminate() { "?" } else { "*" }.into(),
    };
    bytes.iter().map(one).collect::<Vec<_>>().join(" ")
}
