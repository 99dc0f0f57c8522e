package suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sdai4j.lang.SdaiException.*;
import static suite.Checks.*;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import sdai4j.SEsts.*;
import sdai4j.SInheritance.*;
import sdai4j.dictionary.EArray_type;
import sdai4j.dictionary.EInverse_attribute;
import sdai4j.dictionary.EList_type;
import sdai4j.extensions.Aggregates;
import sdai4j.extensions.Diagnostic;
import sdai4j.extensions.Models;
import sdai4j.lang.AEntity;
import sdai4j.lang.ASdaiModel;
import sdai4j.lang.A_double;
import sdai4j.lang.A_integer;
import sdai4j.lang.Aaa_integer;
import sdai4j.lang.Binary;
import sdai4j.lang.CEntity;
import sdai4j.lang.EEntity;
import sdai4j.lang.ELogical;
import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiIterator;
import sdai4j.lang.SdaiModel;

/** Values, classes and definitions, beyond what Part 35 tests. */
class ValuesTest extends InSession {
    @Test
    void stringsIntegersAndBinariesCrossWhole() throws SdaiException {
        EOmega omega = create(modelFor(COmega.definition), COmega.class);
        for (String text :
             List.of("", "a\0\u00e9\ud83d\ude00", "x".repeat(1020), "y".repeat(100_000))) {
            omega.setO6(null, text);
            assertEquals(text, omega.getO6(null));
        }
        fails(VA_NVLD, () -> omega.setO6(null, "\ud83d"));
        fails(VA_NVLD, () -> omega.setO2(null, Double.NaN));
        fails(VA_NVLD, () -> omega.setO8(null, 5));
        fails(VA_NSET, () -> omega.setO4(null, 0));
        fails(VT_NVLD, () -> omega.set(COmega.attributeO3(null), new Object[0], null));

        BigInteger large = BigInteger.TWO.pow(40);
        omega.set(COmega.attributeO3(null), large, null);
        assertEquals(large, omega.get_object(COmega.attributeO3(null)));
        fails(VA_NVLD, () -> omega.getO3(null));

        omega.setO7(null, new Binary(new byte[] {(byte)0b11101100}, 6));
        byte[] bytes = new byte[1];
        assertEquals(
            List.of("23B", 6, (byte)0b11101100),
            List.of(omega.getO7(null).toString(), omega.getO7(null).toByteArray(bytes), bytes[0]));
        fails(VA_NVLD, () -> new Binary("4F"));
    }

    @Test
    void aFaultyFileIsReadAndEachFaultHasItsPlace() throws Exception {
        SdaiModel model = read(
            "ESTS",
            "#1=OMEGA(#2,1,'x',.T.,1,.U.,5,$,.NOPE.,$);#2=SIGMA($,$,$,$,$,$,$,$,$);#3=ALPHA(#9,$);#4=STRANGER(1);");
        EOmega omega = (EOmega)labelled(model, 1);
        assertEquals(1.0, omega.getO1(null));
        assertTrue(fails(VT_NVLD, () -> omega.getO0(null))
                       .getMessage()
                       .contains("#1 omega.o0: expected EIota"));
        failsOn(VT_NVLD, null,
                ()
                    -> omega.getO2(null),
                ()
                    -> omega.getO3(null),
                ()
                    -> omega.getO4(null),
                () -> omega.getO5(null), () -> omega.getO6(null), () -> omega.getO8(null));
        fails(EI_NEXS, () -> ((EAlpha)labelled(model, 3)).getA1(null));
        assertEquals("#4=STRANGER(1)", labelled(model, 4).toString());
        List<Diagnostic> found = Models.diagnostics(model);
        Diagnostic first = found.get(0);
        assertTrue(found.stream().anyMatch(it -> it.isError() && it.code().equals("wrong-type")));
        String place = first.file() + ":" + first.line() + ":" + first.column();
        assertTrue(first.toString().endsWith(first.message() + " (" + place + ")"));
        assertNull(Models.standsInFor(model));
    }

    @Test
    void aComplexEntityGetsItsClassAtRunTime() throws Exception {
        Class<?> type =
            session.getComplexEntityClass(new Class<?>[] {EGamma.class, EBeta.class}, SEsts.class);
        assertEquals("sdai4j.SEsts.CBeta$gamma", type.getName());
        SdaiModel model = modelFor(CBeta.definition);
        EEntity both = model.createEntityInstance(type);
        assertSame(type, both.getClass());
        assertSame(type.getField("definition").get(null), both.getInstanceType());
        ((EBeta)both).setXxx(null, 1);
        ((EGamma)both).setXxx(null, 2);
        assertEquals(List.of(1, 2),
                     List.of(((EBeta)both).getXxx(null), ((EGamma)both).getXxx(null)));
        assertTrue(both.isKindOf(EAlpha.class) && !both.isInstanceOf(CBeta.class));
        has(model.getExactInstances(type), both);
        has(model.getExactInstances(CBeta.class));
        has(model.getInstances(new Class<?>[] {EBeta.class, EIota.class}), both,
            model.createEntityInstance(CIota.class));
    }

    @Test
    void anEntityThatOnlyLeftOutHasTheInterfacesOfItsSupertypes() throws SdaiException {
        SdaiModel model = modelFor(sdai4j.SSelects.CVehicle.definition);
        EEntity van = model.createEntityInstance(model.getEntityDefinition("van"));
        assertTrue(van instanceof sdai4j.SSelects.EVehicle);
        assertEquals("CVan", van.getClass().getSimpleName());
    }

    @Test
    void redeclaredAndDerivedAttributes() throws SdaiException {
        SdaiModel model = modelFor(CGauge.definition);
        ERuler ruler = create(model, CRuler.class);
        ESole_trader trader = create(model, CSole_trader.class);
        trader.setName((EPerson)null, "Ann");
        assertFalse(trader.testName((EBusiness)null));
        ruler.setTrader(null, trader);
        assertSame(trader, ruler.getKeeper(null));
        ruler.setShown(null, 2.5, (EDistance)null);
        ruler.createHistory(null).addByIndex(1, 1.5, (EDistance)null);
        assertEquals(List.of(2.5, 1.5),
                     List.of(ruler.getShown(null, (EDistance)null),
                             ruler.getHistory(null).getByIndex(1, (EDistance)null)));
        fails(VT_NVLD, () -> ruler.setShown(null, "high", (ENote)null));

        EDial dial = create(model, CDial.class);
        dial.setScale(null, 4);
        assertEquals(8.0, dial.getShown(null, (ASdaiModel)null));
        assertEquals(2, dial.getMarks(null).getByIndex(2));
        fails(AI_NVLD, () -> dial.getMarks(null).clear());
        assertFalse(dial.testReader(null));
        EPerson constructed = dial.getStand_in(null);
        assertEquals("nobody", constructed.getName(null));
        assertTrue(constructed.isInstanceOf(CPerson.class));
        fails(EI_NVLD, () -> dial.setKeeper(null, constructed));
    }

    @Test
    void aNarrowedValueIsReadUnderBothDeclarations() throws SdaiException {
        SdaiModel model = modelFor(CGauge.definition);
        ERuler ruler = create(model, CRuler.class);
        ruler.setScale(null, 3);
        assertEquals(3.0, ruler.getScale(null));
        assertEquals(3, ruler.get_int(CRuler.attributeScale((ERuler)null)));

        EDial dial = create(model, CDial.class);
        dial.setScale(null, 4);
        EGauge gauge = dial;
        assertEquals(EGauge.sShownDistance, gauge.testShown(null));
        assertEquals(8.0, gauge.getShown(null, (EDistance)null));
        assertEquals(EDial.sRemarkNote, dial.testRemark(null, null));
        assertEquals("steady", dial.getRemark(null, null, (ENote)null));
        fails(FN_NAVL, dial.getMarks(null)::getLowerBound);
        assertEquals(List.of(1, 2), Aggregates.stream(dial.getMarks(null), int.class).toList());
    }

    @Test
    void aLoopMayDeleteTheInstancesOfAStoredAggregate() throws SdaiException {
        SdaiModel model = modelFor(sdai4j.SXlist_schema.CYy.definition);
        AEntity list = create(model, sdai4j.SXlist_schema.CYy.class).createAttr3(null);
        for (int index = 1; index <= 6; index++) {
            list.addByIndex(index, create(model, sdai4j.SXlist_schema.CXx.class));
        }
        List<Object> before = members(list);
        List<Object> met = new ArrayList<>();
        for (SdaiIterator iterator = list.createIterator(); iterator.next();) {
            EEntity member = list.getCurrentMemberEntity(iterator);
            met.add(member);
            if (met.size() == 2) {
                list.addBefore(iterator, create(model, sdai4j.SXlist_schema.CXx.class));
            }
            if (met.size() != 4) {
                member.deleteApplicationInstance();
            }
        }
        assertEquals(before, met);
        assertEquals(2, list.getMemberCount());
    }

    @Test
    void anInverseAttributeHasTheUsersInItsDomain() throws SdaiException {
        SdaiModel near = modelFor(CLid.definition);
        SdaiModel far = modelFor(CLid.definition);
        ELid lid = create(near, CLid.class);
        EJar jar = create(far, CJar.class);
        jar.setTop(null, lid);
        has(lid.getCloses(null, null));
        has(lid.getCloses(null, far.getRepository().getModels()), jar);
        has((AJar)lid.get_inverse((EInverse_attribute)CLid.attributeCloses(null),
                                  session.getActiveModels()),
            jar);
    }

    @Test
    void aggregatesKnowTheirTypesAndBounds() throws SdaiException {
        SdaiModel model = modelFor(CGrid.definition);
        Aaa_integer cells = create(model, CGrid.class).createCells(null);
        A_integer set = cells.createAggregateByIndex(-1).addAggregateByIndex(1);
        set.addUnordered(7);
        assertEquals(List.of(7, -1, 0),
                     List.of(set.getByIndex(1), cells.getLowerIndex(), cells.getUpperBound()));
        assertTrue(cells.getAggregationType() instanceof EArray_type &&
                   cells.getByIndex(-1).getAggregationType() instanceof EList_type);
        cells.clear();
        assertEquals("($, $)", cells.toString());
        fails(AI_NEXS, set::getMemberCount);

        EShelves shelves = create(model, CShelves.class);
        shelves.setLowest(null, 3);
        A_integer loads = shelves.createLoads(null);
        shelves.setLowest(null, 4);
        loads.reindexArray();
        assertEquals(5, loads.getUpperIndex());
    }

    @Test
    void aNonPersistentListMovesItsIteratorAsAStoredOneDoes() throws SdaiException {
        A_double stored = create(modelFor(CSigma.definition), CSigma.class).createS1(null);
        A_double own = new A_double();
        SdaiIterator[] iterators = {stored.createIterator(), own.createIterator()};
        java.util.Random random = new java.util.Random(27);
        for (int step = 0; step < 400; step++) {
            int choice = random.nextInt(7);
            assertEquals(act(stored, iterators[0], choice, step),
                         act(own, iterators[1], choice, step));
            assertEquals(members(stored), members(own));
        }
    }

    private static Object act(A_double list, SdaiIterator at, int choice, double value) {
        try {
            if (choice == 0) {
                list.addBefore(at, value);
            } else if (choice == 1) {
                list.addAfter(at, value);
            } else {
                return choice == 2 ? at.next()
                : choice == 3      ? at.previous()
                : choice == 4      ? (Object)list.getCurrentMember(at)
                                   : at.remove();
            }
            return null;
        } catch (SdaiException failure) {
            return failure.getErrorId();
        }
    }

    @Test
    void comparingCopyingAndSubstituting() throws SdaiException {
        SdaiModel model = modelFor(CJar.definition);
        EJar jar = create(model, CJar.class);
        jar.setTop(null, create(model, CLid.class));
        AEntity group = new AEntity();
        group.addUnordered(jar);
        group.addUnordered(jar.getTop(null));
        AEntity copies = model.copyInstances(group);
        EJar copy = (EJar)copies.getByIndexEntity(1);
        assertSame(copies.getByIndexEntity(2), copy.getTop(null));
        assertTrue(jar.compareValueBoolean(model.copyInstance(jar)) &&
                   !jar.compareValueBoolean(copy));
        assertEquals(ELogical.TRUE, jar.compareValueLogical(copy));

        EGauge gauge = create(model, CGauge.class);
        gauge.setScale(null, 3);
        String label = gauge.getPersistentLabel();
        ESealed sealed = (ESealed)model.substituteInstance(gauge, CSealed.class);
        assertEquals(List.of(3.0, label),
                     List.of(sealed.getScale(null), sealed.getPersistentLabel()));
        fails(EI_NEXS, () -> gauge.getScale(null));
    }

    @Test
    void aSchemaWithoutAPackageIsUsedLateBound() throws SdaiException {
        SdaiModel model = newModel(dictionary("OPTIONS").getDefinedSchema());
        assertEquals("options", model.getUnderlyingSchemaString());
        assertSame(CEntity.class,
                   model.createEntityInstance(model.getFolders().getByIndex(1).getDefinition())
                       .getClass());
    }
}
