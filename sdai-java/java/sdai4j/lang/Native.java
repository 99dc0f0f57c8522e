package sdai4j.lang;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/**
 * The native library. {@link #perform} can do everything, and the operations that it names are in
 * {@code sdai-java/src/operations}. The other native methods are short cuts for reading. They give
 * up on anything unusual, such as an error, and the caller then uses {@code perform}.
 *
 * <p>The library has the only lock, and never calls Java. So a listener or the initializer of a
 * class can call it again.
 */
final class Native {
    private static final String PROPERTY = "sdai4j.library";
    private static final Exception LOADING_FAILURE = load();

    private Native() {}

    private static native byte[] call(byte[] request);

    static native long address(ByteBuffer buffer);

    static native boolean attribute(int session, long instance, long attribute, long buffer);

    static native boolean member(int session, long owner, long path, long list, int at,
                                 boolean isIndex, long buffer);

    static native boolean step(int session, long owner, long path, long list, int place,
                               boolean moves, long length, long current, long following,
                               long buffer);

    static native int count(int session, long owner, long path, long list);

    static native boolean exists(int session, long instance);

    /** Performs an operation on an object, or on null, and then tells the listeners. */
    static Object perform(String operation, Object receiver, Object... arguments)
        throws SdaiException {
        if (LOADING_FAILURE != null) {
            throw new SdaiException(SdaiException.SS_NAVL, null, LOADING_FAILURE.getMessage(),
                                    LOADING_FAILURE);
        }
        Reply reply = new Reply(call(Request.encode(operation, receiver, arguments)));
        Object[] events = (Object[])reply.next();
        Object[] failure = (Object[])reply.next();
        try {
            if (failure != null) {
                throw new SdaiException(((Long)failure[0]).intValue(), failure[2],
                                        (String)failure[1], null);
            }
            return reply.next();
        } finally {
            Listeners.tell(events);
        }
    }

    private static Exception load() {
        String chosen = System.getProperty(PROPERTY);
        try {
            if (chosen == null) {
                loadFromJar();
            } else {
                System.load(new File(chosen).getAbsolutePath());
            }
            return null;
        } catch (IOException | UnsatisfiedLinkError cause) {
            String advice = "; the system property " + PROPERTY + " can name another file";
            return new IOException("cannot load the native library: " + cause.getMessage() + advice,
                                   cause);
        }
    }

    private static void loadFromJar() throws IOException {
        String name = System.mapLibraryName("sdai_java");
        try (InputStream packed =
                 Native.class.getResourceAsStream("/native/" + platform() + "/" + name)) {
            if (packed == null) {
                throw new IOException("the jar has none for " + platform());
            }
            // Only this user can write to the folder, so nobody can swap the file.
            Path folder = Files.createTempDirectory("sdai4j");
            Path file = folder.resolve(name);
            // Windows cannot delete a library that is in use.
            folder.toFile().deleteOnExit();
            file.toFile().deleteOnExit();
            Files.copy(packed, file);
            System.load(file.toAbsolutePath().toString());
            if (file.toFile().delete()) {
                Files.delete(folder);
            }
        }
    }

    /** The system and the processor, as Rust names them. */
    private static String platform() {
        String system = System.getProperty("os.name").toLowerCase(Locale.ROOT).split(" ")[0];
        String processor = System.getProperty("os.arch").replace("amd64", "x86_64");
        return system.replace("mac", "macos") + "-" + processor;
    }
}
