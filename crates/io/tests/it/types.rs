//! Columns of Arrow's rarer types, and parts that differ in them.

use std::fs;
use std::sync::Arc;

use arrow_array::types::Int32Type;
use arrow_array::{
    Array, ArrayRef, BooleanArray, Date32Array, DictionaryArray, Float64Array, Int32Array,
    Int64Array, ListArray, MapArray, RecordBatch, StringArray, StringViewArray, StructArray,
    new_null_array,
};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_cast::cast;
use arrow_ipc::writer::StreamWriter;
use arrow_schema::DataType::{self, *};
use arrow_schema::{Field, TimeUnit};
use featherwork_io::{Dataset, ErrorKind, Result, WriteOptions, compact};

use crate::{Scratch, load, plain, read, refused, values};

fn table(column: ArrayRef) -> RecordBatch {
    RecordBatch::try_from_iter_with_nullable([("x", column, true)]).unwrap()
}

fn field_of(name: &str, array: &dyn Array) -> Arc<Field> {
    Field::new(name, array.data_type().clone(), true).into()
}

fn lists(items: ArrayRef) -> ArrayRef {
    let offsets = OffsetBuffer::from_repeated_length(1, items.len());
    Arc::new(ListArray::new(field_of("item", &items), offsets, items, None))
}

fn structs(member: ArrayRef) -> ArrayRef {
    Arc::new(StructArray::from(vec![(field_of("m", &member), member)]))
}

/// Maps of `size` entries each.
fn maps(keys: ArrayRef, items: ArrayRef, size: usize) -> ArrayRef {
    let key = Field::new("key", keys.data_type().clone(), false);
    let entries = StructArray::from(vec![(key.into(), keys), (field_of("value", &items), items)]);
    let field = Field::new("entries", entries.data_type().clone(), false);
    let offsets = OffsetBuffer::from_repeated_length(size, entries.len() / size);
    Arc::new(MapArray::new(field.into(), offsets, entries, None, false))
}

fn seven(data_type: &DataType) -> ArrayRef {
    let text = cast(&Int64Array::from(vec![7]), &Utf8).unwrap();
    let is_text = data_type.is_string() || matches!(data_type, Dictionary(..));
    cast(&if is_text { text } else { Arc::new(Int64Array::from(vec![7])) }, data_type).unwrap()
}

fn folder(format: &str, parts: &[ArrayRef]) -> Result<RecordBatch> {
    let scratch = Scratch::new();
    for (at, part) in parts.iter().enumerate() {
        scratch.write(
            &format!("{at}.{format}"),
            &[table(part.clone())],
            &WriteOptions::default(),
        )?;
    }
    Dataset::open(scratch.root(), &plain())?.read_all()
}

#[test]
fn parts_that_differ_in_width_or_encoding_are_one_table() {
    let coded = Dictionary(Box::new(Int8), Box::new(Utf8));
    for (a, b, shared) in [
        (Int8, Int64, Int64),
        (UInt8, Int8, Int16),
        (Int16, UInt32, Int64),
        (Float64, Float32, Float64),
        (Utf8, LargeUtf8, LargeUtf8),
        (Utf8View, Utf8, LargeUtf8),
        (coded, Utf8, Utf8),
        (Decimal128(5, 2), Decimal128(10, 0), Decimal128(12, 2)),
    ] {
        for format in ["parquet", "arrow"] {
            let in_maps = |items| maps(seven(&Utf8), items, 1);
            let wraps: [&dyn Fn(ArrayRef) -> ArrayRef; 4] = [&|it| it, &lists, &structs, &in_maps];
            for wrap in wraps {
                let read = folder(format, &[wrap(seven(&a)), wrap(seven(&b))]).unwrap();
                for row in 0..2 {
                    assert_eq!(&read.column(0).slice(row, 1), &wrap(seven(&shared)), "{a} {b}");
                }
            }
        }
    }
    let times =
        [TimeUnit::Millisecond, TimeUnit::Microsecond].map(|it| seven(&Timestamp(it, None)));
    let read = folder("parquet", &times).unwrap();
    assert_eq!(values(&read, "x"), "1970-01-01T00:00:00.007|1970-01-01T00:00:00.000007");
}

#[test]
fn a_part_with_only_nulls_takes_the_type_of_the_others() {
    for format in ["parquet", "arrow"] {
        for (empty, full) in
            [(Null, seven(&Utf8)), (Float64, seven(&Utf8)), (Utf8, lists(seven(&Int8)))]
        {
            let read = folder(format, &[new_null_array(&empty, 1), full.clone()]).unwrap();
            assert!(read.column(0).is_null(0));
            assert_eq!(&read.column(0).slice(1, 1), &full);
        }
    }
}

#[test]
fn integers_join_floats_only_if_none_is_rounded() {
    assert_eq!(
        values(&folder("parquet", &[seven(&Int64), seven(&Float32)]).unwrap(), "x"),
        "7.0|7.0"
    );
    let large = Arc::new(Int64Array::from(vec![(1 << 53) + 1]));
    refused(folder("parquet", &[large, seven(&Float64)]), &["0.parquet", "too large"]);
}

#[test]
fn maps_with_any_key_are_written_as_text() {
    let numbers = || Arc::new(Int32Array::from(vec![1, 2]));
    let coded: DictionaryArray<Int32Type> = ["a", "b"].into_iter().collect();
    let cases: [(ArrayRef, [&str; 2]); 6] = [
        (numbers(), ["1", "2"]),
        (Arc::new(Float64Array::from(vec![0.5, f64::NAN])), ["0.5", "NaN"]),
        (Arc::new(BooleanArray::from(vec![true, false])), ["true", "false"]),
        (Arc::new(Date32Array::from(vec![0, 1])), ["1970-01-01", "1970-01-02"]),
        (Arc::new(coded), ["a", "b"]),
        (structs(numbers()), [r#"{\"m\":1}"#, r#"{\"m\":2}"#]),
    ];
    for (keys, [a, b]) in cases {
        let batch = table(lists(maps(keys, Arc::new(StringArray::from(vec![Some("v"), None])), 2)));
        let expected = format!(r#"[{{"{a}":"v","{b}":null}}]"#);
        assert_eq!(values(&batch, "x"), expected);
        let scratch = Scratch::new();
        let path = scratch.write("a.jsonl", &[batch], &WriteOptions::default()).unwrap();
        assert_eq!(fs::read_to_string(path).unwrap(), format!("{{\"x\":{expected}}}\n"));
    }
}

fn stream(batch: &RecordBatch) -> Vec<u8> {
    let mut writer = StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn a_slice_is_written_without_what_it_shares() {
    let texts = || (0..2000).map(|row| format!("{row:>100}"));
    let views: ArrayRef = Arc::new(StringViewArray::from_iter_values(texts()));
    let keys = Int32Array::from_iter_values(0..2000);
    let coded = |values| Arc::new(DictionaryArray::new(keys.clone(), values)) as ArrayRef;
    let numbers: ArrayRef = Arc::new(keys.clone());
    let plain_text: ArrayRef = Arc::new(StringArray::from_iter_values(texts()));
    let list_views = cast(&lists(plain_text.clone()), &ListView(field_of("item", &plain_text)));
    let bytes = cast(&views, &BinaryView).unwrap();
    for shared in [views.clone(), bytes, coded(plain_text), coded(views), list_views.unwrap()] {
        let in_maps = maps(numbers.clone(), shared.clone(), 1);
        for column in [lists(structs(lists(shared.clone()))), in_maps, shared] {
            let (rows, data_type) = (table(column.slice(1000, 3)), column.data_type());
            let small = compact(&rows).unwrap();
            assert_eq!(small, rows);
            assert!(stream(&small).len() < 5000, "{data_type}");

            let scratch = Scratch::new();
            let path = scratch
                .write("a.arrow", std::slice::from_ref(&rows), &WriteOptions::default())
                .unwrap();
            assert!(fs::metadata(&path).unwrap().len() < 5000, "{data_type}");
            assert_eq!(load(&path).num_rows(), 3);
        }
    }
}

#[test]
fn the_views_under_nulls_are_cleared() {
    let (views, buffers, _) =
        StringViewArray::from(vec!["kept", "a text that is under a null"]).into_parts();
    let array = StringViewArray::new(views, buffers, Some(NullBuffer::from(vec![true, false])));
    let small = compact(&table(Arc::new(array))).unwrap();
    assert_eq!(values(&small, "x"), "kept|~");
    assert!(!stream(&small).windows(5).any(|bytes| bytes == b"under"));
}

#[test]
fn a_big_endian_stream_is_refused_as_such() {
    // A message whose schema has nothing but its byte order.
    #[rustfmt::skip]
    let bytes = [
        255, 255, 255, 255, 48, 0, 0, 0,
        16, 0, 0, 0,
        10, 0, 12, 0, 8, 0, 10, 0, 4, 0, 0, 0,
        12, 0, 0, 0, 16, 0, 0, 0, 4, 0, 1, 0,
        6, 0, 8, 0, 4, 0, 0, 0,
        8, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0,
    ];
    assert_eq!(
        refused(read("a.arrows", bytes, &plain()), &["big-endian"]).kind(),
        ErrorKind::Unsupported
    );
}
