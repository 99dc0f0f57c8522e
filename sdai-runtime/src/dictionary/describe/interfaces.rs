//! What a schema takes from others (ISO 10303-22, 6.4.2 to 6.4.7).

use std::collections::{BTreeMap, VecDeque};

use express_parser::{Interfacing, NamedType, Origin, Schema, Type, Underlying};
use rustc_hash::FxHashMap;

use super::Describer;
use crate::dictionary::Subject;
use crate::store::Cell;

struct Interfaced<'s> {
    subject: Subject,
    name: &'s str,
    origin: &'s Origin,
    how: Interfacing,
}

#[derive(Default)]
struct Specification {
    explicit: Vec<Cell>,
    implicit: Vec<Cell>,
}

impl Describer<'_> {
    /// There is one interface specification for each schema that declares a requested item.
    ///
    /// A specification without explicit items is not allowed. So an implicit item of any other
    /// schema joins the specification that made it necessary.
    pub(super) fn interfaces(&mut self) {
        let (implicit, explicit): (Vec<_>, Vec<_>) = interfaced(self.schema)
            .filter(|item| item.how != Interfacing::Local)
            .partition(|item| {
                item.how == Interfacing::Implicit || matches!(item.subject, Subject::Rule(_))
            });
        let mut specifications = BTreeMap::<_, Specification>::new();
        for item in &explicit {
            let specification = specifications.entry(item.origin.schema()).or_default();
            specification.explicit.push(self.explicit_item(item));
        }
        let causes = causes(self.schema, &explicit);
        for item in &implicit {
            let cell = self.item(item, "implicit_item_id", &[]);
            let cause = match item.subject {
                Subject::Rule(id) => (self.schema.rule(id).entities().iter())
                    .find_map(|&entity| causes.get(&entity.into())),
                _ => causes.get(&item.subject),
            };
            let home = [Some(item.origin.schema()), cause.copied()]
                .into_iter()
                .flatten()
                .chain(specifications.keys().copied())
                .find(|schema| specifications.contains_key(schema));
            if let Some(specification) = home.and_then(|schema| specifications.get_mut(schema)) {
                specification.implicit.push(cell);
            }
        }
        for Specification { explicit, implicit } in specifications.into_values() {
            let current = self.draft.identifier(self.schema.name());
            let values = [
                ("current_schema_id", current),
                ("explicit_items", self.draft.list(&explicit)),
                ("implicit_items", self.draft.list(&implicit)),
            ];
            self.draft.add("interface_specification", &values);
        }
    }

    fn explicit_item(&mut self, item: &Interfaced<'_>) -> Cell {
        let original = Some(item.origin.name()).filter(|old| !old.eq_ignore_ascii_case(item.name));
        let original = self.draft.optional_identifier(original);
        let entity = match item.how {
            Interfacing::Used => "used_item",
            _ => "referenced_item",
        };
        self.item(item, entity, &[("original_id", original)])
    }

    fn item(&mut self, item: &Interfaced<'_>, entity: &str, more: &[(&str, Cell)]) -> Cell {
        let foreign = self.draft.identifier(item.origin.schema());
        let common = [
            ("foreign_schema_id", foreign),
            ("local_definition", self.reference(item.subject.clone())),
        ];
        self.draft.add(entity, &[&common, more].concat())
    }
}

fn interfaced(schema: &Schema) -> impl Iterator<Item = Interfaced<'_>> {
    macro_rules! each {
        ($declarations:expr) => {
            $declarations.map(|declaration| Interfaced {
                subject: declaration.id().into(),
                name: declaration.name(),
                origin: declaration.origin(),
                how: declaration.interfacing(),
            })
        };
    }
    each!(schema.entities())
        .chain(each!(schema.types()))
        .chain(each!(schema.rules()))
}

/// For each named type that the explicit items need, the schema of the nearest item that needs it.
fn causes<'s>(schema: &Schema, explicit: &[Interfaced<'s>]) -> FxHashMap<Subject, &'s str> {
    let mut causes = FxHashMap::default();
    let asked_for = explicit.iter();
    let mut waiting: VecDeque<_> = asked_for
        .map(|item| (item.subject.clone(), item.origin.schema()))
        .collect();
    while let Some((subject, cause)) = waiting.pop_front() {
        causes.entry(subject).or_insert_with_key(|subject| {
            let needed = needs(schema, subject).into_iter();
            waiting.extend(needed.map(|named| (named.into(), cause)));
            cause
        });
    }
    causes
}

fn needs(schema: &Schema, subject: &Subject) -> Vec<NamedType> {
    let named = |ty: &Type| match ty.innermost() {
        Type::Entity(id) => Some(NamedType::Entity(*id)),
        Type::Defined(id) => Some(NamedType::Defined(*id)),
        _ => None,
    };
    match *subject {
        Subject::Entity(id) => {
            let entity = schema.entity(id);
            let supertypes = entity.supertypes().iter().copied().map(NamedType::Entity);
            let domains = entity.attributes().iter().map(|attribute| attribute.ty());
            supertypes.chain(domains.filter_map(named)).collect()
        }
        Subject::Type(id) => {
            let ty = schema.defined_type(id);
            match ty.underlying() {
                Underlying::Type(ty) => Vec::from_iter(named(ty)),
                _ => Vec::from_iter(ty.based_on().map(NamedType::Defined)),
            }
        }
        _ => Vec::new(),
    }
}
