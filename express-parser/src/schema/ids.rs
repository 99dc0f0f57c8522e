//! Typed indices.
//!
//! Each kind of declaration is numbered over the whole set of sources in text order: those at
//! schema level first, then those nested in algorithms. Generated code stores these numbers, so
//! the order never changes.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id with this number.
            pub const fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            /// Its number, for use as an index into a table.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// Names an ENTITY. Entities are numbered in text order over the whole set of sources, those
    /// nested in algorithms last, so all schemas of one set agree on ids.
    EntityId,
    /// Names a defined TYPE, numbered as [`EntityId`] is.
    TypeId,
    /// Names a FUNCTION, numbered as [`EntityId`] is.
    FunctionId,
    /// Names a PROCEDURE, numbered as [`EntityId`] is.
    ProcedureId,
    /// Names a global RULE, numbered as [`EntityId`] is.
    RuleId,
    /// Names a CONSTANT, numbered as [`EntityId`] is.
    ConstantId,
    /// Names an expression in a declaration, for [`Schema::formula`](crate::Schema::formula).
    /// Unlike the other ids, its number may differ between versions of this crate.
    FormulaId,
    /// Names a variable of one [`Algorithm`](crate::body::Algorithm) or
    /// [`Formula`](crate::body::Formula): its slot in the frame.
    VariableId,
}

/// Names an attribute by the entity that declares it and its place in
/// [`Entity::attributes`](crate::Entity::attributes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeId {
    entity: EntityId,
    index: u32,
}

impl AttributeId {
    /// The attribute at `index` among those that `entity` declares.
    pub const fn new(entity: EntityId, index: usize) -> Self {
        Self {
            entity,
            index: index as u32,
        }
    }

    /// The entity that declares it.
    pub const fn entity(self) -> EntityId {
        self.entity
    }

    /// Its place in [`Entity::attributes`](crate::Entity::attributes).
    pub const fn index(self) -> usize {
        self.index as usize
    }
}

/// Names a function, a procedure or a global rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum AlgorithmId {
    /// A FUNCTION.
    Function(FunctionId),
    /// A PROCEDURE.
    Procedure(ProcedureId),
    /// A global RULE.
    Rule(RuleId),
}

/// Names a declaration of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Item {
    /// An ENTITY.
    Entity(EntityId),
    /// A defined TYPE.
    Type(TypeId),
    /// A FUNCTION.
    Function(FunctionId),
    /// A PROCEDURE.
    Procedure(ProcedureId),
    /// A global RULE.
    Rule(RuleId),
    /// A CONSTANT.
    Constant(ConstantId),
}

impl Item {
    /// The kind with its article, for messages.
    pub(crate) fn kind(self) -> &'static str {
        match self {
            Item::Entity(_) => "an entity",
            Item::Type(_) => "a type",
            Item::Function(_) => "a function",
            Item::Procedure(_) => "a procedure",
            Item::Rule(_) => "a rule",
            Item::Constant(_) => "a constant",
        }
    }

    pub(crate) fn entity(self) -> Option<EntityId> {
        if let Item::Entity(id) = self {
            Some(id)
        } else {
            None
        }
    }

    pub(crate) fn defined_type(self) -> Option<TypeId> {
        if let Item::Type(id) = self {
            Some(id)
        } else {
            None
        }
    }

    pub(crate) fn algorithm(self) -> Option<AlgorithmId> {
        match self {
            Item::Function(id) => Some(AlgorithmId::Function(id)),
            Item::Procedure(id) => Some(AlgorithmId::Procedure(id)),
            Item::Rule(id) => Some(AlgorithmId::Rule(id)),
            _ => None,
        }
    }
}

macro_rules! conversions {
    ($target:ident: $($variant:ident($id:ty)),*) => {$(
        impl From<$id> for $target {
            fn from(id: $id) -> Self {
                Self::$variant(id)
            }
        }
    )*};
}

conversions!(AlgorithmId: Function(FunctionId), Procedure(ProcedureId), Rule(RuleId));
conversions!(Item: Function(FunctionId), Procedure(ProcedureId), Rule(RuleId));
conversions!(Item: Entity(EntityId), Type(TypeId), Constant(ConstantId));

impl From<AlgorithmId> for Item {
    fn from(id: AlgorithmId) -> Self {
        match id {
            AlgorithmId::Function(id) => id.into(),
            AlgorithmId::Procedure(id) => id.into(),
            AlgorithmId::Rule(id) => id.into(),
        }
    }
}
