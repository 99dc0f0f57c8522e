package sdai4j.lang;

import sdai4j.dictionary.EAggregation_type;
import sdai4j.dictionary.EDefined_type;

/**
 * The base of the aggregate classes. An object that a program makes with {@code new} is a
 * non-persistent list.
 */
public class CAggregate implements Aggregate {
    /** Null in a non-persistent list that has not been used. */
    private volatile Members members;

    /** A non-persistent list. */
    protected CAggregate() {}

    static <A extends CAggregate> A bind(A empty, Members members) {
        ((CAggregate)empty).members = members;
        return empty;
    }

    static Object[] valuesOf(CAggregate aggregate) throws SdaiException {
        if (aggregate == null) {
            throw SdaiException.of(SdaiException.AI_NEXS, "the aggregate is null");
        }
        return aggregate.members().toArray();
    }

    static int narrowed(Object integer) throws SdaiException {
        long number = (Long)integer;
        if (number != (int)number) {
            throw SdaiException.of(SdaiException.VA_NVLD, number + " does not fit an int");
        }
        return (int)number;
    }

    final Members members() {
        Members known = members;
        return known != null ? known : becomeList();
    }

    private synchronized Members becomeList() {
        if (members == null) {
            members = new ListedMembers(new Object[0], true);
        }
        return members;
    }

    /** Whether a non-persistent list of this class takes a value. */
    boolean canHold(Object value) { return true; }

    final Object perform(String operation, Object... arguments) throws SdaiException {
        try {
            return members().perform(operation, arguments);
        } catch (SdaiException failure) {
            throw failure.about(this, null);
        }
    }

    final int number(String operation, Object... arguments) throws SdaiException {
        return narrowed(perform(operation, arguments));
    }

    /** For generated code: the member at an index. */
    protected final Accessor atIndex(int index) {
        return new MemberAccessor(this, Members.Position.INDEX, index, null);
    }

    /** For generated code: a new member that gets this index. */
    protected final Accessor atNewIndex(int index) {
        return new MemberAccessor(this, Members.Position.NEW_INDEX, index, null);
    }

    /** For generated code: a member that has no order. */
    protected final Accessor anywhere() {
        return new MemberAccessor(this, Members.Position.ANYWHERE, 0, null);
    }

    /** For generated code: the current member. */
    protected final Accessor current(SdaiIterator iterator) throws SdaiException {
        return new MemberAccessor(this, Members.Position.CURRENT, 0,
                                  SdaiIterator.over(this, iterator));
    }

    /** For generated code: a new member before the current one. */
    protected final Accessor before(SdaiIterator iterator) throws SdaiException {
        return new MemberAccessor(this, Members.Position.BEFORE, 0,
                                  SdaiIterator.over(this, iterator));
    }

    /** For generated code: a new member after the current one. */
    protected final Accessor after(SdaiIterator iterator) throws SdaiException {
        return new MemberAccessor(this, Members.Position.AFTER, 0,
                                  SdaiIterator.over(this, iterator));
    }

    @Override
    public EAggregation_type getAggregationType() throws SdaiException {
        return (EAggregation_type)perform("type");
    }

    @Override
    public int getMemberCount() throws SdaiException {
        return members().count();
    }

    @Override
    public boolean isMember(Object value, EDefined_type[] select) throws SdaiException {
        return anywhere().select(select).isMember(value);
    }

    @Override
    public boolean isMember(int value, EDefined_type[] select) throws SdaiException {
        return anywhere().select(select).isMember(value);
    }

    @Override
    public boolean isMember(double value, EDefined_type[] select) throws SdaiException {
        return anywhere().select(select).isMember(value);
    }

    @Override
    public boolean isMember(boolean value, EDefined_type[] select) throws SdaiException {
        return anywhere().select(select).isMember(value);
    }

    @Override
    public SdaiIterator createIterator() throws SdaiException {
        SdaiIterator iterator = new SdaiIterator();
        iterator.attach(this);
        return iterator;
    }

    @Override
    public void attachIterator(SdaiIterator iterator) throws SdaiException {
        if (iterator == null) {
            throw SdaiException.of(SdaiException.IR_NEXS, "the iterator is null");
        }
        iterator.attach(this);
    }

    @Override
    public int getLowerBound() throws SdaiException {
        return number("bound", false);
    }

    @Override
    public int getUpperBound() throws SdaiException {
        return number("bound", true);
    }

    @Override
    public int query(String where, EEntity entity, AEntity result) throws SdaiException {
        return ListedMembers.result(result).append(members().query(where, entity));
    }

    @Override
    public Object getByIndexObject(int index) throws SdaiException {
        return atIndex(index).getObject();
    }

    @Override
    public int getByIndexInt(int index) throws SdaiException {
        return atIndex(index).getInt();
    }

    @Override
    public double getByIndexDouble(int index) throws SdaiException {
        return atIndex(index).getDouble();
    }

    @Override
    public boolean getByIndexBoolean(int index) throws SdaiException {
        return atIndex(index).getBoolean();
    }

    @Override
    public int getValueBoundByIndex(int index) throws SdaiException {
        return number("value_bound", index, true);
    }

    @Override
    public void setByIndex(int index, Object value, EDefined_type[] select) throws SdaiException {
        atIndex(index).select(select).set(value);
    }

    @Override
    public void setByIndex(int index, int value, EDefined_type[] select) throws SdaiException {
        atIndex(index).select(select).set(value);
    }

    @Override
    public void setByIndex(int index, double value, EDefined_type[] select) throws SdaiException {
        atIndex(index).select(select).set(value);
    }

    @Override
    public void setByIndex(int index, boolean value, EDefined_type[] select) throws SdaiException {
        atIndex(index).select(select).set(value);
    }

    @Override
    public Aggregate createAggregateByIndex(int index, EDefined_type[] select)
        throws SdaiException {
        return atIndex(index).select(select).create();
    }

    @Override
    public int testByIndex(int index, EDefined_type[] select) throws SdaiException {
        return atIndex(index).testLate(select);
    }

    @Override
    public int testByIndex(int index) throws SdaiException {
        return atIndex(index).testLate(null);
    }

    @Override
    public int getLowerIndex() throws SdaiException {
        return number("index", false);
    }

    @Override
    public int getUpperIndex() throws SdaiException {
        return number("index", true);
    }

    @Override
    public void unsetValueByIndex(int index) throws SdaiException {
        atIndex(index).unset();
    }

    @Override
    public void reindexArray() throws SdaiException {
        perform("reindex");
    }

    @Override
    public void resetArrayIndex(int lower, int upper) throws SdaiException {
        perform("reset_indices", lower, upper);
    }

    @Override
    public void addByIndex(int index, Object value, EDefined_type[] select) throws SdaiException {
        atNewIndex(index).select(select).set(value);
    }

    @Override
    public void addByIndex(int index, int value, EDefined_type[] select) throws SdaiException {
        atNewIndex(index).select(select).set(value);
    }

    @Override
    public void addByIndex(int index, double value, EDefined_type[] select) throws SdaiException {
        atNewIndex(index).select(select).set(value);
    }

    @Override
    public void addByIndex(int index, boolean value, EDefined_type[] select) throws SdaiException {
        atNewIndex(index).select(select).set(value);
    }

    @Override
    public Aggregate addAggregateByIndex(int index, EDefined_type[] select) throws SdaiException {
        return atNewIndex(index).select(select).create();
    }

    @Override
    public void removeByIndex(int index) throws SdaiException {
        atIndex(index).remove(null);
    }

    @Override
    public void deleteNonPersistentList() throws SdaiException {
        ListedMembers.result(this).delete();
    }

    @Override
    public void addUnordered(Object value, EDefined_type[] select) throws SdaiException {
        anywhere().select(select).set(value);
    }

    @Override
    public void addUnordered(int value, EDefined_type[] select) throws SdaiException {
        anywhere().select(select).set(value);
    }

    @Override
    public void addUnordered(double value, EDefined_type[] select) throws SdaiException {
        anywhere().select(select).set(value);
    }

    @Override
    public void addUnordered(boolean value, EDefined_type[] select) throws SdaiException {
        anywhere().select(select).set(value);
    }

    @Override
    public Aggregate createAggregateUnordered(EDefined_type[] select) throws SdaiException {
        return anywhere().select(select).create();
    }

    @Override
    public void removeUnordered(Object value, EDefined_type[] select) throws SdaiException {
        anywhere().select(select).remove(value);
    }

    @Override
    public void removeUnordered(int value, EDefined_type[] select) throws SdaiException {
        anywhere().select(select).remove(value);
    }

    @Override
    public void removeUnordered(double value, EDefined_type[] select) throws SdaiException {
        anywhere().select(select).remove(value);
    }

    @Override
    public void removeUnordered(boolean value, EDefined_type[] select) throws SdaiException {
        anywhere().select(select).remove(value);
    }

    @Override
    public int testCurrentMember(SdaiIterator iterator, EDefined_type[] select)
        throws SdaiException {
        return current(iterator).testLate(select);
    }

    @Override
    public int testCurrentMember(SdaiIterator iterator) throws SdaiException {
        return current(iterator).testLate(null);
    }

    @Override
    public Object getCurrentMemberObject(SdaiIterator iterator) throws SdaiException {
        return current(iterator).getObject();
    }

    @Override
    public int getCurrentMemberInt(SdaiIterator iterator) throws SdaiException {
        return current(iterator).getInt();
    }

    @Override
    public double getCurrentMemberDouble(SdaiIterator iterator) throws SdaiException {
        return current(iterator).getDouble();
    }

    @Override
    public boolean getCurrentMemberBoolean(SdaiIterator iterator) throws SdaiException {
        return current(iterator).getBoolean();
    }

    @Override
    public Aggregate createAggregateAsCurrentMember(SdaiIterator iterator, EDefined_type[] select)
        throws SdaiException {
        return current(iterator).select(select).create();
    }

    @Override
    public void setCurrentMember(SdaiIterator iterator, Object value, EDefined_type[] select)
        throws SdaiException {
        current(iterator).select(select).set(value);
    }

    @Override
    public void setCurrentMember(SdaiIterator iterator, int value, EDefined_type[] select)
        throws SdaiException {
        current(iterator).select(select).set(value);
    }

    @Override
    public void setCurrentMember(SdaiIterator iterator, double value, EDefined_type[] select)
        throws SdaiException {
        current(iterator).select(select).set(value);
    }

    @Override
    public void setCurrentMember(SdaiIterator iterator, boolean value, EDefined_type[] select)
        throws SdaiException {
        current(iterator).select(select).set(value);
    }

    @Override
    public void addBefore(SdaiIterator iterator, Object value, EDefined_type[] select)
        throws SdaiException {
        before(iterator).select(select).set(value);
    }

    @Override
    public void addBefore(SdaiIterator iterator, int value, EDefined_type[] select)
        throws SdaiException {
        before(iterator).select(select).set(value);
    }

    @Override
    public void addBefore(SdaiIterator iterator, double value, EDefined_type[] select)
        throws SdaiException {
        before(iterator).select(select).set(value);
    }

    @Override
    public void addBefore(SdaiIterator iterator, boolean value, EDefined_type[] select)
        throws SdaiException {
        before(iterator).select(select).set(value);
    }

    @Override
    public void addAfter(SdaiIterator iterator, Object value, EDefined_type[] select)
        throws SdaiException {
        after(iterator).select(select).set(value);
    }

    @Override
    public void addAfter(SdaiIterator iterator, int value, EDefined_type[] select)
        throws SdaiException {
        after(iterator).select(select).set(value);
    }

    @Override
    public void addAfter(SdaiIterator iterator, double value, EDefined_type[] select)
        throws SdaiException {
        after(iterator).select(select).set(value);
    }

    @Override
    public void addAfter(SdaiIterator iterator, boolean value, EDefined_type[] select)
        throws SdaiException {
        after(iterator).select(select).set(value);
    }

    @Override
    public Aggregate createAggregateBefore(SdaiIterator iterator, EDefined_type[] select)
        throws SdaiException {
        return before(iterator).select(select).create();
    }

    @Override
    public Aggregate createAggregateAfter(SdaiIterator iterator, EDefined_type[] select)
        throws SdaiException {
        return after(iterator).select(select).create();
    }

    @Override
    public void clear() throws SdaiException {
        perform("clear");
    }

    @Override
    public void addSdaiListener(SdaiListener listener) {
        members().listen(this, listener);
    }

    @Override
    public void removeSdaiListener(SdaiListener listener) {
        members().unlisten(this, listener);
    }

    @Override
    public final boolean equals(Object other) {
        return other instanceof CAggregate it && members().equals(it.members());
    }

    @Override
    public final int hashCode() {
        return members().hashCode();
    }

    @Override
    public String toString() {
        try {
            return (String)perform("text");
        } catch (SdaiException failure) {
            return "(" + failure.getMessage() + ")";
        }
    }
}
