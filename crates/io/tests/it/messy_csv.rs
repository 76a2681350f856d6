//! Delimited text whose layout has to be judged.

use arrow_schema::DataType::Float64;
use arrow_schema::Field;
use featherwork_io::{Dataset, DecimalMark, ReadOptions, fuzz};

use crate::{Scratch, plain, read, refused, shown};

const TABLE: &str = "id,name,price\n1,Ann,2.5\n2,Bob,4.0\n3,Cy,1.5\n";
const COLUMNS: &str = "id Int64 1|2|3; name Utf8 Ann|Bob|Cy; price Float64 2.5|4.0|1.5";

/// The columns, and the warnings.
#[track_caller]
fn outcome(text: &str, options: &ReadOptions) -> (String, String) {
    let scratch = Scratch::new();
    let data = Dataset::open(scratch.put("a.csv", text), options);
    let data = data.unwrap_or_else(|error| panic!("{text:?}: {error}"));
    (shown(&data.read_all().unwrap()).join("; "), data.warnings().join("\n"))
}

/// Checks what is read with no options, and that there is a warning just if a phrase is given.
#[track_caller]
fn reads(text: &str, columns: &str, warning: &str) {
    let (found, said) = outcome(text, &plain());
    assert_eq!(found, columns, "{text:?}");
    assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{text:?}: {said}");
}

/// Checks that options give these columns, and leave nothing to warn of.
#[track_caller]
fn settles(text: &str, options: ReadOptions, columns: &str) {
    assert_eq!(outcome(text, &options), (columns.to_owned(), String::new()), "{text:?}");
}

#[track_caller]
fn refuses(text: &str, phrases: &[&str]) {
    refused(read("a.csv", text, &plain()), phrases);
}

#[test]
fn a_first_row_that_is_plainly_data_is_kept() {
    for (text, columns) in [
        ("5.1,oak\n4.9,ash\n", "_c0 Float64 5.1|4.9; _c1 Utf8 oak|ash"),
        ("0.0, 0.0\n0.0, 1.5\n", "_c0 Float64 0.0|0.0; _c1 Float64 0.0|1.5"),
        ("7\n8\n", "_c0 Int64 7|8"),
        ("1,2\n3,4\n", "_c0 Int64 1|3; _c1 Int64 2|4"),
        ("1,5;2,5\n3,5;4,5\n", "_c0 Float64 1.5|3.5; _c1 Float64 2.5|4.5"),
        ("2024-01-05,x\n2024-1-6,y\n", "_c0 Utf8 2024-01-05|2024-1-6; _c1 Utf8 x|y"),
        ("Ann,1990\nBob,1985\n", "_c0 Utf8 Ann|Bob; _c1 Int64 1990|1985"),
        ("true,,3\nfalse,a,4\n", "_c0 Boolean true|false; _c1 Utf8 ~|a; _c2 Int64 3|4"),
        ("ham\ta\nham\tb\nham\tc\n", "_c0 Utf8 ham|ham|ham; _c1 Utf8 a|b|c"),
        ("# run 7\n3.5,4\n1.5,2\n", "_c0 Float64 3.5|1.5; _c1 Int64 4|2"),
        ("Run seven\n3.5,4\n1.5,2\n", "_c0 Float64 3.5|1.5; _c1 Int64 4|2"),
    ] {
        reads(text, columns, "--no-header");
    }
    settles("7,8\n3,4\n", plain().with_header(true), "7 Int64 3; 8 Int64 4");
    settles("7,8\n3,4\n", plain().with_skip_rows(0), "7 Int64 3; 8 Int64 4");
    let known = plain().with_preferred_types(vec![Field::new("8", Float64, true)]);
    settles("7,8\n3,4\n", known, "7 Int64 3; 8 Float64 4.0");
}

#[test]
fn a_header_may_be_made_of_numbers() {
    reads("land,2019,2020\nFR,3,4\n", "land Utf8 FR; 2019 Int64 3; 2020 Int64 4", "");
    reads(",0,1\n0,7,8\n", "_c0 Int64 0; 0 Int64 7; 1 Int64 8", "");
    reads("id,2.5\n1,7.5\n", "id Int64 1; 2.5 Float64 7.5", "");
    reads("\"5\",\"9\"\n7,8\n", "5 Int64 7; 9 Int64 8", "");
    reads("0,1\n7.5,8\n", "0 Float64 7.5; 1 Int64 8", "--no-header");
    reads("c\na\nc\nc\n", "c Utf8 a|c|c", "");
}

#[test]
fn titles_and_settings_above_the_header_are_left_out() {
    for above in [
        "Prices, by name\n",
        "Prices, by name, in euros\n",
        "Prices, by name, by shop, in euros\n",
        "Report,2024\n",
        "Shop\nPrices, by name, in euros\n",
        "\"Prices,\nby name\"\n",
        "\"Prices;\r\nby name\",,\n",
        ",\"Prices\nby name\",\n",
        "#rate,50\n#unit,mm\n",
        "#rate,50,\n#unit,mm,\n",
        "#axes,x,y\n#scale,1,2\n",
        &"#key,1\n".repeat(300),
    ] {
        reads(&format!("{above}{TABLE}"), COLUMNS, "--skip-rows");
    }
    reads("#rate,50\n#unit,mm\nt,x\n1,2\n", "t Int64 1; x Int64 2", "line 3");
    reads("#rate,50\n#unit,mm\nk,v\na,b\n", "k Utf8 a; v Utf8 b", "line 3");
    reads("Prices, by name\nid,n\n1,2\n3,4\n", "id Int64 1|3; n Int64 2|4", "line 2");
    reads("Staff, by city\nk,v,w\na,b,c\n", "k Utf8 a; v Utf8 b; w Utf8 c", "line 2");
    reads("Output\nk,2019,2020\na,3,4\n", "k Utf8 a; 2019 Int64 3; 2020 Int64 4", "line 2");
    reads("# by hand\n#t,x\n1,2\n", "#t Int64 1; x Int64 2", "line 2");
    reads("Results, final\nk,v\na,b\n", "k Utf8 a; v Utf8 b", "line 2");
    reads("Name, City\nAnn,Rome\nBo,Oslo\n", "Name Utf8 Ann|Bo; City Utf8 Rome|Oslo", "");
    reads("Made here, at 9,today\nk,v\n1,2\n", "k Int64 1; v Int64 2", "line 2");
    reads("\"Two\nlines\"\nx\n1\n2\n", "x Int64 1|2", "line 3");
    reads("#by,X1\n#on,2020-01-01\n0.5,2\n", "_c0 Float64 0.5; _c1 Int64 2", "line 3");
    reads("#by: ,X1\n#on: ,\n\n##t,x,y\n 1, 2, 3\n", "##t Int64 1; x Int64 2; y Int64 3", "line 4");
    reads("Title\na,b,c\n1,2\n", "a Int64 1; b Int64 2; c Float64 ~", "last 1");
    reads("#t,x\n1,2\n", "#t Int64 1; x Int64 2", "");
    reads("id, first name\n1,Ann\n", "id Int64 1; first name Utf8 Ann", "");
}

#[test]
fn white_space_past_the_header_is_ignored() {
    for space in ["\" \"", "\"\n\"", "\u{A0}", ",\"\t\""] {
        let text = TABLE.replace("5\n", &format!("5,{space}\n"));
        reads(&text, COLUMNS, "white space past the last column of 2 row(s)");
    }
    reads("\"a\";\"b\"\n\"x\";\"2\";\"\n\"\n", "a Utf8 x; b Int64 2", "line 2");
}

#[test]
fn rows_may_all_leave_off_the_last_columns() {
    let text = TABLE.replace("price", "price,approve,reject");
    reads(&text, &format!("{COLUMNS}; approve Float64 ~|~|~; reject Float64 ~|~|~"), "last 2");
    reads("id,note\n1\n2\n", "id Int64 1|2; note Float64 ~|~", "last 1");
    refuses("a,b\nx;2\ny;4\nz;5,6\n", &["--delimiter"]);

    let ragged = "a,b,c\n1,2,3\n4,5\n";
    refuses(ragged, &["line 3", "--pad-rows"]);
    settles(ragged, plain().with_padded_rows(true), "a Int64 1|4; b Int64 2|5; c Int64 3|~");
}

#[test]
fn a_stray_note_gets_a_column_but_a_shifted_row_is_refused() {
    let noted = format!("{COLUMNS}; _c3 Utf8 ~|check|~");
    reads(&TABLE.replace("4.0", "4.0,check"), &noted, "notes");
    reads(&TABLE.replace("price", "price,").replace("4.0", "4.0,check"), &noted, "note");
    reads(
        "k,v\na,b\nc,d,,old\n",
        "k Utf8 a|c; v Utf8 b|d; _c2 Float64 ~|~; _c3 Utf8 ~|old",
        "line 3",
    );
    reads("k,v\na,b\nc,d,to do\n", "k Utf8 a|c; v Utf8 b|d; _c2 Utf8 ~|to do", "line 3");
    refuses("k,v\na,b\nDoe, Al,New York\n", &["line 3", "3 cell(s)"]);
    let late = format!("k,v,\n{}a,b,late\n", "a,b,\n".repeat(300));
    let (columns, said) = outcome(&late, &plain());
    assert!(columns.ends_with("~|late") && said.contains("line 302"), "{said}");
    refuses(&TABLE.replace("Bob", "Bob, Jr"), &["line 3", "4 cell(s)"]);
    refuses("n,name\n1,Ann\n2,Bob, Jr\n", &["line 3", "3 cell(s)"]);
}

#[test]
fn the_row_names_that_r_writes_get_a_column() {
    let columns = "_c0 Utf8 one|two; x Int64 1|3; y Int64 2|4";
    reads("\"x\";\"y\"\n\"one\";1;2\n\"two\";3;4\n", columns, "first column");
    reads("x\ty\none\t1\t2\ntwo\t3\t4\n", columns, "first column");
    refuses("x,y\n1,2,5\n2,3,5\n", &["line 2", "3 cell(s)"]);
}

#[test]
fn a_header_of_several_rows_is_named() {
    let data = "a,1,2\nb,3,4\nc,5,6\n";
    refuses(
        &format!("k,x,y\n,len,len\n,mm,cm\n{data}"),
        &["line 2", "--skip-after-header 2", "--skip-rows 2"],
    );
    refuses(&format!("k,sales,sales\nland,2019,2020\n{data}"), &["line 2", "--skip-rows 1"]);
    refuses("k,mass\n,kg\na,1\nb,2\n", &["second header"]);
    refuses("k,mass\ntext,(kg)\na,1\nb,2\n", &["second header"]);
    refuses("day,travel,,sum\n,air,rail,\nMo,$1,$2,3\nTu,$3,$4,7\n", &["second header"]);
    refuses("who,,where,\nfirst,last,city,land\na,b,c,d\ne,f,g,h\n", &["second header"]);
    reads("k,n\nx,kg\na,1\nb,2\nc,3\n", "k Utf8 x|a|b|c; n Utf8 kg|1|2|3", "--skip-after-header 1");
}

#[test]
fn a_second_table_is_named() {
    for second in [
        "\ncity,land,size\nRome,IT,3\n",
        ",,\nCities,,\ncity,size,\nRome,3,\n",
        &format!("\n{TABLE}"),
    ] {
        let text = format!("{TABLE}{second}");
        refuses(&text, &["second table", "--last-line 4"]);
        settles(&text, plain().with_last_line(4), COLUMNS);
    }
    refuses(&format!("{TABLE}\ncity,size\nRome,3\n"), &["line 6", "--last-line 4"]);
    refuses(&format!("{TABLE}\na,b,c,d\n1,2,3,4\n5,6,7,8\n"), &["line 6", "--last-line 4"]);
    refuses("who,gift\nAnn,pen\n\nwho,trip\nBob,Rome\n", &["second table", "--skip-rows 3"]);
    refuses("a,b\n1,2\n\nc,d\nx,y\n", &["second table", "--last-line 2"]);
    reads(
        "a,b\nx,y\n\nc,d\nz,w\n",
        "a Utf8 x|c|z; b Utf8 y|d|w",
        "second table may start on line 4",
    );
    reads("a,b\n1,2\n3,4\nc,d\n5,6\n", "a Utf8 1|3|c|5; b Utf8 2|4|d|6", "--last-line 3");
    let one_table = plain().with_empty_rows_kept(false);
    settles("k,n\na,1\n\nb,some\nc,2\n", one_table, "k Utf8 a|b|c; n Utf8 1|some|2");
    reads("k,n\na,1\nk,n\nb,2\n", "k Utf8 a|b; n Int64 1|2", "repeat the header");
}

#[test]
fn a_second_table_is_seen_wherever_a_chunk_ends() {
    let row = format!("7,{}\n", "x".repeat(1021));
    for short in 0..3 {
        let text = format!(
            "n,k\n{}7,{}\n,\nTitle,\nsize,land\n3,IT\n",
            row.repeat(1023),
            "x".repeat(1018 - 7 * short)
        );
        refuses(&text, &["line 1028", "--last-line 1025"]);
    }
}

#[test]
fn no_empty_row_is_dropped_without_a_word() {
    for (text, dropped, kept) in [
        ("a,b\n1,2\n,\n3,4\n", "a Int64 1|3; b Int64 2|4", "a Int64 1|~|3; b Int64 2|~|4"),
        ("a,b\n1,2\n,\n", "a Int64 1; b Int64 2", "a Int64 1|~; b Int64 2|~"),
        ("a\n1\n\n3\n", "a Int64 1|3", "a Int64 1|~|3"),
    ] {
        reads(text, dropped, "1 row(s) of empty cells, the first on line 3; --empty-rows");
        settles(text, plain().with_empty_rows_kept(false), dropped);
        settles(text, plain().with_empty_rows_kept(true), kept);
    }
    reads("a,b\n1,2\n\n3,4\n\n", "a Int64 1|3; b Int64 2|4", "");
}

#[test]
fn quotes_may_be_escaped_by_a_backslash() {
    for (cell, text) in [
        (r#""say \"hi\"""#, r#"say "hi""#),
        (r#""5\"""#, r#"5""#),
        (r#""a \"b\", c\\d\e""#, r#"a "b", c\d\e"#),
    ] {
        let columns = format!("t Utf8 {text}|plain; n Int64 1|2");
        reads(&format!("t,n\n{cell},1\nplain,2\n"), &columns, "backslash");
        let late = format!("t,n\n{}{cell},1\n", "x,0\n".repeat(300));
        refuses(&late, &["line 302", "--escape backslash"]);
        assert!(outcome(&late, &plain().with_backslash_escapes(true)).0.contains(text));
    }
    reads("t,n\n\"C:\\dir\\\",1\n\"x\",2\n", "t Utf8 C:\\dir\\|x; n Int64 1|2", "");
}

#[test]
fn cells_may_be_in_single_quotes_or_in_none() {
    reads("k,n\n'Doe, Al',1\nBo,2\n", "k Utf8 Doe, Al|Bo; n Int64 1|2", "--quote");
    reads("'k','n'\n'it''s','1'\n", "k Utf8 it's; n Int64 1", "single quotes");
    reads("k,n\n't Hooft,1\n's Bos,2\n", "k Utf8 't Hooft|'s Bos; n Int64 1|2", "");
    reads("k,n\n'Jaws',1\nUp,2\n", "k Utf8 'Jaws'|Up; n Int64 1|2", "");
    refuses(&format!("k,n\n{}'Doe, Al',1\n", "x,0\n".repeat(300)), &["line 302", "--quote"]);
    refuses("k\tn\n\"x\t1\n", &["--quote none"]);
    settles("k\tn\n\"x\t1\n", plain().with_quote(None), "k Utf8 \"x; n Int64 1");
}

#[test]
fn a_delimiter_does_not_lose_to_commas_in_the_text() {
    for delimiter in ["|", ";", "\t"] {
        let with = |text: &str| text.replace('|', delimiter);
        reads(
            &with("id|who\n1|Doe, Al\n2|Roe, Bo\n"),
            "id Int64 1|2; who Utf8 Doe, Al|Roe, Bo",
            "",
        );
        reads(&with("id|last, first\n1|Doe, Al\n"), "id Int64 1; last, first Utf8 Doe, Al", "");
        reads(&with("a, mm|b, mm\n1,5|2,5\n"), "a, mm Float64 1.5; b, mm Float64 2.5", "");
    }
    reads("id,tags\n1,a|b\n2,c|d\n", "id Int64 1|2; tags Utf8 a|b|c|d", "");
    refuses("id|tags,more\n1|a,b\n", &["equally well", "--delimiter"]);
    reads("a|b|c,d\nx|y|z,w\n", "a Utf8 x; b Utf8 y; c,d Utf8 z,w", "--delimiter");
    reads("a b\n1 2\n", "a b Utf8 1 2", "--delimiter");
}

#[test]
fn one_columns_commas_do_not_rescale_another() {
    reads("a,w\n\"1,2\",1.234\n5,2.500\n", "a Utf8 1,2|5; w Float64 1.234|2.5", "lists");
    for text in [
        "a;w\n1,2;1.234\n",
        "a\tw\n3,1\t1.234\n",
        "a\tw\n0,5\t1.234\n",
        "a,w\n\"0,5\",1.234\n",
        "a;w\n1,2;1,234\n",
    ] {
        refuses(text, &["\"w\"", "--decimal"]);
    }
    reads("a;w\n80,25;1.234\n", "a Float64 80.25; w Int64 1234", "--decimal");
}

#[test]
fn a_remembered_mark_settles_only_what_is_open() {
    let fitted = |mark: DecimalMark| {
        let field = |name| mark.attach(Field::new(name, Float64, true));
        plain().with_preferred_types(vec![field("x"), field("y")])
    };
    let (comma, point) = (|| fitted(DecimalMark::Comma), || fitted(DecimalMark::Point));
    settles("x\ty\n1.250\t1,250\n", comma(), "x Float64 1250.0; y Float64 1.25");
    settles("x;y\n1.250;1,250\n", point(), "x Float64 1.25; y Float64 1250.0");
    settles("x\n1.250\n", comma().with_decimal(DecimalMark::Point), "x Float64 1.25");
    // The file shows that it is written in the other way.
    settles("x,y\n1.250,0.5\n", comma(), "x Float64 1.25; y Float64 0.5");
}

/// A seeded source of numbers below the one that it is given.
fn numbers_below() -> impl FnMut(usize) -> usize {
    let mut state = 7u64;
    move |below| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    }
}

#[test]
fn any_jumble_of_rows_is_read_or_refused_as_malformed() {
    let cells = [
        "",
        "",
        "a",
        "b",
        "Two words",
        " x",
        "1",
        "2019",
        "2020",
        "1.234",
        "\"1,2\"",
        "0,5",
        "#k",
        "'q'",
        "'",
        "\"\\\"\"",
        "\" \"",
        "\"é\n\"",
        "\\",
        "NA",
        "Total",
    ];
    let mut next = numbers_below();
    for _ in 0..4000 {
        let (width, delimiter) = (next(4), [",", ",", ";", "|", "\t"][next(5)]);
        let mut text = String::new();
        for _ in 0..next(8) {
            let count = if next(4) == 0 { next(6) } else { width + 1 };
            text +=
                &(0..count).map(|_| cells[next(cells.len())]).collect::<Vec<_>>().join(delimiter);
            text.push('\n');
        }
        let kind = fuzz::csv(text.as_bytes()).err().map(|error| error.kind());
        assert!(matches!(kind, None | Some(featherwork_io::ErrorKind::Io)), "{text:?}: {kind:?}");
    }
}

/// `fuzz::csv` checks the fast way of splitting against the general one.
#[test]
fn both_ways_of_splitting_agree() {
    let cells = [
        "1",
        "-2.5",
        "",
        " x ",
        "\"\"",
        "\"a,b\"",
        "\"q\"\"\"",
        "\"l\r\nm\"",
        "é",
        "5\"",
        "\\",
        "'",
    ];
    let mut next = numbers_below();
    let mut read = 0;
    for round in 0..600 {
        let (width, line_end) = (1 + round % 4, ["\n", "\r\n", "\r"][round % 3]);
        let mut text = ["a", "b", "c", "d"][..width].join(",");
        for _ in 0..next(30) {
            let row: Vec<_> =
                (0..width).map(|_| cells[next(cells.len() - 3 * (round % 5).min(1))]).collect();
            text = text + line_end + &row.join(",");
        }
        read += usize::from(fuzz::csv((text + &line_end.repeat(next(2))).as_bytes()).is_ok());
    }
    assert!(read > 400, "{read}");
}
