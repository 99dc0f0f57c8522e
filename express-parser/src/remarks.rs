//! Which remarks belong to which declaration.

#[derive(Debug)]
pub(crate) struct Remarks;

impl Remarks {
    pub(crate) fn about(&self, _: crate::Span, _: &[&str]) -> Vec<&str> {
        Vec::new()
    }
}
