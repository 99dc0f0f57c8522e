//! The sections of the file that is written.

use std::collections::BTreeSet;
use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::Printer;
use super::{WriteOptions, tokens};
use crate::diagnostic::TextPosition;
use crate::part21::notes::{Kind, Notes};
use crate::part21::record::Trees;
use crate::part21::syntax::{Cursor, Settings};
use crate::part21::{Anchor, ExternalReference, Header, Limits, Parameter, threads};
use crate::store::arena::Foreign;
use crate::store::metadata::Stretch;
use crate::store::{self, Store};
use crate::{Error, ErrorCode, Model, Result};

/// A file that is ready to be written. From here on, only the output can fail.
pub(super) struct Plan<'m> {
    /// The stores whose data sections go into the file, each with its printer.
    parts: Vec<(&'m Store, Printer<'m>)>,
    /// All that precedes the first data section.
    opening: Vec<u8>,
    signatures: &'m [String],
}

impl<'m> Plan<'m> {
    /// The data sections of `others` follow the model's. They refer to other stores only by name.
    pub(super) fn new(model: &'m Model, others: &'m [Store], notes: &mut Notes) -> Result<Self> {
        let store = model.store_set.readable(model.focus)?;
        let metadata = &store.metadata;
        let mut header = metadata.header.completed(if metadata.is_untyped {
            ""
        } else {
            store.schema.name()
        });
        let mut references = metadata.sections.references.clone();
        let foreign = name_foreign_instances(model, &mut references, notes)?;
        if !foreign.is_empty() && !header.is_edition_3() {
            header.set_implementation_level("4;2");
        }
        let mut opening = b"ISO-10303-21;\n".to_vec();
        write_header(&mut opening, &header)?;
        let deleted = store.deleted_names();
        write_anchors(&mut opening, &metadata.sections.anchors, &deleted);
        write_references(&mut opening, &references);
        let mut parts = vec![(store, Printer::new(store, foreign, deleted))];
        parts.extend(others.iter().map(|other| {
            (
                other,
                Printer::new(other, FxHashMap::default(), FxHashSet::default()),
            )
        }));
        Ok(Self {
            parts,
            opening,
            signatures: signatures(store, notes),
        })
    }

    pub(super) fn write(&self, out: &mut dyn Write, options: &WriteOptions) -> io::Result<()> {
        out.write_all(&self.opening)?;
        let total = self.parts.iter().map(|(store, _)| store.len() as u64).sum();
        let mut done = 0;
        for (store, printer) in &self.parts {
            for Stretch { section, indices } in store.stretches() {
                let mut opening = b"DATA".to_vec();
                if !section.parameters.is_empty() {
                    tokens::list(&mut opening, &section.parameters, tokens::parameter);
                }
                opening.extend_from_slice(b";\n");
                out.write_all(&opening)?;
                for indices in indices {
                    threads::in_blocks(
                        indices,
                        options.threads,
                        |block| printer.block(block),
                        |(text, count)| {
                            out.write_all(&text)?;
                            done += count;
                            options.listener.tell(done, Some(total));
                            io::Result::Ok(())
                        },
                    )?;
                }
                out.write_all(b"ENDSEC;\n")?;
            }
        }
        out.write_all(b"END-ISO-10303-21;\n")?;
        self.signatures
            .iter()
            .try_for_each(|content| write!(out, "SIGNATURE;\n{content}\nENDSEC;\n"))
    }
}

fn write_header(out: &mut Vec<u8>, header: &Header) -> Result<()> {
    out.extend_from_slice(b"HEADER;\n");
    for entry in header.entries() {
        let start = out.len();
        tokens::record(out, entry);
        if !is_record(&out[start..]) {
            let message = format!(
                "the header entry {:?} has a keyword or a value that a file cannot spell",
                entry.keyword
            );
            return Err(Error::new(ErrorCode::InvalidValue, message));
        }
        out.extend_from_slice(b";\n");
    }
    out.extend_from_slice(b"ENDSEC;\n");
    Ok(())
}

/// A caller can put any text into a keyword, an enumeration item or a verbatim token.
fn is_record(text: &[u8]) -> bool {
    let limits = Limits {
        nesting_depth: Limits::MAX_NESTING_DEPTH,
        token_length: usize::MAX,
        ..Limits::default()
    };
    let settings = Settings {
        limits,
        byte_encoding: None,
        expects_unicode: false,
    };
    let mut cursor = Cursor::new(text, TextPosition::START, true, settings);
    text.is_ascii() && cursor.record(&mut Trees::default()).is_ok() && cursor.rest().is_empty()
}

fn write_anchors(out: &mut Vec<u8>, anchors: &[Anchor], deleted: &FxHashSet<u64>) {
    write_section(out, "ANCHOR", anchors, |out, anchor| {
        out.extend(format!("<{}>=", anchor.name).bytes());
        write_anchor_item(out, &anchor.item, deleted);
        for (tag, item) in &anchor.tags {
            out.extend(format!("{{{tag}:").bytes());
            write_anchor_item(out, item, deleted);
            out.push(b'}');
        }
    });
}

fn write_anchor_item(out: &mut Vec<u8>, item: &Parameter, deleted: &FxHashSet<u64>) {
    match item {
        Parameter::Reference(name) if deleted.contains(name) => out.push(b'$'),
        Parameter::List(items) => tokens::list(out, items, |out, item| {
            write_anchor_item(out, item, deleted)
        }),
        _ => tokens::parameter(out, item),
    }
}

fn write_references(out: &mut Vec<u8>, references: &[ExternalReference]) {
    write_section(out, "REFERENCE", references, |out, reference| {
        let sigil = if reference.is_value { '@' } else { '#' };
        out.extend(format!("{sigil}{}=<{}>", reference.name, reference.resource).bytes());
    });
}

/// Writes a section unless it would be empty.
fn write_section<T>(
    out: &mut Vec<u8>,
    keyword: &str,
    entries: &[T],
    write: impl Fn(&mut Vec<u8>, &T),
) {
    if entries.is_empty() {
        return;
    }
    out.extend(format!("{keyword};\n").bytes());
    for entry in entries {
        write(out, entry);
        out.extend_from_slice(b";\n");
    }
    out.extend_from_slice(b"ENDSEC;\n");
}

/// Adds an entry to the REFERENCE section for each instance of another model that is referred to.
fn name_foreign_instances(
    model: &Model,
    references: &mut Vec<ExternalReference>,
    notes: &mut Notes,
) -> Result<FxHashMap<Foreign, u64>> {
    let store = model.store();
    let mut names = FxHashMap::default();
    if !model.store_set.has_several_stores() && !store.number.is_built_in() {
        return Ok(names);
    }
    let mut targets = Vec::new();
    for &value in store.indices().flat_map(|index| store.cells(index)) {
        store.arena.walk(value, &mut |cell| {
            if let store::Kind::Foreign(position) = cell.kind() {
                targets.push(store.arena.foreign_at(position));
            }
        });
    }
    targets.retain(|&target| !model.store_set.has_lost(target));
    let (mut next, mut others) = (store.by_name.fresh(), BTreeSet::new());
    for target in targets {
        if let std::collections::hash_map::Entry::Vacant(entry) = names.entry(target) {
            let name = next.ok_or_else(|| {
                Error::new(ErrorCode::System, "the model has no instance names left")
            })?;
            next = entry.insert(name).checked_add(1);
            let address = model.store_set.address_of(target.store, store.number)?;
            let file = percent_encoded(&address);
            others.insert(address);
            references.push(ExternalReference {
                name,
                is_value: false,
                resource: format!("{file}#{}", target.name),
            });
        }
    }
    if !others.is_empty() {
        let others = Vec::from_iter(others).join("`, `");
        notes.add(Kind::OtherModel, TextPosition::START, || {
            format!("the model refers to instances of `{others}`, which are not in this file")
        });
    }
    Ok(names)
}

fn percent_encoded(path: &str) -> String {
    let encode = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}

/// The signatures to write back: none, if anything has been edited.
fn signatures<'m>(store: &'m Store, notes: &mut Notes) -> &'m [String] {
    let metadata = &store.metadata;
    let signatures = &metadata.sections.signatures[..];
    let is_edited = !store.is_as_signed();
    let (kept, message) = if is_edited {
        (
            &[][..],
            "the signature is dropped, because the header or the data differs from what was signed",
        )
    } else {
        (
            signatures,
            "the signature is kept, but it covers the original's spelling, so it may not verify against this file",
        )
    };
    if !signatures.is_empty() {
        notes.add(Kind::Signature, TextPosition::START, || message.to_owned());
    }
    kept
}
