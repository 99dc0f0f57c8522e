package sdai4j.lang;

import sdai4j.dictionary.AAttribute;
import sdai4j.dictionary.ANamed_type;
import sdai4j.dictionary.EAttribute;
import sdai4j.dictionary.EDefined_type;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.EInverse_attribute;
import sdai4j.dictionary.EWhere_rule;

/**
 * An instance of any entity (7.3). Each instance has one object, so {@code ==} tells whether two
 * are the same.
 */
public interface EEntity extends SdaiEventSource {
    /** The value of an attribute (7.3.1). An aggregate has the class that a getter would return. */
    Object get_object(EAttribute attribute) throws SdaiException;

    /**
     * An INTEGER, a LOGICAL or an item of an enumeration (7.3.1). The error is {@code VA_NVLD} if
     * it does not fit.
     */
    int get_int(EAttribute attribute) throws SdaiException;

    /** A REAL or a NUMBER (7.3.1). */
    double get_double(EAttribute attribute) throws SdaiException;

    /** A BOOLEAN (7.3.1). */
    boolean get_boolean(EAttribute attribute) throws SdaiException;

    /**
     * The members of an inverse attribute within some models (7.3.2). A null domain is the
     * instance's own model.
     */
    AEntity get_inverse(EInverse_attribute attribute, ASdaiModel domain) throws SdaiException;

    /**
     * 0 if the attribute is unset, and else which getter reads it: 1 for an object, 2 for an
     * {@code int}, 3 for a {@code double} and 4 for a {@code boolean} (7.3.3). Any select array
     * gets the path of the value.
     */
    int testAttribute(EAttribute attribute, EDefined_type[] select) throws SdaiException;

    /** The model that holds the instance (7.3.4). */
    SdaiModel findEntityInstanceSdaiModel() throws SdaiException;

    /** The entity of the instance (7.3.5). */
    EEntity_definition getInstanceType() throws SdaiException;

    /** Whether the instance is of exactly this entity (7.3.6). */
    boolean isInstanceOf(EEntity_definition type) throws SdaiException;

    /** The same, for an entity class or an entity interface. This is an extension. */
    boolean isInstanceOf(Class<?> type) throws SdaiException;

    /** Whether the instance is of this entity or of a subtype (7.3.7). */
    boolean isKindOf(EEntity_definition type) throws SdaiException;

    /** The same, for an entity class or an entity interface. This is an extension. */
    boolean isKindOf(Class<?> type) throws SdaiException;

    /**
     * Appends the instances that refer to this one, once for each reference (7.3.8). A null domain
     * is the instance's own model.
     */
    void findEntityInstanceUsers(ASdaiModel domain, AEntity result) throws SdaiException;

    /** The same, for the references through one attribute (7.3.9). */
    void findEntityInstanceUsedin(EAttribute role, ASdaiModel domain, AEntity result)
        throws SdaiException;

    /** The width or the precision of an attribute (7.3.10). */
    int getAttributeValueBound(EAttribute attribute) throws SdaiException;

    /** Appends the attributes through which the instance is referred to (7.3.11). */
    void findInstanceRoles(ASdaiModel domain, AAttribute result) throws SdaiException;

    /** Appends the entities and the selects that the instance is a member of (7.3.12). */
    void findInstanceDataTypes(ANamed_type result) throws SdaiException;

    /** Deletes the instance, and takes out the references to it (7.3.13). */
    void deleteApplicationInstance() throws SdaiException;

    /**
     * Gives an explicit attribute a value that is no aggregate (7.3.14). The select array may be
     * null.
     */
    void set(EAttribute attribute, Object value, EDefined_type[] select) throws SdaiException;

    /** The same, for an {@code int}. */
    void set(EAttribute attribute, int value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code double}. */
    void set(EAttribute attribute, double value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code boolean}. */
    void set(EAttribute attribute, boolean value, EDefined_type[] select) throws SdaiException;

    /** Unsets an explicit attribute (7.3.15). */
    void unsetAttributeValue(EAttribute attribute) throws SdaiException;

    /** Gives an explicit attribute a new, empty aggregate (7.3.16). */
    Aggregate createAggregate(EAttribute attribute, EDefined_type[] select) throws SdaiException;

    /**
     * A label that finds the instance in its repository in any session, such as {@code #12}
     * (7.3.17).
     */
    String getPersistentLabel() throws SdaiException;

    /** The instance in words for a person (7.3.18). */
    String getDescription() throws SdaiException;

    /** The {@link ELogical} result of a WHERE rule (7.3.19). */
    int validateWhereRule(EWhere_rule rule) throws SdaiException;

    /**
     * Whether each required attribute has a value (7.3.20). This check and those below append the
     * attributes that fail.
     */
    boolean validateRequiredExplicitAttributesAssigned(AAttribute nonConf) throws SdaiException;

    /** Whether each inverse attribute has as many members as it must (7.3.21). */
    boolean validateInverseAttributes(AAttribute nonConf) throws SdaiException;

    /** Whether each reference is to an instance of a type that is allowed (7.3.22). */
    int validateExplicitAttributesReferences(AAttribute nonConf) throws SdaiException;

    /** Whether each aggregate fits its bounds (7.3.23). */
    int validateAggregatesSize(AAttribute nonConf) throws SdaiException;

    /** Whether no SET, and no UNIQUE aggregate, has a member twice (7.3.24). */
    boolean validateAggregatesUniqueness(AAttribute nonConf) throws SdaiException;

    /** Whether each ARRAY has the members that it must (7.3.25). */
    boolean validateArrayNotOptional(AAttribute nonConf) throws SdaiException;

    /** Whether each STRING fits its width (7.3.26). */
    int validateStringWidth(AAttribute nonConf) throws SdaiException;

    /** Whether each BINARY fits its width (7.3.27). */
    int validateBinaryWidth(AAttribute nonConf) throws SdaiException;

    /** Whether each REAL has its precision (7.3.28). */
    int validateRealPrecision(AAttribute nonConf) throws SdaiException;

    /**
     * Whether both have the same entity and the same values, and refer to the very same instances
     * (7.3.29).
     */
    boolean compareValueBoolean(EEntity other) throws SdaiException;

    /** The {@link ELogical} result of {@code =} in EXPRESS, which follows references (7.3.30). */
    int compareValueLogical(EEntity other) throws SdaiException;

    /** The values, in the manner of an exchange file. */
    @Override String toString();
}
