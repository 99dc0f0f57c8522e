package sdai4j.lang;

import java.util.Arrays;
import java.util.Objects;

/** What an operation lists, such as the models of a repository. It is listed anew for each use. */
class LiveMembers extends Members {
    /** The one operation whose lists can be changed. */
    static final String HEADER = "header";

    private final SessionObject receiver;
    private final String operation;
    private final Object[] arguments;

    LiveMembers(SessionObject receiver, String operation, Object... arguments) {
        this.receiver = receiver;
        this.operation = operation;
        this.arguments = arguments.clone();
    }

    ListedMembers current() throws SdaiException {
        return new ListedMembers((Object[])receiver.perform(operation, arguments),
                                 operation.equals(HEADER));
    }

    @Override
    int count() throws SdaiException {
        return current().count();
    }

    @Override
    Object get(int at, boolean isIndex) throws SdaiException {
        return current().get(at, isIndex);
    }

    @Override
    boolean contains(Object value, int[] path) throws SdaiException {
        return current().contains(value, path);
    }

    @Override
    Object[] change(String verb, Position position, int at, int[] path, Object value)
        throws SdaiException {
        ListedMembers members = current();
        Object[] outcome = members.change(verb, position, at, path, value);
        if (value != null && !(value instanceof String)) {
            throw SdaiException.of(SdaiException.VT_NVLD, "a header holds only strings");
        }
        receiver.perform("set_header", arguments[0], members.copy());
        return outcome;
    }

    @Override
    Object perform(String name, Object... given) throws SdaiException {
        Object result = current().perform(name, given);
        if (name.equals("clear")) {
            receiver.perform("set_header", arguments[0], null);
        }
        return result;
    }

    @Override
    Members snapshot() throws SdaiException {
        return operation.equals(HEADER) ? this : current();
    }

    @Override
    void listen(Aggregate source, SdaiListener listener) {
        receiver.listen(source, listener);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof LiveMembers it && receiver == it.receiver &&
            operation.equals(it.operation) && Arrays.deepEquals(arguments, it.arguments);
    }

    @Override
    public int hashCode() {
        return Objects.hash(receiver, operation);
    }
}
