package sdai4j.lang;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import sdai4j.dictionary.EDefined_type;

/**
 * Reads and writes one attribute of an instance, or one member of an aggregate. Every getter and
 * setter goes through it. It is public for generated code only.
 *
 * <p>An accessor serves one call, and does not outlive it. So the JIT compiler need not allocate
 * it.
 */
public abstract class Accessor {
    /** The numbers of the defined types that choose in a select, or null. */
    private int[] path;

    Accessor() {}

    /** An explicit attribute, given the numbers of its entity and of itself. */
    public static Accessor of(EEntity owner, int entity, int index) throws SdaiException {
        return new AttributeAccessor(CEntity.of(owner), Wire.attribute(entity, index), null);
    }

    /** A derived or an inverse attribute. A null domain is the instance's own model. */
    public static Accessor of(EEntity owner, int entity, int index, ASdaiModel domain)
        throws SdaiException {
        return AttributeAccessor.within(CEntity.of(owner), Wire.attribute(entity, index), domain);
    }

    /** The value, by the short cut. Null if that gives up. */
    abstract Reply peek();

    /** The value as {@link Reply} gives it. {@code peeked} is the result of {@link #peek}. */
    abstract Object read(Reply peeked) throws SdaiException;

    /** Puts a value, creates an aggregate, unsets or removes, as {@code verb} says. */
    abstract Object change(String verb, int[] types, Object value) throws SdaiException;

    abstract LoadedSchema schema() throws SdaiException;

    /** For messages. */
    abstract String describe() throws SdaiException;

    /** Chooses a case of a select. */
    public final Accessor select(int... types) {
        path = types;
        return this;
    }

    /** Chooses a case by a select array (7.2), which ends at its first null. */
    final Accessor select(EDefined_type[] select) throws SdaiException {
        for (int at = 0; select != null && at < select.length && select[at] != null; at++) {
            Subject type = Subject.of(select[at], SdaiException.VT_NVLD);
            if (schema() == null || !type.schema().sharesNumbers(schema())) {
                throw SdaiException.of(SdaiException.VT_NVLD, describe() +
                                                                  " cannot be of the type " +
                                                                  select[at].getName(null));
            }
            path = path == null ? new int[1] : Arrays.copyOf(path, at + 1);
            path[at] = (int)type.number();
        }
        return this;
    }

    static Object untyped(Object value) throws SdaiException {
        if (value instanceof Wire.Typed typed) {
            return untyped(typed.value());
        } else if (value instanceof Wire.Fault fault) {
            throw SdaiException.of(fault.code(), fault.message());
        }
        return value;
    }

    static boolean hasPath(Object value, int[] types) {
        Object rest = value;
        for (int type : types) {
            if (!(rest instanceof Wire.Typed typed) || typed.type() != type) {
                return false;
            }
            rest = typed.value();
        }
        return !(rest instanceof Wire.Typed);
    }

    /** Whether there is a value. */
    public final boolean test() throws SdaiException { return untyped(read(peek())) != null; }

    /** 0 for no value, 1 for an instance, and from 2 on the case among {@code cases} (8.6). */
    public final int test(int[][] cases) throws SdaiException {
        Object value = read(peek());
        Object content = untyped(value);
        if (content == null || content instanceof EEntity) {
            return content == null ? 0 : 1;
        }
        for (int at = 0; at < cases.length; at++) {
            if (hasPath(value, cases[at])) {
                return at + 2;
            }
        }
        throw mismatch("a case of its select", content);
    }

    /** The number of the value's Java type (7.1). Any select array gets the value's path. */
    final int testLate(EDefined_type[] select) throws SdaiException {
        Object value = read(peek());
        Object content = untyped(value);
        for (int at = 0; select != null && (at < select.length || value instanceof Wire.Typed);
             at++) {
            if (at == select.length) {
                throw SdaiException.of(SdaiException.VA_NVLD,
                                       "the select array is too short for " + describe());
            } else if (value instanceof Wire.Typed typed) {
                select[at] = (EDefined_type)Native.perform("type", null, schema(), typed.type());
                value = typed.value();
            } else {
                select[at] = null;
            }
        }
        if (content instanceof Long) {
            return 2;
        } else if (content instanceof Double) {
            return 3;
        } else if (content instanceof Boolean) {
            return 4;
        }
        return content == null ? 0 : 1;
    }

    /** A value that is set, and is of the chosen case. */
    private Object value(Reply peeked) throws SdaiException {
        Object value = read(peeked);
        Object content = value instanceof Record ? untyped(value) : value;
        if (content == null) {
            throw SdaiException.of(SdaiException.VA_NSET, describe() + " has no value");
        } else if (path != null && !hasPath(value, path)) {
            throw mismatch("another case of its select", content);
        }
        return content;
    }

    private SdaiException mismatch(String expected, Object found) throws SdaiException {
        return SdaiException.of(SdaiException.VT_NVLD,
                                describe() + ": expected " + expected + ", found " + found);
    }

    /** An INTEGER, a LOGICAL or an item of an enumeration. */
    public final int getInt() throws SdaiException {
        Reply peeked = peek();
        long number = peeked != null && path == null && peeked.tag() == Wire.INTEGER
                          ? peeked.payload()
                          : as(Long.class, "an int", value(peeked));
        if (number != (int)number) {
            throw SdaiException.of(SdaiException.VA_NVLD,
                                   describe() + " is " + number + ", which does not fit an int");
        }
        return (int)number;
    }

    /** A REAL or a NUMBER. */
    public final double getDouble() throws SdaiException {
        Reply peeked = peek();
        if (peeked != null && path == null && peeked.tag() == Wire.REAL) {
            return Double.longBitsToDouble(peeked.payload());
        }
        return as(Number.class, "a double", value(peeked)).doubleValue();
    }

    /** A BOOLEAN. */
    public final boolean getBoolean() throws SdaiException {
        return as(Boolean.class, "a boolean", value(peek()));
    }

    /** A string, a binary or an instance. */
    public final <T> T get(Class<T> type) throws SdaiException {
        return as(type, null, value(peek()));
    }

    /** An aggregate, which {@code empty} then stands for. */
    public final <A extends CAggregate> A get(A empty) throws SdaiException {
        Members members = as(Members.class, "an aggregate", value(peek()));
        return CAggregate.bind(empty,
                               members instanceof StoredMembers ? members : members.from(schema()));
    }

    /**
     * A value of any type. An INTEGER that does not fit an {@code Integer} is a {@code
     * BigInteger}.
     */
    public final Object getObject() throws SdaiException {
        Object value = value(peek());
        if (value instanceof Long number) {
            return number == number.intValue() ? (Object)number.intValue()
                                               : BigInteger.valueOf(number);
        }
        return value instanceof Members members ? wrap(members) : value;
    }

    /** An aggregate of the class that its declaration asks for. */
    public final Aggregate getAggregate() throws SdaiException {
        return wrap(as(Members.class, "an aggregate", value(peek())));
    }

    private CAggregate wrap(Members members) throws SdaiException {
        return CAggregate.bind(schema().aggregate(members.shape()), members.from(schema()));
    }

    private <T> T as(Class<T> type, String expected, Object value) throws SdaiException {
        if (!type.isInstance(value)) {
            throw mismatch(expected == null ? type.getSimpleName() : expected, value);
        }
        return type.cast(value);
    }

    /** A program's value, as a request takes it. */
    static Object normalized(Object value) throws SdaiException {
        if (value instanceof Integer || value instanceof Short || value instanceof Byte) {
            return ((Number)value).longValue();
        } else if (value instanceof Float || value instanceof BigDecimal) {
            return ((Number)value).doubleValue();
        } else if (value instanceof BigInteger whole) {
            if (whole.bitLength() >= Long.SIZE) {
                throw SdaiException.of(SdaiException.VA_NVLD, "an INTEGER has at most 64 bits");
            }
            return whole.longValue();
        } else if (value instanceof CAggregate aggregate) {
            return aggregate.members();
        } else if (value == null || value instanceof Long || value instanceof Double ||
                   value instanceof Boolean || value instanceof String || value instanceof Binary ||
                   value instanceof EEntity || value instanceof SessionObject ||
                   value instanceof EntityExtent) {
            return value;
        }
        throw SdaiException.of(SdaiException.VT_NVLD,
                               "EXPRESS has no type for a " + value.getClass().getName());
    }

    /** Puts or adds a value. */
    public final void set(Object value) throws SdaiException {
        change("put", path, normalized(value));
    }

    /** Creates an aggregate, which {@code empty} then stands for. */
    public final <A extends CAggregate> A create(A empty) throws SdaiException {
        return CAggregate.bind(empty, (Members)change("create", path, null));
    }

    /** Creates an aggregate of the class that its declaration asks for. */
    public final Aggregate create() throws SdaiException {
        return wrap((Members)change("create", path, null));
    }

    /** Takes the value away. */
    public final void unset() throws SdaiException { change("unset", null, null); }

    /** Removes a member of a BAG or a SET. */
    public final void remove(Object value) throws SdaiException {
        change("remove", path, normalized(value));
    }

    /** Whether a value is a member. */
    public final boolean isMember(Object value) throws SdaiException {
        return (Boolean)change("contains", path, normalized(value));
    }
}
