//! Hashes of values that do not depend on numbering, or on the order within a SET or a BAG.

use std::hash::BuildHasher;

use express_parser::AggregateKind;
use rustc_hash::FxBuildHasher;

use crate::{AggregateRef, Instance, ValueRef};

/// Combines two hashes, in this order. The results can be summed to hash a multiset.
#[inline]
pub(super) fn mix(first: u64, second: u64) -> u64 {
    // The finaliser of SplitMix64.
    let scramble = |mut bits: u64| {
        bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ bits >> 31
    };
    scramble(scramble(first.wrapping_add(0x9E37_79B9_7F4A_7C15)).wrapping_add(second))
}

pub(super) fn sum(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}

/// The hash of a name, ignoring case.
pub(super) fn name(name: &str) -> u64 {
    let step = |hash: u64, byte: u8| {
        (hash ^ u64::from(byte.to_ascii_uppercase())).wrapping_mul(0x100_0000_01B3)
    };
    name.bytes().fold(0xCBF2_9CE4_8422_2325, step)
}

pub(super) fn is_unordered(aggregate: AggregateRef<'_>) -> bool {
    let kind = aggregate.declaration().map(|declared| declared.kind());
    matches!(kind, Some(AggregateKind::Set | AggregateKind::Bag))
}

/// What stands for the references in a value.
pub(super) trait References<'m> {
    /// The hash for a reference. `label` is a hash of its place in the instance.
    fn instance(&mut self, instance: Instance<'m>, label: u64) -> u64;

    /// The hash for something that the model only names: `@name` or `#name`.
    fn absent(&self, is_value: bool, name: u64) -> u64;

    /// The real that is hashed for this one.
    fn real(&self, real: f64) -> f64 {
        real
    }

    /// The hash for an aggregate that is a member of a SET or a BAG.
    fn group(&mut self, group: ValueRef<'m>, label: u64) -> u64
    where
        Self: Sized,
    {
        value(group, label, self)
    }
}

/// The number in `@12`.
pub(super) fn value_name(token: &str) -> Option<u64> {
    token.strip_prefix('@')?.parse().ok()
}

pub(super) fn value<'m>(
    value: ValueRef<'m>,
    label: u64,
    references: &mut impl References<'m>,
) -> u64 {
    let text = |text: &str| FxBuildHasher.hash_one(text);
    match value {
        ValueRef::Unset => 0,
        ValueRef::Derived => 1,
        ValueRef::Integer(integer) => mix(2, integer as u64),
        // Adding zero turns -0.0 into 0.0, so that both hash alike.
        ValueRef::Real(real) => mix(3, (references.real(real) + 0.0).to_bits()),
        ValueRef::Logical(logical) => mix(4, logical as u64),
        ValueRef::String(string) => mix(5, text(string)),
        ValueRef::Binary(bits) => mix(6, text(&bits.to_string())),
        ValueRef::Enumeration(item) => mix(7, text(item)),
        ValueRef::Instance(instance) => mix(8, references.instance(instance, label)),
        ValueRef::Dangling(name) => mix(9, references.absent(false, name)),
        ValueRef::Verbatim(token) => mix(
            10,
            value_name(token).map_or_else(|| text(token), |name| references.absent(true, name)),
        ),
        ValueRef::Typed(typed) => {
            let ty = name(typed.type_name());
            mix(ty, self::value(typed.value(), mix(label, ty), references))
        }
        ValueRef::Aggregate(members) if is_unordered(members) => {
            let hashes = members.iter().map(|member| match member.as_aggregate() {
                Some(_) => references.group(member, label),
                None => self::value(member, label, references),
            });
            mix(11, sum(hashes))
        }
        ValueRef::Aggregate(members) => (0..).zip(members).fold(12, |hash, (position, member)| {
            mix(hash, self::value(member, mix(label, position), references))
        }),
    }
}
