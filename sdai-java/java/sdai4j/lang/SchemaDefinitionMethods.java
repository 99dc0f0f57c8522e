package sdai4j.lang;

import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.ESchema_definition;

/** What an {@link ESchema_definition} has beside the accessors of its attributes. */
public interface SchemaDefinitionMethods extends EEntity {
    /** An entity of the schema, by its name in any case. This is an extension. */
    default EEntity_definition getEntityDefinition(String name) throws SdaiException {
        return LoadedSchema.of((ESchema_definition)this).entity(name);
    }
}
