//! The first pass: gives every declaration its id, and enters its name in its scope.

use std::sync::{Arc, OnceLock};

use super::bodies::AlgorithmSlot;
use super::scopes::{Binding, SchemaHead, Scope, ScopeId, duplicate};
use super::{Outline, Resolved};
use crate::diagnostic::Code;
use crate::remarks::Remarks;
use crate::schema::declaration::Header;
use crate::syntax::tree::{self, AlgorithmKind, Definition};
use crate::{
    AlgorithmId, Constant, ConstantId, DefinedType, Diagnostic, Entity, EntityId, Function,
    FunctionId, Interfacing, Item, Origin, Procedure, ProcedureId, Rule, RuleId, Span, Summary,
    Type, TypeId, Underlying, VariableId,
};

pub(super) fn number_declarations(set: &mut Resolved, schemas: Vec<tree::Schema>) -> Outline {
    let remarks = set
        .sources()
        .iter()
        .map(|source| Arc::new(Remarks::new(source.clone())))
        .collect();
    let mut indexer = Indexer {
        set,
        outline: Outline::default(),
        remarks,
    };
    let top_level: Vec<_> = schemas
        .into_iter()
        .map(|schema| indexer.open_schema(schema))
        .collect();
    let mut nested = Vec::new();
    for (index, declarations) in top_level.into_iter().enumerate() {
        nested.extend(
            declarations
                .into_iter()
                .filter_map(|declaration| indexer.declare(ScopeId(index), declaration)),
        );
    }
    for (scope, declarations) in nested {
        indexer.declare_nested(scope, declarations);
    }
    indexer.outline
}

struct Indexer<'a> {
    set: &'a mut Resolved,
    outline: Outline,
    /// For each source.
    remarks: Vec<Arc<Remarks>>,
}

/// The scope of an algorithm and the declarations in it.
type Nested = (ScopeId, Vec<tree::Declaration>);

impl Indexer<'_> {
    fn open_schema(&mut self, schema: tree::Schema) -> Vec<tree::Declaration> {
        let scopes = &mut self.set.scopes;
        let (index, name) = (scopes.schemas.len(), scopes.text(schema.name));
        if let Some((first, namesakes)) = scopes.schemas_by_name.insert(name.clone(), vec![index]) {
            namesakes.push(index);
            // Two editions can be checked side by side. Asking for one by name is the error.
            let message = format!("there is more than one schema named `{name}`");
            let warning = Diagnostic::warning(Code::DuplicateName, name.clone(), message);
            self.set
                .report
                .diagnostics
                .push(warning.with_related(first.clone(), "first declared here"));
        }
        let interfaced = schema
            .interfaces
            .iter()
            .map(|interface| scopes.text(interface.schema))
            .collect();
        let summary = Summary::new(name, schema.version, interfaced);
        scopes.schemas.push(SchemaHead {
            summary,
            span: schema.span,
            interfaces: schema.interfaces,
            dependencies: Vec::new(),
            implicit: OnceLock::new(),
        });
        scopes.all.push(Scope {
            schema: index,
            is_incomplete: schema.is_incomplete,
            ..Scope::default()
        });
        schema.declarations
    }

    fn declare_nested(&mut self, scope: ScopeId, declarations: Vec<tree::Declaration>) {
        for declaration in declarations {
            if let Some((inner, declarations)) = self.declare(scope, declaration) {
                self.declare_nested(inner, declarations);
            }
        }
    }

    fn declare(&mut self, scope: ScopeId, declaration: tree::Declaration) -> Option<Nested> {
        let tree::Declaration {
            name,
            span,
            definition,
        } = declaration;
        let header = self.header(scope, name, span);
        let (declarations, mut nested) = (&mut self.set.declarations, None);
        let item = match definition {
            Definition::Entity(syntax) => {
                let (id, is_abstract) = (
                    EntityId::from_index(declarations.entities.len()),
                    syntax.is_abstract,
                );
                let (definition, subtypes, constraints) = Default::default();
                declarations.entities.push(Entity {
                    id,
                    header,
                    definition,
                    subtypes,
                    constraints,
                    is_abstract,
                });
                self.outline.entities.push((scope, syntax));
                id.into()
            }
            Definition::Type(syntax) => {
                let (id, underlying) = (
                    TypeId::from_index(declarations.types.len()),
                    Underlying::Type(Type::UNKNOWN),
                );
                declarations.types.push(DefinedType {
                    id,
                    header,
                    underlying,
                    where_rules: Vec::new(),
                });
                self.outline.types.push((scope, syntax));
                id.into()
            }
            Definition::Constant(syntax) => {
                let id = ConstantId::from_index(declarations.constants.len());
                let expression = syntax.0.as_ref().map_or(
                    Span {
                        end: name.start,
                        ..name
                    },
                    |(_, value)| *value,
                );
                let value = self.set.defer(expression, scope, super::Subject::None);
                self.set.declarations.constants.push(Constant {
                    id,
                    header,
                    ty: Type::UNKNOWN,
                    value,
                });
                self.outline.constants.push((scope, syntax));
                id.into()
            }
            Definition::Constraint(syntax) => {
                self.outline.constraints.push((scope, name, span, syntax));
                return None;
            }
            Definition::Algorithm(syntax) => {
                let id = self.algorithm(syntax.kind, header);
                nested = Some(self.open_algorithm(id, scope, syntax));
                id.into()
            }
        };
        self.bind(scope, name, item);
        nested
    }

    fn header(&self, scope: ScopeId, name: Span, span: Span) -> Header {
        let scopes = &self.set.scopes;
        let origin = Origin {
            schema: scopes.schemas[scopes[scope].schema].summary.name.clone(),
            name: scopes.text(name),
            remarks: self.remarks[name.source as usize].clone(),
        };
        Header {
            name: scopes.text(name),
            origin,
            span,
            interfacing: Interfacing::Unseen,
        }
    }

    fn algorithm(&mut self, kind: AlgorithmKind, header: Header) -> AlgorithmId {
        let declarations = &mut self.set.declarations;
        match kind {
            AlgorithmKind::Function => {
                let id = FunctionId::from_index(declarations.functions.len());
                declarations.functions.push(Function { id, header });
                id.into()
            }
            AlgorithmKind::Procedure => {
                let id = ProcedureId::from_index(declarations.procedures.len());
                declarations.procedures.push(Procedure { id, header });
                id.into()
            }
            AlgorithmKind::Rule => {
                let id = RuleId::from_index(declarations.rules.len());
                declarations.rules.push(Rule {
                    id,
                    header,
                    entities: Vec::new(),
                    clauses: Vec::new(),
                });
                id.into()
            }
        }
    }

    fn open_algorithm(
        &mut self,
        id: AlgorithmId,
        outer: ScopeId,
        mut syntax: tree::Algorithm,
    ) -> Nested {
        let scopes = &mut self.set.scopes;
        let mut inner = Scope {
            schema: scopes[outer].schema,
            nesting: Some((id, outer)),
            is_incomplete: syntax.is_incomplete,
            ..Scope::default()
        };
        let variables = syntax
            .parameters
            .iter()
            .chain(&syntax.locals)
            .flat_map(|group| &group.names);
        for (slot, &name) in variables.enumerate() {
            if let Some((first, _)) = inner
                .variables
                .insert(scopes.text(name), VariableId::from_index(slot))
            {
                self.set
                    .report
                    .diagnostics
                    .push(duplicate(scopes.text(name), first));
            }
        }
        let (scope, nested) = (
            ScopeId(scopes.all.len()),
            std::mem::take(&mut syntax.declarations),
        );
        scopes.all.push(inner);
        let parameter_count = syntax
            .parameters
            .iter()
            .map(|group| group.names.len())
            .sum();
        self.set.algorithms.insert(
            id,
            AlgorithmSlot {
                scope,
                syntax,
                parameter_count,
                outcome: OnceLock::new(),
            },
        );
        (scope, nested)
    }

    fn bind(&mut self, scope: ScopeId, name: Span, item: Item) {
        let scopes = &mut self.set.scopes;
        let (name, schema) = (scopes.text(name), scopes[scope].schema);
        scopes.schemas[schema].summary.count(item);
        let binding = Binding {
            item: Some(item),
            interfacing: Interfacing::Local,
        };
        if let Some((first, _)) = scopes[scope].names.insert(name.clone(), binding) {
            self.set.report.diagnostics.push(duplicate(name, first));
        }
    }
}
