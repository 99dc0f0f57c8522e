package sdai4j.lang;

import sdai4j.dictionary.ESchema_definition;

/**
 * A place that keeps models and schema instances: memory, a SQLite file or a PostgreSQL database
 * (6.3).
 */
public final class SdaiRepository extends SessionObject {
    SdaiRepository(Id id) { super(id); }

    /** The methods of the standard have no way to return a warning. */
    static void warn(String work, Object[] notes) {
        if (notes.length > 0) {
            String rest = notes.length == 1 ? "" : " (and " + (notes.length - 1) + " more)";
            System.getLogger("sdai4j").log(System.Logger.Level.WARNING,
                                           work + ": " + notes[0] + rest);
        }
    }

    /** The name. */
    public String getName() throws SdaiException { return (String)perform("name"); }

    /**
     * The path or the URL, as a string without any password. Null in memory, and if it is not
     * known.
     */
    public Object getLocation() throws SdaiException { return perform("location"); }

    /** The session that is open. */
    public SdaiSession getSession() throws SdaiException {
        perform("name");
        return SdaiSession.current();
    }

    /** The models, oldest first. */
    public ASdaiModel getModels() throws SdaiException { return view(new ASdaiModel(), "models"); }

    /** The schema instances, oldest first. */
    public ASchemaInstance getSchemas() throws SdaiException {
        return view(new ASchemaInstance(), "schema_instances");
    }

    /** When the repository was created, or a change to it last became permanent. */
    public String getChangeDate() throws SdaiException { return timeStamp("changed_at"); }

    /** The same time, in milliseconds since 1970. */
    public long getChangeDateLong() throws SdaiException { return millis("changed_at"); }

    /** The description in the header. Changing this list changes the header. */
    public A_string getDescription() throws SdaiException {
        return view(new A_string(), LiveMembers.HEADER, "description");
    }

    /** The authors in the header. Changing this list changes the header. */
    public A_string getAuthor() throws SdaiException {
        return view(new A_string(), LiveMembers.HEADER, "authors");
    }

    /** The authors' organizations. Changing this list changes the header. */
    public A_string getOrganization() throws SdaiException {
        return view(new A_string(), LiveMembers.HEADER, "organizations");
    }

    /** The software that wrote the file. */
    public String getPreprocessorVersion() throws SdaiException {
        return (String)perform("header", "preprocessor_version");
    }

    /** Sets the software that wrote the file. */
    public void setPreprocessorVersion(String value) throws SdaiException {
        perform("set_header", "preprocessor_version", value);
    }

    /** The software that the data came from. */
    public String getOriginatingSystem() throws SdaiException {
        return (String)perform("header", "originating_system");
    }

    /** Sets the software that the data came from. */
    public void setOriginatingSystem(String value) throws SdaiException {
        perform("set_header", "originating_system", value);
    }

    /** The person who allowed the file to be sent. */
    public String getAuthorization() throws SdaiException {
        return (String)perform("header", "authorization");
    }

    /** Sets the person who allowed the file to be sent. */
    public void setAuthorization(String value) throws SdaiException {
        perform("set_header", "authorization", value);
    }

    /** Creates an empty model of a schema class, with no access (6.3.1). */
    public SdaiModel createSdaiModel(String name, Class<?> schema) throws SdaiException {
        return (SdaiModel)perform("create_model", name, CompiledSchema.of(schema).loaded());
    }

    /** Creates an empty model, with no access (6.3.1). */
    public SdaiModel createSdaiModel(String name, ESchema_definition schema) throws SdaiException {
        return (SdaiModel)perform("create_model", name, LoadedSchema.of(schema));
    }

    /** Creates a schema instance of a schema class, with no models (6.3.2). */
    public SchemaInstance createSchemaInstance(String name, Class<?> schema) throws SdaiException {
        return (SchemaInstance)perform("create_schema_instance", name,
                                       CompiledSchema.of(schema).loaded());
    }

    /** Creates a schema instance with no models (6.3.2). */
    public SchemaInstance createSchemaInstance(String name, ESchema_definition schema)
        throws SdaiException {
        return (SchemaInstance)perform("create_schema_instance", name, LoadedSchema.of(schema));
    }

    /** Makes the contents available (6.3.3). */
    public void openRepository() throws SdaiException { perform("open"); }

    /** Ends the access to the models, and closes the repository (6.3.4). */
    public void closeRepository() throws SdaiException { perform("close"); }

    /** The instance with a persistent label, such as {@code #12} (6.3.5). */
    public EEntity getSessionIdentifier(String label) throws SdaiException {
        return (EEntity)perform("find", label);
    }

    /**
     * Appends the instances that meet some criteria to a non-persistent list, and returns their
     * number (6.3.6).
     */
    public int query(String where, EEntity entity, AEntity result) throws SdaiException {
        return ListedMembers.result(result).append(perform("query", where, entity));
    }

    /**
     * Writes all the models as one exchange file (6.3.7). The logger {@code sdai4j} gets any
     * warning.
     */
    public void exportClearTextEncoding(Object location) throws SdaiException {
        warn("writing " + location, (Object[])perform("export", Request.location(location)));
    }

    /** Deletes the repository with all that it holds, permanently (6.3.8). */
    public void deleteRepository() throws SdaiException {
        perform("delete");
        InstanceTable.forgetLostModels(id().session());
    }

    /** Makes the session forget a closed repository (6.3.9). */
    public void unlinkRepository() throws SdaiException {
        perform("unlink");
        InstanceTable.forgetLostModels(id().session());
    }

    @Override
    public String toString() {
        return "repository " + describe();
    }
}
