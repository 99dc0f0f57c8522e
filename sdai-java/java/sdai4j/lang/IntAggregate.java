package sdai4j.lang;

/** An aggregate of what Java has as an {@code int}. */
abstract class IntAggregate extends CAggregate {
    IntAggregate() {}

    @Override
    boolean canHold(Object value) {
        return value instanceof Long;
    }

    /** Whether a value is a member. */
    public boolean isMember(int value) throws SdaiException { return anywhere().isMember(value); }

    /** The member at an index. */
    public int getByIndex(int index) throws SdaiException { return atIndex(index).getInt(); }

    /** Replaces a member of an ARRAY or a LIST. */
    public void setByIndex(int index, int value) throws SdaiException { atIndex(index).set(value); }

    /** Inserts a member into a LIST, so that it gets this index. */
    public void addByIndex(int index, int value) throws SdaiException {
        atNewIndex(index).set(value);
    }

    /** Adds a member to a BAG or a SET, or at the end of a non-persistent list. */
    public void addUnordered(int value) throws SdaiException { anywhere().set(value); }

    /** Removes one member of a BAG or a SET that is equal to a value. */
    public void removeUnordered(int value) throws SdaiException { anywhere().remove(value); }

    /** The current member. */
    public int getCurrentMember(SdaiIterator iterator) throws SdaiException {
        return current(iterator).getInt();
    }

    /** Replaces the current member. */
    public void setCurrentMember(SdaiIterator iterator, int value) throws SdaiException {
        current(iterator).set(value);
    }

    /** Adds a member to a LIST before the current one. */
    public void addBefore(SdaiIterator iterator, int value) throws SdaiException {
        before(iterator).set(value);
    }

    /** Adds a member to a LIST after the current one. */
    public void addAfter(SdaiIterator iterator, int value) throws SdaiException {
        after(iterator).set(value);
    }
}
