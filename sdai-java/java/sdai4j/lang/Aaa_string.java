package sdai4j.lang;

/** An aggregate of {@link Aa_string}. */
public final class Aaa_string extends NestedAggregate<Aa_string> {
    /** A non-persistent list. */
    public Aaa_string() {}

    @Override
    protected Aa_string newMember() {
        return new Aa_string();
    }
}
