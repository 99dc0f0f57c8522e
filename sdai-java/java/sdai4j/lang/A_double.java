package sdai4j.lang;

/** An aggregate of REAL or NUMBER (7.6.4). */
public final class A_double extends CAggregate {
    /** A non-persistent list. */
    public A_double() {}

    @Override
    boolean canHold(Object value) {
        return value instanceof Number;
    }

    /** Whether a value is a member. */
    public boolean isMember(double value) throws SdaiException {
        return anywhere().isMember(value);
    }

    /** The member at an index. */
    public double getByIndex(int index) throws SdaiException { return atIndex(index).getDouble(); }

    /** Replaces a member of an ARRAY or a LIST. */
    public void setByIndex(int index, double value) throws SdaiException {
        atIndex(index).set(value);
    }

    /** Inserts a member into a LIST, so that it gets this index. */
    public void addByIndex(int index, double value) throws SdaiException {
        atNewIndex(index).set(value);
    }

    /** Adds a member to a BAG or a SET, or at the end of a non-persistent list. */
    public void addUnordered(double value) throws SdaiException { anywhere().set(value); }

    /** Removes one member of a BAG or a SET that is equal to a value. */
    public void removeUnordered(double value) throws SdaiException { anywhere().remove(value); }

    /** The current member. */
    public double getCurrentMember(SdaiIterator iterator) throws SdaiException {
        return current(iterator).getDouble();
    }

    /** Replaces the current member. */
    public void setCurrentMember(SdaiIterator iterator, double value) throws SdaiException {
        current(iterator).set(value);
    }

    /** Adds a member to a LIST before the current one. */
    public void addBefore(SdaiIterator iterator, double value) throws SdaiException {
        before(iterator).set(value);
    }

    /** Adds a member to a LIST after the current one. */
    public void addAfter(SdaiIterator iterator, double value) throws SdaiException {
        after(iterator).set(value);
    }
}
