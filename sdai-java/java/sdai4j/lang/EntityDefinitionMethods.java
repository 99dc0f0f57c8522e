package sdai4j.lang;

import java.util.ArrayList;
import java.util.List;
import sdai4j.dictionary.AExplicit_attribute;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.EExplicit_attribute;

/** What an {@link EEntity_definition} has beside the accessors of its attributes (10.1). */
public interface EntityDefinitionMethods extends EEntity {
    /** Whether this is the given entity or a subtype of it (10.1.1). */
    default boolean isSubtypeOf(EEntity_definition other) throws SdaiException {
        return (Boolean)Native.perform("is_subtype", null, this, other);
    }

    /** Whether an instance of this entity can stand for one of the given entity (10.1.2). */
    default boolean isDomainEquivalentWith(EEntity_definition other) throws SdaiException {
        return (Boolean)Native.perform("is_equivalent", null, this, other);
    }

    /**
     * The explicit attributes that the entity declares, in their order, without redeclarations
     * (annex E).
     */
    default AExplicit_attribute getExplicit_attributes(EEntity_definition type)
        throws SdaiException {
        List<Object> explicit = new ArrayList<>();
        for (Object attribute :
             CAggregate.valuesOf(((EEntity_definition)this).getAttributes(null, null))) {
            if (attribute instanceof EExplicit_attribute stored && !stored.testRedeclaring(null)) {
                explicit.add(stored);
            }
        }
        return CAggregate.bind(new AExplicit_attribute(), ListedMembers.fixed(explicit.toArray()));
    }
}
