//! Saving to a path, and loading from one.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use featherwork_io::AtomicFile;

use super::file::check_magic;
use super::spark::{Lacking, read_stages, write_model};
use crate::{Error, ErrorKind, Pipeline, PipelineModel, Result, Stage};

pub(super) fn in_file(path: &Path) -> impl Fn(Error) -> Error {
    move |error| error.with_context(path.display())
}

/// Looks at the first bytes before reading on, since a path to some data is an easy mistake.
fn read_model_file(path: &Path) -> Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&mut file).take(8).read_to_end(&mut bytes)?;
    check_magic(&bytes)?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn load<T>(
    path: &Path,
    leading: bool,
    from_bytes: fn(&[u8]) -> Result<T>,
    from_stages: fn(Vec<Stage>) -> Result<T>,
) -> Result<(T, Option<String>)> {
    let loaded = if path.is_dir() {
        match read_stages(path)? {
            (stages, Some(lacking)) if !leading || stages.is_empty() => Err(refusal(lacking)),
            (stages, lacking) => {
                from_stages(stages).map(|loaded| (loaded, lacking.map(|lacking| lacking.class)))
            }
        }
    } else {
        read_model_file(path).and_then(|bytes| Ok((from_bytes(&bytes)?, None)))
    };
    loaded.map_err(in_file(path))
}

fn refusal(Lacking { class, position }: Lacking) -> Error {
    let error = Error::new(ErrorKind::Unsupported, "Featherwork does not have this stage")
        .with_stage(class, Some(position));
    match position {
        0 => error,
        _ => error.with_remedy(
            "To load the stages before it, pass --leading to the command, or call load_leading",
        ),
    }
}

impl PipelineModel {
    /// Writes the model as one file. An earlier file stays whole until the new one is.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, bytes) = (path.as_ref(), self.to_bytes()?);
        let mut file = AtomicFile::create(path)?;
        file.write_all(&bytes).map_err(Error::from).map_err(in_file(path))?;
        file.commit()
    }

    /// Reads and checks a model file, or a folder in which Spark saved a pipeline or one model.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        load(path.as_ref(), false, Self::from_bytes, Self::try_new).map(|(model, _)| model)
    }

    /// As [`load`](Self::load), but stops before the first stage that Featherwork does not have,
    /// such as the predictor that most pipelines end in. Returns that stage's class too.
    pub fn load_leading(path: impl AsRef<Path>) -> Result<(Self, Option<String>)> {
        load(path.as_ref(), true, Self::from_bytes, Self::try_new)
    }

    /// Writes a folder that `PipelineModel.load` reads in Spark 3.5 and 4. What Spark cannot
    /// express is refused.
    ///
    /// It replaces an empty folder or an earlier pipeline, and nothing else.
    pub fn export_spark(&self, folder: impl AsRef<Path>) -> Result<()> {
        write_model(self, folder.as_ref())
    }
}

impl Pipeline {
    /// Reads the stages, fitted or not, of a folder that Spark saved or of a model file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        load(path.as_ref(), false, Self::from_bytes, Self::of_stages).map(|(pipeline, _)| pipeline)
    }

    /// As [`load`](Self::load), but stops where [`PipelineModel::load_leading`] does.
    pub fn load_leading(path: impl AsRef<Path>) -> Result<(Self, Option<String>)> {
        load(path.as_ref(), true, Self::from_bytes, Self::of_stages)
    }

    fn of_stages(stages: Vec<Stage>) -> Result<Self> {
        Ok(stages.into_iter().collect())
    }
}
