package sdai4j.lang;

/** An aggregate of BINARY (7.6.12). */
public final class A_binary extends ObjectAggregate<Binary> {
    /** A non-persistent list. */
    public A_binary() { super(Binary.class); }
}
