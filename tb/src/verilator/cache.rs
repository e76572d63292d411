//! Build products, kept under the hash of all that went into them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::{env, io};

use sha2::{Digest, Sha256};

use crate::Error;

pub(super) struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub(super) fn open() -> Result<Self, Error> {
        let variable = |name| {
            env::var_os(name)
                .filter(|value| !value.is_empty())
                .map(PathBuf::from)
        };
        let folder = variable("HT162X_CACHE")
            .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("ht162x")))
            .or_else(|| Some(env::home_dir()?.join(".cache/ht162x")))
            .unwrap_or_else(|| PathBuf::from(".ht162x-cache"));
        let mut cache = Self { folder };
        cache.folder = fs::create_dir_all(&cache.folder)
            .and_then(|()| cache.folder.canonicalize())
            .map_err(|e| cache.error(e))?;
        Ok(cache)
    }

    /// The file for these inputs. If it is missing or damaged, `build` must make `out` in the
    /// scratch folder that it is given. The file is then renamed into place, so no run ever sees
    /// half of one, and the lock only saves a second run from doing the same work.
    pub(super) fn get(
        &self,
        kind: &str,
        inputs: &[&str],
        build: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<PathBuf, Error> {
        let mut hash = Sha256::new();
        for input in inputs {
            hash.update(input.len().to_le_bytes());
            hash.update(input);
        }
        let key = format!("{:.32x}", hash.finalize());
        let [path, sum] =
            [kind, "sum"].map(|extension| self.folder.join(format!("{key}.{extension}")));
        let checksum =
            |file: &Path| fs::read(file).map(|bytes| format!("{:x}", Sha256::digest(bytes)));
        // Loading a cut-off library would crash the process.
        let whole = || {
            checksum(&path)
                .is_ok_and(|found| fs::read_to_string(&sum).is_ok_and(|kept| kept == found))
        };
        if whole() {
            return Ok(path);
        }

        let lock =
            File::create(self.folder.join(format!("{key}.lock"))).map_err(|e| self.error(e))?;
        lock.lock().map_err(|e| self.error(e))?;
        if !whole() {
            let prefix = format!("{key}.build-");
            self.remove_leftovers(&prefix);
            let scratch = tempfile::Builder::new()
                .prefix(&prefix)
                .tempdir_in(&self.folder)
                .map_err(|e| self.error(e))?;
            build(scratch.path())?;
            let out = scratch.path().join("out");
            checksum(&out)
                .and_then(|text| fs::write(&sum, text))
                .and_then(|()| fs::rename(out, &path))
                .map_err(|e| self.error(e))?;
        }
        Ok(path)
    }

    /// Scratch folders of an interrupted build. Holding the lock shows that nobody is using them.
    fn remove_leftovers(&self, prefix: &str) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(prefix) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
    }

    pub(super) fn error(&self, source: io::Error) -> Error {
        Error::Cache {
            folder: self.folder.display().to_string(),
            source,
        }
    }
}
