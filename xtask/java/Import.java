import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiRepository;
import sdai4j.lang.SdaiSession;

/** Imports a file, as xtask/typed/src/bin/import.rs does in Rust. */
public final class Import {
    private Import() {}

    /** Takes the file. */
    public static void main(String[] arguments) throws SdaiException {
        try (SdaiSession session = SdaiSession.openSession()) {
            session.startTransactionReadWriteAccess();
            long started = System.nanoTime();
            SdaiRepository repository =
                session.importClearTextEncoding("bench", arguments[0], null);
            double seconds = (System.nanoTime() - started) / 1e9;
            int count = repository.getModels().getByIndex(1).getInstances().getMemberCount();
            System.out.println("{\"seconds\": " + seconds + ", \"instances\": " + count + "}");
        }
    }
}
