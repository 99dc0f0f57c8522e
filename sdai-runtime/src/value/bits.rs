//! BINARY.
//!
//! Bits are kept as ISO 10303-21 writes them: a digit that says how many of the leading bits are
//! padding, and then four bits to a hexadecimal digit.

use std::fmt;

/// A string of bits, of any length.
///
/// ```
/// use sdai_runtime::Bits;
///
/// let bits: Bits = [true, false, true].into_iter().collect();
/// assert_eq!(bits.to_string(), "101");
/// assert_eq!(Bits::from_bytes(&[0xA5]).view().to_bytes(), [0xA5]);
/// ```
#[derive(Clone)]
pub struct Bits(String);

/// A borrowed string of bits. `Display` prints its ones and zeros.
#[derive(Clone, Copy)]
pub struct BitsRef<'a>(pub(crate) &'a str);

impl Bits {
    /// Eight bits for each byte, the most significant first.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        bytes
            .iter()
            .flat_map(|byte| (0..8).rev().map(move |shift| byte >> shift & 1 == 1))
            .collect()
    }

    /// Borrows the bits for reading.
    pub fn view(&self) -> BitsRef<'_> {
        BitsRef(&self.0)
    }
}

impl<'a> BitsRef<'a> {
    fn padding(self) -> usize {
        self.0
            .bytes()
            .next()
            .map_or(0, |digit| usize::from(digit & 3))
    }

    /// The number of bits.
    pub fn len(self) -> usize {
        (self.0.len().saturating_sub(1) * 4).saturating_sub(self.padding())
    }

    /// Whether there are no bits.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The bit at `index`, counted from 0 at the left.
    pub fn get(self, index: usize) -> Option<bool> {
        let at = index.checked_add(self.padding())?;
        let digit = char::from(*self.0.as_bytes().get(1 + at / 4)?).to_digit(16)?;
        Some(digit >> (3 - at % 4) & 1 == 1)
    }

    /// The bits from left to right.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator + 'a {
        (0..self.len()).map(move |index| self.get(index) == Some(true))
    }

    /// The bits, eight to a byte. If their number is not a multiple of eight, the first byte is
    /// padded with leading zeros.
    pub fn to_bytes(self) -> Vec<u8> {
        groups(&self.iter().collect::<Vec<_>>(), 8).collect()
    }

    /// An owned copy.
    pub fn to_bits(self) -> Bits {
        Bits(self.0.to_owned())
    }
}

/// The bits in groups of `size`, of which the first may be short.
fn groups(bits: &[bool], size: usize) -> impl Iterator<Item = u8> {
    let value = |group: &[bool]| {
        group
            .iter()
            .fold(0, |value, &bit| value << 1 | u8::from(bit))
    };
    bits.rchunks(size).rev().map(value)
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let bits: Vec<_> = bits.into_iter().collect();
        let padding = (bits.len().next_multiple_of(4) - bits.len()) as u8;
        let digits = std::iter::once(padding).chain(groups(&bits, 4));
        Self(
            digits
                .map(|digit| char::from(b"0123456789ABCDEF"[usize::from(digit)]))
                .collect(),
        )
    }
}

impl Default for Bits {
    fn default() -> Self {
        Self::from_bytes(&[])
    }
}

impl From<BitsRef<'_>> for Bits {
    fn from(bits: BitsRef<'_>) -> Self {
        bits.to_bits()
    }
}

impl PartialEq for BitsRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl PartialEq for Bits {
    fn eq(&self, other: &Self) -> bool {
        self.view() == other.view()
    }
}

impl Eq for BitsRef<'_> {}
impl Eq for Bits {}

impl fmt::Display for BitsRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter()
            .try_for_each(|bit| formatter.write_str(if bit { "1" } else { "0" }))
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().fmt(formatter)
    }
}

impl fmt::Debug for BitsRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "%{self}")
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "%{self}")
    }
}
