package sdai4j.lang;

/**
 * What generated code and {@code sdai4j.extensions} need of this package. Programs have no use for
 * it.
 */
public final class Bridge {
    private Bridge() {}

    /** The number of an enumeration's item, counted from 1, or else 0. */
    public static int itemNumber(String[] items, String name) {
        for (int at = 0; at < items.length; at++) {
            if (items[at].equalsIgnoreCase(name)) {
                return at + 1;
            }
        }
        return 0;
    }

    /** The name of an enumeration's item, or {@code unset} for 0. */
    public static String itemName(String[] items, int number) {
        return number == 0 ? "unset" : items[number - 1];
    }

    /** For {@code sdai4j.extensions} only. It may change. */
    public static Object[] validate(SdaiModel model, boolean asWritten) throws SdaiException {
        return (Object[])given(model).perform("validate", asWritten);
    }

    /** For {@code sdai4j.extensions} only. It may change. */
    public static Object[] diagnostics(SdaiModel model) throws SdaiException {
        return (Object[])given(model).perform("diagnostics");
    }

    /** For {@code sdai4j.extensions} only. It may change. */
    public static String standsInFor(SdaiModel model) throws SdaiException {
        return (String)given(model).perform("stands_in_for");
    }

    private static SdaiModel given(SdaiModel model) throws SdaiException {
        if (model == null) {
            throw SdaiException.of(SdaiException.MO_NEXS, "the model is null");
        }
        return model;
    }
}
