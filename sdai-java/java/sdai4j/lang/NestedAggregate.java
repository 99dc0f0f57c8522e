package sdai4j.lang;

/**
 * The base of the classes for aggregates of aggregates (8.11).
 *
 * @param <A> the class of the members
 */
public abstract class NestedAggregate<A extends CAggregate> extends CAggregate {
    /** A non-persistent list, which can hold no aggregates. */
    protected NestedAggregate() {}

    /** For generated code: an object that is yet to stand for a member. */
    protected abstract A newMember();

    @Override
    boolean canHold(Object value) {
        return false;
    }

    /** Whether this very aggregate is a member. */
    public boolean isMember(A value) throws SdaiException { return anywhere().isMember(value); }

    /** The member at an index. */
    public A getByIndex(int index) throws SdaiException { return atIndex(index).get(newMember()); }

    /** Replaces a member of an ARRAY or a LIST with a new aggregate. */
    public A createAggregateByIndex(int index) throws SdaiException {
        return atIndex(index).create(newMember());
    }

    /** Inserts a new aggregate into a LIST, so that it gets this index. */
    public A addAggregateByIndex(int index) throws SdaiException {
        return atNewIndex(index).create(newMember());
    }

    /** Adds a new aggregate to a BAG or a SET. */
    public A createAggregateUnordered() throws SdaiException {
        return anywhere().create(newMember());
    }

    /** The current member. */
    public A getCurrentMember(SdaiIterator iterator) throws SdaiException {
        return current(iterator).get(newMember());
    }

    /** Replaces the current member with a new aggregate. */
    public A createAggregateAsCurrentMember(SdaiIterator iterator) throws SdaiException {
        return current(iterator).create(newMember());
    }

    /** Adds a new aggregate to a LIST before the current member. */
    public A createAggregateBefore(SdaiIterator iterator) throws SdaiException {
        return before(iterator).create(newMember());
    }

    /** Adds a new aggregate to a LIST after the current member. */
    public A createAggregateAfter(SdaiIterator iterator) throws SdaiException {
        return after(iterator).create(newMember());
    }

    /** Removes this very aggregate from a BAG or a SET. */
    public void removeUnordered(A value) throws SdaiException { anywhere().remove(value); }
}
