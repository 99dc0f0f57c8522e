//! Ids as numbers, for a language that holds them outside Rust and so needs no table of them.
//!
//! The numbers mean something only in the process that made them. An id that comes back is checked
//! as any other is, so a stale one gives an error.

use express_parser::TypeId;

use super::{
    AggregateId, InstanceId, ModelId, Path, RepositoryId, Role, SchemaInstanceId, Selected, StoreId,
};

fn join(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

fn split(bits: u64) -> (u32, u32) {
    ((bits >> 32) as u32, bits as u32)
}

#[doc(hidden)]
impl InstanceId {
    /// The number of its environment, and then its store above its index in that store.
    #[inline]
    pub fn to_bits(self) -> (u32, u64) {
        (self.store_set, join(self.store.to_bits(), self.index))
    }

    #[inline]
    pub fn from_bits(store_set: u32, bits: u64) -> Self {
        let (store, index) = split(bits);
        Self {
            store_set,
            store: StoreId::from_bits(store),
            index,
        }
    }

    /// Whether a derivation made the instance. Such an id finds nothing.
    #[inline]
    pub fn is_constructed(self) -> bool {
        self.store == StoreId::SCRATCH
    }
}

#[doc(hidden)]
impl AggregateId {
    /// All of the id but its owner. None for a computed aggregate.
    #[inline]
    pub fn to_bits(self) -> Option<[u64; 2]> {
        let Role::Slot(slot) = self.path.role else {
            return None;
        };
        let selected = match self.path.selected {
            Selected::Nothing => 0,
            Selected::Unknown => 1,
            Selected::Known(id) => id.index() as u32 + 2,
        };
        let stamp = u32::from(self.path.depth) << 16 | u32::from(self.generation);
        Some([join(slot, selected), join(stamp, self.list)])
    }

    #[inline]
    pub fn from_bits(owner: InstanceId, bits: [u64; 2]) -> Self {
        let [(slot, selected), (stamp, list)] = bits.map(split);
        let path = Path {
            role: Role::Slot(slot),
            selected: match selected {
                0 => Selected::Nothing,
                1 => Selected::Unknown,
                known => Selected::Known(TypeId::from_index(known as usize - 2)),
            },
            depth: (stamp >> 16) as u16,
        };
        Self {
            owner,
            path,
            list,
            generation: stamp as u16,
        }
    }
}

macro_rules! numbered {
    ($($name:ident: $to:expr, $from:expr;)*) => {$(
        #[doc(hidden)]
        impl $name {
            /// The number of its environment, and its own.
            pub fn to_bits(self) -> (u32, u32) {
                (self.store_set, $to(self.number))
            }

            pub fn from_bits(store_set: u32, number: u32) -> Self {
                let number = $from(number);
                Self { store_set, number }
            }
        }
    )*};
}

numbered! {
    RepositoryId: u32::from, u32::from;
    ModelId: StoreId::to_bits, StoreId::from_bits;
    SchemaInstanceId: u32::from, u32::from;
}
