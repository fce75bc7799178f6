//! Places the members of a record as the System V family of ABIs does.

use super::{Body, Cell, Env, Extent, Field, Kind, Length, Packing, RecordKind, TypeError};

/// Checks the members of a record and lays them out.
pub(super) fn lay_out(
    env: &Env,
    kind: RecordKind,
    mut fields: Vec<Field>,
    packing: Packing,
) -> Result<(Body, Extent), TypeError> {
    check_alignments(packing)?;
    let count = fields.len();
    let (mut end, mut align) = (0u64, packing.aligned.unwrap_or(1));
    for (index, field) in fields.iter_mut().enumerate() {
        check_field(env, field, kind == RecordKind::Struct && index + 1 == count && index > 0)?;
        let from = if kind == RecordKind::Struct { end } else { 0 };
        align = align.max(place(env, field, from, packing));
        end = end.max(field.bit_offset + bit_size(env, field));
        if end / 8 > Env::MAX_SIZE {
            return Err(TypeError::TooLarge);
        }
    }
    let size = end.div_ceil(8).next_multiple_of(align);
    let cells = cells(env, kind, &mut fields, size);
    Ok((Body { fields, cells, packing }, Extent { size, align }))
}

fn bit_size(env: &Env, field: &Field) -> u64 {
    field.width.map_or(env.size_of(field.ty) * 8, u64::from)
}

fn check_alignments(packing: Packing) -> Result<(), TypeError> {
    let mut given = [packing.aligned, packing.pack].into_iter().flatten();
    match given.find(|align| !align.is_power_of_two() || *align > Env::MAX_ALIGN) {
        Some(align) => Err(TypeError::Alignment(align)),
        None => Ok(()),
    }
}

fn check_field(env: &Env, field: &Field, may_be_flexible: bool) -> Result<(), TypeError> {
    check_alignments(field.packing)?;
    match (env.kind(field.ty), field.width) {
        (Kind::Int(int), Some(width))
            if width <= env.target().width(int) && (width > 0 || field.name.is_none()) =>
        {
            Ok(())
        }
        (_, Some(width)) => Err(TypeError::BitField(width)),
        (Kind::Array(_, Length::Unknown), None) if may_be_flexible => Ok(()),
        _ if env.is_complete(field.ty) && !env.is_variably_modified(field.ty) => Ok(()),
        _ => Err(TypeError::Incomplete),
    }
}

/// Sets the offset of `field`, at or after bit `from`, and returns the alignment that it asks of
/// its record.
fn place(env: &Env, field: &mut Field, from: u64, record: Packing) -> u64 {
    let natural = env.align_of(field.ty);
    let packed = record.packed || field.packing.packed;
    let capped = |align: u64| align.min(record.pack.unwrap_or(u64::MAX));
    let asked = field.packing.aligned;
    let align = capped(asked.unwrap_or(1).max(if packed { 1 } else { natural }));
    let counts = field.name.is_some() || env.target().unnamed_bit_fields_align;
    let (offset, align) = match field.width {
        None => (from.next_multiple_of(align * 8), align),
        Some(0) => (from.next_multiple_of(natural * 8), natural),
        Some(width) => {
            let from = asked.map_or(from, |asked| from.next_multiple_of(capped(asked) * 8));
            let straddles = from % (natural * 8) + u64::from(width) > env.size_of(field.ty) * 8;
            let moves = straddles && !packed && record.pack.is_none();
            // Under `#pragma pack` the type of a bit-field counts even if it is also `packed`.
            let align = if record.pack.is_some() { align.max(capped(natural)) } else { align };
            (if moves { from.next_multiple_of(natural * 8) } else { from }, align)
        }
    };
    field.bit_offset = offset;
    if counts { align } else { 1 }
}

fn cells(env: &Env, kind: RecordKind, fields: &mut [Field], size: u64) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::with_capacity(fields.len());
    for (index, field) in fields.iter_mut().enumerate() {
        let end = (field.bit_offset + bit_size(env, field)).div_ceil(8);
        match cells.last_mut() {
            Some(run)
                if kind == RecordKind::Struct && run.ty.is_none() && field.width.is_some() =>
            {
                run.size = end - run.offset;
            }
            _ => {
                let (offset, ty) =
                    (field.offset(), field.width.is_none().then(|| env.core(field.ty)));
                cells.push(Cell { offset, size: end - offset, padding: 0, ty, field: index });
            }
        }
        if let Some(cell) =
            cells.last_mut().filter(|_| kind == RecordKind::Union && env.ends_flexibly(field.ty))
        {
            (cell.size, cell.ty) = (size, None);
        }
        field.cell = cells.len() - 1;
    }
    let mut next = size;
    for cell in cells.iter_mut().rev() {
        cell.padding = next - cell.offset - cell.size;
        if kind == RecordKind::Struct {
            next = cell.offset;
        }
    }
    cells
}
