package suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sdai4j.lang.SdaiException.*;
import static suite.Checks.*;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import sdai4j.SEsts.ETau;
import sdai4j.dictionary.AAttribute;
import sdai4j.dictionary.EAttribute;
import sdai4j.dictionary.EEntity_definition;
import sdai4j.lang.AEntity;
import sdai4j.lang.ASdaiModel;
import sdai4j.lang.Aggregate;
import sdai4j.lang.Binary;
import sdai4j.lang.EEntity;
import sdai4j.lang.ELogical;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiModel;
import sdai4j.lang.SdaiRepository;

/** 6.2.25 and 6.2.31 to 6.2.61: instances and their attributes. */
class Part35InstancesTest extends Part35 {
    private EEntity omega;
    private EEntity iota;
    private EEntity single;
    private EEntity repeated;

    private void putAndGet(String name, Object value, Object misfit) throws SdaiException {
        omega = create("omega");
        assertFalse(isSet(omega, name));
        failsOn(VA_NSET, null, () -> get(omega, name), () -> put(omega, name, UNSET));
        failsOn(VT_NVLD, null, () -> put(omega, name, misfit));
        put(omega, name, value);
        assertTrue(isSet(omega, name));
        assertEquals(value, get(omega, name));
        omega.unsetAttributeValue(attribute(name));
        assertFalse(isSet(omega, name));
        holds(1, 2, 3, 4, 5, 6, 7, 8, 9);
    }

    @Test
    void attributes() throws Throwable {
        Object[] values = {3.4,         5.6, 7, ELogical.UNKNOWN, false, "text", new Binary("23B"),
                           ETau.STIGMA, 89};
        for (int number = 1; number <= values.length; number++) {
            run(30 + number, () -> {
                readWriteModel();
                putAndGet("omega.o" + (clause - 30), values[clause - 31],
                          clause >= 36 && clause <= 38 ? (Object)7.7 : "text");
            });
        }
        run(41, () -> {
            readWriteModel();
            putAndGet("omega.o0", create("iota"), create("epsilon"));
        });
        for (String name : List.of("epsilon.e5", "epsilon.e2")) {
            run(name.endsWith("5") ? 40 : 42, () -> {
                readWriteModel();
                owner = create("epsilon");
                assertFalse(isSet(owner, name));
                failsOn(VA_NSET, null, () -> get(owner, name));
                all = owner.createAggregate(attribute(name), clause == 40 ? path("upsilon") : null);
                assertTrue(isSet(owner, name));
                Aggregate returned = (Aggregate)get(owner, name);
                if (clause == 40) {
                    all.addUnordered(10, path("xi"));
                    all.createAggregateUnordered(path("chi"));
                    assertEquals("(xi(10), chi(()))", returned.toString());
                } else {
                    append(path("xi"), 100);
                    assertTrue(returned.isMember(100, path("xi")));
                    failsOn(VT_NVLD, null, () -> put(owner, name, returned));
                }
                assertEquals(all, returned);
                owner.unsetAttributeValue(attribute(name));
                assertFalse(isSet(owner, name));
                holds(1, 2, 3, 4, 5, 6, 7, 8);
            });
        }
        run(43, () -> {
            readWriteModel();
            omega = create("omega");
            EAttribute foreign = attribute("epsilon.e1");
            for (EAttribute given : Arrays.asList(null, foreign)) {
                failsOn(given == null ? AT_NDEF : AT_NVLD, given,
                        ()
                            -> omega.set(given, "text", null),
                        ()
                            -> omega.testAttribute(given, null),
                        ()
                            -> omega.get_object(given),
                        ()
                            -> omega.unsetAttributeValue(given),
                        () -> omega.createAggregate(given, null));
            }
            failsOn(AT_NVLD, attribute("omega.o1"), () -> createAggregate(omega, "omega.o1"));
            holds(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
        });
        for (int number : new int[] {44, 45}) {
            run(number, () -> {
                SdaiModel far = secondModel(true);
                omega = create("omega");
                iota = create(far, "iota");
                put(omega, "omega.o0", iota);
                settle(model, far);
                if (clause == 44) {
                    far.endReadWriteAccess();
                    assertSame(iota, get(omega, "omega.o0"));
                    assertEquals(SdaiModel.READ_ONLY, far.getMode());
                    holds(2);
                } else {
                    SdaiRepository closed = far.getRepository();
                    closed.closeRepository();
                    failsOn(RP_NOPN, closed, () -> get(omega, "omega.o0"));
                }
                holds(1);
            });
        }
    }

    @Test
    void instances() throws Throwable {
        run(25, () -> {
            readWriteModel();
            failsOn(ED_NDEF, null, () -> model.createEntityInstance((EEntity_definition)null));
            failsOn(ED_NVLD, sdai4j.SWorkshop.CWheel.definition,
                    () -> model.createEntityInstance(sdai4j.SWorkshop.CWheel.class));
            omega = create("omega");
            has(model.getInstances(), omega);
            assertEquals(1, model.getPopulatedFolders().getMemberCount());
            has(model.getPopulatedFolders().getByIndex(1).getInstances(), omega);
            for (int number = 0; number < 10; number++) {
                assertFalse(isSet(omega, "omega.o" + number));
            }
            String label = omega.getPersistentLabel();
            omega.deleteApplicationInstance();
            assertNotEquals(label, create("omega").getPersistentLabel());
            holds(1, 2, 3, 4, 5, 6, 7);
        });
        run(46, () -> {
            SdaiModel far = secondModel(true);
            assertSame(model, create("omega").findEntityInstanceSdaiModel());
            assertSame(far, create(far, "omega").findEntityInstanceSdaiModel());
            holds(1);
        });
        run(47, () -> {
            readWriteModel();
            assertSame(entity("omega"), create("omega").getInstanceType());
            holds(1);
        });
        run(48, () -> {
            readWriteModel();
            failsOn(ED_NDEF, null, () -> create("omega").isInstanceOf((EEntity_definition)null));
            assertTrue(create("omega").isInstanceOf(entity("omega")) &&
                       !create("omega").isInstanceOf(entity("epsilon")));
            holds(1, 2, 3);
        });
        run(49, () -> {
            readWriteModel();
            failsOn(ED_NDEF, null, () -> create("delta").isKindOf((EEntity_definition)null));
            assertTrue(create("delta").isKindOf(entity("alpha")) &&
                       !create("delta").isKindOf(entity("lamda")));
            holds(1, 2, 3);
        });
        run(50, () -> {
            readWriteModel();
            String kept = create("epsilon").getPersistentLabel();
            omega = create("omega");
            String label = omega.getPersistentLabel();
            assertSame(omega, repository.getSessionIdentifier(label));
            failsOn(VA_NSET, null, () -> repository.getSessionIdentifier(null));
            omega.deleteApplicationInstance();
            failsOn(EI_NEXS, null, () -> repository.getSessionIdentifier(label));
            settle(model);
            repository.closeRepository();
            failsOn(RP_NOPN, repository, () -> repository.getSessionIdentifier(kept));
            holds(1, 2, 3, 4, 5);
        });
    }

    @Test
    void copyAndDelete() throws Throwable {
        run(54, () -> {
            SdaiModel target = secondModel(false);
            EEntity original = create("epsilon");
            omega = create(target, "omega");
            put(original, "epsilon.e1", omega);
            all = createAggregate(original, "epsilon.e2");
            Aggregate nested = all.addAggregateByIndex(1, path("chi"));
            append(path("tau"), ETau.STIGMA);
            original.set(attribute("epsilon.e3"), 7, path("xi"));
            settle(model, target);
            target.endReadWriteAccess();
            failsOn(MX_NRW, target, () -> target.copyInstance(original));
            target.startReadWriteAccess();
            EEntity copy = target.copyInstance(original);
            has(target.getInstances(), omega, copy);
            assertSame(omega, get(copy, "epsilon.e1"));
            append(path("xi"), 100);
            nested.addByIndex(1, 7.7, null);
            assertEquals("(chi(()), tau(.STIGMA.))", get(copy, "epsilon.e2").toString());
            assertEquals(7, get(copy, "epsilon.e3"));
            holds(1, 2, 3, 4, 5, 6, 7);
        });
        run(55, () -> {
            SdaiModel other = secondModel(false);
            owner = create("epsilon");
            omega = create(other, "omega");
            put(owner, "epsilon.e1", omega);
            omega.deleteApplicationInstance();
            assertFalse(isSet(owner, "epsilon.e1"));
            has(other.getInstances());
            has(other.getPopulatedFolders());
            holds(1, 2, 3, 4);
        });
    }

    private interface Search {
        void run(EEntity used, ASdaiModel domain, AAttribute result) throws SdaiException;
    }

    /** The purposes that 6.2.51 to 6.2.53 share. Any class of list takes any instance. */
    private void searches(Search search, Supplier<Object[]> expected, Callable<Object> last)
        throws Exception {
        ASdaiModel domain = model.getAssociatedWith().getAssociatedModels();
        AAttribute found = new AAttribute();
        failsOn(AI_NEXS, null, () -> search.run(omega, domain, null));
        AAttribute persistent = storedAttributes();
        failsOn(AI_NVLD, persistent, () -> search.run(omega, domain, persistent));
        search.run(omega, null, found);
        has(found, expected.get());
        found.clear();
        search.run(omega, new ASdaiModel(), found);
        has(found);
        search.run(omega, domain, found);
        has(found, expected.get());
        search.run(iota, domain, found);
        assertSame(last.call(), found.getByIndexEntity(expected.get().length + 1));
        holds(1, 2, 3, 4, 5, 6, 7, 8);
    }

    private void uses() throws SdaiException {
        aggregate("epsilon.e2");
        repeated = owner;
        single = create("epsilon");
        omega = create("omega");
        iota = create("iota");
        put(omega, "omega.o0", iota);
        put(single, "epsilon.e1", omega);
        append(null, omega, omega);
        put(repeated, "epsilon.e5", omega);
    }

    @Test
    void users() throws Throwable {
        run(51, () -> {
            uses();
            searches(EEntity::findEntityInstanceUsers,
                     () -> new Object[] {single, repeated, repeated, repeated}, () -> omega);
        });
        run(52, () -> {
            uses();
            failsOn(AT_NDEF, null, () -> omega.findEntityInstanceUsedin(null, null, new AEntity()));
            searches((used, domain, result)
                         -> used.findEntityInstanceUsedin(
                             attribute(used == omega ? "epsilon.e2" : "omega.o0"), domain, result),
                     () -> new Object[] {repeated, repeated}, () -> omega);
            holds(9);
        });
        run(53, () -> {
            uses();
            Object[] roles = {attribute("epsilon.e1"), attribute("epsilon.e2"),
                              attribute("epsilon.e5")};
            searches(EEntity::findInstanceRoles, () -> roles, () -> attribute("omega.o0"));
        });
    }

    private interface Check {
        Object run(AAttribute result) throws SdaiException;
    }

    /**
     * The check needs a non-persistent list. Given one, it has this verdict and appends these
     * attributes.
     */
    private AAttribute gives(Check check, Object verdict, String... names) throws SdaiException {
        failsOn(AI_NEXS, null, () -> check.run(null));
        AAttribute persistent = storedAttributes();
        failsOn(AI_NVLD, persistent, () -> check.run(persistent));
        AAttribute list = new AAttribute();
        assertEquals(verdict, check.run(list));
        Object[] expected = new Object[names.length];
        for (int index = 0; index < names.length; index++) {
            expected[index] = attribute(names[index]);
        }
        has(list, expected);
        return list;
    }

    @Test
    void validation() throws Throwable {
        run(56, () -> {
            readWriteModel();
            EEntity beta = create("beta");
            put(beta, "alpha.a1", create("kappa"));
            put(beta, "alpha.a2", create("zeta"));
            AAttribute list = gives(beta::validateRequiredExplicitAttributesAssigned, false,
                                    "beta.xxx", "beta.yyy");
            beta.validateRequiredExplicitAttributesAssigned(list);
            assertEquals(4, list.getMemberCount());
            put(beta, "beta.xxx", 100);
            put(beta, "beta.yyy", 99.9);
            gives(beta::validateRequiredExplicitAttributesAssigned, true);
            holds(1, 2, 3, 4, 5);
        });
        run(57, () -> {
            readWriteModel();
            EEntity theta = create("theta");
            put(create("alpha"), "alpha.a2", theta);
            gives(theta::validateInverseAttributes, false, "theta.z2");
            put(create("alpha"), "alpha.a2", theta);
            gives(theta::validateInverseAttributes, true);
            holds(1, 2, 3, 4);
        });
        run(58, () -> {
            readWriteModel();
            EEntity beta = create("beta");
            put(beta, "alpha.a1", create("kappa"));
            gives(beta::validateExplicitAttributesReferences, ELogical.UNKNOWN);
            put(beta, "alpha.a2", create("zeta"));
            gives(beta::validateExplicitAttributesReferences, ELogical.TRUE);
            holds(1, 2, 3, 4);
        });
        run(59, () -> {
            aggregate("epsilon.e2");
            Aggregate set = createAggregate(owner, "epsilon.e6");
            gives(owner::validateAggregatesSize, ELogical.FALSE, "epsilon.e2", "epsilon.e6");
            append(path("tau"), ETau.STIGMA);
            set.addUnordered(10, path("xi"));
            gives(owner::validateAggregatesSize, ELogical.TRUE);
            holds(1, 2, 3, 4);
        });
        run(60, () -> {
            aggregate("epsilon.e6");
            all.addUnordered(10, path("xi"));
            all.addUnordered(20, path("xi"));
            gives(owner::validateAggregatesUniqueness, true);
            all.addUnordered(10, path("xi"));
            gives(owner::validateAggregatesUniqueness, false, "epsilon.e6");
            holds(1, 2, 3, 4);
        });
        run(61, () -> {
            aggregate("epsilon.e4");
            all.setByIndex(1, ETau.STIGMA, path("tau"));
            all.setByIndex(3, 30, path("xi"));
            gives(owner::validateArrayNotOptional, false, "epsilon.e4");
            all.setByIndex(2, 20, path("xi"));
            gives(owner::validateArrayNotOptional, true);
            holds(1, 2, 3, 4);
        });
    }

    /** An aggregate of attributes that a model stores: those of a UNIQUE rule in a dictionary. */
    private static AAttribute storedAttributes() throws SdaiException {
        return sdai4j.SWorkshop.CPart.definition.getUniqueness_rules(null, null)
            .getByIndex(1)
            .getAttributes(null);
    }
}
