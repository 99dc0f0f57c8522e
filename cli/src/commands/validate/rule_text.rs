//! A rule and its evidence as a person reads them. JSON has the source instead.

use std::collections::HashMap;

use express_parser::{Schema, token_ranges};
use sdai_runtime::{Evidence, Finding};

/// The columns of a rule, which leave room for a margin.
const WIDTH: usize = 96;

/// An expression of more bytes is not repeated for each instance.
const LONG: usize = 60;

/// What the findings of one rule have in common.
pub(super) struct RuleText<'a> {
    pub(super) rule: Option<String>,
    /// The long parts that have no clear abbreviation, each after the name that stands for it.
    pub(super) parts: Vec<String>,
    /// What the evidence shows for the source of each part.
    names: HashMap<&'a str, String>,
}

impl<'a> RuleText<'a> {
    /// `findings` are those that will be shown.
    pub(super) fn of(schema: &Schema, findings: &[&'a Finding]) -> Self {
        let source = findings.iter().find_map(|finding| finding.source());
        // The source of a UNIQUE rule or of a subtype constraint is not an expression.
        let tidy = |source: &str| {
            let lines = || source.lines().map(str::trim).collect::<Vec<_>>().join("\n");
            schema
                .display_expression(source, Some(WIDTH))
                .unwrap_or_else(lines)
        };
        let mut text = Self {
            rule: source.map(tidy),
            parts: Vec::new(),
            names: HashMap::new(),
        };
        let rule = source.and_then(|source| schema.display_expression(source, None));
        for evidence in findings.iter().flat_map(|finding| finding.evidence()) {
            text.names.entry(evidence.source()).or_insert_with(|| {
                let part = schema.display_expression(evidence.source(), None);
                let part = part.unwrap_or_else(|| evidence.expression().to_owned());
                if part.len() <= LONG {
                    return enclosed(part);
                }
                if let Some(short) = rule.as_ref().and_then(|rule| abbreviation(&part, rule)) {
                    return enclosed(short);
                }
                if findings.len() == 1 && part.len() <= WIDTH {
                    return enclosed(part);
                }
                let name = format!("part {}", text.parts.len() + 1);
                text.parts
                    .push(format!("{name} is {}", tidy(evidence.source())));
                name
            });
        }
        text
    }

    /// `QUERY(item <* ...) = [#12 wheel]`.
    pub(super) fn evidence(&self, evidence: &Evidence) -> String {
        let name = self
            .names
            .get(evidence.source())
            .map_or(evidence.expression(), String::as_str);
        format!("{name} = {}", evidence.value_with_entities())
    }
}

/// Each token of an expression with its end, and the closing brackets that are due after it.
fn nesting(expression: &str) -> impl Iterator<Item = (&str, usize, String)> {
    let mut closers = String::new();
    token_ranges(expression).map(move |range| {
        let token = &expression[range.clone()];
        match token {
            "(" => closers.insert(0, ')'),
            "[" => closers.insert(0, ']'),
            "{" => closers.insert(0, '}'),
            ")" | "]" | "}" if !closers.is_empty() => _ = closers.remove(0),
            _ => {}
        }
        (token, range.end, closers.clone())
    })
}

/// A comparison needs parentheses before the `=` of its value.
fn enclosed(part: String) -> String {
    let compares = |token: &str| {
        token.contains(['=', '<', '>']) && !token.starts_with('\'')
            || ["IN", "LIKE"].contains(&token)
    };
    let is_comparison =
        nesting(&part).any(|(token, _, closers)| closers.is_empty() && compares(token));
    if is_comparison {
        format!("({part})")
    } else {
        part
    }
}

/// The part with `...` for the end of what is in brackets, if that is short and can mean only one
/// part of the rule.
fn abbreviation(part: &str, rule: &str) -> Option<String> {
    let tokens: Vec<_> = nesting(part).collect();
    let mut starts = tokens
        .iter()
        .enumerate()
        .take_while(|(_, (_, end, _))| *end < LONG);
    starts.find_map(|(index, (token, end, closers))| {
        let head = &part[..*end];
        let gap = match *token {
            // The variable tells one query from another.
            "(" if head.ends_with("QUERY(") => return None,
            "(" | "[" => "",
            "<*" | "|" | "," => " ",
            _ => return None,
        };
        let (_, close, _) = tokens[index..]
            .iter()
            .find(|(_, _, closers)| closers.is_empty())?;
        let (whole, tail) = part.split_at(*close);
        let mut places = rule.match_indices(head).peekable();
        let is_clear =
            places.peek().is_some() && places.all(|(at, _)| rule[at..].starts_with(whole));
        Some(format!("{head}{gap}...{closers}{tail}"))
            .filter(|short| is_clear && short.len() <= LONG)
    })
}
