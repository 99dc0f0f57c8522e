//! From what the caller gives to a value for a model.

use sdai_runtime::express::{Attribute, AttributeId};
use sdai_runtime::session::NewAggregate;
use sdai_runtime::{AggregateId, ErrorCode, Instance, InstanceId, Value};

use crate::datum::{Block, Datum};
use crate::errors::Outcome;
use crate::expected_types::{ExpectedType, convert, select, within};
use crate::handles::Handle;
use crate::listings::{Aggregate, Listing};
use crate::objects::Attr;
use crate::state::State;

impl State {
    /// The value of a block, for a place of the expected type. An aggregate is copied.
    pub(crate) fn value_for(&self, place: ExpectedType<'_>, block: &Block) -> Outcome<Value> {
        if block.datum == Datum::Unset {
            return Ok(Value::Unset);
        }
        let (names, place) = select(place, &block.path, &block.datum)?;
        let converted = convert(place, &block.datum);
        let content = self.content(place, converted.as_ref().unwrap_or(&block.datum))?;
        let names = names.into_iter().rev();
        Ok(names.fold(content, |value, name| Value::typed(name, value)))
    }

    fn content(&self, place: ExpectedType<'_>, datum: &Datum<'_>) -> Outcome<Value> {
        Ok(match *datum {
            Datum::Unset => Value::Unset,
            Datum::Unreadable(ref fault) => return fault.fail(),
            Datum::Integer(value) => value.into(),
            Datum::Real(value) => value.into(),
            Datum::Boolean(value) => value.into(),
            Datum::Logical(value) => value.into(),
            Datum::String(ref text) => text.as_ref().into(),
            Datum::Binary(ref bits) => bits.clone().into(),
            Datum::Item(ref item) => Value::enumeration(item.as_ref()),
            Datum::Instance(handle) => self.instance_id(handle)?.into(),
            Datum::Aggregate(handle) => match self.aggregate(handle)? {
                Aggregate::Stored(id) => self.session.aggregate(id)?.iter().collect(),
                Aggregate::Listed(Listing::Set(members)) => members.iter().copied().collect(),
                Aggregate::Listed(Listing::List(members)) => {
                    let values = members.iter().map(|at| self.value_for(place.member(), at));
                    values.collect::<Outcome<Value>>()?
                }
            },
        })
    }

    /// An instance that may be changed now. A lack of access is reported before any other fault.
    pub(crate) fn instance_to_change(&mut self, handle: Handle) -> Outcome<InstanceId> {
        let id = self.instance_id(handle)?;
        self.edit_values_of(id)?;
        Ok(id)
    }

    pub(crate) fn attribute_to_change(
        &self,
        instance: InstanceId,
        attribute: Attr,
    ) -> Outcome<(AttributeId, ExpectedType<'_>)> {
        let (instance, foreign) = (
            self.session.instance(instance)?,
            ErrorCode::InvalidAttribute,
        );
        let attribute = self.handles.attribute(instance, attribute, foreign)?;
        Ok((attribute.id(), place_of(instance, attribute)))
    }

    /// The expected type of the members of an aggregate that may be changed now.
    pub(crate) fn members_to_change(
        &mut self,
        id: AggregateId,
    ) -> Outcome<(&Self, ExpectedType<'_>)> {
        self.session.aggregate_mut(id)?;
        Ok((self, within(&self.session, id)?.1))
    }

    pub(crate) fn new_member(&mut self, id: AggregateId, block: &Block) -> Outcome<Value> {
        let (state, place) = self.members_to_change(id)?;
        state.value_for(place, block)
    }

    /// The aggregate to create in a place. The type path of `block` chooses in a select.
    pub(crate) fn new_aggregate(
        &self,
        place: ExpectedType<'_>,
        block: Option<Handle>,
    ) -> Outcome<NewAggregate> {
        let block = block.map(|block| self.handles.block(block)).transpose()?;
        let path = block.map_or(&[][..], |block| &block.path);
        let (names, _) = select(place, path, &Datum::Aggregate(Handle::NULL))?;
        Ok((names.into_iter()).fold(NewAggregate::new(), NewAggregate::typed))
    }

    pub(crate) fn new_nested(
        &mut self,
        id: AggregateId,
        block: Option<Handle>,
    ) -> Outcome<NewAggregate> {
        let (state, place) = self.members_to_change(id)?;
        state.new_aggregate(place, block)
    }

    /// The handle of a new aggregate, which also becomes the value of the block that chose its type.
    pub(crate) fn created(&mut self, id: AggregateId, block: Option<Handle>) -> Outcome<Handle> {
        let handle = self.handles.of_aggregate(id);
        if let Some(block) = block {
            self.handles.block_mut(block)?.datum = Datum::Aggregate(handle);
        }
        Ok(handle)
    }

    /// Appends to a non-persistent list of the caller's, and returns the list.
    pub(crate) fn append(&mut self, list: Handle, found: Vec<InstanceId>) -> Outcome<Handle> {
        self.session.append_to_list(self.stored(list)?, found)?;
        Ok(list)
    }
}

pub(crate) fn place_of<'m>(instance: Instance<'m>, attribute: &'m Attribute) -> ExpectedType<'m> {
    ExpectedType::new(instance.schema(), Some(attribute.ty()))
}
