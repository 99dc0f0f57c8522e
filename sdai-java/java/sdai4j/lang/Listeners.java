package sdai4j.lang;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import sdai4j.extensions.UncheckedSdaiException;

/** The listeners of annex C. The native library knows each registration by a number. */
final class Listeners {
    private static final AtomicLong COUNT = new AtomicLong();
    private static final Map<Long, Registration> ALL = new ConcurrentHashMap<>();

    private Listeners() {}

    /** A list that Java holds keeps its own registrations, and they need no session. */
    record Registration(Object source, SdaiListener listener, int session) {
        Registration {
            if (listener == null) {
                throw new UncheckedSdaiException(
                    SdaiException.of(SdaiException.VA_NSET, "the listener is null"));
            }
        }

        /** A listener that throws does not keep the others from being told. */
        void tell(int id) {
            try {
                listener.actionPerformed(new SdaiEvent(source, id));
            } catch (RuntimeException failure) {
                // The operation has succeeded, so its caller must not see an exception.
                Thread thread = Thread.currentThread();
                thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
            }
        }
    }

    /** {@code receiver} is how the library knows {@code source}. */
    static void add(Object source, Object receiver, int session, SdaiListener listener) {
        long token = COUNT.incrementAndGet();
        try {
            ALL.put(token, new Registration(source, listener, session));
            Native.perform("listen", receiver, token);
        } catch (SdaiException failure) {
            ALL.remove(token);
            throw new UncheckedSdaiException(failure);
        }
    }

    static void remove(Object source, SdaiListener listener) {
        for (Map.Entry<Long, Registration> entry : ALL.entrySet()) {
            Registration known = entry.getValue();
            if (known.source().equals(source) && known.listener().equals(listener) &&
                ALL.remove(entry.getKey()) != null) {
                try {
                    SessionObject.session(known.session()).perform("unlisten", entry.getKey());
                } catch (SdaiException closedMeanwhile) {
                    // Closing the session has removed the listener.
                }
                return;
            }
        }
    }

    static void forgetSession(int session) {
        ALL.values().removeIf(known -> known.session() == session);
    }

    static void tell(Object[] events) {
        for (Object item : events) {
            Object[] event = (Object[])item;
            Registration known = ALL.get(event[0]);
            if (known != null) {
                known.tell((Boolean)event[1] ? SdaiEvent.INVALID : SdaiEvent.MODIFIED);
            }
        }
    }
}
