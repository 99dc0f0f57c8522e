package sdai4j.extensions;

import java.util.Arrays;
import java.util.List;
import sdai4j.lang.EEntity;

/** A constraint that is violated, or that could not be evaluated. */
public final class Finding {
    private final Object[] fields;

    Finding(Object fields) { this.fields = (Object[])fields; }

    /** The kind of constraint, such as {@code where} or {@code required}. */
    public String kind() { return (String)fields[0]; }

    /**
     * The name of a WHERE, UNIQUE or global rule, such as {@code wheel.even_spokes}, and else
     * null.
     */
    public String rule() { return (String)fields[1]; }

    /** The attribute that holds the value at fault, or null. */
    public String attribute() { return (String)fields[2]; }

    /** What is wrong, or why the constraint was not evaluated. */
    public String message() { return (String)fields[3]; }

    /** The line of the first instance in its file, or 0. */
    public long line() { return (Long)fields[4]; }

    /** The instance at fault, those that clash, or those that a global rule picked out. */
    public List<EEntity> instances() {
        return Arrays.stream((Object[])fields[6]).map(EEntity.class ::cast).toList();
    }

    /** The whole finding, with the text of its rule and the values that made it fail. */
    @Override
    public String toString() {
        return (String)fields[5];
    }
}
