use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{
    Array, ArrayRef, Decimal128Array, DictionaryArray, FixedSizeListArray, Float64Array, Int8Array,
    Int64Array, NullArray,
};
use arrow_cast::cast;
use arrow_schema::{DataType, Field};
use featherwork_kernels::binning::{Splits, binarize, binarize_vectors, bucketize};
use featherwork_kernels::lsh::{MinHash, min_hash};
use featherwork_kernels::scaling::{Scaling, impute, normalize, scale};
use featherwork_kernels::selection::{SlotSelection, select_slots};
use featherwork_kernels::support::{Numbers, simd};
use featherwork_kernels::vector::{
    CosineTransform, Polynomial, Projection, assemble, dct, expand_polynomial, project,
};
use featherwork_kernels::{HandleInvalid, Values, VectorShape, Vectors};
use rand::prelude::*;

use crate::data::rows;

/// Columns of 300 rows in every type that holds numbers. Casts that overflow make more nulls.
fn columns_of_every_type() -> Vec<ArrayRef> {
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

fn doubles(array: &dyn Array) -> ArrayRef {
    cast(array, &DataType::Float64).unwrap()
}

#[test]
fn kernels_of_numbers_treat_every_type_as_its_doubles() {
    let splits = Splits::try_new([f64::NEG_INFINITY, -9.0, 0.0, 1e6, f64::INFINITY]).unwrap();
    for column in columns_of_every_type() {
        let run = |column: &dyn Array| {
            (
                bucketize(column, &splits, HandleInvalid::Skip).unwrap(),
                binarize(column, 0.5).unwrap(),
            )
        };
        assert_eq!(run(&column), run(&doubles(&column)));
        for missing in [f64::NAN, 0.0].into_iter().filter(|_| column.data_type().is_integer()) {
            let expected = impute(&doubles(&column), missing, 7.0).unwrap();
            assert_eq!(&doubles(&impute(&column, missing, 7.0).unwrap()), &expected);
        }
    }
}

#[test]
fn columns_of_every_type_are_assembled_as_their_doubles() {
    let columns = columns_of_every_type();
    let slots = columns.iter().map(|column| doubles(column)).collect::<Vec<_>>();
    let value = |slot: &ArrayRef, row| match slot.is_valid(row) {
        true => slot.as_primitive::<Float64Type>().value(row),
        false => f64::NAN,
    };
    let expected =
        (0..300).flat_map(|row| slots.iter().map(move |slot| value(slot, row).to_bits()));
    let inputs: Vec<Values> = columns.into_iter().map(Values::from).collect();
    simd::at_every_level(|| {
        let assembled = assemble(&inputs, HandleInvalid::Keep).unwrap();
        assert!(assembled.values().iter().map(|value| value.to_bits()).eq(expected.clone()));
    });
    let later: Vec<_> = inputs[..3].iter().map(|input| input.slice(1, 299)).collect();
    let error = assemble(&later, HandleInvalid::Error).unwrap_err();
    assert_eq!((error.row(), error.input(), error.value()), (Some(10), Some(0), Some("null")));
}

#[test]
fn kernels_of_vectors_treat_any_list_of_any_type_as_its_doubles() {
    let item = |data_type| Arc::new(Field::new_list_field(data_type, true));
    for (len, size) in [(700, 1), (300, 3), (90, 40), (9, 600)] {
        let values = (0..len * size).map(|at| (at * 37 % 101 + 1) as f64);
        let values = Arc::new(Float64Array::from_iter_values(values));
        let matrix = FixedSizeListArray::new(item(DataType::Float64), size as i32, values, None);
        let outputs = |array: &dyn Array| {
            let input = Vectors::from_array(&array.slice(1, len - 1), VectorShape::dense(size));
            let input = input.unwrap().slice(1, len - 2);
            let projection = Projection::try_new(size, 9, vec![0.1; 9 * size]).unwrap();
            let degree = if size < 100 { 2 } else { 1 };
            let outputs = [
                scale(&input, &Scaling::new(&vec![0.3; size])),
                normalize(&input, 2.0),
                binarize_vectors(&input, 50.0),
                select_slots(&input, &SlotSelection::try_new(size, vec![size / 2]).unwrap()),
                project(&input, &projection),
                dct(&input, &CosineTransform::forward(size).unwrap()),
                expand_polynomial(&input, &Polynomial::try_new(size, degree).unwrap()),
                min_hash(&input, &MinHash::from_seed(3, 1).unwrap()),
                assemble(&[input.clone().into(), input.clone().into()], HandleInvalid::Error),
                input.filter(&(0..len - 2).map(|row| row % 3 > 0).collect()),
            ];
            outputs.map(|output| rows(&output.unwrap()))
        };
        let expected = outputs(&matrix);
        for data_type in [
            DataType::FixedSizeList(item(DataType::Float32), size as i32),
            DataType::List(item(DataType::Int64)),
            DataType::LargeList(item(DataType::UInt8)),
        ] {
            assert!(outputs(&cast(&matrix, &data_type).unwrap()) == expected, "{data_type}");
        }
    }
}
