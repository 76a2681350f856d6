use std::fs::{self, File};
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, TimestampMicrosecondType, TimestampNanosecondType};
use arrow_array::{ArrayRef, FixedSizeListArray, Float64Array, RecordBatch, StringArray};
use arrow_buffer::NullBuffer;
use arrow_schema::{DataType, Field};
use arrow_select::concat::concat_batches;
use featherwork_io::{Dataset, WriteOptions, Writer};
use featherwork_kernels::threads;
use parquet::data_type::{Int96, Int96Type};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::{Scratch, load, plain};

fn table(column: ArrayRef) -> RecordBatch {
    RecordBatch::try_from_iter([("x", column)]).unwrap()
}

fn vectors(slots: Float64Array, size: usize, nulls: Option<NullBuffer>) -> RecordBatch {
    let item = Field::new("item", DataType::Float64, slots.iter().any(|slot| slot.is_none()));
    table(Arc::new(FixedSizeListArray::new(item.into(), size as i32, Arc::new(slots), nulls)))
}

/// Writes `batch` in two slices, checks that it is read back, and tells if it has a dictionary.
#[track_caller]
fn gets_dictionary(batch: &RecordBatch) -> bool {
    let (scratch, half) = (Scratch::new(), batch.num_rows() / 2);
    let halves = [batch.slice(0, half), batch.slice(half, batch.num_rows() - half)];
    let write = |name| scratch.write(name, &halves, &WriteOptions::default()).unwrap();
    let path = write("a.parquet");
    assert!(load(&path) == *batch);
    assert!(
        fs::read(&path).unwrap() == fs::read(threads::sequentially(|| write("b.parquet"))).unwrap()
    );
    let file = SerializedFileReader::new(File::open(path).unwrap()).unwrap();
    file.metadata().row_group(0).column(0).dictionary_page_offset().is_some()
}

#[test]
fn dense_vectors_come_back_bit_for_bit() {
    let odd = [0.0, -0.0, f64::NAN, f64::INFINITY, f64::MIN_POSITIVE];
    for (rows, size, distinct) in
        [(1, 1, 1), (9, 3, 5), (700, 7, 300), (30_000, 5, 5000), (3, 70_000, 2)]
    {
        let value =
            |at: usize| odd.get(at * 7 % distinct).copied().unwrap_or((at * 7 % distinct) as f64);
        let slots = || (0..rows * size).map(value);
        assert!(gets_dictionary(&vectors(slots().collect(), size, None)));
        let nulls: NullBuffer = (0..rows).map(|row| row % 4 != 1).collect();
        gets_dictionary(&vectors(slots().collect(), size, Some(nulls.clone())));
        let gaps = slots().enumerate().map(|(at, slot)| (at % 11 != 3).then_some(slot));
        gets_dictionary(&vectors(gaps.collect(), size, Some(nulls)));
    }
    assert!(!gets_dictionary(&vectors(vec![1.0; 8].into(), 2, Some(NullBuffer::new_null(4)))));
}

#[test]
fn floats_get_a_dictionary_only_while_it_pays() {
    let floats =
        |of: fn(usize) -> usize| (0..280_000).map(|at| of(at) as f64).collect::<Float64Array>();
    assert!(!gets_dictionary(&vectors(floats(|at| at), 4, None)));
    // It overflows in a later page.
    assert!(gets_dictionary(&vectors(floats(|at| at / 3), 4, None)));
    assert!(!gets_dictionary(&table(Arc::new(floats(|at| at).slice(0, 9000)))));
    assert!(gets_dictionary(&table(Arc::new(floats(|at| at % 50).slice(0, 9000)))));
}

#[test]
fn a_wide_table_is_written_a_few_columns_at_a_time() {
    let column = |at: usize| -> (String, ArrayRef) {
        let rows = (0..4).map(|row| (row != at % 5).then_some(row + at));
        let array: ArrayRef = match at % 3 {
            0 => Arc::new(rows.map(|it| it.map(|it| it as f64)).collect::<Float64Array>()),
            1 => Arc::new(rows.map(|it| it.map(|it| it.to_string())).collect::<StringArray>()),
            _ => vectors(vec![at as f64; 8].into(), 2, None).column(0).clone(),
        };
        (format!("c{at}"), array)
    };
    gets_dictionary(&RecordBatch::try_from_iter((0..600).map(column)).unwrap());
}

#[test]
fn labels_can_stay_a_dictionary_and_be_written_as_text() {
    let labels: StringArray = (0..100).map(|row| ["a", "b"].get(row % 3).copied()).collect();
    let numbers: Float64Array = (0..100).map(f64::from).collect();
    let batch =
        RecordBatch::try_from_iter([("k", Arc::new(labels) as _), ("n", Arc::new(numbers) as _)])
            .unwrap();
    let scratch = Scratch::new();
    let path = scratch.write("a.parquet", std::slice::from_ref(&batch), &WriteOptions::default());
    let data = Dataset::open(path.unwrap(), &plain()).unwrap().with_dictionaries(&[0, 1]);
    let coded = data.read_all().unwrap();
    assert_eq!(coded.column(0).as_any_dictionary().values().len(), 2);
    assert_eq!(coded.column(1).as_primitive::<Float64Type>().value(99), 99.0);

    let copy = scratch.path("b.arrow");
    let mut writer = Writer::create(&copy, batch.schema(), &WriteOptions::default()).unwrap();
    writer.write(&coded).unwrap();
    writer.finish().unwrap();
    assert_eq!(load(copy), batch);
}

/// Writes one row, with a time as a column and as the item of a list: days from 1970, and a nanosecond.
fn put_int96(scratch: &Scratch, name: &str, days: [i32; 2]) {
    let schema = "message m { required int96 t; required group l (LIST) { repeated group list { \
                  required int96 element; } } }";
    let (file, schema) = (File::create(scratch.path(name)), parse_message_type(schema));
    let mut file =
        SerializedFileWriter::new(file.unwrap(), schema.unwrap().into(), Arc::default()).unwrap();
    let mut group = file.next_row_group().unwrap();
    for (days, levels) in days.into_iter().zip([None, Some((&[1][..], &[0][..]))]) {
        let time = Int96::from(vec![1, 0, (days + 2_440_588) as u32]);
        let mut column = group.next_column().unwrap().unwrap();
        let (defined, repeated) = levels.unzip();
        column.typed::<Int96Type>().write_batch(&[time], defined, repeated).unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    file.close().unwrap();
}

#[test]
fn int96_holds_any_year_and_keeps_nanoseconds_where_it_can() {
    const DAY: i64 = 86_400_000_000;
    let (year_1, year_9999) = (-719_162, 2_932_896);
    let scratch = Scratch::new();
    put_int96(&scratch, "0.parquet", [1, year_9999]);
    let batch = load(scratch.root());
    assert_eq!(batch.column(0).as_primitive::<TimestampNanosecondType>().value(0), DAY * 1000 + 1);

    put_int96(&scratch, "1.parquet", [year_1, 2]);
    let data = Dataset::open(scratch.root(), &plain()).unwrap();
    let batches: Vec<_> = data.scan(None).unwrap().map(Result::unwrap).collect();
    let batch = concat_batches(&data.schema(), &batches).unwrap();
    let micros =
        |array: &ArrayRef| array.as_primitive::<TimestampMicrosecondType>().values().to_vec();
    assert_eq!(micros(batch.column(0)), [DAY, i64::from(year_1) * DAY]);
    assert_eq!(
        micros(batch.column(1).as_list::<i32>().values()),
        [i64::from(year_9999) * DAY, 2 * DAY]
    );
}
