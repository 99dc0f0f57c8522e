package sdai4j.lang;

/**
 * A position in an aggregate: before the first member, at a member, or after the last (7.5). A loop
 * over a stored aggregate or an extent may delete instances, and then misses none of the others.
 */
public final class SdaiIterator {
    private CAggregate aggregate;
    private Members members;
    private int place;
    /** What was at and after the place in a stored aggregate, in the runtime's own numbers. */
    private final long[] anchor = new long[3];

    SdaiIterator() {}

    void attach(CAggregate target) throws SdaiException {
        members = target.members().snapshot();
        members.count();
        aggregate = target;
        place = 0;
    }

    /** Fails unless an iterator is one over these members. */
    static SdaiIterator over(CAggregate target, SdaiIterator iterator) throws SdaiException {
        if (iterator == null ||
            iterator.aggregate != target && !iterator.aggregate.equals(target)) {
            throw SdaiException.of(SdaiException.IR_NEXS,
                                   iterator == null ? "the iterator is null"
                                                    : "the iterator is over another aggregate");
        }
        return iterator;
    }

    Members members() { return members; }

    int place() { return place; }

    void moveTo(int target) {
        place = target;
        members.mark(place, anchor);
    }

    /** Moves before the first member (7.5.1). */
    public void beginning() throws SdaiException { attach(aggregate); }

    /** Moves forward by one member, and returns whether there is one (7.5.2). */
    public boolean next() throws SdaiException {
        if (place == 0) {
            beginning();
        }
        place = members.next(place, anchor);
        return place != Members.END;
    }

    /** The width or the precision of the current member (7.5.3). */
    public int getValueBound() throws SdaiException {
        try {
            return aggregate.number("value_bound", place, false);
        } catch (SdaiException failure) {
            throw failure.about(aggregate, this);
        }
    }

    /**
     * Removes the current member, moves to the one that followed it, and returns whether there is
     * one (7.5.4).
     */
    public boolean remove() throws SdaiException {
        return (Boolean)aggregate.current(this).change("remove", null, null);
    }

    /** Moves after the last member of an ARRAY or a LIST (7.5.5). */
    public void end() throws SdaiException {
        aggregate.perform("ensure_ordered");
        beginning();
        place = Members.END;
    }

    /** Moves back by one member of an ARRAY or a LIST, and returns whether there is one (7.5.6). */
    public boolean previous() throws SdaiException {
        aggregate.perform("ensure_ordered");
        do {
            moveTo(Math.min(Math.max(place - 1, 0), members.count()));
        } while (place > 0 && members.hasLost(place));
        return place > 0;
    }

    /** Unsets the current member of an ARRAY (7.5.7). */
    public void unset() throws SdaiException { aggregate.current(this).unset(); }
}
