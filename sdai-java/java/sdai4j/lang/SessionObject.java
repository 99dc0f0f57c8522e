package sdai4j.lang;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import sdai4j.extensions.UncheckedSdaiException;

/** A session, or a transaction, a repository, a model or a schema instance of one. */
abstract class SessionObject implements SdaiEventSource {
    private static final int SESSION = 0;
    private static final int TRANSACTION = 1;
    private static final int REPOSITORY = 2;
    private static final int MODEL = 3;

    private static final Map<Id, SessionObject> ALL = new ConcurrentHashMap<>();
    private static final DateTimeFormatter TIME_STAMP =
        DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSSSSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private final Id id;

    SessionObject(Id id) { this.id = id; }

    /** How the native library knows an object. */
    record Id(int kind, int session, int number) {}

    static SessionObject find(Id id) {
        if (id.kind() == TRANSACTION) {
            return session(id.session()).transaction(id);
        }
        SessionObject known = ALL.get(id);
        if (known != null) {
            return known;
        }
        SessionObject fresh = create(id);
        return Objects.requireNonNullElse(ALL.putIfAbsent(id, fresh), fresh);
    }

    private static SessionObject create(Id id) {
        switch (id.kind()) {
        case SESSION:
            return new SdaiSession(id);
        case REPOSITORY:
            return new SdaiRepository(id);
        case MODEL:
            return new SdaiModel(id, null);
        default:
            return new SchemaInstance(id);
        }
    }

    /** The session with this number. Once it is closed, that is a new object. */
    static SdaiSession session(int number) {
        Id id = new Id(SESSION, number, 0);
        return (SdaiSession)Objects.requireNonNullElseGet(ALL.get(id), () -> new SdaiSession(id));
    }

    static void forgetSession(int session) { ALL.keySet().removeIf(id -> id.session() == session); }

    Id id() throws SdaiException { return id; }

    /** Makes this the object that {@link #find} gives for its id. */
    void register() throws SdaiException { ALL.put(id(), this); }

    Object perform(String operation, Object... arguments) throws SdaiException {
        return Native.perform(operation, this, arguments);
    }

    int number(String operation) throws SdaiException {
        return ((Long)perform(operation)).intValue();
    }

    /** A time in UTC, in the form of ISO 8601. */
    String timeStamp(String operation) throws SdaiException {
        return TIME_STAMP.format(Instant.EPOCH.plusNanos((Long)perform(operation)));
    }

    long millis(String operation) throws SdaiException {
        return Instant.EPOCH.plusNanos((Long)perform(operation)).toEpochMilli();
    }

    /** Fills {@code empty} with what an operation lists, now and after each change. */
    <A extends CAggregate> A view(A empty, String operation, Object... arguments)
        throws SdaiException {
        perform(operation, arguments);
        return CAggregate.bind(empty, new LiveMembers(this, operation, arguments));
    }

    /** The name of the object, or the reason why it has none now. */
    String describe() {
        try {
            return (String)perform("name");
        } catch (SdaiException failure) {
            return "(" + failure.getMessage() + ")";
        }
    }

    /** Tells a listener of this object's changes, as events of {@code source}. */
    void listen(Object source, SdaiListener listener) {
        try {
            Listeners.add(source, this, id().session(), listener);
        } catch (SdaiException failure) {
            throw new UncheckedSdaiException(failure);
        }
    }

    @Override
    public void addSdaiListener(SdaiListener listener) {
        listen(this, listener);
    }

    @Override
    public void removeSdaiListener(SdaiListener listener) {
        Listeners.remove(this, listener);
    }
}
