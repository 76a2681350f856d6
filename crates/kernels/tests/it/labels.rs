//! Labels of every type, against their text looked up in a list.

use std::collections::BTreeMap;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{
    Array, ArrayRef, DictionaryArray, Float64Array, Int16Array, Int64Array, StringArray,
    UInt64Array,
};
use arrow_buffer::NullBuffer;
use arrow_cast::cast;
use arrow_schema::DataType;
use featherwork_kernels::categorical::{
    CategoryMaps, LabelIndex, TargetEncoding, encode_targets, index_labels, index_to_string,
    index_vectors,
};
use featherwork_kernels::java::{JavaDouble, JavaFloat};
use featherwork_kernels::support::simd::at_every_level;
use featherwork_kernels::text::HashedColumn::{Categorical, Numeric};
use featherwork_kernels::text::{TermHasher, hash_features};
use featherwork_kernels::{DenseVectors, HandleInvalid, Vectors};
use rand::RngExt;
use rand::rngs::StdRng;

use crate::data::{column, for_each_length, rng};

/// Each row's label, as Spark casts it to text.
fn printed(array: &dyn Array) -> Vec<Option<String>> {
    match array.data_type() {
        DataType::Dictionary(..) => {
            let coded = array.as_any_dictionary();
            let values = printed(coded.values());
            let codes = printed(coded.keys()).into_iter();
            codes.map(|code| values[code?.parse::<usize>().unwrap()].clone()).collect()
        }
        DataType::Float64 => {
            let values = array.as_primitive::<Float64Type>().iter();
            values.map(|value| Some(JavaDouble(value?).to_string())).collect()
        }
        DataType::Float32 | DataType::Float16 => {
            let floats = cast(array, &DataType::Float32).unwrap();
            let values = floats.as_primitive::<Float32Type>().iter();
            values.map(|value| Some(JavaFloat(value?).to_string())).collect()
        }
        _ => {
            let text = cast(array, &DataType::Utf8).unwrap();
            text.as_string::<i32>().iter().map(|label| label.map(String::from)).collect()
        }
    }
}

/// Sliced columns of `len` rows with some nulls: one of each type, and a dictionary of each.
fn label_columns(rng: &mut StdRng, len: usize) -> Vec<ArrayRef> {
    use DataType::*;
    let odd = [0.0, -0.0, f64::NAN, -f64::NAN, f64::INFINITY, 0.1, 1e7, -1e-5, 1.5e19, -9e18, 1e30];
    let numbers = odd.into_iter().chain((-40..200).map(|step| f64::from(step) * 1.5)).map(Some);
    let numbers: Float64Array = numbers.chain([None]).collect();
    let words = (0..numbers.len()).map(|at| format!("{}{at}", "aё語".repeat(at % 13)));
    let words: StringArray = words.map(|word| (word != "0").then_some(word)).collect();
    let number_types = [Int8, Int16, Int32, Int64, UInt8, UInt16, UInt32, UInt64, Boolean]
        .into_iter()
        .chain([Float16, Float32, Float64, Decimal32(9, 2), Decimal64(18, 0), Decimal128(38, 0)]);
    let distinct = number_types.map(|data_type| cast(&numbers, &data_type).unwrap());
    let distinct = distinct.chain([Utf8, LargeUtf8, Utf8View].map(|to| cast(&words, &to).unwrap()));
    let columns = distinct.flat_map(|values| {
        let valid: NullBuffer = (0..len + 3).map(|_| rng.random_bool(0.9)).collect();
        let mut code = |valid| if valid { rng.random_range(0..values.len() as i16) } else { -7 };
        let codes = Int16Array::new(valid.iter().map(&mut code).collect(), Some(valid));
        let plain = arrow_select::take::take(&values, &codes, None).unwrap();
        [plain, Arc::new(DictionaryArray::new(codes, values))]
    });
    columns.map(|column| column.slice(3, len)).collect()
}

#[test]
fn labels_of_any_type_are_looked_up_as_their_text() {
    let mut rng = rng();
    for column in [0, 5, 70, 600].into_iter().flat_map(|len| label_columns(&mut rng, len)) {
        let text = printed(&column);
        let mut distinct: Vec<&str> = text.iter().flatten().step_by(2).map(|at| &at[..]).collect();
        distinct.sort_unstable();
        distinct.dedup();
        // None of the first of these is how a number prints, and the last comes twice.
        let impostors = ["+3", "03", "-0", "3.00", "3e0", "nan", "inf", "", "6", "6"];
        for known in [distinct.clone(), [&distinct[..], &impostors].concat()] {
            let position = |label: &Option<String>| {
                known.iter().rposition(|known| Some(*known) == label.as_deref()).map(|at| at as f64)
            };
            let (index, expected) = (LabelIndex::new(&known), text.iter().map(position));
            let expected: Float64Array = expected.collect();
            let found = index_labels(&column, &index, HandleInvalid::Skip).unwrap();
            assert_eq!(found, expected, "{}", column.data_type());

            let error = index_labels(&column, &index, HandleInvalid::Error).err();
            let row = expected.iter().position(|index| index.is_none());
            assert_eq!(error.as_ref().and_then(|error| error.row()), row);
            assert_eq!(
                error.is_some_and(|error| error.value().is_some()),
                row.is_some_and(|row| text[row].is_some())
            );

            let rows = column.len() / 3..column.len();
            let mut tile = vec![0.0; rows.len()];
            index.reader(&column).unwrap().read(rows.clone(), &mut tile);
            assert_eq!(tile, found.values()[rows]);
        }
    }
}

#[test]
fn single_values_agree_with_their_columns() {
    let labels = ["-1", "18446744073709551615", "0.1", "0.10000000149011612", "NaN", "-0.0", "x"];
    let index = LabelIndex::new(labels);
    let of_column = |column: &dyn Array| index_labels(column, &index, HandleInvalid::Keep).unwrap();
    assert_eq!(of_column(&Int64Array::from(vec![-1, 0])).values(), &[0.0, 7.0]);
    assert_eq!(of_column(&UInt64Array::from(vec![u64::MAX])).values(), &[1.0]);
    let integers = [-1, 0, u64::MAX.into(), i128::MAX];
    assert_eq!(integers.map(|label| index.of_integer(label)), [0.0, 7.0, 1.0, 7.0]);
    let doubles = [0.1, 0.1_f32.into(), -f64::NAN, -0.0, 0.0, -1.0];
    assert_eq!(doubles.map(|label| index.of_double(label)), [2.0, 3.0, 4.0, 5.0, 7.0, 7.0]);
    assert_eq!([index.of_float(0.1), index.of_text("x"), index.of_text("")], [2.0, 6.0, 7.0]);
}

#[test]
fn a_table_past_the_cache_finds_every_label() {
    let ids = Int64Array::from_iter_values((0..70_000).map(|at| (at - 9) << 33));
    let text = cast(&ids, &DataType::Utf8).unwrap();
    let index = LabelIndex::new(text.as_string::<i32>().iter().flatten().take(60_000));
    let expected = Float64Array::from_iter_values((0..70_000).map(|at| f64::from(at.min(60_000))));
    assert_eq!(index_labels(&ids, &index, HandleInvalid::Keep).unwrap(), expected);
    assert_eq!(index_labels(&text, &index, HandleInvalid::Keep).unwrap(), expected);
}

#[test]
fn hashed_features_add_up_in_the_order_of_their_columns() {
    let mut rng = rng();
    for (len, size) in [(0, 9), (1, 1 << 18), (33, 7), (500, 1 << 18)] {
        let labels = label_columns(&mut rng, len);
        let numbers = [0; 3].map(|_| column(&mut rng, len, |rng| rng.random_range(-1.0..1.0)));
        let names: Vec<String> = (0..labels.len()).map(|at| "n".repeat(at)).collect();
        let categorical = names.iter().zip(&labels).map(|(name, at)| Categorical(name, at));
        let numeric = names.iter().zip(&numbers).map(|(name, at)| Numeric(name, at));
        let columns: Vec<_> = categorical.chain(numeric).collect();
        for columns in [&columns[..0], &columns[..5], &columns[30..], &columns[..]] {
            let hasher = TermHasher::new(size).unwrap();
            let mut expected = vec![BTreeMap::new(); len];
            for column in columns {
                let entries: Vec<_> = match *column {
                    Numeric(name, array) => {
                        let values = array.as_primitive::<Float64Type>().iter();
                        values.map(|value| Some((name.to_owned(), value?))).collect()
                    }
                    Categorical(name, array) => {
                        let labels = printed(array).into_iter();
                        labels.map(|label| Some((format!("{name}={}", label?), 1.0))).collect()
                    }
                    _ => unreachable!("there are two kinds"),
                };
                for (row, entry) in expected.iter_mut().zip(entries) {
                    if let Some((key, value)) = entry {
                        *row.entry(hasher.slot_of(&key) as i32).or_insert(0.0) += value;
                    }
                }
            }
            at_every_level(|| {
                let hashed = hash_features(columns, len, size).unwrap();
                for (row, expected) in expected.iter().enumerate() {
                    let (slots, values) = hashed.row(row);
                    assert!(slots.iter().zip(values).eq(expected), "row {row}");
                }
            });
        }
    }
}

#[test]
fn more_numbers_than_are_remembered_hash_as_their_text() {
    let ids = Int64Array::from_iter_values((0..40_000).map(|at| at % 30_000 * 7));
    let hash =
        |column: &dyn Array| hash_features(&[Categorical("id", column)], 40_000, 999).unwrap();
    assert_eq!(hash(&ids).indices(), hash(&cast(&ids, &DataType::Utf8).unwrap()).indices());
}

#[test]
fn categories_near_or_far_apart_get_their_numbers() {
    for_each_length(|rng, len| {
        for spread in [1, 477_218_588] {
            let number = |at: u32| if at == 3 { f64::NAN } else { f64::from(at) / 8.0 };
            let known = [0, 1, 3, 4, 9].map(|at| (Some(at * spread), number(at)));
            let picks = [0.0, -0.0, 1.0, 3.0, 4.0, 9.0, 9.0, 2.0, 0.3, -1.0, 10.0, f64::NAN];
            let among = rng.random_range(7..=picks.len());
            let input =
                column(rng, len, |rng| picks[rng.random_range(0..among)] * f64::from(spread));
            let look_up = |value: Option<f64>| {
                let found = known.iter().find(|(category, _)| category.map(f64::from) == value);
                found.map(|(_, number)| *number)
            };
            let encoding = TargetEncoding::new(known);
            let refused = encode_targets(&input, &encoding).err().and_then(|error| error.row());
            assert_eq!(refused, input.iter().position(|value| look_up(value).is_none()));
            let kept = input.iter().map(|value| look_up(value).unwrap_or(-2.0));
            let encoded = encode_targets(&input, &encoding.with_unseen(-2.0)).unwrap();
            assert_eq!(encoded, kept.collect::<Float64Array>());
        }
    });
}

#[test]
fn labels_of_any_length_and_layout_come_back_from_their_indices() {
    let labels: StringArray = (0..100).map(|len| Some("aé".repeat(len))).collect();
    let indices = column(&mut rng(), 3000, |rng| rng.random_range(-0.9..98.0));
    let expected: StringArray =
        indices.iter().map(|at| Some(labels.value(at? as usize + 2))).collect();
    for layout in [DataType::Utf8, DataType::LargeUtf8, DataType::Utf8View] {
        let labels = cast(&labels, &layout).unwrap().slice(2, 98);
        assert_eq!(
            &index_to_string(&indices, &labels).unwrap(),
            &cast(&expected, &layout).unwrap()
        );
        let wrong = Int16Array::from_iter_values((0..400).map(|row| row / 4));
        assert_eq!(index_to_string(&wrong, &labels).unwrap_err().row(), Some(392));
    }
}

#[test]
fn few_categories_are_found_at_any_width() {
    let list = [0.0, 2.5, -1.0, f64::INFINITY, 7.0];
    for size in [1, 3, 8, 12, 300] {
        let own = |slot: usize| (slot % 4 != 2).then(|| &list[..1 + slot % 5]);
        let lists = (0..size).filter_map(|slot| Some((slot, own(slot)?.to_vec())));
        let (maps, mut rng) = (CategoryMaps::try_new(size, lists).unwrap(), rng());
        let mut value = |at: usize| match rng.random_range(0..2000) {
            0 => f64::NAN,
            1..100 => -0.0,
            pick => list[pick % (1 + at % size % 5)],
        };
        let (len, values) = (6000 / size, (0..6000 / size * size).map(&mut value).collect());
        let input = Vectors::from(DenseVectors::try_new(len, size, values, None).unwrap());
        let index = |(at, value): (usize, &f64)| {
            let position = |own: &[f64]| own.iter().position(|it| it == value).unwrap_or(own.len());
            own(at % size).map_or(*value, |own| position(own) as f64).to_bits()
        };
        at_every_level(|| {
            let output = index_vectors(&input, &maps, HandleInvalid::Keep).unwrap();
            let found = output.values().iter().map(|value| value.to_bits());
            assert!(found.eq(input.values().iter().enumerate().map(index)), "{size} slots");
        });
    }
}
