package sdai4j.lang;

/** An aggregate of {@link A_binary} (7.6.13). */
public final class Aa_binary extends NestedAggregate<A_binary> {
    /** A non-persistent list. */
    public Aa_binary() {}

    @Override
    protected A_binary newMember() {
        return new A_binary();
    }
}
