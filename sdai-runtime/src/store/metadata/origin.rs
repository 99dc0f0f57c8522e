//! What a model remembers of the zip archive that it came from, to write that archive again.
#![cfg_attr(not(feature = "archives"), expect(dead_code))]

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// The member that was read.
    pub(crate) root: MemberName,
    /// Where to get the other members from, if there are any.
    pub(crate) others: Option<Archive>,
    /// Whether the model was made by extracting or merging from the model of that member. The other
    /// members are then not copied, unless the model is written over their archive.
    pub(crate) is_indirect: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Archive {
    /// A canonical path. The other members may be large, so they are left there until needed.
    File(PathBuf),
    Bytes(Arc<[u8]>),
}

/// A path in an archive, in whatever encoding it has there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MemberName {
    pub(crate) bytes: Vec<u8>,
    pub(crate) is_utf8: bool,
}

impl Origin {
    /// Whether writing to `path` would replace the file that has the other members.
    pub(crate) fn has_others_at(&self, path: &Path) -> bool {
        matches!(&self.others, Some(Archive::File(own)) if path.canonicalize().is_ok_and(|path| path == *own))
    }
}

impl fmt::Display for MemberName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        String::from_utf8_lossy(&self.bytes).fmt(formatter)
    }
}
