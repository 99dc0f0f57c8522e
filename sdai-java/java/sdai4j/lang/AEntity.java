package sdai4j.lang;

/** An aggregate of instances (7.6.1). */
public class AEntity extends CAggregate {
    /** A non-persistent list. */
    public AEntity() {}

    @Override
    boolean canHold(Object value) {
        return value instanceof EEntity;
    }

    /** Whether a value is a member. */
    public boolean isMember(EEntity value) throws SdaiException {
        return anywhere().isMember(value);
    }

    /** The member at an index. */
    public EEntity getByIndexEntity(int index) throws SdaiException {
        return atIndex(index).get(EEntity.class);
    }

    /** Replaces a member of an ARRAY or a LIST. */
    public void setByIndex(int index, EEntity value) throws SdaiException {
        atIndex(index).set(value);
    }

    /** Inserts a member into a LIST, so that it gets this index. */
    public void addByIndex(int index, EEntity value) throws SdaiException {
        atNewIndex(index).set(value);
    }

    /** Adds a member to a BAG or a SET, or at the end of a non-persistent list. */
    public void addUnordered(EEntity value) throws SdaiException { anywhere().set(value); }

    /** Removes one member of a BAG or a SET that is equal to a value. */
    public void removeUnordered(EEntity value) throws SdaiException { anywhere().remove(value); }

    /** The current member. */
    public EEntity getCurrentMemberEntity(SdaiIterator iterator) throws SdaiException {
        return current(iterator).get(EEntity.class);
    }

    /** Replaces the current member. */
    public void setCurrentMember(SdaiIterator iterator, EEntity value) throws SdaiException {
        current(iterator).set(value);
    }

    /** Adds a member to a LIST before the current one. */
    public void addBefore(SdaiIterator iterator, EEntity value) throws SdaiException {
        before(iterator).set(value);
    }

    /** Adds a member to a LIST after the current one. */
    public void addAfter(SdaiIterator iterator, EEntity value) throws SdaiException {
        after(iterator).set(value);
    }
}
