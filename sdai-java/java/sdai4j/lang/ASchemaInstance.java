package sdai4j.lang;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;

/** An aggregate of schema instances (6.7). */
public final class ASchemaInstance extends ObjectAggregate<SchemaInstance> {
    /** A non-persistent list. */
    public ASchemaInstance() { super(SchemaInstance.class); }

    /** The models of all the members, each once, as a non-persistent list (6.7.1). */
    public ASdaiModel getAssociatedModels() throws SdaiException {
        Set<Object> models = new LinkedHashSet<>();
        for (Object member : valuesOf(this)) {
            models.addAll(Arrays.asList(valuesOf(((SchemaInstance)member).getAssociatedModels())));
        }
        return bind(new ASdaiModel(), new ListedMembers(models.toArray(), true));
    }
}
