//! The built command, from outside.

#[cfg(all(unix, feature = "postgres"))]
mod connecting;
mod data;
mod documented;
mod express;
#[cfg(feature = "fetch")]
mod fetch;
mod flatten;
mod jobs;
mod mirror;
#[cfg(feature = "sqlite")]
mod repo;
mod rule_text;
mod sandbox;
mod schemas;
mod tools;
mod user_rules;
mod validate;
