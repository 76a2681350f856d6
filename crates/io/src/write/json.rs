//! How floats, sparse vectors and maps are written in JSON.

use std::io::Write;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{Array, MapArray};
use arrow_json::writer::{Encoder, EncoderFactory, EncoderOptions, NullableEncoder, make_encoder};
use arrow_schema::{ArrowError, DataType, FieldRef};
use featherwork_kernels::Vectors;
use featherwork_kernels::java::JavaDouble;
use serde::Serialize;

use super::columns::vector_layout;
use crate::VectorLayout;

/// Writes what Spark does: NaN and the infinities as strings, where Arrow would write null, and
/// a sparse vector as an object that keeps its size.
#[derive(Debug)]
pub(super) struct SparkEncoders;

pub(super) fn encoder_options() -> EncoderOptions {
    EncoderOptions::default().with_encoder_factory(Arc::new(SparkEncoders))
}

struct Encode<F>(F);

impl<F: FnMut(usize, &mut Vec<u8>)> Encoder for Encode<F> {
    fn encode(&mut self, row: usize, out: &mut Vec<u8>) {
        self.0(row, out);
    }
}

impl EncoderFactory for SparkEncoders {
    fn make_default_encoder<'a>(
        &self,
        field: &'a FieldRef,
        array: &'a dyn Array,
        options: &'a EncoderOptions,
    ) -> Result<Option<NullableEncoder<'a>>, ArrowError> {
        let encoder: Box<dyn Encoder + 'a> = match array.data_type() {
            DataType::Float64 => {
                let values = array.as_primitive::<Float64Type>().values();
                Box::new(Encode(|row: usize, out: &mut Vec<u8>| float(values[row], out)))
            }
            DataType::Float32 => {
                let values = array.as_primitive::<Float32Type>().values();
                Box::new(Encode(|row: usize, out: &mut Vec<u8>| float(values[row], out)))
            }
            data_type
                if data_type == field.data_type()
                    && vector_layout(field) == Some(VectorLayout::Sparse) =>
            {
                let vectors = Vectors::from_column(field, array)?;
                Box::new(Encode(move |row: usize, out: &mut Vec<u8>| sparse(&vectors, row, out)))
            }
            DataType::Map(entries, _) if !array.as_map().key_type().is_string() => {
                Box::new(map_encoder(entries, array.as_map(), options)?)
            }
            _ => return Ok(None),
        };
        Ok(Some(NullableEncoder::new(encoder, array.nulls().cloned())))
    }
}

/// Writes a map as an object. A key that is not text is written as JSON, within a string.
fn map_encoder<'a>(
    entries: &'a FieldRef,
    maps: &'a MapArray,
    options: &'a EncoderOptions,
) -> Result<impl Encoder + use<'a>, ArrowError> {
    let mut keys = make_encoder(entries, maps.keys(), options)?;
    let mut values = make_encoder(entries, maps.values(), options)?;
    let mut key = Vec::new();
    Ok(Encode(move |row: usize, out: &mut Vec<u8>| {
        let (start, end) = (maps.offsets()[row] as usize, maps.offsets()[row + 1] as usize);
        out.push(b'{');
        for at in start..end {
            out.extend((at > start).then_some(b','));
            key.clear();
            keys.encode(at, &mut key);
            if key.starts_with(b"\"") {
                out.extend_from_slice(&key);
            } else {
                serde_json::to_writer(&mut *out, &String::from_utf8_lossy(&key)).expect(IN_MEMORY);
            }
            out.push(b':');
            if values.is_null(at) { out.extend_from_slice(b"null") } else { values.encode(at, out) }
        }
        out.push(b'}');
    }))
}

const IN_MEMORY: &str = "writing to memory cannot fail";

fn float(value: impl Into<f64> + Serialize + Copy, out: &mut Vec<u8>) {
    if value.into().is_finite() {
        serde_json::to_writer(out, &value).expect(IN_MEMORY);
    } else {
        write!(out, "\"{}\"", JavaDouble(value.into())).expect(IN_MEMORY);
    }
}

fn sparse(vectors: &Vectors, row: usize, out: &mut Vec<u8>) {
    let row = vectors.row(row);
    write!(out, r#"{{"type":0,"size":{},"indices":"#, row.size()).expect(IN_MEMORY);
    serde_json::to_writer(&mut *out, row.indices().unwrap_or_default()).expect(IN_MEMORY);
    out.extend_from_slice(br#","values":["#);
    for (at, value) in row.values().iter().enumerate() {
        if at > 0 {
            out.push(b',');
        }
        float(*value, out);
    }
    out.extend_from_slice(b"]}");
}
