package sdai4j.lang;

/** An aggregate of {@link A_double} (7.6.5). */
public final class Aa_double extends NestedAggregate<A_double> {
    /** A non-persistent list. */
    public Aa_double() {}

    @Override
    protected A_double newMember() {
        return new A_double();
    }
}
