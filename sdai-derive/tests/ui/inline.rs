mod tokens {
    sdai_derive::express! {
        SCHEMA library;
        ENTITY author; END_ENTITY;
        ENTITY book;
          written_by : auther;
        END_ENTITY;
        END_SCHEMA;
    }
}

mod literal {
    sdai_derive::express!("SCHEMA library; ENTITY book; title STRING; END_ENTITY; END_SCHEMA;");
}

fn main() {}
