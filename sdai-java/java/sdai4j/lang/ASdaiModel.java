package sdai4j.lang;

import java.util.Arrays;

/**
 * An aggregate of models (6.9). As a domain, it has the models in which to look for the users of
 * an instance (4.6).
 */
public final class ASdaiModel extends ObjectAggregate<SdaiModel> {
    /** A non-persistent list. */
    public ASdaiModel() { super(SdaiModel.class); }

    /** The models for a request. A dictionary that is not loaded has no users of anything. */
    static Object[] domain(ASdaiModel domain) throws SdaiException {
        return domain == null ? null
                              : Arrays.stream(valuesOf(domain))
                                    .filter(model -> !((SdaiModel)model).isWaiting())
                                    .toArray();
    }
}
