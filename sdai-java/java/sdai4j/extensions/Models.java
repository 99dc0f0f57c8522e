package sdai4j.extensions;

import java.util.Arrays;
import java.util.List;
import sdai4j.lang.Bridge;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiModel;

/** What the {@code sdai} command can tell of a whole model. */
public final class Models {
    private Models() {}

    /**
     * Checks every constraint of the schema, on all cores. Published rules that have bugs are
     * corrected.
     */
    public static Report validate(SdaiModel model) throws SdaiException {
        return new Report(Bridge.validate(model, false));
    }

    /** The same, with each rule exactly as it was published. */
    public static Report validateAsWritten(SdaiModel model) throws SdaiException {
        return new Report(Bridge.validate(model, true));
    }

    /** The errors and warnings from reading the model's file in this session. */
    public static List<Diagnostic> diagnostics(SdaiModel model) throws SdaiException {
        return Arrays.stream(Bridge.diagnostics(model)).map(Diagnostic::new).toList();
    }

    /**
     * The schema that the model's file names, if another schema or edition was used in its place,
     * and else null.
     */
    public static String standsInFor(SdaiModel model) throws SdaiException {
        return Bridge.standsInFor(model);
    }
}
