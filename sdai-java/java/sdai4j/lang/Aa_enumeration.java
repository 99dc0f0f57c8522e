package sdai4j.lang;

/** An aggregate of {@link A_enumeration} (7.6.9). */
public final class Aa_enumeration extends NestedAggregate<A_enumeration> {
    /** A non-persistent list. */
    public Aa_enumeration() {}

    @Override
    protected A_enumeration newMember() {
        return new A_enumeration();
    }
}
