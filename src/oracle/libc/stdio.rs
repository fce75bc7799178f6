//! Output, and the checks of `printf`'s arguments against its format.

use super::format::{Count, Piece, Spec, pieces};
use super::{Function, Library, int};
use crate::model::{Address, Rule, Value};
use crate::oracle::floating;
use crate::oracle::ir::Usage;
use crate::oracle::machine::{Eval, Stop};
use crate::program::{Expr, ExprKind, Program, Storage};
use crate::types::{Int, Type};

/// The file descriptors that stand for the streams.
const STDOUT: i128 = 1;
const STDERR: i128 = 2;

pub(super) fn find(name: &str) -> Option<Function> {
    Some(match name {
        "printf" => |call| call.print_format(STDOUT, 0),
        "fprintf" => |call| call.stream(0).and_then(|stream| call.print_format(stream, 1)),
        "sprintf" => |call| call.format_into(1, u64::MAX),
        "snprintf" => |call| call.size(1).and_then(|room| call.format_into(2, room)),
        "vprintf" => |call| call.spread("printf"),
        "vfprintf" => |call| call.spread("fprintf"),
        "vsprintf" => |call| call.spread("sprintf"),
        "vsnprintf" => |call| call.spread("snprintf"),
        "puts" => |call| call.put_string(STDOUT, b"\n"),
        "fputs" => |call| call.stream(1).and_then(|stream| call.put_string(stream, b"")),
        "putchar" => |call| call.put_byte(STDOUT),
        "fputc" | "putc" => |call| call.stream(1).and_then(|stream| call.put_byte(stream)),
        "fwrite" => fwrite,
        "fflush" => |call| match call.argument(0)? {
            Value::Pointer(all) if all.is_null() => Ok(int(0)),
            _ => call.stream(0).map(|_| int(0)),
        },
        _ => return None,
    })
}

/// What stands for `stdout` or `stderr` as an argument of a library function. No other use of a
/// stream is modelled.
pub(in crate::oracle) fn stream(program: &Program, argument: &Expr) -> Option<Value> {
    let ExprKind::Var(var) = argument.bare().kind else { return None };
    let is_stream =
        program[var].storage == Storage::Extern && program.env.pointee(argument.ty).is_some();
    match &*program[var].name {
        "stdout" if is_stream => Some(int(STDOUT)),
        "stderr" if is_stream => Some(int(STDERR)),
        _ => None,
    }
}

/// The formatted text, and the strings that were read for it.
type Formatted = (Vec<u8>, Vec<(Address, u64)>);

impl Library<'_, '_> {
    fn bad_format(&mut self, detail: impl Into<String>) -> Stop {
        self.machine.fail_with(Rule::Format, detail)
    }

    /// The next argument, which the conversion `spec` takes as a `ty`.
    fn take(&mut self, next: &mut usize, spec: &Spec, ty: Type) -> Eval<Value> {
        let Some(argument) = self.arguments.get(*next) else {
            return Err(self.bad_format(format!("`{}` has no argument", spec.text)));
        };
        *next += 1;
        self.machine.received_as(argument, ty).ok_or_else(|| {
            let ty = self.machine.env.spell(ty);
            self.bad_format(format!("`{}` needs a value of type `{ty}`", spec.text))
        })
    }

    fn take_number(&mut self, next: &mut usize, spec: &Spec, int: Int) -> Eval<i128> {
        let value = self.take(next, spec, Type::int(int))?;
        self.machine.number(&value)
    }

    /// Formats the arguments after the format, which is argument `index`.
    fn format(&mut self, index: usize) -> Eval<Formatted> {
        let (address, format) = (self.address(index)?, self.string(index)?);
        let (mut text, mut sources, mut next) =
            (Vec::new(), vec![(address, format.len() as u64 + 1)], index + 1);
        for piece in pieces(&format) {
            match piece.map_err(|problem| self.bad_format(problem))? {
                Piece::Text(literal) => text.extend_from_slice(literal),
                Piece::Conversion(mut spec) => {
                    self.take_counts(&mut next, &mut spec)?;
                    text.extend(self.convert(&mut next, &spec, &mut sources)?);
                }
            }
            if text.len() > self.machine.limits.output {
                return Err(self.machine.fail(Rule::OutputLimit));
            }
        }
        self.machine.spend(text.len() as u64 / 4).map(|()| (text, sources))
    }

    /// Replaces each `*` by its argument.
    fn take_counts(&mut self, next: &mut usize, spec: &mut Spec) -> Eval<()> {
        if spec.width == Count::Argument {
            let width = self.take_number(next, spec, Int::Int)?;
            (spec.width, spec.left) =
                (Count::Given(width.unsigned_abs() as usize), spec.left || width < 0);
        }
        if spec.precision == Count::Argument {
            let precision = self.take_number(next, spec, Int::Int)?;
            spec.precision = usize::try_from(precision).map_or(Count::Absent, Count::Given);
        }
        let largest = [spec.width, spec.precision].into_iter().filter_map(Count::given).max();
        if largest > Some(Spec::MAX_COUNT) {
            return Err(self
                .machine
                .unsupported(format!("a width or precision above {}", Spec::MAX_COUNT)));
        }
        Ok(())
    }

    fn convert(
        &mut self,
        next: &mut usize,
        spec: &Spec,
        sources: &mut Vec<(Address, u64)>,
    ) -> Eval<Vec<u8>> {
        let target = *self.machine.env.target();
        match (spec.conversion, spec.length) {
            (b'd' | b'i' | b'u' | b'o' | b'x' | b'X', _) => {
                let int = spec.int_type(&target).ok_or_else(|| self.bad_format(spec.invalid()))?;
                let number = self.take_number(next, spec, target.promote(int))?;
                Ok(spec.integer(target.wrap(int, number)))
            }
            (b'g' | b'G', _) if spec.alternate => Err(self
                .machine
                .unsupported("`%#g` in a format, which C libraries round differently")),
            (b'f' | b'F' | b'e' | b'E' | b'g' | b'G', "" | "l" | "L") => {
                let value = self.take(
                    next,
                    spec,
                    if spec.length == "L" { Type::LONG_DOUBLE } else { Type::DOUBLE },
                )?;
                let Value::Float(float, bits) = value else {
                    return Err(self.machine.refuse(&value));
                };
                match floating::to_f64(&target, float, bits) {
                    (number, _) if number.is_nan() => Err(self.machine.fail(Rule::NanBits)),
                    (number, true) => Ok(spec.floating(number)),
                    _ => Err(self
                        .machine
                        .unsupported("printing a `long double` that is not also a `double`")),
                }
            }
            (b'c', "") => Ok(spec.padded(&[self.take_number(next, spec, Int::Int)? as u8])),
            (b's', "") => {
                let string = match self.arguments.get(*next) {
                    Some(value @ Value::Pointer(pointer))
                        if pointer.pointee().is_character() || pointer.pointee() == Type::VOID =>
                    {
                        value
                    }
                    _ => return Err(self.bad_format(format!("`{}` needs a string", spec.text))),
                };
                *next += 1;
                let (address, most) = (
                    self.address_in(string)?,
                    spec.precision.given().map_or(u64::MAX, |n| n as u64),
                );
                let text = self.read_string(&address, most)?;
                sources.push((address, most.min(text.len() as u64 + 1)));
                Ok(spec.padded(&text))
            }
            (b'p', "") => Err(self.machine.fail(Rule::AddressValue)),
            (b'a' | b'A' | b'b' | b'B' | b'n' | b'm' | b'w' | b'$' | b'\'', _)
            | (b'c' | b's', "l") => {
                Err(self.machine.unsupported(format!("`{}` in a format", spec.text)))
            }
            _ => Err(self.bad_format(spec.invalid())),
        }
    }

    /// Writes at most `room` bytes of the formatted text, with a final zero, to the first argument.
    fn format_into(&mut self, index: usize, room: u64) -> Eval<Value> {
        let (mut text, sources) = self.format(index)?;
        let length = text.len() as u32;
        if room > 0 {
            let to = self.address(0)?;
            text.truncate((room - 1).min(length.into()) as usize);
            text.push(0);
            for (source, size) in &sources {
                self.check_apart((&to, text.len() as u64), (source, *size))?;
            }
            self.write(&to, &text)?;
        }
        Ok(int(length))
    }
}

impl Library<'_, '_> {
    fn stream(&mut self, index: usize) -> Eval<i128> {
        match self.argument(index)? {
            Value::Int(_, stream) => Ok(*stream),
            _ => Err(self.machine.unsupported("a stream that is not written `stdout` or `stderr`")),
        }
    }

    /// Standard error is no part of an outcome.
    fn put(&mut self, stream: i128, text: &[u8]) -> Eval<()> {
        if stream == STDOUT { self.machine.print(text) } else { Ok(()) }
    }

    fn print_format(&mut self, stream: i128, index: usize) -> Eval<Value> {
        let (text, _) = self.format(index)?;
        self.put(stream, &text).map(|()| int(text.len() as u32))
    }

    fn put_string(&mut self, stream: i128, end: &[u8]) -> Eval<Value> {
        let text = [&self.string(0)?, end].concat();
        self.put(stream, &text)?;
        // Any number that is not negative may come back.
        let results = [text.len() as u32, 0, 1];
        let tried = if self.call.usage == Usage::Discarded { 1 } else { results.len() };
        Ok(int(results[self.choose(tried)]))
    }

    fn put_byte(&mut self, stream: i128) -> Eval<Value> {
        let byte = self.number(0)? as u8;
        self.put(stream, &[byte]).map(|()| int(byte))
    }

    /// Runs the function `name` with the arguments that are left in the last one, a `va_list`.
    fn spread(&mut self, name: &str) -> Eval<Value> {
        let (Some((list, fixed)), Some(run)) = (self.arguments.split_last(), find(name)) else {
            return Err(self.machine.fail(Rule::CallType));
        };
        let arguments = &[fixed, &self.machine.use_up(list)?].concat();
        run(&mut Library { machine: self.machine, call: self.call, arguments })
    }
}

fn fwrite(call: &mut Library) -> Eval<Value> {
    let (from, count, stream) = (call.address(0)?, call.size(2)?, call.stream(3)?);
    let size = call.size(1)?.saturating_mul(count);
    let bytes = call.read(&from, size)?;
    let text = bytes.iter().map(|byte| call.concrete(&from, byte)).collect::<Eval<Vec<u8>>>()?;
    call.put(stream, &text).map(|()| call.size_value(if size == 0 { 0 } else { count as usize }))
}
