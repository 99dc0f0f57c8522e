package sdai4j.lang;

/** An aggregate of objects of one class. */
abstract class ObjectAggregate<T> extends CAggregate {
    private final Class<T> type;

    ObjectAggregate(Class<T> type) { this.type = type; }

    @Override
    boolean canHold(Object value) {
        return type.isInstance(value);
    }

    /** Whether a value is a member. */
    public boolean isMember(T value) throws SdaiException { return anywhere().isMember(value); }

    /** The member at an index. */
    public T getByIndex(int index) throws SdaiException { return atIndex(index).get(type); }

    /** Replaces a member of an ARRAY or a LIST. */
    public void setByIndex(int index, T value) throws SdaiException { atIndex(index).set(value); }

    /** Inserts a member into a LIST, so that it gets this index. */
    public void addByIndex(int index, T value) throws SdaiException {
        atNewIndex(index).set(value);
    }

    /** Adds a member to a BAG or a SET, or at the end of a non-persistent list. */
    public void addUnordered(T value) throws SdaiException { anywhere().set(value); }

    /** Removes one member of a BAG or a SET that is equal to a value. */
    public void removeUnordered(T value) throws SdaiException { anywhere().remove(value); }

    /** The current member. */
    public T getCurrentMember(SdaiIterator iterator) throws SdaiException {
        return current(iterator).get(type);
    }

    /** Replaces the current member. */
    public void setCurrentMember(SdaiIterator iterator, T value) throws SdaiException {
        current(iterator).set(value);
    }

    /** Adds a member to a LIST before the current one. */
    public void addBefore(SdaiIterator iterator, T value) throws SdaiException {
        before(iterator).set(value);
    }

    /** Adds a member to a LIST after the current one. */
    public void addAfter(SdaiIterator iterator, T value) throws SdaiException {
        after(iterator).set(value);
    }
}
