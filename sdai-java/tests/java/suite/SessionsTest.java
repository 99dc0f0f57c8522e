package suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sdai4j.lang.SdaiException.*;
import static suite.Checks.*;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sdai4j.SWorkshop.*;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.EWhere_rule;
import sdai4j.extensions.Aggregates;
import sdai4j.extensions.Finding;
import sdai4j.extensions.Models;
import sdai4j.extensions.UncheckedSdaiException;
import sdai4j.lang.AEntity;
import sdai4j.lang.A_string;
import sdai4j.lang.Aa_double;
import sdai4j.lang.CEntity;
import sdai4j.lang.EEntity;
import sdai4j.lang.ELogical;
import sdai4j.lang.SchemaInstance;
import sdai4j.lang.SdaiEvent;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiIterator;
import sdai4j.lang.SdaiListener;
import sdai4j.lang.SdaiModel;
import sdai4j.lang.SdaiRepository;
import sdai4j.lang.SdaiSession;
import sdai4j.lang.SdaiTransaction;

/** Repositories, listeners, threads and misuse. */
class SessionsTest extends InSession {
    @Test
    void aRepositoryOutlastsItsSession() throws SdaiException {
        List<Object> locations = new ArrayList<>(List.of(folder.resolve("shop.sdai")));
        locations.addAll(Stream.ofNullable(System.getProperty("postgres")).toList());
        for (Object location : locations) {
            SdaiRepository repository =
                session.importClearTextEncoding("shop", WORKSHOP.toFile(), location);
            ((EPart)repository.getSessionIdentifier("#30")).setName(null, "Renamed");
            repository.getAuthor().clear();
            repository.getAuthor().addByIndex(1, "Ann");
            repository.setAuthorization("Bo");
            transaction.commit();
            session.closeSession();

            open();
            SdaiRepository linked = session.linkRepository(null, location);
            linked.openRepository();
            assertSame(linked, session.linkRepository("shop", null));
            assertEquals("Renamed", ((EWheel)linked.getSessionIdentifier("#30")).getName(null));
            assertEquals("schema1", linked.getSchemas().getByIndex(1).getName());
            linked.exportClearTextEncoding(folder.resolve("out.stp"));
            linked.deleteRepository();
            fails(RP_NEXS, () -> session.linkRepository(null, location));
            SdaiRepository again =
                session.importClearTextEncoding("again", folder.resolve("out.stp"), null);
            hasInOrder(again.getAuthor(), "Ann");
            assertEquals("Bo", again.getAuthorization());
            again.deleteRepository();
        }
    }

    @Test
    void anInstanceKeepsItsObjectAcrossAnAbort() throws SdaiException {
        SdaiModel model = workshop();
        AEntity wheels = model.getInstances(EWheel.class);
        List<Object> before = members(wheels);
        for (EWheel wheel : Aggregates.each(model, EWheel.class)) {
            wheel.deleteApplicationInstance();
            create(model, CWheel.class);
        }
        EEntity aborted = wheels.getByIndexEntity(1);
        assertEquals(before.size(), wheels.getMemberCount());
        assertFalse(before.contains(aborted));
        model.deleteSdaiModel();
        session.createRepository("other", null).deleteRepository();
        transaction.abort();
        fails(EI_NEXS, aborted::getPersistentLabel);
        assertEquals(before, members(wheels));
    }

    @Test
    void validationAndQueries() throws SdaiException {
        SdaiModel model = workshop();
        SchemaInstance population = model.getAssociatedWith().getByIndex(1);
        assertTrue(Models.validate(model).isValid());
        assertEquals(ELogical.TRUE, population.validateSchemaInstance());
        assertTrue(population.isValidationCurrent());
        assertEquals(ELogical.TRUE, population.validateInstanceReferenceDomain(new AEntity()));

        EWheel wheel = (EWheel)labelled(model, 30);
        wheel.setSpokes(null, 27);
        Finding finding = Models.validate(model).findings().get(0);
        assertEquals(List.of("wheel.even_spokes", List.of(wheel)),
                     List.of(finding.rule(), finding.instances()));
        Set<Integer> verdicts = new HashSet<>();
        for (EWhere_rule rule :
             Aggregates.each(CWheel.definition.getWhere_rules(null), EWhere_rule.class)) {
            verdicts.add(wheel.validateWhereRule(rule));
        }
        assertTrue(verdicts.contains(ELogical.FALSE));
        fails(RU_NDEF, () -> population.validateGlobalRule("none", new AEntity()));

        AEntity found = new AEntity();
        assertEquals(1, model.query("27 = wheel.spokes", null, found));
        assertEquals(1, model.getInstances().query("27 = wheel.spokes", null, found));
        model.copyInstance(wheel);
        assertEquals(ELogical.FALSE, population.validateUniquenessRule("part", found));
        assertEquals(4, found.getMemberCount());
        assertEquals(ELogical.FALSE, population.validateUniquenessRule("one_per_code", found));
    }

    @Test
    void aListenerMayCallTheLibrary() throws SdaiException {
        SdaiModel model = workshop();
        EWheel wheel = (EWheel)labelled(model, 30);
        List<String> heard = new ArrayList<>();
        SdaiListener listener = event -> {
            try {
                heard.add(event.getId() == SdaiEvent.INVALID
                              ? "gone"
                              : ((EWheel)event.getSource()).getName(null));
                ((EPart)labelled(model, 1)).setName(null, "Told");
            } catch (SdaiException failure) {
                heard.add(getErrorDescription(failure.getErrorId()));
            }
        };
        wheel.addSdaiListener(listener);
        wheel.setName(null, "New");
        assertEquals("Told", ((EPart)labelled(model, 1)).getName(null));
        wheel.removeSdaiListener(listener);
        wheel.setName(null, "Unheard");
        wheel.addSdaiListener(listener);
        session.closeSession();
        assertEquals(List.of("New", "gone", "SS_NOPN - Session is not open"), heard);
        assertThrows(UncheckedSdaiException.class, () -> wheel.addSdaiListener(listener));
    }

    @Test
    void extentsAndListsTellOfChanges() throws SdaiException {
        SdaiModel model = workshop();
        AEntity all = model.getInstances(EEntity.class);
        AEntity list = new AEntity();
        List<Object> heard = new ArrayList<>();
        SdaiListener listener = event -> heard.addAll(List.of(event.getSource(), event.getId()));
        all.addSdaiListener(listener);
        list.addSdaiListener(listener);
        list.addUnordered(create(model, CWheel.class));
        all.removeSdaiListener(listener);
        fails(IX_NVLD, () -> list.addByIndex(9, create(model, CWheel.class)));
        model.query("28 = wheel.spokes", null, list);
        list.deleteNonPersistentList();
        assertEquals(List.of(all, SdaiEvent.MODIFIED, list, SdaiEvent.MODIFIED, list,
                             SdaiEvent.MODIFIED, list, SdaiEvent.INVALID),
                     heard);
    }

    @Test
    void aListenerThatThrowsDisturbsNothing() throws SdaiException {
        EWheel wheel = (EWheel)labelled(workshop(), 30);
        List<String> heard = new ArrayList<>();
        wheel.addSdaiListener(event -> { throw new IllegalStateException("thrown"); });
        wheel.addSdaiListener(event -> heard.add("told"));
        Thread.currentThread().setUncaughtExceptionHandler(
            (thread, it) -> heard.add(it.getMessage()));
        try {
            wheel.setSpokes(null, 30);
            assertEquals(Set.of("thrown", "told"), Set.copyOf(heard));
            assertEquals(30, wheel.getSpokes(null));
            session.close();
        } finally {
            Thread.currentThread().setUncaughtExceptionHandler(null);
        }
    }

    @Test
    void threadsShareTheSessionAndItsObjects() throws Exception {
        SdaiModel model = workshop();
        int before = model.getInstances(EWheel.class).getMemberCount();
        Callable<Object> work = () -> {
            for (int round = 0; round < 100; round++) {
                EWheel wheel = create(model, CWheel.class);
                wheel.setName(null, wheel.getPersistentLabel());
                assertSame(wheel, model.getRepository().getSessionIdentifier(wheel.getName(null)));
            }
            return members(model.getInstances(EBicycle.class));
        };
        ExecutorService pool = Executors.newFixedThreadPool(4);
        List<Future<Object>> results = pool.invokeAll(Collections.nCopies(4, work));
        pool.shutdown();
        for (Future<Object> result : results) {
            assertEquals(results.get(0).get(), result.get());
        }
        assertEquals(before + 400, model.getInstances(EWheel.class).getMemberCount());
    }

    @Test
    void staleAndForeignObjectsGiveTheirCodes() throws SdaiException {
        SdaiModel old = workshop();
        EWheel stale = (EWheel)labelled(old, 30);
        SdaiIterator walk = old.getInstances().createIterator();
        walk.next();
        fails(SS_OPN, SdaiSession::openSession);
        SdaiTransaction ended = transaction;
        ended.endTransactionAccessCommit();
        session.startTransactionReadOnlyAccess();
        fails(TR_NEXS, ended::abort);
        session.close();

        open();
        SdaiModel model = workshop();
        EBicycle bicycle = (EBicycle)labelled(model, 5);
        failsOn(SS_NOPN, null, () -> stale.getName(null), old::getName, walk::next, ended::commit);
        fails(EI_NEXS, () -> bicycle.setRear(null, stale));
        fails(MO_NEXS, () -> model.getAssociatedWith().getByIndex(1).addSdaiModel(old));
        fails(EI_NEXS, () -> model.copyInstance(new CEntity() {}));
        fails(AT_NVLD, () -> bicycle.get_object(sdai4j.SEsts.COmega.attributeO1(null)));
        fails(ED_NVLD, () -> model.getInstances(sdai4j.SEsts.EOmega.class));
        fails(ED_NDEF, () -> model.createEntityInstance(String.class));
        fails(MX_NRW, () -> CWheel.definition.setName(null, "cog"));
        fails(VT_NVLD, () -> new AEntity().addByIndex(1, "text", null));
        fails(IR_NEXS,
              () -> model.getInstances().getCurrentMemberEntity(new AEntity().createIterator()));
        fails(SY_ERR,
              () -> session.importClearTextEncoding("x", folder.resolve("absent.stp"), null));
        assertEquals("wheel", CWheel.definition.getName(null));
    }

    /** With nulls and zeros as arguments, in an open session and in a closed one. */
    @Test
    void noMethodThrowsAnythingElse() throws Exception {
        SdaiModel model = workshop();
        EEntity_definition entity = CWheel.definition;
        Object[] objects = {labelled(model, 5),
                            entity,
                            entity.getWhere_rules(null),
                            model.getInstances(),
                            new A_string(),
                            new Aa_double(),
                            model.getRepository().getAuthor(),
                            session.getActiveModels(),
                            model.getInstances().createIterator(),
                            model.getFolders().getByIndex(1),
                            model.getAssociatedWith().getByIndex(1),
                            model,
                            model.getRepository(),
                            transaction,
                            session};
        Map<Class<?>, Object> zeros = Map.of(int.class, 0, double.class, 0.0, boolean.class, false);
        int calls = 0;
        for (int round = 0; round < 2; round++) {
            for (Object object : objects) {
                for (Method method : object.getClass().getMethods()) {
                    boolean isFinal =
                        round == 0 && method.getName().matches("delete.*|close.*|end.*");
                    if (!isFinal && !Modifier.isStatic(method.getModifiers()) &&
                        List.of(method.getExceptionTypes()).contains(SdaiException.class)) {
                        try {
                            calls++;
                            method.invoke(object, Arrays.stream(method.getParameterTypes())
                                                      .map(zeros::get)
                                                      .toArray());
                        } catch (java.lang.reflect.InvocationTargetException thrown) {
                            assertTrue(thrown.getCause() instanceof SdaiException failure &&
                                           failure.getErrorId() != SY_ERR,
                                       () -> method + ": " + thrown.getCause());
                        }
                    }
                }
                assertNotNull(object.toString());
            }
            session.close();
        }
        assertTrue(calls > 1000);
    }
}
