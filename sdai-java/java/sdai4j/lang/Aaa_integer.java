package sdai4j.lang;

/** An aggregate of {@link Aa_integer}. */
public final class Aaa_integer extends NestedAggregate<Aa_integer> {
    /** A non-persistent list. */
    public Aaa_integer() {}

    @Override
    protected Aa_integer newMember() {
        return new Aa_integer();
    }
}
