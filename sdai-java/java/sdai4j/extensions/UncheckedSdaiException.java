package sdai4j.extensions;

import sdai4j.lang.SdaiException;

/** An {@link SdaiException} from a method that cannot throw a checked exception. */
public final class UncheckedSdaiException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Wraps an exception. */
    public UncheckedSdaiException(SdaiException cause) { super(cause.getMessage(), cause); }

    @Override
    public synchronized SdaiException getCause() {
        return (SdaiException)super.getCause();
    }
}
