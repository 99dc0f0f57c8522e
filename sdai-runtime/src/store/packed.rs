//! A list of numbers that only grows, and takes little memory if neighbours are close in value.
//!
//! The names and the lines of instances mostly rise in small steps, and need one or two bytes each.

/// The numbers that share a base and a width.
const BLOCK: usize = 128;

#[derive(Clone, Copy, Debug)]
struct Block {
    /// The least of its numbers.
    base: u64,
    /// Where its differences from the base start.
    start: usize,
    /// The bytes for each difference, from 0 to 8.
    width: u8,
}

#[derive(Clone, Debug, Default)]
pub(super) struct PackedNumbers {
    blocks: Vec<Block>,
    /// Little-endian. Eight zeros follow, so that any difference can be read as one word.
    differences: Vec<u8>,
    /// The numbers after the last whole block.
    rest: Vec<u64>,
}

impl PackedNumbers {
    #[inline]
    pub(super) fn push(&mut self, number: u64) {
        self.rest.push(number);
        if self.rest.len() == BLOCK {
            self.pack_rest();
        }
    }

    /// # Panics
    /// If there is no such number.
    #[inline]
    pub(super) fn get(&self, index: usize) -> u64 {
        let Some(block) = self.blocks.get(index / BLOCK) else {
            return self.rest[index - self.blocks.len() * BLOCK];
        };
        let at = block.start + index % BLOCK * usize::from(block.width);
        let word = self.differences[at..].first_chunk().expect("zeros follow");
        let mask = !u64::MAX.unbounded_shl(8 * u32::from(block.width));
        block.base + (u64::from_le_bytes(*word) & mask)
    }

    fn pack_rest(&mut self) {
        let (first, start) = (self.rest[0], self.differences.len().saturating_sub(8));
        let extremes = |(least, most): (u64, u64), &it: &u64| (least.min(it), most.max(it));
        // If none is below the first, the bits of all the differences give the width. The compiler
        // turns that into vector code, which it cannot do for the extremes.
        let from_first = self.rest.iter().map(|number| number.wrapping_sub(first));
        let (base, spread) = match from_first.fold(0, |bits, difference| bits | difference) {
            bits if (bits | first) >> 63 == 0 => (first, bits),
            _ => {
                let (least, most) = self.rest.iter().fold((u64::MAX, 0), extremes);
                (least, most - least)
            }
        };
        let width = 8 - spread.leading_zeros() as usize / 8;
        let differences = self.rest.iter().map(|number| number.wrapping_sub(base));
        self.differences.resize(start + BLOCK * width + 8, 0);
        let bytes = &mut self.differences[start..];
        match width {
            0 => {}
            1 => (bytes.iter_mut().zip(differences)).for_each(|(byte, it)| *byte = it as u8),
            // Each word is written whole. The next one overwrites its zeros.
            _ => differences.enumerate().for_each(|(offset, difference)| {
                bytes[offset * width..][..8].copy_from_slice(&difference.to_le_bytes());
            }),
        }
        self.rest.clear();
        let width = width as u8;
        self.blocks.push(Block { base, start, width });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_comes_back_at_every_width() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut packed, mut plain) = (PackedNumbers::default(), Vec::new());
        for bits in (0..=64).chain([0, 64, 0]) {
            let spread = !u64::MAX.unbounded_shl(bits);
            let base = random.u64(..=u64::MAX - spread);
            for _ in 0..2 * BLOCK + 1 {
                plain.push(base + random.u64(..=spread));
                packed.push(plain[plain.len() - 1]);
            }
        }
        assert!((0..plain.len()).map(|at| packed.get(at)).eq(plain));
    }

    #[test]
    fn rising_numbers_take_a_byte_each() {
        let mut packed = PackedNumbers::default();
        (0..100 * BLOCK as u64).for_each(|line| packed.push(1_000_000 + line));
        assert_eq!(packed.differences.len(), 100 * BLOCK + 8);
    }
}
