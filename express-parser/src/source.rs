//! EXPRESS text and places in it.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::{fmt, fs, io};

use crate::encoding;

/// A named EXPRESS text, usually a file. Cloning is cheap.
///
/// A byte order mark and a trailing Ctrl-Z are dropped, and every line ending becomes `\n`.
#[derive(Clone)]
pub struct Source(Arc<Contents>);

// Threads clone its `Arc` while others read it. The alignment gives the count its own cache line.
#[repr(align(64))]
struct Contents {
    name: String,
    text: Cow<'static, str>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A source with the name that diagnostics show for it.
    pub fn new(name: impl Into<String>, text: impl Into<Cow<'static, str>>) -> Self {
        Self(Arc::new(Contents {
            name: name.into(),
            text: encoding::normalize(text.into()),
            line_starts: OnceLock::new(),
        }))
    }

    /// Decodes UTF-8, UTF-16 or, failing those, Windows-1252 (a superset of printable Latin-1).
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(name, encoding::decode(bytes.into()))
    }

    /// Reads a file as [`Source::from_bytes`] does, and names it by its path.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        Ok(Self::from_bytes(
            path.display().to_string(),
            fs::read(path)?,
        ))
    }

    /// The name that diagnostics show.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The line, counted from 1, that holds a byte offset, and the bytes of that line.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let text = self.text();
        let starts = self.0.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', text.as_bytes());
            std::iter::once(0).chain(breaks.map(|at| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        let end = starts.get(line).map_or(text.len(), |next| next - 1);
        (line, starts[line - 1]..end)
    }

    pub(crate) fn excerpt(&self, span: Span) -> Text {
        Text {
            source: self.clone(),
            span,
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Source").field(&self.name()).finish()
    }
}

/// A stretch of one source. [`Schema::text`](crate::Schema::text) gives its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub(crate) source: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The byte offsets in the text of its source.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of another.
    pub(crate) fn to(self, last: Span) -> Span {
        Span {
            end: last.end,
            ..self
        }
    }
}

/// A piece of a source, such as a name as it is spelled there. It dereferences to `str`.
#[derive(Clone)]
pub struct Text {
    pub(crate) source: Source,
    pub(crate) span: Span,
}

impl Text {
    /// The text.
    pub fn as_str(&self) -> &str {
        &self.source.text()[self.span.range()]
    }

    /// Where it stands.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The source that it is part of.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The line on which it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.source.line_at(self.span.start as usize).0
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}
