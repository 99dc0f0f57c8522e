package sdai4j.lang;

/** An object that tells listeners of its changes (C.3). */
public interface SdaiEventSource {
    /**
     * Adds a listener, which stays until it is removed or the session closes.
     *
     * @throws sdai4j.extensions.UncheckedSdaiException if the object cannot be read now
     */
    void addSdaiListener(SdaiListener listener);

    /** Removes a listener, if the object has it. */
    void removeSdaiListener(SdaiListener listener);
}
