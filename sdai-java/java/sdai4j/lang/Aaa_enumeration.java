package sdai4j.lang;

/** An aggregate of {@link Aa_enumeration}. */
public final class Aaa_enumeration extends NestedAggregate<Aa_enumeration> {
    /** A non-persistent list. */
    public Aaa_enumeration() {}

    @Override
    protected Aa_enumeration newMember() {
        return new Aa_enumeration();
    }
}
