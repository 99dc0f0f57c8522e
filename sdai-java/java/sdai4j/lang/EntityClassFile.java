package sdai4j.lang;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.Set;
import sdai4j.dictionary.EEntity_definition;

/**
 * Writes the class file of an entity class that was not generated. Its accessors are the default
 * methods of its interfaces, so it has only a constructor and the field {@code definition}.
 *
 * <p>Chapter 4 of the Java Virtual Machine Specification gives the format.
 */
final class EntityClassFile {
    private static final int MAGIC = 0xCAFEBABE;
    private static final int JAVA_17 = 61;
    private static final int ACC_SUPER = 0x20;

    private static final int UTF8 = 1;
    private static final int CLASS = 7;
    private static final int FIELD = 9;
    private static final int METHOD = 10;
    private static final int NAME_AND_TYPE = 12;

    private static final int LDC_W = 0x13;
    private static final int ALOAD_0 = 0x2a;
    private static final int RETURN = 0xb1;
    private static final int PUTSTATIC = 0xb3;
    private static final int INVOKESPECIAL = 0xb7;
    private static final int INVOKESTATIC = 0xb8;

    private final ByteArrayOutputStream poolBytes = new ByteArrayOutputStream();
    private final ByteArrayOutputStream bodyBytes = new ByteArrayOutputStream();
    private final DataOutputStream pool = new DataOutputStream(poolBytes);
    private final DataOutputStream body = new DataOutputStream(bodyBytes);
    private int constants;

    private EntityClassFile() {}

    static byte[] write(String name, Set<Class<?>> interfaces) throws IOException {
        EntityClassFile parts = new EntityClassFile();
        parts.writeBody(name, interfaces);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream file = new DataOutputStream(bytes);
        file.writeInt(MAGIC);
        writeShorts(file, 0, JAVA_17, parts.constants + 1);
        parts.poolBytes.writeTo(file);
        parts.bodyBytes.writeTo(file);
        return bytes.toByteArray();
    }

    private void writeBody(String name, Set<Class<?>> interfaces) throws IOException {
        int self = type(name);
        int parent = type(CEntity.class.getName());
        writeShorts(body, Modifier.PUBLIC | ACC_SUPER, self, parent, interfaces.size());
        for (Class<?> implemented : interfaces) {
            body.writeShort(type(implemented.getName()));
        }
        String definition = EEntity_definition.class.descriptorString();
        writeShorts(body, 1, Modifier.PUBLIC | Modifier.STATIC | Modifier.FINAL, text("definition"),
                    text(definition), 0);

        int superConstructor = member(METHOD, parent, "<init>", "()V");
        int finder = member(METHOD, type(CompiledSchema.class.getName()), "definition",
                            "(Ljava/lang/Class;)" + definition);
        int field = member(FIELD, self, "definition", definition);
        body.writeShort(2);
        writeMethod(0, "<init>", ALOAD_0, INVOKESPECIAL, superConstructor >> 8, superConstructor,
                    RETURN);
        writeMethod(Modifier.STATIC, "<clinit>", LDC_W, self >> 8, self, INVOKESTATIC, finder >> 8,
                    finder, PUTSTATIC, field >> 8, field, RETURN);
        body.writeShort(0);
    }

    /**
     * A method with no parameters, no result and no branches. Each number of the code is a byte.
     */
    private void writeMethod(int access, String name, int... code) throws IOException {
        writeShorts(body, access, text(name), text("()V"), 1, text("Code"));
        body.writeInt(12 + code.length);
        writeShorts(body, 1, 1);
        body.writeInt(code.length);
        for (int part : code) {
            body.writeByte(part);
        }
        writeShorts(body, 0, 0);
    }

    private static void writeShorts(DataOutputStream out, int... values) throws IOException {
        for (int value : values) {
            out.writeShort(value);
        }
    }

    private int text(String text) throws IOException {
        pool.writeByte(UTF8);
        pool.writeUTF(text);
        return ++constants;
    }

    private int constant(int tag, int... references) throws IOException {
        pool.writeByte(tag);
        writeShorts(pool, references);
        return ++constants;
    }

    private int type(String name) throws IOException {
        return constant(CLASS, text(name.replace('.', '/')));
    }

    private int member(int tag, int owner, String name, String descriptor) throws IOException {
        return constant(tag, owner, constant(NAME_AND_TYPE, text(name), text(descriptor)));
    }
}
