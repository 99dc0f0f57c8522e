package suite;

import java.nio.file.Path;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import sdai4j.SEsts.SEsts;
import sdai4j.dictionary.EAttribute;
import sdai4j.dictionary.EDefined_type;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.ESchema_definition;
import sdai4j.extensions.Aggregates;
import sdai4j.lang.Aggregate;
import sdai4j.lang.EEntity;
import sdai4j.lang.SchemaInstance;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiIterator;
import sdai4j.lang.SdaiModel;
import sdai4j.lang.SdaiRepository;
import sdai4j.lang.SdaiSession;
import sdai4j.lang.SdaiTransaction;

/**
 * What the test cases of ISO/TS 10303-35, clause 6.2, are written in. As in the standard, a purpose
 * goes on from where the one before it stopped. {@link #holds} ends each.
 */
abstract class Part35 {
    static final Object UNSET = null;
    static final EDefined_type[] NO_PATH = null;

    @TempDir Path folder;
    int clause;
    int level;
    SdaiSession session;
    SdaiTransaction transaction;
    SdaiRepository repository;
    SchemaInstance population;
    SdaiModel model;
    /** From {@link #aggregate}. */
    EEntity owner;
    Aggregate all;
    SdaiIterator at;
    private boolean isStored;
    private int files;

    /** Runs a case at each transaction level in memory, and at the default level in SQLite. */
    void run(int number, Executable script) throws Throwable {
        for (int chosen = 1; chosen <= 3; chosen++) {
            runAt(chosen, false, number, script);
        }
        runAt(3, true, number, script);
    }

    void runAt(int chosen, boolean inSqlite, int number, Executable script) throws Throwable {
        clause = number;
        level = chosen;
        isStored = inSqlite;
        try (SdaiSession opened = open(chosen)) {
            session = opened;
            script.execute();
        }
    }

    static SdaiSession open(int chosen) throws SdaiException {
        System.setProperty("sdai4j.transactionLevel", String.valueOf(chosen));
        try {
            return SdaiSession.openSession();
        } finally {
            System.clearProperty("sdai4j.transactionLevel");
        }
    }

    /** The test in Rust collects these lines, and counts them only if no case fails. */
    void holds(int... purposes) {
        for (int purpose : purposes) {
            System.out.println("holds: c6_2_" + clause + "_p" + purpose);
        }
    }

    SdaiRepository newRepository(String name) throws SdaiException {
        return session.createRepository(name, isStored ? folder.resolve(++files + ".sdai") : null);
    }

    void openRepository() throws SdaiException {
        repository = newRepository("first");
        repository.openRepository();
        transaction = level == 3 ? session.startTransactionReadWriteAccess() : null;
    }

    void schemaInstance() throws SdaiException {
        openRepository();
        population = repository.createSchemaInstance("given", SEsts.class);
    }

    SdaiModel newModel(SdaiRepository holder, String name) throws SdaiException {
        SdaiModel created = holder.createSdaiModel(name, SEsts.class);
        population.addSdaiModel(created);
        return created;
    }

    void modelWithoutAccess() throws SdaiException {
        schemaInstance();
        model = newModel(repository, "given");
        settle();
    }

    void readWriteModel() throws SdaiException {
        modelWithoutAccess();
        model.startReadWriteAccess();
    }

    /** A second read-write model, in this repository or in another. */
    SdaiModel secondModel(boolean isFar) throws SdaiException {
        readWriteModel();
        SdaiRepository holder = isFar ? newRepository("second") : repository;
        if (isFar) {
            holder.openRepository();
        }
        SdaiModel second = newModel(holder, "taken");
        second.startReadWriteAccess();
        settle();
        return second;
    }

    /** Makes the changes permanent, by what the transaction level has for that. */
    void settle(SdaiModel... models) throws SdaiException {
        if (level == 3) {
            transaction.commit();
        }
        for (int index = 0; level == 2 && index < models.length; index++) {
            models[index].saveChanges();
        }
    }

    static ESchema_definition ests() throws SdaiException {
        return sdai4j.SEsts.COmega.definition.getParent_schema(null);
    }

    static EEntity_definition entity(String name) throws SdaiException {
        return ests().getEntityDefinition(name);
    }

    static EEntity create(SdaiModel holder, String entity) throws SdaiException {
        return holder.createEntityInstance(entity(entity));
    }

    EEntity create(String entity) throws SdaiException { return create(model, entity); }

    /** The definition of {@code entity.attribute}. */
    static EAttribute attribute(String name) throws SdaiException {
        for (EAttribute found : Aggregates.each(
                 entity(name.split("\\.")[0]).getAttributes(null, null), EAttribute.class)) {
            if (name.endsWith("." + found.getName(null))) {
                return found;
            }
        }
        throw new AssertionError(name);
    }

    static EDefined_type[] path(String type) throws SdaiException {
        for (EDefined_type found :
             Aggregates.each(ests().getTypes(null, null), EDefined_type.class)) {
            if (found.getName(null).equals(type)) {
                return new EDefined_type[] {found};
            }
        }
        throw new AssertionError(type);
    }

    static void put(EEntity instance, String name, Object value) throws SdaiException {
        instance.set(attribute(name), value, NO_PATH);
    }

    static Object get(EEntity instance, String name) throws SdaiException {
        return instance.get_object(attribute(name));
    }

    static boolean isSet(EEntity instance, String name) throws SdaiException {
        return instance.testAttribute(attribute(name), null) != 0;
    }

    static Aggregate createAggregate(EEntity instance, String name) throws SdaiException {
        return instance.createAggregate(attribute(name), NO_PATH);
    }

    /** A new aggregate for an attribute of a new instance, and an iterator over it. */
    void aggregate(String name) throws SdaiException {
        readWriteModel();
        owner = create(name.split("\\.")[0]);
        all = createAggregate(owner, name);
        at = all.createIterator();
    }

    void append(EDefined_type[] path, Object... values) throws SdaiException {
        for (Object value : values) {
            all.addByIndex(all.getMemberCount() + 1, value, path);
        }
    }

    void failsAtEitherEnd(Executable call) throws SdaiException {
        at.end();
        Checks.failsOn(SdaiException.IR_NSET, at, call);
        at.beginning();
        Checks.failsOn(SdaiException.IR_NSET, at, call);
    }
}
