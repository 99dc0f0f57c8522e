package sdai4j.lang;

/** What is behind an {@link Aggregate}. Failures get their base from the caller. */
abstract class Members {
    /**
     * The place of an iterator after the last member. It is 0 before the first, and else counts
     * from 1.
     */
    static final int END = Integer.MAX_VALUE;

    /** Where in an aggregate a change goes. The native library knows these names. */
    enum Position { INDEX, NEW_INDEX, ANYWHERE, CURRENT, BEFORE, AFTER }

    abstract int count() throws SdaiException;

    /** A member by its index, or by an iterator's place. */
    abstract Object get(int at, boolean isIndex) throws SdaiException;

    /** As {@link #get}, by the short cut. Null if that gives up. */
    Reply peek(int at, boolean isIndex) { return null; }

    abstract boolean contains(Object value, int[] path) throws SdaiException;

    /** Returns an iterator's new place, and the result of the change. */
    abstract Object[] change(String verb, Position position, int at, int[] path, Object value)
        throws SdaiException;

    /** Any other operation of {@code operations/aggregates.rs}. */
    abstract Object perform(String operation, Object... arguments) throws SdaiException;

    /** Null if the members have no select paths. */
    LoadedSchema schema() throws SdaiException { return null; }

    /** Tells a computed aggregate the schema of the value that it was found in. */
    Members from(LoadedSchema schema) { return this; }

    /** For {@link LoadedSchema#aggregate}. */
    Object[] shape() throws SdaiException { return (Object[])perform("class"); }

    /** The members for an iterator that begins now. */
    Members snapshot() throws SdaiException { return this; }

    /** An iterator's place after a step forward. {@code anchor} is the iterator's own. */
    int next(int from, long[] anchor) throws SdaiException {
        int count = count();
        int place = from;
        do {
            place = place < count ? place + 1 : END;
        } while (place != END && hasLost(place));
        if (place == END) {
            ensureReadable();
        }
        return place;
    }

    /** Notes what {@link #next} needs to go on from a place after members have been removed. */
    void mark(int place, long[] anchor) {}

    /** Whether an iterator passes over a place, because the member there has been deleted. */
    boolean hasLost(int place) { return false; }

    /** Fails if a snapshot has lost its members because their model cannot be read. */
    void ensureReadable() throws SdaiException {}

    /** For messages. */
    String describe() throws SdaiException { return "a list"; }

    Object[] toArray() throws SdaiException {
        Members members = snapshot();
        Object[] values = new Object[members.count()];
        for (int place = 1; place <= values.length; place++) {
            Reply peeked = members.peek(place, false);
            values[place - 1] =
                Accessor.untyped(peeked != null ? peeked.next() : members.get(place, false));
        }
        return values;
    }

    /** The instances among the members that meet some criteria. */
    Object query(String where, EEntity entity) throws SdaiException {
        Object[] values = toArray();
        for (Object value : values) {
            if (!(value instanceof EEntity)) {
                throw SdaiException.of(SdaiException.VT_NVLD,
                                       "the source of a query must hold only instances");
            }
        }
        SdaiSession session =
            values.length == 0
                ? SdaiSession.current()
                : SessionObject.session(CEntity.of((EEntity)values[0]).table().session());
        return session.perform("query_list", values, where, entity);
    }

    abstract void listen(Aggregate source, SdaiListener listener);

    void unlisten(Aggregate source, SdaiListener listener) { Listeners.remove(source, listener); }
}
