//! Large text that is opened on its first rows alone.

use arrow_schema::DataType::{Float64, Int64, Utf8};
use featherwork_io::{Dataset, ReadOptions};

use crate::{Scratch, fields, plain};

/// Whether a file with this end is read in one pass. If it is, it must be read as a survey does.
#[track_caller]
fn is_read_once(end: &[u8], columns: &[usize]) -> bool {
    let start =
        format!("n,x,label,other,pad\n{}", format!("1,2,a,3,{}\n", "p".repeat(2000)).repeat(700));
    let scratch = Scratch::new();
    let options: ReadOptions = plain()
        .with_types(fields([("label", Utf8)]))
        .with_preferred_types(fields([("n", Int64), ("x", Float64)]))
        .with_single_pass(true);
    let data =
        Dataset::open(scratch.put("a.csv", [start.as_bytes(), end].concat()), &options).unwrap();
    if !data.is_provisional() {
        return false;
    }
    let scan = |data: &Dataset| data.scan(Some(columns)).unwrap().collect::<Result<Vec<_>, _>>();
    let Ok(batches) = scan(&data) else { return false };
    let surveyed = data.surveyed().unwrap();
    assert!(!surveyed.is_provisional());
    assert_eq!((batches, data.warnings()), (scan(&surveyed).unwrap(), surveyed.warnings()));
    true
}

#[test]
fn rows_that_bear_the_first_ones_out_are_read_once() {
    for end in ["", "2.0,0.5,007,NA,5\n", "NA,1e3,\"x,\ny\",-4,\r\n"] {
        assert!(is_read_once(end.as_bytes(), &[0, 1, 2, 3, 4]), "{end}");
    }
    assert!(is_read_once(b"1,2,a,not read,p\n", &[0, 1, 2]));
}

#[test]
fn whatever_a_survey_would_act_on_ends_the_scan() {
    for end in [
        &b"1.5,2,a,3,p\n"[..],
        b"1,\"0,5\",a,3,p\n",
        b"1,\"1,234\",a,3,p\n",
        b"1,2,a,0.5,p\n",
        b"1,2,a,007,p\n",
        b"1,2,Jos\xE9,3,p\n",
        b"1,2,a\n",
        b",,,,\n",
    ] {
        assert!(!is_read_once(end, &[0, 1, 2, 3]), "{end:?}");
    }
    assert!(!is_read_once(b"Total,2,a,3,p\n", &[1]));
}
