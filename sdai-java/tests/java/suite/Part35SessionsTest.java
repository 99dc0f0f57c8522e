package suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sdai4j.lang.SdaiException.*;
import static suite.Checks.*;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import sdai4j.SEsts.SEsts;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.dictionary.ESchema_definition;
import sdai4j.lang.AEntity;
import sdai4j.lang.ASdaiRepository;
import sdai4j.lang.EEntity;
import sdai4j.lang.Implementation;
import sdai4j.lang.SchemaInstance;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiModel;
import sdai4j.lang.SdaiRepository;
import sdai4j.lang.SdaiTransaction;

/** 6.2.2 to 6.2.29: sessions, repositories, schema instances and models. */
class Part35SessionsTest extends Part35 {
    /**
     * The levels of expressions and of equivalence that each class needs, and its transaction
     * level.
     */
    private static final int[][] CLASSES = {{1, 1, 1}, {2, 1, 1}, {3, 2, 1}, {2, 1, 2},
                                            {2, 1, 3}, {3, 2, 3}, {4, 2, 3}};

    @Test
    void sessions() throws Throwable {
        run(2, () -> {
            assertFalse(session.testActiveTransaction());
            holds(1);
        });
        run(3, () -> {
            Implementation it = session.getSdaiImplementation();
            assertEquals("{ iso standard 10303 part(22) version(0) }", it.getSdaiVersion());
            assertEquals(new int[] {3, 4, 7}[level - 1], it.getImplementationClass());
            holds(1, 2);
            for (int index = 0; index < CLASSES.length; index++) {
                if (CLASSES[index][2] == it.getTransactionLevel()) {
                    assertTrue(it.getExpressionLevel() >= CLASSES[index][0] &&
                               it.getDomainEquivalenceLevel() >= CLASSES[index][1]);
                    holds(3 * index + 3, 3 * index + 4, 3 * index + 5);
                }
            }
        });
        run(4, () -> {
            repository = newRepository("first");
            session.closeSession();
            failsOn(SS_NOPN, null, repository::openRepository, session::closeSession);
            holds(1, 2, 3);
        });
        run(5, () -> {
            readWriteModel();
            EEntity epsilon = create("epsilon");
            AEntity list = new AEntity();
            assertEquals(0, list.getMemberCount());
            failsOn(VT_NVLD, null, () -> put(epsilon, "epsilon.e2", list));
            holds(1, 2, 3);
            at = list.createIterator();
            failsOn(AI_NVLD, list,
                    () -> list.removeUnordered(epsilon), () -> list.createAggregateUnordered(null));
            failsOn(AI_NVLD, list, () -> list.unsetValueByIndex(1), at::unset);
            failsOn(
                AI_NVLD, list,
                ()
                    -> list.createAggregateByIndex(1, null),
                ()
                    -> list.createAggregateAsCurrentMember(at, null),
                ()
                    -> list.createAggregateBefore(at, null),
                () -> list.createAggregateAfter(at, null), () -> list.addAggregateByIndex(1, null));
            list.addUnordered(epsilon);
            assertEquals(1, list.testByIndex(1));
            holds(4, 5, 6);
            session.closeSession();
            failsOn(SS_NOPN, null, () -> list.addByIndex(1, epsilon));
            holds(7);
        });
    }

    @Test
    void transactions() throws Throwable {
        for (boolean isStored : new boolean[] {false, true}) {
            runAt(3, isStored, 6, () -> {
                transaction = session.startTransactionReadOnlyAccess();
                assertEquals(SdaiTransaction.READ_ONLY, session.getActiveTransaction().getMode());
                failsOn(TR_EXS, transaction, session::startTransactionReadOnlyAccess);
                holds(1, 2, 3);
            });
            runAt(3, isStored, 7, () -> {
                readWriteModel();
                EEntity omega = create("omega");
                String date = model.getChangeDate();
                String label = omega.getPersistentLabel();
                transaction.commit();
                assertEquals(SdaiTransaction.READ_WRITE, transaction.getMode());
                assertTrue(model.getChangeDate().compareTo(date) > 0);
                transaction.abort();
                repository.closeRepository();
                repository.openRepository();
                assertSame(omega, repository.getSessionIdentifier(label));
                holds(1, 2, 3, 4);
            });
            runAt(3, isStored, 8, () -> {
                readWriteModel();
                EEntity omega = settledThenChanged();
                transaction.abort();
                assertEquals(SdaiTransaction.READ_WRITE, transaction.getMode());
                assertEquals(3.4, get(omega, "omega.o1"));
                holds(1, 2, 3);
            });
            runAt(2, isStored, 26, () -> {
                modelWithoutAccess();
                failsOn(MX_NRW, model, model::undoChanges);
                model.startReadWriteAccess();
                EEntity omega = settledThenChanged();
                model.undoChanges();
                assertEquals(3.4, get(omega, "omega.o1"));
                create("sigma");
                holds(1, 2, 3, 4);
            });
            runAt(2, isStored, 27, () -> {
                modelWithoutAccess();
                failsOn(MX_NRW, model, model::saveChanges);
                model.startReadWriteAccess();
                String date = model.getChangeDate();
                EEntity omega = settledThenChanged();
                assertTrue(model.getChangeDate().compareTo(date) > 0);
                model.undoChanges();
                assertEquals(3.4, get(omega, "omega.o1"));
                create("sigma");
                holds(1, 2, 3, 4, 5);
            });
        }
    }

    private EEntity settledThenChanged() throws SdaiException {
        EEntity omega = create("omega");
        put(omega, "omega.o1", 3.4);
        settle(model);
        put(omega, "omega.o1", 15.5);
        return omega;
    }

    @Test
    void repositories() throws Throwable {
        run(9, () -> {
            repository = newRepository("first");
            ASdaiRepository active = session.getActiveServers();
            assertFalse(active.isMember(repository));
            repository.openRepository();
            assertTrue(active.isMember(repository));
            failsOn(RP_OPN, repository, repository::openRepository);
            holds(1, 2, 3);
        });
        run(10, () -> {
            repository = newRepository("first");
            Executable create = () -> model = repository.createSdaiModel("new", ests());
            if (level == 3) {
                transaction = session.startTransactionReadOnlyAccess();
                failsOn(TR_NRW, transaction, create);
                transaction.endTransactionAccessAbort();
                session.startTransactionReadWriteAccess();
                holds(1, 2);
            }
            failsOn(RP_NOPN, repository, create);
            repository.openRepository();
            failsOn(VA_NSET, null, () -> repository.createSdaiModel(null, ests()));
            failsOn(SD_NDEF, null,
                    () -> repository.createSdaiModel("new", (ESchema_definition)null));
            create.execute();
            failsOn(MX_NDEF, model, model::endReadOnlyAccess);
            has(repository.getModels(), model);
            failsOn(MO_DUP, model, create);
            holds(3, 4, 5, 6, 7, 8, 9);
        });
        run(11, () -> {
            openRepository();
            failsOn(VA_NSET, null, () -> repository.createSchemaInstance(null, ests()));
            failsOn(SD_NDEF, null, () -> repository.createSchemaInstance("new", (Class<?>)null));
            population = repository.createSchemaInstance("new", ests());
            has(repository.getSchemas(), population);
            failsOn(SI_DUP, population, () -> repository.createSchemaInstance("new", ests()));
            holds(1, 2, 3, 4, 5);
        });
        run(12, () -> {
            openRepository();
            model = repository.createSdaiModel("new", SEsts.class);
            if (level == 3) {
                failsOn(TR_RW, transaction, repository::closeRepository);
                holds(1);
            }
            model.startReadWriteAccess();
            settle(model);
            repository.closeRepository();
            assertFalse(session.getActiveServers().isMember(repository) ||
                        session.getActiveModels().isMember(model));
            failsOn(RP_NOPN, repository, () -> create("alpha"), repository::closeRepository);
            holds(2, 3, 4, 5, 6);
        });
    }

    @Test
    void schemaInstances() throws Throwable {
        run(13, () -> {
            schemaInstance();
            failsOn(VA_NSET, null, () -> population.addSdaiModel(null));
            model = newModel(repository, "new");
            has(population.getAssociatedModels(), model);
            has(model.getAssociatedWith(), population);
            holds(1, 2, 3, 4);
        });
        run(14, () -> {
            modelWithoutAccess();
            failsOn(VA_NSET, null, () -> population.removeSdaiModel(null));
            population.removeSdaiModel(model);
            has(population.getAssociatedModels());
            has(model.getAssociatedWith());
            holds(1, 2, 3, 4);
        });
        run(15, () -> {
            schemaInstance();
            SchemaInstance other = repository.createSchemaInstance("taken", ests());
            failsOn(VA_NSET, null, () -> population.rename(null));
            failsOn(SI_DUP, other, () -> population.rename("taken"));
            population.rename("free");
            assertEquals("free", population.getName());
            has(repository.getSchemas(), population, other);
            holds(1, 2, 3, 4);
        });
        run(16, () -> {
            SdaiModel second = secondModel(false);
            population.delete();
            has(repository.getSchemas());
            has(model.getAssociatedWith());
            has(second.getAssociatedWith());
            holds(1, 2, 3);
        });
    }

    private static SdaiModel dictionary() throws SdaiException {
        return ests().findEntityInstanceSdaiModel();
    }

    private void hasMode(int mode) throws SdaiException {
        assertEquals(mode, model.getMode());
        assertEquals(mode != SdaiModel.NO_ACCESS, session.getActiveModels().isMember(model));
    }

    @Test
    void access() throws Throwable {
        run(17, () -> {
            modelWithoutAccess();
            hasMode(SdaiModel.NO_ACCESS);
            model.startReadOnlyAccess();
            hasMode(SdaiModel.READ_ONLY);
            failsOn(MX_RO, model, model::startReadOnlyAccess);
            model.promoteSdaiModelToRW();
            failsOn(MX_RW, model, model::startReadOnlyAccess);
            holds(1, 2, 3, 4, 5, 6);
        });
        run(18, () -> {
            modelWithoutAccess();
            failsOn(MX_NDEF, model, model::promoteSdaiModelToRW);
            model.startReadOnlyAccess();
            model.promoteSdaiModelToRW();
            failsOn(MX_RW, model, model::promoteSdaiModelToRW);
            failsOn(FN_NAVL, null, dictionary()::promoteSdaiModelToRW);
            holds(1, 2, 3, 4);
        });
        run(19, () -> {
            modelWithoutAccess();
            model.startReadOnlyAccess();
            model.endReadOnlyAccess();
            hasMode(SdaiModel.NO_ACCESS);
            failsOn(MX_NDEF, model, model::endReadOnlyAccess);
            model.startReadWriteAccess();
            failsOn(MX_RW, model, model::endReadOnlyAccess);
            failsOn(FN_NAVL, null, dictionary()::endReadOnlyAccess);
            holds(1, 2, 3, 4, 5);
        });
        run(20, () -> {
            readWriteModel();
            hasMode(SdaiModel.READ_WRITE);
            failsOn(MX_RW, model, model::startReadWriteAccess);
            model.reduceSdaiModelToRO();
            failsOn(MX_RO, model, model::startReadWriteAccess);
            failsOn(FN_NAVL, null, dictionary()::startReadWriteAccess);
            holds(1, 2, 3, 4, 5, 6);
        });
        run(21, () -> {
            readWriteModel();
            List<Executable> changes =
                List.of(()
                            -> owner = create("omega"),
                        () -> put(owner, "omega.o3", 7), () -> owner.deleteApplicationInstance());
            for (Executable change : changes) {
                change.execute();
                if (level == 3) {
                    failsOn(TR_RW, transaction, model::endReadWriteAccess);
                }
                settle(model);
            }
            model.endReadWriteAccess();
            hasMode(SdaiModel.NO_ACCESS);
            failsOn(MX_NDEF, model, model::endReadWriteAccess);
            model.startReadOnlyAccess();
            failsOn(MX_RO, model, model::endReadWriteAccess);
            holds(1, 2, 3, 4, 5, 6, 7);
        });
    }

    @Test
    void models() throws Throwable {
        run(22, () -> {
            SdaiModel far = secondModel(true);
            SdaiRepository holder = far.getRepository();
            EEntity omega = create("omega");
            put(omega, "omega.o0", create(far, "iota"));
            far.deleteSdaiModel();
            has(holder.getModels());
            has(session.getActiveModels(), model);
            has(population.getAssociatedModels(), model);
            failsOn(VA_NSET, null, () -> get(omega, "omega.o0"));
            failsOn(VT_NVLD, null, dictionary()::deleteSdaiModel);
            holds(1, 2, 3, 4, 5, 6);
        });
        run(23, () -> {
            EEntity iota = create(secondModel(false), "iota");
            EEntity omega = create("omega");
            put(omega, "omega.o0", iota);
            failsOn(VA_NSET, null, () -> model.renameSdaiModel(null));
            failsOn(MO_DUP, model, () -> model.renameSdaiModel("taken"));
            model.renameSdaiModel("free");
            assertEquals("free", model.getName());
            assertSame(iota, get(omega, "omega.o0"));
            failsOn(VT_NVLD, null, () -> dictionary().renameSdaiModel("other"));
            holds(1, 2, 3, 4, 5);
        });
        run(24, () -> {
            readWriteModel();
            failsOn(VA_NSET, null, () -> model.getEntityDefinition(null));
            failsOn(ED_NDEF, null, () -> model.getEntityDefinition("eks"));
            assertEquals("omega", model.getEntityDefinition("OMEGA").getName(null));
            holds(1, 2, 3);
        });
    }

    @Test
    void definitions() throws Throwable {
        run(28, () -> {
            EEntity_definition[] leaves = {entity("beta"), entity("gamma")};
            failsOn(VA_NSET, null,
                    ()
                        -> session.getComplexEntityDefinition(null, ests()),
                    () -> session.getComplexEntityDefinition(new EEntity_definition[0], ests()));
            failsOn(ED_NDEF, null,
                    ()
                        -> session.getComplexEntityDefinition(
                            new EEntity_definition[] {leaves[0], null}, ests()));
            EEntity_definition complex = session.getComplexEntityDefinition(leaves, ests());
            has(complex.getSupertypes(null), (Object[])leaves);
            assertTrue(complex.getComplex(null) && complex.getInstantiable(null) &&
                       complex.getIndependent(null));
            holds(1, 2, 3, 4, 5);
        });
        run(29, () -> {
            failsOn(ED_NDEF, null, () -> entity("gamma").isSubtypeOf(null));
            assertTrue(entity("gamma").isSubtypeOf(entity("alpha")));
            assertFalse(entity("gamma").isSubtypeOf(entity("beta")));
            holds(1, 2, 3);
        });
    }
}
