//! Numbers, texts and times as bytes.

use std::time::{Duration, SystemTime};

use super::damaged;
use crate::{Error, Result};

/// Writing the parts that [`Input`] reads.
pub(super) trait Output {
    /// Seven bits to a byte, lowest first.
    fn number(&mut self, number: u64);

    fn bytes(&mut self, bytes: &[u8]);

    #[inline]
    fn signed(&mut self, number: i64) {
        self.number(((number << 1) ^ (number >> 63)) as u64);
    }

    #[inline]
    fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    fn flag(&mut self, flag: bool) {
        self.number(flag.into());
    }

    #[inline]
    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.bytes(text.as_bytes());
    }

    fn time(&mut self, time: SystemTime) {
        let since = time.duration_since(SystemTime::UNIX_EPOCH);
        self.number(since.unwrap_or_default().as_nanos() as u64);
    }

    fn list<T>(&mut self, members: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.count(members.len());
        members.iter().for_each(|member| write(self, member));
    }
}

impl Output for Vec<u8> {
    #[inline]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.push(number as u8);
    }

    #[inline]
    fn bytes(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

/// The bytes that are left to read. They are untrusted.
#[derive(Clone, Copy)]
pub(super) struct Input<'b>(pub(super) &'b [u8]);

#[cold]
pub(super) fn malformed() -> Error {
    damaged("a row is not of the stored format")
}

impl<'b> Input<'b> {
    #[inline]
    pub(super) fn byte(&mut self) -> Result<u8> {
        self.0.split_off_first().copied().ok_or_else(malformed)
    }

    #[inline]
    pub(super) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (array, rest) = self.0.split_first_chunk().ok_or_else(malformed)?;
        self.0 = rest;
        Ok(*array)
    }

    #[inline]
    pub(super) fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        for (at, &byte) in self.0.iter().take(10).enumerate() {
            number |= u64::from(byte & 0x7F) << (7 * at);
            if byte < 0x80 {
                self.0 = &self.0[at + 1..];
                return Ok(number);
            }
        }
        Err(malformed())
    }

    #[inline]
    pub(super) fn small(&mut self) -> Result<u32> {
        self.number()?.try_into().map_err(|_| malformed())
    }

    #[inline]
    pub(super) fn signed(&mut self) -> Result<i64> {
        let number = self.number()?;
        Ok((number >> 1) as i64 ^ -((number & 1) as i64))
    }

    /// Reads the number of items that follow, each of which takes at least one byte.
    #[inline]
    pub(super) fn count(&mut self) -> Result<usize> {
        match self.number()? {
            count if count <= self.0.len() as u64 => Ok(count as usize),
            _ => Err(malformed()),
        }
    }

    pub(super) fn flag(&mut self) -> Result<bool> {
        Ok(self.number()? != 0)
    }

    #[inline]
    pub(super) fn text(&mut self) -> Result<&'b str> {
        let length = self.count()?;
        let (text, rest) = self.0.split_at(length);
        self.0 = rest;
        std::str::from_utf8(text).map_err(|_| malformed())
    }

    pub(super) fn string(&mut self) -> Result<String> {
        self.text().map(str::to_owned)
    }

    pub(super) fn time(&mut self) -> Result<SystemTime> {
        Ok(SystemTime::UNIX_EPOCH + Duration::from_nanos(self.number()?))
    }

    pub(super) fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..self.count()?).map(|_| read(self)).collect()
    }
}

/// The CRC-32 of some integers, each as eight bytes with the lowest first, and then some bytes.
pub(super) fn checksum(integers: impl IntoIterator<Item = i64>, parts: &[&[u8]]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for integer in integers {
        hasher.update(&integer.to_le_bytes());
    }
    parts.iter().for_each(|part| hasher.update(part));
    hasher.finalize()
}
