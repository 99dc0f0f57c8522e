package suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.function.Executable;
import sdai4j.extensions.Aggregates;
import sdai4j.lang.Aggregate;
import sdai4j.lang.SdaiException;

/** What the tests assert with. */
final class Checks {
    private Checks() {}

    static SdaiException fails(int code, Executable call) {
        SdaiException failure = assertThrows(SdaiException.class, call);
        assertEquals(SdaiException.getErrorDescription(code),
                     SdaiException.getErrorDescription(failure.getErrorId()), failure.getMessage());
        return failure;
    }

    /** Each call fails with this code and this base. */
    static void failsOn(int code, Object base, Executable... calls) {
        for (Executable call : calls) {
            assertSame(base, fails(code, call).getErrorBase());
        }
    }

    static List<Object> members(Aggregate aggregate) {
        return Aggregates.stream(aggregate, Object.class).collect(Collectors.toList());
    }

    static void hasInOrder(Aggregate aggregate, Object... expected) {
        assertEquals(Arrays.asList(expected), members(aggregate));
    }

    /** The members are these, each as often, in any order. */
    static void has(Aggregate aggregate, Object... expected) {
        List<Object> left = members(aggregate);
        for (Object member : expected) {
            assertTrue(left.remove(member), () -> aggregate + " lacks " + member);
        }
        assertEquals(List.of(), left);
    }
}
