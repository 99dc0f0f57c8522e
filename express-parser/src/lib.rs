//! A parser and resolver for EXPRESS (ISO 10303-11).
