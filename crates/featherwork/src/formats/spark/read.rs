use std::path::{Path, PathBuf};

use arrow_array::RecordBatch;
use featherwork_io::{Dataset, Format, ReadOptions};
use serde::Deserialize;
use serde_json::Value;

use super::{CHILDREN, full_class, stage_folder};
use crate::contract::Json;
use crate::contract::saved::{Saved, consistent, damaged};
use crate::formats::paths::in_file;
use crate::{Error, ErrorKind, Result, Stage, StageType};

/// How deep pipelines may lie within one another.
const MAX_DEPTH: usize = 32;

/// The most folders that a model may have. Links could make a few stand for billions.
const MAX_FOLDERS: usize = 100_000;

const PIPELINES: [&str; 4] = [
    "org.apache.spark.ml.Pipeline",
    "org.apache.spark.ml.PipelineModel",
    "pyspark.ml.pipeline.Pipeline",
    "pyspark.ml.pipeline.PipelineModel",
];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Metadata {
    class: String,
    spark_version: String,
    param_map: Json,
    #[serde(default)]
    default_param_map: Json,
    #[serde(flatten)]
    extra: Json,
}

/// The folder of a stage that is not a pipeline.
struct Folder {
    path: PathBuf,
    metadata_file: PathBuf,
    metadata: Metadata,
    depth: usize,
}

/// The first stage of a saved pipeline whose class we do not have.
pub(in crate::formats) struct Lacking {
    pub(in crate::formats) class: String,
    pub(in crate::formats) position: usize,
}

/// Loads a saved pipeline or stage, up to the first stage that we lack. Nested pipelines are
/// flattened.
pub(in crate::formats) fn read_stages(path: &Path) -> Result<(Vec<Stage>, Option<Lacking>)> {
    let (mut reader, mut stages) = (Reader::default(), Vec::new());
    for (position, folder) in reader.flatten(path, 0)?.into_iter().enumerate() {
        let class = folder.class();
        if class.contains('.') || StageType::named(class).is_err() {
            let class = class
                .rsplit('.')
                .next()
                .filter(|short| StageType::named(short).is_err())
                .unwrap_or(class);
            return Ok((
                stages,
                Some(Lacking { class: class.escape_debug().to_string(), position }),
            ));
        }
        let class = class.to_owned();
        stages
            .push(reader.stage(&folder).map_err(|error| error.with_stage(class, Some(position)))?);
    }
    Ok((stages, None))
}

#[derive(Default)]
struct Reader {
    folders: usize,
}

impl Reader {
    fn flatten(&mut self, path: &Path, depth: usize) -> Result<Vec<Folder>> {
        self.folders += 1;
        if depth > MAX_DEPTH || self.folders > MAX_FOLDERS {
            let problem = format!(
                "a model may nest {MAX_DEPTH} pipelines deep, and have {MAX_FOLDERS} stages"
            );
            return Err(in_file(path)(Error::new(ErrorKind::TooLarge, problem)));
        }
        let (metadata_file, metadata) = read_metadata(path)?;
        if !PIPELINES.contains(&&metadata.class[..]) {
            return Ok(vec![Folder { path: path.to_owned(), metadata_file, metadata, depth }]);
        }
        let uids = stage_uids(&metadata).map_err(in_file(&metadata_file))?;
        let mut folders = Vec::new();
        for (position, uid) in uids.iter().enumerate() {
            folders
                .extend(self.flatten(&stage_folder(path, position, uids.len(), uid), depth + 1)?);
        }
        Ok(folders)
    }

    fn stage(&mut self, folder: &Folder) -> Result<Stage> {
        let saved = self.saved(folder)?;
        Stage::load(&saved).map_err(|error| {
            let file = match parts(&folder.path.join("data")).as_deref() {
                Ok([only]) => only.clone(),
                _ => folder.path.join("data"),
            };
            in_file(&file)(error.with_kind(ErrorKind::InvalidModel))
        })
    }

    fn saved(&mut self, folder: &Folder) -> Result<Saved> {
        let (Folder { path, metadata, .. }, in_metadata) = (folder, in_file(&folder.metadata_file));
        let stage_type = StageType::named(folder.class()).ok();
        let mut saved = Saved::new(folder.class(), parameters(metadata, stage_type));
        saved.extra = metadata.extra.clone();
        saved.extra.retain(|key, _| key != "uid" && key != "timestamp");
        saved.spark_version = Some(version(&metadata.spark_version).map_err(&in_metadata)?);
        if path.join("data").exists() {
            saved.data = Some(read_data(&path.join("data"), folder.class())?);
        }
        if path.join(CHILDREN).exists() {
            let children = self.flatten(&path.join(CHILDREN), folder.depth + 1)?;
            saved.children =
                children.iter().map(|child| self.saved(child)).collect::<Result<_>>()?;
        }
        if let Some(stage_type) = stage_type {
            (stage_type.from_spark)(&mut saved).map_err(&in_metadata)?;
            (stage_type.check_parameters)(&saved.params)
                .map_err(|error| in_metadata(error.with_kind(ErrorKind::InvalidModel)))?;
        }
        Ok(saved)
    }
}

impl Folder {
    /// The class without its package if that is Spark's own for it, and else in full.
    fn class(&self) -> &str {
        let class = &self.metadata.class;
        class.rsplit('.').next().filter(|short| full_class(short) == *class).unwrap_or(class)
    }
}

/// The files of a folder in order, without markers such as `_SUCCESS` and hidden checksums.
fn parts(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut parts = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with(['.', '_']) && !name.ends_with(".crc") && entry.path().is_file() {
            parts.push(entry.path());
        }
    }
    parts.sort();
    Ok(parts)
}

fn read_metadata(stage: &Path) -> Result<(PathBuf, Metadata)> {
    let folder = stage.join("metadata");
    let missing = |problem: String| {
        in_file(&folder)(damaged(problem))
            .with_remedy("Give the whole of a folder that Spark's save wrote")
    };
    for file in parts(&folder).map_err(|error| missing(error.to_string()))? {
        let text = featherwork_io::read_text(&file, None)
            .map_err(|error| error.with_kind(ErrorKind::InvalidModel))?;
        if !text.trim().is_empty() {
            let metadata = serde_json::from_str(&text)
                .map_err(|error| in_file(&file)(damaged(format!("malformed metadata: {error}"))));
            return Ok((file, metadata?));
        }
    }
    Err(missing("no part file holds any metadata".into()))
}

fn read_data(folder: &Path, class: &str) -> Result<RecordBatch> {
    let files = parts(folder).map_err(in_file(folder))?;
    consistent(!files.is_empty(), || "there is no part file".into()).map_err(in_file(folder))?;
    // Other models notice missing rows by themselves, and may skip the numbers of empty parts.
    if class == "Word2VecModel" {
        let number = |file: &PathBuf| {
            file.file_name()?.to_str()?.strip_prefix("part-")?.get(..5)?.parse::<usize>().ok()
        };
        if let Some(gap) = files
            .iter()
            .enumerate()
            .position(|(at, file)| number(file).is_some_and(|number| number > at))
        {
            return Err(in_file(folder)(damaged(format!("part-{gap:05} is missing"))));
        }
    }
    let data = Dataset::open(folder, &ReadOptions::default().with_format(Format::Parquet))
        .and_then(|data| data.read_all());
    data.map_err(|error| error.with_kind(ErrorKind::InvalidModel))
}

fn stage_uids(metadata: &Metadata) -> Result<Vec<&str>> {
    let uids = metadata.param_map.get("stageUids").and_then(Value::as_array);
    let uids = uids.and_then(|uids| uids.iter().map(Value::as_str).collect::<Option<Vec<_>>>());
    let uids = uids.ok_or_else(|| damaged("the pipeline has no list of stageUids"))?;
    match uids.iter().find(|uid| uid.contains(['/', '\\'])) {
        Some(uid) => Err(damaged("a stage's uid leads out of its folder").with_value(uid)),
        None => Ok(uids),
    }
}

fn version(text: &str) -> Result<(u32, u32)> {
    let mut numbers = text.split(['.', '-']).map(str::parse);
    match (numbers.next(), numbers.next()) {
        (Some(Ok(major)), Some(Ok(minor))) => Ok((major, minor)),
        _ => Err(damaged("sparkVersion is malformed").with_value(text)),
    }
}

/// The parameters that are set, and those of Spark's defaults that are not ours too.
fn parameters(metadata: &Metadata, stage_type: Option<&StageType>) -> Json {
    let mut params = metadata.param_map.clone();
    for info in stage_type.into_iter().flat_map(StageType::parameters) {
        let Some(theirs) = metadata.default_param_map.get(info.name) else { continue };
        let same =
            |ours: &Value| ours == theirs || ours.is_number() && ours.as_f64() == theirs.as_f64();
        let unused = info.name == "outputCol"
            && params.contains_key("inputCols")
            && params.contains_key("outputCols");
        if !unused && !info.default.as_ref().is_some_and(same) {
            params.entry(info.name).or_insert_with(|| theirs.clone());
        }
    }
    params
}
