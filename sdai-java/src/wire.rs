//! The bytes of requests and replies. `Wire.java` is the other end.
//!
//! An item is a tag and then its fields, little-endian. A text is a count and UTF-16 units.

use std::time::{SystemTime, UNIX_EPOCH};

use sdai_runtime::express::{AttributeId, EntityId};
use sdai_runtime::session::{ModelId, RepositoryId, SchemaInstanceId};
use sdai_runtime::{AggregateId, ErrorCode, Instance, InstanceId, Logical};

use crate::failure::{Outcome, fail, malformed};

pub(crate) mod tag {
    pub(crate) const NULL: u8 = 0;
    pub(crate) const INTEGER: u8 = 1;
    pub(crate) const REAL: u8 = 2;
    pub(crate) const BOOLEAN: u8 = 3;
    pub(crate) const TEXT: u8 = 4;
    pub(crate) const BINARY: u8 = 5;
    pub(crate) const INSTANCE: u8 = 6;
    pub(crate) const AGGREGATE: u8 = 7;
    pub(crate) const OBJECT: u8 = 8;
    pub(crate) const LIST: u8 = 9;
    // The rest are only in replies.
    pub(crate) const SCHEMA: u8 = 10;
    pub(crate) const TYPED: u8 = 11;
    pub(crate) const COMPUTED: u8 = 12;
    pub(crate) const CONSTRUCTED: u8 = 13;
    pub(crate) const FAULT: u8 = 14;
}

/// The kinds of object that are no instances.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Session,
    Transaction,
    Repository,
    Model,
    SchemaInstance,
}

#[derive(Clone, Default)]
pub(crate) enum Item {
    #[default]
    Null,
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Text(String),
    /// The characters `0` and `1`.
    Binary(String),
    /// With the index of its only leaf, by which Java chooses a class. -1 makes Java ask.
    Instance(InstanceId, i32),
    Aggregate(AggregateId),
    /// With the number of its session, and its own.
    Object(Kind, u32, u32),
    List(Vec<Item>),
    /// An item of a reply that has been written already.
    Encoded(Vec<u8>),
}

macro_rules! items {
    ($($ty:ty => |$value:pat_param| $item:expr;)*) => {$(
        impl From<$ty> for Item {
            fn from($value: $ty) -> Self {
                $item
            }
        }
    )*};
}

items! {
    () => |()| Self::Null;
    i64 => |value| Self::Integer(value);
    usize => |value| Self::Integer(value as i64);
    bool => |value| Self::Boolean(value);
    &str => |text| Self::Text(text.to_owned());
    String => |text| Self::Text(text);
    Logical => |value| Self::Integer(logical_number(value));
    Instance<'_> => |instance| Self::Instance(instance.id(), leaf_of(instance));
    AggregateId => |id| Self::Aggregate(id);
    RepositoryId => |id| Self::object(Kind::Repository, id.to_bits());
    ModelId => |id| Self::object(Kind::Model, id.to_bits());
    SchemaInstanceId => |id| Self::object(Kind::SchemaInstance, id.to_bits());
    SystemTime => |time| {
        Self::Integer(time.duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() as i64)
    };
}

impl<T: Into<Item>> From<Option<T>> for Item {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Item>> From<Vec<T>> for Item {
    fn from(values: Vec<T>) -> Self {
        values.into_iter().collect()
    }
}

impl<T: Into<Item>> FromIterator<T> for Item {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}

/// A list of items of several types.
macro_rules! list {
    ($($value:expr),* $(,)?) => {
        $crate::wire::Item::List(vec![$($crate::wire::Item::from($value)),*])
    };
}
pub(crate) use list;

/// The constants of `ELogical`.
pub(crate) fn logical_number(value: Logical) -> i64 {
    value.to_bool().map_or(3, |value| 1 + i64::from(value))
}

/// An attribute is its entity's index above its own.
pub(crate) fn attribute_number(id: AttributeId) -> i64 {
    (id.entity().index() as i64) << 32 | id.index() as i64
}

#[inline]
pub(crate) fn numbered_attribute(number: i64) -> AttributeId {
    let entity = EntityId::from_index((number >> 32) as u32 as usize);
    AttributeId::new(entity, number as u32 as usize)
}

#[inline]
pub(crate) fn leaf_of(instance: Instance<'_>) -> i32 {
    match instance.leaves() {
        [only] => only.index() as i32,
        _ => -1,
    }
}

impl Item {
    pub(crate) fn object(kind: Kind, (session, number): (u32, u32)) -> Self {
        Self::Object(kind, session, number)
    }

    pub(crate) fn encoded(write: impl FnOnce(&mut Writer)) -> Self {
        let mut writer = Writer::default();
        write(&mut writer);
        Self::Encoded(writer.0)
    }

    pub(crate) fn read(bytes: &mut &[u8]) -> Outcome<Self> {
        let word = |bytes: &mut &[u8]| take(bytes).map(u32::from_le_bytes);
        let long = |bytes: &mut &[u8]| take(bytes).map(u64::from_le_bytes);
        let instance = |bytes: &mut &[u8]| -> Outcome<_> {
            Ok(InstanceId::from_bits(word(bytes)?, long(bytes)?))
        };
        let text = |bytes: &mut &[u8]| {
            let units = (0..word(bytes)?).map(|_| take(bytes).map(u16::from_le_bytes));
            String::from_utf16(&units.collect::<Outcome<Vec<_>>>()?).or_else(|_| {
                let message = "the string has half of a surrogate pair";
                fail(ErrorCode::InvalidValue, message)
            })
        };
        Ok(match take::<1>(bytes)?[0] {
            tag::NULL => Self::Null,
            tag::INTEGER => Self::Integer(long(bytes)? as i64),
            tag::REAL => Self::Real(f64::from_bits(long(bytes)?)),
            tag::BOOLEAN => Self::Boolean(take(bytes)? != [0]),
            tag::TEXT => Self::Text(text(bytes)?),
            tag::BINARY => Self::Binary(text(bytes)?),
            tag::INSTANCE => Self::Instance(instance(bytes)?, -1),
            tag::AGGREGATE => {
                AggregateId::from_bits(instance(bytes)?, [long(bytes)?, long(bytes)?]).into()
            }
            tag::OBJECT => {
                let kind = match take(bytes)? {
                    [0] => Kind::Session,
                    [1] => Kind::Transaction,
                    [2] => Kind::Repository,
                    [3] => Kind::Model,
                    _ => Kind::SchemaInstance,
                };
                Self::Object(kind, word(bytes)?, word(bytes)?)
            }
            tag::LIST => {
                let items = (0..word(bytes)?).map(|_| Self::read(bytes));
                Self::List(items.collect::<Outcome<_>>()?)
            }
            _ => return malformed(),
        })
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Outcome<[u8; N]> {
    let Some((first, rest)) = bytes.split_first_chunk() else {
        return malformed();
    };
    *bytes = rest;
    Ok(*first)
}

#[derive(Default)]
pub(crate) struct Writer(pub(crate) Vec<u8>);

impl Writer {
    #[inline]
    pub(crate) fn tag(&mut self, tag: u8) -> &mut Self {
        self.0.push(tag);
        self
    }

    #[inline]
    pub(crate) fn word(&mut self, value: u32) -> &mut Self {
        self.0.extend_from_slice(&value.to_le_bytes());
        self
    }

    #[inline]
    pub(crate) fn long(&mut self, value: u64) -> &mut Self {
        self.0.extend_from_slice(&value.to_le_bytes());
        self
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        if text.is_ascii() {
            let start = self.word(text.len() as u32).0.len();
            self.0.resize(start + 2 * text.len(), 0);
            for (unit, byte) in self.0[start..]
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(text.bytes())
            {
                *unit = u16::from(byte).to_le_bytes();
            }
        } else {
            self.word(text.encode_utf16().count() as u32);
            self.0
                .extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        }
        self
    }

    #[inline]
    fn id(&mut self, id: InstanceId) -> &mut Self {
        let (session, bits) = id.to_bits();
        self.word(session).long(bits)
    }

    #[inline]
    pub(crate) fn instance(&mut self, id: InstanceId, leaf: i32) -> &mut Self {
        self.tag(tag::INSTANCE).id(id).word(leaf as u32)
    }

    #[inline]
    pub(crate) fn aggregate(&mut self, id: AggregateId) -> &mut Self {
        let [path, list] = id.to_bits().expect("only a stored aggregate has an id");
        self.tag(tag::AGGREGATE)
            .id(id.owner())
            .long(path)
            .long(list)
    }

    /// A value that exists, and that gives this error when Java asks for it.
    pub(crate) fn fault(&mut self, code: ErrorCode, message: &str) -> &mut Self {
        self.tag(tag::FAULT).word(code.number()).text(message)
    }

    pub(crate) fn item(&mut self, item: &Item) -> &mut Self {
        match *item {
            Item::Null => self.tag(tag::NULL),
            Item::Integer(value) => self.tag(tag::INTEGER).long(value as u64),
            Item::Real(value) => self.tag(tag::REAL).long(value.to_bits()),
            Item::Boolean(value) => self.tag(tag::BOOLEAN).tag(value.into()),
            Item::Text(ref text) => self.tag(tag::TEXT).text(text),
            Item::Binary(ref digits) => self.tag(tag::BINARY).text(digits),
            Item::Instance(id, leaf) => self.instance(id, leaf),
            Item::Aggregate(id) => self.aggregate(id),
            Item::Object(kind, session, number) => self
                .tag(tag::OBJECT)
                .tag(kind as u8)
                .word(session)
                .word(number),
            Item::List(ref items) => {
                self.tag(tag::LIST).word(items.len() as u32);
                items.iter().fold(self, Self::item)
            }
            Item::Encoded(ref bytes) => {
                self.0.extend_from_slice(bytes);
                self
            }
        }
    }
}
