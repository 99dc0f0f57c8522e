package sdai4j.lang;

/** An aggregate of {@link A_boolean} (7.6.11). */
public final class Aa_boolean extends NestedAggregate<A_boolean> {
    /** A non-persistent list. */
    public Aa_boolean() {}

    @Override
    protected A_boolean newMember() {
        return new A_boolean();
    }
}
