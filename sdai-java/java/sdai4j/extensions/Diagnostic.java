package sdai4j.extensions;

/** An error or a warning from reading a file. */
public final class Diagnostic {
    private final Object[] fields;

    Diagnostic(Object fields) { this.fields = (Object[])fields; }

    /** Whether it is an error. If not, it is a warning. */
    public boolean isError() { return (Boolean)fields[0]; }

    /** The name of its kind, which is the same in the JSON of the {@code sdai} command. */
    public String code() { return (String)fields[1]; }

    /** What is wrong. */
    public String message() { return (String)fields[2]; }

    /** The name of the file. */
    public String file() { return (String)fields[3]; }

    /** The line, counted from 1. */
    public long line() { return (Long)fields[4]; }

    /** The column, counted from 1. */
    public long column() { return (Long)fields[5]; }

    /** The message with its severity and its place. */
    @Override
    public String toString() {
        return (String)fields[6];
    }
}
