//! Arrow allows any bytes under a null, and its C interface does not check that text is UTF-8.
#![allow(unsafe_code, reason = "to build what other libraries send")]

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::*;
use arrow_buffer::{Buffer, OffsetBuffer};
use arrow_cast::cast;
use arrow_schema::{DataType, Field, Schema};
use arrow_select::{nullif::nullif, take::take};
use featherwork::{ErrorKind, PipelineModel, Result, StageType, Table};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::{batch, fit, pipeline};
use crate::cases::{Case, Layout, all_cases};

/// More than the 64 that kernels take at a time.
const ROWS: usize = 150;
const CASES_OF_A_STAGE: usize = 6;

/// The first needs a feature. The second refuses a null id, so only its errors are compared.
const EXEMPT: [&str; 2] = ["SQLTransformer", "ALSModel"];

/// The same values in one of the other types that can hold them.
fn retyped(array: &ArrayRef, random: &mut StdRng) -> ArrayRef {
    fn any_type(data_type: &DataType, random: &mut StdRng) -> DataType {
        use DataType::*;
        let coded = |values| Dictionary(Box::new(Int16), Box::new(values));
        let mut choices = match data_type {
            Utf8 => vec![Utf8, LargeUtf8, Utf8View, coded(Utf8), coded(Utf8View)],
            Float64 | Int32 | Int64 => {
                vec![data_type.clone(), data_type.clone(), coded(data_type.clone())]
            }
            List(item) if item.data_type().is_string() => {
                let item = Arc::new(Field::new_list_field(any_type(&Utf8, random), true));
                vec![List(item.clone()), LargeList(item.clone()), ListView(item)]
            }
            other => vec![other.clone()],
        };
        choices.swap_remove(random.random_range(..choices.len()))
    }
    cast(array, &any_type(array.data_type(), random)).unwrap()
}

/// Strings that nothing has checked.
fn unchecked<O: OffsetSizeTrait>(strings: &[Vec<u8>], like: &dyn Array) -> ArrayRef {
    let offsets = OffsetBuffer::<O>::from_lengths(strings.iter().map(Vec::len));
    let (bytes, nulls) = (Buffer::from_vec(strings.concat()), like.nulls().cloned());
    // SAFETY: only UTF-8 is not kept to, and nothing but the code under test reads the strings.
    Arc::new(unsafe { GenericStringArray::new_unchecked(offsets, bytes, nulls) })
}

fn scrambled_text<O: OffsetSizeTrait>(array: &dyn Array, random: &mut StdRng) -> ArrayRef {
    let strings = array.as_string::<O>().iter().map(|text| match text {
        Some(text) => text.as_bytes().to_vec(),
        None => (0..random.random_range(0..20)).map(|_| random.random()).collect(),
    });
    unchecked::<O>(&strings.collect::<Vec<_>>(), array)
}

/// Fills with random bytes whatever is null, or is `hidden` under a null further out.
fn scrambled(array: &ArrayRef, hidden: &[bool], random: &mut StdRng) -> ArrayRef {
    let data = array.to_data();
    let hidden: Vec<_> = (0..array.len()).map(|at| array.is_null(at) || hidden[at]).collect();
    let children = data.child_data().iter().map(|child| {
        let mut hidden_items = vec![false; child.len()];
        for row in (0..array.len()).filter(|row| hidden[*row]) {
            let items = match array.data_type() {
                DataType::Struct(_) => row..row + 1,
                DataType::FixedSizeList(_, size) => {
                    row * *size as usize..(row + 1) * *size as usize
                }
                DataType::List(_) => {
                    let ends = array.as_list::<i32>().value_offsets();
                    ends[row] as usize..ends[row + 1] as usize
                }
                _ => 0..0,
            };
            hidden_items[items].fill(true);
        }
        scrambled(&make_array(child.clone()), &hidden_items, random).to_data()
    });
    let mut builder = data.clone().into_builder().child_data(children.collect());
    // An array of text or of keys must be valid by itself, whatever hides it.
    let (width, only_nulls) = match array.data_type() {
        DataType::Utf8 => return scrambled_text::<i32>(array, random),
        DataType::LargeUtf8 => return scrambled_text::<i64>(array, random),
        DataType::Utf8View => (Some(16), true),
        DataType::Dictionary(keys, _) => (keys.primitive_width(), true),
        other => (other.primitive_width(), false),
    };
    if let Some(width) = width {
        let mut buffers = data.buffers().to_vec();
        let mut bytes = arrow_buffer::MutableBuffer::new(0);
        bytes.extend_from_slice(&buffers[0]);
        for at in (0..array.len()).filter(|at| array.is_null(*at) || hidden[*at] && !only_nulls) {
            let slot = &mut bytes[(data.offset() + at) * width..][..width];
            // All ones is NaN, -1, and the largest key or length.
            if random.random_bool(0.3) { slot.fill(0xFF) } else { random.fill(slot) }
        }
        buffers[0] = bytes.into();
        builder = builder.buffers(buffers);
    }
    // SAFETY: only what lies under nulls has changed.
    make_array(unsafe { builder.build_unchecked() })
}

/// Random rows of `table` with some nulls: once with nothing under those, and once with rubbish.
fn clean_and_dirty(table: &Table, random: &mut StdRng) -> Option<[RecordBatch; 2]> {
    let rows = table.batches().first().filter(|rows| rows.num_rows() > 0)?;
    let picks: Vec<u32> =
        (0..ROWS).map(|_| random.random_range(..rows.num_rows() as u32)).collect();
    let (mut fields, mut clean, mut dirty) = (Vec::new(), Vec::new(), Vec::new());
    for (field, column) in rows.schema_ref().fields().iter().zip(rows.columns()) {
        let column = retyped(column, random);
        let gaps: Vec<bool> = (0..ROWS).map(|_| random.random_bool(0.15)).collect();
        let some = picks.iter().zip(&gaps).map(|(row, gap)| (!gap).then_some(*row));
        clean.push(take(&column, &some.collect::<UInt32Array>(), None).unwrap());
        let all = take(&column, &UInt32Array::from(picks.clone()), None).unwrap();
        dirty.push(scrambled(&nullif(&all, &gaps.into()).unwrap(), &[false; ROWS], random));
        fields.push(
            Field::clone(field).with_nullable(true).with_data_type(column.data_type().clone()),
        );
    }
    let schema = Arc::new(Schema::new(fields));
    let sliced =
        |columns| RecordBatch::try_new(schema.clone(), columns).unwrap().slice(3, ROWS - 3);
    Some([clean, dirty].map(sliced))
}

/// The case's stages, with those that can be told so keeping or skipping what is invalid.
fn lenient(case: &Case, how: &str) -> Value {
    let mut stages = case.0["stages"].clone();
    for stage in stages.as_array_mut().unwrap() {
        let mut changed = stage.clone();
        changed["handleInvalid"] = how.into();
        if featherwork::Pipeline::from_spec(&json!({"stages": [changed]})).is_ok() {
            *stage = changed;
        }
    }
    stages
}

fn outcome<T>(result: Result<T>) -> std::result::Result<T, String> {
    result.map_err(|error| error.to_string())
}

/// What the stages write, but for a size hint, which hands on its input.
fn written(model: &PipelineModel, input: &RecordBatch) -> Result<Vec<ArrayRef>> {
    let columns = model
        .transform(input)?
        .columns()
        .iter()
        .skip(input.num_columns())
        .cloned()
        .collect::<Vec<_>>();
    columns.iter().for_each(|column| column.to_data().validate_full().unwrap());
    Ok(columns)
}

#[test]
fn no_stage_looks_under_a_null() {
    let (mut tried, mut worked) = (BTreeMap::<String, usize>::new(), BTreeSet::new());
    let mut random = StdRng::seed_from_u64(15);
    for case in all_cases().iter().filter(|case| !case.is_refused()) {
        let is_wanted = |name| tried.get(name).is_none_or(|count| *count < CASES_OF_A_STAGE);
        if !case.stage_types().any(is_wanted) {
            continue;
        }
        case.stage_types().for_each(|name| *tried.entry(name.into()).or_default() += 1);
        let (model, input) = (case.model(Layout::Plain).unwrap(), case.input(Layout::Plain));
        // Each stage gets nulls of its own, since an earlier one may refuse them or fill them in.
        let mut trials = Vec::new();
        for (at, stage) in model.stages().iter().enumerate() {
            let earlier = PipelineModel::try_new(model.stages()[..at].to_vec()).unwrap();
            let alone = PipelineModel::try_new([stage.clone()]).unwrap();
            trials.push((alone, earlier.transform_all(&input).unwrap()));
        }
        if case.saved_model().is_none()
            && let Some(data) = clean_and_dirty(&case.training(Layout::Plain), &mut random)
        {
            let stages = pipeline(lenient(case, if random.random() { "keep" } else { "skip" }));
            let [clean, dirty] = data.map(|data| outcome(stages.fit(&data)));
            let bytes = |model: &PipelineModel| model.to_bytes().unwrap();
            assert!(clean.as_ref().map(bytes) == dirty.as_ref().map(bytes), "{}", case.name());
            trials.extend(clean.map(|model| (model, input)));
        }
        for (model, input) in &trials {
            let Some(data) = clean_and_dirty(input, &mut random) else { continue };
            let [clean, dirty] = data.map(|data| outcome(written(model, &data)));
            assert!(clean == dirty, "{}: {clean:?} {dirty:?}", case.name());
            worked.extend(
                model.stages().iter().filter(|_| clean.is_ok()).map(|it| it.stage_type().name()),
            );
        }
    }
    let transformers = StageType::all().filter(|it| it.model().is_none()).map(StageType::name);
    let untried: Vec<_> =
        transformers.filter(|it| !worked.contains(it) && !EXEMPT.contains(it)).collect();
    let is_selection = std::env::var("CASES").is_ok();
    assert!(untried.is_empty() || is_selection, "no case got as far as {untried:?}");
}

#[test]
fn a_stream_with_rubbish_is_read_back_from_its_file() {
    let mut random = StdRng::seed_from_u64(15);
    let text: ArrayRef =
        Arc::new(StringArray::from(vec![Some("a"), None, Some("b"), None, Some("b")]));
    let views = cast(&text, &DataType::Utf8View).unwrap();
    // A slice counts as its whole buffer, so this batch is too large to be kept in memory.
    let ballast = Int64Array::from(vec![0; 9 << 20]).slice(0, 5);
    let data = batch([
        ("t", scrambled(&text, &[false; 5], &mut random)),
        ("v", scrambled(&views, &[false; 5], &mut random)),
        ("ballast", Arc::new(ballast)),
    ]);
    let stages = pipeline(json!([
        {"type": "StringIndexer", "inputCols": ["t", "v"], "outputCols": ["i", "j"], "handleInvalid": "keep"},
        {"type": "Imputer", "inputCols": ["i", "j"], "outputCols": ["i", "j"]},
    ]));
    let streamed = stages.fit_stream(&data.schema(), [Ok(data.clone())]).unwrap();
    assert_eq!(streamed.to_bytes().unwrap(), stages.fit(&data).unwrap().to_bytes().unwrap());
}

#[test]
fn text_that_is_not_utf8_is_refused_where_it_is_read() {
    // The two halves of an é are valid together, and not apart.
    for bad in [[&b"caf\xe9"[..], b"x"], [b"a long name, caf\xc3", b"\xa9"]] {
        let strings = [&b"\xc3\xa9"[..], bad[0], bad[1]].map(<[u8]>::to_vec);
        let text = unchecked::<i32>(&strings, &NullArray::new(3));
        let item = Arc::new(Field::new_list_field(DataType::Utf8, true));
        let lists = ListArray::new(item, OffsetBuffer::from_lengths([1; 3]), text.clone(), None);
        let coded = DictionaryArray::new(Int8Array::from(vec![0, 1, 2]), text.clone());
        let members = StructArray::from(batch([
            ("t", text.clone()),
            ("x", Arc::new(Int8Array::from(vec![1; 3]))),
        ]));
        let data = batch([
            ("views", cast(&text, &DataType::Utf8View).unwrap()),
            ("plain", text),
            ("lists", Arc::new(lists)),
            ("coded", Arc::new(coded)),
            ("s", Arc::new(members)),
        ]);
        for (stage, column, row) in [
            ("StringIndexer", "plain", Some(1)),
            ("Tokenizer", "views", Some(1)),
            ("NGram", "lists", Some(1)),
            ("Tokenizer", "coded", None),
            ("StringIndexer", "s.t", Some(1)),
        ] {
            let model = pipeline(json!([{"type": stage, "inputCol": column}])).fit(&data);
            let error = model.and_then(|model| model.transform(&data).map(drop)).unwrap_err();
            assert_eq!((error.kind(), error.column()), (ErrorKind::InvalidValue, Some(column)));
            assert_eq!((error.problem(), error.row()), ("the text is not valid UTF-8", row));
        }
        // One row of a large dictionary, and a dictionary that several blocks of a fit share.
        let values = unchecked::<i32>(&[&strings[..], &strings].concat(), &NullArray::new(6));
        for rows in [1, 9000] {
            let coded = DictionaryArray::new(Int8Array::from(vec![1; rows]), values.clone());
            let indexer = pipeline(json!([{"type": "StringIndexer", "inputCol": "c"}]));
            let error = indexer.fit(&batch([("c", Arc::new(coded))])).unwrap_err();
            assert_eq!(error.problem(), "the text is not valid UTF-8");
        }
        let unread = fit(json!([{"type": "Binarizer", "inputCol": "s.x"}]), &data);
        assert_eq!(unread.transform(&data).unwrap().num_columns(), 6);
    }
}
