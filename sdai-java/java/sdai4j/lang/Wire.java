package sdai4j.lang;

/** What requests and replies are made of. {@code sdai-java/src/wire.rs} is the other end. */
final class Wire {
    static final byte NULL = 0;
    static final byte INTEGER = 1;
    static final byte REAL = 2;
    static final byte BOOLEAN = 3;
    static final byte TEXT = 4;
    static final byte BINARY = 5;
    static final byte INSTANCE = 6;
    static final byte AGGREGATE = 7;
    static final byte OBJECT = 8;
    static final byte LIST = 9;
    static final byte SCHEMA = 10;
    static final byte TYPED = 11;
    static final byte COMPUTED = 12;
    static final byte CONSTRUCTED = 13;
    static final byte FAULT = 14;

    private Wire() {}

    /** A value in a select, inside the name of a defined type, which is given by its number. */
    record Typed(int type, Object value) {}

    /** A value that exists, and that gives this error when it is asked for. */
    record Fault(int code, String message) {}

    /** The number of an attribute: that of its entity above its own. */
    static long attribute(int entity, int index) { return (long)entity << Integer.SIZE | index; }
}
