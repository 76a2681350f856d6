use std::path::PathBuf;

/// One file of a dataset.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    pub(crate) path: PathBuf,
    /// The path as messages give it, which differs for the copy of a pipe.
    pub(crate) name: PathBuf,
    pub(crate) bytes: u64,
    /// The `key=value` folders above it.
    pub(crate) keys: Vec<(String, String)>,
}
