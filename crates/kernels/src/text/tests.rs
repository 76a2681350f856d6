//! The fast kernels beside obvious slow versions, on inputs of awkward shapes.

use std::collections::BTreeMap;
use std::sync::Arc;

use arrow_array::builder::{ListBuilder, StringBuilder};
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int8Type, Int32Type};
use arrow_array::{Array, ArrayRef, Float64Array, ListArray, StringArray};
use arrow_schema::{DataType, Field};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::java::{Casing, JavaPattern, murmur3};
use crate::support::{Text, simd};
use crate::{ErrorKind, SparseVectors};

type Row = Option<Vec<Option<String>>>;

fn random_text(rng: &mut StdRng, alphabet: &str, len: usize) -> String {
    let alphabet: Vec<_> = alphabet.chars().collect();
    (0..len).map(|_| alphabet[rng.random_range(0..alphabet.len())]).collect()
}

/// Documents of every length around a block's, some null, in each layout and at an offset.
fn documents() -> Vec<ArrayRef> {
    let mut rng = StdRng::seed_from_u64(1);
    let alphabets = ["abZ@[9_ ,\t", "a     ", "abcdefghijklmnopqrstuvwxyZ ", "aÉİ中😀𐐀\u{A0} ,K"];
    let rows = (0..560).map(|row| {
        (row % 37 != 5).then(|| random_text(&mut rng, alphabets[row % 4], (row / 4 + 139) % 140))
    });
    let rows: StringArray = rows.collect();
    let layouts = [DataType::Utf8, DataType::LargeUtf8, DataType::Utf8View];
    layouts.iter().map(|layout| arrow_cast::cast(&rows, layout).unwrap().slice(1, 559)).collect()
}

/// Rows of tokens in two layouts, with null tokens, and null rows that hide tokens.
fn token_rows(count: usize) -> (Vec<Row>, [ArrayRef; 2]) {
    let mut rng = StdRng::seed_from_u64(2);
    let words: Vec<_> = (0..200).map(|at| random_text(&mut rng, "abABé", at % 40)).collect();
    let (mut rows, mut builder) = (Vec::new(), ListBuilder::new(StringBuilder::new()));
    for row in 0..count {
        let len = [0, 1, 15, 16, 17, 33, 64, 255, 256, 257, 3000, 2][row % 12];
        let token = |_| words.get(rng.random_range(0..=words.len())).cloned();
        let tokens: Vec<_> = (0..len).map(token).collect();
        builder.values().extend(tokens.clone());
        builder.append(row % 13 != 4);
        rows.push((row % 13 != 4).then_some(tokens));
    }
    let plain = builder.finish();
    let views = DataType::LargeList(Arc::new(Field::new_list_field(DataType::Utf8View, true)));
    let layouts = [arrow_cast::cast(&plain, &views).unwrap(), Arc::new(plain)];
    (rows.split_off(2), layouts.map(|array| array.slice(2, count - 2)))
}

fn read(tokens: &ListArray) -> Vec<Row> {
    assert_eq!(*tokens.data_type(), tokens_type());
    tokens.to_data().validate_full().unwrap();
    let row = |row: ArrayRef| row.as_string::<i64>().iter().map(|t| t.map(str::to_owned)).collect();
    tokens.iter().map(|tokens| tokens.map(row)).collect()
}

fn map_rows<T>(rows: &[Row], map: impl Fn(&[Option<String>]) -> T) -> Vec<Option<T>> {
    rows.iter().map(|row| row.as_deref().map(&map)).collect()
}

fn entries(vectors: &SparseVectors) -> Vec<Option<Vec<(i32, f64)>>> {
    let row = |row| {
        let (indices, values) = vectors.row(row);
        let is_valid = vectors.nulls().is_none_or(|nulls| nulls.is_valid(row));
        assert!(is_valid || indices.is_empty());
        is_valid.then(|| indices.iter().copied().zip(values.iter().copied()).collect())
    };
    (0..vectors.len()).map(row).collect()
}

fn tally(slots: impl Iterator<Item = usize>) -> Vec<(i32, f64)> {
    let mut counts = BTreeMap::new();
    slots.for_each(|slot| *counts.entry(slot as i32).or_insert(0.0) += 1.0);
    counts.into_iter().collect()
}

fn split_slowly(text: &str) -> Vec<Option<String>> {
    let lowered = text.to_lowercase();
    let trimmed = lowered.trim_end_matches([' ', '\t']);
    let pieces = trimmed.split([' ', '\t']).map(|piece| Some(piece.to_owned()));
    if trimmed.is_empty() && !text.is_empty() { Vec::new() } else { pieces.collect() }
}

#[test]
fn tokenize_agrees_with_a_plain_split() {
    for documents in documents() {
        let text = Text::try_new(&documents).unwrap();
        let expected: Vec<_> = (0..text.len()).map(|row| text.get(row).map(split_slowly)).collect();
        simd::at_every_level(|| assert_eq!(read(&tokenize(&documents).unwrap()), expected));
    }
}

#[test]
fn threads_write_one_seamless_column() {
    let line = |row: usize| format!("Row {row}  of É{}", "x ".repeat(row % 90));
    let text: StringArray = (0..12_000).map(|row| Some(line(row))).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let tokens = pool.install(|| tokenize(&text)).unwrap();
    assert!(read(&tokens).into_iter().eq((0..12_000).map(|row| Some(split_slowly(&line(row))))));

    let hasher = TermHasher::new(1000).unwrap();
    let hashed = pool.install(|| hash_terms(&tokens, &hasher)).unwrap();
    let alone = crate::threads::sequentially(|| hash_terms(&tokens, &hasher)).unwrap();
    assert_eq!(entries(&hashed), entries(&alone));
}

#[test]
fn the_class_scanner_agrees_with_the_regex_engine() {
    let documents = &documents()[2];
    let text = Text::try_new(documents).unwrap();
    for class in [r"\w+", r"\W+", r"[,z]", r"\p{L}{2,}", r"\P{L}+", r"[^\x{1F600}a]*"] {
        for (min_length, lowercase) in [(0, true), (1, false), (3, true)] {
            for new in [TokenPattern::for_gaps, TokenPattern::for_tokens] {
                let pattern = new(class, min_length).unwrap().with_lowercase(lowercase);
                assert_eq!(
                    read(&regex_tokenize(documents, &pattern).unwrap()),
                    read(&pattern.search(&text).unwrap()),
                    "{class} {min_length} {lowercase}"
                );
            }
        }
    }
}

/// The tokens that the general engines find, with each document lowered a character at a time.
fn search_slowly(pattern: &str, gaps: bool, min_length: usize, text: &Text) -> Vec<Row> {
    let pattern = JavaPattern::new(pattern).unwrap();
    let search = |document: &str| {
        let (mut lowered, mut tokens) = (String::new(), Vec::new());
        Casing::Root.push_lowercase(document, &mut lowered);
        let keep = |span| tokens.push(String::from(&lowered[span]));
        match gaps {
            true => pattern.for_each_piece(&lowered, keep).unwrap(),
            false => pattern.for_each_match(&lowered, keep).unwrap(),
        }
        tokens.retain(|token| token.encode_utf16().count() >= min_length);
        tokens.into_iter().map(Some).collect()
    };
    (0..text.len()).map(|row| text.get(row).map(search)).collect()
}

#[test]
fn the_quick_ways_find_the_tokens_of_the_general_engines() {
    let mut rng = StdRng::seed_from_u64(3);
    let alphabets = ["abZ'9 ,\n", "aaaaaaaab", "яЁжЖ -a'", "कि語ーΣαİ😀 _\u{301}"];
    let rows = (0..100).map(|row| Some(random_text(&mut rng, alphabets[row % 4], row)));
    let documents: StringArray = rows.collect();
    let text = Text::try_new(&documents).unwrap();
    let runs = [r"[\p{L}\p{M}]+", r"(?U)\b\w\w+\b", r"\S\S{2,}"];
    let others = [r"[a-z]+(?:'[a-z]+)?|[0-9]+", r"\s*,\s*", r"a|ab|abz", "a+?b", "a+ ", "[^a]."];
    for pattern in [
        &runs[..],
        &others,
        &[r"\b\w+\b", r"^\S+|\S\z", r"\Ba", "z$", r"(?U)\b(?:я|яё|\S\S)\b", r"[ ж]+\b"],
    ]
    .concat()
    {
        for (gaps, min_length) in [(false, 1), (false, 18), (true, 0), (true, 2)] {
            let new = if gaps { TokenPattern::for_gaps } else { TokenPattern::for_tokens };
            let prepared = new(pattern, min_length).unwrap().with_lowercase(true);
            let expected = search_slowly(pattern, gaps, min_length, &text);
            let check = || {
                assert!(
                    read(&regex_tokenize(&documents, &prepared).unwrap()) == expected,
                    "{pattern} {gaps} {min_length}"
                )
            };
            if runs.contains(&pattern) && min_length == 1 {
                simd::at_every_level(check)
            } else {
                check()
            }
        }
    }
    assert!(runs.iter().all(|run| JavaPattern::new(run).unwrap().as_class_run().is_some()));
}

#[test]
fn stop_words_ignore_case_in_any_script() {
    let mut rng = StdRng::seed_from_u64(4);
    let words: Vec<_> = (0..1500).map(|at| random_text(&mut rng, "IiıİЯяΣσςΑ𐐀", at % 4)).collect();
    let mut tokens = ListBuilder::new(StringBuilder::new());
    tokens.append_value(words.iter().map(Some));
    let tokens = tokens.finish();
    for locale in ["en", "tr", "lt"] {
        let lower = |word: &String| {
            let mut lowered = String::new();
            Casing::of_locale(locale).unwrap().push_lowercase(word, &mut lowered);
            lowered
        };
        let stop: Vec<_> = words[..300].iter().map(lower).collect();
        let kept = words.iter().filter(|word| !stop.contains(&lower(word))).cloned().map(Some);
        let prepared = StopWords::ignoring_case(&words[..300], locale).unwrap();
        assert_eq!(read(&remove_stop_words(&tokens, &prepared).unwrap()), [Some(kept.collect())]);
    }
}

#[test]
fn stop_words_leave_the_other_tokens_in_order() {
    let (rows, layouts) = token_rows(30);
    let long = rows[5].iter().flatten().flatten().find(|word| word.len() > 20).unwrap();
    let words = ["", "a", "AB", "É", long];
    let lowered = words.map(str::to_lowercase);
    let keep = |is_stop: &dyn Fn(&str) -> bool| {
        map_rows(&rows, |row| {
            row.iter().filter(|token| !token.as_deref().is_some_and(is_stop)).cloned().collect()
        })
    };
    for tokens in layouts {
        let exact = remove_stop_words(&tokens, &StopWords::case_sensitive(words)).unwrap();
        assert_eq!(read(&exact), keep(&|token| words.contains(&token)));
        let any_case = StopWords::ignoring_case(words, "en").unwrap();
        let any_case = remove_stop_words(&tokens, &any_case).unwrap();
        assert_eq!(read(&any_case), keep(&|token| lowered.contains(&token.to_lowercase())));
    }
}

#[test]
fn the_stop_word_lists_are_whole() {
    let lengths = STOP_WORD_LANGUAGES.iter().map(|name| default_stop_words(name).unwrap().len());
    assert!(lengths.eq([94, 101, 181, 235, 156, 231, 199, 279, 176, 203, 151, 313, 114, 53]));
    assert_eq!(default_stop_words("English").unwrap_err().kind(), ErrorKind::InvalidParameter);
}

#[test]
fn ngrams_are_joined_windows() {
    let (rows, layouts) = token_rows(18);
    for (tokens, n) in layouts.iter().cycle().zip([1, 2, 16, usize::MAX]) {
        let join = |gram: &[Option<String>]| {
            let words: Vec<_> = gram.iter().map(|word| word.as_deref().unwrap_or("null")).collect();
            Some(words.join(" "))
        };
        let expected = map_rows(&rows, |row| row.windows(n).map(join).collect());
        assert_eq!(read(&ngrams(tokens, n).unwrap()), expected);
    }
}

#[test]
fn hashed_terms_are_tallied_by_slot() {
    let (rows, layouts) = token_rows(18);
    for (size, legacy) in [(1 << 18, false), (7, false), (i32::MAX, false), (1000, true)] {
        let hasher = TermHasher::new(size as usize).unwrap().with_legacy_hash(legacy);
        let hash = if legacy { murmur3::legacy } else { murmur3::standard };
        let slot = |term: &Option<String>| {
            term.as_ref().map_or(42, |term| hash(term.as_bytes()) as i32).rem_euclid(size) as usize
        };
        let expected = map_rows(&rows, |row| tally(row.iter().map(slot)));
        for tokens in &layouts {
            simd::at_every_level(|| {
                assert_eq!(entries(&hash_terms(tokens, &hasher).unwrap()), expected);
            });
        }
    }
}

#[test]
fn numbers_hash_as_javas_boxed_numbers() {
    let hasher = TermHasher::new(1000).unwrap();
    let slots = |terms: ListArray| hash_terms(&terms, &hasher).unwrap().indices().to_vec();
    let bytes = ListArray::from_iter_primitive::<Int8Type, _, _>([Some([Some(-1)])]);
    let ints = ListArray::from_iter_primitive::<Int32Type, _, _>([Some([Some(-1)])]);
    assert_eq!(slots(bytes), slots(ints));
    let nans = [Some([Some(f64::NAN), Some(-f64::NAN)])];
    assert_eq!(slots(ListArray::from_iter_primitive::<Float64Type, _, _>(nans)).len(), 1);
}

#[test]
fn listed_terms_are_tallied_and_thinned() {
    let (rows, layouts) = token_rows(18);
    let mut terms: Vec<_> = rows[5].iter().flatten().flatten().collect();
    terms.sort();
    terms.dedup();
    let vocabulary = Vocabulary::new(&terms).unwrap();
    for (tokens, min_count) in layouts.iter().cycle().zip([0.0, 1.0, 2.5, 0.02]) {
        let expected = map_rows(&rows, |row| {
            let least = if min_count < 1.0 { min_count * row.len() as f64 } else { min_count };
            let mut counts = tally(row.iter().flatten().flat_map(|t| terms.binary_search(&t)));
            counts.retain(|(_, count)| *count >= least);
            counts
        });
        assert_eq!(entries(&count_terms(tokens, &vocabulary, min_count, false).unwrap()), expected);
    }
    assert_eq!(Vocabulary::new(["a", "b", "a"]).unwrap_err().value(), Some("\"a\""));
}

#[test]
fn a_nan_is_a_category_and_a_null_is_not() {
    let column = Float64Array::from(vec![Some(f64::NAN), None, Some(1e7)]);
    let hashed = hash_features(&[HashedColumn::Categorical("x", &column)], 3, 1000).unwrap();
    let entry = |key| vec![(TermHasher::new(1000).unwrap().slot_of(key) as i32, 1.0)];
    assert_eq!(entries(&hashed), [entry("x=NaN"), vec![], entry("x=1.0E7")].map(Some));
}

#[test]
fn no_rows_give_no_rows() {
    let tokens = tokenize(&StringArray::from(Vec::<&str>::new())).unwrap();
    assert!(read(&ngrams(&tokens, 2).unwrap()).is_empty());
    assert!(hash_terms(&tokens, &TermHasher::new(4).unwrap()).unwrap().is_empty());
}

#[test]
fn text_is_not_taken_for_tokens() {
    let text = StringArray::from(vec!["a b"]);
    assert_eq!(ngrams(&text, 2).unwrap_err().kind(), ErrorKind::WrongType);
    assert_eq!(tokenize(&tokenize(&text).unwrap()).unwrap_err().kind(), ErrorKind::WrongType);
}
