//! A value in eight bytes.
//!
//! A real is its own bits. ISO 10303-21 cannot write an infinity or a NaN, so the patterns that
//! begin with twelve ones are free, and hold a four-bit tag and 48 bits of payload. What does not
//! fit there lives in an [`Arena`](super::Arena), and the payload says where.

use crate::Logical;

const BOXED: u64 = 0xFFF0;
const PAYLOAD_BITS: u32 = 48;
const PAYLOAD: u64 = (1 << PAYLOAD_BITS) - 1;

const SPECIAL: u64 = BOXED;
const INTEGER: u64 = BOXED + 1;
const REFERENCE: u64 = BOXED + 2;
const NAME: u64 = BOXED + 3;
const HEADER: u64 = BOXED + 4;
// These three tags point into the arena's cells, and the tags after them into its text.
const LIST: u64 = BOXED + 5;
const TYPED: u64 = BOXED + 6;
const FOREIGN: u64 = BOXED + 7;
const STRING: u64 = BOXED + 8;
const ENUMERATION: u64 = BOXED + 9;
const BINARY: u64 = BOXED + 10;
const BIG_INTEGER: u64 = BOXED + 11;
const BIG_NAME: u64 = BOXED + 12;
const VERBATIM: u64 = BOXED + 13;

/// One stored value. Equal cells are equal values, but equal values may be different cells.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cell(u64);

/// A [`Cell`], unpacked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// `$`.
    Unset,
    /// `*`.
    Derived,
    /// The record ended before this value.
    Missing,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    String(TextSpan),
    /// An item in upper case, without the dots.
    Enumeration(TextSpan),
    /// The hexadecimal digits of ISO 10303-21, without the quotes.
    Binary(TextSpan),
    /// The digits of an `i64` beyond 48 bits.
    BigInteger(TextSpan),
    /// A token that is kept as it was written.
    Verbatim(TextSpan),
    /// The index of an instance of the same store.
    Reference(u32),
    /// An instance name that has not been resolved.
    Name(u64),
    /// The digits of such a name beyond 48 bits.
    BigName(TextSpan),
    /// An instance of another store. See `Arena::foreign_at`.
    Foreign(u32),
    /// Any aggregate, by the position of its header. See `Arena::members`.
    List(u32),
    /// A value with the name of its type. See `Arena::typed_at`.
    Typed(u32),
}

/// What a piece of text in an arena stands for.
#[derive(Clone, Copy)]
#[repr(u64)]
pub(super) enum TextTag {
    String = STRING,
    Enumeration = ENUMERATION,
    Binary = BINARY,
    BigInteger = BIG_INTEGER,
    BigName = BIG_NAME,
    Verbatim = VERBATIM,
}

/// A piece of an arena's text: 36 bits of offset and 12 of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextSpan(u64);

impl TextSpan {
    const LENGTH_BITS: u32 = 12;
    /// The length of a piece that is this long or longer. Its true length precedes it in the text.
    pub(super) const LONG: usize = (1 << Self::LENGTH_BITS) - 1;
    pub(super) const MAX_OFFSET: u64 = PAYLOAD >> Self::LENGTH_BITS;

    #[inline]
    pub(super) fn new(offset: usize, length: usize) -> Self {
        Self((offset as u64) << Self::LENGTH_BITS | length.min(Self::LONG) as u64)
    }

    #[inline]
    pub(super) fn offset(self) -> usize {
        (self.0 >> Self::LENGTH_BITS) as usize
    }

    #[inline]
    pub(super) fn length(self) -> usize {
        self.0 as usize & Self::LONG
    }
}

/// The cell before the members of an aggregate. Its position and generation are the aggregate's
/// identity.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Header {
    /// How many members follow, or, once the aggregate has grown, which of the arena's vectors
    /// holds them.
    pub(super) size: u32,
    /// How often this position has been used before.
    pub(super) generation: u16,
    pub(super) has_grown: bool,
    /// Whether the aggregate is no longer part of any instance.
    pub(super) is_detached: bool,
}

impl Header {
    pub(super) const LAST_GENERATION: u16 = (1 << 14) - 1;

    #[inline]
    pub(super) fn pack(self) -> Cell {
        let flags = u64::from(self.has_grown) << 47 | u64::from(self.is_detached) << 46;
        Cell::boxed(
            HEADER,
            flags | u64::from(self.generation) << 32 | u64::from(self.size),
        )
    }

    #[inline]
    pub(super) fn unpack(cell: Cell) -> Self {
        Self {
            size: cell.0 as u32,
            generation: (cell.0 >> 32) as u16 & Self::LAST_GENERATION,
            has_grown: cell.0 >> 47 & 1 == 1,
            is_detached: cell.0 >> 46 & 1 == 1,
        }
    }
}

impl Cell {
    pub(crate) const UNSET: Self = Self::boxed(SPECIAL, 0);
    pub(crate) const DERIVED: Self = Self::boxed(SPECIAL, 1);
    pub(crate) const MISSING: Self = Self::boxed(SPECIAL, 2);
    const FALSE: Self = Self::boxed(SPECIAL, 3);
    const UNKNOWN: Self = Self::boxed(SPECIAL, 4);
    const TRUE: Self = Self::boxed(SPECIAL, 5);

    #[inline]
    const fn boxed(tag: u64, payload: u64) -> Self {
        Self(tag << PAYLOAD_BITS | payload)
    }

    /// Equal for equal cells only.
    pub(crate) fn to_bits(self) -> u64 {
        self.0
    }

    #[inline]
    fn tag(self) -> u64 {
        self.0 >> PAYLOAD_BITS
    }

    /// None for an infinity or a NaN.
    #[inline]
    pub(crate) fn real(value: f64) -> Option<Self> {
        value.is_finite().then_some(Self(value.to_bits()))
    }

    #[inline]
    pub(crate) fn logical(value: Logical) -> Self {
        match value {
            Logical::False => Self::FALSE,
            Logical::Unknown => Self::UNKNOWN,
            Logical::True => Self::TRUE,
        }
    }

    #[inline]
    pub(crate) fn reference(index: u32) -> Self {
        Self::boxed(REFERENCE, index.into())
    }

    #[inline]
    pub(super) fn small_integer(value: i64) -> Option<Self> {
        let cell = Self::boxed(INTEGER, value as u64 & PAYLOAD);
        (cell.signed_payload() == value).then_some(cell)
    }

    #[inline]
    pub(super) fn small_name(name: u64) -> Option<Self> {
        (name <= PAYLOAD).then_some(Self::boxed(NAME, name & PAYLOAD))
    }

    #[inline]
    pub(super) fn text(tag: TextTag, span: TextSpan) -> Self {
        Self::boxed(tag as u64, span.0 & PAYLOAD)
    }

    #[inline]
    pub(crate) fn list(position: u32) -> Self {
        Self::boxed(LIST, position.into())
    }

    #[inline]
    pub(super) fn typed(position: u32) -> Self {
        Self::boxed(TYPED, position.into())
    }

    pub(super) fn foreign(position: u32) -> Self {
        Self::boxed(FOREIGN, position.into())
    }

    #[inline]
    fn signed_payload(self) -> i64 {
        (self.0 as i64) << (64 - PAYLOAD_BITS) >> (64 - PAYLOAD_BITS)
    }

    #[inline]
    pub(crate) fn as_real(self) -> Option<f64> {
        (self.tag() < BOXED).then_some(f64::from_bits(self.0))
    }

    #[inline]
    pub(crate) fn as_reference(self) -> Option<u32> {
        (self.tag() == REFERENCE).then_some(self.0 as u32)
    }

    #[inline]
    pub(crate) fn as_list(self) -> Option<u32> {
        (self.tag() == LIST).then_some(self.0 as u32)
    }

    /// The text of a string, an enumeration item or any other value that is stored as text.
    #[inline]
    pub(super) fn as_text(self) -> Option<TextSpan> {
        (self.tag() >= STRING).then_some(TextSpan(self.0 & PAYLOAD))
    }

    #[inline]
    pub(crate) fn is_text(self) -> bool {
        self.as_text().is_some()
    }

    /// The same kind of value, with another piece of text.
    pub(super) fn with_text(self, span: TextSpan) -> Self {
        Self::boxed(self.tag(), span.0 & PAYLOAD)
    }

    #[inline]
    pub(super) fn as_name(self) -> Option<u64> {
        (self.tag() == NAME).then_some(self.0 & PAYLOAD)
    }

    /// Whether it is a long name, or a verbatim token such as `@12`.
    #[inline]
    pub(super) fn may_spell_name(self) -> bool {
        self.tag() >= BIG_NAME
    }

    /// Whether it is an aggregate or a typed value, which have other values inside.
    #[inline]
    pub(super) fn is_compound(self) -> bool {
        matches!(self.tag(), LIST | TYPED)
    }

    #[inline]
    pub(super) fn as_foreign(self) -> Option<u32> {
        (self.tag() == FOREIGN).then_some(self.0 as u32)
    }

    /// Whether the value is `$` or was left out.
    #[inline]
    pub(crate) fn is_unset(self) -> bool {
        self == Self::UNSET || self == Self::MISSING
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        let span = TextSpan(self.0 & PAYLOAD);
        match self.tag() {
            tag if tag < BOXED => Kind::Real(f64::from_bits(self.0)),
            INTEGER => Kind::Integer(self.signed_payload()),
            REFERENCE => Kind::Reference(self.0 as u32),
            NAME => Kind::Name(self.0 & PAYLOAD),
            LIST => Kind::List(self.0 as u32),
            TYPED => Kind::Typed(self.0 as u32),
            FOREIGN => Kind::Foreign(self.0 as u32),
            STRING => Kind::String(span),
            ENUMERATION => Kind::Enumeration(span),
            BINARY => Kind::Binary(span),
            BIG_INTEGER => Kind::BigInteger(span),
            BIG_NAME => Kind::BigName(span),
            VERBATIM => Kind::Verbatim(span),
            _ => match self {
                Self::DERIVED => Kind::Derived,
                Self::MISSING => Kind::Missing,
                Self::FALSE => Kind::Logical(Logical::False),
                Self::UNKNOWN => Kind::Logical(Logical::Unknown),
                Self::TRUE => Kind::Logical(Logical::True),
                _ => Kind::Unset,
            },
        }
    }

    /// The same value, after its arena has been appended to an arena with this many cells and
    /// bytes.
    #[inline]
    pub(super) fn relocated(self, cells: usize, bytes: usize) -> Self {
        let shift = match self.tag() {
            LIST..STRING => cells as u64,
            STRING.. => (bytes as u64) << TextSpan::LENGTH_BITS,
            _ => 0,
        };
        Self(self.0 + shift)
    }
}

impl std::fmt::Debug for Cell {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.kind().fmt(formatter)
    }
}
