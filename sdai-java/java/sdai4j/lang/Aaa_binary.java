package sdai4j.lang;

/** An aggregate of {@link Aa_binary}. */
public final class Aaa_binary extends NestedAggregate<Aa_binary> {
    /** A non-persistent list. */
    public Aaa_binary() {}

    @Override
    protected Aa_binary newMember() {
        return new Aa_binary();
    }
}
