//! The schema that Spark keeps in a Parquet footer, which is where its vectors and attributes are.

use std::sync::Arc;

use arrow_schema::{DataType, Field, Fields, Schema, TimeUnit};
use featherwork_metadata::{MLLIB_TYPES_KEY, SPARK_METADATA_KEY, VectorLayout};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::{Error, ErrorKind, Result};

pub(crate) const FOOTER_KEY: &str = "org.apache.spark.sql.parquet.row.metadata";

/// The members of Spark's `MatrixUDT`.
const MATRIX_MEMBERS: [&str; 7] =
    ["type", "numRows", "numCols", "colPtrs", "rowIndices", "values", "isTransposed"];

/// Moves what the footer says of each column to its field. Spark's keys are then dropped from the
/// schema, as they would not describe a table made from this one.
pub(crate) fn with_footer_attributes(schema: &Schema) -> Result<Schema> {
    #[derive(Deserialize)]
    struct Footer {
        fields: Vec<Column>,
    }
    #[derive(Deserialize)]
    struct Column {
        name: String,
        #[serde(default)]
        metadata: Map<String, Value>,
    }
    let Some(footer) = schema.metadata().get(FOOTER_KEY) else { return Ok(schema.clone()) };
    let footer: Footer = serde_json::from_str(footer).map_err(|error| {
        Error::new(
            ErrorKind::Metadata,
            format!("Spark's schema in the footer is malformed: {error}"),
        )
    })?;
    let mut fields: Vec<Field> = schema.fields().iter().map(|f| f.as_ref().clone()).collect();
    for column in footer.fields.into_iter().filter(|column| !column.metadata.is_empty()) {
        if let Some(field) = fields.iter_mut().find(|field| *field.name() == column.name)
            && !field.metadata().contains_key(SPARK_METADATA_KEY)
        {
            let text = Value::Object(column.metadata).to_string();
            field.metadata_mut().insert(SPARK_METADATA_KEY, text);
        }
    }
    let mut metadata = schema.metadata().clone();
    metadata.retain(|key, _| !key.starts_with("org.apache.spark."));
    Ok(Schema::new_with_metadata(fields, metadata))
}

/// `field` with a type that Spark reads from Parquet, and the entry for it in Spark's schema.
pub(crate) fn describe(field: &Field) -> Result<(Field, Value)> {
    let (data_type, mut described) = describe_type(field.data_type())?;
    if field.metadata().contains_key(MLLIB_TYPES_KEY) {
        use_mllib_types(&mut described);
    }
    let metadata: Map<String, Value> = match field.metadata().get(SPARK_METADATA_KEY) {
        None => Map::new(),
        Some(text) => serde_json::from_str(text).map_err(|error| {
            Error::new(ErrorKind::Metadata, format!("malformed metadata: {error}"))
        })?,
    };
    let nullable = field.is_nullable() || field.data_type().is_null();
    let entry = json!({
        "name": field.name(), "type": described, "nullable": nullable, "metadata": metadata,
    });
    Ok((field.clone().with_data_type(data_type).with_nullable(nullable), entry))
}

fn use_mllib_types(described: &mut Value) {
    for (key, value) in described.as_object_mut().into_iter().flatten() {
        match (&key[..], value) {
            ("class" | "pyClass", Value::String(class)) => {
                *class = class.replace(".ml.", ".mllib.")
            }
            (_, inner) => use_mllib_types(inner),
        }
    }
}

/// Spark's schema of a table or struct with these entries.
pub(crate) fn struct_of(entries: Vec<Value>) -> Value {
    json!({"type": "struct", "fields": entries})
}

fn describe_type(data_type: &DataType) -> Result<(DataType, Value)> {
    use DataType::*;
    let plain = |stored: DataType, name: &str| Ok((stored, json!(name)));
    match data_type {
        Boolean => plain(Boolean, "boolean"),
        Int8 => plain(Int8, "byte"),
        Int16 | UInt8 => plain(Int16, "short"),
        Int32 | UInt16 => plain(Int32, "integer"),
        Int64 | UInt32 => plain(Int64, "long"),
        UInt64 => describe_type(&Decimal128(20, 0)),
        Float16 | Float32 => plain(Float32, "float"),
        Float64 => plain(Float64, "double"),
        Null | Utf8 | LargeUtf8 | Utf8View => plain(Utf8, "string"),
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => plain(Binary, "binary"),
        Date32 | Date64 => plain(Date32, "date"),
        Timestamp(_, zone) => {
            let name = if zone.is_some() { "timestamp" } else { "timestamp_ntz" };
            plain(Timestamp(TimeUnit::Microsecond, zone.clone()), name)
        }
        Decimal32(digits, scale)
        | Decimal64(digits, scale)
        | Decimal128(digits, scale)
        | Decimal256(digits, scale)
            if *digits <= 38 && *scale >= 0 =>
        {
            plain(Decimal128(*digits, *scale), &format!("decimal({digits},{scale})"))
        }
        Dictionary(_, values) => describe_type(values),
        List(item)
        | LargeList(item)
        | ListView(item)
        | LargeListView(item)
        | FixedSizeList(item, _) => {
            let (item, entry) = describe(&item.as_ref().clone().with_name("element"))?;
            let described = json!({
                "type": "array", "elementType": entry["type"], "containsNull": item.is_nullable(),
            });
            Ok((List(Arc::new(item)), described))
        }
        Map(entries, sorted) => match entries.data_type() {
            Struct(pair) if pair.len() == 2 => describe_map(&pair[0], &pair[1], *sorted),
            _ => Err(unsupported(data_type)),
        },
        Struct(_) if VectorLayout::of(data_type) == Some(VectorLayout::Spark) => {
            let Struct(members) = VectorLayout::Spark.data_type(0) else {
                unreachable!("Spark's vector is a struct")
            };
            describe_struct(&members, Some("VectorUDT"))
        }
        Struct(members) => {
            let matrix = members.iter().map(|member| member.name()).eq(MATRIX_MEMBERS);
            describe_struct(members, matrix.then_some("MatrixUDT"))
        }
        _ => Err(unsupported(data_type)),
    }
}

fn describe_struct(members: &Fields, class: Option<&str>) -> Result<(DataType, Value)> {
    let (members, entries): (Vec<Field>, Vec<Value>) =
        members.iter().map(|member| describe(member)).collect::<Result<_>>()?;
    let described = match class {
        None => struct_of(entries),
        Some(class) => json!({
            "type": "udt",
            "class": format!("org.apache.spark.ml.linalg.{class}"),
            "pyClass": format!("pyspark.ml.linalg.{class}"),
            "sqlType": struct_of(entries),
        }),
    };
    Ok((DataType::Struct(members.into()), described))
}

fn describe_map(key: &Field, value: &Field, sorted: bool) -> Result<(DataType, Value)> {
    let (key, key_entry) = describe(&key.clone().with_name("key"))?;
    let (value, value_entry) = describe(&value.clone().with_name("value"))?;
    let described = json!({
        "type": "map",
        "keyType": key_entry["type"],
        "valueType": value_entry["type"],
        "valueContainsNull": value.is_nullable(),
    });
    let entries = Field::new_struct("key_value", vec![key, value], false);
    Ok((DataType::Map(Arc::new(entries), sorted), described))
}

fn unsupported(data_type: &DataType) -> Error {
    Error::new(ErrorKind::Unsupported, format!("Spark has no type for {data_type}"))
        .with_remedy("Leave the column out with --select")
}
