//! Published schemas and files.
