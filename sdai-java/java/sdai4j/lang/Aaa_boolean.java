package sdai4j.lang;

/** An aggregate of {@link Aa_boolean}. */
public final class Aaa_boolean extends NestedAggregate<Aa_boolean> {
    /** A non-persistent list. */
    public Aaa_boolean() {}

    @Override
    protected Aa_boolean newMember() {
        return new Aa_boolean();
    }
}
