package sdai4j.lang;

import java.util.EventObject;

/** A change to an object, as a listener is told of it (C.1). */
public final class SdaiEvent extends EventObject {
    /** The object has been deleted, replaced or unlinked, or its session has closed. */
    public static final int INVALID = 1;
    /** The object has changed, or an abort has brought it back. */
    public static final int MODIFIED = 2;

    private static final long serialVersionUID = 1;

    /** {@link #INVALID} or {@link #MODIFIED}. */
    private final int id;

    SdaiEvent(Object source, int id) {
        super(source);
        this.id = id;
    }

    /** {@link #INVALID} or {@link #MODIFIED}. */
    public int getId() { return id; }
}
