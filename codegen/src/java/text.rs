//! Text from a schema in Java source. It stays text, and the source is ASCII whatever it holds.

use std::fmt::Write;

/// A constant of a class file has at most 65,535 bytes, in an encoding that can double UTF-8.
const LITERAL_BYTES: usize = 30_000;

/// The arguments for `String.join` that give this text. Each is a sum of one literal for each line.
pub(super) fn literals(text: &str) -> String {
    const BREAK: &str = "\n                ";
    let (mut source, mut bytes) = (String::from("\""), 0);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' | '\\' => source.extend(['\\', character]),
            '\n' => source += "\\n",
            ' '..='~' => source.push(character),
            // The compiler would read the `\u` form of a line break as a line break.
            '\0'..='\x7f' => write!(source, "\\{:03o}", u32::from(character)).unwrap(),
            _ => (character.encode_utf16(&mut [0; 2]).iter())
                .for_each(|unit| write!(source, "\\u{unit:04x}").unwrap()),
        }
        bytes += character.len_utf8();
        if bytes >= LITERAL_BYTES {
            source.extend(["\",", BREAK, "\""]);
            bytes = 0;
        } else if character == '\n' && characters.peek().is_some() {
            source.extend(["\"", BREAK, "+ \""]);
        }
    }
    source + "\""
}

/// A doc comment. `summary` is the generator's own, and the rest comes from the schema.
pub(super) fn javadoc(indent: &str, summary: &str, remarks: &[&str], declaration: &str) -> String {
    let remarks = remarks.iter().map(|remark| remark.trim());
    let mut paragraphs: Vec<_> = (remarks.filter(|remark| !remark.is_empty()))
        .map(|remark| format!("<p>{}", escaped(remark)))
        .collect();
    if !declaration.is_empty() {
        paragraphs.push(format!("<pre>\n{}\n</pre>", escaped(declaration)));
    }
    if paragraphs.is_empty() {
        return format!("{indent}/** {summary} */\n");
    }
    let text = format!("{summary}\n\n{}", paragraphs.join("\n\n"));
    let lines = text.lines().map(|line| format!("{indent} * {line}"));
    let lines: String = lines.map(|line| format!("{}\n", line.trim_end())).collect();
    format!("{indent}/**\n{lines}{indent} */\n")
}

/// Text that is no HTML, no tag, no `\u` escape and no end of a comment.
fn escaped(text: &str) -> String {
    let mut html = String::new();
    for character in text.chars() {
        let code = u32::from(character);
        match character {
            '\r' => {}
            '\t' => html += "    ",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '&' => html += "&amp;",
            '/' if html.ends_with('*') => html += "&#47;",
            '@' | '\\' => write!(html, "&#{code};").unwrap(),
            '\n' | ' '..='~' => html.push(character),
            _ if character.is_control() || code & 0xfffe == 0xfffe => html += "&#65533;",
            _ => write!(html, "&#{code};").unwrap(),
        }
    }
    html
}
