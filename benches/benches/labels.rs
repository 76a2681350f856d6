//! Labels and categories of many types, cardinalities and null densities, and text in many scripts.
//! A shape that is much slower than its neighbours shows a gap in a fast path.

use std::sync::Arc;

use arrow_array::{
    Array, ArrayRef, DictionaryArray, Float64Array, Int32Array, Int64Array, StringArray,
};
use arrow_cast::cast;
use arrow_schema::DataType;
use criterion::Criterion;
use featherwork_benches::{Group, indices, numbers, rng, sparse, words};
use featherwork_fit::accumulate;
use featherwork_fit::categorical::{DistinctValues, LabelCounts, LabelOrder, TargetSums};
use featherwork_fit::text::TermCounts;
use featherwork_kernels::categorical::{
    LabelIndex, OneHot, TargetEncoding, encode_targets, index_labels, index_to_string,
    index_vectors, one_hot,
};
use featherwork_kernels::text::{
    HashedColumn, StopWords, TermHasher, TokenPattern, hash_features, hash_terms, ngrams,
    regex_tokenize, remove_stop_words, tokenize,
};
use featherwork_kernels::{DenseVectors, HandleInvalid, Result, Values, Vectors};
use rand::RngExt;

const ROWS: usize = 2_000_000;
const SLOTS: usize = 1 << 18;

/// What `a` to `z` become in each script. The last letter is a capital, where there are any.
const SCRIPTS: [(&str, &str); 6] = [
    ("English", "abcdefghijklmnopqrstuvwxyZ"),
    ("Turkish", "abçdefğhıjklmnöpqrştüvwxyİ"),
    ("Russian", "абвгдежзиклмнопрстуфхцчшыЯ"),
    ("Greek", "αβγδεζηθικλμνξοπρστυφχψωάΣ"),
    ("Hindi", "कखगघचछजटडतथदनपबमयरलवसहािेो"),
    ("Chinese", "的一是不了人我在有他这中大来上国个到说们为子和你地出"),
];

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    for family in [labels, targets, vectors, many_columns, scripts] {
        family(&mut criterion)?;
    }
    criterion.final_summary();
    Ok(())
}

/// Positions among `distinct` labels, of which a share is null.
fn codes(distinct: usize, null_share: f64) -> Int32Array {
    let mut rng = rng();
    let code =
        |_| Some(rng.random_range(0..distinct as i32)).filter(|_| !rng.random_bool(null_share));
    (0..ROWS).map(code).collect()
}

/// A column of each kind of label, with the values at `codes`.
fn label_columns(codes: &Int32Array, distinct: usize) -> Result<Vec<(&'static str, ArrayRef)>> {
    let ids = Int64Array::from_iter_values((0..distinct as i64).map(|at| at * 7919));
    let text = |prefix: &str| -> ArrayRef {
        Arc::new(StringArray::from_iter_values((0..distinct).map(|at| format!("{prefix}{at}"))))
    };
    let values = [
        ("Int64", cast(&ids, &DataType::Int64)?),
        ("Float32", cast(&ids, &DataType::Float32)?),
        ("Decimal128", cast(&ids, &DataType::Decimal128(20, 0))?),
        ("short text", text("n")),
        ("URLs", text("https://shop.example/catalogue/items/")),
        ("views of 11 to 16 bytes", cast(&text("город"), &DataType::Utf8View)?),
    ];
    let mut columns = Vec::new();
    for (name, values) in values {
        let data_type = values.data_type().clone();
        columns.push((name, cast(&DictionaryArray::new(codes.clone(), values), &data_type)?));
    }
    columns.push(("dictionary", Arc::new(DictionaryArray::new(codes.clone(), text("n")))));
    Ok(columns)
}

fn labels(criterion: &mut Criterion) -> Result<()> {
    for (distinct, null_share) in [(10, 0.0), (1000, 0.5), (500_000, 0.01)] {
        let codes = codes(distinct, null_share);
        for (kind, column) in label_columns(&codes, distinct)? {
            let input = [Values::Array(Arc::clone(&column))];
            let count = || accumulate(LabelCounts::new(LabelOrder::FrequencyDesc), &input);
            let known = StringArray::from_iter_values(count()?.into_iter().map(|(label, _)| label));
            let index = LabelIndex::new(known.iter().flatten());
            let indices = index_labels(&column, &index, HandleInvalid::Skip)?;
            let hashed = [HashedColumn::Categorical("label", &column)];
            let name = format!("2M labels: {kind}, {distinct} distinct, {null_share} null");
            Group::new(criterion, &name, column.get_buffer_memory_size())
                .time("LabelCounts", count)
                .time("index_labels", || index_labels(&column, &index, HandleInvalid::Keep))
                .time("index_to_string", || index_to_string(&indices, &known))
                .time("hash_features", || hash_features(&hashed, ROWS, SLOTS));
        }
    }
    Ok(())
}

fn targets(criterion: &mut Criterion) -> Result<()> {
    let labels = Values::from(numbers(ROWS));
    for (distinct, spread, null_share) in [(5, 1, 0.0), (5000, 1, 0.3), (200_000, 7919, 0.0)] {
        let column: Int32Array = codes(distinct, null_share).unary(|code| code * spread);
        let input = [Values::Array(Arc::new(column.clone())), labels.clone()];
        let fit = || accumulate(TargetSums::continuous(1), &input);
        let encoding = TargetEncoding::new(fit()?[0].iter().map(|sum| (sum.category, sum.sum)));
        let name = format!("2M categories: {distinct}, {spread} apart, {null_share} null");
        Group::new(criterion, &name, 12 * ROWS)
            .time("TargetSums", fit)
            .time("encode_targets", || encode_targets(&column, &encoding))
            .time("one_hot", || one_hot(&column, &OneHot::new(distinct * spread as usize)));
    }
    Ok(())
}

fn vectors(criterion: &mut Criterion) -> Result<()> {
    let mut shapes = vec![("sparse and continuous".to_owned(), sparse(ROWS / 40, 4000, 40))];
    for (size, distinct) in [(2, 4), (500, 4), (20, 200)] {
        let values = indices(ROWS, distinct).into_parts().1;
        let dense = Vectors::from(DenseVectors::try_new(ROWS / size, size, values, None)?);
        shapes.push((format!("sparse, {size} slots of {distinct}"), dense.to_sparse()?.into()));
        shapes.push((format!("dense, {size} slots of {distinct}"), dense));
    }
    for (name, vectors) in shapes {
        let input = [vectors.clone().into()];
        let fit = || accumulate(DistinctValues::new(vectors.size(), 200)?, &input);
        let maps = fit()?;
        Group::new(criterion, &format!("2M values: {name}"), 8 * ROWS)
            .time("DistinctValues", fit)
            .time("index_vectors", || index_vectors(&vectors, &maps, HandleInvalid::Error));
    }
    Ok(())
}

fn many_columns(criterion: &mut Criterion) -> Result<()> {
    for width in [3, 40, 500] {
        let rows = ROWS / width;
        let (text, amounts): (_, Float64Array) = (words(rows, 1000), numbers(rows));
        let names: Vec<String> = (0..width).map(|at| format!("c{at}")).collect();
        let columns = names.iter().enumerate().map(|(at, name)| match at % 3 {
            0 => HashedColumn::Numeric(name, &amounts),
            _ => HashedColumn::Categorical(name, &text),
        });
        let columns: Vec<_> = columns.collect();
        Group::new(criterion, &format!("2M cells in {width} columns"), 12 * ROWS)
            .time("hash_features", || hash_features(&columns, rows, SLOTS))
            .time("hash_features: 1000 slots", || hash_features(&columns, rows, 1000));
    }
    Ok(())
}

fn scripts(criterion: &mut Criterion) -> Result<()> {
    let pattern = |pattern, min_length| {
        TokenPattern::for_tokens(pattern, min_length).map(|it| it.with_lowercase(true))
    };
    let patterns = [
        ("4 letters or more", pattern(r"[\p{L}\p{M}]+", 4)?),
        ("scikit-learn's", pattern(r"(?U)\b\w\w+\b", 1)?),
        ("hyphenated words", pattern(r"\p{L}+(?:-\p{L}+)*", 1)?),
        ("between boundaries", pattern(r"\b\p{L}+\b", 1)?),
    ];
    let (english, hasher) = (words(ROWS / 2, 50_000), TermHasher::new(SLOTS)?);
    for (script, letters) in SCRIPTS {
        let letters: Vec<char> = letters.chars().collect();
        let translate =
            |word: &str| word.bytes().map(|at| letters[usize::from(at - b'a')]).collect();
        let words: Vec<String> = english.iter().flatten().map(translate).collect();
        let text = StringArray::from_iter_values(words.chunks(50).map(|words| words.join(" ")));
        let (tokens, stop_words) =
            (tokenize(&text)?, StopWords::ignoring_case(&words[..300], "en")?);
        let bigrams = [Values::Array(Arc::new(ngrams(&tokens, 2)?))];
        let name = format!("1M words of {script}");
        let mut group = Group::new(criterion, &name, text.value_data().len());
        group
            .time("tokenize", || tokenize(&text))
            .time("remove_stop_words", || remove_stop_words(&tokens, &stop_words))
            .time("hash_terms", || hash_terms(&tokens, &hasher))
            .time("TermCounts: bigrams", || accumulate(TermCounts::new(SLOTS), &bigrams));
        for (name, pattern) in &patterns {
            group.time(&format!("regex_tokenize: {name}"), || regex_tokenize(&text, pattern));
        }
    }
    Ok(())
}
