//! The users that belong to an instance: `data/context.tsv`, which explains each kind of row.

use express_parser::EntityId;

use super::{QualifiedAttribute, entity};
use crate::schema::layout::Layout;
use crate::schema::rows;
use crate::store::Store;
use crate::{Instance, Schema};

pub(super) const TABLE: &str = include_str!("../../../data/context.tsv");

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tools) enum How {
    About,
    Above,
    Else,
    Shape,
    Gathers,
    Owns,
    Within,
    Between,
    Adopts,
    Down,
}

impl How {
    /// Whether an aggregate in the attribute is cut down to the copied members.
    fn cuts(self) -> bool {
        !matches!(self, Self::Owns | Self::Within | Self::Adopts | Self::Down)
    }
}

pub(super) struct Row {
    attribute: QualifiedAttribute,
    how: How,
    other: Option<QualifiedAttribute>,
    except_subtype: Option<EntityId>,
    except_used_in: Option<QualifiedAttribute>,
}

impl Row {
    /// None if the schema lacks one of the attributes.
    pub(super) fn find(schema: &Schema, row: [&str; 5]) -> Option<Self> {
        let [attribute, how, other, exception, _] = row;
        let attribute = QualifiedAttribute::find(schema, attribute)?;
        Some(Self {
            attribute,
            how: match how {
                "about" => How::About,
                "above" => How::Above,
                "else" => How::Else,
                "shape" => How::Shape,
                "gathers" => How::Gathers,
                "owns" => How::Owns,
                "within" => How::Within,
                "between" => How::Between,
                "adopts" => How::Adopts,
                "down" => How::Down,
                _ => return None,
            },
            other: match other {
                "-" => None,
                name => Some(QualifiedAttribute::of(schema, attribute.entity, name)?),
            },
            except_subtype: entity(schema, exception),
            except_used_in: QualifiedAttribute::find(schema, exception),
        })
    }

    fn link(&self, schema: &Schema, layout: &Layout) -> Option<Link> {
        let slot = self.attribute.slot(schema, layout)?;
        let is_excepted = (self.except_subtype).is_some_and(|it| layout.is_kind_of(it));
        (!is_excepted).then(|| Link {
            slot,
            how: self.how,
            other: self.other.and_then(|it| it.slot(schema, layout)),
            except_used_in: self.except_used_in,
        })
    }
}

/// A row, for the users of one layout.
#[derive(Clone, Copy)]
pub(in crate::tools) struct Link {
    pub(in crate::tools) slot: usize,
    pub(in crate::tools) how: How,
    pub(in crate::tools) other: Option<usize>,
    except_used_in: Option<QualifiedAttribute>,
}

impl Link {
    /// The same row, seen from its other attribute.
    fn reversed(self) -> Option<Self> {
        Some(Self {
            slot: self.other.filter(|_| self.how == How::Between)?,
            other: Some(self.slot),
            ..self
        })
    }
}

/// The links of each layout of one store.
pub(in crate::tools) struct Links {
    by_layout: Vec<Vec<Link>>,
    /// The entities of the rows `always`.
    pub(in crate::tools) always: Vec<EntityId>,
    /// Whether the table describes the schema. A namesake of one entity does not show that.
    pub(in crate::tools) is_known: bool,
}

impl Links {
    pub(in crate::tools) fn of(store: &Store) -> Self {
        let schema = &store.schema;
        let mut found: Vec<_> = (rows(TABLE).filter_map(|row| Row::find(schema, row))).collect();
        let is_known = found.iter().any(|row| row.how == How::Down);
        found.retain(|_| is_known);
        let links = |layout: &Layout| {
            let links = found.iter().filter_map(|row| row.link(schema, layout));
            let both_ways = links.flat_map(|link| [Some(link), link.reversed()]);
            both_ways.flatten().collect()
        };
        let always = rows::<5>(TABLE).filter(|[_, how, ..]| is_known && *how == "always");
        Self {
            by_layout: store.layouts().iter().map(|it| links(it)).collect(),
            always: (always.filter_map(|[name, ..]| entity(schema, name))).collect(),
            is_known,
        }
    }

    pub(in crate::tools) fn of_user(&self, user: Instance<'_>) -> &[Link] {
        &self.by_layout[user.store.layout_number(user.index)]
    }

    /// The links by which `user` belongs to what it has in a slot.
    pub(in crate::tools) fn through<'a>(
        &'a self,
        user: Instance<'a>,
        slot: usize,
    ) -> impl Iterator<Item = Link> + 'a {
        let is_excepted = move |link: &Link| {
            link.except_used_in.is_some_and(|role| {
                (user.own_uses())
                    .any(|(other, slot)| role.slot(user.schema(), other.layout()) == Some(slot))
            })
        };
        let links = self.of_user(user).iter().copied();
        links.filter(move |link| link.slot == slot && !is_excepted(link))
    }

    /// Whether a relationship gives the instance a place in a hierarchy.
    pub(in crate::tools) fn is_placed(&self, instance: Instance<'_>) -> bool {
        let mut uses = instance.own_uses();
        uses.any(|(user, slot)| self.through(user, slot).any(|it| it.how == How::Above))
    }

    /// Whether a slot holds an aggregate whose members only share the user.
    pub(in crate::tools) fn is_shared(&self, user: Instance<'_>, slot: usize) -> bool {
        let mut links = self.of_user(user).iter();
        links.any(|link| link.slot == slot && link.how.cuts())
            && user.slot(slot).cell.as_list().is_some()
    }
}
