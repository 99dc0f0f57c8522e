package sdai4j.lang;

/** An aggregate of {@link Aa_double}. */
public final class Aaa_double extends NestedAggregate<Aa_double> {
    /** A non-persistent list. */
    public Aaa_double() {}

    @Override
    protected Aa_double newMember() {
        return new Aa_double();
    }
}
