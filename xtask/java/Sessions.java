import sdai4j.lang.SdaiException;
import sdai4j.lang.SdaiRepository;
import sdai4j.lang.SdaiSession;

/**
 * Opens and closes sessions. Each imports a file, and makes an object for each of its instances.
 */
public final class Sessions {
    private Sessions() {}

    /** Takes the file, and the number of sessions. */
    public static void main(String[] arguments) throws SdaiException {
        int count = 0;
        for (int left = Integer.parseInt(arguments[1]); left > 0; left--) {
            try (SdaiSession session = SdaiSession.openSession()) {
                session.startTransactionReadWriteAccess();
                SdaiRepository repository =
                    session.importClearTextEncoding("bench", arguments[0], null);
                count = repository.getModels().getByIndex(1).getInstances().getMemberCount();
            }
        }
        System.out.println("{\"instances\": " + count + "}");
    }
}
