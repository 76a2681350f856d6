use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{
    Array, ArrayRef, Decimal128Array, DictionaryArray, Float64Array, Int8Array, Int64Array,
    NullArray,
};
use arrow_cast::cast;
use arrow_schema::DataType;
use featherwork_kernels::support::{Numbers, simd};
use rand::prelude::*;

/// Columns of 300 rows in every type that holds numbers. Casts that overflow make more nulls.
pub(crate) fn columns_of_every_type() -> Vec<ArrayRef> {
    use DataType::*;
    let mut random = StdRng::seed_from_u64(1);
    let edges = [i64::MIN, i64::MAX, 0, -1, (1 << 53) + 1, -(1 << 53) - 3];
    let longs = (0..294).map(|at| (at % 11 != 0).then(|| random.random::<i64>() >> (at % 64)));
    let longs: Int64Array = longs.chain(edges.map(Some)).collect();
    let types = [
        Float64,
        Float32,
        Float16,
        Int64,
        Int32,
        Int16,
        Int8,
        UInt64,
        UInt32,
        UInt16,
        UInt8,
        Boolean,
        Decimal32(9, 2),
        Decimal64(18, 3),
        Decimal128(38, 10),
        Decimal128(20, -2),
        Decimal128(38, 25),
        Decimal256(50, 4),
    ];
    let mut columns: Vec<_> = types.iter().map(|to| cast(&longs, to).unwrap()).collect();
    let cents = Decimal128Array::from_iter_values((0..300).map(|at| at * at * 37 - 999));
    columns.push(Arc::new(cents.with_precision_and_scale(12, 2).unwrap()));
    // The keys under nulls lie outside the dictionary.
    let keys: Vec<i8> = (0..300).map(|at| [0, 1, 2, -7, 99][at % 5]).collect();
    let keys = Int8Array::new(keys.into(), Some((0..300).map(|at| at % 5 < 3).collect()));
    let entries = Float64Array::from(vec![Some(0.5), None, Some(-2.0)]);
    columns.push(Arc::new(DictionaryArray::new(keys, Arc::new(entries))));
    columns.push(Arc::new(NullArray::new(300)));
    columns
}

#[test]
fn tiles_of_every_type_hold_what_arrow_casts_to() {
    const FILLER: f64 = -0.125;
    for column in columns_of_every_type() {
        let column = column.slice(3, 297);
        let expected = cast(&column, &DataType::Float64).unwrap();
        let expected: Vec<_> = expected.as_primitive::<Float64Type>().iter().skip(2).collect();
        let numbers = Numbers::try_new(&column).unwrap().slice(2, 295);
        simd::at_every_level(|| {
            for rows in [0..295, 7..8, 61..200, 295..295] {
                let (mut scratch, mut filled) = (Vec::new(), vec![0.0; rows.len()]);
                let tile = numbers.tile_in(rows.clone(), &mut scratch);
                numbers.write_or(rows.start, FILLER, &mut filled);
                for (at, row) in rows.enumerate() {
                    let found = numbers.is_valid(row).then_some(tile[at].to_bits());
                    assert_eq!(found, expected[row].map(f64::to_bits), "{}", column.data_type());
                    assert_eq!(filled[at], expected[row].unwrap_or(FILLER));
                }
            }
        });
    }
}
