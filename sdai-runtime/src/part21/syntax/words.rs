//! Looking at eight bytes at a time, in a `u64`. Most tokens are short and of no predictable
//! length, so this saves a mispredicted branch on each.

const ONES: u64 = u64::from_ne_bytes([1; 8]);
const HIGH_BITS: u64 = ONES << 7;

/// The eight bytes at a position, if that many remain.
#[inline(always)]
fn load(bytes: &[u8], position: usize) -> Option<u64> {
    let word = bytes.get(position..)?.first_chunk()?;
    Some(u64::from_le_bytes(*word))
}

/// Sets the high bit of each byte that is from `low` to `high`, which are ASCII.
#[inline(always)]
fn within(word: u64, low: u8, high: u8) -> u64 {
    let seven_bits = word & !HIGH_BITS;
    let from_low = seven_bits + ONES * u64::from(0x80 - low);
    let beyond_high = seven_bits + ONES * u64::from(0x7F - high);
    from_low & !beyond_high & !word
}

/// How many bytes at the start have their high bit set.
#[inline(always)]
fn leading(marks: u64) -> usize {
    (!marks & HIGH_BITS).trailing_zeros() as usize / 8
}

/// The end of the bytes from `position` on that `mark` accepts. May stop early within the last
/// seven bytes.
#[inline(always)]
fn skip(bytes: &[u8], mut position: usize, mark: impl Fn(u64) -> u64) -> usize {
    while let Some(word) = load(bytes, position) {
        let count = leading(mark(word));
        position += count;
        if count < 8 {
            break;
        }
    }
    position
}

/// Skips capitals, digits and underscores, though not always all of them.
#[inline(always)]
pub(super) fn skip_capitals(bytes: &[u8], position: usize) -> usize {
    skip(bytes, position, |word| {
        within(word, b'A', b'Z') | within(word, b'0', b'9') | within(word, b'_', b'_')
    })
}

/// How many bytes at the start stand for themselves in a string.
#[inline(always)]
pub(crate) fn plain_length(bytes: &[u8]) -> usize {
    let length = skip(bytes, 0, |word| {
        within(word, b' ', b'~') & !within(word, b'\'', b'\'') & !within(word, b'\\', b'\\')
    });
    let is_plain = |byte: &&u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'\'' | b'\\');
    length + bytes[length..].iter().take_while(is_plain).count()
}

/// The bytes from a position on, for a token that is known to be short.
pub(super) type Window = [u8; 24];

/// The window at a position. Beyond the end it has zeros, and is then kept in `spare`.
#[inline(always)]
pub(super) fn window<'a>(bytes: &'a [u8], at: usize, spare: &'a mut Option<Window>) -> &'a Window {
    #[cold]
    fn padded(rest: &[u8]) -> Window {
        std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))
    }
    let rest = &bytes[at..];
    (rest.first_chunk()).unwrap_or_else(|| spare.insert(padded(rest)))
}

/// Eight bytes, of which the first few are digits.
#[derive(Clone, Copy)]
pub(super) struct Digits(u64);

impl Digits {
    /// `offset` is at most 16.
    #[inline(always)]
    pub(super) fn at(window: &Window, offset: usize) -> Self {
        Self(load(window, offset).unwrap_or(0) ^ (ONES * u64::from(b'0')))
    }

    /// Its first `count` bytes, which are fewer than eight, and then the other bytes of `rest`.
    #[inline(always)]
    pub(super) fn spliced(self, count: usize, rest: Self) -> Self {
        let later = u64::MAX << (8 * count);
        Self(self.0 & !later | rest.0 & later)
    }

    #[inline(always)]
    pub(super) fn count(self) -> usize {
        // Only a byte that is no digit can carry, and so only into bytes that do not count.
        let others = (self.0.wrapping_add(ONES * (0x80 - 10)) | self.0) & HIGH_BITS;
        others.trailing_zeros() as usize / 8
    }

    /// The number that its first `count` digits spell.
    #[inline(always)]
    pub(super) fn value(self, count: usize) -> u64 {
        // The shift drops what is no digit and leaves leading zeros. Neighbours are then summed
        // into lanes of two, four and eight digits.
        let ones = self.0.unbounded_shl(64 - 8 * count as u32);
        let hundreds = (ones.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00FF_00FF_00FF_00FF;
        let myriads = (hundreds.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_FFFF_0000_FFFF;
        myriads.wrapping_mul(1 + (10_000 << 32)) >> 32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_at_every_position_is_classed_as_one_by_one() {
        for (byte, at) in (0..=u8::MAX).flat_map(|byte| (0..18).map(move |at| (byte, at))) {
            let mut bytes = *b"987654321012345678;;;;;;;;";
            bytes[at] = byte;
            let count =
                |accepts: fn(&u8) -> bool| bytes.iter().take_while(|byte| accepts(byte)).count();
            let end = count(u8::is_ascii_digit).min(8);
            let value = str::from_utf8(&bytes[..end]).unwrap().parse().unwrap_or(0);
            for bytes in [&bytes, &bytes[..end]] {
                let digits = Digits::at(window(bytes, 0, &mut None), 0);
                assert_eq!((digits.value(digits.count()), digits.count()), (value, end));
            }
            assert_eq!(
                skip_capitals(&bytes, 0),
                count(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
            );
            assert_eq!(
                plain_length(&bytes),
                count(|byte| matches!(byte, b' '..=b'&' | b'('..=b'[' | b']'..=b'~'))
            );
        }
    }
}
