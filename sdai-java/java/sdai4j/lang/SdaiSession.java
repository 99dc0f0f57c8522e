package sdai4j.lang;

import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.ESchema_definition;

/** The session (6.1). A process has at most one at a time, which all its threads share. */
public final class SdaiSession extends SessionObject implements AutoCloseable {
    private static final String LEVEL_PROPERTY = "sdai4j.transactionLevel";
    private static final String LEVEL_VARIABLE = "SDAI_TRANSACTION_LEVEL";

    /** The latest one. */
    private SdaiTransaction transaction;

    SdaiSession(Id id) { super(id); }

    /**
     * Opens the session (6.1.1). It has transactions, unless the system property {@code
     * sdai4j.transactionLevel} or the variable {@code SDAI_TRANSACTION_LEVEL} is 1 or 2.
     */
    public static SdaiSession openSession() throws SdaiException {
        String level = System.getProperty(LEVEL_PROPERTY);
        Object[] setting = {level == null ? LEVEL_VARIABLE : LEVEL_PROPERTY,
                            level == null ? System.getenv().getOrDefault(LEVEL_VARIABLE, "")
                                          : level};
        return (SdaiSession)Native.perform("open", null, setting);
    }

    /** The session that is open. */
    static SdaiSession current() throws SdaiException {
        SdaiSession session = (SdaiSession)Native.perform("session", null);
        if (session == null) {
            throw SdaiException.of(SdaiException.SS_NOPN, "no session is open");
        }
        return session;
    }

    /** Whether an object is of the session that holds the dictionaries, and never closes. */
    static boolean isInLibrary(SessionObject object) throws SdaiException {
        return ((SdaiSession)Native.perform("library", null)).id().session() ==
            object.id().session();
    }

    synchronized SdaiTransaction transaction(Id id) {
        if (transaction == null || !transaction.id().equals(id)) {
            transaction = new SdaiTransaction(id, this);
        }
        return transaction;
    }

    /**
     * Undoes what has not been committed, and closes the session (6.1.2). Its repositories in
     * memory are lost.
     */
    public void closeSession() throws SdaiException {
        perform("close");
        int number = id().session();
        Listeners.forgetSession(number);
        InstanceTable.forgetSession(number);
        SessionObject.forgetSession(number);
    }

    /** As {@link #closeSession}, but does nothing if the session is closed. */
    @Override
    public void close() throws SdaiException {
        try {
            closeSession();
        } catch (SdaiException failure) {
            if (failure.getErrorId() != SdaiException.SS_NOPN) {
                throw failure;
            }
        }
    }

    /** What the library supports in this session. */
    public Implementation getSdaiImplementation() throws SdaiException {
        return new Implementation((Object[])perform("implementation"));
    }

    /** The repositories that the session knows. The first, {@code sdai}, holds the dictionaries. */
    public ASdaiRepository getKnownServers() throws SdaiException {
        return view(new ASdaiRepository(), "repositories", false);
    }

    /** The open repositories. */
    public ASdaiRepository getActiveServers() throws SdaiException {
        return view(new ASdaiRepository(), "repositories", true);
    }

    /** Whether there is a data dictionary. There always is. */
    public boolean testDataDictionary() throws SdaiException { return getDataDictionary() != null; }

    /**
     * The schema instance that has a model {@code NAME_DICTIONARY_DATA} for each available schema.
     */
    public SchemaInstance getDataDictionary() throws SdaiException {
        return (SchemaInstance)perform("data_dictionary");
    }

    /** The application models to which access has been started. */
    public ASdaiModel getActiveModels() throws SdaiException {
        return view(new ASdaiModel(), "active_models");
    }

    /** Whether a transaction is under way. */
    public boolean testActiveTransaction() throws SdaiException {
        return perform("transaction") != null;
    }

    /** The transaction that is under way. Without one, the error is {@code VA_NSET}. */
    public SdaiTransaction getActiveTransaction() throws SdaiException {
        SdaiTransaction active = (SdaiTransaction)perform("transaction");
        if (active == null) {
            throw SdaiException.of(SdaiException.VA_NSET, "no transaction has started");
        }
        return active;
    }

    /** Starts a transaction that allows changes (6.1.3). */
    public SdaiTransaction startTransactionReadWriteAccess() throws SdaiException {
        return (SdaiTransaction)perform("start", true);
    }

    /** Starts a transaction that allows no changes (6.1.4). */
    public SdaiTransaction startTransactionReadOnlyAccess() throws SdaiException {
        return (SdaiTransaction)perform("start", false);
    }

    /** The entity that combines some entities of a schema (6.1.5). */
    public EEntity_definition getComplexEntityDefinition(EEntity_definition[] types,
                                                         ESchema_definition schema)
        throws SdaiException {
        return complex(types, LoadedSchema.of(schema));
    }

    /** The class of the entity that combines some entity interfaces of a schema class (6.1.5). */
    public Class<?> getComplexEntityClass(Class<?>[] types, Class<?> schema) throws SdaiException {
        CompiledSchema compiled = CompiledSchema.of(schema);
        EEntity_definition definition =
            complex(CompiledSchema.definitionsOf(types), compiled.loaded());
        return compiled.entityClass((Object[])Native.perform("type_names", null, definition));
    }

    private EEntity_definition complex(EEntity_definition[] types, LoadedSchema schema)
        throws SdaiException {
        perform("check");
        return (EEntity_definition)Native.perform("complex", null, schema, types);
    }

    /**
     * Makes an existing repository known, and returns it (6.1.6). The location is the path of a
     * SQLite file, or a {@code postgres://} URL. With a null name, the repository keeps its own.
     * With a null location, this finds a known repository by its name.
     */
    public SdaiRepository linkRepository(String name, Object location) throws SdaiException {
        return (SdaiRepository)perform("link", name, Request.location(location));
    }

    /** Creates an empty, closed repository (6.1.7). With a null location it is in memory. */
    public SdaiRepository createRepository(String name, Object location) throws SdaiException {
        return (SdaiRepository)perform("create", name, Request.location(location));
    }

    /**
     * Makes an open repository of an exchange file, with read-write access to its models (6.1.8).
     * With a null name, the file's header gives one. With a null destination, the repository is in
     * memory. If reading gave diagnostics, the logger {@code sdai4j} gets a warning.
     */
    public SdaiRepository importClearTextEncoding(String name, Object source, Object destination)
        throws SdaiException {
        perform("check");
        String file = Request.location(source);
        SdaiRepository repository =
            (SdaiRepository)perform("import", name, file, Request.location(destination),
                                    AvailableSchemas.compiledFor(file));
        for (Object model : (Object[])repository.perform("models")) {
            SdaiRepository.warn("reading " + file,
                                (Object[])((SdaiModel)model).perform("reading_notes"));
        }
        return repository;
    }
}
