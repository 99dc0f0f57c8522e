//! Breaks a stream of text into lines. It knows nothing of EXPRESS, and takes linear time.

use std::borrow::Cow;

/// The columns of one level of indentation.
const STEP: usize = 2;

/// Deeper levels are indented no further, so that the text stays in proportion to the source.
const MAX_INDENT: usize = 60;

/// The width of what can never share a line with what follows it.
const ENDLESS: u64 = 1 << 24;

/// Where the further lines of a group start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Indent {
    /// One level inside the group around it.
    Block,
    /// One level inside the line on which it starts.
    Nested,
    /// As `Nested`, but under its own start if that is the start of a line.
    Hanging,
    /// Under its own start, or as `Nested` if that is far to the right.
    Aligned,
}

/// Which breaks of a group are taken if it does not fit on its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Breaks {
    All,
    /// Those before a part that does not fit.
    AsNeeded,
}

pub(super) enum Piece<'a> {
    Text(Cow<'a, str>),
    /// A remark that runs to the end of its line.
    Tail(&'a str),
    Space,
    /// A place where the line may end.
    Break,
    Line,
    BlankLine,
    Open(Indent, Breaks),
    Close,
}

impl Piece<'_> {
    fn width(&self) -> u64 {
        match self {
            Self::Text(text) => text.chars().count() as u64,
            Self::Space => 1,
            Self::Tail(_) | Self::Line | Self::BlankLine => ENDLESS,
            Self::Break | Self::Open(..) | Self::Close => 0,
        }
    }
}

/// For each group and each break, the width from there to the next place where the line may end
/// without breaking up what follows.
fn reaches(pieces: &[Piece<'_>]) -> Vec<u64> {
    let mut reaches = vec![0; pieces.len()];
    // Positions count back from the end. Each open group has the break after it, and its own next.
    let (mut position, mut next_break, mut groups) = (0, 0, vec![(0, 0)]);
    for (piece, reach) in pieces.iter().zip(&mut reaches).rev() {
        position += piece.width();
        match piece {
            Piece::Close => groups.push((next_break, next_break)),
            Piece::Open(..) => *reach = position - groups.pop().unwrap_or_default().0,
            Piece::Break | Piece::Tail(_) | Piece::Line | Piece::BlankLine => {
                next_break = position;
                if let Some((_, own)) = groups.last_mut() {
                    *reach = position - std::mem::replace(own, position);
                }
            }
            Piece::Text(_) | Piece::Space => {}
        }
    }
    reaches
}

#[derive(Clone, Copy, Default)]
struct Group {
    indent: usize,
    /// What is nested in it starts further right than this, to stand apart from its own lines.
    margin: usize,
    takes_all_breaks: bool,
}

/// The text so far. White space is held back until text follows it.
#[derive(Default)]
struct Page {
    text: String,
    column: usize,
    line_indent: usize,
    pending_lines: usize,
    has_pending_space: bool,
}

impl Page {
    fn is_at_line_start(&self) -> bool {
        self.pending_lines > 0 || self.text.is_empty()
    }

    fn next_column(&self) -> usize {
        match self.is_at_line_start() {
            true => self.line_indent,
            false => self.column + usize::from(self.has_pending_space),
        }
    }

    fn end_line(&mut self, count: usize, indent: usize) {
        (self.pending_lines, self.line_indent) = (self.pending_lines.max(count), indent);
    }

    fn write(&mut self, text: &str) {
        let start = self.next_column();
        if !self.is_at_line_start() {
            self.text.extend(self.has_pending_space.then_some(' '));
        } else if !self.text.is_empty() {
            let lines = std::iter::repeat_n('\n', self.pending_lines);
            self.text
                .extend(lines.chain(std::iter::repeat_n(' ', start)));
        }
        self.text.push_str(text);
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.chars().count(),
            None => start + text.chars().count(),
        };
        (self.pending_lines, self.has_pending_space) = (0, false);
    }
}

/// The text, without a line break at either end.
pub(super) fn lay_out(pieces: &[Piece<'_>], width: usize) -> String {
    let (mut page, mut groups) = (Page::default(), Vec::<Group>::new());
    for (piece, reach) in pieces.iter().zip(reaches(pieces)) {
        let (group, column) = (
            groups.last().copied().unwrap_or_default(),
            page.next_column(),
        );
        let fits = column as u64 + reach <= width as u64;
        match piece {
            Piece::Text(text) => page.write(text),
            Piece::Tail(text) => {
                page.write(text);
                page.end_line(1, group.indent);
            }
            Piece::Space => page.has_pending_space = true,
            Piece::Break if fits && !group.takes_all_breaks && !page.is_at_line_start() => {}
            Piece::Break | Piece::Line => page.end_line(1, group.indent),
            Piece::BlankLine => page.end_line(2, group.indent),
            Piece::Open(indent, breaks) => {
                let indent = MAX_INDENT.min(match indent {
                    Indent::Block => group.indent + STEP,
                    Indent::Hanging if page.is_at_line_start() => column,
                    Indent::Aligned if column <= page.line_indent + width / 5 => column,
                    _ => page.line_indent.max(group.margin) + STEP,
                });
                let takes_all_breaks = *breaks == Breaks::All && !fits;
                groups.push(Group {
                    indent,
                    margin: if takes_all_breaks {
                        indent
                    } else {
                        group.margin
                    },
                    takes_all_breaks,
                });
            }
            Piece::Close => _ = groups.pop(),
        }
    }
    page.text
}
