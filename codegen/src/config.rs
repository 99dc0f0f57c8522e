//! The builder that build scripts and tools share.

use std::env;
use std::path::{Path, PathBuf};

use express_parser::Source;

use crate::options::Options;
use crate::package::Runtime;
use crate::{Error, Language, Output, build_script, generate};

/// What to generate, and where.
///
/// Options name declarations by their EXPRESS names, ignoring case. A name that no generated schema
/// has is an error.
///
/// ```no_run
/// sdai_codegen::Config::new()
///     .only(["IfcWall", "IfcDoor"])
///     .rename("IfcRoot.GlobalId", "guid")
///     .compile(&["schemas/ifc4.exp"])?;
/// # Ok::<(), sdai_codegen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Config {
    out_dir: Option<PathBuf>,
    options: Options,
}

impl Config {
    /// The default options: a module for each schema, with all its declarations, in `OUT_DIR`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the language to generate. The default is Rust. With another language, an option
    /// that only shapes Rust code, such as [`derive`](Self::derive), is an error.
    ///
    /// ```no_run
    /// use sdai_codegen::{Config, Language};
    /// Config::new().language(Language::Java).generate(&["workshop.exp"])?.write("generated")?;
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn language(&mut self, language: Language) -> &mut Self {
        self.options.language = language;
        self
    }

    /// Makes [`compile`](Self::compile) write to this folder, for code that is checked in. Each
    /// file is then an ordinary module: `mod workshop;`.
    ///
    /// ```no_run
    /// sdai_codegen::Config::new().out_dir("src/generated").compile(&["workshop.exp"])?;
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn out_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Generates only these entities or types and what they need: supertypes, the types of
    /// attributes and the members of selects. The whole schema is still embedded, so a model
    /// reads, validates and writes whole files.
    ///
    /// ```
    /// let text = "SCHEMA s; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; END_SCHEMA;";
    /// let code = sdai_codegen::Config::new().only(["a"]).generate_inline(text)?;
    /// assert!(code.contains("pub struct A ") && !code.contains("pub struct B "));
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn only(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        let names = names.into_iter().map(|name| name.as_ref().to_owned());
        self.options.only.extend(names);
        self
    }

    /// As [`only`](Self::only), and also generates all the subtypes of these entities, so that you
    /// can downcast to them. A select brings the subtypes of the entities that it can hold.
    ///
    /// ```
    /// let text = "SCHEMA s; ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY; END_SCHEMA;";
    /// let code = sdai_codegen::Config::new().only_with_subtypes(["a"]).generate_inline(text)?;
    /// assert!(code.contains("pub struct B "));
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn only_with_subtypes(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> &mut Self {
        for name in names {
            self.options.with_subtypes.push(name.as_ref().to_owned());
            self.only([name]);
        }
        self
    }

    /// Gives the generated types more constructors, constants and standard traits. Use it in a new
    /// project. It is off by default, because the additions would clash with any that you have
    /// written yourself, and they take time to build.
    ///
    /// | type | gains |
    /// |---|---|
    /// | an entity's struct | `new`, which takes the handles of subtypes too; the constants of inherited attributes; `Eq` and `Hash` if it can hold no real |
    /// | an entity's view | `PartialEq`, `Eq` and `Hash` by instance, and `Display` |
    /// | an enumeration | `PartialOrd` and `Ord`, in the order of its items |
    /// | a select | `Eq` and `Hash` if it can hold no real; `PartialOrd` and `Ord` if it holds only entities |
    /// | a select's view | `Display` |
    ///
    /// ```
    /// let text = "SCHEMA s; ENTITY point; x, y : REAL; END_ENTITY; END_SCHEMA;";
    /// let code = sdai_codegen::Config::new().full_types(true).generate_inline(text)?;
    /// assert!(code.contains("pub fn new(x: f64, y: f64)"));
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn full_types(&mut self, is_on: bool) -> &mut Self {
        self.options.full_types = is_on;
        self
    }

    /// Generates modules for these schemas only, and not for the others that they interface.
    ///
    /// ```no_run
    /// sdai_codegen::Config::new().schemas(["config_control_design"]).compile(&["ap203/"])?;
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn schemas(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        let names = names.into_iter().map(|name| name.as_ref().to_owned());
        self.options.schemas.extend(names);
        self
    }

    /// Generates one module that works with a model of any of these schemas, such as the releases
    /// of IFC. Include it with `include_schema!` and the name `module`, which must be an EXPRESS
    /// name in lower case. If several files declare a schema, the module is for all those editions.
    ///
    /// Declarations are paired by name. Types that differ get their nearest common type, and an
    /// attribute that only some schemas have is an `Option`. The module has no `schema()`: load a
    /// model's schema in any other way. With this option, a schema gets a module of its own only if
    /// [`schemas`](Self::schemas) names it.
    ///
    /// ```
    /// let text = "SCHEMA v1; ENTITY wall; height : INTEGER; END_ENTITY; END_SCHEMA;
    ///             SCHEMA v2; ENTITY wall; height : REAL; name : STRING; END_ENTITY; END_SCHEMA;";
    /// let code = sdai_codegen::Config::new().common("walls", ["v1", "v2"]).generate_inline(text)?;
    /// assert!(code.contains("pub height: rt::Number") && code.contains("pub name: Option<String>"));
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn common(
        &mut self,
        module: impl Into<String>,
        schemas: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> &mut Self {
        let schemas = schemas.into_iter().map(|name| name.as_ref().to_owned());
        self.options.common.push((module.into(), schemas.collect()));
        self
    }

    /// Chooses the Rust name of an entity or a type (`"part"`), of an attribute
    /// (`"part.mass"`, by the entity that declares it) or of an enumeration's item
    /// (`"material.steel"`).
    ///
    /// ```
    /// let text = "SCHEMA s; ENTITY box; ref : REAL; END_ENTITY; END_SCHEMA;";
    /// let mut config = sdai_codegen::Config::new();
    /// let code = config.rename("box", "Crate").rename("box.ref", "size").generate_inline(text)?;
    /// assert!(code.contains("pub struct CrateRef") && code.contains("pub fn size"));
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn rename(&mut self, express: impl AsRef<str>, rust: impl Into<String>) -> &mut Self {
        let express = express.as_ref().to_ascii_lowercase();
        self.options.renames.insert(express, rust.into());
        self
    }

    /// Adds a derive to the struct of an entity, or to the enum of an enumeration or a select. The
    /// name `"*"` stands for all of those. A trait that the type has anyway is skipped.
    ///
    /// ```
    /// let text = "SCHEMA s; ENTITY point; x, y : REAL; END_ENTITY; END_SCHEMA;";
    /// let code = sdai_codegen::Config::new().derive("point", "Default").generate_inline(text)?;
    /// assert!(code.contains("#[derive(Clone, Default)]"));
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn derive(&mut self, name: impl Into<String>, path: impl Into<String>) -> &mut Self {
        self.options.derives.push((name.into(), path.into()));
        self
    }

    /// Implements `serde::Serialize` for the views of entities and selects, in the JSON shape of the
    /// `sdai` command. The runtime then needs its feature `serde`.
    ///
    /// For the structs and enums, use [`derive`](Self::derive) with `"serde::Serialize"`.
    ///
    /// ```
    /// let text = "SCHEMA s; ENTITY point; x, y : REAL; END_ENTITY; END_SCHEMA;";
    /// let code = sdai_codegen::Config::new().serialize_views(true).generate_inline(text)?;
    /// assert!(code.contains("serialize!(PointRef)"));
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn serialize_views(&mut self, is_enabled: bool) -> &mut Self {
        self.options.serializes_views = is_enabled;
        self
    }

    /// Adds Rust attributes to the same types as [`derive`](Self::derive) does.
    ///
    /// ```
    /// let text = "SCHEMA s; TYPE side = ENUMERATION OF (port, starboard); END_TYPE; END_SCHEMA;";
    /// let code = sdai_codegen::Config::new().attribute("side", "#[repr(u8)]").generate_inline(text)?;
    /// assert!(code.contains("#[repr(u8)]"));
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn attribute(&mut self, name: impl Into<String>, code: impl Into<String>) -> &mut Self {
        self.options.attributes.push((name.into(), code.into()));
        self
    }

    /// Makes the modules include the EXPRESS files themselves, which must then be UTF-8, instead of
    /// copies. `folder` is the path from the modules to those files. Generate again after any
    /// change to the files: a module refuses any text but the one it was generated from.
    ///
    /// ```no_run
    /// sdai_codegen::Config::new().out_dir("src").link_sources("..").compile(&["workshop.exp"])?;
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn link_sources(&mut self, folder: impl Into<String>) -> &mut Self {
        self.options.linked_sources = Some(folder.into());
        self
    }

    /// Generates a whole crate of this name: a manifest, a module for each schema, and unit tests
    /// that create, write and read back its entities.
    ///
    /// ```no_run
    /// sdai_codegen::Config::new().package("ifc4").generate(&["ifc4.exp"])?.write("ifc4")?;
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn package(&mut self, name: impl Into<String>) -> &mut Self {
        self.options.package = Some(name.into());
        self
    }

    /// Makes a generated [crate](Self::package) depend on the `sdai-runtime` in this folder.
    ///
    /// Without this option or [`runtime_git`](Self::runtime_git), a generator that was built in a
    /// checkout of the toolkit, or among its unpacked packages, uses the runtime there, as long as
    /// it exists. A generator that Cargo downloaded uses the runtime's published version.
    ///
    /// ```no_run
    /// let mut config = sdai_codegen::Config::new();
    /// config.package("ifc4").runtime_path("vendor/sdai-runtime");
    /// config.generate(&["ifc4.exp"])?.write("ifc4")?;
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn runtime_path(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.options.runtime = Runtime::Path(folder.into());
        self
    }

    /// Makes a generated [crate](Self::package) depend on the `sdai-runtime` in a git repository.
    /// The address may end in `?branch=NAME`, `?tag=NAME` or `?rev=COMMIT`.
    ///
    /// ```no_run
    /// let mut config = sdai_codegen::Config::new();
    /// config.package("ifc4").runtime_git("file:///srv/git/sdai?branch=main");
    /// config.generate(&["ifc4.exp"])?.write("ifc4")?;
    /// # Ok::<(), sdai_codegen::Error>(())
    /// ```
    pub fn runtime_git(&mut self, address: impl Into<String>) -> &mut Self {
        self.options.runtime = Runtime::Git(address.into());
        self
    }

    /// For a build script: generates from EXPRESS files, or folders of `.exp` files, and writes
    /// the result. Cargo is told to run the script again only when one of `paths` changes.
    ///
    /// The first few warnings about the schemas become Cargo's warnings. A module that the script
    /// generated in its last run, and no longer does, is removed.
    pub fn compile(&self, paths: &[impl AsRef<Path>]) -> Result<(), Error> {
        for path in paths {
            println!("cargo:rerun-if-changed={}", path.as_ref().display());
        }
        let from_cargo = || env::var_os("OUT_DIR").map(PathBuf::from);
        let folder = self.out_dir.clone().or_else(from_cargo).ok_or_else(|| {
            Error::Options("OUT_DIR is not set: outside a build script, give `out_dir`".into())
        })?;
        let output = self.generate(paths)?;
        build_script::warn(output.warnings());
        output.write(&folder)?;
        // One file must have one spelling, or it could be taken for a stale file.
        let folder = folder.canonicalize().map_err(Error::io(&folder))?;
        build_script::remove_stale(output.files().map(|(name, _)| folder.join(name)).collect())
    }

    /// Generates from EXPRESS files, or folders of `.exp` files, and writes nothing yet.
    pub fn generate(&self, paths: &[impl AsRef<Path>]) -> Result<Output, Error> {
        generate::files(Source::read_all(paths)?, &self.options)
    }

    /// The contents of one module that needs no other file, for a macro to expand to. If `express`
    /// has several schemas, the module is for the first that [`schemas`](Self::schemas) names, or
    /// else the last [`common`](Self::common) module, or else for the last schema.
    pub fn generate_inline(&self, express: &str) -> Result<String, Error> {
        generate::inline(Source::new("inline.exp", express.to_owned()), &self.options)
    }
}
