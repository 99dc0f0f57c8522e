package sdai4j.lang;

import java.util.Arrays;
import java.util.stream.Collectors;
import sdai4j.dictionary.AAttribute;
import sdai4j.dictionary.ANamed_type;
import sdai4j.dictionary.EAttribute;
import sdai4j.dictionary.EDefined_type;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.EInverse_attribute;
import sdai4j.dictionary.EWhere_rule;

/**
 * The base of the entity classes, and the class of an instance whose schema has no generated
 * package.
 */
public class CEntity implements EEntity {
    private InstanceTable table;
    /** With the number of the table's session, the runtime's id for the instance. */
    private long bits;
    private Construction construction;
    private Subject subject;

    /** Only the library makes instances: see {@link SdaiModel#createEntityInstance(Class)}. */
    protected CEntity() {}

    /**
     * An entity value that a derivation has made. It has no id, so it is derived again by its
     * route.
     */
    record Construction(String type, String text, Object[] route) {}

    final CEntity bind(InstanceTable holder, long id) {
        table = holder;
        bits = id;
        return this;
    }

    /** From the names of its type, its text and its route. */
    static CEntity constructed(Object[] fields) throws SdaiException {
        Object[] names = (Object[])fields[0];
        Object[] route = (Object[])fields[2];
        InstanceTable holder = ((CEntity)route[0]).table;
        CEntity value =
            LoadedSchema.create(holder.schema().constructorOf(-1, names)).bind(holder, -1);
        String type =
            Arrays.stream((Object[])names[0]).map(String::valueOf).collect(Collectors.joining("+"));
        value.construction = new Construction(type, (String)fields[1], route);
        return value;
    }

    /** Fails unless the library made the object. */
    static CEntity of(EEntity object) throws SdaiException {
        if (object instanceof CEntity instance && instance.table != null) {
            return instance;
        }
        throw SdaiException.of(SdaiException.EI_NEXS,
                               object == null ? "the instance is null"
                                              : "the library did not make this instance");
    }

    /** Fails unless the object is that of an instance in a model. */
    static CEntity stored(EEntity object) throws SdaiException {
        CEntity instance = of(object);
        if (instance.construction != null) {
            throw SdaiException.of(SdaiException.EI_NVLD,
                                   instance + " was made by a derivation, and is in no model");
        }
        return instance;
    }

    final InstanceTable table() { return table; }

    final long bits() { return bits; }

    final Construction construction() { return construction; }

    final boolean exists() { return Native.exists(table.session(), bits); }

    final void ensureExists() throws SdaiException {
        if (construction == null && !exists()) {
            perform("model");
        }
    }

    /** Null unless this is an object of a dictionary. */
    final Subject subject() throws SdaiException {
        if (subject == null && table != null &&
            Native.perform("subject", null, this) instanceof Object[] found) {
            subject = new Subject((LoadedSchema)found[0], (Long)found[1]);
        }
        return subject;
    }

    private Object perform(String operation, Object... arguments) throws SdaiException {
        return Native.perform(operation, this, arguments);
    }

    private long number(EAttribute attribute) throws SdaiException {
        Subject described = Subject.of(attribute, SdaiException.AT_NDEF);
        if (!described.schema().sharesNumbers(of(this).table.schema())) {
            throw new SdaiException(SdaiException.AT_NVLD, attribute,
                                    "the attribute is of another schema than the instance", null);
        }
        return described.number();
    }

    private Accessor accessor(EAttribute attribute) throws SdaiException {
        return new AttributeAccessor(this, number(attribute), null);
    }

    final int usedin(Subject role, ASdaiModel domain, AEntity result) throws SdaiException {
        ListedMembers list = ListedMembers.result(result);
        if (!role.schema().sharesNumbers(table.schema())) {
            throw SdaiException.of(SdaiException.AT_NDEF,
                                   "the attribute is of another schema than the instance");
        }
        return list.append(perform("used_in", ASdaiModel.domain(domain), role.number()));
    }

    private int validate(String check, AAttribute nonConf) throws SdaiException {
        return ListedMembers.result(nonConf).verdict(perform("validate", check));
    }

    @Override
    public Object get_object(EAttribute attribute) throws SdaiException {
        return accessor(attribute).getObject();
    }

    @Override
    public int get_int(EAttribute attribute) throws SdaiException {
        return accessor(attribute).getInt();
    }

    @Override
    public double get_double(EAttribute attribute) throws SdaiException {
        return accessor(attribute).getDouble();
    }

    @Override
    public boolean get_boolean(EAttribute attribute) throws SdaiException {
        return accessor(attribute).getBoolean();
    }

    @Override
    public AEntity get_inverse(EInverse_attribute attribute, ASdaiModel domain)
        throws SdaiException {
        return (AEntity)AttributeAccessor.within(of(this), number(attribute), domain).getObject();
    }

    @Override
    public int testAttribute(EAttribute attribute, EDefined_type[] select) throws SdaiException {
        return accessor(attribute).testLate(select);
    }

    @Override
    public SdaiModel findEntityInstanceSdaiModel() throws SdaiException {
        return (SdaiModel)perform("model");
    }

    @Override
    public EEntity_definition getInstanceType() throws SdaiException {
        return construction == null ? (EEntity_definition)perform("type")
                                    : table.schema().entity(construction.type());
    }

    @Override
    public boolean isInstanceOf(EEntity_definition type) throws SdaiException {
        return construction == null ? (Boolean)perform("is_instance_of", type)
                                    : getInstanceType() == type;
    }

    @Override
    public boolean isInstanceOf(Class<?> type) throws SdaiException {
        return isInstanceOf(CompiledSchema.definitionOf(type));
    }

    @Override
    public boolean isKindOf(EEntity_definition type) throws SdaiException {
        return construction == null ? (Boolean)perform("is_kind_of", type)
                                    : getInstanceType().isSubtypeOf(type);
    }

    @Override
    public boolean isKindOf(Class<?> type) throws SdaiException {
        return isKindOf(CompiledSchema.definitionOf(type));
    }

    @Override
    public void findEntityInstanceUsers(ASdaiModel domain, AEntity result) throws SdaiException {
        ListedMembers.result(result).append(perform("users", (Object)ASdaiModel.domain(domain)));
    }

    @Override
    public void findEntityInstanceUsedin(EAttribute role, ASdaiModel domain, AEntity result)
        throws SdaiException {
        of(this).usedin(Subject.of(role, SdaiException.AT_NDEF), domain, result);
    }

    @Override
    public int getAttributeValueBound(EAttribute attribute) throws SdaiException {
        return CAggregate.narrowed(perform("value_bound", number(attribute)));
    }

    @Override
    public void findInstanceRoles(ASdaiModel domain, AAttribute result) throws SdaiException {
        ListedMembers.result(result).append(perform("roles", (Object)ASdaiModel.domain(domain)));
    }

    @Override
    public void findInstanceDataTypes(ANamed_type result) throws SdaiException {
        ListedMembers.result(result).append(perform("data_types"));
    }

    @Override
    public void deleteApplicationInstance() throws SdaiException {
        perform("delete");
    }

    @Override
    public void set(EAttribute attribute, Object value, EDefined_type[] select)
        throws SdaiException {
        accessor(attribute).select(select).set(value);
    }

    @Override
    public void set(EAttribute attribute, int value, EDefined_type[] select) throws SdaiException {
        accessor(attribute).select(select).set(value);
    }

    @Override
    public void set(EAttribute attribute, double value, EDefined_type[] select)
        throws SdaiException {
        accessor(attribute).select(select).set(value);
    }

    @Override
    public void set(EAttribute attribute, boolean value, EDefined_type[] select)
        throws SdaiException {
        accessor(attribute).select(select).set(value);
    }

    @Override
    public void unsetAttributeValue(EAttribute attribute) throws SdaiException {
        accessor(attribute).unset();
    }

    @Override
    public Aggregate createAggregate(EAttribute attribute, EDefined_type[] select)
        throws SdaiException {
        return accessor(attribute).select(select).create();
    }

    @Override
    public String getPersistentLabel() throws SdaiException {
        return (String)perform("label");
    }

    @Override
    public String getDescription() throws SdaiException {
        return (String)perform("description");
    }

    @Override
    public int validateWhereRule(EWhere_rule rule) throws SdaiException {
        return ((Long)perform("validate_where_rule", null, rule)).intValue();
    }

    @Override
    public boolean validateRequiredExplicitAttributesAssigned(AAttribute nonConf)
        throws SdaiException {
        return validate("required", nonConf) == ELogical.TRUE;
    }

    @Override
    public boolean validateInverseAttributes(AAttribute nonConf) throws SdaiException {
        return validate("inverse", nonConf) == ELogical.TRUE;
    }

    @Override
    public int validateExplicitAttributesReferences(AAttribute nonConf) throws SdaiException {
        return validate("references", nonConf);
    }

    @Override
    public int validateAggregatesSize(AAttribute nonConf) throws SdaiException {
        return validate("sizes", nonConf);
    }

    @Override
    public boolean validateAggregatesUniqueness(AAttribute nonConf) throws SdaiException {
        return validate("uniqueness", nonConf) == ELogical.TRUE;
    }

    @Override
    public boolean validateArrayNotOptional(AAttribute nonConf) throws SdaiException {
        return validate("arrays", nonConf) == ELogical.TRUE;
    }

    @Override
    public int validateStringWidth(AAttribute nonConf) throws SdaiException {
        return validate("strings", nonConf);
    }

    @Override
    public int validateBinaryWidth(AAttribute nonConf) throws SdaiException {
        return validate("binaries", nonConf);
    }

    @Override
    public int validateRealPrecision(AAttribute nonConf) throws SdaiException {
        return validate("reals", nonConf);
    }

    @Override
    public boolean compareValueBoolean(EEntity other) throws SdaiException {
        return (Boolean)perform("is_identical", other);
    }

    @Override
    public int compareValueLogical(EEntity other) throws SdaiException {
        return ((Long)perform("equals_by_value", other)).intValue();
    }

    @Override
    public void addSdaiListener(SdaiListener listener) {
        Listeners.add(this, this, table == null ? 0 : table.session(), listener);
    }

    @Override
    public void removeSdaiListener(SdaiListener listener) {
        Listeners.remove(this, listener);
    }

    @Override
    public String toString() {
        try {
            return construction == null ? (String)perform("text") : construction.text();
        } catch (SdaiException failure) {
            return "(" + failure.getMessage() + ")";
        }
    }
}
