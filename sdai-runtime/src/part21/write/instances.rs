//! The text of instances and of their scopes.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens;
use crate::schema::layout::RecordLayout;
use crate::store::arena::{Foreign, TypeName};
use crate::store::metadata::Scope;
use crate::store::{Cell, Kind, Store};

pub(super) struct Printer<'m> {
    store: &'m Store,
    /// For each layout, its parts in the order of the file, each with its keyword.
    parts: Vec<Vec<(&'m RecordLayout, Vec<u8>)>>,
    /// The scopes whose owners exist, by the owner's index.
    scopes: FxHashMap<u32, &'m Scope>,
    /// The instances that are written inside those scopes.
    scoped: FxHashSet<u32>,
    /// The names of deleted instances, which are left out of export lists.
    deleted: FxHashSet<u64>,
    /// The names that the REFERENCE section gives to instances of other models.
    foreign: FxHashMap<Foreign, u64>,
}

/// What is left to write of nested scopes.
enum Task<'m> {
    Instance(u32),
    Close(u32, &'m Scope),
}

impl<'m> Printer<'m> {
    pub(super) fn new(
        store: &'m Store,
        foreign: FxHashMap<Foreign, u64>,
        deleted: FxHashSet<u64>,
    ) -> Self {
        let parts = store.layouts().iter().map(|layout| {
            let keyword = |part: &RecordLayout| {
                part.keyword
                    .name(&store.schema)
                    .to_ascii_uppercase()
                    .into_bytes()
            };
            let mut parts: Vec<_> = layout
                .parts
                .iter()
                .map(|part| (part, keyword(part)))
                .collect();
            parts.sort_by(|first, second| first.1.cmp(&second.1));
            parts
        });
        let owned = store.metadata.scopes.iter();
        let scopes: FxHashMap<_, _> = owned
            .filter_map(|(&owner, scope)| Some((store.by_name.get(owner)?, scope)))
            .collect();
        let members = scopes.values().flat_map(|scope| &scope.members);
        Self {
            store,
            parts: parts.collect(),
            scoped: members
                .filter_map(|&name| store.by_name.get(name))
                .collect(),
            scopes,
            deleted,
            foreign,
        }
    }

    /// The text of the instances with these indices, and how many of them exist.
    pub(super) fn block(&self, indices: Range<u32>) -> (Vec<u8>, u64) {
        let mut out = Vec::with_capacity(indices.len() * 80);
        let mut count = 0;
        for index in indices.filter(|&index| self.store.contains(index)) {
            count += 1;
            if self.scopes.is_empty() {
                tokens::name(&mut out, self.store.name(index));
                out.push(b'=');
                self.records(&mut out, index);
            } else if !self.scoped.contains(&index) {
                self.with_scopes(&mut out, index);
            }
        }
        (out, count)
    }

    fn with_scopes(&self, out: &mut Vec<u8>, index: u32) {
        let by_name = &self.store.by_name;
        let mut tasks = vec![Task::Instance(index)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Instance(index) => {
                    tokens::name(out, self.store.name(index));
                    out.push(b'=');
                    let Some(scope) = self.scopes.get(&index) else {
                        self.records(out, index);
                        continue;
                    };
                    out.extend_from_slice(b"&SCOPE\n");
                    tasks.push(Task::Close(index, scope));
                    let members = scope
                        .members
                        .iter()
                        .rev()
                        .filter_map(|&name| by_name.get(name));
                    tasks.extend(members.map(Task::Instance));
                }
                Task::Close(owner, scope) => {
                    let exports = scope
                        .exports
                        .iter()
                        .filter(|name| !self.deleted.contains(name));
                    let exports: Vec<_> = exports.map(|name| format!("#{name}")).collect();
                    out.extend_from_slice(b"ENDSCOPE ");
                    if !exports.is_empty() {
                        out.extend(format!("/{}/ ", exports.join(",")).bytes());
                    }
                    self.records(out, owner);
                }
            }
        }
    }

    /// All of an instance after its `=`.
    #[inline]
    fn records(&self, out: &mut Vec<u8>, index: u32) {
        let (is_complex, cells) = (
            self.store.layout(index).shape.is_complex,
            self.store.cells(index),
        );
        if is_complex {
            out.push(b'(');
        }
        for (part, keyword) in &self.parts[self.store.layout_number(index)] {
            // A record that was short when it was read stays so, until a later value is set.
            let mut values = &cells[part.slots.clone()];
            while let [before @ .., Cell::MISSING] = values {
                values = before;
            }
            if !(part.is_implied && values.is_empty()) {
                out.extend_from_slice(keyword);
                self.list(out, values);
            }
        }
        if is_complex {
            out.push(b')');
        }
        out.extend_from_slice(b";\n");
    }

    fn list(&self, out: &mut Vec<u8>, members: &[Cell]) {
        tokens::list(out, members, |out, &cell| self.value(out, cell));
    }

    #[inline(always)]
    fn value(&self, out: &mut Vec<u8>, cell: Cell) {
        let arena = &self.store.arena;
        match cell.kind() {
            Kind::Unset | Kind::Missing => out.push(b'$'),
            Kind::Derived => out.push(b'*'),
            Kind::Logical(logical) => tokens::enclosed(out, b'.', logical.letter()),
            Kind::Integer(integer) => tokens::integer(out, integer),
            Kind::Real(real) => tokens::real(out, real),
            Kind::String(span) => tokens::string(out, arena.str(span)),
            Kind::Enumeration(span) => tokens::enclosed(out, b'.', arena.str(span)),
            Kind::Binary(span) => tokens::enclosed(out, b'"', arena.str(span)),
            Kind::BigInteger(span) | Kind::Verbatim(span) => {
                out.extend_from_slice(arena.str(span).as_bytes())
            }
            Kind::Reference(index) => tokens::name(out, self.store.name(index)),
            Kind::Name(name) => tokens::name(out, name),
            Kind::BigName(span) => {
                out.push(b'#');
                out.extend_from_slice(arena.str(span).as_bytes());
            }
            Kind::Foreign(position) => match self.foreign.get(&arena.foreign_at(position)) {
                Some(&name) => tokens::name(out, name),
                // The target has been deleted.
                None => out.push(b'$'),
            },
            Kind::List(list) => self.list(out, arena.members(list)),
            Kind::Typed(position) => {
                let (name, value) = arena.typed_at(position);
                tokens::capitals(
                    out,
                    match name {
                        TypeName::Known(id) => self.store.schema.defined_type(id).name(),
                        TypeName::Unknown(name) => name,
                    },
                );
                self.list(out, &[value]);
            }
        }
    }
}
