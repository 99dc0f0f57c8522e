//! Reading the instances into a model.

use std::mem::take;
use std::sync::Arc;

use super::fast_check::FastCheck;
use super::loader::Loader;
use super::structure::{Goal, Structure};
use super::workers::{Speculator, Workers};
use super::{Failure, Reader, Refusal, check, section_names};
use crate::part21::notes::Kind;
use crate::part21::threads;
use crate::schema::names::Likeness;
use crate::store::Store;
use crate::{Model, Result, Schema};

impl Reader<'_> {
    /// Reads the instances, and checks their types against the schema.
    ///
    /// # Errors
    /// One error for each kind of [`Refusal`].
    pub fn read(mut self, schema: &Schema) -> Result<Model> {
        let governing = self.governing_name(schema)?;
        let loader = Loader::new(schema, Some(&governing), self.options.limits);
        self.load(loader).map(Model::from_store)
    }

    /// Reads the instances with no schema, and warns about that. The instances can be counted,
    /// walked through and written, but their values have no names.
    ///
    /// # Errors
    /// As for [`Reader::read`].
    pub fn read_without_schema(mut self) -> Result<Model> {
        let schema = Schema::parse("SCHEMA untyped; END_SCHEMA;")?;
        let header = &self.structure.header;
        self.structure
            .notes
            .add(Kind::NoSchema, header.schema_place(), || {
                match header.schemas()[..] {
                    [name, ..] => {
                        format!("the schema {name:?} is not at hand, so the values are not checked")
                    }
                    [] => "the file names no schema, so the values are not checked".to_owned(),
                }
            });
        let mut loader = Loader::new(&schema, None, self.options.limits);
        loader.store.metadata.is_untyped = true;
        self.load(loader).map(Model::from_store)
    }

    /// The entry of FILE_SCHEMA that the schema is to stand for.
    fn governing_name(&mut self, schema: &Schema) -> Result<String> {
        let (header, ours) = (&self.structure.header, schema.name());
        let mut names = header.schemas();
        names.retain(|name| !name.trim().is_empty());
        let find = |likeness| {
            names
                .iter()
                .copied()
                .find(|name| schema.likeness(name) == likeness)
        };
        if let Some(name) = find(Likeness::Exact) {
            if let Some(others) = schema.stands_in_for(&names) {
                let message = format!(
                    "the file names {others}, and is read with {}",
                    schema.title()
                );
                (self.structure.notes)
                    .add(Kind::SchemaSubstituted, header.schema_place(), || message);
            }
            return Ok(name.to_owned());
        }
        let (name, message) = match (find(Likeness::Alias), names.first()) {
            (Some(name), _) => (
                name,
                format!("the file's schema {name:?} is read as {ours}"),
            ),
            (None, None) => (
                ours,
                format!("the file names no schema, and is read with {ours}"),
            ),
            (None, Some(&name)) if self.options.any_schema => (
                name,
                format!("the file names the schema {name:?}, and is read with {ours}"),
            ),
            (None, Some(name)) => {
                let message = format!(
                    "{} is a file of the schema {name:?}, not of {ours} (`ReadOptions::any_schema` reads it all the same)",
                    self.file
                );
                return Err(Refusal::OtherSchema.error(message));
            }
        };
        self.structure
            .notes
            .add(Kind::SchemaSubstituted, header.schema_place(), || message);
        Ok(name.to_owned())
    }

    fn load(mut self, mut loader: Loader) -> Result<Store> {
        self.fill(&mut loader)
            .map_err(|failure| self.error(failure))?;
        loader.end_section();
        self.note_undecodable();
        let Loader {
            mut store,
            typed_sections,
            ..
        } = loader;
        self.keep_metadata(&mut store);
        let notes = &mut self.structure.notes;
        section_names::check(&mut store, &self.structure.places, notes);
        if store.link_on(threads::count(self.options.threads)) {
            check::references(&store, notes);
        }
        check::carried_over(&store, notes);
        let fast_check = FastCheck::new(&store);
        let mut start = 0;
        for (end, is_typed) in store
            .metadata
            .section_ends
            .clone()
            .into_iter()
            .zip(typed_sections)
        {
            if is_typed {
                check::types(
                    &mut store,
                    start..end,
                    &fast_check,
                    self.options.threads,
                    notes,
                );
            }
            start = end;
        }
        self.verdict()?;
        store.metadata.diagnostics = self.structure.notes.report(&self.file);
        Ok(store)
    }

    fn keep_metadata(&mut self, store: &mut Store) {
        let (header, sections) = (
            take(&mut self.structure.header),
            take(&mut self.structure.sections),
        );
        for reference in &sections.references {
            store.by_name.reserve(reference.name);
        }
        store.file = Some(self.file.clone());
        store.metadata.signed_header = (!sections.signatures.is_empty()).then(|| header.clone());
        store.metadata.header = header;
        store.metadata.origins.extend(self.gauges.origin.take());
        store.metadata.sections = sections;
    }

    /// Parses the rest of the input into the loader's store.
    fn fill(&mut self, loader: &mut Loader) -> Result<(), Failure> {
        let guesses_typed = loader.is_typed();
        let Structure {
            settings, notes, ..
        } = &self.structure;
        let mut workers = match self.chunks.has_ended() {
            true => Workers::default(),
            false => Workers::new(threads::count(self.options.threads), || {
                Speculator::new(loader.another_builder(), *settings, notes.fresh())
            }),
        };
        loop {
            while workers.has_room() && !self.chunks.has_ended() {
                workers.push(self.next_chunk()?);
            }
            self.parse_buffer
                .parse(&mut self.structure, loader, Goal::End)?;
            loader.flush(&mut self.structure.notes)?;
            let Some((chunk, speculation)) = workers.pop() else {
                return Ok(());
            };
            let is_aligned = self.parse_buffer.is_empty() && self.structure.expects_instance();
            match speculation {
                Some(speculation) if is_aligned && loader.is_typed() == guesses_typed => {
                    self.structure.notes.append(speculation.notes);
                    loader.append(&speculation.batch, &mut self.structure.notes)?;
                    self.parse_buffer.resume(
                        &chunk,
                        speculation.end.position,
                        speculation.end.place,
                    );
                    // Return the batch for reuse. This fails only if its thread has failed.
                    let _ = speculation.home.send(speculation.batch);
                }
                _ => self.parse_buffer.push(&chunk)?,
            }
            if let Some(chunk) = Arc::into_inner(chunk) {
                self.chunks.recycle(chunk);
            }
        }
    }
}
