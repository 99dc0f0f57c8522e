//! Byte order marks, UTF-16 and the encoding that the caller names.
//!
//! A named encoding is decoded before parsing, not string by string, because in Shift JIS and
//! similar encodings a character's second byte can be a backslash.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Bytes, Counter, Gauges, head};
use crate::diagnostic::TextPosition;
use crate::part21::notes::{Kind, Notes};
use crate::part21::read::Failure;

const BUFFER: usize = 64 << 10;

pub(super) fn decode<'r>(
    mut bytes: Bytes<'r>,
    named: Option<&'static Encoding>,
    gauges: &mut Gauges,
    notes: &mut Notes,
) -> Result<Bytes<'r>, Failure> {
    let head = head(&mut bytes)?;
    let (found, mark_length) = match head[..] {
        [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF] => {
            return Err(Failure::NotPart21(
                "this is UTF-32 text: save it as UTF-8".to_owned(),
            ));
        }
        [0xEF, 0xBB, 0xBF, ..] => (Some(UTF_8), 3),
        [0xFF, 0xFE, ..] => (Some(UTF_16LE), 2),
        [0xFE, 0xFF, ..] => (Some(UTF_16BE), 2),
        [1..0x80, 0, 1..0x80, 0] => (Some(UTF_16LE), 0),
        [0, 1..0x80, 0, 1..0x80] => (Some(UTF_16BE), 0),
        _ => (None, 0),
    };
    if let Some(found) = found {
        let kind = if found == UTF_8 {
            Kind::ByteOrderMark
        } else {
            Kind::Utf16
        };
        notes.add_plain(kind, TextPosition::START);
    }
    let bytes = Box::new(io::Cursor::new(head[mark_length..].to_vec()).chain(bytes));
    let Some(encoding) = found.or(named).filter(|_| found != Some(UTF_8)) else {
        return Ok(bytes);
    };
    gauges.is_transcoded = found.is_none();
    Ok(Box::new(Transcoder {
        source: BufReader::with_capacity(BUFFER, bytes),
        decoder: Some(encoding.new_decoder_without_bom_handling()),
        decoded: io::Cursor::default(),
        undecodable: gauges.undecodable.clone(),
    }))
}

struct Transcoder<'r> {
    source: BufReader<Bytes<'r>>,
    /// `None` once the source has ended.
    decoder: Option<Decoder>,
    decoded: io::Cursor<String>,
    undecodable: Counter,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let source = self.source.fill_buf()?;
            let is_last = source.is_empty();
            self.decoded.set_position(0);
            let text = self.decoded.get_mut();
            text.clear();
            text.reserve(BUFFER);
            let (result, length) =
                decoder.decode_to_string_without_replacement(source, text, is_last);
            self.source.consume(length);
            match result {
                DecoderResult::InputEmpty if is_last => self.decoder = None,
                DecoderResult::InputEmpty | DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => {
                    text.push(char::REPLACEMENT_CHARACTER);
                    self.undecodable.add(1);
                }
            }
        }
        self.decoded.read(buffer)
    }
}
