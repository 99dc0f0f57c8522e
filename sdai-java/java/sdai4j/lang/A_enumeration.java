package sdai4j.lang;

/** An aggregate of LOGICAL, or of the items of an enumeration (7.6.8). */
public final class A_enumeration extends IntAggregate {
    /** A non-persistent list. */
    public A_enumeration() {}
}
