package sdai4j.lang;

/** An aggregate of {@link A_string} (7.6.3). */
public final class Aa_string extends NestedAggregate<A_string> {
    /** A non-persistent list. */
    public Aa_string() {}

    @Override
    protected A_string newMember() {
        return new A_string();
    }
}
