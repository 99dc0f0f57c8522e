package sdai4j.lang;

import java.io.File;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;

/** The bytes of a call to the native library. */
final class Request {
    private ByteBuffer bytes = ByteBuffer.allocate(160).order(ByteOrder.LITTLE_ENDIAN);

    private Request() {}

    static byte[] encode(String operation, Object receiver, Object[] arguments)
        throws SdaiException {
        Request request = new Request();
        request.begin(Wire.LIST, 0).putInt(2 + arguments.length);
        request.write(operation);
        request.write(receiver);
        for (Object argument : arguments) {
            request.write(argument);
        }
        return request.bytes.array();
    }

    /** A path or a URL, for the library. */
    static String location(Object location) throws SdaiException {
        if (location instanceof CharSequence || location instanceof Path ||
            location instanceof File) {
            return location.toString();
        } else if (location == null) {
            return null;
        }
        throw SdaiException.of(SdaiException.VT_NVLD, "a location is a String, a Path or a File");
    }

    /** Makes room for a tag, its fixed fields and {@code extra} bytes. */
    private ByteBuffer begin(byte tag, long extra) throws SdaiException {
        long needed = bytes.position() + 32 + extra;
        if (needed > Integer.MAX_VALUE / 2) {
            throw SdaiException.of(SdaiException.SY_ERR, "the arguments exceed 1 GiB");
        } else if (needed > bytes.capacity()) {
            bytes = ByteBuffer.allocate((int)(needed + needed / 2))
                        .order(bytes.order())
                        .put(bytes.flip());
        }
        return bytes.put(tag);
    }

    private void text(byte tag, String text) throws SdaiException {
        begin(tag, 2L * text.length()).putInt(text.length());
        for (int at = 0; at < text.length(); at++) {
            bytes.putChar(text.charAt(at));
        }
    }

    private void write(Object item) throws SdaiException {
        if (item == null) {
            begin(Wire.NULL, 0);
        } else if (item instanceof String text) {
            text(Wire.TEXT, text);
        } else if (item instanceof Integer || item instanceof Long) {
            begin(Wire.INTEGER, 0).putLong(((Number)item).longValue());
        } else if (item instanceof Double real) {
            begin(Wire.REAL, 0).putDouble(real);
        } else if (item instanceof Boolean flag) {
            begin(Wire.BOOLEAN, 0).put((byte)(flag ? 1 : 0));
        } else if (item instanceof Binary binary) {
            text(Wire.BINARY, binary.digits());
        } else if (item instanceof EEntity entity) {
            CEntity instance = CEntity.stored(entity);
            begin(Wire.INSTANCE, 0).putInt(instance.table().session()).putLong(instance.bits());
        } else if (item instanceof StoredMembers stored) {
            stored.writeTo(begin(Wire.AGGREGATE, 0));
        } else if (item instanceof SessionObject object) {
            SessionObject.Id id = object.id();
            begin(Wire.OBJECT, 0).put((byte)id.kind()).putInt(id.session()).putInt(id.number());
        } else if (item instanceof LoadedSchema schema) {
            write(schema.number());
        } else if (item instanceof int[] numbers) {
            begin(Wire.LIST, 0).putInt(numbers.length);
            for (int number : numbers) {
                write(number);
            }
        } else if (item instanceof Object[] items) {
            begin(Wire.LIST, 0).putInt(items.length);
            for (Object inner : items) {
                write(inner);
            }
        } else {
            throw SdaiException.of(SdaiException.VT_NVLD, "a model cannot hold this value");
        }
    }
}
