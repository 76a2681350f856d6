//! Writing a file so that it appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::Result;
use crate::fault::InFile;

const BUFFER_BYTES: usize = 1 << 18;
const MAX_LINKS: usize = 40;

/// A file up to this size waits in memory, so that a folder of many does not use up the handles.
const PARKED_IN_MEMORY: u64 = 1 << 16;

/// The temporary files that have names, for [`AtomicFile::remove_temporary_files`].
static NAMED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn named() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work`, which must make and drop no [`Temporary`], while a signal handler waits.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _held = named();
    work()
}

/// A temporary file that is removed when dropped, and when the process is interrupted.
#[derive(Debug)]
struct Temporary(TempPath);

impl Temporary {
    /// Calls `create` with a fresh hidden name in `folder`.
    fn create<T>(
        folder: &Path,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let mut named = named();
        let mut builder = tempfile::Builder::new();
        let (made, path) =
            builder.prefix(".featherwork-").suffix(".tmp").make_in(folder, create)?.into_parts();
        named.push(path.to_path_buf());
        Ok((made, Self(path)))
    }

    fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        named().retain(|path| path != self.path());
    }
}

/// A file that is not to outlive the process. Where it can, it has no name, so that not even a kill
/// leaves it behind.
#[derive(Debug)]
pub(crate) struct Scratch {
    pub(crate) file: File,
    name: Option<Temporary>,
}

impl Scratch {
    /// `mode` is the file's Unix permissions, before the umask.
    pub(crate) fn create(folder: &Path, mode: u32) -> io::Result<Self> {
        if let Some(file) = unnamed::create(folder, mode) {
            return Ok(Self { file, name: None });
        }
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        let (file, name) = Temporary::create(folder, |path| options.open(path))?;
        Ok(Self { file, name: Some(name) })
    }

    /// A path by which this process can open it.
    pub(crate) fn path(&self) -> PathBuf {
        self.name.as_ref().map_or_else(|| unnamed::handle(&self.file), |name| name.path().into())
    }
}

/// A whole file that waits for its place.
#[derive(Debug)]
pub(crate) enum Parked {
    Bytes(Vec<u8>),
    File(Scratch),
}

impl Parked {
    pub(crate) fn put_at(&self, path: &Path) -> io::Result<()> {
        match self {
            Self::Bytes(bytes) => fs::write(path, bytes),
            Self::File(Scratch { name: Some(name), .. }) => fs::rename(name.path(), path),
            Self::File(Scratch { file, name: None }) => unnamed::link(file, path),
        }
    }
}

#[derive(Debug)]
enum Destination {
    /// A file that will take the place of `target`.
    Staged {
        scratch: Scratch,
        target: PathBuf,
    },
    /// A pipe or a device, which cannot be replaced.
    Direct(File),
    Stdout(io::Stdout),
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Staged { scratch: Scratch { file, .. }, .. } | Self::Direct(file) => {
                file.write(bytes)
            }
            Self::Stdout(stdout) => stdout.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Staged { scratch: Scratch { file, .. }, .. } | Self::Direct(file) => file.flush(),
            Self::Stdout(stdout) => stdout.flush(),
        }
    }
}

/// A buffered file that takes the place of its target on [`commit`](Self::commit), and not before.
///
/// Dropping it leaves the target as it was. A replaced file keeps its permissions, and a symbolic
/// link keeps pointing at it. A pipe or a device is written directly, and `-` is standard output.
///
/// ```
/// use std::io::Write;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("notes.txt");
/// let mut file = featherwork_io::AtomicFile::create(&path)?;
/// file.write_all(b"whole")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// # Ok::<(), featherwork_io::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicFile {
    path: PathBuf,
    out: BufWriter<Destination>,
}

impl AtomicFile {
    /// Starts a file that will be at `path`.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let destination = destination(path).in_file(path)?;
        Ok(Self { path: path.to_owned(), out: BufWriter::with_capacity(BUFFER_BYTES, destination) })
    }

    /// Starts a file on the file system of `path`, to be [parked](Self::park).
    pub(crate) fn beside(path: &Path) -> Result<Self> {
        let scratch = Scratch::create(folder_of(path), 0o666)?;
        let destination = Destination::Staged { scratch, target: path.to_owned() };
        Ok(Self { path: path.to_owned(), out: BufWriter::with_capacity(BUFFER_BYTES, destination) })
    }

    pub(crate) fn park(mut self) -> io::Result<Parked> {
        self.out.flush()?;
        let Destination::Staged { scratch, .. } = self.out.into_parts().0 else {
            return Err(io::ErrorKind::Unsupported.into());
        };
        if scratch.file.metadata()?.len() <= PARKED_IN_MEMORY {
            return fs::read(scratch.path()).map(Parked::Bytes);
        }
        scratch.file.sync_all()?;
        Ok(Parked::File(scratch))
    }

    /// Flushes the file to disk and puts it in place.
    pub fn commit(mut self) -> Result<()> {
        self.out.flush().in_file(&self.path)?;
        match self.out.into_parts().0 {
            Destination::Staged { scratch, target } => {
                replace(scratch, &target).in_file(&self.path)
            }
            Destination::Direct(_) | Destination::Stdout(_) => Ok(()),
        }
    }

    /// Removes the temporary files of this process, for a signal handler that is about to exit.
    pub fn remove_temporary_files() {
        remove_all(&mut named());
    }

    /// Removes the temporary files of this process and ends it, before another thread can make one.
    pub fn remove_temporary_files_and_exit(status: i32) -> ! {
        let mut named = named();
        remove_all(&mut named);
        std::process::exit(status)
    }
}

fn remove_all(paths: &mut Vec<PathBuf>) {
    for path in paths.drain(..) {
        // Nothing more can be done about a failure on the way out.
        let _ = fs::remove_file(path);
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn destination(path: &Path) -> io::Result<Destination> {
    if path == Path::new("-") || path == Path::new("/dev/stdout") {
        return Ok(Destination::Stdout(io::stdout()));
    }
    let earlier = match fs::metadata(path) {
        Ok(earlier) if !earlier.is_file() => {
            return File::options().write(true).open(path).map(Destination::Direct);
        }
        // A rename would get round the file's own protection, so ask for the right to write it.
        Ok(earlier) => File::options().write(true).open(path).map(|_| Some(earlier))?,
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let mut target = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(link) = fs::read_link(&target) else { break };
        target = folder_of(&target).join(link);
    }
    let folder = folder_of(&target);
    if !folder.is_dir() {
        let problem = format!("the folder {} does not exist", folder.display());
        return Err(io::Error::new(io::ErrorKind::NotFound, problem));
    }
    let scratch = Scratch::create(folder, 0o666)?;
    if let Some(earlier) = earlier {
        scratch.file.set_permissions(earlier.permissions())?;
    }
    Ok(Destination::Staged { scratch, target })
}

fn replace(Scratch { file, name }: Scratch, target: &Path) -> io::Result<()> {
    let folder = folder_of(target);
    file.sync_all()?;
    // A link cannot replace a file, so a file that does has a hidden name for a moment.
    if name.is_some() || unnamed::link(&file, target).is_err() {
        let mut name = match name {
            Some(name) => name,
            None => Temporary::create(folder, |path| unnamed::link(&file, path))?.1,
        };
        drop(file);
        fs::rename(name.path(), target)?;
        name.0.disable_cleanup(true);
    }
    // The file is in place by now, and not every system can sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub(super) fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub(super) fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::{Path, PathBuf};

    pub(super) fn handle(_: &File) -> PathBuf {
        PathBuf::new()
    }

    pub(super) fn create(_: &Path, _: u32) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
