package sdai4j.lang;

/** The values of LOGICAL, which Java has as an {@code int} (6.12). */
public final class ELogical {
    /** FALSE. */
    public static final int FALSE = 1;
    /** TRUE. */
    public static final int TRUE = 2;
    /** UNKNOWN. */
    public static final int UNKNOWN = 3;
    /** The names of the values, in their order. */
    public static final String[] values = {"FALSE", "TRUE", "UNKNOWN"};

    private ELogical() {}

    /** The value with this name, in any case, or else 0. */
    public static int toInt(String name) { return Bridge.itemNumber(values, name); }

    /** The name of a value, or {@code unset} for 0. */
    public static String toString(int value) { return Bridge.itemName(values, value); }
}
