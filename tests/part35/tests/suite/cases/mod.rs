//! The test cases. Each file says which clauses it has.

mod arrays;
mod attributes;
mod definitions;
mod implementation;
mod instances;
mod iterators;
mod lists;
mod models;
mod nested;
mod repositories;
mod sessions;
mod sets_and_bags;
mod validation;
mod wrong_kinds;
