//! Domain equivalence as data (ISO 10303-22, 6.4.8 and 6.4.9). Only a session knows of
//! equivalences.

use express_parser::EntityId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::DictionaryStore;
use super::draft::Draft;
use super::{Subject, own_schemas};
use crate::Schema;
use crate::store::Cell;
use crate::store::arena::Foreign;

/// An entity of another schema that can stand for a native one. The names are in lower case.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Equivalent {
    pub(crate) external_schema: String,
    pub(crate) external_type: String,
    pub(crate) native_type: EntityId,
}

/// Lists the equivalents of a schema's entities. It is only called for a dictionary that is made.
pub(crate) type FindEquivalents = Box<dyn Fn(&Schema) -> Vec<Equivalent> + Send>;

/// What the supplements of one dictionary say so far.
#[derive(Default)]
pub(super) struct Recorded {
    equivalents: FxHashSet<Equivalent>,
    external_schemas: FxHashMap<String, Foreign>,
}

impl Recorded {
    /// A supplement with the equivalents that are new, if any. `first` will be its first instance.
    pub(super) fn extend(
        &mut self,
        dictionary: &DictionaryStore,
        mut equivalents: Vec<Equivalent>,
        first: Foreign,
    ) -> Option<Draft> {
        equivalents.retain(|equivalent| self.equivalents.insert(equivalent.clone()));
        if equivalents.is_empty() {
            return None;
        }
        let mut draft = Draft::new(&own_schemas().dictionary);
        for equivalent in equivalents {
            let owner = self.owner(&mut draft, dictionary, equivalent.external_schema, first);
            let native = dictionary.refer(&mut draft, equivalent.native_type);
            let values = [
                ("external_type_id", draft.string(&equivalent.external_type)),
                ("native_type", native),
                ("owner", owner),
            ];
            draft.add("domain_equivalent_type", &values);
        }
        Some(draft)
    }

    /// A reference to the one `external_schema` with this name.
    fn owner(
        &mut self,
        draft: &mut Draft,
        dictionary: &DictionaryStore,
        name: String,
        first: Foreign,
    ) -> Cell {
        let known = self.external_schemas.entry(name);
        let target = *known.or_insert_with_key(|name| {
            let values = [
                ("name", draft.string(name)),
                ("native_schema", dictionary.refer(draft, Subject::Schema)),
            ];
            let index = draft.reserve();
            draft.write(index, "external_schema", &values);
            Foreign {
                name: first.name + u64::from(index),
                ..first
            }
        });
        if target.store == first.store {
            return Cell::reference((target.name - first.name) as u32);
        }
        draft.foreign(target)
    }
}
