package sdai4j.extensions;

/** A correction of a published rule that has changed a result. */
public final class Erratum {
    private final Object[] fields;

    Erratum(Object fields) { this.fields = (Object[])fields; }

    /** The name of the rule. */
    public String rule() { return (String)fields[0]; }

    /** Why the published text cannot be right. */
    public String reason() { return (String)fields[1]; }

    /** The rule and the reason. */
    @Override
    public String toString() {
        return rule() + ": " + reason();
    }
}
