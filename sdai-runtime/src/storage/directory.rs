//! What a repository holds, without the instances.

use std::collections::BTreeMap;
use std::time::SystemTime;

use super::bytes::{Input, Output, checksum, malformed};
use crate::part21::Header;
use crate::store::Store;
use crate::store::paging::Summary;
use crate::{Logical, Result, Schema};

#[derive(Clone)]
pub(crate) struct Directory {
    /// Stays the same wherever the repository is moved.
    pub(crate) identity: u128,
    pub(crate) name: String,
    /// Counts the repository's commits.
    pub(crate) revision: i64,
    pub(crate) changed_at: SystemTime,
    pub(crate) header: Header,
    pub(crate) models: BTreeMap<u64, ModelEntry>,
    pub(crate) schema_instances: BTreeMap<u64, SchemaInstanceEntry>,
    pub(crate) equivalences: Vec<Equivalence>,
    /// The checksum as last read or written. It covers the rest of the directory.
    pub(super) checksum: u32,
}

impl Directory {
    pub(crate) fn new(identity: u128, name: &str) -> Self {
        Self {
            identity,
            name: name.to_owned(),
            revision: 0,
            changed_at: SystemTime::now(),
            header: Header::default(),
            models: BTreeMap::new(),
            schema_instances: BTreeMap::new(),
            equivalences: Vec::new(),
            checksum: 0,
        }
    }

    /// The models that the repository refers to, its own included.
    pub(crate) fn addresses(&self) -> impl Iterator<Item = &Address> {
        let members = self.schema_instances.values();
        (self.models.values().flat_map(|model| &model.links))
            .chain(members.flat_map(|instance| &instance.models))
    }

    /// The keys of the schemas in use, each as often as it is used.
    pub(crate) fn schemas(&self) -> impl Iterator<Item = i64> {
        let instances = self.schema_instances.values();
        (self.models.values().map(|model| model.title.schema))
            .chain(instances.map(|instance| instance.title.schema))
    }

    /// Whether the schema of either entity is in use.
    pub(crate) fn uses_either(&self, pair: &[EntityName; 2]) -> bool {
        (self.schemas()).any(|key| pair.iter().any(|entity| entity.schema == key))
    }

    /// Whether an entry with this schema was also in an `earlier` directory.
    pub(crate) fn has_kept_a_user_of(&self, schema: i64, earlier: &Self) -> bool {
        fn kept<E: DirectoryRow>(
            schema: i64,
            now: &BTreeMap<u64, E>,
            then: &BTreeMap<u64, E>,
        ) -> bool {
            (now.iter()).any(|(key, it)| it.title().schema == schema && then.contains_key(key))
        }
        kept(schema, &self.models, &earlier.models)
            || kept(schema, &self.schema_instances, &earlier.schema_instances)
    }
}

/// A key that identifies a schema by its name and texts.
pub(crate) fn schema_key(schema: &Schema) -> i64 {
    let texts = schema.sources().iter().map(|source| source.text());
    let parts: Vec<_> = texts.chain([schema.name()]).map(str::as_bytes).collect();
    (schema.source_digest() ^ u64::from(checksum([], &parts))) as i64
}

/// An entity, of a schema that the repository need not hold.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct EntityName {
    pub(crate) schema: i64,
    /// In lower case.
    pub(crate) name: String,
}

/// Two entities that have been declared equivalent.
#[derive(Clone)]
pub(crate) struct Equivalence {
    /// In ascending order.
    pub(crate) pair: [EntityName; 2],
    /// The commit that added the equivalence.
    pub(crate) revision: i64,
}

impl Equivalence {
    pub(super) fn write(out: &mut Vec<u8>, equivalence: &Self) {
        for entity in &equivalence.pair {
            out.bytes(&entity.schema.to_be_bytes());
            out.text(&entity.name);
        }
        out.number(equivalence.revision as u64);
    }

    pub(super) fn read(input: &mut Input<'_>) -> Result<Self> {
        let mut entity = || -> Result<_> {
            Ok(EntityName {
                schema: i64::from_be_bytes(input.array()?),
                name: input.string()?,
            })
        };
        Ok(Self {
            pair: [entity()?, entity()?],
            revision: input.number()? as i64,
        })
    }
}

/// Identifies a model of any repository, without saying where that repository is.
#[derive(Clone, Debug)]
pub(crate) struct Address {
    pub(crate) repository: u128,
    pub(crate) repository_name: String,
    pub(crate) key: u64,
}

impl Address {
    fn write(out: &mut Vec<u8>, address: &Self) {
        out.bytes(&address.repository.to_be_bytes());
        out.text(&address.repository_name);
        out.number(address.key);
    }

    fn read(input: &mut Input<'_>) -> Result<Self> {
        Ok(Self {
            repository: u128::from_be_bytes(input.array()?),
            repository_name: input.string()?,
            key: input.number()?,
        })
    }
}

/// The columns that models and schema instances both have.
#[derive(Clone, Debug)]
pub(crate) struct Title {
    pub(crate) name: String,
    pub(crate) schema: i64,
    /// The commit that last changed the row.
    pub(crate) revision: i64,
}

/// A row of one of the two tables of the directory.
pub(crate) trait DirectoryRow: Clone {
    const NOUN: &str;
    const SELECT: &str;
    const INSERT: &str;
    const DELETE: &str;

    fn title(&self) -> &Title;

    fn details(&self) -> Vec<u8>;

    fn read(title: Title, details: &[u8]) -> Result<Self>;

    fn checksum(&self, key: u64) -> u32 {
        let title = self.title();
        let integers = [key as i64, title.schema, title.revision];
        checksum(integers, &[title.name.as_bytes(), &self.details()])
    }
}

macro_rules! statements {
    ($table:literal) => {
        const SELECT: &str = concat!(
            "SELECT id, name, schema_id, revision, details, checksum FROM ",
            $table
        );
        const INSERT: &str = concat!("INSERT INTO ", $table, " VALUES ($1, $2, $3, $4, $5, $6)");
        const DELETE: &str = concat!("DELETE FROM ", $table, " WHERE id = $1");
    };
}

#[derive(Clone, Debug)]
pub(crate) struct ModelEntry {
    pub(crate) title: Title,
    pub(crate) changed_at: SystemTime,
    /// Equal versions mean equal instances.
    pub(crate) version: u64,
    /// The highest instance name that the model has ever had.
    pub(crate) highest_name: u64,
    pub(crate) shared_names: u64,
    pub(crate) summary: Summary,
    /// The models that the pages refer to, by position in this list.
    pub(crate) links: Vec<Address>,
}

impl ModelEntry {
    /// The entry of a model with no name and no pages.
    pub(crate) fn new(schema: i64) -> Self {
        Self {
            title: Title {
                name: String::new(),
                schema,
                revision: 0,
            },
            changed_at: SystemTime::UNIX_EPOCH,
            version: 0,
            highest_name: 0,
            shared_names: 0,
            summary: Summary::default(),
            links: Vec::new(),
        }
    }

    /// Records in a store, or its placeholder, that this entry describes its contents.
    pub(crate) fn describe(&self, store: &mut Store) {
        let revision = store.revision();
        let paging = &mut store.paging;
        paging.revision = self.title.revision;
        (paging.summary, paging.highest_name) = (self.summary, self.highest_name);
        (paging.version, paging.clean_at) = (self.version, revision);
        store.by_name.reserve(self.highest_name);
        store.track_changed();
    }

    /// Whether a store has the instances that this entry describes.
    pub(crate) fn has_contents_of(&self, store: &Store) -> bool {
        (self.version, self.summary) == (store.paging.version, store.paging.summary)
    }

    /// Whether nothing has been committed that a store does not know of.
    pub(crate) fn is_known_to(&self, store: &Store) -> bool {
        self.title.revision == store.paging.revision && self.has_contents_of(store)
    }
}

impl DirectoryRow for ModelEntry {
    const NOUN: &str = "model";
    statements!("sdai_models");

    fn title(&self) -> &Title {
        &self.title
    }

    fn details(&self) -> Vec<u8> {
        let mut out = Vec::new();
        out.time(self.changed_at);
        out.number(self.version);
        out.number(self.highest_name);
        out.number(self.shared_names);
        out.number(self.summary.instances);
        out.number(self.summary.pages);
        out.number(self.summary.seal.into());
        out.list(&self.links, Address::write);
        out
    }

    fn read(title: Title, details: &[u8]) -> Result<Self> {
        let input = &mut Input(details);
        Ok(Self {
            title,
            changed_at: input.time()?,
            version: input.number()?,
            highest_name: input.number()?,
            shared_names: input.number()?,
            summary: Summary {
                instances: input.number()?,
                pages: input.number()?,
                seal: input.small()?,
            },
            links: input.list(Address::read)?,
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SchemaInstanceEntry {
    pub(crate) title: Title,
    pub(crate) changed_at: SystemTime,
    pub(crate) validated_at: SystemTime,
    pub(crate) validation_result: Logical,
    pub(crate) models: Vec<Address>,
    /// The validated models with their versions. None if the schema instance itself has changed
    /// since.
    pub(crate) validated: Option<Vec<(Address, u64)>>,
}

impl SchemaInstanceEntry {
    /// Differs after any change, even in a copy of the repository that has had as many commits.
    pub(crate) fn mark(&self) -> (i64, u32) {
        (self.title.revision, self.checksum(0))
    }
}

const RESULTS: [Logical; 3] = [Logical::False, Logical::Unknown, Logical::True];

impl DirectoryRow for SchemaInstanceEntry {
    const NOUN: &str = "schema instance";
    statements!("sdai_schema_instances");

    fn title(&self) -> &Title {
        &self.title
    }

    fn details(&self) -> Vec<u8> {
        let mut out = Vec::new();
        out.time(self.changed_at);
        out.time(self.validated_at);
        let result = RESULTS.iter().position(|&it| it == self.validation_result);
        out.count(result.unwrap_or_default());
        out.list(&self.models, Address::write);
        out.list(self.validated.as_slice(), |out, versions| {
            out.list(versions, |out, (address, version)| {
                Address::write(out, address);
                out.number(*version);
            });
        });
        out
    }

    fn read(title: Title, details: &[u8]) -> Result<Self> {
        let input = &mut Input(details);
        let versioned = |input: &mut Input<'_>| Ok((Address::read(input)?, input.number()?));
        Ok(Self {
            title,
            changed_at: input.time()?,
            validated_at: input.time()?,
            validation_result: *RESULTS.get(input.small()? as usize).ok_or_else(malformed)?,
            models: input.list(Address::read)?,
            validated: input.list(|input| input.list(versioned))?.pop(),
        })
    }
}
