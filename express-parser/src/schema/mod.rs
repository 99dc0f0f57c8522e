//! The resolved model of a schema.

pub(crate) mod algorithms;
pub(crate) mod declaration;
pub(crate) mod entity;
pub(crate) mod ids;
pub(crate) mod select_leaves;
pub(crate) mod types;

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use self::declaration::Header;
use crate::body::{Algorithm, Formula, UserExpression};
use crate::name_map::NameMap;
use crate::resolve::Resolved;
use crate::{
    AlgorithmId, Attribute, AttributeId, Constant, ConstantId, DefinedType, Entity, EntityId,
    Error, FormulaId, Function, FunctionId, Interfacing, Item, Procedure, ProcedureId, Rule,
    RuleId, SchemaSet, SelectLeaves, Source, Span, TypeId,
};

/// One schema with all that it interfaces, resolved. Cloning is cheap.
///
/// Declarations go by the names that they have in this schema, and subtypes, selects and
/// enumerations are as seen from it. Methods that take an id accept any id of the same set of
/// sources, and panic on one that is out of its range.
#[derive(Clone)]
pub struct Schema(pub(crate) Arc<View>);

#[derive(Clone)]
pub(crate) struct View {
    pub(crate) set: Arc<Resolved>,
    /// The place of the governing schema in the set.
    pub(crate) index: usize,
    pub(crate) declarations: Declarations,
    pub(crate) names: NameMap<Item>,
    /// The entities that a [`Supplement`](crate::Supplement) has added.
    pub(crate) supplementary: NameMap<EntityId>,
    pub(crate) select_leaves: Vec<OnceLock<SelectLeaves>>,
}

/// Every declaration of a set, indexed by id.
#[derive(Clone, Default)]
pub(crate) struct Declarations {
    pub(crate) entities: Vec<Entity>,
    pub(crate) types: Vec<DefinedType>,
    pub(crate) functions: Vec<Function>,
    pub(crate) procedures: Vec<Procedure>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) constants: Vec<Constant>,
}

impl Declarations {
    #[inline]
    pub(crate) fn header(&self, item: Item) -> &Header {
        match item {
            Item::Entity(id) => &self.entities[id.index()].header,
            Item::Type(id) => &self.types[id.index()].header,
            Item::Function(id) => &self.functions[id.index()].header,
            Item::Procedure(id) => &self.procedures[id.index()].header,
            Item::Rule(id) => &self.rules[id.index()].header,
            Item::Constant(id) => &self.constants[id.index()].header,
        }
    }

    pub(crate) fn header_mut(&mut self, item: Item) -> &mut Header {
        match item {
            Item::Entity(id) => &mut self.entities[id.index()].header,
            Item::Type(id) => &mut self.types[id.index()].header,
            Item::Function(id) => &mut self.functions[id.index()].header,
            Item::Procedure(id) => &mut self.procedures[id.index()].header,
            Item::Rule(id) => &mut self.rules[id.index()].header,
            Item::Constant(id) => &mut self.constants[id.index()].header,
        }
    }

    /// Every declaration, kind by kind.
    pub(crate) fn items(&self) -> impl Iterator<Item = Item> {
        (self.entities.iter().map(|entity| entity.id.into()))
            .chain(self.types.iter().map(|defined| defined.id.into()))
            .chain(self.constants.iter().map(|constant| constant.id.into()))
            .chain(self.functions.iter().map(|function| function.id.into()))
            .chain(self.procedures.iter().map(|procedure| procedure.id.into()))
            .chain(self.rules.iter().map(|rule| rule.id.into()))
    }

    /// The own and inherited attributes of an entity.
    pub(crate) fn all_attributes(&self, entity: EntityId) -> impl Iterator<Item = &Attribute> {
        let ancestry = self.entities[entity.index()].ancestry();
        ancestry
            .iter()
            .flat_map(|ancestor| self.entities[ancestor.index()].attributes())
    }

    #[inline]
    pub(crate) fn attribute(&self, id: AttributeId) -> &Attribute {
        &self.entities[id.entity().index()].attributes()[id.index()]
    }
}

macro_rules! accessors {
    ($($noun:literal, $variant:ident($id:ty) => $declaration:ty: $all:ident, $one:ident, $find:ident, $has:ident, $limit:ident;)*) => {
        impl Schema {$(
            #[doc = concat!("Every ", $noun, " of this schema, interfaced ones too, in the order of their ids.")]
            pub fn $all(&self) -> impl DoubleEndedIterator<Item = &$declaration> + Clone {
                let all = self.0.declarations.$all.iter();
                all.filter(|declaration| declaration.interfacing() != Interfacing::Unseen)
            }

            #[doc = concat!("The ", $noun, " with this id, whether or not this schema sees it.")]
            #[inline]
            pub fn $one(&self, id: $id) -> &$declaration {
                &self.0.declarations.$all[id.index()]
            }

            #[doc = concat!("The ", $noun, " with this name, in any case.")]
            pub fn $find(&self, name: &str) -> Option<&$declaration> {
                match self.find(name)? {
                    Item::$variant(id) => Some(self.$one(id)),
                    _ => None,
                }
            }

            #[doc = concat!("Whether this schema sees the ", $noun, " with this id.")]
            pub fn $has(&self, id: $id) -> bool {
                let found = self.0.declarations.$all.get(id.index());
                found.is_some_and(|declaration| declaration.interfacing() != Interfacing::Unseen)
            }

            #[doc = concat!("The length of a table that the id of any ", $noun, " can index.")]
            pub fn $limit(&self) -> usize {
                self.0.declarations.$all.len()
            }
        )*}
    };
}

accessors! {
    "entity", Entity(EntityId) => Entity: entities, entity, find_entity, has_entity, entity_id_limit;
    "defined type", Type(TypeId) => DefinedType: types, defined_type, find_type, has_type, type_id_limit;
    "function", Function(FunctionId) => Function: functions, function, find_function, has_function, function_id_limit;
    "procedure", Procedure(ProcedureId) => Procedure: procedures, procedure, find_procedure, has_procedure, procedure_id_limit;
    "global rule", Rule(RuleId) => Rule: rules, rule, find_rule, has_rule, rule_id_limit;
    "constant", Constant(ConstantId) => Constant: constants, constant, find_constant, has_constant, constant_id_limit;
}

impl Schema {
    /// Parses one text, and resolves the last schema in it that no other interfaces.
    ///
    /// Like [`SchemaSet::schema`], it leaves the faults in expressions and statements to be found
    /// on first use or by [`SchemaSet::check`].
    ///
    /// ```
    /// let schema = express_parser::Schema::parse(
    ///     "SCHEMA shop; ENTITY Item; price : REAL; END_ENTITY; END_SCHEMA;",
    /// )?;
    /// let item = schema.find_entity("ITEM").unwrap();
    /// assert_eq!(item.attributes()[0].name(), "price");
    /// # Ok::<(), express_parser::Error>(())
    /// ```
    pub fn parse(text: impl Into<Cow<'static, str>>) -> Result<Self, Error> {
        SchemaSet::parse([Source::new("<schema>", text)]).main_schema()
    }

    /// Its name, as spelled.
    pub fn name(&self) -> &str {
        self.0.set.scopes.schemas[self.0.index].summary.name()
    }

    /// The version identifier after its name, without the quotes.
    pub fn version(&self) -> Option<&str> {
        self.0.set.scopes.schemas[self.0.index].summary.version()
    }

    /// All the sources of its set, in order. Parsing them again gives the same ids.
    pub fn sources(&self) -> &[Source] {
        self.0.set.sources()
    }

    /// A hash of the texts of [`Schema::sources`]. Schemas with equal digests agree on ids.
    ///
    /// Line endings, blank lines and the blanks around a line do not count, since editors and version
    /// control change them unasked. Generated code stores it, so the algorithm never changes.
    pub fn digest(&self) -> u64 {
        let mix = |state: u64, word: u64| {
            (state ^ word)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                .rotate_left(29)
        };
        let add_line = |state: u64, line: &[u8]| {
            let (words, rest) = line.as_chunks();
            let words = words.iter().map(|word| u64::from_le_bytes(*word));
            let rest = (rest.iter()).fold(1, |word, &byte| word << 8 | u64::from(byte));
            mix(words.fold(state, mix), rest)
        };
        self.sources().iter().fold(0, |state, source| {
            let text = source.text().as_bytes();
            let mut start = 0;
            let ends = memchr::memchr2_iter(b'\n', b'\r', text).chain([text.len()]);
            let lines = ends.map(|end| text[std::mem::replace(&mut start, end)..end].trim_ascii());
            mix(
                lines.filter(|line| !line.is_empty()).fold(state, add_line),
                0,
            )
        })
    }

    /// The declaration of any kind with this name, in any case.
    pub fn find(&self, name: &str) -> Option<Item> {
        self.0.names.get(name).copied()
    }

    /// What `schema.name` means, in any case: the declaration that any schema of the set declares
    /// or interfaces under that name, explicitly or implicitly.
    pub fn find_qualified(&self, schema: &str, name: &str) -> Option<Item> {
        if schema.eq_ignore_ascii_case(self.name()) {
            return self.find(name);
        }
        let set = &self.0.set;
        let find = |&index: &usize| match set.scopes.all[index].names.get(name) {
            Some(binding) => binding.item,
            None => set.implicit(index).names.get(name).copied(),
        };
        set.scopes
            .schemas_by_name
            .get(schema)?
            .iter()
            .find_map(find)
    }

    /// Whether its set has a schema of this name, in any case.
    #[doc(hidden)]
    pub fn set_has_schema(&self, name: &str) -> bool {
        self.0.set.scopes.schemas_by_name.get(name).is_some()
    }

    /// Each schema of the set that declares or interfaces a declaration, with the name that it has
    /// there. The declaring schema is first, and those that interface it implicitly are last.
    pub fn qualified_names(&self, item: impl Into<Item>) -> impl Iterator<Item = (&str, &str)> {
        let item = item.into();
        let (origin, scopes) = (&self.0.declarations.header(item).origin, &self.0.set.scopes);
        let interfaced = scopes
            .interfaced_as(item)
            .iter()
            .map(|&(schema, position)| {
                (
                    scopes.schemas[schema].summary.name(),
                    scopes.all[schema].names.entries()[position].0.as_str(),
                )
            });
        let implicit = (scopes.schemas.iter().enumerate())
            .filter(move |&(index, _)| {
                self.0.set.implicit(index).names.get(origin.name()) == Some(&item)
            })
            .map(|(_, schema)| (schema.summary.name(), origin.name()));
        std::iter::once((origin.schema(), origin.name()))
            .chain(interfaced)
            .chain(implicit)
    }

    /// The name of a declaration of any kind in this schema.
    pub fn name_of(&self, item: impl Into<Item>) -> &str {
        &self.0.declarations.header(item.into()).name
    }

    /// The attribute with this id.
    #[inline]
    pub fn attribute(&self, id: AttributeId) -> &Attribute {
        self.0.declarations.attribute(id)
    }

    /// An own or inherited attribute by any name that it has had, in any case. The result is its
    /// most specific redeclaration. Of two unrelated attributes with one name, the one later in
    /// [`Entity::ancestry`] is found.
    pub fn find_attribute(&self, entity: EntityId, name: &str) -> Option<&Attribute> {
        entity::find_attribute(&self.0.declarations.entities, entity, name)
    }

    /// The remarks directly above an attribute or after it on its line, then those tagged with it.
    pub fn attribute_remarks(&self, id: AttributeId) -> Vec<&str> {
        let (origin, attribute) = (self.entity(id.entity()).origin(), self.attribute(id));
        origin.remarks.about(
            attribute.span,
            &[&origin.schema, &origin.name, &attribute.name],
        )
    }

    /// Follows `TYPE a = b;` to the type that is not just another name for a defined type.
    #[inline]
    pub fn base_type(&self, id: TypeId) -> &DefinedType {
        types::base_type(&self.0.declarations.types, id)
    }

    /// What a select can hold, with nested selects flattened. Empty for any other type.
    #[inline]
    pub fn select_leaves(&self, id: TypeId) -> &SelectLeaves {
        self.0.select_leaves[id.index()]
            .get_or_init(|| SelectLeaves::of(&self.0.declarations.types, id))
    }

    /// The text of a span of this schema's sources. Empty for a span of a [`UserExpression`].
    pub fn text(&self, span: Span) -> &str {
        let source = self.sources().get(span.source as usize);
        source
            .and_then(|source| source.text().get(span.range()))
            .unwrap_or_default()
    }

    /// The expression of a WHERE rule, a derived attribute, a constant or a bound. It is parsed and
    /// resolved on first use, so this is where its errors show.
    pub fn formula(&self, id: FormulaId) -> Result<&Formula, Error> {
        self.0.set.formula(id).result()
    }

    /// The length of a table that any [`FormulaId`] can index.
    #[doc(hidden)]
    pub fn formula_id_limit(&self) -> usize {
        self.0.set.formulas.len()
    }

    /// The signature and body of a function, a procedure or a global rule. It is parsed and
    /// resolved on first use, so this is where its errors show.
    pub fn algorithm(&self, id: impl Into<AlgorithmId>) -> Result<&Algorithm, Error> {
        self.0.set.algorithm(id.into()).result()
    }

    /// Parses an expression in the scope of this schema. With an entity, SELF is an instance of it
    /// and its attributes are in scope, as in one of its WHERE rules.
    pub fn parse_expression(
        &self,
        text: &str,
        entity: Option<EntityId>,
    ) -> Result<UserExpression, Error> {
        crate::resolve::bodies::user_expression(&self.0, text, entity)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Schema").field(&self.name()).finish()
    }
}
