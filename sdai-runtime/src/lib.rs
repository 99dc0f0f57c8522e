//! Models, Part 21 files and validation for STEP and IFC data (ISO 10303).
