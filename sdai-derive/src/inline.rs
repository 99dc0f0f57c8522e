//! `express!`: from tokens back to EXPRESS text, and from its faults back to tokens.

use proc_macro::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use sdai_codegen::Config;

pub(crate) fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let text = Text::of(input);
    let code = Config::new()
        .generate_inline(&text.express)
        .map_err(|error| text.errors(error))?;
    code.parse()
        .map_err(|error| syn::Error::new(Span::call_site().into(), error))
}

#[derive(Default)]
struct Text {
    express: String,
    /// Each token with the offset at which it starts in `express`.
    tokens: Vec<(usize, Span)>,
    is_literal: bool,
    /// Whether the last token is punctuation that the next token follows without a space.
    is_joint: bool,
}

impl Text {
    fn of(input: TokenStream) -> Self {
        let mut text = Self::default();
        match syn::parse::<syn::LitStr>(input.clone()) {
            Ok(literal) => {
                text.push(&literal.value(), literal.span().unwrap());
                text.is_literal = true;
            }
            Err(_) => text.push_all(input),
        }
        text
    }

    fn push_all(&mut self, tokens: TokenStream) {
        for token in tokens {
            let TokenTree::Group(group) = &token else {
                self.push(&token.to_string(), token.span());
                self.is_joint =
                    matches!(token, TokenTree::Punct(sign) if sign.spacing() == Spacing::Joint);
                continue;
            };
            let (open, close) = match group.delimiter() {
                Delimiter::Parenthesis => ("(", ")"),
                Delimiter::Bracket => ("[", "]"),
                Delimiter::Brace => ("{", "}"),
                Delimiter::None => ("", ""),
            };
            self.push(open, group.span_open());
            self.push_all(group.stream());
            self.push(close, group.span_close());
        }
    }

    /// Keeps the layout, because remarks and signs such as `(*` depend on it, and because the
    /// declarations appear in the generated documentation.
    fn push(&mut self, token: &str, span: Span) {
        if let (Some((_, first)), Some((_, last))) = (self.tokens.first(), self.tokens.last()) {
            let end = last.end();
            let blanks = if std::mem::take(&mut self.is_joint) {
                0
            } else if span.line() > end.line() {
                self.express
                    .push_str(&"\n".repeat((span.line() - end.line()).min(2)));
                span.column().saturating_sub(first.column())
            } else if span.line() == end.line() && span.column() >= end.column() {
                span.column() - end.column()
            } else {
                // Another macro has put the tokens together.
                1
            };
            self.express.push_str(&" ".repeat(blanks));
        }
        self.tokens.push((self.express.len(), span));
        self.express.push_str(token);
    }

    fn errors(&self, error: sdai_codegen::Error) -> syn::Error {
        let whole = syn::Error::new(Span::call_site().into(), &error);
        let sdai_codegen::Error::Express(faults) = error else {
            return whole;
        };
        let errors = faults.diagnostics().iter().map(|fault| {
            let after = self
                .tokens
                .partition_point(|(start, _)| *start <= fault.span().range().start);
            let span = self.tokens[..after]
                .last()
                .map_or_else(Span::call_site, |(_, span)| *span);
            let mut message = fault.message().to_owned();
            message.extend(fault.help().map(|help| format!("; {help}")));
            // The compiler cannot point into a literal.
            if self.is_literal {
                message += &format!(
                    " (line {}, column {} of the string)",
                    fault.line(),
                    fault.column()
                );
            }
            syn::Error::new(span.into(), message)
        });
        let combined = errors.reduce(|mut all, next| {
            all.combine(next);
            all
        });
        combined.unwrap_or(whole)
    }
}
