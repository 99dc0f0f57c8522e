//! `peer-espr SCHEMA OUT` writes espr's Rust code for an EXPRESS schema.

use std::error::Error;
use std::{env, fs};

use espr::ast::SyntaxTree;
use espr::codegen::rust::CratePrefix;
use espr::ir::IR;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args_os().skip(1);
    let source = fs::read_to_string(arguments.next().ok_or("expected a schema")?)?;
    let out = arguments.next().ok_or("expected an output file")?;
    let tree = SyntaxTree::parse(&source).map_err(|_| "espr reports a syntax error")?;
    let ir = IR::from_syntax_tree(&tree)?;
    fs::write(out, ir.to_token_stream(CratePrefix::External).to_string())?;
    let entities: usize = ir.schemas.iter().map(|schema| schema.entities.len()).sum();
    println!(r#"{{"entities": {entities}}}"#);
    Ok(())
}
