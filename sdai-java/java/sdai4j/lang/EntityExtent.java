package sdai4j.lang;

import sdai4j.dictionary.EEntity_definition;

/** The instances of one entity and its subtypes in a model (6.10). */
public final class EntityExtent {
    private final SdaiModel model;
    private final EEntity_definition definition;

    EntityExtent(SdaiModel model, EEntity_definition definition) {
        this.model = model;
        this.definition = definition;
    }

    /** The entity. */
    public EEntity_definition getDefinition() throws SdaiException { return definition; }

    /** The name of the entity, in lower case. */
    public String getDefinitionString() throws SdaiException { return definition.getName(null); }

    /** The instances. You can cast the result to the entity's aggregate class. */
    public AEntity getInstances() throws SdaiException { return model.getInstances(definition); }

    /** The model. */
    public SdaiModel getOwnedBy() throws SdaiException { return model; }
}
