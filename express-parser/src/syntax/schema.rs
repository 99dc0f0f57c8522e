//! `syntax`, `schema_decl` and `interface_specification`.

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::delimited;

use super::ahead::{SpeculativeParse, Threads};
use super::declaration::Reader;
use super::input::{Input, Parsed, after, list, name, parenthesized, token};
use super::literal::literal;
use super::token::Kind;
use super::tree::{Interface, Schema};
use crate::body::Literal;
use crate::diagnostic::Code;
use crate::limits::MAX_SOURCE_BYTES;
use crate::{Diagnostic, Source, Span};

/// `syntax`: the schemas of the source with this index in its set.
pub(crate) fn schemas(
    source: &Source,
    index: u32,
    threads: Threads,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Schema> {
    if source.text().len() > MAX_SOURCE_BYTES {
        let place = source.excerpt(Span {
            source: index,
            start: 0,
            end: 0,
        });
        let message = format!("this text is longer than the limit of {MAX_SOURCE_BYTES} bytes");
        diagnostics.push(Diagnostic::error(Code::Limit, place, message));
        return Vec::new();
    }
    let start = Input::new(source.text(), index, 0);
    let mut ahead = match threads {
        Threads::One => None,
        Threads::Two => SpeculativeParse::start(source, index),
    };
    let (mut reader, mut schemas, mut rest) = (Reader::default(), Vec::new(), start);
    loop {
        rest = match schema_decl(rest, &mut reader, &mut ahead) {
            Ok((after, schema)) => {
                schemas.push(schema);
                after
            }
            Err(error) => {
                reader.report(error, rest);
                rest.advance().skip_until(starts_schema)
            }
        };
        if rest.kind() == Kind::EndOfText {
            diagnostics.extend(
                reader
                    .faults
                    .iter()
                    .map(|fault| fault.diagnostic(source, start)),
            );
            return schemas;
        }
    }
}

fn starts_schema(input: &Input<'_>) -> bool {
    input.kind() == Kind::Schema && input.starts_declaration()
}

fn starts_interface(input: &Input<'_>) -> bool {
    matches!(input.kind(), Kind::Use | Kind::Reference) && input.peek() == Kind::From
}

/// `schema_decl`, with the parts of its body in any order.
fn schema_decl<'a>(
    input: Input<'a>,
    reader: &mut Reader,
    ahead: &mut Option<SpeculativeParse>,
) -> Parsed<'a, Schema> {
    let (rest, (name, version)) =
        (name, opt(schema_version_id)).parse(input.expect(Kind::Schema)?)?;
    let (mut interfaces, mut declarations) = (Vec::new(), Vec::new());
    let mut rest = reader.semicolon(rest);
    while !matches!(rest.kind(), Kind::EndSchema | Kind::EndOfText) && !starts_schema(&rest) {
        let taken = (ahead.as_mut()).and_then(|ahead| ahead.take(rest, &mut declarations));
        if let Some(after) = taken.or_else(|| reader.declaration(rest, &mut declarations)) {
            rest = after;
            continue;
        }
        rest = match interface_specification(rest) {
            Ok((after, interface)) => {
                interfaces.push(interface);
                after
            }
            Err(error) => {
                reader.report(error, rest);
                reader.has_lost_names = true;
                let resumes = |at: &Input<'_>| {
                    at.kind() == Kind::EndSchema || at.starts_declaration() || starts_interface(at)
                };
                rest.advance().skip_until(resumes)
            }
        };
    }
    let rest = match rest.expect(Kind::EndSchema) {
        Ok(rest) => reader.semicolon(rest),
        Err(error) => {
            reader.has_lost_names |= rest.kind() == Kind::EndOfText;
            reader.report(error, rest)
        }
    };
    let is_incomplete = std::mem::take(&mut reader.has_lost_names);
    Ok((
        rest,
        Schema {
            name,
            span: rest.since(input),
            version,
            interfaces,
            declarations,
            is_incomplete,
        },
    ))
}

/// `schema_version_id`
fn schema_version_id(input: Input<'_>) -> Parsed<'_, String> {
    match literal(input) {
        Ok((rest, Literal::String(version))) => Ok((rest, version.into())),
        _ => Err(input.expected("a string")),
    }
}

/// `use_clause` and `reference_clause`
fn interface_specification(input: Input<'_>) -> Parsed<'_, Interface> {
    match input.kind() {
        Kind::Use | Kind::Reference => {}
        Kind::Entity
        | Kind::Type
        | Kind::Function
        | Kind::Procedure
        | Kind::Rule
        | Kind::SubtypeConstraint => {
            return Err(input.advance().expected("a name"));
        }
        _ => return Err(input.expected("a declaration or `END_SCHEMA`")),
    }
    let items = opt(parenthesized(list((name, after(Kind::As, name)))));
    let (rest, (schema, items)) =
        delimited(token(Kind::From), (name, items), token(Kind::Semicolon))
            .parse(input.advance())?;
    Ok((
        rest,
        Interface {
            is_use: input.kind() == Kind::Use,
            schema,
            items,
        },
    ))
}
