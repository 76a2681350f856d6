//! What each fuzz target does with its input. Any error is a pass, and a panic is a find.

use std::fs;
use std::sync::{Arc, LazyLock};

use arrow_array::{ArrayRef, RecordBatch, new_null_array, record_batch};
use arrow_schema::{Field, Schema};
use featherwork::kernels::DenseVectors;
use featherwork::metadata::{Attribute, AttributeGroup, SPARK_METADATA_KEY, VectorLayout};
use featherwork::stages::{RFormula, RegexTokenizer, Tokenizer};
use featherwork::{Pipeline, PipelineModel, Result, Vectors};

pub use featherwork::io::fuzz::{csv, libsvm};

/// What `seed.py` puts between the files of a folder.
const NEXT_FILE: &[u8] = b"\n--next file: ";

/// A column of each kind, under the names that the recorded cases use most.
static TABLE: LazyLock<RecordBatch> = LazyLock::new(|| {
    let scalars = record_batch!(
        ("a", Float64, [Some(0.5), None, Some(f64::NAN), Some(-2.0)]),
        ("b", Int32, [0, 1, 2, 1]),
        ("c", Utf8, ["One two,  three", "İß 😀\n_x", "", "aaaaaaaaaaaaaaaaaaaaaaaa!"]),
        ("g", Boolean, [true, false, true, true]),
        ("label", Float64, [0.0, 1.0, 1.0, 0.0])
    );
    let tokenizer = Tokenizer::new().with_input_col("c").with_output_col("words");
    let table = tokenizer.transform(&scalars.expect("columns of one length")).expect("text");
    let dense = Vectors::from_rows([[1.0, 0.0, 2.0], [0.0, 3.0, 2.0], [4.0, 0.0, 2.0], [0.0; 3]]);
    let sparse = Vectors::from(dense.to_sparse().expect("a small matrix"));
    let (mut fields, mut columns) = (table.schema().fields().to_vec(), table.columns().to_vec());
    for (name, vectors) in [("x", dense), ("features", sparse)] {
        fields.push(Arc::new(vectors.shape().field(name)));
        columns.push(vectors.to_array());
    }
    RecordBatch::try_new(Arc::new(Schema::new(fields)), columns).expect("columns of one length")
});

/// Lets pass the panics of Arrow's and Parquet's decoders, which the library turns into errors.
pub fn init() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !featherwork::io::is_catching_panics() {
            abort(panic);
        }
    }));
}

/// What loads must also run, and be saved again.
fn exercise(model: &PipelineModel) -> Result<()> {
    let bytes = model.to_bytes()?;
    PipelineModel::from_bytes(&bytes).expect("a saved model loads");
    model
        .stages()
        .iter()
        .flat_map(|stage| stage.learned())
        .for_each(|(_, value)| drop(value.to_string()));
    if let Some(schema) = model.input_schema() {
        let plan = model.plan(schema)?;
        let is_plain =
            |field: &Arc<Field>| field.data_type().is_numeric() || field.data_type().is_string();
        if schema.fields().iter().all(is_plain) {
            let nulls: Vec<ArrayRef> =
                schema.fields().iter().map(|field| new_null_array(field.data_type(), 1)).collect();
            let _ = plan.transform(&RecordBatch::try_new(schema.clone(), nulls)?);
        }
    }
    // The recorded predictors read four features, or twelve.
    for size in [4, 12] {
        let values = (0..2 * size).map(|at| (at % 3 / 2) as f64).collect();
        let features = Vectors::from(DenseVectors::try_new(2, size, values, None)?).to_array();
        let _ = model.transform(&RecordBatch::try_from_iter([("features", features)])?);
    }
    model.transform(&TABLE).map(drop)
}

/// The input gets a right checksum, or nothing past it would be reached.
pub fn model_file(bytes: &[u8]) -> Result<()> {
    let mut bytes = bytes.to_vec();
    if let Some(checksum) = bytes.get(16..).map(crc32fast::hash) {
        bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    }
    exercise(&PipelineModel::from_bytes(&bytes)?)
}

/// The first line is a stage's metadata, and the rest is its data. Further files may follow, each
/// after [`NEXT_FILE`] and a line with its folder.
pub fn spark_folder(mut bytes: &[u8]) -> Result<()> {
    let stage = tempfile::tempdir()?;
    let write = |folder: &str, part: &[u8]| {
        fs::create_dir_all(stage.path().join(folder))?;
        fs::write(stage.path().join(folder).join("part-00000"), part)
    };
    while let Some(at) = bytes.windows(NEXT_FILE.len()).rposition(|window| window == NEXT_FILE) {
        let mut file = bytes[at + NEXT_FILE.len()..].splitn(2, |byte| *byte == b'\n');
        let folder = String::from_utf8_lossy(file.next().unwrap_or_default());
        // With no dot and no leading slash, the path stays inside the stage.
        if folder.split('/').all(|name| !name.is_empty() && name.chars().all(is_in_name)) {
            write(&folder, file.next().unwrap_or_default())?;
        }
        bytes = &bytes[..at];
    }
    for (name, part) in ["metadata", "data"].into_iter().zip(bytes.splitn(2, |byte| *byte == b'\n'))
    {
        write(name, part)?;
    }
    exercise(&PipelineModel::load(stage.path())?)
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// A spec that passes its checks is fitted too.
pub fn spec(bytes: &[u8]) -> Result<()> {
    let pipeline = Pipeline::from_json(&String::from_utf8_lossy(bytes))?;
    Pipeline::from_spec(&pipeline.to_spec()?).expect("a written spec is read");
    // Training for as long as a spec asks is no fault.
    let trains = pipeline.stages().iter().any(|stage| stage.name() == "Word2Vec");
    if trains { Ok(()) } else { exercise(&pipeline.fit(&*TABLE)?) }
}

/// What is read must come back the same once it is written.
pub fn attributes(bytes: &[u8]) -> Result<()> {
    let text = String::from_utf8_lossy(bytes).into_owned();
    let mut field = VectorLayout::Sparse.field("x", 3);
    field.metadata_mut().insert(SPARK_METADATA_KEY, &text);
    if let Ok(Some(attribute)) = Attribute::from_field(&field) {
        assert_eq!(Attribute::from_field(&attribute.attach(field.clone())), Ok(Some(attribute)));
    }
    if let Ok(Some(group)) = AttributeGroup::from_field(&field) {
        assert_eq!(AttributeGroup::from_field(&group.attach(field.clone())), Ok(Some(group)));
    }
    let _ = VectorLayout::size_of(&field);
    field.metadata_mut().insert("ARROW:extension:metadata", text);
    Ok(VectorLayout::size_of(&field).map(drop)?)
}

/// An R formula over the table's columns.
pub fn formula(bytes: &[u8]) -> Result<()> {
    let formula = RFormula::new()
        .with_formula(String::from_utf8_lossy(bytes))
        .with_features_col("f")
        .with_label_col("l");
    exercise(&Pipeline::new().with_stage(formula).fit(&*TABLE)?)
}

/// A Java pattern, for gaps and for tokens.
pub fn regex(bytes: &[u8]) -> Result<()> {
    let tokenizer =
        RegexTokenizer::new().with_input_col("c").with_pattern(String::from_utf8_lossy(bytes));
    tokenizer.with_gaps(bytes.len().is_multiple_of(2)).transform(&TABLE).map(drop)
}
