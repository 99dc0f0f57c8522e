package sdai4j.lang;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.ESchema_definition;

/** Instances of one schema, which are stored together (6.8). */
public final class SdaiModel extends SessionObject {
    /** Access to the model has not started. */
    public static final int NO_ACCESS = 0;
    /** The model can be read. */
    public static final int READ_ONLY = 1;
    /** The model can be read and changed. */
    public static final int READ_WRITE = 2;

    /** The dictionaries that have been listed and not loaded, by their schemas' names. */
    private static final Map<String, SdaiModel> WAITING = new ConcurrentHashMap<>();

    /** For the model of a dictionary that was listed before it was loaded: its schema's name. */
    private final String listedSchema;
    private volatile Id loaded;
    private final Map<Object, EntityExtent> folders = new ConcurrentHashMap<>();

    SdaiModel(Id id, String listedSchema) {
        super(id);
        this.loaded = id;
        this.listedSchema = listedSchema;
    }

    /** The model for the dictionary of a schema that is not loaded. The name is in upper case. */
    static SdaiModel waiting(String schema) {
        return WAITING.computeIfAbsent(schema, name -> new SdaiModel(null, name));
    }

    /** Makes any model that waits for a schema the object of that schema's dictionary. */
    static void endWaiting(LoadedSchema schema) throws SdaiException {
        SdaiModel waiting = WAITING.remove(schema.name().toUpperCase(Locale.ROOT));
        if (waiting != null) {
            waiting.loaded = dictionaryOf(schema);
            waiting.register();
        }
    }

    private static Id dictionaryOf(LoadedSchema schema) throws SdaiException {
        return ((SdaiModel)Native.perform("dictionary_model", null, schema)).id();
    }

    @Override
    Id id() throws SdaiException {
        if (loaded == null) {
            loaded = dictionaryOf(LoadedSchema.named(listedSchema));
        }
        return loaded;
    }

    /** Whether this is a dictionary that nothing has needed yet. */
    boolean isWaiting() { return loaded == null; }

    private LoadedSchema schema() throws SdaiException { return (LoadedSchema)perform("schema"); }

    /** The name. */
    public String getName() throws SdaiException {
        return isWaiting() ? listedSchema + "_DICTIONARY_DATA" : (String)perform("name");
    }

    /** The schema. */
    public ESchema_definition getUnderlyingSchema() throws SdaiException {
        return schema().definition();
    }

    /** The name of the schema, in lower case. */
    public String getUnderlyingSchemaString() throws SdaiException {
        return schema().name().toLowerCase(Locale.ROOT);
    }

    /** The repository that holds the model. */
    public SdaiRepository getRepository() throws SdaiException {
        return (SdaiRepository)perform("repository");
    }

    /** Whether there is a date of change. There always is. */
    public boolean testChangeDate() throws SdaiException { return getChangeDate() != null; }

    /** When the model was created, or its changes last became permanent. */
    public String getChangeDate() throws SdaiException { return timeStamp("changed_at"); }

    /** The same time, in milliseconds since 1970. */
    public long getChangeDateLong() throws SdaiException { return millis("changed_at"); }

    /** One of the three constants (6.8.1). */
    public int getMode() throws SdaiException { return number("mode"); }

    /** The schema instances that have the model. */
    public ASchemaInstance getAssociatedWith() throws SdaiException {
        return view(new ASchemaInstance(), "schema_instances");
    }

    /** An extent for each entity of the schema. */
    public AEntityExtent getFolders() throws SdaiException { return folders(false); }

    /** The extents that have instances now. */
    public AEntityExtent getPopulatedFolders() throws SdaiException { return folders(true); }

    private AEntityExtent folders(boolean onlyPopulated) throws SdaiException {
        Object[] found = (Object[])perform("folders", onlyPopulated);
        Arrays.setAll(found,
                      at
                      -> folders.computeIfAbsent(
                          found[at], key -> new EntityExtent(this, (EEntity_definition)key)));
        return CAggregate.bind(new AEntityExtent(), ListedMembers.fixed(found));
    }

    /** Deletes the model with all that it holds (6.8.2). */
    public void deleteSdaiModel() throws SdaiException {
        perform("delete");
        InstanceTable.forgetLostModels(id().session());
    }

    /** Gives the model another name (6.8.3). */
    public void renameSdaiModel(String name) throws SdaiException { perform("rename", name); }

    /**
     * Starts read-only access (6.8.4). A dictionary always has that, and this then does nothing.
     */
    public void startReadOnlyAccess() throws SdaiException {
        if (!SdaiSession.isInLibrary(this)) {
            perform("start", false);
        }
    }

    /** Turns read-only access into read-write access (6.8.5). */
    public void promoteSdaiModelToRW() throws SdaiException { perform("promote"); }

    /** Turns read-write access into read-only access (6.8.6). */
    public void reduceSdaiModelToRO() throws SdaiException { perform("reduce"); }

    /** Ends read-only access (6.8.7). */
    public void endReadOnlyAccess() throws SdaiException { perform("end", false); }

    /** Starts read-write access (6.8.8). */
    public void startReadWriteAccess() throws SdaiException { perform("start", true); }

    /** Ends read-write access (6.8.9). */
    public void endReadWriteAccess() throws SdaiException { perform("end", true); }

    /**
     * An entity of the model's schema, by its name in any case (6.8.10). Write {@code a+b} for a
     * complex one.
     */
    public EEntity_definition getEntityDefinition(String name) throws SdaiException {
        return schema().entity(name);
    }

    /** Creates an instance whose attributes are unset (6.8.11). */
    public EEntity createEntityInstance(EEntity_definition type) throws SdaiException {
        return (EEntity)perform("create", type);
    }

    /** The same, for an entity class or an entity interface. */
    public EEntity createEntityInstance(Class<?> type) throws SdaiException {
        return createEntityInstance(CompiledSchema.definitionOf(type));
    }

    /** Copies an instance into this model (6.8.12). The copy refers to the same instances. */
    public EEntity copyInstance(EEntity source) throws SdaiException {
        return (EEntity)perform("copy", source);
    }

    /**
     * Copies instances into this model, and makes the references among them lead to the copies
     * (6.8.13).
     */
    public AEntity copyInstances(AEntity source) throws SdaiException {
        AEntity copies = new AEntity();
        ListedMembers.result(copies).append(
            perform("copy_group", (Object)CAggregate.valuesOf(source)));
        return copies;
    }

    /** Undoes the changes since they were last saved, at transaction level 2 (6.8.14). */
    public void undoChanges() throws SdaiException { perform("undo"); }

    /** Makes the changes permanent, at transaction level 2 (6.8.15). */
    public void saveChanges() throws SdaiException { perform("save"); }

    /**
     * Appends the instances that meet some criteria to a non-persistent list, and returns their
     * number (6.8.16).
     */
    public int query(String where, EEntity entity, AEntity result) throws SdaiException {
        return ListedMembers.result(result).append(perform("query", where, entity));
    }

    /**
     * All the instances (6.8.17). This aggregate, like those below, follows the changes of the
     * model.
     */
    public AEntity getInstances() throws SdaiException { return extent(null, false); }

    /**
     * The instances of an entity and its subtypes. You can cast the result to that entity's
     * aggregate class.
     */
    public AEntity getInstances(EEntity_definition type) throws SdaiException {
        return extent(new EEntity_definition[] {type}, false);
    }

    /** The instances of any of these entities and their subtypes, each once. */
    public AEntity getInstances(EEntity_definition[] types) throws SdaiException {
        return extent(types == null ? new EEntity_definition[1] : types.clone(), false);
    }

    /** The instances of exactly this entity (6.8.18). */
    public AEntity getExactInstances(EEntity_definition type) throws SdaiException {
        return extent(new EEntity_definition[] {type}, true);
    }

    /** As {@link #getInstances(EEntity_definition)}, for an entity class or an entity interface. */
    public AEntity getInstances(Class<?> type) throws SdaiException {
        return type == EEntity.class ? getInstances()
                                     : getInstances(CompiledSchema.definitionOf(type));
    }

    /** As {@link #getInstances(EEntity_definition[])}, for entity classes or entity interfaces. */
    public AEntity getInstances(Class<?>[] types) throws SdaiException {
        return getInstances(types == null ? null : CompiledSchema.definitionsOf(types));
    }

    /** As {@link #getExactInstances(EEntity_definition)}, for an entity class. */
    public AEntity getExactInstances(Class<?> type) throws SdaiException {
        return getExactInstances(CompiledSchema.definitionOf(type));
    }

    /** The name that annex D has for {@link #getInstances(Class)}. */
    public AEntity getEntityExtentInstances(Class<?> type) throws SdaiException {
        return getInstances(type);
    }

    private AEntity extent(EEntity_definition[] types, boolean isExact) throws SdaiException {
        Members members = new ExtentMembers(this, types, isExact);
        members.count();
        Object[] shape = {
            "A", types != null && types.length == 1 ? types[0].getName(null) : "entity", true};
        return CAggregate.bind((AEntity)schema().aggregate(shape), members);
    }

    /**
     * Moves an instance into this model, and returns its new object (6.8.19). The old object is
     * then invalid. An instance that moves to another model gets a new persistent label.
     */
    public EEntity substituteInstance(EEntity old) throws SdaiException {
        return (EEntity)perform("substitute", null, old);
    }

    /**
     * The same, and makes it an instance of another entity. The attributes that both have keep
     * their values.
     */
    public EEntity substituteInstance(EEntity old, EEntity_definition type) throws SdaiException {
        Subject.of(type, SdaiException.ED_NDEF);
        return (EEntity)perform("substitute", type, old);
    }

    /** The same, for an entity class or an entity interface. */
    public EEntity substituteInstance(EEntity old, Class<?> type) throws SdaiException {
        return substituteInstance(old, CompiledSchema.definitionOf(type));
    }

    /** The schema that the model describes, if it is a dictionary, and else null (6.8.20). */
    public ESchema_definition getDefinedSchema() throws SdaiException {
        return (ESchema_definition)perform("defined_schema");
    }

    @Override
    public String toString() {
        return "model " + (isWaiting() ? listedSchema + "_DICTIONARY_DATA" : describe());
    }
}
