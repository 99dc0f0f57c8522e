package sdai4j.lang;

/** An aggregate of BOOLEAN (7.6.10). */
public final class A_boolean extends CAggregate {
    /** A non-persistent list. */
    public A_boolean() {}

    @Override
    boolean canHold(Object value) {
        return value instanceof Boolean;
    }

    /** Whether a value is a member. */
    public boolean isMember(boolean value) throws SdaiException {
        return anywhere().isMember(value);
    }

    /** The member at an index. */
    public boolean getByIndex(int index) throws SdaiException {
        return atIndex(index).getBoolean();
    }

    /** Replaces a member of an ARRAY or a LIST. */
    public void setByIndex(int index, boolean value) throws SdaiException {
        atIndex(index).set(value);
    }

    /** Inserts a member into a LIST, so that it gets this index. */
    public void addByIndex(int index, boolean value) throws SdaiException {
        atNewIndex(index).set(value);
    }

    /** Adds a member to a BAG or a SET, or at the end of a non-persistent list. */
    public void addUnordered(boolean value) throws SdaiException { anywhere().set(value); }

    /** Removes one member of a BAG or a SET that is equal to a value. */
    public void removeUnordered(boolean value) throws SdaiException { anywhere().remove(value); }

    /** The current member. */
    public boolean getCurrentMember(SdaiIterator iterator) throws SdaiException {
        return current(iterator).getBoolean();
    }

    /** Replaces the current member. */
    public void setCurrentMember(SdaiIterator iterator, boolean value) throws SdaiException {
        current(iterator).set(value);
    }

    /** Adds a member to a LIST before the current one. */
    public void addBefore(SdaiIterator iterator, boolean value) throws SdaiException {
        before(iterator).set(value);
    }

    /** Adds a member to a LIST after the current one. */
    public void addAfter(SdaiIterator iterator, boolean value) throws SdaiException {
        after(iterator).set(value);
    }
}
