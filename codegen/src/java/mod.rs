//! From a plan to a Java package: the early binding of ISO/TS 10303-27, clause 8.
//!
//! Each accessor is one call of `sdai4j.lang.Accessor`, with the numbers of its declarations. An
//! entity's accessors are default methods of its interface, so its class is nearly empty, and the
//! library can define a class for a complex entity at run time.

mod aggregate;
mod entity;
mod text;
mod types;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use express_parser::{DefinedType, NamedType, TypeId, Underlying};

use self::text::{javadoc, literals};
use crate::Error;
use crate::generate::file_name;
use crate::output::MARK;
use crate::plan::Plan;

/// The one schema whose package and class the standard names (8.2, 8.3).
const DICTIONARY: &str = "sdai_dictionary_schema";

const THROWS: &str = "throws SdaiException";

/// The text of each class or interface, by its name.
type Classes = Vec<(String, String)>;

struct Package<'a> {
    plan: &'a Plan<'a>,
    /// The name of the schema class.
    schema_class: String,
    /// The aggregate classes that the code so far needs: what they hold, and how deep.
    aggregates: RefCell<BTreeSet<(NamedType, usize)>>,
    /// The selects whose table of cases it needs.
    selects: RefCell<BTreeSet<TypeId>>,
}

pub(crate) fn files(plans: &[Plan]) -> Result<Vec<(PathBuf, String)>, Error> {
    let mut files = BTreeMap::new();
    for plan in plans {
        let name = plan.schema.name();
        let (last, schema_class) = match name.eq_ignore_ascii_case(DICTIONARY) {
            true => ("dictionary".into(), "SDictionary".into()),
            false => (prefixed("S", name), prefixed("S", name)),
        };
        let package = Package {
            plan,
            schema_class,
            aggregates: RefCell::default(),
            selects: RefCell::default(),
        };
        let head = format!(
            "// {MARK} from the EXPRESS schema {name}. Do not edit.\n\npackage sdai4j.{last};\n\n"
        );
        for (class, body) in package.classes()? {
            let path = Path::new("sdai4j")
                .join(&last)
                .join(format!("{class}.java"));
            let text = format!("{head}import sdai4j.lang.*;\n\n{body}");
            if files.insert(path, text).is_some() {
                return Err(Error::Options(format!(
                    "{name} has two declarations whose Java name is {class}: rename one with USE FROM and AS"
                )));
            }
        }
    }
    Ok(files.into_iter().collect())
}

/// The naming rule of 8.1.
fn prefixed(prefix: &str, express: &str) -> String {
    let (first, rest) = express.split_at(1);
    let (first, rest) = (first.to_ascii_uppercase(), rest.to_ascii_lowercase());
    format!("{prefix}{first}{rest}")
}

/// A class or an interface. `members` are indented, and each begins with an empty line.
fn class(docs: &str, head: &str, members: &str) -> String {
    match members.strip_prefix('\n') {
        Some(members) => format!("{docs}{head} {{\n\n{members}}}\n"),
        None => format!("{docs}{head} {{}}\n"),
    }
}

/// A method of one statement, which returns its value unless `head` says `void`.
fn method(docs: &str, head: &str, parameters: &[String], expression: &str) -> String {
    let statement = if head.contains(" void ") {
        ""
    } else {
        "return "
    };
    let parameters = parameters.join(", ");
    format!(
        "\n{docs}    {head}({parameters}) {THROWS} {{\n        {statement}{expression};\n    }}\n"
    )
}

impl Package<'_> {
    fn name(&self, prefix: &str, declaration: NamedType) -> String {
        prefixed(prefix, self.plan.schema.name_of(declaration))
    }

    fn classes(&self) -> Result<Classes, Error> {
        let schema = self.plan.schema;
        let mut classes = self.schema_classes();
        for &declaration in &self.plan.declarations {
            match declaration {
                NamedType::Entity(id) => classes.extend(self.entity(schema.entity(id))?),
                NamedType::Defined(id) => classes.extend(self.defined(schema.defined_type(id))),
            }
        }
        // The cases of a select can need further aggregate classes.
        let mut done = BTreeSet::new();
        loop {
            let open = &*self.aggregates.borrow() - &done;
            if open.is_empty() {
                break;
            }
            for (member, depth) in open {
                classes.push(self.aggregate(member, depth)?);
                done.insert((member, depth));
            }
        }
        for select in self.selects.take() {
            classes.push(self.table_of_cases(select)?);
        }
        Ok(classes)
    }

    /// The schema class, and a class for the EXPRESS text that is loaded only when it is parsed.
    fn schema_classes(&self) -> Classes {
        let (schema, own) = (self.plan.schema, &self.schema_class);
        let (name, digest) = (schema.name(), schema.digest());
        let summary = format!("The schema {{@code {name}}}. Pass this class to create a model.");
        let members = format!(
            "\n    /** For the library. */\n    public static final CompiledSchema SCHEMA = new CompiledSchema(\n        \
             java.lang.invoke.MethodHandles.lookup(), \"{name}\", {digest:#x}L, () -> Text.sources());\n\n    \
             private {own}() {{}}\n"
        );
        let head = format!("public final class {own}");
        let sources = schema.sources().iter().map(|source| {
            let (name, text) = (literals(file_name(source)), literals(source.text()));
            format!(
                "            String.join(\"\", {name}),\n            String.join(\"\", {text}),\n"
            )
        });
        let sources = format!(
            "\n    private Text() {{}}\n\n    static String[] sources() {{\n        return new String[] {{\n{}        }};\n    }}\n",
            sources.collect::<String>()
        );
        let docs = javadoc("", "The name and the text of each EXPRESS file.", &[], "");
        vec![
            (
                own.clone(),
                class(&javadoc("", &summary, &[], ""), &head, &members),
            ),
            ("Text".into(), class(&docs, "final class Text", &sources)),
        ]
    }

    /// A select has no type of its own (8.4), and an enumeration has a class of constants (8.5).
    fn defined(&self, defined: &DefinedType) -> Option<(String, String)> {
        let name = prefixed("E", defined.name());
        let docs = |what| {
            let summary = format!("The {what} {{@code {}}}.", defined.name());
            javadoc("", &summary, &defined.remarks(), defined.text())
        };
        let text = match defined.underlying() {
            Underlying::Select(_) => return None,
            Underlying::Enumeration(enumeration) => {
                let items = enumeration.items().iter().map(|it| it.to_ascii_uppercase());
                let constants = items.clone().zip(1..).map(|(item, number)| {
                    format!("    public static final int {item} = {number};\n")
                });
                let names: Vec<_> = items.map(|item| format!("\"{item}\"")).collect();
                let members = format!(
                    "\n{}\n    private static final String[] items = {{{}}};\n\n    private {name}() {{}}\n\n    \
                     /** The item with this name, in any case, or else 0. */\n    \
                     public static int toInt(String name) {{\n        return Bridge.itemNumber(items, name);\n    }}\n\n    \
                     /** The name of an item, or {{@code unset}} for 0. */\n    \
                     public static String toString(int item) {{\n        return Bridge.itemName(items, item);\n    }}\n",
                    constants.collect::<String>(),
                    names.join(", ")
                );
                let head = format!("public final class {name}");
                class(&docs("enumeration"), &head, &members)
            }
            _ => class(&docs("type"), &format!("public interface {name}"), ""),
        };
        Some((name, text))
    }
}
