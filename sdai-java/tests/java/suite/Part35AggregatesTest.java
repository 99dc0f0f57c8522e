package suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sdai4j.lang.SdaiException.*;
import static suite.Checks.*;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import sdai4j.dictionary.EDefined_type;
import sdai4j.lang.Aggregate;
import sdai4j.lang.EEntity;
import sdai4j.lang.ELogical;
import sdai4j.lang.SdaiException;

/** 6.2.64 to 6.2.146: aggregates and iterators. */
class Part35AggregatesTest extends Part35 {
    private Object[] values;

    @Test
    void iterators() throws Throwable {
        for (int number = 64; number <= 67; number++) {
            run(number, () -> {
                aggregate("sigma.s1");
                append(null, 5.0);
                failsOn(IR_NSET, at, () -> all.getCurrentMemberDouble(at));
                assertTrue(at.next());
                assertEquals(5.0, all.getCurrentMemberDouble(at));
                assertTrue(!at.next() && at.previous() && !at.previous() && at.next());
                failsAtEitherEnd(() -> all.getCurrentMemberDouble(at));
                assertTrue(!at.previous() && at.next());
                at.end();
                assertTrue(!at.next() && at.previous());
                assertEquals(5.0, all.getCurrentMemberDouble(at));
                holds(new int[][] {{1, 2}, {2, 4}, {2, 3, 4}, {2, 3, 4}}[clause - 64]);
            });
        }
        run(68, () -> {
            aggregate("sigma.s6");
            all.addUnordered("first", null);
            all.addUnordered("second", null);
            has(all, "first", "second");
            holds(1);
        });
    }

    /**
     * Runs a case on a list of numbers, and the one eleven later on a list of instances. Each has
     * {@code count} of six values.
     */
    private void onLists(int number, int count, Executable script) throws Throwable {
        for (int own : new int[] {number, number + 11}) {
            run(own, () -> {
                aggregate(own == number ? "sigma.s1" : "epsilon.e2");
                values = new Object[] {1.1, 2.2, 3.3, 77.0, 5.5, 6.6};
                for (int index = 0; own != number && index < values.length; index++) {
                    values[index] = create("omega");
                }
                append(null, Arrays.copyOf(values, count));
                script.execute();
            });
        }
    }

    private interface Put {
        void run(Object value) throws SdaiException;
    }

    private static void checksTheValue(Put put, Object misfit) {
        failsOn(VA_NSET, null, () -> put.run(UNSET));
        failsOn(VT_NVLD, null, () -> put.run(misfit));
    }

    private void isInOrder(int... positions) {
        hasInOrder(all, Arrays.stream(positions).mapToObj(position -> values[position]).toArray());
    }

    @Test
    void listsByIndex() throws Throwable {
        onLists(70, 0, () -> {
            failsOn(IX_NVLD, all, () -> all.addByIndex(0, values[0], null));
            checksTheValue(value -> all.addByIndex(1, value, null), "text");
            for (int[] step : new int[][] {{1, 1}, {2, 3}, {1, 0}, {3, 2}}) {
                all.addByIndex(step[0], values[step[1]], null);
            }
            isInOrder(0, 1, 2, 3);
            failsOn(IX_NVLD, all, () -> all.addByIndex(6, values[0], null));
            holds(1, 2, 3, 4, 5);
        });
        onLists(71, 4, () -> {
            failsOn(IX_NVLD, all, () -> all.getByIndexObject(0), () -> all.getByIndexObject(5));
            for (int index = 1; index <= 4; index++) {
                assertEquals(values[index - 1], all.getByIndexObject(index));
            }
            holds(1, 2);
        });
        onLists(72, 4, () -> {
            failsOn(
                IX_NVLD, all,
                () -> all.setByIndex(0, values[4], null), () -> all.setByIndex(5, values[4], null));
            checksTheValue(value -> all.setByIndex(3, value, null), "text");
            all.setByIndex(3, values[4], null);
            isInOrder(0, 1, 4, 3);
            holds(1, 2, 3, 4);
        });
        onLists(73, 3, () -> {
            append(null, clause == 73 ? (Object)77 : values[3]);
            assertTrue(all.isMember(values[3], null) && !all.isMember(values[4], null));
            assertEquals(4, all.getMemberCount());
            holds(clause == 73 ? new int[] {1, 2, 3} : new int[] {1, 2});
        });
        onLists(74, 4, () -> {
            failsOn(IX_NVLD, all, () -> all.removeByIndex(0), () -> all.removeByIndex(5));
            all.removeByIndex(2);
            isInOrder(0, 2, 3);
            holds(1, 2);
        });
    }

    @Test
    void listsByIterator() throws Throwable {
        onLists(75, 0, () -> {
            at.end();
            all.addAfter(at, values[0], null);
            failsOn(IR_NSET, at, () -> all.getCurrentMemberObject(at));
            assertTrue(at.next() && !at.remove());
            failsOn(IR_NEXS, null, () -> all.addBefore(null, values[2], null));
            checksTheValue(value -> all.addBefore(at, value, null), "text");
            at.beginning();
            all.addBefore(at, values[2], null);
            failsOn(IR_NSET, at, () -> all.getCurrentMemberObject(at));
            assertTrue(at.previous());
            all.addBefore(at, values[1], null);
            assertEquals(values[2], all.getCurrentMemberObject(at));
            at.end();
            all.addBefore(at, values[3], null);
            isInOrder(1, 2, 3);
            holds(1, 2, 3, 4, 5, 6);
        });
        onLists(76, 3, () -> {
            at.end();
            failsOn(IR_NEXS, null, () -> all.addAfter(null, values[3], null));
            checksTheValue(value -> all.addAfter(at, value, null), "text");
            all.addAfter(at, values[3], null);
            all.addAfter(at, values[4], null);
            at.beginning();
            all.addAfter(at, values[5], null);
            isInOrder(5, 0, 1, 2, 3, 4);
            holds(1, 2, 3, 4);
        });
        onLists(77, 6, () -> {
            failsOn(IR_NEXS, null, () -> all.getCurrentMemberObject(null));
            failsAtEitherEnd(() -> all.getCurrentMemberObject(at));
            isInOrder(0, 1, 2, 3, 4, 5);
            holds(1, 2, 3);
        });
        onLists(78, 6, () -> {
            failsOn(IR_NEXS, null, () -> all.setCurrentMember(null, values[0], null));
            failsAtEitherEnd(() -> all.setCurrentMember(at, values[0], null));
            at.end();
            checksTheValue(value -> all.setCurrentMember(at, value, null), "text");
            assertTrue(at.previous());
            all.setCurrentMember(at, values[0], null);
            isInOrder(0, 1, 2, 3, 4, 0);
            holds(1, 2, 3, 4, 5);
        });
        onLists(79, 6, () -> {
            failsAtEitherEnd(at::remove);
            assertTrue(at.next() && at.remove());
            assertEquals(values[1], all.getCurrentMemberObject(at));
            at.end();
            assertTrue(at.previous() && !at.remove());
            isInOrder(1, 2, 3, 4);
            holds(2, 3, 4);
        });
    }

    /**
     * Runs a case on two sets and two bags, whose cases are seven apart. Each has {@code count} of
     * three members. The other values are one that differs from the first two, one that is absent
     * once the second is removed, and one that does not fit.
     */
    private void onCollections(int number, int count, Executable script) throws Throwable {
        String[] attributes = {"sigma.s4", "sigma.s9", "sigma.s6", "sigma.s2"};
        Object[][] samples = {{ELogical.UNKNOWN, ELogical.FALSE, ELogical.TRUE, ELogical.TRUE,
                               ELogical.FALSE, "text"},
                              {10, 20, 30, 30, 20, "text"},
                              {"first", "second", "second", "third", "third", 5.5},
                              {1.1, 2.2, 2.2, 3.3, 3.3, "text"}};
        for (int kind = 0; kind < 4; kind++) {
            String attribute = attributes[kind];
            values = samples[kind];
            run(number + 7 * kind, () -> {
                aggregate(attribute);
                for (int index = 0; index < count; index++) {
                    all.addUnordered(values[index], null);
                }
                script.execute();
            });
        }
    }

    @Test
    void setsAndBags() throws Throwable {
        onCollections(92, 3, () -> {
            checksTheValue(value -> all.addUnordered(value, null), values[5]);
            has(all, values[0], values[1], values[2]);
            holds(1, 2, 3);
        });
        onCollections(93, 3, () -> {
            checksTheValue(value -> all.removeUnordered(value, null), values[5]);
            all.removeUnordered(values[1], null);
            has(all, values[0], values[2]);
            failsOn(VA_NEXS, null, () -> all.removeUnordered(values[4], null));
            holds(1, 2, 3, 4);
        });
        onCollections(94, 3, () -> {
            all.removeUnordered(values[1], null);
            assertTrue(all.isMember(values[0], null) && !all.isMember(values[4], null));
            assertEquals(2, all.getMemberCount());
            holds(clause == 94 || clause == 108 ? new int[] {1, 2, 3} : new int[] {1, 2});
        });
        onCollections(95, 3, () -> {
            failsOn(IR_NEXS, null, () -> all.getCurrentMemberObject(null));
            failsOn(IR_NSET, at, () -> all.getCurrentMemberObject(at));
            has(all, values[0], values[1], values[2]);
            assertTrue(at.next() && at.next() && at.next() && !at.next());
            failsOn(IR_NSET, at, () -> all.getCurrentMemberObject(at));
            holds(1, 2, 3, 4);
        });
        onCollections(96, 2, () -> {
            Executable put = () -> all.setCurrentMember(at, values[3], null);
            failsOn(IR_NEXS, null, () -> all.setCurrentMember(null, values[3], null));
            failsOn(IR_NSET, at, put);
            assertTrue(at.next());
            checksTheValue(value -> all.setCurrentMember(at, value, null), values[5]);
            put.execute();
            has(all, values[3], values[1]);
            assertTrue(at.next() && !at.next());
            failsOn(IR_NSET, at, put);
            holds(1, 2, 3, 4, 5, 6);
        });
        onCollections(97, 3, () -> {
            failsOn(IR_NSET, at, at::remove);
            assertTrue(at.next() && at.remove());
            has(all, values[1], values[2]);
            assertTrue(at.next() && !at.remove());
            has(all, values[1]);
            failsOn(IR_NSET, at, at::remove);
            holds(2, 3, 4, 5);
        });
    }

    /** On an ARRAY [0:4] in which only the member with the index 1 is set, to 100. */
    private void onArray(int number, Executable script) throws Throwable {
        run(number, () -> {
            aggregate("sigma.s3");
            all.setByIndex(1, 100, null);
            script.execute();
        });
    }

    @Test
    void arrays() throws Throwable {
        onArray(120, () -> {
            failsOn(IX_NVLD, all, () -> all.getByIndexInt(-1), () -> all.getByIndexInt(5));
            failsOn(VA_NSET, null, () -> all.getByIndexInt(0));
            assertEquals(100, all.getByIndexInt(1));
            holds(1, 2, 3);
        });
        onArray(121, () -> {
            failsOn(IX_NVLD, all, () -> all.testByIndex(-1), () -> all.testByIndex(5));
            assertTrue(all.testByIndex(0) == 0 && all.testByIndex(1) == 2);
            holds(1, 2, 3);
        });
        onArray(122, () -> {
            failsOn(IX_NVLD, all,
                    () -> all.setByIndex(-1, 100, null), () -> all.setByIndex(5, 100, null));
            checksTheValue(value -> all.setByIndex(1, value, null), "text");
            all.setByIndex(3, 300, null);
            hasInOrder(all, null, 100, null, 300, null);
            holds(1, 2, 3, 4);
        });
        onArray(123, () -> {
            failsOn(IX_NVLD, all, () -> all.unsetValueByIndex(-1), () -> all.unsetValueByIndex(5));
            all.unsetValueByIndex(1);
            assertEquals(0, all.testByIndex(1));
            holds(1, 2, 3);
        });
        onArray(124, () -> {
            assertTrue(all.isMember(100, null) && !all.isMember(400, null));
            assertEquals(5, all.getMemberCount());
            holds(1, 2, 3);
        });
        onArray(125, () -> {
            failsOn(IR_NEXS, null, () -> all.getCurrentMemberInt(null));
            failsAtEitherEnd(() -> all.getCurrentMemberInt(at));
            assertTrue(at.next());
            failsOn(VA_NSET, null, () -> all.getCurrentMemberInt(at));
            assertTrue(at.next() && all.getCurrentMemberInt(at) == 100);
            holds(1, 2, 3, 4);
        });
        onArray(126, () -> {
            failsOn(IR_NEXS, null, () -> all.setCurrentMember(null, 50, null));
            failsAtEitherEnd(() -> all.setCurrentMember(at, 50, null));
            assertTrue(at.next());
            checksTheValue(value -> all.setCurrentMember(at, value, null), "text");
            all.setCurrentMember(at, 50, null);
            hasInOrder(all, 50, 100, null, null, null);
            holds(1, 2, 3, 4, 5);
        });
        onArray(127, () -> {
            failsOn(IR_NEXS, null, () -> all.testCurrentMember(null));
            failsAtEitherEnd(() -> all.testCurrentMember(at));
            assertTrue(at.next() && all.testCurrentMember(at) == 0 && at.next() &&
                       all.testCurrentMember(at) == 2);
            holds(1, 2, 3, 4);
        });
        onArray(128, () -> {
            failsAtEitherEnd(at::unset);
            assertTrue(at.next() && at.next());
            at.unset();
            assertEquals(0, all.testCurrentMember(at));
            holds(2, 3, 4);
        });
    }

    private void refuses(int number, String attribute, int purposes, Executable... calls)
        throws Throwable {
        run(number, () -> {
            aggregate(attribute);
            failsOn(AI_NVLD, all, calls);
            holds(java.util.stream.IntStream.rangeClosed(1, purposes).toArray());
        });
    }

    @Test
    void wrongKinds() throws Throwable {
        Executable[] ofLists = {()
                                    -> all.addByIndex(1, 2, null),
                                ()
                                    -> all.removeByIndex(1),
                                () -> all.addBefore(at, 2, null), () -> all.addAfter(at, 2, null)};
        Executable[] ofSets = {() -> all.addUnordered(2, null), () -> all.removeUnordered(2, null)};
        Executable[] ofArrays = {() -> all.unsetValueByIndex(1), () -> at.unset()};
        Executable[] nestingInLists = {()
                                           -> all.addAggregateByIndex(1, path("phi")),
                                       ()
                                           -> all.createAggregateBefore(at, path("phi")),
                                       () -> all.createAggregateAfter(at, path("phi"))};
        Executable nestingInSets = () -> all.createAggregateUnordered(path("phi"));
        refuses(129, "sigma.s1", 2, ofSets[0], ofSets[1], ofArrays[0], ofArrays[1]);
        refuses(130, "sigma.s4", 3,
                ()
                    -> at.end(),
                ()
                    -> at.previous(),
                ()
                    -> all.setByIndex(1, 2, null),
                ofLists[0], ofLists[1], ofLists[2], ofLists[3], ofArrays[0], ofArrays[1]);
        refuses(131, "sigma.s3", 3, ofLists[0], ofLists[1], ofLists[2], ofLists[3], ofSets[0],
                ofSets[1], () -> at.remove());
        refuses(132, "epsilon.e2", 1, nestingInSets);
        refuses(142, "epsilon.e6", 2,
                ()
                    -> all.createAggregateByIndex(1, path("phi")),
                nestingInLists[0], nestingInLists[1], nestingInLists[2]);
        refuses(146, "epsilon.e4", 2, nestingInLists[0], nestingInLists[1], nestingInLists[2],
                nestingInSets);
    }

    private interface Nest {
        Aggregate run(EDefined_type[] select) throws SdaiException;
    }

    /**
     * Refuses an empty path, a wrong one and none, and then creates an empty aggregate of a type.
     */
    private static Aggregate nests(Nest nest, String type) throws SdaiException {
        failsOn(
            VT_NVLD, null,
            () -> nest.run(new EDefined_type[0]), () -> nest.run(path("xi")), () -> nest.run(null));
        Aggregate created = nest.run(path(type));
        assertEquals(0, created.getMemberCount());
        return created;
    }

    @Test
    void nestingInLists() throws Throwable {
        run(134, () -> {
            aggregate("epsilon.e2");
            append(path("xi"), 10, 20, 30);
            nests(select -> all.addAggregateByIndex(3, select), "chi").addByIndex(1, 5.5, null);
            assertEquals("(xi(10), xi(20), chi((5.5)), xi(30))", all.toString());
            failsOn(IX_NVLD, all,
                    ()
                        -> all.addAggregateByIndex(0, path("chi")),
                    () -> all.addAggregateByIndex(6, path("chi")));
            holds(1, 2, 3, 4, 5, 6);
        });
        run(135, () -> {
            aggregate("epsilon.e2");
            append(path("xi"), 10, 20);
            failsOn(IX_NVLD, all,
                    ()
                        -> all.createAggregateByIndex(0, path("chi")),
                    () -> all.createAggregateByIndex(3, path("chi")));
            nests(select -> all.createAggregateByIndex(1, select), "chi")
                .addByIndex(1, 99.99, null);
            assertEquals("(chi((99.99)), xi(20))", all.toString());
            holds(1, 2, 3, 4, 5);
        });
        for (boolean isBefore : new boolean[] {true, false}) {
            run(isBefore ? 136 : 137, () -> {
                aggregate("epsilon.e2");
                failsOn(IR_NEXS, null,
                        ()
                            -> all.createAggregateBefore(null, path("chi")),
                        () -> all.createAggregateAfter(null, path("chi")));
                Nest nest = select
                    -> isBefore ? all.createAggregateBefore(at, select)
                                : all.createAggregateAfter(at, select);
                nests(nest, "chi").addByIndex(1, 2.2, null);
                failsOn(IR_NSET, at, () -> all.getCurrentMemberObject(at));
                assertTrue(isBefore ? at.previous() : at.next());
                nests(nest, "chi").addByIndex(1, isBefore ? 1.1 : 3.3, null);
                assertFalse(isBefore ? at.next() : at.previous());
                nests(nest, "chi").addByIndex(1, isBefore ? 3.3 : 1.1, null);
                assertEquals("(chi((1.1)), chi((2.2)), chi((3.3)))", all.toString());
                holds(1, 2, 3, 4, 5);
            });
        }
    }

    @Test
    void nestingElsewhere() throws Throwable {
        run(140, () -> {
            aggregate("epsilon.e6");
            all.createAggregateUnordered(path("upsilon"));
            nests(all::createAggregateUnordered, "upsilon").addUnordered(10, path("xi"));
            assertEquals("(upsilon(()), upsilon((xi(10))))", all.toString());
            holds(1, 2, 3, 4, 5);
        });
        run(144, () -> {
            aggregate("epsilon.e4");
            failsOn(IX_NVLD, all,
                    ()
                        -> all.createAggregateByIndex(0, path("phi")),
                    () -> all.createAggregateByIndex(4, path("phi")));
            EEntity omega = create("omega");
            nests(select -> all.createAggregateByIndex(1, select), "phi")
                .addByIndex(1, omega, null);
            has((Aggregate)all.getByIndexObject(1), omega);
            holds(1, 2, 3, 4, 5);
        });
        asCurrentMember(138, "epsilon.e2", "chi", select -> all.addAggregateByIndex(1, select));
        asCurrentMember(141, "epsilon.e6", "upsilon",
                        select -> all.createAggregateUnordered(select));
        asCurrentMember(145, "epsilon.e4", "phi", select -> all.createAggregateByIndex(1, select));
    }

    private void asCurrentMember(int number, String attribute, String type, Nest first)
        throws Throwable {
        run(number, () -> {
            aggregate(attribute);
            Aggregate replaced = first.run(path(type));
            Executable create = () -> all.createAggregateAsCurrentMember(at, path(type));
            failsOn(IR_NEXS, null, () -> all.createAggregateAsCurrentMember(null, path(type)));
            failsOn(IR_NSET, at, create);
            if (clause != 141) {
                failsAtEitherEnd(create);
            }
            assertTrue(at.next() && all.isMember(replaced, path(type)));
            Aggregate created =
                nests(select -> all.createAggregateAsCurrentMember(at, select), type);
            assertTrue(all.isMember(created, path(type)) && !all.isMember(replaced, path(type)));
            Object member = clause == 138 ? (Object)7.7 : create("omega");
            if (clause == 141) {
                created.addUnordered(member, null);
            } else {
                created.addByIndex(1, member, null);
            }
            has((Aggregate)all.getCurrentMemberObject(at), member);
            holds(1, 2, 3, 4, 5, 6);
        });
    }
}
