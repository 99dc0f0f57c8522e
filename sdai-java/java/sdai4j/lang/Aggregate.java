package sdai4j.lang;

import sdai4j.dictionary.EAggregation_type;
import sdai4j.dictionary.EDefined_type;

/**
 * An ARRAY, a BAG, a LIST or a SET, or a non-persistent list (7.4). An operation that is for
 * another kind of aggregate fails with {@code AI_NVLD}. Several objects can stand for one
 * aggregate, and are then equal.
 */
public interface Aggregate extends SdaiEventSource {
    /** The type of an aggregate that a model stores (7.4.1). */
    EAggregation_type getAggregationType() throws SdaiException;

    /** The number of members, unset ones included (7.4.2). */
    int getMemberCount() throws SdaiException;

    /** Whether a value is a member (7.4.3). Any select array may be null. */
    boolean isMember(Object value, EDefined_type[] select) throws SdaiException;

    /** The same, for an {@code int}. */
    boolean isMember(int value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code double}. */
    boolean isMember(double value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code boolean}. */
    boolean isMember(boolean value, EDefined_type[] select) throws SdaiException;

    /** An iterator before the first member (7.4.4). */
    SdaiIterator createIterator() throws SdaiException;

    /** Moves an iterator of any aggregate before the first member of this one (7.4.5). */
    void attachIterator(SdaiIterator iterator) throws SdaiException;

    /** The lower bound (7.4.6). */
    int getLowerBound() throws SdaiException;

    /** The upper bound (7.4.7). The error is {@code VA_NSET} if there is none. */
    int getUpperBound() throws SdaiException;

    /**
     * Appends the members that meet some criteria to a non-persistent list, and returns their
     * number (7.4.8).
     */
    int query(String where, EEntity entity, AEntity result) throws SdaiException;

    /**
     * The member at an index (7.4.9). An ARRAY begins at its lower bound, and any other aggregate
     * at 1.
     */
    Object getByIndexObject(int index) throws SdaiException;

    /** The same, as an {@code int}. */
    int getByIndexInt(int index) throws SdaiException;

    /** The same, as a {@code double}. */
    double getByIndexDouble(int index) throws SdaiException;

    /** The same, as a {@code boolean}. */
    boolean getByIndexBoolean(int index) throws SdaiException;

    /** The width or the precision of the member at an index (7.4.10). */
    int getValueBoundByIndex(int index) throws SdaiException;

    /** Replaces a member of an ARRAY or a LIST (7.4.11). */
    void setByIndex(int index, Object value, EDefined_type[] select) throws SdaiException;

    /** The same, for an {@code int}. */
    void setByIndex(int index, int value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code double}. */
    void setByIndex(int index, double value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code boolean}. */
    void setByIndex(int index, boolean value, EDefined_type[] select) throws SdaiException;

    /** Replaces a member of an ARRAY or a LIST with a new aggregate (7.4.12). */
    Aggregate createAggregateByIndex(int index, EDefined_type[] select) throws SdaiException;

    /** As {@link EEntity#testAttribute}, for the member at an index (7.4.13). */
    int testByIndex(int index, EDefined_type[] select) throws SdaiException;

    /**
     * The same without a select array. The class of a select with cases returns the number of the
     * case.
     */
    int testByIndex(int index) throws SdaiException;

    /** The first index of an ARRAY (7.4.14). */
    int getLowerIndex() throws SdaiException;

    /** The last index of an ARRAY (7.4.15). */
    int getUpperIndex() throws SdaiException;

    /** Unsets a member of an ARRAY (7.4.16). */
    void unsetValueByIndex(int index) throws SdaiException;

    /** Resizes an ARRAY to the present values of its bounds (7.4.17). */
    void reindexArray() throws SdaiException;

    /** Gives an ARRAY whose bounds are expressions these indices (7.4.18). */
    void resetArrayIndex(int lower, int upper) throws SdaiException;

    /** Inserts a member into a LIST, so that it gets this index (7.4.19). */
    void addByIndex(int index, Object value, EDefined_type[] select) throws SdaiException;

    /** The same, for an {@code int}. */
    void addByIndex(int index, int value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code double}. */
    void addByIndex(int index, double value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code boolean}. */
    void addByIndex(int index, boolean value, EDefined_type[] select) throws SdaiException;

    /** Inserts a new aggregate into a LIST (7.4.20). */
    Aggregate addAggregateByIndex(int index, EDefined_type[] select) throws SdaiException;

    /** Removes a member of a LIST (7.4.21). */
    void removeByIndex(int index) throws SdaiException;

    /** Ends a non-persistent list. A program can also leave that to the garbage collector. */
    void deleteNonPersistentList() throws SdaiException;

    /** Adds a member to a BAG or a SET (7.4.22), or at the end of a non-persistent list. */
    void addUnordered(Object value, EDefined_type[] select) throws SdaiException;

    /** The same, for an {@code int}. */
    void addUnordered(int value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code double}. */
    void addUnordered(double value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code boolean}. */
    void addUnordered(boolean value, EDefined_type[] select) throws SdaiException;

    /** Adds a new aggregate to a BAG or a SET (7.4.23). */
    Aggregate createAggregateUnordered(EDefined_type[] select) throws SdaiException;

    /** Removes one member of a BAG or a SET that is equal to a value (7.4.24). */
    void removeUnordered(Object value, EDefined_type[] select) throws SdaiException;

    /** The same, for an {@code int}. */
    void removeUnordered(int value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code double}. */
    void removeUnordered(double value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code boolean}. */
    void removeUnordered(boolean value, EDefined_type[] select) throws SdaiException;

    /** As {@link EEntity#testAttribute}, for the current member (7.4.25). */
    int testCurrentMember(SdaiIterator iterator, EDefined_type[] select) throws SdaiException;

    /**
     * The same without a select array. The class of a select with cases returns the number of the
     * case.
     */
    int testCurrentMember(SdaiIterator iterator) throws SdaiException;

    /** The current member (7.4.26). */
    Object getCurrentMemberObject(SdaiIterator iterator) throws SdaiException;

    /** The same, as an {@code int}. */
    int getCurrentMemberInt(SdaiIterator iterator) throws SdaiException;

    /** The same, as a {@code double}. */
    double getCurrentMemberDouble(SdaiIterator iterator) throws SdaiException;

    /** The same, as a {@code boolean}. */
    boolean getCurrentMemberBoolean(SdaiIterator iterator) throws SdaiException;

    /** Replaces the current member with a new aggregate (7.4.27). */
    Aggregate createAggregateAsCurrentMember(SdaiIterator iterator, EDefined_type[] select)
        throws SdaiException;

    /** Replaces the current member (7.4.28). */
    void setCurrentMember(SdaiIterator iterator, Object value, EDefined_type[] select)
        throws SdaiException;

    /** The same, for an {@code int}. */
    void setCurrentMember(SdaiIterator iterator, int value, EDefined_type[] select)
        throws SdaiException;

    /** The same, for a {@code double}. */
    void setCurrentMember(SdaiIterator iterator, double value, EDefined_type[] select)
        throws SdaiException;

    /** The same, for a {@code boolean}. */
    void setCurrentMember(SdaiIterator iterator, boolean value, EDefined_type[] select)
        throws SdaiException;

    /** Adds a member to a LIST before the current one (7.4.29). */
    void addBefore(SdaiIterator iterator, Object value, EDefined_type[] select)
        throws SdaiException;

    /** The same, for an {@code int}. */
    void addBefore(SdaiIterator iterator, int value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code double}. */
    void addBefore(SdaiIterator iterator, double value, EDefined_type[] select)
        throws SdaiException;

    /** The same, for a {@code boolean}. */
    void addBefore(SdaiIterator iterator, boolean value, EDefined_type[] select)
        throws SdaiException;

    /** Adds a member to a LIST after the current one (7.4.30). */
    void addAfter(SdaiIterator iterator, Object value, EDefined_type[] select) throws SdaiException;

    /** The same, for an {@code int}. */
    void addAfter(SdaiIterator iterator, int value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code double}. */
    void addAfter(SdaiIterator iterator, double value, EDefined_type[] select) throws SdaiException;

    /** The same, for a {@code boolean}. */
    void addAfter(SdaiIterator iterator, boolean value, EDefined_type[] select)
        throws SdaiException;

    /** Adds a new aggregate to a LIST before the current member (7.4.31). */
    Aggregate createAggregateBefore(SdaiIterator iterator, EDefined_type[] select)
        throws SdaiException;

    /** Adds a new aggregate to a LIST after the current member (7.4.32). */
    Aggregate createAggregateAfter(SdaiIterator iterator, EDefined_type[] select)
        throws SdaiException;

    /** Unsets the members of an ARRAY, and removes those of any other aggregate (7.4.33). */
    void clear() throws SdaiException;

    /** The values, in the manner of an exchange file. */
    @Override String toString();
}
