//! The function by which a generated program hashes a large object, and a short cut through it.
//!
//! Hashing an array takes many more steps than the loop that is being tested on it. So the search
//! for inputs, and nothing else, computes this one function directly. Any other verdict, such as
//! that on a finding, comes from running its text.

use super::machine::Machine;
use crate::model::{Referent, Value};
use crate::program::FunctionId;
use crate::types::{Int, Type};

pub(crate) const NAME: &str = "digest";

/// The body. Each bit of `data` says whether to read that byte of every `stride` bytes.
pub(crate) const BODY: &str = "
    unsigned long long h = 0;
    for (int i = 0; i < size; i++)
      if (data >> i % stride & 1) h = h * 811 + ((unsigned char *)object)[i];
    return h;";

impl Machine<'_> {
    /// What a call returns, if it is one of this function in a watched run, and plainly defined.
    pub(super) fn digest(&self, function: FunctionId, arguments: &[Value]) -> Option<Value> {
        let is_shared = self.watch.is_some() && self.program.inputs.shared.contains(&function);
        (is_shared && &*self.program[function].name == NAME).then_some(())?;
        let [
            Value::Pointer(object),
            Value::Int(_, size),
            Value::Int(_, stride),
            Value::Int(_, data),
        ] = arguments
        else {
            return None;
        };
        let Referent::Address(address) = object.referent() else { return None };
        let address = address.clone().cast(&self.env, self.rules, Type::UCHAR).ok()?;
        let bytes = self.state.memory.lookup_bytes(&self.env, &address, *size as u64).ok()?;
        let places = (0..*stride as u32).cycle().zip(bytes.iter());
        let hash =
            places.filter(|(place, _)| data >> place & 1 != 0).try_fold(0u64, |h, (_, byte)| {
                Some(h.wrapping_mul(811).wrapping_add(byte.as_concrete()?.into()))
            });
        Some(Value::Int(Int::ULongLong, hash?.into()))
    }
}
