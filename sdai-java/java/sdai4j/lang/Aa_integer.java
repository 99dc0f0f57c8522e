package sdai4j.lang;

/** An aggregate of {@link A_integer} (7.6.7). */
public final class Aa_integer extends NestedAggregate<A_integer> {
    /** A non-persistent list. */
    public Aa_integer() {}

    @Override
    protected A_integer newMember() {
        return new A_integer();
    }
}
