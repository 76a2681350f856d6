use std::fs;

use featherwork_io::{Format, WriteOptions};

use crate::{Scratch, load, plain, read, refused};

const TEXT: &str = "a,b\n1,x\n2,y\n";
const EXTENSIONS: [&str; 5] = ["gz", "zst", "bz2", "sz", "snappy"];

fn packed(text: &str, extension: &str) -> Vec<u8> {
    let (scratch, batch) = (Scratch::new(), read("a.csv", text, &plain()).unwrap());
    let path = scratch.write(&format!("a.csv.{extension}"), &[batch], &WriteOptions::default());
    fs::read(path.unwrap()).unwrap()
}

#[test]
fn packed_text_is_read_whatever_its_name_and_refused_when_cut_short() {
    let text: String = (0..20_000).map(|row| format!("{row},word{}\n", row % 7)).collect();
    let text = format!("a,b\n{text}");
    let clean = read("a.csv", &text, &plain()).unwrap();
    for extension in EXTENSIONS {
        let (bytes, name) = (packed(&text, extension), format!("a.csv.{extension}"));
        assert!(bytes.len() < text.len() * 3 / 4, "{extension}");
        assert_eq!(read(&name, &bytes, &plain()).unwrap(), clean, "{extension}");
        assert_eq!(read("a.csv", &bytes, &plain()).unwrap(), clean, "{extension}");
        refused(read(&name, &bytes[..bytes.len() - 9], &plain()), &[&name, "cut short"]);
    }
}

#[test]
fn packed_files_may_be_joined_end_to_end() {
    for extension in EXTENSIONS {
        let twice = packed(TEXT, extension).repeat(2);
        let batch = read("a.csv", twice, &plain().with_header(false)).unwrap();
        assert_eq!(batch.num_rows(), 6, "{extension}");
    }
}

#[test]
fn snappy_is_read_as_spark_frames_it_and_bare() {
    let raw = |text: &str| snap::raw::Encoder::new().compress_vec(text.as_bytes()).unwrap();
    let mut block = (TEXT.len() as u32).to_be_bytes().to_vec();
    for piece in [raw(&TEXT[..5]), raw(&TEXT[5..])] {
        block.extend((piece.len() as u32).to_be_bytes());
        block.extend(piece);
    }
    let scratch = Scratch::new();
    scratch.put("part-0.csv.snappy", block);
    scratch.put("part-1.csv.snappy", raw(TEXT));
    assert_eq!(crate::values(&load(scratch.root()), "b"), "x|y|x|y");
}

#[test]
fn any_other_packing_is_named_in_the_first_error() {
    let mut tar = vec![0; 512];
    tar[..5].copy_from_slice(b"a.csv");
    tar[257..263].copy_from_slice(b"ustar\0");
    for (extension, bytes, name) in [
        ("zip", &b"PK\x03\x04\x14\0\0\0"[..], "zip"),
        ("xlsx", b"PK\x03\x04\x14\0\0\0", "spreadsheet"),
        ("xls", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0", "Excel"),
        ("xz", b"\xFD7zXZ\0\0\x04", "with xz"),
        ("lz4", b"\x04\x22\x4D\x18\x64\x40", "LZ4"),
        ("7z", b"7z\xBC\xAF\x27\x1C\0\x04", "7z archive"),
        ("tar", &tar, "tar archive"),
    ] {
        for file in [format!("a.csv.{extension}"), "a.csv".into(), "a.parquet".into()] {
            let error = refused(read(&file, bytes, &plain()), &[name]);
            assert!(!error.to_string().contains("--format"), "{error}");
        }
    }
    refused(read("a.csv.br", b"\x1B\xFF\x80\xA4", &plain()), &["Brotli"]);
    let parquet = plain().with_format(Format::Parquet);
    refused(read("a.gz", packed(TEXT, "gz"), &parquet), &["gzip", "Unpack"]);
}

#[test]
fn sparks_deflate_and_lz4_are_read_by_their_names() {
    let clean = read("a.csv", TEXT, &plain()).unwrap();
    assert_eq!(read("a.csv.deflate", packed(TEXT, "deflate"), &plain()).unwrap(), clean);
    let piece = lz4_flex::block::compress(TEXT.as_bytes());
    let lengths = [TEXT.len(), piece.len()].map(|length| (length as u32).to_be_bytes());
    assert_eq!(read("a.csv.lz4", [lengths.concat(), piece].concat(), &plain()).unwrap(), clean);
}
