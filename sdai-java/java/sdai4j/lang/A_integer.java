package sdai4j.lang;

/** An aggregate of INTEGER (7.6.6). */
public final class A_integer extends IntAggregate {
    /** A non-persistent list. */
    public A_integer() {}
}
