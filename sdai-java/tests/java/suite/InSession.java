package suite;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import sdai4j.dictionary.EAttribute;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.ENamed_type;
import sdai4j.dictionary.ESchema_definition;
import sdai4j.extensions.Aggregates;
import sdai4j.lang.Aggregate;
import sdai4j.lang.EEntity;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiModel;
import sdai4j.lang.SdaiRepository;
import sdai4j.lang.SdaiSession;
import sdai4j.lang.SdaiTransaction;

/** Gives each test a session with a read-write transaction. */
abstract class InSession {
    static final Path WORKSHOP = Path.of(System.getProperty("workspace"), "schemas/workshop.stp");

    @TempDir Path folder;
    SdaiSession session;
    SdaiTransaction transaction;

    @BeforeEach
    void open() throws SdaiException {
        session = SdaiSession.openSession();
        transaction = session.startTransactionReadWriteAccess();
    }

    @AfterEach
    void close() throws SdaiException {
        session.close();
    }

    /** An empty read-write model, in a repository of its own. */
    SdaiModel newModel(ESchema_definition schema) throws SdaiException {
        SdaiRepository repository =
            session.createRepository("r" + session.getKnownServers().getMemberCount(), null);
        repository.openRepository();
        SdaiModel model = repository.createSdaiModel("m", schema);
        model.startReadWriteAccess();
        return model;
    }

    /** A model for the schema of an entity class. */
    SdaiModel modelFor(EEntity_definition entity) throws SdaiException {
        return newModel(entity.getParent_schema(null));
    }

    static <T> T create(SdaiModel model, Class<T> type) throws SdaiException {
        return type.cast(model.createEntityInstance(type));
    }

    SdaiModel workshop() throws SdaiException {
        return session.importClearTextEncoding("shop", WORKSHOP, null).getModels().getByIndex(1);
    }

    /** Imports a file with these instances. */
    SdaiModel read(String schema, String data) throws IOException, SdaiException {
        Path file = Files.writeString(
            folder.resolve("data.stp"),
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('data','',(''),(''),'','','');FILE_SCHEMA(('" +
                schema + "'));ENDSEC;DATA;\n" + data + "\nENDSEC;END-ISO-10303-21;");
        return session.importClearTextEncoding(null, file, null).getModels().getByIndex(1);
    }

    static EEntity labelled(SdaiModel model, int name) throws SdaiException {
        return model.getRepository().getSessionIdentifier("#" + name);
    }

    /** The member of an aggregate of definitions that has a name. */
    static <T extends EEntity> T named(Aggregate definitions, Class<T> type, String name)
        throws SdaiException {
        for (EEntity definition : Aggregates.each(definitions, EEntity.class)) {
            if (name.equals(definition instanceof EAttribute attribute
                                ? attribute.getName(null)
                                : ((ENamed_type)definition).getName(null))) {
                return type.cast(definition);
            }
        }
        throw new AssertionError("there is no " + name);
    }

    /** The model of a dictionary, as annexes D and E find it. */
    SdaiModel dictionary(String schema) throws SdaiException {
        for (SdaiModel model :
             Aggregates.each(session.getDataDictionary().getAssociatedModels(), SdaiModel.class)) {
            if (model.getName().equals(schema + "_DICTIONARY_DATA")) {
                model.startReadOnlyAccess();
                return model;
            }
        }
        throw new AssertionError("there is no dictionary of " + schema);
    }
}
