package sdai4j.lang;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reads what the native library has written. */
final class Reply {
    /** As in {@code natives.rs}. */
    private static final int BUFFER_SIZE = 2048;
    private static final ThreadLocal<Reply> LENT = ThreadLocal.withInitial(Reply::new);

    private final ByteBuffer bytes;
    private final long address;
    private char[] characters = {};
    private int at;

    Reply(byte[] bytes) {
        this.bytes = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        this.address = 0;
    }

    private Reply() {
        this.bytes = ByteBuffer.allocateDirect(BUFFER_SIZE).order(ByteOrder.LITTLE_ENDIAN);
        this.address = Native.address(bytes);
    }

    /**
     * This thread's buffer for the short cuts. It holds one value, whose last fields may be those
     * of an instance. Making that instance's object can use the buffer again.
     */
    static Reply lent() {
        Reply reply = LENT.get();
        reply.at = 0;
        return reply;
    }

    long address() { return address; }

    byte tag() { return bytes.get(at); }

    /** The eight bytes after the tag. */
    long payload() { return bytes.getLong(at + 1); }

    int nextInt() {
        at += Integer.BYTES;
        return bytes.getInt(at - Integer.BYTES);
    }

    long nextLong() {
        at += Long.BYTES;
        return bytes.getLong(at - Long.BYTES);
    }

    private String nextText() {
        int length = nextInt();
        if (characters.length < length) {
            characters = new char[length];
        }
        for (int index = 0; index < length; index++) {
            characters[index] = bytes.getChar(at + 2 * index);
        }
        at += 2 * length;
        return new String(characters, 0, length);
    }

    private Object[] nextItems() throws SdaiException {
        Object[] items = new Object[nextInt()];
        InstanceTable near = null;
        for (int index = 0; index < items.length; index++) {
            items[index] = next(near);
            near = items[index] instanceof CEntity instance ? instance.table() : near;
        }
        return items;
    }

    Object next() throws SdaiException { return next(null); }

    /** The next item. If that is an instance, it is likely to be in {@code near}. */
    Object next(InstanceTable near) throws SdaiException {
        byte tag = bytes.get(at++);
        if (tag == Wire.INSTANCE) {
            return InstanceTable.find(near, nextInt(), nextLong(), nextInt());
        }
        return tag == Wire.TEXT ? nextText() : nextOther(tag);
    }

    private Object nextOther(byte tag) throws SdaiException {
        switch (tag) {
        case Wire.INTEGER:
            return nextLong();
        case Wire.REAL:
            return Double.longBitsToDouble(nextLong());
        case Wire.BOOLEAN:
            return bytes.get(at++) != 0;
        case Wire.BINARY:
            return Binary.ofDigits(nextText());
        case Wire.AGGREGATE:
            return new StoredMembers(nextInt(), nextLong(), nextLong(), nextLong());
        case Wire.OBJECT:
            return SessionObject.find(new SessionObject.Id(bytes.get(at++), nextInt(), nextInt()));
        case Wire.LIST:
            return nextItems();
        case Wire.SCHEMA:
            return LoadedSchema.find(nextInt(), nextText());
        case Wire.TYPED:
            return new Wire.Typed(nextInt(), next());
        case Wire.COMPUTED:
            return ListedMembers.computed((Object[])next(), nextLong(), nextItems());
        case Wire.CONSTRUCTED:
            return CEntity.constructed((Object[])next());
        case Wire.FAULT:
            return new Wire.Fault(nextInt(), nextText());
        default:
            return null;
        }
    }
}
