package sdai4j.lang;

/** An aggregate of STRING (7.6.2). */
public final class A_string extends ObjectAggregate<String> {
    /** A non-persistent list. */
    public A_string() { super(String.class); }
}
