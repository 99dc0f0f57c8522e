//! Headers, and the rest of what a model keeps of its file, as bytes.

use super::bytes::{Input, Output, malformed};
use super::instances::{MAX_DEPTH, deeper, tag};
use crate::part21::{Anchor, DataSection, ExternalReference, Header, Parameter, Record};
use crate::store::Store;
use crate::{Error, ErrorCode, Result};

/// Fails for a header that could not be read back.
pub(super) fn write_header(out: &mut Vec<u8>, header: &Header) -> Result<()> {
    let mut parameters = header.entries().iter().flat_map(|entry| &entry.parameters);
    if !parameters.all(|parameter| is_within(parameter, MAX_DEPTH)) {
        let message = "a value in the header is nested too deeply to be stored";
        return Err(Error::new(ErrorCode::InvalidValue, message));
    }
    out.list(header.entries(), |out, entry| {
        out.text(&entry.keyword);
        write_parameters(out, &entry.parameters);
    });
    Ok(())
}

pub(super) fn read_header(input: &mut Input<'_>) -> Result<Header> {
    let mut header = Header::default();
    *header.entries_mut() = input.list(|input| {
        Ok(Record {
            keyword: input.string()?,
            parameters: read_parameters(input, 0)?,
        })
    })?;
    Ok(header)
}

pub(super) fn write(store: &Store) -> Result<Vec<u8>> {
    let (metadata, sections) = (&store.metadata, &store.metadata.sections);
    let mut out = Vec::new();
    out.list(store.file.as_slice(), |out, file| out.text(file));
    out.flag(metadata.is_untyped);
    write_header(&mut out, &metadata.header)?;
    // Once stored, a deleted instance cannot be told from one that never existed.
    let deleted = store.deleted_names();
    let is_deleted = |name| deleted.contains(&name);
    out.list(&sections.anchors, |out, anchor| {
        out.text(&anchor.name);
        write_parameter(out, &anchor.item, &is_deleted);
        out.list(&anchor.tags, |out, (name, item)| {
            out.text(name);
            write_parameter(out, item, &is_deleted);
        });
    });
    out.list(&sections.references, |out, reference| {
        out.number(reference.name);
        out.flag(reference.is_value);
        out.text(&reference.resource);
    });
    out.list(&sections.data, |out, section| {
        write_parameters(out, &section.parameters);
    });
    out.count(metadata.home_section);
    out.list(&sections.signatures, |out, content| out.text(content));
    out.flag(store.is_as_signed());
    Ok(out)
}

/// Sets all of the file metadata but the scopes and the ends of the sections, which the pages have.
pub(super) fn read(bytes: &[u8], store: &mut Store) -> Result<()> {
    let input = &mut Input(bytes);
    store.file = input.list(Input::text)?.pop().map(Into::into);
    let metadata = &mut store.metadata;
    metadata.is_untyped = input.flag()?;
    metadata.header = read_header(input)?;
    metadata.sections.anchors = input.list(|input| {
        Ok(Anchor {
            name: input.string()?,
            item: read_parameter(input, 0)?,
            tags: input.list(|input| Ok((input.string()?, read_parameter(input, 0)?)))?,
        })
    })?;
    metadata.reference_index.take();
    metadata.sections.references = input.list(|input| {
        Ok(ExternalReference {
            name: input.number()?,
            is_value: input.flag()?,
            resource: input.string()?,
        })
    })?;
    metadata.sections.data = input.list(|input| {
        let parameters = read_parameters(input, 0)?;
        Ok(DataSection { parameters })
    })?;
    metadata.home_section = input.small()? as usize;
    metadata.sections.signatures = input.list(Input::string)?;
    metadata.signed_header = input.flag()?.then(|| metadata.header.clone());
    Ok(())
}

fn is_within(parameter: &Parameter, depth: usize) -> bool {
    match parameter {
        Parameter::List(members) => {
            depth > 0 && members.iter().all(|member| is_within(member, depth - 1))
        }
        Parameter::Typed(_, value) => depth > 0 && is_within(value, depth - 1),
        _ => true,
    }
}

fn write_parameters(out: &mut Vec<u8>, parameters: &[Parameter]) {
    out.list(parameters, |out, parameter| {
        write_parameter(out, parameter, &|_| false);
    });
}

fn write_parameter(out: &mut Vec<u8>, parameter: &Parameter, is_deleted: &dyn Fn(u64) -> bool) {
    let mut text = |tag, text: &str| {
        out.push(tag);
        out.text(text);
    };
    match parameter {
        Parameter::String(string) => text(tag::STRING, string),
        Parameter::Binary(digits) => text(tag::BINARY, digits),
        Parameter::Enumeration(item) => text(tag::ENUMERATION, item),
        Parameter::Verbatim(token) => text(tag::VERBATIM, token),
        Parameter::Typed(keyword, value) => {
            text(tag::NAMED, keyword);
            write_parameter(out, value, is_deleted);
        }
        Parameter::Reference(name) if !is_deleted(*name) => {
            out.push(tag::REFERENCE);
            out.number(*name);
        }
        Parameter::Unset | Parameter::Reference(_) => out.push(tag::UNSET),
        Parameter::Derived => out.push(tag::DERIVED),
        Parameter::Integer(integer) => {
            out.push(tag::INTEGER);
            out.signed(*integer);
        }
        Parameter::Real(real) => {
            out.push(tag::REAL);
            out.bytes(&real.to_le_bytes());
        }
        Parameter::List(members) => {
            out.push(tag::LIST);
            out.list(members, |out, member| {
                write_parameter(out, member, is_deleted);
            });
        }
    }
}

fn read_parameters(input: &mut Input<'_>, depth: usize) -> Result<Vec<Parameter>> {
    input.list(|input| read_parameter(input, depth))
}

fn read_parameter(input: &mut Input<'_>, depth: usize) -> Result<Parameter> {
    Ok(match input.byte()? {
        tag::UNSET => Parameter::Unset,
        tag::DERIVED => Parameter::Derived,
        tag::INTEGER => Parameter::Integer(input.signed()?),
        tag::REAL => Parameter::Real(f64::from_le_bytes(input.array()?)),
        tag::STRING => Parameter::String(input.string()?),
        tag::BINARY => Parameter::Binary(input.string()?),
        tag::ENUMERATION => Parameter::Enumeration(input.string()?),
        tag::VERBATIM => Parameter::Verbatim(input.string()?),
        tag::REFERENCE => Parameter::Reference(input.number()?),
        tag::LIST => Parameter::List(read_parameters(input, deeper(depth)?)?),
        tag::NAMED => Parameter::Typed(
            input.string()?,
            read_parameter(input, deeper(depth)?)?.into(),
        ),
        _ => return Err(malformed()),
    })
}
